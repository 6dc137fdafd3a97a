"""The solvers, on problems whose answers are known in closed form."""

import itertools
import warnings
from dataclasses import replace
from operator import attrgetter

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import fleetopt
from fleetopt.solve import integers, search, starts
from fleetopt.solve.corners import settle_in_corner
from fleetopt.solve.local import solve_locally
from fleetopt.solve.optimality import kkt_conditions
from fleetopt.solve.solution import refine_exactly
from fleetopt.study.sensitivity import PLAUSIBLE
from tests.inside import definition

SQUARE = {"x": (0, 10), "y": (0, 10)}


def prices(result):
    return {each.id: each.shadow_price for each in result.constraints if each.active}


@pytest.mark.parametrize("solver", ["local", "global"])
def test_the_largest_rectangle_and_the_price_of_its_fence(own_study, solver):
    result = fleetopt.optimise(own_study(SQUARE, "max:x * y", {"fence": "x + 2 * y <= 8"}), solver=solver)
    assert result.status == "optimal"
    assert result.design == pytest.approx({"x": 4, "y": 2}, abs=1e-4)
    assert prices(result) == pytest.approx({"fence": 2.0}, rel=1e-4)  # The area is c²/8.


def test_an_easing_is_solved_again_and_stops_at_the_next_limit(own_study):
    study = own_study(
        {"x": (0, 10), "y": (0, 2), "spare": (0, 1)}, "max:3 * x + y^2", {"near": "x <= 4", "next": "x <= 4.02"}
    )
    result = fleetopt.optimise(study)
    assert [(each.id, each.step) for each in result.easings] == [("near", 0.1), ("y.max", 0.1)]
    assert [each.gain for each in result.easings] == pytest.approx([0.06, 0.41], rel=1e-5)
    assert "does not settle spare:" in result.warnings[0]


def test_prices_of_bounds_and_of_lower_limits_have_the_objectives_sign(own_study):
    result = fleetopt.optimise(own_study({"x": (1, 3), "y": (0, 10)}, "min:2 * y - x^2", {"floor": "y >= 4"}))
    assert prices(result) == pytest.approx({"floor": 2.0, "x.max": -6.0}, rel=1e-4)


def test_an_optimum_inside_the_region_has_nothing_holding_it(own_study):
    result = fleetopt.optimise(own_study(SQUARE, "min:(x - 3)^2 + 10 * (y - x)^2"))
    assert (result.status, prices(result)) == ("optimal", {})
    assert result.design == pytest.approx({"x": 3, "y": 3}, abs=1e-4)


def test_an_optimum_in_a_corner_of_the_objective_is_recognised(own_study):
    result = fleetopt.optimise(own_study(SQUARE, "min:max(3 - x, 2 * (x - 3)) + y"))
    assert result.status == "optimal"
    assert result.design["x"] == pytest.approx(3, abs=1e-4)


def test_a_point_that_is_not_stationary_is_not_called_optimal(own_study):
    problem = definition(own_study(SQUARE, "max:x * y", ["x + 2 * y <= 8"])).problem()
    assert kkt_conditions(problem, np.array([4.0, 2.0])).holds
    assert not kkt_conditions(problem, np.array([4.1, 1.95])).holds
    assert not kkt_conditions(problem, np.array([3.0, 1.5])).holds


def test_prices_that_are_not_unique_are_said_to_be(own_study):
    result = fleetopt.optimise(own_study(SQUARE, "max:x + y", {"a": "x <= 2", "b": "y <= 2", "c": "x + y <= 4"}))
    assert not any(each.price_is_unique for each in result.constraints if each.active)
    assert any("not unique" in warning for warning in result.warnings)


def test_constants_are_ranked_by_the_change_of_the_optimum(own_study):
    study = own_study(
        SQUARE, "max:price * x * y", ["x + 2 * y <= fence"], constants={"price": 3.0, "fence": 8.0, "idle": 1.0}
    )
    effects = {each.key: each.effect for each in fleetopt.optimise(study).sensitivity}
    assert effects == pytest.approx({"constants.fence": 4.8, "constants.price": 2.4}, rel=1e-3)
    assert list(effects) == ["constants.fence", "constants.price"]


