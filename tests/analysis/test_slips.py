"""A mistyped figure in a booklet is named, and stops the run if it could turn a verdict."""

import csv
import re

import numpy as np
import pytest
import tomli_w

import fleetopt
from fleetopt import InputError
from fleetopt.core.warning import Routine
from tests.booklets import DRAUGHTS, HEADINGS, HEELS, B, D, L, cross_curves, edited, hydrostatics, km, mass

TENDER = {"kg": km(4) - 0.1, "flooding_angle": 60}
"""A GM of 0.1 m fails."""


def plain(ship):
    return [each for each in ship.warnings if not isinstance(each, Routine)]


@pytest.mark.parametrize(
    ("draught", "heading", "value", "said"),
    [
        (4, "KM", 7.433, "row 5: KM is 7.433 m, but by its neighbours and the cross curves it should be about 7.33 m"),
        (6.5, "KM", 6.352, "row 10: KM is 6.352 m, but by .*the cross curves it should be about 6.53 m"),
        (4, "LCB", -40, "row 5: LCB is -40 m, .* about 40.00 m"),
        (2.5, "LCF", 4, "row 2: LCF is 4 m, .* about 40.00 m"),
        (4, "MCT", 8.747, "row 5: MCT is 8.747 t·m/cm, .* about 87.47 t"),
        (3, "TPC", 11.32, "row 3: TPC is 11.32 t/cm, .* about 13.12 t"),
        (4, "Displacement", 5428, "row 5: the displacement is 5,428 t, but by its neighbours, TPC.* about 5,248 t"),
        (4, "Draft", 4.2, "row 5: the draught is 4.2 m, .* about 4.00 m"),
        (4, 30, 4.5, "row 5: KN at 30° is 4.5 m, .* about 4.0[67] m"),
        (6.5, 20, 3.253, "row 10: KN at 20° is 3.253 m"),
    ],
)
def test_a_slip_is_named_alone_by_row_and_value(barge_booklet, draught, heading, value, said):
    table = edited(hydrostatics() if heading in HEADINGS else cross_curves(), draught, heading, value)
    (warning,) = plain(fleetopt.read_ship(barge_booklet(table) if heading in HEADINGS else barge_booklet(curves=table)))
    assert re.search(said, warning)


@pytest.mark.parametrize("value", [5428, 6248, 52480])
def test_a_slip_in_the_displacement_of_cross_curves(barge_booklet, value):
    (warning,) = plain(fleetopt.read_ship(barge_booklet(curves=edited(cross_curves(), 4, "Displacement", value))))
    assert f"row 5: the displacement is {value:,} t, but by the levers in its row it should be about 5,2" in warning


def test_a_slip_that_turns_the_verdict_stops_the_run_until_it_is_accepted(barge_booklet, cli):
    assert cli("check", barge_booklet(condition=TENDER), "--draughts", "4").status == 1
    path = barge_booklet(edited(hydrostatics(), 4, "KM", 7.733), condition=TENDER)
    run = cli("check", path, "--draughts", "4")
    assert run.status == 2
    assert "row 5: KM is 7.733 m" in run.err
    assert 'hull.accept_slips = ["hydro.csv, row 5"]' in run.err
    result = fleetopt.check(path, settings={"hull.accept_slips": ["hydro.csv, row 5"]}, draughts=[4])
    assert result.conditions[0].gm == pytest.approx(0.5, abs=1e-3)
    assert any("is accepted. She passes as it stands" in each for each in result.warnings)


def test_a_slip_that_fails_a_sound_ship_stops_the_run_too(barge_booklet):
    with pytest.raises(InputError, match="She fails as it stands, and may pass"):
        fleetopt.check(barge_booklet(edited(hydrostatics(), 4, "KM", 6.333), condition={"kg": 6.3}))


@pytest.mark.parametrize(
    ("draught", "heading", "value", "effect"),
    [(4, "LCB", 42, "her trim by 1.20 m"), (4, "KM", 7.733, "GM by 0.40 m"), (6, "KM", 7.556, None)],
)
def test_a_slip_that_cannot_turn_the_verdict_is_a_warning(barge_booklet, draught, heading, value, effect):
    result = fleetopt.check(barge_booklet(edited(hydrostatics(), draught, heading, value)), draughts=[4])
    resting = [each for each in result.warnings if "rests on" in each]
    assert result.passed
    assert [effect in each for each in resting] == [True] * bool(effect)


def test_a_mass_that_is_read_from_a_mistyped_row(barge_booklet, save_table):
    """At the true mass her opening floods before 30°, and at the mistyped one it does not."""
    flooding = save_table("flooding", [["Displacement", "Angle"], [mass(2.5), 59.0], [mass(4.2), 25.0], [mass(6.5), 5]])
    condition = {"displacement": None, "draught": 4.0}
    assert not fleetopt.check(barge_booklet(condition=condition, flooding_angles=flooding), draughts=[4]).passed
    table = edited(hydrostatics(), 4, "Displacement", 4700)
    with pytest.raises(InputError, match="row 5: the displacement is 4,700 t"):
        fleetopt.check(barge_booklet(table, condition=condition, flooding_angles=flooding))


