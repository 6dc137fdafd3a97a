"""A design's holds and tanks: on a box by hand, and on real forms against the search's estimates."""

from functools import reduce

import numpy as np
import pytest

from fleetopt.geometry.slabs import Slabs
from series60.forms import Box, Series60
from series60.modern import Modern
from tests.design.conftest import built


def volumes(capacities):
    return {name: getattr(capacities, name).total.item() for name in ("bottom", "wings", "peaks", "holds")}


@pytest.mark.parametrize("real", [False, True])
def test_the_spaces_of_a_box(box_of, real):
    """The holds run from 15 to 93 m, under a coaming of 13.6 × 1.5 m. The peaks are 8 m wide and 6.5 m high."""
    box = box_of()
    found = built(box).arrangement.capacities if real else box.capacities
    under_deck, coaming = 78 * 13 * 7, 78 * 13.6 * 1.5
    expected = {"bottom": 78 * 16, "wings": 78 * 3 * 7, "peaks": 11.5 * 8 * 6.5, "holds": under_deck + coaming}
    assert volumes(found) == pytest.approx(expected)
    assert found.holds.sums[2] == pytest.approx(4.5 * under_deck + 8.75 * coaming)
    assert (found.bottom.centre, found.wings.sums[2] / found.wings.total) == (pytest.approx(54), pytest.approx(4.5))


def test_free_surfaces_are_those_of_her_own_tanks(box_of):
    """Two holds, with the bulkhead between 40 ft bays at 54 + 6.3 m, and three rows of tanks 4 m wide under each."""
    arrangement = built(box_of()).arrangement
    assert arrangement.bulkheads == pytest.approx([15, 60.3, 93])
    largest, second, peak = np.ravel(arrangement.capacities.ballast_inertias)
    assert (largest, second, peak) == pytest.approx([2 * length * 4**3 / 12 for length in (15.1, 15.1, 7)])


def test_the_bunkers_hold_the_fuel_for_her_range(box_of):
    box = box_of(weights={"bunker_range": 4000.0})
    power = box.plant.installed
    an_hour = (0.85 * power * 190 + (60 + 0.05 * power) * 215) / 1e6
    assert box.fuel == pytest.approx(1.1 * 4000 / 6 * an_hour)
    tanks = built(box).arrangement.capacities.fuel
    assert 0.9 * 0.9 * tanks.total == pytest.approx(box.fuel)
    assert tanks.kg.item() == pytest.approx(0.6 * 8)


def test_a_bulk_carrier_has_hoppers_and_topside_tanks(ship_of):
    box = ship_of(
        Box(), "bulk_carrier", block_coefficient=1.0, arrangement={"double_bottom": 1.0, "ballast_share": 1.0}
    )
    hoppers, topsides = 80 * 2.24**2, 80 * 4 * 4 * 0.58
    for found in map(volumes, (box.capacities, built(box).arrangement.capacities)):
        assert (found["bottom"], found["wings"]) == pytest.approx((80 * 16 + hoppers, topsides), rel=0.02)
    assert (found["bottom"], found["wings"]) == pytest.approx((80 * 16 + hoppers, topsides))


def test_a_tanker_has_a_double_hull_from_end_to_end(ship_of):
    tanker = ship_of(Modern(), "tanker", hull={"hatch": {"height_m": 0.0}})
    arrangement, side = built(tanker).arrangement, tanker.layout.side.item()
    cargo = [each.slabs for each in arrangement.spaces.values() if each.kind == "cargo_tank"]
    assert len(cargo) == 10
    assert side >= 1.0
    for tank in cargo:
        assert tank.envelope[0, 2] >= 16 / 15
        outboard = np.abs(tank.bounds[:, :, 1]).max(axis=1)
        shell = tanker.lines.cut(tank.bounds[:, :, 0].mean(axis=1)[:, None], 8.0).half_breadth[:, 0]
        assert np.all(outboard <= shell - side + 0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("form", "kind"),
    [(Series60(), "multipurpose"), (Modern(), "container"), (Modern(), "bulk_carrier"), (Modern(), "tanker")],
)
@pytest.mark.parametrize("block", [0.6, 0.85])
def test_the_estimates_are_near_the_real_spaces_which_fill_the_hull_once(ship_of, form, kind, block):
    hull = {"hatch": {"height_m": 0.0}} if kind == "tanker" else {}
    concept = ship_of(form, kind, block_coefficient=block, hull=hull)
    arrangement = built(concept).arrangement
    real, estimated = volumes(arrangement.capacities), volumes(concept.capacities)
    assert estimated["holds"] == pytest.approx(real["holds"], rel=0.015)
    assert concept.capacities.ballast == pytest.approx(arrangement.capacities.ballast, rel=0.05)
    every = [each.slabs for each in (arrangement.spaces | arrangement.dry_spaces()).values()]
    whole = arrangement.body.slabs.volume
    assert sum(each.volume for each in every) == pytest.approx(whole, rel=1e-3)
    assert reduce(Slabs.__or__, every).volume == pytest.approx(whole, rel=1e-3)
