"""Numbers and lists as people read them."""

import re
from collections.abc import Sequence


def number(value: float, digits: int | None = None) -> str:
    """A number for people to read: about four significant digits, and thousands separated."""
    if digits is None:
        size = abs(value)
        if 1e-9 < size < 1e-3:
            return f"{value:.2g}"
        digits = 0 if size >= 1000 or value % 1 == 0 else 1 if size >= 100 else 2 if size >= 10 else 3
        digits += size < 0.1 and digits > 0
    return f"{value:z,.{digits}f}"


def amount(value: float, unit: str, digits: int | None = None) -> str:
    """A number with its unit."""
    if unit[:1] in ("$", "£", "€", "¥") and unit[1:2] in ("", "/"):
        text = number(value, digits)
        return f"{'-' * text.startswith('-')}{unit[0]}{text.lstrip('-')}{unit[1:]}"
    space = "" if unit in ("", "°") else " "
    return f"{number(value, digits)}{space}{unit}"


def listed(items: Sequence[str]) -> str:
    """``a, b and c``."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def printable(text: str) -> str:
    """Users' text without the control characters that terminals obey and XML forbids."""
    return re.sub("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)
