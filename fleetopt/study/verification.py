"""An optimum on exact geometry, beside what the search made of it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.polynomial import GzPolynomial, gz_polynomial
from fleetopt.core.criterion_results import item
from fleetopt.core.named_list import NamedList
from fleetopt.design.stability import ShipEvaluation
from fleetopt.solve.solution import Solution
from fleetopt.study.ships import Intake, intake_of
from series60.arrays import vector

TRUSTED_ERROR = 0.004
"""Over the draught: an approximation that errs by more may have led the search to the wrong neighbourhood."""
NEARLY_ACTIVE = 0.1
"""A condition whose stability criteria all have more margin than this did not lead the search."""
ESTIMATED = ("hold_volume", "ballast_capacity")


@dataclass(frozen=True)
class CheckedCondition:
    """On exact geometry, in tonnes and metres. KG and GM are corrected for free surfaces."""

    name: str
    displacement: float
    draught: float
    kg: float
    gm: float
    max_gz_error: float
    """Of the approximated hull, under the same load."""
    passed: bool
    trim: float
    gm_error: float
    """Of the search, with its estimated tanks and holds."""
    polynomial: GzPolynomial
    equilibrium: Equilibrium = field(repr=False)


@dataclass(frozen=True)
class Verification:
    passed: bool
    """Whether the design meets every constraint on exact geometry, and her real slots take her containers."""
    max_gz_error: float
    """The approximation's largest error at this design, m."""
    conditions: NamedList[CheckedCondition]
    intake: Intake | None = None
    capacity_errors: dict[str, float] = field(default_factory=dict)
    """The search's estimates over her real spaces, less 1."""


def verify(solution: Solution) -> Verification:
    exact, feasible = solution.exact, solution.candidate.feasible
    if not isinstance(exact, ShipEvaluation):
        return Verification(feasible, 0.0, NamedList())
    quick, of_condition = solution.problem.evaluate(solution.point).quantities, exact.stability | exact.condition_limits
    checked = NamedList[CheckedCondition]()
    for true in exact.equilibria:
        name, position = true.condition.name, true.position
        load = replace(true.load, displacement=vector(true.displacement), kg=vector(true.load.kg))
        fitted = exact.hulls.gz_curves(load, exact.hulls.position(load), ())[0].curve
        checked.append(
            CheckedCondition(
                name=name,
                displacement=item(true.displacement),
                draught=item(position.draught),
                kg=item(true.load.kg),
                gm=item(true.gm),
                max_gz_error=float(np.abs(fitted.levers_at(true.curve.angles) - true.curve.levers).max()),
                passed=all(item(each.margin) >= 0 for each in exact.constraints if of_condition.get(each.id) == name),
                trim=item(position.trim),
                gm_error=item(quick[f"{name}_gm"]) - item(true.gm),
                polynomial=gz_polynomial(true.curve),
                equilibrium=true,
            )
        )
    intake, has_spaces = intake_of(exact) if feasible else None, bool(exact.ship.spaces)
    real = {name: item(exact.quantities[name]) for name in ESTIMATED if has_spaces}
    return Verification(
        passed=feasible and (intake is None or intake.passed),
        max_gz_error=max(each.max_gz_error for each in checked),
        conditions=checked,
        intake=intake,
        capacity_errors={name: item(quick[name]) / each - 1 for name, each in real.items() if each > 1},
    )


def verification_warnings(solution: Solution, verification: Verification) -> list[str]:
    found = []
    if (intake := verification.intake) and not intake.passed:
        teu = item(solution.exact.quantities["teu"])
        found.append(
            f"Her real slots take only {intake.teu:,.0f} of her {teu:,.0f} TEU within her limits on GM, trim and "
            "strength, so the verification fails. Give loading.min_gm, to leave her more in hand."
        )
    if solution.candidate.feasible and (errors := list(_large_errors(solution, verification))):
        found.append(
            f"The approximated GZ errs by {max(errors):.3f} m here. "
            "The design was finished, and is reported, on exact geometry."
        )
    return found


def _large_errors(solution: Solution, verification: Verification) -> Iterator[float]:
    exact, deepest = solution.exact, max((each.draught for each in verification.conditions), default=np.inf)
    leading = {exact.stability.get(each.id) for each in exact.constraints if item(each.margin) < NEARLY_ACTIVE}
    for each in verification.conditions:
        if each.name in leading and each.max_gz_error > TRUSTED_ERROR * deepest:
            yield each.max_gz_error
