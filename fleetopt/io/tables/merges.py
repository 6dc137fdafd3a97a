"""The merged cells of a worksheet. A workbook stores their value in the first cell alone."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fleetopt.core import limits

_RANGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})["']""")


class Covered(NamedTuple):
    """What a cell shows because it is merged with one above it, or else with one to its left."""

    value: str | float
    from_above: bool


class Merges:
    """Is given the rows of a sheet in order, and says which of their cells are covered."""

    def __init__(self, xml: bytes) -> None:
        self._starting: dict[int, list[tuple[int, int, int]]] = {}
        self._open: list[tuple[int, int, int, int, str | float]] = []
        for left, top, right, bottom in _RANGE.findall(xml):
            self._starting.setdefault(int(top), []).append((int(bottom), _column(left), _column(right)))

    def covered(self, number: int, cells: Sequence[str | float]) -> dict[int, Covered]:
        self._open = [each for each in self._open if each[1] >= number]
        for bottom, left, right in self._starting.get(number, ()):
            # Sound ranges do not overlap, so no more of them cross a row than it has columns.
            if left < len(cells) and cells[left] != "" and len(self._open) < limits.TABLE_COLUMNS:
                self._open.append((number, bottom, left, min(right, limits.TABLE_COLUMNS), cells[left]))
        return dict(self._cells(number)) if any(cell != "" for cell in cells) else {}

    def _cells(self, number: int) -> Iterator[tuple[int, Covered]]:
        reached = 0
        for top, _, left, right, value in sorted(self._open, key=lambda each: each[2]):
            for column in range(max(left + (top == number), reached), right + 1):
                yield column, Covered(value, top < number)
            reached = max(reached, right + 1)


def _column(letters: bytes) -> int:
    """From 0, for A."""
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
