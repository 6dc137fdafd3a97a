import math

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import fleetopt
from fleetopt import InputError
from fleetopt.analysis.limiting_kg import TypicalConditions
from fleetopt.io.ships import read_ship
from fleetopt.ship.weights import Weight, Weights
from series60.cross_curves import ExactCrossCurves, MainDimensions
from series60.family import Erection, HullFamily, Opening

BOX = {"form": "box", "length": 100, "breadth": 20, "depth": 10}
BM, KM = 400 / 60, 2.5 + 400 / 60
"""Of that box at 5 m."""


def checked(path, **options):
    return fleetopt.check(path, draughts=[5], **options).conditions[0]


def margins(condition):
    return {each.id: each.margin for each in condition.criteria}


def test_the_deep_box_fails(ship_file, cli):
    run = cli("check", ship_file({"draught": 9, "kg": 6}), "--angles", "60", "--json")
    condition = run.json["conditions"][0]
    assert (run.status, run.json["passed"], condition["passed"]) == (1, False, False)
    assert condition["gz"] == pytest.approx([-0.614], abs=5e-4)
    assert condition["gm"] == pytest.approx(4.5 + 400 / 108 - 6)
    assert condition["deck_edge_angle"] == pytest.approx(math.degrees(math.atan(0.1)), abs=0.01)
    assert any("windage_area" in each for each in run.json["warnings"])


def test_angles_do_not_change_the_verdict(ship_file):
    path = ship_file({"draught": 5, "kg": 7})
    assert margins(checked(path, angles="45,90")) == margins(checked(path))


def test_loll(ship_file):
    condition = checked(ship_file({"draught": 5, "kg": KM + 0.2}))
    assert condition.heel == pytest.approx(math.degrees(math.atan(math.sqrt(0.4 / BM))), abs=1e-4)
    assert not condition.passed


def test_a_list_is_judged_towards_its_side(ship_file):
    port, starboard, upright = (checked(ship_file({"draught": 5, "kg": 7, "tcg": tcg})) for tcg in (0.3, -0.3, 0))
    tangent = brentq(lambda t: t * (KM - 7 + BM * t * t / 2) - 0.3, 0, 1)
    assert [starboard.heel, -port.heel] == pytest.approx([math.degrees(math.atan(tangent))] * 2, abs=1e-5)
    assert margins(port) == pytest.approx(margins(starboard))
    assert upright.criteria[0].value - port.criteria[0].value == pytest.approx(0.3 * 0.5)
    assert port.gz[0] == pytest.approx(0.3)


def test_capsizing_fails_even_a_bare_gm_limit(ship_file, cli):
    run = cli("check", ship_file({"draught": 5, "kg": 7, "tcg": 5}), "--rules", "gm", "--json")
    assert (run.status, run.json["conditions"][0]["heel"], "capsizes" in run.err) == (1, None, True)


@pytest.mark.parametrize("load", [{"displacement": 20500}, {"draught": 12}])
def test_under_water_gm_is_kb_less_kg(ship_file, load):
    result = fleetopt.check(ship_file(load | {"kg": 4}), angles=[30])
    assert [result.conditions[0].gm, *result.conditions[0].gz] == pytest.approx([1, 0.5])
    assert any("wholly under water" in each for each in result.warnings)


def test_trim(ship_file):
    condition = checked(ship_file({"displacement": 10250, "kg": 7, "lcg": 48}))
    bml = 10000 / 60
    trim = 100 * brentq(lambda t: t * (2.5 + bml - 7 + bml * t * t / 2) + 2, -1, 1)
    assert [condition.trim, condition.draught_aft, condition.draught] == pytest.approx([trim, 5 - trim / 2, 5])


def test_weights_are_summed(ship_file, tmp_path):
    (tmp_path / "w.csv").write_text(
        "Item;Weight [t];VCG;LCG;TCG;FSM\n"
        "Ship;4000;8,0;45;;\nOre;6000;5,5;52;0,1;\nFuel;250;1;20;-2;820\nTotal;10250;;;;820"
    )
    totals = {"kg": 65250 / 10250, "lcg": 497000 / 10250, "tcg": 100 / 10250, "free_surface_moment": 820}
    listed, summed = fleetopt.check(ship_file({"weights": "w.csv"}, {"displacement": 10250, **totals})).conditions
    assert margins(listed) == pytest.approx(margins(summed))
    assert listed.km - listed.gm == pytest.approx(65250 / 10250 + 0.08)


