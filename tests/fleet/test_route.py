"""A small route, A-B-C-B-D-A, worked by hand."""

import numpy as np
import pytest
from scipy.optimize import brentq

from fleetopt.core.errors import InputError
from fleetopt.design.methods import power
from fleetopt.geometry.body import Load
from fleetopt.geometry.fitted import FittedBody

TONNES = np.array([82_000, 98_000, 44_000, 14_000, 26_000])
DISTANCES = np.array([100, 500, 520, 60, 40])
# Boxes at A and B at 20 an hour and at C at 50; general cargo at 100 t and bulk at 300 t an hour.
HANDLING = 8000 / 20 + 8000 / 50 + 2 * 300 + 2 * 40
IN_PORT = 5 * 4 + 3
OLD_COSTS = {"cargo_time_cost": 3, "bulk_time_cost": 0.1, "lashing_cost": 500}


def test_leg_loads_with_a_port_called_twice_and_a_flow_past_the_home_port(small_study):
    route = small_study().fleet.route
    assert route.tonnes == pytest.approx(TONNES)
    assert route.hold_volume == pytest.approx([15_000, 0, 45_000, 0, 15_000])
    assert route.slots == pytest.approx([5000, 7000, 1000, 1000, 1000] + route.hold_volume / (6.3 * 2.5 * 2.6))
    assert (route.outbound, route.annual_tonnes, route.revenue) == (2, 154_000, 6_600_000)
    assert (route.tonne_miles, route.handling_hours) == pytest.approx((TONNES @ DISTANCES, HANDLING))
    assert (route.trip_hours, route.trip_dues, route.handling_cost) == (IN_PORT, 3400, 2 * 8 * 154_000)
    assert small_study({"route.turning_port": "D"}).fleet.route.outbound == 4


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"route.legs[5].to": "B"}, r"legs\[1\].*must close the round trip"),
        ({"route.flows[2].to": "B"}, r"flows\[2\].*starts and ends"),
        ({"route.flows[2].to": "Z"}, r'flows\[2\]: "Z" is not a port'),
        ({"route.turning_port": "A"}, "where the route starts"),
        ({"route.river.water_depth": 0.3}, "no deeper than"),
        ({f"route.flows[{row}].tonnes": 0 for row in range(1, 6)}, "no flow has any tonnes"),
    ],
)
def test_a_route_that_does_not_hang_together(small_study, settings, message):
    with pytest.raises(InputError, match=message):
        small_study(settings)


def test_sailings_capacity_and_costs(evaluated):
    evaluation, constraints = evaluated({"route.river.max_speed": 8, "economics": {"carbon_price": 50} | OLD_COSTS})
    found, ship = (
        {name: np.ravel(value)[0] for name, value in evaluation.quantities.items()},
        evaluation.concept,
    )
    speeds = np.array([8, 12, 12, 8, 8])
    sailings = (2 * 350 * 24 - HANDLING) / (IN_PORT + np.sum(DISTANCES / speeds))
    assert [found[name] for name in ("sailings", "interval", "round_trip")] == pytest.approx(
        [sailings, 365 / sailings, 700 / sailings]
    )
    room = 6560 - found["lightship"] - found["bunkers"] - 40
    for name, capacity, demand in [
        ("cargo_out.mass", room - evaluation.loader.fittings.unusable, 98_000),
        ("cargo_in.mass", room - evaluation.loader.fittings.unusable, 44_000),
        ("cargo_out.teu", 175, 7000),
        ("cargo_in.volume", found["hold_volume"], 45_000),
        ("cargo_river.mass", room - 160, 82_000),
    ]:
        assert (constraints[name].value, constraints[name].limit) == (pytest.approx(capacity * sailings), demand)

    # The model takes like legs together at their mean load; here each is taken alone.
    at_sea, engine, cargo = np.array([0, 1, 1, 0, 0]), ship.settings.propulsion, TONNES / sailings
    hull = power.underwater(ship.dimensions, 1 - (room - cargo) * (1 - 0.3 * at_sea) / 6560, engine)
    energy = sailings * np.sum(power.PowerCurve(ship.dimensions, hull, engine).at(speeds, at_sea) * DISTANCES / speeds)
    assert found["fuel"] == pytest.approx((190 * energy + 215 * 16_800 * (60 + 0.05 * found["power"])) / 1e6, rel=0.003)

    price, tonnage = ship.price.item() * 2**-0.05, found["gross_tonnage"]
    costs = {
        "fuel_cost": found["fuel"] * (600 + 50 * 3.206),
        "port_cost": sailings * (3400 + 5 * 0.3 * tonnage) + 2_464_000,
        "running_cost": 2
        * (550_000 * (tonnage / 3000) ** 0.3 + 500 * (175 - ship.grid.in_hold.item()) + 0.025 * price + 100_000),
        "time_cost": (3 - 2.9 * 12_000 * 140 / (TONNES @ DISTANCES)) * np.sum(TONNES * DISTANCES / speeds) / 24,
    }
    assert {name: found[name] for name in costs} == pytest.approx(costs)
    residual = 2 * price * 0.1
    assert found["cash_npv"] - found["npv"] == pytest.approx(costs["time_cost"] * 7.6060795)
    assert found["npv"] == pytest.approx((6.6e6 - sum(costs.values())) * 7.6060795 + residual / 1.1**15 - 2 * price)
    assert found["co2"] == pytest.approx(3.206e6 * found["fuel"] / (TONNES @ DISTANCES))


