"""A GZ curve as Oleksiewicz's polynomial of six terms (4.33 and 4.34)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from series60 import LeverCurve
from series60.paper_approximator import ANGLES, lever_fit


@dataclass(frozen=True)
class GzPolynomial:
    terms: list[float]
    """Metres, for rising powers of the heel in radians."""
    error: float
    """The greatest against the curve from 0° to 90°, m."""

    def expression(self) -> Any:
        """In sympy, with the heel in radians as the symbol ``phi``."""
        import sympy

        return sum(sympy.Float(term) * sympy.Symbol("phi") ** power for power, term in enumerate(self.terms))


def gz_polynomial(curve: LeverCurve) -> GzPolynomial:
    """By least squares through eleven heels, with its slope upright held to GM."""
    terms, heels = lever_fit()(curve.levers_at(ANGLES), curve.slope(0.0)), np.linspace(0.0, 90.0, 361)
    return GzPolynomial(terms.tolist(), float(np.abs(polyval(np.radians(heels), terms) - curve.levers_at(heels)).max()))
