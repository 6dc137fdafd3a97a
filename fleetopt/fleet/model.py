"""The fleet model: twelve variables in; a ship, her voyage, the economics and every constraint out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from criteria import RuleSet, at_least
from fleetopt.design.concept import Calibration, Concept, calibrate
from fleetopt.design.conditions import deck_cargo, ship_of, with_containers, with_full_hold
from fleetopt.design.constraints import approximator_range, container_constraints, ship_constraints
from fleetopt.design.methods import power
from fleetopt.design.methods.replaceable import Methods
from fleetopt.design.methods.smooth import smooth_min
from fleetopt.design.stability import KG_MARGIN, ShipEvaluation, condition_quantities
from fleetopt.fleet import validity
from fleetopt.fleet.economics import CashFlows
from fleetopt.fleet.route import Route
from fleetopt.fleet.schedule import Schedule, capacity_constraints, draught_constraints, lock_constraints
from fleetopt.fleet.settings import FleetSettings, Waterway
from fleetopt.geometry.fitted import FittedBody
from fleetopt.ship.model import LoadingCondition
from fleetopt.solve.problem import Design, Quantities, Quantity
from series60.family import HullFamily
from series60.hull import SEA_WATER

VARIABLES = {
    "ships": Quantity("ships"),
    "deadweight": Quantity("deadweight", "t"),
    "speed": Quantity("speed", "kn"),
    "teu": Quantity("containers", "TEU"),
    "length": Quantity("length", "m"),
    "breadth": Quantity("breadth", "m"),
    "draught": Quantity("draught", "m"),
    "depth": Quantity("depth", "m"),
    "block_coefficient": Quantity("block coefficient"),
    "hold_bays": Quantity("bays in the hold"),
    "hold_rows": Quantity("rows in the hold"),
    "hold_tiers": Quantity("tiers in the hold"),
}
CONTAINER_VARIABLES = ("teu", "hold_bays", "hold_rows", "hold_tiers")
INTEGER_VARIABLES = ("ships", *CONTAINER_VARIABLES)
UNSTATED_DEADWEIGHT = 0.1
"""She is sold on her stated deadweight: each per cent left unstated loses this many per cent of her price.

