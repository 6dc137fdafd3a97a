"""Flooding and the subdivision index. The worked ships' figures are from a separate calculation."""

import math
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import fsolve

import fleetopt
from criteria.solas import Breaches, required_index
from fleetopt import InputError
from fleetopt.analysis.damage.flooding import HEELS, ResidualCurves
from fleetopt.analysis.damage.index import index_criteria
from series60 import LeverCurve


def room(name, x, y=None, z=None, kind="void", **keys):
    box = {axis: list(span) for axis, span in zip("xyz", (x, y, z), strict=True) if span}
    return {"name": name, "kind": kind, "boxes": [box], **keys}


def ship_1():
    ends, kinds = [0, 8, 26, 52, 78, 98, 112, 120], ["void", "machinery", *["hold"] * 4, "void"]
    return {
        "hull": {"form": "box", "length": 120, "breadth": 18, "depth": 10},
        "spaces": [room(f"Z{at + 1}", ends[at : at + 2], kind=kind) for at, kind in enumerate(kinds)],
        "subdivision": {
            "deepest": {"draught": 7, "kg": 7},
            "partial": {"kg": 7.2},
            "light": {"draught": 4, "trim": -1, "kg": 8},
        },
    }


def ship_2(**subdivision):
    ends = [0, 24, 58, 92, 126, 150]
    spaces = [room("E1", ends[:2], z=(0, 10), kind="machinery"), room("F5", ends[4:], z=(0, 10))]
    spaces += [room(f"U{zone}", ends[zone - 1 : zone + 1], z=(10, 13)) for zone in range(1, 6)]
    openings = [{"x": 20, "y": 8, "z": 14.5, "space": "E1"}, {"x": 130, "y": 7, "z": 14.5, "space": "U5"}]
    for zone in (2, 3, 4):
        x = ends[zone - 1 : zone + 1]
        spaces += [room(f"B{zone}", x, z=(0, 1.5), kind="ballast"), room(f"H{zone}", x, (-8, 8), (1.5, 10), "hold")]
        for side, y, pipe in (("S", (-11, -8), -10), ("P", (8, 11), 10)):
            spaces.append(room(f"{side}{zone}", x, y, (1.5, 10), "ballast"))
            openings.append(
                {
                    "x": sum(x) / 2,
                    "y": pipe,
                    "z": 13.76,
                    "kind": "weathertight",
                    "space": f"{side}{zone}",
                    "mirrored": False,
                }
            )
    conditions = {
        "deepest": {"draught": 8.5, "kg": 8.3},
        "partial": {"kg": 8.4},
        "light": {"draught": 5, "trim": -1.5, "kg": 9},
    }
    hull = {"form": "box", "length": 150, "breadth": 22, "depth": 13, "openings": openings}
    return {"hull": hull, "spaces": spaces, "subdivision": conditions | subdivision}


def indices(result):
    return [*result.partial.values(), result.attained]


@pytest.mark.parametrize(
    ("length", "p", "r"),
    [(198, 0.133983, 0.636728), (230, 0.134844, 0.636166), (260, 0.135951, 0.635459), (320, 0.147876, 0.646534)],
)
def test_p_and_r_of_the_middle_fifth(length, p, r):
    chances = Breaches((0, 0.4 * length, 0.6 * length, length), 30)
    assert (chances.chance(1, 1, 15), chances.chance(1, 1, 6) / chances.chance(1, 1, 15)) == pytest.approx(
        (p, r), abs=1e-6
    )


@given(st.lists(st.floats(2, 60), min_size=1, max_size=9))
def test_the_chances_of_all_runs_sum_to_one(lengths):
    chances = Breaches(tuple(np.cumsum([0, *lengths])), 20)
    found = [chances.chance(aft, fore, 10) for fore in range(len(lengths)) for aft in range(fore + 1)]
    assert (sum(found), min(found) > -1e-12) == (pytest.approx(1), True)


def test_the_required_index_either_side_of_100_metres():
    assert required_index(80) == pytest.approx(13 / 33)
    assert (required_index(100), required_index(120)) == pytest.approx((1 - 128 / 252, 0.52941), abs=1e-5)


def test_ship_1(ship_file):
    path = ship_file(**ship_1())
    result = fleetopt.damage(path)
    assert indices(result) == pytest.approx([0.46541, 0.64226, 0.76543, 0.59615], abs=5e-5)
    light = {tuple(each.zones): each for each in result.cases if each.draught == "light"}
    assert [light[each].p for each in [(1,), (3,), (5, 6), (4, 5, 6, 7)]] == pytest.approx(
        [0.043942, 0.150106, 0.056040, 9e-6], abs=1e-6
    )
    assert (len(light), result.passed) == (19, True)

    def passes(rise):
        ship = ship_1()
        for each in ship["subdivision"].values():
            each["kg"] += rise
        return fleetopt.damage(ship_file(**ship)).passed

    spare = result.draughts[0].gm - result.draughts[0].least_gm
    assert (passes(spare - 0.003), passes(spare + 0.003)) == (True, False)


