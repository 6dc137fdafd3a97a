"""The four cases of the paper's Tab. 2.3, on regions that are known by construction."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import fleetopt
from fleetopt.feasibility.classification import classify, stability_case
from fleetopt.feasibility.grid import Grid, choose_window
from fleetopt.feasibility.view import Slice
from fleetopt.solve.prices import constraints_by_row
from fleetopt.solve.search import search
from tests.inside import definition

SQUARE = {"x": (1, 20), "y": (1, 20)}
BOX = {"left": "x >= 9", "right": "x <= 11", "low": "y >= 9", "high": "y <= 11"}
TRIANGLE = {"left": "x >= 9", "low": "y >= 9", "slant": "x + y <= 20"}


def classified(path):
    """The constraint named `stability` is taken for one."""
    study = definition(path)
    problem = study.problem()
    best = search(problem).best
    view = Slice.through(replace(problem, correction=best.problem.correction), best.point, "x", "y")
    grid = Grid.over(view, choose_window(view), 101)
    constraints = constraints_by_row(best, problem, study.quantities)
    roles = list(classify(grid, constraints, {"stability": (None, "damage")}).values())
    return stability_case(roles, grid.region_is_cut), roles


@pytest.mark.parametrize(
    ("stability", "case", "boundary", "active"),
    [
        ("x + y <= 22.5", "a", {*BOX}, {"right", "high"}),
        ("x + y >= 19", "b", {*BOX, "stability"}, {"right", "high"}),
        ("x + y <= 21", "c", {*BOX, "stability"}, {"stability", "high"}),
        ("(x - 10)^2 + (y - 10)^2 <= 0.5", "d", {"stability"}, {"stability"}),
    ],
)
def test_each_case(own_study, stability, case, boundary, active):
    found, roles = classified(own_study(SQUARE, "max:x + 2 * y", BOX | {"stability": stability}))
    assert found == case
    assert {role.id for role in roles if role.boundary} == boundary
    assert {role.id for role in roles if role.active} == active


def test_the_feasible_fraction_is_the_regions_area(own_study):
    result = fleetopt.map(own_study(SQUARE, "max:x", TRIANGLE), x_range="8:12", y_range=(8, 12), points=401)
    assert result.feasible_fraction == pytest.approx(2 / 16, rel=0.015)


def test_a_thin_sliver_fills_enough_of_its_window_to_be_seen(own_study):
    sliver = ["y >= x", "y <= 1.004 * x", "x <= 15"]
    assert fleetopt.map(own_study(SQUARE, "max:x + y", sliver)).feasible_fraction > 0.02


def test_a_region_of_one_point_is_said_to_have_no_area(own_study, cli):
    run = cli("map", own_study(SQUARE, "max:x", ["x >= 9", "y >= 9", "x + y <= 18"]))
    assert "no area is feasible" in run.out


def test_a_line_has_no_area_and_its_picture_says_what_is_held(own_study):
    study = own_study(
        SQUARE | {"z": (1, 3)}, "max:x * y * z", {"line": "x + y == 4 * z"}, stability_constraints=["line"]
    )
    result = fleetopt.map(study, "x", "y", x_range="4:8", y_range="4:8", points=21)  # Grid points lie on the line.
    assert (result.feasible_fraction, result.stability_case) == (0, None)
    assert not any(each.boundary for each in result.constraints)
    axes = fleetopt.plot.feasibility(result, ax=Figure().subplots())
    words = " ".join(" ".join(text.get_text() for text in axes.texts).split())
    assert "No feasible area" in axes.get_title()
    assert "held fixed: z 3" in words
    assert "--x x --y y --reoptimise" in words


def test_the_default_view_is_one_in_which_the_design_can_move(own_study):
    study = own_study({"w": (1, 9)} | SQUARE, "max:x * y - w", ["w == 2", "x + y <= 10"])
    assert [(view.x, view.y) for view in fleetopt.map(study, points=20).views] == [("x", "y")]


def test_other_variables_move_in_step_where_no_two_leave_room(own_study):
    """From (5, 5, 5), the region opens only where all three grow nearly alike."""
    pairs = ["xy", "yz", "zx"]
    cone = {a + b: f"{a} - 5 <= 1.2 * ({b} - 5)" for a, b in pairs} | {"far": "x + y + z <= 21"}
    [view] = fleetopt.map(own_study(SQUARE | {"z": (1, 20)}, "min:x + y + z", cone), points=40).views
    grid = view.columns()
    inside = [grid[a] - 5 <= 1.2 * (grid[b] - 5) for a, b in pairs] + [grid["x"] + grid["y"] + grid["z"] <= 21]
    assert view.feasible_fraction > 0.02
    np.testing.assert_array_equal(grid["feasible"], np.all(inside, axis=0))
    assert "changes by +1." in view.held


def test_the_default_window_holds_the_region_and_the_bounds_that_edge_it(own_study):
    result = fleetopt.map(own_study({"x": (0, 10), "y": (0, 10)}, "max:x * y", {"sum": "x + y <= 4"}))
    assert {each.id for each in result.constraints if each.boundary} == {"sum", "x.min", "y.min"}
    assert result.feasible_fraction * np.ptp(result.views[0].window, axis=1).prod() == pytest.approx(8, rel=0.03)


@pytest.mark.parametrize(("marked", "case"), [([], None), (["gm"], "c")])
def test_a_stability_case_needs_a_stability_constraint(own_study, marked, case):
    box, gm = {"b": (10, 20), "d": (6, 8)}, {"gm": "2.5 + b^2 / 60 - 0.6 * d >= 1"}
    result = fleetopt.map(own_study(box, "min:b - d", gm, stability_constraints=marked), points=40)
    assert result.stability_case == case
    assert ("Stability case" in fleetopt.plot.feasibility(result, ax=Figure().subplots()).get_title()) == bool(case)


def test_only_a_constraint_can_be_marked_as_stability(own_study):
    with pytest.raises(fleetopt.InputError, match=r'own\.toml: stability_constraints: "slnt" .* Did you mean "slant"'):
        fleetopt.map(own_study(SQUARE, "max:x", TRIANGLE, stability_constraints=["slnt"]))


@pytest.mark.slow
def test_the_default_views_of_the_feeder_hold_its_whole_region():
    for view in fleetopt.map("feeder", rules="imo", continuous=True, points=60).views:
        assert view.feasible_fraction > 0.03
        assert not view.grid.region_is_cut


def test_ratio_axes_move_what_they_say(own_study):
    problem = definition(own_study({"a": (1, 9), "b": (1, 9), "c": (1, 9)}, "max:a")).problem()
    centre, x, y = np.array([2.0, 3.0, 4.0]), np.array([5.0]), np.array([0.5])
    for axes, expected in {
        ("a/c", "b/c"): [20, 2, 4],
        ("a/b", "a"): [0.5, 0.1, 4],
        ("a/b", "b/c"): [15, 3, 6],
        ("a/b", "b"): [2.5, 0.5, 4],
    }.items():
        assert Slice.through(problem, centre, *axes).points(x, y)[0] == pytest.approx(expected)
    assert "holds c and all other" in Slice.through(problem, centre, "a/c", "b/c").held


@pytest.mark.parametrize("x", ["x", "x/z"])
@pytest.mark.slow
def test_a_reoptimised_map_has_the_optimum_of_each_place_whatever_the_workers(own_study, x):
    study = own_study({"x": (1, 9), "y": (1, 9), "z": (1, 20)}, "max:z", {"sum": "x + z <= 10", "cap": "z <= 2 * y"})
    maps = [
        fleetopt.map(study, x, "y", reoptimise=True, points=5, x_range="1:5", y_range="1.2:5.2", workers=count)
        .views[0]
        .reoptimised
        for count in (1, 2)
    ]
    across, up = np.meshgrid(maps[0].x, maps[0].y)
    by_sum = 10 - across if x == "x" else 10 / (1 + across)
    assert maps[0].objective == pytest.approx(np.minimum(by_sum, 2 * up), rel=1e-6)
    assert np.array_equal(maps[0].objective, maps[1].objective)
    if x == "x":
        assert maps[0].governing == np.where(by_sum < 2 * up, "sum", "cap").tolist()


@pytest.mark.slow
def test_both_views_of_the_sea_river_fleet_show_a_region(sea_river):
    active = {each.id for each in sea_river.constraints if each.active}
    for view in sea_river.maps:
        assert view.feasible_fraction > 0.01
        assert {role.id for role in view.constraints if role.active} == active


@pytest.mark.slow
def test_rule_sets_side_by_side_as_svg_with_their_grids(cli, tmp_path):
    options = ["--rules", "imo,prs", "--side-by-side", "--continuous", "--x", "breadth", "--y", "depth", "--points", 30]
    run = cli("map", "sea-river", *options, "--figures", "svg", "--json", "--out", tmp_path)
    assert [view["rules"] for view in run.json["views"]] == ["imo", "prs"]
    grid = np.loadtxt(tmp_path / "map.csv", delimiter=",", skiprows=1)
    assert grid[:, 3].mean() == pytest.approx(run.json["feasible_fraction"])
    assert len(grid) == 900
    assert "Rules: prs" in (tmp_path / "map.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--x", "bredth"], 'Did you mean "breadth"'),
        (["--x", "depth", "--y", "depth"], "say the same thing"),
        (["--points", "100000"], "from 3 to 1,000"),
        (["--x-range", "5:4"], "low:high"),
    ],
)
def test_bad_options_are_named(cli, options, words):
    run = cli("map", "sea-river", *options)
    assert run.status == 2
    assert words in run.err
