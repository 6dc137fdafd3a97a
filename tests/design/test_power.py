"""Resistance, propulsion and EEDI against printed examples and separate calculations."""

from dataclasses import replace

import numpy as np
import pytest

from fleetopt.design.methods import holtrop, power
from fleetopt.design.settings import Propulsion
from series60.cross_curves import MainDimensions
from series60.forms import Series60
from series60.modern import Modern

KNOT = 1852 / 3600
# fmt: off
SHIP_1982 = holtrop.Underwater(
    length=205, breadth=32, draught=10, volume=37_500, midship=0.98, waterplane=0.75, lcb=-0.75, stern_shape=10,
    appendage_area=50, bulb_area=20, bulb_height=4, transom_area=16,
)
SHIP_1984 = holtrop.Underwater(
    length=50, breadth=12, draught=3.2, trim=-0.2, volume=900, midship=0.78, waterplane=0.80, lcb=-4.5,
    appendage_area=50, appendage_factor=3, transom_area=10, entrance_angle=25,
)
# fmt: on


def hulls_of(*size):
    return MainDimensions(*np.broadcast_arrays(*(np.array(each, float, ndmin=1) for each in size)))


def wake_and_deduction(screw, drag):
    wake, deduction = screw
    return wake(drag.viscous_coefficient), deduction


def test_the_worked_example_of_1982():
    drag = holtrop.ResistanceCurve(SHIP_1982, 1982).at(25 * KNOT)
    forces = [drag.friction, drag.appendages, drag.waves, drag.correlation, drag.total]
    assert forces == pytest.approx([869_630, 8_830, 557_110, 221_980, 1_793_260], rel=1e-3)
    assert (drag.form_factor, drag.viscous_coefficient) == pytest.approx((1.156, 0.001963), rel=1e-3)
    assert (drag.bulb, drag.transom) == pytest.approx((49, 0), abs=0.5)
    assert wake_and_deduction(holtrop.single_screw(SHIP_1982, drag.wetted_surface, 8.0, 1982), drag) == pytest.approx(
        (0.2584, 0.1747), rel=1e-3
    )
    assert holtrop.rotative_efficiency(SHIP_1982, 1, 0.7393) == pytest.approx(0.9931, rel=1e-4)


@pytest.mark.parametrize(
    ("knots", "printed", "computed"),
    [
        (25, (475, 21, 25, 662), (475.0, 661.8)),
        (27, (512, 24, 16, 715), (512.4, 715.3)),
        (29, (539, 28, 2, 756), (539.3, 756.3)),
        (31, (564, 31, 0, 807), (563.9, 807.6)),
        (33, (590, 35, 0, 864), (589.9, 864.3)),
        (35, (618, 39, 0, 925), (618.5, 925.4)),
    ],
)
def test_the_worked_example_of_1984(knots, printed, computed):
    """It is printed in whole kN. The figures with a decimal are from a separate program."""
    drag = holtrop.ResistanceCurve(SHIP_1984, 1984).at(knots * KNOT)
    assert (SHIP_1984.wetted_surface, drag.form_factor) == pytest.approx((584.9, 1.297), rel=4e-4)
    assert (drag.waves / 1000, drag.total / 1000) == pytest.approx((printed[0], printed[3]), rel=1e-3)
    assert (drag.appendages / 1000, drag.transom / 1000) == pytest.approx(printed[1:3], abs=0.55)
    assert (drag.waves / 1000, drag.total / 1000) == pytest.approx(computed, abs=0.06)


def test_the_formulas_of_1984_on_the_ship_of_1982():
    """From a separate program, which leaves the appendages out of the wake's wetted surface."""
    drag = holtrop.ResistanceCurve(SHIP_1982, 1984).at(25 * KNOT)
    assert (drag.form_factor, drag.waves) == pytest.approx((1.18508, 553_790), rel=2e-5)
    bare = replace(drag, wetted_surface=SHIP_1982.wetted_surface)
    assert wake_and_deduction(holtrop.single_screw(SHIP_1982, bare.wetted_surface, 8.0), bare) == pytest.approx(
        (0.27493, 0.19838), rel=1e-4
    )


def test_a_batch_may_mix_hulls_with_and_without_bulb_and_transom():
    """The paper prints c2 = 0.7595 and c5 = 0.9592 for its ship."""
    batch = replace(SHIP_1982, bulb_area=np.array([20.0, 0, 0]), transom_area=np.array([0, 16.0, 0]))
    drag = holtrop.ResistanceCurve(batch, 1982).at(25 * KNOT)
    assert drag.waves[:2] / drag.waves[2] == pytest.approx([0.7595, 0.9592], abs=1e-4)
    assert drag.bulb == pytest.approx([49, 0, 0], abs=0.5)
    assert np.all(np.isfinite(drag.total))


