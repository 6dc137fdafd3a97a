import numpy as np
import pytest
from scipy.optimize import brentq

import fleetopt
from fleetopt.cargo.containers.sections import Sections
from tests.inside import arrays

ONLY_AMIDSHIPS = {bay: {"teu": 0} for bay in (0, 1, 3, 4)}


def prices(result):
    return {each.id: each.shadow_price for each in result.binding}


def test_by_default_boxes_of_14_t_are_loaded_to_the_draught(barge):
    result = fleetopt.capacity(barge(limits={"max_draught": 4.5}))
    assert (result.status, result.nominal_teu, result.revenue, result.ballast) == ("optimal", 1000, None, 0)
    assert result.teu == pytest.approx((4.5 * 2000 - 2000) / 14)
    assert prices(result) == pytest.approx({"displacement": 1 / 14})


@pytest.mark.parametrize(
    ("capacity", "kind", "boxes"),
    [
        ({"teu": 30}, "40x10", 15),
        ({"boxes_20": 7}, "20x10", 7),
        ({"boxes_40": 9}, "40x10", 9),
        ({"reefer_slots": 5, "reefer_cells": 4}, "20x10R", 5),
        ({"reefer_slots": 5, "reefer_cells": 4}, "40x10R", 4),
        ({"reefer_slots": 50, "reefer_cells": 4}, "20x10R", 8),
        ({"weight_20": 120}, "20x10", 12),
        ({"weight_40": 120}, "40x10", 12),
        ({"weight_40": 120}, "20x10", 24),
    ],
)
def test_each_capacity_of_a_location_holds(barge, capacity, kind, boxes):
    assert fleetopt.capacity(barge(**capacity), types=kind, sections=1).cargo[0].boxes == pytest.approx(5 * boxes)


def test_bending_at_the_sections_ends_limits_a_load_amidships(barge):
    # W over the middle fifth gives W/100 · 40²/2 = 8 W at 40 m, and 10 W at the frame that the sections do not see.
    result = fleetopt.capacity(barge(bays=ONLY_AMIDSHIPS, bending=8000), types="20x10", sections=5)
    assert result.teu == pytest.approx(100)
    assert prices(result)["bending"] == pytest.approx(1 / 80)
    assert not result.verification.passed
    assert result.verification.constraints[-1].value == pytest.approx(-10_000)
    assert "misses bending" in result.warnings[-1]
    assert [each.sections for each in result.coarsening] == [5, 2, 1]
    assert result.coarsening[-1].teu == pytest.approx(200)


def test_with_no_sections_chosen_strength_is_judged_at_every_frame(barge):
    result = fleetopt.capacity(barge(bays=ONLY_AMIDSHIPS, bending=8000), types="20x10")
    assert (result.teu, result.verification.passed) == (pytest.approx(80), True)


def test_the_user_s_boundaries_are_where_strength_is_judged(barge):
    # Cut at 50 m, each half of W acts 5 m from the cut, and of its buoyancy 25 m: 10 W, as at that frame.
    vessel = barge(bays=ONLY_AMIDSHIPS, bending=8000)
    result = fleetopt.capacity(vessel, types="20x10", boundaries="40,50,60")
    assert (result.teu, result.sections, result.boundaries.tolist()) == (pytest.approx(80), 4, [40, 50, 60])
    # At 20 m there is only the buoyancy aft of the cut: W/100 · 20²/2.
    assert fleetopt.capacity(
        barge(bays=ONLY_AMIDSHIPS, bending=3000), types="20x10", boundaries=[20]
    ).teu == pytest.approx(150)


@pytest.mark.parametrize("max_trim", [None, 5.0])
def test_the_draught_holds_at_both_ends(barge, max_trim):
    # W at 20 m from midship sinks that end by W/2,000 + 6 · 20 W/(20 · 100²), from 1 m.
    for bay, end in ((1, "aft"), (3, "fore")):
        vessel = barge(bays={other: {"teu": 0} for other in range(5) if other != bay}, limits={"max_draught": 2.1})
        result = fleetopt.capacity(vessel, types="20x10", max_trim=max_trim)
        assert result.teu == pytest.approx(100)
        assert set(prices(result)) - {"location.teu"} == {f"draught_{end}.max"}


