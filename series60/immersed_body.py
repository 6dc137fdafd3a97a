"""What a resistance method needs to know of a form, for a batch of hulls at any load.

It is measured once on a grid of the form's offsets, and joined by cubic splines so that an optimiser sees no corner.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import NdBSpline, make_interp_spline

from series60.arrays import Array, Value
from series60.cross_curves import MainDimensions
from series60.family import HullFamily
from series60.forms import Form, Series60

LOADS = np.array([0.02, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.7, 0.8, 0.87, 0.92, 0.96, 1.0, 1.05, 1.12, 1.22, 1.35, 1.55])
"""Displacement over design displacement."""
BREADTH_OVER_DRAUGHT = np.geomspace(1.2, 12.0, 5)
BREADTH_OVER_LENGTH = np.linspace(0.03, 0.4, 4)
"""The wetted surface alone does not stretch with the hull, so it is measured at each of these proportions."""
BLOCKS = 13
"""How many block coefficients are measured."""
STRIPS = 8
"""To each of the form's panels."""
LEVELS = np.linspace(0.0, 2.0, 101)
"""The z/T at which sections are cut, beside the form's own waterlines."""
LEAST_BULB = 1.005
"""A bow that reaches this x/L under water has a bulb."""


class ImmersedBody(NamedTuple):
    """Upright at even keel. Metres, from the aft perpendicular and the baseline."""

    draught: Array
    lcb: Array
    midship_area: Array
    """Of the largest section."""
    waterplane_area: Array
    transom_area: Array
    bulb_area: Array
    """Of the section at the forward perpendicular. Like the next three, it is that of the design draught."""
    bulb_height: Array
    """Of that section's centre."""
    waterline_length: Array
    waterline_middle: Array
    wetted_surface: Array
    """Without the transom, which runs dry."""


def immersed_body(form: Form, dimensions: MainDimensions, displacement_ratio: Value) -> ImmersedBody:
    """A form's hulls at a fraction of their design displacement. Outside the grid, its nearest edge stands in."""
    length, breadth, draught = dimensions.length, dimensions.breadth, dimensions.draught
    ratios = _splines(form).at(dimensions.block_coefficient, displacement_ratio, breadth / draught, breadth / length)
    section, girth = breadth * draught, breadth + 2 * draught
    units = draught, length, section, length * breadth, section, section, draught, length, length, length * girth
    body = ImmersedBody(*(ratio * unit for ratio, unit in zip(ratios, units, strict=True)))
    # A spline ripples about zero where the transom is dry.
    return body._replace(transom_area=np.maximum(body.transom_area, 0.0), bulb_area=np.maximum(body.bulb_area, 0.0))


@dataclass(frozen=True)
class _Splines:
    ratios: NdBSpline
    """Over CB and load: the fields of ``ImmersedBody`` but the last, for L = B = T = 1."""
    surface: NdBSpline
    """Over CB, load, log B/T and B/L: the wetted surface over L·(B + 2T)."""
    low: Array
    high: Array

    def at(self, block: Value, load: Value, over_draught: Value, over_length: Value) -> list[Array]:
        points = np.stack(np.broadcast_arrays(block, load, np.log(over_draught), over_length), axis=-1)
        points = np.clip(points, self.low, self.high)
        return [*np.moveaxis(self.ratios(points[..., :2]), -1, 0), self.surface(points)]


@lru_cache(maxsize=8)
def _splines(form: Form) -> _Splines:
    low, high = form.block_range
    blocks = np.linspace(low, max(high, low + 1e-7), BLOCKS)  # A box has one block coefficient.
    ratios, surfaces = zip(*(_measure(form, block) for block in blocks), strict=True)
    axes = [blocks, LOADS, np.log(BREADTH_OVER_DRAUGHT), BREADTH_OVER_LENGTH]
    ends = np.array([axis[[0, -1]] for axis in axes]).T
    ends[:, 0] += 0.01 * (high - low) * np.array([-1, 1])  # So that a gradient at an end of the range sees both sides.
    return _Splines(_through(axes[:2], np.array(ratios)), _through(axes, np.array(surfaces)), *ends)


