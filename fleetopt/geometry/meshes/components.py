"""A hull that is put together from components, each a run of closed sections joined by straight lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from fleetopt.geometry.meshes import surface
from fleetopt.geometry.meshes.imported import GivenDimensions, ImportedHull, measured
from fleetopt.geometry.meshes.mesh import Indices, Mesh
from fleetopt.geometry.meshes.polygons import triangulated
from fleetopt.geometry.meshes.repair import outer_fractions
from fleetopt.geometry.meshes.slicing import Solids, cut
from fleetopt.geometry.meshes.stations import place_stations
from series60.arrays import Array

_STRIPS = 4
"""Along each span. Narrow triangles follow a twisted plate closely."""


@dataclass(frozen=True)
class Component:
    stations: Array
    """Rising."""
    sections: Sequence[Array]
    """Polygons as rows of y and z. One may be a line or a point."""
    is_void: bool = False
    """Whether it is taken away from the rest of its part."""


def import_parts(
    parts: Sequence[Sequence[Component]], panels: int, stated: GivenDimensions, warnings: list[str]
) -> ImportedHull:
    """The hull that is all of these parts, each of them its solid components less its voids."""
    components = [component for part in parts for component in part]
    spans = {id(component): _spans(component) for component in components}
    skins = [_skin(component, spans[id(component)]) for component in components]
    is_void = np.repeat([component.is_void for component in components], [len(skin) for skin in skins])
    triangles = np.concatenate(skins)
    stations, weights = place_stations(triangles, panels)
    solids, added = np.full(len(stations), shapely.Polygon(), dtype=object), 0.0
    for part in parts:
        own = np.full(len(stations), shapely.Polygon(), dtype=object)
        for component in sorted(part, key=lambda each: each.is_void):
            sections = _sections(component.stations, spans[id(component)], stations)
            own = shapely.difference(own, sections) if component.is_void else shapely.union(own, sections)
            added += weights @ shapely.area(sections) * (-1 if component.is_void else 1)
        solids = shapely.union(solids, own)
    if abs((volume := weights @ shapely.area(solids)) - added) > 1e-3 * volume:
        warnings.append(
            f"the components add up to {added:,.6g} m³, but enclose {volume:,.6g} m³, since they overlap or a "
            "deduction reaches outside the hull. What they enclose is taken."
        )

    # A void may reach outside the hull, and must not be measured as part of her.
    triangles = np.clip(triangles, *surface.bounds(triangles[~is_void]))
    mesh = Mesh(triangles.reshape(-1, 3), np.arange(3 * len(triangles)).reshape(-1, 3))
    outer = outer_fractions(mesh, cut(mesh, stations), solids, stations, float(np.ptp(triangles[..., 1])), fins=False)
    return measured(triangles, outer, (stations, weights, solids), stated, warnings)


def _spans(component: Component) -> list[Array]:
    """For each pair of neighbouring sections, the straight lines that join them: end, line, and y or z."""
    rings = [_anticlockwise(section) for section in component.sections]
    return [_ruled(first, second) for first, second in pairwise(rings)]


def _anticlockwise(ring: Array) -> Array:
    y, z = ring.T
    ring = ring if y @ np.roll(z, -1) >= z @ np.roll(y, -1) else ring[::-1]
    moves = (ring != np.roll(ring, 1, axis=0)).any(axis=1)
    return np.asarray(ring[moves] if moves.any() else ring[:1])


def _ruled(first: Array, second: Array) -> Array:
    """Both rings with points repeated, so that like is joined to like: the lines are as short as they can be.

    Each ring is scaled to its own extent for that, or the corners of a narrow section would all go to one point.
    """
    a, b = ((ring - ring.min(axis=0)) / np.maximum(np.ptp(ring, axis=0), 1e-12) for ring in (first, second))
    lengths = np.linalg.norm(a[:, None] - b, axis=2)
    starts = np.unravel_index(lengths.argmin(), lengths.shape)
    rows, columns = (
        np.arange(start, start + size + 1) % size for start, size in zip(starts, lengths.shape, strict=True)
    )
    row, column = _cheapest_path(lengths[np.ix_(rows, columns)])[:-1].T
    return np.array([first[rows[row]], second[columns[column]]])


def _cheapest_path(costs: Array) -> Indices:
    """The cells from the first corner to the last, by steps down, along or both, whose costs add up least."""
    totals = np.full(np.add(costs.shape, 1), np.inf)
    totals[0, 0] = 0.0
    for row, own in enumerate(costs):
        along, entered = np.cumsum(own), np.minimum(totals[row, :-1], totals[row, 1:]) + own
        totals[row + 1, 1:] = along + np.minimum.accumulate(entered - along)
    path = [(len(costs), costs.shape[1])]
    while path[-1] != (1, 1):
        row, column = path[-1]
        path.append(min([(row - 1, column - 1), (row - 1, column), (row, column - 1)], key=totals.__getitem__))
    return np.asarray(np.array(path[::-1]) - 1, dtype=np.intp)


def _sections(own: Array, spans: list[Array], stations: Array) -> Solids:
    solids = np.full(len(stations), shapely.Polygon(), dtype=object)
    for index in np.flatnonzero((stations > own[0]) & (stations < own[-1])):
        span = np.searchsorted(own, stations[index]) - 1
        (first, second), fraction = spans[span], (stations[index] - own[span]) / (own[span + 1] - own[span])
        if len(first) > 2:
            solids[index] = shapely.Polygon(first + fraction * (second - first))
    return np.asarray(shapely.make_valid(solids, method="structure", keep_collapsed=False))


def _skin(component: Component, spans: list[Array]) -> Array:
    """The triangles of the sides and both ends."""
    pieces = []
    for (aft, fore), lines in zip(pairwise(component.stations), spans, strict=True):
        first, second = (np.insert(ring, 0, x, axis=1) for ring, x in zip(lines, (aft, fore), strict=True))
        rings = np.linspace(first, second, _STRIPS + 1)
        following = np.roll(rings, -1, axis=1)
        quads = np.stack([rings[:-1], following[:-1], following[1:], rings[1:]], axis=2)
        pieces.append(triangulated(quads.reshape(-1, 4, 3)))
    for end in (0, -1):
        if len(ring := component.sections[end]) > 2:
            pieces.append(triangulated(np.insert(ring, 0, component.stations[end], axis=1)[None]))
    return np.concatenate(pieces)
