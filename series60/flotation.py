"""The exact kernel: cuts polygon sections by a plane, and finds the plane at which they float.

At heel φ a point's height is ``t = y·sin φ + z·cos φ`` and its distance to port is ``e = y·cos φ − z·sin φ``.
The water reaches ``t = level + slope·x``, so a positive slope is trim by the bow. Areas and moments follow
from Green's theorem. They are summed along each outline once, which leaves only the waterline's crossings
to find.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from series60.arrays import Array
from series60.compiled import helper, kernel

EDGES_IN_A_RUN = 8
NEWTON_STEPS = 8
BRACKET_STEPS = 100
STEEPEST_TRIM = 1.0
"""The tangent of the trim angle beyond which no equilibrium is sought."""
LAST_STEP = 2e-5
"""Newton's last step, over the hull's size. It is applied to first order, so its square is the error."""


class Outlines(NamedTuple):
    """Closed outlines, anticlockwise in (y, z) round solid and clockwise round holes, laid end to end."""

    x: Array
    weight: Array
    """The length of hull that each outline stands for."""
    first_point: NDArray[np.int64]
    first_run: NDArray[np.int64]
    points: Array
    """Rows of y, z, and the area and its two moments swept from the outline's start to that point."""
    runs: Array
    """The box round each run of edges: its centre and half sides. Most runs lie clear of the water."""
    reach: float
    """No point is further than this from the x axis."""


class Cut(NamedTuple):
    """The volume under a waterplane with its moments, and the moments of the waterplane."""

    volume: float
    volume_x: float
    volume_e: float
    volume_t: float
    area: float
    area_x: float
    area_e: float
    area_xx: float
    area_xe: float
    area_ee: float


@helper
def _triangle(y0: float, z0: float, y1: float, z1: float) -> tuple[float, float, float]:
    """Signed area and moments of the triangle that an edge makes with the origin."""
    area = 0.5 * (y0 * z1 - y1 * z0)
    return area, area * (y0 + y1) / 3.0, area * (z0 + z1) / 3.0


@kernel
def sum_along(first_point: NDArray[np.int64], first_run: NDArray[np.int64], points: Array, runs: Array) -> None:
    """Fill in the running sums of ``points``, and the boxes of ``runs``."""
    for outline in range(len(first_point) - 1):
        start, last = first_point[outline], first_point[outline + 1] - 1
        for k in range(start, last):
            area, moment_y, moment_z = _triangle(points[k, 0], points[k, 1], points[k + 1, 0], points[k + 1, 1])
            points[k + 1, 2] = points[k, 2] + area
            points[k + 1, 3] = points[k, 3] + moment_y
            points[k + 1, 4] = points[k, 4] + moment_z
        for run in range(first_run[outline], first_run[outline + 1]):
            for axis in range(2):
                low = high = points[start, axis]
                for k in range(start, min(start + EDGES_IN_A_RUN, last) + 1):
                    low, high = min(low, points[k, axis]), max(high, points[k, axis])
                runs[run, axis], runs[run, axis + 2] = 0.5 * (low + high), 0.5 * (high - low)
            start += EDGES_IN_A_RUN


@helper
def _cut_outline(
    hull: Outlines, outline: int, sin: float, cos: float, level: float
) -> tuple[float, float, float, float, float, float]:
    """Immersed area, its moments in y and z, and the waterline's breadth with its two moments in e."""
    points, runs = hull.points, hull.runs
    start, last = hull.first_point[outline], hull.first_point[outline + 1] - 1
    area = moment_y = moment_z = breadth = breadth_e = breadth_ee = 0.0
    # Each point is judged wet or dry once, so that crossings pair up even on a row of vertices.
    starts_wet = points[start, 0] * sin + points[start, 1] * cos < level
    wet = starts_wet
    if wet:
        area, moment_y, moment_z = points[last, 2], points[last, 3], points[last, 4]
    for run in range(hull.first_run[outline], hull.first_run[outline + 1]):
        clearance = abs(runs[run, 0] * sin + runs[run, 1] * cos - level)
        if clearance <= runs[run, 2] * abs(sin) + runs[run, 3] * abs(cos) + 1e-12 * hull.reach:
            for k in range(start, min(start + EDGES_IN_A_RUN, last)):
                height = points[k + 1, 0] * sin + points[k + 1, 1] * cos
                if (starts_wet if k + 1 == last else height < level) == wet:
                    continue
                y0, z0 = points[k, 0], points[k, 1]
                rise = height - (y0 * sin + z0 * cos)
                fraction = min(max(1.0 - (height - level) / rise, 0.0), 1.0) if rise != 0.0 else 0.0
                y, z = y0 + fraction * (points[k + 1, 0] - y0), z0 + fraction * (points[k + 1, 1] - z0)
                along_edge, along_water = _triangle(y0, z0, y, z), _triangle(y, z, level * sin, level * cos)
                sign, e = (1.0 if wet else -1.0), y * cos - z * sin
                area += sign * (points[k, 2] + along_edge[0] + along_water[0])
                moment_y += sign * (points[k, 3] + along_edge[1] + along_water[1])
                moment_z += sign * (points[k, 4] + along_edge[2] + along_water[2])
                breadth += sign * e
                breadth_e += sign * e * e / 2.0
                breadth_ee += sign * e * e * e / 3.0
                wet = not wet
        start += EDGES_IN_A_RUN
    return area, moment_y, moment_z, breadth, breadth_e, breadth_ee


