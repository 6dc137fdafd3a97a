import numpy as np
import pytest

from fleetopt.design.settings import ParentHull
from fleetopt.geometry.hull_body import HullBody
from fleetopt.io.parents import read_parent
from series60.cross_curves import MainDimensions
from series60.family import HullFamily
from series60.forms import Box, Series60
from series60.immersed_body import immersed_body
from series60.modern import TRANSOM, Modern


def hulls_of(*size):
    return MainDimensions(*np.broadcast_arrays(*(np.array(each, float, ndmin=1) for each in size)))


def test_a_box():
    body = immersed_body(Box(), hulls_of(100, 20, 5, 8, 1.0), 0.5)
    expected = (2.5, 50, 50, 2000, 50, 0, 0, 100, 50, 100 * (20 + 2 * 2.5))
    assert np.ravel(body) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("form", "size", "block"),
    [
        (Modern(), (230, 32.2, 10.8, 19), 0.651),
        (Modern(), (110, 11.4, 3.2, 5), 0.905),
        (Modern(), (80, 20, 4, 7), 0.565),
        (Series60(), (120, 17, 7, 10), 0.73),
    ],
)
def test_it_agrees_with_the_kernel_and_the_mesh(form, size, block):
    draughts = size[2] * np.array([0.33, 0.77, 0.94, 1.0, 1.13])
    water = HullBody.from_lines(HullFamily(form).lines(block), size).hydrostatics(draughts)
    body = immersed_body(form, hulls_of(*size, block), water.volume / water.volume[3])
    assert body.draught == pytest.approx(draughts, rel=5e-4)
    assert body.lcb == pytest.approx(water.lcb, rel=5e-4)
    assert body.waterplane_area == pytest.approx(water.waterplane_area, rel=3e-3)
    assert body.wetted_surface + body.transom_area == pytest.approx(water.wetted_surface, rel=3e-3)
    assert body.midship_area.max() >= water.midship_section_area.max() * (1 - 1e-3)


def test_the_fullest_bulb_is_an_ellipse():
    """It is 0.18 B by 0.9 T, and the bilge takes a little off its foot."""
    body = immersed_body(Modern(), hulls_of(200, 30, 10, 15, 0.92), 1.0)
    assert body.bulb_area == pytest.approx(np.pi / 4 * 5.4 * 9, rel=0.015)
    assert body.bulb_height == pytest.approx(4.5, rel=0.005)
    assert (body.waterline_length[0], body.waterline_middle[0]) == pytest.approx((205, 97.5))


def test_the_transom_is_dry_at_part_load_and_deeper_overloaded():
    body = immersed_body(Modern(), hulls_of(200, 30, 10, 15, 0.7), np.array([0.6, 1.0, 1.2]))
    z, section = Modern.waterlines, HullFamily(Modern()).lines(0.7).offsets(np.array([TRANSOM]))[0]
    levels = np.linspace(0, body.draught, 2001)
    expected = 30 * np.trapezoid(np.interp(levels / 10, z, section), levels, axis=0)
    assert body.transom_area == pytest.approx(expected, rel=0.01, abs=0.01)
    assert expected[0] == 0 < expected[1] < expected[2]


def test_series_60_has_no_bulb_and_no_transom():
    body = immersed_body(Series60(), hulls_of(200, 30, 10, 15, [0.55, 0.7, 0.9]), np.array([[0.5], [1.2]]))
    assert body.bulb_area.shape == (2, 3)
    assert not np.any([body.bulb_area, body.transom_area])


def test_a_parent_hull_is_measured_too(validation_data):
    """The S175's LCB is ShipX's, from an aft perpendicular 1.66 m ahead of the end of her waterline."""
    form = read_parent(validation_data / "hulls" / "s175_offsets.csv", ParentHull(draught=9.5), [])
    body = immersed_body(form, hulls_of(176.66, 25.4, 9.5, 11, form.parent_range[0]), 1.0)
    assert body.lcb == pytest.approx(84.953 + 1.66, abs=0.1)
    assert body.wetted_surface == pytest.approx(5376, rel=5e-3)  # Of the mesh that is lofted through her offsets.