def test_openings_windage_and_hatches(ship_file):
    hatches = [{"aft": 10, "fore": 35, "breadth": 12, "height": 1}, {"aft": 40, "fore": 70, "breadth": 16, "height": 2}]
    hull = BOX | {"openings": [{"x": 30, "y": 8, "z": 8}], "hatches": hatches}
    facts = checked(ship_file({"draught": 5, "kg": 7}, hull=hull)).equilibrium.particulars
    assert facts.flooding_angle == pytest.approx(math.degrees(math.atan(3 / 8)), abs=1e-5)
    assert [facts.hatch_length, facts.hatch_breadth, facts.hatch_height] == pytest.approx([40, 15, 1.75])
    assert facts.windage_area == pytest.approx(500 + 25 + 60)
    assert facts.windage_height == pytest.approx((500 * 2.5 + 25 * 5.5 + 60 * 6) / 585)


def test_rules_and_water_by_condition(ship_file):
    river = {
        "draught": 5,
        "kg": 7,
        "water_density": 1.0,
        "rules": ["river"],
        "rule_settings": {"river": {"minimum": 3.0}},
    }
    path = ship_file({"draught": 5, "kg": 7}, river, rules=["gm"], rule_settings={"gm": {"minimum": 1.0}})
    sea, fresh = fleetopt.check(path).conditions
    assert [(each.id, each.limit, each.passed) for each in sea.criteria + fresh.criteria] == [
        ("gm.gm", 1.0, True),
        ("river.gm", 3.0, False),
    ]
    assert [sea.displacement, fresh.displacement, fresh.max_kg] == pytest.approx([10250, 10000, KM - 3])
    assert fleetopt.check(path, rules="none").conditions[1].criteria == []


def test_the_limiting_curve_of_a_gm_limit_is_km_less_that(ship_file):
    curve = fleetopt.check(ship_file({"draught": 5, "kg": 7}), rules=["gm"]).limiting_kg[0]
    assert curve.max_kg == pytest.approx(curve.draughts / 2 + 400 / (12 * curve.draughts) - 0.15)


def test_the_limiting_curve_passes_through_a_condition_at_even_keel(ship_file):
    condition = {"draught": 5, "kg": 7, "windage_area": 4000, "windage_height": 15, "flooding_angle": 33}
    result = fleetopt.check(ship_file(condition | {"free_surface_moment": 2050}), draughts=[5])
    assert result.limiting_kg[0].max_kg[0] == pytest.approx(result.conditions[0].max_kg + 0.2)
    assert result.limiting_kg[0].criteria == [result.conditions[0].max_kg_criterion] == ["imo.weather"]


@pytest.mark.slow
@settings(max_examples=10, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    draught=st.floats(4, 6.9),
    rules=st.sampled_from(["imo", "prs", "hsmb"]),
    extra=st.sampled_from([{}, {"lcg": 57.0}, {"tcg": 0.04}, {"free_surface_moment": 1500.0}]),
)
def test_max_kg_parts_passing_from_failing(draught, rules, extra):
    def at(kg):
        changes = {"conditions": [{"draught": draught, "kg": kg, **extra}]}
        return checked("cargo-ship", rules=[rules], settings=changes)

    limit = at(5.0)
    assert at(limit.max_kg - 1e-4).passed
    assert limit.max_kg_criterion in [each.id for each in at(limit.max_kg + 1e-4).criteria if not each.passed]


def test_the_verdict_does_not_move_with_the_origin(ship_file, shapes, mesh_file):
    mesh_file(shapes.box((-50, 50), (0, 20), (-4, 6)))
    moved = fleetopt.check(ship_file({"draught": 1, "kg": 3, "lcg": -1}, hull={"file": "hull.stl"}), draughts=[1])
    plain = checked(ship_file({"draught": 5, "kg": 7, "lcg": 49}))
    assert margins(moved.conditions[0]) == pytest.approx(margins(plain), rel=2e-3)
    assert moved.conditions[0].max_kg == pytest.approx(plain.max_kg - 4, abs=1e-3)
    assert ["centreplane" in moved.warnings[0], "keel" in moved.warnings[1]] == [True, True]


@pytest.mark.slow
def test_a_load_line_at_the_origin_counts(ship_file, shapes, mesh_file):
    """Her sides flare, so her block coefficient depends on the draught at which it is taken."""
    triangles = shapes.box((0, 100), (-10, 10), (0, 10)).astype(float)
    triangles[..., 1] *= 0.5 + triangles[..., 2] / 20
    found = []
    for rise in (0, -6):
        mesh_file(triangles + np.array([0, 0, rise]))
        condition = {"weights": [{"mass": 4000, "kg": 4 + rise, "aft": 0, "fore": 100}]}
        path = ship_file(condition, hull={"file": "hull.stl"}, load_line=6 + rise, rules=["gm"])
        result = fleetopt.check(path)
        assert result.limiting_kg[0].draughts[-1] == pytest.approx(6 + rise)
        found.append(result.conditions[0].criteria["bending"].limit)
    assert found[1] == pytest.approx(found[0], rel=1e-6)


