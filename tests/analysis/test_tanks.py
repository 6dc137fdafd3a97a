"""Spaces, fills and the shift of liquids."""

import csv
import math

import numpy as np
import pytest
import trimesh
from scipy.optimize import brentq

import fleetopt
from fleetopt import InputError
from series60 import Hull, Section
from series60.hull import Liquid, gauss_stations

BOX = {"form": "box", "length": 100, "breadth": 20, "depth": 12}
SOLID = {"name": "Lightship", "mass": 8000, "lcg": 52, "kg": 7}


def tank(name, x, y=None, z=None, kind="ballast", **keys):
    box = {axis: list(span) for axis, span in zip("xyz", (x, y, z), strict=True) if span}
    return {"name": name, "kind": kind, "boxes": [box], **keys}


T1, T2 = tank("T1", (30, 60), (-8, 8), (1.5, 9.5)), tank("T2", (70, 90), (-10, -2), (0, 1.5))
T3 = tank("T3", (8, 20), (0, 9), (2, 10))
INERTIA = 30 * 16**3 / 12
"""Of T1, which holds 3,840 m³."""


@pytest.fixture
def loaded(ship_file):
    def check(fills, spaces=(T1,), condition=None, hull=BOX, **options):
        path = ship_file({"weights": [SOLID], "fills": fills, **(condition or {})}, hull=hull, spaces=list(spaces))
        return fleetopt.check(path, draughts=[5], **options).conditions[0]

    return check


@pytest.fixture
def capacities(ship_file):
    def tabulate(spaces, hull=BOX, **top):
        return fleetopt.hydro(ship_file(hull=hull, spaces=spaces, **top), draughts=[5], angles=[0]).spaces

    return tabulate


def test_three_slack_tanks_match_a_separate_calculation(loaded):
    fills = {"T1": (0.5, 0.85), "T2": (0.3, 1.025), "T3": (0.9, 0.95)}
    fills = {name: {"fraction": fraction, "density": density} for name, (fraction, density) in fills.items()}
    heels = [-20, 0, 5, 10, 20, 30, 40, 50, 60]
    found = loaded(fills, [T1, T2, T3], angles=heels)
    assert (found.displacement, found.lcg, found.tcg, found.kg, found.free_surface_correction) == pytest.approx(
        (10444.52, 48.4164, 0.2759, 6.3062, 0.9834), abs=6e-5
    )
    assert found.gz == pytest.approx(
        [-0.5039, 0.2759, 0.4343, 0.6024, 1.0224, 1.6148, 1.9780, 1.8158, 1.3607], abs=1e-4
    )
    assert found.heel == pytest.approx(-8.379, abs=1e-3)
    afloat = found.equilibrium.ship.body._floating(found.equilibrium.load, np.array([found.heel, *heels]))
    pitch = [-0.5440, -0.5807, -0.5786, -0.5716, -0.5446, -0.5339, -0.6229, -0.7489, -0.8534]
    assert np.degrees(np.arctan(afloat.slope[1:])) == pytest.approx(pitch, abs=1e-4)
    at_rest = (afloat.level[0] + afloat.slope[0] * np.array([0, 100])) / math.cos(math.radians(found.heel))
    assert at_rest == pytest.approx([5.601, 4.589], abs=6e-4)


@pytest.mark.parametrize("method", ["actual", "maximum"])
def test_a_wall_sided_tank_loses_its_closed_form_once(loaded, method):
    heel, middle = math.radians(15), tank("T1", (37, 67), (-8, 8), (1.5, 9.5))
    fill = {"fraction": 0.5, "free_surface": method}
    found = loaded({"T1": fill}, [middle], {"weights": [SOLID | {"lcg": 50 - 2 * 1968 / 8000}]}, angles=[15])
    mass, wedge = 8000 + 1968, math.tan(heel) ** 2 / 2
    draught, loss = mass / 2050, 1.025 * INERTIA / mass
    bm, kg = 400 / 12 / draught, (8000 * 7 + 1968 * 3.5) / mass
    assert found.gm == pytest.approx(draught / 2 + bm - kg - loss)
    assert found.gz[0] == pytest.approx(math.sin(heel) * (found.gm + (bm - loss * (method == "actual")) * wedge))


