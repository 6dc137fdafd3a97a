"""The United States' intact criteria: 46 CFR 170.170 and 170.173."""

from dataclasses import dataclass, replace
from functools import reduce
from typing import Literal

import numpy as np

from criteria.condition import Condition
from criteria.criterion import GM_SCALE, Criterion, at_least
from criteria.imo import general_areas
from criteria.imo_variants import wide_ship_criteria
from criteria.rule_set import RuleSet, setting
from criteria.shape import DEGREE, UNCUT, lever_from_30, maximum_beyond
from series60 import LeverCurve
from series60.arrays import Value

PRESSURES = {"ocean": 0.055, "partially_protected": 0.036, "protected": 0.028}
"""t/m², before the term in length."""
LEAST_TANGENT = 1e-4
"""Keeps the limit finite for a deck at or under the water."""


@dataclass(frozen=True)
class Uscg(RuleSet):
    name = "uscg"
    title = "US Coast Guard weather and righting-energy criteria"
    edition = "46 CFR 170.170 and 170.173 (a) to (c)"
    sourcing = "Seen in the regulations. The inequality of 170.170 was seen in a program's description."
    assumes_upright = True

    service: Literal["ocean", "partially_protected", "protected"] = setting(
        "ocean, partially_protected or protected. The Great Lakes are ocean in winter, and else partially.", "ocean"
    )
    unusual_form: bool = setting("Apply 170.173, for unusual proportion and form under 100 m, at any length.", True)

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        return [*self.weather_criteria(curve, ship), *(righting_criteria(curve, ship) if self.unusual_form else [])]

    def weather_criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        """170.170. It suffices alone only if the GZ at its heel T bears out the GM."""
        pressure = PRESSURES[self.service] + (ship.length / 1309) ** 2
        lever = pressure * ship.windage_area * (ship.windage_height + ship.draught / 2) / ship.displacement
        heel = np.minimum(half_freeboard_angle(ship), 14.0)
        needed = lever / np.maximum(np.tan(np.radians(heel)), LEAST_TANGENT)
        gm = at_least("weather_gm", ship.gm, needed, "m", "GM against the wind", "46 CFR 170.170(a)", scale=GM_SCALE)
        if self.unusual_form:
            return [gm]
        gz = needed * np.sin(np.radians(heel))
        return [gm, at_least("weather_gz", curve.lever(heel), gz, "m", "GZ at that heel", "46 CFR 170.170(d)", 0.05)]

    def cautions(self, ship: Condition) -> list[str]:
        if not self.unusual_form or ship.length <= 100:
            return []
        return [
            f"46 CFR 170.173 is used outside its range: L is {ship.length:.1f} m, and it ends at 100 m. "
            "rule_settings.uscg.unusual_form = false leaves 170.170 alone."
        ]


def half_freeboard_angle(ship: Condition) -> Value:
    """The heel that immerses half the freeboard, if her sides are upright."""
    amidships = np.maximum(ship.depth - ship.draught, 0.0) / ship.breadth
    # With trim, the least freeboard is elsewhere, and the deck edge shows it.
    at_deck_edge = np.tan(np.radians(np.minimum(ship.deck_edge_angle, 89.0))) / 2
    return np.asarray(np.degrees(np.arctan(np.minimum(amidships, at_deck_edge))))


def righting_criteria(curve: LeverCurve, ship: Condition) -> list[Criterion]:
    """170.173: what (b) and (c) share, and the rest of each, which she need not meet if she meets the other."""
    clause, b, c = "46 CFR 170.173", "46 CFR 170.173(b)", "46 CFR 170.173(c)"
    _, to_40, between = general_areas(curve, ship, clause, (3.15 * DEGREE, 5.15 * DEGREE, 1.72 * DEGREE))
    by_b = [
        at_least("area_0_30", curve.area(0.0, 30.0), 3.15 * DEGREE, "m·rad", "area to 30°", b),
        lever_from_30("gz_30", curve, 0.20, b, UNCUT),
        maximum_beyond("angle_of_max", curve, 25.0, b),
    ]
    to_max, peak_from_15 = wide_ship_criteria(curve, replace(ship, flooding_angle=UNCUT), 3.15 * DEGREE, 0.057 * DEGREE)
    peak_by_30 = -maximum_beyond("angle_of_max", curve, 30.0, c).margin
    meets_b = reduce(np.minimum, [each.margin for each in by_b])
    meets_c = np.minimum(np.minimum(to_max.margin, peak_from_15.margin), peak_by_30)
    return [
        at_least("gm", ship.gm, 0.15, "m", "GM", clause),
        to_40,
        between,
        *(each.unless(meets_c) for each in by_b),
        replace(to_max, source=c).unless(meets_b),
    ]
