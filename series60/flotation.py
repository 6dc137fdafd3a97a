"""The exact kernel: cuts polygon sections by a plane, and finds the plane at which they float.

At heel φ a point's height is ``t = y·sin φ + z·cos φ`` and its distance to port is ``e = y·cos φ − z·sin φ``.
The water reaches ``t = level + slope·x``, so a positive slope is trim by the bow. Areas and moments follow
from Green's theorem. They are summed along each outline once, which leaves only the waterline's crossings
to find. The edges near the water are gathered into rows, over which the sums vectorise.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy import uint64
from numpy.typing import NDArray

from series60.arrays import Array
from series60.compiled import helper, kernel, repeatable, routine

EDGES_IN_A_RUN = 32
ONE, RUN, FIRSTS = uint64(1), uint64(EDGES_IN_A_RUN), uint64(1 + 2**EDGES_IN_A_RUN)
"""Unsigned, since numba tests every signed index for being negative."""
EDGE_ROWS = 9
"""Of the edges that are gathered: x, weight, e and t at each end, and the three running sums at the start."""
BAND = 2e-3
"""How far above and below the water edges are gathered, over the hull's size."""
NEWTON_STEPS = 8
BRACKET_STEPS = 100
STEEPEST_TRIM = 1.0
"""The tangent of the trim angle beyond which no equilibrium is sought."""
LAST_STEP = 1e-6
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
    """For each run of edges, a row of the y and a row of the z at which they end."""
    reach: float
    """No point is further than this from the x axis."""
    half_length: float
    """No outline is further than this from x = 0."""


class Band(NamedTuple):
    """How many edges come near a waterplane at one heel. Newton's later cuts there need look at no others."""

    level: float
    slope: float
    edges: np.uint64


NO_BAND = Band(math.nan, math.nan, uint64(0))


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


CUT_FIELDS = len(Cut._fields)


@helper
def _triangle(y0: float, z0: float, y1: float, z1: float) -> tuple[float, float, float]:
    """Signed area and moments of the triangle that an edge makes with the origin."""
    area = 0.5 * (y0 * z1 - y1 * z0)
    return area, area * (y0 + y1) / 3.0, area * (z0 + z1) / 3.0


@kernel
def sum_along(first_point: NDArray[np.int64], first_run: NDArray[np.int64], points: Array, runs: Array) -> None:
    """Fill in the running sums of ``points``, and ``runs``."""
    for outline in range(len(first_point) - 1):
        start, last = first_point[outline], first_point[outline + 1] - 1
        for k in range(start, last):
            area, moment_y, moment_z = _triangle(points[k, 0], points[k, 1], points[k + 1, 0], points[k + 1, 1])
            points[k + 1, 2] = points[k, 2] + area
            points[k + 1, 3] = points[k, 3] + moment_y
            points[k + 1, 4] = points[k, 4] + moment_z
            run, edge = divmod(k - start, EDGES_IN_A_RUN)
            for axis in range(2):
                runs[first_run[outline] + run, axis, edge] = points[k + 1, axis]


@repeatable
def _height(points: Array, k: np.uint64, sin: float, cos: float) -> float:
    """A vertex is wet for both its edges or for neither, so that crossings pair up even on a row of vertices."""
    return float(points[k, 0] * sin + points[k, 1] * cos)


@repeatable
def _water(level: float, slope: float, x: float) -> float:
    return level + slope * x


