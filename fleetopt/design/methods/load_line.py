"""Summer freeboard and bow height (Load Line Convention, regulations 28 to 39), and the forepeak."""

import numpy as np
from scipy.interpolate import CubicSpline

from fleetopt.design.methods.smooth import smooth_max, smooth_min, smooth_step
from fleetopt.design.settings import HullSettings
from fleetopt.geometry.fitted_lines import FittedLines
from series60.arrays import Array, Value
from series60.hull import gauss_stations

# fmt: off
_TYPE_B = {
    24: 200, 30: 250, 40: 334, 50: 443, 60: 573, 70: 721, 80: 887, 90: 1075, 100: 1271, 110: 1479, 120: 1690,
    130: 1901, 140: 2109, 150: 2315, 160: 2520, 170: 2716, 180: 2915, 190: 3098, 200: 3264, 210: 3430, 220: 3586,
    230: 3735, 240: 3880, 250: 4018, 260: 4152, 270: 4276, 280: 4397, 290: 4513, 300: 4630, 310: 4736, 320: 4844,
    330: 4955, 340: 5055, 350: 5160, 360: 5260, 365: 5303, 380: 5438, 400: 5605,
}
_TYPE_A = {
    24: 200, 40: 334, 50: 443, 60: 573, 80: 841, 100: 1135, 120: 1459, 140: 1803, 160: 2126, 180: 2393, 200: 2612,
    220: 2792, 240: 2946, 260: 3072, 280: 3176, 300: 3262, 320: 3331, 340: 3382, 365: 3433, 380: 3451, 400: 3460,
}
# fmt: on
_TABLES = {kind: CubicSpline(list(each), list(each.values())) for kind, each in (("A", _TYPE_A), ("B", _TYPE_B))}
REDUCTION = 0.6
"""Of the difference between the two tables, for type B-60."""
TABLE_ALLOWANCE = 0.010
"""m. The table's rounding would make an optimiser stumble, so a spline stands for it, and this covers its error."""
DECK_PLATING = 0.010
"""m, assumed."""
MIN_FORECASTLE = 0.07
"""Over L: a shorter one counts for neither freeboard nor bow height."""
TRUNK_BREADTH, TRUNK_COAMING = 0.6, 0.6
"""The least breadth of a trunk, over B, and the metres of a coaming that do not count towards one (recalled)."""
BOW = 0.15
"""Over L: where the reserve of buoyancy is measured."""
_FORE_BODY = [each[:, None] for each in gauss_stations([0.5, 0.75, 0.9, 1.0], 3)]
_DEDUCTION_PER_CENT = [0, 7, 14, 21, 31, 41, 52, 63, 75.3, 87.7, 100]


def min_freeboard(length: Value, depth: Value, block: Value, hull: HullSettings, sheer: float = 0.0) -> Array:
    """Metres. ``block`` is taken at 85 % of the depth, and ``sheer`` at the forward perpendicular. She has none aft."""
    standard_height = np.interp(length, [75, 125], [1.8, 2.3])
    ends = (hull.forecastle, hull.poop)
    effective: Value = sum(each.length * smooth_min(each.metres(depth) / standard_height, 1.0, 0.02) for each in ends)
    short_ship = 7.5 * np.maximum(100 - length, 0.0) * np.maximum(0.35 - effective, 0.0)
    freeboard = _corrected_table(length, depth, block, hull.freeboard, short_ship * (hull.freeboard != "A"))
    if hull.forecastle.length >= MIN_FORECASTLE:
        # Under 0.07 L of effective forecastle there is no deduction. The step is spread out on its safe side.
        forecastle = hull.forecastle.length * hull.forecastle.metres(depth) / standard_height
        earned = smooth_step(forecastle / MIN_FORECASTLE, 1.0, 1.05)
        full_deduction = np.interp(length, [24, 85, 122], [350, 860, 1070])
        with_trunk = effective + _trunk(depth, standard_height, hull)
        freeboard -= earned * full_deduction * np.interp(10 * with_trunk, range(11), _DEDUCTION_PER_CENT) / 100
    enclosed = sum(each.length for each in ends if each.stands)
    # Without sheer aft, what she has forward beyond the standard earns nothing.
    of_standard = np.minimum(1000 * sheer / (50 * (length / 3 + 10)), 1.0)
    freeboard += (12.506 - 8.3375 * of_standard) * (length / 3 + 10) * (0.75 - enclosed / 2)
    return np.asarray(np.maximum(freeboard, 50.0) / 1000)


