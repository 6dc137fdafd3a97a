import numpy as np
import pytest
import trimesh
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import fleetopt
from fleetopt import InputError
from fleetopt.core import limits
from series60 import FlotationError

ANGLES = [5, 20, 40, 60, 85]
few = settings(max_examples=10, suppress_health_check=[HealthCheck.function_scoped_fixture])


def read(path, **options):
    warnings = []
    return fleetopt.read_hull(path, notes=warnings, **options), " ".join(warnings)


def assert_exact(hull, triangles, exact, draught, kg):
    volume = exact.volume(triangles, draught)
    assert hull.hydrostatics(draught).volume[0] == pytest.approx(volume, rel=5e-4)
    assert hull.gz(1.025 * volume, kg, ANGLES) == pytest.approx(exact.gz(triangles, draught, kg, ANGLES), abs=2e-3)


def test_dtmb_5415(validation_data):
    hull, warnings = read(validation_data / "hulls" / "dtmb5415.stl")
    water = hull.hydrostatics(6.15)
    assert water.volume[0] == pytest.approx(8386.47, rel=1e-4)
    assert [water.lcb[0], water.kb[0], water.km[0] - 7.555] == pytest.approx([70.282, 3.663, 1.930], abs=5e-3)
    levers = [0.3320, 0.6640, 0.9787, 1.0584, 0.9020, 0.5996, 0.2520, -0.1017, -0.5035]
    assert hull.gz(8386.47 * 1.025, 7.555, range(10, 91, 10)) == pytest.approx(levers, abs=5e-4)
    assert warnings == ""


@pytest.mark.parametrize("draught", [1.0, 3.0, 9.0])
def test_dtmb_5415_away_from_her_design_draught(validation_data, exact, draught):
    path = validation_data / "hulls" / "dtmb5415.stl"
    assert_exact(read(path)[0], np.array(trimesh.load_mesh(path).triangles), exact, draught, 7.5)


BARGES = {
    "stepped deck": [
        (0, 8, 0, 12),
        (17.3, 8, 0, 12),
        (17.3, 8, 0, 7),
        (88.1, 8, 0, 7),
        (88.1, 8, 0, 11),
        (100, 8, 0, 11),
    ],
    "raked step": [(0, 8, 0, 14), (31.3, 8, 0, 14), (32.9, 8, 0, 7), (100, 8, 0, 7)],
    "transom and rakes": [(0, 6, 4.2, 8), (21, 8, 0, 8), (83, 8, 0, 8), (100, 3, 7, 9)],
    "bulb under the baseline": [(0, 8, 0, 9), (85, 8, 0, 9), (90, 4, -2.5, 9), (100, 2, -2.5, 9)],
}


@pytest.mark.parametrize("name", BARGES)
@pytest.mark.parametrize("draught", [2.0, 6.0])
def test_steps_and_ends(shapes, exact, mesh_file, name, draught):
    rings = [
        [(x, b, low), (x, b, 6.5), (x, b, top), (x, -b, top), (x, -b, 6.5), (x, -b, low)]
        for x, b, low, top in BARGES[name]
    ]
    triangles = shapes.barge(BARGES[name]) if "rakes" in name else shapes.skinned(rings)
    assert_exact(read(mesh_file(triangles))[0], triangles, exact, draught, 5.0)


def test_catamaran(shapes, exact, mesh_file):
    hulls = np.concatenate([shapes.box((0, 40), (3, 8), (0, 4)), shapes.box((0, 40), (-8, -3), (0, 4))])
    hull, warnings = read(mesh_file(hulls))
    assert_exact(hull, hulls, exact, 1.5, 3.0)
    assert warnings == ""
    is_deck = (hulls[..., 2] == 4).all(axis=1)
    assert_exact(read(mesh_file(hulls[~is_deck]))[0], hulls, exact, 1.5, 3.0)


