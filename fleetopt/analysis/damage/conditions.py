"""What the rule sets ``solas`` and ``marpol`` ask of a loading condition. Metres."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from criteria.damage import DRAUGHT_ROUNDING, GmLimit, Marpol, WorstDamage
from fleetopt.analysis.answers import Answers
from fleetopt.analysis.damage.deterministic import DamageRule
from fleetopt.analysis.damage.index import IndexResult, subdivision_index
from fleetopt.analysis.damage.intact import Intact, subdivision_of
from fleetopt.analysis.damage.scope import is_in_ballast
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.warning import Routine
from fleetopt.core.words import listed
from fleetopt.geometry.hull_body import HullBody
from fleetopt.ship.model import Ship
from series60.arrays import Value, vector

TRIM_BAND = 0.005
"""Of the length: how far a trim may be from that at which the index was computed (SOLAS II-1/7.2)."""


def least_gm(afloat: Answers) -> GmLimit:
    """GM, and not KG, is joined by straight lines over draught (SOLAS II-1/5-1.4). A booklet's curve comes first."""
    ship, given = afloat.ship, subdivision_of(afloat.ship)
    draught = ship.body.position(replace(afloat.load, density=ship.density)).draught
    if math.isnan(draught):
        raise ship.error("solas holds her GM to a curve over draught, and her tables have no draughts.")
    if given.least_gm:
        return _on_curve(given.least_gm, draught, [])
    if not (given.conditions and ship.spaces and isinstance(ship.body, HullBody)):
        raise ship.error(
            "solas needs her booklet's curve as subdivision.least_gm; or else her hull, her spaces, and a "
            "[subdivision] with her deepest, partial and light conditions."
        )
    index, initial = index_of(ship), list(given.conditions.values())[::-1]
    cautions = [each for each in index.warnings if each not in ship.warnings]
    trim = float(np.interp(draught, [each.draught for each in initial], [each.trim for each in initial]))
    if abs(afloat.position.trim - trim) > TRIM_BAND * ship.body.length:
        cautions.append(
            f"Her trim is {afloat.position.trim:z.2f} m, and the least GM is that of {trim:z.2f} m. "
            "SOLAS asks for the index at a further trim if they differ by more than 0.5 % of her length."
        )
    limit = _on_curve([(each.draught, each.least_gm) for each in reversed(index.draughts)], draught, cautions)
    worst = min(index.criteria, key=lambda each: each.margin)
    return limit._replace(attained=worst.value, required=worst.limit)


def worst_damage(afloat: Answers) -> WorstDamage | None:
    ship = afloat.ship
    rule, warnings = _marpol(ship)
    if is_in_ballast(ship, afloat.condition):
        return None
    survival = rule.applied(Intact.from_equilibrium(Equilibrium(ship, afloat.condition)))
    own_kg = afloat.load.kg - ship.body.baseline

    def margin(kg: Value) -> Value:
        return np.array([survival.margin(each - own_kg) for each in vector(kg).tolist()])

    def cautions(kg: float) -> list[str]:
        [(breach, spaces)], fails = survival.worst(1, kg - own_kg), survival.margin(kg - own_kg) < 0
        worst = f"Her worst damage is a {breach} breach that floods {listed(spaces)}. `damage --rules marpol` shows it."
        empty = ["No tank is filled, so a holed one spills nothing, which can make marpol much stricter."]
        return [*warnings, worst if fails else Routine(worst), *empty * (not afloat.condition.fills)]

    return WorstDamage(margin, cautions)


def _on_curve(points: Sequence[tuple[float, float]], draught: float, cautions: list[str]) -> GmLimit:
    draughts, gms = np.array(points).T
    if draught < draughts[0] - DRAUGHT_ROUNDING:
        cautions.append(f"She is lighter than the least-GM curve, whose GM at {draughts[0]:g} m is used.")
    return GmLimit(float(np.interp(draught, draughts, gms)), draught, float(draughts[-1]), cautions=cautions)


@lru_cache(maxsize=1)
def index_of(ship: Ship) -> IndexResult:
    """Kept, since each of her conditions asks for it."""
    return subdivision_index(ship)


@lru_cache(maxsize=1)
def _marpol(ship: Ship) -> tuple[DamageRule, list[str]]:
    warnings: list[str] = []
    rule = DamageRule.of(ship, Marpol.name, warnings)
    return rule, warnings
