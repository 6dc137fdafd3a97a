"""A loaded ship against her limits on displacement, GM, balance, draught and strength."""

from dataclasses import replace

from criteria import Criterion, at_least, at_most
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.strength import check_strength
from fleetopt.analysis.visibility import obstacles_of, visibility
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.geometry.body import Load
from fleetopt.ship.limits import Limits
from series60.hull import SEA_WATER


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
        if limits.max_draught:
            found.append(at_most("draught_aft.max", aft, limits.max_draught, "m"))
            found.append(at_most("draught_fore.max", fore, limits.max_draught, "m"))
    if limits.strength:
        found += check_strength(afloat, limits.strength)
    results = map(CriterionResult.from_criterion, found)
    return [replace(each, passed=each.passed or each.margin >= -tolerance) for each in results]


def check_fittings(afloat: Equilibrium) -> list[Criterion]:
    """Her load line, her propeller and the view from her bridge, as far as she has them."""
    ship, position, found = afloat.ship, afloat.position, []
    if (summer := ship.limits.load_line) is not None:
        # In lighter water she may float as deep as the same displacement takes her.
        with ship.explaining("the load line"):
            at_sea = Load(ship.displacement(summer) * SEA_WATER / ship.density, afloat.condition.density)
            limit = summer if afloat.condition.density == SEA_WATER else ship.body.position(at_sea).draught
        found.append(at_most("load_line", position.draught, limit, "m", "draught amidships", "Load Line art. 12"))
    if propeller := ship.propeller:
        immersion = 0.5 + (ship.body.draught_at(position, propeller.x) - propeller.z) / propeller.diameter
        label, source = "propeller immersion over its diameter", "propeller.min_immersion"
        found.append(at_least("propeller_immersion", immersion, propeller.min_immersion, "", label, source, 1.0))
    if ship.bridge:
        found.append(visibility(ship, ship.bridge, position, obstacles_of(ship, ship.bridge, afloat.condition.weights)))
    return found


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
