"""An upright hull balanced in sinkage and trim on frozen waves that run along her length.

The pressure is hydrostatic under the local surface, so each section is cut level at its own height:
``level + slope·x + (H/2)·cos(2π·(x − crest)/λ)``, with x from amidships.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from series60 import Hull
from series60.arrays import Array, Indices, vector
from series60.compiled import helper, kernel

HULL_LAYERS = 400
FAMILY_LAYERS = 96
"""Up to the deck. Between them a table is interpolated."""
MAX_STEPS = 60
LAST_STEP = 1e-3
"""m: after a step that moves the water less than this, Newton's method errs by under a micrometre."""


class Waves(NamedTuple):
    lengths: Array
    heights: Array
    crests: Array
    """Where the crest of each wave stands in turn, in wave lengths forward of amidships."""


class Layers(NamedTuple):
    """A hull's sections, cut into level layers of one ``thickness`` from z = ``bottom`` up."""

    x: Array
    """From amidships."""
    lengths: Array
    """Of the hull that each section stands for."""
    bottom: float
    thickness: float
    breadths: Array
    """A row for each section, and a column for each layer."""
    inertias: Array
    """Likewise, of a metre's length of the waterplane about the centreplane."""

    @classmethod
    def from_hull(cls, hull: Hull, centreplane: float) -> "Layers":
        """For any sections, with twin hulls, tunnels and erections."""
        outlines = [(index, each) for index, section in enumerate(hull.sections) for each in section.outlines]
        owners = np.concatenate([np.full(len(each), index) for index, each in outlines])
        (y0, z0), (y1, z1) = (np.concatenate([np.roll(each, -n, axis=0) for _, each in outlines]).T for n in (0, 1))
        bottom, thickness = float(z0.min()), float(np.ptp(z0)) / HULL_LAYERS
        # Each edge adds to the layers whose middles it crosses: going up it bounds the solid to port.
        start, end = (np.ceil((z - bottom) / thickness - 0.5).astype(np.int64) for z in (z0, z1))
        counts = np.abs(end - start)
        edge = np.repeat(np.arange(len(counts)), counts)
        layer = np.minimum(start, end)[edge] + np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge]
        along = (bottom + (layer + 0.5) * thickness - z0[edge]) / (z1 - z0)[edge]
        y, sign = y0[edge] + along * (y1 - y0)[edge] - centreplane, np.sign(end - start)[edge]
        breadths, inertias = np.zeros((2, len(hull.sections), HULL_LAYERS))
        np.add.at(breadths, (owners[edge], layer), sign * y)
        np.add.at(inertias, (owners[edge], layer), sign * y**3 / 3)
        x = vector([each.x for each in hull.sections]) - hull.aft_perpendicular - hull.length / 2
        return cls(x, vector([each.weight for each in hull.sections]), bottom, thickness, breadths, inertias)

    def km_changes(self, draught: float, slope: float, kg: float, waves: Waves) -> Array:
        """KM in each wave and place of its crest, less KM in calm water at this draught and slope.

        It is NaN where she finds no balance.
        """
        found = np.empty((len(waves.lengths), len(waves.crests)))
        _km_changes(self, float(draught), float(slope), float(kg), waves, found)
        return found


class FamilyOffsets(NamedTuple):
    """A family's hulls without size, as ``series60.family`` builds them."""

    x: Array
    """Over L, from amidships."""
    lengths: Array
    waterlines: Array
    """z/T."""
    cubics: Array
    """Half-breadth over B/2 in pieces of CB: by piece, power (highest first), station and waterline."""
    erection_heights: Array
    erection_breadths: Array

    def km_changes(self, pieces: Indices, members: Sequence[Array], waves: Waves) -> Array:
        """As for one hull, with a row for each member.

        ``members`` are L, B, T, D, the CB beyond the start of its piece, the draught, the slope and KG.
        """
        found = np.empty((len(pieces), len(waves.lengths), len(waves.crests)))
        _family_km_changes(self, pieces, np.column_stack(members), waves, found)
        return found


