"""Ballast in ten equal tanks of each kind, along a ship of 100 m."""

from types import SimpleNamespace

import numpy as np
import pytest

from fleetopt.design.ballast import Ballast, Moments, place_ballast, slack_centres
from fleetopt.design.blocks import Blocks, Places
from fleetopt.design.capacities import Capacities

LENGTH = np.array([100.0])
ROWS = Places.between(10.0, 90.0, 10, LENGTH)
ENDS = Places(np.array([[0.0], [90.0]]), np.array([[10.0], [100.0]]), LENGTH)


def placed(wanted, room, moment, leeway=0.0, are_real=True, short=0.0):
    """The tonnes in each of the double bottom, the wings and the peaks, with a column for each case."""
    bottom, wings = (Blocks.spread(ROWS, np.full((10, 1), 100.0), kg) for kg in (0.5, 4.0))
    peaks, none = Blocks.spread(ENDS, np.full((2, 1), 80.0), 3.0), np.zeros(1)
    tanks = Capacities(bottom, wings, peaks, bottom, bottom, (none, none, none), none, none, 5, are_real)
    wanted, room, moment = (each[:, None] for each in np.broadcast_arrays(*np.atleast_1d(wanted, room, moment)))
    moments = Moments(50 + 0 * moment, moment, moment - leeway)
    return [each[..., 0] for each in place_ballast(tanks, 1.0, wanted, room, moments, np.array([5000.0]), short)]


def moment_of(bottom, wings, peaks):
    return ((bottom + wings) * (ROWS.middles - 50)).sum(axis=0) + (peaks * (ENDS.middles - 50)).sum(axis=0)


@pytest.mark.parametrize("moment", [-6000.0, 0.0, 2500.0])
def test_the_double_bottom_fills_first_and_has_the_moment(moment):
    bottom, wings, peaks = placed(450.0, 5000.0, moment)
    assert (bottom.sum(), wings.sum(), peaks.sum()) == pytest.approx((450, 0, 0), abs=1e-6)
    assert moment_of(bottom, wings, peaks) == pytest.approx(moment, abs=50)
    assert np.count_nonzero((bottom > 1e-6) & (bottom < 100 - 1e-6)) <= 2


def test_a_peak_takes_part_of_the_room_when_the_run_is_at_its_end():
    """200 t in the two foremost tanks have 6,400 t·m."""
    bottom, wings, peaks = placed(5000.0, 200.0, 7200.0)
    assert bottom.sum() + peaks.sum() == pytest.approx(200)
    assert (peaks[0], peaks[1] > 0) == (0, True)
    assert 6400 < moment_of(bottom, wings, peaks) <= 7220


def test_full_tanks_are_given_up_only_to_keep_her_within_her_limits():
    """The fore peak gives 3,600 t·m."""
    full = placed(5000.0, 5000.0, 12_000.0, leeway=10_000.0)
    assert sum(each.sum() for each in full) == pytest.approx(2080, abs=1)
    trimmed = placed(5000.0, 5000.0, 12_000.0)
    assert sum(each.sum() for each in trimmed) < 1900
    assert moment_of(*trimmed) == pytest.approx(12_000, rel=0.01)


def test_a_ship_that_gives_up_tanks_takes_all_the_trim_that_she_may():
    assert moment_of(*placed(5000.0, 5000.0, 20_000.0, leeway=6000.0)) == pytest.approx(14_000, rel=0.03)


def test_the_peaks_make_up_a_least_draught_without_trimming_her():
    level, deeper = (placed(5000.0, 5000.0, 0.0, short=each) for each in (0.0, 60.0))
    assert (deeper[2] - level[2])[:, 0] == pytest.approx([30, 30])
    assert moment_of(*deeper) == pytest.approx(0, abs=1)


def test_it_never_takes_more_than_the_room_or_a_tank():
    room, moment = np.random.default_rng(0).uniform([0, -3e4], [2500, 3e4], (500, 2)).T
    found = placed(5000.0, room, moment)
    assert np.all(sum(each.sum(axis=0) for each in found) <= room + 1e-6)
    assert all(
        each.min() >= -1e-6 and each.max() <= most + 1e-6 for each, most in zip(found, (100, 100, 80), strict=True)
    )


def test_the_search_sees_no_corner_from_no_room_to_full_tanks():
    room = np.linspace(-20, 2400, 24_201)
    slopes = np.diff(moment_of(*placed(5000.0, room, 30_000.0, 1e5, are_real=False))) / 0.1
    assert np.abs(np.diff(slopes)).max() < 0.5  # From one real tank to the next, the arm jumps by 8 m.


def test_slack_tanks_have_the_mean_centre_of_real_ones():
    """Real ones are prisms from the floor at 1 m to 7 m, and a run of them starts anywhere."""
    wings, none = Blocks.spread(ROWS, np.full((10, 1), 100.0), 4.0), np.zeros(1)
    peaks = Blocks.spread(ENDS, np.full((2, 1), 80.0), 3.0)
    tanks = Capacities(wings, wings, peaks, wings, wings, (none, none, none), none, none, 10)
    layout = SimpleNamespace(pairs=1, floor=1.0, peak_top=6.0)
    for mass, tolerance in ((1.0, 0.03), (430.0, 0.01), (1000.0, 1e-9)):
        start = np.linspace(0, 1000 - mass, 2001)
        fills = np.diff(np.clip(np.arange(11)[:, None] * 100.0, start, start + mass), axis=0) / 100
        real = np.mean((fills * (1 + 3 * fills)).sum(axis=0) / fills.sum(axis=0))
        masses = np.full((10, 1, 1), mass / 10)
        kg = slack_centres(tanks, Ballast(masses, masses, np.full((2, 1, 1), 80.0)), 1.0, layout)
        assert (kg[1].mean(), kg[2].mean()) == pytest.approx((real, 3.0), abs=tolerance)


@pytest.mark.parametrize("level", [1.0, 3.0, 5.0])
def test_a_slack_peak_has_the_centre_of_a_u_shaped_section(level):
    """Its breadth goes as z^¼ up to 6 m, so its volume goes as z^(5/4), and the centre is at 5/9 of any level."""
    wings, none = Blocks.spread(ROWS, np.full((10, 1), 100.0), 4.0), np.zeros(1)
    peaks = Blocks.spread(ENDS, np.full((2, 1), 80.0), 5 / 9 * 6)
    tanks = Capacities(wings, wings, peaks, wings, wings, (none, none, none), none, none, 10)
    empty, slack = np.zeros((10, 1, 1)), np.full((2, 1, 1), 80 * (level / 6) ** 1.25)
    kg = slack_centres(tanks, Ballast(empty, empty, slack), 1.0, SimpleNamespace(pairs=1, floor=1.0, peak_top=6.0))
    assert kg[2].ravel() == pytest.approx([5 / 9 * level] * 2)
