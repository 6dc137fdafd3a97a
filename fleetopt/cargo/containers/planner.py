"""From a load list to a plan in whole boxes that passes the full calculation at every departure."""

from dataclasses import dataclass, replace

import numpy as np

from fleetopt.cargo.containers.check import check_locations
from fleetopt.cargo.containers.classes import COARSE, FINE, WITHOUT_PORTS, ContainerClasses, Detail
from fleetopt.cargo.containers.containers import LOAD_PORT, Containers
from fleetopt.cargo.containers.hatches import BURIED, Hatches, overstowed
from fleetopt.cargo.containers.linear import MAX_LINEARISATIONS, Point
from fleetopt.cargo.containers.linearising import Linearising
from fleetopt.cargo.containers.master import ASHORE_GAP, Plan, Pumping
from fleetopt.cargo.containers.rotation import Sailing, sail
from fleetopt.cargo.containers.rows import fix
from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.solve.linear import ActiveConstraint
from series60.arrays import Array, Flags

SAFETIES = (0.0, 1e-3, 4e-3, 0.016, 0.06)
"""How far the boxes keep clear of the limits, in one attempt after another."""
FEW_DEPARTURES, MANY_DEPARTURES = 6, 16
"""Up to the first, all are in the program from the start. Up to the second, all join it if ballast alone cannot mend
one. Of more, only those join that fail."""
SMALL_PROGRAM = 2000
"""Locations times kinds, up to which branch and bound may move any box."""
GUIDE_DEPARTURES = 3
MAX_ATTEMPTS = 10


@dataclass(frozen=True)
class Stowage:
    boxes: Containers
    sailings: list[Sailing]
    overstowed: Flags
    """For each box."""
    divisible: Plan
    """The best plan for the first departure if boxes could be divided, and tanks had no free surfaces."""
    binding: list[ActiveConstraint]

    @property
    def passed(self) -> bool:
        return all(each.passed for each in self.sailings)

    @property
    def rank(self) -> tuple[float, ...]:
        """Less is better."""
        failed, ashore = sum(not each.passed for each in self.sailings), self.boxes.teu[~self.boxes.aboard].sum()
        return not self.sailings[0].passed, failed, ashore, self.overstowed.sum()


def stow(vessel: VesselArrays, arrival: Containers, max_ballast_change: float | None = None) -> Stowage:
    """Load as many TEU as can be, with few overstowed and little change of ballast. If no plan passes, the nearest."""
    return Planner(vessel, arrival, max_ballast_change).search()


