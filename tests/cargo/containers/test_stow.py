import csv
import json
import subprocess
import sys
from collections import Counter

import numpy as np
import openpyxl
import pytest
from scipy.optimize import brentq

import fleetopt
from fleetopt.io import examples
from studies import master_planning_accuracy

BOTTOM_TANK = {"aft": 0, "fore": 100, "capacity": 4000}


def gm(cargo, ballast, free_surface=0.0):
    """The barge's, with its cargo at 12 m and ballast at 0.5 m."""
    mass = 2000 + cargo + ballast
    return mass / 4000 + 400 * 2000 / (12 * mass) - (8000 + 12 * cargo + 0.5 * ballast + free_surface) / mass


@pytest.mark.parametrize("free_surface", [0, 3000])
def test_the_least_ballast_for_gm_is_the_closed_form(barge, load_list, free_surface):
    vessel = barge(bottom=7, top=17, tanks=[BOTTOM_TANK | {"free_surface_moment": free_surface}])
    result = fleetopt.stow(vessel, load_list("A,20,14,no,550,"), min_gm=0.5)
    assert (result.status, result.teu_loaded, result.verification.passed) == ("optimal", 550, True)
    assert result.ballast == pytest.approx(brentq(lambda mass: gm(7700, mass, free_surface) - 0.5, 0, 4000), abs=1)
    assert 0.5 <= result.gm < 0.5001


def test_a_tank_is_pressed_full_when_its_free_surface_would_cost_too_much(barge, load_list):
    vessel = barge(bottom=7, top=17, tanks=[BOTTOM_TANK | {"free_surface_moment": 1e5}])
    result = fleetopt.stow(vessel, load_list("A,20,14,no,550,"), min_gm=0.5)
    assert (result.teu_loaded, result.ballast, result.free_surface_correction) == (550, 4000, 0)


def test_ballast_that_may_stay_is_not_pumped(barge, load_list):
    result = fleetopt.stow(barge(tanks=[BOTTOM_TANK | {"initial": 1234}]), load_list("A,40,20,no,50,"))
    assert (result.ballast, result.ballast_change) == pytest.approx((1234, 0))


def test_ballast_is_pumped_out_to_make_room(barge, load_list):
    vessel = barge(tanks=[BOTTOM_TANK | {"initial": 3000}], limits={"max_displacement": 6000})
    result = fleetopt.stow(vessel, load_list("A,40,20,no,100,"))
    assert result.teu_left_ashore == 0
    assert result.ballast == pytest.approx(2000, abs=0.2)


@pytest.mark.parametrize(
    ("tank", "bays", "limits", "ballast"),
    [
        # Boxes fixed in the bow give 1,000 · 40 t·m. A trim of 1.2 m takes 20,000, and the tank has an arm of 45 m.
        ({"aft": 0, "fore": 10}, {}, {"max_trim": 1.2}, 20_000 / 45),
        # 1,000 · 2 − 8 B = 0.1 (3,000 + B).
        ({"aft": 40, "fore": 60, "tcg": -8}, {4: {"tcg": 2}}, {"max_trim": 3.0}, 1700 / 8.1),
        # The draught aft is 1.5 − 1.2, and each tonne aft adds 1/2,000 + 45 · 3e-5.
        ({"aft": 0, "fore": 10}, {}, {"max_trim": 3.0, "min_draught_aft": 1.0}, 0.7 / 0.00185),
    ],
    ids=["trim", "transverse balance", "propeller"],
)
def test_ballast_answers_boxes_that_are_fixed(barge, load_list, tank, bays, limits, ballast):
    vessel = barge(tanks=[tank | {"capacity": 1000}], bays=bays, limits=limits)
    result = fleetopt.stow(vessel, load_list("A,20,10,no,100,B4"))
    assert [(lot.location, lot.count, lot.already_aboard) for lot in result.plan] == [("B4", 100, True)]
    assert result.ballast == pytest.approx(ballast, abs=0.05)


def test_the_least_draught_forward_holds_only_at_sea(barge, load_list):
    """In fresh water it is 1.5 − 1.2 m, with 1,000 t aft, and each tonne in the bow adds 1/2,000 + 45 · 3e-5."""
    vessel = barge(tanks=[{"aft": 90, "fore": 100, "capacity": 1000}], limits={"min_trim": -3, "min_draught_fore": 1})
    boxes = load_list("A,20,10,no,100,B0")
    at_sea = fleetopt.stow(vessel, boxes, settings={"water_density": 1.025})
    assert at_sea.ballast == pytest.approx(0.725 / 0.00185, abs=0.05)
    assert at_sea.verification.constraints["draught_fore.min"].passed
    assert fleetopt.stow(vessel, boxes).ballast == 0


def test_what_does_not_fit_stays_ashore_with_its_reason(barge, load_list, cli):
    files = barge(reefer_slots=3, reefer_cells=3), load_list("A,40,20,yes,20,", "B,20,10,no,30,")
    run = cli("stow", *files, "--json")
    assert (run.status, run.json["status"], run.json["teu_loaded"], run.json["teu_left_ashore"]) == (
        1,
        "partial",
        60,
        10,
    )
    assert [(lot["port"], lot["count"], lot["reefer"]) for lot in run.json["ashore"]] == [("A", 5, True)]
    assert run.json["verification"]["passed"]
    assert "kept there by the reefer" in cli("stow", *files).out