def test_cross_curves_for_a_kg_that_no_title_gives(barge_booklet):
    with pytest.raises(InputError, match=r'KM that is 1.00 m less .*accept_slips = \["kn.csv"\]'):
        fleetopt.check(barge_booklet(curves=cross_curves(pole=1), condition={"kg": 6.8}))


def test_a_gap_under_the_condition_is_bridged_and_said_to_be(barge_booklet):
    result = fleetopt.check(barge_booklet(edited(hydrostatics(), 4, "KM", "")), draughts=[4])
    assert result.conditions[0].gm == pytest.approx(km(4) - 5, abs=1e-3)
    assert any('"Loaded"' in each and "row 5: km is empty" in each for each in result.warnings)
    with pytest.raises(InputError, match="row 5: km is empty"):
        fleetopt.check(barge_booklet(edited(hydrostatics(), 4, "KM", ""), condition={"kg": km(4) - 0.16}))


def test_a_cargo_is_not_chosen_on_a_slip(barge_booklet, tmp_path):
    top = {"lightship": {"mass": mass(2.5), "kg": 5.0}, "hold": {"floor": 8.0, "heights": [12.0], "volumes": [5000.0]}}
    voyage = {"ship": "ship.toml", "min_gm": 1.0, "cargo": [{"density": 1.0, "freight": 1.0}]}
    (tmp_path / "voyage.toml").write_text(tomli_w.dumps(voyage))
    barge_booklet(edited(hydrostatics(), 4, "KM", 7.833), top=top, draught=6.0)
    with pytest.raises(InputError, match=r"row 5: KM is 7\.833 m"):
        fleetopt.load(tmp_path / "voyage.toml")


@pytest.mark.slow
def test_random_slips_in_a_box_are_named(barge_booklet):
    random = np.random.default_rng(7)
    for _ in range(60):
        draught, heading = random.choice(DRAUGHTS[1:-1]), [*HEADINGS[2:], *HEELS][random.integers(12)]
        table = hydrostatics() if heading in HEADINGS else cross_curves()
        row = 1 + DRAUGHTS.index(draught)
        edited(
            table, draught, heading, round(table[row][table[0].index(heading)] * random.choice([0.1, 0.8, 1.2, 10]), 3)
        )
        ship = fleetopt.read_ship(barge_booklet(table) if heading in HEADINGS else barge_booklet(curves=table))
        assert [each.place.rpartition(" ")[2] for each in ship.body.slips] == [str(row + 1)]


def test_a_real_booklet_has_no_slips_until_one_is_made(validation_data, ship_file, save_table):
    names = {"hydrostatics": "hydrostatics", "cross_curves": "kn"}
    names |= {"flooding_angles": "flooding_angle", "deck_edge_angles": "deck_edge_angle"}
    hull = {key: str(validation_data / "sofia" / f"{name}.csv") for key, name in names.items()}
    size = {"length": 130.5, "breadth": 15.87, "depth": 11.15}
    assert plain(fleetopt.read_ship(ship_file(hull=hull | size))) == []
    for key, row, column, error in [
        ("hydrostatics", 30, -2, 0.05),
        ("cross_curves", 340, -1, 0.1),
        ("flooding_angles", 5, -1, 9),
    ]:
        rows = list(csv.reader((validation_data / "sofia" / f"{names[key]}.csv").read_text().splitlines()))
        rows[row - 1][column] = float(rows[row - 1][column]) + error
        hull[key] = save_table(f"{key}{row}", rows)
    labels = {each.label for each in fleetopt.read_ship(ship_file(hull=hull | size)).body.slips}
    assert labels == {"hydrostatics30.csv, row 30", "cross_curves340.csv, row 340", "flooding_angles5.csv, row 5"}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["box", "series60", "dtmb5415"])
def test_what_hydro_writes_has_no_slips(request, ship_file, tmp_path, name):
    hull = {"form": name, "length": L, "breadth": B, "depth": D}
    hull |= {"draught": 6.0, "block_coefficient": 0.6} if name == "series60" else {}
    if name == "dtmb5415":
        hull = {"file": str(request.getfixturevalue("validation_data") / "hulls" / "dtmb5415.stl")}
    ship = fleetopt.read_ship(ship_file(hull=hull))
    for draughts, angles in [(None, None), ("0.5:8.75:0.25", "0:90:5")]:
        tables = fleetopt.hydro(ship, draughts=draughts, angles=angles)
        fleetopt.save(tables, folder := tmp_path / f"{name}{bool(angles)}")
        files = {"hydrostatics": str(folder / "hydrostatics.csv"), "cross_curves": str(folder / "cross_curves.csv")}
        size = {"length": tables.length, "breadth": tables.breadth, "depth": tables.depth}
        assert plain(fleetopt.read_ship(ship_file(hull=files | size))) == []