@pytest.mark.parametrize(("depth", "limit"), [(4.0, 9.0), (6.0, 9.0), (6.0, 12.0), (4.0, 5.0)])
def test_speed_in_shallow_water_against_the_converged_answer(evaluated, depth, limit):
    evaluation, _ = evaluated({"route.river.water_depth": depth, "route.river.max_speed": limit}, kind="river")
    ship = evaluation.concept

    def surplus(sailings):
        load = (ship.without_cargo + TONNES @ DISTANCES / 1220 / sailings) / 6560
        hull = power.underwater(ship.dimensions, load, ship.settings.propulsion)
        speed = min(power.shallow_water_speed(hull, 12.0, depth).item(), limit)
        return (16_800 - HANDLING) / (IN_PORT + 1220 / speed) - sailings

    assert evaluation.quantities["sailings"] == pytest.approx(brentq(surplus, 20, 200), rel=0.003)


def test_a_fleet_that_spends_its_year_in_port_is_infeasible_however_little_it_carries(evaluated):
    _, constraints = evaluated({"route.demand_factor": 0.001, "route.port.general_rate": 0.001})
    assert [name for name, each in constraints.items() if each.margin < 0 and "." not in name] == ["working_time"]


@pytest.fixture
def draught(small_study):
    family = small_study().family
    return lambda ship, volume: FittedBody(family, ship.dimensions).exact.position(Load(volume, 1.0)).draught


def test_river_draught_is_in_fresh_water_and_each_limit_meets_its_own_load(evaluated, draught):
    limits = {"route.river.max_draught": 4.0, "route.legs[4].max_draught": 2.5, "route.legs[5].water_depth": 3.0}
    evaluation, constraints = evaluated(limits | {"route.legs[2].max_draught": 6.0, "route.legs[3].max_draught": 7.0})
    ship, sailings = evaluation.concept, evaluation.quantities["sailings"]
    expected = {
        "river_draught": (14_000, 1.0, 2.5),
        "river_draught.leg_5": (26_000, 1.0, 2.7),
        "river_draught.leg_1": (82_000, 1.0, 4.0),
        "sea_draught": (98_000, 1.025, 6.0),
    }
    assert {name for name in constraints if name.startswith(("river_", "sea_"))} == {*expected, "sea_draught.ballasted"}
    for name, (tonnes, density, limit) in expected.items():
        volume = (ship.without_cargo + tonnes / sailings) / density
        assert (constraints[name].value, constraints[name].limit) == (
            pytest.approx(draught(ship, volume), abs=0.003),
            limit,
        )


