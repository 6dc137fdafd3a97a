"""That the best design is found, and that a result says how sure it is."""

from dataclasses import replace

import numpy as np
import pytest

import fleetopt
from fleetopt.solve import branching
from fleetopt.solve.local import solve_locally
from fleetopt.solve.search import search as best_of
from fleetopt.solve.together import solve_all
from tests.inside import definition
from tests.solve.standard import standard_study

TWO_WELLS = "min:(x^2 - 1)^2 + 0.3 * x + y^2"
BOX = {"x": (-2, 2), "y": (-1, 1)}


def test_the_other_optimum_is_listed_with_its_design(own_study, cli):
    deep, _, shallow = np.sort(np.roots([4, 0, -4, 0.3]))
    found = cli("optimise", own_study(BOX, TWO_WELLS), "--json").json
    search, (other,) = found["search"], found["search"]["other_optima"]
    assert [found["design"]["x"], other["design"]["x"]] == pytest.approx([deep, shallow], abs=1e-4)
    assert other["objective"] == pytest.approx((shallow**2 - 1) ** 2 + 0.3 * shallow)
    assert 1 < search["reached"] == search["starts"] - other["reached"]
    assert not found["warnings"]
    printed = cli("optimise", own_study(BOX, TWO_WELLS)).out
    assert f"{search['reached']} of {search['starts']} starts reached it" in printed
    assert "Other optima" in printed


def test_a_mirror_image_is_another_optimum_and_a_flat_valley_is_not(own_study):
    mirrored = fleetopt.optimise(own_study(BOX, "min:(x^2 - 1)^2 + y^2"))
    assert [each.design["x"] for each in mirrored.search.other_optima] == pytest.approx([-mirrored.design["x"]], 1e-3)
    assert not fleetopt.optimise(own_study(BOX, "min:(x - y)^2")).search.other_optima


def test_an_optimum_that_one_start_alone_reached_is_warned_of():
    variables = {"x": {"min": 0, "max": 10, "start": 7.001}, "y": {"min": 0, "max": 10, "start": 3}}
    needle = "min:(x - 1)^2 + (y - 1)^2 - 100 * exp(-1e5 * ((x - 7)^2 + (y - 3)^2))"
    result = fleetopt.optimise(
        fleetopt.Study.from_dict({"model": "formulas", "objective": needle, "variables": variables})
    )
    assert (result.objective.value, result.search.reached) == (pytest.approx(-60), 1)
    assert result.warnings[0].startswith("Only 1 of")


def test_searches_side_by_side_end_where_they_would_alone(own_study):
    problem = definition(own_study(BOX, TWO_WELLS, ["x + y <= 0.5"])).problem()
    tasks = [(problem, np.array([-2.0, 1.0])), (problem.within({"x": (0.5, 2)}), np.array([1.5, 0.0]))]
    assert [each.loss for each in solve_all(solve_locally, tasks)] == [solve_locally(*each).loss for each in tasks]


def test_searches_side_by_side_keep_their_own_corrections(own_study):
    problem = definition(own_study({"x": (0, 10)}, "max:x", ["x <= 4"])).problem()
    to_six = -problem.score(np.array([6.0]))[1][0]
    tasks = [(replace(problem, correction=each), np.array([1.0])) for each in (to_six, 0.0)]
    assert [each.point[0] for each in solve_all(solve_locally, tasks)] == pytest.approx([6, 4])


def test_the_shortcuts_of_a_costly_model_lose_neither_well(own_study):
    deep, _, shallow = np.sort(np.roots([4, 0, -4, 0.3]))
    optimum = best_of(replace(definition(own_study(BOX, TWO_WELLS)).problem(), costly=True))
    found = [each.point[0] for each in (optimum.best.candidate, *(other for other, _ in optimum.others))]
    assert found == pytest.approx([deep, shallow], abs=1e-3)


def test_an_objective_with_a_value_in_a_small_disc_alone(own_study):
    study = own_study({"x": (0, 100), "y": (0, 100)}, "min:x + y - sqrt(1 - (x - 20)^2 - (y - 30)^2)")
    assert fleetopt.optimise(study).objective.value == pytest.approx(50 - np.sqrt(3))


@pytest.mark.parametrize("objective", ["min:sqrt(-1 - x)", "min:sqrt(x - 8)"])
def test_an_objective_without_a_value_is_not_called_infeasible(own_study, cli, objective):
    run = cli("optimise", own_study({"x": (0, 10)}, objective, ["x <= 5"]))
    assert run.status == 1
    assert "has no value" in run.err
    assert fleetopt.optimise(own_study({"x": (0, 10)}, objective, ["x <= 5"])).status == "not_converged"


def test_a_small_space_of_integers_is_tried_whole(own_study):
    """Floudas and Pardalos, problem 2.1, which is concave."""
    objective = "min:42*a + 44*b + 45*c + 47*d + 47.5*e - 50*(a^2 + b^2 + c^2 + d^2 + e^2)"
    study = own_study(dict.fromkeys("abcde", (0, 1, True)), objective, ["20*a + 12*b + 11*c + 7*d + 4*e <= 40"])
    result = fleetopt.optimise(study)
    assert (list(result.design.values()), result.search.exhaustive) == ([1, 1, 0, 1, 0], True)


def test_sandgrens_gear_train(own_study):
    result = fleetopt.optimise(own_study(dict.fromkeys("abcd", (12, 60, True)), "min:(1 / 6.931 - a * b / (c * d))^2"))
    assert (result.status, result.objective.value) == ("optimal", pytest.approx(2.7009e-12, rel=1e-4, abs=0))


def test_branching_that_is_cut_short_still_gives_the_best_of_the_neighbours(own_study, monkeypatch):
    monkeypatch.setattr(branching, "MAX_NODES", 0)
    variables = {"x": (0, 1000, True), "y": (0, 1000, True), "z": (0, 1)}
    result = fleetopt.optimise(own_study(variables, "min:(x - 7.4)^2 + 30 * (y - 2 * x + 5)^2 + z", ["y >= 9.5"]))
    assert (result.status, result.design["x"], result.design["y"]) == ("not_converged", 8, 11)


@pytest.mark.slow
@pytest.mark.parametrize("number", [each for each in range(1, 25) if each not in (2, 17, 20, 22)])
def test_the_cec_2006_problems_from_five_seeds(number):
    study, problem = standard_study(f"g{number}")
    for seed in range(5):
        result = fleetopt.optimise(study, seed=seed)
        value, short, unequal = problem.evaluate(np.array(list(result.design.values())), return_values_of=list("FGH"))
        assert result.status == "optimal"
        assert value == pytest.approx(np.ravel(problem.pareto_front())[0], rel=1e-3)
        assert np.all(np.append(short, np.abs(unequal)) < 1e-4)  # The benchmark's own tolerance on equations.


@pytest.mark.slow
@pytest.mark.parametrize("name", ["g8", "g13", "g24"])
def test_the_global_solver_is_never_worse(name):
    study = standard_study(name)[0]
    local, evolved = (fleetopt.optimise(study, solver=solver) for solver in ("local", "global"))
    assert evolved.objective.value <= local.objective.value
    assert evolved.search.starts > local.search.starts
