"""A table of results, apart from where it is shown."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from html import escape
from typing import Any

from fleetopt.core.words import number

Cell = str | float | bool | None
"""Numbers stay numbers in spreadsheets. A boolean shows as a verdict, and None as a dash."""
YES_OR_NO = ("yes", "no")
MAX_NOTEBOOK_ROWS = 20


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

    @classmethod
    def from_records(cls, title: str, records: Iterable[Mapping[str, Cell]]) -> "Table":
        rows = list(records)
        names = list(dict.fromkeys(name for row in rows for name in row))
        return cls(
            title, [Column(name, verdict=YES_OR_NO) for name in names], [list(map(row.get, names)) for row in rows]
        )

    def to_html(self) -> str:
        """For a notebook: the first rows."""
        head = "".join(f"<th>{escape(column.title)}</th>" for column in self.columns)
        rows = (zip(self.columns, row, strict=True) for row in self.rows[:MAX_NOTEBOOK_ROWS])
        body = "".join(
            f"<tr>{''.join(f'<td>{escape(column.text(cell))}</td>' for column, cell in row)}</tr>" for row in rows
        )
        more = f" (the first {MAX_NOTEBOOK_ROWS} rows)" * (len(self.rows) > MAX_NOTEBOOK_ROWS)
        caption = f"<caption>{escape(self.title)}{more}</caption>"
        # Jupyter would set what lies between two dollar signs as mathematics.
        opening = '<table class="tex2jax_ignore mathjax_ignore">'
        return f"{opening}{caption}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"

    def is_text(self, column: int) -> bool:
        return all(isinstance(row[column], str | bool | None) for row in self.rows)


def record_of(entry: Any) -> dict[str, Cell]:
    """A dataclass as one row. A dictionary's keys become columns, and a nested dataclass's get its name in front."""
    record: dict[str, Cell] = {}
    for name, value in ((each.name, getattr(entry, each.name)) for each in fields(entry) if each.repr):
        if is_dataclass(value):
            record |= {f"{name}.{key}": cell for key, cell in record_of(value).items()}
        elif isinstance(value, Mapping):
            record |= {key: cell if isinstance(cell, Cell | int) else str(cell) for key, cell in value.items()}
        elif isinstance(value, list | tuple) and value and isinstance(value[0], str):
            record[name] = "; ".join(map(str, value))
        elif isinstance(value, Cell | int):
            record[name] = value
    return record
