"""What the rules need to know of a ship in one loading condition."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from criteria.questions import Ask, unanswered
from series60.arrays import Value

GRAVITY = 9.81
"""m/s², as in the IS Code."""
KNOT = 1852 / 3600
"""m/s."""


@dataclass(frozen=True, kw_only=True)
class Condition:
    """Each fact is a number, or an array for a batch. Metres, tonnes, degrees and knots."""

    length: Value
    """Between perpendiculars."""
    waterline_length: Value
    breadth: Value
    depth: Value
    draught: Value
    displacement: Value
    block_coefficient: Value
    waterplane_coefficient: Value
    half_draught_breadth: Value
    km: Value
    kg: Value
    """With the free-surface correction."""
    free_surface_correction: Value = 0.0
    windage_area: Value
    windage_height: Value
    """Of the centre of the windage area, above the waterline."""
    deck_edge_angle: Value
    flooding_angle: Value = math.inf
    speed: Value = 0.0
    """Service speed."""
    bilge_keel_area: Value = 0.0
    """Of all bilge keels, with the side of a bar keel."""
    sharp_bilge: bool = False
    deck_containers: bool = True
    """Whether the further rules for container ships apply."""
    hatch_height: Value = 0.0
    hatch_breadth: Value = 0.0
    hatch_length: Value = 0.0
    """Of all coamings within L/4 of amidships; their height and breadth are means over that length."""
    ask: Ask = field(default=unanswered, repr=False, compare=False)
    """Answers a ``Question``, for a rule set that needs more of the ship than these facts and one curve."""

    @property
    def gm(self) -> Value:
        return self.km - self.kg

    def before_flooding(self, heel: Value) -> Value:
        """The heel, or the flooding angle if that comes first."""
        return np.minimum(heel, self.flooding_angle)

    def with_kg_increased(self, rise: Value) -> "Condition":
        return replace(self, kg=np.add(self.kg, rise))

    raised = with_kg_increased  # Its name in release 1.0.