@pytest.mark.parametrize("stated", [{}, {"zones": [0, 24, 58, 92, 126, 150], "penetrations": [3], "decks": [1.5, 10]}])
def test_ship_2_with_her_barriers_found_or_given(ship_file, stated):
    result = fleetopt.damage(ship_file(**ship_2(**stated)))
    assert indices(result) == pytest.approx([0.24103, 0.71578, 0.88446, 0.55961], abs=1e-4)
    assert [each.id for each in result.criteria if not each.passed] == ["solas.index", "solas.deepest"]
    (lesser,) = (
        each for each in result.cases if (each.draught, each.zones, each.depth, each.height) == ("deepest", [3], 3, 13)
    )
    assert (lesser.spaces, lesser.p, lesser.s) == (
        ["U3", "S3"],
        pytest.approx(0.075774, abs=1e-6),
        pytest.approx(0.7930, abs=5e-4),
    )


@pytest.mark.slow
def test_a_ship_that_is_not_symmetric_has_the_mean_of_her_sides(ship_file):
    def index(sides):
        ship = ship_2()
        ship["hull"]["openings"] += [{"x": 75, "y": 10 * side, "z": 13.1, "mirrored": False} for side in sides]
        return fleetopt.damage(ship_file(**ship))

    starboard, port, both, neither = (index(sides) for sides in ([-1], [1], [-1, 1], []))
    assert starboard.attained == pytest.approx(port.attained)
    assert starboard.attained == pytest.approx((both.attained + neither.attained) / 2, abs=1e-4)
    assert both.attained < neither.attained - 0.01


def test_what_is_in_no_space_floods_too(ship_file):
    ship = ship_1()
    del ship["spaces"][0], ship["spaces"][-1]
    result = fleetopt.damage(ship_file(**ship))
    assert result.attained == pytest.approx(0.59615, abs=5e-5)
    assert "13.3% of the hull is in no space" in result.warnings[0]


@pytest.mark.parametrize(
    ("ship", "condition", "spaces", "figures", "gz"),
    [
        (ship_1, "deepest", "Z4", (0, 7.935, 8.578, 19.330, 0.0894, 0.9290), (0, 0.0779, -0.0153, -0.3061, -0.6450)),
        (ship_1, "deepest", "Z3", (0, 9.785, 6.899, 14.322, 0.0335, 0.7072), (0, 0.0284, -0.0861, -0.3462, -0.6581)),
        (
            ship_1,
            "light",
            "Z5,Z6",
            (18.680, 2.502, 10.261, 27.564, 0.0149, 0.5127),
            (0, -0.0187, 0.0062, -0.0266, -0.2906),
        ),
        (
            ship_2,
            "deepest",
            "B3,S3,U3",
            (16.261, 9.167, 9.167, 30.856, 0.1163, 0.9697),
            (-0.2476, -0.1050, 0.0801, 0.0760, -0.1119),
        ),
        (
            ship_2,
            "deepest",
            "S3,U3",
            (19.984, 8.860, 8.860, 32.564, 0.0604, 0.7930),
            (-0.2367, -0.1423, 0.0003, 0.0352, -0.1366),
        ),
        (
            ship_2,
            "partial",
            "B2,S2,H2,U2",
            (18.858, 11.661, 6.308, 22.493, 0.0601, 0.5808),
            (-0.3247, -0.1566, 0.0197, 0.1393, 0.0645),
        ),
        (
            ship_2,
            "light",
            "S3,H3,S4,H4",
            (26.408, 6.424, 8.285, 40.707, 0.6043, 0.8242),
            (-0.6550, -0.6688, -0.4031, 0.2566, 0.6034),
        ),
    ],
)
def test_residual_curves(ship_file, ship, condition, spaces, figures, gz):
    found = fleetopt.damage(ship_file(**ship()), flood=spaces, condition=condition, angles="0:40:10")
    heel, aft, fore, end, max_gz, s = figures
    assert (found.heel, found.heel + found.range) == pytest.approx((heel, end), abs=0.01)
    assert (found.draught_aft, found.draught_fore, found.s) == pytest.approx((aft, fore, s), abs=1e-3)
    assert (found.max_gz, *found.gz) == pytest.approx((max_gz, *gz), abs=1.5e-4)
    assert (found.opening is not None) == (ship is ship_2)


