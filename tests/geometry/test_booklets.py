import csv
import re

import numpy as np
import pytest

import fleetopt
from fleetopt import InputError

TABLES = {"hydrostatics": "hydrostatics.csv", "cross_curves": "kn.csv", "length": 100, "breadth": 20, "depth": 16}
DRAUGHTS, HEELS = np.arange(6, 10.1, 0.25), np.arange(5, 31, 5)


def wall_sided(draught, heels):
    """KN of the box, until its bilge leaves the water at 31°."""
    heel = np.radians(heels)
    return np.sin(heel) * (draught / 2 + 400 / (12 * draught) * (1 + np.tan(heel) ** 2 / 2))


@pytest.fixture
def booklet(tmp_path):
    rows = [(d, 2050 * d, d / 2 + 400 / (12 * d), d / 2, 50, 50, 1.025 * 20 * 100**2 / 1200) for d in DRAUGHTS]
    np.savetxt(tmp_path / "hydrostatics.csv", rows, "%.6f", ",", header="Draft,Displ.,KMT,KB,LCB,LCF,MCT", comments="")
    rows = [(2050 * d, *wall_sided(d, HEELS)) for d in DRAUGHTS]
    np.savetxt(tmp_path / "kn.csv", rows, "%.6f", ",", header="Displacement," + ",".join(map(str, HEELS)), comments="")
    return tmp_path


def test_a_box_from_its_tables(booklet, ship_file, cli):
    path = ship_file({"displacement": 2050 * 7.9, "kg": 7, "lcg": 49.5}, hull=TABLES)
    found = cli("check", path, "--angles", "-12,7,23,40", "--json").json
    condition, heels = found["conditions"][0], np.array([-12, 7, 23])
    assert condition["gz"][:3] == pytest.approx(wall_sided(7.9, heels) - 7 * np.sin(np.radians(heels)), abs=1e-4)
    assert condition["gz"][3] is None
    assert condition["trim"] == pytest.approx(-0.5 * 100 / (10000 / (12 * 7.9)))
    assert not found["passed"]  # Nothing is known of the area from 30° to 40°.
    assert any("end at 30°" in each for each in found["warnings"])


def test_hydro_from_tables(booklet, ship_file, cli):
    run = cli("hydro", ship_file(hull=TABLES), "--draughts", "8", "--json", "--out", booklet / "out")
    row = run.json["hydrostatics"][0]
    assert [row["volume"], row["tpc"], row["block_coefficient"]] == pytest.approx([16000, 20.5, 1])
    assert (row["wetted_surface"], run.json["bonjean"], run.json["cross_curves"]["angles"]) == (
        None,
        None,
        [0, 10, 20, 30],
    )


@pytest.mark.slow
def test_the_tables_that_hydro_writes_are_a_booklet(tmp_path, cli, ship_file):
    cli("hydro", "cargo-ship", "--draughts", "3:8:0.25", "--angles", "0:90:2.5", "--out", tmp_path)
    hull = TABLES | {"cross_curves": "cross_curves.csv", "length": 121.92, "breadth": 17.42, "depth": 9.75}
    condition = {"displacement": 9000, "kg": 6.4}
    tables = fleetopt.check(ship_file(condition, hull=hull)).conditions[0]
    geometry = fleetopt.check("cargo-ship", settings={"conditions": [condition]}).conditions[0]
    assert tables.gz == pytest.approx(geometry.gz, abs=1e-3)
    assert tables.max_kg == pytest.approx(geometry.max_kg, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("hydrostatics.csv", "14350.0", "13000.0", "row 6: displacement must rise"),
        ("hydrostatics.csv", "KMT", "Other", 'no column "km"'),
        ("hydrostatics.csv", "Displ.", "Displ. (kg)", "Check the units"),
        ("kn.csv", r"(?m)^14350.000000", "", "row 6: displacement is empty"),
        ("hydrostatics.csv", "170.833333", "17083.3", "must be in t·m/cm"),
        ("kn.csv", "14350.0", "12300.0", "given twice"),
    ],
)
def test_faulty_tables(booklet, ship_file, name, old, new, cause):
    (booklet / name).write_text(re.sub(old, new, (booklet / name).read_text()))
    with pytest.raises(InputError, match=cause):
        fleetopt.hydro(ship_file(hull=TABLES))


def test_tables_are_not_extrapolated(booklet, ship_file):
    with pytest.raises(InputError, match=r'condition "Light": .* is outside .*hydrostatics.csv'):
        fleetopt.check(ship_file({"name": "Light", "displacement": 9000, "kg": 7}, hull=TABLES))


