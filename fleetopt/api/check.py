"""Judge a ship's loading conditions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from criteria import RuleSet
from fleetopt.analysis.ranges import heels
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.errors import InputError
from fleetopt.core.ranges import Names, Range, parse_range
from fleetopt.core.results import Result
from fleetopt.geometry.booklet import BookletBody
from fleetopt.geometry.hull_body import HullBody
from fleetopt.io.documents import Settings
from fleetopt.io.ships import read_ship
from fleetopt.report.page import listed
from fleetopt.ship.model import Loading, Ship, Stability
from series60.arrays import Array, vector

LIMITING_DRAUGHTS = 13
MAX_DRAUGHTS = 200
LIGHTEST_DRAUGHT = 0.08
"""Of the depth. Even an empty barge floats deeper."""


@dataclass(frozen=True, kw_only=True)
class CheckedCondition:
    """Metres, tonnes and degrees. Trim is positive by the bow, and heel to starboard."""

    name: str
    passed: bool
    displacement: float
    draught: float
    draught_aft: float
    draught_fore: float
    trim: float
    kg: float
    """Before the free-surface correction, as is ``max_kg``."""
    free_surface_correction: float
    km: float
    gm: float
    heel: float
    """NaN if she capsizes."""
    deck_edge_angle: float
    flooding_angle: float
    max_kg: float
    """NaN if no KG passes, or there are no rules."""
    max_kg_criterion: str | None
    angles: Array
    gz: Array
    criteria: list[CriterionResult]
    stability: Stability = field(repr=False)


@dataclass(frozen=True)
class LimitingCurve:
    """One rule set's highest KG, with the free-surface correction, at even keel."""

    rules: str
    draughts: Array
    displacements: Array
    max_kg: Array
    criteria: list[str | None]


@dataclass(frozen=True, kw_only=True)
class CheckResult(Result):
    name: str
    passed: bool
    conditions: list[CheckedCondition]
    limiting_kg: list[LimitingCurve]

    @property
    def affirmative(self) -> bool:
        return self.passed


def check(
    source: str | Path,
    /,
    *,
    rules: Names | None = None,
    angles: Range | None = None,
    draughts: Range | None = None,
    settings: Settings | None = None,
) -> CheckResult:
    """Judge each condition of a ship file. ``angles`` says where GZ is reported, and has no effect on a verdict.

    ``draughts`` are those of the limiting-KG curves.
    """
    ship, document = read_ship(source, settings, rules)
    if not ship.conditions:
        raise document.error("there is no loading condition to check. Give [[conditions]] in a ship file.")
    at = heels(angles, "0:90:5", ship.body, document.warnings)
    conditions = [_checked(ship, loading, at) for loading in ship.conditions]
    levels = _limiting_draughts(ship, conditions) if draughts is None else vector(parse_range(draughts, "--draughts"))
    if len(levels) > MAX_DRAUGHTS:
        raise InputError(f"--draughts: the limit is {MAX_DRAUGHTS} draughts.")
    rule_sets: dict[str, RuleSet] = {}
    for each in (rule_set for loading in ship.conditions for rule_set in loading.rules):
        rule_sets.setdefault(each.name, each)
    displacements = vector([ship.displacement(draught) for draught in levels.tolist()])
    return CheckResult(
        name=ship.name,
        passed=all(each.passed for each in conditions),
        conditions=conditions,
        limiting_kg=[
            LimitingCurve(name, levels, displacements, *ship.limiting_kg(displacements, [rule_set]))
            for name, rule_set in rule_sets.items()
        ],
        warnings=[*dict.fromkeys(document.warnings), *_warnings(ship, conditions)],
        inputs=tuple(document.inputs),
    )


def _checked(ship: Ship, loading: Loading, angles: Array) -> CheckedCondition:
    afloat = ship.stability(loading)
    attitude, verdicts = afloat.attitude, afloat.verdicts(loading.rules)
    max_kg, criterion = ship.max_kg(loading, loading.rules)
    return CheckedCondition(
        name=loading.name,
        passed=all(each.passed for each in verdicts) and not (loading.rules and math.isnan(afloat.heel)),
        displacement=loading.displacement,
        draught=attitude.draught,
        draught_aft=attitude.draught - attitude.trim / 2,
        draught_fore=attitude.draught + attitude.trim / 2,
        trim=attitude.trim,
        kg=loading.kg,
        free_surface_correction=loading.free_surface_correction,
        km=attitude.km,
        gm=float(afloat.condition.gm),
        heel=afloat.heel,
        deck_edge_angle=float(afloat.condition.deck_edge_angle),
        flooding_angle=float(afloat.condition.flooding_angle),
        max_kg=max_kg,
        max_kg_criterion=criterion,
        angles=angles,
        gz=ship.levers(loading, angles),
        criteria=verdicts,
        stability=afloat,
    )


def _limiting_draughts(ship: Ship, conditions: Sequence[CheckedCondition]) -> Array:
    """From a light draught to the deepest that she is meant for."""
    body, own = ship.body, [each.draught for each in conditions]
    deepest = max(*own, ship.design_draught or body.baseline + 0.75 * body.depth)
    high = min(deepest, body.draughts[1], body.baseline + 0.99 * body.depth)
    low = max(min(*own, (high + body.baseline) / 2), body.draughts[0])
    return np.linspace(low, max(low, high), LIMITING_DRAUGHTS)


def _warnings(ship: Ship, conditions: Sequence[CheckedCondition]) -> list[str]:
    """Each caution once, with the conditions that it applies to."""
    names: dict[str, list[str]] = {}
    for each in conditions:
        for text in dict.fromkeys(_cautions(ship, each.stability)):
            names.setdefault(text, []).append(f'"{each.name}"')
    return [
        f"{'Every condition' if len(to) == len(conditions) > 1 else listed(to)}: {text}" for text, to in names.items()
    ]


def _cautions(ship: Ship, afloat: Stability) -> list[str]:
    body, loading, found = ship.body, afloat.loading, []
    if isinstance(body, BookletBody):
        found += body.cautions(loading.volume, loading.gravity)
        has_openings = body.flooding_angles is not None
        if loading.rules and not (loading.deck_edge_angle or body.deck_edge_angles):
            found.append("No deck_edge_angle is given, so it is estimated from the freeboard amidships.")
    else:
        has_openings = isinstance(body, HullBody) and len(body.openings) > 0
    if loading.rules and loading.windage is None:
        found.append("No windage_area is given, so the hull's own profile is used, without deckhouses or deck cargo.")
    if loading.rules and not (has_openings or loading.flooding_angle):
        found.append("No flooding_angle or openings are given, so she is taken to be watertight at every heel.")
    if afloat.condition.draught < LIGHTEST_DRAUGHT * body.depth:
        found.append("She barely sits in the water. Is the hull in feet, or the lightship left out?")
    if afloat.condition.kg < 0:
        found.append("G is under the keel. KG is measured upwards from z = 0.")
    if afloat.attitude.waterplane_area == 0:
        found.append("She is wholly under water, so KM is KB.")
    elif afloat.condition.deck_edge_angle == 0:
        found.append("The deck edge is under water when she is upright.")
    if math.isnan(afloat.heel):
        found.append(f"She has no stable equilibrium up to {afloat.curve.end:g}°, and capsizes.")
    elif abs(afloat.heel) >= afloat.condition.flooding_angle:
        found.append("An opening is under water when she is at rest.")
    return [*found, *afloat.cautions(loading.rules)]
