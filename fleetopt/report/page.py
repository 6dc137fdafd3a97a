"""What a command has to show, apart from where it is shown: the terminal, HTML or spreadsheets."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fleetopt.core.results import Result

Cell = str | float | bool | None
"""Numbers stay numbers in spreadsheets. A boolean shows as a verdict, and None as a dash."""

YES_OR_NO = ("yes", "no")


@dataclass(frozen=True)
class Column:
    heading: str
    unit: str = ""
    digits: int | None = None
    """Decimals shown; by default as many as the number's size calls for. Files keep every digit."""
    verdict: tuple[str, str] = ("pass", "FAIL")
    """The words for True and False."""

    @property
    def title(self) -> str:
        return f"{self.heading} ({self.unit})" if self.unit else self.heading

    def fails(self, cell: Cell) -> bool:
        return cell is False and self.verdict[1] == "FAIL"

    def text(self, cell: Cell) -> str:
        if isinstance(cell, bool):
            return self.verdict[0] if cell else self.verdict[1]
        if cell is None or cell != cell:
            return "-"
        return cell if isinstance(cell, str) else number(cell, self.digits)


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    name: str = ""
    """With a name, it is also written as ``name.csv`` and as a sheet of ``tables.xlsx``."""
    note: str = ""
    in_terminal: bool = True
    in_page: bool = True
    folded: bool = False
    """On the page, it is shown only on a click."""

    def is_text(self, column: int) -> bool:
        return all(isinstance(row[column], str | bool | None) for row in self.rows)


@dataclass(frozen=True)
class Chart:
    """A figure. It is drawn only when files are written, so that a terminal run does not load matplotlib."""

    title: str
    name: str
    draw: Callable[["Figure"], None]
    size: tuple[float, float] = (8.0, 4.5)
    """Inches."""
    note: str = ""
    probe: Callable[["Figure"], Mapping[str, object]] | None = None
    """For a map: the data that the page's script shows under the pointer."""


@dataclass(frozen=True)
class Text:
    title: str
    paragraphs: Sequence[str]
    in_terminal: bool = True


Block = Table | Chart | Text


@dataclass(frozen=True)
class Page:
    title: str
    summary: Sequence[str]
    """The answer, in a few sentences."""
    blocks: Sequence[Block | Callable[[], Iterable[Block]]] = ()
    """A function stands for blocks that take time to compute, and that only the output folder needs."""
    files: Callable[[], Mapping[str, str | bytes]] = dict
    """Makes further files for the output folder, by name."""


def page_of(result: "Result") -> Page:
    """The page of an ``OptimiseResult`` is made by ``report.optimise.page``, and so on."""
    command = type(result).__name__.removesuffix("Result").lower()
    page: Page = import_module(f"fleetopt.report.{command}").page(result)
    return page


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
