"""What a cell of a table of offsets says: the name of a station or a waterline, or a length as loftsmen write it."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.io.tables.cells import Cell
from fleetopt.io.tables.numerals import read_numeral
from fleetopt.io.tables.units import is_unit

COUNTERS = {"x": ("station", "stn", "section", "st", "sta", "frame"), "z": ("waterline", "wl")}
"""Headings under which lines may be counted, not measured."""
_MEASURES = {"x": ("x", "distance", "dist", "position", "pos"), "z": ("z", "height", "level", "elevation")}
_PERPENDICULAR = re.compile(r"(?i)[(\[]?(?<![a-z])([af])\.? ?p\b\.?[)\]]?")
_EIGHTHS = re.compile(r"(\d{1,4}) ?[-–] ?(0?\d|1[01]) ?[-–] ?([0-7]) ?([-+]?)")
_INCHES = re.compile(r"""(\d{1,4})['′’][- ]*(\d{1,2}(?:\.\d+)?)(?:[ -](\d{1,2})/([1-9]\d?))? ?(?:["″”]|'')""")
_FRACTION = re.compile(r"(-?)(?:(\d{1,2})[ -])?([1-7])[/⁄]([248])")
_LABELLED = re.compile(r"([^\W\d_]\D*?)([\s_=:@]*)([-+−]?[.,]?\d.*)|([-+−]?[.,]?\d.*?)\s*((?i:w\.?l\.?))")
BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")


class Mark(NamedTuple):
    """What a point's cells say besides their numbers."""

    perpendicular: str = ""
    """"A" or "F", if the station is so named."""
    numbered: bool = True
    """Whether the station has a number as well."""
    dashed: bool = False


class Line(NamedTuple):
    """The name of a station or a waterline, such as "WL 2 (mm)" or "10 (FP)", in its parts."""

    number: Cell
    label: str = ""
    unit: str = ""
    mark: Mark = Mark()


def corner_name(cell: Cell, above: Cell) -> str:
    """A corner such as "x \\ z" names the rows first; a blank one may have its name in the row above."""
    name = "" if is_number(cell) else str(cell) or (str(above) if axis_of(str(above))[0] else "")
    return re.sub(r"\s?(?:\\|/(?![^(\[]*[)\]]))[^(\[]*", " ", name[:200]).strip()


def words_of(heading: str) -> list[str]:
    words = re.findall(r"[^\W_]+", BRACKETS.sub("", heading[:200]).casefold().replace("w.l", "wl"))
    return words[:-1] if len(words) > 1 and is_unit(words[-1]) else words


def axis_of(heading: str) -> tuple[str, bool]:
    """Which of x and z a heading names, if either, and whether it may only count the lines."""
    words = {word.removesuffix("s") if len(word) > 3 else word for word in words_of(heading)}
    words -= {"no", "nr", "number", "of", "from", "fwd", "ap", "above", "base", "baseline", "bl", "keel"}
    for axis in "xz":
        if words and words <= {*COUNTERS[axis], *_MEASURES[axis]}:
            return axis, not words & {*_MEASURES[axis]}
    return "", False


def measured_columns(axis: str, headings: list[str]) -> list[str]:
    """The names of columns such as "station_x", which are meant before a column that only counts."""
    return [" ".join(words_of(heading)) + " " for heading in headings if axis_of(heading) == (axis, False)]


def named_lines(cells: Sequence[Cell], place: str) -> list[Line | None]:
    """The names of lines along a row or down a column, with None for a cell that names none.

    A hyphen straight after a label, as in WL-2, is a minus sign only where other lines go without.
    """
    parsed = {cell: _line(cell) for cell in set(cells)}
    hyphened = [cell for cell, line in parsed.items() if line and re.match(r"[^\W\d_][^\d\s=:_@]*-\.?\d", str(cell))]
    plain = [line for cell, line in parsed.items() if line and line.label not in ("", "base") and cell not in hyphened]
    if hyphened and not any(rough_value(line.number) for line in plain):
        if plain and any(rough_value(line.number) for cell in hyphened if (line := parsed[cell])):
            raise InputError(
                f'{place}: the hyphen in "{min(map(str, hyphened))}" may be a minus sign. Write a space for it, or '
                "before it if it is one."
            )
        for cell in hyphened:
            parsed[cell] = _line(str(cell).replace("-", " ", 1))
    return [parsed[cell] for cell in cells]


def _line(cell: Cell) -> Line | None:
    if not isinstance(cell, str) or read_numeral(cell):
        return Line(cell)
    if len(cell) > 80:
        return None
    if re.fullmatch(r"(?i)b\.?l\.?|base ?(?:line)?", cell):
        return Line(0.0, "base")
    named = _PERPENDICULAR.search(cell)
    text = _PERPENDICULAR.sub("", cell).strip(" ,/=") if named else cell
    unit = next((each for each in BRACKETS.findall(text) if is_unit(each)), "")
    text, label = BRACKETS.sub(r"\1" if named and not unit else "", text).strip().removeprefix("'"), ""
    if named and (not text or axis_of(text)[0]):
        return Line(0.0, mark=Mark(named[1].upper(), numbered=False))
    if not is_number(text) and (parts := _LABELLED.fullmatch(text)):
        label, text = " ".join(words_of(parts[1] or parts[5])), (parts[3] or parts[4]).replace("_", " ")
    return Line(as_number(text), label, unit, Mark(named[1].upper() if named else "")) if is_number(text) else None


def as_feet(cell: Cell) -> str:
    """Feet, inches and eighths as loftsmen write them, in feet. A last + or - is a sixteenth more or less."""
    if parts := _EIGHTHS.fullmatch(str(cell)):
        inches = int(parts[2]) + int(parts[3]) / 8 + {"+": 1, "-": -1, "": 0}[parts[4]] / 16
    elif parts := _INCHES.fullmatch(str(cell)):
        inches = float(parts[2]) + int(parts[3] or 0) / int(parts[4] or 1)
    else:
        return ""
    return f"{int(parts[1]) + inches / 12:.9f} ft"


def as_number(cell: Cell) -> Cell:
    """The cell as the table reader knows numbers, if it is in feet and inches or has a fraction such as 9½."""
    if not isinstance(cell, str):
        return cell
    text = re.sub(r"\s*([¼-¾⅛-⅞])", lambda found: " " + unicodedata.normalize("NFKC", found[1]), cell)
    if parts := _FRACTION.fullmatch(text.strip().replace("- ", "-")):
        return (int(parts[2] or 0) + int(parts[3]) / int(parts[4])) * (-1 if parts[1] else 1)
    return as_feet(cell) or cell


def with_unit(cell: Cell, unit: str) -> Cell:
    numeral = read_numeral(cell)
    if not (unit and numeral) or numeral.unit:
        return cell
    return f"{cell} {unit}" if isinstance(cell, str) else f"{cell:.15e} {unit}"


def is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and cell != "" and not cell.strip("-–—")


def is_number(cell: Cell) -> bool:
    return read_numeral(as_number(cell)) is not None


def rough_value(cell: Cell) -> float:
    """Good enough to tell a layout by. The table reader settles what a comma means."""
    numeral = read_numeral(as_number(cell))
    return min((each for each in numeral[:2] if each is not None), key=abs) if numeral else np.nan
