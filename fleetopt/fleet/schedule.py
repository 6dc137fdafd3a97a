"""A fleet on its route: how often it sails, what it burns, and whether the cargo and the waterways allow it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from criteria import Criterion, at_least, at_most
from fleetopt.design.concept import Concept
from fleetopt.design.loading import Loader
from fleetopt.design.methods import holtrop, power
from fleetopt.design.methods.smooth import smooth_min
from fleetopt.design.model import DesignEvaluation
from fleetopt.fleet.route import DEEP_WATER, Route
from fleetopt.fleet.settings import RouteSettings
from fleetopt.geometry.body import Load
from fleetopt.geometry.fitted import within_fit
from series60.arrays import Array, Value
from series60.hull import SEA_WATER

SPEED_ROUNDING = 0.2
"""Knots: the width over which a speed limit takes hold."""
TRIM_ROUNDING = 0.02
"""m."""
PASSES = 3
MIN_SAILINGS = 0.5
"""A year. A fleet that has no time for them is worked out as if it had, and fails `working_time`."""


@dataclass(frozen=True)
class Schedule:
    sailings: Array
    """Round trips a year, by the whole fleet."""
    fleet_hours: Array
    """In service in a year, of all ships together."""
    busy_hours: Array
    """Of them, what the year's handling and the minimum sailings take."""
    annual_fuel: Array
    tonne_days: Array
    """That cargo spends under way in a year."""
    underwater: holtrop.Underwater
    speeds: Array
    """These two have a row for each group of legs."""

    @classmethod
    def from_design(cls, ships: Array, concept: Concept, route: Route, settings: RouteSettings) -> "Schedule":
        engine, leg_groups = concept.settings.propulsion, route.leg_groups
        fleet_hours = 24 * settings.working_days * ships

        def trip_hours(speeds: Array) -> Array:
            return np.asarray(route.trip_hours + (leg_groups.distance / speeds).sum(axis=0))

        def sailings_at(speeds: Array) -> Array:
            # A year's handling takes the same time however it is shared out among the sailings.
            return np.asarray(np.maximum((fleet_hours - route.handling_hours) / trip_hours(speeds), MIN_SAILINGS))

        room = np.maximum(concept.displacement - concept.without_cargo, 0.0)
        tanks = SEA_WATER * concept.capacities.ballast
        limit = np.minimum(leg_groups.max_speed, 2 * concept.plant.speed)
        deep_speed = speeds = smooth_min(concept.plant.speed, limit, SPEED_ROUNDING)
        # In shallow water the load sets the speed, the speed the sailings, and the sailings the load.
        for _ in range(PASSES if leg_groups.water_depth.min() < DEEP_WATER else 1):
            cargo = np.minimum(leg_groups.mean_tonnes / sailings_at(speeds), room)
            ballast = leg_groups.at_sea * smooth_min(
                settings.ballast_at_sea * (room - cargo), tanks, 0.1 * tanks + 1e-9
            )
            displacement_ratio = np.minimum((concept.without_cargo + cargo + ballast) / concept.displacement, 1.5)
            hull = concept.plant.underwater(displacement_ratio)
            kept = power.shallow_water_speed(hull, deep_speed, leg_groups.water_depth) / deep_speed
            # She keeps up to the limit as far as the engine setting of her sea speed allows.
            deep_speed = smooth_min(concept.plant.speed, limit / kept, SPEED_ROUNDING)
            speeds = deep_speed * kept
        sailings = sailings_at(speeds)
        main = concept.plant.brake_power(hull, deep_speed, leg_groups.at_sea)
        trip_energy = (main * leg_groups.distance / speeds).sum(axis=0)
        fuel = sailings * trip_energy * engine.fuel_rate / 1e6 + fleet_hours * concept.plant.auxiliary_fuel
        tonne_days = (leg_groups.mean_tonnes * leg_groups.distance / speeds).sum(axis=0) / 24
        busy_hours = route.handling_hours + MIN_SAILINGS * trip_hours(speeds)
        return cls(sailings, fleet_hours, busy_hours, fuel, tonne_days, hull, speeds)


def transit_constraints(schedule: Schedule, route: Route, settings: RouteSettings) -> list[Criterion]:
    transits = route.transits
    hours = (
        transits.distances @ (1 / schedule.speeds)
        + transits.fixed[:, None]
        + transits.handling[:, None] / schedule.sailings
    )
    return [
        at_most(
            f"transit.flow_{index + 1}",
            each / 24,
            limit / 24,
            "days",
            f"time from {flow.origin} to {flow.destination}",
            "max_transit",
        )
        for index, each, limit in zip(transits.flows, hours, transits.limits.tolist(), strict=True)
        for flow in [settings.flows[index]]
    ]