def test_a_duct_stays_open_to_the_sea(mesh_file, shapes):
    tube = trimesh.creation.annulus(r_min=1, r_max=5, height=40, sections=16)
    hull, _ = read(mesh_file(np.array(tube.triangles)[..., [2, 0, 1]]))
    assert hull.enclosed_volume == pytest.approx(tube.volume, rel=1e-6)


def is_deck(triangles):
    return (triangles[..., 2] >= 8 + 1.5 * (triangles[..., 0] / 40 - 1) ** 2 - 1e-9).all(axis=1) & (
        np.ptp(triangles[..., 0], axis=1) > 0
    )


def sheet(x, y, z):
    corners = np.array([(x[0], y[0], z), (x[1], y[0], z), (x[1], y[1], z), (x[0], y[1], z)])
    return corners[[[0, 1, 2], [0, 2, 3]]]


def port_half(triangles):
    """The transom's triangles cross the centreplane, and are left out."""
    return triangles[(triangles[..., 1] >= 0).all(axis=1) & (np.ptp(triangles[..., 0], axis=1) > 0)]


def cracked(triangles):
    """The bottom as a patch of its own, a hair away from the sides."""
    return triangles + (triangles[..., 2].max(axis=1) < 4)[:, None, None] * [0, 0, 1.2e-3]


