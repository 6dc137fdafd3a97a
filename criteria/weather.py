"""Wind and rolling: the construction of IS Code Part A 2.3, and the tables that other rules share with it."""

from dataclasses import dataclass

import numpy as np

from criteria.condition import GRAVITY, KNOT, Condition
from criteria.criterion import Criterion, at_least
from criteria.shape import CLEAR, LEVER_SCALE, peak_at_risk
from series60 import LeverCurve
from series60.arrays import Array, Value


class Lookup:
    """A table of a regulation: straight between its entries, and level beyond them."""

    def __init__(self, entries: dict[float, float]) -> None:
        self._arguments, self._values = np.array(list(entries.items())).T.copy()

    def __call__(self, argument: Value) -> Array:
        return np.asarray(np.interp(argument, self._arguments, self._values))


# fmt: off
X1 = Lookup({2.4: 1.00, 2.5: 0.98, 2.6: 0.96, 2.7: 0.95, 2.8: 0.93, 2.9: 0.91,
             3.0: 0.90, 3.1: 0.88, 3.2: 0.86, 3.4: 0.82, 3.5: 0.80})  # by B/d
X2 = Lookup({0.45: 0.75, 0.50: 0.82, 0.55: 0.89, 0.60: 0.95, 0.65: 0.97, 0.70: 1.00})  # by CB
K = Lookup({0: 1.00, 1.0: 0.98, 1.5: 0.95, 2.0: 0.88, 2.5: 0.79, 3.0: 0.74, 3.5: 0.72, 4.0: 0.70})  # by keel area
S = Lookup({6: 0.100, 7: 0.098, 8: 0.093, 12: 0.065, 14: 0.053, 16: 0.044, 18: 0.038, 20: 0.035})  # by period
# fmt: on


def damping(ship: Condition) -> Value:
    """The factor k."""
    return 0.7 if ship.sharp_bilge else K(100 * ship.bilge_keel_area / (ship.waterline_length * ship.breadth))


def inertia_coefficient(ship: Condition) -> Value:
    """The factor c of the roll period."""
    return 0.373 + 0.023 * ship.breadth / ship.draught - 0.043 * ship.waterline_length / 100


def roll_period(ship: Condition) -> Array:
    """Seconds. With no GM it is merely very long."""
    return np.asarray(2 * inertia_coefficient(ship) * ship.breadth / np.sqrt(np.maximum(ship.gm, 1e-6)))


def wave_slope_factor(ship: Condition) -> Array:
    """The factor r."""
    return np.asarray(np.maximum(0.73 + 0.6 * (ship.kg - ship.draught) / ship.draught, 0.0))


def roll_angle(ship: Condition, steepness: Value | None = None) -> Array:
    """The roll to windward φ1, degrees. The wave's steepness s is by default the Code's."""
    steepness = S(roll_period(ship)) if steepness is None else steepness
    form = damping(ship) * X1(ship.breadth / ship.draught) * X2(ship.block_coefficient)
    return np.asarray(109 * form * np.sqrt(wave_slope_factor(ship) * steepness))


def wind_lever(ship: Condition, pressure: Value) -> Value:
    """The steady wind's lever lw1 (m) at a pressure in Pa, with its arm taken to half the draught."""
    arm = ship.windage_height + ship.draught / 2
    return pressure * ship.windage_area * arm / (1000 * GRAVITY * ship.displacement)


def turning_lever(ship: Condition, coefficient: float) -> Value:
    """The heeling lever (m) in a turn at service speed: ``coefficient·v²/Lwl·|KG − d/2|/g``, with v in m/s."""
    arm = np.abs(ship.kg - ship.draught / 2)
    return coefficient * (ship.speed * KNOT) ** 2 / ship.waterline_length * arm / GRAVITY


@dataclass(frozen=True)
class Gust:
    """A ship heeled by a steady wind, rolled to windward, and struck by a gust. Degrees, metres and m·rad."""

    steady_lever: Value
    gust_lever: Value
    steady_heel: Array
    windward_heel: Array
    gust_heel: Array
    end: Array
    area_a: Array
    area_b: Array
    shortfall: Array
    """How far the curve stays below the gust's lever."""

    @classmethod
    def on(cls, curve: LeverCurve, ship: Condition, steady_lever: Value, gust_lever: Value, roll: Value) -> "Gust":
        last = np.minimum(ship.flooding_angle, 50.0)
        steady_heel, gust_heel = curve.rises_to(steady_lever), curve.rises_to(gust_lever)
        windward_heel = steady_heel - roll
        end = np.maximum(np.minimum(last, curve.falls_to(gust_lever, gust_heel + 1e-6)), gust_heel)
        to_gust = curve.area(0.0, gust_heel)
        area_a = gust_lever * np.radians(gust_heel - windward_heel) - to_gust + curve.area(0.0, windward_heel)
        # A roll past the windward end of her stability would shrink area a, and so pass a ship that has capsized.
        area_a += np.maximum(curve.lever(windward_heel) - gust_lever, 0.0) * np.radians(roll)
        area_b = curve.area(0.0, end) - to_gust - gust_lever * np.radians(end - gust_heel)
        area_b -= peak_at_risk(curve, gust_lever, gust_heel + CLEAR, end)
        shortfall = np.maximum(gust_lever - curve.greatest(last / 10, last)[1], 0.0)
        return cls(steady_lever, gust_lever, steady_heel, windward_heel, gust_heel, end, area_a, area_b, shortfall)

    @property
    def ratio(self) -> Array:
        """b/a."""
        return np.where(self.area_a > 0, self.area_b / np.maximum(self.area_a, 1e-12), 0.0)

    def criterion(self, name: str, clause: str, limit: Value = 1.0) -> Criterion:
        """b ≥ a. Where there is no area b, the shortfall keeps the margin sloping."""
        ratio = self.ratio
        criterion = at_least(name, ratio, limit, "", "weather criterion b/a", clause)
        return criterion.measured_by(ratio - limit - self.shortfall / LEVER_SCALE, -1.0)
