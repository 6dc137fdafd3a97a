"""The International Grain Code: stability after a shift of grain in bulk."""

from dataclasses import dataclass

import numpy as np

from criteria.condition import Condition
from criteria.criterion import Criterion, at_least
from criteria.rule_set import RuleSet, setting
from criteria.shape import angle_of_maximum, heel_within, sloping
from series60 import LeverCurve
from series60.arrays import Value

CLAUSE = "Grain Code"


@dataclass(frozen=True)
class Grain(RuleSet):
    name = "grain"
    title = "Grain in bulk"
    edition = "International Grain Code (MSC.23(59)). Name imo beside it for the general criteria."
    sourcing = "Seen in two secondary sources, and checked against an approved booklet."

    heeling_moment: float = setting("t·m, upright: the volumetric moment, with its factors, over the stowage factor.")
    deck_edge_limit: bool = setting("Keep the deck edge dry, as for ships built since 1994. Recalled.", True)

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        residual = residual_curve(curve, self.heeling_moment / ship.displacement)
        most_heel = np.minimum(12.0, ship.deck_edge_angle) if self.deck_edge_limit else 12.0
        heel = heel_within(
            "heel", residual, 0.0, ship.before_flooding(most_heel), "heel after a shift of grain", CLAUSE
        )
        last = ship.before_flooding(40.0)
        end = np.maximum(angle_of_maximum(residual, heel.value, last, ship.flooding_angle), heel.value)
        area = at_least("residual_area", residual.area(heel.value, end), 0.075, "m·rad", "residual area", CLAUSE)
        return [
            heel,
            sloping(area, residual.greatest(last / 10, last)[1]),
            at_least("gm", ship.gm, 0.30, "m", "GM", CLAUSE),
        ]


def residual_curve(curve: LeverCurve, upright_lever: Value) -> LeverCurve:
    """GZ less the grain's lever, which falls in a straight line to 0.8 of its upright value at 40°."""
    lever = np.reshape(upright_lever, (-1, 1))
    fall = 0.2 * lever / np.radians(40.0)
    return LeverCurve(curve.angles, curve.levers - lever + fall * np.radians(curve.angles), curve.slopes + fall)
