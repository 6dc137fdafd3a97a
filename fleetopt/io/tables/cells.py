"""CSV files and XLSX workbooks as rows of cells."""

import csv
import io
import itertools
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple
from warnings import catch_warnings

from fleetopt.core import limits
from fleetopt.core.errors import InputError, suggestion
from fleetopt.io.tables.merges import Covered, Merges
from fleetopt.io.text import decode, read_bytes

Cell = str | float
"""Trimmed text, empty for an empty cell, or a number that a workbook stores as one."""

UNCALCULATED = "\0formula"
"""Stands for a formula whose result was not saved with the workbook."""

HEAD_ROWS = 50
MAX_CELLS = 10_000_000
MAX_SHEETS = 200
_LAST_SHEET_ROW = 1_048_576
_RULING = "-–—=_:+()[] "
"""A row of only these is a ruled line, or a row of units that gives none."""
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    merged: Mapping[int, Covered] = MappingProxyType({})
    """By column, what the empty cells of merged ranges show."""

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def with_cells(self, changed: Mapping[int, Cell]) -> "Row":
        width = max(len(self.cells), max(changed) + 1)
        return Row(self.number, [changed.get(column, self.at(column)) for column in range(width)])


@dataclass(frozen=True)
class Sheet:
    """One way to read a file: a worksheet, or text split at one separator. Blank and ruled rows are left out."""

    source: str
    head: list[Row]
    """The first rows, among which the headings are sought."""
    rest: Iterator[Row]
    separator: str = ""
    name: str = ""
    siblings: tuple[str, ...] = ()
    """The names of all the workbook's sheets."""
    line: str = "row"
    """What its rows are in the file: "column" once it is transposed."""

    def place(self, number: int) -> str:
        return f"{self.source}, {self.line} {number}"


def read_sheets(path: Path, name: str | None, warnings: list[str]) -> Iterator[Sheet]:
    """The worksheets of a workbook, or a text file as each likely separator splits it."""
    content = read_bytes(path, limits.TABLE_BYTES)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old .xls workbook, or has a password. Save it as plain XLSX or CSV.")
    if content.startswith(b"PK\x03\x04"):
        return _worksheets(content, path, name)
    return _splittings(decode(content, path, warnings), str(path))


def frame_as_sheet(frame: Any, source: str) -> Sheet:
    """A pandas DataFrame. An index that has a name is a column. Rows count from 1, under the headings."""
    frame = frame.reset_index() if any(frame.index.names) else frame
    rows = [list(map(str, frame.columns)), *frame.astype(object).where(frame.notna(), "").itertuples(index=False)]

    def cell(value: object) -> Cell:
        return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else _trimmed(str(value))

    return _sheet(source, (Row(number, list(map(cell, row))) for number, row in enumerate(rows)))


def _splittings(text: str, source: str) -> Iterator[Sheet]:
    if text.count("\n") > _LAST_SHEET_ROW:
        raise _too_long(source)
    if declared := re.match(r'"?sep=([^\n"])"?[^\n]*', text, re.IGNORECASE):
        separators, text = [declared[1]], text[declared.end() :]
    else:
        separators = [separator for separator in "\t;,|" if separator in text]
        numbers_apart = re.search(r"[\d.] +[-+.\d]", text.rstrip().rpartition("\n")[2][:1000])
        separators = (separators or [","]) + [" "] * bool(numbers_apart)
    failures = []
    for separator in separators:
        try:
            yield _sheet(source, _split(text, separator, source), separator)
        except InputError as error:
            failures.append(error)
    # Quotes that are faulty with one separator can be sound with the right one.
    if failures and len(failures) >= len(set(separators) - {" "}):
        raise failures[0]


def _split(text: str, separator: str, source: str) -> Iterator[Row]:
    lines = io.StringIO(text)
    if separator == " ":
        for number, line in enumerate(lines, start=1):
            words = re.split(r" (?![(\[])", " ".join(line.split()), maxsplit=limits.TABLE_COLUMNS)
            yield Row(number, [_trimmed(word) for word in words])
        return
    # The empty line that is added comes back as a row only if every quote before it was closed.
    reader = csv.reader(itertools.chain(lines, ["\n"]), delimiter=separator, skipinitialspace=True)
    number, start, cells = 1, 1, []
    try:
        for cells in reader:
            if len(cells) > limits.TABLE_COLUMNS:
                raise _too_wide(source, start)
            yield Row(start, [_trimmed(cell) for cell in cells])
            number, start = start, reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{source}, row {start}: a cell is too long. Is a quotation mark left open?") from error
    if cells:
        raise InputError(f"{source}, row {number}: a quotation mark is opened and never closed.")


