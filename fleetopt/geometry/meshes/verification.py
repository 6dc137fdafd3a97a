"""Checks of a repaired hull by measures that share nothing with the repair. A hull that fails one is refused."""

import numpy as np
import shapely
from scipy.spatial import ConvexHull

from fleetopt.geometry.meshes import rays, surface
from fleetopt.geometry.meshes.mesh import Indices, Mesh
from fleetopt.geometry.meshes.slicing import MeshError, Solids
from series60.arrays import Array

TOLERANCE = 0.002
"""Of the volume under any waterline: how much of it may be in doubt."""
LIGHTEST = 0.25
"""Of the whole volume. The tolerance at a lighter draught is that of this one."""
SAMPLES = 20_000
_FEWEST_DISPUTED = 6
_STEEPEST = np.radians(60)
_IN_A_TRIANGLE = np.array([(4, 1, 1), (1, 4, 1), (1, 1, 4), (1, 2.5, 2.5), (2.5, 1, 2.5), (2.5, 2.5, 1)]) / 6
_CURE = "Close the surface there in the program that made it, or export the hull alone."


def verify(mesh: Mesh, stations: Array, weights: Array, solids: Solids, gaps: tuple[Indices, Array, Array]) -> None:
    """``gaps`` are the lines that closed the outlines: the station of each, its ends, and the plating's tangents."""
    low, high = surface.bounds(mesh.triangles)
    spread = rays.scattered(SAMPLES, 3)
    station = np.searchsorted(np.cumsum(weights), spread[:, 0] * weights.sum())
    points = np.column_stack([stations[station], low[1:] + spread[:, 1:] * (high - low)[1:]])
    each = weights.sum() * np.prod((high - low)[1:]) / SAMPLES
    shapely.prepare(solids)
    solid = shapely.contains_xy(solids[station], points[:, 1], points[:, 2])
    heights = np.sort(points[solid, 2])

    inside, outside = _by_rays(mesh.triangles, points)
    disputed = np.where(solid, outside, inside)
    if disputed.sum() >= _FEWEST_DISPUTED and _is_too_much(points[disputed, 2], np.ones(disputed.sum()), heights):
        raise MeshError(
            f"the surface could not be mended. Its closed sections hold {weights @ shapely.area(solids):,.5g} m³, but "
            f"rays cast through it disagree about {each * disputed.sum():,.3g} m³, {_place(points[disputed])}. {_CURE}"
        )
    points, volumes = _cut_corners(stations, weights, solids, *gaps)
    if _is_too_much(points[:, 2], volumes / each, heights):
        # A plate that was flat lies on the convex hull of what is left, and then nothing is cut off.
        planes = ConvexHull(mesh.vertices, qhull_options="QJ").equations
        kept = np.array([(planes[:, :3] @ point + planes[:, 3]).max() < 0 for point in points])
        if _is_too_much(points[kept, 2], volumes[kept] / each, heights):
            raise MeshError(
                f"the surface could not be mended. It has a hole where it curves, {_place(points[kept])}, and "
                f"straight lines across that may be wrong by {volumes[kept].sum():,.3g} m³. {_CURE}"
            )


def _by_rays(triangles: Array, points: Array) -> tuple[Array, Array]:
    """The points that are surely inside, and those surely outside. Inner walls leave some undecided.

    A ray from inside crosses the skin an odd number of times, unless it leaves by an opening. An even number counts
    double against, since it is seldom an accident.
    """
    counts = rays.crossings(triangles, points)
    odd, met = counts % 2 == 1, counts > 0
    score = odd.sum(axis=0) - 2 * (met & ~odd).sum(axis=0)
    # The air over an open deck with sheer is walled fore, aft and below, but not at the sides.
    return (score >= 3) & odd[2:4].any(axis=0), (score < 2) & ~met[2:5].all(axis=0) & (met.sum(axis=0) < 5)


def _cut_corners(
    stations: Array, weights: Array, solids: Solids, station: Indices, lines: Array, tangents: Array
) -> tuple[Array, Array]:
    """Points, each with a volume, that fill the space between each closing line and the plating carried on."""
    start, end = (lines @ [1, 1j]).T
    chord, leaving = end - start, tangents @ [1, 1j]
    first, second = np.angle(leaving[:, 0] / chord), -np.angle(leaving[:, 1] / -chord)
    slopes = np.tan(np.clip(np.abs([first, second]), 1e-9, _STEEPEST))
    # A plate that runs straight back along the line has no side of its own.
    side = np.sign(first) * (first * second > 0)
    apex = start + chord * slopes[1] / slopes.sum(axis=0) * (1 + 1j * side * slopes[0])
    # An open deck is taken to be flat, so only its slope across the ship is in doubt.
    above = (start + end) / 2 + 1e-3j * np.abs(chord)
    is_deck = (np.abs(chord.real) > np.abs(chord.imag)) & ~shapely.contains_xy(solids[station], above.real, above.imag)
    level = np.where(chord.imag > 0, start.real + 1j * end.imag, end.real + 1j * start.imag)
    areas = np.abs(((np.array([apex, level]) - start) * chord.conj()).imag) / 2
    flat = is_deck & (areas[1] < areas[0])
    places = np.column_stack([start, end, np.where(flat, level, apex)]) @ _IN_A_TRIANGLE.T
    points = np.stack(np.broadcast_arrays(stations[station, None], places.real, places.imag), axis=2)
    volumes = np.repeat(weights[station] * np.where(flat, areas[1], areas[0]) / places.shape[1], places.shape[1])
    return points.reshape(-1, 3)[volumes > 0], volumes[volumes > 0]


def _is_too_much(levels: Array, amounts: Array, heights: Array) -> bool:
    """Whether amounts at these levels exceed the tolerance, in units of the samples whose heights fill the hull."""
    order = np.argsort(levels)
    under = np.maximum(np.searchsorted(heights, levels[order]), LIGHTEST * len(heights))
    return bool(np.any(np.cumsum(amounts[order]) > TOLERANCE * under))


def _place(points: Array) -> str:
    low, high = np.percentile(points, [2, 98], axis=0)
    spans = (f"{axis} = {a:z.4g} to {b:z.4g}" for axis, a, b in zip("xyz", low.round(3), high.round(3), strict=True))
    return f"at {', '.join(spans)} m"
