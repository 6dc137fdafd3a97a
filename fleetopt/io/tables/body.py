"""The rows under a table's headings: which of them are data, and the numbers in them."""

import itertools
import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.core.warning import Routine
from fleetopt.io.tables.cells import UNCALCULATED, Cell, Row, Sheet
from fleetopt.io.tables.numerals import Numeral, decimal_marks, read_numeral
from fleetopt.io.tables.units import factor
from series60.arrays import Array

_BLANKS = {"", "-", "--", "–", "—", "n/a", "na", "null"}
_TOTAL = r"(?:(?:grand |sub[ -]?)?totals?|sum|summe|gesamt|totaal|totale|suma|razem|итого|всего|σ|∑)"
_ONLY_TOTAL = re.compile(rf"{_TOTAL}\W*", re.IGNORECASE)
_NAMES_TOTAL = re.compile(rf"{_TOTAL}\b.*|.*\b{_TOTAL}\W*", re.IGNORECASE)
_MAY_BE_TOTAL = re.compile(r"(?:displacement|displ?|deadweight|dwt)\W*", re.IGNORECASE)
_ROUNDING_OF_TOTALS = 1e-3
MAX_TOTALS = 1_000
_LONGEST_SUBTOTAL = 200
_CURRENCIES = {"$": r"\$|usd", "€": "€|eur", "£": "£|gbp"}


class NumberColumn(NamedTuple):
    name: str
    column: int
    given_unit: str
    unit: str
    largest: float = math.inf
    """No number of this kind reaches it."""


def data_rows(
    sheet: Sheet, header: Row, below: Iterable[Row], numeric: Sequence[NumberColumn], warnings: list[str]
) -> tuple[list[Row], list[Row]]:
    """The rows of data, without comments and totals, and the remarks at their foot."""
    rows = [row for row in below if not _is_comment(row)]
    end = len(rows)
    while numeric and end > 1 and _is_remark(rows[end - 1]):
        end -= 1
    # Straight under the table, a lone name is more likely an entry whose numbers were forgotten.
    while end < len(rows) and rows[end].number == rows[end - 1].number + 1 and not _is_footnote(rows[end]):
        end += 1
    if end < len(rows):
        warnings.append(Routine(f"{sheet.place(rows[end].number)}: the text from here on is taken as a remark."))
    rows, remarks = _without_totals(rows[:end], numeric, sheet.source, warnings), rows[end:]
    if not rows:
        raise InputError(f"{sheet.source}: there are no rows under the headings in row {header.number}.")
    _check_widths(sheet, header, rows)
    return rows, remarks


def read_numbers(sheet: Sheet, blocks: Sequence[tuple[NumberColumn, Sequence[Row]]]) -> list[Array]:
    """The numbers of each column in its rows, NaN where empty.

    ``1,250`` is settled by the other numbers of its column, or else by those of the whole table. Failing both,
    it is a decimal in a column whose numbers cannot be in the thousands.
    """
    numerals = [[_numeral(sheet, row, column) for row in rows] for column, rows in blocks]
    units = {numeral.unit for column in numerals for numeral in column if numeral}
    stated = " ".join(units | {column.given_unit for column, _ in blocks}).lower()
    if len(signs := [sign for sign, spelling in _CURRENCIES.items() if re.search(spelling, stated)]) > 1:
        raise InputError(f"{sheet.source}: the table mixes {' and '.join(signs)}. Give all money in one currency.")
    own_marks = [decimal_marks(column) for column in numerals]
    if not any(own_marks):
        own_marks = [_only_possible_marks(column, read) for (column, _), read in zip(blocks, numerals, strict=True)]
    shared_marks = set().union(*own_marks)
    results = []
    for (column, rows), read, marks in zip(blocks, numerals, own_marks, strict=True):
        cells = zip(rows, read, strict=True)
        results.append(np.array([_value(sheet, row, column, numeral, marks or shared_marks) for row, numeral in cells]))
    return results


def read_texts(sheet: Sheet, rows: Iterable[Row], name: str, column: int) -> list[str]:
    cells = (_calculated(sheet, row, name, column) for row in rows)
    # The apostrophe is the guard that keeps a spreadsheet from taking the text for a formula.
    return [re.sub(r"^' ?(?=[=+@-])", "", cell) if isinstance(cell, str) else f"{cell:.15g}" for cell in cells]


def _calculated(sheet: Sheet, row: Row, name: str, column: int) -> Cell:
    if (cell := row.at(column)) == UNCALCULATED:
        raise InputError(
            f"{sheet.place(row.number)}: {name} is a formula with no saved result. "
            "Open the workbook in a spreadsheet program and save it again."
        )
    return cell


def _numeral(sheet: Sheet, row: Row, column: NumberColumn) -> Numeral | None:
    cell = _calculated(sheet, row, column.name, column.column)
    numeral = read_numeral(cell)
    if numeral is None and str(cell).lower() not in _BLANKS:
        raise InputError(f'{sheet.place(row.number)}: {column.name} is "{str(cell)[:60]}", not a number.')
    return numeral


