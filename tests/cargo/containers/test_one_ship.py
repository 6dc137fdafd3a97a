"""Every job takes any ship that has what it needs. The barge is 100 by 20 m, in fresh water."""

import numpy as np
import pytest

import fleetopt
from fleetopt import InputError

BOX = {"hull": {"form": "box", "length": 100, "breadth": 20, "depth": 10}}
DECK = {"level": "deck", "bottom": 10, "top": 10 + 2 * 2.591}


def km(draught):
    return draught / 2 + 400 / (12 * draught)


@pytest.fixture
def booklet(tmp_path):
    tables = fleetopt.hydro(
        write(
            tmp_path / "box.toml", 'water_density = 1.0\n[hull]\nform = "box"\nlength = 100\nbreadth = 20\ndepth = 10'
        ),
        draughts="0.5:9.5:0.1",
    )
    tables.to_frame()[["draught", "displacement", "km", "kb", "lcb", "lcf", "mct"]].to_csv(
        tmp_path / "h.csv", index=False
    )
    tables.to_frame("cross_curves").rename(columns={"angle": "heel"}).to_csv(tmp_path / "kn.csv", index=False)
    files = {"hydrostatics": "h.csv", "cross_curves": "kn.csv", "table_density": 1.0}
    return {"hull": {"length": 100, "breadth": 20, "depth": 10, **files}}


def write(path, text):
    path.write_text(text)
    return path


@pytest.mark.parametrize("kind", ["tables", "geometry", "booklet"])
def test_three_bodies_float_and_bend_the_barge_alike(barge, load_list, booklet, kind):
    """1,500 t in the middle bay: the draught is 1.75 m, and the sagging moment W·(L − l)/8."""
    hull = {"tables": {}, "geometry": BOX, "booklet": booklet}[kind]
    plan = fleetopt.stow(barge(bending=15_100), load_list("A,20,15,no,100,B2"), settings=hull)
    assert (plan.status, plan.draught_aft, plan.draught_fore) == ("optimal", pytest.approx(1.75), pytest.approx(1.75))
    assert plan.gm == pytest.approx(km(1.75) - (2000 * 4 + 1500 * 2.5) / 3500, abs=2e-3 * (kind == "booklet") + 1e-9)
    assert plan.verification.constraints["bending"].value == pytest.approx(-15_000, rel=1e-3)


def test_a_hull_has_the_capacity_of_its_tables(barge):
    intakes = [fleetopt.capacity(barge(), types="20x30", min_gm=4, max_trim=0.1, settings=each) for each in ({}, BOX)]
    assert intakes[0].teu < 16_000 / 30
    assert intakes[1].teu == pytest.approx(intakes[0].teu, rel=1e-4)


def test_rules_judge_a_plan_with_its_deck_cargo_in_the_wind(barge, load_list):
    boxes = load_list("A,20,10,no,150,B1", "A,20,10,no,150,B3", "A,20,10,no,100,B2")
    plan = fleetopt.stow(barge(**DECK), boxes, rules="imo", settings=BOX)
    particulars = plan.equilibrium.particulars
    # Two bays have boxes in their second tier, and the third in its first alone.
    assert particulars.windage_area == pytest.approx(100 * 7 + 20 * 5 * 2.591)
    kg = (8000 + 3000 * (10 + 0.75 * 2.591) + 1000 * (10 + 0.5 * 2.591)) / 6000
    heel = np.radians(15)  # Wall-sided until the bilge leaves the water, at 16.7°.
    assert plan.equilibrium.gz([15])[0] == pytest.approx(np.sin(heel) * (km(3) - kg + 400 / 72 * np.tan(heel) ** 2))
    assert plan.verification.constraints["imo.gm"].value == pytest.approx(km(3) - kg)


def test_a_plan_that_fails_the_rules_says_so_and_names_the_gm_that_passes(cli, barge, load_list):
    path, boxes = barge(), load_list("A,20,15,no,100,B2")
    path.write_text(path.read_text() + '[hull]\nform = "box"\nlength = 100\nbreadth = 20\ndepth = 10\n')
    strict = ["--set", "rule_settings.gm.minimum=17"]
    run = cli("stow", path, boxes, "--rules", "gm", *strict, "--json")
    assert (run.status, run.json["status"], run.json["verification"]["passed"]) == (1, "fails_rules", False)
    assert "They need a GM of 17.000 m" in run.err
    assert "must not sail: it fails gm.gm" in cli("capacity", path, "--rules", "gm", *strict).out
    unasked = cli("stow", path, boxes, "--set", 'rules=["gm"]', *strict)
    assert (unasked.status, "Her own rules were not required. This load fails gm.gm" in unasked.err) == (0, True)


