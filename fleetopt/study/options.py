"""How a study is searched."""

from typing import Any, Literal

from pydantic import Field

from fleetopt.core.schema import Schema


class RunOptions(Schema):
    seed: int = Field(default=0, ge=0, lt=2**32)
    solver: Literal["local", "global"] = "local"
    continuous: bool = False


class JobArguments(Schema):
    """What a result of ``compare``, ``pareto`` or ``sweep`` holds besides its study, so that it can be repeated."""

    rule_sets: list[list[str]] | None = None
    objectives: list[str] | None = None
    points: int | None = None
    vary: dict[str, str | list[Any]] | None = None
    samples: int | None = None
