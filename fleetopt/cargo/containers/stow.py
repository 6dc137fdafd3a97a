"""A master plan with ballast."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from criteria import RuleSet
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.cargo.containers import planner
from fleetopt.cargo.containers.check import check_rules
from fleetopt.cargo.containers.containers import ASHORE, Containers
from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.named_list import NamedList
from fleetopt.core.results import Result
from fleetopt.ship.limits import require_metres
from fleetopt.ship.model import Ship
from fleetopt.solve.linear import ActiveConstraint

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
    constraints: NamedList[CriterionResult]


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


def plan_stowage(ship: Ship, arrival: Containers, min_gm: float | None, rules: Sequence[RuleSet] | None) -> StowResult:
    require_metres(min_gm, "--min-gm")
    vessel = VesselArrays(ship if min_gm is None else replace(ship, limits=replace(ship.limits, min_gm=min_gm)))
    stowage = planner.stow(vessel, arrival)
    boxes, tanks = stowage.boxes, vessel.tanks
    loaded, by_rules = check_rules(vessel, stowage.loaded, boxes.by_location(boxes.teu, vessel.locations), rules)
    offered, ashore = int(arrival.teu[~arrival.aboard].sum()), int(boxes.teu[~boxes.aboard].sum())
    groups = _groups(vessel, arrival, boxes)
    aft, fore = loaded.position.draughts or (None, None)
    status = "fails_rules" if not by_rules.passed else "partial" if ashore else "optimal"
    return StowResult(
        status=status if stowage.passed else "infeasible",
        vessel=ship.name,
        teu_loaded=offered - ashore,
        teu_left_ashore=ashore,
        teu_already_aboard=int(arrival.teu[arrival.aboard].sum()),
        teu_upper_bound=None if stowage.divisible.excess else offered - stowage.divisible.teu_ashore,
        ballast=float(stowage.ballast.sum()),
        ballast_change=stowage.plan.ballast_change,
        displacement=loaded.displacement,
        gm=loaded.gm,
        kg=loaded.weights.kg,
        lcg=loaded.weights.distribution.moment / loaded.displacement,
        tcg=loaded.weights.tcg,
        free_surface_correction=loaded.free_surface_correction,
        draught_aft=aft,
        draught_fore=fore,
        trim=loaded.position.trim if loaded.position.draughts else None,
        verification=Verification(stowage.passed and by_rules.passed, NamedList(stowage.verdicts + by_rules.results)),
        binding=NamedList(stowage.binding),
        tanks=NamedList(
            map(Tank, tanks.names, tanks.capacity.tolist(), tanks.initial.tolist(), stowage.ballast.tolist())
        ),
        ashore=[group for group in groups if group.location is None],
        plan=[group for group in groups if group.location is not None],
        stowage=stowage,
        equilibrium=loaded,
        inputs=ship.inputs,
        warnings=[*ship.warnings, *_warnings(vessel, arrival, stowage), *by_rules.warnings],
    )


def _groups(vessel: VesselArrays, arrival: Containers, boxes: Containers) -> list[ContainerGroup]:
    columns = (boxes.location, ~arrival.aboard, boxes.port, boxes.length, boxes.reefer, boxes.weight)
    counts = Counter(zip(*(column.tolist() for column in columns), strict=True))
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
        )
        for (location, new, port, length, reefer, weight), count in sorted(counts.items())
    ]


def _warnings(vessel: VesselArrays, arrival: Containers, stowage: planner.Stowage) -> list[str]:
    warnings = []
    if len(over := np.flatnonzero((arrival.room(vessel.locations) < -1e-6).any(axis=0))):
        names = ", ".join(vessel.locations.names[each] for each in over[:10]) + ", ..." * (len(over) > 10)
        warnings.append(f"The boxes already aboard exceed a capacity of these locations, and stay there: {names}.")
    slack = (stowage.ballast > 0) & (stowage.ballast < vessel.tanks.capacity)
    if unknown := np.count_nonzero(slack & (vessel.tanks.free_surface == 0)):
        warnings.append(
            f"The data have no free-surface moment for {unknown} of the slack tanks, so the true GM is lower."
        )
    return warnings