@kernel
def cut(hull: Outlines, sin: float, cos: float, level: float, slope: float) -> Cut:
    volume = volume_x = volume_y = volume_z = area = area_x = area_e = area_xx = area_xe = area_ee = 0.0
    for outline in range(len(hull.x)):
        x, weight = hull.x[outline], hull.weight[outline]
        section, section_y, section_z, breadth, breadth_e, breadth_ee = _cut_outline(
            hull, outline, sin, cos, level + slope * x
        )
        volume += weight * section
        volume_x += weight * section * x
        volume_y += weight * section_y
        volume_z += weight * section_z
        area += weight * breadth
        area_x += weight * breadth * x
        area_e += weight * breadth_e
        area_xx += weight * breadth * x * x
        area_xe += weight * breadth_e * x
        area_ee += weight * breadth_ee
    volume_e, volume_t = volume_y * cos - volume_z * sin, volume_y * sin + volume_z * cos
    return Cut(volume, volume_x, volume_e, volume_t, area, area_x, area_e, area_xx, area_xe, area_ee)


@kernel
def upright_sections(hull: Outlines, levels: Array, areas: Array, breadths: Array) -> None:
    """Each outline's immersed area and waterline breadth, with a row for each level."""
    for row in range(len(levels)):
        for outline in range(len(hull.x)):
            section = _cut_outline(hull, outline, 0.0, 1.0, levels[row])
            areas[row, outline], breadths[row, outline] = section[0], section[3]


@helper
def _trimming_moment(water: Cut, slope: float, gravity_x: float, gravity_t: float) -> float:
    """Zero when B and G lie in one vertical transverse plane; positive when it lifts the bow."""
    return water.volume_x - gravity_x * water.volume + slope * (water.volume_t - gravity_t * water.volume)


@helper
def _newton_step(
    water: Cut, level: float, slope: float, volume: float, gravity_x: float, gravity_t: float
) -> tuple[float, float]:
    """The change of level and slope towards equilibrium, or NaN where she is not stable in trim."""
    excess = water.volume - volume
    if water.area <= 0.0:
        return math.nan, math.nan
    if math.isnan(gravity_x):
        return -excess / water.area, 0.0
    moment = _trimming_moment(water, slope, gravity_x, gravity_t)
    arm, stretch = slope * (level - gravity_t) - gravity_x, 1.0 + slope * slope
    by_level = stretch * water.area_x + arm * water.area
    by_slope = stretch * water.area_xx + arm * water.area_x + water.volume_t - gravity_t * water.volume
    determinant = water.area * by_slope - water.area_x * by_level
    if determinant <= 0.0:
        return math.nan, math.nan
    return (
        (water.area_x * moment - by_slope * excess) / determinant,
        (by_level * excess - water.area * moment) / determinant,
    )


@kernel
def _bracket_level(
    hull: Outlines, sin: float, cos: float, slope: float, volume: float, half_length: float, start: float
) -> float:
    """The level that displaces the volume: Newton's method, kept within a bracket that always shrinks."""
    high = hull.reach + abs(slope) * half_length
    low, level = -high, start
    for attempt in range(BRACKET_STEPS):
        water = cut(hull, sin, cos, level, slope)
        excess = water.volume - volume
        if abs(excess) <= 1e-13 * volume or high - low <= 1e-14 * hull.reach:
            break
        low, high = (low, level) if excess > 0.0 else (level, high)
        level = level - excess / water.area if water.area > 0.0 else high
        if attempt >= NEWTON_STEPS or not low < level < high:
            level = 0.5 * (low + high)
    return level


