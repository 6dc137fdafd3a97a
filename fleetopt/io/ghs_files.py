"""The buoyant parts of a GHS geometry file, whose lengths are in feet, with x aft and y to starboard."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.core.warning import Routine
from fleetopt.geometry.meshes.components import Component
from fleetopt.io.mesh_files import read_content
from fleetopt.io.text import decode
from series60.arrays import Array

SUFFIXES = (".gf", ".gf1")
MAX_BYTES = 20_000_000
MAX_POINTS = 1_000
"""In one section. The format allows 255."""
MAX_BUOYANT_POINTS = 200_000
MAX_COMPONENTS = 200
_BUOYANT = 1
_ON_CENTRELINE = 0.05
"""ft."""

_Shape = tuple[Array, list[Array]]


@dataclass
class _Record:
    """The lines, each with its number, that follow a line of stars."""

    path: Path
    number: int
    stars: str
    lines: list[tuple[int, str]]
    taken: int = 0

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.number}: {cause}")

    def text(self, what: str) -> str:
        if self.taken == len(self.lines):
            raise self.error(f"the record ends here, and {what} should follow. Export the file again.")
        self.number, text = self.lines[self.taken]
        self.taken += 1
        return text

    def numbers(self, count: int, what: str, extras: bool = False) -> list[float]:
        text = self.text(what)
        words = text.rstrip(", ").split(",")
        try:
            values = [float(word) for word in (words[:count] if extras else words)]
        except ValueError:
            values = []
        if len(values) != count or not all(abs(value) <= limits.NUMBER_SIZE for value in values):
            raise self.error(f'"{text[:60]}" is not {what}.')
        return values

    def count(self, value: float, least: int, most: float = math.inf) -> int:
        if not (value.is_integer() and least <= value <= most):
            allowed = f"from {least} to the limit of {most:,}" if most < math.inf else f"of at least {least}"
            raise self.error(f"the count is {value:g}, and must be a whole number {allowed}.")
        return int(value)

    @property
    def name(self) -> str:
        self.taken = 0
        return self.text("a name").partition("\\")[0].strip()


def read_parts(path: Path, size: float, warnings: list[str]) -> list[list[Component]]:
    """The components of each buoyant part, with x forward and y to port. ``size`` is the metres in one foot of it."""
    records = _records(decode(read_content(path, MAX_BYTES), path), path)
    shapes, components = ({each.name: each for each in records if each.stars == stars} for stars in ("*", "**"))
    parts: list[list[Component]] = []
    others, points = [], 0
    for part in (each for each in records if each.stars == "***"):
        name, _ = part.name, part.text("the fluid")
        if part.numbers(1, "the kind of part")[0] != _BUOYANT:
            others.append(name)
            continue
        part.text("the specific gravity"), part.text("the reference point")
        parts.append([])
        for _ in range(part.count(part.numbers(1, "the number of components")[0], 1, MAX_COMPONENTS)):
            placed = _placed(_named(part, components, "component"), shapes, size, warnings)
            parts[-1] += placed
            points += sum(len(section) for each in placed for section in each.sections)
            if points > MAX_BUOYANT_POINTS or sum(map(len, parts)) > MAX_COMPONENTS:
                raise part.error(
                    f"the hull has more than the limit of {MAX_COMPONENTS} components or {MAX_BUOYANT_POINTS:,} points."
                )
    if all(each.is_void for part in parts for each in part):
        raise InputError(f"{path}: the file has no buoyant part, which is one of kind 1. Export the hull too.")
    if others:
        listed = ", ".join(others[:5]) + ", ..." * (len(others) > 5)
        warnings.append(Routine(f"only the buoyant parts are read, and not tanks or windage ({listed})."))
    if critical := sum(each.stars == "*CRT" for each in records):
        warnings.append(f"its critical points ({critical}) are not read. Give those that flood her as hull.openings.")
    return parts


def _records(text: str, path: Path) -> list[_Record]:
    records: list[_Record] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if line == "****":
            return records
        if line.rstrip("*") == "" != line or (line[:1] == "*" and line[1:].isalpha() and number > 1):
            records.append(_Record(path, number, line.upper(), []))
        # Only a part has a line that may be blank: its fluid.
        elif records and not line.startswith("\\") and (line or _awaits_fluid(records[-1], number)):
            records[-1].lines.append((number, line))
    raise InputError(f"{path}: this is not a GHS geometry file, or it is cut short: it does not end in ****.")


def _awaits_fluid(record: _Record, number: int) -> bool:
    return record.stars == "***" and len(record.lines) == 1 and number == record.number + 2


def _named(record: _Record, known: dict[str, _Record], what: str) -> _Record:
    if (name := record.text(f"the name of a {what}")) not in known:
        raise record.error(f'the file has no {what} "{name[:60]}".')
    return known[name]


def _placed(record: _Record, shapes: dict[str, _Record], size: float, warnings: list[str]) -> list[Component]:
    """A shape is mirrored about its own origin, and then shifted."""
    name, (side,) = record.name, record.numbers(1, "a side")
    if side not in (-1, 0, 1):
        raise record.error(f"the side is {side:g}, and must be -1, 0 or 1.")
    (factor,) = record.numbers(1, "a factor on the volume")
    if abs(factor) not in (0, 1):
        raise record.error(
            f'the buoyant component "{name}" counts {factor:g} of its volume, and only whole ones can be read. '
            "Make the factor 1, -1 or 0."
        )
    shift = record.numbers(3, "a shift x,y,z")
    stations, sections = _shape(_named(record, shapes, "shape"))
    sides = [side]
    if side == 0 and _is_one_of_a_pair(sections):
        sides = [1, -1]
        if any((each[0] != each[-1]).any() and each[-1, 0] > _ON_CENTRELINE for each in sections):
            warnings.append(
                f'"{name}" is drawn clear of its centreline, and is taken as a pair of bodies. If it is half of one '
                "body, start and end its sections at y = 0."
            )
    elif side == 0:
        sides, sections = [1], [_both_halves(each) for each in sections]
    x = -size * (stations[::-1] + shift[0])
    return [
        Component(x, [(each * [sign, 1] + shift[1:]) * [-size, size] for each in sections[::-1]], factor < 0)
        for sign in sides * bool(factor)
    ]


def _is_one_of_a_pair(sections: list[Array]) -> bool:
    """Clear of the centreline, and more than a ship's side, which only rises."""
    y = np.concatenate(sections)[:, 0]
    turns_back = any(abs(np.sign(np.diff(each[:, 1])).sum()) < len(each) - 1 for each in sections)
    return bool(max(y.min(), -y.max()) > _ON_CENTRELINE and turns_back)


