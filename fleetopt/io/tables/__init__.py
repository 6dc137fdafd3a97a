"""The one reader of users' tables, CSV or XLSX, as people really save them. See docs/tables.md."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.io.tables.body import NumberColumn, data_rows, read_numbers, read_texts
from fleetopt.io.tables.cells import Row, Sheet, read_sheets
from fleetopt.io.tables.headings import (
    Field,
    Match,
    Numbered,
    match_fields,
    numbered_headings,
    squashed,
    title_units,
    units_row,
)
from fleetopt.io.tables.numerals import read_numeral
from fleetopt.io.tables.records import Grid, Records
from fleetopt.io.tables.units import factor
from series60.arrays import Array

__all__ = ["Field", "Grid", "MissingColumnsError", "Records", "read_grid", "read_table"]

_MAX_NAMED = 20
_OFTEN_COUNTED = ("wl", "waterline", "st", "sta", "stn", "station", "frame")


class MissingColumnsError(InputError):
    """The file does not have the headings that were asked for. It may be a table of another layout."""


@dataclass(frozen=True)
class _Header:
    """A row that may be a table's headings, with any units from the row under it."""

    sheet: Sheet
    index: int
    headings: list[str]
    start: int
    """The index of the first row of data."""
    matches: dict[str, list[Match]]
    numbered: Sequence[Numbered] = ()

    @property
    def row(self) -> Row:
        return self.sheet.head[self.index]

    @property
    def place(self) -> str:
        return f"{self.sheet.source}, row {self.row.number}"

    @property
    def title_units(self) -> list[str]:
        return title_units(" ".join(str(cell) for row in self.sheet.head[: self.index] for cell in row.cells)[:5000])

    def missing(self, fields: Sequence[Field]) -> list[Field]:
        return [field for field in fields if field.required and field.name not in self.matches]


def read_table(path: str | Path | Sheet, fields: Sequence[Field], *, sheet: str | None = None) -> Records:
    """The columns of a table that hold ``fields``. Without ``sheet``, a workbook's sheet is found by its headings."""
    warnings: list[str] = []
    header = _find_header(path if isinstance(path, Sheet) else Path(path), sheet, fields, _table_headers, warnings)
    return _read(header, fields, warnings)[0]


def read_grid(
    path: str | Path, fields: Sequence[Field], *, heading_unit: str, unit: str, sheet: str | None = None
) -> Grid:
    """A table with the named columns ``fields``, and then columns whose headings are numbers.

    The headings are converted to ``heading_unit``, and the values under them to ``unit``. A blank corner is taken to
    head the first field. The keys "headings" and "values" of ``records.units`` hold the units that the file gave.
    """
    warnings: list[str] = []
    header = _find_header(Path(path), sheet, fields, _grid_headers, warnings)
    if not header.numbered:
        raise MissingColumnsError(f"{header.place}: a row of headings that are numbers is needed.")
    # A grid seldom has room for units of its own, and then follows its title or its named columns.
    stated = header.title_units + [matches[0].unit for matches in header.matches.values() if matches[0].unit]
    across, down = [], []
    for heading in header.numbered:
        name = f'the value under "{header.headings[heading.column]}"'
        inline = getattr(read_numeral(heading.number), "unit", "")
        of_heading = heading.unit if heading.unit and factor(heading.unit, heading_unit) else ""
        of_values = heading.unit if factor(heading.unit, unit) or not of_heading else ""
        of_heading = inline or of_heading or _implied(header, stated, "the headings", heading_unit, warnings)
        of_values = of_values or _implied(header, [*stated, inline], "the values", unit, warnings)
        _check_unit(header, heading.column, of_values, unit, warnings)
        across.append(NumberColumn("a heading", heading.column, of_heading, heading_unit))
        down.append(NumberColumn(name, heading.column, of_values, unit))
    records, headings, values = _read(header, fields, warnings, across, down)
    if len(set(headings)) < len(headings):
        raise InputError(f"{header.place}: two columns have the same number as their heading.")
    label = header.numbered[0].label
    if (
        label in _OFTEN_COUNTED
        and not getattr(read_numeral(header.numbered[0].number), "unit", "")
        and (np.diff(headings) == 1).all()
    ):
        warnings = [f"{header.place}: the headings are taken as distances. If they only count the lines, replace them."]
        records = replace(records, warnings=records.warnings + warnings)
    units = {
        key: given for key, columns in (("headings", across), ("values", down)) if (given := columns[0].given_unit)
    }
    records = replace(records, units=records.units | units)
    return Grid(records, np.array(headings), np.column_stack(values), label)