@routine
def _gather(hull: Outlines, edges: Array, sin: float, cos: float, level: float, slope: float) -> Band:
    """Copy out the edges that come near a waterplane. A bit stands for each point, so the search has few branches."""
    points, runs, count, width = hull.points, hull.runs, uint64(0), BAND * hull.reach
    for outline in range(uint64(len(hull.x))):
        x, weight = hull.x[outline], hull.weight[outline]
        start, last = uint64(hull.first_point[outline]), uint64(hull.first_point[outline + ONE] - 1)
        low, high = level + slope * x - width, level + slope * x + width
        first = _height(points, start, sin, cos)
        sides = uint64(first < low) | uint64(first > high) << RUN
        for run in range(uint64(hull.first_run[outline]), uint64(hull.first_run[outline + ONE])):
            # The low half has the ends that are under the band, and the high half those over it.
            ends = uint64(0)
            for edge in range(RUN):
                height = runs[run, 0, edge] * sin + runs[run, 1, edge] * cos
                ends |= uint64(height < low) << edge | uint64(height > high) << (edge + RUN)
            # An edge is clear if it starts on the side where it ends. ``sides`` carries the last end to the next run.
            clear, sides = ends & (ends << ONE & ~FIRSTS | sides), ends >> (RUN - ONE) & FIRSTS
            near = ~(clear | clear >> RUN) & ((ONE << min(last - start, RUN)) - ONE)
            while near:
                k, near = start + trailing_zeros(near), near & (near - ONE)
                edges[0, count], edges[1, count] = x, weight
                edges[2, count] = points[k, 0] * cos - points[k, 1] * sin
                edges[3, count] = points[k + ONE, 0] * cos - points[k + ONE, 1] * sin
                edges[4, count], edges[5, count] = _height(points, k, sin, cos), _height(points, k + ONE, sin, cos)
                edges[6, count], edges[7, count], edges[8, count] = points[k, 2], points[k, 3], points[k, 4]
                count += ONE
            start += RUN
    return Band(level, slope, count)


@routine
def _cut(
    hull: Outlines, edges: Array, band: Band, sin: float, cos: float, level: float, slope: float
) -> tuple[Band, Cut]:
    """Cut the edges of a band, which is first moved if the water has left it."""
    if not abs(level - band.level) + abs(slope - band.slope) * hull.half_length < 0.99 * BAND * hull.reach:
        band = _gather(hull, edges, sin, cos, level, slope)
    volume = volume_x = volume_y = volume_z = volume_e = volume_t = 0.0
    area = area_x = area_e = area_xx = area_xe = area_ee = 0.0
    for outline in range(uint64(len(hull.x))):  # One that starts under water counts whole, less its dry parts.
        x, last = hull.x[outline], uint64(hull.first_point[outline + ONE] - 1)
        if _height(hull.points, last, sin, cos) < _water(level, slope, x):
            weight = hull.weight[outline]
            volume, volume_x = volume + weight * hull.points[last, 2], volume_x + weight * hull.points[last, 2] * x
            volume_y, volume_z = volume_y + weight * hull.points[last, 3], volume_z + weight * hull.points[last, 4]
    for k in range(band.edges):
        x, e0, e1, t0, t1 = edges[0, k], edges[2, k], edges[3, k], edges[4, k], edges[5, k]
        t = _water(level, slope, x)
        # Positive where the outline leaves the water, negative where it enters, and 0 if this edge does neither.
        weight = edges[1, k] * ((1.0 if t0 < t else 0.0) - (1.0 if t1 < t else 0.0))
        e = e0 + (e1 - e0) * ((t - t0) / (t1 - t0) if weight != 0.0 else 0.0)
        along_edge, along_water = _triangle(e0, t0, e, t), _triangle(e, t, 0.0, t)
        section = weight * (edges[6, k] + along_edge[0] + along_water[0])
        volume, volume_x = volume + section, volume_x + section * x
        volume_y, volume_z = volume_y + weight * edges[7, k], volume_z + weight * edges[8, k]
        volume_e += weight * (along_edge[1] + along_water[1])
        volume_t += weight * (along_edge[2] + along_water[2])
        breadth = weight * e
        area, area_x, area_xx = area + breadth, area_x + breadth * x, area_xx + breadth * x * x
        area_e, area_xe = area_e + breadth * e / 2.0, area_xe + breadth * e * x / 2.0
        area_ee += breadth * e * e / 3.0
    volume_e, volume_t = volume_e + volume_y * cos - volume_z * sin, volume_t + volume_y * sin + volume_z * cos
    return band, Cut(volume, volume_x, volume_e, volume_t, area, area_x, area_e, area_xx, area_xe, area_ee)


