"""The boxes to load, sorted into the kinds that the master plan tells apart."""

from dataclasses import dataclass

import numpy as np

from fleetopt.cargo.containers.containers import Containers
from fleetopt.ship.slots import ContainerSlots, usage
from series60.arrays import Array, Indices

MAX_COLUMNS = 8000
"""Locations times kinds: what a program can have and still be solved in a fraction of a second."""
CLASS_RANGE = (4, 24)
"""The fewest and the most weight classes for one length of dry box or of reefer."""


@dataclass(frozen=True)
class ContainerClasses:
    """By length, reefer and weight class. No limit depends on a box's port, so ports are dealt out afterwards."""

    members: list[Indices]
    count: Array
    teu: Array
    weight: Array
    """The mean."""
    usage: Array
    """Of each capacity, by the heaviest member, so that any choice of members fits."""

    @classmethod
    def from_containers(cls, boxes: Containers, locations: ContainerSlots) -> "ContainerClasses":
        classes = int(np.clip(MAX_COLUMNS // (4 * len(locations.names)), *CLASS_RANGE))
        members = []
        for length in (20, 40):
            for reefer in (False, True):
                group = np.flatnonzero(~boxes.aboard & (boxes.length == length) & (boxes.reefer == reefer))
                weights = boxes.weight[group]
                labels = np.unique(weights, return_inverse=True)[1]
                if labels.max(initial=0) >= classes:
                    labels = np.digitize(weights, np.linspace(weights.min(), weights.max(), classes + 1)[1:-1])
                members += [group[labels == label] for label in np.unique(labels)]
        heaviest = np.array([each[boxes.weight[each].argmax()] for each in members], dtype=np.int64)
        return cls(
            members=members,
            count=np.array([len(each) for each in members], dtype=float),
            teu=boxes.teu[heaviest],
            weight=np.array([boxes.weight[each].mean() for each in members]),
            usage=usage(boxes.length[heaviest], boxes.weight[heaviest], boxes.reefer[heaviest]),
        )

    def deal(self, counts: Array, arrival: Containers, locations: ContainerSlots) -> Containers:
        """Give the places that ``counts`` has for each kind to its members.

        Those for the last ports go in the holds, so that fewer lie over boxes that leave before them.
        """
        order = np.lexsort((locations.aft, locations.on_deck))
        location = arrival.location.copy()
        for members, places in zip(self.members, counts.T.astype(np.int64), strict=True):
            # Those that stay ashore are taken evenly through the class, which keeps its mean weight.
            by_weight = members[np.argsort(arrival.weight[members], kind="stable")]
            chosen = np.sort(by_weight[((np.arange(places.sum()) + 0.5) * len(members) / places.sum()).astype(int)])
            location[chosen[np.argsort(-arrival.port[chosen], kind="stable")]] = np.repeat(order, places[order])
        return arrival.stowed(location, locations)
