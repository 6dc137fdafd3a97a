"""Where to cut a mesh, so that few sections integrate it well."""

from itertools import pairwise

import numpy as np

from fleetopt.geometry.meshes import surface
from series60.arrays import Array
from series60.hull import gauss_stations

MIN_STEP = 0.005
"""Of breadth times height. A smaller step, left inside a panel, costs about 0.01 % of the volume at most."""
CROWDING = 0.5
"""The fraction of the panels that go where the sections change, the rest being spread evenly."""
_BINS = 1024


def place_stations(triangles: Array, panels: int) -> tuple[Array, Array]:
    """Stations and their weights. Panels end at transoms and steps; each step may add one to ``panels``."""
    low, high = surface.bounds(triangles)
    length, breadth, height = high - low
    normals = surface.area_vectors(triangles)
    facing = np.abs(normals[:, 0])
    aft, _, fore = (np.sort(triangles[..., 0], axis=1).T - low[0]) / length

    steep = (fore - aft < 0.01) & (facing > 0.95 * np.linalg.norm(normals, axis=1))
    places, which = np.unique(np.concatenate([aft[steep], fore[steep]]).round(6), return_inverse=True)
    sizes = np.bincount(which, np.tile(facing[steep] / 2, 2)) / (breadth * height)
    largest = np.argsort(-sizes)[: min(2 * panels, np.count_nonzero(sizes > MIN_STEP))]
    steps = np.unique([0.0, *places[largest], 1.0])

    # The area that faces fore or aft is the change of section. Each triangle's is spread over its length.
    first, last = (np.minimum(end * _BINS, _BINS - 1).astype(int) for end in (aft, fore))
    rate = np.where(fore - aft > 1e-6, facing, 0.0) / (last + 1 - first)
    change = np.cumsum(np.bincount(first, rate, _BINS + 1) - np.bincount(last + 1, rate, _BINS + 1))[:-1]
    density = (1 - CROWDING) / _BINS + CROWDING * np.maximum(change, 0) / max(change.sum(), 0.1 * breadth * height)
    grid, count = np.linspace(0, 1, _BINS + 1), np.concatenate([[0], np.cumsum(density)]) * panels / density.sum()

    spans = pairwise(np.interp(steps, grid, count))
    ends = [np.linspace(start, end, max(round(end - start), 1), endpoint=False) for start, end in spans]
    return gauss_stations(low[0] + length * np.append(np.interp(np.concatenate(ends), count, grid), 1.0))
