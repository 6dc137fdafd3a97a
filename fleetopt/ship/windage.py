"""What the wind sees of a ship from the side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fleetopt.geometry.body import Body, Number


class SideArea(NamedTuple):
    area: Number
    """m²."""
    moment: Number
    """About z = 0, m³."""

    @classmethod
    def rectangle(cls, length: Number, height: Number, foot: Number) -> "SideArea":
        return cls(length * height, length * height * (foot + height / 2))


@dataclass(frozen=True)
class Profile:
    parts: Sequence[SideArea] = ()
    """What stands on the hull in every condition."""
    plain_side: bool = False
    """Whether the hull counts as its length by its freeboard, with its erections among the ``parts``."""
    rigging: tuple[float, float] = (1.0, 1.0)
    """Factors for rails and rigging: on the area, and on its moment."""

    def side(self, body: Body, draught: Number) -> list[SideArea]:
        """The hull's side above water, and the parts."""
        if self.plain_side:
            return [SideArea.rectangle(body.length, np.maximum(body.depth - draught, 0.01), draught), *self.parts]
        area, height = body.profile(draught)
        return [SideArea(area, area * (height + draught)), *self.parts]
