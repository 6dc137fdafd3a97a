"""Freeboard and bow height against the Load Line Convention's table and cases worked by hand."""

import numpy as np
import pytest
from scipy.integrate import trapezoid

from fleetopt.design.constraints import ship_constraints
from fleetopt.design.methods import load_line
from fleetopt.design.settings import Hatch, HullSettings

# Type B, in mm, between the spline's knots. These include the lengths at which it errs most.
TABLE = {27: 225, 45: 385, 48: 420, 55: 503, 65: 644, 76: 816, 87: 1015, 93: 1135, 94: 1154, 97: 1209, 104: 1359}
TABLE |= {116: 1609, 122: 1729, 128: 1859, 136: 2021, 145: 2209, 168: 2680, 193: 3151, 198: 3235, 247: 3978}
TABLE |= {304: 4676, 324: 4890, 363: 5285, 390: -587 + 23 * 390 - 0.0188 * 390**2}


def ends(forecastle=(0.0, 0.0), poop=(0.0, 0.0)):
    tables = {"forecastle": forecastle, "poop": poop}
    return HullSettings.model_validate({name: {"length": a, "height": b} for name, (a, b) in tables.items()})


@pytest.mark.parametrize(("length", "tabular"), TABLE.items())
def test_the_allowance_covers_the_splines_error_at_any_block_coefficient(length, tabular):
    block_factor = 1.68 / 1.36
    by_rule = (tabular + 7.5 * max(100 - length, 0) * 0.35) * block_factor + 12.506 * (length / 3 + 10) * 0.75
    error = 1000 * load_line.min_freeboard(length, length / 20, 1.0, ends()) - by_rule
    assert abs(error) <= 6.2 * block_factor < 1000 * load_line.TABLE_ALLOWANCE


def test_a_flush_decked_ship():
    assert load_line.min_freeboard(100.0, 8.0, 0.80, ends()) == pytest.approx(2.0674, abs=1e-4)
    assert load_line.min_bow_height(100.0, 8.0, 0.80, 0.85) == pytest.approx(4.466, abs=5e-4)


def test_a_short_ship_with_poop_and_forecastle():
    """E = 0.25 L: 887 + 15 for her length, 166.7 a metre for depth, 17.5 % of 818.2 off, and 286.6 for no sheer."""
    expected = 902 * 1.43 / 1.36 + 111.111 - 143.186 + 286.596
    assert 1000 * load_line.min_freeboard(80.0, 6.0, 0.75, ends((0.1, 0.4), (0.15, 0.4))) == pytest.approx(
        expected, abs=0.01
    )


@pytest.mark.parametrize(
    ("forecastle", "deducted"), [((0.07, 0.3), True), ((0.06, 0.3), False), ((0.07, 0.2), False), ((0.1, 0.2), True)]
)
def test_no_deduction_without_an_effective_forecastle_of_7_per_cent(forecastle, deducted):
    length, height = forecastle
    effective = 0.2 + length * min(height * 10 / 2.3, 1)
    expected = 2315 + 12.506 * 60 * (0.75 - (0.2 + length) / 2) - deducted * 1070 * 0.7 * effective
    found = load_line.min_freeboard(150.0, 10.0, 0.6, ends(forecastle, (0.2, 0.3)))
    assert 1000 * found == pytest.approx(
        expected, abs=3.2
    )  # The depth correction's corner is rounded here, at D = L/15.


def test_the_bows_height_and_reserve_of_buoyancy(ship_of):
    found = {each.id: each for each in ship_constraints(ship_of(), 0.0, None)}
    assert found["bow_height"].value == pytest.approx(3.01 + 2.5)
    assert found["bow_buoyancy"].value == pytest.approx(15 * 3.01 + 7 * 2.5)
    # CB is 0.824 at 0.85 D; 10 mm each stand for the plating and for the table's allowance.
    min_freeboard = 1271 * 1.504 / 1.36 + (8.01 - 100 / 15) * 100 / 0.48 + 10
    assert found["bow_buoyancy"].limit == pytest.approx((0.15 * min_freeboard + 4 * (100 / 3 + 10)) / 10)
    short = {each.id: each for each in ship_constraints(ship_of(hull={"forecastle": {"length": 0.05}}), 0.0, None)}
    assert short["bow_height"].value == pytest.approx(3.01)