def test_a_constant_is_taken_over_its_plausible_range(own_study):
    study = own_study(SQUARE, "max:x + offset", ["x <= 4"], constants={"offset": -3.0})
    (found,) = fleetopt.optimise(study).sensitivity
    assert (found.low, found.high) == pytest.approx((-3.3, -2.7))
    assert (found.effect_at_low, found.effect_at_high, found.effect) == pytest.approx((-0.3, 0.3, -0.3), rel=1e-6)


def test_every_uncertain_constant_is_a_setting():
    settings = definition("sea-river").settings
    assert all(isinstance(attrgetter(key)(settings), float) for key in PLAUSIBLE)


def test_whole_numbers_come_from_branching_where_rounding_fails(own_study):
    variables = {"x": (0, 10_000, True), "y": (0, 10_000, True)}  # Too many to try them all.
    result = fleetopt.optimise(own_study(variables, "max:5 * x + 8 * y", ["x + y <= 6", "5 * x + 9 * y <= 45"]))
    assert result.relaxed.design == pytest.approx({"x": 2.25, "y": 3.75})
    assert result.design == {"x": 0, "y": 5}


def test_a_region_with_no_whole_point_is_infeasible(own_study, cli):
    run = cli("optimise", own_study({"x": (0, 5, True), "y": (0, 1)}, "max:x + y", ["x >= 2.2", "x <= 2.6"]))
    assert run.status == 1
    assert "in integers" in run.out


@pytest.mark.slow
def test_the_whole_number_fleet_is_the_best_of_plain_enumeration():
    ranges = {"ships": (3, 3), "teu": (252, 256), "hold_bays": (11, 12), "hold_rows": (5, 5), "hold_tiers": (2, 2)}
    narrowed = {f"variables.{name}": {"min": low, "max": high} for name, (low, high) in ranges.items()}
    result = fleetopt.optimise("sea-river", settings=narrowed)
    problem, best = result.source.problem(), []
    for counts in itertools.product(*(range(low, high + 1) for low, high in ranges.values())):
        fixed = problem.within({name: (count, count) for name, count in zip(ranges, counts, strict=True)})
        found = solve_locally(fixed, problem.start)
        if found.feasible:
            best.append((found.loss, counts, fixed, found.point))
    # The estimates may rank neighbours that are all but equal otherwise than exact geometry does.
    finished = [(refine_exactly(fixed, point).candidate.loss, counts) for _, counts, fixed, point in sorted(best)[:3]]
    loss, counts = min(finished)
    assert tuple(result.design[name] for name in ranges) == counts
    assert result.objective.value == pytest.approx(-loss, rel=1e-6)


@pytest.mark.parametrize("solver", ["local", "global"])
def test_with_nothing_feasible_the_nearest_design_is_reported(own_study, cli, solver):
    run = cli("optimise", own_study(SQUARE, "max:x", {"reach": "x + y >= 25"}), "--solver", solver, "--json")
    assert (run.status, run.json["status"]) == (1, "infeasible")
    assert run.json["design"] == pytest.approx({"x": 10, "y": 10})
    assert [each["id"] for each in run.json["constraints"] if not each["passed"]] == ["reach"]
    assert ("found nothing feasible" in run.err) == (solver == "global")


@pytest.mark.slow
def test_evolution_finds_the_deepest_of_many_hollows(own_study):
    ripples = "min:20 + (x - 7)^2 + (y - 2)^2 - 10 * cos(2 * pi * (x - 7)) - 10 * cos(2 * pi * (y - 2))"
    assert fleetopt.optimise(own_study(SQUARE, ripples), solver="global").design == pytest.approx(
        {"x": 7, "y": 2}, abs=1e-4
    )


