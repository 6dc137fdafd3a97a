import numpy as np
import pytest

import fleetopt
from series60.family import HullFamily


def test_box(ship_file, cli):
    found = cli("hydro", ship_file(), "--draughts", "2:5:3", "--angles", "0,10", "--json").json
    assert found["hydrostatics"][1] == pytest.approx(
        {
            "draught": 5, "volume": 10000, "displacement": 10250, "lcb": 50, "kb": 2.5, "km": 2.5 + 400 / 60,
            "km_longitudinal": 2.5 + 10000 / 60, "waterplane_area": 2000, "lcf": 50, "tpc": 20.5,
            "mct": 10250 * (10000 / 60) / 10000, "wetted_surface": 3200, "waterline_length": 100,
            "waterline_breadth": 20, "block_coefficient": 1, "prismatic_coefficient": 1, "midship_coefficient": 1,
            "waterplane_coefficient": 1,
        }
    )  # fmt: skip
    heel = np.radians(10)
    wall_sided = [[0, np.sin(heel) * (d / 2 + 400 / (12 * d) * (1 + np.tan(heel) ** 2 / 2))] for d in (2, 5)]
    assert np.array(found["cross_curves"]["kn"]) == pytest.approx(np.array(wall_sided))
    assert found["cross_curves"]["displacements"] == pytest.approx([4100, 10250])
    assert found["bonjean"]["areas"][1] == pytest.approx([100] * 21)


def test_wetted_surface_follows_the_slope_of_the_ends(shapes, mesh_file):
    path = mesh_file(shapes.barge([(0, 8, 0, 9), (60, 8, 0, 9), (68, 2, 0, 9)]))
    row = fleetopt.hydro(path, draughts=[3], angles=[0]).hydrostatics[0]
    assert row.wetted_surface == pytest.approx(60 * 16 + 8 * 10 + 3 * (2 * 60 + 2 * 10 + 16 + 4))
    assert row.block_coefficient == row.prismatic_coefficient == pytest.approx(1040 / (68 * 16))


def test_free_and_level_trim(shapes, exact, mesh_file):
    barge = shapes.barge([(0, 8, 0, 14), (30, 8, 0, 7), (60, 8, 0, 7)])
    free, level = (
        fleetopt.hydro(mesh_file(barge), draughts=[6], angles=[50], level_trim=held).cross_curves.kn[0, 0]
        for held in (False, True)
    )
    assert free == pytest.approx(exact.gz(barge, 6, 0, [50])[0], abs=1e-4)
    assert level > free + 0.02


def test_a_form_and_its_exported_mesh_agree(ship_file, mesh_file):
    size = {"length": 120, "breadth": 17, "draught": 7, "depth": 10}
    form = fleetopt.hydro(ship_file(hull={"form": "series60", "block_coefficient": 0.7, **size}), draughts=[7])
    mesh = fleetopt.hydro(mesh_file(HullFamily().lines(0.7).mesh(**size)), draughts=[7])
    assert form.hydrostatics[0].block_coefficient == pytest.approx(0.7)
    assert mesh.cross_curves.kn == pytest.approx(form.cross_curves.kn, abs=2e-3)
    assert mesh.warnings == []


def test_options_for_a_bare_file_and_every_output(shapes, mesh_file, cli, tmp_path):
    path = mesh_file(shapes.ship()[..., [0, 2, 1]] * 1000)
    assert cli("hydro", path).status == 2
    run = cli("hydro", path, "--unit", "mm", "--up", "y", "--out", tmp_path / "out")
    assert (run.status, "inverted" in (tmp_path / "out" / "result.json").read_text()) == (0, True)
    names = {"hydrostatics", "cross_curves", "bonjean", "body_plan"}
    assert {each.name for each in (tmp_path / "out").iterdir()} >= {f"{n}.{e}" for n in names for e in ("csv", "png")}


def test_draughts_outside_the_hull(ship_file, cli):
    found = cli("hydro", ship_file(), "--draughts", "0:12:6", "--json").json
    assert [row["volume"] for row in found["hydrostatics"]] == pytest.approx([12000, 20000])
    assert found["hydrostatics"][1]["block_coefficient"] is None
    assert "above the deck" in found["warnings"][1]
    run = cli("hydro", ship_file(), "--draughts", "-1")
    assert (run.status, "clear of the water" in run.err) == (2, True)