@pytest.mark.parametrize(
    "fill", [{"fraction": 0.25}, {"mass": 984}, {"volume": 960}, {"level": 2}, {"mass": 984, "level": 2}]
)
def test_every_measure_of_a_fill_gives_the_same(loaded, fill):
    (found,) = loaded({"T1": fill}, rules="none").tanks
    assert (found.mass, found.fraction, found.level, found.lcg, found.kg, found.free_surface_moment) == pytest.approx(
        (984, 0.25, 2, 45, 2.5, 1.025 * INERTIA)
    )


@pytest.mark.parametrize(
    ("kind", "fill", "is_counted"),
    [
        ("ballast", {"fraction": 0.97}, True),
        ("ballast", {"fraction": 0.98}, False),
        ("ballast", {"fraction": 0.99, "free_surface": "actual"}, True),
        ("cargo_tank", {"fraction": 0.98}, True),
        ("fuel", {"fraction": 0, "free_surface": "maximum"}, True),
        ("fuel", {"fraction": 1, "free_surface": "maximum"}, True),
        ("hold", {"fraction": 0.5}, False),
        ("hold", {"fraction": 0.5, "free_surface": "actual"}, True),
    ],
)
def test_the_codes_choices_of_free_surface(loaded, kind, fill, is_counted):
    found = loaded({"T1": fill}, [T1 | {"kind": kind, "density": 0.9, "net_volume": 0.97}], rules="none")
    assert found.tanks[0].free_surface_moment == pytest.approx(0.9 * 0.97 * INERTIA * is_counted)


def test_a_tank_a_little_over_its_capacity_keeps_its_mass(loaded):
    (found,) = loaded({"T1": {"mass": 3970}}, rules="none").tanks
    assert (found.mass, found.fraction, found.kg, found.free_surface_moment) == pytest.approx((3970, 1, 5.5, 0))
    with pytest.raises(InputError, match=r'"T1" would be 101.1% full. It holds 3,840 m³'):
        loaded({"T1": {"mass": 3980}})


@pytest.mark.parametrize("rules", ["imo", "prs"])
def test_the_limiting_kg_holds_with_liquids_that_shift(loaded, rules):
    def at(**changes):
        condition = {"flooding_angle": 60, "windage_area": 900, "windage_height": 4, **changes}
        return loaded({"T1": {"fraction": 0.3}, "T3": {"fraction": 0.1}}, [T1, T3], condition, rules=rules)

    limit = at().max_kg
    assert (at(kg=limit - 2e-4).passed, at(kg=limit + 2e-4).passed) == (True, False)


def test_a_box_is_clipped_by_the_hull(capacities, tmp_path):
    """A wedge, whose breadth falls from 20 m at x = 0 to nothing at x = 100."""
    plan = [(0, -10), (0, 10), (100, 0)]
    trimesh.convex.convex_hull([(x, y, z) for x, y in plan for z in (0, 12)]).export(tmp_path / "h.stl")
    (found,) = capacities([tank("Peak", (61.3, 200), (0, 50), (-5, 4))], {"file": "h.stl", "up": "z", "forward": "x"})
    length, breadth = 38.7, 3.87
    assert (found.capacity, found.lcg[-1], found.tcg[-1], found.kg[-1], found.max_inertia) == pytest.approx(
        (2 * length * breadth, 61.3 + length / 3, breadth / 3, 2, length * breadth**3 / 36), rel=2e-4
    )


def test_spaces_that_fill_a_curved_hull_sum_to_its_volume(capacities):
    hull = {"form": "series60", "length": 120, "breadth": 17, "depth": 10, "draught": 7, "block_coefficient": 0.7}
    spans = [(-9, 11.1), (11.1, 77.7), (77.7, 130)]
    found = capacities([tank(f"{x}{y}", x, y, (0, 7)) for x in spans for y in [(-9, 2), (2, 9)]], hull)
    assert sum(each.capacity for each in found) == pytest.approx(120 * 17 * 7 * 0.7, rel=2e-5)


