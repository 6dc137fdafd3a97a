"""A study's verified design as a ship, and whether her real slots take what the search counted."""

from dataclasses import dataclass, replace

from fleetopt.cargo.containers.capacity import Question, find_capacity
from fleetopt.core.criterion_results import item
from fleetopt.core.errors import InputError
from fleetopt.design.finished_ship import finished_ship, with_containers
from fleetopt.design.model import DesignEvaluation
from fleetopt.design.stability import ShipEvaluation
from fleetopt.ship.model import Ship
from fleetopt.solve.problem import Evaluation
from fleetopt.study.definition import StudyDefinition

LEAST_INTAKE = 0.98
"""Of her ``teu``: the search counts slots smoothly, so her real ones may take a little less."""


@dataclass(frozen=True)
class Intake:
    """What ``capacity`` loads in her real slots, at the least GM of her rules and within her limits."""

    teu: float
    passed: bool


def ship_of(study: StudyDefinition, verified: Evaluation, feasible: bool) -> Ship:
    if not isinstance(verified, ShipEvaluation):
        raise InputError(f"{study.path}: this model has no ship. Give it a [stability] block.")
    return replace(
        finished_ship(verified),
        name=study.name,
        rule_settings=study.settings.rule_settings,
        source=str(study.path),
        inputs=study.inputs,
        warnings=[] if feasible else ["This ship is a design that is not feasible."],
    )


def intake_of(verified: Evaluation) -> Intake | None:
    """None unless she is judged with all her containers, in a grid of whole bays, rows and tiers."""
    if not (isinstance(verified, DesignEvaluation) and (grid := verified.concept.grid) and with_containers(verified)):
        return None
    if verified.built is None or any(item(each) % 1 for each in (grid.bays, grid.rows, grid.tiers)):
        return None
    ship, teu = finished_ship(verified), item(verified.concept.teu)
    if ship.slots is None:
        return Intake(0.0, teu < 1)
    assert ship.limits.trim
    question = Question([f"20x{verified.concept.settings.cargo.container_mass!r}"], None, None, None, None)
    limits = {"min_gm": ship.limits.min_gm, "max_trim": max(-ship.limits.trim[0], ship.limits.trim[1])}
    found = find_capacity(
        ship, question, sections=None, boundaries=None, least_displacement=None, ballast=True, rules=None, **limits
    )
    return Intake(found.teu or 0.0, (found.teu or 0.0) >= LEAST_INTAKE * int(teu + 1e-6))
