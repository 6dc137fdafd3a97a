"""Ship files in place of the box."""

import numpy as np
import pytest
import tomli_w

import fleetopt

BOX = {
    "hull": {"form": "box", "length": 200.0, "breadth": 25.0, "depth": 16.0, "draught": 12.0},
    "lightship": {"mass": 15000.0, "kg": 2.0},
    "hold": {"floor": 0.0, "heights": [24.0], "volumes": [120_000.0]},
}


@pytest.fixture
def ship(tmp_path):
    def write(**tables):
        data = {key: value for key, value in (BOX | tables).items() if value is not None}
        (tmp_path / "ship.toml").write_text(tomli_w.dumps(data), encoding="utf-8")
        return "ship.toml"

    return write


@pytest.mark.parametrize(
    ("step", "gm", "revenue", "quadratic"),
    [
        (1, 4.0, 234_461.9, 0.1643),
        (1, 6.0, 185_541.6, 0.9006),
        (-1, 4.0, 226_331.0, 0.1063),
        (-1, 6.0, 182_617.4, 0.8948),
    ],
)
def test_the_papers_box_as_a_ship_file(voyage, ship, paper_cargo, step, gm, revenue, quadratic):
    result = fleetopt.load(voyage(ship=ship(), cargo=paper_cargo[::step], min_gm=gm))
    assert (result.status, result.verification.passed) == ("optimal", True)
    assert result.revenue == pytest.approx(revenue, abs=0.11)
    assert gm <= result.gm <= gm + 2e-6
    # The slope of the KG limit comes from displacements a thousandth apart.
    assert -result.shadow_prices.gm / result.displacement == pytest.approx(quadratic, rel=1e-3)
    # Interpolation is no proof: the bound is a full deadweight of the best-paying cargo.
    assert (result.proven, result.upper_bound) == (False, pytest.approx(45_000 * 5.5))


def test_it_is_proven_where_stability_costs_nothing(voyage, ship):
    result = fleetopt.load(voyage(ship=ship(), min_gm=0.5))
    assert (result.proven, result.revenue, result.draught) == (True, pytest.approx(247_500), pytest.approx(12.0))


def test_the_voyage_overrides_the_ship_file(voyage, ship):
    vessel = {"lightship": 14_000.0, "draught": 11.0, "deadweight": 50_000.0, "stores": 1000.0, "stores_kg": 9.0}
    cargo = [{"density": 2.0, "freight": 1.0}]
    result = fleetopt.load(voyage(vessel | {"free_surface_moment": 5500.0}, ship=ship(), cargo=cargo))
    assert result.revenue == pytest.approx(40_000)
    assert result.kg == pytest.approx((14_000 * 2 + 1000 * 9 + 40_000 * 2 + 5500) / 55_000)
    assert "The draught of 11 m allows a deadweight of only 41,000.0 t." in result.warnings


@pytest.mark.parametrize("rules", ["imo", "prs"])
def test_check_passes_the_answer_and_fails_a_millimetre_more(voyage, ship, tmp_path, rules):
    tender = {"mass": 15000.0, "kg": 12.0}
    result = fleetopt.load(voyage(ship=ship(lightship=tender), min_gm=None), rules=[rules])
    assert result.status == "optimal"
    assert abs(result.verification.kg_limit_error) < 1e-6
    conditions = [{"displacement": result.displacement, "kg": result.kg + rise} for rise in (0.0, 0.001)]
    checked = fleetopt.check(tmp_path / ship(conditions=conditions, water_density=1.0, rules=[rules]))
    assert [each.passed for each in checked.conditions] == [True, False]


def test_her_gm_in_service_holds_unless_the_voyage_has_its_own(voyage, ship):
    limits = {"max_draught": 15, "min_trim": -1, "max_trim": 1, "service_gm": 6.0}
    assert fleetopt.load(voyage(ship=ship(limits=limits), min_gm=None), rules="gm").gm == pytest.approx(6.0, abs=1e-5)
    assert fleetopt.load(voyage(ship=ship(limits=limits), min_gm=4.0)).gm == pytest.approx(4.0, abs=1e-5)


def test_a_bare_gm_that_breaks_the_ships_rules_is_flagged(voyage, ship):
    result = fleetopt.load(voyage(ship=ship(lightship={"mass": 15000.0, "kg": 12.0}), min_gm=0.05))
    assert any("fails the ship file's rules" in each and "imo.gm" in each for each in result.warnings)


def test_the_voyages_rule_settings_apply(voyage, ship):
    path = voyage(ship=ship(), min_gm=None, rules=["gm"], rule_settings={"gm": {"minimum": 6.0}})
    assert fleetopt.load(path).revenue == pytest.approx(185_541.6, abs=0.11)


