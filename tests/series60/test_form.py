import runpy
from pathlib import Path

import numpy as np
import pytest
import trimesh

from series60 import surface_coefficients
from series60.family import Erection, HullFamily
from series60.forms import Box, MeasuredForm, Series60

ERECTIONS = (Erection(0.0, 0.15, 0.3), Erection(0.15, 0.9, 0.2, 0.8), Erection(0.9, 1.0, 0.3))


@pytest.mark.parametrize("row", range(5))
def test_the_form_matches_each_parent(validation_data, row):
    folder = validation_data / "series60"
    nominal, block, _, _, waterplane, lcb, _, kb, _ = np.loadtxt(folder / "particulars.csv", delimiter=",", skiprows=1)[
        row
    ]
    table = np.loadtxt(folder / f"s60_cb0{nominal * 100:.0f}_offsets.csv", delimiter=",", skiprows=1)
    lines = HullFamily().lines(nominal)
    offsets = [
        np.interp(np.unique(table[:, 1]), Series60.waterlines, each) for each in lines.offsets(np.unique(table[:, 0]))
    ]
    water = lines.hull(100.0, 1.0, 1.0, 1.5).hydrostatics(1.0)
    assert np.sqrt(np.mean((np.ravel(offsets) - table[:, 2]) ** 2)) < 0.005
    assert water.volume[0] / 100 == pytest.approx(block, abs=0.002)
    assert water.waterplane_area[0] / 100 == pytest.approx(waterplane, abs=0.002)
    assert water.kb[0] == pytest.approx(kb, abs=0.0005)
    assert water.lcb[0] == pytest.approx(50 + lcb, abs=0.05)


def test_the_script_gives_the_shipped_coefficients(validation_data):
    script = runpy.run_path(str(Path(__file__).parents[2] / "studies" / "fit_series60.py"))
    assert script["fit"](validation_data / "series60") == pytest.approx(np.array(surface_coefficients.NET), abs=1e-4)


def test_the_form_has_the_block_coefficient_asked_for_and_changes_gradually():
    blocks, x = np.linspace(0.55, 0.90, 71), np.linspace(0, 1, 101)
    lines = [HullFamily().lines(block) for block in blocks]
    assert [each.hull(1.0, 1.0, 1.0, 1.05).hydrostatics(1.0).volume[0] for each in lines] == pytest.approx(
        blocks, abs=1e-9
    )
    offsets = np.array([each.offsets(x) for each in lines])
    assert offsets.min() >= 0
    assert offsets.max() <= 1 + 1e-12
    # A jump would stay as large when the step is halved.
    assert np.abs(np.diff(offsets, axis=0)).max() < 0.6 * np.abs(np.diff(offsets[::2], axis=0)).max()


def test_it_is_wall_sided_above_one_and_a_half_draughts():
    areas = HullFamily().lines(0.7).hull(100, 16, 4, 10).hydrostatics([5.0, 6.0, 8.0, 10.0]).waterplane_area
    assert areas[0] < areas[1]
    assert areas[2:] == pytest.approx(areas[1])


def test_erections_add_their_own_volume():
    hull = HullFamily(Box(), ERECTIONS).lines(1.0).hull(100, 20, 5, 10)
    assert hull.enclosed_volume == pytest.approx(20000 + 25 * 20 * 3 + 75 * 16 * 2)


@pytest.mark.parametrize(("block", "depth"), [(0.55, 4.2), (0.72, 6.0), (0.9, 10.0)])
def test_the_mesh_is_closed_wound_outwards_and_of_the_same_volume(block, depth):
    lines = HullFamily(erections=ERECTIONS).lines(block)
    mesh = trimesh.Trimesh(**trimesh.triangles.to_kwargs(lines.mesh(100, 14, 4, depth)))
    assert mesh.is_watertight
    assert mesh.is_winding_consistent
    assert mesh.volume == pytest.approx(lines.hull(100, 14, 4, depth).enclosed_volume, rel=2e-4)


def test_a_hull_measured_as_a_parent_gives_itself_back():
    original = HullFamily().lines(0.7).hull(120, 17, 7, 10)
    again = HullFamily(MeasuredForm.of(original, 7.0)).lines(0.7).hull(120, 17, 7, 10)
    assert again.gz(9000, 6.5, range(0, 91, 10)) == pytest.approx(original.gz(9000, 6.5, range(0, 91, 10)), abs=0.005)


def test_out_of_range_and_overlapping_input_is_refused():
    with pytest.raises(ValueError, match="form spans"):
        HullFamily().lines(0.95)
    with pytest.raises(ValueError, match="overlap"):
        HullFamily(erections=(Erection(0, 0.3, 0.2), Erection(0.2, 0.9, 0.2)))