def _both_halves(section: Array) -> Array:
    """The outline, and back along its mirror image. One that is drawn whole already is left as it is."""
    y = section[:, 0]
    if min(y.max(), -y.min()) > 0.5 * np.abs(y).max():
        return section
    # The half may start anywhere, if it is closed along the centreline. That side is no plating.
    on_line = np.abs(y) <= 1e-9
    shut = np.flatnonzero(on_line & np.roll(on_line, 1))
    if len(shut):
        section = np.roll(section, -shut[np.abs(section[shut, 1] - section[shut - 1, 1]).argmax()], axis=0)
    return np.concatenate([section, section[::-1] * [-1, 1]])


def _shape(record: _Record) -> _Shape:
    name, sections = record.name, []
    stations: list[float] = []
    for _ in range(record.count(record.numbers(1, "the number of sections")[0], 2)):
        x, count = record.numbers(2, "a section's x and its number of points")
        if stations and x < stations[-1]:
            raise record.error(f'the sections of "{name}" must be in rising x, and {x:g} follows {stations[-1]:g}.')
        stations.append(x)
        points = range(record.count(count, 1, MAX_POINTS))
        sections.append(np.array([record.numbers(2, "a point y,z", extras=True) for _ in points]))
    # The outlines include any shell, so its thickness is not needed. Anything else here shows a wrong count above.
    if record.taken < len(record.lines) and not record.lines[record.taken][1].upper().startswith("PROP"):
        record.numbers(3, "the three shell thicknesses that may follow the last section")
    return np.array(stations), sections