def test_a_vessel_has_hydrostatics_and_takes_bulk_cargo_to_a_gm(barge, tmp_path):
    tables = fleetopt.hydro(barge(), draughts=[2, 5])
    assert tables.to_frame()[["displacement", "lcb", "km"]].to_numpy() == pytest.approx(
        np.array([[4000, 50, km(2)], [10_000, 50, km(5)]])
    )
    assert (tables.cross_curves, "no cross curves" in tables.warnings[0]) == (None, True)
    hold = {"min_gm": 0.15, "vessel.hold": {"floor": 0, "heights": [10], "volumes": [20_000]}}
    loading = fleetopt.load(barge(), write(tmp_path / "cargo.csv", "name,density,freight\nOre,2,1\n"), settings=hold)
    assert (loading.revenue, loading.draught, loading.gm) == pytest.approx((16_000, 9, km(9) - 40_000 / 18_000))


def test_a_vessel_with_a_hull_and_conditions_can_be_checked(barge):
    result = fleetopt.check(barge(), settings=BOX | {"conditions": [{"draught": 5, "kg": 6}]})
    assert (result.passed, result.conditions[0].gm) == (True, pytest.approx(km(5) - 6))


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (lambda vessel: fleetopt.check(vessel), "no loading condition"),
        (lambda vessel: fleetopt.check(vessel, settings={"conditions": [{"draught": 5, "kg": 6}]}), "GZ needs cross"),
        (lambda vessel: fleetopt.capacity(vessel, rules="imo"), "vessel.toml: GZ needs cross curves"),
        (lambda vessel: fleetopt.hydro(vessel, angles="0:30:10"), "GZ needs cross curves"),
        (lambda vessel: fleetopt.load(vessel), "this is a ship, with no cargo on offer"),
        (lambda vessel: fleetopt.load(fleetopt.read_ship(vessel)), "no cargo is on offer"),
        (lambda vessel: fleetopt.capacity(vessel, settings=BOX | {"hull.length": 120}), "the hull's is 120 m"),
        (lambda vessel: fleetopt.check(fleetopt.read_ship(vessel), settings={"speed": 1}), "Give them to read_ship"),
        (lambda _: fleetopt.capacity("cargo-ship"), "ship.toml: she has no container slots"),
        (lambda _: fleetopt.stow("cargo-ship", "container-vessel"), "she has no container slots"),
        (lambda _: fleetopt.optimise("bulk-carrier").ship, "this model has no ship"),
    ],
)
def test_what_is_missing_is_named(barge, job, message):
    with pytest.raises(InputError, match=message):
        job(barge())


def test_a_plan_is_not_made_on_a_slip_in_the_booklet(barge, load_list, booklet, tmp_path):
    """She floats at 1.7 m, where KM is typed 2 m too high and GM is truly 17.1 m."""
    rows = [line.split(",") for line in (tmp_path / "h.csv").read_text().splitlines()]
    rows[13][2] = str(km(1.7) + 2)
    (tmp_path / "h.csv").write_text("\n".join(map(",".join, rows)))
    with pytest.raises(InputError, match=r"row 14: KM is 22\.4"):
        fleetopt.stow(barge(limits={"min_gm": 18.0}), load_list("A,20,14,no,100,B2"), settings=booklet)


def test_a_booklet_without_bonjean_curves_cannot_be_stowed(barge, booklet):
    path = barge()
    path.write_text(path.read_text().replace('bonjean = "bonjean.csv"\n', ""))
    with pytest.raises(InputError, match=r"Give tables\.bonjean"):
        fleetopt.capacity(path, settings=booklet)


def test_capacity_meets_its_limits_with_a_tank_that_is_no_prism(barge):
    """Her GM needs ballast in a V-shaped tank, whose centre is higher than a prism's while it is part full."""
    wedge = {"x": [5, 95], "section": [[0, 0], [1, 6], [-1, 6]]}
    spaces = [{"name": "V", "kind": "ballast", "boxes": [wedge]}]
    vessel = barge(bottom=5, top=15, teu=400, boxes_20=400, limits={"max_draught": 5.38})
    found = fleetopt.capacity(vessel, types="20x10", min_gm=0.15, max_trim=1, settings=BOX | {"spaces": spaces})
    ballast, cargo = found.ballast, 10 * found.teu
    assert 0 < ballast < 540
    level, mass = (ballast / 15) ** 0.5, 2000 + cargo + ballast
    moment = 2000 * 4 + cargo * 10 + ballast * 2 / 3 * level + 90 * (level / 3) ** 3 / 12
    assert 0.15 <= found.verification.gm == pytest.approx(km(mass / 2000) - moment / mass, abs=1e-4)
    assert found.verification.passed