def test_a_formula_without_a_value_over_part_of_the_box_does_no_harm(own_study):
    result = fleetopt.optimise(own_study(SQUARE, "max:log(x - 6) - x + sqrt(y - 1) - y / 4"))
    assert result.design == pytest.approx({"x": 7, "y": 5}, abs=2e-3)


def test_the_finish_meets_the_exact_model_and_not_the_quick_one(own_study):
    problem = definition(own_study(SQUARE, "max:x + y", ["x^2 + y^2 <= 50"])).problem()

    def biased(design, exact):
        return problem.model(design if exact else {"x": 0.97 * design["x"], "y": 0.97 * design["y"]}, exact)

    assert search.search(replace(problem, model=biased)).best.point == pytest.approx([5, 5], abs=1e-4)


def test_the_finish_settles_quickly_where_the_quick_model_has_the_wrong_slope(own_study):
    """Plain repetition would halve the error in each round, and take over twenty."""
    problem, exact_calls = definition(own_study({"x": (0, 10)}, "max:x", ["x <= 4"])).problem(), []

    def biased(design, exact):
        exact_calls.append(exact)
        evaluation = problem.model(design if exact else {"x": 2 * design["x"] - 5}, exact)
        evaluation.quantities[problem.objective] = design["x"]
        return evaluation

    found = refine_exactly(replace(problem, model=biased), np.array([4.5]))
    assert (found.status, found.point[0], sum(exact_calls)) == ("optimal", pytest.approx(4), 3)


def test_the_finish_ends_near_a_limit_whose_exact_margin_is_rough(own_study):
    problem = definition(own_study({"x": (0, 10)}, "max:x", ["x <= 4"])).problem()

    def rough(design, exact):
        evaluation = problem.model({"x": design["x"] + exact * (0.1 + 1e-3 * np.sin(1e9 * design["x"]))}, exact)
        evaluation.quantities[problem.objective] = design["x"]
        return evaluation

    found = refine_exactly(replace(problem, model=rough, costly=True), np.array([4.0]))
    assert (found.status, found.point[0]) == ("optimal", pytest.approx(3.9, abs=5e-3))
    assert found.margins[0] >= -1e-7


@pytest.mark.parametrize(("gap", "status"), [(0.005, "optimal"), (0.05, "not_converged")])
def test_a_limit_that_the_exact_margin_steps_over_is_reached_only_if_the_step_is_small(own_study, gap, status):
    problem = definition(own_study({"x": (0, 10), "y": (0, 10)}, "max:x + 100 * y", ["x <= 4"])).problem()

    def stepped(design, exact):
        evaluation = problem.model(design, exact)
        (limit,) = evaluation.constraints
        if exact:
            evaluation.constraints = [limit.measured_by(np.where(design["x"] < 3.9, gap, -gap), 1.0)]
        return evaluation

    found = refine_exactly(replace(problem, model=stepped, costly=True), np.array([3.91, 10.0]))
    assert (found.status, found.margins[0]) == (status, gap)


def test_linear_programs_end_inside_a_curved_limit(own_study):
    """Along this circle the best point is far off, so every step is as long as it may be, and leaves the circle."""
    problem = definition(own_study(SQUARE, "max:x + 0.1 * y", ["x^2 + y^2 <= 25"])).problem()
    found = settle_in_corner(problem, np.array([3.0, 4.0]))
    assert (found.feasible, found.point[0] > 3.1) == (True, True)


def test_a_search_does_its_linear_algebra_on_one_thread(own_study):
    seen = set()
    with threadpool_limits(2), fleetopt.watch(lambda _: seen.update(each["num_threads"] for each in threadpool_info())):
        fleetopt.optimise(own_study(SQUARE, "max:x"))
    assert seen == {1}


def test_linear_programs_settle_where_two_faces_of_a_limit_meet(own_study):
    """The faces y = 6 − x²/8 and y = 8 − x²/4 meet at (4, 4), where their slopes lie on either side of −1.5."""
    study = own_study(SQUARE, "max:1.5 * x + y", ["y <= min(6 - x^2 / 8, 8 - x^2 / 4)"])
    found = settle_in_corner(definition(study).problem(), np.array([3.9, 4.05]))
    assert (found.feasible, found.point) == (True, pytest.approx([4, 4], abs=1e-5))


