"""The vessel and load-list files of Larsen and Pacino's stowage benchmark (2020; data DOI 10.11583/DTU.9916760)."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fleetopt.cargo.containers.containers import ASHORE, HEAVIEST_BOX, MAX_BOXES, Containers
from fleetopt.core.errors import InputError
from fleetopt.geometry.bay_tables import BayBody
from fleetopt.geometry.distribution import Distribution
from fleetopt.io.vessel_tables import LARGEST_NUMBER, MAX_ROWS
from fleetopt.ship.limits import LcgWindow, Limits, StrengthLimits
from fleetopt.ship.model import Ship
from fleetopt.ship.slots import Cell, Cells, ContainerSlots
from fleetopt.ship.spaces import Space
from fleetopt.ship.weights import Weight, Weights
from series60.arrays import Array
from series60.hull import SEA_WATER

TIER_PITCH = 2.61
MIN_GM = 0.15
"""The files give none. This is the IS Code's (2008, A 2.2.4)."""
MAX_PORTS = 1000
MAX_DISPLACEMENTS = 200

_KINDS = {"DC": (False, False), "RC": (True, False), "HC": (False, True), "HR": (True, True)}
"""Whether each kind of box is a reefer, and whether it is a high cube."""


@dataclass(frozen=True)
class _Line:
    path: Path
    number: int
    words: list[str]

    def error(self, message: str) -> InputError:
        return InputError(f"{self.path}, line {self.number}: {message}")

    def values(self, count: int) -> list[float]:
        if len(self.words) != count:
            raise self.error(f"{count} values are needed, and there are {len(self.words)}. Is the file cut short?")
        return [self.value(index) for index in range(count)]

    def value(self, index: int) -> float:
        try:
            if abs(number := float(self.words[index])) <= LARGEST_NUMBER:
                return number
        except ValueError:
            pass
        raise self.error(f'"{self.words[index][:40]}" is not a finite number of at most {LARGEST_NUMBER:g}.')

    def index(self, position: int, name: str, count: float = LARGEST_NUMBER) -> int:
        """An integer from 0 and below ``count``."""
        if (number := self.value(position)) % 1 or not 0 <= number < count:
            raise self.error(f"there is no {name} {number:g}: it must be an integer from 0 to {count - 1:.0f}.")
        return int(number)


class _Reader:
    """A file's records in order: each a header, whose keyword names it, and the rows under it."""

    def __init__(self, text: str, path: Path) -> None:
        self._records: list[tuple[str, _Line, list[_Line]]] = []
        self.last = _Line(path, 1, [])
        for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
            if line:
                self.last = _Line(path, number, line.split())
                if line.startswith("#") or not self._records:
                    self._records.append((line.lstrip("#").partition(":")[0].strip(), self.last, []))
                else:
                    self._records[-1][2].append(self.last)
        self._records.reverse()

    def at(self, *keywords: str) -> str | None:
        """The next record's keyword, if it is one of these."""
        return self._records[-1][0] if self._records and self._records[-1][0] in keywords else None

    def rows(self, keyword: str, count: int | None = None) -> list[_Line]:
        if not self._records:
            raise self.last.error(f'the file ends here, and "{keyword}" should follow. Is it cut short?')
        found, header, rows = self._records.pop()
        if found != keyword:
            raise header.error(f'"{keyword}" should come here, and not "{found[:40]}".')
        if not rows or len(rows) != (count or len(rows)):
            hint = "" if self._records else " Is the file cut short?"
            fault = f'"{keyword}" has {len(rows)} rows up to here, and needs {count or "some"}.{hint}'
            raise (rows or [header])[-1].error(fault)
        return rows

    def row(self, keyword: str, count: int) -> tuple[_Line, list[float]]:
        line = self.rows(keyword, 1)[0]
        return line, line.values(count)

    def finish(self) -> None:
        if self._records:
            keyword, header, _ = self._records[-1]
            raise header.error(f'"{keyword[:40]}" is not expected here.')


