"""Larsen and Pacino's files, against figures that were computed from them separately."""

from dataclasses import replace

import numpy as np
import pytest

import fleetopt
from fleetopt.analysis.strength import summed_from_bow
from fleetopt.cargo.containers.containers import Containers
from fleetopt.cargo.containers.planner import Planner
from tests.inside import arrays, vessel_and_boxes

# Boxes, TEU and tonnes on board; the same to load; reefers to load; the displacement with all aboard.
LISTS = {
    "VSLow1": (1531, 2583, 27378, 1193, 1953, 23427, 126, 86880),
    "VSLow2": (1740, 2858, 30575, 839, 1447, 15347, 59, 81997),
    "VSMed1": (1204, 1896, 22567, 1400, 2399, 26086, 111, 84728),
    "VSMed2": (1969, 3343, 33367, 1185, 2060, 20910, 59, 90352),
    "VSHigh1": (2263, 3746, 39209, 962, 1634, 13997, 31, 89281),
    "VSHigh2": (2087, 3372, 35266, 1441, 2403, 20861, 51, 92202),
    "VMLow1": (2329, 3864, 40602, 899, 1519, 12673, 23, 95351),
    "VMLow2": (1745, 2822, 30848, 1276, 2206, 24645, 113, 97569),
    "VMMed1": (2674, 4334, 46211, 2003, 3399, 31099, 107, 119386),
    "VMMed2": (2835, 4636, 44538, 2135, 3613, 30349, 59, 116963),
    "VMHigh1": (3501, 5762, 62191, 1985, 3590, 33600, 34, 137867),
    "VMHigh2": (3575, 5910, 64519, 1852, 3350, 30815, 31, 137410),
    "VLLow1": (3744, 6304, 62278, 1460, 2486, 20953, 76, 144018),
    "VLLow2": (3474, 5700, 62024, 1133, 1931, 15006, 41, 137817),
    "VLMed1": (3574, 6140, 58617, 2245, 3920, 37241, 74, 156645),
    "VLMed2": (4289, 7038, 74357, 2162, 3673, 29596, 59, 164740),
    "VLHigh1": (2427, 3734, 44806, 4821, 8365, 87873, 383, 193466),
    "VLHigh2": (4507, 7350, 80613, 2935, 4896, 43260, 88, 184660),
}


@pytest.fixture
def folder(validation_data):
    return validation_data / "stowage"


def read(folder, name):
    return vessel_and_boxes(folder / f"vessel_{name[1]}.txt", folder / f"{name}.txt")


@pytest.mark.parametrize(
    ("size", "counts", "weights", "lightship", "tanks", "table"),
    [
        (
            "S",
            (21, 108, 7032, 1886, 770, 770),
            (64581, 84965.76),
            (36075, -20.940, 15),
            (18, 26516),
            (15, 11340, 145499),
        ),
        (
            "M",
            (24, 126, 10264, 3092, 951, 951),
            (90715.5, 121106.88),
            (42076, -19.650, 15),
            (32, 36127),
            (42, 32726, 291130),
        ),
        (
            "L",
            (24, 172, 15372, 4202, 1144, 992),
            (140343, 185051.52),
            (60787, -12.782, 18),
            (27, 54620),
            (27, 54037, 511962),
        ),
    ],
)
def test_the_vessels_check_figures(folder, size, counts, weights, lightship, tanks, table):
    vessel = arrays(folder / f"vessel_{size}.txt")
    locations, blocks = vessel.locations, vessel.lightship
    teu, twenty, forty, plugs, reefer_cells, weight_20, weight_40 = locations.capacities.sum(axis=1)
    deck_cells = locations.teu[locations.on_deck].sum() / 2
    assert (len(vessel.bays), len(locations.names), teu, deck_cells, plugs, reefer_cells) == counts
    assert twenty == 2 * forty == teu
    assert (weight_20 / 2, weight_40) == pytest.approx(weights)
    centre = blocks.moment / blocks.total, vessel.ship.lightship.kg
    assert (blocks.total, *centre) == pytest.approx(lightship, abs=5e-4)
    assert (len(vessel.tanks.names), vessel.tanks.capacity.sum()) == tanks
    assert (len(vessel.limits.lcg_window.displacements), *vessel.displacements) == table


