"""``solas`` and ``marpol`` in ``check`` and ``load``."""

import csv

import pytest

import fleetopt
from fleetopt import InputError
from tests.analysis.test_damage import room, ship_1

CURVE = [{"draught": 4, "gm": 1.2}, {"draught": 6, "gm": 0.4}, {"draught": 7, "gm": 0.6}]


def km(draught):
    """Of ship 1."""
    return draught / 2 + 18**2 / 12 / draught


def with_curve(ship_file, *conditions, curve=CURVE, **keys):
    return ship_file(*conditions, hull=ship_1()["hull"], subdivision={"least_gm": curve}, rules=["solas"], **keys)


def test_a_booklets_gm_is_joined_by_straight_lines(ship_file):
    conditions = [{"draught": 5, "kg": km(5) - gm} for gm in (0.81, 0.79)]
    found = fleetopt.check(with_curve(ship_file, *conditions), draughts=[4, 6.5])
    assert [each.passed for each in found.conditions] == [True, False]
    assert found.conditions[0].max_kg == pytest.approx(km(5) - 0.8)
    assert found.limiting_kg["solas"].max_kg == pytest.approx([km(4) - 1.2, km(6.5) - 0.5])


def test_beyond_the_ends_of_the_curve(ship_file):
    fresh = {"displacement": 120 * 18 * 7 * 1.025, "water_density": 1.0, "kg": 5}
    found = fleetopt.check(
        with_curve(ship_file, {"draught": 7.02, "kg": 5}, fresh, {"draught": 3, "kg": 5}), draughts=[5]
    )
    assert [each.criteria["solas.draught"].passed for each in found.conditions] == [False, True, True]
    assert found.conditions[2].criteria["solas.gm"].limit == 1.2
    assert any("lighter than the least-GM curve" in each for each in found.warnings)


def test_a_table_in_other_units_and_order(ship_file, tmp_path):
    (tmp_path / "gm.csv").write_text("Draft (m);Min GM (cm)\n6,0;40\n4,0;120\n")
    assert fleetopt.read_ship(with_curve(ship_file, curve="gm.csv")).subdivision.least_gm == [(4, 1.2), (6, 0.4)]


@pytest.mark.parametrize(
    ("curve", "cause"),
    [
        (CURVE[:1], "from 2 to"),
        (CURVE + CURVE[:1], r"least_gm\[4\].*given twice"),
        ([*CURVE, {"draught": 5, "gm": 120}], "Is it in m"),
        ([*CURVE, {"draught": 5, "gm": -1}], r"least_gm\[4\]"),
    ],
)
def test_a_bad_curve_is_named(ship_file, curve, cause):
    with pytest.raises(InputError, match=cause):
        fleetopt.read_ship(with_curve(ship_file, curve=curve))


def test_at_the_computed_curve_she_just_has_her_index(ship_file):
    ship = ship_1()
    ship["subdivision"]["light"]["trim"] = 0
    found = fleetopt.check(ship_file({"draught": 5, "kg": 7}, **ship), rules="solas", draughts=[7, 5.8, 4])
    limits = found.limiting_kg["solas"].max_kg

    def passes(rise):
        for each, kg in zip(ship["subdivision"].values(), limits.tolist(), strict=True):
            each["kg"] = kg + rise
        return fleetopt.damage(ship_file(**ship)).passed

    assert (passes(-0.003), passes(0.003)) == (True, False)
    light, partial = km(4) - limits[2], km(5.8) - limits[1]
    assert found.conditions[0].criteria["solas.gm"].limit == pytest.approx(light + (partial - light) / 1.8)


def test_a_ship_that_no_gm_saves_fails_by_her_index(ship_file):
    ship = ship_1() | {"spaces": [room("All", (0, 120))]}
    (found,) = fleetopt.check(ship_file({"draught": 5, "kg": 5}, **ship), rules="solas", draughts=[5]).conditions
    assert (found.passed, found.criteria["solas.index"].value) == (False, 0)


