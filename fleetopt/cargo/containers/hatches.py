"""Overstowage: boxes that stand on the hatch over cargo for an earlier port.

The search gives each deck location a port. The holds under it then take nothing for an earlier port, and each of its
own boxes for a later port is overstowed. With those ports chosen, the count is linear in the boxes.
"""

import numpy as np

from fleetopt.cargo.containers.classes import ContainerClasses
from fleetopt.cargo.containers.containers import Containers
from fleetopt.cargo.containers.rows import BoxRows, fix
from fleetopt.ship.slots import ContainerSlots
from fleetopt.solve.linear import Cost, LinearProgram, diagonal
from series60.arrays import Array, Flags, Indices

BURIED = 4.0
"""What a box costs, in overstowed boxes, in a hold whose hatch is kept for later ports."""


def first_below(slots: ContainerSlots, location: Indices, port: Indices) -> Array:
    """For each location, the first port of the boxes under its hatch. It is infinite where there are none."""
    own, below = np.full(len(slots.names), np.inf), np.full(len(slots.names), np.inf)
    np.minimum.at(own, location, port)
    deck, hold = slots.hatches
    np.minimum.at(below, deck, own[hold])
    return below


def overstowed(boxes: Containers, slots: ContainerSlots) -> Flags:
    """Whether each box stands on the hatch over one for an earlier port."""
    below = first_below(slots, boxes.location[boxes.aboard], boxes.port[boxes.aboard])
    return np.asarray(boxes.aboard & (boxes.port > below[boxes.location]))


class Hatches:
    """The overstowage of plans for some kinds of box, together with the boxes that are aboard already."""

    def __init__(self, slots: ContainerSlots, classes: ContainerClasses) -> None:
        self.slots, self.classes = slots, classes
        self.fixed = classes.boxes.chosen(classes.boxes.aboard)
        self.on_arrival = first_below(slots, self.fixed.location, self.fixed.port)

    @property
    def matter(self) -> bool:
        """Whether a plan can add to the overstowage."""
        ports = np.union1d(self.classes.port, self.fixed.port)
        return bool(len(self.slots.hatches[0]) and len(self.classes.port) and len(ports) > 1)

    def ports(self, counts: Array) -> Array:
        """The first port under each location's hatch in a plan."""
        location, kind = np.nonzero(counts > 1e-6)
        return np.minimum(self.on_arrival, first_below(self.slots, location, self.classes.port[kind]))

    def count(self, counts: Array) -> float:
        ports = self.ports(counts)
        new = counts[self.classes.port > ports[:, None]].sum()
        return float(new + np.count_nonzero(self.fixed.port > ports[self.fixed.location]))

    def costs(self, ports: Array) -> Array:
        """Of a box of each kind in each location, when each hatch has this port."""
        deck, hold = self.slots.hatches
        kept_for = np.full(len(ports), -np.inf)
        np.maximum.at(kept_for, hold, ports[deck])
        return np.asarray((self.classes.port > ports[:, None]) + BURIED * (self.classes.port < kept_for[:, None]))


class HatchRows:
    """The choice of the hatches' ports.

    ``opened`` has a row for each deck location on a hatch and a column for each port: whether the hatch has been
    lifted by the time that she leaves that port.
    """

    def __init__(self, program: LinearProgram, boxes: BoxRows, hatches: Hatches, room: Array) -> None:
        self.program, self.hatches, classes, fixed = program, hatches, hatches.classes, hatches.fixed
        deck, hold = hatches.slots.hatches
        self.decks, above = np.unique(deck, return_inverse=True)
        self.calls = calls = np.unique(classes.port)
        self._on_arrival = arrival = hatches.on_arrival[self.decks]
        self.opened = program.variables(len(self.decks) * len(calls), high=1.0).reshape(-1, len(calls))
        program.low[self.opened[arrival[:, None] <= calls]] = 1.0
        program.require([diagonal(1.0, self.opened[:, 1:].ravel()), diagonal(-1.0, self.opened[:, :-1].ravel())], 0.0)
        over, decks = program.variables(len(self.decks)), room[self.decks]
        for call, opened in zip(calls, self.opened.T, strict=True):
            early, late = classes.teu * (classes.port <= call), classes.teu * (classes.port > call)
            program.require([boxes.by_location(early, hold), diagonal(-room[hold], opened[above])], high=0.0)
            program.require(
                [boxes.by_location(late, self.decks), diagonal(decks, opened), diagonal(-1.0, over)], high=decks
            )
        # Boxes that are aboard are counted one by one, and of two equal places the one that overstows costs more.
        places = len(room)
        self._fixed_over = np.array(
            [np.bincount(fixed.location, fixed.port > call, places)[self.decks] for call in calls]
        ).T * (calls < arrival[:, None])
        already = np.bincount(fixed.location, fixed.port > hatches.on_arrival[fixed.location], places)[self.decks]
        self._fixed_over = np.maximum(self._fixed_over - already[:, None], 0.0)
        steps = -np.diff(self._fixed_over, axis=1, append=0.0)
        beyond = classes.port[boxes.kind] > hatches.on_arrival[boxes.location]
        self.cost: Cost = [
            (classes.count.sum() / (classes.teu @ classes.count), over),
            (steps.ravel(), self.opened.ravel()),
            (np.where(beyond, 0.1, 0.0), boxes.counts),
        ]
        self.undecided = np.ones(len(self.decks), dtype=bool)
        self.ports = hatches.on_arrival.copy()

    def decide(self, counts: Array, values: Array, fraction: float) -> bool:
        """Fix the ports of a fraction of the undecided hatches: those that misplace the fewest of a plan's boxes.

        If none is in doubt, all are fixed. Returns whether any is left.
        """
        classes, (deck, hold) = self.hatches.classes, self.hatches.slots.hatches
        under = np.zeros_like(counts)
        np.add.at(under, deck, counts[hold])
        # The last choice is to put nothing under the hatch.
        choices = np.minimum(np.append(self.calls, np.inf), self._on_arrival[:, None])
        late, early = classes.port > choices[..., None], classes.port < choices[..., None]
        misplaced = (late * counts[self.decks, None] + early * under[self.decks, None]).sum(axis=2)
        misplaced[:, :-1] += self._fixed_over
        favoured = np.diff(values[self.opened], axis=1, prepend=0.0, append=1.0)
        best = (misplaced - 0.5 * favoured).argmin(axis=1)
        rows = np.flatnonzero(self.undecided)
        doubt = (misplaced[rows, best[rows]] + 1) / ((counts + under)[self.decks[rows]].sum(axis=1) + 1)
        if (favoured[rows, best[rows]] > 1 - 1e-6).all() or not misplaced[rows, best[rows]].any():
            fraction = 1.0
        rows = rows[np.argsort(doubt, kind="stable")[: int(np.ceil(fraction * len(rows)))]]
        self.ports[self.decks[rows]] = ports = choices[rows, best[rows]]
        fix(self.program, self.opened[rows].ravel(), 1.0 * (ports[:, None] <= self.calls).ravel())
        self.undecided[rows] = False
        return bool(self.undecided.any())
