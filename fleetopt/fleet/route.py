"""A route with its cargo laid on its legs. Nothing here depends on the ship."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.words import listed
from fleetopt.design.methods.canals import CANALS
from fleetopt.design.service import Service
from fleetopt.design.types.ship_type import ShipType
from fleetopt.fleet.settings import FleetSettings, Flow, Leg, PortTerms, RouteSettings, Waterway
from series60.arrays import Array

DEEP_WATER = 1e4
"""m: the depth of a leg that states none."""
MAX_TRANSITS = 400


class RouteError(InputError):
    """A route that does not hang together. It knows the entry at fault, so that a reader can name its place."""

    def __init__(self, table: str, index: int | None, cause: str) -> None:
        super().__init__(f"route.{table}{'' if index is None else f'[{index + 1}]'}: {cause}")
        self.table, self.index, self.cause = table, index, cause


@dataclass(frozen=True)
class LegGroups:
    """Legs of one kind, speed limit and depth, taken together at their mean load. A row for each."""

    distance: Array
    mean_tonnes: Array
    max_speed: Array
    water_depth: Array
    at_sea: Array
    of_leg: list[int]
    """The row of each leg."""


@dataclass(frozen=True)
class Transits:
    """The passages that have a longest time, with a row for each. Hours and miles."""

    flows: list[int]
    limits: Array
    distances: Array
    """With a column for each group of legs."""
    fixed: Array
    """In delays, and in the ports between."""
    handling: Array
    """In those ports, over a year."""


@dataclass(frozen=True)
class Route:
    """Arrays have one value for each leg, and amounts are for a year."""

    legs: list[Leg]
    """With the limits of their kind filled in."""
    outbound: int
    """How many legs lead to the turning port."""
    tonnes: Array
    slots: Array
    """Containers, and the slots that other cargo takes from them."""
    hold_volume: Array
    cargoes: frozenset[str]
    leg_groups: LegGroups
    annual_tonnes: float
    tonne_miles: float
    bulk_tonne_miles: float
    revenue: float
    handling_hours: float
    handling_cost: float
    trip_hours: float
    """In port besides handling, and in delays, for one round trip."""
    trip_dues: float
    trip_dues_per_gt: float
    transits: Transits

    def service(self, river_density: float) -> Service:
        limits, kinds = [leg.max_draught for leg in self.legs if leg.max_draught], {leg.kind for leg in self.legs}
        in_rivers = self.limited.get(("max_draught", "river"))
        return Service(
            cargoes=self.cargoes,
            at_sea="sea" in kinds,
            in_river="river" in kinds,
            river_density=river_density,
            deepest=max(limits) if len(limits) == len(self.legs) else None,
            shallowest=min(limits, default=None),
            river_draught=in_rivers[0][0] if in_rivers else None,
        )

    @cached_property
    def river_tonnes(self) -> float:
        """On the heaviest river leg."""
        return float(self.tonnes.max(initial=0.0, where=[leg.kind == "river" for leg in self.legs]))

    @cached_property
    def lightest_slot(self) -> float:
        """The least tonnes for each slot in use, on any leg."""
        used = self.slots > 0
        return float(np.min(self.tonnes[used] / self.slots[used])) if used.any() else 0.0

    @cached_property
    def limited(self) -> dict[tuple[str, str], list[tuple[float, list[int]]]]:
        """For the name of a limit and a kind of leg, or "any": the legs that share each value, tightest first."""
        groups: dict[tuple[str, str], dict[float, list[int]]] = defaultdict(lambda: defaultdict(list))
        for (index, leg), name in product(enumerate(self.legs), Waterway.model_fields):
            if (limit := getattr(leg, name)) is not None:
                for kind in (leg.kind, "any"):
                    groups[name, kind][limit].append(index)
        return {key: sorted(group.items()) for key, group in groups.items()}

    @classmethod
    def from_settings(cls, route: RouteSettings, settings: FleetSettings, ship_type: ShipType) -> "Route":
        cargo, arrangement = settings.cargo, settings.arrangement
        legs = _completed_legs(route)
        ports = _port_terms(route, legs)
        distance = np.array([leg.distance for leg in legs])
        milestones = np.concatenate([[0.0], np.cumsum(distance)])
        calls = defaultdict(list)
        for index, leg in enumerate(legs):
            calls[leg.origin].append(index)
        changes = np.zeros((len(legs), 2))  # Tonnes and loose m³ put on board at each call.
        boxes, hours = np.zeros((2, len(legs)))
        timed: dict[tuple[int, int], tuple[float, int]] = {}
        handling_cost = revenue = bulk_tonne_miles = 0.0
        flows = [
            each.model_copy(update={"cargo": ship_type.takes_as.get(each.cargo, each.cargo)}) for each in route.flows
        ]
        for index, (flow, stated) in enumerate(zip(flows, route.flows, strict=True)):
            start, end = _passage(flow, index, calls, milestones)
            if flow.tonnes and flow.cargo not in ship_type.cargoes:
                cure = 'Give ship_type = "tanker".' if flow.cargo == "liquid" else "Change its cargo, or the ship_type."
                carried = f"the type {ship_type.name} carries only {listed(list(ship_type.cargoes))}"
                raise RouteError("flows", index, f"this is {flow.cargo} cargo, and {carried}. {cure}")
            if flow.tonnes and flow.max_transit:
                timed[start, end] = min(timed.get((start, end), (np.inf, 0)), (flow.max_transit, index))
            tonnes = flow.tonnes * route.demand_factor
            teu = tonnes / cargo.container_mass if flow.cargo == "container" else 0.0
            for call, sign in ((start, 1), (end, -1), (0, end < start)):
                changes[call] += sign * tonnes, sign * tonnes * cargo.stowage_factor(flow.cargo)
                boxes[call] += sign * teu
            for call, port in ((start, ports[flow.origin]), (end, ports[flow.destination])):
                hours[call] += teu / port.container_rate if teu else tonnes / getattr(port, f"{stated.cargo}_rate")
                handling_cost += tonnes * port.handling_cost
            revenue += tonnes * flow.rate
            if flow.cargo in ("bulk", "liquid"):
                bulk_tonne_miles += tonnes * float((milestones[end] - milestones[start]) % milestones[-1])
        on_board, hold_volume = np.maximum(np.cumsum(changes, axis=0).round(6), 0.0).T
        if not on_board.any():
            raise RouteError("flows", None, "no flow has any tonnes.")
        slot_volume = arrangement.bay_pitch * arrangement.row_pitch * arrangement.tier_pitch
        called, groups = [ports[leg.origin] for leg in legs], _leg_groups(legs, on_board)
        return cls(
            legs=legs,
            outbound=_turning_call(route, calls, milestones),
            tonnes=on_board,
            slots=np.cumsum(boxes).round(6) + hold_volume / slot_volume,
            hold_volume=hold_volume,
            cargoes=frozenset(flow.cargo for flow in flows if flow.tonnes),
            leg_groups=groups,
            annual_tonnes=route.demand_factor * sum(flow.tonnes for flow in route.flows),
            tonne_miles=float(on_board @ distance),
            bulk_tonne_miles=bulk_tonne_miles,
            revenue=revenue * settings.economics.freight_factor,
            handling_hours=float(hours.sum()),
            handling_cost=handling_cost,
            trip_hours=sum(port.hours for port in called) + sum(leg.delay for leg in legs),
            trip_dues=sum(port.dues for port in called),
            trip_dues_per_gt=sum(port.dues_per_gt for port in called),
            transits=_transits(timed, legs, groups, np.array([port.hours for port in called]), hours),
        )


def _completed_legs(route: RouteSettings) -> list[Leg]:
    legs = []
    for index, leg in enumerate(route.legs):
        if leg.origin != (last := route.legs[index - 1].destination):
            before = "the leg before it" if index else "the last leg, which must close the round trip,"
            raise RouteError("legs", index, f'the leg starts at "{leg.origin}", but {before} ends at "{last}".')
        general = route.river if leg.kind == "river" else route.sea
        sources = [dict(leg), _of_canal(leg.canal, leg), dict(general), _of_canal(general.canal, leg)]
        limits = {
            name: next(filter(None, (each.get(name) for each in sources)), None) for name in Waterway.model_fields
        }
        if limits["water_depth"] is not None:
            if (clear := limits["water_depth"] - route.keel_clearance) <= 0:
                raise RouteError("legs", index, "the water is no deeper than route.keel_clearance.")
            limits["max_draught"] = min(limits["max_draught"] or clear, clear)
        legs.append(leg.model_copy(update=limits))
    return legs


def _of_canal(name: str | None, leg: Leg) -> dict[str, Any]:
    """A sea leg's draught is judged in sea water."""
    if name is None:
        return {}
    canal = CANALS[name]
    draught = canal.draught / (canal.sinkage if leg.kind == "sea" else 1.0)
    return {
        "lock_length": canal.length,
        "lock_breadth": canal.breadth,
        "max_draught": draught,
        "air_draught": canal.air_draught,
    }


