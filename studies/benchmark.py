"""Speed beside navaltoolbox, in one run. docs/performance.md has the method and the figures.

    pip install ".[benchmark]"
    python studies/benchmark.py DTMB5415.stl [ROW ...] [--rounds N] [--memory] [--quick]

navaltoolbox is AGPL, and is only run here. Without names, every row is measured.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the program sets it.

import benchmark_inputs as inputs
import numpy as np
from benchmark_timing import (
    ANGLES,
    DISPLACEMENT,
    KG,
    LCG,
    LONG_ROUNDS,
    ROUNDS,
    Bench,
    duration,
    peer_calculator,
    peer_curve,
    program,
    repeated,
)

import fleetopt
from fleetopt.geometry.fitted import approximator_of
from fleetopt.io.studies import StudySource
from fleetopt.study.maps import Axes, map_of
from series60.cross_curves import ExactCrossCurves, MainDimensions
from series60.hull import righting_levers

CHECK_VALUES = [0.3320, 0.6640, 0.9787, 1.0584, 0.9020, 0.5996]
"""GZ at 10° to 60°, on which two separate programs agree."""
CHECK_INDEX = 0.55961
"""Of ``subdivided_box``, from a separate calculation."""
BATCH, CURVES, SWEEP_CASES = 20_000, 50, 20
HEAVY = ("numba", "scipy", "sympy", "pymoo", "matplotlib")
LIBRARIES = "typer, pydantic.main, numba, scipy.optimize, scipy.interpolate, shapely, rich.console"
ROWS = {}
"""By name, functions that take the ``Bench`` and yield the cells of lines of the table."""


def row(function):
    ROWS[function.__name__.replace("_", "-")] = function
    return function


def our_curve(hull, liquids=()):
    return hull.gz(DISPLACEMENT, KG, ANGLES, lcg=LCG, liquids=liquids)


def errors(*curves):
    return "Within {:.1f} mm, and the peer {:.1f} mm".format(
        *(1e3 * np.abs(c[3::3] - CHECK_VALUES).max() for c in curves)
    )


@row
def gz(bench):
    work = repeated(partial(our_curve, fleetopt.read_hull(bench.hull)), CURVES)
    yield bench.faster("Exact free-trim GZ", work, CURVES, 300, errors)


@row
def tanks(bench):
    work = repeated(partial(our_curve, fleetopt.read_hull(bench.hull), inputs.slack_tanks()), CURVES)
    peer = partial(peer_curve, peer_calculator(bench.hull, inputs.TANKS))
    yield bench.faster(
        "The same with 10 slack tanks", work, CURVES, 50, lambda a, b: f"{1e3 * np.abs(a - b).max():.1f} mm apart", peer
    )


@row
def files(bench):
    binary = {f"{count:,} triangles, binary": path for count, path in list(bench.meshes.items())[:2]}
    for name, path in ({"text": bench.hull} | binary).items():
        ours, peer = (
            lambda path=path: our_curve(fleetopt.read_hull(path)),
            lambda path=path: peer_curve(peer_calculator(path)),
        )
        yield bench.faster(f"GZ from the file, {name}", ours, 1, 1, errors, peer)


@row
def approximator(bench):
    family, random = StudySource.read("sea-river", {}).study().family, np.random.default_rng(0)
    ones, fitted, draught = np.ones(BATCH), approximator_of(family, "spline"), random.uniform(4, 12, BATCH)
    breadth, depth = draught * random.uniform(2, 6, BATCH), draught * random.uniform(1.05, 2.5, BATCH)
    ships = MainDimensions(6.5 * breadth, breadth, draught, depth, random.uniform(0.55, 0.9, BATCH))
    few = MainDimensions(*(each[:200] for each in vars(ships).values()))
    curves = ExactCrossCurves(family).curves(few, ones[:200], 0.65 * few.depth)[1]
    exact = np.column_stack([curves.lever(angle) for angle in ANGLES])
    yield bench.faster(
        "An approximated curve, in a batch",
        lambda: righting_levers(ANGLES, fitted.cross_curves(ships, ones, ANGLES).kn, 0.65 * ships.depth),
        BATCH,
        20_000,
        lambda levers, _: f"Within {np.abs((levers[:200] - exact) / few.draught[:, None]).max():.4f} T",
    )


@row
def designs(bench):
    problem, best = bench.optimum.source.problem(), bench.optimum.optimum.best.point
    work = partial(problem.score, inputs.near(problem, best, BATCH))
    yield bench.faster("A whole fleet design, in a batch", work, BATCH, 2000, lambda *_: "")


@row
def index(bench):
    work = partial(fleetopt.damage, inputs.subdivided_box(bench.folder))
    work()
    title = "The subdivision index of a box with 19 spaces, and her least GM"
    yield bench.in_curves(title, work, 4, lambda result: f"Within {abs(result.attained - CHECK_INDEX):.5f}")


def optimising(bench, title, target, *arguments):
    work = partial(program, "optimise", *arguments)
    work()  # Fills the caches.
    return bench.in_curves(title, work, target, lambda result: result["status"])


@row
def optimise(bench):
    yield optimising(bench, "`optimise sea-river`, as a process", 50, "sea-river")


@row
def parts(bench):
    """What `optimise sea-river` is made of."""
    loading = [sys.executable, "-c", f"import gc, os; gc.disable(); import {LIBRARIES}; os._exit(0)"]
    yield bench.in_curves(
        "Starting Python and loading the libraries", partial(subprocess.run, loading, check=True), None
    )
    problem, best = bench.optimum.source.problem(), bench.optimum.optimum.best.point
    yield bench.in_curves("One ship on exact geometry", partial(problem.score, best, exact=True), None)
    calls = repeated(partial(problem.evaluate, inputs.near(problem, best, 13)), CURVES)
    yield bench.in_curves("A hundred calls of the quick model, for 13 designs each", calls, None, count=CURVES / 100)


@row
def out(bench):
    yield optimising(bench, "The same with `--out`", 90, "sea-river", "--out", bench.folder / "out")


@row
def feeder(bench):
    yield optimising(bench, "`optimise feeder --rules imo`", None, "feeder", "--rules", "imo")


@row
def solas(bench):
    yield optimising(bench, "`optimise feeder --rules imo,solas`", None, "feeder", "--rules", "imo,solas")


@row
def first_run(bench):
    def work():
        empty = {name: tempfile.mkdtemp(dir=bench.folder) for name in ("NUMBA_CACHE_DIR", "FLEETOPT_CACHE")}
        return program("optimise", "sea-river", environment=empty)

    yield bench.in_curves("The first `optimise sea-river`: compiling, fitting and solving", work, 170)


@row
def sweep(bench):
    def work(cases):
        prices = {"economics.fuel_price": np.linspace(400, 800, cases)}
        return fleetopt.sweep("sea-river", prices, continuous=True, workers=1)

    work(2)
    yield bench.in_curves("One case of a sweep, on one core", partial(work, SWEEP_CASES), 5, count=SWEEP_CASES)


def mapping(bench):
    return partial(map_of, bench.optimum.source, bench.optimum.optimum.best, Axes("breadth", "depth"))


@row
def grid(bench):
    yield bench.in_curves("A 200 × 200 map, without drawing", partial(mapping(bench), 200), 8)


@row
def spaces(bench):
    def work(settings):
        ship = fleetopt.read_ship("cargo-ship", settings)
        return fleetopt.check(ship), fleetopt.hydro(ship)

    yield bench.growth("48 to 480 slack spaces: reading, `check` and `hydro`", work, map(inputs.with_spaces, (48, 480)))


@row
def conditions(bench):
    def work(settings):
        return fleetopt.check(fleetopt.read_ship("cargo-ship", settings))

    yield bench.growth("4 to 40 conditions: reading and `check`", work, map(inputs.with_conditions, (4, 40)))


@row
def cargoes(bench):
    yield bench.growth(
        "10 to 100 cargoes: `load` of three lists",
        lambda paths: [fleetopt.load(each) for each in paths],
        [[inputs.voyage(count, seed, bench.folder) for seed in range(3)] for count in (10, 100)],
        note=lambda results: f"{sum(each.proven for each in results)} proven",
    )


def stowing(bench, title, lists, target):
    def note(result):
        return f"{result.teu_loaded:,} of {result.teu_loaded + result.teu_left_ashore:,} TEU"

    return bench.growth(title, partial(fleetopt.stow, "container-vessel"), lists, target, note)


@row
def containers(bench):
    lists = [inputs.load_list(bench.folder, boxes) for boxes in (0.3, 3.0)]
    yield stowing(bench, "Ten times the containers on offer: `stow`", lists, 12)


@row
def overfull(bench):
    changes = {"a quarter more boxes": (1.25, 1.0), "three times the boxes": (3.0, 1.0), "heavier boxes": (1.0, 1.5)}
    for name, change in changes.items():
        lists = [inputs.load_list(bench.folder), inputs.load_list(bench.folder, *change)]
        yield stowing(bench, f"A list that fits, to one with {name}", lists, 3)


@row
def damage(bench):
    ships = [inputs.subdivided_box(bench.folder, np.linspace(0, 150, zones + 1).tolist()) for zones in (5, 20)]
    few, many = (len(fleetopt.damage(each).cases) for each in ships)
    yield bench.growth(
        f"{few:,} to {many:,} damage cases ({many / few:.1f} ×)", fleetopt.damage, ships, 1.2 * many / few
    )


@row
def triangles(bench):
    (few, small), _, (many, large) = bench.meshes.items()
    yield bench.growth(f"{few:,} to {many:,} triangles", fleetopt.read_hull, (small, large), 1.2 * many / few)


@row
def batches(bench):
    def route(settings):
        posed = StudySource.read("feeder", settings).study().problem()
        return posed.score(inputs.near(posed, posed.start, 2000))

    problem, best = bench.optimum.source.problem(), bench.optimum.optimum.best.point
    yield bench.growth(
        "4,000 to 40,000 designs", problem.score, [inputs.near(problem, best, n) for n in (4000, 40_000)]
    )
    yield bench.growth("100 to 1,000 legs and flows", route, map(inputs.with_legs, (100, 1000)))
    yield bench.growth("A map of 63² to 200² points", mapping(bench), (63, 200))


@row
def sweep_cases(bench):
    def work(cases):
        return fleetopt.sweep("bulk-carrier", {"constants.fuel_price": np.linspace(50, 200, cases)}, workers=1)

    yield bench.growth("10 to 100 sweep cases", work, (10, 100))


@row
def two_cores(bench):
    def work(workers):
        """The result, and the processor time of it and its workers, which shows whether the cores were kept busy."""
        before = sum(os.times()[2:4])
        vary = ["--vary", "economics.fuel_price=400:798:2"]
        return program("sweep", "sea-river", *vary, "--continuous", "--workers", workers), sum(os.times()[2:4]) - before

    (one, two), ((first, _), (second, busy)) = bench.in_turn([partial(work, 1), partial(work, 2)], 1)
    note = f"{busy / two:.2f} cores busy; {'the same' if first == second else 'DIFFERENT'} results"
    yield (
        "200 sweep cases, on one core and two",
        f"{duration(one)} to {duration(two)}",
        f"{one / two:.2f} ×",
        "1.8 ×",
        note,
    )


@row
def imports(_):
    command = [sys.executable, "-X", "importtime", "-m", "fleetopt", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}.intersection(HEAVY)
    yield "Heavy libraries that `fleetopt --help` loads", "", ", ".join(sorted(loaded)) or "none", "none", ""


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("hull", type=Path)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(ROWS))
    parser.add_argument("--rounds", type=int, help=f"by default {ROUNDS}, or {LONG_ROUNDS} for long works")
    parser.add_argument("--memory", action="store_true", help="trace the peak memory of the rows of growth, slowly")
    parser.add_argument("--quick", action="store_true", help="leave out the long sweeps")
    options = parser.parse_args()
    if unknown := [name for name in options.rows if name not in ROWS]:
        parser.error(f"there is no row {unknown[0]}. Choose from {', '.join(ROWS)}.")
    names = options.rows or [name for name in ROWS if not (options.quick and name in ("sweep-cases", "two-cores"))]
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Row | Work | Time | Measured | Target | Note |\n" + "| --- " * 6 + "|")
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.hull, Path(folder), options.rounds, options.memory)
        for name in names:
            try:
                for cells in ROWS[name](bench):
                    print(f"| `{name}` | " + " | ".join(cells) + " |", flush=True)
            except subprocess.CalledProcessError as error:  # The other rows are still worth having.
                failed = True
                print(f"{name}: exit status {error.returncode}. {error.stderr.decode().strip()}", file=sys.stderr)
    sys.exit(failed)


if __name__ == "__main__":
    main()