def _trunk(depth: Value, standard_height: Value, hull: HullSettings) -> Value:
    """The effective length, over L, of a coaming that is built as a trunk (regulation 36, recalled)."""
    hatch, (aft, fore) = hull.hatch, hull.hatch_ends
    if not hatch.trunk or hatch.breadth < TRUNK_BREADTH:
        return 0.0
    height = np.maximum(hatch.metres(depth) - TRUNK_COAMING, 0.0)
    return (fore - aft) * hatch.breadth * smooth_min(height / standard_height, 1.0, 0.02)


def _corrected_table(length: Value, depth: Value, block: Value, kind: str, addition: Value = 0.0) -> Array:
    """Millimetres: the tabular freeboard with an addition, corrected for block coefficient and depth."""
    within = np.minimum(np.maximum(length, 24), 400)
    tabular = _TABLES["A" if kind == "A" else "B"](within)
    if kind == "B-60":  # Only a ship of over 100 m earns the reduction of regulation 27.
        tabular = tabular - smooth_step(length, 100.0, 102.0) * REDUCTION * (tabular - _TABLES["A"](within))
    for_depth = smooth_max(depth - length / 15, 0.0, 0.05) * np.minimum(length / 0.48, 250.0)
    return np.asarray((tabular + addition) * (smooth_max(block, 0.68, 0.005) + 0.68) / 1.36 + for_depth)


def bow_area(length: Value, freeboard: Value, depth: Value, hull: HullSettings, sheer: float) -> Array:
    """m² of side above the summer waterline in the forward 0.15 L. The sheer is a parabola from amidships."""
    forecastle = min(hull.forecastle.length, BOW) * hull.forecastle.metres(depth)
    return np.asarray(length * (BOW * freeboard + forecastle + sheer * (1 - (1 - 2 * BOW) ** 3) / 6))


def min_bow_area(length: Value, depth: Value, block: Value, kind: str = "B") -> Array:
    """The reserve of buoyancy that regulation 39 asks, m²."""
    freeboard = _corrected_table(length, depth, block, kind) + 1000 * TABLE_ALLOWANCE
    return np.asarray((0.15 * freeboard + 4 * (length / 3 + 10)) * length / 1000)


def forward_waterplane(lines: FittedLines) -> Array:
    """The fore body's waterplane coefficient at 85 % of the depth, without what overhangs the perpendicular."""
    size, (stations, weights) = lines.dimensions, _FORE_BODY
    half_breadths = lines.half_breadth(stations * size.length, 0.85 * size.depth)
    return np.asarray(4 * (weights * half_breadths).sum(axis=0) / size.breadth)


def min_bow_height(length: Value, depth: Value, block: Value, waterplane: Value) -> Array:
    """Metres above the summer waterline, by the rule of 2005. Block and fore waterplane are at 0.85 D."""
    x = length / 100
    form = 2.08 + 0.609 * block - 1.603 * waterplane - 0.0129 * length / (0.85 * depth)
    return np.asarray(x * (6.075 + x * (-1.875 + 0.2 * x)) * form)


def min_forepeak(length: Value) -> Array:
    """From the forward perpendicular to the collision bulkhead, m (SOLAS II-1/12)."""
    return np.asarray(np.minimum(0.05 * length, 10.0))
