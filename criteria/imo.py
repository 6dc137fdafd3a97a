"""The IMO Intact Stability Code, Part A 2.2 and 2.3."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from criteria import weather
from criteria.condition import Condition
from criteria.criterion import Criterion, at_least
from criteria.rule_set import Routine, RuleSet, setting
from criteria.shape import heel_within, lever_from_30, maximum_beyond
from series60 import LeverCurve
from series60.arrays import Value


@dataclass(frozen=True)
class Imo(RuleSet):
    name = "imo"
    title = "IMO general and weather criteria"
    edition = "IS Code 2008 (MSC.267(85)), Part A 2.2 and 2.3"
    sourcing = "Seen in the Russian Register's rules and in two programs that cite the Code, not in the Code itself."

    wind_pressure: float = setting("Pa. An Administration may lower it for restricted service.", 504.0)

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        return [*general_criteria(curve, ship), *self.weather_criteria(curve, ship)]

    def pressure(self, ship: Condition) -> Value:
        return self.wind_pressure

    def gust(self, curve: LeverCurve, ship: Condition) -> weather.Gust:
        steady = weather.wind_lever(ship, self.pressure(ship))
        return weather.Gust.on(curve, ship, steady, 1.5 * steady, weather.roll_angle(ship))

    def weather_criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        return weather_criteria(curve, ship, self.gust(curve, ship), "IS Code A 2.3.1.2", "IS Code A 2.3.1.4")

    def cautions(self, ship: Condition) -> list[str]:
        return outside_weather_data(ship, widest=3.5)


def general_criteria(curve: LeverCurve, ship: Condition) -> list[Criterion]:
    """Part A 2.2. As in every IMO criterion, the curve ends at the flooding angle (A.749 3.6.2.8)."""
    return [
        *general_areas(curve, ship, "IS Code A 2.2.1"),
        lever_from_30("gz_30", curve, 0.20, "IS Code A 2.2.2", ship.flooding_angle),
        maximum_beyond("angle_of_max", curve, 25.0, "IS Code A 2.2.3", ship.flooding_angle),
        at_least("gm", ship.gm, 0.15, "m", "GM", "IS Code A 2.2.4"),
    ]


def general_areas(
    curve: LeverCurve, ship: Condition, clause: str, limits: Sequence[Value] = (0.055, 0.090, 0.030)
) -> list[Criterion]:
    """Part A 2.2.1: the areas to 30°, to 40°, and between the two, each no further than flooding."""
    to_30, to_40 = (curve.area(0.0, ship.before_flooding(heel)) for heel in (30.0, 40.0))
    # Flooding before 30° leaves no area between, and each degree less fails further.
    early = np.maximum(1 - ship.flooding_angle / 30, 0.0)
    between = at_least("area_30_40", to_40 - to_30, limits[2], "m·rad", "area from 30° to 40°", clause)
    return [
        at_least("area_0_30", to_30, limits[0], "m·rad", "area to 30°", clause),
        at_least("area_0_40", to_40, limits[1], "m·rad", "area to 40°", clause),
        between.measured_by(between.margin - early, between.margin_per_limit),
    ]


def weather_criteria(
    curve: LeverCurve, ship: Condition, gust: weather.Gust, heel_clause: str, area_clause: str
) -> list[Criterion]:
    """Part A 2.3.1."""
    most_heel = ship.before_flooding(np.minimum(16.0, 0.8 * ship.deck_edge_angle))
    return [
        heel_within(
            "wind_heel", curve, gust.steady_lever, most_heel, "heel in steady wind", heel_clause, gust.steady_heel
        ),
        gust.criterion("weather", area_clause),
    ]


def outside_weather_data(ship: Condition, widest: float) -> list[str]:
    """Part A 2.3.5. ``widest`` is the B/d at which the table of X1 ends."""
    breadth, height, period = ship.breadth / ship.draught, ship.kg / ship.draught, weather.roll_period(ship)
    outside = [
        (breadth >= widest, f"B/d is {breadth:.2f}, and its data end at {widest:g}"),
        (not 0.7 <= height <= 1.5, f"KG/d is {height:.2f}, and its data span 0.7 to 1.5"),
        (ship.gm > 0 and period >= 20, f"the roll period is {period:.1f} s, and its data end at 20 s"),
    ]
    return [
        Routine(f"The weather criterion is used outside its range: {text}.") for applies, text in outside if applies
    ]