class _Stack(NamedTuple):
    """The part of a stack that is on deck or in the hold."""

    bay: int
    identifier: int
    number: int
    on_deck: bool
    tcg: float
    floor: float
    weight_20: float
    weight_40: float
    plugs: dict[int, int]
    """By tier."""


def opens_with(text: str, keyword: str) -> bool:
    return bool(re.match(rf"\s*#+\s*{keyword}:", text[:1000]))


def parse_vessel(text: str, path: Path) -> Ship:
    """The vessel, with every mass and buoyancy at its bay's LCG: the only positions that the files have."""
    reader = _Reader(text, path)
    ship, (*_, max_tcg) = reader.row("Ship", 4)
    bay_count, stack_count, tier_count = (ship.index(at, "count", MAX_ROWS["frames"] + 1) for at in range(3))
    if bay_count < 2 or max_tcg < 0.001:
        raise ship.error("a ship needs at least two bays, and a TCG tolerance of at least 0.001 m.")
    table = _hydro_points(reader)
    tanks, parts = _tanks(reader, bay_count)
    bays: list[list[float]] = []
    buoyancies = []
    stacks: list[_Stack] = []
    for bay in range(bay_count):
        line, values = reader.row("Bay", 7)
        if values[0] != bay or (bays and values[1] >= bays[-1][1]):
            raise line.error(f"bay {bay} should come here, aft of the one before it.")
        if values[3] - values[2] < 1 or values[4] < 1 or values[5] <= 0:
            raise line.error("the minimum shear must be below the greatest, and the bending limit and weight above 0.")
        bays.append(values)
        buoyancies.append([row.values(1)[0] for row in reader.rows("BuoyancyPoints", len(table))])
        for index in range(stack_count):
            stacks += _stacks(reader, bay, index, tier_count)
    reader.finish()
    # The format has no end mark, so a file cut within its last stack shows only against the stack opposite.
    first, last = (
        sum(len(stack.plugs) for stack in stacks if (stack.bay, stack.number) == (bay_count - 1, number))
        for number in (0, stack_count - 1)
    )
    if last < first:
        raise reader.last.error("the last stack has fewer cells than the one opposite. Is the file cut short?")
    _, x, min_shear, max_shear, bending, masses, vcg = np.array(bays).T
    displacements, min_lcg, max_lcg, km = table.T
    if np.abs(np.sum(buoyancies, axis=0) - displacements).max() > 1e-3 * displacements[-1]:
        raise ship.error("the bays' buoyancies do not add up to the displacements of HydroPoints.")
    if masses.sum() >= displacements[-1]:
        raise ship.error("the lightship weighs more than the last displacement of HydroPoints.")
    spaces = {}
    for number, (capacity, _, tcg, vcg_empty, vcg_full) in enumerate(tanks.tolist()):
        # A tank's own LCG is up to 19 m from that of the bays that it covers. The bays keep LCG and bending consistent.
        _, covered, fractions = parts[parts[:, 0] == number].T
        at = x[covered.astype(np.int64)]
        spaces[str(number)] = Space.ballast_tank(
            Distribution(at, at, fractions), SEA_WATER, capacity, tcg, vcg_empty, vcg_full
        )
    strength = StrengthLimits(
        x[::-1], np.array([min_shear, max_shear])[:, ::-1], np.array([-bending, bending])[:, ::-1]
    )
    return Ship(
        name=path.stem,
        body=BayBody(displacements, km, x, np.array(buoyancies)),
        spaces=spaces,
        lightship=Weights(Weight.between("Lightship", *row) for row in np.column_stack([x, x, masses, vcg]).tolist()),
        slots=_locations(stacks, x, ship),
        limits=Limits(MIN_GM, max_tcg, lcg_window=LcgWindow(displacements, min_lcg, max_lcg), strength=strength),
        source=str(path),
        inputs=(path,),
    )