def _through(axes: list[Array], values: Array) -> NdBSpline:
    knots = []
    for index, axis in enumerate(axes):
        spline = make_interp_spline(axis, values, axis=index)
        values = np.moveaxis(spline.c, 0, index)
        knots.append(spline.t)
    return NdBSpline(tuple(knots), values, 3)


def _measure(form: Form, block: float) -> tuple[Array, Array]:
    """The values of both splines at one block coefficient, with a row for each load."""
    from scipy.integrate import cumulative_trapezoid

    x, z, y = _grid(form, min(block, form.block_range[1]))
    areas = cumulative_trapezoid(y, z, initial=0)
    volumes, design = np.trapezoid(areas, x, axis=0), int(np.searchsorted(z, 1.0))
    # Series 60 has a cruiser stern, which its table cuts off at the perpendicular.
    transom = np.zeros_like(z) if isinstance(form, Series60) else areas[0]
    wet = np.flatnonzero(y[:, design] > 1e-9)
    aft, fore = x[max(wet[0] - 1, 0)], x[min(wet[-1] + 1, len(x) - 1)]

    afloat = volumes > 0
    moments, waterplanes = np.trapezoid(areas * x[:, None], x, axis=0), np.trapezoid(y, x, axis=0)
    columns = np.column_stack([z, moments / np.where(afloat, volumes, 1), areas.max(axis=0), waterplanes, transom])
    ratios, surfaces = (
        make_interp_spline(volumes[afloat] / volumes[design], each[afloat], k=1)(LOADS)
        for each in (columns, _wetted_surfaces(x, z, y))
    )
    fixed = np.tile([*_bulb(x, z[: design + 1], y[:, : design + 1]), fore - aft, (aft + fore) / 2], (len(LOADS), 1))
    return np.hstack([ratios, fixed]), surfaces


def _grid(form: Form, block: float) -> tuple[Array, Array, Array]:
    """x/L, z/T, and the half-breadths over B/2 with a row for each x."""
    count = len(form.panels) - 1
    x = np.interp(np.linspace(0, count, STRIPS * count + 1), np.arange(count + 1), form.panels)
    z = np.unique(np.concatenate([form.waterlines, LEVELS]).round(9))
    return x, z, np.array([np.interp(z, form.waterlines, row) for row in HullFamily(form).lines(block).offsets(x)])


def _bulb(x: Array, z: Array, y: Array) -> tuple[float, float]:
    """The area and the centre's height of the section at the forward perpendicular, if a bulb stands ahead of it."""
    if not np.any(y[x > LEAST_BULB] > 1e-9):
        return 0.0, 0.0
    section = np.array([np.interp(1.0, x, waterline) for waterline in y.T])
    area = np.trapezoid(section, z)
    return float(area), float(np.trapezoid(section * z, z) / area)


def _wetted_surfaces(x: Array, z: Array, y: Array) -> Array:
    """Over L·(B + 2T), below each level and at each of the proportions."""
    dx, dz = np.diff(x)[:, None], np.diff(z)
    along, up = np.diff(y, axis=0), np.diff(y, axis=1)
    # Each facet's area as seen from ahead, from the side and from below, on both sides of the ship.
    ahead, below = dz * (along[:, :-1] + along[:, 1:]) / 2, dx * (up[:-1] + up[1:]) / 2
    solid = y > 1e-9
    side = 2 * dx * dz * (solid[:-1, :-1] | solid[:-1, 1:] | solid[1:, :-1] | solid[1:, 1:])
    bottom = np.trapezoid(y[:, 0], x)
    found = np.empty((len(z), len(BREADTH_OVER_DRAUGHT), len(BREADTH_OVER_LENGTH)))
    for row, over_draught in enumerate(BREADTH_OVER_DRAUGHT):
        for column, over_length in enumerate(BREADTH_OVER_LENGTH):
            strips = np.sqrt((ahead * over_length) ** 2 + side**2 + (below * over_draught) ** 2).sum(axis=0)
            found[:, row, column] = np.append(bottom * over_draught, strips).cumsum() / (over_draught + 2)
    return found