def test_at_marpols_limiting_kg_she_just_survives(ship_file):
    ship = ship_1() | {"load_line": 6}
    for space in ship["spaces"][2:6]:
        space["kind"] = "cargo_tank"
    condition = {"weights": [{"mass": 8000, "lcg": 60, "kg": 6}], "fills": {"Z4": {"fraction": 0.9, "density": 0.8}}}
    (found,) = fleetopt.check(ship_file(condition, **ship), rules="marpol", draughts=[5]).conditions
    verdicts = [
        fleetopt.damage(ship_file(condition | {"kg": found.max_kg + rise}, **ship), rules="marpol").passed
        for rise in (-0.001, 0.001)
    ]
    assert (found.passed, found.max_kg_criterion, verdicts) == (True, "marpol.survival", [True, False])


@pytest.mark.parametrize(
    ("length", "kind", "rules", "named"),
    [
        (80, "hold", "imo", ["SOLAS"]),
        (79, "hold", "imo", []),
        (60, "cargo_tank", "imo", ["MARPOL"]),
        (110, "hold", "river", []),
        (110, "hold", "imo,solas", []),
    ],
)
def test_a_rule_that_applies_and_is_not_checked_is_named(ship_file, length, kind, rules, named):
    hull, spaces = ship_1()["hull"] | {"length": length}, [room("A", (10, 50), kind=kind)]
    path = ship_file({"draught": 5, "kg": 5}, hull=hull, spaces=spaces, subdivision={"least_gm": CURVE})
    lines = [each for each in fleetopt.check(path, rules=rules, draughts=[5]).warnings if "must also meet" in each]
    assert [each.split("meet ")[1].split()[0] for each in lines] == named


@pytest.mark.parametrize(("rules", "cause"), [("solas", "subdivision.least_gm"), ("marpol", "needs her spaces")])
def test_a_ship_that_cannot_be_judged_does_not_pass(ship_file, rules, cause):
    with pytest.raises(InputError, match=cause):
        fleetopt.check(ship_file({"draught": 5, "kg": 5}, hull=ship_1()["hull"]), rules=rules)


@pytest.mark.parametrize("rules", ["solas", "marpol"])
def test_a_model_of_the_users_own_is_refused(tmp_path, rules):
    sizes = {"length": "x", "breadth": "16", "draught": "5", "depth": "8", "block_coefficient": "0.7", "kg": "5"}
    (path := tmp_path / "own.toml").write_text(
        'model = "formulas"\nobjective = "min:x"\nvariables.x = { min = 90, max = 100 }\n[stability]\n'
        + "".join(f'{name} = "{text}"\n' for name, text in sizes.items())
    )
    with pytest.raises(InputError, match=f'cannot be held to "{rules}"'):
        fleetopt.optimise(path, rules=["imo", rules])


@pytest.mark.slow
def test_a_loading_keeps_the_least_gm():
    curve = [{"draught": 3, "gm": 1.0}, {"draught": 6.97, "gm": 0.8}]
    ship = fleetopt.read_ship("cargo-ship", {"subdivision.least_gm": curve})
    found = fleetopt.load(ship, "ship-loading", rules="imo,solas")
    assert found.gm == pytest.approx(0.8 + 0.2 * (6.97 - found.draught) / 3.97, abs=2e-3)


@pytest.mark.slow
def test_a_loading_is_held_to_the_curve_of_her_spaces():
    least = fleetopt.damage("cargo-ship").draughts["deepest"].least_gm
    found = fleetopt.load("ship-loading", rules="solas")
    assert (found.draught, found.gm) == pytest.approx((6.97, least), abs=2e-3)


def test_sofias_approved_conditions_meet_her_curve(validation_data, ship_file):
    tables = {"hydrostatics": "hydrostatics.csv", "cross_curves": "kn.csv"}
    hull = {key: str(validation_data / "sofia" / name) for key, name in tables.items()}
    rows = csv.DictReader((validation_data / "sofia" / "conditions.csv").read_text().splitlines())
    path = ship_file(
        *({"displacement": float(row["disp_t"]), "kg": float(row["kg_fluid_m"])} for row in rows),
        hull=hull | {"length": 130.5, "breadth": 15.87, "depth": 11.15},
        subdivision={"least_gm": str(validation_data / "sofia-loading" / "min_gm_subdivision.csv")},
    )
    found = fleetopt.check(path, rules="solas", draughts=[5])
    assert (found.passed, found.conditions[0].criteria["solas.gm"].limit) == (True, pytest.approx(0.28))
