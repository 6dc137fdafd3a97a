"""A loaded ship against her limits on displacement, GM, balance, draught and strength."""

from dataclasses import replace

import numpy as np

from criteria import Criterion, at_least, at_most
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.strength import shear_and_bending
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.ship.limits import Limits
from series60.arrays import Array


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
    if strength := limits.strength:
        shear, bending = shear_and_bending(afloat, strength.x)
        found.append(_worst_frame("shear", shear, strength.shear, "t", strength.x))
        found.append(_worst_frame("bending", bending, strength.bending, "t·m", strength.x))
    results = map(CriterionResult.from_criterion, found)
    return [replace(each, passed=each.passed or each.margin >= -tolerance) for each in results]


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


def _worst_frame(name: str, values: Array, band: Array, unit: str, x: Array) -> Criterion:
    scales = np.maximum(np.abs(band), 0.01 * (band[1] - band[0]))
    margins = np.array([values - band[0], band[1] - values]) / scales
    side, at = np.unravel_index(margins.argmin(), margins.shape)
    judged = at_most if side else at_least
    return judged(name, values[at], band[side, at], unit, clause=f"at x = {x[at]:g} m", scale=scales[side, at])
