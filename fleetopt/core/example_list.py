"""The result of ``new``."""

from dataclasses import dataclass, field
from pathlib import Path

from fleetopt.core.named_list import NamedList
from fleetopt.core.results import Result


@dataclass(frozen=True)
class Example:
    name: str
    kind: str
    command: str
    """The command to try it with."""
    description: str


@dataclass(frozen=True, kw_only=True, repr=False)
class NewResult(Result):
    examples: NamedList[Example]
    files: list[Path] = field(default_factory=list)

    main_table = "examples"
