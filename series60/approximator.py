"""The default approximator: Oleksiewicz's scheme with a cubic-spline basis, fitted from the exact kernel.

Cross curves at B/T = 2.5 are fitted over heel, CB, D/T and load, with the slope upright held to KM. The affine
transform then gives any other breadth exactly. What trim changes, and what erections of a fixed height change as the
hull grows, are small beside that, so they are fitted as differences at fewer block coefficients.
"""

import hashlib
import operator
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields
from functools import cache, cached_property, partial
from importlib import resources
from math import factorial

import numpy as np
from scipy.interpolate import BSpline

from series60.arrays import Array, Value
from series60.cross_curves import CrossCurves, MainDimensions, UprightHydrostatics, measure_upright
from series60.evaluation import add_lines, add_splines, along_lines, stretched_cross_curves
from series60.family import HullFamily
from series60.fitting import LeastSquares
from series60.forms import Form
from series60.levers import LeverCurve

BASE_BREADTH = 2.5
BASE_LENGTH = 1000.0
"""So long that the trim angle is nil. Free trim then only holds the LCB, and stretching a hull keeps that."""
LOAD_RANGE = (0.2, 1.0)
"""Displacement over design displacement."""


def _graded(*steps: tuple[float, float, int]) -> Array:
    return np.unique(np.concatenate([np.linspace(start, end, count + 1) for start, end, count in steps]))


# The deck edge immerses within a few degrees at a low D/T and a full load, so the pieces are shortest there.
HEEL_BREAKS = np.radians(_graded((0, 2, 1), (2, 6, 4), (6, 12, 4), (12, 30, 10), (30, 78, 22), (78, 90, 6)))
DEPTH_BREAKS = np.array([1.05, 1.08, 1.12, 1.17, 1.23, 1.3, 1.38, 1.47, 1.57, 1.68, 1.8, 1.92, 2.05, 2.19, 2.34, 2.5])
LOAD_BREAKS = np.array([LOAD_RANGE[0], 0.24, 0.3, 0.38, 0.47, 0.57, 0.67, 0.77, 0.85, 0.92, 0.97, LOAD_RANGE[1]])
LEVER_ANGLES = _graded((0, 3, 6), (3, 8, 5), (8, 26, 12), (26, 50, 10), (50, 74, 6), (74, 90, 8))
"""The heels through which a GZ curve is drawn."""

FITTED_TRIM = -0.25
"""Over T. Other trims change the hull's figures in proportion."""
FITTED_DEPTHS = (6.0, 3.5, 12.0, 36.0)
"""m. The first has the full fit. A cubic in 1/D joins them."""

_PARTICULARS = len(fields(UprightHydrostatics))
_LAGRANGE = np.linalg.inv(np.vander(1 / np.array(FITTED_DEPTHS)))

Performer = Callable[[Sequence[Callable[[], Array]]], list[Array]]
"""Gives the answers of independent tasks, in their order."""


def _in_threads(tasks: Sequence[Callable[[], Array]]) -> list[Array]:
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(operator.call, tasks))