@pytest.mark.parametrize(("sheer", "of_standard"), [(1.0, 1 / 3), (3.0, 1.0), (5.0, 1.0)])
def test_sheer_forward_earns_its_part_of_the_standard(sheer, of_standard):
    """At 150 m the standard ordinates are 60 times 5.6, 22.2 and 50 mm, and the fore half is half of the mean."""
    level, sheered = (1000 * load_line.min_freeboard(150.0, 12.0, 0.7, ends(), each) for each in (0.0, sheer))
    assert level - sheered == pytest.approx(of_standard * 60 * (3 * 5.6 + 3 * 22.2 + 50) / 8 / 2 * 0.75)


def test_sheer_raises_the_bow(ship_of):
    found = {each.id: each for each in ship_constraints(ship_of(hull={"sheer": 1.5}), 0.0, None)}
    x = np.linspace(85, 100, 301)
    assert found["bow_height"].value == pytest.approx(3.01 + 2.5 + 1.5)
    assert found["bow_buoyancy"].value == pytest.approx(15 * 3.01 + 7 * 2.5 + trapezoid(1.5 * (x / 50 - 1) ** 2, x))
    assert "1.5 m of sheer" in found["freeboard"].source


@pytest.mark.parametrize(("breadth", "per_cent"), [(0.8, 41), (0.5, 14)])
def test_a_wide_trunk_counts_as_superstructure(breadth, per_cent):
    """Her ends give 0.2 L. The trunk has 0.8 L, 0.8 B and 15/32 of the standard height, which give 0.3 L more."""
    plain = ends((0.1, 0.3), (0.1, 0.3))
    trunked = plain.model_copy(update={"hatch": Hatch(breadth=breadth, height_m=0.6 + 2.3 * 15 / 32, trunk=True)})
    without, found = (1000 * load_line.min_freeboard(150.0, 12.0, 0.7, each) for each in (plain, trunked))
    assert without - found == pytest.approx(10.7 * (per_cent - 14))


@pytest.mark.parametrize(("length", "tabular"), {32: 267, 56: 516, 90: 984, 133: 1684, 171: 2281, 350: 3406}.items())
def test_the_allowance_covers_the_error_of_type_a(length, tabular):
    hull = ends().model_copy(update={"freeboard": "A"})
    by_rule = tabular * 1.68 / 1.36 + 12.506 * (length / 3 + 10) * 0.75
    assert load_line.min_freeboard(length, length / 20, 1.0, hull) == pytest.approx(by_rule / 1000, abs=0.0062)


@pytest.mark.parametrize(("open_holds", "least"), [(False, 0.3), (True, 0.5)])
def test_a_barges_safety_clearance(ship_of, open_holds, least):
    barge = ship_of(hull={"freeboard": "inland", "hatch": {"height_m": 0.2}}, arrangement={"open_holds": open_holds})
    found = {each.id: each for each in ship_constraints(barge, 0.0, None)}["safety_clearance"]
    assert (found.value, found.limit) == (pytest.approx(3.2), least)


def test_the_collision_bulkhead():
    assert [load_line.min_forepeak(length) for length in (100.0, 300.0)] == [5.0, 10.0]


@pytest.mark.parametrize(("kind", "tabular"), [("A", 2612), ("B-60", 3264 - 0.6 * (3264 - 2612)), ("B", 3264)])
def test_freeboard_by_type(kind, tabular):
    hull = ends().model_copy(update={"freeboard": kind})
    expected = tabular * 1.53 / 1.36 + (18 - 200 / 15) * 250 + 12.506 * (200 / 3 + 10) * 0.75
    assert 1000 * load_line.min_freeboard(200.0, 18.0, 0.85, hull) == pytest.approx(expected)


def test_no_ship_of_100_m_has_the_reduction():
    reduced = ends().model_copy(update={"freeboard": "B-60"})
    assert load_line.min_freeboard(100.0, 8.0, 0.80, reduced) == load_line.min_freeboard(100.0, 8.0, 0.80, ends())


@pytest.mark.parametrize(("kind", "ids"), [("A", {"freeboard", "bow_height"}), ("inland", {"freeboard"})])
def test_what_the_load_line_asks_of_a_tanker_and_of_a_barge(ship_of, kind, ids):
    found = {each.id: each.limit for each in ship_constraints(ship_of(hull={"freeboard": kind}), 0.0, None)}
    assert found.keys() & {"freeboard", "bow_height", "bow_buoyancy"} == ids
    assert (found["freeboard"] == 0.15) == (kind == "inland")
