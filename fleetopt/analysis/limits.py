"""A loaded ship against her limits on displacement, GM, balance, draught and strength."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from criteria import Criterion, at_least, at_most
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.strength import check_strength, limits_along, why_no_strength
from fleetopt.analysis.visibility import obstacles_of, visibility
from fleetopt.core.criterion_results import CriterionResult, item
from fleetopt.geometry.body import Load
from fleetopt.ship.limits import Limits
from series60.hull import SEA_WATER

BRACKISH = 1.01
"""t/m³: in lighter water she is taken not to be at sea."""


def check_limits(afloat: Equilibrium, limits: Limits, tolerance: float = 0.0) -> list[CriterionResult]:
    """Each limit on the ship as a whole. Shear and bending are given at the frame where they come nearest to theirs."""
    minimum, maximum = afloat.ship.displacements
    found = [at_most("displacement.max", afloat.displacement, maximum, "t")]
    if limits.max_displacement is None or maximum < limits.max_displacement:
        found = [replace(found[0], source="the end of the hydrostatic table")]
    if afloat.displacement < minimum:
        found.append(at_least("displacement.min", afloat.displacement, minimum, "t", clause="the table's first row"))
    if limits.min_gm is not None:
        found.append(at_least("gm", afloat.gm, limits.min_gm, "m", scale=1.0))
    if limits.max_tcg is not None:
        found.append(at_most("tcg", abs(afloat.load.tcg), limits.max_tcg, "m"))
    found += check_balance(afloat, limits)
    if afloat.position.draughts:
        aft, fore = afloat.position.draughts
        if limits.min_draught_aft:
            found.append(at_least("draught_aft.min", aft, limits.min_draught_aft, "m", clause="propeller immersion"))
        if least := min_draught_fore(afloat, limits):
            found.append(at_least("draught_fore.min", fore, least, "m", clause="against slamming"))
        if limits.max_draught:
            found.append(at_most("draught_aft.max", aft, limits.max_draught, "m"))
            found.append(at_most("draught_fore.max", fore, limits.max_draught, "m"))
    if limits.strength:
        found += check_strength(afloat, limits.strength)
    results = map(CriterionResult.from_criterion, found)
    return [replace(each, passed=each.passed or each.margin >= -tolerance) for each in results]


def min_draught_fore(afloat: Equilibrium, limits: Limits) -> float:
    """0 unless she has one, and is at sea."""
    return float(limits.min_draught_fore or 0.0) if afloat.condition.density > BRACKISH else 0.0


def check_own_limits(afloat: Equilibrium) -> list[CriterionResult]:
    """All that ``check`` judges besides her rules. Strength is left out if her weights have no places."""
    strength = [] if why_no_strength(afloat) else check_strength(afloat, limits_along(afloat)[1])
    return [CriterionResult.from_criterion(each) for each in (*strength, *check_fittings(afloat))]


def check_fittings(afloat: Equilibrium) -> list[Criterion]:
    """Her load line, GM in service, trim and draughts, and the view from her bridge, where she has such limits."""
    ship, found = afloat.ship, []
    if (summer := ship.limits.load_line) is not None:
        # In lighter water she may float as deep as the same displacement takes her.
        with ship.explaining("the load line"):
            at_sea = Load(ship.displacement(summer) * SEA_WATER / ship.density, afloat.condition.density)
            limit = summer if afloat.condition.density == SEA_WATER else ship.body.position(at_sea).draught
        found.append(
            at_most("load_line", afloat.position.draught, limit, "m", "draught amidships", "Load Line art. 12")
        )
    if (least := ship.limits.service_gm) is not None:
        found.append(at_least("min_gm", afloat.gm, least, "m", "least GM in service", "limits.service_gm", 1.0))
    return [*found, *check_draughts(afloat), *check_view(afloat)]


def check_draughts(afloat: Equilibrium) -> list[Criterion]:
    """Her trim, her propeller and her draught forward, for one ship or a batch."""
    return applying(draught_limits(afloat), afloat.condition.density)


def draught_limits(afloat: Equilibrium) -> list[Criterion]:
    """The same in any water, and with both ends of the range of trim."""
    ship, position, found = afloat.ship, afloat.position, []
    if ship.limits.trim and afloat.load.lcg is not None:
        (low, high), trim = ship.limits.trim, position.trim
        found += [
            limit("trim", trim, end, "m", clause="limits", scale=high - low)
            for limit, end in ((at_least, low), (at_most, high))
        ]
    if propeller := ship.propeller:
        immersion = 0.5 + (ship.body.draught_at(position, propeller.x) - propeller.z) / propeller.diameter
        label, source = "propeller immersion over its diameter", "propeller.min_immersion"
        found.append(at_least("propeller_immersion", immersion, propeller.min_immersion, "", label, source, 1.0))
    if (least := ship.limits.min_draught_fore) is not None:
        fore = position.draught + position.trim / 2
        found.append(at_least("forward_draught", fore, least, "m", "draught forward", "limits", np.maximum(least, 1.0)))
    return found


def applying(limits: Sequence[Criterion], density: float) -> list[Criterion]:
    """Of the ``draught_limits``: the nearer one on trim, and the one on her draught forward only at sea."""
    found = [each for each in limits if each.id != "trim" and (each.id != "forward_draught" or density > BRACKISH)]
    if ends := [each for each in limits if each.id == "trim"]:
        nearer = min(ends, key=lambda each: item(each.margin))
        found.insert(0, nearer.measured_by(np.minimum(ends[0].margin, ends[-1].margin), nearer.margin_per_limit))
    return found


def check_view(afloat: Equilibrium) -> list[Criterion]:
    if (bridge := afloat.ship.bridge) is None:
        return []
    return [
        visibility(afloat.ship, bridge, afloat.position, *obstacles_of(afloat.ship, bridge, afloat.condition.weights).T)
    ]


def check_balance(afloat: Equilibrium, limits: Limits) -> list[Criterion]:
    """The limits on trim, or the window for the LCG that stands for them."""
    if limits.lcg_window and afloat.load.lcg is not None:
        return _between("lcg", afloat.load.lcg, limits.lcg_window.at(afloat.displacement))
    return _between("trim", afloat.position.trim, limits.trim) if limits.trim and afloat.position.draughts else []


def _between(name: str, value: float, band: tuple[float, float]) -> list[Criterion]:
    return [
        at_least(f"{name}.min", value, band[0], "m", scale=1.0),
        at_most(f"{name}.max", value, band[1], "m", scale=1.0),
    ]
