"""Straight lines cast through a surface's triangles. They know nothing of sections, edges or winding."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fleetopt.geometry.meshes.mesh import Indices, runs
from series60.arrays import Array

_PAIRS_AT_ONCE = 500_000
_STRIPS = 128


def hits(triangles: Array, points: Array, axis: int) -> Iterator[tuple[Indices, Array]]:
    """In batches: each point whose line along an axis meets a triangle, and how far ahead (m; negative behind)."""
    across = [other for other in range(3) if other != axis]
    flat, spots = triangles[..., across], points[:, across]
    seen = _cross(flat[:, 1] - flat[:, 0], flat[:, 2] - flat[:, 0]) != 0
    flat, along = flat[seen], triangles[seen, :, axis]
    low, high = flat.min(axis=1), flat.max(axis=1)
    # The points are put in strips, and in order along each, so that those in a triangle's box are a few runs.
    origin, size = spots.min(axis=0), np.maximum(np.ptp(spots, axis=0), 1e-12)
    own, low, high = ((np.clip((each - origin) / size, 0, 1) * [_STRIPS, 0.5]) for each in (spots, low, high))
    keys = np.floor(own[:, 0]) + own[:, 1]
    order = np.argsort(keys)
    keys, first = keys[order], low[:, 0].astype(np.intp)
    strips = high[:, 0].astype(np.intp) + 1 - first
    batch = np.cumsum(strips * (1 + 2 * (high - low)[:, 1] * len(points) / _STRIPS)) // _PAIRS_AT_ONCE
    for faces in np.split(np.arange(len(flat)), np.flatnonzero(np.diff(batch)) + 1):
        face, strip = runs(first[faces], strips[faces])
        start = np.searchsorted(keys, strip + low[faces[face], 1])
        run, rank = runs(start, np.searchsorted(keys, strip + high[faces[face], 1], side="right") - start)
        face, point = face[run], order[rank]
        corners = flat[faces[face]] - spots[point, None]
        shares = _cross(corners[:, [1, 2, 0]], corners[:, [2, 0, 1]])
        met = np.abs(np.sign(shares).sum(axis=1)) >= 2
        place = (shares[met] * along[faces[face[met]]]).sum(axis=1) / shares[met].sum(axis=1)
        yield point[met], place - points[point[met], axis]


def crossings(triangles: Array, points: Array) -> NDArray[np.int64]:
    """How often each point's six rays cross the surface: rows for aft, forward, starboard, port, down and up."""
    counts = np.zeros((6, len(points)), dtype=np.int64)
    for axis in range(3):
        for point, ahead in hits(triangles, points, axis):
            np.add.at(counts, (2 * axis + (ahead > 0), point), 1)
    return counts


def scattered(count: int, dimensions: int) -> Array:
    """Points that fill the unit square or cube evenly, no two in line: multiples of irrational steps."""
    return np.asarray(np.outer(np.arange(1, count + 1), np.sqrt([2.0, 3.0, 7.0])[:dimensions]) % 1)


def _cross(first: Array, second: Array) -> Array:
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])