FAULTS = {
    "inverted": (lambda t, s: t[:, ::-1], "inverted"),
    "mixed": (lambda t, s: np.where((np.arange(len(t)) % 3 == 0)[:, None, None], t[:, ::-1], t), "mixed"),
    "duplicated": (lambda t, s: np.concatenate([t, t[::4], t[::7, ::-1]]), "duplicated"),
    "zero area": (
        lambda t, s: np.concatenate([t, t[:9, [0, 0, 1]], [[(9, 0, 4), (20, 0, 4), (40, 0, 4)]]]),
        "zero area",
    ),
    "half": (lambda t, s: port_half(t), "half hull"),
    "starboard half, open deck": (lambda t, s: port_half(t[~is_deck(t)]) * [1, -1, 1], "open deck"),
    "open deck": (lambda t, s: t[~is_deck(t)], "open deck"),
    "hole in the side": (lambda t, s: np.delete(t, 190, axis=0), "hole"),
    "cracks": (lambda t, s: cracked(t), "Cracks"),
    "cracks, open deck": (lambda t, s: cracked(t[~is_deck(t)]), "open deck"),
    "internal deck": (lambda t, s: np.concatenate([t, sheet((20, 55), (-6, 6), 4.0)]), "internal deck"),
    "open and internal deck": (lambda t, s: np.concatenate([t[~is_deck(t)], sheet((20, 55), (-6, 6), 4.0)]), "inside"),
    "inner skin": (lambda t, s: np.concatenate([t, (t[:, ::-1] - [40, 0, 5]) * 0.8 + [40, 0, 5]]), "inner skin"),
    "tank": (lambda t, s: np.concatenate([t, s.box((30, 50), (-3, 3), (2, 6))]), "inside"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_mesh_gives_the_clean_result(shapes, exact, mesh_file, fault):
    spoil, note = FAULTS[fault]
    clean = shapes.ship()
    if "half" in fault:  # Mirroring gives both sides the port side's diagonals.
        ends = clean[np.ptp(clean[..., 0], axis=1) == 0]
        reference = np.concatenate([port_half(clean), port_half(clean)[:, ::-1] * [1, -1, 1], ends])
    else:
        reference = clean
    hull, warnings = read(mesh_file(spoil(clean, shapes)))
    assert_exact(hull, reference, exact, 5.0, 5.0)
    assert note in warnings


@pytest.mark.parametrize("scatter", [1e-5, 1e-3])
def test_triangles_that_share_no_corners(shapes, exact, mesh_file, scatter):
    clean = shapes.ship()
    loose = clean + np.random.default_rng(1).normal(0, scatter, clean.shape)
    assert_exact(read(mesh_file(loose[~is_deck(clean)]))[0], clean, exact, 5.0, 5.0)


def test_faces_that_enclose_nothing_are_named(shapes, mesh_file):
    hull, warnings = read(mesh_file(np.concatenate([shapes.box(), sheet((30, 70), (10, 12), 1.0)])))
    assert hull.enclosed_volume == pytest.approx(20000)
    assert "enclose nothing" in warnings


def test_a_half_hull_closed_on_the_centreplane(shapes, exact, mesh_file):
    half = shapes.skinned([[(x, 0, 0), (x, 5, 1), (x, 8, 9), (x, 0, 9)] for x in (0, 60)])
    hull, warnings = read(mesh_file(half))
    assert_exact(hull, np.concatenate([half, half[:, ::-1] * [1, -1, 1]]), exact, 4.0, 4.0)
    assert "half hull" in warnings


def test_an_overlapping_deckhouse_counts_once(shapes, exact, mesh_file):
    hull, warnings = read(mesh_file(np.concatenate([shapes.box(), shapes.box((20.5, 47), (-7, 7), (6, 15))])))
    assert_exact(hull, np.concatenate([shapes.box(), shapes.box((20.5, 47), (-7, 7), (10, 15))]), exact, 8.0, 6.0)
    assert "deckhouse" in warnings
    assert hull.depth == 10


def trough(shapes, x):
    """A box whose deck is let down to z = 1 over a span of its length."""
    floors = [(0, 10), (x[0], 10), (x[0], 1), (x[1], 1), (x[1], 10), (100, 10)]
    boundary_loops = [
        [(10, 0), (10, 10), (9, 10), (8.5, z), (-8.5, z), (-9, 10), (-10, 10), (-10, 0)] for _, z in floors
    ]
    return shapes.skinned(
        [[(at, *point) for point in rim] for (at, _), rim in zip(floors, boundary_loops, strict=True)]
    )


def test_an_open_hold_does_not_flood_from_below(shapes, exact, mesh_file):
    hull, warnings = read(mesh_file(trough(shapes, (2, 98))))
    assert_exact(hull, shapes.box(), exact, 5.0, 6.0)
    assert "open deck" in warnings


def test_a_dock_with_open_ends_does_flood(shapes, mesh_file):
    parts = [shapes.box(z=(0, 3)), shapes.box(y=(8, 10), z=(1, 10)), shapes.box(y=(-10, -8), z=(1, 10))]
    assert read(mesh_file(np.concatenate(parts)))[0].hydrostatics(6).volume[0] == pytest.approx(100 * (60 + 12))


def test_inner_faces_are_not_wetted(shapes, mesh_file):
    bulkhead = sheet((0, 10), (-10, 10), 30)[..., ::-1]
    inside = [shapes.box((1, 99), (-9, 9), (1, 9)), sheet((0, 100), (-10, 10), 2), bulkhead]
    result = fleetopt.hydro(mesh_file(np.concatenate([shapes.box(), *inside])), draughts=[5], angles=[0])
    assert result.hydrostatics[0].wetted_surface == pytest.approx(2000 + 240 * 5)
    assert any("lie inside" in warning for warning in result.warnings)


def test_a_waterline_on_a_row_of_vertices(shapes, mesh_file):
    fine = trimesh.Trimesh(**trimesh.triangles.to_kwargs(shapes.box())).subdivide().subdivide()
    row = fleetopt.hydro(mesh_file(np.array(fine.triangles)), draughts=[5], angles=[0]).hydrostatics[0]
    assert [row.volume, row.waterplane_area, row.km, row.wetted_surface, row.waterline_length] == pytest.approx(
        [10000, 2000, 2.5 + 400 / 60, 3200, 100]
    )


def test_a_body_under_water_hangs_from_its_centre(shapes, mesh_file):
    hull, _ = read(mesh_file(shapes.box()))
    assert hull.gz(20500, 4.0, ANGLES) == pytest.approx(np.sin(np.radians(ANGLES)), abs=1e-6)
    with pytest.raises(FlotationError, match="cannot float"):
        hull.gz(20600, 4.0, ANGLES)


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.STL", {"file_type": "stl_ascii"}), ("a.obj", {}), ("a.ply", {}), ("a.ply", {"encoding": "ascii"})],
)
def test_formats(shapes, exact, mesh_file, name, options):
    hull, warnings = read(mesh_file(shapes.ship(), name, **options))
    assert hull.hydrostatics(5).volume[0] == pytest.approx(exact.volume(shapes.ship(), 5), rel=1e-4)
    assert warnings == ""


def test_obj_quads_with_relative_indices(tmp_path):
    quads = [(1, 3, 4, 2), (5, 6, 8, 7), (1, 2, 6, 5), (3, 7, 8, 4), (1, 5, 7, 3), (2, 4, 8, 6)]
    text = "mtllib absent.mtl\n"
    for side in ((3, 8), (-8, -3)):
        text += "".join(f"v {x} {y} {z} 1 0 0\n" for x in (0, 40) for y in side for z in (0, 4))
        text += "".join("f " + " ".join(f"{index - 9}/1/1" for index in quad) + " # a face\n" for quad in quads)
    (tmp_path / "twin.obj").write_text(text, encoding="utf-16")
    assert read(tmp_path / "twin.obj")[0].enclosed_volume == pytest.approx(1600)


def test_units_and_axes(shapes, exact, mesh_file):
    ship = shapes.ship()
    expected = exact.under(ship, np.array([0, 0, 1.0]), 5)
    for triangles, options, cause in (
        (ship * 1000, {"unit": "mm"}, "millimetres"),
        (ship[..., [0, 2, 1]] * [1, 1, -1], {"up": "y"}, "y up"),
        (port_half(ship)[..., [0, 2, 1]] * [1, 1, -1], {"up": "y"}, "y up"),
        (ship[..., [1, 2, 0]] * [-1, 1, -1], {"up": "y", "forward": "-z"}, "y up"),
    ):
        with pytest.raises(InputError, match=cause):
            read(mesh_file(triangles))
        water = read(mesh_file(triangles), **options)[0].hydrostatics(5)
        assert [water.volume[0], water.lcb[0]] == pytest.approx([expected[0], expected[1][0]], rel=2e-3)
    with pytest.raises(InputError, match="y up"):
        read(mesh_file(shapes.box(y=(0, 10), z=(-10, 10))))
    with pytest.raises(InputError, match="probably in ft"):
        read(mesh_file(ship / 0.3048), length=78)
    with pytest.raises(InputError, match='give forward = "y"'):
        read(mesh_file(ship[..., [1, 0, 2]]))


def test_notes_are_python_warnings_by_default(shapes, mesh_file):
    with pytest.warns(UserWarning, match="inverted"):
        fleetopt.read_hull(mesh_file(shapes.box()[:, ::-1]))


def test_dimensions_are_measured_unless_given(shapes, mesh_file):
    path = mesh_file(shapes.barge([(-5, 8, 5, 9), (0, 8, 4, 9), (20, 8, 0, 9), (90, 8, 0, 9), (110, 8, 8, 9)]))
    for options, expected in (
        ({}, (-5, 115, 16, 9)),
        ({"draught": 4}, (0, 100, 16, 9)),
        ({"length": 98, "breadth": 15.9, "depth": 8.9}, (0, 98, 15.9, 8.9)),
    ):
        hull = read(path, **options)[0]
        assert (hull.aft_perpendicular, hull.length, hull.breadth, hull.depth) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "damage", "cause"),
    [
        ("a.stl", lambda data: data[:-70], "cut short"),
        ("a.stl", lambda data: b"", "no faces"),
        ("a.stl", lambda data: data[:96] + b"\x00\x00\xc0\x7f" + data[100:], "not finite"),
        ("a.obj", lambda data: data + b"\nf 1 2 999\n", "does not have"),
        ("a.obj", lambda data: b"v 1 2\n" + data, "line 1"),
        ("a.obj", lambda data: data + b"\nv 1 2 x\n", "three numbers"),
        ("a.ply", lambda data: data[:-30], "damaged"),
    ],
)
def test_damaged_files(shapes, mesh_file, name, damage, cause):
    path = mesh_file(shapes.box(), name)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match=cause):
        read(path)


