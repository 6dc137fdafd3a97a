"""Each rule set against closed forms, calculations by hand, and an approved stability booklet."""

from math import asin, cos, degrees, radians, sqrt

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy.integrate import quad
from scipy.optimize import brentq

from criteria import weather
from criteria.condition import KNOT
from criteria.grain import Grain
from criteria.hsmb import Hsmb
from criteria.imo import Imo
from criteria.imo_variants import ImoContainer, ImoWide, Passenger, Timber
from criteria.prs import Prs
from criteria.rhine import Rhine
from criteria.rs import Rs
from series60 import LeverCurve


def area(start, end):
    """Under GZ = 0.5·sin 2.5φ."""
    return 0.2 * (cos(radians(2.5 * start)) - cos(radians(2.5 * end)))


def heel(lever):
    return degrees(asin(2 * lever)) / 2.5


def weather_ratio(steady, gust, roll):
    start = heel(steady) - roll
    a = gust * radians(heel(gust) - start) - area(start, heel(gust))
    return (area(heel(gust), 50) - gust * radians(50 - heel(gust))) / a


def table(criteria):
    return {name: (each.value, each.limit) for name, each in criteria.items()}


def close(expected, rel=1e-6):
    return {name: approx(pair, rel=rel) for name, pair in expected.items()}


STEADY = 504 * 800 * 7 / (9810 * 6888)
TURNING = 0.2 * (14 * KNOT) ** 2 / 100 * 3.3 / 9.81


def test_imo(curve, ship, judged):
    assert table(judged(Imo(), curve(), ship())) == close(
        {
            "area_0_30": (0.148236, 0.055),
            "area_0_40": (0.234730, 0.090),
            "area_30_40": (area(30, 40), 0.030),
            "gz_30": (0.5, 0.20),
            "angle_of_max": (36, 25),
            "gm": (1.25, 0.15),
            "wind_heel": (1.9168, 16),
            "weather": (2.3322, 1),
        },
        rel=3e-5,
    )
    gust = Imo().gust(curve(), ship())
    assert weather.roll_period(ship()) == approx(11.2006, abs=5e-5)
    assert weather.roll_angle(ship()) == approx(24.0695, abs=5e-5)
    assert [gust.steady_lever, *gust.area_a, *gust.area_b] == approx([0.041769, 0.112176, 0.261612], abs=1e-6)


def test_flooding_and_the_deck_edge_shorten_imo(curve, ship, judged):
    found = judged(Imo(), curve(), ship(flooding_angle=35.0, deck_edge_angle=10.0))
    gust = 1.5 * STEADY
    assert (found["area_0_40"].value, found["area_30_40"].value) == approx((area(0, 35), area(30, 35)))
    assert found["weather"].value == approx((area(heel(gust), 35) - gust * radians(35 - heel(gust))) / 0.112176, 1e-5)
    assert found["wind_heel"].limit == 8


@pytest.mark.parametrize(("facts", "k"), [({"sharp_bilge": True}, 0.7), ({"bilge_keel_area": 36.0}, 0.835)])
def test_bilges_damp_the_roll(ship, facts, k):
    assert weather.roll_angle(ship(**facts)) == approx(k * 24.0695, abs=5e-5)


@pytest.mark.parametrize(("flooding", "lever", "ratio"), [(np.inf, 0.159679, 3.2143), (40.0, 0.086899, 1.7492)])
def test_prs_capsizing_lever(curve, ship, judged, flooding, lever, ratio):
    rules = Prs(round_roll=True)
    assert (Prs().roll_angle(ship()), rules.roll_angle(ship())) == approx((27.62, 28), abs=5e-3)
    assert rules.wind_lever(ship(), 1.0) == approx(0.049678, abs=1e-6)
    assert curve().capsizing_lever(28.0, flooding)[0] == approx([lever], abs=1e-6)
    assert judged(rules, curve(), ship(flooding_angle=flooding))["weather"].value == approx(ratio, abs=5e-5)


def test_prs_curve_and_container_rules(curve, ship, judged):
    found = table(judged(Prs(), curve(), ship(depth=7.0)))
    allowance = 40 * (16 / 7 - 2) * 0.5
    del found["weather"]
    assert found == close(
        {
            "max_gz": (0.5, 0.21),
            "angle_of_max": (36, 30 - allowance / 2),
            "angle_of_first_max": (36, 25 - allowance / 2),
            "range": (72, 60 - allowance),
            "gm": (1.25, 0.20),
            "turning_heel": (heel(TURNING), 12.5),
            "wind_heel": (heel(0.6 * 1049 * 800 * 4 / (9810 * 6888)), 12.5),
        }
    )
    assert "turning_heel" not in judged(Prs(), curve(), ship(deck_containers=False))


