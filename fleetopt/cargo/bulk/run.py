"""The best-paying cargo mix that leaves the ship stable."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from criteria import at_least, at_most
from fleetopt.analysis.assumptions import assumptions, rule_warnings
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.slips import NOTABLE, weigh_slips
from fleetopt.cargo.bulk import decisions
from fleetopt.cargo.bulk.buoyancy import KG_KEPT_IN_HAND
from fleetopt.cargo.bulk.diagonal import shape
from fleetopt.cargo.bulk.kg_table import LimitingKgTable, bound_without_stability
from fleetopt.cargo.bulk.problem import CargoProblem
from fleetopt.cargo.bulk.result import BestOrder, CurvePoint, Layer, LoadResult, Verification
from fleetopt.cargo.bulk.search import GAP, Budget, Optimum, maximise
from fleetopt.cargo.bulk.voyage import Voyage
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.errors import InputError
from fleetopt.core.named_list import NamedList
from fleetopt.core.ranges import Range, parse_range
from fleetopt.ship.weights import Weight, Weights
from series60.arrays import Array

FOLLOW_UP_REGIONS = 150
"""The effort for each question that follows the optimum: a count, so that every machine gives the same answer."""
CURVE_POINTS = 17
MAX_CURVE_POINTS = 500
MAX_GM = 1e3


def find_loading(voyage: Voyage, gm_range: Range | None, time_limit: float, thorough: bool) -> LoadResult:
    if not time_limit >= 0:
        raise InputError(f"--time-limit is {time_limit:g}, and must be at least 0.")
    gms = [] if gm_range is None else None if isinstance(gm_range, str) and gm_range == "auto" else _gms(gm_range)
    problem, table = voyage.problem()
    deadline = time.monotonic() + time_limit
    # On matrices this small, threads only wait for each other.
    with threadpool_limits(1):
        run = _Run(
            voyage, problem, table, deadline, math.inf if thorough else FOLLOW_UP_REGIONS, list(voyage.ship.warnings)
        )
        result = run.answer(gms)
    return replace(result, warnings=list(dict.fromkeys(run.warnings)), inputs=voyage.ship.inputs)


def _gms(given: Range) -> list[float]:
    gms = sorted(set(parse_range(given, "--gm-range")))
    if len(gms) > MAX_CURVE_POINTS:
        raise InputError(f"--gm-range: the range has more than the limit of {MAX_CURVE_POINTS} values.")
    if max(map(abs, gms)) > MAX_GM:
        raise InputError(f"--gm-range: a GM must be within {MAX_GM:g} m of zero.")
    return gms


@dataclass
class _Run:
    voyage: Voyage
    problem: CargoProblem
    table: LimitingKgTable | None
    deadline: float
    follow_up_regions: float
    warnings: list[str]

    def answer(self, gms: list[float] | None) -> LoadResult:
        blank = LoadResult(
            status="infeasible",
            proven=True,
            problem=shape(self.problem),
            voyage=self.voyage,
            cargo_problem=self.problem,
            interpolated=bool(self.table),
        )
        if not self.problem.fits(minimum := self.problem.bounds[0]):
            return replace(blank, constraints=NamedList(self._capacities(minimum)))
        self.problem, optimum = self._maximise(self.problem, Budget(self.deadline))
        result = self._loaded(blank, optimum) if optimum.masses is not None else self._unloaded(blank, optimum)
        result = replace(result, best_order=self._best_order(optimum))
        if gms is None or optimum.masses is None:
            greatest, proven = decisions.greatest_gm(self.problem, Budget(self.deadline, 10 * self.follow_up_regions))
            result = replace(result, greatest_gm=greatest)
            if not proven:
                self.warnings.append(f"A GM of {greatest:.3f} m can be had. It is not proven to be the greatest.")
        curve = self._curve(self._every_gm(result.greatest_gm) if gms is None else gms)
        if self.table and self.table.faults:
            first = min(self.table.faults)
            self.warnings.append(f"Only displacements that the ship file covers were tried. {self.table.faults[first]}")
        if not optimum.settled:
            self.warnings.append("The search stopped before its proof was complete: a better loading may exist.")
        elif Budget(self.deadline).late:
            self.warnings.append("The time limit cut short the questions that follow the optimum. Raise --time-limit.")
        return replace(result, gm_curve=curve)

    def _maximise(
        self, problem: CargoProblem, budget: Budget, known: Array | None = None
    ) -> tuple[CargoProblem, Optimum]:
        return (
            self.table.maximise(problem, budget, known) if self.table else (problem, maximise(problem, budget, known))
        )

    def _follow_up(self) -> Budget:
        return Budget(self.deadline, self.follow_up_regions)

    def _upper_bound(self, optimum: Optimum) -> float:
        return max(bound_without_stability(self.problem), optimum.revenue) if self.table else optimum.upper_bound

    def _unloaded(self, blank: LoadResult, optimum: Optimum) -> LoadResult:
        if optimum.settled:
            return replace(blank, proven=self.table is None)
        return replace(blank, status="not_converged", proven=False, upper_bound=self._upper_bound(optimum))

    def _loaded(self, blank: LoadResult, optimum: Optimum) -> LoadResult:
        problem, masses = self.problem, optimum.masses
        assert masses is not None
        afloat = self.voyage.afloat(self._cargo(masses))
        displacement, kg, km = afloat.displacement, afloat.load.kg, afloat.position.km
        highest_kg = min(
            self.table.limit_over(problem.displacement(masses), kg) if self.table else math.inf, km - problem.min_gm
        )
        constraints = self._capacities(masses)
        if problem.min_gm > -math.inf:
            constraints.append(
                CriterionResult.from_criterion(at_least("gm", km - kg, problem.min_gm, "m", "GM", "min_gm", scale=1.0))
            )
        constraints += self._criteria(afloat)
        passed = all(each.passed for each in constraints)
        error = kg + problem.kg_margin(masses) + (KG_KEPT_IN_HAND if self.table else 0.0) - highest_kg
        bound = self._upper_bound(optimum)
        gap = bound / optimum.revenue - 1 if optimum.revenue else math.inf if bound else 0.0
        return replace(
            blank,
            status="optimal" if optimum.settled and passed else "not_converged",
            proven=passed and gap <= GAP,
            revenue=optimum.revenue,
            upper_bound=bound,
            gap=gap,
            cargo=NamedList(self._layers(optimum, masses)),
            displacement=displacement,
            draught=afloat.position.draught,
            km=km,
            kg=kg,
            gm=km - kg,
            constraints=NamedList(constraints),
            equilibrium=afloat,
            verification=Verification(passed=passed, kg_limit_error=error),
            shadow_prices=self._shadow_prices(masses),
        )

    def _cargo(self, masses: Array) -> Weights:
        problem = self.problem
        moments = problem.density * np.diff(problem.hold.moment(problem.filled(masses)))
        layers = zip(problem.cargoes, masses.tolist(), moments.tolist(), strict=True)
        return Weights(Weight(cargo.name, mass, moment / mass) for cargo, mass, moment in layers if mass)

    def _criteria(self, afloat: Equilibrium) -> list[CriterionResult]:
        """Of the voyage's rules. Where it has none, the ship's own can only give a warning."""
        self.warnings += weigh_slips(afloat, lambda each: each.gm >= self.problem.min_gm - NOTABLE["m"])
        self.warnings += [*assumptions(afloat), *rule_warnings(afloat)]
        unasked = [] if self.voyage.rules or not afloat.ship.body.max_heel else afloat.ship.rules
        if failed := [each.id for each in afloat.results(unasked) if not each.passed]:
            self.warnings.append(
                f"Only GM was required. This loading fails the ship file's rules: {', '.join(failed)}."
            )
        return afloat.results()

    def _capacities(self, masses: Array) -> list[CriterionResult]:
        problem = self.problem
        return [
            CriterionResult.from_criterion(
                at_most("deadweight", float(masses.sum()), problem.deadweight, "t", "mass of cargo", "vessel")
            ),
            CriterionResult.from_criterion(
                at_most("volume", problem.filled(masses)[-1], problem.cargo_volume, "m³", "its volume", "vessel")
            ),
        ]

    def _layers(self, optimum: Optimum, masses: Array) -> list[Layer]:
        levels = self.problem.hold.level(self.problem.filled(masses)).tolist()
        rates = decisions.break_even_rates(self.problem, optimum, self._follow_up()) if optimum.settled else {}
        return [
            Layer(
                name=cargo.name,
                mass=mass,
                units=round(mass / cargo.unit_mass) if cargo.unit_mass else None,
                volume=mass / cargo.density,
                bottom=levels[index],
                top=levels[index + 1],
                revenue=mass * cargo.freight,
                break_even_freight=rates[index].freight if index in rates else None,
                break_even_proven=rates[index].proven and not self.table if index in rates else None,
            )
            for index, (cargo, mass) in enumerate(zip(self.problem.cargoes, masses.tolist(), strict=True))
        ]

    def _shadow_prices(self, masses: Array) -> decisions.ShadowPrices | None:
        """Revenue in whole units moves in steps and has no slope, so the prices are those of divisible cargo."""
        if not self.problem.unit_mass.any():
            return decisions.shadow_prices(self.problem, masses)
        divisible = self.problem.divisible()
        optimum = maximise(divisible, Budget(self.deadline))
        return decisions.shadow_prices(divisible, optimum.masses) if optimum.masses is not None else None

    def _best_order(self, given: Optimum) -> BestOrder | None:
        order = decisions.densest_first(self.problem)
        cargoes, best = [self.problem.cargoes[index] for index in order], given
        if order != sorted(order):
            known = None if given.masses is None else given.masses[order]
            best = self._maximise(replace(self.problem, cargoes=cargoes), self._follow_up(), known)[1]
        if best.masses is None:
            return None
        return BestOrder(
            names=[each.name for each in cargoes],
            masses=best.masses.tolist(),
            revenue=best.revenue,
            upper_bound=self._upper_bound(best),
            gain=max(best.revenue - given.revenue, 0.0),
        )

    def _every_gm(self, greatest: float) -> list[float]:
        even = np.linspace(min(0.0, greatest - 1.0), greatest - decisions.GM_STEP, CURVE_POINTS).tolist()
        return sorted({*even, self.problem.min_gm} - {-math.inf})

    def _curve(self, gms: list[float]) -> list[CurvePoint]:
        """From the stiffest down, so that each loading is a start for the next."""
        points, known = [], None
        for gm in reversed(gms):
            if (budget := self._follow_up()).late:
                break
            optimum = self._maximise(replace(self.problem, min_gm=gm), budget, known)[1]
            points.append(CurvePoint(min_gm=gm, revenue=optimum.revenue, upper_bound=self._upper_bound(optimum)))
            known = optimum.masses
        return points[::-1]