@dataclass(frozen=True, eq=False)
class SplineApproximator:
    block_breaks: Array
    net: Array
    """Spline coefficients over CB, D/T and load: of the base hull's particulars, then of its height of B."""
    changes: Array
    """The same for what trim and each further depth change, with an axis for those before the last."""

    @classmethod
    def fit(cls, family: HullFamily, shared_out: Performer = _in_threads) -> "SplineApproximator":
        block_breaks, depths = _block_breaks(family.form), FITTED_DEPTHS[: 1 if family.is_proportional else None]
        base, *others = (family.at_depth(each) for each in depths)
        # Greville's points make each fit well posed; as many again would double the time for little gain.
        blocks, few = _greville(block_breaks), _greville(block_breaks[[0, -1]])
        variants = [(base, 0.0), (base, FITTED_TRIM), *((each, 0.0) for each in others)]
        tasks = [*((base, 0.0, each) for each in blocks), *((*variant, each) for variant in variants for each in few)]
        full, coarse = np.split(np.array(shared_out([partial(_sample_hulls, *each) for each in tasks])), [len(blocks)])
        coarse = coarse.reshape(len(variants), len(few), *coarse.shape[1:])
        changes = np.moveaxis(coarse[1:] - coarse[0], 0, -2)
        return cls(block_breaks, _through(block_breaks, full), _through(block_breaks[[0, -1]], changes))

    @classmethod
    def flat(cls) -> "SplineApproximator":
        """One whose every figure is 1, with which the kernels can be compiled before there is a fit."""
        net = np.ones((4, len(DEPTH_BREAKS) + 2, len(LOAD_BREAKS) + 2, _PARTICULARS + len(HEEL_BREAKS) + 3))
        return cls(np.array([0.0, 1.0]), net, 0 * net[..., None, :])

    def upright(self, dimensions: MainDimensions, displacement_ratio: Array, trim: Value = 0.0) -> UprightHydrostatics:
        """``trim`` is in metres, negative by the stern. The loads may have a row for each of several conditions."""
        return UprightCurves(self, dimensions).at(displacement_ratio, trim)

    def cross_curves(
        self, dimensions: MainDimensions, displacement_ratio: Array, angles: Array = LEVER_ANGLES, trim: Value = 0.0
    ) -> CrossCurves:
        """KN at heels that rise from 0° to at most 90°. The curves of one row of loads follow those of the last."""
        hulls, (loads, trims, shape) = _proportions(dimensions), _loads(dimensions, displacement_ratio, trim)
        shares = np.ones((1 + self.changes.shape[-2], *loads.shape))
        shares[1], shares[2:] = trims, self._depth_shares(dimensions)[:, None]
        base = np.zeros((*loads.shape, self.net.shape[-1]))
        add_splines(self._knots[0], self._whole_nets[0], hulls, loads, shares[:1], base)
        add_splines(self._knots[1], self._whole_nets[1], hulls, loads, shares[1:], base)
        stretch, kn = dimensions.breadth / dimensions.draught / BASE_BREADTH, np.empty((*loads.shape, len(angles)))
        rows, curves = base.reshape(loads.size, -1), kn.reshape(loads.size, -1)
        stretched_cross_curves(HEEL_BREAKS, _heel_powers(), rows, _PARTICULARS, stretch, np.radians(angles), curves)
        kn *= dimensions.draught[:, None]
        particulars = rows[:, :_PARTICULARS].T.copy().reshape(-1, *shape)
        return CrossCurves(scale_upright(particulars, dimensions.breadth, dimensions.draught), angles, curves)

    def curves(
        self, dimensions: MainDimensions, displacement_ratio: Array, kg: Array, trim: Value = 0.0
    ) -> tuple[UprightHydrostatics, LeverCurve]:
        cross_curves = self.cross_curves(dimensions, displacement_ratio, trim=trim)
        return cross_curves.upright, cross_curves.levers(kg)

    def lines_over_load(self, dimensions: MainDimensions) -> Array:
        """The base hulls' particulars as splines in the load alone: by hull, level or the change by trim, and node."""
        hulls, count = _proportions(dimensions), len(dimensions.draught)
        shares = np.zeros((1 + self.changes.shape[-2], 2, count))
        shares[0, 0], shares[1, 1], shares[2:, 0] = 1.0, 1.0, self._depth_shares(dimensions)
        lines = np.zeros((count, 2, self.net.shape[2], _PARTICULARS))
        add_lines(self._knots[0], self._upright_nets[0], hulls, shares[:1], lines)
        add_lines(self._knots[1], self._upright_nets[1], hulls, shares[1:], lines)
        return lines

    @cached_property
    def _knots(self) -> list[tuple[Array, Array, Array]]:
        ends = self.block_breaks[[0, -1]]
        return [(_knots(each), _knots(DEPTH_BREAKS), _LOAD_KNOTS) for each in (self.block_breaks, ends)]

    @cached_property
    def _upright_nets(self) -> list[Array]:
        return self._nets(slice(_PARTICULARS))

    @cached_property
    def _whole_nets(self) -> list[Array]:
        return self._nets(slice(None))

    def _nets(self, values: slice) -> list[Array]:
        return [
            np.ascontiguousarray(each[..., values].reshape(*each.shape[:2], -1)) for each in (self.net, self.changes)
        ]

    def _depth_shares(self, dimensions: MainDimensions) -> Array:
        """Of what each further depth changes, with a row for each."""
        inverse = 1 / np.maximum(dimensions.depth, 0.8 * min(FITTED_DEPTHS))
        cubic, square, linear, constant = _LAGRANGE[:, 1 : self.changes.shape[-2], None]
        return np.asarray(((cubic * inverse + square) * inverse + linear) * inverse + constant)


class UprightCurves:
    """A batch of hulls, to be floated upright at many loads. All but the load and the trim is summed over once."""

    def __init__(self, approximator: SplineApproximator, dimensions: MainDimensions) -> None:
        self._dimensions, self._lines = dimensions, approximator.lines_over_load(dimensions)

    def at(self, displacement_ratio: Array, trim: Value) -> UprightHydrostatics:
        base = self.of_bases(displacement_ratio, trim)
        return scale_upright(base, self._dimensions.breadth, self._dimensions.draught)

    def of_bases(self, displacement_ratio: Array, trim: Value, count: int = _PARTICULARS) -> Array:
        """So many of the fields of ``UprightHydrostatics`` along a first axis, for a draught of 1 and B/T = 2.5."""
        loads, trims, shape = _loads(self._dimensions, displacement_ratio, trim)
        found = np.empty((count, *loads.shape))
        along_lines(_LOAD_KNOTS, self._lines, loads, trims, found)
        return found.reshape(count, *shape)


def _proportions(dimensions: MainDimensions) -> Array:
    return np.array([dimensions.block_coefficient, dimensions.depth / dimensions.draught])


def _loads(dimensions: MainDimensions, displacement_ratio: Array, trim: Value) -> tuple[Array, Array, tuple[int, ...]]:
    """The ratios, and the trims over the one that was fitted, by row and hull; and the shape that they had together."""
    share = trim / (FITTED_TRIM * dimensions.draught)
    both = np.empty((2, *np.broadcast(displacement_ratio, share).shape))
    both[0], both[1] = displacement_ratio, share
    rows = both.reshape(2, -1, len(dimensions.draught))
    return rows[0], rows[1], both.shape[1:]


