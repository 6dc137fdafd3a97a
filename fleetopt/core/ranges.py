"""Lists and ranges as users type them: ``start:stop:step`` with both ends included, or a comma list."""

import math
import re
from collections.abc import Iterable

from fleetopt.core import limits
from fleetopt.core.errors import InputError

Range = str | Iterable[float]
Names = str | Iterable[str]


def parse_names(given: Names) -> list[str]:
    """A list of names, or a comma list. A comma inside brackets belongs to its formula."""
    items = re.split(r",(?![^()]*\))", given) if isinstance(given, str) else given
    return [name.strip() for name in items if name.strip()]


def parse_number(text: str | float, what: str) -> float:
    try:
        number = float(text)
    except (ValueError, TypeError, OverflowError):
        raise InputError(f'{what}: "{str(text).strip()[:60]}" is not a number.') from None
    if not abs(number) <= limits.NUMBER_SIZE:
        raise InputError(f"{what}: {text} is not a finite number of at most {limits.NUMBER_SIZE:g}.")
    return number


def parse_range(given: Range, what: str) -> list[float]:
    """The values of a range, or of a list of numbers. ``what`` names the option in messages."""
    if isinstance(given, str) and ":" in given:
        return _stepped(given, what)
    items = given.split(",") if isinstance(given, str) else list(given)
    _check_count(len(items), what)
    return [parse_number(item, what) for item in items]


def _stepped(text: str, what: str) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f'{what}: "{text[:60]}" is not a range. Write start:stop:step, such as 0:60:5.')
    start, stop, step = (parse_number(part, what) for part in parts)
    if step == 0 or (stop - start) * math.copysign(1, step) < 0:
        raise InputError(f"{what}: a step of {step:g} does not lead from {start:g} to {stop:g}.")
    steps = (stop - start) / step
    _check_count(steps + 1, what)
    # Rounding to 12 digits keeps 0.1 + 0.2 from showing as 0.30000000000000004.
    inner = [float(f"{start + index * step:.12g}") for index in range(math.ceil(steps - 1e-9))]
    return [*inner, stop]


def _check_count(count: float, what: str) -> None:
    if count < 1:
        raise InputError(f"{what}: no value is given.")
    if count > limits.RANGE_VALUES:
        raise InputError(f"{what}: the range has more than the limit of {limits.RANGE_VALUES:,} values.")
