import numpy as np
import pytest

from fleetopt.geometry.fitted_lines import FittedLines
from series60.cross_curves import MainDimensions
from series60.forms import Box


def test_one_box_is_cut_at_many_stations_and_at_heights_in_any_order():
    lines = FittedLines(Box(), MainDimensions(*np.array([[100.0], [20.0], [5.0], [8.0], [1.0]])))
    x, z = np.array([30.0, 50.0, 70.0]), np.array([[4.0], [0.5], [20.0], [9.0]])
    half_breadth, area, moment = lines.cut(x, z)
    assert half_breadth == pytest.approx(np.full((4, 3), 10.0))
    assert area == pytest.approx(20 * z + 0 * x)
    assert moment == pytest.approx(10 * z**2 + 0 * x)