def test_whole_tanks_are_filled_and_cost_no_free_surface(barge):
    # Two of the four tanks fit. Each other choice leaves less deadweight, or a free surface.
    tanks = [{"aft": x, "fore": x + 25, "capacity": 750, "free_surface_moment": 20_000} for x in range(0, 100, 25)]
    vessel = barge(bottom=7, top=17, tanks=tanks, limits={"max_draught": 6.0})
    result = fleetopt.capacity(vessel, min_gm=-0.45, max_trim=0.1)

    def gm(cargo, ballast):
        mass = 2000 + cargo + ballast
        return mass / 4000 + 400 * 2000 / (12 * mass) - (8000 + 12 * cargo + 0.5 * ballast) / mass

    most = [min(brentq(lambda w, b=b: gm(w, b) + 0.45, 0, 14_000), 10_000 - b) for b in (0, 1500, 3000)]
    assert (result.teu, result.ballast) == pytest.approx((max(most) / 14, 1500), rel=1e-5)


def test_ballast_is_pooled_by_section_and_relieves_shear(barge):
    # With B in each tank, shear at 40 m is 0.4 (W + 2 B) − B.
    tanks = [{"aft": 10, "fore": 30, "capacity": 250}, {"aft": 70, "fore": 90, "capacity": 250}]
    vessel = barge(bays=ONLY_AMIDSHIPS, shear=400, tanks=tanks)
    assert fleetopt.capacity(vessel, types="20x10", ballast=False, sections=5).teu == pytest.approx(100)
    result = fleetopt.capacity(vessel, types="20x10", sections=5)
    assert (result.teu, result.ballast) == pytest.approx(((400 + 250 - 0.4 * 500) / 0.4 / 10, 500))


def test_limits_are_interpolated_to_the_ends_of_the_sections(barge):
    sections = Sections.from_bays(arrays(barge()), 2)
    assert (sections.cuts.tolist(), sections.middles.tolist()) == ([60], [30, 80])
    assert sections.limits(np.array([50.0, 90.0]), np.array([[-4.0, -8], [100, 200]])).tolist() == [[-5], [125]]


def test_a_gm_limit_gives_the_closed_form(barge):
    def gm(mass):
        draught = (2000 + mass) / 2000
        return draught / 2 + 400 / (12 * draught) - (8000 + 12 * mass) / (2000 + mass)

    result = fleetopt.capacity(barge(bottom=7, top=17), min_gm=1.0)
    assert result.teu == pytest.approx(brentq(lambda mass: gm(mass) - 1, 0, 14_000) / 14, rel=1e-5)


def test_a_slack_tank_s_free_surface_is_allowed_for(barge):
    # At 12,000 t, KM is 3 + 400/72. The cargo is at 12 m, and the rest of the deadweight is ballast at 0.5 m.
    tank = {"aft": 40, "fore": 60, "capacity": 9000, "free_surface_moment": 2000}
    vessel = barge(bottom=7, top=17, tanks=[tank], limits={"max_draught": 6.0})
    cargo = (12_000 * (3 + 400 / 72 - 0.5) - 8000 - 0.5 * 10_000 - 2000) / 11.5
    result = fleetopt.capacity(vessel, min_gm=0.5)
    assert (result.teu, result.verification.gm) == pytest.approx((cargo / 14, 0.5))


def test_a_trim_limit_gives_the_closed_form(barge):
    result = fleetopt.capacity(barge(bays={bay: {"teu": 0} for bay in range(4)}), max_trim=0.6)
    assert result.teu == pytest.approx(0.6 * 20 * 100**2 / (12 * 40) / 14)
    assert result.verification.trim == pytest.approx(0.6)


