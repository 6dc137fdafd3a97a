"""What every command's result has in common."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

import fleetopt
from fleetopt.io import FORMAT


@dataclass(frozen=True, kw_only=True)
class Result:
    """A command's answer. Its fields are the keys of its JSON; those with ``repr=False`` stay out of it."""

    warnings: list[str] = field(default_factory=list)
    inputs: tuple[Path, ...] = field(default=(), repr=False)
    """The files that were read, which no output may replace."""

    @property
    def affirmative(self) -> bool:
        """False when the answer is no: nothing is feasible, or a criterion fails."""
        return True

    def to_dict(self) -> dict[str, Any]:
        """The document that ``--json`` prints. A number that does not exist is None."""
        document = to_json_types(self)
        warnings = document.pop("warnings")
        return {"format": FORMAT, "version": fleetopt.__version__, **document, "warnings": warnings}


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
    return str(value) if isinstance(value, Path) else value
