"""The best design of a study."""

from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from fleetopt.core.ranges import Names
from fleetopt.core.schema import Schema, validate
from fleetopt.io.documents import Settings
from fleetopt.io.studies import StudySource
from fleetopt.study.outcome import OptimiseResult, solve_study


class RunOptions(Schema):
    seed: int = Field(default=0, ge=0, lt=2**32)
    solver: Literal["local", "global"] = "local"
    continuous: bool = False


def run_options(source: StudySource, **given: Any) -> RunOptions:
    """The options that were given, and for the others those of the earlier run, if that was read."""
    earlier = {name: source.run[name] for name in RunOptions.model_fields if name in source.run}
    return validate(
        RunOptions, earlier | {name: value for name, value in given.items() if value is not None}, source.document.path
    )


def optimise(
    study: str | Path,
    *,
    rules: Names | None = None,
    objective: str | None = None,
    seed: int | None = None,
    solver: str | None = None,
    continuous: bool | None = None,
    settings: Settings | None = None,
) -> OptimiseResult:
    """The best design of a study file or packaged example. Given an earlier ``result.json``, it repeats that run.

    The design is in integers unless ``continuous``. ``solver`` is "local" (the default) or "global".
    """
    source = StudySource.read(study, settings)
    options = run_options(source, seed=seed, solver=solver, continuous=continuous)
    return solve_study(source.study(rules=rules, objective=objective), options.seed, options.solver, options.continuous)
