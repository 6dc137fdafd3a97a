"""The US and small-ship sets, on curves whose measures have closed forms."""

import numpy as np
import pytest

import fleetopt
from criteria.small_ships import Fishing, Pontoon, Supply
from criteria.uscg import Uscg


def peaking_at(degrees, height):
    return lambda heel: height * np.sin(90 / degrees * heel)


def failing(found):
    return {name for name, each in found.items() if each.margin < 0}


@pytest.mark.parametrize(
    ("settings", "depth", "gm"),
    [
        ({}, 8.0, 0.3957),
        ({"service": "protected"}, 8.0, 0.033836 * 800 * 7 / 6888 / 0.125),
        ({}, 12.0, 0.060836 * 800 * 7 / 6888 / np.tan(np.radians(14))),
    ],
)
def test_the_us_weather_gm(curve, ship, judged, settings, depth, gm):
    found = judged(Uscg(**settings), curve(), ship(depth=depth, deck_edge_angle=40.0))
    assert found["weather_gm"].limit == pytest.approx(gm, abs=5e-5)


def test_the_us_weather_rule_alone_needs_the_lever_too(curve, ship, judged):
    found = judged(Uscg(unusual_form=False), curve(), ship())
    heel = np.arctan(0.125)
    assert list(found) == ["weather_gm", "weather_gz"]
    assert (found["weather_gz"].value, found["weather_gz"].limit) == pytest.approx(
        (0.5 * np.sin(2.5 * heel), 0.3957 * np.sin(heel)), abs=1e-5
    )


def test_an_early_maximum_passes_by_paragraph_c(curve, ship, judged):
    found = judged(Uscg(), curve(peaking_at(22, 0.4), np.linspace(0, 60, 121)), ship())
    assert failing(found) == set()
    assert np.isnan(found["angle_of_max"].value)
    assert found["area_to_max"].value == pytest.approx(0.4 * 22 / 90)
    assert found["area_to_max"].limit == pytest.approx(np.radians(3.15 + 0.057 * 8))


def test_a_late_maximum_cannot_use_paragraph_c(curve, ship, judged):
    # Both curves have every area that either paragraph needs, and neither reaches 0.20 m.
    def flat_topped(slope):
        return curve(lambda heel: 0.19 * np.tanh(12 * heel) + slope * heel)

    assert failing(judged(Uscg(), flat_topped(-1e-4), ship())) == set()
    assert failing(judged(Uscg(), flat_topped(1e-4), ship())) == {"gz_30"}


@pytest.mark.parametrize(("length", "least"), [(80.0, 20.0), (125.0, 17.5), (160.0, 15.0)])
def test_a_pontoon(curve, ship, judged, length, least):
    found = judged(Pontoon(), curve(peaking_at(9, 1.0), np.linspace(0, 30, 301)), ship(length=length))
    lever = 540 * 800 * 7 / (9810 * 6888)
    assert found["area_to_max"].value == pytest.approx(0.1)
    assert (found["wind_heel"].value, found["wind_heel"].limit) == pytest.approx(
        (np.degrees(np.arcsin(lever)) / 10, 12.5)
    )
    assert (found["range"].value, found["range"].limit) == pytest.approx((18.0, least))
    assert failing(found) == ({"range"} if least > 18 else set())


@pytest.mark.parametrize(
    ("length", "settings", "least"), [(40.0, {}, 0.35), (70.0, {}, 0.15), (40.0, {"full_superstructure": True}, 0.15)]
)
def test_a_fishing_vessels_gm(curve, ship, judged, length, settings, least):
    gm = judged(Fishing(**settings), curve(), ship(length=length, km=6.6))["gm"]
    assert (gm.limit, gm.margin >= 0) == (least, least < 0.3)


@pytest.mark.parametrize(("length", "pressure"), [(30.0, (386 + 429) / 2), (46.0, 504.0)])
def test_a_small_fishing_vessel_meets_less_wind(curve, ship, length, pressure):
    gust = Fishing().gust(curve(), ship(length=length, windage_height=2.5))
    assert gust.steady_lever == pytest.approx(pressure * 800 * 5.5 / (9810 * 6888))


def test_a_supply_vessel_needs_freeboard_at_the_stern(ship_file):
    hull = {"form": "box", "length": 60, "breadth": 14, "depth": 6}
    path = ship_file({"displacement": 1.025 * 60 * 14 * 5, "kg": 2.5, "lcg": 28.5}, hull=hull)
    found = fleetopt.check(path, rules=[Supply()], draughts=[5.0]).conditions[0]
    stern = found.criteria["supply.stern_freeboard"]
    # With G at the height of B, a box trims by 12·d·(LCB − LCG)/L.
    assert (stern.value, stern.limit, stern.passed) == (pytest.approx(1 - 0.75, abs=1e-3), 0.3, False)
    assert "supply.area_0_40" not in [each.id for each in found.criteria]