@pytest.mark.parametrize(
    ("size", "draught", "kg", "box", "permeability", "expected"),
    [
        ((40, 6, 6), 2, 1.9, [(15, 25)], 1, (2.67, 2.67)),
        ((150, 20, 10), 5, 5, [(67.5, 82.5)], 1 / 6, (5.085, 5.085)),
        ((64, 10, 6), 5, 2.5, [(58, 64), None, (0, 3.5)], 0.25, (4.859, 5.305)),
    ],
)
def test_derretts_printed_draughts(ship_file, size, draught, kg, box, permeability, expected):
    hull = {"form": "box", **dict(zip(("length", "breadth", "depth"), size, strict=True))}
    path = ship_file({"draught": draught, "kg": kg}, hull=hull, spaces=[room("A", *box, permeability=permeability)])
    found = fleetopt.damage(path, flood="A")
    assert (found.draught_aft, found.draught_fore) == pytest.approx(expected, abs=0.004 if size[0] == 40 else 6e-4)


@pytest.mark.parametrize(
    ("size", "draught", "kg", "x", "expected"),
    [((40, 6, 6), 2, 1.9, (15, 25), (2.6667, 0.5583)), ((150, 24, 10), 5, 11.2, (65, 85), (5.7692, 0.0046))],
)
def test_the_gm_of_derretts_boxes(ship_file, size, draught, kg, x, expected):
    hull = {"form": "box", **dict(zip(("length", "breadth", "depth"), size, strict=True))}
    path = ship_file({"draught": draught, "kg": kg}, hull=hull, spaces=[room("A", x, permeability=1)])
    found = fleetopt.damage(path, flood="A")
    assert (found.draught_aft, found.gm) == pytest.approx(expected, abs=5e-5)


def test_a_tank_takes_in_no_water_if_that_is_worse(ship_file):
    """Water in a low tank is ballast. Its top is given as no deck, so no lesser extent leaves it dry."""

    def cases(**keys):
        ship = ship_1()
        ship["spaces"][3:4] = [room("Z4", (52, 78), z=(2, 10), kind="hold"), room("DB", (52, 78), z=(0, 2), **keys)]
        ship["subdivision"]["decks"] = []
        return fleetopt.damage(ship_file(**ship)).cases

    either, wet, dry = cases(kind="ballast"), cases(kind="ballast", permeability=0.95), cases(permeability=0)
    assert [each.s for each in either] == pytest.approx([min(a.s, b.s) for a, b in zip(wet, dry, strict=True)])
    assert any(b.s < a.s - 0.01 for a, b in zip(wet, dry, strict=True))


def test_the_index_for_a_search(ship_file):
    ship = fleetopt.read_ship(ship_file(**ship_2()))
    lower = {name: each._replace(kg=each.kg - 0.5) for name, each in ship.subdivision.conditions.items()}
    ship = replace(ship, subdivision=replace(ship.subdivision, conditions=lower))
    found = index_criteria(ship)
    assert found[0].value == pytest.approx(fleetopt.damage(ship).attained, abs=1e-9)
    assert [each.value for each in found] == pytest.approx([0.64590, 0.37586, 0.79036, 0.89707], abs=5e-4)
    assert found[0].limit == pytest.approx(0.57616, abs=1e-5)


def test_a_ripple_of_the_levers_is_not_her_range():
    """GZ is a cubic in heel, with roots at 0°, 2° and 4°. Its first hump is of 0.07 mm, and then of 7 mm."""
    heel, dry = np.radians(HEELS), np.ones((2, len(HEELS)))
    first, second = np.radians([2.0, 4.0])
    sizes = np.array([4.0, 400.0])
    gz = sizes[:, None] * heel * (heel - first) * (heel - second)
    curves = ResidualCurves(LeverCurve.through(HEELS, gz, sizes * first * second), np.ones(2, bool), dry, dry)
    found = curves.residuals()
    assert np.array([found.heel, found.end]) == pytest.approx(np.array([[4, 0], [60, 2]]), abs=1e-6)


def test_a_holed_tank_loses_its_contents_and_the_others_shift(ship_file):
    spaces = [
        room("T1", (30, 60), (-8, 8), (1.5, 9.5)),
        room("T2", (70, 90), (-10, -2), (0, 1.5)),
        room("T3", (8, 20), (0, 9), (2, 10)),
    ]
    fills = {"T1": (0.5, 0.85), "T2": (0.3, 1.025), "T3": (0.9, 0.95)}
    fills = {name: {"fraction": fraction, "density": density} for name, (fraction, density) in fills.items()}
    condition = {"weights": [{"mass": 8000, "lcg": 52, "kg": 7}], "fills": fills}
    path = ship_file(condition, hull={"form": "box", "length": 100, "breadth": 20, "depth": 12}, spaces=spaces)
    found = fleetopt.damage(path, flood="T2", angles=[-20, 0, 20, 40, 60])
    assert (found.heel, found.draught_aft, found.draught_fore) == pytest.approx((-5.320, 5.531, 4.814), abs=1e-3)
    assert found.gz == pytest.approx([-0.6314, 0.1853, 0.9806, 2.0101, 1.4186], abs=1e-4)