@pytest.mark.parametrize(("service", "fraction"), [("restricted_1", 0.567), ("restricted_2", 0.275)])
def test_prs_restricted_areas(curve, ship, judged, service, fraction):
    roll = (0.96 - 0.01 * 2 / 3) * (19.7 + 3.1 * (sqrt(1.25) / 16 - 0.06) / 0.01)
    lever = max(area(roll, end) / radians(end + roll) for end in np.linspace(30, 72, 4000))
    assert judged(Prs(area=service), curve(), ship())["weather"].value == approx(lever / (fraction * 0.049678), 2e-5)


CONTAINER_SHIP = {"length": 150.0, "draught": 9.0, "depth": 14.0, "breadth": 25.0, "half_draught_breadth": 24.5}
CONTAINER_SHIP |= {
    "kg": 10.0,
    "block_coefficient": 0.65,
    "hatch_height": 1.5,
    "hatch_breadth": 20.0,
    "hatch_length": 60.0,
}
FORM_FACTOR = 0.112860


def test_imo_container(curve, ship, judged):
    found = table(judged(ImoContainer(), curve(), ship(**CONTAINER_SHIP, flooding_angle=38.0)))
    assert found.pop("weather")[1] == 1
    assert found.pop("wind_heel")[1] == 16
    assert found == close(
        {
            "area_0_30": (area(0, 30), 0.009 / FORM_FACTOR),
            "area_0_40": (area(0, 38), 0.016 / FORM_FACTOR),
            "area_30_40": (area(30, 38), 0.006 / FORM_FACTOR),
            "gz_30": (0.5, 0.033 / FORM_FACTOR),
            "max_gz": (0.5, 0.042 / FORM_FACTOR),
            "area_total": (area(0, 38), 0.029 / FORM_FACTOR),
        },
        rel=5e-6,
    )


def test_hsmb(curve, ship, judged):
    c = FORM_FACTOR * (24.5 / 25) ** 2
    assert table(judged(Hsmb(), curve(), ship(**CONTAINER_SHIP, flooding_angle=38.0))) == close(
        {
            "area_0_30": (area(0, 30), 0.012 / c),
            "area_0_40": (area(0, 40), 0.020 / c),
            "area_30_40": (area(30, 40), 0.007 / c),
            "gz_30": (0.5 * np.sin(radians(75)), 0.040 / c),
            "max_gz": (0.5, 0.050 / c),
            "area_total": (0.4, 0.035 / c),
        },
        rel=5e-6,
    )


@pytest.mark.parametrize(
    ("rules", "change", "factor"),
    [
        (ImoContainer(), {"kg": 4.0}, sqrt(10 / 9)),
        (Hsmb(), {"kg": 4.0}, sqrt(10 / 4)),
        (ImoContainer(), {"hatch_breadth": 10.0}, 13.76 / 14.72),
        (Hsmb(), {"hatch_breadth": 10.0}, 14 / 14.72),
    ],
)
def test_the_editions_of_the_form_factor_differ_for_low_kg_and_narrow_hatches(
    curve, ship, judged, rules, change, factor
):
    before, after = (judged(rules, curve(), ship(**CONTAINER_SHIP | each))["max_gz"].limit for each in ({}, change))
    assert before / after == approx(factor)


@pytest.mark.parametrize(("top", "end", "limit"), [(12, 15, 0.070), (20, 20, 0.065), (36, 30, 0.055)])
def test_a_wide_ship_needs_more_area_the_earlier_her_maximum(curve, ship, judged, top, end, limit):
    rate = 90 / top
    levers = curve(lambda heel: 0.5 * np.sin(rate * heel), np.linspace(0, 2 * top, 181))
    for rules in (ImoWide(), Rs(wide_ship=True)):
        found = judged(rules, levers, ship())
        assert table(found)["area_to_max"] == approx((0.5 / rate * (1 - cos(rate * radians(end))), limit))
        assert (found["angle_of_max"].margin > 0) == (top > 15)
        assert "area_0_30" not in found


def test_timber_waives_the_deck_edge(curve, ship, judged):
    assert table(judged(Timber(), curve(), ship(deck_edge_angle=1.0))) == close(
        {
            "area_0_40": (area(0, 40), 0.08),
            "max_gz": (0.5, 0.25),
            "gm": (1.25, 0.10),
            "wind_heel": (heel(STEADY), 16),
            "weather": (2.3322, 1),
        },
        rel=3e-5,
    )