@kernel
def _bracket_slope(
    hull: Outlines, sin: float, cos: float, volume: float, gravity_x: float, gravity_t: float, half_length: float
) -> float:
    """The stable trim nearest to level: steps the way that she trims, then bisects. NaN if there is none."""
    near, far, slope, direction = 0.0, math.nan, 0.0, 0.0
    for _ in range(BRACKET_STEPS):
        water = cut(hull, sin, cos, _bracket_level(hull, sin, cos, slope, volume, half_length, 0.0), slope)
        moment = _trimming_moment(water, slope, gravity_x, gravity_t)
        if abs(moment) <= 1e-11 * volume * half_length or abs(far - near) <= 1e-13:
            return slope
        if direction == 0.0:
            direction = -1.0 if moment > 0.0 else 1.0
        near, far = (slope, far) if moment * direction < 0.0 else (near, slope)
        slope = 1.5 * near + 1e-3 * direction if math.isnan(far) else 0.5 * (near + far)
        if abs(slope) > STEEPEST_TRIM:
            break
    return math.nan


@kernel
def float_at(
    hull: Outlines,
    half_length: float,
    heels: Array,
    volume: float,
    gravity: tuple[float, float, float],
    shift: Array,
    found: Array,
) -> None:
    """Float the hull at each heel (radians), at level trim if gravity's x is NaN.

    ``shift`` moves G at each heel: its rows are added to x and to the height t.
    The rows of ``found`` get level, slope, KN, the height t of the metacentre and the x of the centre of
    buoyancy. Each angle starts from the last; where Newton's method fails, brackets take over.
    """
    level = slope = flotation_e = 0.0
    for index in range(len(heels)):
        sin, cos = math.sin(heels[index]), math.cos(heels[index])
        gravity_x, gravity_t = gravity[0] + shift[0, index], gravity[1] * sin + gravity[2] * cos + shift[1, index]
        if index == 0 or math.isnan(level):
            level, slope = _bracket_level(hull, sin, cos, 0.0, volume, half_length, 0.0), 0.0
        else:  # Turning about the centre of flotation keeps the volume, to first order.
            turn = heels[index] - heels[index - 1]
            level = level * math.cos(turn) + flotation_e * math.sin(turn)
        converged, rise, tilt = False, 0.0, 0.0
        for _ in range(NEWTON_STEPS):
            water = cut(hull, sin, cos, level, slope)
            rise, tilt = _newton_step(water, level, slope, volume, gravity_x, gravity_t)
            step = abs(rise) + abs(tilt) * half_length
            converged = step <= LAST_STEP * hull.reach
            if converged or not step < hull.reach:
                break
            level, slope = level + rise, slope + tilt
        if not converged or abs(slope) > STEEPEST_TRIM:
            rise = tilt = slope = 0.0
            if not math.isnan(gravity_x):
                slope = _bracket_slope(hull, sin, cos, volume, gravity_x, gravity_t, half_length)
            level = math.nan if math.isnan(slope) else _bracket_level(hull, sin, cos, slope, volume, half_length, 0.0)
            water = cut(hull, sin, cos, level, slope)
        flotation_e = water.area_e / water.area if water.area > 0.0 else 0.0
        layer, layer_x = water.area * rise + water.area_x * tilt, water.area_x * rise + water.area_xx * tilt
        inertia = water.area_ee - water.area_e * flotation_e
        found[0, index], found[1, index] = level + rise, slope + tilt
        found[2, index] = -(water.volume_e + water.area_e * rise + water.area_xe * tilt) / volume
        found[3, index] = (water.volume_t + level * layer + slope * layer_x + inertia) / volume
        found[4, index] = (water.volume_x + layer_x) / volume
        level, slope = level + rise, slope + tilt


@kernel
def settle(tank: Outlines, half_length: float, heels: Array, slopes: Array, volume: float, found: Array) -> None:
    """Let a volume of liquid come to rest in a tank, at each heel (radians) and slope.

    The rows of ``found`` get its level, its centre in x, e and t, and its surface's inertia across and along.
    """
    level = surface_e = 0.0
    for index in range(len(heels)):
        sin, cos = math.sin(heels[index]), math.cos(heels[index])
        turn = heels[index] - heels[max(index - 1, 0)]
        start = min(max(level * math.cos(turn) + surface_e * math.sin(turn), -tank.reach), tank.reach)
        level = _bracket_level(tank, sin, cos, slopes[index], volume, half_length, start)
        liquid = cut(tank, sin, cos, level, slopes[index])
        surface_x, surface_e = (
            (liquid.area_x / liquid.area, liquid.area_e / liquid.area) if liquid.area > 0.0 else (0.0, 0.0)
        )
        found[0, index], found[1, index] = level, liquid.volume_x / liquid.volume
        found[2, index], found[3, index] = liquid.volume_e / liquid.volume, liquid.volume_t / liquid.volume
        found[4, index] = liquid.area_ee - liquid.area_e * surface_e
        found[5, index] = liquid.area_xx - liquid.area_x * surface_x
