import numpy as np
import pytest

from fleetopt.geometry.edges import Edges
from fleetopt.geometry.slabs import Slabs
from series60 import Section

TRIANGLE = np.array([[0.0, 0.0], [4.0, 2.0], [0.0, 2.0]])


def test_a_wedge_has_the_moments_of_its_closed_form():
    wedge, z = Slabs.prism((10.0, 13.0), TRIANGLE), np.array([0.5, 1.0, 2.0])
    below, volume = wedge.moments_below(z), 3 * z**2
    assert below.volume == pytest.approx(volume, rel=1e-12)
    assert np.array(below[1:4]) / volume == pytest.approx(np.array([11.5 + 0 * z, 2 * z / 3, 2 * z / 3]), rel=1e-12)
    assert below.inertia == pytest.approx(3 * (2 * z) ** 3 / 12, rel=1e-12)
    assert wedge.level_of(0.75) == pytest.approx(0.5, rel=1e-12)


def test_a_hole_is_taken_from_its_own_section():
    square = np.array([[-1.0, -1.0], [5.0, -1.0], [5.0, 5.0], [-1.0, 5.0]])
    edges = Edges.from_sections([Section(0.0, 1.0, [square, TRIANGLE[::-1]]), Section(1.0, 1.0, [TRIANGLE])])
    assert edges.areas_below(np.array([-2.0, 1.0, 9.0])) == pytest.approx(np.array([[0, 11, 32], [0, 1, 4]]))
