"""A table once it is read: its columns by name, and the row that each value came from."""

from dataclasses import dataclass, field, replace

import numpy as np

from fleetopt.core.errors import InputError
from series60.arrays import Array, Flags, Indices


@dataclass(frozen=True)
class Title:
    """The words around a table, with a line for each row."""

    above: str = ""
    caption: str = ""
    """Over one block of the table."""
    foot: str = ""
    sheet: str = ""
    sheets: tuple[str, ...] = ()
    """The names of all the workbook's sheets."""

    @property
    def text(self) -> str:
        return "\n".join((self.above, self.caption, self.foot))


@dataclass(frozen=True)
class Records:
    """The rows of a table, with numbers in the units that were asked for."""

    source: str
    row_numbers: list[int]
    columns: dict[str, Array | list[str]]
    """By field. An empty cell is NaN or empty text."""
    units: dict[str, str]
    """The unit that the file gave for each field, if it gave one."""
    warnings: list[str]
    """What was assumed, skipped or not used. These belong in the result's warnings."""
    headings: dict[str, str] = field(default_factory=dict)
    """By field, as the file has them."""
    directed: frozenset[str] = frozenset()
    """The centres and trims of which the file says which way they count. They now count as fleetopt does."""
    title: Title = Title()
    line: str = "row"

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def plain_warnings(self) -> list[str]:
        """None as routine: for a table in which a column that is passed over may change the answer."""
        return list(map(str, self.warnings))

    def has(self, name: str) -> bool:
        """Whether the table has this column, with anything in it."""
        return name in self.columns

    def place(self, index: int) -> str:
        return f"{self.source}, {self.line} {self.row_numbers[index]}"

    def numbers(self, name: str, default: float | None = None) -> Array:
        """A column of numbers. Empty cells and a missing column are refused, unless there is a ``default``."""
        values = np.array(self.columns.get(name, np.full(len(self), np.nan)), dtype=float)
        empty = np.isnan(values)
        if default is not None:
            values[empty] = default
        elif not self.has(name):
            raise InputError(f'{self.source}: there is no column "{name}".')
        elif empty.any():
            raise InputError(f"{self.place(int(empty.argmax()))}: {name} is empty, and a number is needed.")
        return values

    def texts(self, name: str) -> list[str]:
        """A column of text, empty where a cell or the whole column is missing."""
        return [str(text) for text in self.columns.get(name, [""] * len(self))]

    def rows(self) -> list[dict[str, str | float]]:
        """Each row by field, with its empty cells left out."""
        columns = [column if isinstance(column, list) else column.tolist() for column in self.columns.values()]
        return [
            {name: cell for name, cell in zip(self.columns, cells, strict=True) if cell != "" and cell == cell}
            for cells in zip(*columns, strict=True)
        ]

    def only(self, kept: Array | Flags) -> "Records":
        """The rows for which ``kept`` is true."""
        return self.in_order(np.flatnonzero(kept))

    def in_order(self, rows: Indices) -> "Records":
        columns = {
            name: [column[row] for row in rows] if isinstance(column, list) else column[rows]
            for name, column in self.columns.items()
        }
        return replace(self, row_numbers=[self.row_numbers[row] for row in rows], columns=columns)

    def require_at_most(self, rows: int) -> None:
        """Refuse a longer table, before any work is done on its rows."""
        if len(self) > rows:
            raise InputError(f"{self.source}: the table has {len(self):,} rows, and the limit is {rows:,}.")

    def require(self, holds: Flags | np.bool_, fault: str) -> None:
        """Refuse the first row for which something does not hold."""
        if not holds.all():
            raise InputError(f"{self.place(int(holds.argmin()))}: {fault}.")

    def require_rising(self, name: str, along: str | None = None, within: str | None = None) -> None:
        """Refuse a column that does not rise from row to row, or with the column ``along`` in any order of rows.

        With ``within``, only rows that share that column's value are compared, such as those of one trim.
        """
        values = self.numbers(name)
        steps = self.numbers(along) if along else np.arange(len(self))
        groups = self.numbers(within, 0.0) if within else np.zeros(len(self))
        order = np.lexsort((steps, groups))
        stalls = (np.diff(values[order]) <= 0) | (np.diff(steps[order]) == 0)
        for fault in np.flatnonzero(stalls & (np.diff(groups[order]) == 0))[:1]:
            before, index = order[fault], order[fault + 1]
            earlier = f"{self.line} {self.row_numbers[before]}"
            if steps[before] == steps[index]:
                raise InputError(f"{self.place(index)}: {along} {steps[index]:g} is given in {earlier} too.")
            raise InputError(
                f"{self.place(index)}: {name} must rise {f'with {along}' if along else 'from row to row'}, "
                f"but is {values[index]:g} here and {values[before]:g} in {earlier}."
            )


@dataclass(frozen=True)
class Grid:
    """A table whose column headings are numbers, such as KN by heel or half-breadths by waterline."""

    records: Records
    """The named columns beside the grid, the places of its rows, and the notes."""
    headings: Array
    values: Array
    """A row a record and a column a heading. An empty cell is NaN."""
    label: str
    """The words before the number in each heading, in lower case: "wl" for "WL 2"."""
    corner: str = ""
    """The headings before the numbered ones, as they are written."""
