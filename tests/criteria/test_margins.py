"""What an optimiser needs of every margin: finite, continuous, sloping, and of the same sign as the verdict."""

import numpy as np
import pytest

from criteria import RULE_SETS, at_least, at_most, shape
from criteria.grain import Grain
from criteria.imo import Imo
from criteria.imo_variants import Passenger
from criteria.limiting import evaluate_rules, limiting_kg
from criteria.prs import Prs
from criteria.rhine import Rhine
from criteria.rs import Rs
from criteria.sgisc import Sgisc
from series60 import LeverCurve

ALL = [
    *(kind() for kind in RULE_SETS.values() if kind not in (Grain, Passenger, Sgisc)),
    Grain(heeling_moment=400.0),
    Passenger(crowding_moment=500.0),
]
"""Those that need a hull are tried on one, in their own tests."""
SHAPES = {
    "one hump": lambda heel: 0.5 * np.sin(2.5 * heel),
    "two humps": lambda heel: 0.55 * np.sin(1.6 * heel) + 0.09 * np.sin(7 * heel),
    "wall-sided": lambda heel: np.sin(2 * heel) * (0.3 + 0.6 * np.sin(heel) ** 2),
    "low freeboard": lambda heel: 0.55 * np.tanh(9 * np.sin(heel)) * np.cos(heel) - 0.5 * np.sin(heel),
}
FOLLOWS_A_HUMP = ("pontoon", "area_to_max")
"""It ends at the maximum wherever that lies, and so jumps when another hump takes over."""
each_rule_set = pytest.mark.parametrize("rules", ALL, ids=lambda rules: rules.name)
each_shape = pytest.mark.parametrize("gz", SHAPES.values(), ids=SHAPES)


@pytest.fixture
def swept(curve, ship):
    """The criteria of a batch of ships that differ in the height of G, or in other facts."""

    def criteria(rules, gz, rise, **facts):
        levers = curve(gz)
        return rules.criteria(
            levers.with_kg_increased(rise), ship(km=6.3 + levers.slope(0.0)[0], **facts).with_kg_increased(rise)
        )

    return criteria


def largest_jump(margins_at, low, high):
    """The step of a margin that is left after closing in on its most abrupt change."""
    for _ in range(5):
        points = np.linspace(low, high, 200)
        steps = np.diff(np.broadcast_to(margins_at(points), points.shape))
        worst = np.abs(np.diff(steps)).argmax()
        low, high = points[worst], points[worst + 2]
    return np.abs(steps).max()


@each_rule_set
@each_shape
@pytest.mark.parametrize("flooding", [np.inf, 42.0, 22.0])
def test_margins_are_finite_and_agree_in_sign_with_value_against_limit(swept, rules, gz, flooding):
    for each in swept(rules, gz, np.linspace(-6.0, 9.0, 1201) + 1e-4, flooding_angle=flooding):
        spare = (each.value - each.limit) * (1 if each.sense == "min" else -1)
        assert np.isfinite(each.margin).all(), each.id
        # Only a limit that is waived has no value.
        np.testing.assert_array_equal(each.margin >= 0, ~np.less(spare, 0), each.id)


@each_rule_set
@each_shape
def test_margins_do_not_jump_with_kg(swept, rules, gz):
    for index, each in enumerate(swept(rules, gz, np.zeros(1))):
        jump = largest_jump(lambda rise, index=index: swept(rules, gz, rise)[index].margin, -2.0, 6.0)
        assert jump < 1e-3 or (rules.name, each.id) == FOLLOWS_A_HUMP, each.id


@each_rule_set
@pytest.mark.parametrize(
    ("fact", "low", "high"),
    [("flooding_angle", 1, 70), ("deck_edge_angle", 0, 40), ("depth", 5.9, 9), ("breadth", 12, 40)],
)
def test_margins_do_not_jump_with_the_ships_facts(swept, rules, fact, low, high):
    def criteria(values):
        return swept(rules, SHAPES["one hump"], np.zeros(len(values)), **{fact: values})

    for index, each in enumerate(criteria(np.array([high]))):
        assert largest_jump(lambda values, index=index: criteria(values)[index].margin, low, high) < 1e-3, each.id


