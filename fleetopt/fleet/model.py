"""The fleet model: sister ships of one design on a route, with their schedule and economics."""

from dataclasses import dataclass, fields, replace

import numpy as np

from criteria import at_least
from fleetopt.design.concept import Concept
from fleetopt.design.methods.emissions import CII_TONNAGE, reached
from fleetopt.design.methods.smooth import smooth_min
from fleetopt.design.model import DesignEvaluation, ShipModel
from fleetopt.design.variables import VARIABLES
from fleetopt.fleet import validity
from fleetopt.fleet.economics import CashFlows
from fleetopt.fleet.route import Route
from fleetopt.fleet.schedule import (
    Schedule,
    capacity_constraints,
    draught_constraints,
    lock_constraints,
    transit_constraints,
)
from fleetopt.fleet.settings import Economics, NamedWaterway, RouteSettings
from fleetopt.solve.problem import Design, Quantity
from series60.arrays import Array

# "¤" stands for the study's currency.
ECONOMICS = {
    "npv": Quantity("NPV", "¤", "max"),
    "cash_npv": Quantity("NPV of the cash alone", "¤", "max"),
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
CASH_COSTS = ("fuel_cost", "port_cost", "running_cost")
SERVICE = {
    "sailings": Quantity("sailings", "a year"),
    "round_trip": Quantity("round trip", "days", "min"),
    "interval": Quantity("calling interval", "days", "min"),
    "fuel": Quantity("fuel", "t/year", "min"),
    "co2": Quantity("CO₂ a tonne-mile", "g", "min"),
}


@dataclass(kw_only=True)
class FleetEvaluation(DesignEvaluation):
    schedule: Schedule
    cargo_limits: set[str]
    """The ids of the constraints that less cargo would ease."""


@dataclass(frozen=True)
class FleetModel:
    ship: ShipModel
    route: Route
    settings: RouteSettings
    economics: Economics

    @property
    def quantities(self) -> dict[str, Quantity]:
        return VARIABLES | ECONOMICS | SERVICE | self.ship.quantities

    def __call__(self, design: Design, exact: bool) -> FleetEvaluation:
        settings, route, concept = self.settings, self.route, self.ship.concept_of(design)
        schedule = Schedule.from_design(design["ships"], concept, route, settings)
        miles = schedule.sailings * route.leg_groups.distance.sum()
        ship = self.ship.evaluate(
            design, concept, exact, self._river_teu(concept, schedule), schedule.annual_fuel / miles
        )
        self._add_quantities(ship, schedule)
        capacities = capacity_constraints(ship.loader, schedule, route, settings)
        draughts, eased = draught_constraints(ship, schedule, route, settings)
        ship.approximated |= {each.id for each in (*draughts, *capacities) if each.unit in ("m", "m³/year")}
        ship.constraints[:0] = [
            *capacities,
            at_least(
                "working_time", schedule.fleet_hours, schedule.busy_hours, "h/year", "time to sail at all", "route"
            ),
            *settings.interval.constraints(
                "interval", ship.quantities["interval"], "days", "calling interval", "route"
            ),
            *transit_constraints(schedule, route, settings),
            *draughts,
            *lock_constraints(concept, route, settings),
        ]
        parts = {each.name: getattr(ship, each.name) for each in fields(ship)}
        return FleetEvaluation(**parts, schedule=schedule, cargo_limits={each.id for each in capacities} | eased)

    def warnings(self, evaluation: FleetEvaluation) -> list[str]:
        """For one design: where a method is used outside the range of its data."""
        found = self.ship.warnings(evaluation) + validity.of_voyage(evaluation.concept, evaluation.schedule, self.route)
        for kind in {"sea", "river"} - {leg.kind for leg in self.route.legs}:
            if getattr(self.settings, kind) != NamedWaterway():
                found.append(f'[route.{kind}] sets limits, but no leg has kind = "{kind}", so they hold nowhere.')
        own, stated = self.ship.given.ship_type, {flow.cargo for flow in self.settings.flows if flow.tonnes}
        found += [
            f"The type {own.name} takes her {cargo} cargo as {own.takes_as[cargo]} cargo."
            for cargo in sorted(stated & own.takes_as.keys())
        ]
        cash = sum(evaluation.quantities[name] for name in CASH_COSTS)
        if np.all(cash + evaluation.quantities["time_cost"] > self.route.revenue):
            counted = "" if np.all(cash > self.route.revenue) else ", with the cargo's time,"
            found.append(
                f"The fleet's costs{counted} exceed its revenue. IRR and NPV over investment then favour the dearest "
                "fleet: choose by npv or rfr."
            )
        return found

    def _river_teu(self, concept: Concept, schedule: Schedule) -> Array:
        """The heaviest river load as containers alone, as far as she has slots. The corner is rounded above them."""
        offered = self.route.river_tonnes / concept.settings.cargo.container_mass / schedule.sailings
        width = 0.02 * concept.teu + 1e-9
        return smooth_min(offered, concept.teu + width / 4, width)

    def _add_quantities(self, ship: DesignEvaluation, schedule: Schedule) -> None:
        route, money, concept, quantities = self.route, self.economics, ship.concept, ship.quantities
        ships, tonnage, settings = quantities["ships"], concept.gross_tonnage, concept.settings
        price = concept.price * ships**-settings.prices.series_exponent
        co2 = settings.propulsion.carbon_factor * schedule.annual_fuel
        allowances = settings.emissions.ets_price * settings.emissions.ets_share * reached(tonnage, CII_TONNAGE)
        fuel_cost = (
            money.fuel_price * schedule.annual_fuel
            + (money.carbon_price + allowances * concept.brief.service.at_sea) * co2
        )
        port_cost = schedule.sailings * (route.trip_dues + route.trip_dues_per_gt * tonnage) + route.handling_cost
        crew = money.crew_cost * (tonnage / 3000) ** money.crew_exponent
        lashing = money.lashing_cost * (concept.teu - concept.grid.in_hold) if concept.grid else 0.0
        running_cost = ships * (crew + lashing + (money.insurance + money.maintenance) * price + money.overhead)
        bulk = route.bulk_tonne_miles / route.tonne_miles
        time_cost = ((1 - bulk) * money.cargo_time_cost + bulk * money.bulk_time_cost) * schedule.tonne_days
        investment, costs = ships * price, fuel_cost + port_cost + running_cost
        cash = CashFlows(
            investment, route.revenue, costs, investment * money.residual_value, money.years, money.discount_rate
        )
        flows = replace(cash, costs=costs + time_cost)
        quantities.update(
            {
                "npv": lambda: flows.npv,
                "cash_npv": lambda: cash.npv,
                "npvi": lambda: flows.npv / investment,
                "irr": lambda: flows.irr,
                "rfr": lambda: flows.required_freight_rate(route.annual_tonnes),
                "investment": investment,
                "revenue": route.revenue,
                "fuel_cost": fuel_cost,
                "port_cost": port_cost,
                "running_cost": running_cost,
                "time_cost": time_cost,
                "ship_price": price,
                "sailings": schedule.sailings,
                "round_trip": schedule.fleet_hours / 24 / schedule.sailings,
                "interval": 365 / schedule.sailings,
                "fuel": schedule.annual_fuel,
                "co2": 1e6 * co2 / route.tonne_miles,
            }
        )
