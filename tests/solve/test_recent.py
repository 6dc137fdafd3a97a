from dataclasses import replace

import numpy as np
import pytest

from criteria import at_most
from fleetopt.solve.problem import Evaluation, Problem, Quantities, Variable
from fleetopt.solve.stalling import going_round


def parabola(calls, height=1.0):
    def model(design, exact):
        calls.append(len(x := design["x"]))
        return Evaluation(Quantities({"square": height * x**2, "x": x}), [at_most("limit", x, 2.0, "")])

    return model


@pytest.fixture
def calls():
    return []


@pytest.fixture
def problem(calls):
    return Problem(parabola(calls), (Variable("x", 0.0, 9.0, 1.0),), "square", "min", costly=True)


def test_a_design_that_was_just_scored_is_not_evaluated_again(problem, calls):
    for each in problem.score(np.array([[1.0], [3.0]])):
        each[:] = np.nan
    loss, margins = replace(problem.within({"x": (2.0, 4.0)}), correction=0.25).score(np.array([[3.0], [1.0]]))
    assert (loss.tolist(), margins.tolist(), calls) == ([9.0, 1.0], [[-0.25], [0.75]], [2])
    assert problem.score(np.array([[3.0], [4.0]]))[0].tolist() == [9.0, 16.0]


@pytest.mark.parametrize(
    ("change", "expected"), [({"sense": "max"}, -9.0), ({"objective": "x"}, 3.0), ({"model": parabola([], 2.0)}, 18.0)]
)
def test_another_question_never_gets_the_old_answer(problem, change, expected):
    point = np.array([3.0])
    assert [each.score(point)[0][0] for each in (problem, replace(problem, **change), problem)] == [9.0, expected, 9.0]


def test_a_margin_that_is_taken_as_met_is_not_remembered_as_such(problem):
    def jumping(design, exact):
        return replace(problem.model(design, exact), jumping={"limit"})

    settled, point = replace(problem, model=jumping), np.array([3.0])
    assert [each.score(point)[1][0, 0] for each in (replace(settled, settles=False), settled)] == [1.0, -0.5]


@pytest.mark.parametrize(
    ("violations", "expected"),
    [
        ([0.003, 0.03, 0.02] * 2 + [0.003], True),
        ([0.02, 0.2] * 2 + [0.02], True),
        ([0.02, 0.2, 0.01, 0.1, 0.005], False),
        ([0.5] * 7, False),
        ([0.0, 0.2] * 3 + [0.0], False),
        ([0.02, 0.2, 0.02], False),
    ],
)
def test_only_a_violation_that_keeps_coming_back_is_a_cycle(violations, expected):
    assert going_round(violations) is expected
