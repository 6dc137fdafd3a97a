"""A page in the terminal."""

import os
from collections.abc import Iterator

from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.table import Table as RichTable
from rich.text import Text as PlainText

from fleetopt.core.table import Table
from fleetopt.core.words import printable
from fleetopt.report.page import Page, Text

WIDTH_OF_A_FILE = 160
MAX_ROWS = 200
LONGEST_WORD = 45
SHORTEST_LINE = 18


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Rich would exit with 1, which here means that the answer is no."""
        raise BrokenPipeError


def show(page: Page) -> None:
    console = _Console(highlight=False)
    if not console.is_terminal and "COLUMNS" not in os.environ:
        console.width = WIDTH_OF_A_FILE
    console.print(_plain(page.title, "bold"))
    for sentence in page.summary:
        console.print(_plain(sentence), soft_wrap=True)
    for block in page.blocks:
        if not isinstance(block, Table | Text) or not block.in_terminal:
            continue
        console.print()
        console.print(_plain(block.title, "bold"))
        if isinstance(block, Table):
            for index, part in enumerate(_tables(block, console.width)):
                console.print(*["\n"] * bool(index), part, end="")
            if len(block.rows) > MAX_ROWS:
                console.print(f"The first {MAX_ROWS} of {len(block.rows):,} rows. --out and --json give them all.")
        for paragraph in filter(None, block.paragraphs if isinstance(block, Text) else [block.note]):
            console.print(_plain(paragraph), soft_wrap=True)


def _tables(table: Table, width: int) -> Iterator[RichTable]:
    """A table too wide to keep its words and numbers whole goes on below, with its first column repeated."""
    rows = table.rows[:MAX_ROWS]
    texts = [[column.text(row[index]) for row in rows] for index, column in enumerate(table.columns)]
    minimum = [
        min(max(map(cell_len, " ".join([column.title, *cells]).split()), default=1), LONGEST_WORD)
        for column, cells in zip(table.columns, texts, strict=True)
    ]
    # Sentences may wrap, but not to a word a line.
    minimum = [
        max(word, min(max(map(cell_len, cells), default=0), SHORTEST_LINE))
        for word, cells in zip(minimum, texts, strict=True)
    ]
    groups = [[0]]
    for index in range(1, len(minimum)):
        if len(groups[-1]) > 1 and sum(minimum[each] + 2 for each in [*groups[-1], index]) > width + 2:
            groups.append([0])
        groups[-1].append(index)
    for group in groups:
        shown = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        spare = width + 2 - sum(minimum[index] + 2 for index in group)
        for index in group:
            title = table.columns[index].title
            grown = min(max(map(cell_len, [title, *texts[index]])) - minimum[index], max(spare, 0))
            spare -= grown
            justify: JustifyMethod = "left" if table.is_text(index) else "right"
            shown.add_column(_plain(title), justify=justify, overflow="fold", width=minimum[index] + grown)
        for number, row in enumerate(rows):
            shown.add_row(
                *(_plain(texts[index][number], "bold red" * table.columns[index].fails(row[index])) for index in group)
            )
        yield shown


def _plain(text: str, style: str = "") -> PlainText:
    """Text that rich does not search for markup."""
    return PlainText(printable(text), style=style)