def test_a_bulb_counts_as_no_higher_than_six_tenths_of_the_draught():
    """c3 = 0.56 · 20^1.5/(320 · (0.31·√20 + 10 − 6)) = 0.029059."""
    high, none = (replace(SHIP_1982, bulb_height=9.0, bulb_area=area) for area in (20.0, 0.0))
    ratio = holtrop.ResistanceCurve(high, 1984).at(12.0).waves / holtrop.ResistanceCurve(none, 1984).at(12.0).waves
    assert ratio == pytest.approx(np.exp(-1.89 * 0.029059**0.5), rel=1e-5)


def test_series_60_keeps_its_estimates():
    dimensions = hulls_of(120, 17, 7, 10, 0.7)
    assert power.underwater(dimensions, 0.8, Propulsion(), Series60()) == power.underwater(
        dimensions, 0.8, Propulsion()
    )


def test_the_modern_form_brings_its_bulb_transom_and_lines():
    """The KCS has an LCB 1.48 % of L abaft amidships, where the form's waterline has its middle 1.25 % abaft."""
    hull = power.underwater(hulls_of(230, 32.2, 10.8, 19, 0.6505), np.array([1.0, 0.5]), Propulsion(), Modern())
    assert hull.lcb[0] == pytest.approx(-0.22, abs=0.1)
    assert hull.midship[0] == pytest.approx(0.985, abs=0.005)
    assert hull.wetted_surface[0] == pytest.approx(9424, rel=0.01)
    assert 0.06 < hull.bulb_area[0] / (32.2 * 10.8) < 0.12
    assert hull.transom_area[0] > 0.5
    assert (hull.bulb_area[1], hull.transom_area[1]) == pytest.approx((0, 0), abs=0.01)
    plain = replace(hull, bulb_area=0.0, transom_area=0.0)
    assert (
        holtrop.ResistanceCurve(hull, 1984).at(24 * KNOT).waves[0]
        < 0.75 * holtrop.ResistanceCurve(plain, 1984).at(24 * KNOT).waves[0]
    )


@pytest.mark.parametrize("breadth", [20, 60])
def test_resistance_on_the_modern_form_has_no_step_in_load_or_fullness(breadth):
    def steepest(count):
        blocks, loads = np.linspace(0.54, 0.93, count), np.linspace(0.1, 1.5, count)[:, None]
        hull = power.underwater(hulls_of(250, breadth, 10, 15, blocks), loads, Propulsion(), Modern())
        logarithm = np.log(holtrop.ResistanceCurve(hull, 1984).at(8.0).total)
        return np.array([np.abs(np.diff(logarithm, axis=axis)).max() for axis in (0, 1)])

    assert np.all(steepest(241) < 0.6 * steepest(121))


def test_an_empty_barge_needs_less_power_than_a_laden_one():
    barge = MainDimensions(*(np.array([each]) for each in (108, 11.4, 3.5, 3.7, 0.86)))
    engine, loads = Propulsion(diameter=0.5), np.linspace(0.1, 1.0, 19)
    needed = power.PowerCurve(barge, power.underwater(barge, loads, engine), engine).at(10.0, 0.0)
    assert needed.argmax() == len(loads) - 1
    assert needed[0] < needed[-1] / 2


@pytest.mark.parametrize(("volume", "draught", "real"), [(48e3, 10, 6.0), (92e3, 14.5, 7.0), (350e3, 22, 10.0)])
def test_a_full_ships_propeller_follows_her_size(volume, draught, real):
    """Those of a Handysize, a Kamsarmax and a VLCC, in round figures."""
    assert 0.9 * real < power.usual_diameter(volume, draught, Propulsion(diameter=None)) < real
    assert power.usual_diameter(volume, 3.0, Propulsion(diameter=None)) == pytest.approx(2.1)


def test_twin_screws_by_hand():
    drag = replace(holtrop.ResistanceCurve(SHIP_1984, 1984).at(13.0), viscous_coefficient=0.003)
    # CB = 0.46875 and D/√(BT) = 0.484123.
    assert wake_and_deduction(holtrop.twin_screw(SHIP_1984, 3.0), drag) == pytest.approx((0.047792, 0.061087), abs=1e-6)
    assert holtrop.rotative_efficiency(SHIP_1984, 2, 0.7, pitch=1.1) == pytest.approx(0.982071, abs=1e-6)


