"""What must hold on any vessel, tried on barges that are drawn at random from a seed."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

import fleetopt


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, quick + slow))]


def draw(barge, seed):
    """A vessel whose limits on GM and trim are those of the options that come with it, and a box's weight."""
    random = np.random.default_rng(seed)
    options = {"min_gm": random.uniform(0.3, 2.0), "max_trim": random.uniform(0.1, 1.5)}
    ends = np.linspace(0, 100, random.integers(2, 5))
    tanks = [
        {"aft": aft, "fore": fore, "capacity": capacity, "tcg": side, "vcg_empty": 0, "vcg_full": 0.7}
        | {"free_surface_moment": moment}
        for aft, fore in pairwise(ends)
        for capacity, moment in [(random.uniform(200, 900), random.choice([0, random.uniform(500, 6000)]))]
        for side in ((-5, 5) if random.random() < 0.5 else (0,))
    ]
    limits = {"min_gm": options["min_gm"], "min_trim": -options["max_trim"], "max_trim": options["max_trim"]}
    vessel = barge(
        bays={n: {"teu": 2 * random.integers(20, 60)} for n in range(5)},
        bottom=1,
        top=9,
        deck={"teu": 8 * random.integers(10, 16), "weight_20": random.uniform(1200, 2500)},
        tanks=tanks if random.random() < 0.85 else [],
        shear=random.uniform(500, 2000),
        bending=random.uniform(8000, 40_000),
        limits=limits | {"max_draught": random.uniform(4.5, 7.5)},
        bridge=(5, random.uniform(18, 28)) if random.random() < 0.4 else None,
    )
    return vessel, options, round(random.uniform(7, 22))


@pytest.mark.parametrize("seed", seeds(1, 11))
def test_capacity_is_what_stow_loads_and_names_only_limits_that_it_reaches(barge, load_list, seed):
    vessel, options, weight = draw(barge, seed)
    intake = fleetopt.capacity(vessel, types=f"20x{weight}", **options)
    plan = fleetopt.stow(vessel, load_list(f"A,20,{weight},no,1500,"))
    assert (intake.verification.passed, plan.verification.passed) == (True, True)
    assert 0.99 * intake.teu <= plan.teu_loaded <= intake.teu + 0.01

    draught = fleetopt.read_ship(vessel).limits.max_draught
    assert intake.displacement / 2000 + abs(intake.verification.trim) / 2 <= draught + 1e-4
    assert intake.binding
    for limit in intake.binding:
        margins = [each.margin for each in intake.verification.constraints if each.id.startswith(limit.id)]
        if limit.id.startswith(("location", "ballast", "visibility")):
            continue
        assert min(margins) < 1e-3, limit.id


@pytest.mark.parametrize("seed", seeds(0, 5))
def test_the_intake_never_rises_as_a_limit_tightens(barge, seed):
    vessel, options, weight = draw(barge, 100 + seed)
    ship = fleetopt.read_ship(vessel)
    series = {"min_gm": [None, 0.5, 0.55, 0.9, 1.6], "max_trim": [None, 1.0, 0.3, 0.0]}
    for name, values in series.items():
        found = [fleetopt.capacity(ship, types=f"20x{weight}", **options | {name: each}).teu or 0 for each in values]
        assert all(tighter <= looser * (1 + 2e-5) for looser, tighter in pairwise(found)), (name, found)


@pytest.mark.parametrize("seed", seeds(2, 10))
def test_every_departure_floats_within_its_limits_by_the_barge_s_closed_forms(barge, load_list, seed):
    vessel, options, _ = draw(barge, 200 + seed)
    random, ports = np.random.default_rng(seed), "ABCD"
    rows = [
        f"{port},{random.choice([20, 40])},{random.integers(5, 28)},no,{random.integers(10, 70)},"
        for port in ports
        for _ in range(2)
    ]
    result = fleetopt.stow(vessel, load_list(*rows), max_ballast_change=[None, 400][seed % 2])
    assert result.verification.passed
    assert [each.port for each in result.departures[1:]] == sorted({lot.port for lot in result.plan})[:-1]
    tanks = {name: tank.parts.centres[0] for name, tank in fleetopt.read_ship(vessel).spaces.items()}
    before = Counter()
    for departure in result.departures:
        lots = [lot for lot in result.plan if lot.port > (departure.port or "")]
        loads = [(lot.weight * lot.count, 20 * int(lot.location[1]) + 10) for lot in lots]
        mass, x = np.array([(2000, 50), *loads, *((tank.ballast, tanks[tank.name]) for tank in departure.tanks)]).T
        trim = 12 * mass @ (x - 50) / (20 * 100**2)
        assert (departure.displacement, departure.trim) == pytest.approx((mass.sum(), trim), abs=1e-6)
        assert abs(trim) <= options["max_trim"] + 1e-6
        pumped = sum(abs(tank.ballast - before[tank.name]) for tank in departure.tanks)
        assert pumped == pytest.approx(departure.ballast_change)
        assert seed % 2 == 0 or pumped <= 400 + 1e-6
        before = Counter({tank.name: tank.ballast for tank in departure.tanks})
    holds = [(lot.location[1], lot.port) for lot in result.plan if lot.location[0] == "B"]
    deck = [lot for lot in result.plan if lot.location[0] == "D"]
    over = [lot.count for lot in deck if any(bay == lot.location[1] and port < lot.port for bay, port in holds)]
    assert result.overstowed == sum(over)