def test_passenger_adds_crowding_and_turning_to_imo(curve, ship, judged):
    found = table(judged(Passenger(crowding_moment=900.0), curve(), ship()))
    added = {"crowding_heel": (heel(900 / 6888), 10), "turning_heel": (heel(TURNING), 10)}
    assert found == close(table(judged(Imo(), curve(), ship())) | added)


@pytest.mark.parametrize("flooding", [np.inf, 33.0])
def test_grain(curve, ship, judged, flooding):
    def residual(angle):
        return 0.5 * np.sin(radians(2.5 * angle)) - 0.1 * (1 - 0.2 * angle / 40)

    start, top = brentq(residual, 0, 20), degrees(np.arccos(-0.02 / radians(40) / 1.25)) / 2.5
    found = judged(Grain(heeling_moment=688.8), curve(), ship(flooding_angle=flooding, deck_edge_angle=9.0))
    expected = radians(quad(residual, start, min(top, flooding))[0])
    assert table(found) == close({"heel": (start, 9), "residual_area": (expected, 0.075), "gm": (1.25, 0.30)})


@pytest.mark.parametrize(
    ("service", "pressure", "gustiness"),
    [
        ("unrestricted", 504, 0.5),
        ("R1", 353, 0.5),
        ("R2", 252, 0.52),
        ("R2-RSN(4,5)", 166, 0.54),
        ("R3-RSN", 119, 0.55),
    ],
)
def test_rs_weather_in_each_area(curve, ship, judged, service, pressure, gustiness):
    s = 0.070596 if service == "unrestricted" else 0.053 - 0.013 * 1.2006 / 2
    roll = 109 * 0.95 * sqrt(0.76 * s)
    arm = 1.10 * 10 / 1.05 - 3
    lever = 1.05 * 800 * arm / (9810 * 6888)
    found = judged(Rs(area=service), curve(), ship())
    assert found["weather"].value == approx(
        weather_ratio(pressure * lever, (1 + gustiness) * pressure * lever, roll), 2e-5
    )
    assert table(found)["container_wind_heel"] == approx((heel(504 * lever), 12.5))
    c = 0.373 + 0.023 * 16 / 6 - 0.043
    assert found["acceleration"].value == approx(0.0105 * 1.25 / (c**2 * 16) * (1 + 0.08 / 3) * roll, 1e-5)


def test_rs_caps_r_and_may_round_the_roll(ship):
    barge = ship(draught=3.2, km=26.3)  # B/d is 5, r would be 1.31, and the period is under 5 s.
    assert Rs().roll_angle(barge) == approx(109 * 0.72 * sqrt(0.1))
    assert Rs(round_roll=True).roll_angle(barge) == 25


def test_only_sea_river_ships_are_never_exempt_from_the_acceleration_limit(curve, ship, judged):
    deep = ship(draught=7.0)
    assert judged(Rs(most_acceleration=0.01), curve(), deep)["acceleration"].margin > 0
    assert judged(Rs(most_acceleration=0.01, area="R2-RSN"), curve(), deep)["acceleration"].margin < 0
    assert judged(Rs(most_acceleration=0.01), curve(), ship(draught=7.0, km=8.0))["acceleration"].margin < 0


INLAND = {"length": 110.0, "waterline_length": 110.0, "breadth": 11.4, "draught": 3.0, "depth": 3.65, "kg": 4.0}
INLAND |= {"displacement": 3300.0, "windage_area": 550.0, "windage_height": 2.8, "km": 5.1982, "speed": 5 / KNOT}


def test_rhine_not_secured(curve, ship, judged):
    found = judged(Rhine(holds=[[80, 10]]), curve(), ship(**INLAND))
    assert table(found) == close({"kg": (4, 4.3489), "gm": (1.1982, 1)}, rel=2e-5)


@pytest.mark.parametrize(
    ("trunk", "flooding", "ideal"), [(0.0, np.inf, 0.65), (900.0, np.inf, None), (900.0, 5.0, 0.49869)]
)
def test_rhine_secured(curve, ship, judged, trunk, flooding, ideal):
    ideal = ideal or 0.65 + trunk / (0.9 * 110 * 11.4)
    p, z, volume = 11.4 / ideal, 0.04 * 36 / 110, 0.7 * 110 * 11.4 * 3
    e = max(((5.1982 - 1.5) * volume - 4000) / (2 * volume) * (1 - 1.5 * 0.65 / ideal), 0)
    limit = (5.1982 - e + 0.75 * p * (1.5 * z - 0.017917 - 0.030039)) / (0.75 * p * z + 1)
    rules = Rhine(secured=True, holds=[[80, 10]], top_speed=6 / KNOT, trunk_volume=trunk, upper_inertia=4000.0)
    found = judged(rules, curve(), ship(**INLAND, flooding_angle=flooding))
    assert table(found) == close({"kg": (4, limit), "gm": (1.1982, 0.5)}, rel=1e-5)


