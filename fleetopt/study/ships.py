"""A study's verified design as a ship, and whether her real slots take what the search counted."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.cargo.containers.check import CHECK_TOLERANCE, asked_limits, check_load
from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.core.criterion_results import item
from fleetopt.core.errors import InputError
from fleetopt.design.finished_ship import finished_ship, ship_to_load, with_containers
from fleetopt.design.model import DesignEvaluation
from fleetopt.design.stability import ShipEvaluation
from fleetopt.ship.model import Ship
from fleetopt.ship.spaces import Fill
from fleetopt.solve.problem import Evaluation
from fleetopt.study.definition import StudyDefinition

LEAST_INTAKE = 0.98
"""Of her ``teu``: the search counts slots smoothly, so her real ones may take a little less."""


@dataclass(frozen=True)
class Intake:
    """How much of her ``teu`` her real slots take, as ``capacity`` judges them at the least GM of her rules."""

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
    if not (isinstance(verified, DesignEvaluation) and (grid := verified.concept.grid)):
        return None
    full = with_containers(verified)
    if full is None or verified.built is None or any(item(each) % 1 for each in (grid.bays, grid.rows, grid.tiers)):
        return None
    ship, teu = ship_to_load(verified), math.floor(item(verified.concept.teu) + 1e-6)
    if ship.slots is None:
        return Intake(0.0, teu < 1)
    assert ship.limits.trim
    box_mass, max_trim = verified.concept.settings.cargo.container_mass, max(-ship.limits.trim[0], ship.limits.trim[1])
    if len(ship.slots.boxes) == teu and _own_stow_passes(ship, box_mass, full.condition.fills, max_trim):
        return Intake(float(teu), True)
    found = _most_that_fits(ship, box_mass, teu, max_trim)
    return Intake(found, found >= LEAST_INTAKE * teu)


def _own_stow_passes(ship: Ship, box_mass: float, fills: Mapping[str, Fill], max_trim: float) -> bool:
    """In her real slots and with her own ballast, as ``capacity`` would judge it. If so, that can load no less."""
    vessel = VesselArrays(ship)
    slots, tanks = vessel.locations, vessel.tanks
    assert slots.own_stow is not None
    ballast = tanks.capacity * [fills[name].fraction if name in fills else 0.0 for name in tanks.names]
    condition = vessel.loaded(slots.weights(box_mass * slots.own_stow, slots.vcg, slots.tcg), ballast).condition
    # Its program charges a slack tank with its greatest free surface.
    charged = {
        name: each._replace(free_surface="maximum" if each.fraction < 1 else "none")
        for name, each in condition.fills.items()
        if each.fraction
    }
    afloat = Equilibrium(ship, replace(condition, fills=charged))
    limits = asked_limits(vessel, ship.limits.min_gm, max_trim, [])
    return all(each.passed for each in check_load(vessel, afloat, slots.own_stow, limits, CHECK_TOLERANCE))


def _most_that_fits(ship: Ship, box_mass: float, teu: int, max_trim: float) -> float:
    from fleetopt.cargo.containers.capacity import Question, find_capacity

    question = Question(None, None, None, {f"20x{box_mass!r}": teu}, None)
    limits = {"min_gm": ship.limits.min_gm, "max_trim": max_trim}
    found = find_capacity(
        ship, question, sections=None, boundaries=None, least_displacement=None, ballast=True, rules=None, **limits
    )
    return found.teu or 0.0