def test_wave_resistance_has_no_step_between_its_three_ranges():
    waves = holtrop.ResistanceCurve(SHIP_1984, 1984).at(np.linspace(0.35, 0.6, 2501) * (9.81 * 50) ** 0.5).waves
    steps = np.diff(waves)
    assert np.all((steps > 0) & (steps < 2 * np.median(steps)))


def test_resistance_has_no_corner_at_a_draught_of_4_per_cent_of_the_length():
    draught = 8.2 + np.array([-1e-3, 0.0, 1e-3])
    allowance = (
        holtrop.ResistanceCurve(replace(SHIP_1982, draught=draught, volume=5000 * draught), 1984).at(8.0).correlation
    )
    assert allowance[2] - allowance[1] == pytest.approx(allowance[1] - allowance[0], rel=0.01)


def test_the_wake_of_a_full_hull_is_guarded():
    dimensions = hulls_of(87.47, 11.4, 4.4, 5.45, np.linspace(0.80, 0.90, 51))
    hull = power.underwater(dimensions, 1.0, Propulsion())
    drag = holtrop.ResistanceCurve(hull, 1984).at(12 * KNOT)
    wake, deduction = wake_and_deduction(holtrop.single_screw(hull, drag.wetted_surface, 0.65 * 4.4), drag)
    assert wake[-1] > 0.7
    guarded = power.PowerCurve(dimensions, hull, Propulsion()).at(12.0, 0.0)
    assert np.all(np.diff(guarded / drag.total) > 0), "fullness must not buy efficiency"

    thrust, advance, diameter = drag.total[-1] / (1 - deduction[-1]), 12 * KNOT * (1 - 0.40), 0.65 * 4.4
    loading = 8 * thrust / (np.pi * 1025 * advance**2 * diameter**2)
    open_water = 2 / (1 + (1 + loading) ** 0.5) * max(0.65, 0.81 - 0.014 * loading)
    blades = 0.2 + 2.5 * thrust / (diameter**2 * (99047 + 1025 * 9.81 * (4.4 - 0.2 - diameter / 2)))
    rotative = 0.9922 - 0.05908 * blades + 0.07424 * hull.prismatic[-1]
    assert guarded[-1] == pytest.approx(thrust * advance / (open_water * rotative * 0.98) / 1000)


def test_shaft_power_is_near_that_of_the_1982_examples_propeller():
    """Its 32,621 kW is recalled, and rests on a B-series propeller that is 3 % less efficient than this estimate."""
    engine = Propulsion(edition=1982, diameter=0.8, shaft_efficiency=0.99)
    assert power.PowerCurve(hulls_of(200, 32, 10, 15, 0.586), SHIP_1982, engine).at(25.0, 0.0) == pytest.approx(
        32_621, rel=0.04
    )


def test_head_seas_by_stawave_1():
    """ρ·g·H²·B·√(B/L)/16, with a bow of 25 m."""
    assert power.resistance_in_waves(hulls_of(100, 16, 5, 8, 0.72), 2.0) == pytest.approx(32_176.8)


@pytest.mark.parametrize(
    ("section", "knots", "depth", "loss", "within"),
    [
        ((32, 11, 0.98), 12, 30, 0.041, 0.001),
        ((13.42, 2.8, 0.99), 14 / 1.852, 4, 0.29, 0.005),
        ((13.42, 2.8, 0.99), 14 / 1.852, 5, 0.18, 0.005),
        ((13.42, 2.8, 0.99), 14 / 1.852, 7, 0.088, 0.001),
        ((13.42, 2.8, 0.99), 12, 1e4, 0.0, 1e-12),
    ],
)
def test_lackenbys_loss_of_speed(section, knots, depth, loss, within):
    hull = replace(SHIP_1982, **dict(zip(("breadth", "draught", "midship"), section, strict=True)))
    assert 1 - power.shallow_water_speed(hull, knots, depth) / knots == pytest.approx(loss, abs=within)


def test_the_trial_speed_takes_its_share_of_power_on_a_steep_curve_too(ship_of):
    ship = ship_of(speed=[7, 12, 16, 19, 22], block_coefficient=[0.85, 0.8, 0.8, 0.7, 0.6])
    hull = power.underwater(ship.dimensions, 1.0, Propulsion())
    needed = power.PowerCurve(ship.dimensions, hull, Propulsion()).at(ship.plant.trial_speed(0.75, hull), 0.0)
    assert needed == pytest.approx(0.75 * ship.plant.installed, rel=1e-8)
