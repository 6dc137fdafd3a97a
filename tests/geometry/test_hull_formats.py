"""The formats in which hulls come. A box 40 × 10 × 6 at a draught of 3 has a volume of 1,200."""

import gzip
import json
import subprocess
import sys

import numpy as np
import pytest

import fleetopt
from fleetopt import InputError
from fleetopt.core import limits
from fleetopt.io import cad_files
from tests.conftest import ROOT

FOOT = 0.3048
QUADS = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]


def box(x=(0, 40), y=(-5, 5), z=(0, 6)):
    """Its aft, fore, starboard, port, bottom and top faces."""
    return np.array([(a, b, c) for a in x for b in y for c in z], dtype=float)[QUADS][:, ::-1]


@pytest.fixture
def read(tmp_path):
    def read(name, content, **options):
        (path := tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        notes = []
        return fleetopt.read_hull(path, notes=notes, sections=20, **options), " ".join(notes)

    return read


def volume(hull, draught=3):
    return hull.hydrostatics(draught).volume[0]


def polygon_file(suffix, points, faces):
    if suffix == "obj":
        lines = [["v", *point] for point in points] + [["f", *(each + 1 for each in face)] for face in faces]
        return "\n".join(" ".join(map(str, line)) for line in lines)
    head = f"ply\nformat ascii 1.0\nelement vertex {len(points)}\n" + "".join(f"property float {a}\n" for a in "xyz")
    head += f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n"
    return head + "".join(" ".join(map(str, line)) + "\n" for line in [*points, *([len(f), *f] for f in faces)])


@pytest.mark.parametrize("suffix", ["obj", "ply"])
@pytest.mark.parametrize(
    ("plan", "area"),
    [
        ([(0, -5), (40, -5), (40, 5), (0, 5), (0, 2), (9, 2), (9, -2), (0, -2)], 400 - 36),
        ([(0, -5), (40, 0), (0, 5), (8, 0)], 160),
        ([(0, -5), (40, -5), (40, 5), (0, 5), (0, -5), (10, -2), (10, 2), (20, 2), (20, -2), (10, -2)], 400 - 40),
    ],
    ids=["notch", "arrowhead", "moonpool"],
)
def test_concave_faces(read, suffix, plan, area):
    size, points = len(plan), [(x, y, z) for z in (0, 6) for x, y in plan]
    edges = [(k, (k + 1) % size) for k in range(size)]
    walls = [
        (a, b, b + size, a + size)
        for a, b in edges
        if not any([plan[c], plan[d]] == [plan[b], plan[a]] for c, d in edges)
    ]
    faces = [*walls, list(range(size))[::-1], list(range(size, 2 * size))]
    hull, notes = read(f"a.{suffix}", polygon_file(suffix, points, faces), forward="x")
    assert (volume(hull), notes) == (pytest.approx(3 * area, rel=1e-4), "")


def test_concave_faces_in_a_binary_ply_file(read):
    points = np.array([(x, y, z) for z in (0, 6) for x, y in ((0, -5), (40, 0), (0, 5), (8, 0))], dtype="<f4")
    faces = [(3, 2, 1, 0), (4, 5, 6, 7), *((k, (k + 1) % 4, (k + 1) % 4 + 4, k + 4) for k in range(4))]
    head = polygon_file("ply", points, faces).replace("ascii", "binary_little_endian").partition("end_header\n")
    body = points.tobytes() + b"".join(b"\4" + np.array(face, dtype="<i4").tobytes() for face in faces)
    assert volume(read("a.ply", "".join(head[:2]).encode() + body)[0]) == pytest.approx(480, rel=1e-4)


def test_a_gzipped_mesh(read, shapes, mesh_file, cli, tmp_path):
    content = mesh_file(shapes.box((0, 40), (-5, 5), (0, 6))).read_bytes()
    assert volume(read("a.stl.gz", content)[0]) == pytest.approx(1200)
    assert volume(read("a.STL.GZ", gzip.compress(content))[0]) == pytest.approx(1200)
    run = cli("hydro", tmp_path / "a.STL.GZ", "--scale", 2, "--draughts", 6, "--angles", 0, "--json")
    assert run.json["hydrostatics"][0]["volume"] == pytest.approx(9600)
    with pytest.raises(InputError, match="cut short"):
        read("a.stl.gz", gzip.compress(content)[:-20])


def test_the_limit_holds_for_what_a_file_unpacks_to(read, monkeypatch):
    monkeypatch.setattr(limits, "MESH_BYTES", 10_000)
    with pytest.raises(InputError, match="unpacks to more than the limit of 10,000 bytes"):
        read("a.obj.gz", gzip.compress(bytes(1_000_000)))


@pytest.mark.parametrize("name", ["a.3dm", "a.off", "a.xls", "a.dat", "a.csv.gz"])
def test_an_unknown_suffix_is_named(cli, tmp_path, name):
    (tmp_path / name).write_text("1 2 3")
    run = cli("hydro", tmp_path / name)
    assert (run.status, f'the format "{name[1:]}" is not read' in run.err) == (2, True)


def test_a_ship_file_may_have_any_suffix(ship_file, tmp_path):
    assert fleetopt.read_ship(ship_file().rename(tmp_path / "barge.ship")).body.length == 100


def test_scale_multiplies_the_file_and_not_the_keys(read):
    hull, _ = read("a.csv", "x,0,300\n0,250,250\n2000,250,250", unit="mm", scale=20, length=40)
    assert (volume(hull), hull.length) == pytest.approx((1200, 40))
    with pytest.raises(InputError, match="scale is 0"):
        read("a.csv", "", scale=0)


def test_a_model_as_a_parent(shapes, mesh_file, ship_file):
    parent = {"file": mesh_file(shapes.ship() / 40).name, "scale": 40, "draught": 5}
    size = {"length": 100, "breadth": 16, "depth": 10, "draught": 6, "block_coefficient": 0.65}
    body = fleetopt.read_ship(ship_file(hull={"form": "parent", "parent": parent, **size})).body
    assert body.hydrostatics(np.array([6.0])).volume[0] == pytest.approx(0.65 * 100 * 16 * 6, rel=2e-3)


def gdf(panels, flags="0 0", gravity=9.80665, across=3):
    numbers = [f"{value:.6E}".replace("E", "D") for value in np.ravel(panels)]
    lines = [" ".join(numbers[at : at + across]) for at in range(0, len(numbers), across)]
    return "\n".join(["Barge", f"40.0 {gravity} ULEN GRAV", f"{flags} ISX ISY", str(len(panels)), *lines, ""])


def test_wamit_panels(read):
    quarter = box((0, 20), (0, 5), (-3, 0))[[1, 3, 4]]
    for text, size in (
        (gdf(box(z=(-3, 0))[:5], across=12), 1),
        (gdf(box(y=(0, 5), z=(-3, 0))[[0, 1, 3, 4]], "0 1"), 1),
        (gdf(quarter, "1 1"), 1),
        (gdf(quarter, "1 1", 32.174), FOOT),
    ):
        hull, notes = read("a.gdf", text)
        assert volume(hull, -size) == pytest.approx(800 * size**3)
        assert "no freeboard" in notes
    assert read("a.gdf", gdf(box()))[1] == ""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (gdf(box())[:-50], "gives 6 panels"),
        (gdf(box(), "0 2"), "line 3"),
        (gdf(box()) + "end", "line 29"),
        ("", "line 2"),
    ],
)
def test_bad_wamit_files(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read("a.gdf", text)


def shape(name, *sections):
    lines = [line for x, points in sections for line in (f"{x},{len(points)}", *(f"{y},{z}" for y, z in points))]
    return ["*", name, str(len(sections)), *lines, "0,0,0"]


def ghs(shapes, *parts):
    """Each part is its kind and its components: shape, side, factor and shift."""
    lines = ["Barge", "\\ A comment", "P:M", *shapes]
    for number, (kind, *components) in enumerate(parts):
        names = [f"C{number}-{each}" for each in range(len(components))]
        for name, (of, side, factor, shift) in zip(names, components, strict=True):
            lines += ["**", name, side, factor, shift, of]
        lines += ["***", f"P{number}\\a part", "SEA WATER", kind, 1.025, "0,0,0", len(names), *names]
    return "\r\n".join(map(str, [*lines, "****"]))


def prism(name, points, length=40):
    return shape(name, (0, points), (length, points))


HALF, WHOLE = [(0, 0), (5, 0), (5, 6), (0, 6)], [(-5, 0), (5, 0), (5, 6), (-5, 6)]
HULL = ("H", 0, 1, "0,0,0")


@pytest.mark.parametrize(
    ("text", "cubic_feet", "wetted"),
    [
        (ghs(prism("H", HALF), (1, HULL)), 1200, 700),
        (ghs(prism("H", HALF[:3]), (1, HULL)), 1200, 700),
        (ghs(prism("H", HALF[1:3]), (1, HULL)), 1200, 700),
        (ghs(prism("H", HALF[2:] + HALF[:2]), (1, HULL)), 1200, 700),
        (ghs(prism("H", WHOLE), (1, ("H", 1, 1, "0,0,0")), (4, HULL), (10, ("H", 1, 1, "0,0,-2"))), 1200, 700),
        (ghs(prism("H", HALF), (1, ("H", 1, 1, "0,0,0"), ("H", -1, 1, "0,0,0"))), 1200, 700),
        (ghs(prism("H", [(3, 0), (5, 0), (5, 6), (3, 6), (3, 0)]), (1, HULL)), 480, 664),
        (ghs(prism("H", HALF), (1, ("H", 0, 1, "0,9,0")), (1, ("H", 0, 1, "0,-9,0"))), 2400, 1400),
        (ghs(prism("H", HALF) + prism("W", [(2, -1), (2, 7)], 10), (1, HULL, ("W", 0, -1, "15,0,0"))), 1080, 744),
        (ghs(shape("H", (0, HALF), (40, [(0, 0), (2, 0), (5, 0), (5, 1), (5, 6), (0, 6)])), (1, HULL)), 1200, 700),
        (ghs(shape("H", (0, [(0, 0), (0, 6)]), (12, HALF), (40, HALF)), (1, HULL)), 1020, 340 + 6 * 41 + 30),
    ],
    ids=["half", "open", "side", "turned", "whole", "halves", "pair", "shifted", "moonpool", "uneven", "wedge"],
)
def test_ghs_parts(tmp_path, text, cubic_feet, wetted):
    (path := tmp_path / "a.GF").write_text(text)
    body = fleetopt.read_ship(path).body
    water = body.hydrostatics(np.array([3 * FOOT]))
    assert water.volume[0] == pytest.approx(cubic_feet * FOOT**3)
    assert water.wetted_surface[0] == pytest.approx(wetted * FOOT**2, rel=0.01)


def test_ghs_has_x_aft_and_y_to_starboard(read):
    hull, notes = read("a.gf", ghs(prism("H", HALF), (1, ("H", 0, 1, "10,20,0"))))
    assert hull.hydrostatics(1).lcb[0] == pytest.approx(-30 * FOOT)
    assert f"y = {-20 * FOOT:.3f}" in notes


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("****", "", "cut short"),
        ("40,4", "40,3", 'line 16: "0,6" is not the three shell'),
        ("40,4", "-40,4", "rising x"),
        ("5,6", "5,six", 'line 10: "5,six" is not a point'),
        ("0\r\n1\r\n0,0,0", "0\r\n0.9\r\n0,0,0", "counts 0.9 of its volume"),
        ("WATER\r\n1", "WATER\r\n4", "no buoyant part"),
        ("0,0,0\r\nH", "0,0,0\r\nG", 'no shape "G"'),
    ],
)
def test_bad_ghs_files(read, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read("a.gf", ghs(prism("H", HALF), (1, HULL)).replace(old, new, 1))


def test_a_real_ghs_file_holds_what_its_sections_do(validation_data):
    """GHS takes the area to vary linearly between sections, which flat plates do to a few parts in 1,000."""
    lines = (path := validation_data / "hulls" / "hull_30fr.gf").read_text().splitlines()[6:]
    stations, areas = [], []
    for _ in range(30):
        x, count = map(float, lines[0].split(","))
        y, z = np.loadtxt(lines[1 : int(count) + 1], delimiter=",", ndmin=2).T
        stations, areas = [*stations, x], [*areas, (y @ np.roll(z, -1) - z @ np.roll(y, -1)) / 2]
        lines = lines[int(count) + 1 :]
    hull = fleetopt.read_hull(path, notes=[])
    assert hull.enclosed_volume == pytest.approx(np.trapezoid(areas, stations) * FOOT**3, rel=3e-3)


def iges(quads, flag, unit):
    """Each face as a B-spline surface (entity 128) of the first degree."""
    entries, parameters = [], []
    for quad in quads:
        values = [128, 1, 1, 1, 1, 0, 0, 1, 0, 0, *[0.0, 0.0, 1.0, 1.0] * 2, *[1.0] * 4]
        values += [*quad[[0, 1, 3, 2]].ravel().tolist(), 0.0, 1.0, 0.0, 1.0]
        text = [
            ",".join(map(str, values[at : at + 6])) + ",;"[at + 6 >= len(values)] for at in range(0, len(values), 6)
        ]
        first, own = len(parameters) + 1, len(entries) + 1
        parameters += [f"{line:64}{own:8}" for line in text]
        rows = [128, first, 0, 0, 0, 0, 0, 0, "00000000"], [128, 0, 0, len(text), 0, "", "", "", 0]
        entries += ["".join(f"{each:>8}" for each in row) for row in rows]
    head = ["1H,,1H;,4Ha,,b,1Ha,1Ha,1Ha,32,38,6,308,15,1Ha,1.0,", f"{flag},{len(unit)}H{unit},1,1.0,"]
    head += ["15H20200101.000000,1.0E-6,1000.0,1Ha,1Ha,11,0;"]
    parts = {"S": [""], "G": head, "D": entries, "P": parameters}
    parts["T"] = ["".join(f"{letter}{len(lines):7}" for letter, lines in parts.items())]
    return "".join(f"{line:72}{key}{at:7}\n" for key, lines in parts.items() for at, line in enumerate(lines, start=1))


@pytest.mark.slow
@pytest.mark.parametrize(("flag", "name", "unit", "size"), [(6, "M", "m", 1), (1, "INCH", "in", 0.0254)])
def test_an_iges_file_states_its_own_unit(read, flag, name, unit, size):
    text = iges(box(), flag, name)
    assert volume(read("a.igs", text, unit=unit)[0], 3 * size) == pytest.approx(1200 * size**3, rel=1e-6)
    with pytest.raises(InputError, match=f"the file is in {unit}"):
        read("a.igs", text, unit="mm")


@pytest.mark.slow
@pytest.mark.parametrize(("prefix", "unit", "size"), [(".MILLI.", "mm", 1), (".CENTI.", "cm", 10)])
def test_a_step_file_states_its_own_unit(read, prefix, unit, size):
    text = (ROOT / "tests" / "release" / "format-1" / "barge.stp").read_text("utf-8").replace(".MILLI.", prefix)
    hull = read("a.stp", text, unit=unit, length=40 * size)[0]
    assert volume(hull, 3 * size) == pytest.approx(40 * 10 * 3 * size**3, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["kcs.igs", "kcs.stp"])
def test_kcs(validation_data, name):
    """In a process of its own, to show that nothing but the result reaches standard output."""
    options = ["--forward", "-x", "--scale", "37.89", "--draughts", "0", "--angles", "0", "--json"]
    command = [sys.executable, "-c", "from fleetopt.cli import main; main()", "hydro", validation_data / "hulls" / name]
    row = json.loads(subprocess.run([*command, *options], capture_output=True, check=True).stdout)["hydrostatics"][0]
    assert [row["volume"] / 37.89**3, row["km"] / 37.89] == pytest.approx([0.9393, 0.0969], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.iges", iges(box(), 6, "M")[:-200], "cut short"),
        ("a.step", "ISO-10303-21;\nHEADER;", "cut short"),
        pytest.param("a.stp", "ISO-10303-21;\nEND-ISO-10303-21;", "no surface could be read", marks=pytest.mark.slow),
    ],
    ids=["IGES", "STEP", "empty"],
)
def test_bad_cad_files(read, name, text, cause):
    with pytest.raises(InputError, match=cause):
        read(name, text)


def test_the_extra_is_named_where_it_is_absent(read, monkeypatch):
    monkeypatch.setattr(cad_files, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"fleetopt\[cad\]"):
        read("a.igs", iges(box(), 6, "M"))
