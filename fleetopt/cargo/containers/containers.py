"""Containers, one by one: those on board and those on the quay."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fleetopt.ship.slots import REEFER_ROWS, ContainerSlots, usage
from fleetopt.ship.weights import Weights
from series60.arrays import Array, Flags, Indices

ASHORE = -1
LOAD_PORT = -1
"""Its place in the order of call, before the first discharge port."""
MAX_BOXES = 100_000
HEAVIEST_BOX = 100.0
"""t. A weight above it is a slip, such as kilograms for tonnes."""


@dataclass(frozen=True)
class Containers:
    length: Array
    """20 or 40 ft."""
    weight: Array
    reefer: Flags
    port: Indices
    """The place of its discharge port in ``ports``."""
    ports: list[str]
    """In the order of call."""
    location: Indices
    """ASHORE for a box that has none."""
    vcg: Array
    tcg: Array
    plugs_covered: Array
    """Reefer slots and reefer cells, in two rows, that each box takes beyond those that it needs."""
    code: NDArray[np.str_]
    """The type as the list gives it, such as 40HC, where that says more than the length. Otherwise empty."""

    @property
    def aboard(self) -> Flags:
        return np.asarray(self.location != ASHORE)

    @property
    def teu(self) -> Array:
        return self.length / 20

    @property
    def departures(self) -> list[int]:
        """The ports that she leaves with any of these boxes: the load port, and each discharge port but the last."""
        return [LOAD_PORT, *np.unique(self.port)[:-1].tolist()]

    def by_location(self, values: Array, locations: ContainerSlots) -> Array:
        """The sum of a value over the boxes in each location."""
        return np.bincount(self.location[self.aboard], values[self.aboard], len(locations.names)).astype(np.float64)

    def weights(self, locations: ContainerSlots) -> Weights:
        """Of the boxes aboard, by location."""
        masses = self.by_location(self.weight, locations)
        kg, tcg = (
            self.by_location(self.weight * at, locations) / np.maximum(masses, 1e-9) for at in (self.vcg, self.tcg)
        )
        return locations.weights(masses, kg, tcg)

    def room(self, locations: ContainerSlots) -> Array:
        """What these boxes leave of each capacity. It is negative where they exceed one."""
        used = usage(self.length, self.weight, self.reefer)
        used[REEFER_ROWS] += self.plugs_covered
        return np.asarray(locations.capacities - [self.by_location(row, locations) for row in used])

    def free_room(self, locations: ContainerSlots) -> Array:
        """What other boxes can have of each capacity. Whole boxes cannot use part of a slot or of a plug."""
        room = np.maximum(self.room(locations), 0.0)
        room[:4] = np.floor(room[:4] + 1e-9)
        return room

    def chosen(self, which: Flags) -> "Containers":
        columns = {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return Containers(ports=self.ports, **{name: value[..., which] for name, value in columns.items()})

    def free_centres(self, locations: ContainerSlots) -> tuple[Array, Array]:
        """The VCG and TCG of the slots that these boxes leave empty in each location."""
        free = locations.teu - self.by_location(self.teu, locations)

        def centre(whole: Array, taken: Array) -> Array:
            moment = locations.teu * whole - self.by_location(self.teu * taken, locations)
            return np.asarray(np.divide(moment, free, out=whole.copy(), where=free > 0))

        return centre(locations.vcg, self.vcg), centre(locations.tcg, self.tcg)

    def stowed(self, location: Indices, locations: ContainerSlots) -> "Containers":
        """These boxes in new places. Each that comes aboard is at the centre of its location's empty slots."""
        vcg, tcg = self.free_centres(locations)
        return replace(
            self,
            location=location,
            vcg=np.where(self.aboard, self.vcg, vcg[location]),
            tcg=np.where(self.aboard, self.tcg, tcg[location]),
        )
