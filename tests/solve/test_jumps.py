"""The least x that meets a limit, where the quick margin is x − 1 and the exact one is something else."""

import numpy as np
import pytest

from criteria import at_least
from fleetopt.solve.jumps import NEAR
from fleetopt.solve.prices import constraints_by_row
from fleetopt.solve.problem import Evaluation, Problem, Quantities, Quantity, Variable
from fleetopt.solve.search import search


def least_x(exact_margin):
    def model(design, exact):
        x = design["x"]
        limit = at_least("limit", exact_margin(x) if exact else x - 1, 0.0, "", scale=1.0)
        return Evaluation(Quantities(design), [limit], approximated={"limit"}, jumping={"limit"})

    problem = Problem(model, (Variable("x", 0.5, 3.0, 2.0),), "x", "min")
    optimum = search(problem)
    assert optimum.status == "optimal"
    return optimum.best.point[0], constraints_by_row(optimum.best, problem, {"x": Quantity("x")})[0]


@pytest.mark.parametrize("slope", [0.3, 1.0, 3.0])
@pytest.mark.parametrize("root", [0.9, 1.2])
def test_a_margin_of_another_slope_is_met_from_the_safe_side(slope, root):
    x, limit = least_x(lambda x: slope * (x - root))
    assert root <= x <= root + NEAR / slope
    assert (limit.active, limit.shadow_price) == (True, pytest.approx(1.0))


@pytest.mark.parametrize("edge", [1.02, 1.05, 1.07])
def test_the_search_rests_just_past_a_jump(edge):
    x, limit = least_x(lambda x: x - 1.08 + 0.1 * (x >= edge))
    assert edge <= x <= edge + 0.01
    assert (limit.passed, limit.active) == (True, True)


def test_a_limit_that_only_the_quick_model_sees_costs_nothing():
    x, limit = least_x(lambda x: np.full_like(x, 0.3))
    assert x == pytest.approx(0.5)
    assert (limit.active, limit.shadow_price) == (False, 0.0)