def test_a_draught_limit_counts_the_ballast_that_her_stability_needs(evaluated):
    sailings = evaluated(kind="sea", cargo="container")[0].quantities["sailings"].item()
    full = {"variables.teu": 7000 * 3 / sailings, "route.demand_factor": 3, "route.port.container_rate": 60}
    full |= {"route.ports[1].container_rate": 150, "route.sea.max_draught": 4.5}
    evaluation, constraints = evaluated(full, kind="sea", cargo="container")
    assert constraints["cargo_out.teu"].margin == pytest.approx(0, abs=1e-12)
    judged = evaluation.equilibria[0].position
    assert constraints["sea_draught.ballasted"].value == pytest.approx(judged.draught - judged.trim / 2, abs=0.01)
    assert constraints["sea_draught"].margin > 0 > constraints["sea_draught.ballasted"].margin


def test_air_draught_is_that_of_the_lightest_leg_without_consumables(evaluated, draught):
    evaluation, constraints = evaluated(
        {"route.river.air_draught": 12.0, "route.river.lock_length": 104.0, "arrangement.house_height": 7.5}
    )
    ship, sailings = evaluation.concept, evaluation.quantities["sailings"]
    lightest = draught(ship, (ship.lightship + 14_000 / sailings) / 1.025)
    assert constraints["air_draught"].value == pytest.approx(8 + 2.5 + 7.5 - lightest, abs=0.003)
    # Leg 1 has the most slots in use, all in the hold. They are weighed as boxes, the lightest cargo.
    boxes = (5000 + 15_000 / 40.95) * 14 / sailings
    assert constraints["air_draught.cargo"].value == pytest.approx(
        10.0 - draught(ship, (ship.lightship + boxes) / 1.025), abs=0.003
    )
    assert (constraints["lock_length"].value, constraints["lock_length"].limit) == (pytest.approx(105), 104)


def test_money_is_cash_unless_the_study_prices_time(evaluated):
    found = evaluated()[0].quantities
    assert (found["time_cost"], found["cash_npv"]) == (0, found["npv"])


def test_a_transit_counts_the_legs_the_delays_and_the_port_between(evaluated):
    """From A to C by way of B, where 2,000 boxes and 12,000 t of bulk are handled in a year."""
    evaluation, constraints = evaluated({"route.flows[1].max_transit": 2.5, "route.flows[4].max_transit": 9})
    at_b = 4 + (2000 / 20 + 40) / evaluation.quantities["sailings"]
    assert constraints["transit.flow_1"].value == pytest.approx((600 / 12 + 3 + at_b) / 24)
    assert constraints["transit.flow_1"].limit == 2.5
    assert constraints["transit.flow_4"].value > (140 / 12 + 3 + 4) / 24


def test_a_leg_takes_a_canals_limits_unless_it_has_its_own(small_study):
    leg = small_study({"route.legs[2].canal": "kiel", "route.legs[2].max_draught": 6.0}).fleet.route.legs[1]
    assert (leg.lock_length, leg.lock_breadth, leg.max_draught, leg.air_draught) == (235, 32.5, 6.0, 40)


def test_allowances_are_paid_from_5000_gross_tons(evaluated):
    market = {"emissions.ets_price": 80, "emissions.ets_share": 0.5}
    small, large = (evaluated(market | {"variables.length": each})[0].quantities for each in (100, 140))
    assert small["gross_tonnage"] < 4900 < 5000 < large["gross_tonnage"]
    assert [each["fuel_cost"] / each["fuel"] for each in (small, large)] == [
        pytest.approx(600),
        pytest.approx(600 + 40 * 3.206),
    ]


def test_a_cargo_that_her_type_cannot_carry_is_refused(small_study):
    with pytest.raises(InputError, match=r'flows\[1\]: this is liquid cargo.*ship_type = "tanker"'):
        small_study(cargo="liquid")


def test_a_sea_legs_canal_allows_less_draught_in_sea_water(small_study):
    leg = small_study({"route.legs[2].canal": "panamax", "route.legs[2].kind": "sea"}).fleet.route.legs[1]
    assert leg.max_draught == pytest.approx(12.04 * 0.995 / 1.025)