def test_a_costly_model_finishes_only_the_optima_that_may_be_best(own_study):
    problem, verified = definition(own_study({"x": (-2, 2)}, "min:(x^2 - 1)^2 + 0.03 * x")).problem(), []

    def noting(design, exact):
        verified.extend(design["x"].tolist() * exact)
        return problem.model(design, exact)

    optimum = search.search(replace(problem, model=noting, costly=True))
    assert max(verified) < 0 < optimum.others[0][0].point[0]


@pytest.mark.parametrize(
    ("objective", "starts", "x"), [("min:(x + 1)^2", 4, -1.0), ("min:(x^2 - 1)^2 + 0.3 * x", None, -1.0356)]
)
def test_a_like_problems_optimum_saves_starts_only_if_they_agree_with_it(own_study, objective, starts, x):
    problem = replace(definition(own_study({"x": (-2, 2)}, objective)).problem(), costly=True)
    optimum = search.search(problem, known={"x": 1.0})
    assert optimum.best.point == pytest.approx([x], abs=1e-3)
    assert optimum.starts <= starts if starts else optimum.starts > 12


def test_a_costly_model_branches_to_the_same_integers(own_study):
    variables = {"x": (0, 100, True), "y": (0, 100, True), "z": (0, 1)}
    problem = definition(own_study(variables, "max:5 * x + 8 * y + z", ["x + y <= 6", "5 * x + 9 * y <= 45"])).problem()
    optimum = search.search(replace(problem, costly=True))
    assert (optimum.status, optimum.best.point.tolist()) == ("optimal", pytest.approx([0, 5, 1]))


def test_ctrl_c_keeps_the_best_design_so_far(own_study, monkeypatch):
    variables = {"x": (0, 100, True), "y": (0, 100, True), "z": (0, 1)}
    study = own_study(variables, "max:5 * x + 8 * y + z", ["x + y <= 6", "5 * x + 9 * y <= 45"])

    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(integers, "integer_leaves", interrupted)
    result = fleetopt.optimise(study)
    assert (result.status, result.verification.passed) == ("not_converged", True)
    assert [type(result.design[name]) for name in "xy"] == [int, int]
    assert "Interrupted" in result.warnings[0]


def test_ctrl_c_among_the_starts_keeps_the_first(own_study, monkeypatch):
    finished, filters = itertools.count(), list(warnings.filters)

    def interrupted(problem, start):
        found = solve_locally(problem, start)
        if next(finished) == starts.ROUND:
            raise KeyboardInterrupt
        return found

    monkeypatch.setattr(starts, "solve_locally", interrupted)
    result = fleetopt.optimise(own_study(SQUARE, "max:x * y", ["x + 2 * y <= 8"]))
    assert (result.status, result.objective.value) == ("not_converged", pytest.approx(8))
    assert warnings.filters == filters


def test_whole_numbers_are_found_in_another_region_than_the_continuous_optimum(own_study):
    regions = ["(x - 0.5) * (x - 3.5) * (x - 6.2) * (x - 6.8) <= 0"]
    result = fleetopt.optimise(own_study({"x": (0, 10, True), "y": (0, 1)}, "max:x + y", regions))
    assert (result.relaxed.design["x"], result.design["x"]) == (pytest.approx(6.8), 3)


def test_a_limit_on_the_left_is_still_the_limit(own_study):
    assert prices(fleetopt.optimise(own_study({"x": (0, 10)}, "max:3 * x", {"cap": "4 >= x"}))) == pytest.approx(
        {"cap": 3}
    )


@pytest.mark.slow
def test_an_objective_without_a_bottom_has_no_optimum(own_study):
    assert fleetopt.optimise(own_study({"x": (-1, 1.3)}, "min:1 / x")).objective.value < -100