@each_rule_set
@each_shape
def test_failing_margins_slope_towards_a_lower_g(swept, rules, gz):
    for each in swept(rules, gz, np.linspace(0.0, 9.0, 91)):
        if (rules.name, each.id) == FOLLOWS_A_HUMP:
            continue
        if each.id not in ("acceleration", "draught", "stern_freeboard"):  # A higher G helps one, and moves no other.
            # The roll of prs shrinks with GM, which over a short way can outweigh the loss of lever.
            margin = each.margin[:: 5 if (rules.name, each.id) == ("prs", "weather") else 1]
            assert (margin[:-1] < 0).any(), each.id
            assert (np.diff(margin)[margin[:-1] < 0] < 0).all(), each.id


@each_rule_set
def test_a_batch_gives_what_each_ship_gives_alone(swept, rules):
    rises, floodings = np.array([-1.0, 0.4, 3.0]), np.array([20.0, 45.0, np.inf])
    batch = swept(rules, SHAPES["two humps"], rises, flooding_angle=floodings)
    for member in range(3):
        alone = swept(rules, SHAPES["two humps"], rises[member], flooding_angle=floodings[member])
        assert [np.broadcast_to(each.margin, 3)[member] for each in batch] == pytest.approx(
            [np.ravel(each.margin).item() for each in alone]
        )


LIMITS = {
    "at_least": (lambda curve, limit: at_least("", curve.area(0.0, 30.0), limit, ""), 0.05, 0.5),
    "at_most": (lambda curve, limit: at_most("", curve.area(0.0, 30.0), limit, ""), 0.05, 0.5),
    "maximum_lever": (lambda curve, limit: shape.maximum_lever(curve, limit, ""), 0.1, 1.0),
    "whole_area": (lambda curve, limit: shape.whole_area(curve, 90.0, limit, ""), 0.1, 1.0),
    "maximum_beyond": (lambda curve, limit: shape.maximum_beyond("", curve, limit, ""), 20.0, 50.0),
    "first_maximum_beyond": (lambda curve, limit: shape.first_maximum_beyond("", curve, limit, ""), 20.0, 50.0),
    "range_beyond": (lambda curve, limit: shape.range_beyond("", curve, limit, ""), 50.0, 85.0),
    "heel_within": (lambda curve, limit: shape.heel_within("", curve, 0.2, limit, "", ""), 2.0, 30.0),
}


@pytest.mark.parametrize(("criterion", "low", "high"), LIMITS.values(), ids=LIMITS)
def test_margin_per_limit_is_the_derivative_where_the_limit_binds(curve, criterion, low, high):
    levers = curve()
    limit = criterion(levers, low).value[0]
    assert low < limit < high
    assert criterion(levers, limit).margin == pytest.approx([0], abs=1e-7)
    step = 1e-5 * limit
    change = (criterion(levers, limit + step).margin - criterion(levers, limit - step).margin) / (2 * step)
    assert criterion(levers, limit).margin_per_limit == pytest.approx(change[0], rel=1e-3)


def test_with_two_humps_imo_takes_the_higher_and_prs_the_first_too(curve, ship, judged):
    def gz(heel):
        return 0.4 * np.sin(1.6 * heel) + 0.15 * np.sin(7 * heel)

    fine = np.linspace(0, 90, 900_001)
    levers = gz(np.radians(fine))
    found = judged(Prs(), curve(gz), ship())
    assert found["angle_of_max"].value == pytest.approx(fine[levers.argmax()], abs=1e-3)
    assert found["angle_of_first_max"].value == pytest.approx(fine[(np.diff(levers) < 0).argmax()], abs=1e-3)
    assert found["angle_of_first_max"].margin < 0 < found["angle_of_max"].margin
    assert judged(Imo(), curve(gz), ship())["gz_30"].value == pytest.approx(levers.max(), abs=1e-7)


def test_flooding_under_30_degrees_fails_the_more_the_earlier_it_comes(swept):
    criteria = swept(Imo(), SHAPES["one hump"], np.zeros(3), flooding_angle=np.array([30.0, 24.0, 15.0]))
    (area,) = (each for each in criteria if each.id == "area_30_40")
    assert list(area.value) == [0, 0, 0]
    assert area.margin == pytest.approx([-1.0, -1.2, -1.5])