def test_bending_between_bays_keeps_whole_boxes_ashore(barge, load_list):
    # W amidships gives 10 W at the middle frame, so 100.5 boxes would fit.
    vessel = barge(bays={bay: {"teu": 0} for bay in (0, 1, 3, 4)}, bending=10_050)
    result = fleetopt.stow(vessel, load_list("A,20,10,no,150,"))
    assert (result.teu_loaded, [each.id for each in result.binding]) == (100, ["location.teu", "bending"])
    assert result.teu_upper_bound == pytest.approx(100.5)


def test_boxes_that_fit_only_if_divided_are_said_to(barge, load_list, cli):
    run = cli("stow", barge(weight_40=50), load_list("A,40,20,no,12,"))
    assert run.status == 1
    assert "20 of its 24 TEU" in run.out
    assert "no such plan was found in whole boxes" in run.out


def test_a_list_that_exactly_reaches_the_displacement_is_loaded(barge, load_list):
    result = fleetopt.stow(barge(limits={"max_displacement": 3400}), load_list("A,20,14,no,100,"))
    assert (result.status, result.displacement) == ("optimal", 3400)


def test_limits_that_no_plan_meets_are_a_no(barge, load_list, cli):
    run = cli("stow", barge(), load_list("A,20,25,no,200,B4", "A,20,5,no,3,"))
    assert run.status == 1
    assert "must not sail" in run.out
    assert "misses trim.max" in run.out


def test_boxes_of_many_weights_are_checked_at_their_own(barge, load_list):
    weights = np.random.default_rng(7).uniform(3, 30, 300).round(2)
    vessel = barge(weight_20=1080, limits={"min_trim": -0.02, "max_trim": 0.02})
    result = fleetopt.stow(vessel, load_list(*(f"{n % 4},20,{w},no,1," for n, w in enumerate(weights))))
    assert sorted(lot.weight for lot in result.plan for _ in range(lot.count)) == sorted(weights)
    masses = np.array([sum(lot.weight * lot.count for lot in result.plan if lot.location == f"B{n}") for n in range(5)])
    assert masses.max() <= 1080
    assert abs(12 * masses @ np.arange(-40, 41, 20) / (20 * 100**2)) <= 0.02


@pytest.mark.slow
def test_the_example_prints_only_json_and_its_plan_can_be_read_again(tmp_path):
    command = [sys.executable, "-m", "fleetopt", "stow", "container-vessel", "container-vessel", "--json", "--out"]
    result = json.loads(subprocess.run([*command, tmp_path], capture_output=True, check=True).stdout)
    assert (result["status"], result["teu_left_ashore"], result["verification"]["passed"]) == ("optimal", 0, True)

    assert [each["port"] for each in result["departures"]] == [None, "Colombo", "Piraeus", "Valencia", "Rotterdam"]
    assert (result["overstowed"], all(each["passed"] for each in result["departures"])) == (0, True)

    def boxes(path):
        counts = Counter()
        for row in csv.DictReader(path.read_text().lower().splitlines()):
            counts[row["port"], row["length (ft)"], float(row["weight (t)"]), row["reefer"]] += int(row["count"])
        return counts

    assert boxes(tmp_path / "plan.csv") == boxes(examples.locate("container-vessel", "loadlist.csv"))
    assert {"plan", "ballast"} <= set(openpyxl.load_workbook(tmp_path / "tables.xlsx").sheetnames)
    assert {"ballast.csv", "side-view.png", "strength.png", "report.html"} <= {each.name for each in tmp_path.iterdir()}
    again = fleetopt.stow("container-vessel", tmp_path / "plan.csv")
    assert again.warnings == []
    assert (again.status, again.teu_already_aboard) == ("optimal", result["teu_loaded"] + result["teu_already_aboard"])


@pytest.mark.skipif(sys.platform == "win32", reason="names the C library as Unix does")
def test_what_c_code_prints_while_solving_is_dropped():
    script = (
        "import ctypes; from fleetopt.solve.highs import silenced; c = ctypes.CDLL(None); c.puts(b'before')\n"
        "with silenced(): c.puts(b'stray')\n"
        "c.puts(b'after')"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).stdout.split() == [b"before", b"after"]


def test_linearising_again_removes_the_paper_s_errors():
    planner = master_planning_accuracy.instances(1)[0]
    paper, _, converged = master_planning_accuracy.trials(planner, (5.0,))
    # Dividing by a displacement that is 5 % too small makes KG 5 % too large, and KG is from 15 to 25 m.
    assert 0.75 < paper.errors["vcg"][0] < 1.25
    assert max(converged.errors[name].max() for name in ("lcg", "vcg", "trim", "gm")) < 1e-3
    assert converged.errors["bending"].max() < 0.01
