import numpy as np
import pytest

from fleetopt.geometry.body import MissingDataError
from fleetopt.geometry.distribution import Distribution
from fleetopt.ship.spaces import Fill, Space
from fleetopt.ship.weights import Weight, Weights


def test_weights_add_by_their_moments():
    total = Weights([Weight("a", 300, 2, 10, 1)]) + Weights([Weight("b", 100, 6, 50, -1, free_surface_moment=7)])
    assert (total.mass, total.kg, total.lcg, total.tcg, total.free_surface_moment) == (400, 3, 20, 0.5, 7)


def test_a_batch_adds_design_by_design():
    total = Weights([Weight("a", np.array([100.0, 300.0]), 2.0), Weight("b", 100.0, np.array([4.0, 6.0]))])
    assert (total.mass.tolist(), total.kg.tolist()) == ([200, 400], [3, 3])


def test_a_mass_without_a_place_leaves_the_whole_without_one():
    placed = Weights([Weight.between("a", 0, 20, 300, 2)])
    assert (placed + Weights([Weight("free surface", 0, 0)])).lcg == 10
    unplaced = placed + Weights([Weight("stores", 1, 2)])
    assert unplaced.lcg is None
    with pytest.raises(MissingDataError, match='"stores" has none'):
        _ = unplaced.distribution


@pytest.mark.parametrize(("fraction", "kg", "moment"), [(0.25, 1.5, 90), (1.0, 3.0, 0)])
def test_a_tank_in_two_parts_has_one_centre_and_one_free_surface(fraction, kg, moment):
    parts = Distribution(np.array([0.0, 30]), np.array([10.0, 40]), np.array([0.75, 0.25]))
    tank = Space.ballast_tank(parts, 1.025, capacity=800, tcg=2, vcg_empty=1, vcg_full=3, free_surface_moment=90)
    water = tank.contents("tank", Fill(fraction, 1.025))
    found = water.mass, water.kg, water.lcg, water.tcg, water.free_surface_moment
    assert found == pytest.approx((800 * fraction, kg, 12.5, 2, moment))
