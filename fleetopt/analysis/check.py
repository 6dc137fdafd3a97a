"""Judge a ship's loading conditions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from criteria import RuleSet
from criteria.sgisc import Levels, Sgisc
from fleetopt.analysis.condition_warnings import condition_warnings
from fleetopt.analysis.damage.scope import damage_warnings
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limiting_kg import KgGap, KgLimits, TypicalConditions, kg_limits
from fleetopt.analysis.limits import check_own_limits
from fleetopt.analysis.ranges import full_draught, heels
from fleetopt.analysis.strength import Strength, strength_of, why_no_strength
from fleetopt.core.criterion_results import CriterionResult, item
from fleetopt.core.errors import InputError
from fleetopt.core.named_list import NamedList
from fleetopt.core.ranges import Range, parse_range
from fleetopt.core.results import Records, Result
from fleetopt.core.table import record_of
from fleetopt.core.warning import Routine, merged, prefixed
from fleetopt.core.words import listed
from fleetopt.ship.model import Ship
from fleetopt.ship.weights import Weight, Weights
from series60.arrays import Array, vector

LIMITING_DRAUGHTS = 13
MAX_DRAUGHTS = 200


@dataclass(frozen=True, kw_only=True)
class FilledSpace:
    """Tonnes and metres, with the contents lying level."""

    name: str
    mass: float
    fraction: float
    volume: float
    level: float
    density: float
    lcg: float | None
    tcg: float
    kg: float
    free_surface_moment: float
    free_surface: str
    """How it counts: "shift" of the liquid, the "actual" or the "maximum" moment, or "none"."""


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
    lcg: float | None
    tcg: float
    kg: float
    """Before the free-surface correction, as is ``max_kg``."""
    free_surface_correction: float
    km: float
    gm: float
    heel: float
    """NaN if she capsizes."""
    deck_edge_angle: float
    flooding_angle: float
    max_gz: float
    """Of the whole curve, past the flooding angle too, as booklets print it."""
    angle_of_max_gz: float
    max_kg: float
    """NaN if no KG passes, or there are no rules."""
    max_kg_criterion: str | None
    min_kg: float
    """NaN unless she can be too stiff."""
    min_kg_criterion: str | None
    kg_gaps: list[KgGap]
    """Between those two, where KG fails."""
    angles: Array
    gz: Array
    criteria: NamedList[CriterionResult]
    """Those of her rules, and then her own limits."""
    tanks: NamedList[FilledSpace]
    strength: Strength | None
    """None if a weight has no ends, or her buoyancy is not known along the ship."""
    second_generation: Levels | None
    """None unless ``sgisc`` judges her."""
    equilibrium: Equilibrium = field(repr=False)


@dataclass(frozen=True)
class LimitingCurve:
    """One rule set's highest and lowest KG, with the free-surface correction, at even keel."""

    rules: str
    draughts: Array
    displacements: Array
    max_kg: Array
    criteria: list[str | None]
    """None, with no ``max_kg``, at a draught where her data do not let the set judge her."""
    min_kg: Array
    min_criteria: list[str | None]
    gaps: list[list[KgGap]]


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
            "tanks": ({"condition": each.name, **record_of(one)} for each in self.conditions for one in each.tanks),
            "strength": (
                {"condition": each.name, "x": x, "shear": shear, "bending": bending}
                for each in self.conditions
                if (curves := each.strength)
                for x, shear, bending in zip(curves.x, curves.shear, curves.bending, strict=True)
            ),
            "gz": (
                {"condition": each.name, "angle": angle, "gz": gz}
                for each in self.conditions
                for angle, gz in zip(each.angles, each.gz, strict=True)
            ),
            "limiting_kg": (
                {"rules": each.rules, "draught": draught, "displacement": each.displacements[at]}
                | {"max_kg": each.max_kg[at], "criterion": each.criteria[at]}
                | {"min_kg": each.min_kg[at], "min_criterion": each.min_criteria[at]}
                for each in self.limiting_kg
                for at, draught in enumerate(each.draughts)
            ),
        }


def check_ship(ship: Ship, angles: Range | None, draughts: Range | None) -> CheckResult:
    if not ship.conditions:
        raise ship.error("there is no loading condition to check. Give [[conditions]] in a ship file.")
    warnings = list(ship.warnings)
    warnings += damage_warnings(ship)
    if ship.slots:
        warnings.append(Routine("Her limits on GM, TCG and the draught at her ends are for stow and capacity alone."))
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
    curves = [_limiting_curve(typical, each, levels, displacements, warnings) for each in rule_sets.values()]
    return CheckResult(
        name=ship.name,
        passed=all(each.passed for each in conditions),
        conditions=NamedList(conditions),
        limiting_kg=NamedList(curves),
        warnings=[*warnings, *_merged_warnings(conditions)],
        inputs=ship.inputs,
    )


