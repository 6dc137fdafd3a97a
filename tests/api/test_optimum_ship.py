"""The ship that the optimiser reports is the one that the other jobs see."""

import pytest

import fleetopt
from fleetopt.io.design_export import design_files
from fleetopt.io.output import write_files


@pytest.mark.slow
def test_check_finds_what_the_optimiser_verified_in_the_object_and_in_the_export(sea_river, sea_river_folder):
    for ship, tolerance in (
        (sea_river.ship, {"rel": 1e-9}),
        (sea_river_folder, {"rel": 3e-3, "abs": 1e-3}),
    ):  # Rounded.
        checked = fleetopt.check(ship)
        found = {f"{each.name}.{one.id}": one.value for each in checked.conditions for one in each.criteria}
        found = {
            name: value for name, value in found.items() if not name.endswith((".shear", ".load_line"))
        }  # Only exported.
        assert len(found) > 16
        assert found == pytest.approx({name: sea_river.constraints[name].value for name in found}, **tolerance)
        assert checked.passed


def test_her_hull_floats_her_design_displacement(sea_river):
    design = sea_river.design
    row = fleetopt.hydro(sea_river.ship, draughts=[design["draught"]]).hydrostatics[0]
    box = design["length"] * design["breadth"] * design["draught"]
    assert row.volume == pytest.approx(box * design["block_coefficient"], rel=1e-6)


@pytest.mark.slow
def test_the_cargo_jobs_agree_on_the_object_and_the_export(sea_river, sea_river_folder, tmp_path):
    (cargo := tmp_path / "cargo.csv").write_text("name,density,freight\nOre,2,1\n")
    for ship in (sea_river.ship, sea_river_folder):
        room = sea_river.quantities["displacement"] - sea_river.ship.lightship.mass - sea_river.ship.consumables.mass
        assert fleetopt.load(ship, cargo, rules="gm").revenue == pytest.approx(room, rel=3e-5)
        light = fleetopt.capacity(ship, types="20x5")
        assert sea_river.design["teu"] < light.teu == pytest.approx(sea_river.quantities["teu_nominal"], rel=0.03)


def test_other_rules_keep_a_ships_settings_and_her_conditions_own():
    settings = {"rule_settings.gm.minimum": 0.3, "conditions[2].rule_settings.gm.minimum": 0.7}
    checked = fleetopt.check(fleetopt.read_ship("cargo-ship", settings), rules="gm")
    assert [each.criteria["gm.gm"].limit for each in checked.conditions] == [0.3, 0.7, 0.3, 0.3]


def test_a_voyage_describes_a_ship_too():
    row = fleetopt.hydro("paper-loading", draughts=[10]).hydrostatics[0]
    assert (row.displacement, row.km) == pytest.approx((50_000, 5 + 25**2 / 120))


@pytest.mark.slow
def test_an_inland_ship_is_exported_in_her_river_with_her_gm_in_service(tmp_path):
    barge = fleetopt.optimise("rhine-barge", settings={"loading.min_gm": 0.9})
    write_files(tmp_path, design_files(barge.source, barge.optimum.best.exact, barge.ship))
    ship, size = fleetopt.read_ship(tmp_path / "ship.toml"), barge.design
    volume = size["length"] * size["breadth"] * size["draught"] * size["block_coefficient"]
    assert (ship.density, ship.limits.max_displacement) == pytest.approx((1.0, volume), rel=1e-5)
    checked = fleetopt.check(ship, draughts=[2])
    assert (checked.passed, {each.criteria["min_gm"].limit for each in checked.conditions}) == (True, {0.9})
