"""A batch of a family's hulls, floated on cross curves that were fitted to the family."""

from collections.abc import Sequence
from functools import cached_property, lru_cache, partial

import numpy as np

from fleetopt.core.cache import cached_arrays
from fleetopt.core.criterion_results import item
from fleetopt.core.forks import cores_for_forks, forked, in_forks
from fleetopt.core.progress import LOGGER
from fleetopt.core.threads import one_thread
from fleetopt.geometry import fitted_waves
from fleetopt.geometry.body import Body, FloatingPosition, GzCurve, Hydrostatics, Load, Number, Opening, Trimmed
from fleetopt.geometry.fitted_lines import FittedLines
from fleetopt.geometry.hull_body import HullBody
from fleetopt.geometry.waves import Waves
from series60.approximator import FITTED_TRIM, LOAD_RANGE, SplineApproximator, UprightCurves, fingerprint
from series60.arrays import Array
from series60.cross_curves import ExactCrossCurves, MainDimensions
from series60.family import HullFamily, Lines
from series60.paper_approximator import PaperApproximator

OVERLOAD_TOLERANCE = 0.005
"""Over displacement. An optimum lies at her load line, so the model stays smooth this far past it for its gradient."""
MAX_TRIM = 0.5
"""Over L."""


class FittedBody(Body):
    """With the family's own openings. A load outside the fit is taken at its nearest end.

    A load's numbers may have a row for each of several conditions.
    """

    max_heel = 90.0

    def __init__(self, family: HullFamily, dimensions: MainDimensions, approximator: str = "spline") -> None:
        self.family, self.dimensions, self._kind = family, dimensions, approximator
        self.length, self.breadth, self.depth = dimensions.length, dimensions.breadth, dimensions.depth
        self.design_draught = dimensions.draught

    def position(self, load: Load) -> FloatingPosition:
        ratio, draught = self._ratio(load), self.dimensions.draught
        trim = 0.0 if load.trim is None else load.trim
        if load.lcg is not None:
            _, kb, _, _, lcb = self._upright.of_bases(ratio, 0.0, 5)
            moved = self._upright.of_bases(ratio, FITTED_TRIM * draught, 5)[4] - lcb
            radius = moved * (self.length**2 / (FITTED_TRIM * draught))
            # Far beyond any limit on trim, the straight line would give no ship at all.
            trim = (load.lcg - lcb * self.length) * self.length / np.maximum(radius + kb * draught - load.kg, 1.0)
            trim = np.minimum(np.maximum(trim, -MAX_TRIM * self.length), MAX_TRIM * self.length)
        upright = self._upright.at(ratio, self._within(trim))
        area = upright.waterplane_coefficient * self._rectangle
        return FloatingPosition(upright.draught, trim, upright.km, area, upright.half_draught_breadth)

    def at_trim(self, load: Load, trim: Number) -> Trimmed:
        level, kb, _, waterplane, lcb, lcf = self._upright.of_bases(self._ratio(load), self._within(trim), 6)
        length, draught = self.length, self.dimensions.draught
        return Trimmed(level * draught, lcb * length, kb * draught, lcf * length, waterplane * self._rectangle)

    def gz_curves(self, load: Load, position: FloatingPosition, openings: Sequence[Opening]) -> list[GzCurve]:
        approximator, trim = approximator_of(self.family, self._kind), self._within(position.trim)
        upright, curve = approximator.curves(self.dimensions, self._ratio(load), load.kg, trim)
        return [GzCurve(curve, upright.deck_edge_angle, upright.flooding_angle)]

    @property
    def ends(self) -> tuple[Number, Number]:
        return self.family.form.panels[0] * self.length, self.family.form.panels[-1] * self.length

    def waterplanes(self, draughts: Array) -> Hydrostatics:
        return fitted_waves.waterplanes(self.family, self.dimensions, draughts)

    def km_changes(self, load: Load, position: FloatingPosition, waves: Waves) -> Array:
        return fitted_waves.km_changes(self.family, self.dimensions, position, load.kg, waves)

    @cached_property
    def exact(self) -> HullBody:
        """The first hull itself."""
        length, breadth, draught, depth, block = map(item, vars(self.dimensions).values())
        depth = max(depth, 1.02 * draught * max(block / self.family.form.block_range[1], 1.0))
        return HullBody.from_lines(self.lines, (length, breadth, draught, depth))

    @cached_property
    def lines(self) -> Lines:
        """The first hull's. Outside the family the nearest stand in, so that the design can be shown to fail."""
        return self.family.lines(float(np.clip(item(self.dimensions.block_coefficient), *self.family.form.block_range)))

    @property
    def openings(self) -> list[Opening]:
        """The first hull's."""
        points = self.family.opening_points(item(self.length), item(self.breadth), item(self.depth))
        return [Opening(x, -y, z) for x, y, z in points.tolist()]

    @cached_property
    def _upright(self) -> UprightCurves:
        return UprightCurves(splines_of(self.family), self.dimensions)

    @cached_property
    def _rectangle(self) -> Array:
        return self.dimensions.length * self.dimensions.breadth

    @cached_property
    def _fitted_trims(self) -> tuple[Array, Array]:
        return 2 * FITTED_TRIM * self.dimensions.draught, -2 * FITTED_TRIM * self.dimensions.draught

    def _within(self, trim: Number) -> Number:
        return np.minimum(np.maximum(trim, self._fitted_trims[0]), self._fitted_trims[1])

    def _ratio(self, load: Load) -> Array:
        return within_fit(load.displacement / (load.density * self.dimensions.volume))


def within_fit(displacement_ratio: Array) -> Array:
    return np.minimum(np.maximum(displacement_ratio, LOAD_RANGE[0]), LOAD_RANGE[1] + OVERLOAD_TOLERANCE)


@lru_cache(maxsize=8)
def approximator_of(family: HullFamily, kind: str) -> SplineApproximator | PaperApproximator:
    """The ``spline`` or the ``paper`` approximator."""
    return PaperApproximator.fit(family, splines_of(family)) if kind == "paper" else splines_of(family)


@lru_cache(maxsize=8)
def splines_of(family: HullFamily) -> SplineApproximator:
    def fit() -> dict[str, Array]:
        LOGGER.info("Fitting the cross curves of this hull family. This happens once.")
        fitted = _fitted(family)
        return {"block_breaks": fitted.block_breaks, "net": fitted.net, "changes": fitted.changes}

    return SplineApproximator(**cached_arrays(fingerprint(family), fit))


@one_thread()
def _fitted(family: HullFamily) -> SplineApproximator:
    if cores_for_forks() < 2:
        return SplineApproximator.fit(family)
    # A first run must compile the kernels that make a fit, and those that use it. Each process does one of the two.
    one, flat = np.ones(1), SplineApproximator.flat()
    hull = MainDimensions(10 * one, 2.5 * one, one, 1.5 * one, np.mean(family.form.block_range) * one)
    with forked(partial(ExactCrossCurves(family).upright, hull, one)) as compiled:
        FittedLines(family.form, hull).cut(one, one)
        flat.upright(hull, one)
        curve = flat.curves(hull, one, one)[1]
        curve.area(0.0, curve.rises_to(curve.greatest()[1]))
        curve.envelope_slope(25.0)
        compiled()
    return SplineApproximator.fit(family, in_forks)
