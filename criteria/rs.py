"""The Russian Maritime Register of Shipping, Part IV (2024), with its restricted and sea-river areas."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from criteria import weather
from criteria.condition import Condition
from criteria.criterion import GM_SCALE, Criterion, at_least, at_most
from criteria.imo import general_areas, outside_weather_data, weather_criteria
from criteria.imo_variants import too_narrow, wide_ship_criteria
from criteria.prs import MIN_MAXIMUM_LEVER, wide_ship_allowance
from criteria.rule_set import RuleSet, setting
from criteria.shape import first_maximum_beyond, heel_within, lever_from_30, maximum_beyond
from criteria.weather import Lookup
from series60 import LeverCurve
from series60.arrays import Array

WIND = {
    "unrestricted": (504.0, 0.50),
    "R1": (353.0, 0.50),
    "R2": (252.0, 0.52),
    "R2-RSN": (252.0, 0.52),
    "R2-RSN(4,5)": (166.0, 0.54),
    "R3-RSN": (119.0, 0.55),
}
"""The pressure (Pa), and the fraction m that a gust adds."""

# fmt: off
X1 = Lookup({2.4: 1.00, 2.6: 0.96, 2.8: 0.93, 3.0: 0.90, 3.2: 0.86, 3.4: 0.82, 3.5: 0.80,
             3.6: 0.79, 4.0: 0.78, 4.5: 0.76, 5.0: 0.72, 5.5: 0.68, 6.0: 0.64, 6.5: 0.62})  # by B/d
S_RESTRICTED = Lookup({5: 0.100, 6: 0.093, 7: 0.083, 8: 0.073, 10: 0.053, 12: 0.040, 14: 0.035})  # by period
K_THETA = Lookup({2.5: 1.00, 3.0: 1.08, 3.5: 1.11, 4.0: 1.11, 4.5: 1.20,
                  5.0: 1.30, 5.5: 1.45, 6.0: 1.56, 6.5: 1.61})  # by B/d
# fmt: on


@dataclass(frozen=True)
class Rs(RuleSet):
    name = "rs"
    title = "Russian Maritime Register of Shipping"
    edition = "Rules for the Classification and Construction of Sea-Going Ships, Part IV, 2024"
    sourcing = "Seen in the English rule text. Its sentence on when the acceleration criterion applies is unclear."
    limits_kg_from_below = True

    area: Literal["unrestricted", "R1", "R2", "R2-RSN", "R2-RSN(4,5)", "R3-RSN"] = setting(
        "The area of navigation: unrestricted, R1, R2, R2-RSN, R2-RSN(4,5) or R3-RSN.", "unrestricted"
    )
    rigging: bool = setting("Add 5 % to the windage, and 10 % to its moment, for rails and rigging.", True)
    round_roll: bool = setting("Round the roll to whole degrees, as the text does. An optimiser cannot follow.", False)
    wide_ship: bool = setting("Use the alternative for B/D over 2.5, which needs the Administration's consent.", False)
    minimum_gm: float = setting("m. A loaded ro-ro ship needs 0.20.", 0.15)
    dry_cargo: bool = setting("Apply the acceleration criterion of dry-cargo ships.", True)
    most_acceleration: float = setting("As a fraction of g. More is allowed with a limit on wave height.", 0.30)

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        gust, end = self.gust(curve, ship), ship.flooding_angle  # 1.4.9.2: the curve ends there.
        area_0_30, *later_areas = general_areas(curve, ship, "RS IV 2.2.1")
        angle_of_max = 30.0 - wide_ship_allowance(ship, gust.ratio) / 2
        usual_shape = [
            area_0_30,
            maximum_beyond("angle_of_max", curve, angle_of_max, "RS IV 2.2", end),
            first_maximum_beyond("angle_of_first_max", curve, 25.0, "RS IV 2.2", end),
        ]
        return [
            *(wide_ship_criteria(curve, ship) if self.wide_ship else usual_shape),
            *later_areas,
            lever_from_30("max_gz", curve, MIN_MAXIMUM_LEVER(ship.length), "RS IV 2.2.1.2", end),
            at_least("gm", ship.gm, self.minimum_gm, "m", "GM", "RS IV", scale=GM_SCALE),
            *weather_criteria(curve, ship, gust, "RS IV 2.1", "RS IV 2.1"),
            *(self.container_criteria(curve, ship) if ship.deck_containers else []),
            *([self.acceleration_criterion(ship)] if self.dry_cargo else []),
        ]

    def gust(self, curve: LeverCurve, ship: Condition) -> weather.Gust:
        pressure, gustiness = WIND[self.area]
        steady = weather.wind_lever(self.rigged(ship), pressure)
        return weather.Gust.on(curve, ship, steady, (1 + gustiness) * steady, self.roll_angle(ship))

    def rigged(self, ship: Condition) -> Condition:
        """The ship with the allowance for rails and rigging, whose moment is taken about the baseline."""
        if not self.rigging:
            return ship
        height = 1.10 / 1.05 * (ship.windage_height + ship.draught) - ship.draught
        return replace(ship, windage_area=1.05 * ship.windage_area, windage_height=height)

    def roll_angle(self, ship: Condition) -> Array:
        """2.1.5. For unrestricted service its table of s is the IS Code's."""
        s = (weather.S if self.area == "unrestricted" else S_RESTRICTED)(weather.roll_period(ship))
        form = weather.damping(ship) * X1(ship.breadth / ship.draught) * weather.X2(ship.block_coefficient)
        roll = 109 * form * np.sqrt(np.minimum(weather.wave_slope_factor(ship), 1.0) * s)
        return np.asarray(np.floor(roll + 0.5) if self.round_roll else roll)

    def container_criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        """3.10. The wind is that of unrestricted service, whatever the area."""
        limit = ship.before_flooding(np.minimum(16.0, ship.deck_edge_angle / 2))
        turning, wind = weather.turning_lever(ship, 0.200), weather.wind_lever(self.rigged(ship), 504.0)
        return [
            heel_within("turning_heel", curve, turning, limit, "heel in a turn", "RS IV 3.10"),
            heel_within("container_wind_heel", curve, wind, limit, "heel in wind, with containers", "RS IV 3.10"),
        ]

    def acceleration_criterion(self, ship: Condition) -> Criterion:
        """3.12, for R2-RSN ships, and others with √GM/B > 0.08 or B/d > 2.5. It reads 0 for an exempt ship."""
        gm, shape = np.maximum(ship.gm + ship.free_surface_correction, 0.0), ship.breadth / ship.draught
        stiffness = gm / (weather.inertia_coefficient(ship) ** 2 * ship.breadth)
        acceleration = 0.0105 * stiffness * K_THETA(shape) * self.roll_angle(ship)
        criterion = at_most(
            "acceleration", acceleration, self.most_acceleration, "g", "roll acceleration", "RS IV 3.12", scale=0.3
        )
        if self.area in ("R2-RSN", "R2-RSN(4,5)"):  # 3.12.1 does not name R3-RSN.
            return criterion
        # A ship passes by meeting the limit or by being exempt, so the margin is the better of the two.
        exemption = 1 - np.maximum(np.sqrt(gm) / ship.breadth / 0.08, shape / 2.5)
        return replace(criterion, value=np.where(exemption >= 0, 0.0, acceleration)).measured_by(
            np.maximum(criterion.margin, exemption),
            np.where(criterion.margin >= exemption, criterion.margin_per_limit, 0.0),
        )

    def cautions(self, ship: Condition) -> list[str]:
        return [
            *outside_weather_data(ship, widest=6.5),
            *(too_narrow(ship, 2.5) if self.wide_ship else []),
            *(self._without_speed(ship) if ship.deck_containers else []),
        ]