def _transits(
    timed: dict[tuple[int, int], tuple[float, int]], legs: list[Leg], groups: LegGroups, in_port: Array, handling: Array
) -> Transits:
    """``timed`` has the longest days and the flow, by the calls at which it is loaded and landed."""
    if len(timed) > MAX_TRANSITS:
        raise RouteError("flows", None, f"{len(timed):,} passages have a max_transit, and the limit is {MAX_TRANSITS}.")
    calls, rows = np.arange(len(legs)), sorted(timed.items(), key=lambda each: each[1][1])
    start, end = np.reshape([passage for passage, _ in rows], (-1, 2)).T[..., None]
    sailed = (calls - start) % len(legs) < (end - start) % len(legs)
    between = sailed & (calls != start)
    distances = (sailed * [leg.distance for leg in legs]) @ np.eye(len(groups.distance))[groups.of_leg]
    fixed = sailed @ np.array([leg.delay for leg in legs]) + between @ in_port
    limits = 24 * np.array([days for _, (days, _) in rows])
    return Transits([flow for _, (_, flow) in rows], limits, distances, fixed, between @ handling)


def _port_terms(route: RouteSettings, legs: list[Leg]) -> dict[str, PortTerms]:
    terms, seen = dict.fromkeys((leg.origin for leg in legs), route.port), set()
    for index, port in enumerate(route.ports):
        if port.name not in terms:
            raise RouteError(
                "ports", index, f'"{port.name}" is not a port on the route. {suggestion(port.name, terms)}'
            )
        if port.name in seen:
            raise RouteError("ports", index, f'"{port.name}" is listed twice.')
        seen.add(port.name)
        terms[port.name] = route.port.model_copy(update=port.model_dump(exclude_unset=True, exclude={"name"}))
    return terms


