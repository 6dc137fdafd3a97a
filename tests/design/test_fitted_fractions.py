"""The shares that stand for the hull's shape, against the Series 60 lines themselves."""

import numpy as np
import pytest

from fleetopt.design.methods import load_line, power, weights
from series60.family import HullFamily
from series60.forms import Series60

X = (np.arange(2000) + 0.5) / 2000


@pytest.fixture(scope="module", params=[0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9])
def form(request):
    """A block coefficient, and its half-breadths over B/2 along the ship at any z/T."""
    offsets, waterlines = HullFamily().lines(request.param).offsets(X), Series60.waterlines
    return request.param, lambda z: offsets @ [np.interp(z, waterlines, unit) for unit in np.eye(len(waterlines))]


def test_the_length_of_the_bow(form, ship_of):
    block, breadths = form
    force = power.resistance_in_waves(ship_of(block_coefficient=block).dimensions, 1.0)
    bow = 16 * (1025 * 9.81 / force) ** 2
    assert bow == pytest.approx(100 * (1 - X[breadths(1.0) >= 0.95].max()), abs=3.1)


@pytest.mark.parametrize("depth", [5.5, 7.0, 8.5, 10.0, 12.5])
def test_the_coefficients_of_the_load_line_rules(form, ship_of, depth):
    block, breadths = form
    ship, waterline = ship_of(block_coefficient=block, depth=depth), 0.85 * depth / 5
    assert load_line.forward_waterplane(ship.lines) == pytest.approx(breadths(waterline)[X > 0.5].mean(), abs=0.007)
    # Too full a hull asks for more freeboard, which is the safe side.
    measured = np.mean([breadths(z) for z in waterline * (np.arange(400) + 0.5) / 400])
    assert -0.003 < weights.block_at(ship.dimensions, 0.85) - measured < (0.02 if depth < 9 else 0.09)


def test_the_smooth_lines(form, ship_of):
    block, breadths = form
    cut = ship_of(block_coefficient=block).lines.cut(100 * X[:, None], 5.0)
    assert np.abs(cut.half_breadth[:, 0] / 8 - breadths(1.0)).mean() < 0.005
    assert cut.area.mean() == pytest.approx(16 * 5 * block, rel=0.002)
