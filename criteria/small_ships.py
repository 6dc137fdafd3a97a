"""Pontoons, supply vessels and fishing vessels. Each set is whole, as in ``imo_variants``."""

from dataclasses import dataclass

import numpy as np

from criteria import weather
from criteria.condition import Condition
from criteria.criterion import GM_SCALE, Criterion, at_least, either
from criteria.imo import Imo, general_criteria
from criteria.imo_variants import wide_ship_criteria
from criteria.questions import Question
from criteria.rule_set import RuleSet, setting
from criteria.shape import heel_within, range_beyond, sloping
from criteria.weather import Lookup
from series60 import LeverCurve
from series60.arrays import Value

SOURCING = "The figures were seen in the Russian Register's rules. That the IS Code has the same is recalled."
PONTOON_RANGE = Lookup({100: 20.0, 150: 15.0})
"""Degrees, by length."""
FISHING_WIND = Lookup({1: 316, 2: 386, 3: 429, 4: 460, 5: 485, 6: 504})
"""Pa, by the height of the windage's centre above the water."""


@dataclass(frozen=True)
class SternFreeboard(Question[Value]):
    """Metres: the depth less the draught at the aft perpendicular."""

    def placeholder(self) -> Value:
        return 1.0


@dataclass(frozen=True)
class Pontoon(RuleSet):
    name = "pontoon"
    title = "Unmanned pontoons with deck cargo"
    edition = "Russian Register, Part IV 4.2.5, for IS Code 2008, Part B 2.2"
    sourcing = SOURCING

    wind_pressure: float = setting("Pa.", 540.0)

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        clause, end = "RS IV 4.2.5", ship.flooding_angle
        area = at_least(
            "area_to_max", curve.area(0.0, curve.greatest(0.0, end)[0]), 0.08, "m·rad", "area to maximum GZ", clause
        )
        wind, most_heel = weather.wind_lever(ship, self.wind_pressure), ship.before_flooding(ship.deck_edge_angle / 2)
        return [
            sloping(area, curve.greatest(5.0, end)[1]),
            heel_within("wind_heel", curve, wind, most_heel, "heel in steady wind", clause),
            range_beyond("range", curve, PONTOON_RANGE(ship.length), clause, end),
        ]


@dataclass(frozen=True)
class Supply(Imo):
    name = "supply"
    title = "Offshore supply vessels"
    edition = "Russian Register, Part IV 3.11, for IS Code 2008, Part B 2.4, with the weather criterion"
    sourcing = SOURCING

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        kept = [each for each in general_criteria(curve, ship) if each.id in ("area_30_40", "gz_30", "gm")]
        stern, least = ship.ask(SternFreeboard()), 0.005 * ship.length
        return [
            *wide_ship_criteria(curve, ship),
            *kept,
            *self.weather_criteria(curve, ship),
            at_least("stern_freeboard", stern, least, "m", "freeboard at the stern", "RS IV 3.11"),
        ]


@dataclass(frozen=True)
class Fishing(Imo):
    name = "fishing"
    title = "Fishing vessels"
    edition = "Russian Register, Part IV 3.5.7, for IS Code 2008, Part B 2.1, with the weather criterion"
    sourcing = SOURCING

    full_superstructure: bool = setting("She has one from end to end, and so needs a GM of only 0.15 m.", False)

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        kept = [each for each in general_criteria(curve, ship) if each.id != "gm"]
        eased = 1.0 if self.full_superstructure else ship.length - 70.0
        gm = at_least("gm", ship.gm, np.where(eased >= 0, 0.15, 0.35), "m", "GM", "RS IV 3.5.7", scale=GM_SCALE)
        margin = np.minimum((ship.gm - 0.15) / GM_SCALE, either((ship.gm - 0.35) / GM_SCALE, eased))
        return [*kept, gm.measured_by(margin, gm.margin_per_limit), *self.weather_criteria(curve, ship)]

    def pressure(self, ship: Condition) -> Value:
        """Less for a vessel under 45 m. The step is spread over the last 0.1 m, on the safe side."""
        small = np.clip((45.0 - ship.length) / 0.1, 0.0, 1.0)
        return np.asarray(self.wind_pressure * (1 + small * (FISHING_WIND(ship.windage_height) / 504 - 1)))
