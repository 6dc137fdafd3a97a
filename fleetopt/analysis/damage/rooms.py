"""Spaces as the sections that the kernel floods. Metres."""

import math
from itertools import pairwise

import numpy as np
import shapely

from fleetopt.geometry.meshes.slicing import outlines
from fleetopt.geometry.slabs import Slabs
from series60 import Hull, Section
from series60.arrays import Array, Flags, Indices
from series60.hull import gauss_stations

PANELS = 50
"""Along the ship, each with two sections. So a case costs by its length, however many spaces share that."""
STEP = 0.05
"""Of a space's greatest section, or of its breadth or height: a larger change from one slab to the next is a step."""


def room(slabs: Slabs, ship_length: float) -> Hull:
    """A space that follows the shell has many thin slabs. Gauss's rule needs only a few, and keeps their volume."""
    panel, areas = ship_length / PANELS, shapely.area(slabs.solids)
    volumes, parts = areas * (slabs.fore - slabs.aft), []
    for first, beyond in pairwise([0, *(np.flatnonzero(_steps(slabs, areas, panel)) + 1).tolist(), len(areas)]):
        x, weights, at = _stations(slabs.aft[first:beyond], slabs.fore[first:beyond], panel)
        parts.append((x, weights * volumes[first:beyond].sum() / (weights @ areas[first + at]), first + at))
    x, weights, at = map(np.concatenate, zip(*parts, strict=True))
    length, breadth, depth = np.diff(slabs.envelope, axis=0)[0].tolist()
    sections = [Section(*each) for each in zip(x, weights, outlines(slabs.solids[at]), strict=True)]
    return Hull(sections, length=length, breadth=breadth, depth=depth)


def _stations(aft: Array, fore: Array, panel: float) -> tuple[Array, Array, Indices]:
    """Along slabs with no step between them: the x of each section, its weight and its slab."""
    panels, middles = (fore[-1] - aft[0]) / panel, (aft + fore) / 2
    ends = np.linspace(aft[0], fore[-1], math.ceil(panels) + 1)
    x, weights = gauss_stations(ends, 2 if panels > 0.1 else 1)
    at = np.searchsorted(fore, x)
    if len(aft) == 1 or len(x) == 1:
        return x, weights, at
    if len(aft) <= 2 * len(x) or not np.diff(at).all():
        return middles, fore - aft, np.arange(len(aft))
    # A slab has the section of its middle, so each pair moves there, with the weights that keep its panel's centre.
    x = middles[at]
    forward = np.diff(ends) * ((ends[:-1] + ends[1:]) / 2 - x[::2]) / (x[1::2] - x[::2])
    return x, np.column_stack([np.diff(ends) - forward, forward]).ravel(), at


def _steps(slabs: Slabs, areas: Array, panel: float) -> Flags:
    """Between each two slabs: whether there is a gap, a jump in the section, or the end of a long prism."""
    sizes, is_long = np.diff(slabs.envelope[:, 1:], axis=0), slabs.fore - slabs.aft > panel / 2
    jumps = (np.abs(np.diff(slabs.bounds[..., 1:], axis=0)) > STEP * sizes).any(axis=(1, 2))
    jumps |= np.abs(np.diff(areas)) > STEP * areas.max()
    return np.asarray(jumps | (slabs.aft[1:] - slabs.fore[:-1] > 1e-8) | is_long[1:] | is_long[:-1])
