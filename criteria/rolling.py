"""The tables and roll formulas of MSC.1/Circ.1627. All but ``STEEPNESS`` are recalled."""

import numpy as np

from criteria.condition import GRAVITY, Condition
from criteria.waves import KmChanges
from criteria.weather import Lookup
from series60.arrays import Array, Value

# fmt: off
STEEPNESS = Lookup({6: 0.100, 7: 0.098, 8: 0.093, 12: 0.065, 14: 0.053, 16: 0.044, 18: 0.038,
                    20: 0.032, 22: 0.028, 24: 0.025, 26: 0.023, 28: 0.021, 30: 0.020})
"""By the roll period. MSC.1/Circ.1200, table 4.5.1."""

_WEIGHTS, _LENGTHS, _HEIGHTS = zip(
    (0.000013,  22.574, 0.350), (0.001654,  37.316, 0.495), (0.020912,  55.743, 0.857), (0.092799,  77.857, 1.295),
    (0.199218, 103.655, 1.732), (0.248788, 133.139, 2.205), (0.208699, 166.309, 2.697), (0.128984, 203.164, 3.176),
    (0.062446, 243.705, 3.625), (0.024790, 287.931, 4.040), (0.008367, 335.843, 4.421), (0.002473, 387.440, 4.769),
    (0.000658, 442.723, 5.097), (0.000158, 501.691, 5.370), (0.000034, 564.345, 5.621), (0.000007, 630.684, 5.950),
    strict=True,
)
# fmt: on
WAVES = KmChanges(_LENGTHS, _HEIGHTS, crests=tuple(tenths / 10 for tenths in range(-4, 6)))
"""The 16 waves that stand for the North Atlantic, with the crest at ten places."""
WAVE_WEIGHTS = np.array(_WEIGHTS)


def parametric_limit(ship: Condition, midship_coefficient: Value) -> Value:
    """R_PR: the swing of GM, over GM, that her damping can bear."""
    if ship.sharp_bilge:
        return 1.87
    keels = np.minimum(100 * ship.bilge_keel_area / (ship.length * ship.breadth), 4.0)
    return np.asarray(0.17 + (10.625 * np.clip(midship_coefficient, 0.94, 0.96) - 9.775) * keels)


def resonant_speeds(mean_gm: Array, period_times_root_gm: Value) -> Array:
    """V_PR (m/s), at which she meets each of the waves twice in a roll. A mean GM under 0 is taken as 0."""
    lengths = np.array(WAVES.lengths)
    to_meet = 2 * lengths * np.sqrt(np.maximum(mean_gm, 0.0)) / np.reshape(period_times_root_gm, (-1, 1))
    return np.asarray(np.abs(to_meet - np.sqrt(GRAVITY * lengths / (2 * np.pi))))


def place_factor(x_over_length: Value) -> Array:
    """kL, for the yaw and pitch that add to the roll towards the ends."""
    aft, forward = 1.125 - 0.625 * x_over_length, 0.527 + 0.727 * x_over_length
    return np.asarray(np.maximum(np.maximum(aft, forward), 1.0))


def effective_wave_slope(breadth: Value, draught: Value, block: Value, kg: Value, period: Value) -> Array:
    """r: a beam wave's moment on a box of her breadth and volume, over the box's own righting moment.

    It is NaN where that box has no GM.
    """
    k, box_draught, og = 4 * np.pi**2 / (GRAVITY * period**2), block * draught, kg - draught
    b, t = k * breadth / 2, k * box_draught
    beta, tau = np.sin(b) / b, np.exp(-t) / t
    k1, k2, f = beta * (tau + tau * t - 1 / t) / k, tau * (beta - np.cos(b)) / k, beta * (tau - 1 / t)
    box_gm = breadth**2 / (12 * box_draught) - box_draught / 2 - og
    return np.asarray((k1 + k2 + og * f) / np.where(box_gm > 0, box_gm, np.nan))
