import numpy as np
import pytest

from fleetopt.geometry.slabs import Slabs

WEDGE = Slabs.prism((0, 10), [(1, 0), (3, 0), (7, 4), (1, 4)])
"""Its port side is y = 3 + z."""


def test_the_sides_of_a_layer():
    stepped = WEDGE | Slabs.box((10, 12), (-2, 1), (0, 1))
    assert stepped.sides_between(0.5, 2.5) == pytest.approx(np.array([[1, -2], [5.5, 1]]))
    assert stepped.sides_between(1.0, 9.0) == pytest.approx(np.array([[1, np.nan], [7, np.nan]]), nan_ok=True)


def test_a_mirror_image_has_its_centre_on_the_other_side():
    below = WEDGE.mirrored().moments_below(np.array([2.0]))
    # A square of 4 m² at y = 2, and a triangle of 2 m² at y = 11/3. The surface is 4 m across.
    assert (below.volume, below.volume_y, below.inertia) == pytest.approx((60, -10 * (8 + 22 / 3), 10 * 4**3 / 12))
    assert WEDGE.mirrored().envelope[:, 1].tolist() == [-7, -1]


def test_a_hole_is_no_part_of_the_volume():
    hollow = (WEDGE - Slabs.box((4, 20), (2, 3), (1, 3))).between(2, 7)
    assert (hollow.aft.tolist(), hollow.fore.tolist()) == ([2, 4], [4, 7])
    assert hollow.volumes_below(2.0) == pytest.approx([2 * 6, 3 * 5])
    assert hollow.volumes_below(4.0) == pytest.approx([2 * 16, 3 * 14])


def test_only_neighbours_of_the_same_shape_are_joined():
    halves = Slabs.box((10, 12), (0, 1), (0, 2)) | Slabs.box((10, 12), (1, 2), (0, 2))
    row = Slabs.box((0, 10), (0, 2), (0, 2)) | halves | Slabs.box((12, 13), (0, 4), (0, 1))
    row |= Slabs.box((14, 15), (0, 4), (0, 1))
    assert (row.aft.tolist(), row.fore.tolist()) == ([0, 12, 14], [12, 13, 15])


def test_levels_may_come_in_any_order():
    levels = np.array([9.0, 1.0, 3.0, -1.0])
    assert WEDGE.moments_below(levels).volume == pytest.approx([160, 25, 105, 0])