class Planner:
    def __init__(self, vessel: VesselArrays, arrival: Containers, max_ballast_change: float | None = None) -> None:
        self.vessel, self.arrival = vessel, arrival
        self.pumping = Pumping(vessel.tanks.initial, max_ballast_change)
        self.first = self._model(WITHOUT_PORTS)
        self.best = self.first.divisible()
        self.span = self.best.planes[0].span
        self.points: dict[int, Point] = {LOAD_PORT: self.best.points[0]}
        """About which each departure is linearised next."""
        self.failed: set[int] = set()
        """The departures that a plan has failed so far."""

    def search(self) -> Stowage:
        """Departures that fail join the program. If they were in it, it keeps farther from the limits."""
        every = self.arrival.departures
        together = len(every) <= FEW_DEPARTURES or self.pumping.limit is not None
        watched = set(every if together and not self.best.excess else [LOAD_PORT])
        fine, safeties = replace(self._model(FINE), overfull=self.best.teu_ashore >= 1), list(SAFETIES)
        found: list[tuple[Stowage, Linearising, Plan]] = []
        hopeless: set[int] = set()
        while safeties and len(found) < MAX_ATTEMPTS:
            model, plan = self._least_overstowed(replace(fine, calls=sorted(watched), safety=safeties[0]))
            if plan.excess and safeties[0] and found:
                break
            if broken := {call for call, excess in zip(model.calls[1:], plan.excesses[1:], strict=True) if excess}:
                # No choice of boxes mends these, so none stay ashore for their sake.
                watched, hopeless = watched - broken, hopeless | broken
                continue
            # If all are about to join, the first departure that fails is enough to know.
            joining = set(every) - watched - hopeless if len(every) <= MANY_DEPARTURES else set()
            final = bool(plan.excess) or not model.classes.members
            stowage = self._stowage(model, plan, set() if final else joining)
            failed = {each.call for each in stowage.sailings if not each.passed} - hopeless
            if final or not failed & joining:
                found.append((stowage, model, plan))
            if final or not failed:
                break
            self.failed |= failed
            self.points |= {each.call: each.point for each in stowage.sailings if each.call not in watched}
            if failed <= watched:
                safeties.pop(0)
            else:
                watched |= failed | joining
        stowage, model, plan = min(found, key=lambda each: each[0].rank)
        if plan.teu_ashore > 1e-6 and not plan.excess:
            free = replace(model, allowed=None, costs=None)
            return replace(stowage, binding=free.master(plan.points, plan.planes[0].span).binding())
        return stowage

    def _model(self, detail: Detail) -> Linearising:
        classes = ContainerClasses.from_containers(self.arrival, self.vessel.locations, detail)
        return Linearising(self.vessel, classes, [LOAD_PORT], self.pumping, allowed=self._has_room(classes))

    def _has_room(self, classes: ContainerClasses) -> Flags:
        """For each location and kind."""
        room = self.arrival.free_room(self.vessel.locations)
        return np.asarray(((classes.usage[:, None] == 0) | (room[..., None] > 0)).all(axis=0))

    def _is_small(self, model: Linearising) -> bool:
        return model.classes.count.size * len(self.vessel.locations.names) <= SMALL_PROGRAM

    def _leaves_later_to_ballast(self, model: Linearising) -> bool:
        """Whether to round for the first departure alone, as a large program first tries if ballast is free to help."""
        free = bool(self.vessel.tanks.names) and self.pumping.limit is None and self.vessel.bridge is None
        return free and not model.safety and not self._is_small(model)

    def _least_overstowed(self, model: Linearising) -> tuple[Linearising, Plan]:
        """The best plan in divisible boxes, and the model with the costs of overstowage that gave it.

        A guide with coarser classes chooses the hatches' ports: for the first departure, and for all if that misleads,
        as it often does when the list is overfull.
        """
        slots = self.vessel.locations
        hatches = Hatches(slots, model.classes)
        if not hatches.matter or self.best.excess:
            return model, self._divisible(model)
        guides = [model]
        if not self._is_small(model):
            coarse = replace(self._model(COARSE), safety=model.safety)
            # Neighbouring departures are much alike, so a few of them stand for all.
            sample = sorted({*model.calls[:: len(model.calls) // GUIDE_DEPARTURES + 1], *self.failed} & {*model.calls})
            alone = not (self.failed or (model.overfull and sample[1:]))
            guides = [coarse] * alone + [replace(coarse, calls=sample)] * bool(sample[1:] or self.failed)
        found = []
        for guide in guides:
            guiding = Hatches(slots, guide.classes)
            ports, counts = guide.master(self._points(guide), self.span).hatch_ports(guiding)
            by_port = counts @ (guide.classes.port[:, None] == model.classes.port) > 1e-6
            costed, plan = self._with_ports(model, hatches, ports, by_port)
            found.append(((*plan.rank[:2], round(hatches.count(plan.counts), 2)), costed, plan))
            if (
                not plan.excess
                and plan.teu_ashore <= self.best.teu_ashore + 0.5
                and found[-1][0][2] <= 1.02 * guiding.count(counts) + 1
            ):
                break
        return min(found, key=lambda each: each[0])[1:]

    def _with_ports(
        self, model: Linearising, hatches: Hatches, ports: Array, guided: Flags
    ) -> tuple[Linearising, Plan]:
        """The best plan for these ports of the hatches. ``guided`` says where the guide has each kind's port."""
        small, costs = self._is_small(model), hatches.costs(ports)
        if not small and self.vessel.tanks.names and not model.overfull:
            # Most lists that fit need no more places than the guide's, which make a far smaller program.
            costed = replace(model, costs=costs)
            plan = (
                replace(costed, allowed=guided & self._has_room(model.classes))
                .master(self._points(model), self.span)
                .solve()
            )
            pumped = np.abs(plan.ballast[0] - self.pumping.initial).sum()
            if plan.rank[:2] == (0, 0) and (
                pumped <= 1.1 * self.best.ballast_change + 100 or not self.best.ballast_change
            ):
                return costed, plan
        found = []
        for _ in range(4 if small else 2):
            costed = replace(model, costs=costs)
            plan = self._divisible(costed)
            found.append(((*plan.rank[:2], round(hatches.count(plan.counts), 2)), costed, plan))
            # A box may have had to go under a hatch that was kept for later ports. Its port then changes.
            ports = np.where(np.isinf(actual := hatches.ports(plan.counts)), ports, actual)
            costs, before = hatches.costs(ports), costs
            if plan.excess or (plan.counts * np.abs(costs - before)).sum() <= 0.5:
                break
        return min(found, key=lambda each: each[0])[1:]

    def _points(self, model: Linearising) -> list[Point]:
        return [self.points.get(call) or model.guess(call) for call in model.calls]

    def _divisible(self, model: Linearising) -> Plan:
        """The ballast is solved again afterwards, so a large program need not settle. One linearisation serves it if
        it loads all, and otherwise two that load the same."""
        plans: list[Plan] = []
        large = not self._is_small(model)
        for span in model.spans(self.points[LOAD_PORT].displacement)[:3]:
            plan = model.master(self._points(model), span).solve()
            if not large or plan.excess or not self.vessel.tanks.names:
                plan = model.settled(plan.points, span, 3 if large else MAX_LINEARISATIONS)
            elif plan.rank[1]:
                plan = model.settled(plan.points, span, 3, like=plan)
            plans.append(plan)
            if not plan.excess and plan.teu_ashore <= self.best.teu_ashore + 0.5:
                break
        plan = min(plans, key=lambda each: each.rank)
        if not plan.excess:
            self.points |= dict(zip(model.calls, plan.points, strict=True))
        return plan

    def _stowage(self, model: Linearising, plan: Plan, stop_at: set[int]) -> Stowage:
        """The plan in whole boxes, with its departures up to the first of ``stop_at`` that fails."""
        slots = self.vessel.locations
        whole = replace(plan, counts=np.floor(plan.counts + 1e-6)) if plan.excess else self._whole(model, plan)
        boxes = model.classes.deal(whole.counts, slots)
        planned = dict(zip(model.calls, [*whole.ballast, *plan.ballast[len(whole.ballast) :]], strict=True))
        sailings = []
        for sailing in sail(self.vessel, boxes, self.pumping.limit, planned):
            sailings.append(sailing)
            if sailing.call in stop_at and not sailing.passed:
                break
        first, *later = sailings
        first = replace(first, verdicts=first.verdicts + check_locations(slots, self.arrival, boxes))
        return Stowage(boxes, [first, *later], overstowed(boxes, slots), self.best, [])

    def _whole(self, model: Linearising, plan: Plan) -> Plan:
        """Whole boxes near a plan, moving more of them only if that loads more. At worst, it is rounded down."""
        if not model.classes.members:
            return plan
        plan, held = self._sound(model, plan)
        span, found = plan.planes[0].span, list[Plan]()
        if self._leaves_later_to_ballast(model):
            first = len(held) // len(plan.points)
            model, held = replace(model, calls=model.calls[:1]), held[:first]
            reserve = plan.reserve[: len(plan.reserve) // len(plan.points)]
            plan = replace(plan, points=plan.points[:1], states=plan.states[:first], reserve=reserve)
        used, harmless = plan.counts > 1e-6, self._has_room(model.classes)
        if model.costs is not None:
            hatches = Hatches(self.vessel.locations, model.classes)
            ports = hatches.ports(plan.counts)
            costs = np.minimum(model.costs, hatches.costs(ports))
            model, harmless = replace(model, costs=costs), harmless & (costs < BURIED)
        divided = np.abs(plan.counts - plan.counts.round()) > 1e-6
        near = used | (harmless & np.outer(divided.any(axis=1), divided.any(axis=0)))
        trials: list[tuple[int, Flags | None]] = [(0, used), (0, near), (1, near), (2, model.allowed)]
        if self._is_small(model):
            trials = [(0, used | harmless), (1, model.allowed), (2, model.allowed)]
        for freedom, allowed in () if plan.excess else trials:
            if freedom and self._is_near_enough(model, plan, found):
                break
            # Branch and bound over both the boxes and the states is for small programs, and as a last resort.
            keep = not freedom or (freedom == 1 and not self._is_small(model))
            if rounded := replace(model, allowed=allowed).master(plan.points, span).round(plan, freedom, held, keep):
                found.append(rounded)
                if rounded.teu_ashore - plan.teu_ashore < max(ASHORE_GAP * plan.teu_ashore, 1 - 1e-6):
                    break
        return min(found, key=lambda each: each.rank, default=replace(plan, counts=np.floor(plan.counts + 1e-6)))

    def _is_near_enough(self, model: Linearising, plan: Plan, rounded: list[Plan]) -> bool:
        """Whether to spare a large, overfull program the wider searches, which are slow and seldom win back a box."""
        loaded = model.classes.teu @ model.classes.count - plan.teu_ashore
        near = any(each.teu_ashore - plan.teu_ashore <= ASHORE_GAP * loaded for each in rounded)
        return near and plan.teu_ashore >= 1 and not self._is_small(model)

    def _sound(self, model: Linearising, plan: Plan) -> tuple[Plan, Flags]:
        """Choose the states of tanks and tiers, and then move the boxes to suit. Returns which states are held.

        In a large program the choice moves boxes only among the places that they have, or it could take minutes.
        """
        span, held, states = plan.planes[0].span, np.zeros_like(plan.unsound), plan.states.copy()
        points, large = plan.points, not self._is_small(model)
        master = model.master(points, span)
        # Lighter by a port's cargo, she can usually afford her free surfaces. That is tried first.
        ignored = master.later_tanks & (large and not model.safety)
        first = len(master.tanks[0].states) + len(master.sights[0].states)
        for _ in range(3):
            if not (new := plan.unsound & ~ignored & ~held).any():
                break
            near, own = model, slice(None)
            if large:
                near = replace(model, allowed=plan.counts > 1e-6)
                if new[:first].any():
                    near, own = replace(near, calls=model.calls[:1]), slice(first)
            choosing = near.master(points[: len(near.calls)], span)
            fix(choosing.program, choosing.states[held[own]], states[own][held[own]])
            states[own] = choosing.sound(replace(plan, unsound=new[own]), (ignored | held)[own]).states
            held[own] |= choosing.program.integer[choosing.states]
            master = model.master(points, span)
            fix(master.program, master.states[held], states[held])
            plan = master.solve()
        return plan, held