def test_no_loading_is_offered_if_all_are_too_stiff(cli, voyage, tmp_path):
    criteria = [{"id": "least", "require": "gm >= 0.3"}, {"id": "most", "require": "gm <= 2"}]
    (tmp_path / "band.toml").write_text(tomli_w.dumps({"criteria": criteria}), encoding="utf-8")
    hold = {"floor": 1.2, "heights": [9.75], "volumes": [10_500.0]}
    steel = [{"density": 3.0, "freight": 5.0}]
    path = voyage({"hold": hold}, ship="cargo-ship", min_gm=None, rules=["band.toml"], cargo=steel)
    run = cli("load", path)
    assert run.status == 1
    assert "No loading meets the band rules" in run.out


@pytest.mark.slow
@pytest.mark.parametrize(
    ("require", "gms"), [("gm <= 7", [(0.3, 7)]), ("abs(gm - 7.5) >= 1", [(0.3, 6.5), (8.5, np.inf)])], ids=str
)
def test_the_best_loading_in_a_band_beats_a_grid_of_loadings(voyage, ship, tmp_path, require, gms):
    criteria = [{"id": "least", "require": "gm >= 0.3"}, {"id": "band", "require": require}]
    (tmp_path / "band.toml").write_text(tomli_w.dumps({"criteria": criteria}), encoding="utf-8")
    cargo = [{"density": 3.0, "freight": 5.0}, {"density": 0.5, "freight": 1.0}]
    result = fleetopt.load(voyage(ship=ship(), min_gm=None, rules=["band.toml"], cargo=cargo))
    ore, light = np.meshgrid(*[np.linspace(0, 45_000, 1501)] * 2)
    mass = 15_000 + ore + light
    kg = (30_000 + ore**2 / 30_000 + light * (ore / 15_000 + light / 5000)) / mass
    gm = mass / 5000 / 2 + 625 * 5000 / (12 * mass) - kg
    allowed = (mass <= 60_000) & np.any([(low <= gm) & (gm <= high) for low, high in gms], axis=0)
    best = (5 * ore + light)[allowed].max()
    assert result.status == "optimal"
    assert best <= result.revenue < best + 6 * 30


@pytest.mark.slow
def test_excessive_acceleration_holds_back_dense_cargo(cli, voyage):
    hold = {"floor": 1.2, "heights": [13.5], "volumes": [13_900.0]}
    cargo = [{"density": 2.8, "freight": 30.0}, {"density": 0.45, "freight": 12.0}]
    run = cli("load", voyage({"hold": hold}, ship="cargo-ship", min_gm=None, rules=["sgisc"], cargo=cargo))
    assert run.status == 0
    assert "Active constraints: deadweight and SGISC excessive acceleration." in run.out
    assert "dense cargo higher up may" in run.out


def test_a_booklet_is_used_only_where_it_has_figures(voyage, ship, tmp_path):
    draughts, angles = np.arange(5.0, 12.1, 0.5), np.arange(0, 21, 5)
    kms, heel = draughts / 2 + 625 / (12 * draughts), np.radians(angles)
    kns = np.sin(heel) * (kms[:, None] + 625 / (24 * draughts[:, None]) * np.tan(heel) ** 2)
    for name, header, columns in (
        ("hydrostatics.csv", "draught,displacement,km", [draughts, 5125 * draughts, kms]),
        ("kn.csv", "displacement," + ",".join(map(str, angles)), [5125 * draughts, kns]),
    ):
        np.savetxt(tmp_path / name, np.column_stack(columns), "%.6f", ",", header=header, comments="")
    hull = {"hydrostatics": "hydrostatics.csv", "cross_curves": "kn.csv"} | BOX["hull"]
    del hull["form"]
    result = fleetopt.load(voyage(ship=ship(hull=hull)))
    assert result.revenue == pytest.approx(234_461.9, abs=0.2)
    assert any("Only displacements that the ship file covers" in each for each in result.warnings)
    # The box would carry a little cargo with this GM, but at a draught that the tables do not reach.
    stiff = fleetopt.load(voyage(ship=ship(hull=hull), min_gm=12.0))
    assert (stiff.status, stiff.proven) == ("infeasible", False)
    assert stiff.greatest_gm == pytest.approx(kms[0] - (15_000 * 2 + 10_000 * 1.25) / 25_000, abs=1e-3)


@pytest.mark.parametrize(
    ("tables", "vessel", "message"),
    [
        ({"hold": None}, {}, "vessel.hold is missing, and the ship file has no"),
        (
            {"hold": None, "spaces": [{"name": "1", "kind": "cargo_tank", "boxes": [{"x": [10, 90]}]}]},
            {},
            "her cargo spaces are tanks",
        ),
        ({"lightship": None}, {}, "vessel.lightship is missing, and the ship file has none"),
        ({}, {"length": 100.0}, "describe a box"),
        ({}, {"draught": 17.0}, "known only to 16 m"),
        ({}, {"draught": 2.0}, "lightship and stores weigh 15,000 t, and she may displace only 10,000 t"),
        ({}, {"cargo_volume": 130_000.0}, "more than the hold's 120,000 m³"),
    ],
)
def test_what_is_missing_or_impossible_is_named(voyage, ship, tables, vessel, message):
    with pytest.raises(fleetopt.InputError, match=message):
        fleetopt.load(voyage(vessel, ship=ship(**tables)))