def _find_header(
    path: Path | Sheet,
    name: str | None,
    fields: Sequence[Field],
    headers_of: Callable[[Sheet, Sequence[Field]], Iterator[_Header]],
    warnings: list[str],
) -> _Header:
    """The row, on any sheet and with any separator, that names the most fields."""

    def merit(header: _Header) -> tuple[bool, int, int]:
        return bool(header.numbered), -len(header.missing(fields)), len(header.matches)

    sheets = [each for each in ([path] if isinstance(path, Sheet) else read_sheets(path, name, warnings)) if each.head]
    if not sheets:
        raise InputError(f"{path.source if isinstance(path, Sheet) else path}: the table is empty.")
    headers = [max(headers_of(sheet, fields), key=merit) for sheet in sheets]
    best = max(headers, key=merit)
    if missing := best.missing(fields):
        raise MissingColumnsError(_missing_message(best, missing))
    if not best.matches:
        raise MissingColumnsError(_missing_message(best, fields))
    if not best.sheet.separator and sum(merit(header)[:2] == merit(best)[:2] for header in headers) > 1:
        warnings.append(f"{best.sheet.source} was read. Other sheets have such a table too, and were not.")
    return best


def _table_headers(sheet: Sheet, fields: Sequence[Field]) -> Iterator[_Header]:
    for index, row in enumerate(sheet.head):
        yield _header(sheet, index, [str(cell) for cell in row.cells], fields)


def _grid_headers(sheet: Sheet, fields: Sequence[Field]) -> Iterator[_Header]:
    first = True
    for index, row in enumerate(sheet.head[:-1]):
        numbered = numbered_headings(row.cells)
        below = sheet.head[index + 1 : index + 3]
        beside = [c for c in range(numbered[0].column if numbered else 0) if any(r.at(c) != "" for r in below)]
        if not beside:
            continue
        headings = [f"{cell:.15g}" if isinstance(cell, float) else cell for cell in row.cells]
        for column in beside:
            # A corner such as "x \ z" names the rows first; a blank one may have its name in the row above.
            above = str(sheet.head[index - 1].at(column)) if index else ""
            name = headings[column] or (above if match_fields([above], fields) else "")
            headings[column] = re.sub(r"\s?(?:\\|/(?![^(\[]*[)\]]))[^(\[]*", " ", name[:200]).strip()
        if first and len(beside) == 1 and not headings[beside[0]]:
            headings[beside[0]] = fields[0].name
        header = _header(sheet, index, headings, fields)
        yield replace(header, numbered=numbered_headings(header.headings if header.start > index + 1 else row.cells))
        first = False
    yield from _table_headers(sheet, fields)


def _header(sheet: Sheet, index: int, headings: list[str], fields: Sequence[Field]) -> _Header:
    matches = match_fields(headings, fields)
    has_numbers = any(not field.text and field.name in matches for field in fields)
    units = units_row(sheet.head[index + 1].cells) if has_numbers and index + 1 < len(sheet.head) else None
    if units is None:
        return _Header(sheet, index, headings, index + 1, matches)
    units += [""] * len(headings)
    headings = [f"{name} ({unit})" if name and unit else name for name, unit in zip(headings, units, strict=False)]
    return _Header(sheet, index, headings, index + 2, match_fields(headings, fields))


def _read(
    header: _Header,
    fields: Sequence[Field],
    warnings: list[str],
    across: Sequence[NumberColumn] = (),
    down: Sequence[NumberColumn] = (),
) -> tuple[Records, list[float], list[Array]]:
    """The named columns, and for a grid its headings and the columns under them."""
    sheet = header.sheet
    found = [(field, _only_match(header, field)) for field in fields if field.name in header.matches]
    numeric = []
    for field, match in found:
        if not field.text:
            unit = match.unit or _implied(header, header.title_units, field.name, field.unit, warnings)
            _check_unit(header, match.column, unit, field.unit, warnings)
            numeric.append(NumberColumn(field.name, match.column, unit, field.unit))
    rows = data_rows(sheet, header.row, header.start, [*numeric, *down], warnings)
    numbers = {heading.column: heading.number for heading in header.numbered}
    top = Row(header.row.number, [numbers.get(column, "") for column in range(len(header.headings))])
    arrays = read_numbers(sheet, [(column, rows) for column in (*numeric, *down)] + [(c, [top]) for c in across])

    read = {column.name: array for column, array in zip(numeric, arrays, strict=False)}
    columns: dict[str, Array | list[str]] = {}
    for field, match in found:
        column = read_texts(sheet, rows, field.name, match.column) if field.text else read[field.name]
        empty = np.array([not text for text in column]) if field.text else np.isnan(column)
        if field.required and empty.any() and not field.gaps:
            raise InputError(f"{sheet.source}, row {rows[empty.argmax()].number}: {field.name} is empty.")
        if not empty.all():
            columns[field.name] = column
    _note_unused(header, fields, rows, {match.column for _, match in found} | set(numbers), warnings)
    units = {column.name: column.given_unit for column in numeric if column.given_unit}
    records = Records(sheet.source, [row.number for row in rows], columns, units, list(dict.fromkeys(warnings)))
    grid = arrays[len(numeric) :]
    return records, [float(heading[0]) for heading in grid[len(down) :]], grid[: len(down)]


