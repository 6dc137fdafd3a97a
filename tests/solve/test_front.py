import numpy as np
import pytest
from pymoo.problems import get_problem

import fleetopt
from fleetopt.solve.front import non_dominated
from tests.solve.standard import standard_study


def test_the_front_of_a_disc_is_its_quarter_circle(own_study):
    study = own_study({"x": (0, 10), "y": (0, 10)}, "max:x", ["x^2 + y^2 <= 25"])
    points = np.array(
        [list(each.objectives.values()) for each in fleetopt.pareto(study, ["max:x", "max:y"], points=8).front]
    )
    assert len(points) == 8
    assert np.hypot(*points.T) == pytest.approx(5, abs=1e-6)
    assert points[[0, -1]] == pytest.approx(np.diag([5, 5]), abs=1e-3)
    assert np.linalg.norm(np.diff(points, axis=0), axis=1).max() < 2.2


@pytest.mark.slow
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
    counts = {"ships": 3, "teu": 240, "hold_bays": 12, "hold_rows": 5, "hold_tiers": 2, "speed": 9, "length": 98}
    settings = {f"variables.{name}": value for name, value in counts.items()}
    front = fleetopt.pareto("sea-river", ["npv", "stability_reserve"], points=3, settings=settings).front
    assert all(each.verification.passed for each in front)
    fixed = {f"variables.{name}": value for name, value in front[1].design.items() if name != "deadweight"}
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


def branches_of(name):
    """The true front, in closed form."""
    t = np.linspace(0, 1, 4001)
    if name == "bnh":
        problem, designs = get_problem(name), [(3 * t, 3 * t), (3 + 2 * t, 3)]
    elif name == "osy":
        x1 = 4.056 + 0.944 * t
        problem, designs = (
            get_problem(name),
            [
                (5, 1, 1 + 4 * t, 0, 5, 0),
                (5, 1, 1 + 4 * t, 0, 1, 0),
                (x1, (x1 - 2) / 3, 1, 0, 1, 0),
                (0, 2, 1 + 2.732 * t, 0, 1, 0),
                (t, 2 - t, 1, 0, 1, 0),
            ],
        )
    else:
        angle = np.pi / 2 * t
        edge = np.sqrt(1 + 0.1 * np.cos(16 * angle))[:, None] * np.column_stack([np.sin(angle), np.cos(angle)])
        edge = edge[np.hypot(*(edge - 0.5).T) ** 2 <= 0.5]
        front = edge[[np.all(edge <= each, axis=1).sum() == 1 for each in edge]]
        return np.split(front, np.flatnonzero(np.linalg.norm(np.diff(front, axis=0), axis=1) > 0.1) + 1)
    return [problem.evaluate(np.column_stack(np.broadcast_arrays(*each)))[0] for each in designs]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["bnh", "tnk", "osy"])
def test_a_standard_front_has_its_ends_and_every_branch_and_nothing_dominated(own_study, name, seed):
    limits = ["x^2 + y^2 >= 1 + 0.1 * cos(16 * atan(x / y))", "(x - 0.5)^2 + (y - 0.5)^2 <= 0.5"]
    study = own_study(dict.fromkeys("xy", (0, np.pi)), "min:x", limits, formulas={"f0": "x", "f1": "y"})
    result = fleetopt.pareto(study if name == "tnk" else standard_study(name)[0], ["min:f0", "min:f1"], seed=seed)
    branches = branches_of(name)
    spans = np.ptp(np.vstack(branches), axis=0)
    true, found = (
        np.vstack(branches) / spans,
        np.array([list(each.objectives.values()) for each in result.front]) / spans,
    )
    assert found[[0, -1]] == pytest.approx(true[true.argmin(axis=0)], abs=2e-3)
    assert not any(np.all(true < each - 1e-4, axis=1).any() for each in found)
    for branch in branches:
        assert np.linalg.norm(branch[:, None] / spans - found, axis=2).min() < 1e-3
