"""The IS Code for special ships. Each set is whole: it holds whatever of Part A 2.2 and 2.3 still applies."""

from dataclasses import dataclass

import numpy as np

from criteria import weather
from criteria.condition import Condition
from criteria.criterion import Criterion, at_least
from criteria.hsmb import form_factor, under_100_metres
from criteria.imo import Imo, general_areas, general_criteria
from criteria.rule_set import setting
from criteria.shape import angle_of_maximum, heel_within, lever_from_30, maximum_beyond, maximum_lever, whole_area
from series60 import LeverCurve


@dataclass(frozen=True)
class ImoContainer(Imo):
    name = "imo_container"
    title = "IMO form-factor criteria for container ships over 100 m"
    edition = "IS Code 2008, Part B 2.3 in place of Part A 2.2, with the weather criterion"
    sourcing = "The limits were seen in the Code's text, and the formula for C in a program that cites it."

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        c = form_factor(ship, ship.half_draught_breadth, np.maximum(ship.kg, ship.draught), ship.hatch_breadth)
        clause = "IS Code B 2.3"
        return [
            *general_areas(curve, ship, clause, limits=(0.009 / c, 0.016 / c, 0.006 / c)),
            lever_from_30("gz_30", curve, 0.033 / c, clause, ship.flooding_angle),
            maximum_lever(curve, 0.042 / c, clause, ship.flooding_angle),
            whole_area(curve, ship.flooding_angle, 0.029 / c, clause),
            *self.weather_criteria(curve, ship),
        ]

    def cautions(self, ship: Condition) -> list[str]:
        return [*under_100_metres(ship), *super().cautions(ship)]


@dataclass(frozen=True)
class ImoWide(Imo):
    name = "imo_wide"
    title = "IMO criteria with the alternative for wide, shallow ships"
    edition = "IS Code 2008, Part A 2.2 and 2.3, with MSC.1/Circ.1281"
    sourcing = "The figures were seen in the Russian Register's rules. That the circular has the same is recalled."

    least_breadth_to_depth: float = setting("A narrower ship gets a warning. Recalled for the circular.", 2.5)

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        kept = [each for each in general_criteria(curve, ship) if each.id not in ("area_0_30", "angle_of_max")]
        return [*wide_ship_criteria(curve, ship), *kept, *self.weather_criteria(curve, ship)]

    def cautions(self, ship: Condition) -> list[str]:
        return [*too_narrow(ship, self.least_breadth_to_depth), *super().cautions(ship)]


@dataclass(frozen=True)
class Timber(Imo):
    name = "timber"
    title = "IMO criteria for timber deck cargo"
    edition = "IS Code 2008, Part A 3.3 in place of 2.2, with the weather criterion"
    sourcing = "Seen in the Russian Register's rules and in a secondary source, not in the Code itself."

    minimum_gm: float = setting("m. That the 2008 Code asks this on arrival too is recalled.", 0.10)

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        gust, end, clause = self.gust(curve, ship), ship.before_flooding(40.0), "IS Code A 3.3"
        return [
            at_least("area_0_40", curve.area(0.0, end), 0.08, "m·rad", "area to 40°", clause),
            maximum_lever(curve, 0.25, clause, ship.flooding_angle),
            at_least("gm", ship.gm, self.minimum_gm, "m", "GM", clause, scale=0.10),
            heel_within(
                "wind_heel", curve, gust.steady_lever, ship.before_flooding(16.0), "heel in steady wind", clause
            ),
            gust.criterion("weather", "IS Code A 2.3.1.4"),
        ]


@dataclass(frozen=True)
class Passenger(Imo):
    name = "passenger"
    title = "IMO criteria for passenger ships"
    edition = "IS Code 2008, Part A 3.1, with 2.2 and 2.3"
    sourcing = "Seen in the Russian Register's rules and in the earlier Code A.749, not in the 2008 Code itself."

    crowding_moment: float = setting("t·m, of the passengers crowded to one side, at 75 kg each and 4 to the m².")

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        crowding, turning = self.crowding_moment / ship.displacement, weather.turning_lever(ship, 0.200)
        return [
            *super().criteria(curve, ship),
            heel_within(
                "crowding_heel", curve, crowding, ship.before_flooding(10.0), "heel from crowding", "IS Code A 3.1"
            ),
            heel_within("turning_heel", curve, turning, ship.before_flooding(10.0), "heel in a turn", "IS Code A 3.1"),
        ]

    def cautions(self, ship: Condition) -> list[str]:
        return [*self._without_speed(ship), *super().cautions(ship)]


def wide_ship_criteria(
    curve: LeverCurve, ship: Condition, at_30: float = 0.055, per_degree: float = 0.001
) -> list[Criterion]:
    """RS IV 2.2.3: the maximum may come as early as 15°, if the area up to it (m·rad) is larger."""
    angle = angle_of_maximum(curve, 15.0, 30.0, ship.flooding_angle)
    area, limit = curve.area(0.0, ship.before_flooding(angle)), at_30 + per_degree * (30 - angle)
    criterion = at_least("area_to_max", area, limit, "m·rad", "area to maximum GZ", "RS IV 2.2.3", scale=0.055)
    # A negative area would gain as the maximum moves in, so the margin counts it no further than 15°.
    counted = np.maximum(area, np.minimum(curve.area(0.0, ship.before_flooding(15.0)), 0.0))
    return [
        criterion.measured_by((counted - limit) / 0.055, criterion.margin_per_limit),
        maximum_beyond("angle_of_max", curve, 15.0, "RS IV 2.2.3", ship.flooding_angle),
    ]


def too_narrow(ship: Condition, least: float) -> list[str]:
    if (ratio := ship.breadth / ship.depth) >= least:
        return []
    return [
        f"The alternative for wide ships is used outside its range: B/D is {ratio:.2f}, and it starts at {least:g}."
    ]