def test_with_negative_gm_the_wind_heels_her_beyond_the_angle_of_loll(curve, ship, judged):
    gm, radius = -0.2, 4.0
    levers = curve(lambda heel: np.sin(heel) * (gm + radius / 2 * np.tan(heel) ** 2), np.linspace(0, 50, 101))
    loll = np.degrees(np.arctan(np.sqrt(-2 * gm / radius)))
    assert judged(Imo(wind_pressure=1e-6), levers, ship(km=6.1))["wind_heel"].value == pytest.approx(loll, abs=1e-5)
    found = judged(Imo(), levers, ship(km=6.1))
    assert found["wind_heel"].value > loll
    assert max(found["wind_heel"].margin, found["gm"].margin) < 0


def test_a_ship_that_the_roll_alone_capsizes_fails_the_weather_criterion(swept):
    criteria = swept(Imo(), lambda heel: 0.5 * np.tanh(20 * heel) - np.sin(heel), np.linspace(0.5, 4.0, 2000))
    assert criteria[-1].margin.max() < 0


def test_a_curve_that_ends_early_cannot_show_an_angle_beyond_its_end(curve, ship, judged):
    found = judged(Prs(), curve(angles=np.linspace(0, 24, 49)), ship())
    assert max(found[name].margin for name in ("range", "angle_of_max", "angle_of_first_max")) < 0


def test_a_list_costs_area_on_both_sides_of_the_weather_criterion(curve, ship):
    listed = curve(lambda heel: 0.5 * np.sin(2.5 * heel) - 0.05, np.linspace(-90, 90, 361))
    steady = Imo().gust(listed, ship())
    # A constant list is the same as a wind that much stronger.
    same = type(steady).on(curve(), ship(), steady.steady_lever + 0.05, steady.gust_lever + 0.05, 24.0695)
    assert steady.ratio == pytest.approx(same.ratio, rel=1e-5)


@each_rule_set
def test_kg_just_under_the_limit_passes_and_just_over_fails_the_criterion_named(curve, ship, rules):
    shapes = [curve(gz) for gz in SHAPES.values()]
    levers = LeverCurve(shapes[0].angles, *np.hstack([[each.levers, each.slopes] for each in shapes]))
    ships = ship(km=6.3 + levers.slope(0.0))
    kg, names = limiting_kg([rules], levers, ships)

    def margins(member, heights):
        facts = ship(km=ships.km[member]).with_kg_increased(heights - 6.3)
        return {
            each.id: np.broadcast_to(each.margin, len(heights))
            for each in evaluate_rules([rules], shapes[member].with_kg_increased(heights - 6.3), facts)
        }

    for member, name in enumerate(names):
        heights = np.linspace(0, 14, 701)
        passing = heights[np.min(list(margins(member, heights).values()), axis=0) >= 0]
        if len(passing):
            near = margins(member, kg[member] + np.array([-1e-5, 1e-5]))
            assert near[name][1] < 0 < min(under for under, _ in near.values())
            assert passing.max() <= kg[member] + 1e-9
        else:
            assert np.isnan(kg[member])


def test_limiting_kg_in_closed_form(curve, ship):
    kg, names = limiting_kg([Imo()], curve(lambda heel: 1.25 * np.sin(heel)), ship(windage_area=1.0))
    assert (kg[0], names) == (pytest.approx(7.55 - 0.055 / (1 - np.cos(np.pi / 6)), abs=1e-7), ["imo.area_0_30"])
    kg, names = limiting_kg([Rhine(top_speed=0.0, holds=[])], curve(), ship())
    assert (kg[0], names) == (pytest.approx(6.55), ["rhine.gm"])


def test_a_narrow_band_of_passing_kg_is_found(curve, ship):
    levers, ships = curve(lambda heel: 1.25 * np.sin(heel)), ship(windage_area=1.0, speed=0.0)
    (limit,), _ = limiting_kg([Rs(dry_cargo=False)], levers, ships)
    acceleration = Rs().acceleration_criterion(ships.with_kg_increased(limit - 0.02 - 6.3)).value
    assert limiting_kg([Rs(most_acceleration=float(acceleration))], levers, ships)[0] == pytest.approx([limit])


def test_there_is_no_limiting_kg_where_none_passes(curve, ship):
    kg, names = limiting_kg([Imo()], curve(), ship(flooding_angle=25.0))
    assert (np.isnan(kg[0]), names) == (True, ["imo.gz_30"])
