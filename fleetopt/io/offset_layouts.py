"""A table of offsets, however it is laid out and spelled, rewritten as a plain list of points for the table reader."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.io.offset_cells import (
    BRACKETS,
    COUNTERS,
    Line,
    Mark,
    as_feet,
    as_number,
    axis_of,
    corner_name,
    is_dash,
    is_number,
    measured_columns,
    named_lines,
    rough_value,
    with_unit,
    words_of,
)
from fleetopt.io.tables import Field, MissingColumnsError, Records, read_table
from fleetopt.io.tables.cells import Row, Sheet, read_sheets
from fleetopt.io.tables.headings import match_fields, units_row
from fleetopt.io.tables.numerals import read_numeral
from fleetopt.io.tables.units import is_unit
from series60.arrays import Array

_FIELDS = (
    Field("x", "m", ("distance", *COUNTERS["x"], "station no", "station number")),
    Field("half_breadth", "m", ("y", "offset"), gaps=True),
    Field("z", "m", ("height", *COUNTERS["z"], "waterline no")),
)


@dataclass(frozen=True)
class Points:
    records: Records
    """The columns x, half_breadth and z."""
    marks: list[Mark]
    counted: set[str]
    """Those of x and z whose heading is a word such as "station", with no unit."""
    is_grid: bool


class _Table(NamedTuple):
    sheet: Sheet
    top: list[Row]
    """Any title, the headings, and any units."""
    body: list[Row]
    columns: tuple[int, int, int]
    fields: Sequence[Field]
    counted: set[str]
    layout: str


def read_points(path: Path, unit: str | None, warnings: list[str]) -> Points:
    """The points in ``unit``, which is also that of numbers for which the table states none."""
    sheets = [each for each in read_sheets(path, None, warnings) if each.head]
    for layout in (_list, _grid, _bare_list):
        tables = (table for sheet in sheets if (table := layout(sheet)))
        if table := next(tables, None):
            if not table.sheet.separator and next(tables, None):
                warnings.append(f"{table.sheet.source} was read. Other sheets have such a table too, and were not.")
            return _read(table, unit, warnings)
    try:
        records = read_table(path, [replace(field, unit=unit or "m") for field in _FIELDS])
    except MissingColumnsError as error:
        raise InputError(f"{error} Offsets can also be a grid, with x down the side and z along the top.") from None
    return Points(records, [Mark()] * len(records), set(), False)


def _read(table: _Table, unit: str | None, warnings: list[str]) -> Points:
    x, y, z = table.columns
    marks: dict[int, list[Mark]] = defaultdict(list)
    data = [row for row in table.body if sum(cell != "" for cell in row.cells) > 1 and row.cells != table.top[-1].cells]
    lines = [named_lines([row.at(column) for row in data], table.sheet.source) for column in (x, z)]
    rewritten = {}
    for row, station, waterline in zip(data, *lines, strict=True):
        cells = [*row.cells, *[""] * (max(x, y, z) + 1 - len(row.cells))]
        for column, line in ((x, station), (z, waterline)):
            cells[column] = cells[column] if line is None else with_unit(line.number, line.unit)
        cells[y] = as_number(cells[y])
        marks[row.number].append((station.mark if station else Mark())._replace(dashed=is_dash(cells[y])))
        rewritten[id(row)] = Row(row.number, cells)
    body = [rewritten.get(id(row), row) for row in table.body]
    # Offsets in feet and inches leave no doubt about the stations and waterlines that come without a unit.
    in_feet = unit is None and any(as_feet(row.at(y)) for row in data)
    head = [Row(0, ["(ft)"])] * in_feet + table.top + body[:1]
    fields = [replace(field, unit=unit or "m") for field in table.fields]
    records = read_table(replace(table.sheet, head=head, rest=iter(body[1:])), fields)
    if table.layout == "bare":
        warnings.append(f"{records.source}: there are no headings, so the columns are taken as x, half-breadth and z.")
    found = [marks[number].pop(0) if marks[number] else Mark() for number in records.row_numbers]
    return Points(records, found, table.counted, table.layout == "grid")


def _list(sheet: Sheet) -> _Table | None:
    """A row for each point, under headings."""
    for index, row in enumerate(sheet.head):
        headings = [str(cell) for cell in row.cells]
        fields = [replace(each, synonyms=(*measured_columns(each.name, headings), *each.synonyms)) for each in _FIELDS]
        if len(matches := match_fields(headings, fields)) == len(fields):
            start = index + 1 + bool(sheet.head[index + 1 :] and units_row(sheet.head[index + 1].cells))
            x, y, z = (matches[field.name][0] for field in fields)
            counted = {
                name
                for name, match in (("x", x), ("z", z))
                if axis_of(headings[match.column]) == (name, True)
                and not (match.unit or (start > index + 1 and is_unit(str(sheet.head[index + 1].at(match.column)))))
            }
            body = [*sheet.head[start:], *sheet.rest]
            return _Table(sheet, sheet.head[:start], body, (x.column, y.column, z.column), fields, counted, "list")
    return None


def _bare_list(sheet: Sheet) -> _Table | None:
    """Rows of x, y and z with no headings. FreeShip writes KNUCKLE after a corner."""

    def trimmed(row: Row) -> Row:
        return Row(row.number, row.cells[:3] + [c for c in row.cells[3:] if str(c).upper() not in ("", "KNUCKLE")])

    start = next((index for index, row in enumerate(sheet.head) if is_number(row.at(0))), None)
    if start is None or (
        start and sum(cell != "" for cell in sheet.head[start - 1].cells) == 3 and sheet.separator != " "
    ):
        return None  # There are headings, which were not understood.
    if len(first := trimmed(sheet.head[start]).cells) != 3 or not all(map(is_number, first)):
        return None
    if start and match_fields([str(cell) for cell in sheet.head[start - 1].cells], _FIELDS):
        return None
    top = [*sheet.head[:start], Row(sheet.head[start].number, [field.name for field in _FIELDS])]
    body = [trimmed(row) for row in (*sheet.head[start:], *sheet.rest)]
    table = _Table(sheet, top, body, (0, 1, 2), _FIELDS, set(), "bare")
    y, z = (len({row.at(column) for row in body}) for column in (1, 2))
    if z > 2 * y and y * len({row.at(0) for row in body}) < 2 * len(body) and y > 2:
        raise InputError(
            f"{sheet.source}: there are no headings, and the second column repeats as heights would. "
            "Add a row of headings: x, z, y or x, y, z."
        )
    return table


def _grid(sheet: Sheet) -> _Table | None:
    """Stations against waterlines, either way round, unrolled to a row for each cell."""
    for index, row in enumerate(sheet.head[:-1]):
        lines = named_lines(row.cells, f"{sheet.source}, row {row.number}")
        labels = [line.label for line in lines if line and (line.label or line.mark.numbered)]
        label = max(labels, key=labels.count, default="")
        run = [
            at for at, line in enumerate(lines) if line and (line.label in (label, "base") or not line.mark.numbered)
        ]
        below = sheet.head[index + 1 : index + 3]
        used = [at for at in range(len(row.cells)) if any(each.at(at) != "" for each in below)]
        if len(run) < 2 or not used or sum(cell != "" for cell in row.cells[run[0] : run[-1] + 1]) > len(run):
            continue
        if run[0] > used[0]:
            if table := _unrolled(sheet, index, {at: line for at in run if (line := lines[at])}, label):
                return table
        elif not label:  # A row of numbers alone is the first row of data, unless its corner is a 0 that heads nothing.
            side, top = (
                [rough_value(each.at(run[0])) for each in sheet.head[index:]],
                [rough_value(row.at(at)) for at in run[1:]],
            )
            stations = [value for value in side[1:] if not np.isnan(value)]
            if (
                side[0] == 0
                and len(top) > 1
                and _is_ordered(top)
                and _is_ordered(stations)
                and not _is_ordered([0, *stations])
            ):
                return _unrolled(sheet, index, {at: line for at in run[1:] if (line := lines[at])}, label)
            return None
    return None


def _unrolled(sheet: Sheet, index: int, across: dict[int, Line], label: str) -> _Table | None:
    header, body = sheet.head[index], sheet.head[index + 1 :]
    units = (units_row(body[0].cells) or []) if body else []
    body = body[bool(units) :]
    others = [at for at in range(len(header.cells)) if at not in across]
    names = {at: corner_name(header.at(at), sheet.head[index - 1].at(at) if index else "") for at in others}
    beside = [at for at in others if at < min(across) and any(row.at(at) != "" for row in body)]
    # Of a column of station numbers and one of their distances, the second is wanted.
    named = sorted((at for at in beside if axis_of(names[at])[0]), key=lambda at: axis_of(names[at])[1])
    if not named and not (len(beside) == 1 and not BRACKETS.sub("", names[beside[0]])):
        return None
    side = (named or beside)[0]
    body = [row for row in (*body, *sheet.rest) if row.cells != header.cells]
    if len(body) * len(across) > limits.TABLE_ROWS:
        raise InputError(f"{sheet.source}: the grid has more than the limit of {limits.TABLE_ROWS:,} offsets.")
    if len({line[::3] for line in across.values()}) < len(across):
        raise InputError(f"{sheet.source}, row {header.number}: two columns have the same number as their heading.")
    down = [line for line in named_lines([row.at(side) for row in body], sheet.source) if line]
    turned = _is_turned(names[side], down, list(across.values()), label)

    stated = dict(enumerate(units))
    own = stated.get(side, "").strip("-–") or _unit_of(names[side])
    inline = next((unit for line in across.values() if (unit := getattr(read_numeral(line.number), "unit", ""))), "")
    # A grid seldom has room for units of its own, and then follows its title or its corner.
    implied = [] if any(line.unit or stated.get(at) for at, line in across.items()) else [own, inline]
    title = [*sheet.head[:index], *(Row(header.number, [f"({unit})"]) for unit in implied if unit)]
    headings = [("z" if turned else "x") + f" ({own})" * bool(own), "x" if turned else "z", "half_breadth"]
    extra = [at for at in others if at != side]
    rows, counters = [], [names[side] if axis_of(names[side])[0] and not own else "", "" if inline else label]
    for row in body:
        if sum(cell != "" for cell in row.cells) == 1 and not named_lines([row.at(side)], sheet.source)[0]:
            rows.append(Row(row.number, [cell for cell in row.cells if cell != ""]))  # A remark.
            continue
        _check_width(sheet, header, row, across)
        for at, line in across.items():
            unit = line.unit or stated.get(at, "")
            heading = with_unit(line.number, unit) if line.mark.numbered else ""
            name = f"{heading} {line.mark.perpendicular}P".strip() if line.mark.perpendicular else heading
            rows.append(Row(row.number, [row.at(side), name, with_unit(row.at(at), unit), *map(row.at, extra)]))
    counters += [each.label for each in down[:1]]
    counted = {axis for axis, counts in map(axis_of, counters) if counts}
    top = [
        *title,
        Row(header.number, [*headings, *map(names.__getitem__, extra)]),
    ]
    return _Table(sheet, top, rows, (1, 2, 0) if turned else (0, 2, 1), _FIELDS, counted, "grid")


def _check_width(sheet: Sheet, header: Row, row: Row, across: dict[int, Line]) -> None:
    if sheet.separator == " " and len(row.cells) != len(header.cells):
        raise InputError(
            f"{sheet.source}, row {row.number}: there are {len(row.cells)} cells under {len(header.cells)} headings. "
            "Write a dash for each empty cell, and x in the corner."
        )
    for at in range(min(across), len(row.cells)):
        if row.cells[at] != "" and header.at(at) == "" and (at - 1 in across or at + 1 in across):
            raise InputError(f"{sheet.source}, row {row.number}: column {at + 1} has a value, but no heading.")


def _is_turned(corner: str, down: list[Line], across: list[Line], label: str) -> bool:
    """Whether the stations run along the top. A corner may name either direction, so it is heard last."""
    for lines, name, turned in ((across, label, True), (down, down[0].label if down else "", False)):
        if any(line.mark.perpendicular for line in lines):
            return turned
        if axis := axis_of(name)[0]:
            return turned == (axis == "x")
    side, top = (np.array([rough_value(line.number) for line in lines] or [0.0]) for lines in (down, across))
    if axis_of(corner) == ("x", True):
        for values, turned in ((side, False), (top, True)):
            if could_count(values) and {10, 20} & set(values):
                return turned
    return bool(np.ptp(top) > np.ptp(side))


def could_count(values: Array) -> bool:
    """Whether these could be the numbers of stations: whole, halves or quarters, with at most every other left out."""
    steps = np.diff(np.unique(values))
    return bool(len(steps) and steps.max() <= 2 + 1e-9 and np.allclose(8 * values, np.round(8 * values)))


def _unit_of(heading: str) -> str:
    field = Field("line", "m", (" ".join(words_of(heading)) or "line",))
    matches = match_fields([heading if words_of(heading) else f"line {heading}"], [field, *_FIELDS])
    return next((each[0].unit for each in matches.values()), "")


def _is_ordered(values: Sequence[float]) -> bool:
    return bool(abs(np.sign(np.diff(values)).sum()) == len(values) - 1)
