"""The map's geometry and the sliders' meaning, without a browser."""

import math
from dataclasses import replace

import pytest
import shapely

import fleetopt
from fleetopt import InputError
from fleetopt.explorer.choices import Choices, Subject
from fleetopt.explorer.opening import fitted_window, opening_choices
from fleetopt.explorer.panels import short_amount
from fleetopt.explorer.region import COARSE, FINE, corrections, find_region, group_labels

UNIT = ((0.0, 1.0), (0.0, 1.0))
BOX = {"x": {"min": -1, "max": 2}, "y": {"min": -1, "max": 2}, "z": 0.5}
MIDDLE = Choices({"x": 0.5, "y": 0.5, "z": 0.5}, "x", "y", ())


def subject_of(constraints, variables=BOX, objective="max:x + 2 * y"):
    keys = {"model": "formulas", "objective": objective, "variables": variables, "constraints": constraints}
    return Subject(fleetopt.Study.from_dict(keys))


def region_of(subject, choices=MIDDLE, points=FINE, correction=None, window=UNIT):
    study = subject.study(choices)
    return find_region(study, choices, window, study.examine(choices.design), points, correction or {})


def test_a_quarter_circle_has_its_area_and_only_the_limit_that_bounds_it_is_heavy():
    region = region_of(subject_of({"circle": "x^2 + y^2 <= 0.64", "far": "x + y <= 1.5", "never": "x <= 5"}))
    assert region.feasible.area == pytest.approx(math.pi * 0.16, abs=2e-4)
    assert [(each.label, each.bounds_region) for each in region.limits] == [("circle", True), ("far", False)]
    assert (region.objective[0, -1], region.objective[-1, 0]) == (1, 2)


def test_a_region_narrower_than_the_grid_is_found():
    region = region_of(subject_of(["x >= 0.51", "x <= 0.52"]), points=COARSE)
    assert region.feasible.area == pytest.approx(0.01, abs=1e-6)


def test_an_equation_is_a_band_along_its_line():
    _, low, _, high = region_of(subject_of(["y == 0.33"])).feasible.bounds
    assert 0.33 - 2 / FINE < low < 0.33 < high < 0.33 + 2 / FINE


def test_a_limit_that_the_axes_do_not_move_is_named_unless_exact_geometry_meets_it():
    subject = subject_of({"held_down": "z <= 0.499"})
    assert region_of(subject).broken_everywhere == ["held down"]
    assert region_of(subject, correction={"held_down": 0.01}).feasible.area == 1


@pytest.mark.parametrize("constraints", [["x <= 0.5"], {"cap": "x <= 0.5"}])
def test_a_slider_moves_the_number_in_a_constraint(constraints):
    subject = subject_of(constraints)
    [key] = [each for each in subject.settings if each.startswith("constraints.")]
    assert region_of(subject, subject.with_setting(MIDDLE, key, 0.25)).feasible.area == pytest.approx(0.25, abs=1e-6)


def test_a_bound_can_be_moved_and_a_fixed_variable_too():
    subject = subject_of(["x <= z"])
    with pytest.raises(InputError, match=r"from -1 to 2.*variables\.x\.max"):
        subject.with_variable(MIDDLE, "x", 3)
    moved = subject.with_variable(subject.with_setting(MIDDLE, "variables.x.max", 4), "z", 3.5)
    assert fleetopt.optimise(subject.study(moved)).design["x"] == pytest.approx(3.5)


def test_pointing_keeps_to_the_bounds_and_to_integers():
    subject = subject_of([], {**BOX, "y": {"min": 0.5, "max": 3.7, "whole": True}})
    assert subject.at(MIDDLE, 9.0, 1.6).place == (2, 2)
    assert subject.at(MIDDLE, 0.25, 3.69).place == (0.25, 3)


def test_the_window_closes_in_on_a_small_region():
    subject = subject_of(["x >= 0.4", "x <= 0.6", "y >= 0.3", "y <= 0.7"])
    study = subject.study(MIDDLE)
    across, upwards = fitted_window(subject, study, MIDDLE, study.examine(MIDDLE.design), {})
    assert [*across, *upwards] == pytest.approx([0.3, 0.7, 0.1, 0.9], abs=1e-5)


def test_the_first_axes_are_two_over_which_the_optimum_has_room():
    variables = {name: {"min": 0, "max": 1} for name in "abc"}
    choices, message = opening_choices(subject_of(["a >= 0.5", "a <= 0.5"], variables, "max:a + b + c"))
    assert (choices.x, choices.y, message[:20]) == ("b", "c", "This is the optimum.")


def test_one_variable_makes_a_strip():
    subject = subject_of(["x <= 0.75"], {"x": BOX["x"]}, "max:x")
    assert region_of(subject, opening_choices(subject)[0]).feasible.area == pytest.approx(0.75, abs=1e-6)


@pytest.mark.parametrize(
    ("value", "unit", "step", "text"),
    [(-13.84e6, "$", None, "-$13.84 M"), (2.5e6, "$/year", 5e5, "$2.5 M/year"), (math.nan, "m", None, "-")],
)
def test_money_is_short(value, unit, step, text):
    assert short_amount(value, unit, step) == text


@pytest.mark.slow
def test_a_fleet_has_one_line_for_each_rule_set_and_its_map_agrees_with_exact_geometry(sea_river):
    subject = Subject(fleetopt.read_study("sea-river"))
    choices = Choices(sea_river.design, "breadth", "depth", subject.rules)
    both = subject.study(replace(choices, rules=("imo", "prs"))).examine(choices.design)
    labels = dict(zip((each.id for each in both.constraints), group_labels(both), strict=True))
    assert {label for name, label in labels.items() if ".prs." in name} == {"PRS rules"}

    study = subject.study(choices)
    quick = study.examine(choices.design, exact=False)
    correction = corrections(quick, study.examine(choices.design))
    window = fitted_window(subject, study, choices, quick, correction)
    region = find_region(study, choices, window, quick, FINE, correction)
    for limit in region.limits[:3]:  # Just beyond a line, something of its name is broken.
        beyond = limit.line.buffer(0.03, cap_style="flat").difference(limit.allowed.buffer(0.02))
        x, y = region.values(shapely.get_coordinates(beyond.representative_point()))[0]
        trial = study.examine(choices.design, breadth=x, depth=y)
        assert (limit.label, False) in zip(group_labels(trial), (c.passed for c in trial.constraints), strict=True)
    assert region.limits
    assert not region.broken_everywhere
