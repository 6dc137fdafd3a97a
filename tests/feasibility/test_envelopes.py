"""Envelopes, the strictest rule set and the lines of a map, on regions that are known by construction."""

from dataclasses import dataclass

import numpy as np
import pytest
from matplotlib.figure import Figure

import fleetopt
from criteria import RuleSet, at_least, at_most
from fleetopt.feasibility import envelopes
from fleetopt.feasibility.grid import Grid
from fleetopt.feasibility.view import Slice
from fleetopt.study.rule_constraints import origin_of
from tests.inside import definition

SQUARE = {"x": (0, 10), "y": (0, 10)}
HULL = {"length": 100, "breadth": "breadth", "draught": 6, "depth": "depth", "block_coefficient": 0.7, "kg": 6}


@dataclass(frozen=True)
class Broad(RuleSet):
    name = "broad"

    def criteria(self, curve, ship):
        return [at_least("breadth", ship.breadth, 16.0, "m"), at_least("slack", ship.breadth, 15.0, "m")]


@dataclass(frozen=True)
class Shallow(RuleSet):
    """Its margin has a scale a thousand times the other's."""

    name = "shallow"

    def criteria(self, curve, ship):
        return [at_most("depth", ship.depth, 10.0, "m", scale=0.01)]


def grid_of(own_study, constraints):
    view = Slice.through(definition(own_study(SQUARE, "max:x", constraints)).problem(), np.full(2, 5.0), "x", "y")
    return Grid.over(view, np.array([[0.0, 10.0], [0.0, 10.0]]), 40)


def test_an_envelope_has_each_constraint_only_where_it_is_the_boundary(own_study):
    found = envelopes.envelope(grid_of(own_study, ["x >= 3", "y >= 4", "x + y >= 5"]), range(3))
    assert list(found) == [0, 1]
    assert found[0][0][[0, -1]] == pytest.approx(np.array([[3, 10], [3, 4]]), abs=1e-4)
    assert found[1][0][[0, -1]] == pytest.approx(np.array([[3, 4], [10, 4]]), abs=1e-4)


def test_two_constraints_that_are_one_line_leave_no_gap(own_study):
    found = envelopes.envelope(grid_of(own_study, ["x + y >= 7", "3 * x + 3 * y >= 21"]), range(2))
    assert [len(lines) for lines in found.values()] == [1, 1]
    assert np.ptp(found[0][0], axis=0) == pytest.approx([7, 7], abs=1e-4)


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [(["x >= -1", "y >= -1"], envelopes.NONE), (["x >= -1", "y >= 5"], 1), (["x >= 5", "y >= 11"], 1)],
)
def test_groups_whose_boundary_is_out_of_the_window(own_study, constraints, expected):
    grid = grid_of(own_study, constraints)
    found = envelopes.strictest([envelopes.clearance(grid, [row], envelopes.envelope(grid, [row])) for row in (0, 1)])
    assert np.all(found == expected)


@pytest.mark.slow
def test_the_strictest_set_is_the_one_with_the_least_clearance_whatever_its_margins_scale(own_study, tmp_path):
    study = own_study({"breadth": (14, 20), "depth": (8, 12)}, "max:depth - breadth", stability=HULL)
    result = fleetopt.map(
        study, "breadth", "depth", rules=[Broad(), Shallow()], x_range="15:19", y_range="9:11", points=101
    )
    found = result.views[0].strictest
    breadth, depth = np.meshgrid(found.grid.x, found.grid.y)
    lead = (breadth - 16) / 4 - (10 - depth) / 2
    assert np.array_equal(found.strictest[abs(lead) > 0.01], (lead > 0)[abs(lead) > 0.01])
    broad, shallow = result.to_dict()["views"][0]["strictest"]["rule_sets"]
    assert (broad["criteria"], shallow["criteria"]) == (["design.broad.breadth"], ["design.shallow.depth"])
    assert (broad["passing_fraction"], shallow["passing_fraction"]) == pytest.approx((0.75, 0.5), abs=0.01)
    assert broad["strictest_fraction"] == pytest.approx(0.75**2 / 2, abs=0.01)
    assert "shallow is strictest, and fails" in fleetopt.save(result, tmp_path / "out").read_text("utf-8")


@pytest.mark.parametrize(
    ("constraint", "origin"),
    [
        ("ballast.broad.breadth", ("broad", "ballast")),
        ("ballast.broad.level.one", ("broad", "ballast")),
        ("broad.index", ("broad", None)),
        ("ballast.trim", None),
        ("ballast.broad", None),
        ("ballast.imo.gm", None),
        ("broad.mine", None),
    ],
)
def test_a_constraint_is_traced_to_its_rule_set_by_its_id(own_study, constraint, origin):
    path = own_study({"breadth": (14, 20), "depth": (8, 12)}, "max:depth", {"broad.mine": "depth <= 9"}, stability=HULL)
    assert origin_of(constraint, definition(path, rules=[Broad()])) == origin


def test_a_map_draws_the_lines_that_matter_and_all_of_them_on_request(own_study):
    limits = {"left": "x >= 2", "low": "y >= 2", "slant": "x + y <= 10", "near": "x + y <= 10.3", "far": "x + y >= 3"}
    result = fleetopt.map(own_study(SQUARE, "max:x * y", limits), x_range="1:9", y_range="1:9", points=60)

    def drawn(**option):
        key = fleetopt.plot.feasibility(result, ax=Figure().subplots(), **option).get_legend()
        return {text.get_text().partition(" ")[2] for text in key.get_texts()}

    assert drawn(all_lines=True) == set(limits.values())
    assert drawn() == set(limits.values()) - {limits["far"]}