def test_revenue_mix_and_fit(barge):
    vessel = barge(limits={"max_draught": 6.0})  # 1,000 TEU and 10,000 t
    best = fleetopt.capacity(vessel, revenue={"20x20": 300, "40x10": 250})
    # 20a + 10b = 10,000 and a + 2b = 1,000.
    assert [each.boxes for each in best.cargo] == pytest.approx([1000 / 3, 1000 / 3])
    assert best.revenue == pytest.approx(550_000 / 3)
    assert fleetopt.capacity(vessel, mix="20x20=3,40x10=1").teu == pytest.approx(5 * 10_000 / 70)
    assert fleetopt.capacity(vessel, fits={"20x20": 450, "40x10": 100}).status == "fits"
    over = fleetopt.capacity(vessel, fits={"20x20": 450, "40x10": 101})
    assert (over.status, over.affirmative) == ("does_not_fit", False)
    assert over.share_that_fits == pytest.approx(10_000 / 10_010)


def test_the_trade_off_has_exactly_the_polygon_s_corners(barge):
    result = fleetopt.capacity(barge(limits={"max_draught": 6.0}, boxes_40=90), trade_off=["20x20", "40x10"])
    assert result.trade_off.boxes == pytest.approx(np.array([[0, 450], [100, 450], [1000 / 3, 1000 / 3], [500, 0]]))


def test_the_trade_off_rises_where_one_type_makes_room_for_the_other(barge):
    # Only 40 ft boxes go amidships, and only 20 ft at the ends, where they take away sagging: 8 W − 4 E at 40 m.
    bays = {0: {"boxes_40": 0}, 1: {"teu": 0}, 2: {"boxes_20": 0}, 3: {"teu": 0}, 4: {"boxes_40": 0}}
    curve = fleetopt.capacity(barge(bays=bays, bending=4000), trade_off="20x10,40x10", sections=5).trade_off.boxes
    assert curve[0] == pytest.approx([0, 50])
    assert curve[:, 1].max() == pytest.approx(100)


def test_a_least_displacement_above_the_answer_is_warned_of(barge):
    result = fleetopt.capacity(barge(), types="20x2", least_displacement=9000)
    assert result.least_displacement == 9000
    assert "extrapolated" in result.warnings[0]


def test_limits_that_nothing_meets_are_a_no(barge, cli):
    run = cli("capacity", barge(), "--min-gm", 40, "--json")
    assert (run.status, run.json["status"], run.json["teu"]) == (1, "infeasible", None)
    assert "misses gm" in cli("capacity", barge(), "--min-gm", 40).out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--types", "45x20"], '"45x20" is not a container type'),
        (["--mix", "20x14"], "20x14 needs a number"),
        (["--mix", "20x14=1,20x14.0=2"], "20x14 is given twice"),
        (["--fits", "20x14=nan"], "not a finite number"),
        (["--mix", "20x14=-1"], "must be 0, or from"),
        (["--mix", "20x14=1", "--fits", "20x14=1"], "different questions"),
        (["--mix", "20x14=1", "--revenue", "20x15=1"], "must name the same types"),
        (["--trade-off", "20x14"], "needs two container types"),
        (["--sections", "6"], "the vessel's 5 bays"),
        (["--boundaries", "50,100"], "100 is not between the vessel's ends"),
        (["--boundaries", "50", "--sections", "2"], "Give one of them"),
        (["--min-gm", "nan"], "--min-gm is nan"),
        (["--least-displacement", "1e9"], "--least-displacement is 1e+09"),
    ],
)
def test_bad_options_are_named(barge, cli, options, message):
    run = cli("capacity", barge(), *options)
    assert run.status == 2
    assert message in run.err


def test_the_folder_has_the_curve_and_the_report(barge, cli, tmp_path):
    run = cli("capacity", barge(), "--trade-off", "20x24,40x10", "--out", tmp_path / "out")
    assert "1,000 TEU, 100% of the nominal 1,000" in run.out
    assert {"trade-off.csv", "trade-off.png", "sections.csv", "report.html"} <= {
        path.name for path in tmp_path.glob("out/*")
    }