def _hydro_points(reader: _Reader) -> Array:
    lines = reader.rows("HydroPoints")
    rows = [line.values(4) for line in lines]
    if not 2 <= len(rows) <= MAX_DISPLACEMENTS:
        raise lines[-1].error(f"HydroPoints must have from 2 to {MAX_DISPLACEMENTS} rows. Is the file cut short?")
    for line, row, before in zip(lines, rows, [[0.0], *rows], strict=False):
        if row[0] < before[0] + 1 or row[1] > row[2]:
            raise line.error("the displacement must rise from row to row, and the minimum LCG not exceed the greatest.")
    return np.array(rows)


def _tanks(reader: _Reader, bay_count: int) -> tuple[Array, Array]:
    """The tanks' rows, and their parts as rows of tank, bay and share."""
    tanks: list[list[float]] = []
    parts = []
    while reader.at("Tanks"):
        line, values = reader.row("Tanks", 5)
        if len(tanks) == MAX_ROWS["tanks"]:
            raise line.error(f"there are more tanks than the limit of {MAX_ROWS['tanks']}.")
        if values[0] <= 0 or values[3] > values[4]:
            raise line.error("a tank's capacity must be above 0, and its VCG no higher when empty than when full.")
        rows = reader.rows("BayCoverage")
        fractions = [row.values(2)[1] for row in rows]
        if min(fractions) < 0 or abs(sum(fractions) - 1) > 0.02 or len(rows) > bay_count:
            raise rows[-1].error("the tank's shares, one for a bay, must add up to 1. Is the file cut short?")
        # Thirds are written 0.333.
        parts += [(len(tanks), row.index(0, "bay", bay_count), row.value(1) / sum(fractions)) for row in rows]
        tanks.append(values)
    return np.array(tanks).reshape(-1, 5), np.array(parts).reshape(-1, 3)


def _stacks(reader: _Reader, bay: int, index: int, tier_count: int) -> Iterator[_Stack]:
    line, (given, tcg) = reader.row("Stack", 2)
    if given != index:
        raise line.error(f"stack {index} should come here.")
    for level in filter(reader.at, ("AboveDeck", "BelowDeck")):
        line, (_, height, weight_20, weight_40, floor) = reader.row(level, 5)
        if min(height, weight_20, weight_40) < 0:
            raise line.error("a stack's limits must not be negative.")
        plugs = {}
        for row in reader.rows("Cell"):
            row.values(2)
            plugs[row.index(0, "tier", tier_count)] = row.index(1, "number of plugs", 3)
        identifier = line.index(0, "location")
        yield _Stack(bay, identifier, index, level == "AboveDeck", tcg, floor, weight_20, weight_40, plugs)


def _locations(stacks: list[_Stack], bays: Array, ship: _Line) -> ContainerSlots:
    groups: dict[tuple[int, int], list[_Stack]] = {}
    for stack in sorted(stacks, key=lambda stack: (stack.bay, stack.identifier)):
        groups.setdefault((stack.bay, stack.identifier), []).append(stack)
    if not 1 <= len(groups) <= MAX_ROWS["locations"]:
        raise ship.error(f"the ship has {len(groups):,} locations, and must have 1 to {MAX_ROWS['locations']:,}.")
    cells: Cells = {}
    rows = []
    for location, members in enumerate(groups.values()):
        # What the files call a stack's VCG is its floor.
        own = {
            (s.bay, s.number, tier): Cell(location, s.tcg, s.floor + (tier - min(s.plugs) + 0.5) * TIER_PITCH, plugs)
            for s in members
            for tier, plugs in s.plugs.items()
        }
        cells |= own
        _, tcg, vcg, plugs = np.array(list(own.values())).T
        floor = sum(stack.floor * len(stack.plugs) for stack in members) / len(own)
        counts = [2 * len(own), 2 * len(own), len(own), plugs.sum(), np.count_nonzero(plugs)]
        # The 20 ft limit is for one of a stack's two columns.
        weights = [2 * sum(stack.weight_20 for stack in members), sum(stack.weight_40 for stack in members)]
        rows.append([tcg.mean(), floor, 2 * vcg.mean() - floor, *counts, *weights])
    columns, x = np.array(rows).T, bays[[bay for bay, _ in groups]]
    names, bay_names = [f"{bay}-{identifier}" for bay, identifier in groups], [str(bay) for bay, _ in groups]
    on_deck = np.array([members[0].on_deck for members in groups.values()])
    return ContainerSlots(names, bay_names, x, x, columns[0], columns[1], columns[2], on_deck, columns[3:], cells, bays)


