"""Speed beside navaltoolbox, in one run. docs/performance.md has the method and the figures.

    pip install ".[benchmark]"
    python studies/benchmark.py DTMB5415.stl [--quick]

navaltoolbox is AGPL, and is only run here. --quick leaves out the sweeps, which take a few minutes.
"""

import argparse
import itertools
import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the program sets it.

import navaltoolbox
import numpy as np
import trimesh

import fleetopt
from fleetopt.geometry.fitted import approximator_of
from fleetopt.io.studies import StudySource
from fleetopt.study.maps import map_of
from series60.approximator import SplineApproximator
from series60.cross_curves import ExactCrossCurves, MainDimensions
from series60.hull import righting_levers

ANGLES = np.linspace(0.0, 60.0, 19)
DISPLACEMENT, LCG, KG = 8386.47 * 1.025, 70.282, 7.555
CHECK_VALUES = [0.3320, 0.6640, 0.9787, 1.0584, 0.9020, 0.5996]
"""GZ at 10° to 60°, on which two separate programs agree."""
CHECK_INDEX = 0.55961
"""Of ``subdivided_box``, from a separate calculation."""
BATCH = 20_000
ROUNDS = 7
HEAVY = ("numba", "scipy", "sympy", "pymoo", "matplotlib")


def timed(work):
    start = time.perf_counter()
    answer = work()
    return time.perf_counter() - start, answer


def interleaved(works, rounds=ROUNDS):
    """The median time of each, and its last answer. They take turns, so that all meet the same noise."""
    times, answers = {name: [] for name in works}, {}
    for _ in range(rounds):
        for name, work in works.items():
            seconds, answers[name] = timed(work)
            times[name].append(seconds)
    return {name: statistics.median(each) for name, each in times.items()}, answers


def program(*arguments, environment=None):
    command = [sys.executable, "-m", "fleetopt", *map(str, arguments), "--json"]
    return json.loads(
        subprocess.run(command, capture_output=True, check=True, env=os.environ | (environment or {})).stdout
    )


def peer_calculator(path):
    return navaltoolbox.StabilityCalculator(navaltoolbox.Vessel(navaltoolbox.Hull(str(path))), 1025.0)


def peer_curve(calculator):
    return np.array(calculator.gz_curve(1000 * DISPLACEMENT, (LCG, 0.0, KG), ANGLES.tolist()).values())


def our_curve(hull):
    return hull.gz(DISPLACEMENT, KG, ANGLES, lcg=LCG)


def error(levers):
    return f"{1000 * np.abs(levers[3::3] - CHECK_VALUES).max():.1f} mm"


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def table(*headings):
    print()
    row(*headings)
    row(*["---"] * len(headings))


def duration(seconds):
    return (
        f"{seconds:.3g} s"
        if seconds >= 1
        else f"{seconds * 1e3:.3g} ms"
        if seconds >= 1e-3
        else f"{seconds * 1e6:.3g} µs"
    )


def subdivided(path, folder):
    """The mesh as binary STL, with 1, 16 and 64 times its triangles. The shape stays the same."""
    mesh, paths = trimesh.load(path), {}
    for times in range(4):
        if times != 1:
            paths[len(mesh.faces)] = folder / f"{times}.stl"
            mesh.export(paths[len(mesh.faces)])
        mesh = mesh.subdivide()
    return paths


def near(problem, point, count):
    return np.clip(
        point * np.random.default_rng(0).uniform(0.95, 1.05, (count, len(point))), problem.lower, problem.upper
    )


def set_up(path, study, folder):
    table("Set-up", "Time")
    empty = {"NUMBA_CACHE_DIR": str(folder / "numba"), "FLEETOPT_CACHE": str(folder / "fits")}
    row(
        "The first `optimise sea-river`: compiling, fitting and solving",
        duration(timed(partial(program, "optimise", "sea-river", environment=empty))[0]),
    )
    fleetopt.read_hull(path)
    row("Of that, fitting the approximator", duration(timed(partial(SplineApproximator.fit, study.family))[0]))
    times, _ = interleaved({"ours": partial(fleetopt.read_hull, path), "peer": partial(peer_calculator, path)})
    row(
        "Reading and slicing DTMB 5415 (text STL)",
        f"{duration(times['ours'])}; the peer reads it in {duration(times['peer'])}",
    )