@kernel
def cut(hull: Outlines, sin: float, cos: float, level: float, slope: float) -> Cut:
    return _cut(hull, np.empty((EDGE_ROWS, len(hull.points))), NO_BAND, sin, cos, level, slope)[1]


@kernel
def upright_cuts(hull: Outlines, levels: Array) -> Array:
    """A row for each field of ``Cut``, and a column for each level."""
    edges, found = np.empty((EDGE_ROWS, len(hull.points))), np.empty((CUT_FIELDS, len(levels)))
    for column in range(len(levels)):
        for row, value in enumerate(_cut(hull, edges, NO_BAND, 0.0, 1.0, levels[column], 0.0)[1]):
            found[row, column] = value
    return found


@kernel
def upright_sections(hull: Outlines, levels: Array, areas: Array, breadths: Array) -> None:
    """Each outline's immersed area and waterline breadth, with a row for each level."""
    edges, one = np.empty((EDGE_ROWS, len(hull.points))), np.ones(1)
    for outline in range(len(hull.x)):
        alone = Outlines(one, one, hull.first_point[outline:], hull.first_run[outline:], *hull[4:])
        for row in range(len(levels)):
            section = _cut(alone, edges, NO_BAND, 0.0, 1.0, levels[row], 0.0)[1]
            areas[row, outline], breadths[row, outline] = section.volume, section.area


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


@routine
def _bracket_level(
    hull: Outlines, edges: Array, sin: float, cos: float, slope: float, volume: float, start: float
) -> tuple[float, Cut]:
    """The level that displaces the volume, and the cut there: Newton's method, within a bracket that always shrinks."""
    high = hull.reach + abs(slope) * hull.half_length
    low, level, band = -high, start, NO_BAND
    for attempt in range(BRACKET_STEPS):
        band, water = _cut(hull, edges, band, sin, cos, level, slope)
        excess = water.volume - volume
        if abs(excess) <= 1e-13 * volume or high - low <= 1e-14 * hull.reach:
            break
        low, high = (low, level) if excess > 0.0 else (level, high)
        level = level - excess / water.area if water.area > 0.0 else high
        if attempt >= NEWTON_STEPS or not low < level < high:
            level = 0.5 * (low + high)
    return level, water


