"""The Hamburg Ship Model Basin's form-factor criteria, as Oleksiewicz gives them (Tab. 3.2)."""

from dataclasses import dataclass

import numpy as np

from criteria.condition import Condition
from criteria.criterion import Criterion, at_least
from criteria.rule_set import RuleSet, setting
from criteria.shape import UNCUT, from_30, maximum_lever, whole_area
from series60 import LeverCurve
from series60.arrays import Array, Value

CLAUSE = "Oleksiewicz Tab. 3.2"


@dataclass(frozen=True)
class Hsmb(RuleSet):
    name = "hsmb"
    title = "Hamburg Ship Model Basin, form factor C"
    edition = "Hormann and Wagner 1986, as in Oleksiewicz's Tab. 3.2"
    sourcing = "Seen in that paper alone. Its 0.12 for the area to 30° is read as 0.012."

    cut_at_flooding: bool = setting("End the curve at the flooding angle, as IMO does. The paper does not.", False)

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        # The paper counts coamings only from half the breadth.
        c = form_factor(ship, ship.breadth, ship.kg, np.maximum(ship.hatch_breadth, ship.breadth / 2))
        end = ship.flooding_angle if self.cut_at_flooding else UNCUT
        to_30, to_40 = (curve.area(0.0, np.minimum(heel, end)) for heel in (30.0, 40.0))
        return [
            at_least("area_0_30", to_30, 0.012 / c, "m·rad", "area to 30°", CLAUSE),
            at_least("area_0_40", to_40, 0.020 / c, "m·rad", "area to 40°", CLAUSE),
            at_least("area_30_40", to_40 - to_30, 0.007 / c, "m·rad", "area from 30° to 40°", CLAUSE),
            from_30(at_least("gz_30", curve.lever(30.0), 0.040 / c, "m", "GZ at 30°", CLAUSE), curve, end),
            maximum_lever(curve, 0.050 / c, CLAUSE, end),
            whole_area(curve, end, 0.035 / c, CLAUSE),
        ]

    def cautions(self, ship: Condition) -> list[str]:
        return [*under_100_metres(ship), *([] if self.cut_at_flooding else self._past_flooding(ship, 90.0))]


def under_100_metres(ship: Condition) -> list[str]:
    if ship.length >= 100:
        return []
    return [
        f"The form-factor criteria are used outside their range: L is {ship.length:.1f} m, and they start at 100 m."
    ]


def form_factor(ship: Condition, breadth: Value, kg: Value, hatch_breadth: Value) -> Array:
    """C, for the breadth, KG and breadth of coamings that the edition prescribes."""
    coamings = (2 * hatch_breadth / ship.breadth - 1) * 2 * ship.hatch_length / ship.length
    depth = ship.depth + ship.hatch_height * coamings
    fullness = (ship.block_coefficient / ship.waterplane_coefficient) ** 2
    height = np.sqrt(ship.draught / np.maximum(kg, 1e-3))
    return np.asarray(ship.draught * depth / breadth**2 * height * fullness * np.sqrt(100 / ship.length))
