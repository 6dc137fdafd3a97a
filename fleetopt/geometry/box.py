"""The box of a voyage file: a length and a breadth. With no depth, it has no cross curves."""

import numpy as np

from fleetopt.geometry.body import Body, FloatingPosition, Hydrostatics, Load, Number
from series60.arrays import Array


class BoxBody(Body):
    def __init__(self, length: float, breadth: float, max_draught: float) -> None:
        self.length, self.breadth, self.draughts = length, breadth, (0.0, max_draught)

    def position(self, load: Load) -> FloatingPosition:
        draught = load.volume / (self.length * self.breadth)
        return FloatingPosition(draught, 0.0, self._km(draught), self.length * self.breadth, self.breadth)

    def hydrostatics(self, draughts: Array) -> Hydrostatics:
        area, middle = np.full((2, len(draughts)), [[self.length * self.breadth], [self.length / 2]])
        columns = {"volume": area * draughts, "kb": draughts / 2, "km": self._km(draughts), "waterplane_area": area}
        return Hydrostatics.from_columns(draught=draughts, lcb=middle, lcf=middle, **columns)

    def _km(self, draught: Number) -> Number:
        return draught / 2 + self.breadth**2 / (12 * draught)