def _worksheets(content: bytes, path: Path, name: str | None) -> Iterator[Sheet]:
    values, formulas = _workbooks(content, path)
    titles = [sheet.title for sheet in values.worksheets if name or sheet.sheet_state == "visible"]
    chosen = [title for title in titles if not name or title.casefold() == name.casefold()]
    if name and not chosen:
        raise InputError(f'{path}: there is no sheet "{name}". {suggestion(name, titles)}')
    if len(chosen) > MAX_SHEETS:
        raise InputError(f"{path}: the workbook has more than the limit of {MAX_SHEETS} sheets.")
    for title in chosen:
        source = f'{path}, sheet "{title}"' if len(titles) > 1 else str(path)
        sheet = _sheet(source, _worksheet_rows(values[title], formulas[title], source))
        yield replace(sheet, name=title, siblings=tuple(titles))


def _workbooks(content: bytes, path: Path) -> list[Any]:
    """The workbook twice: openpyxl shows either the saved results or the formulas."""
    from openpyxl import load_workbook

    try:
        # zipfile never unpacks more than the size that a member declares.
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if size <= limits.WORKBOOK_UNPACKED_BYTES:
            with catch_warnings(action="ignore"):
                return [
                    load_workbook(io.BytesIO(content), read_only=True, data_only=results, keep_links=False)
                    for results in (True, False)
                ]
    except Exception as error:  # openpyxl lets through whatever a damaged archive or its XML raises.
        raise InputError(f"{path}: this is not an XLSX workbook, or it is damaged. Save it as XLSX or CSV.") from error
    raise InputError(
        f"{path}: the workbook unpacks to {size:,} bytes, and the limit is {limits.WORKBOOK_UNPACKED_BYTES:,}."
    )


def _worksheet_rows(values: Any, formulas: Any, source: str) -> Iterator[Row]:
    # Some programs declare a wrong size for a sheet, and openpyxl would cut it to that.
    values.reset_dimensions()
    formulas.reset_dimensions()
    pairs = zip(values.iter_rows(), formulas.iter_rows(), strict=True)
    merges = _merges(values, source)
    for number in range(1, _LAST_SHEET_ROW + 2):
        try:
            with catch_warnings(action="ignore"):
                if (pair := next(pairs, None)) is None:
                    return
                cells = [_stored(value, formula) for value, formula in zip(*pair, strict=True)]
        except Exception as error:
            raise InputError(f"{source}, row {number}: the workbook is damaged.") from error
        if any(cell != "" for cell in cells[limits.TABLE_COLUMNS :]):
            raise _too_wide(source, number)
        yield Row(number, cells, merges.covered(number, cells))
    raise _too_long(source)


def _merges(sheet: Any, source: str) -> Merges:
    """A sheet that openpyxl opens read-only does not list its merged ranges, so they are taken from its XML."""
    try:
        with sheet._get_source() as xml:
            return Merges(xml.read())
    except Exception as error:
        raise InputError(f"{source}: the workbook is damaged.") from error


def _stored(cell: Any, formula: Any) -> Cell:
    if cell.value is None:
        # A formula whose saved result is empty text has the type "str".
        return UNCALCULATED if formula.data_type == "f" and cell.data_type != "str" else ""
    if type(cell.value) not in (int, float):
        return _trimmed(str(cell.value))
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{cell.value * 100:.15e}%"
    return float(cell.value)


def _trimmed(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def _sheet(source: str, rows: Iterable[Row], separator: str = "") -> Sheet:
    filled = _filled(rows, source)
    return Sheet(source, list(itertools.islice(filled, HEAD_ROWS)), filled, separator)


def _filled(rows: Iterable[Row], source: str) -> Iterator[Row]:
    count = cells = 0
    for row in rows:
        cells += len(row.cells) + len(row.merged)
        if cells > MAX_CELLS:
            raise InputError(f"{source}: the table has more than the limit of {MAX_CELLS:,} cells.")
        if any(not isinstance(cell, str) or cell.strip(_RULING) for cell in row.cells):
            count += 1
            if count > limits.TABLE_ROWS:
                raise _too_long(source)
            yield row


def _too_long(source: str) -> InputError:
    return InputError(f"{source}: the table has more than the limit of {limits.TABLE_ROWS:,} rows.")


def _too_wide(source: str, row: int) -> InputError:
    return InputError(f"{source}, row {row}: the table has more than the limit of {limits.TABLE_COLUMNS:,} columns.")
