import dataclasses

import numpy as np
import pytest

from criteria import Condition
from criteria.questions import placeholder
from series60 import LeverCurve

ANGLES = np.linspace(0.0, 90.0, 181)


@pytest.fixture(scope="session")
def ship():
    """Makes a 100 m ship with GM 1.25 m, with any facts changed."""
    base = Condition(
        length=100.0,
        waterline_length=100.0,
        breadth=16.0,
        depth=8.0,
        draught=6.0,
        displacement=6888.0,
        block_coefficient=0.70,
        waterplane_coefficient=0.80,
        half_draught_breadth=16.0,
        km=7.55,
        kg=6.3,
        windage_area=800.0,
        windage_height=4.0,
        deck_edge_angle=25.0,
        speed=14.0,
        ask=placeholder,
    )
    return lambda **facts: dataclasses.replace(base, **facts)


@pytest.fixture(scope="session")
def curve():
    """Makes a curve from GZ as a function of heel in radians. By default 0.5·sin 2.5φ, whose GM is 1.25 m."""

    def make(gz=lambda heel: 0.5 * np.sin(2.5 * heel), angles=ANGLES):
        heel = np.radians(angles)
        return LeverCurve(angles, gz(heel), gz(heel + 1e-20j).imag / 1e-20)

    return make


@pytest.fixture(scope="session")
def judged():
    """A rule set's criteria for one ship, by short name, with plain numbers."""

    def judge(rules, curve, ship):
        numbers = ("value", "limit", "margin")
        return {
            each.id: dataclasses.replace(each, **{key: np.asarray(getattr(each, key)).item() for key in numbers})
            for each in rules.criteria(curve, ship)
        }

    return judge