def test_boxes_a_mesh_and_soundings_describe_one_tank(loaded, ship_file, tmp_path):
    trimesh.creation.box(bounds=1000 * np.array([[30, -8, 1.5], [60, 8, 9.5]])).export(tmp_path / "tank.stl")
    rows = ["Sounding;Volume;LCG;TCG;VCG;Inertia", "0;0;0;0;0;0", f"4;1920;45;0;3,5;{INERTIA:.0f}", "8;3840;45;0;5,5;0"]
    (tmp_path / "tank.csv").write_text("\n".join(rows))
    halves = [{"x": [30, 50], "y": [-8, 8], "z": [1.5, 9.5]}, {"x": [40, 60], "y": [-8, 8], "z": [1.5, 9.5]}]
    sources = [{"boxes": halves}, {"file": "tank.stl", "unit": "mm"}, {"soundings": "tank.csv"}]
    for fraction in (0.2, 0.9):
        for source in sources:
            found = loaded({"T1": {"fraction": fraction}}, [{"name": "T1", "kind": "water", **source}], rules="none")
            (each,) = found.tanks
            assert (each.mass, each.lcg, each.kg, each.free_surface_moment) == pytest.approx(
                (3840 * fraction, 45, 1.5 + 4 * fraction, INERTIA)
            )
            assert each.free_surface == ("actual" if "soundings" in source else "shift")


@pytest.mark.slow
def test_many_spaces_from_one_table_and_their_capacity_tables_read_back(cli, capacities, ship_file, tmp_path):
    rows = ["Tank,Type,Aft,Fore,Y min,Y max,Bottom,Top", "L,Water ballast,10,30,0,10,0,2", "L,,10,30,8,10,2,12"]
    (tmp_path / "spaces.csv").write_text("\n".join([*rows, "ER,Engine room,0,10,,,,"]))
    shaped, engine = capacities("spaces.csv")
    assert (shaped.kind, engine.kind, engine.capacity) == ("ballast", "machinery", pytest.approx(2400))
    assert (shaped.capacity, shaped.tcg[-1], shaped.max_inertia) == pytest.approx((800, 7, 20 * 10**3 / 12))
    assert np.interp([1.99, 2.01], shaped.level, shaped.inertia) == pytest.approx([20 * 10**3 / 12, 20 * 2**3 / 12])
    assert cli("hydro", ship_file(hull=BOX, spaces="spaces.csv"), "--draughts", 5, "--out", tmp_path / "o").status == 0
    (sounded,) = capacities([{"name": "L", "kind": "ballast"}], soundings="o/capacities.csv")
    assert (sounded.volume, sounded.kg[1:]) == (pytest.approx(shaped.volume), pytest.approx(shaped.kg[1:]))


@pytest.mark.parametrize(
    ("spaces", "fills", "cause"),
    [
        ([T1, tank("Other", (59, 70))], {}, 'spaces "T1" and "Other" overlap by 128 m³, between x = 59 and 60 m'),
        ([tank("Ashore", (30, 60), (10, 15))], {}, 'space "Ashore" lies outside the hull'),
        ([T1, T1], {}, 'two spaces are named "T1"'),
        ([tank("T1", (60, 30))], {}, r"spaces\[1\].boxes\[1\].x: give two numbers, the lesser first"),
        ([{"name": "T1"}], {}, "give boxes, file or soundings"),
        ([T1], {"T11": {"mass": 1}}, 'no space "T11".*T1'),
        ([T1], {"T1": {"fraction": 50}}, "A fraction runs from 0 to 1"),
        ([T1], {"T1": {"fraction": 1, "mass": 4500}}, "1.172 t/m³ by its mass and volume, and its density is 1.025"),
        ([T1], {"T1": {"level": 9}}, "is full at 8 m"),
        ([T1], {"T1": {"level": 1, "volume": 3}}, "fills.T1: give one of"),
        ([T1], {"T1": {"fracton": 1}}, "fills.T1.fracton is not a known key"),
        ([T1 | {"kind": "fuel"}], {"T1": {"mass": 5}}, "needs the density"),
        ([T1 | {"name": "Lightship"}], {"Lightship": {"mass": 5}}, "would count twice"),
    ],
)
def test_bad_spaces_and_fills_are_named(loaded, spaces, fills, cause):
    with pytest.raises(InputError, match=cause):
        loaded(fills, spaces)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Tank,Tonnes,SG\nT1,960,0.5", (960, 0.5 * INERTIA)),
        ("Tank,Mass,Density,Fill (%),Free surface\nT1,1920,1,50,none", (1920, 0)),
        ("Tank,Mass,Free surface\nT1,1968,12345", (1968, 1.025 * INERTIA)),
        ("Tank,Mass,Method\nT1,,max\n,,\nT3,0,", (0, 1.025 * INERTIA)),
        ("Tank,Ullage (m)\nT1,4", "one of the columns mass"),
        ("Tank,Volume,Fill (%)\nT1,3840,50", "100% full by one column and 50% by another"),
    ],
)
def test_fills_from_a_table(loaded, tmp_path, table, expected):
    (tmp_path / "fills.csv").write_text(table)
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            loaded("fills.csv")
    else:
        found = loaded("fills.csv", [T1, T3], rules="none").tanks["T1"]
        assert (found.mass, found.free_surface_moment) == pytest.approx(expected)


