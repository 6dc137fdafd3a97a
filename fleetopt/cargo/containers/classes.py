"""The boxes to load, sorted into the kinds that the master plan tells apart."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fleetopt.cargo.containers.containers import Containers
from fleetopt.ship.slots import ContainerSlots, usage
from series60.arrays import Array, Indices


class Detail(NamedTuple):
    """How finely boxes are sorted."""

    port_groups: int
    """With more ports than this, neighbours in the rotation are taken together."""
    columns: int
    """Locations times kinds: the size of program that the weight classes may fill."""
    min_classes: int
    """The fewest weight classes for one port's dry boxes or reefers of one length."""


WITHOUT_PORTS, COARSE, FINE = Detail(1, 8000, 4), Detail(16, 6000, 1), Detail(16, 30_000, 6)
MAX_CLASSES = 24


@dataclass(frozen=True)
class ContainerClasses:
    """By discharge port, length, reefer and weight class."""

    boxes: Containers
    members: list[Indices]
    count: Array
    teu: Array
    weight: Array
    """The mean."""
    port: Indices
    """The first of the ports that are taken together."""
    usage: Array
    """Of each capacity. It is the heaviest member's, so that any choice of members fits, but in a coarse sorting."""

    @classmethod
    def from_containers(cls, boxes: Containers, locations: ContainerSlots, detail: Detail) -> "ContainerClasses":
        ashore = np.flatnonzero(~boxes.aboard)
        called, call = np.unique(boxes.port[ashore], return_inverse=True)
        firsts = np.array([each[0] for each in np.array_split(called, detail.port_groups) if len(each)], dtype=np.int64)
        port = firsts[np.searchsorted(firsts, called, side="right") - 1][call]
        keys = 4 * port + 2 * (boxes.length[ashore] == 40) + boxes.reefer[ashore]
        groups = np.unique(keys)
        classes = np.clip(detail.columns // max(len(groups) * len(locations.names), 1), detail.min_classes, MAX_CLASSES)
        members, ports = [], []
        for key in groups:
            group = ashore[keys == key]
            weights = boxes.weight[group]
            labels = np.unique(weights, return_inverse=True)[1]
            if labels.max() >= classes:
                labels = np.digitize(weights, np.linspace(weights.min(), weights.max(), classes + 1)[1:-1])
            members += [group[labels == label] for label in np.unique(labels)]
            ports += [key // 4] * len(np.unique(labels))
        heaviest = np.array([each[boxes.weight[each].argmax()] for each in members], dtype=np.int64)
        mean = np.array([boxes.weight[each].mean() for each in members])
        return cls(
            boxes=boxes,
            members=members,
            count=np.array([len(each) for each in members], dtype=float),
            teu=boxes.teu[heaviest],
            weight=mean,
            port=np.array(ports, dtype=np.int64),
            usage=usage(
                boxes.length[heaviest], mean if detail is COARSE else boxes.weight[heaviest], boxes.reefer[heaviest]
            ),
        )

    def after(self, call: int, values: Array) -> Array:
        """What is left after a port's discharge of a value that each box has, as a mean over each kind."""
        staying = values * (self.boxes.port > call)
        return np.array([staying[each].mean() for each in self.members])

    def deal(self, counts: Array, locations: ContainerSlots) -> Containers:
        """Give the places that ``counts`` has for each kind to its members, so that each location gets the mean."""
        arrival, location = self.boxes, self.boxes.location.copy()
        for members, places in zip(self.members, counts.T.astype(np.int64), strict=True):
            # Those that stay ashore are taken evenly through the class too.
            by_weight = members[np.lexsort((arrival.port[members], arrival.weight[members]))]
            chosen = by_weight[((np.arange(places.sum()) + 0.5) * len(members) / places.sum()).astype(int)]
            where = np.repeat(np.arange(len(places)), places)
            turn = (np.arange(len(where)) - (np.cumsum(places) - places)[where] + 0.5) / places[where]
            location[chosen] = where[np.argsort(turn, kind="stable")]
        return arrival.stowed(location, locations)
