import numpy as np
import pytest

import fleetopt
from fleetopt.solve.front import non_dominated


def test_the_front_of_a_disc_is_its_quarter_circle(own_study):
    study = own_study({"x": (0, 10), "y": (0, 10)}, "max:x", ["x^2 + y^2 <= 25"])
    points = np.array(
        [list(each.objectives.values()) for each in fleetopt.pareto(study, ["max:x", "max:y"], points=8).front]
    )
    assert len(points) == 8
    assert np.hypot(*points.T) == pytest.approx(5, abs=1e-6)
    assert points[[0, -1]] == pytest.approx(np.diag([5, 5]), abs=1e-3)
    assert np.linalg.norm(np.diff(points, axis=0), axis=1).max() < 2.2


def test_three_objectives_of_the_bulk_carrier_reach_their_known_ends(cli, tmp_path):
    run = cli(
        "pareto", "bulk-carrier", "--objectives", "transport_cost,lightship,annual_cargo", "--json", "--out", tmp_path
    )
    losses = np.array([list(each["objectives"].values()) for each in run.json["front"]]) * [1, 1, -1]
    assert losses.min(axis=0) == pytest.approx([8.376894, 5240.336, -700552.8], rel=1e-5)
    assert all(np.all(losses <= row, axis=1).sum() == 1 for row in losses)
    assert {"front.csv", "front.png", "report.html"} <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.slow
def test_the_stability_reserve_of_a_front_is_what_check_finds(tmp_path):
    front = fleetopt.pareto("sea-river", ["npv", "stability_reserve"], points=3, continuous=True).front
    assert all(each.verification.passed for each in front)
    fixed = {f"variables.{name}": value for name, value in front[1].design.items()}
    fleetopt.save(fleetopt.optimise("sea-river", settings=fixed), tmp_path)
    judged = fleetopt.check(tmp_path / "ship.toml").conditions
    reserve = min(each.max_kg - each.kg for each in judged)
    assert front[1].objectives["stability_reserve"] == pytest.approx(reserve, abs=2e-3)


def test_dominated_and_repeated_points_are_dropped():
    assert non_dominated(np.array([[1, 5], [2, 2], [3, 3], [2, 2], [5, 1], [1, 6.0]])) == [0, 1, 4]


def test_no_feasible_design_is_an_empty_front(own_study, cli):
    run = cli(
        "pareto", own_study({"x": (0, 1), "y": (0, 1)}, "max:x", ["x >= 2"]), "--objectives", "max:x,max:y", "--json"
    )
    assert (run.status, run.json["front"]) == (1, [])
