"""The one reader of users' tables, CSV or XLSX, as people really save them. See docs/tables.md."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from fleetopt.core.errors import InputError, suggestion
from fleetopt.io.tables import blocks
from fleetopt.io.tables.cells import Sheet
from fleetopt.io.tables.columns import read_numbered, read_records
from fleetopt.io.tables.header import (
    Header,
    MissingColumnsError,
    TableFile,
    find_headers,
    grid_headers,
    table_headers,
)
from fleetopt.io.tables.headings import Field, squashed
from fleetopt.io.tables.records import Grid, Records

__all__ = [
    "Field",
    "Grid",
    "Header",
    "MissingColumnsError",
    "Records",
    "Source",
    "TableFile",
    "read_grid",
    "read_grid_parts",
    "read_parts",
    "read_table",
]

Source = str | Path | TableFile | Sheet


def read_table(path: Source, fields: Sequence[Field], *, sheet: str | None = None, subject: str = "") -> Records:
    """The columns of a table that hold ``fields``.

    Without ``sheet``, a workbook's sheet is found by its headings. Of several, one named ``subject`` comes first.
    """
    source, warnings = _source(path, sheet), list[str]()
    header = _one_of(source, find_headers(source, fields, table_headers, warnings), subject, warnings)
    return read_records(header, blocks.Block(list(blocks.under(header))), fields, warnings)


def read_grid(path: Source, fields: Sequence[Field], *, heading_unit: str, unit: str, sheet: str | None = None) -> Grid:
    """A table with the named columns ``fields``, and then columns whose headings are numbers.

    The headings are converted to ``heading_unit``, and the values under them to ``unit``. A blank corner is taken to
    head the first field. The keys "headings" and "values" of ``records.units`` hold the units that the file gave.
    """
    source, warnings = _source(path, sheet), list[str]()
    header = _one_of(source, _grids(source, fields, warnings, transposing=False), "", warnings)
    block = blocks.Block(list(blocks.under(header)))
    return read_numbered(header, block, fields, Field("", heading_unit), Field("", unit), warnings)


def read_parts(source: TableFile, fields: Sequence[Field], suits: Callable[[Header], int]) -> list[Records]:
    """A table of numbers alone, which may run over several sheets, and over several blocks on each.

    The sheets read are those for which ``suits`` is greatest. If it is 0 for all, only the likeliest is.
    """
    warnings: list[str] = []
    headers = _best_suited(source, find_headers(source, fields, table_headers, warnings), suits)
    return [
        read_records(each, block, fields, list(warnings)) for each in headers for block in blocks.split(each, fields)
    ]


def read_grid_parts(
    source: TableFile, fields: Sequence[Field], headings: Field, values: Field, suits: Callable[[Header], int]
) -> list[Grid]:
    """As ``read_parts``, for a grid whose numbered headings and whose values are of the kinds given."""
    warnings: list[str] = []
    headers = _best_suited(source, _grids(source, fields, warnings, transposing=True), suits)
    return [
        read_numbered(each, block, fields, headings, values, list(warnings))
        for each in headers
        for block in blocks.split(each, fields)
    ]


def _source(path: Source, sheet: str | None) -> TableFile | Sheet:
    if isinstance(path, TableFile):
        return replace(path, sheet=sheet or path.sheet)
    return path if isinstance(path, Sheet) else TableFile(Path(path), sheet)


def _grids(source: TableFile | Sheet, fields: Sequence[Field], warnings: list[str], transposing: bool) -> list[Header]:
    headers = find_headers(source, fields, grid_headers, warnings, transposing)
    if not headers[0].numbered:
        raise MissingColumnsError(f"{headers[0].place}: a row of headings that are numbers is needed.")
    return headers


def _one_of(source: TableFile | Sheet, headers: Sequence[Header], subject: str, warnings: list[str]) -> Header:
    named = [each for each in headers if subject and squashed(each.sheet.name) == squashed(subject)]
    if len(headers) > 1 and not named:
        warnings.append(
            f"{headers[0].sheet.source} was read. Other sheets have such a table too, and were not. "
            f'To choose, write {{ file = "...", sheet = "{headers[1].sheet.name}" }}.'
        )
    chosen = (named or headers)[0]
    _check_mapping(source, [chosen])
    return chosen


def _best_suited(source: TableFile, headers: Sequence[Header], suits: Callable[[Header], int]) -> list[Header]:
    best = max(map(suits, headers))
    chosen = [each for each in headers if suits(each) == best][: None if best else 1]
    _check_mapping(source, chosen)
    return chosen


def _check_mapping(source: TableFile | Sheet, headers: Sequence[Header]) -> None:
    """A mistyped heading would leave an optional column unread."""
    found = {old for header in headers for old in header.mapped.values()}
    for old, _ in source.columns if isinstance(source, TableFile) else ():
        if old not in found:
            hint = suggestion(old, filter(None, headers[0].headings))
            raise InputError(f'{headers[0].place}: columns maps "{old}", and there is no such heading. {hint}')
