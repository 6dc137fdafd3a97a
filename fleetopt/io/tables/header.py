"""Where a table's headings are: on which sheet, in which rows, and which way round."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from fleetopt.core.errors import InputError
from fleetopt.io.tables.cells import HEAD_ROWS, Row, Sheet, read_sheets
from fleetopt.io.tables.headings import (
    Field,
    Match,
    Numbered,
    Renaming,
    match_fields,
    numbered_headings,
    renamed,
    resembles,
    title_units,
    units_row,
)
from fleetopt.io.tables.numerals import read_numeral
from fleetopt.io.tables.units import factor

MAX_NAMED = 20
_LONGEST_TITLE = 5000


class MissingColumnsError(InputError):
    """The file does not have the headings that were asked for. It may be a table of another layout."""


@dataclass(frozen=True)
class TableFile:
    """A file, with what its user says of it: the sheet to read, and what its headings stand for."""

    path: Path
    sheet: str | None = None
    columns: Renaming = ()

    def __str__(self) -> str:
        return str(self.path)


@dataclass(frozen=True)
class Header:
    """One or two rows that may be a table's headings, with any units from the row under them."""

    sheet: Sheet
    index: int
    headings: list[str]
    start: int
    """The index of the first row of data."""
    matches: dict[str, list[Match]]
    mapped: dict[int, str] = field(default_factory=dict)
    """By column, the heading under which the user mapped it."""
    numbered: Sequence[Numbered] = ()
    groups: str = ""
    """A line for each heading that stands under other words, as "LCB" may under "positive aft"."""

    @property
    def row(self) -> Row:
        return self.sheet.head[self.index]

    @property
    def widest(self) -> Row:
        """The row of headings, widened by what the rows under it add."""
        rows = self.sheet.head[self.index : self.start]
        cells = itertools.zip_longest(*(row.cells for row in rows), fillvalue="")
        return Row(self.row.number, [next((cell for cell in column if cell != ""), "") for column in cells])

    @property
    def place(self) -> str:
        return self.sheet.place(self.row.number)

    @property
    def title(self) -> str:
        return f"{as_text(self.sheet.head[: self.index])}\n{self.groups}".strip()

    @property
    def title_units(self) -> list[str]:
        return title_units(as_text(self.sheet.head[: self.index]))

    @property
    def is_over_numbers(self) -> bool:
        """Whether this is a grid whose named columns begin with plain numbers, and not with more headings."""
        rows = self.sheet.head[self.start : self.start + 1] if self.numbered else []
        numerals = [read_numeral(row.at(found[0].column)) for row in rows for found in self.matches.values()]
        return any(each and not factor(each.unit, "deg") for each in numerals)

    def missing(self, fields: Sequence[Field]) -> list[Field]:
        return [field for field in fields if field.required and field.name not in self.matches]

    def merit(self, fields: Sequence[Field]) -> tuple[bool, int, int]:
        return bool(self.numbered), -len(self.missing(fields)), len(self.matches)


Finder = Callable[[Sheet, Sequence[Field], Renaming], Iterator[Header]]


def as_text(rows: Sequence[Row]) -> str:
    lines = (" ".join(_written(cell) for cell in row.cells if cell != "") for row in rows)
    return "\n".join(lines)[:_LONGEST_TITLE]


def find_headers(
    source: TableFile | Sheet, fields: Sequence[Field], finder: Finder, warnings: list[str], transposing: bool = True
) -> list[Header]:
    """The headings of each sheet that has the columns needed, with the best first."""
    if isinstance(source, Sheet):
        name, columns, sheets = source.source, Renaming(), [source]
    else:
        name, columns, sheets = str(source), source.columns, list(read_sheets(source.path, source.sheet, warnings))
    if not any(sheet.head for sheet in sheets):
        raise InputError(f"{name}: the table is empty.")
    headers = []
    for sheet in (each for each in sheets if each.head):
        ways = [sheet, *(_transposed(sheet, fields, columns) if transposing else ())]
        best = [max(finder(way, fields, columns), key=lambda each: each.merit(fields)) for way in ways]
        headers.append(max(best, key=lambda each: (each.merit(fields), each.is_over_numbers)))
    headers.sort(key=lambda each: each.merit(fields), reverse=True)
    first = headers[0]
    if missing := first.missing(fields) or (fields if not first.matches else ()):
        raise MissingColumnsError(_missing_message(first, missing))
    # The readings of a text file are rivals, and the sheets of a workbook are not.
    others = [] if first.sheet.separator else headers[1:]
    return [first, *(each for each in others if each.matches and each.merit(fields)[:2] == first.merit(fields)[:2])]


def table_headers(sheet: Sheet, fields: Sequence[Field], columns: Renaming) -> Iterator[Header]:
    for index, row in enumerate(sheet.head):
        yield from _stacked(sheet, index, fields, columns)
        yield _header(sheet, index, index + 1, [str(cell) for cell in row.cells], fields, columns)


def grid_headers(sheet: Sheet, fields: Sequence[Field], columns: Renaming) -> Iterator[Header]:
    first = True
    for index, row in enumerate(sheet.head[:-1]):
        given = [renamed(str(cell), columns, fields) for cell in row.cells]
        cells = [each[1] if each else cell for each, cell in zip(given, row.cells, strict=True)]
        numbered = numbered_headings(cells)
        below = sheet.head[index + 1 : index + 3]
        beside = [c for c in range(numbered[0].column if numbered else 0) if any(r.at(c) != "" for r in below)]
        if not beside:
            continue
        headings = list(map(_written, row.cells))
        for column in beside:
            if not given[column]:
                headings[column] = _corner(sheet, index, column, fields, columns)
        if first and len(beside) == 1 and not headings[beside[0]]:
            headings[beside[0]] = fields[0].name
        header = _header(sheet, index, index + 1, headings, fields, columns)
        yield replace(header, numbered=numbered_headings(header.headings if header.start > index + 1 else cells))
        first = False
    yield from table_headers(sheet, fields, columns)