@pytest.mark.parametrize(
    ("name", "old", "new", "check"),
    [
        ("kn.csv", f"{wall_sided(7, 20):.6f}", f"{wall_sided(7, 20) + 0.5:.6f}", "row 6: KN at 20°"),
        ("hydrostatics.csv", "8.261905", "9.261905", "row 6: KM is 9.261905 m"),
    ],
)
def test_a_mistyped_figure_is_noticed(booklet, ship_file, name, old, new, check):
    path = ship_file(hull=TABLES)
    assert fleetopt.hydro(path, angles=[10]).warnings == []
    (booklet / name).write_text((booklet / name).read_text().replace(old, new))
    assert check in fleetopt.hydro(path, angles=[10]).warnings[0]


def test_tables_for_fresh_water_are_noticed(booklet, ship_file):
    rows = [(d, 2000 * d, 2000 * d, d / 2 + 400 / (12 * d), 100) for d in DRAUGHTS]
    headings = "Draft amidships,Displ.,Volume,KM(T) (m),KM(L) (m)"
    np.savetxt(booklet / "hydrostatics.csv", rows, "%.4f", ",", header=headings, comments="")
    assert "table_density" in fleetopt.hydro(ship_file(hull=TABLES), angles=[10]).warnings[0]
    assert fleetopt.hydro(ship_file(hull=TABLES | {"table_density": 1.0}), angles=[10]).warnings == []


@pytest.mark.parametrize("pole", [1, 6])
def test_cross_curves_for_an_assumed_kg_are_noticed(booklet, ship_file, pole):
    rows = [(d, *(wall_sided(d, HEELS) - pole * np.sin(np.radians(HEELS)))) for d in DRAUGHTS]
    np.savetxt(booklet / "kn.csv", rows, "%.4f", ",", header="Draught," + ",".join(map(str, HEELS)), comments="")
    assert "assumed KG" in fleetopt.hydro(ship_file(hull=TABLES)).warnings[0]


@pytest.fixture
def sofia(validation_data):
    names = {"hydrostatics": "hydrostatics", "cross_curves": "kn"}
    names |= {"flooding_angles": "flooding_angle", "deck_edge_angles": "deck_edge_angle"}
    tables = {key: str(validation_data / "sofia" / f"{name}.csv") for key, name in names.items()}
    return tables | {"length": 130.5, "breadth": 15.87, "depth": 11.15, "waterline_length": 134.25}


APPROVED = [  # GZ at 10, 15, 20, 30, 40 and 50°; the three areas; windage; heel in steady wind and b/a.
    ([0.0622, 0.1047, 0.1626, 0.2749, 0.4172, 0.5024], [0.062, 0.123, 0.060], 872.7, (5.171, 7.619)),
    ([0.1085, 0.1766, 0.2616, 0.4723, 0.7203, 0.9031], [0.105, 0.207, 0.102], 900.0, None),
    ([0.3351, 0.5143, 0.7059, 1.0778, 1.4706, 1.7668], [0.276, 0.499, 0.223], 883.8, (0.932, 4.198)),
    ([0.3575, 0.5474, 0.7486, 1.1328, 1.5331, 1.8349], [0.292, 0.525, 0.233], 874.3, (0.855, 4.019)),
]


@pytest.mark.parametrize("case", range(4))
def test_sofia(validation_data, sofia, ship_file, case):
    """The tables have no KN at 25° or 35°, where the curve bends as her deck goes under. That costs the areas 0.002."""
    row = list(csv.DictReader((validation_data / "sofia" / "conditions.csv").read_text().splitlines()))[case]
    levers, areas, windage, weather = APPROVED[case]
    load = {"displacement": float(row["disp_t"]), "kg": float(row["kg_fluid_m"]), "trim": float(row["trim_m"])}
    path = ship_file(load | {"windage_area": windage, "windage_height": 5.354}, hull=sofia)
    condition = fleetopt.check(path, angles="10,15,20,30,40,50").conditions[0]
    values = [each.value for each in condition.criteria]
    assert condition.passed
    assert condition.gz == pytest.approx(levers, abs=1e-3)
    assert condition.gm == pytest.approx(float(row["gm_fluid_m"]), abs=1e-3)
    assert values[:3] == pytest.approx(areas, abs=0.0022)
    if weather:
        assert values[-2:] == [pytest.approx(weather[0], abs=0.1), pytest.approx(weather[1], rel=0.01)]


def test_trim_follows_from_the_lcg_between_trimmed_tables(sofia, ship_file):
    """At a trim of −1.6 m and 14,014.2 t, the table has B at 63.116 m and 4.148 m."""
    path = ship_file({"displacement": 14014.2, "kg": 4.148, "lcg": 63.116}, hull=sofia)
    condition = fleetopt.check(path).conditions[0]
    assert [condition.trim, condition.draught] == pytest.approx([-1.6, 7.9])
    with pytest.raises(InputError, match="positive_trim"):
        fleetopt.check(path, settings={"hull.positive_trim": "stern"})
