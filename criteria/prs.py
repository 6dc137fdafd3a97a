"""The Polish Register's capsizing-lever rules, as Oleksiewicz gives them (Tab. 3.2)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from criteria import weather
from criteria.condition import GRAVITY, Condition
from criteria.criterion import Criterion, at_least
from criteria.rule_set import Routine, RuleSet, setting
from criteria.shape import (
    LEVER_SCALE,
    UNCUT,
    first_maximum_beyond,
    heel_within,
    maximum_beyond,
    maximum_lever,
    range_beyond,
)
from criteria.weather import Lookup
from series60 import LeverCurve
from series60.arrays import Array, Value

# fmt: off
PRESSURE = Lookup({0.5: 623, 1.0: 706, 1.5: 785, 2.0: 863, 2.5: 922, 3.0: 971, 3.5: 1010, 4.0: 1049,
                   4.5: 1079, 5.0: 1108, 5.5: 1138, 6.0: 1167, 6.5: 1196, 7.0: 1216})  # Pa, by windage height
Y_UNRESTRICTED = Lookup({0.04: 24.0, 0.05: 25.0, 0.06: 27.0, 0.07: 29.0, 0.08: 30.7,
                         0.09: 32.0, 0.10: 33.4, 0.11: 34.4, 0.12: 35.3, 0.13: 36.0})  # degrees, by √GM/B
Y_RESTRICTED = Lookup({0.04: 16.0, 0.05: 17.0, 0.06: 19.7, 0.07: 22.8, 0.08: 25.4,
                       0.09: 27.6, 0.10: 29.2, 0.11: 30.5, 0.12: 31.4, 0.13: 32.0})
# fmt: on
PRESSURE_FRACTION = {"unrestricted": 1.0, "restricted_1": 0.567, "restricted_2": 0.275}
MIN_MAXIMUM_LEVER = Lookup({80: 0.25, 105: 0.20})  # m, by length


@dataclass(frozen=True)
class Prs(RuleSet):
    name = "prs"
    title = "Polish Register of Shipping"
    edition = "The capsizing-lever rules of about 2000, as in Oleksiewicz's Tab. 3.2"
    sourcing = "No PRS text was seen. The wind and roll tables are the USSR Register's of that era, assumed equal."

    area: Literal["unrestricted", "restricted_1", "restricted_2"] = setting(
        "The area of navigation: unrestricted, restricted_1 or restricted_2.", "unrestricted"
    )
    turning_coefficient: float = setting("The Russian Register's present one. The older 0.14 is recalled.", 0.20)
    steady_wind_share: float = setting("Of the unrestricted pressure. Recalled.", 0.6)
    pressure_factor: float = setting("Scales the recalled pressure table, which is within 3 Pa of a seen curve.", 1.0)
    round_roll: bool = setting("Round the roll to whole degrees. Recalled; an optimiser cannot follow.", False)
    roll_from_solid_gm: bool = setting("Enter the roll table with GM before free surfaces. Recalled.", True)
    wide_ship_range: bool = setting("The allowance for B/D over 2 shortens the range too. Recalled.", True)
    sharp_bilge_factor: float = setting("The factor k of a sharp bilge. Recalled.", 0.7)
    cut_at_flooding: bool = setting("End the curve at the flooding angle, as IMO does. The paper does not.", False)

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        capsizing = self.capsizing_criterion(curve, ship)
        allowance = wide_ship_allowance(ship, capsizing.value)
        end = ship.flooding_angle if self.cut_at_flooding else UNCUT
        return [
            capsizing,
            maximum_lever(curve, MIN_MAXIMUM_LEVER(ship.length), "RS IV 2.2", end),
            maximum_beyond("angle_of_max", curve, 30.0 - allowance / 2, "RS IV 2.2", end),
            first_maximum_beyond("angle_of_first_max", curve, 25.0 - allowance / 2, "Oleksiewicz Tab. 3.2", end),
            range_beyond("range", curve, 60.0 - allowance * self.wide_ship_range, "Oleksiewicz Tab. 3.2", end),
            at_least("gm", ship.gm, 0.20, "m", "GM", "Oleksiewicz Tab. 3.2"),
            *(self.container_criteria(curve, ship) if ship.deck_containers else []),
        ]

    def capsizing_criterion(self, curve: LeverCurve, ship: Condition) -> Criterion:
        """K = capsizing lever over wind lever ≥ 1."""
        roll, end = self.roll_angle(ship), np.minimum(ship.flooding_angle, curve.end)
        wind = np.maximum(self.wind_lever(ship, PRESSURE_FRACTION[self.area]), 1e-9)
        ratio = np.maximum(curve.capsizing_lever(roll, end)[0], 0.0) / wind
        # Where no lever is left, these two keep the margin sloping.
        shortfall = np.maximum(-curve.greatest(roll, end)[1], 0.0) / LEVER_SCALE + np.maximum(1 - end / roll, 0.0)
        criterion = at_least("weather", ratio, 1.0, "", "capsizing lever over wind lever", "USSR Register")
        return criterion.measured_by(ratio - 1 - shortfall, -1.0)

    def container_criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        limit = np.minimum(15.0, ship.deck_edge_angle / 2)
        limit = ship.before_flooding(limit) if self.cut_at_flooding else limit
        turning = weather.turning_lever(ship, self.turning_coefficient)
        wind = self.wind_lever(ship, self.steady_wind_share)
        return [
            heel_within("turning_heel", curve, turning, limit, "heel in a turn", "Oleksiewicz Tab. 3.2"),
            heel_within("wind_heel", curve, wind, limit, "heel in steady wind", "Oleksiewicz Tab. 3.2"),
        ]

    def wind_lever(self, ship: Condition, fraction: float) -> Value:
        """Metres. The arm is measured from the waterline, unlike IMO's."""
        pressure = fraction * self.pressure_factor * PRESSURE(ship.windage_height)
        return pressure * ship.windage_area * ship.windage_height / (1000 * GRAVITY * ship.displacement)

    def roll_angle(self, ship: Condition) -> Array:
        gm = ship.gm + ship.free_surface_correction * self.roll_from_solid_gm
        table = Y_UNRESTRICTED if self.area == "unrestricted" else Y_RESTRICTED
        damping = self.sharp_bilge_factor if ship.sharp_bilge else weather.damping(ship)
        form = damping * weather.X1(ship.breadth / ship.draught) * weather.X2(ship.block_coefficient)
        roll = np.maximum(form * table(np.sqrt(np.maximum(gm, 0.0)) / ship.breadth), 1.0)
        return np.asarray(np.floor(roll + 0.5) if self.round_roll else roll)

    def cautions(self, ship: Condition) -> list[str]:
        return [
            Routine("The wind and roll tables of prs are the USSR Register's of that era, assumed equal."),
            *([] if self.cut_at_flooding else self._past_flooding(ship, 60.0)),
            *(self._without_speed(ship) if ship.deck_containers else []),
        ]


def wide_ship_allowance(ship: Condition, weather_ratio: Value) -> Array:
    """Δφ, degrees: what a ship with B/D > 2 and weather to spare may lose of her range (RS IV 2.2.2)."""
    return np.asarray(40 * np.clip(ship.breadth / ship.depth - 2, 0.0, 0.5) * np.clip(weather_ratio - 1, 0.0, 0.5))