def below(triangles, normal, level):
    """The volume of a closed mesh under a plane and its moments, as tetrahedra from a point in that plane."""
    vertices, faces, _ = trimesh.intersections.slice_faces_plane(
        triangles.reshape(-1, 3), np.arange(triangles.size // 3).reshape(-1, 3), -normal, normal * level
    )
    corners = vertices[faces] - normal * level
    volumes = np.linalg.det(corners) / 6
    return np.array([volumes.sum(), *(volumes @ (corners.sum(axis=1) / 4 + normal * level))])


@pytest.mark.slow
def test_a_shaped_hull_against_the_same_damage_on_her_mesh(ship_file, tmp_path):
    mesh = trimesh.creation.icosphere(3).apply_scale([50, 9, 6]).apply_translation([50, 0, 6])
    mesh.export(tmp_path / "hull.stl")
    points = mesh.vertices
    for normal, level in (([1, 0, 0], 60), ([-1, 0, 0], -78), ([0, -1, 0], 2)):
        kept = trimesh.convex.convex_hull(points)
        points = trimesh.intersections.slice_faces_plane(
            kept.vertices, kept.faces, np.array(normal, float), level * np.array(normal, float)
        )[0]
    holed, gravity = trimesh.convex.convex_hull(points).triangles, np.array([50.0, 0.0, 6.0])
    hull, condition = {"file": "hull.stl", "up": "z", "forward": "x"}, {"displacement": 4100, "kg": 6, "lcg": 50}
    path = ship_file(condition, hull=hull, spaces=[room("Wing", (60, 78), (-20, -2))])
    found = fleetopt.damage(path, flood="Wing", angles=[0, 15, 30, 45])

    def gz(heel):
        def state(unknowns):
            level, pitch = unknowns
            up = np.array([-math.sin(pitch), math.sin(heel) * math.cos(pitch), math.cos(heel) * math.cos(pitch)])
            volume, *moments = below(mesh.triangles, up, level) - 0.95 * below(holed, up, level)
            ahead = np.array([math.cos(pitch), math.sin(heel) * math.sin(pitch), math.cos(heel) * math.sin(pitch)])
            arm = gravity - np.array(moments) / volume
            return volume / 4000 - 1, arm @ ahead, arm @ [0, math.cos(heel), -math.sin(heel)]

        return state(fsolve(lambda each: state(each)[:2], [4.0, 0.01]))[2]

    expected = [gz(math.radians(each)) for each in found.angles]
    assert found.gz == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("spaces", "kg", "outcome"),
    [("Z2,Z3,Z4,Z5", 7, "sinks"), ("Z1,Z2,Z3", 7, "sinks"), ("Z4", 9, "capsizes"), ("Z3", 7, "floods")],
)
def test_a_lost_ship_is_an_answer(cli, ship_file, spaces, kg, outcome):
    ship = ship_1()
    ship["subdivision"]["deepest"]["kg"] = kg
    ship["hull"]["openings"] = [{"x": 1, "y": 0, "z": 9.5, "kind": "weathertight"}]
    path = ship_file(**ship)
    run = cli("damage", path, "--flood", spaces, "--condition", "deepest", "--json")
    assert (run.status, run.json["outcome"], run.json["s"]) == (1, outcome, 0)
    assert f"she {outcome}" in cli("damage", path, "--flood", spaces, "--condition", "deepest").out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"flood": "Z9"}, 'no space "Z9"'),
        ({"flood": "Z1", "condition": "lihgt"}, 'no condition "lihgt".*light'),
        ({"rules": "passenger"}, "for cargo ships"),
        ({"settings": {"subdivision.zones": [0, 50]}}, "from end to end"),
        ({"settings": {"subdivision.light.draught": 8}}, "in that order"),
        ({"settings": {"hull.openings": [{"x": 1, "y": 1, "z": 9, "space": "Y"}]}}, 'leads to "Y"'),
    ],
)
def test_bad_input_is_named(ship_file, options, cause):
    with pytest.raises(InputError, match=cause):
        fleetopt.damage(ship_file(**ship_1()), **options)


def test_an_intact_ship_floods_by_unprotected_openings_on_either_side(ship_file):
    openings = [{"x": 50, "y": 10, "z": 6, "kind": "weathertight"}, {"x": 50, "y": 10, "z": 9, "mirrored": False}]
    hull = {"form": "box", "length": 100, "breadth": 20, "depth": 10, "openings": openings}
    (found,) = fleetopt.check(ship_file({"draught": 5, "kg": 6}, hull=hull), draughts=[5]).conditions
    assert found.flooding_angle == pytest.approx(math.degrees(math.atan(0.4)))
