"""Cutting a mesh into solid sections. No step depends on which way its faces are wound."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from fleetopt.geometry.meshes.mesh import Indices, Mesh, runs
from series60.arrays import Array

Solids = NDArray[np.object_]
"""For each station, a shapely polygon or multipolygon in (y, z)."""

MAX_SEGMENTS = 20_000_000


class MeshError(ValueError):
    """No hull can be made of this surface."""


@dataclass(frozen=True)
class Cuts:
    """The segments in which stations cut faces, in the order of the stations."""

    station: Indices
    face: Indices
    edges: Indices
    """The edge of the mesh on which each end lies."""
    points: Array
    """Segment, end, and y or z."""

    def at(self, station: int) -> slice:
        return slice(*np.searchsorted(self.station, [station, station + 1]))


def cut(mesh: Mesh, stations: Array) -> Cuts:
    """A vertex that lies on a station counts as forward of it, so every face is cut in two edges or in none."""
    passed = np.searchsorted(stations, mesh.vertices[:, 0], side="right")[mesh.faces]
    first, counts = passed.min(axis=1), np.ptp(passed, axis=1)
    if counts.sum() > MAX_SEGMENTS:
        raise MeshError(f"its sections have more than the limit of {MAX_SEGMENTS:,} segments. Export the hull alone.")
    face, station = runs(first, counts)
    order = np.argsort(station, kind="stable")
    face, station = face[order], station[order]

    forward = passed[face] > station[:, None]
    side = np.nonzero(forward != np.roll(forward, -1, axis=1))[1].reshape(-1, 2)
    ends = mesh.faces[face[:, None], side], mesh.faces[face[:, None], (side + 1) % 3]
    # Both faces of an edge measure from the same end, and so find the very same point.
    start, end = mesh.vertices[np.minimum(*ends)], mesh.vertices[np.maximum(*ends)]
    fraction = (stations[station, None] - start[..., 0]) / (end[..., 0] - start[..., 0])
    points = start[..., 1:] + fraction[..., None] * (end[..., 1:] - start[..., 1:])
    return Cuts(station, face, mesh.edges[face[:, None], side], points)


def shell_sections(cuts: Cuts, count: int) -> Solids:
    """The sections of one closed shell, whose segments link up in rings. A ring within another is a hole."""
    keys = (cuts.station[:, None].astype(np.int64) * (cuts.edges.max() + 1) + cuts.edges).ravel()
    twins = np.argsort(keys).reshape(-1, 2)
    twin = np.empty(len(keys), dtype=np.intp)
    twin[twins] = twins[:, ::-1]
    following, seen = (twin ^ 1).tolist(), bytearray(len(cuts.face))  # Ends 2k and 2k + 1 are one segment's.
    path: list[int] = []
    starts: list[int] = []
    while (segment := seen.find(0, path[starts[-1]] // 2 if starts else 0)) >= 0:
        starts.append(len(path))
        end = 2 * segment
        while not seen[end // 2]:
            seen[end // 2] = 1
            path.append(end)
            end = following[end]

    ends = np.array(path)
    ring = np.repeat(np.arange(len(starts)), np.diff([*starts, len(path)]))
    polygons = shapely.polygons(shapely.linearrings(cuts.points.reshape(-1, 2)[ends], indices=ring))
    crossed = ~shapely.is_valid(polygons)
    polygons[crossed] = shapely.make_valid(polygons[crossed], method="structure", keep_collapsed=False)
    solids = np.full(count, shapely.Polygon(), dtype=object)
    for station, polygon in zip(cuts.station[ends[starts] // 2], polygons, strict=True):
        solid = solids[station]
        if solid.is_empty:
            solids[station] = polygon
        else:
            nested = solid.contains_properly(polygon) or polygon.contains_properly(solid)
            solids[station] = solid.symmetric_difference(polygon) if nested else solid.union(polygon)
    return solids


def outlines(solids: Solids) -> list[list[Array]]:
    """Each section's rings as ``series60.Section`` takes them."""
    parts, station = shapely.get_parts(shapely.orient_polygons(solids), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    points = np.split(shapely.get_coordinates(rings), np.cumsum(shapely.get_num_coordinates(rings)))
    found: list[list[Array]] = [[] for _ in solids]
    for index, ring in zip(station[part], points, strict=False):
        found[index].append(ring[:-1])
    return found
