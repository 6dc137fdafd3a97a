"""What every command's result has in common."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.table import MAX_NOTEBOOK_ROWS, Cell, Column, Table, record_of
from fleetopt.core.version import FORMAT, VERSION
from fleetopt.core.warning import Routine, ranked

if TYPE_CHECKING:
    import pandas

Records = Iterable[Mapping[str, Any]]


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A command's answer. Its fields are the keys of its JSON; those with ``repr=False`` stay out of it."""

    warnings: list[str] = field(default_factory=list)
    """Those that may change the answer come first."""
    inputs: tuple[Path, ...] = field(default=(), repr=False)
    """The files that were read, which no output may replace."""

    main_table: ClassVar[str]
    """The table that ``to_frame`` and a notebook give by default."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "warnings", ranked(self.warnings))

    @property
    def affirmative(self) -> bool:
        """False when the answer is no: nothing is feasible, or a criterion fails."""
        return True

    def to_dict(self) -> dict[str, Any]:
        """The document that ``--json`` prints. A number that does not exist is None."""
        document = to_json_types(self)
        warnings = document.pop("warnings")
        return {"format": FORMAT, "version": VERSION, **document, "warnings": warnings}

    def to_frame(self, table: str | None = None) -> "pandas.DataFrame":
        """One of the result's tables as a pandas DataFrame, in the units of its JSON.

        Parameters
        ----------
        table
            Its name, which for a list is its JSON key. By default, the main table.

        Examples
        --------
        >>> criteria = fleetopt.check("cargo-ship").to_frame("criteria")
        >>> bool(criteria["passed"].all())
        True
        """
        tables, name = self._tables(), table or self.main_table
        if name not in tables:
            raise InputError(f'This result has no table "{name}". {suggestion(name, tables)}')
        try:
            import pandas
        except ImportError as error:
            raise ImportError(
                'to_frame needs pandas. Install fleetopt with its extra: pip install ".[pandas]"'
            ) from error
        return pandas.DataFrame(list(tables[name]))

    def __repr__(self) -> str:
        headline = ", ".join(
            f"{key}={Column('', verdict=('True', 'False')).text(cell)[:40]}" for key, cell in self._headline().items()
        )
        count = len(self.warnings)
        return f"<{type(self).__name__}: {headline}{f', {count} warning' * bool(count)}{'s' * (count > 1)}>"

    def _repr_html_(self) -> str:
        rows = islice(self._tables()[self.main_table], MAX_NOTEBOOK_ROWS + 1)
        tables = [
            Table.from_records(type(self).__name__, [self._headline()]),
            Table.from_records(self.main_table, rows),
        ]
        tables.append(
            Table.from_records("", [{"warnings": text} for text in self.warnings if not isinstance(text, Routine)])
        )
        return "".join(table.to_html() for table in tables if table.rows)

    def _headline(self) -> dict[str, Cell]:
        """The few figures that say what the answer is: by default the first, and the size of the main table."""
        figures: list[tuple[str, Cell]] = [
            (key, value) for key, value in vars(self).items() if isinstance(value, str | float | int)
        ]
        return dict([*figures[:5], (self.main_table, sum(1 for _ in self._tables()[self.main_table]))])

    def _tables(self) -> dict[str, Records]:
        """Each list of entries and each dictionary of numbers, with those of the verification."""
        found: dict[str, Records] = {}
        for holder in filter(None, (getattr(self, "verification", None), self)):
            for name, value in ((each.name, getattr(holder, each.name)) for each in fields(holder) if each.repr):
                if isinstance(value, list) and name != "warnings" and all(map(is_dataclass, value)):
                    found[name] = map(record_of, value)
                elif isinstance(value, dict) and all(isinstance(each, float | int) for each in value.values()):
                    found[name] = [{"name": key, "value": each} for key, each in value.items()]
        return found


def to_json_types(value: Any) -> Any:
    """The value in the types that JSON has."""
    if is_dataclass(value):
        return {each.name: to_json_types(getattr(value, each.name)) for each in fields(value) if each.repr}
    if isinstance(value, Mapping):
        return {str(key): to_json_types(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return to_json_types(value.tolist())
    if isinstance(value, list | tuple):
        return [to_json_types(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path | Routine) else value