@pytest.mark.parametrize("name", ["a.stl", "a.obj", "a.ply"])
def test_the_limit_on_triangles(shapes, mesh_file, monkeypatch, name):
    monkeypatch.setattr(limits, "MESH_TRIANGLES", 11)
    with pytest.raises(InputError, match="limit of 11 triangles"):
        read(mesh_file(shapes.box(), name))


@pytest.mark.slow
@settings(few, max_examples=150)
@given(
    kind=st.sampled_from([("a.stl", {}), ("a.stl", {"file_type": "stl_ascii"}), ("a.obj", {}), ("a.ply", {})]),
    edits=st.lists(st.tuples(st.integers(0, 3000), st.integers(0, 3), st.sampled_from(b"019-.e \n\xff")), max_size=4),
)
def test_any_damage_ends_in_a_hull_or_a_clear_error(shapes, mesh_file, kind, edits):
    path = mesh_file(shapes.box(), kind[0], **kind[1])
    data = bytearray(path.read_bytes())
    for place, width, byte in edits:
        data[place % len(data) : place % len(data) + width] = [byte]
    path.write_bytes(data)
    try:
        outcome = read(path, sections=10)[0].enclosed_volume > 0
    except InputError as error:
        outcome = path.name in str(error)
    assert outcome


@pytest.mark.slow
@few
@given(
    draught=st.floats(2, 7.5),
    scale=st.floats(0.05, 4),
    shift=st.tuples(st.floats(-200, 200), st.floats(20, 50), st.floats(-20, 20)),
)
def test_gz_is_odd_scales_ignores_the_origin_and_starts_at_gm(shapes, mesh_file, draught, scale, shift):
    half = port_half(shapes.ship())
    ship = np.concatenate([half, half[:, ::-1] * [1, -1, 1]])
    hull, angles = read(mesh_file(ship, "a.obj"))[0], np.array(ANGLES)
    water = hull.hydrostatics(draught)
    mass = water.volume[0] * 1.025
    levers = hull.gz(mass, 5, angles)
    assert hull.gz(mass, 5, -angles) == pytest.approx(-levers, abs=1e-6)
    assert hull.gz(mass, 5, [0.01])[0] / np.radians(0.01) == pytest.approx(water.km[0] - 5, abs=1e-3)
    scaled = read(mesh_file(ship * scale, "a.obj"))[0]
    assert scaled.gz(mass * scale**3, 5 * scale, angles) / scale == pytest.approx(levers, abs=1e-5)
    moved = read(mesh_file(ship + shift, "a.obj"))[0]
    assert moved.gz(mass, 5 + shift[2], angles, tcg=shift[1]) == pytest.approx(levers, abs=1e-5)


@pytest.mark.parametrize(
    ("scale", "check", "cure"),
    [
        (6, "in feet", {"unit": "ft"}),
        ([-1, -1, 1], "bow is towards -x", {"forward": "-x"}),
        ([1, -1, -1], "upside down", {"up": "-z"}),
    ],
)
def test_a_hull_that_lies_oddly_is_doubted_until_its_user_says_how_it_lies(shapes, mesh_file, scale, check, cure):
    path = mesh_file(shapes.ship() * scale)
    assert check in read(path)[1]
    assert read(path, **cure)[1] == ""


def test_a_stray_body_and_dimensions_that_the_surface_belies(shapes, mesh_file):
    assert "is empty" in read(mesh_file(np.concatenate([shapes.box(), shapes.box((200, 201), (-1, 1), (0, 1))])))[1]
    assert "20 m wide, but its breadth is given as 10 m" in read(mesh_file(shapes.box()), breadth=10)[1]
    assert "10 m high, but its depth is given as 14 m" in read(mesh_file(shapes.box()), depth=14)[1]
