"""Judge a ship's loading conditions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from criteria import RuleSet
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limiting_kg import TypicalConditions, max_kg
from fleetopt.analysis.ranges import heels
from fleetopt.analysis.slips import weigh_slips
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.errors import InputError
from fleetopt.core.named_list import NamedList
from fleetopt.core.ranges import Range, parse_range
from fleetopt.core.results import Records, Result
from fleetopt.core.table import record_of
from fleetopt.core.words import listed
from fleetopt.ship.model import Ship
from fleetopt.ship.weights import Weight, Weights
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
    criteria: NamedList[CriterionResult]
    equilibrium: Equilibrium = field(repr=False)


@dataclass(frozen=True)
class LimitingCurve:
    """One rule set's highest KG, with the free-surface correction, at even keel."""

    rules: str
    draughts: Array
    displacements: Array
    max_kg: Array
    criteria: list[str | None]


@dataclass(frozen=True, kw_only=True, repr=False)
class CheckResult(Result):
    name: str
    passed: bool
    conditions: NamedList[CheckedCondition]
    limiting_kg: NamedList[LimitingCurve]

    main_table = "conditions"

    @property
    def affirmative(self) -> bool:
        return self.passed

    def _tables(self) -> dict[str, Records]:
        return super()._tables() | {
            "criteria": (
                {"condition": each.name, **record_of(one)} for each in self.conditions for one in each.criteria
            ),
            "gz": (
                {"condition": each.name, "angle": angle, "gz": gz}
                for each in self.conditions
                for angle, gz in zip(each.angles, each.gz, strict=True)
            ),
            "limiting_kg": (
                {"rules": each.rules, "draught": draught, "displacement": mass, "max_kg": kg, "criterion": criterion}
                for each in self.limiting_kg
                for draught, mass, kg, criterion in zip(
                    each.draughts, each.displacements, each.max_kg, each.criteria, strict=True
                )
            ),
        }


def check_ship(ship: Ship, angles: Range | None, draughts: Range | None) -> CheckResult:
    if not ship.conditions:
        raise ship.error("there is no loading condition to check. Give [[conditions]] in a ship file.")
    warnings = list(ship.warnings)
    if ship.limits.strength:
        warnings.append("Her limits on draught, trim, GM and strength are for stow and capacity. They are not checked.")
    at = heels(angles, "0:90:5", ship.body, warnings)
    conditions = [_checked(Equilibrium(ship, each), at) for each in ship.conditions.values()]
    levels = _limiting_draughts(ship, conditions) if draughts is None else vector(parse_range(draughts, "--draughts"))
    if len(levels) > MAX_DRAUGHTS:
        raise InputError(f"--draughts: the limit is {MAX_DRAUGHTS} draughts.")
    rule_sets: dict[str, RuleSet] = {}
    for each in (rule_set for condition in ship.conditions.values() for rule_set in condition.rules):
        rule_sets.setdefault(each.name, each)
    displacements, typical = (
        vector([ship.displacement(draught) for draught in levels.tolist()]),
        TypicalConditions(ship),
    )
    return CheckResult(
        name=ship.name,
        passed=all(each.passed for each in conditions),
        conditions=NamedList(conditions),
        limiting_kg=NamedList(_limiting_curve(typical, each, levels, displacements) for each in rule_sets.values()),
        warnings=[*dict.fromkeys(warnings), *_merged_warnings(conditions)],
        inputs=ship.inputs,
    )


def _checked(afloat: Equilibrium, angles: Array) -> CheckedCondition:
    condition, position, particulars, results = afloat.condition, afloat.position, afloat.particulars, afloat.results()
    limit, criterion = max_kg(afloat)
    return CheckedCondition(
        name=condition.name,
        passed=all(each.passed for each in results) and not (condition.rules and math.isnan(afloat.heel)),
        displacement=afloat.displacement,
        draught=position.draught,
        draught_aft=position.draught - position.trim / 2,
        draught_fore=position.draught + position.trim / 2,
        trim=position.trim,
        kg=afloat.weights.kg,
        free_surface_correction=afloat.free_surface_correction,
        km=position.km,
        gm=afloat.gm,
        heel=afloat.heel,
        deck_edge_angle=float(particulars.deck_edge_angle),
        flooding_angle=float(particulars.flooding_angle),
        max_kg=limit,
        max_kg_criterion=criterion,
        angles=angles,
        gz=afloat.gz(angles),
        criteria=NamedList(results),
        equilibrium=afloat,
    )


def _limiting_curve(typical: TypicalConditions, rules: RuleSet, draughts: Array, displacements: Array) -> LimitingCurve:
    at_keel = [Weights([Weight("Ship", mass, typical.ship.body.baseline)]) for mass in displacements.tolist()]
    limits, criteria = zip(*(max_kg(typical.afloat(each, [rules])) for each in at_keel), strict=True)
    return LimitingCurve(rules.name, draughts, displacements, np.array(limits), list(criteria))


def _limiting_draughts(ship: Ship, conditions: Sequence[CheckedCondition]) -> Array:
    """From a light draught to the deepest that she is meant for."""
    body, own = ship.body, [each.draught for each in conditions]
    deepest = max(*own, ship.design_draught or body.baseline + 0.75 * body.depth)
    high = min(deepest, body.draughts[1], body.baseline + 0.99 * body.depth)
    low = max(min(*own, (high + body.baseline) / 2), body.draughts[0])
    return np.linspace(low, max(low, high), LIMITING_DRAUGHTS)


def _merged_warnings(conditions: Sequence[CheckedCondition]) -> list[str]:
    """Each warning once, with the conditions that it applies to."""
    names: dict[str, list[str]] = {}
    for each in conditions:
        for text in dict.fromkeys(_warnings(each.equilibrium)):
            names.setdefault(text, []).append(f'"{each.name}"')
    return [
        f"{'Every condition' if len(to) == len(conditions) > 1 else listed(to)}: {text}" for text, to in names.items()
    ]


def _warnings(afloat: Equilibrium) -> list[str]:
    body = afloat.ship.body
    found = [*weigh_slips(afloat), *body.warnings(afloat.load), *afloat.assumptions()]
    if afloat.particulars.draught < LIGHTEST_DRAUGHT * body.depth:
        found.append("She barely sits in the water. Is the hull in feet, or the lightship left out?")
    if afloat.particulars.kg < 0:
        found.append("G is under the keel. KG is measured upwards from z = 0.")
    if afloat.position.waterplane_area == 0:
        found.append("She is wholly under water, so KM is KB.")
    elif afloat.particulars.deck_edge_angle == 0:
        found.append("The deck edge is under water when she is upright.")
    if math.isnan(afloat.heel):
        found.append(f"She has no stable equilibrium up to {afloat.curve.end:g}°, and capsizes.")
    elif abs(afloat.heel) >= afloat.particulars.flooding_angle:
        found.append("An opening is under water when she is at rest.")
    return [*found, *afloat.rule_warnings()]