def beside_the_peer(path, meshes, optimum, box):
    study, problem = optimum.source, optimum.source.problem()
    calculator, hull, random = peer_calculator(path), fleetopt.read_hull(path), np.random.default_rng(0)
    breadth, ones = random.uniform(2, 6, BATCH), np.ones(BATCH)
    dimensions = MainDimensions(
        6.5 * breadth, breadth, ones, random.uniform(1.05, 2.5, BATCH), random.uniform(0.55, 0.9, BATCH)
    )
    approximator, designs = (
        approximator_of(study.family, "spline"),
        near(problem, optimum.optimum.best.point, BATCH),
    )
    files = {
        f"{len(trimesh.load(path).faces):,} triangles, text": path,
        **{f"{count:,} triangles, binary": each for count, each in list(meshes.items())[:2]},
    }
    works = {
        "peer": partial(peer_curve, calculator),
        "exact": lambda: [our_curve(hull) for _ in range(50)][-1],
        "levers": lambda: righting_levers(
            ANGLES, approximator.cross_curves(dimensions, ones, ANGLES).kn, 0.65 * dimensions.depth
        ),
        "designs": partial(problem.score, designs),
        "optimise": partial(program, "optimise", "sea-river"),
        "index": partial(fleetopt.damage, box),
    }
    for name, each in files.items():
        works[name, "peer"] = lambda each=each: peer_curve(peer_calculator(each))
        works[name, "ours"] = lambda each=each: our_curve(fleetopt.read_hull(each))
    times, answers = interleaved(works)
    peer, few = times["peer"], MainDimensions(*(each[:200] for each in vars(dimensions).values()))
    exact = ExactCrossCurves(study.family).curves(few, ones[:200], 0.65 * few.depth)[1]
    lever_error = np.abs(answers["levers"][:200] - np.column_stack([exact.lever(angle) for angle in ANGLES])).max()

    table("Work", "Time", "Against the peer", "Target", "Largest error")
    row("The peer's curve", duration(peer), "", "", error(answers["peer"]))
    row(
        "Exact free-trim GZ",
        duration(times["exact"] / 50),
        f"{50 * peer / times['exact']:,.0f} ×",
        "100 ×",
        error(answers["exact"]),
    )
    for name in files:
        ratio = f"{times[name, 'peer'] / times[name, 'ours']:.1f} ×"
        row(f"From the file, {name}", duration(times[name, "ours"]), ratio, "1 ×", error(answers[name, "ours"]))
    row(
        "An approximated curve, in a batch",
        duration(times["levers"] / BATCH),
        f"{BATCH * peer / times['levers']:,.0f} ×",
        "20,000 ×",
        f"{lever_error:.4f} T",
    )
    checked = f"{1000 * answers['optimise']['verification']['max_gz_error']:.1f} mm"
    row(
        "A whole fleet design, in a batch",
        duration(times["designs"] / BATCH),
        f"{BATCH * peer / times['designs']:,.0f} ×",
        "2,000 ×",
        f"{checked} at the optimum",
    )
    row(
        "`optimise sea-river`, as a process",
        duration(times["optimise"]),
        f"{times['optimise'] / peer:.0f} curves",
        "100 curves",
        "finished exactly",
    )
    row(
        "The subdivision index of a box with 19 spaces, and her least GM",
        duration(times["index"]),
        f"{times['index'] / peer:.1f} curves",
        "4 curves",
        f"{abs(answers['index'].attained - CHECK_INDEX):.5f}",
    )


def subdivided_box(folder):
    """150 m long, with wing tanks, a double bottom, a deck and openings: the second ship of the tests of damage."""
    ends, spaces = [0, 24, 58, 92, 126, 150], []
    openings = [{"x": 20, "y": 8, "z": 14.5, "space": "E1"}, {"x": 130, "y": 7, "z": 14.5, "space": "U5"}]
    for zone, x in enumerate(itertools.pairwise(ends), start=1):
        rooms = {"E" if zone == 1 else "F": ([-11, 11], [0, 10])}
        if 1 < zone < 5:
            rooms = {"B": ([-11, 11], [0, 1.5]), "H": ([-8, 8], [1.5, 10])}
            for side, y, pipe in (("S", [-11, -8], -10), ("P", [8, 11], 10)):
                rooms[side] = (y, [1.5, 10])
                place = {"x": sum(x) / 2, "y": pipe, "z": 13.76, "mirrored": False}
                openings.append(place | {"kind": "weathertight", "space": f"{side}{zone}"})
        for letter, (y, z) in (rooms | {"U": ([-11, 11], [10, 13])}).items():
            kind = {"E": "machinery", "H": "hold"}.get(letter, "void")
            spaces.append({"name": f"{letter}{zone}", "kind": kind, "boxes": [{"x": list(x), "y": y, "z": z}]})
    subdivision = {
        "deepest": {"draught": 8.5, "kg": 8.3},
        "partial": {"kg": 8.4},
        "light": {"draught": 5.0, "trim": -1.5, "kg": 9.0},
    }
    (path := folder / "box.toml").write_text('[hull]\nform = "box"\nlength = 150\nbreadth = 22\ndepth = 13\n')
    return fleetopt.read_ship(path, {"hull.openings": openings, "spaces": spaces, "subdivision": subdivision})