def _written(cell: str | float) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell


def _is_known(heading: str, fields: Sequence[Field], columns: Renaming) -> bool:
    return bool(renamed(heading, columns, fields) or match_fields([heading], fields))


def _corner(sheet: Sheet, index: int, column: int, fields: Sequence[Field], columns: Renaming) -> str:
    """A corner such as "x \\ z" names the rows first. The name may be in the row above, with its unit or none below."""
    row = sheet.head[index]
    own, above = str(row.at(column)), str(sheet.head[index - 1].at(column)) if index else ""
    above = str(row.merged[column].value) if column in row.merged else above
    names = [re.sub(r"\s?(?:\\|/(?![^(\[]*[)\]]))[^(\[]*", " ", each[:200]).strip() for each in (own, above)]
    joined = f"{names[1]} {names[0]}".strip()
    return joined if _is_known(joined, fields, columns) else names[0]


def _stacked(sheet: Sheet, index: int, fields: Sequence[Field], columns: Renaming) -> Iterator[Header]:
    """Headings that run over two rows: "Moulded" over "draught", or "Displacement" across "SW" and "FW"."""
    if index + 2 >= len(sheet.head):
        return
    upper, lower, *below = sheet.head[index : index + 6]
    if not (_is_words(upper) and _is_words(lower)) or units_row(lower.cells):
        return
    headings, groups, group, joins, adds = [], [], "", False, False
    for column in range(max(len(upper.cells), len(lower.cells))):
        top, bottom = _written(upper.at(column)), _written(lower.at(column))
        group = top or (group if bottom else "")
        both = f"{group} {bottom}".strip()
        if group and _is_known(both, fields, columns):
            joins, adds = joins or any(row.at(column) != "" for row in below), adds or bool(bottom)
        elif _is_known(bottom, fields, columns):
            groups.append(f"{bottom} {group}")
            units = [] if "(" in bottom else title_units(group)
            both, adds = bottom + "".join(f" ({unit})" for unit in units), True
        headings.append(both)
    if joins and adds:
        yield replace(_header(sheet, index, index + 2, headings, fields, columns), groups="\n".join(groups))


def _is_words(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell != ""]
    return len(filled) > 1 and 2 * sum(read_numeral(cell) is not None for cell in filled) < len(filled)


def _header(
    sheet: Sheet, index: int, start: int, written: list[str], fields: Sequence[Field], columns: Renaming
) -> Header:
    given = {column: each for column, name in enumerate(written) if (each := renamed(name, columns, fields))}
    headings = [given[column][1] if column in given else name for column, name in enumerate(written)]
    matches = match_fields(headings, fields)
    has_numbers = any(not field.text and field.name in matches for field in fields)
    if has_numbers and start < len(sheet.head) and (units := units_row(sheet.head[start].cells)):
        for column, unit in enumerate(units[: len(headings)]):
            if headings[column] and unit and not (column in given and "(" in headings[column]):
                headings[column] += f" ({unit})"
        matches, start = match_fields(headings, fields), start + 1
    # A column that the user named has no rivals.
    matches = {name: [each for each in found if each.column in given] or found for name, found in matches.items()}
    return Header(sheet, index, headings, start, matches, {column: old for column, (old, _) in given.items()})


def _transposed(sheet: Sheet, fields: Sequence[Field], columns: Renaming) -> Iterator[Sheet]:
    """The sheet with its columns as rows, if it is short and may have its headings down the side."""
    numbers = [sum(read_numeral(cell) is not None for cell in row.cells) for row in sheet.head]
    if len(sheet.head) == HEAD_ROWS or sum(count > 1 for count in numbers) < 2:
        return
    title = [row for row, count in zip(sheet.head, numbers, strict=True) if count < 2]
    body = [row for row, count in zip(sheet.head, numbers, strict=True) if count > 1]
    labels = [str(next(cell for cell in row.cells if cell != "")) for row in body]
    if sum(read_numeral(each) is None or "°" in each for each in labels) < 2:
        return
    if any(_is_known(each, fields, columns) for each in labels):
        turned = itertools.zip_longest(*(row.cells for row in body), fillvalue="")
        rows = [Row(number, list(cells)) for number, cells in enumerate(turned, start=1) if set(cells) - {"", "-"}]
        head = [Row(0, [as_text([row])]) for row in title] + rows[:HEAD_ROWS]
        yield replace(sheet, head=head, rest=iter(rows[HEAD_ROWS:]), line="column")


def _missing_message(header: Header, missing: Sequence[Field]) -> str:
    wanted = ", ".join(f'"{field.name}"' for field in missing)
    cure = "Other headings can be mapped to them with the key columns."
    if not (header.matches or header.numbered):
        return f"{header.sheet.source}: no row of headings was found. The columns needed are {wanted}. {cure}"
    headings = [heading[:60] for heading in header.headings if heading]
    taken = {header.headings[matches[0].column] for matches in header.matches.values()}
    near = [heading for heading in headings if heading not in taken and resembles(heading, missing[0])]
    hint = f'Is "{near[0]}" meant?' if near else f"The headings are: {', '.join(headings[:MAX_NAMED])}."
    return f"{header.place}: there is no column {wanted}. {hint}"
