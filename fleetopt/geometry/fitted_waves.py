"""A batch of a family's hulls at other waterlines and in waves, from the family's offsets as splines in CB."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline, RectBivariateSpline

from fleetopt.geometry.body import FloatingPosition, Hydrostatics, Number
from fleetopt.geometry.waves import FamilyOffsets, Waves
from series60.arrays import Array, vector
from series60.cross_curves import MainDimensions
from series60.family import HullFamily

BLOCK_STEP = 0.025
"""At most, between the members that are measured."""
LEVEL_STEP = 0.01
"""In z/T."""
HIGHEST_LEVEL = 4.0
USUAL_DEPTH = 10.0
"""m. Erections keep the proportion that they have at this depth: few waves reach their tops."""


def waterplanes(family: HullFamily, size: MainDimensions, draughts: Array) -> Hydrostatics:
    """Each hull at its own draught, which is no higher than its deck."""
    blocks, (area, volume, moment, inertia, midship) = _members(family)[0], _level_splines(family)
    block, level = np.broadcast_arrays(np.clip(size.block_coefficient, *blocks[[0, -1]]), draughts / size.draught)
    displaced = np.maximum(volume.ev(block, level), 1e-12)
    kb = size.draught * moment.ev(block, level) / displaced
    return Hydrostatics.from_columns(
        draught=level * size.draught,
        volume=displaced * size.length * size.breadth * size.draught,
        kb=kb,
        km=kb + inertia.ev(block, level) / displaced * size.breadth**2 / size.draught,
        waterplane_area=area.ev(block, level) * size.length * size.breadth,
        midship_section_area=midship.ev(block, level) * size.breadth * size.draught,
    )


def km_changes(family: HullFamily, size: MainDimensions, position: FloatingPosition, kg: Number, waves: Waves) -> Array:
    """See ``Body.km_changes``."""
    blocks, offsets = _members(family)[0], _offsets(family)
    block = np.clip(size.block_coefficient, *blocks[[0, -1]])
    block, *sizes, draught, slope, kg = np.broadcast_arrays(
        block, size.length, size.breadth, size.draught, size.depth, position.draught, position.trim / size.length, kg
    )
    pieces = np.clip(np.searchsorted(blocks, block) - 1, 0, len(blocks) - 2)
    return offsets.km_changes(pieces, [*sizes, block - blocks[pieces], draught, slope, kg], waves)


@lru_cache(maxsize=8)
def _members(family: HullFamily) -> tuple[Array, Array, Array, Array]:
    """Block coefficients, the stations and their weights, and the offsets by member, station and waterline."""
    (low, high), form = family.form.block_range, family.form
    if high - low < 1e-9:  # A form with one fullness stands for itself four times, which is what a cubic needs.
        blocks, lines = low + np.arange(4) * BLOCK_STEP, [family.lines(low)] * 4
    else:
        ends = np.unique(np.clip(np.round([low, high, *form.parent_range], 6), low, high))
        parts = [np.linspace(a, b, max(math.ceil((b - a) / BLOCK_STEP - 1e-6), 3) + 1) for a, b in pairwise(ends)]
        blocks = np.unique(np.concatenate(parts))
        lines = [family.lines(each) for each in blocks.tolist()]
    stations, weights = lines[0].stations, lines[0].weights
    return blocks, stations, weights, np.maximum([each.offsets(stations) for each in lines], 0.0)


@lru_cache(maxsize=8)
def _offsets(family: HullFamily) -> FamilyOffsets:
    blocks, stations, weights, offsets = _members(family)
    cubics = np.ascontiguousarray(CubicSpline(blocks, offsets).c.swapaxes(0, 1))
    heights, breadths = map(vector, family.lines(float(blocks[0])).erections_at(stations, USUAL_DEPTH))
    return FamilyOffsets(stations - 0.5, vector(weights), vector(family.form.waterlines), cubics, heights, breadths)


@lru_cache(maxsize=8)
def _level_splines(family: HullFamily) -> list[RectBivariateSpline]:
    """Over CB and z/T, for L = B = T = 1: the waterplane, the volume, its moment, the inertia and the midship area."""
    (blocks, stations, weights, offsets), waterlines = _members(family), family.form.waterlines
    levels = np.arange(waterlines[0], HIGHEST_LEVEL, LEVEL_STEP)
    # The sums also stop at each of the form's waterlines, between which the sections are straight.
    z = np.unique(np.concatenate([levels, waterlines]))
    breadths = offsets @ np.array([np.interp(z, waterlines, unit) for unit in np.eye(len(waterlines))])

    def summed(values: Array) -> Array:
        layers = np.diff(z) * (values[:, 1:] + values[:, :-1]) / 2
        return np.pad(np.cumsum(layers, axis=1), ((0, 0), (1, 0)))

    area, midship = weights @ breadths, breadths[:, np.abs(stations - 0.5).argmin()]
    tables = [area, summed(area), summed(area * z), weights @ breadths**3 / 12, summed(midship)]
    return [RectBivariateSpline(blocks, levels, each[:, np.searchsorted(z, levels)]) for each in tables]