def with_legs(count):
    """The feeder with each leg cut into parts at further ports, and a flow for each part."""
    route, legs = fleetopt.read_study("feeder").to_dict()["route"], []
    for leg in route["legs"]:
        parts = count // len(route["legs"])
        stops = [leg["from"], *(f"{leg['from']} {index}" for index in range(1, parts)), leg["to"]]
        legs += [leg | {"from": a, "to": b, "distance": leg["distance"] / parts} for a, b in itertools.pairwise(stops)]
    flows = [{"from": leg["from"], "to": leg["to"], "tonnes": 10.0, "rate": 1.0} for leg in legs]
    return {"route.legs": legs, "route.flows": route["flows"] + flows}


def peak_memory(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:.1f} MB"


def growth(meshes, optimum, quick):
    problem, best = optimum.source.problem(), optimum.optimum.best

    def route(settings):
        posed = StudySource.read("feeder", settings).study().problem()
        return posed.score(near(posed, posed.start, 2000))

    def sweep(cases):
        prices = {"constants.fuel_price": np.linspace(50, 200, cases)}
        return fleetopt.sweep("bulk-carrier", prices, workers=1)

    small, _, large = meshes
    pairs = {
        "4,000 to 40,000 designs": [
            partial(problem.score, near(problem, best.point, count)) for count in (4000, 40_000)
        ],
        f"{small:,} to {large:,} triangles ({large // small} ×)": [
            partial(fleetopt.read_hull, meshes[count]) for count in (small, large)
        ],
        "100 to 1,000 legs and flows": [partial(route, with_legs(count)) for count in (100, 1000)],
        "A map of 63² to 200² points": [
            partial(map_of, optimum.source, best, "breadth", "depth", size) for size in (63, 200)
        ],
        **({} if quick else {"10 to 100 sweep cases": [partial(sweep, cases) for cases in (10, 100)]}),
    }
    table("Growth", "Times", "Ratio", "Peak memory of Python and numpy")
    for name, works in pairs.items():
        times = list(interleaved(dict(enumerate(works)), rounds=3)[0].values())
        row(name, " to ".join(map(duration, times)), f"{times[1] / times[0]:.1f}", " to ".join(map(peak_memory, works)))


def two_cores():
    def sweep(workers):
        """The result, and the processor time of it and its workers, which shows whether the cores were kept busy."""
        before = sum(os.times()[2:4])
        vary = ["--vary", "economics.fuel_price=400:798:2"]
        return program("sweep", "sea-river", *vary, "--continuous", "--workers", workers), sum(os.times()[2:4]) - before

    table("200 sweep cases", "One core", "Two cores", "Ratio", "Cores kept busy", "Same results")
    for turn in (1, 2):
        (one, (first, _)), (two, (second, busy)) = (timed(partial(sweep, workers)) for workers in (1, 2))
        row(
            f"Round {turn}",
            duration(one),
            duration(two),
            f"{one / two:.2f} ×",
            f"{busy / two:.2f}",
            str(first == second),
        )


def help_imports():
    log = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "fleetopt", "--help"], capture_output=True, text=True
    ).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    print(f"\nOf {', '.join(HEAVY)}, `fleetopt --help` loads: {', '.join(loaded.intersection(HEAVY)) or 'none'}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hull", type=Path)
    parser.add_argument("--quick", action="store_true")
    options = parser.parse_args()
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    optimum = fleetopt.optimise("sea-river")
    with tempfile.TemporaryDirectory() as folder:
        meshes = subdivided(options.hull, Path(folder))
        set_up(options.hull, optimum.source, Path(folder))
        beside_the_peer(options.hull, meshes, optimum, subdivided_box(Path(folder)))
        growth(meshes, optimum, options.quick)
    if not options.quick:
        two_cores()
    help_imports()


if __name__ == "__main__":
    main()