@routine
def _bracket_slope(
    hull: Outlines, edges: Array, sin: float, cos: float, volume: float, gravity_x: float, gravity_t: float
) -> float:
    """The stable trim nearest to level: steps the way that she trims, then bisects. NaN if there is none."""
    near, far, slope, direction = 0.0, math.nan, 0.0, 0.0
    for _ in range(BRACKET_STEPS):
        water = _bracket_level(hull, edges, sin, cos, slope, volume, 0.0)[1]
        moment = _trimming_moment(water, slope, gravity_x, gravity_t)
        if abs(moment) <= 1e-11 * volume * hull.half_length or abs(far - near) <= 1e-13:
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
    hull: Outlines, heels: Array, volume: float, gravity: tuple[float, float, float], shift: Array, found: Array
) -> None:
    """Float the hull at each heel (radians), at level trim if gravity's x is NaN.

    ``shift`` moves G at each heel: its rows are added to x and to the height t.
    The rows of ``found`` get level, slope, KN, the height t of the metacentre and the x of the centre of
    buoyancy. A heel starts from the level and slope that ``found`` has, or from the last heel if they are NaN.
    Where Newton's method fails, brackets take over. It stops at a heel with no balance, whose level is then NaN.
    """
    edges, level, slope, flotation_e = np.empty((EDGE_ROWS, len(hull.points))), math.nan, 0.0, 0.0
    last_turn = level_missed = slope_missed = 0.0
    for index in range(len(heels)):
        sin, cos = math.sin(heels[index]), math.cos(heels[index])
        gravity_x, gravity_t = gravity[0] + shift[0, index], gravity[1] * sin + gravity[2] * cos + shift[1, index]
        turn, turned = heels[index] - heels[max(index - 1, 0)], math.nan
        if not math.isnan(found[0, index]):
            level, slope = found[0, index], found[1, index]
        elif math.isnan(level):
            level, slope = _bracket_level(hull, edges, sin, cos, 0.0, volume, hull.reach / 4)[0], 0.0
        else:  # Turning about the centre of flotation keeps the volume, to first order.
            level = turned = level * math.cos(turn) + flotation_e * math.sin(turn)
            if abs(turn - last_turn) < 1e-9:  # An equal turn misses by about as much as the last.
                level, slope = level + level_missed, slope + slope_missed
        band, converged, rise, tilt = NO_BAND, False, 0.0, 0.0
        for _ in range(NEWTON_STEPS):
            band, water = _cut(hull, edges, band, sin, cos, level, slope)
            rise, tilt = _newton_step(water, level, slope, volume, gravity_x, gravity_t)
            step = abs(rise) + abs(tilt) * hull.half_length
            converged = step <= LAST_STEP * hull.reach
            if converged or not step < hull.reach:
                break
            level, slope = level + rise, slope + tilt
        if not converged or abs(slope) > STEEPEST_TRIM:
            rise = tilt = slope = 0.0
            if not math.isnan(gravity_x):
                slope = _bracket_slope(hull, edges, sin, cos, volume, gravity_x, gravity_t)
            if math.isnan(slope):
                found[0, index] = math.nan
                return
            level, water = _bracket_level(hull, edges, sin, cos, slope, volume, 0.0)
        flotation_e = water.area_e / water.area if water.area > 0.0 else 0.0
        layer, layer_x = water.area * rise + water.area_x * tilt, water.area_x * rise + water.area_xx * tilt
        inertia = water.area_ee - water.area_e * flotation_e
        found[0, index], found[1, index] = level + rise, slope + tilt
        found[2, index] = -(water.volume_e + water.area_e * rise + water.area_xe * tilt) / volume
        found[3, index] = (water.volume_t + level * layer + slope * layer_x + inertia) / volume
        found[4, index] = (water.volume_x + layer_x) / volume
        level, slope = level + rise, slope + tilt
        last_turn = turn if converged and not math.isnan(turned) else math.nan
        level_missed, slope_missed = level - turned, slope - found[1, max(index - 1, 0)]


@kernel
def settle(tank: Outlines, heels: Array, slopes: Array, volume: float, found: Array) -> None:
    """Let a volume of liquid come to rest in a tank, at each heel (radians) and slope.

    The rows of ``found`` get its level, its centre in x, e and t, and its surface's inertia across and along.
    """
    edges, level, surface_e = np.empty((EDGE_ROWS, len(tank.points))), 0.0, 0.0
    for index in range(len(heels)):
        sin, cos = math.sin(heels[index]), math.cos(heels[index])
        turn = heels[index] - heels[max(index - 1, 0)]
        start = min(max(level * math.cos(turn) + surface_e * math.sin(turn), -tank.reach), tank.reach)
        level, liquid = _bracket_level(tank, edges, sin, cos, slopes[index], volume, start)
        surface_x, surface_e = (
            (liquid.area_x / liquid.area, liquid.area_e / liquid.area) if liquid.area > 0.0 else (0.0, 0.0)
        )
        found[0, index], found[1, index] = level, liquid.volume_x / liquid.volume
        found[2, index], found[3, index] = liquid.volume_e / liquid.volume, liquid.volume_t / liquid.volume
        found[4, index] = liquid.area_ee - liquid.area_e * surface_e
        found[5, index] = liquid.area_xx - liquid.area_x * surface_x
