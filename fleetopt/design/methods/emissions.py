"""The IMO's indices of carbon intensity (MARPOL Annex VI), in g CO₂ a tonne-mile, and its lines of least power."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from criteria.condition import GRAVITY, KNOT
from fleetopt.design.methods.power import auxiliary_power
from fleetopt.design.methods.smooth import smooth_step
from fleetopt.design.settings import Propulsion
from series60.arrays import Array, Value
from series60.cross_curves import MainDimensions

CII_REDUCTION = dict(zip(range(2023, 2031), (5, 7, 9, 11, 13.625, 16.25, 18.875, 21.5), strict=True))
"""Per cent, by year (MEPC.338(76) and MEPC.400(83))."""
CII_TONNAGE = 5_000.0
"""The gross tonnage from which the CII and the EU's trading system apply."""
MIN_POWER_DEADWEIGHT = 20_000.0
STEP = 0.02
"""Where a rule steps at a deadweight, the step is spread over this fraction of it, on its safe side."""


class Line(NamedTuple):
    """``factor · deadweight^−exponent``, from a deadweight on."""

    factor: float
    exponent: float
    start: float = 0.0


@dataclass(frozen=True, kw_only=True)
class EmissionRules:
    """Those of one type of ship. Deadweights are in tonnes."""

    eedi_line: Line
    band: tuple[float, float]
    """The EEDI applies from the first deadweight, and its reduction is whole from the second."""
    reductions: Mapping[int, Sequence[tuple[float, float]]]
    """By phase: per cent at the two ends of the band, and then after each step as (deadweight, per cent)."""
    cii_lines: Sequence[Line]
    cii_ratings: tuple[float, float, float, float]
    """Attained over required, at the worse end of ratings A to D."""
    largest: float = np.inf
    """The lines are level beyond this deadweight."""
    capacity: float = 1.0
    """The part of her deadweight that the attained EEDI counts."""
    corrects_speed: bool = False
    """Whether she has the general cargo ship's factor fj."""
    min_power: Sequence[tuple[float, float, float]] = ()
    """``a · deadweight + b`` kW, from a deadweight on (MEPC.232(65), as amended)."""

    def attained_eedi(
        self, installed: Value, knots: Value, deadweight: Value, dimensions: MainDimensions, engine: Propulsion
    ) -> Array:
        """For a plain diesel plant, and ``knots`` at 75 % of the installed power."""
        main, auxiliary = 0.75 * installed * engine.fuel_rate, auxiliary_power(installed) * engine.auxiliary_fuel_rate
        if self.corrects_speed:
            froude = np.minimum(knots * KNOT / np.sqrt(GRAVITY * np.cbrt(dimensions.volume)), 0.6)
            main = main * np.minimum(0.174 / (froude**2.3 * dimensions.block_coefficient**0.3), 1.0)
        return np.asarray(engine.carbon_factor * (main + auxiliary) / (self.capacity * deadweight * knots))

    def eedi_reference(self, deadweight: Value) -> Array:
        return self._on(self.eedi_line, deadweight)

    def eedi_reduction(self, deadweight: Value, phase: int) -> Array:
        """As a fraction."""
        (first, whole), *steps = self.reductions.get(phase, [(0.0, 0.0)])
        per_cent = np.interp(deadweight, self.band, (first, whole))
        for start, after in steps:
            per_cent = per_cent + (after - per_cent) * reached(deadweight, start)
        return np.asarray(per_cent / 100)

    def cii_limit(self, deadweight: Value, year: int, rating: str) -> Array:
        """The most that earns a rating."""
        line = self._on(self.cii_lines[0], deadweight)
        for each in self.cii_lines[1:]:
            line = line + (self._on(each, deadweight) - line) * reached(deadweight, each.start)
        return np.asarray(line * (1 - CII_REDUCTION[year] / 100) * self.cii_ratings["ABCD".index(rating)])

    def least_power(self, deadweight: Value) -> Array:
        """kW."""
        line: Value = 0.0
        for slope, offset, start in self.min_power:
            line = np.where(deadweight >= start, slope * deadweight + offset, line)
        return np.asarray(line)

    def _on(self, line: Line, deadweight: Value) -> Array:
        return np.asarray(line.factor * np.minimum(deadweight, self.largest) ** -line.exponent)


def reached(size: Value, start: float) -> Array:
    """1 from ``start`` on, and 0 a little below it."""
    return smooth_step(size / start, 1 - STEP, 1.0)
