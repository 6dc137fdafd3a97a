import runpy
from pathlib import Path

import numpy as np
import pytest
import trimesh

from series60.approximator import fingerprint
from series60.family import Erection, HullFamily
from series60.forms import section_areas
from series60.modern import NOSE, TRANSOM, Modern

FLUSH = HullFamily(Modern())
DECKED = HullFamily(Modern(), (Erection(0.0, 0.15, 0.3), Erection(0.15, 0.9, 0.2, 0.8), Erection(0.9, 1.0, 0.3)))
X = np.linspace(TRANSOM, NOSE, 212)


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(Path(__file__).parents[2] / "studies" / "modern_form.py"))


@pytest.mark.parametrize(("block", "lcb"), [(0.55, -2.2), (0.65, -1.4), (0.75, 1.0), (0.83, 2.5), (0.92, 2.0)])
def test_it_has_the_block_coefficient_and_the_lcb_asked_for(block, lcb):
    lines = DECKED.lines(block)
    assert lines.hull(100, 1, 1, 1.05).hydrostatics(1.0).volume[0] == pytest.approx(100 * block, abs=1e-7)
    fine = lines.refined(600).hull(100, 1, 1, 1.05).hydrostatics(1.0)
    assert (fine.volume[0], fine.lcb[0]) == pytest.approx((100 * block, 50 + lcb), abs=0.03)


@pytest.mark.parametrize("block", [0.55, 0.7, 0.92])
def test_it_has_a_bulb_flare_and_a_wide_transom(block):
    offsets, z = FLUSH.lines(block).offsets, Modern.waterlines
    transom, bow, ahead = offsets(np.array([TRANSOM, 0.95, 1.015]))
    assert ahead[z == 0.5] > 0.1
    assert ahead[z == 1] == 0
    assert np.all(np.diff(bow[z >= 1]) > 0)
    assert transom[z == 0.9] == 0
    assert transom[z == 1.7] > 0.8
    assert 0 <= offsets(X).min() < offsets(X).max() <= 1


@pytest.mark.parametrize("block", [0.55, 0.62, 0.7, 0.8, 0.92])
def test_the_curve_of_areas_has_one_peak(block):
    steps = np.diff(section_areas(FLUSH.lines(block).offsets(X), Modern.waterlines))
    assert np.count_nonzero(np.diff(np.sign(steps[np.abs(steps) > 1e-12]))) == 1


@pytest.mark.slow
def test_it_is_smooth_in_the_block_coefficient():
    """A corner's second difference only halves with the step; a smooth curve's falls to a quarter."""
    offsets = np.array([Modern().parent(block)(X) for block in np.linspace(0.55, 0.92, 149)])
    assert np.abs(np.diff(offsets, 2, axis=0)).max() < 0.35 * np.abs(np.diff(offsets[::2], 2, axis=0)).max()


@pytest.mark.parametrize(("block", "depth"), [(0.55, 4.2), (0.72, 6.0), (0.92, 10.0)])
def test_the_mesh_is_closed_wound_outwards_and_of_the_same_volume(block, depth):
    lines = DECKED.lines(block)
    mesh = trimesh.Trimesh(**trimesh.triangles.to_kwargs(lines.mesh(100, 14, 4, depth)))
    assert mesh.is_watertight
    assert mesh.is_winding_consistent
    assert mesh.volume == pytest.approx(lines.hull(100, 14, 4, depth).enclosed_volume, rel=5e-4)


def test_it_refuses_a_block_coefficient_out_of_its_range():
    with pytest.raises(ValueError, match=r"spans 0\.55 to 0\.92"):
        FLUSH.lines(0.93)


def test_its_fit_is_cached_under_a_name_that_follows_its_tables(tmp_path, monkeypatch):
    assert len({fingerprint(each) for each in (FLUSH, HullFamily(Modern()), DECKED, HullFamily())}) == 3
    monkeypatch.setattr("series60.approximator.resources.files", lambda package: tmp_path)
    (tmp_path / "modern.py").write_text("SHOULDER = 2.6")
    before = fingerprint(FLUSH)
    (tmp_path / "modern.py").write_text("SHOULDER = 2.7")
    assert fingerprint(FLUSH) != before


@pytest.mark.slow
def test_it_is_near_the_kcs_both_trimmed_and_at_even_keel(script, validation_data):
    trimmed, level = script["kcs"](validation_data).values()
    assert trimmed[1][-1] == pytest.approx(14.47, abs=0.01)
    assert level[0] == pytest.approx(52_030, rel=2e-3)  # Her published volume, which has no rudder in it.
    for figures in (trimmed, level):
        km, surface = script["errors"](Modern(), script["KCS"], *figures, script["KCS_FRACTIONS"])
        assert np.abs(km).max() < 0.025
        assert np.abs(surface).max() < 0.025


@pytest.mark.parametrize("ship", ["JBC, bulk carrier", "Sofia, general cargo ship"])
def test_it_is_near_ships_that_it_was_not_drawn_to(script, ship):
    assert np.abs(script["errors"](Modern(), *script["SHIPS"][ship])).max() < 0.02