def fingerprint(family: HullFamily) -> str:
    """A name for a family's fit, which changes with the family and with any of this package's code."""
    digest = hashlib.sha256(repr((family.form.name, family.erections, family.openings)).encode())
    for module in sorted(resources.files("series60").iterdir(), key=lambda each: each.name):
        if module.name.endswith(".py"):
            digest.update(module.read_bytes())
    return digest.hexdigest()[:32]


def scale_upright(base: Array, breadth: Array, draught: Array) -> UprightHydrostatics:
    """The particulars of hulls, from those of their bases, which have a draught of 1 and B/T = 2.5."""
    level, kb, km, waterplane, lcb, lcf, half_draught_breadth = base[:7]
    stretch = breadth / draught / BASE_BREADTH
    tangents = np.tan(np.radians(np.minimum(base[7:], 90.0)))
    deck_edge_angle, flooding_angle = np.degrees(np.arctan(tangents / stretch))
    return UprightHydrostatics(
        draught=level * draught,
        kb=kb * draught,
        km=(kb + stretch**2 * (km - kb)) * draught,
        waterplane_coefficient=waterplane,
        lcb=lcb,
        lcf=lcf,
        half_draught_breadth=half_draught_breadth * stretch * draught,
        deck_edge_angle=deck_edge_angle,
        flooding_angle=flooding_angle,
    )


def _sample_hulls(family: HullFamily, trim: float, block: float) -> Array:
    """For each depth and load of the base hull: its particulars, then the spline in heel of its height of B."""
    heels = np.unique(np.linspace(HEEL_BREAKS[:-1], HEEL_BREAKS[1:], 3))
    basis, lines = _basis(HEEL_BREAKS), family.lines(block)
    fit = LeastSquares(basis(heels), np.array([basis(0.0), basis(0.0, nu=1)]))
    integral = basis.antiderivative().c[: len(HEEL_BREAKS) + 3]
    samples, volumes = [], _greville(LOAD_BREAKS) * block * BASE_LENGTH * BASE_BREADTH
    for depth in _greville(DEPTH_BREAKS):
        hull = lines.hull(BASE_LENGTH, BASE_BREADTH, 1.0, depth)
        lcgs = [hull.at_slope(volume, trim / BASE_LENGTH)[1] for volume in volumes]
        loads = [
            hull.floating(volume, np.degrees(heels), lcg=lcg, density=1.0)
            for volume, lcg in zip(volumes, lcgs, strict=True)
        ]
        particulars = measure_upright(family, hull, loads)
        kb, km = particulars[:, 1:2], particulars[:, 2:3]
        # The height of B falls from KB at the rate KN (4.30 d).
        heights = kb - fit(np.array([each.kn for each in loads]), km * [0.0, 1.0]) @ integral.T
        samples.append(np.hstack([particulars, heights]))
    return np.array(samples)


def _through(block_breaks: Array, samples: Array) -> Array:
    """The spline's coefficients, from its values at Greville's points."""
    for axis, breaks in enumerate((block_breaks, DEPTH_BREAKS, LOAD_BREAKS)):
        inverse = np.linalg.inv(_basis(breaks)(_greville(breaks)))
        samples = np.moveaxis(np.tensordot(inverse, samples, (1, axis)), 0, axis)
    return np.ascontiguousarray(samples)


def _block_breaks(form: Form) -> Array:
    """Short pieces where the shift of sections sets in, since the cross curves turn a corner there."""
    low, high = form.block_range
    corners = np.add.outer(form.parent_range, [-0.018, -0.004, 0.004, 0.018]).ravel()
    even = [each for each in np.linspace(low, high, 8)[1:-1] if np.abs(corners - each).min() > 0.02]
    return np.unique([low, *even, *corners[(corners > low + 0.005) & (corners < high - 0.005)], high])


def _knots(breaks: Array, degree: int = 3) -> Array:
    return np.concatenate([[breaks[0]] * degree, breaks, [breaks[-1]] * degree])


_LOAD_KNOTS = _knots(LOAD_BREAKS)


def _basis(breaks: Array, degree: int = 3) -> BSpline:
    return BSpline(_knots(breaks, degree), np.eye(len(breaks) + degree - 1), degree)


def _greville(breaks: Array) -> Array:
    knots = _knots(breaks)
    return np.asarray(np.clip((knots[1:-3] + knots[2:-2] + knots[3:-1]) / 3, breaks[0], breaks[-1]))


@cache
def _heel_powers() -> Array:
    """For each piece in heel, the matrix from its five quartic B-splines to falling powers."""
    basis = _basis(HEEL_BREAKS, 4)
    powers = np.stack([basis(HEEL_BREAKS[:-1], nu=power) / factorial(power) for power in range(4, -1, -1)], axis=1)
    return np.array([matrix[:, piece : piece + 5] for piece, matrix in enumerate(powers)])
