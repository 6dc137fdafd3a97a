"""Checks of a repaired hull by measures that share nothing with the repair. A hull that fails one is refused."""

import numpy as np
import shapely
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from fleetopt.geometry.meshes import rays, surface
from fleetopt.geometry.meshes.mesh import Indices, Mesh
from fleetopt.geometry.meshes.slicing import MeshError, Solids
from series60.arrays import Array

TOLERANCE = 0.002
"""Of the volume under any waterline: how much of it may be in doubt."""
LIGHTEST = 0.25
"""Of the whole volume. The tolerance at a lighter draught is that of this one."""
WATERPLANE_TOLERANCE = 0.01
"""Of the second moment of the largest waterplane."""
SAMPLES = 20_000
_FEWEST_DISPUTED = 6
_LAYERS = 12
_SLANTS = [(45, 7, 5), (6, 45, 9), (8, 5, 45), (25, 35, 65)]
"""Degrees about x, y and z: each turns the six rays into six more."""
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
    filling = points[solid]

    def is_too_many(disputed: Array) -> bool:
        return len(disputed) >= _FEWEST_DISPUTED and _moves_volume(disputed, np.ones(len(disputed)), filling)

    inside, outside = _by_rays(mesh.triangles, points)
    doubted = np.where(solid, outside, inside)
    if is_too_many(points[doubted]) and is_too_many(disputed := _confirmed(mesh, points[doubted], solid[doubted])):
        raise MeshError(
            f"the surface could not be mended. Its closed sections hold {_figure(weights @ shapely.area(solids))} m³, "
            f"but rays cast through it disagree about {_figure(each * len(disputed))} m³, {_place(disputed)}. {_CURE}"
        )

    def matters(places: Array, volumes: Array) -> bool:
        return _moves_volume(places, volumes / each, filling) or _moves_waterplane(places, volumes / each, filling)

    points, volumes = _cut_corners(stations, weights, solids, *gaps)
    if len(filling) and matters(points, volumes):
        # A plate that was flat lies on the convex hull of what is left, and then nothing is cut off.
        planes = ConvexHull(mesh.vertices, qhull_options="QJ").equations
        kept = np.array([(planes[:, :3] @ point + planes[:, 3]).max() < 0 for point in points])
        if matters(points := points[kept], volumes := volumes[kept]):
            raise MeshError(
                f"the surface could not be mended. It has a hole where it curves, {_place(points, volumes)}, and "
                f"straight lines across that may be wrong by {_figure(volumes.sum())} m³. {_CURE}"
            )


def _by_rays(triangles: Array, points: Array) -> tuple[Array, Array]:
    """The points that are surely inside, and those surely outside. Inner walls leave some undecided.

    A ray from inside crosses the skin an odd number of times, unless it leaves by an opening. An even number counts
    double against, since it is seldom an accident.
    """
    counts = rays.crossings(triangles, points)
    odd, met = counts % 2 == 1, counts > 0
    score = odd.sum(axis=0) - 2 * (met & ~odd).sum(axis=0)
    # The air over an open deck with sheer has no walls at its sides, and the water between two fins has only those.
    is_walled = odd[2:4].any(axis=0) & odd[[0, 1, 4]].any(axis=0)
    return (score >= 3) & is_walled, (score < 2) & ~met[2:5].all(axis=0) & (met.sum(axis=0) < 5)


def _confirmed(mesh: Mesh, points: Array, solid: Array) -> Array:
    """The points about which slanting rays disagree too. Along the axes, a few holes or fins in line can mislead."""
    turns = Rotation.from_euler("xyz", _SLANTS, degrees=True).as_matrix()
    counts = np.concatenate([rays.crossings(mesh.triangles @ turn, points @ turn) for turn in turns])
    odd, met = (counts % 2).mean(axis=0), (counts > 0).mean(axis=0)
    return np.asarray(points[np.where(solid, (odd < 0.35) & (met < 0.65), odd > 0.5)])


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


def _moves_volume(places: Array, amounts: Array, filling: Array) -> bool:
    """Whether amounts at these places exceed the tolerance. Each of the points that fill the hull counts as 1."""
    order = np.argsort(places[:, 2])
    under = np.maximum(np.searchsorted(np.sort(filling[:, 2]), places[order, 2]), LIGHTEST * len(filling))
    return bool(np.any(np.cumsum(amounts[order]) > TOLERANCE * under))


def _moves_waterplane(places: Array, amounts: Array, filling: Array) -> bool:
    """A little volume, all at one height and far outboard, moves KM at that draught."""
    middle = filling[:, 1].mean()
    whole, layers = np.histogram(filling[:, 2], _LAYERS, weights=(filling[:, 1] - middle) ** 2)
    doubtful = np.histogram(places[:, 2], layers, weights=amounts * (places[:, 1] - middle) ** 2)[0]
    return bool(doubtful.max() > WATERPLANE_TOLERANCE * whole.max())


def _figure(volume: float) -> str:
    return f"{volume:,.0f}" if volume >= 100 else f"{volume:.3g}"


def _place(points: Array, volumes: Array | None = None) -> str:
    low, high = np.percentile(points, [5, 95], axis=0, weights=volumes, method="inverted_cdf")
    spans = (f"{axis} = {a:z.4g} to {b:z.4g}" for axis, a, b in zip("xyz", low.round(3), high.round(3), strict=True))
    return f"at {', '.join(spans)} m"
