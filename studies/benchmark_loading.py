"""Branch and bound against SLSQP from random starts, on seeded cargo lists in random order.

Run: python studies/benchmark_loading.py
"""

import time

import numpy as np
from threadpoolctl import threadpool_limits

from fleetopt.cargo.bulk import local
from fleetopt.cargo.bulk.buoyancy import Box
from fleetopt.cargo.bulk.problem import Cargo, CargoProblem
from fleetopt.cargo.bulk.search import GAP, Budget, maximise
from fleetopt.ship.spaces import CapacityTable

CASES = 20
STARTS = 10
MAX_REGIONS = 2_000
CONTAINER = 33.0
"""m³."""


def random_voyage(count: int, seed: int, whole: bool) -> CargoProblem:
    """The paper's vessel. Light cargo pays more, so that stability binds; every other list has limited quantities."""
    random = np.random.default_rng(seed)
    densities = random.uniform(0.35, 1.5, count)
    freights = (3 + 1.2 / densities) * random.uniform(0.95, 1.05, count)
    mosts = random.uniform(1, 5, count) * 45_000 / count if seed % 2 else np.full(count, np.inf)
    return CargoProblem(
        cargoes=[
            Cargo("", density, freight, maximum=maximum, unit_mass=whole * CONTAINER * density)
            for density, freight, maximum in zip(densities, freights, mosts, strict=True)
        ],
        non_cargo_mass=15_000.0,
        non_cargo_kg=2.0,
        deadweight=45_000.0,
        cargo_volume=120_000.0,
        hold=CapacityTable.prism(0.0, 5_000.0, 120_000.0),
        buoyancy=Box(200.0, 25.0, 1.0),
        min_gm=random.uniform(3, 6),
    )


def measure(voyage: CargoProblem, seed: int) -> tuple[float, ...]:
    """CPU seconds, regions and gap; then its time over that of one SLSQP run, and the fraction of runs that miss."""
    started = time.process_time()
    optimum = maximise(voyage, Budget(regions=MAX_REGIONS))
    seconds = time.process_time() - started
    found = (seconds, optimum.regions, optimum.upper_bound / optimum.revenue - 1)
    if voyage.unit_mass.any():
        return *found, np.nan, np.nan
    starts = voyage.deadweight * np.random.default_rng(seed).dirichlet(np.ones(len(voyage.cargoes)), STARTS)
    started = time.process_time()
    loadings = [local.best_paying(voyage, np.minimum(start, voyage.bounds[1])) for start in starts]
    ratio = seconds * STARTS / (time.process_time() - started)
    revenues = np.array([voyage.freight @ each if voyage.allows(each) else 0.0 for each in loadings])
    if revenues.max() > optimum.upper_bound * (1 + 1e-9):
        raise SystemExit(f"SLSQP beat the upper bound for seed {seed}.")
    return *found, ratio, float(np.mean(revenues < optimum.revenue * (1 - GAP)))


def main() -> None:
    print("| Cargoes | Proven | Worst gap | Regions | Seconds | Time in SLSQP runs | SLSQP runs that miss |")
    print("|---|---|---|---|---|---|---|")
    for count, whole, cases in ((12, False, CASES), (50, False, CASES), (12, True, CASES // 2), (50, True, CASES // 5)):
        rows = [measure(random_voyage(count, seed, whole), seed) for seed in range(cases)]
        seconds, regions, gaps, ratios, misses = np.array(rows).T
        slsqp = "- | -" if whole else f"{np.median(ratios):.0f} | {100 * misses.mean():.0f} %"
        print(
            f"| {count}{', in containers' if whole else ''} | {np.sum(gaps <= GAP)} of {cases} | {gaps.max():.0e} "
            f"| {np.median(regions):.0f} ({regions.max():.0f}) | {np.median(seconds):.2f} ({seconds.max():.2f}) "
            f"| {slsqp} |",
            flush=True,
        )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