def _value(sheet: Sheet, row: Row, column: NumberColumn, numeral: Numeral | None, marks: set[str]) -> float:
    if numeral is None:
        return math.nan
    value = numeral.value(marks)
    # Programs that part cells with commas or spaces write decimal points.
    if value is None and not marks and sheet.separator in (",", " ") and "," not in str(row.at(column.column)):
        value = numeral.with_point
    # A bare currency sign says nothing of what the price is for.
    unit = column.given_unit if numeral.unit in ("$", "€", "£") and "$" in column.unit else numeral.unit
    scale = factor(unit or column.given_unit or column.unit, column.unit)
    if value is None:
        low, high = sorted((numeral.with_point or 0.0, numeral.with_comma or 0.0), key=abs)
        cause = f"which can mean {low:g} or {high:g}. Write {low:.4f} or {high:g}"
    elif scale is None:
        cause = f"which cannot be converted to {column.unit or 'a plain number'}"
    elif not abs(value * scale) <= limits.NUMBER_SIZE:
        cause = f"and must be a finite number of at most {limits.NUMBER_SIZE:g}"
    else:
        return value * scale
    raise InputError(f'{sheet.place(row.number)}: {column.name} is "{row.at(column.column)}", {cause}.')


def _only_possible_marks(column: NumberColumn, numerals: Iterable[Numeral | None]) -> set[str]:
    marks = set()
    for each in filter(None, numerals):
        scale = factor(each.unit or column.given_unit or column.unit, column.unit) or 0.0
        point, comma = (abs(value or 0.0) * scale < column.largest for value in (each.with_point, each.with_comma))
        if point != comma:
            marks.add("." if point else ",")
    return marks


def _first(row: Row) -> Cell:
    return next(cell for cell in row.cells if cell != "")


def _is_comment(row: Row) -> bool:
    return str(row.cells[0]).startswith(("#", "```")) and not any(map(read_numeral, row.cells))


def _is_remark(row: Row) -> bool:
    words = re.search(r"[^\W\d_]{3}", str(_first(row)))
    return bool(words) and row.cells.count("") == len(row.cells) - 1 and not read_numeral(_first(row))


def _is_footnote(row: Row) -> bool:
    return bool(re.match(r"(?i)\*|(?:notes?|source|remarks?)\b", str(_first(row))))


def _without_totals(rows: list[Row], numeric: Sequence[NumberColumn], source: str, warnings: list[str]) -> list[Row]:
    """A row is a total if it says only that, or if its name or want of one hints so and its numbers bear that out."""
    numbers = {each.column for each in numeric}
    additive = [each.column for each in numeric if each.unit not in ("m", "deg", "°")]
    names = rows[0].cells.index(_first(rows[0])) if rows else 0
    kept: list[Row] = []
    skipped: list[int] = []
    suspects = 0
    for row in rows:
        at = row.cells.index(_first(row))
        if at not in numbers and re.fullmatch(r"\d+\.?0?", str(row.cells[at])):  # The name follows a running number.
            at += 1
        label = str(row.at(at))[:80]
        called_total = _NAMES_TOTAL.fullmatch(label)
        hinted = _MAY_BE_TOTAL.fullmatch(label) or (row is rows[-1] and row.at(names) == "" and names not in numbers)
        if not (called_total or hinted):
            kept.append(row)
            continue
        if (suspects := suspects + 1) > MAX_TOTALS:
            raise InputError(f"{source}: the table has more than the limit of {MAX_TOTALS:,} rows of totals.")
        above = kept if row is rows[-1] else kept[-_LONGEST_SUBTOTAL:]
        certain = _ONLY_TOTAL.fullmatch(label) or (called_total and at in numbers)
        if certain or any(_adds_up(row, above, column, 1 if called_total else 2) for column in additive):
            skipped.append(row.number)
        elif called_total:
            raise InputError(
                f'{source}, row {row.number}: "{label}" reads as a total, but is not the sum of the rows above. '
                "Remove the row if it is a total, and rename it if it is not."
            )
        else:
            kept.append(row)
    if skipped:
        warnings.append(Routine(f"{source}: the totals in row {', '.join(map(str, skipped))} are left out."))
    return kept


def _adds_up(row: Row, above: Sequence[Row], column: int, fewest: int) -> bool:
    """Whether a cell holds the sum of at least ``fewest`` cells straight above it, with either decimal mark."""
    numerals = [read_numeral(each.at(column)) for each in (row, *reversed(above))]
    for mark in ".,":
        total, *parts = ((numeral and numeral.value({mark})) or 0.0 for numeral in numerals)
        sums = itertools.islice(itertools.accumulate(parts), fewest - 1, None)
        if total and any(math.isclose(each, total, rel_tol=_ROUNDING_OF_TOTALS) for each in sums):
            return True
    return False


def _check_widths(sheet: Sheet, header: Row, rows: Iterable[Row]) -> None:
    """Refuse a row of a text file whose cells have slipped out from under their headings."""
    width = len(header.cells)
    named = max(column for column, cell in enumerate(header.cells) if cell != "") + 1
    for row in rows if sheet.separator else ():
        spills = len(row.cells) > width and any(cell != "" for cell in row.cells[named:])
        if spills or (sheet.separator == " " and len(row.cells) != width):
            cure = " Put numbers and names that hold a comma in quotes." if sheet.separator == "," else ""
            raise InputError(
                f"{sheet.place(row.number)}: there are {len(row.cells)} cells under {width} headings.{cure}"
            )