def _only_match(header: _Header, field: Field) -> Match:
    best, *others = header.matches[field.name]
    if others and others[0].rank == best.rank:
        first, second = header.headings[best.column], header.headings[others[0].column]
        raise InputError(f'{header.place}: both "{first}" and "{second}" give {field.name}. Remove or rename one.')
    return best


def _implied(header: _Header, stated: Sequence[str], name: str, wanted: str, warnings: list[str]) -> str:
    """The unit of numbers that have none of their own, from those stated elsewhere in the file."""
    fitting = {scale: unit for unit in stated if unit and wanted and (scale := factor(unit, wanted))}
    if len(fitting) > 1:
        raise InputError(
            f"{header.place}: {name} may be in {' or '.join(fitting.values())}. Give the unit in each heading."
        )
    for scale, unit in fitting.items():
        if scale != 1:
            warnings.append(
                f"{header.place}: no unit is given for {name}, so {unit} is taken from the rest of the table."
            )
        return unit
    return ""


def _check_unit(header: _Header, column: int, given: str, wanted: str, warnings: list[str]) -> None:
    if given and factor(given, wanted) is None:
        raise InputError(
            f'{header.place}: "{given}" in the heading "{header.headings[column]}" is not a unit that can be '
            f"converted to {wanted or 'a plain number'}."
        )
    if re.search(r"(?i)(?<!long )(?<!metric )\btons?\b", given):
        warnings.append(f'{header.place}: tons are taken as tonnes of 1000 kg. Write "LT" for long tons.')


def _note_unused(
    header: _Header, fields: Sequence[Field], rows: Sequence[Row], used: set[int], warnings: list[str]
) -> None:
    """Name the columns that were not read, lest one be an optional field mistyped."""
    filled = {column for row in rows for column, cell in enumerate(row.cells) if cell != ""}
    absent = [field for field in fields if field.name not in header.matches]
    names = []
    for column in sorted(filled - used)[:_MAX_NAMED]:
        heading = header.headings[column][:60] if column < len(header.headings) else ""
        if not heading and any(abs(each.column - column) == 1 for each in header.numbered):
            raise InputError(f"{header.place}: column {column + 1} has no heading.")
        meant = next((field.name for field in absent if _resembles(heading, field)), None)
        names.append(
            f'"{heading}"' + (f' (did you mean "{meant}"?)' if meant else "") if heading else f"column {column + 1}"
        )
    if names:
        more = ", ..." if len(filled - used) > len(names) else ""
        warnings.append(f"{header.sheet.source}: these columns are not used: {', '.join(names)}{more}.")


def _resembles(heading: str, field: Field) -> bool:
    return bool(get_close_matches(squashed(re.split(r"[(\[]", heading)[0]), field.names(), n=1, cutoff=0.65))


def _missing_message(header: _Header, missing: Sequence[Field]) -> str:
    wanted = ", ".join(f'"{field.name}"' for field in missing)
    if not (header.matches or header.numbered):
        return f"{header.sheet.source}: no row of headings was found. The columns needed are {wanted}."
    headings = [heading[:60] for heading in header.headings if heading]
    taken = {header.headings[matches[0].column] for matches in header.matches.values()}
    near = [heading for heading in headings if heading not in taken and _resembles(heading, missing[0])]
    hint = f'Is "{near[0]}" meant?' if near else f"The headings are: {', '.join(headings[:_MAX_NAMED])}."
    return f"{header.place}: there is no column {wanted}. {hint}"