It makes an optimum state all that she has, and then costs nothing.
"""

# "¤" stands for the study's currency.
ECONOMICS = {
    "npv": Quantity("NPV", "¤", "max"),
    "npvi": Quantity("NPV over investment", "", "max"),
    "irr": Quantity("IRR", "", "max"),
    "rfr": Quantity("required freight rate", "¤/t", "min"),
    "investment": Quantity("investment", "¤", "min"),
    "revenue": Quantity("revenue", "¤/year"),
    "fuel_cost": Quantity("fuel and carbon", "¤/year", "min"),
    "port_cost": Quantity("port dues and handling", "¤/year", "min"),
    "running_cost": Quantity("crew, upkeep and overhead", "¤/year", "min"),
    "time_cost": Quantity("cargo's time under way", "¤/year", "min"),
}
COSTS = ("fuel_cost", "port_cost", "running_cost", "time_cost")
PARTICULARS = {
    "displacement": Quantity("displacement", "t"),
    "lightship": Quantity("lightship", "t", "min"),
    "lightship_kg": Quantity("lightship KG", "m"),
    "power": Quantity("installed power", "kW", "min"),
    "gross_tonnage": Quantity("gross tonnage", "", "min"),
    "hold_volume": Quantity("hold volume", "m³"),
    "ballast_capacity": Quantity("ballast capacity", "t"),
    "ship_price": Quantity("price of a ship", "¤", "min"),
    "sailings": Quantity("sailings", "a year"),
    "round_trip": Quantity("round trip", "days", "min"),
    "interval": Quantity("calling interval", "days", "min"),
    "fuel": Quantity("fuel", "t/year", "min"),
    "co2": Quantity("CO₂ a tonne-mile", "g", "min"),
    "eedi": Quantity("attained EEDI", "g/t·NM", "min"),
    "eedi_reference": Quantity("EEDI reference line", "g/t·NM"),
}


class ConditionKind(NamedTuple):
    title: str
    containers: bool
    in_river: bool


CONDITIONS = {
    "container_sea": ConditionKind("containers at sea", containers=True, in_river=False),
    "general_sea": ConditionKind("general cargo at sea", containers=False, in_river=False),
    "container_river": ConditionKind("containers in the river", containers=True, in_river=True),
    "general_river": ConditionKind("general cargo in the river", containers=False, in_river=True),
}


@dataclass(kw_only=True)
class FleetEvaluation(ShipEvaluation):
    concept: Concept
    schedule: Schedule
    cargo_limits: set[str]
    """The ids of the constraints that less cargo would ease."""


@dataclass(frozen=True)
class FleetModel:
    settings: FleetSettings
    family: HullFamily
    approximator: str
    rules: Sequence[RuleSet]
    river_rules: Sequence[RuleSet]
    methods: Methods

    @cached_property
    def route(self) -> Route:
        return Route.from_settings(self.settings)

    @cached_property
    def calibration(self) -> Calibration:
        return calibrate(self.settings, self.methods)

    @cached_property
    def conditions(self) -> dict[str, str]:
        """The loading conditions that occur on this route."""
        kinds = {leg.kind for leg in self.route.legs}
        containers, loose = "container" in self.route.cargoes, self.route.cargoes != {"container"}
        occurs = {
            "container_sea": containers and "sea" in kinds,
            "general_sea": loose and "sea" in kinds,
            "container_river": containers and "river" in kinds,
            "general_river": loose and "sea" not in kinds,
        }
        return {name: kind.title for name, kind in CONDITIONS.items() if occurs[name]}

    @property
    def quantities(self) -> dict[str, Quantity]:
        return VARIABLES | ECONOMICS | PARTICULARS | condition_quantities(self.conditions) | KG_MARGIN

    def __call__(self, design: Design, exact: bool) -> FleetEvaluation:
        settings, route = self.settings, self.route
        concept = Concept.from_design(design, settings, self.calibration, self.methods, route.max_draught)
        schedule = Schedule.from_design(design["ships"], concept, route, settings.route)
        quantities = self._quantities(design, concept, schedule)
        hulls = FittedBody(self.family, concept.dimensions, self.approximator)
        capacities = capacity_constraints(concept, schedule, route, settings.route)
        draughts, eased = draught_constraints(concept, hulls.exact if exact else hulls, schedule, route, settings.route)
        constraints = [
            *capacities,
            at_least(
                "working_time", schedule.fleet_hours, schedule.busy_hours, "h/year", "time to sail at all", "route"
            ),
            *settings.route.interval.constraints(
                "interval", quantities["interval"], "days", "calling interval", "route"
            ),
            *draughts,
            *lock_constraints(concept, route, settings.route),
            *ship_constraints(concept, settings.limits),
            *(container_constraints(concept) if "container" in route.cargoes else []),
            *approximator_range(concept.dimensions, self.family.form.block_range),
        ]
        conditions = [self._condition(name, concept, schedule) for name in self.conditions]
        evaluation = FleetEvaluation(
            quantities,
            constraints,
            approximated={each.id for each in draughts},
            ship=ship_of(concept, hulls, conditions, self.rules),
            hulls=hulls,
            concept=concept,
            schedule=schedule,
            cargo_limits={each.id for each in capacities} | eased,
        )
        evaluation.add_stability(exact)
        return evaluation

    def warnings(self, evaluation: FleetEvaluation) -> list[str]:
        """For one design: where a method is used outside the range of its data."""
        found = validity.of_power(evaluation.concept, evaluation.schedule, self.route)
        found += validity.of_ship(evaluation.concept, evaluation.equilibria, self.route)
        if self.rules and all(CONDITIONS[name].in_river for name in self.conditions):
            found.append("The route has no sea leg, so river_rules judge her stability, and rules do not.")
        for kind in {"sea", "river"} - {leg.kind for leg in self.route.legs}:
            if getattr(self.settings.route, kind) != Waterway():
                found.append(f'[route.{kind}] sets limits, but no leg has kind = "{kind}", so they hold nowhere.')
        if np.all(sum(evaluation.quantities[name] for name in COSTS) > self.route.revenue):
            found.append(
                "The fleet's costs exceed its revenue. IRR and NPV over investment then favour the dearest fleet: "
                "choose by npv or rfr."
            )
        return found

    def _condition(self, name: str, concept: Concept, schedule: Schedule) -> LoadingCondition:
        kind, teu = CONDITIONS[name], concept.teu
        density = self.settings.route.river_density if kind.in_river else SEA_WATER
        if kind.containers and kind.in_river:
            # The heaviest river load as containers alone, as far as she has slots. The corner is rounded above them.
            offered, width = (
                self.route.river_tonnes / self.settings.cargo.container_mass / schedule.sailings,
                0.02 * teu,
            )
            teu = smooth_min(offered, teu + width, width)
        return LoadingCondition(
            name=name,
            title=kind.title,
            weights=with_containers(concept, teu, not kind.in_river)
            if kind.containers
            else with_full_hold(concept, density),
            density=density,
            deck_cargo=[deck_cargo(concept, teu)] if kind.containers else [],
            deck_containers=kind.containers,
            rules=self.river_rules if kind.in_river else self.rules,
        )

    def _quantities(self, design: Design, concept: Concept, schedule: Schedule) -> Quantities:
        route, money, engine = self.route, self.settings.economics, self.settings.propulsion
        ships, tonnage = design["ships"], concept.gross_tonnage
        price = concept.price * ships**-self.settings.prices.series_exponent
        co2 = engine.carbon_factor * schedule.annual_fuel
        fuel_cost = money.fuel_price * schedule.annual_fuel + money.carbon_price * co2
        port_cost = schedule.sailings * (route.trip_dues + route.trip_dues_per_gt * tonnage) + route.handling_cost
        crew = money.crew_cost * (tonnage / 3000) ** money.crew_exponent
        lashing = money.lashing_cost * (concept.teu - concept.hold.slots)
        running_cost = ships * (crew + lashing + (money.insurance + money.maintenance) * price + money.overhead)
        bulk = route.bulk_tonne_miles / route.tonne_miles
        time_cost = ((1 - bulk) * money.cargo_time_cost + bulk * money.bulk_time_cost) * schedule.tonne_days
        investment, costs = ships * price, fuel_cost + port_cost + running_cost + time_cost
        stated = concept.deadweight / np.maximum(concept.displacement - concept.lightship, concept.deadweight / 2)
        residual = investment * (money.residual_value - UNSTATED_DEADWEIGHT * (1 - stated))
        flows = CashFlows(investment, route.revenue, costs, residual, money.years, money.discount_rate)
        containers_only = route.cargoes == {"container"}
        return Quantities(
            {
                **design,
                "npv": lambda: flows.npv,
                "npvi": lambda: flows.npv / investment,
                "irr": lambda: flows.irr,
                "rfr": lambda: flows.required_freight_rate(route.annual_tonnes),
                "investment": investment,
                "revenue": route.revenue,
                "fuel_cost": fuel_cost,
                "port_cost": port_cost,
                "running_cost": running_cost,
                "time_cost": time_cost,
                "displacement": concept.displacement,
                "lightship": concept.lightship,
                "lightship_kg": concept.lightship_kg,
                "power": concept.installed_power,
                "gross_tonnage": tonnage,
                "hold_volume": concept.hold.volume,
                "ballast_capacity": concept.hold.bottom_ballast + concept.hold.wing_ballast,
                "ship_price": price,
                "sailings": schedule.sailings,
                "round_trip": schedule.fleet_hours / 24 / schedule.sailings,
                "interval": 365 / schedule.sailings,
                "fuel": schedule.annual_fuel,
                "co2": 1e6 * co2 / route.tonne_miles,
                "eedi": lambda: power.attained_eedi(
                    concept.installed_power,
                    concept.trial_speed(0.75),
                    concept.deadweight,
                    concept.dimensions,
                    containers_only,
                    engine,
                ),
                "eedi_reference": lambda: power.eedi_reference_line(concept.deadweight, containers_only),
            }
        )