def test_kinds_are_read_by_whole_words(capacities, tmp_path):
    kinds = {
        "Sewage holding tank": "void",
        "Crude oil": "cargo_tank",
        "Sea water": "ballast",
        "Boiler room": "machinery",
    }
    kinds |= {"Stores": "stores", "cargo_tank": "cargo_tank", "RoRo": "roro", "Cargo hold": "hold"}
    rows = [f"S{at},{words},{at},{at + 1}" for at, words in enumerate(kinds)]
    (tmp_path / "spaces.csv").write_text("\n".join(["name,kind,aft,fore", *rows]))
    assert [each.kind for each in capacities("spaces.csv")] == list(kinds.values())


@pytest.mark.parametrize(
    ("kg", "keys", "cause"),
    [
        (3.5, {}, "its soundings need the column inertia"),
        (35, {}, "row 4: the kg .* must rise with the level"),
        (3.5, {"fore": 600}, 'an end of space "T1" lies outside'),
        (3.5, {"fore": 40}, "lcg is outside the ends"),
    ],
)
def test_soundings_that_cannot_serve(loaded, tmp_path, kg, keys, cause):
    (tmp_path / "hold.csv").write_text(f"level,volume,lcg,kg\n0,0,45,1.5\n4,1920,45,{kg}\n8,3840,45,5.5")
    hold = {"name": "T1", "kind": "hold", "soundings": "hold.csv", "aft": 30, "fore": 60, **keys}
    with pytest.raises(InputError, match=cause):
        loaded({"T1": {"fraction": 0.5, "density": 1.025, "free_surface": "actual"}}, [hold])


def test_load_fills_her_holds_up_to_her_load_line(ship_file, tmp_path):
    (tmp_path / "cargo.csv").write_text("name,density,freight\nOre,2,1")
    hold = tank("H", (10, 90), z=(2, 12), kind="hold")
    path = ship_file(hull=BOX | {"draught": 6.5}, spaces=[hold], load_line=5, lightship={"mass": 4000, "kg": 6})
    found = fleetopt.load(path, tmp_path / "cargo.csv", rules="gm")
    assert (found.draught, found.kg) == pytest.approx((5, (4000 * 6 + 6250 * (2 + 3125 / 3200)) / 10_250))


def test_liquids_shift_alike_in_a_hull_and_in_her_booklet(cli, loaded, ship_file, tmp_path):
    cli("hydro", ship_file(hull=BOX), "--draughts", "3:8:0.25", "--angles", "0:60:2.5", "--out", tmp_path / "o")
    tables = {"hydrostatics": "o/hydrostatics.csv", "cross_curves": "o/cross_curves.csv"}
    booklet = {"length": 100, "breadth": 20, "depth": 12, **tables}
    level = {"weights": [SOLID | {"lcg": 50 + 5 * 1968 / 8000}]}
    exact, tabled = (loaded({"T1": {"fraction": 0.5}}, [T1], level, hull, angles="10:60:10") for hull in (BOX, booklet))
    assert tabled.gz == pytest.approx(exact.gz, abs=1e-3)


