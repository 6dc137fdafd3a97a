"""One design in hand, with no search."""

from dataclasses import dataclass, field
from typing import Any

from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.named_list import NamedList
from fleetopt.core.results import Result
from fleetopt.core.words import listed
from fleetopt.design.concept import DIMENSIONS
from fleetopt.design.model import DesignEvaluation
from fleetopt.design.peers import Standing, among_real_ships
from fleetopt.ship.model import Ship
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.trials import Trial, examine


@dataclass(frozen=True, kw_only=True, repr=False)
class EvaluateResult(Result):
    feasible: bool
    design: dict[str, float]
    quantities: dict[str, float]
    constraints: NamedList[CriterionResult]
    among_real_ships: NamedList[Standing]
    study: dict[str, Any]
    trial: Trial = field(repr=False)

    main_table = "constraints"

    @property
    def affirmative(self) -> bool:
        return self.feasible

    @property
    def has_ship(self) -> bool:
        """False without a hull, and for a design so far off that she cannot float her load."""
        evaluation = self.trial.evaluation
        return bool(evaluation.built if isinstance(evaluation, DesignEvaluation) else self.trial.conditions)

    @property
    def ship(self) -> Ship:
        """For ``check``, ``damage``, ``hydro``, ``load``, ``capacity`` and ``stow``, whether she is feasible or not."""
        return self.trial.ship


def evaluate_study(study: StudyDefinition) -> EvaluateResult:
    trial, variables = examine(study, {}, exact=True), study.problem().variables
    stated, warnings = study.settings.variables, list(trial.warnings)
    guessed = [
        each.name
        for each in variables
        if each.lower < each.upper and getattr(stated.get(each.name), "start", None) is None
    ]
    if guessed := [name for name in guessed if name in stated or name in ("ships", "speed", *DIMENSIONS)]:
        warnings.append(f"The study gives no value or start for {listed(guessed)}, so a middling one is taken.")
    whole = {each.name for each in variables if each.integer}
    return EvaluateResult(
        feasible=trial.feasible,
        design={
            name: round(value) if name in whole and value % 1 == 0 else value for name, value in trial.design.items()
        },
        quantities=dict(trial.quantities),
        constraints=trial.constraints,
        among_real_ships=among_real_ships(trial.evaluation),
        study=study.to_dict(),
        trial=trial,
        warnings=warnings,
        inputs=study.inputs,
    )
