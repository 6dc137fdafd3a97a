"""A table of offsets, however it is laid out and spelled, rewritten as a plain list of points for the table reader."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.io.tables import Field, MissingColumnsError, Records, read_table
from fleetopt.io.tables.cells import Cell, Row, Sheet, read_sheets
from fleetopt.io.tables.headings import match_fields, units_row
from fleetopt.io.tables.numerals import read_numeral
from fleetopt.io.tables.units import is_unit
from series60.arrays import Array

_COUNTERS = {"x": ("station", "stn", "section", "st", "sta", "frame"), "z": ("waterline", "wl")}
"""Headings under which lines may be counted, not measured."""
_MEASURES = {"x": ("x", "distance", "dist", "position", "pos"), "z": ("z", "height", "level", "elevation")}
_FIELDS = (
    Field("x", "m", ("distance", *_COUNTERS["x"], "station no", "station number")),
    Field("half_breadth", "m", ("y", "offset"), gaps=True),
    Field("z", "m", ("height", *_COUNTERS["z"], "waterline no")),
)
_PERPENDICULAR = re.compile(r"(?i)[(\[]?(?<![a-z])([af])\.? ?p\b\.?[)\]]?")
_EIGHTHS = re.compile(r"(\d{1,4}) ?[-–] ?(0?\d|1[01]) ?[-–] ?([0-7]) ?([-+]?)")
_INCHES = re.compile(r"""(\d{1,4})['′’][- ]*(\d{1,2}(?:\.\d+)?)(?:[ -](\d{1,2})/([1-9]\d?))? ?(?:["″”]|'')""")
_FRACTION = re.compile(r"(-?)(?:(\d{1,2})[ -])?([1-7])[/⁄]([248])")
_LABELLED = re.compile(r"([^\W\d_]\D*?)([\s_=:@]*)([-+−]?[.,]?\d.*)|([-+−]?[.,]?\d.*?)\s*((?i:w\.?l\.?))")
_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")


class Mark(NamedTuple):
    """What a point's cells say besides their numbers."""

    perpendicular: str = ""
    """"A" or "F", if the station is so named."""
    numbered: bool = True
    """Whether the station has a number as well."""
    dashed: bool = False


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


class _Line(NamedTuple):
    """The name of a station or a waterline, such as "WL 2 (mm)" or "10 (FP)", in its parts."""

    number: Cell
    label: str = ""
    unit: str = ""
    mark: Mark = Mark()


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
    lines = [_lines([row.at(column) for row in data], table.sheet.source) for column in (x, z)]
    rewritten = {}
    for row, station, waterline in zip(data, *lines, strict=True):
        cells = [*row.cells, *[""] * (max(x, y, z) + 1 - len(row.cells))]
        for column, line in ((x, station), (z, waterline)):
            cells[column] = cells[column] if line is None else _with_unit(line.number, line.unit)
        cells[y] = _number(cells[y])
        marks[row.number].append((station.mark if station else Mark())._replace(dashed=_is_dash(cells[y])))
        rewritten[id(row)] = Row(row.number, cells)
    body = [rewritten.get(id(row), row) for row in table.body]
    # Offsets in feet and inches leave no doubt about the stations and waterlines that come without a unit.
    in_feet = unit is None and any(_feet(row.at(y)) for row in data)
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
        fields = [replace(each, synonyms=(*_measures(each.name, headings), *each.synonyms)) for each in _FIELDS]
        if len(matches := match_fields(headings, fields)) == len(fields):
            start = index + 1 + bool(sheet.head[index + 1 :] and units_row(sheet.head[index + 1].cells))
            x, y, z = (matches[field.name][0] for field in fields)
            counted = {
                name
                for name, match in (("x", x), ("z", z))
                if _axis(headings[match.column]) == (name, True)
                and not (match.unit or (start > index + 1 and is_unit(str(sheet.head[index + 1].at(match.column)))))
            }
            body = [*sheet.head[start:], *sheet.rest]
            return _Table(sheet, sheet.head[:start], body, (x.column, y.column, z.column), fields, counted, "list")
    return None


def _bare_list(sheet: Sheet) -> _Table | None:
    """Rows of x, y and z with no headings. FreeShip writes KNUCKLE after a corner."""

    def trimmed(row: Row) -> Row:
        return Row(row.number, row.cells[:3] + [c for c in row.cells[3:] if str(c).upper() not in ("", "KNUCKLE")])

    start = next((index for index, row in enumerate(sheet.head) if _is_number(row.at(0))), None)
    if start is None or (
        start and sum(cell != "" for cell in sheet.head[start - 1].cells) == 3 and sheet.separator != " "
    ):
        return None  # There are headings, which were not understood.
    if len(first := trimmed(sheet.head[start]).cells) != 3 or not all(map(_is_number, first)):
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
        lines = _lines(row.cells, f"{sheet.source}, row {row.number}")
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
            side, top = [_value(each.at(run[0])) for each in sheet.head[index:]], [_value(row.at(at)) for at in run[1:]]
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


def _unrolled(sheet: Sheet, index: int, across: dict[int, _Line], label: str) -> _Table | None:
    header, body = sheet.head[index], sheet.head[index + 1 :]
    units = (units_row(body[0].cells) or []) if body else []
    body = body[bool(units) :]
    others = [at for at in range(len(header.cells)) if at not in across]
    names = {at: _corner(header.at(at), sheet.head[index - 1].at(at) if index else "") for at in others}
    beside = [at for at in others if at < min(across) and any(row.at(at) != "" for row in body)]
    # Of a column of station numbers and one of their distances, the second is wanted.
    named = sorted((at for at in beside if _axis(names[at])[0]), key=lambda at: _axis(names[at])[1])
    if not named and not (len(beside) == 1 and not _BRACKETS.sub("", names[beside[0]])):
        return None
    side = (named or beside)[0]
    body = [row for row in (*body, *sheet.rest) if row.cells != header.cells]
    if len(body) * len(across) > limits.TABLE_ROWS:
        raise InputError(f"{sheet.source}: the grid has more than the limit of {limits.TABLE_ROWS:,} offsets.")
    if len({line[::3] for line in across.values()}) < len(across):
        raise InputError(f"{sheet.source}, row {header.number}: two columns have the same number as their heading.")
    down = [line for line in _lines([row.at(side) for row in body], sheet.source) if line]
    turned = _is_turned(names[side], down, list(across.values()), label)

    stated = dict(enumerate(units))
    own = stated.get(side, "").strip("-–") or _unit_of(names[side])
    inline = next((unit for line in across.values() if (unit := getattr(read_numeral(line.number), "unit", ""))), "")
    # A grid seldom has room for units of its own, and then follows its title or its corner.
    implied = [] if any(line.unit or stated.get(at) for at, line in across.items()) else [own, inline]
    title = [*sheet.head[:index], *(Row(header.number, [f"({unit})"]) for unit in implied if unit)]
    headings = [("z" if turned else "x") + f" ({own})" * bool(own), "x" if turned else "z", "half_breadth"]
    extra = [at for at in others if at != side]
    rows, counters = [], [names[side] if _axis(names[side])[0] and not own else "", "" if inline else label]
    for row in body:
        if sum(cell != "" for cell in row.cells) == 1 and not _lines([row.at(side)], sheet.source)[0]:
            rows.append(Row(row.number, [cell for cell in row.cells if cell != ""]))  # A remark.
            continue
        _check_width(sheet, header, row, across)
        for at, line in across.items():
            unit = line.unit or stated.get(at, "")
            heading = _with_unit(line.number, unit) if line.mark.numbered else ""
            name = f"{heading} {line.mark.perpendicular}P".strip() if line.mark.perpendicular else heading
            rows.append(Row(row.number, [row.at(side), name, _with_unit(row.at(at), unit), *map(row.at, extra)]))
    counters += [each.label for each in down[:1]]
    counted = {axis for axis, counts in map(_axis, counters) if counts}
    top = [
        *title,
        Row(header.number, [*headings, *map(names.__getitem__, extra)]),
    ]
    return _Table(sheet, top, rows, (1, 2, 0) if turned else (0, 2, 1), _FIELDS, counted, "grid")


def _check_width(sheet: Sheet, header: Row, row: Row, across: dict[int, _Line]) -> None:
    if sheet.separator == " " and len(row.cells) != len(header.cells):
        raise InputError(
            f"{sheet.source}, row {row.number}: there are {len(row.cells)} cells under {len(header.cells)} headings. "
            "Write a dash for each empty cell, and x in the corner."
        )
    for at in range(min(across), len(row.cells)):
        if row.cells[at] != "" and header.at(at) == "" and (at - 1 in across or at + 1 in across):
            raise InputError(f"{sheet.source}, row {row.number}: column {at + 1} has a value, but no heading.")


def _is_turned(corner: str, down: list[_Line], across: list[_Line], label: str) -> bool:
    """Whether the stations run along the top. A corner may name either direction, so it is heard last."""
    for lines, name, turned in ((across, label, True), (down, down[0].label if down else "", False)):
        if any(line.mark.perpendicular for line in lines):
            return turned
        if axis := _axis(name)[0]:
            return turned == (axis == "x")
    side, top = (np.array([_value(line.number) for line in lines] or [0.0]) for lines in (down, across))
    if _axis(corner) == ("x", True):
        for values, turned in ((side, False), (top, True)):
            if could_count(values) and {10, 20} & set(values):
                return turned
    return bool(np.ptp(top) > np.ptp(side))


def could_count(values: Array) -> bool:
    """Whether these could be the numbers of stations: whole, halves or quarters, with at most every other left out."""
    steps = np.diff(np.unique(values))
    return bool(len(steps) and steps.max() <= 2 + 1e-9 and np.allclose(8 * values, np.round(8 * values)))


def _corner(cell: Cell, above: Cell) -> str:
    """A corner such as "x \\ z" names the rows first; a blank one may have its name in the row above."""
    name = "" if _is_number(cell) else str(cell) or (str(above) if _axis(str(above))[0] else "")
    return re.sub(r"\s?(?:\\|/(?![^(\[]*[)\]]))[^(\[]*", " ", name[:200]).strip()


def _words(heading: str) -> list[str]:
    words = re.findall(r"[^\W_]+", _BRACKETS.sub("", heading[:200]).casefold().replace("w.l", "wl"))
    return words[:-1] if len(words) > 1 and is_unit(words[-1]) else words


def _unit_of(heading: str) -> str:
    field = Field("line", "m", (" ".join(_words(heading)) or "line",))
    matches = match_fields([heading if _words(heading) else f"line {heading}"], [field, *_FIELDS])
    return next((each[0].unit for each in matches.values()), "")


def _axis(heading: str) -> tuple[str, bool]:
    """Which of x and z a heading names, if either, and whether it may only count the lines."""
    words = {word.removesuffix("s") if len(word) > 3 else word for word in _words(heading)}
    words -= {"no", "nr", "number", "of", "from", "fwd", "ap", "above", "base", "baseline", "bl", "keel"}
    for axis in "xz":
        if words and words <= {*_COUNTERS[axis], *_MEASURES[axis]}:
            return axis, not words & {*_MEASURES[axis]}
    return "", False


def _measures(axis: str, headings: list[str]) -> list[str]:
    """The names of columns such as "station_x", which are meant before a column that only counts."""
    return [" ".join(_words(heading)) + " " for heading in headings if _axis(heading) == (axis, False)]


def _lines(cells: Sequence[Cell], place: str) -> list[_Line | None]:
    """The names of lines along a row or down a column, with None for a cell that names none.

    A hyphen straight after a label, as in WL-2, is a minus sign only where other lines go without.
    """
    parsed = {cell: _line(cell) for cell in set(cells)}
    hyphened = [cell for cell, line in parsed.items() if line and re.match(r"[^\W\d_][^\d\s=:_@]*-\.?\d", str(cell))]
    plain = [line for cell, line in parsed.items() if line and line.label not in ("", "base") and cell not in hyphened]
    if hyphened and not any(_value(line.number) for line in plain):
        if plain and any(_value(line.number) for cell in hyphened if (line := parsed[cell])):
            raise InputError(
                f'{place}: the hyphen in "{min(map(str, hyphened))}" may be a minus sign. Write a space for it, or '
                "before it if it is one."
            )
        for cell in hyphened:
            parsed[cell] = _line(str(cell).replace("-", " ", 1))
    return [parsed[cell] for cell in cells]


def _line(cell: Cell) -> _Line | None:
    if not isinstance(cell, str) or read_numeral(cell):
        return _Line(cell)
    if len(cell) > 80:
        return None
    if re.fullmatch(r"(?i)b\.?l\.?|base ?(?:line)?", cell):
        return _Line(0.0, "base")
    named = _PERPENDICULAR.search(cell)
    text = _PERPENDICULAR.sub("", cell).strip(" ,/=") if named else cell
    unit = next((each for each in _BRACKETS.findall(text) if is_unit(each)), "")
    text, label = _BRACKETS.sub(r"\1" if named and not unit else "", text).strip().removeprefix("'"), ""
    if named and (not text or _axis(text)[0]):
        return _Line(0.0, mark=Mark(named[1].upper(), numbered=False))
    if not _is_number(text) and (parts := _LABELLED.fullmatch(text)):
        label, text = " ".join(_words(parts[1] or parts[5])), (parts[3] or parts[4]).replace("_", " ")
    return _Line(_number(text), label, unit, Mark(named[1].upper() if named else "")) if _is_number(text) else None


def _feet(cell: Cell) -> str:
    """Feet, inches and eighths as loftsmen write them, in feet. A last + or - is a sixteenth more or less."""
    if parts := _EIGHTHS.fullmatch(str(cell)):
        inches = int(parts[2]) + int(parts[3]) / 8 + {"+": 1, "-": -1, "": 0}[parts[4]] / 16
    elif parts := _INCHES.fullmatch(str(cell)):
        inches = float(parts[2]) + int(parts[3] or 0) / int(parts[4] or 1)
    else:
        return ""
    return f"{int(parts[1]) + inches / 12:.9f} ft"


def _number(cell: Cell) -> Cell:
    """The cell as the table reader knows numbers, if it is in feet and inches or has a fraction such as 9½."""
    if not isinstance(cell, str):
        return cell
    text = re.sub(r"\s*([¼-¾⅛-⅞])", lambda found: " " + unicodedata.normalize("NFKC", found[1]), cell)
    if parts := _FRACTION.fullmatch(text.strip().replace("- ", "-")):
        return (int(parts[2] or 0) + int(parts[3]) / int(parts[4])) * (-1 if parts[1] else 1)
    return _feet(cell) or cell


def _with_unit(cell: Cell, unit: str) -> Cell:
    numeral = read_numeral(cell)
    if not (unit and numeral) or numeral.unit:
        return cell
    return f"{cell} {unit}" if isinstance(cell, str) else f"{cell:.15e} {unit}"


def _is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and cell != "" and not cell.strip("-–—")


def _is_number(cell: Cell) -> bool:
    return read_numeral(_number(cell)) is not None


def _value(cell: Cell) -> float:
    """Good enough to tell a layout by. The table reader settles what a comma means."""
    numeral = read_numeral(_number(cell))
    return min((each for each in numeral[:2] if each is not None), key=abs) if numeral else np.nan


def _is_ordered(values: Sequence[float]) -> bool:
    return bool(abs(np.sign(np.diff(values)).sum()) == len(values) - 1)
