"""The full calculation and the linear rows, each against a box barge's closed forms."""

import numpy as np
import pytest

from fleetopt.analysis.limits import check_limits
from fleetopt.analysis.strength import shear_and_bending
from fleetopt.cargo.containers.linear import Moments, Planes
from fleetopt.ship.weights import Weights
from tests.inside import arrays

W = 1500.0
X = np.arange(10.0, 100.0, 10.0)


def full(vessel, masses):
    loaded = vessel.loaded(vessel.locations.weights(masses, np.full(5, 5.0), np.zeros(5)), np.zeros(0))
    return shear_and_bending(loaded, X), np.array(loaded.position.draughts)


def linear(vessel, masses):
    moments = Moments(vessel, vessel.locations.vcg, vessel.locations.tcg, np.zeros(0))
    load = np.append(masses, [0.0, 1.0])
    planes = Planes(moments, moments.point(load), vessel.displacements)
    return planes.girder() @ load, planes.draughts @ load


@pytest.mark.parametrize("calculate", [full, linear])
def test_a_load_amidships_sags_the_barge(barge, calculate):
    (shear, bending), draughts = calculate(arrays(barge()), W * np.eye(5)[2])
    assert draughts == pytest.approx([1.75, 1.75])
    assert shear == pytest.approx(W * np.array([0.1, 0.2, 0.3, 0.4, 0, -0.4, -0.3, -0.2, -0.1]), abs=1e-5)
    assert bending[4] == pytest.approx(-W * (100 - 20) / 8)


@pytest.mark.parametrize("calculate", [full, linear])
def test_a_load_forward_trims_the_barge(barge, calculate):
    (shear, bending), draughts = calculate(arrays(barge()), W * np.eye(5)[3])
    trim = 12 * W * 20 / (20 * 100**2)
    assert draughts == pytest.approx([1.75 - trim / 2, 1.75 + trim / 2])
    # From the stern, the extra buoyancy a metre is a + b·x, and the cargo starts at 60 m.
    a, b = W / 100 - 20 * trim / 2, 20 * trim / 100
    covered = np.clip(X - 60, 0, 20)
    assert shear == pytest.approx(a * X + b * X**2 / 2 - W * covered / 20, abs=1e-5)
    assert bending == pytest.approx(W * covered / 20 * (X - 60 - covered / 2) - a * X**2 / 2 - b * X**3 / 6, abs=1e-3)


def test_gm_counts_a_tank_s_rising_centre_and_its_free_surface_only_when_slack(barge):
    tank = {"aft": 40, "fore": 60, "capacity": 2000, "vcg_empty": 0, "vcg_full": 2, "free_surface_moment": 900}
    vessel = arrays(barge(tanks=[tank]))
    half, whole = (vessel.loaded(Weights(), np.array([mass])).gm for mass in (1000.0, 2000.0))
    assert half == pytest.approx(0.75 + 400 / 18 - (8000 + 1000 * 1 + 900) / 3000)
    assert whole == pytest.approx(1 + 400 / 24 - (8000 + 2000 * 2) / 4000)


def test_the_check_fails_a_load_that_breaks_a_limit(barge):
    vessel = arrays(barge(bending=14_999))
    loaded = vessel.loaded(vessel.locations.weights(W * np.eye(5)[2], np.zeros(5), np.full(5, 400 / W)), np.zeros(0))
    failed = {each.id: each.value for each in check_limits(loaded, vessel.limits) if not each.passed}
    assert failed == pytest.approx({"bending": -15_000, "tcg": 400 / 3500})
