"""A costly model's grid, refined from a lattice, against the model asked at every point."""

from dataclasses import replace

import numpy as np
import pytest

from fleetopt.feasibility import envelopes
from fleetopt.feasibility.grid import Grid
from fleetopt.feasibility.interpolation import Lattice
from fleetopt.feasibility.view import Slice
from fleetopt.study.rule_constraints import rows_by_rule_set
from tests.inside import definition

WINDOW = np.array([[0.0, 10.0], [0.0, 10.0]])
LIMITS = {
    "smooth": "(x - 5)^2 + (y - 5)^2 <= 17",
    "corner": "abs(x - 5.1) + 1.6 <= y",
    "jump": "y + 1.5 * (x - 6.13) / abs(x - 6.13) <= 8.2",
    "undefined": "sqrt(x - 2.07) <= 9",
    "elsewhere": "max(x + y, 3 * y - 4) <= 17.9",
}


@pytest.fixture
def plane(own_study):
    """The view, and the sizes of the batches that its model was asked for."""
    problem, asked = definition(own_study({"x": (-1, 11), "y": (-1, 11)}, "max:x * y", LIMITS)).problem(), []

    def model(design, exact):
        asked.append(len(design["x"]))
        return problem.model(design, exact)

    return Slice.through(replace(problem, model=model, costly=True), np.array([5.0, 5.0]), "x", "y"), asked


def test_a_cubic_is_spread_exactly_from_nodes_that_are_unevenly_spaced():
    lattice, (x, y) = Lattice.within(50, 9), np.meshgrid(*[np.linspace(-1, 2, 50)] * 2)
    field = x**3 * y - 2 * y**3 + x
    assert lattice.spread(field[np.ix_(lattice.nodes, lattice.nodes)]) == pytest.approx(field, abs=1e-12)


def test_every_verdict_is_the_models_own_at_corners_jumps_and_gaps(plane):
    view, asked = plane
    grid = Grid.refined(view, WINDOW, 200, groups=[[4]])
    assert sum(asked) < 200**2 / 5
    x, y = np.meshgrid(grid.x, grid.y)
    inside = ((x - 5) ** 2 + (y - 5) ** 2 <= 17) & (abs(x - 5.1) + 1.6 <= y) & (y + 1.5 * np.sign(x - 6.13) <= 8.2)
    elsewhere = np.maximum(x + y, 3 * y - 4) <= 17.9
    np.testing.assert_array_equal(grid.feasible, inside & (x >= 2.07) & elsewhere)
    np.testing.assert_array_equal(envelopes.met(grid, [4]), elsewhere)
    assert envelopes.met(grid, [3])[x > 2.25].all()  # Beside the jump to an undefined margin, a cubic overshoots.
    assert grid.objective == pytest.approx(x * y, abs=1e-9)


def test_the_grid_in_full_has_no_interpolated_margin(plane):
    refined, whole = Grid.refined(plane[0], WINDOW, 60), Grid.over(plane[0], WINDOW, 60)
    assert not np.array_equal(refined.margins[1], whole.margins[1])
    np.testing.assert_array_equal(refined.in_full().margins[1], whole.margins[1])


@pytest.mark.slow
def test_the_map_of_a_fleet_agrees_with_every_design_in_it(sea_river):
    grid = sea_river.maps[0].grid
    whole = grid.in_full()
    assert grid.is_interpolated
    np.testing.assert_array_equal(grid.feasible, whole.feasible)
    for rows in rows_by_rule_set(sea_river.source, sea_river.optimum.best.exact).values():
        np.testing.assert_array_equal(envelopes.met(grid, rows), envelopes.met(whole, rows))