def test_rhine_without_holds_says_so_and_errs_on_the_safe_side(ship):
    assert Rhine().highest_kg(ship(**INLAND)) < 4.3489
    assert "holds is not given" in Rhine(top_speed=10.0).cautions(ship())[0]
    assert Rhine(top_speed=10.0, holds=[]).cautions(ship()) == []


@pytest.mark.parametrize("rules", [Prs(), Rs(), Passenger(crowding_moment=1.0), Rhine(holds=[])])
def test_a_rule_of_turning_says_when_there_is_no_speed(ship, rules):
    assert any("speed" in text for text in rules.cautions(ship(speed=0.0)))


@pytest.mark.parametrize(
    ("rules", "facts", "words"),
    [
        (Imo(), {"draught": 4.5}, "B/d is 3.56"),
        (Imo(), {"kg": 4.0}, "KG/d is 0.67"),
        (Imo(), {"km": 6.5}, "roll period is 28.0 s"),
        (Rs(), {"breadth": 42.0, "km": 12.0}, "B/d is 7.00"),
        (Hsmb(), {"length": 99.0}, "L is 99.0 m"),
        (ImoContainer(), {"length": 99.0}, "L is 99.0 m"),
        (ImoWide(), {}, "B/D is 2.00"),
    ],
)
def test_a_ship_outside_a_rules_range_gets_one_caution(ship, rules, facts, words):
    (caution,) = rules.cautions(ship(**facts))
    assert words in caution


# The approved conditions of the cargo ship Sofia: displacement, KG, GM, and GZ at 5°, 10°, ... 55°.
SOFIA = {
    1: (14194.5, 6.605, 0.309, "0284 0622 1047 1626 2225 2749 3466 4172 4721 5024 4949"),
    2: (13163.9, 6.212, 0.571, "0516 1085 1766 2616 3689 4723 5810 7203 8367 9031 9138"),
    3: (13987.0, 4.990, 1.878, "1653 3351 5143 7059 9050 10778 12769 14706 16378 17668 18440"),
    4: (14135.3, 4.882, 2.008, "1765 3575 5474 7486 9525 11328 13389 15331 17018 18349 19184"),
}


@pytest.fixture
def sofia(ship):
    def make(case, draught, **facts):
        displacement, kg, gm, tenths_of_mm = SOFIA[case]
        levers = LeverCurve.through(np.arange(0, 60, 5), [0, *(int(each) / 1e4 for each in tenths_of_mm.split())], gm)
        hull = {"length": 130.5, "waterline_length": 134.25, "breadth": 15.87, "depth": 11.15}
        return levers, ship(**hull, draught=draught, displacement=displacement, kg=kg, km=kg + gm, **facts)

    return make


@pytest.mark.parametrize(
    ("case", "draught", "flooding", "areas", "roll", "heels", "ratio"),
    [
        (1, 8.038, 45.65, (0.062, 0.123, 0.060), 16.13, (5.171, 7.470), 7.619),
        (3, 7.930, 49.01, (0.276, 0.499, 0.223), 23.397, (0.932, 1.393), 4.198),
        (4, 8.004, 48.15, (0.292, 0.525, 0.233), 23.393, (0.855, 1.278), 4.019),
    ],
)
def test_a_real_ships_approved_weather_criterion(sofia, judged, case, draught, flooding, areas, roll, heels, ratio):
    windage = {1: 872.7, 3: 883.8, 4: 874.3}[case]
    # The booklet gives the windage's height for the first condition only. It falls by half of any more draught.
    height = 5.354 + (8.038 - draught) / 2
    levers, condition = sofia(case, draught, flooding_angle=flooding, windage_area=windage, windage_height=height)
    for rules in (Imo(), Rs(rigging=False)):
        found, gust = judged(rules, levers, condition), rules.gust(levers, condition)
        assert [found[name].value for name in ("area_0_30", "area_0_40", "area_30_40")] == approx(areas, abs=1e-3)
        assert [*gust.steady_heel, *gust.gust_heel] == approx(heels, abs=0.1)
        assert gust.steady_heel - gust.windward_heel == approx([roll], abs=0.1)
        assert found["weather"].value == approx(ratio, rel=0.01)


def test_a_real_ships_approved_grain_condition(sofia, judged):
    found = judged(Grain(heeling_moment=565.296), *sofia(2, 7.517, flooding_angle=49.14))
    assert found["heel"].value == approx(4.091, abs=0.1)
    assert found["residual_area"].value == approx(0.182, abs=1e-3)
