"""Hull forms without size: half-breadth over B/2, as a function of x/L and z/T."""

import hashlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import brentq

from series60 import surface_coefficients
from series60.arrays import Array
from series60.hull import Hull

Offsets = Callable[[Array], Array]
"""Half-breadths at stations x/L, with a row for each station and a column for each of the form's waterlines."""


class Form(Hashable, Protocol):
    @property
    def name(self) -> str:
        """Differs whenever the shape does."""

    @property
    def waterlines(self) -> Array:
        """Rising z/T, one of them 1. Sections are straight between them, and wall-sided above the last."""

    @property
    def panels(self) -> Array:
        """The x/L at which the hull ends and its integration is divided."""

    @property
    def block_range(self) -> tuple[float, float]: ...

    @property
    def parent_range(self) -> tuple[float, float]:
        """The block coefficients that need no shift of sections."""

    def parent(self, block_coefficient: float) -> Offsets:
        """The nearest shape that the form has. Shifting its sections makes up the difference."""


@dataclass(frozen=True)
class Box:
    name = "box"
    waterlines = np.array([0.0, 1.0])
    panels = np.linspace(0.0, 1.0, 41)
    block_range = parent_range = (1.0, 1.0)

    def parent(self, block_coefficient: float) -> Offsets:
        return lambda x: np.ones((len(x), 2))


@dataclass(frozen=True)
class Series60:
    """A spline surface fitted to Todd's five parents (DTMB Report 1712) by studies/fit_series60.py.

    It is cubic in x/L and in √(z/T), which follows the turn of the bilge, and a polynomial in CB.
    """

    name = "series60"
    waterlines = np.concatenate([np.linspace(0.0, 0.6, 13) ** 2, np.linspace(0.4, 1.5, 12)]).round(12)
    panels = np.interp(np.linspace(0, 1, 27), [0, 9 / 26, 17 / 26, 1], [0, 0.225, 0.775, 1])
    block_range = (0.55, 0.90)
    parent_range = (0.60, 0.80)

    def parent(self, block_coefficient: float) -> Offsets:
        return partial(self.offsets, block_coefficient=float(np.clip(block_coefficient, *self.parent_range)))

    def offsets(self, x: Array, block_coefficient: float, z: Array | None = None) -> Array:
        """The fitted surface itself, for CB from 0.60 to 0.80."""
        fit = surface_coefficients
        heights = np.sqrt(self.waterlines if z is None else z)
        net = BSpline(fit.BLOCK_KNOTS, np.array(fit.NET), fit.BLOCK_DEGREE)(block_coefficient)
        return np.asarray(BSpline(fit.X_KNOTS, BSpline(fit.ROOT_Z_KNOTS, net, 3, axis=1)(heights), 3)(x))


@dataclass(frozen=True, eq=False)
class MeasuredForm:
    """The form of a given hull, up to its depth."""

    stations: Array
    waterlines: Array
    half_breadths: Array
    panels: Array
    block_range: tuple[float, float]
    parent_range: tuple[float, float]

    @classmethod
    def of(cls, hull: Hull, draught: float) -> "MeasuredForm":
        """The form of a symmetric monohull with this design draught (m)."""
        keel = min(outline[:, 1].min() for section in hull.sections for outline in section.outlines)
        below = np.linspace(keel / draught, 0.0, 9)[:-1] if keel < -1e-3 * draught else np.empty(0)
        above = np.linspace(1.0, 0.999 * hull.depth / draught, 9)[1:]
        waterlines = np.concatenate([below, Series60.waterlines[Series60.waterlines <= 1], above])
        breadths = hull.immersed_sections((waterlines + 1e-7) * draught)[1]
        _require_solid_sections(hull, draught)
        # Above water, a side is carried up past a low deck or a camber: the depth is the family's to choose.
        topsides = waterlines >= 1
        breadths[topsides] = np.maximum.accumulate(breadths[topsides])
        x = (np.array([section.x for section in hull.sections]) - hull.aft_perpendicular) / hull.length
        order, overhang = np.argsort(x), np.array([section.weight for section in hull.sections]) / hull.length / 2
        aft, fore = (x - overhang).min(), (x + overhang).max()
        block = float(hull.hydrostatics(draught).volume[0]) / (hull.length * hull.breadth * draught)
        half_breadths = breadths.T[order] / hull.breadth
        midship = np.interp(0.5, x[order], section_areas(half_breadths, waterlines))
        block_range = (round(block - 0.05, 2), round(block + 0.5 * (midship - block), 2))
        panels = aft + (fore - aft) * Series60.panels
        return cls(x[order], waterlines, half_breadths, panels, block_range, (block, block))

    @property
    def name(self) -> str:
        arrays = (self.stations, self.waterlines, self.half_breadths)
        return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()

    def parent(self, block_coefficient: float) -> Offsets:
        return lambda x: np.array([np.interp(x, self.stations, line) for line in self.half_breadths.T]).T


def shifted(form: Form, block_coefficient: float, stations: Array, weights: Array) -> Offsets:
    """The form with its sections moved along the ship until these stations give the block coefficient.

    A fuller hull gets parallel middle body (the one-minus-prismatic method). A finer one has none to lose, so
    its sections move towards amidships by a parabola that leaves the ends in place (Lackenby's method).
    """
    parent = form.parent(block_coefficient)

    def offsets(x: Array, shift: float) -> Array:
        out = np.abs(2 * x - 1)
        source = np.maximum(out - shift, 0) / (1 - shift) if shift > 0 else out - shift * out * (1 - out)
        return parent(np.where(out < 1, 0.5 + np.copysign(source, x - 0.5) / 2, x))

    def excess(shift: float) -> float:
        return float(weights @ section_areas(offsets(stations, shift), form.waterlines)) - block_coefficient

    low, high = form.block_range
    if not low - 1e-6 <= block_coefficient <= high + 1e-6:
        raise ValueError(f"The block coefficient is {block_coefficient:g}, and the form spans {low:g} to {high:g}.")
    if abs(excess(0.0)) < 1e-12:
        return parent
    if excess(-1.0) * excess(0.95) > 0:
        raise ValueError(f"No shift of this form's sections gives a block coefficient of {block_coefficient:g}.")
    return partial(offsets, shift=brentq(excess, -1.0, 0.95, xtol=1e-12))


def section_areas(half_breadths: Array, waterlines: Array) -> Array:
    """Immersed area over B·T."""
    under = waterlines <= 1
    return np.asarray(np.trapezoid(half_breadths[:, under], waterlines[under]))


def _require_solid_sections(hull: Hull, draught: float) -> None:
    """Half-breadths describe only a hull whose waterplane is solid from side to side, about y = 0."""
    levels = draught * np.array([0.5, 1.0])
    breadths, upright = hull.immersed_sections(levels)[1], hull.hydrostatics(levels)
    solid = breadths**3 @ [section.weight for section in hull.sections] / 12
    off_centre = abs(hull.floating(float(upright.volume[1]), [0.0], density=1.0).kn[0]) > 1e-3 * hull.breadth
    if off_centre or np.any((upright.km - upright.kb) * upright.volume > 1.02 * solid):
        raise ValueError("A parent hull must be a monohull without tunnels, symmetric about y = 0.")
