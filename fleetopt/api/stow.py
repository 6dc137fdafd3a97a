"""A master plan with ballast."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from fleetopt.cargo.containers import planner
from fleetopt.cargo.containers.containers import ASHORE, Containers
from fleetopt.cargo.containers.vessel import Vessel
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.results import Result
from fleetopt.io.documents import Settings
from fleetopt.io.load_lists import read_load_list
from fleetopt.io.vessels import read_vessel, require_metres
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
    constraints: list[CriterionResult]


@dataclass(frozen=True, kw_only=True)
class StowResult(Result):
    status: str
    """optimal if all is aboard, partial if some stays ashore, or infeasible if no plan passes."""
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
    binding: list[ActiveConstraint]
    """The limits that keep boxes ashore."""
    tanks: list[Tank]
    ashore: list[ContainerGroup]
    plan: list[ContainerGroup]
    stowage: planner.Stowage = field(repr=False)

    @property
    def affirmative(self) -> bool:
        return self.status == "optimal"


def stow(
    source: str | Path, load_list: str | Path, /, *, min_gm: float | None = None, settings: Settings | None = None
) -> StowResult:
    """Put a load list in a vessel's locations, with the least change of ballast. ``min_gm`` replaces the vessel's."""
    require_metres(min_gm, "--min-gm")
    ship = read_vessel(source, settings)
    arrival, vessel = read_load_list(load_list, ship), ship.vessel
    if min_gm is not None:
        vessel = replace(vessel, limits=replace(vessel.limits, min_gm=min_gm))
    stowage = planner.stow(vessel, arrival)
    boxes, loaded, tanks = stowage.boxes, stowage.loaded, vessel.tanks
    offered, ashore = int(arrival.teu[~arrival.aboard].sum()), int(boxes.teu[~boxes.aboard].sum())
    lots = _lots(vessel, arrival, boxes)
    aft, fore = loaded.afloat.draughts or (None, None)
    return StowResult(
        status="infeasible" if not stowage.passed else "partial" if ashore else "optimal",
        vessel=vessel.name,
        teu_loaded=offered - ashore,
        teu_left_ashore=ashore,
        teu_already_aboard=int(arrival.teu[arrival.aboard].sum()),
        teu_upper_bound=None if stowage.divisible.excess else offered - stowage.divisible.teu_ashore,
        ballast=float(stowage.ballast.sum()),
        ballast_change=stowage.plan.ballast_change,
        displacement=loaded.displacement,
        gm=loaded.gm,
        kg=loaded.kg,
        lcg=loaded.lcg,
        tcg=loaded.tcg,
        free_surface_correction=loaded.free_surface_moment / loaded.displacement,
        draught_aft=aft,
        draught_fore=fore,
        trim=loaded.trim,
        verification=Verification(stowage.passed, stowage.verdicts),
        binding=stowage.binding,
        tanks=list(map(Tank, tanks.names, tanks.capacity.tolist(), tanks.initial.tolist(), stowage.ballast.tolist())),
        ashore=[lot for lot in lots if lot.location is None],
        plan=[lot for lot in lots if lot.location is not None],
        stowage=stowage,
        inputs=tuple(ship.inputs),
        warnings=ship.warnings + _cautions(vessel, arrival, stowage),
    )


def _lots(vessel: Vessel, arrival: Containers, boxes: Containers) -> list[ContainerGroup]:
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


def _cautions(vessel: Vessel, arrival: Containers, stowage: planner.Stowage) -> list[str]:
    cautions = []
    if len(over := np.flatnonzero((arrival.room(vessel.locations) < -1e-6).any(axis=0))):
        names = ", ".join(vessel.locations.names[each] for each in over[:10]) + ", ..." * (len(over) > 10)
        cautions.append(f"The boxes already aboard exceed a capacity of these locations, and stay there: {names}.")
    slack = (stowage.ballast > 0) & (stowage.ballast < vessel.tanks.capacity)
    if unknown := np.count_nonzero(slack & (vessel.tanks.free_surface == 0)):
        cautions.append(
            f"The data have no free-surface moment for {unknown} of the slack tanks, so the true GM is lower."
        )
    return cautions
