"""A hull balanced in waves."""

import numpy as np
import pytest

from fleetopt.geometry import fitted_waves
from fleetopt.geometry.body import FloatingPosition, Load
from fleetopt.geometry.hull_body import HullBody
from fleetopt.geometry.waves import Layers, Waves
from series60 import Hull, Section
from series60.cross_curves import MainDimensions
from series60.family import Erection, HullFamily
from series60.forms import Box
from series60.hull import gauss_stations


def waves(lengths, heights, crests):
    return Waves(*(np.array(each, dtype=float) for each in (lengths, heights, crests)))


def prism(*sides, depth=12.0):
    outlines = [np.array([(a, 0), (b, 0), (b, depth), (a, depth)], dtype=float) for a, b in sides]
    stations = zip(*gauss_stations(np.linspace(0, 100, 101)), strict=True)
    return Layers.from_hull(
        Hull([Section(*each, outlines) for each in stations], length=100, breadth=20, depth=depth), 0
    )


def test_a_box_on_a_crest_or_in_a_trough_gains_the_square_of_the_height():
    found = prism((-10, 10)).km_changes(6.0, 0.0, 5.0, waves([100], [4], [0, 0.5]))
    assert found == pytest.approx(np.full((1, 2), 4**2 / (16 * 6)), abs=1e-9)


def test_a_box_trims_to_a_wave_whose_crest_is_at_the_quarter():
    # The best straight line through a sine takes 6/π² of its square. G at the height of B adds no moment.
    found = prism((-10, 10)).km_changes(6.0, 0.0, 3.0, waves([100], [2], [0.25]))
    assert found == pytest.approx(2**2 / (16 * 6) * (1 - 6 / np.pi**2), abs=1e-6)


def test_twin_hulls_lose_the_waterplane_that_the_crest_covers():
    from scipy.optimize import brentq

    x = np.linspace(-np.pi, np.pi, 200_001)
    level = brentq(lambda at: np.minimum(at + 2 * np.cos(x), 7).mean() - 6, 5, 9)
    water, radius = np.minimum(level + 2 * np.cos(x), 7), 2 * (10**3 - 6**3) / 3 / (8 * 6)
    expected = (water**2).mean() / 12 - 3 - radius * (water == 7).mean()
    found = prism((-10, -6), (6, 10), depth=7.0).km_changes(6.0, 0.0, 5.0, waves([100], [4], [0]))
    assert found == pytest.approx(expected, rel=2e-3)


def test_a_small_ship_rides_a_wave_that_is_higher_than_she_is_deep():
    found = prism((-10, 10), depth=2.0).km_changes(1.0, 0.0, 1.0, waves([2000], [8], [0.5, 0.0]))
    assert np.abs(found).max() < 1e-3


@pytest.mark.slow
def test_a_familys_batch_agrees_with_each_hull_loaded_and_in_ballast():
    family = HullFamily(erections=(Erection(0.2, 0.8, 0.15, 0.7), Erection(0.9, 1.0, 0.3)))
    sizes = np.array(
        [(140, 23, 8, 11, 0.663), (90, 15, 5, 5.9, 0.787), (220, 32, 12, 19, 0.841), (170, 25, 9, 14, 0.57)]
    )
    size, sea = MainDimensions(*sizes.T), waves([78, 133, 203], [1.3, 2.2, 3.2], np.arange(-4, 6) / 10)
    draughts, trims = size.draught * [1, 1, 0.4, 0.45], np.array([0, 0, -3.0, -2.0])
    batch = fitted_waves.km_changes(family, size, FloatingPosition(draughts, trims, 0.0), 0.6 * size.depth, sea)
    level = fitted_waves.waterplanes(family, size, draughts)
    for at, (*main, block) in enumerate(sizes):
        hull = HullBody.from_lines(family.lines(block), main)
        exact = hull.km_changes(Load(1.0, 1.0, 0.6 * main[3]), FloatingPosition(draughts[at], trims[at], 0.0), sea)
        assert batch[at] == pytest.approx(exact[0], abs=0.01)
        water = hull.hydrostatics(draughts[at : at + 1])
        for name in ("volume", "kb", "km", "waterplane_area", "midship_section_area"):
            assert getattr(level, name)[at] == pytest.approx(getattr(water, name)[0], rel=1.5e-3), name


def test_a_family_with_one_fullness():
    size, family = MainDimensions(*np.array([[100.0, 20, 6, 12, 1]]).T), HullFamily(Box())
    found = fitted_waves.km_changes(family, size, FloatingPosition(6.0, 0.0, 0.0), 5.0, waves([100], [4], [0]))
    assert found == pytest.approx(4**2 / (16 * 6), abs=1e-6)
    assert fitted_waves.waterplanes(family, size, np.array([5.0])).km == pytest.approx(2.5 + 400 / 60)
