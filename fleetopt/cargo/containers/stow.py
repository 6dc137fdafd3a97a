"""A master plan with ballast."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from criteria import RuleSet
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.cargo.containers import planner
from fleetopt.cargo.containers.check import RuleCheck, check_rules, free_surface_warnings
from fleetopt.cargo.containers.containers import ASHORE, LOAD_PORT, Containers
from fleetopt.cargo.containers.hatches import overstowed
from fleetopt.cargo.containers.rotation import Sailing
from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.errors import InputError
from fleetopt.core.named_list import NamedList
from fleetopt.core.results import Records, Result
from fleetopt.core.warning import merged, prefixed
from fleetopt.core.words import listed
from fleetopt.ship.limits import require_metres
from fleetopt.ship.model import Ship
from fleetopt.solve.linear import ActiveConstraint
from series60.arrays import Array

HEAVY_ABOVE = 14.0
"""t a box. It only names the classes in the results: the plan is made with finer ones."""


@dataclass(frozen=True)
class ContainerGroup:
    """Boxes that are alike, and in the same place."""

    location: str | None
    port: str
    length: int
    weight: float
    weight_class: str
    reefer: bool
    count: int
    already_aboard: bool
    type: str | None
    """As the list gives it, such as 40HC, where that says more than the length."""
    overstowed: bool
    """Whether they stand on the hatch over cargo for an earlier port."""


@dataclass(frozen=True)
class Tank:
    name: str
    capacity: float
    initial: float
    ballast: float


@dataclass(frozen=True)
class Verification:
    """The plan in the full calculation, in whole boxes of their own weights."""

    passed: bool
    """At every departure."""
    constraints: NamedList[CriterionResult]
    """Those of the first departure."""


@dataclass(frozen=True)
class Departure:
    """The ship as she leaves a port, after its discharge and with her ballast for that leg."""

    port: str | None
    """None for the load port."""
    passed: bool
    teu: int
    displacement: float
    ballast: float
    ballast_change: float
    gm: float
    free_surface_correction: float
    lcg: float
    draught_aft: float | None
    draught_fore: float | None
    trim: float | None
    constraints: NamedList[CriterionResult]
    tanks: NamedList[Tank]
    """``initial`` is what each holds on arrival at this port."""
    equilibrium: Equilibrium = field(repr=False)


@dataclass(frozen=True, kw_only=True, repr=False)
class StowResult(Result):
    status: str
    """optimal if all is aboard, partial if some stays ashore, fails_rules, or infeasible if no plan passes."""
    vessel: str
    teu_loaded: int
    teu_left_ashore: int
    teu_already_aboard: int
    teu_upper_bound: float | None
    """What could be loaded if boxes were divisible and tanks had no free surfaces."""
    overstowed: int
    """Boxes that stand on the hatch over cargo for an earlier port."""
    overstowed_on_arrival: int
    """Those that did so before anything was loaded."""
    ballast: float
    ballast_change: float
    displacement: float
    gm: float
    kg: float
    lcg: float
    tcg: float
    free_surface_correction: float
    draught_aft: float | None
    draught_fore: float | None
    trim: float | None
    verification: Verification
    departures: list[Departure]
    binding: NamedList[ActiveConstraint]
    """The limits that keep boxes ashore."""
    tanks: NamedList[Tank]
    ashore: list[ContainerGroup]
    plan: list[ContainerGroup]
    stowage: planner.Stowage = field(repr=False)
    equilibrium: Equilibrium = field(repr=False)

    main_table = "plan"

    @property
    def affirmative(self) -> bool:
        return self.status == "optimal"

    def _tables(self) -> dict[str, Records]:
        tables = super()._tables()
        tables["departures"] = [
            {key: value for key, value in vars(each).items() if key not in ("constraints", "tanks", "equilibrium")}
            for each in self.departures
        ]
        return tables


def plan_stowage(
    ship: Ship,
    arrival: Containers,
    min_gm: float | None,
    max_ballast_change: float | None,
    rules: Sequence[RuleSet] | None,
) -> StowResult:
    require_metres(min_gm, "--min-gm")
    if max_ballast_change is not None and not 0 <= max_ballast_change <= 1e9:
        raise InputError(f"--max-ballast-change is {max_ballast_change:g}, and must be a number of tonnes, 0 or more.")
    vessel = VesselArrays(ship if min_gm is None else replace(ship, limits=replace(ship.limits, min_gm=min_gm)))
    stowage = planner.stow(vessel, arrival, max_ballast_change)
    boxes, sailings = stowage.boxes, stowage.sailings
    judged = [check_rules(vessel, each.loaded, each.teu, rules) for each in sailings]
    before = [vessel.tanks.initial, *(each.ballast for each in sailings[:-1])]
    departures = [
        _departure(vessel, boxes, sailing, initial, *pair)
        for sailing, initial, pair in zip(sailings, before, judged, strict=True)
    ]
    offered, ashore = int(arrival.teu[~arrival.aboard].sum()), int(boxes.teu[~boxes.aboard].sum())
    groups, first = _groups(vessel, arrival, stowage), departures[0]
    passed = all(each.passed for each in departures)
    status = "infeasible" if not stowage.passed else "fails_rules" if not passed else "partial" if ashore else "optimal"
    return StowResult(
        status=status,
        vessel=ship.name,
        teu_loaded=offered - ashore,
        teu_left_ashore=ashore,
        teu_already_aboard=int(arrival.teu[arrival.aboard].sum()),
        teu_upper_bound=None if stowage.divisible.excess else offered - stowage.divisible.teu_ashore,
        overstowed=int(stowage.overstowed.sum()),
        overstowed_on_arrival=int(overstowed(arrival, vessel.locations).sum()),
        ballast=first.ballast,
        ballast_change=first.ballast_change,
        displacement=first.displacement,
        gm=first.gm,
        kg=first.equilibrium.weights.kg,
        lcg=first.lcg,
        tcg=first.equilibrium.weights.tcg,
        free_surface_correction=first.free_surface_correction,
        draught_aft=first.draught_aft,
        draught_fore=first.draught_fore,
        trim=first.trim,
        verification=Verification(passed, first.constraints),
        departures=departures,
        binding=NamedList(stowage.binding),
        tanks=first.tanks,
        ashore=[group for group in groups if group.location is None],
        plan=[group for group in groups if group.location is not None],
        stowage=stowage,
        equilibrium=first.equilibrium,
        inputs=ship.inputs,
        warnings=[*ship.warnings, *_warnings(vessel, arrival, stowage), *_rule_warnings(departures, judged)],
    )


def _departure(
    vessel: VesselArrays, boxes: Containers, sailing: Sailing, initial: Array, loaded: Equilibrium, by_rules: RuleCheck
) -> Departure:
    tanks, (aft, fore) = vessel.tanks, loaded.position.draughts or (None, None)
    return Departure(
        port=None if sailing.call == LOAD_PORT else boxes.ports[sailing.call],
        passed=sailing.passed and by_rules.passed,
        teu=round(sailing.teu.sum()),
        displacement=loaded.displacement,
        ballast=float(sailing.ballast.sum()),
        ballast_change=sailing.ballast_change,
        gm=loaded.gm,
        free_surface_correction=loaded.free_surface_correction,
        lcg=loaded.weights.distribution.moment / loaded.displacement,
        draught_aft=aft,
        draught_fore=fore,
        trim=loaded.position.trim if loaded.position.draughts else None,
        constraints=NamedList(sailing.verdicts + by_rules.results),
        tanks=NamedList(map(Tank, tanks.names, tanks.capacity.tolist(), initial.tolist(), sailing.ballast.tolist())),
        equilibrium=loaded,
    )


def _groups(vessel: VesselArrays, arrival: Containers, stowage: planner.Stowage) -> list[ContainerGroup]:
    """In the order of call, which a load list takes from the order of its rows."""
    boxes = stowage.boxes
    columns = (boxes.port, boxes.location, ~arrival.aboard, boxes.length, boxes.reefer, boxes.weight, boxes.code)
    counts = Counter(zip(*(column.tolist() for column in (*columns, stowage.overstowed)), strict=True))
    return [
        ContainerGroup(
            location=None if location == ASHORE else vessel.locations.names[location],
            port=boxes.ports[port],
            length=int(length),
            weight=weight,
            weight_class="heavy" if weight > HEAVY_ABOVE else "light",
            reefer=reefer,
            count=count,
            already_aboard=not new,
            type=code or None,
            overstowed=over,
        )
        for (port, location, new, length, reefer, weight, code, over), count in sorted(counts.items())
    ]


def _warnings(vessel: VesselArrays, arrival: Containers, stowage: planner.Stowage) -> list[str]:
    warnings = []
    if len(over := np.flatnonzero((arrival.room(vessel.locations) < -1e-6).any(axis=0))):
        names = ", ".join(vessel.locations.names[each] for each in over[:10]) + ", ..." * (len(over) > 10)
        warnings.append(f"The boxes already aboard exceed a capacity of these locations, and stay there: {names}.")
    min_gm = vessel.limits.min_gm or 0.0
    loads = [(each.ballast, (each.loaded.gm - min_gm) * each.loaded.displacement) for each in stowage.sailings]
    return warnings + free_surface_warnings(vessel, loads)


def _rule_warnings(departures: Sequence[Departure], judged: Sequence[tuple[Equilibrium, RuleCheck]]) -> list[str]:
    """Each once, with the ports at which it holds unless that is all of them."""
    found = [
        (each.port or "the load port", text)
        for each, (_, by_rules) in zip(departures, judged, strict=True)
        for text in by_rules.warnings
    ]
    return [
        text if len(ports) == len(departures) else prefixed(f"Leaving {listed(ports)}: ", text)
        for ports, text in merged(found)
    ]