def _passage(flow: Flow, index: int, calls: dict[str, list[int]], milestones: Array) -> tuple[int, int]:
    """The calls at which a flow is loaded and landed. Where a port is called twice, the shortest way is taken."""
    for port in (flow.origin, flow.destination):
        if port not in calls:
            raise RouteError("flows", index, f'"{port}" is not a port on the route. {suggestion(port, calls)}')
    if flow.origin == flow.destination:
        raise RouteError("flows", index, f'the flow starts and ends at "{flow.origin}".')
    pairs = product(calls[flow.origin], calls[flow.destination])
    return min(pairs, key=lambda pair: (milestones[pair[1]] - milestones[pair[0]]) % milestones[-1])


def _turning_call(route: RouteSettings, calls: dict[str, list[int]], milestones: Array) -> int:
    candidates = list(range(1, len(milestones) - 1))
    if (port := route.turning_port) is not None:
        if port not in calls:
            raise RouteError("turning_port", None, f'"{port}" is not a port on the route. {suggestion(port, calls)}')
        if not (candidates := [call for call in calls[port] if call]):
            raise RouteError("turning_port", None, f'"{port}" is where the route starts.')
    return min(candidates, key=lambda call: abs(milestones[call] - milestones[-1] / 2))


def _leg_groups(legs: list[Leg], tonnes: Array) -> LegGroups:
    totals: dict[tuple[float, float, float], Array] = defaultdict(lambda: np.zeros(2))
    keys = [(leg.max_speed or np.inf, leg.water_depth or DEEP_WATER, float(leg.kind == "sea")) for leg in legs]
    for key, leg, load in zip(keys, legs, tonnes, strict=True):
        totals[key] += leg.distance, leg.distance * load
    distance, tonne_miles = np.array(list(totals.values())).T[..., None]
    (speeds, depths, at_sea), rows = np.array(list(totals)).T[..., None], {key: row for row, key in enumerate(totals)}
    return LegGroups(distance, tonne_miles / distance, speeds, depths, at_sea, [rows[key] for key in keys])