def parse_load_list(text: str, path: Path, cells: Cells, warnings: list[str]) -> Containers:
    reader = _Reader(text, path)
    head, _ = reader.row("Parameters", 2)
    port_count = head.index(0, "number of ports", MAX_PORTS + 1)
    box_count = head.index(1, "number of containers", MAX_BOXES + 1)
    types = dict(map(_box_type, reader.rows("Transport type")))
    lines = reader.rows("Container", box_count)
    reader.finish()
    rows, later, high_cubes = [], 0, 0
    taken: Counter[tuple[int, int, int]] = Counter()
    for line in lines:
        line.values(3 if len(line.words) <= 3 else 7)
        if (type_id := line.index(2, "container type")) not in types:
            raise line.error(f"there is no container type {type_id} in the table of transport types.")
        length, weight, reefer, high_cube = types[type_id]
        cell = Cell(ASHORE, 0.0, 0.0, 0)
        if len(line.words) == 7:
            place = line.index(3, "bay"), line.index(4, "stack"), line.index(5, "tier")
            cell = _cell(line, place, cells)
            taken[place] += length
            if taken[place] > 40:
                raise line.error("the cell at bay {}, stack {}, tier {} is full already.".format(*place))
        later += line.index(0, "port", port_count) > 0 and cell.location == ASHORE
        high_cubes += high_cube
        rows.append((length, weight, reefer, line.index(1, "port", port_count), *cell))
    if not text.endswith("\n"):
        warnings.append(f"{path}, line {reader.last.number}: the last line has no line end. Is the file cut short?")
    if later:
        warnings.append(f"{path}: {later:,} boxes have a later load port. As in the benchmark's paper, they load now.")
    if high_cubes:
        warnings.append(
            f"{path}: {high_cubes:,} high cubes count as boxes of standard height; stack heights are not checked."
        )
    lengths, weights, reefers, port, location, tcg, vcg, plugs = np.array(rows).T
    # Any box in a cell with plugs takes its share of them from later reefers.
    covered = np.array([plugs * lengths / 40 - reefers, (1 - reefers) * lengths / 40]) * (plugs > 0)
    ports = [str(number) for number in range(port_count)]
    calls, places = port.astype(np.int64), location.astype(np.int64)
    return Containers(lengths, weights, reefers > 0, calls, ports, places, vcg, tcg, covered, np.full(len(rows), ""))


def _box_type(line: _Line) -> tuple[int, tuple[int, float, bool, bool]]:
    if len(line.words) != 4 or line.words[3] not in _KINDS:
        raise line.error(f"a container type needs an id, a length, a weight and one of {', '.join(_KINDS)}.")
    if line.value(1) not in (20, 40) or not 0 < line.value(2) <= HEAVIEST_BOX:
        raise line.error(f"a container is 20 or 40 ft long, and weighs above 0 and at most {HEAVIEST_BOX:g} t.")
    return line.index(0, "container type"), (int(line.value(1)), line.value(2), *_KINDS[line.words[3]])


def _cell(line: _Line, place: tuple[int, int, int], cells: Cells) -> Cell:
    if place in cells:
        return cells[place]
    if not any(bay == place[0] for bay, _, _ in cells):
        raise line.error(f"the vessel has no bay {place[0]} that takes containers. Is this list for another vessel?")
    raise line.error("the vessel has no cell at bay {}, stack {}, tier {}.".format(*place))
