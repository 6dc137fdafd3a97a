"""How benchmark.py times a work, beside the peer's curve or at two sizes."""

import json
import os
import statistics
import subprocess
import sys
import time
import tracemalloc
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import benchmark_inputs as inputs
import navaltoolbox
import numpy as np

import fleetopt

ANGLES = np.linspace(0.0, 60.0, 19)
DISPLACEMENT, LCG, KG = 8386.47 * 1.025, 70.282, 7.555
ROUNDS, LONG_ROUNDS = 7, 3


@dataclass
class Bench:
    hull: Path
    folder: Path
    rounds: int | None
    memory: bool

    @cached_property
    def optimum(self):
        return fleetopt.optimise("sea-river")

    @cached_property
    def meshes(self):
        return inputs.subdivided(self.hull, self.folder)

    def in_turn(self, works, rounds, clock=time.perf_counter):
        """The median time of each, and its last answer. They take turns, so that all meet the same noise."""
        times, answers = [[] for _ in works], [None] * len(works)
        for _ in range(self.rounds or rounds):
            for index, work in enumerate(works):
                start = clock()
                answers[index] = work()
                times[index].append(clock() - start)
        return [statistics.median(each) for each in times], answers

    def faster(self, title, work, count, target, note, peer=None):
        """How many times faster than the peer's curve each of ``count`` pieces of a work is."""
        peer = peer or partial(peer_curve, peer_calculator(self.hull))
        peer(), work()
        (theirs, ours), answers = self.in_turn([peer, work], ROUNDS)
        ratio = count * theirs / ours
        measured = f"{ratio:,.{int(ratio < 10)}f} × the peer's {duration(theirs)}"
        return title, duration(ours / count), measured, f"{target:,} ×", note(*answers[::-1])

    def in_curves(self, title, work, target, note=lambda _: "", count=1):
        """How many of the peer's curves take as long as each of ``count`` pieces of a work."""
        calculator = peer_calculator(self.hull)
        (peer, ours), (_, answer) = self.in_turn([repeated(partial(peer_curve, calculator), 10), work], LONG_ROUNDS)
        measured = f"{10 * ours / count / peer:.1f} curves of {duration(peer / 10)}"
        return title, duration(ours / count), measured, f"{target} curves" if target else "", note(answer)

    def growth(self, title, work, sizes, target=12, note=None):
        """The processor time of a work at two sizes, with a note on each answer or else its peak memory."""
        works = [partial(work, each) for each in sizes]
        works[0]()
        times, answers = self.in_turn(works, LONG_ROUNDS, time.process_time)
        notes = map(note, answers) if note else map(peak_memory, works) if self.memory else ()
        return (
            title,
            " to ".join(map(duration, times)),
            f"{times[1] / times[0]:.1f} ×",
            f"{target:.3g} ×",
            " to ".join(notes),
        )


def repeated(work, count):
    return lambda: [work() for _ in range(count)][-1]


def program(*arguments, environment=None):
    command = [sys.executable, "-m", "fleetopt", *map(str, arguments), "--json"]
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | (environment or {})  # An installed package has it.
    return json.loads(subprocess.run(command, capture_output=True, check=True, env=environment).stdout)


def peer_calculator(path, tanks=()):
    vessel = navaltoolbox.Vessel(navaltoolbox.Hull(str(path)))
    for index, (x, y, z) in enumerate(tanks):
        tank = navaltoolbox.Tank.from_box(f"T{index}", *x, *y, *z, 1000.0)
        tank.fill_percent = 50.0
        vessel.add_tank(tank)
    return navaltoolbox.StabilityCalculator(vessel, 1025.0)


def peer_curve(calculator):
    return np.array(calculator.gz_curve(1000 * DISPLACEMENT, (LCG, 0.0, KG), ANGLES.tolist()).values())


def duration(seconds):
    return (
        f"{seconds:.3g} s"
        if seconds >= 1
        else f"{seconds * 1e3:.3g} ms"
        if seconds >= 1e-3
        else f"{seconds * 1e6:.3g} µs"
    )


def peak_memory(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:.1f} MB"
