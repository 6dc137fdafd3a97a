"""Each branch of the rules' formulas, against values that were worked out by hand."""

import numpy as np
import pytest

from criteria import deterministic, hull_girder, rolling, solas
from criteria.sgisc import Sgisc
from criteria.small_ships import SternFreeboard, Supply
from criteria.uscg import Uscg
from criteria.waves import InService, LevelWaterplane, Service, Waterplane

VOLUME = 19_653.3


@pytest.fixture
def flared(ship):
    """The particulars of the worked hull, with an inertia of 70,000 + 4,000·z m⁴ at any draught z."""

    def ask(question):
        if isinstance(question, LevelWaterplane):
            (draught,) = question.draughts
            return Waterplane(3000 * draught, draught / 2, 70_000 + 4000 * draught, 3000.0, 0.95 * 24 * draught)
        return Service(8.5, 4.6089, (22.5, 34.0)) if isinstance(question, InService) else None

    size = {"length": 150.0, "waterline_length": 150.0, "breadth": 24.0, "depth": 14.0, "draught": 8.5}
    rest = {"block_coefficient": VOLUME / (150 * 24 * 8.5), "km": 10.0237, "kg": 7.0, "bilge_keel_area": 36.0}
    return lambda **facts: ship(**size | rest | facts, speed=20.0, ask=ask)


@pytest.mark.parametrize(("kg", "period", "acceleration"), [(7.0, 10.308, 6.232), (8.8, 16.204, 2.784)])
def test_the_acceleration_at_the_bridge(flared, kg, period, acceleration):
    found = Sgisc(parametric_limit=0.4886).levels(flared(kg=kg))
    assert (found.roll_period, found.acceleration_1) == pytest.approx((period, acceleration), abs=1e-3)
    assert found.froude_number == pytest.approx(0.2682, abs=1e-4)


@pytest.mark.parametrize(
    ("draught", "settings", "crest", "trough", "deep_trough"),
    [
        (8.5, {}, 9.7525, 7.2475, 5.995),
        (13.5, {}, 14.0, 12.2475, 10.995),
        (3.0, {}, 4.2525, 2.125, 2.125),
        (3.0, {"lowest_trough": 0.1}, 4.2525, 1.7475, 0.85),
        (2.0, {}, 3.2525, 2.0, 2.0),
    ],
)
def test_the_waves_of_level_1_end_at_the_deck_and_at_a_part_of_the_full_draught(
    flared, draught, settings, crest, trough, deep_trough
):
    found, volume = Sgisc(**settings).levels(flared(draught=draught)), VOLUME * draught / 8.5
    assert found.parametric_roll_1 == pytest.approx(4000 * (crest - trough) / (2 * volume) / 3.0237)
    assert found.pure_loss_1 == pytest.approx(4.6089 + (70_000 + 4000 * deep_trough) / volume - 7)


@pytest.mark.parametrize(
    ("keels", "midship", "limit"), [(0.0, 0.98, 0.17), (32.0, 0.9, 0.595), (32.0, 0.98, 1.02), (96.0, 0.98, 1.87)]
)
def test_the_limit_of_parametric_roll(ship, keels, midship, limit):
    assert rolling.parametric_limit(ship(bilge_keel_area=keels), midship) == pytest.approx(limit)
    assert rolling.parametric_limit(ship(bilge_keel_area=keels, sharp_bilge=True), midship) == 1.87


def test_the_place_factor_rises_towards_both_ends():
    assert rolling.place_factor(np.array([0, 0.2, 0.65, 0.8, 1])) == pytest.approx([1.125, 1, 1, 1.1086, 1.254])


def test_the_speed_of_resonance():
    """In waves 5 to 8 of the worked hull, with a GM of 0.2737 m and a period of 34.261 s."""
    means = np.zeros((1, 16))
    means[0, 4:8] = 0.2981, 0.3075, 0.3074, 0.3015
    found = rolling.resonant_speeds(means, 34.261 * np.sqrt(0.2737))
    assert found[0, 4:8] == pytest.approx([6.41, 6.18, 5.83, 5.36], abs=0.006)


def test_the_us_wind_in_partly_protected_waters(curve, ship, judged):
    found = judged(Uscg(service="partially_protected"), curve(), ship())
    assert found["weather_gm"].limit == pytest.approx(0.041836 * 800 * 7 / 6888 / 0.125, abs=1e-6)
    areas = [np.degrees(found[name].limit) for name in ("area_0_30", "area_0_40", "area_30_40")]
    assert areas == pytest.approx([3.15, 5.15, 1.72])


def test_a_supply_vessels_stern_freeboard_goes_with_her_length(curve, ship, judged):
    found = judged(Supply(), curve(), ship(length=80.0, ask={SternFreeboard(): 0.39}.get))["stern_freeboard"]
    assert (found.limit, found.margin) == pytest.approx((0.4, -0.025))


def test_the_factors_of_solas():
    assert solas.survival(np.array([25, 28.75, 30]), 16.0, 0.12) == pytest.approx([1, 0.5, 0])
    assert solas.survival(0.0, np.array([1, 30]), np.array([0.5, 0.0075])) == pytest.approx([0.5, 0.5])
    assert [solas.stays_below(each) for each in (3.9, 7.8, 10.15, 13)] == pytest.approx([0.4, 0.8, 0.9, 1])
    # At 88 m, R0 is 7/15, and R0/(1 − R0) is 7/8.
    assert solas.required_index(np.array([88.0, 168.0])) == pytest.approx([0.77 / 1.77, 0.6])


@pytest.mark.parametrize(
    ("standard", "heels"),
    [(deterministic.marpol(320, 60, 3e5), [25, 25, 30]), (deterministic.load_line(320, 60, "A"), [15, 16, 17])],
    ids=["marpol", "load_line"],
)
def test_what_she_must_have_left_after_damage(curve, standard, heels):
    assert standard.extents[0][1:3] == (14.5, 11.5)
    found = [
        {each.id: each.limit for each in standard.criteria(curve(), *np.array([[5.0], [50.0], [deck_edge], [1.0]]))}
        for deck_edge in (10.0, 16.0, 40.0)
    ]
    assert [each["heel"].item() for each in found] == heels
    assert [found[0][name] for name in ("range", "max_gz", "area")] == [20, 0.1, 0.0175]


@pytest.mark.parametrize(
    ("length", "block", "wave"),
    [(80, 0.8, 6.848), (200, 0.5, 9.75), (325, 0.8, 10.75), (387.5, 0.8, 10.625), (500, 0.8, 9.75)],
)
def test_the_still_water_moments_are_what_the_waves_leave_of_the_least_modulus(length, block, wave):
    size, counted = wave * length**2 * 20 / 9.81, max(block, 0.6)
    whole = 0.175 * size * (counted + 0.7)
    expected = whole - 0.11 * size * (counted + 0.7), whole - 0.19 * size * counted
    assert hull_girder.still_water_moments(length, 20.0, block) == pytest.approx(expected)