def capacity_constraints(loader: Loader, schedule: Schedule, route: Route, settings: RouteSettings) -> list[Criterion]:
    """What the fleet can move over a leg in a year, against the fullest leg each way."""
    concept = loader.concept

    def carries(name: str, capacity: Array, demand: float, unit: str, label: str) -> Criterion:
        return at_least(name, capacity * schedule.sailings, demand, unit, f"annual cargo {label}", "route.flows")

    measures = [
        ("mass", concept.payload - loader.fittings.unusable, route.tonnes, "t/year", "by mass"),
        ("volume", loader.capacities.holds.total, route.hold_volume, "m³/year", "by hold volume"),
    ]
    if "container" in route.cargoes:
        measures.append(("teu", concept.teu, route.slots, "TEU/year", "by slots"))
    constraints = [
        carries(f"cargo_{way}.{name}", capacity, float(demand[legs].max()), unit, f"{way}, {label}")
        for way, legs in (("out", slice(route.outbound)), ("in", slice(route.outbound, None)))
        for name, capacity, demand, unit, label in measures
        if demand[legs].max() > 0
    ]
    if route.river_tonnes:
        to_marks = settings.river_density * concept.dimensions.volume - concept.without_cargo
        constraints.append(carries("cargo_river.mass", to_marks, route.river_tonnes, "t/year", "in fresh water"))
    return constraints


def draught_constraints(
    ship: DesignEvaluation, schedule: Schedule, route: Route, settings: RouteSettings
) -> tuple[list[Criterion], set[str]]:
    """Each is taken at its worst: draught with full consumables, and air draught with none, in sea water.

    With them come the ids of those that less cargo would ease.
    """
    concept, constraints, eased = ship.concept, [], set()

    def keep(name: str, value: Array, limit: float, label: str, by_cargo: bool = True) -> None:
        constraints.append(at_most(name, value, limit, "m", label, "route"))
        if by_cargo:
            eased.add(name)

    def draught(mass: Array, tonnes: Value, density: float = SEA_WATER) -> Array:
        """Outside the loads that the family was fitted at, she goes on as if wall-sided."""
        displacement, design = mass + tonnes / schedule.sailings, density * concept.dimensions.volume
        within = within_fit(displacement / design) * design
        afloat = ship.loader.body.at_trim(Load(within, density), 0.0)
        return np.asarray(afloat.draught + (displacement - within) / (density * afloat.waterplane_area))

    for kind, density in (("river", settings.river_density), ("sea", SEA_WATER)):
        for suffix, limit, tonnes in _governing(route, "max_draught", kind, route.tonnes):
            keep(
                f"{kind}_draught{suffix}",
                draught(concept.without_cargo, tonnes, density),
                limit,
                f"{kind} draught",
            )
    for suffix, limit, lightest in _governing(route, "air_draught", "any", -route.tonnes):
        keep(
            f"air_draught{suffix}",
            concept.height - draught(concept.lightship, -lightest),
            limit,
            "air draught",
            by_cargo=False,
        )
    if full := next((each for each in ship.equilibria if each.condition.name == "container_sea"), None):
        # She passes the rules with ballast and at a trim, so each slot in use brings its share of both.
        for suffix, limit, slots in _governing(route, "max_draught", "sea", route.slots):
            value = draught(concept.without_cargo, (full.displacement - concept.without_cargo) * slots / concept.teu)
            value += np.hypot(full.position.trim, TRIM_ROUNDING) / 2 * slots / concept.teu / schedule.sailings
            keep(f"sea_draught.ballasted{suffix}", value, limit, "sea draught with ballast, at her deeper end")
    if concept.grid:
        # The fullest leg need not be the worst: one nearly as full, of lighter cargo, floats higher.
        for suffix, limit, slots in _governing(route, "air_draught", "any", route.slots):
            top = ship.loader.stow(slots / schedule.sailings).tops[0]
            value = top - draught(concept.lightship, slots * route.lightest_slot)
            keep(f"air_draught.cargo{suffix}", value, limit, "air draught of deck cargo")
    return constraints, eased


def lock_constraints(concept: Concept, route: Route, settings: RouteSettings) -> list[Criterion]:
    sizes = {
        "lock_length": settings.length_overall * concept.dimensions.length,
        "lock_breadth": concept.dimensions.breadth,
    }
    return [
        at_most(name, size, limit, "m", name.replace("_", " "), "route")
        for name, size in sizes.items()
        for limit, _ in route.limited.get((name, "any"), [])[:1]
    ]


def _governing(route: Route, name: str, kind: str, loads: Array) -> Iterator[tuple[str, float, float]]:
    """The tightest value of a limit, and each looser one whose legs have a greater load than any tighter.

    With each come the end of its constraint's id, and that load.
    """
    greatest = -np.inf
    for index, (limit, legs) in enumerate(route.limited.get((name, kind), [])):
        leg = legs[loads[legs].argmax()]
        if loads[leg] > greatest:
            greatest = float(loads[leg])
            yield f".leg_{leg + 1}" if index else "", limit, greatest
