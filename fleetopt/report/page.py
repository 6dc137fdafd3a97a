"""What a command has to show, apart from where it is shown: the terminal, HTML or spreadsheets."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from fleetopt.core.table import Table
from fleetopt.plot.chart import Chart


@dataclass(frozen=True)
class Text:
    title: str
    paragraphs: Sequence[str]
    in_terminal: bool = True
    starts_page: bool = False
    """In print it begins a sheet, and what follows belongs to it."""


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
    beside_summary: str = ""
    """The name of a figure that shares the first screen with the summary."""