@kernel
def _family_km_changes(family: FamilyOffsets, pieces: Indices, members: Array, waves: Waves, found: Array) -> None:
    waterlines, stations = family.waterlines, len(family.x)
    count = FAMILY_LAYERS + math.ceil(FAMILY_LAYERS * family.erection_heights.max())
    breadths, inertias, offsets = np.empty((stations, count)), np.empty((stations, count)), np.empty(len(waterlines))
    for member in range(len(members)):
        length, breadth, design_draught, depth, block, draught, slope, kg = members[member]
        cubic, bottom = family.cubics[pieces[member]], waterlines[0] * design_draught
        thickness = (depth - bottom) / FAMILY_LAYERS
        for at in range(stations):
            for line in range(len(waterlines)):
                value = 0.0
                for power in range(4):
                    value = value * block + cubic[power, at, line]
                offsets[line] = breadth * max(value, 0.0)
            line, width = 0, 0.0
            for layer in range(FAMILY_LAYERS + 1):  # The last is the deck itself.
                z = min((bottom + min(layer + 0.5, FAMILY_LAYERS) * thickness) / design_draught, waterlines[-1])
                while line < len(waterlines) - 2 and z > waterlines[line + 1]:
                    line += 1
                along = (z - waterlines[line]) / (waterlines[line + 1] - waterlines[line])
                width = offsets[line] + along * (offsets[line + 1] - offsets[line])
                if layer < FAMILY_LAYERS:
                    breadths[at, layer], inertias[at, layer] = width, width**3 / 12
            width = min(width, family.erection_breadths[at] * breadth)
            for layer in range(FAMILY_LAYERS, count):
                filled = min(max(family.erection_heights[at] * depth / thickness - (layer - FAMILY_LAYERS), 0.0), 1.0)
                breadths[at, layer], inertias[at, layer] = filled * width, filled * width**3 / 12
        hull = Layers(family.x * length, family.lengths * length, bottom, thickness, breadths, inertias)
        _km_changes(hull, draught, slope, kg, waves, found[member])


@kernel
def _km_changes(hull: Layers, draught: float, slope: float, kg: float, waves: Waves, found: Array) -> None:
    x, sums = hull.x, _sums(hull)
    surface, steepness, cos, sin = np.zeros(len(x)), np.zeros(len(x)), np.empty(len(x)), np.empty(len(x))
    volume, moment_x, moment_z = _displaced(hull, sums, surface, draught, slope, kg)[:3]
    lcg = (moment_x + slope * moment_z) / volume  # Where G must be for her to float as she does in calm water.
    calm = moment_z + _inertia(hull, sums, surface, steepness, 0.0, draught, slope)
    for wave in range(len(waves.lengths)):
        number, amplitude = 2 * math.pi / waves.lengths[wave], waves.heights[wave] / 2
        for at in range(len(x)):
            cos[at], sin[at] = amplitude * math.cos(number * x[at]), amplitude * math.sin(number * x[at])
        sinkage = turn = 0.0
        for place in range(len(waves.crests)):
            phase = 2 * math.pi * waves.crests[place]
            in_phase, out_of_phase = math.cos(phase), math.sin(phase)
            for at in range(len(x)):
                surface[at] = cos[at] * in_phase + sin[at] * out_of_phase
                steepness[at] = number * (cos[at] * out_of_phase - sin[at] * in_phase)
            # She starts by riding the wave's mean line, or a long wave would leave a small ship dry or drowned.
            height, rise = _mean_line(hull, surface)
            riding, along = draught - height, slope - rise
            level, tilt, moment = _balance(hull, sums, surface, volume, lcg, kg, riding + sinkage, along + turn)
            found[wave, place] = (
                moment + _inertia(hull, sums, surface, steepness, number, level, tilt) - calm
            ) / volume
            sinkage, turn = (0.0, 0.0) if math.isnan(level) else (level - riding, tilt - along)


@kernel
def _sums(hull: Layers) -> Array:
    """Of each section, up to the bottom of each layer: the area, its moment about z = 0, and the summed inertia."""
    sums = np.zeros((hull.breadths.shape[0], hull.breadths.shape[1], 3))
    for at in range(sums.shape[0]):
        for layer in range(sums.shape[1] - 1):
            area = hull.breadths[at, layer] * hull.thickness
            sums[at, layer + 1, 0] = sums[at, layer, 0] + area
            sums[at, layer + 1, 1] = sums[at, layer, 1] + area * (hull.bottom + (layer + 0.5) * hull.thickness)
            sums[at, layer + 1, 2] = sums[at, layer, 2] + hull.inertias[at, layer] * hull.thickness
    return sums