def test_a_ship_answers_for_any_displacement(ship_file):
    afloat = TypicalConditions(read_ship(ship_file())).afloat(Weights([Weight("all", 10250, 7)]), [])
    assert [afloat.position.draught, afloat.position.km, afloat.gm] == pytest.approx([5, KM, KM - 7])


@pytest.mark.parametrize(
    ("condition", "hull", "cause"),
    [
        ({"name": "Ore", "displacement": 21000, "kg": 5}, {}, 'condition "Ore": The hull cannot float'),
        ({"name": "Ore", "displacement": 18000, "kg": 5, "lcg": 0}, {}, 'condition "Ore": .* no trim'),
        ({"draught": 5, "displacement": 9, "kg": 5}, {}, "exactly one of"),
        ({"draught": 5}, {}, r"conditions\[1\]: kg is missing"),
        ({"draught": 5, "kg": 5, "trim": 1}, {}, "give the lcg"),
        ({"draught": 5, "kg": 5, "windage_area": 9}, {}, "together"),
        ({"draught": 5, "kg": 5, "rules": ["imoo"]}, {}, 'Did you mean "imo"'),
        ({"weights": "absent.csv"}, {}, "no such file"),
        ({"draught": 5, "kg": 5}, {"unit": "mm"}, "unit does not apply"),
        ({"draught": 5, "kg": 5}, {"form": "series60"}, "draught is missing"),
        ({"draught": 5, "kg": 5}, {"block_coefficient": 0.7}, "block coefficient"),
        ({"draught": 5, "kg": 5}, {"poop": {"length": 120, "height": 2}}, "erection"),
    ],
)
def test_bad_ships(ship_file, condition, hull, cause):
    with pytest.raises(InputError, match=cause):
        fleetopt.check(ship_file(condition, hull=BOX | hull))


@pytest.mark.slow
def test_the_example_and_its_report(cli, tmp_path):
    run = cli("check", "cargo-ship", "--rules", "imo,prs", "--set", "conditions[1].kg=9", "--out", tmp_path)
    assert run.status == 1
    assert "1 of 4 conditions fails (imo, prs and her own limits)." in run.out
    assert {"gz_3.png", "limiting_kg.png", "limiting_kg.csv"} <= {each.name for each in tmp_path.iterdir()}
    assert "IMO area b" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert np.all([each.passed for each in fleetopt.check("cargo-ship").conditions])


def test_a_form_floats_as_it_does_in_the_optimiser(ship_file):
    size = {"length": 100.0, "breadth": 16.0, "draught": 6.0, "depth": 8.0, "block_coefficient": 0.74}
    hatch = {"aft": 20, "fore": 80, "breadth": 12, "height": 1.2}
    fittings = {"forecastle": {"length": 8, "height": 2}, "hatches": [hatch], "openings": [{"x": 30, "y": 6, "z": 10}]}
    family = HullFamily(
        erections=(Erection(0.2, 0.8, 0.15, 0.75), Erection(0.92, 1.0, 0.25)), openings=(Opening(0.3, 0.75, 0.25),)
    )
    hulls = MainDimensions(**{key: np.array([value]) for key, value in size.items()})
    upright, curve = ExactCrossCurves(family).curves(hulls, np.array([0.9]), np.array([6.0]))
    condition = {"displacement": 0.9 * 1.025 * hulls.volume[0], "kg": 6.0}
    afloat = checked(ship_file(condition, hull={"form": "series60", **size, **fittings})).equilibrium
    assert afloat.curve.levers == pytest.approx(curve.levers, abs=1e-9)
    for key in ("draught", "km", "waterplane_coefficient", "half_draught_breadth", "deck_edge_angle", "flooding_angle"):
        assert getattr(afloat.particulars, key) == pytest.approx(getattr(upright, key)[0], rel=1e-8)


def test_figures_that_no_ship_has_are_doubted(ship_file):
    def warnings(condition, **hull):
        box = {"form": "box", "length": 100, "breadth": 20, "depth": 10}
        return " ".join(fleetopt.check(ship_file(condition, hull=box | hull), rules=["none"]).warnings)

    assert warnings({"draught": 5, "kg": 6}, openings=[{"x": 0, "y": 10, "z": 10}]) == ""
    assert "lies off the ship" in warnings({"draught": 5, "kg": 6}, openings=[{"x": -40, "y": 10, "z": 10}])
    assert "in feet" in warnings({"displacement": 10250 * 0.3048**3, "kg": 2})
    assert "under the keel" in warnings({"draught": 5, "kg": -6})
