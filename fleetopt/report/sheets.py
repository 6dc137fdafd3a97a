"""Tables as CSV and XLSX, in which users' text never becomes a formula."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from fleetopt.core.errors import InputError
from fleetopt.core.table import Cell, Column, Table
from fleetopt.core.words import printable

_FORMULA_STARTS = ("=", "+", "-", "@")
_LONGEST_SHEET_NAME = 31


def as_csv(table: Table) -> bytes:
    return rows_as_csv(table.columns, table.rows)


def rows_as_csv(columns: Sequence[Column], rows: Iterable[Sequence[Cell]]) -> bytes:
    stream = io.StringIO()
    writer = csv.writer(stream)
    for row in _rows(columns, rows):
        writer.writerow(
            f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS) else cell for cell in row
        )
    # Excel reads a CSV file as UTF-8 only when it has a byte-order mark; plain ASCII needs none.
    text = stream.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def as_workbook(tables: Sequence[Table]) -> bytes:
    from openpyxl import Workbook

    workbook, stream = Workbook(write_only=True), io.BytesIO()
    try:
        for table in tables:
            _fill(workbook.create_sheet(table.name[:_LONGEST_SHEET_NAME]), table)
        workbook.save(stream)
    except OSError as error:  # openpyxl writes each sheet to a temporary file first.
        for sheet in workbook.worksheets:
            with suppress(Exception):  # One that is left open would fail again as Python exits.
                sheet.close()
        raise InputError(
            f"tables.xlsx cannot be made in the temporary folder: {error.strerror}. No file was changed."
        ) from error
    return stream.getvalue()


def _fill(sheet: Any, table: Table) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    sheet.freeze_panes = "A2"
    for index, column in enumerate(table.columns, start=1):
        sheet.column_dimensions[get_column_letter(index)].width = max(14, len(column.title) + 2)
    for row in _rows(table.columns, table.rows):
        cells = [WriteOnlyCell(sheet, value) for value in row]
        for cell, value in zip(cells, row, strict=True):
            if isinstance(value, str):
                cell.data_type = "s"
        sheet.append(cells)


def _rows(columns: Sequence[Column], rows: Iterable[Sequence[Cell]]) -> Iterator[list[str | float | None]]:
    yield [printable(column.title) for column in columns]
    for row in rows:
        yield [_stored(column, cell) for column, cell in zip(columns, row, strict=True)]


def _stored(column: Column, cell: Cell) -> str | float | None:
    if isinstance(cell, str | bool):
        return printable(column.text(cell))
    return cell if cell is not None and math.isfinite(cell) else None