@helper
def _mean_line(hull: Layers, surface: Array) -> tuple[float, float]:
    """The height amidships and the slope of the straight line that fits the surface best."""
    total = first = second = height = moment = 0.0
    for at in range(len(hull.x)):
        x, length = hull.x[at], hull.lengths[at]
        total, first, second = total + length, first + length * x, second + length * x * x
        height, moment = height + length * surface[at], moment + length * x * surface[at]
    slope = (total * moment - first * height) / (total * second - first * first)
    return (height - slope * first) / total, slope


@helper
def _layer_at(hull: Layers, z: float) -> tuple[int, float, bool]:
    """The nearest layer, the height of the water in it, and whether the water really lies there."""
    place, count = (z - hull.bottom) / hull.thickness, hull.breadths.shape[1]
    if 0 <= place < count:
        return int(place), (place - int(place)) * hull.thickness, True
    return (count - 1, hull.thickness, False) if place > 0 else (0, 0.0, False)


@helper
def _displaced(
    hull: Layers, sums: Array, surface: Array, level: float, slope: float, kg: float
) -> tuple[float, float, float, float, float, float, float, float]:
    """The volume with its moments in x and in z − KG; the waterplane with its moments in x, x², z − KG and both."""
    volume = volume_x = volume_z = area = area_x = area_xx = area_z = area_xz = 0.0
    for at in range(len(hull.x)):
        x, length = hull.x[at], hull.lengths[at]
        z = level + slope * x + surface[at]
        layer, part, is_cut = _layer_at(hull, z)
        breadth = hull.breadths[at, layer]
        slab = length * (sums[at, layer, 0] + breadth * part)
        volume += slab
        volume_x += slab * x
        volume_z += length * (sums[at, layer, 1] + breadth * part * (hull.bottom + layer * hull.thickness + part / 2))
        strip = length * breadth * is_cut
        area += strip
        area_x += strip * x
        area_xx += strip * x * x
        area_z += strip * (z - kg)
        area_xz += strip * x * (z - kg)
    return volume, volume_x, volume_z - volume * kg, area, area_x, area_xx, area_z, area_xz


@helper
def _balance(
    hull: Layers, sums: Array, surface: Array, wanted: float, lcg: float, kg: float, level: float, slope: float
) -> tuple[float, float, float]:
    """The level and slope that displace the ``wanted`` volume, with B and G on one normal to the mean surface.

    The third number is that volume's moment in z − KG.
    """
    reach, longest = (hull.x[-1] - hull.x[0]) / 2, hull.thickness * hull.breadths.shape[1] / 8
    for count in range(MAX_STEPS):
        volume, volume_x, volume_z, area, area_x, area_xx, area_z, area_xz = _displaced(
            hull, sums, surface, level, slope, kg
        )
        excess, moment = volume - wanted, volume_x - volume * lcg + slope * volume_z
        by_level, by_slope = area_x - lcg * area + slope * area_z, area_xx - lcg * area_x + slope * area_xz + volume_z
        determinant = area * by_slope - area_x * by_level
        if not determinant > 0:
            break
        sinkage = (area_x * moment - by_slope * excess) / determinant
        turn = (by_level * excess - area * moment) / determinant
        step = abs(sinkage) + abs(turn) * abs(reach)
        # Long steps are cut short, and more so as they go on: a deck that comes and goes can send them in circles.
        fraction = min(longest / (1 + count // 4) / step, 1.0) if step > 0 else 1.0
        level, slope = level + fraction * sinkage, slope + fraction * turn
        if step < LAST_STEP:
            return level, slope, volume_z + area_z * sinkage + area_xz * turn
    return math.nan, math.nan, math.nan


@helper
def _inertia(
    hull: Layers, sums: Array, surface: Array, steepness: Array, number: float, level: float, slope: float
) -> float:
    """The waterplane's, in a wave of this wave number."""
    inertia = 0.0
    for at in range(len(hull.x)):
        # The water rises and falls along a section's own length. The mean over those heights lets a deck go under
        # by degrees, as it does on the hull, and not a whole section at a time.
        z, half = level + slope * hull.x[at] + surface[at], hull.lengths[at] / 2
        rise, bend = (slope + steepness[at]) * half, surface[at] * (number * half) ** 2 / 2
        spread = math.sqrt(rise**2 + bend**2 + (hull.thickness / 2) ** 2)
        (low, in_low, _), (high, in_high, _) = _layer_at(hull, z - spread), _layer_at(hull, z + spread)
        between = sums[at, high, 2] - sums[at, low, 2]
        inertia += half / spread * (between + hull.inertias[at, high] * in_high - hull.inertias[at, low] * in_low)
    return inertia