def _checked(afloat: Equilibrium, angles: Array) -> CheckedCondition:
    condition, position, particulars, results = afloat.condition, afloat.position, afloat.particulars, afloat.results()
    strength, centreplane = _strength(afloat), afloat.ship.body.centreplane
    results += check_own_limits(afloat)
    limits, (angle_of_max, max_gz) = kg_limits(afloat), afloat.curve.greatest()
    return CheckedCondition(
        name=condition.name,
        passed=all(each.passed for each in results) and not (condition.rules and math.isnan(afloat.heel)),
        displacement=afloat.displacement,
        draught=position.draught,
        draught_aft=position.draught - position.trim / 2,
        draught_fore=position.draught + position.trim / 2,
        trim=position.trim,
        lcg=afloat.load.lcg,
        tcg=afloat.load.tcg + centreplane,
        kg=afloat.kg,
        free_surface_correction=afloat.free_surface_correction,
        km=position.km,
        gm=afloat.gm,
        heel=afloat.heel,
        deck_edge_angle=float(particulars.deck_edge_angle),
        flooding_angle=float(particulars.flooding_angle),
        max_gz=float(max_gz[0]),
        angle_of_max_gz=float(angle_of_max[0]),
        max_kg=limits.max_kg,
        max_kg_criterion=limits.max_criterion,
        min_kg=limits.min_kg,
        min_kg_criterion=limits.min_criterion,
        kg_gaps=list(limits.gaps),
        angles=angles,
        gz=afloat.gz(angles),
        criteria=NamedList(results),
        tanks=NamedList(_filled(afloat, each) for each in afloat.contents),
        strength=strength,
        second_generation=_second_generation(afloat),
        equilibrium=afloat,
    )


def _second_generation(afloat: Equilibrium) -> Levels | None:
    for each in afloat.condition.rules:
        if isinstance(each, Sgisc):
            return Levels(*map(item, vars(each.levels(afloat.particulars)).values()))
    return None


def _strength(afloat: Equilibrium) -> Strength | None:
    return None if why_no_strength(afloat) else strength_of(afloat)


def _filled(afloat: Equilibrium, contents: Weight) -> FilledSpace:
    space, fill = afloat.ship.spaces[contents.name], afloat.condition.fills[contents.name]
    fraction = min(fill.fraction, 1.0)
    return FilledSpace(
        name=contents.name,
        mass=contents.mass,
        fraction=fraction,
        volume=fraction * space.capacity.volume,
        level=space.sounding(fraction * space.capacity.volume).level,
        density=fill.density,
        lcg=contents.lcg,
        tcg=contents.tcg + afloat.ship.body.centreplane,
        kg=contents.kg,
        free_surface_moment=contents.free_surface_moment,
        free_surface="shift" if space.liquid(fill) else fill.free_surface if contents.free_surface_moment else "none",
    )


def _limiting_curve(
    typical: TypicalConditions, rules: RuleSet, draughts: Array, displacements: Array, warnings: list[str]
) -> LimitingCurve:
    found, faults = [], []
    for mass in displacements.tolist():
        afloat = typical.afloat(Weights([Weight("Ship", mass, typical.ship.body.baseline)]), [rules])
        afloat.sides  # noqa: B018 - a draught at which she has no GZ curve is the user's error.
        try:
            found.append(kg_limits(afloat))
        except InputError as error:  # The rules ask for more than her tables hold.
            found.append(KgLimits())
            faults.append(error)
    if faults:
        warnings.append(f"The limiting KG of {rules.name} is left out at {len(faults)} of the draughts. {faults[0]}")
    return LimitingCurve(
        rules.name,
        draughts,
        displacements,
        max_kg=vector([each.max_kg for each in found]),
        criteria=[each.max_criterion for each in found],
        min_kg=vector([each.min_kg for each in found]),
        min_criteria=[each.min_criterion for each in found],
        gaps=[list(each.gaps) for each in found],
    )


def _limiting_draughts(ship: Ship, conditions: Sequence[CheckedCondition]) -> Array:
    """From a light draught to the deepest that she is meant for."""
    body, own = ship.body, [each.draught for each in conditions]
    deepest = max(*own, full_draught(ship, body.baseline + 0.75 * body.depth))
    high = min(deepest, body.draughts[1], body.baseline + 0.99 * body.depth)
    low = max(min(*own, (high + body.baseline) / 2), body.draughts[0])
    return np.linspace(low, max(low, high), LIMITING_DRAUGHTS)


def _merged_warnings(conditions: Sequence[CheckedCondition]) -> list[str]:
    """Each warning once, with the conditions that it applies to."""
    found = merged(
        (f'"{each.name}"', text) for each in conditions for text in condition_warnings(each.equilibrium, each.criteria)
    )
    return [
        prefixed(f"{'Every condition' if len(to) == len(conditions) > 1 else listed(to)}: ", text) for to, text in found
    ]
