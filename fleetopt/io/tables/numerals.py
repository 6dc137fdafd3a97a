"""Numbers as people write them: with a decimal point or comma, thousands separators, and perhaps a unit."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from fleetopt.io.tables.units import is_unit

_PARTS = re.compile(r"([-+]?) ?([$€£]?) ?([-+]?[.,]?[0-9](?:[0-9.,']| (?=[0-9]))*+)([eE][-+]?[0-9]{1,3})? ?(.*)")
_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?(?:[0-9]*|[1-9][0-9]{{0,2}}([{other} '])(?:[0-9]{{3}}\1)*[0-9]{{3}}"
        rf"|[1-9][0-9]?(?:[{other}][0-9]{{2}})+[{other}][0-9]{{3}})(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
"""For ``str.translate``: the digits and brackets of East Asian keyboards."""
_LOOKALIKES = FULL_WIDTH | str.maketrans("−–’′", "--''")
_PLAIN = re.compile(r"-?(?:[1-9][0-9]{0,2}([.,])[0-9]{3}|[0-9]+(?:[.,][0-9]+)?)")
"""Its group is a mark that may also part thousands."""
_LONGEST = 80


class Numeral(NamedTuple):
    """What a text means with a decimal point and with a decimal comma; None where it cannot be so read."""

    with_point: float | None
    with_comma: float | None
    unit: str = ""

    def value(self, marks: set[str]) -> float | None:
        """The number, given the decimal marks that its neighbours use. None if they do not settle it."""
        if self.with_point is None or self.with_comma is None or self.with_point == self.with_comma:
            return self.with_comma if self.with_point is None else self.with_point
        return self.with_point if marks == {"."} else self.with_comma if marks == {","} else None


def read_numeral(cell: str | float) -> Numeral | None:
    """The readings of a cell, or None if it holds no number."""
    if not isinstance(cell, str):
        return Numeral(float(cell), float(cell))
    if len(cell) > _LONGEST:
        return None
    if plain := _PLAIN.fullmatch(cell):  # Nearly every cell, and much quicker than the general way.
        decimal, grouped = float(cell.replace(",", ".")), float(cell.replace(plain[1], "")) if plain[1] else None
        return Numeral(grouped if "," in cell else decimal, grouped if "." in cell else decimal)
    parts = _PARTS.fullmatch(cell.translate(_LOOKALIKES).removeprefix("'"))
    if not parts:
        return None
    sign, currency, digits, exponent, unit = parts.groups("")
    if digits.endswith("'") and not exponent + unit:
        digits, unit = digits[:-1], "ft"
    if unit and not (is_unit(unit) and unit[0] not in "-_*·⋅×"):
        return None
    point, comma = (_read(sign + digits, exponent, mark) for mark in ".,")
    return None if point is None and comma is None else Numeral(point, comma, currency + unit)


def decimal_marks(numerals: Iterable[Numeral | None]) -> set[str]:
    """The decimal marks shown by those numbers that can be read in only one way."""
    return {
        "." if numeral.with_comma is None else ","
        for numeral in numerals
        if numeral and (numeral.with_point is None or numeral.with_comma is None)
    }


def _read(digits: str, exponent: str, mark: str) -> float | None:
    other = "," if mark == "." else "."
    if not _SPELLINGS[mark].fullmatch(digits) or (exponent and other in digits):
        return None
    return float(digits.replace(other, "").replace(" ", "").replace("'", "").replace(mark, ".") + exponent)