@pytest.mark.parametrize(
    ("name", "displacement", "lcg", "km", "bay", "shear", "bending"),
    [
        ("VSLow1", 63453, -5.867, 23.049, 10, 37.4, 419965),
        ("VMLow1", 82678, -4.557, 22.044, 12, -854.0, 626424),
        ("VLLow1", 123065, -10.716, 30.812, 12, 1089.8, 459973),
    ],
)
def test_the_arrival_conditions_check_figures(folder, name, displacement, lcg, km, bay, shear, bending):
    vessel, boxes = read(folder, name)
    loaded = vessel.loaded(boxes.weights(vessel.locations), vessel.tanks.initial)
    assert (loaded.displacement, loaded.load.lcg, loaded.position.km) == pytest.approx(
        (displacement, lcg, km), abs=5e-4
    )
    found = summed_from_bow(loaded, vessel.locations.bay_places)[:, bay]
    assert found[0] == pytest.approx(shear, abs=0.05)
    assert found[1] == pytest.approx(bending, abs=0.5)


@pytest.mark.parametrize("size", "SML")
def test_the_hatches_are_those_that_the_identifiers_give(folder, size):
    slots = arrays(folder / f"vessel_{size}.txt").locations
    below = {f"{bay}-{number}": f"{bay}-{number + 1}" for bay in range(24) for number in range(1, 9, 2)}
    stated = {(deck, below[deck]) for deck in slots.names if below.get(deck) in slots.names}
    assert {(slots.names[deck], slots.names[hold]) for deck, hold in zip(*slots.hatches, strict=True)} == stated


@pytest.mark.parametrize("name", LISTS)
@pytest.mark.slow
def test_every_list_is_read_and_loads_completely(folder, name):
    _, boxes = read(folder, name)
    sums = [
        np.array([np.ones(len(boxes.teu)), boxes.teu, boxes.weight]) @ part for part in (boxes.aboard, ~boxes.aboard)
    ]
    assert (*sums[0], *sums[1], np.sum(boxes.reefer & ~boxes.aboard)) == LISTS[name][:7]
    result = fleetopt.stow(folder / f"vessel_{name[1]}.txt", folder / f"{name}.txt", min_gm=0.15)
    assert (result.status, result.teu_loaded, result.verification.passed) == ("optimal", LISTS[name][4], True)
    assert result.displacement - result.ballast == pytest.approx(LISTS[name][7])
    assert min(each.gm for each in result.departures) >= 0.15
    assert len(result.departures) == len(np.unique(boxes.port))
    assert (result.stowage.divisible.ballast_change > 0) == (name in ("VMHigh1", "VMHigh2"))


@pytest.mark.parametrize(("name", "ballast"), [("VMHigh1", 4333), ("VMHigh2", 2993)])
def test_on_its_assumptions_the_ballast_is_that_of_a_separate_programme(folder, monkeypatch, name, ballast):
    # That one has divisible boxes at their location's mid-height, tanks at their full VCG, and no covered plugs.
    vessel, boxes = read(folder, name)
    monkeypatch.setattr(Containers, "free_centres", lambda _, locations: (locations.vcg, locations.tcg))
    vessel.tanks = replace(vessel.tanks, vcg_empty=vessel.tanks.vcg_full)
    plan = Planner(vessel, replace(boxes, plugs_covered=0 * boxes.plugs_covered)).best
    assert plan.ballast[0].sum() == pytest.approx(ballast, rel=1e-3)


@pytest.mark.parametrize(
    ("size", "ballast", "teu"), [("S", False, 5703), ("S", True, 6465), ("M", False, 6299), ("L", True, 11019)]
)
@pytest.mark.slow
def test_the_intake_agrees_with_a_bay_by_bay_programme(folder, size, ballast, teu):
    result = fleetopt.capacity(folder / f"vessel_{size}.txt", min_gm=0.15, max_trim=0.0, ballast=ballast)
    assert result.teu == pytest.approx(teu, abs=2)
