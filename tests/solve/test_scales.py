"""A design does not depend on how its study is written."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fleetopt

BEST = (8 / 3) ** (1 / 3) * np.array([2, 1, 1.5])
"""The least a + b + c with abc = 8 and a = 2b, by Lagrange's method."""
DECADES = st.integers(-9, 9).map(lambda power: 10.0**power)


def study(variables, objective, constraints):
    ranges = {name: {"min": low, "max": high} for name, (low, high) in variables.items()}
    document = {"model": "formulas", "objective": objective, "variables": ranges, "constraints": constraints}
    return fleetopt.Study.from_dict(document)


def box(units=(1.0,) * 3, factor=1.0, offset=0.0, volume="{} >= 8", shape="{} == 2"):
    """Its design, in the problem's own units."""
    a, b, c = (f"({name} / {unit})" for name, unit in zip("abc", units, strict=True))
    result = fleetopt.optimise(
        study(
            {name: (0.0, 5 * unit) for name, unit in zip("abc", units, strict=True)},
            f"min:{factor} * ({offset} + {a} + {b} + {c})",
            [volume.format(f"{a} * {b} * {c}"), shape.format(f"{a} / {b}")],
        )
    )
    assert result.status == "optimal"
    return np.array(list(result.design.values())) / units


@settings(max_examples=4)
@given(st.tuples(DECADES, DECADES, DECADES), DECADES)
def test_a_change_of_units_changes_no_design(units, factor):
    assert box(units, factor) == pytest.approx(BEST, abs=1e-4)


@settings(max_examples=4)
@given(st.integers(3, 9), st.sampled_from([1, -1]))
def test_a_constant_in_the_objective_changes_no_design(power, sign):
    assert box(offset=sign * 10.0**power) == pytest.approx(BEST, abs=1e-3)


@settings(max_examples=4)
@given(DECADES, DECADES)
def test_terms_may_stand_on_either_side_and_in_any_unit(one, other):
    found = box(volume=f"{one} * ({{}} - 8) >= 0", shape=f"0 == {other} * (2 - {{}})")
    assert found == pytest.approx(BEST, abs=1e-4)


@pytest.mark.slow
def test_hock_and_schittkowskis_problem_71_under_a_large_constant():
    limits = ["a * b * c * d >= 25", "a^2 + b^2 + c^2 + d^2 <= 40", "a^2 + b^2 + c^2 + d^2 >= 40"]
    result = fleetopt.optimise(study(dict.fromkeys("abcd", (1, 5)), "min:1e9 + a * d * (a + b + c) + c", limits))
    assert (result.status, result.objective.value - 1e9) == ("optimal", pytest.approx(17.0140173, abs=1e-5))


@pytest.mark.parametrize("largest", [0.1, 1000])
def test_a_small_constraint_is_not_lost_in_the_tolerance(largest):
    limits = ["b * h^3 / 12 - 2e-8 >= 0", "h <= 4 * b"]
    bar = study(dict.fromkeys("bh", (0.001, largest)), "min:7850 * b * h", limits)
    assert fleetopt.optimise(bar).objective.value == pytest.approx(7850 * np.sqrt(48 * 2e-8) / 4, rel=1e-5)
    assert bar.evaluate(b=0.01, h=[0.001, 0.028, 0.03]).feasible.tolist() == [False, False, True]


@pytest.mark.parametrize(("objective", "sign"), [("max:x + y", 1), ("min:x + y", -1)])
def test_an_equation_is_one_constraint_with_one_price(objective, sign):
    result = fleetopt.optimise(study(dict.fromkeys("xy", (-5, 5)), objective, {"ring": "x^2 + y^2 == 8"}))
    (ring,) = (each for each in result.constraints if each.id == "ring")
    assert result.design == pytest.approx({"x": 2 * sign, "y": 2 * sign}, abs=1e-4)
    assert (ring.sense, ring.passed, ring.active, ring.price_is_unique) == ("equal", True, True, True)
    assert ring.shadow_price == pytest.approx(sign / 4, rel=1e-4)  # The objective is ±√(2c).
    assert result.easings["ring"].gain == pytest.approx(sign * (np.sqrt(16.2) - 4), rel=1e-4)


def test_equations_that_repeat_each_other_do_no_harm():
    equations = ["x + y == 1", "y + z == 1", "x + 2 * y + z == 2"]
    result = fleetopt.optimise(study(dict.fromkeys("xyz", (-5, 5)), "min:x^2 + y^2 + z^2", equations))
    assert (result.objective.value, result.search.other_optima) == (pytest.approx(2 / 3), [])


def test_an_equation_that_cannot_be_met_is_named():
    result = fleetopt.optimise(study({"x": (0, 1)}, "min:x", {"far": "x == 2"}))
    assert (result.status, [each.id for each in result.constraints if not each.passed]) == ("infeasible", ["far"])