def test_a_liquid_that_runs_the_length_of_a_barge_deepens_her_trim():
    """Both are wall-sided, so the trim has a closed form."""

    def prism(length, breadth):
        ring = np.array([(-1, 0), (1, 0), (1, 2), (-1, 2)]) * [breadth / 2, 6]
        sections = [
            Section(x, weight, [ring]) for x, weight in zip(*gauss_stations([-length / 2, length / 2]), strict=True)
        ]
        return Hull(sections, length=length, breadth=breadth, depth=12)

    liquid = Liquid(prism(96, 18), 96 * 18 * 4.0, 1.0)
    afloat = prism(100, 20).floating(12_000, [0], kg=4, lcg=0.2, density=1.0, liquids=[liquid])
    spare = (20 * 100**3 - 18 * 96**3) / 12 / 12_000
    slope = brentq(lambda s: s * (3 - 4 + spare * (1 + s**2 / 2)) - 0.2, 0, 1)
    assert afloat.slope[0] == pytest.approx(slope, rel=1e-7)


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("case", "1234")
def test_sofia_from_her_tank_masses_and_soundings(validation_data, ship_file, case):
    data, tables = validation_data / "sofia-loading", validation_data / "sofia"
    items, shear_bending = (
        [row for row in rows_of(data / name) if row["condition"] == case] for name in ("items.csv", "shear_bending.csv")
    )
    booklet = rows_of(data / "results.csv")[int(case) - 1]
    spaces = {row["code"] for row in rows_of(data / "tanks.csv")}

    def weight(row):
        names = {"mass": "mass_t", "kg": "vcg_m", "lcg": "lcg_m", "aft": "x_aft_m", "fore": "x_fore_m"}
        entry = {key: float(row[name]) for key, name in names.items()} | {"tcg": -float(row["tcg_stbd_m"])}
        # The booklet spreads the grain bulkheads over the whole ship.
        return entry | ({"aft": -3.6, "fore": 135.26} if row["kind"] == "bulkhead" else {})

    def fill(row):
        method = {"free_surface": "maximum"} if row["fsm_rule"] == "maximum" else {}
        return {"mass": float(row["mass_t"]), "density": float(row["density_t_m3"]), **method}

    light = weight(items[0])
    condition = {"lightship": True, "weights": [weight(row) for row in items[1:] if row["code"] not in spaces]}
    condition["fills"] = {row["code"]: fill(row) for row in items if row["code"] in spaces}
    hull = {
        "hydrostatics": tables / "hydrostatics.csv",
        "cross_curves": tables / "kn.csv",
        "bonjean": data / "bonjean.csv",
    }
    links = {"spaces": "tanks", "soundings": "tank_soundings", "strength_limits": "strength_limits"}
    path = ship_file(
        condition,
        hull={key: str(each) for key, each in hull.items()} | {"length": 130.5, "breadth": 15.87, "depth": 11.15},
        lightship=light | {"distribution": str(data / "lightship_distribution.csv")},
        **{key: str(data / f"{name}.csv") for key, name in links.items()},
    )
    (found,) = fleetopt.check(path, draughts=[7]).conditions
    x, shear, bending = np.array(
        [[float(row[key] or "nan") for key in ("x_m", "shear_kN", "bending_kNm")] for row in shear_bending]
    ).T
    ours = [9.81 * np.interp(x, found.strength.x, each) for each in (found.strength.shear, found.strength.bending)]
    assert found.displacement == pytest.approx(float(booklet["displacement_t"]), abs=0.5)
    assert found.gm == pytest.approx(float(booklet["gm_fluid_m"]), abs=0.005)
    assert np.nanmax(np.abs(ours[0] - shear)) < 0.03 * 28_400
    assert np.nanmax(np.abs(ours[1] - bending)) < 0.03 * 226_258
    assert found.passed
