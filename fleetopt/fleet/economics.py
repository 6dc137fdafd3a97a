"""Measures of merit from yearly cash flows."""

from dataclasses import dataclass

import numpy as np

from series60.arrays import Array, Value

NEWTON_STEPS = 200


@dataclass(frozen=True)
class CashFlows:
    """The investment is paid at the start, each year's flows at its end, and the residual value with the last."""

    investment: Array
    revenue: Value
    costs: Array
    residual: Array
    years: int
    discount_rate: Value

    @property
    def annuity(self) -> Value:
        """What one a year is worth today."""
        return sum((1 + self.discount_rate) ** -year for year in range(1, self.years + 1))

    @property
    def npv(self) -> Array:
        residual = self.residual / (1 + self.discount_rate) ** self.years
        return np.asarray((self.revenue - self.costs) * self.annuity + residual - self.investment)

    def required_freight_rate(self, annual_tonnes: float) -> Array:
        """The mean rate a tonne at which the NPV is zero."""
        return np.asarray((self.revenue - self.npv / self.annuity) / annual_tonnes)

    @property
    def irr(self) -> Array:
        """The discount rate at which the NPV is zero. It exists only if some year brings money in.

        Where none does, the value lies below −1 and goes on falling with the loss, to guide an optimiser.
        """
        yearly, residual = (self.revenue - self.costs) / self.investment, self.residual / self.investment
        last = yearly + residual
        exists = last > 0
        yearly, last = np.where(exists, yearly, 1.0), np.where(exists, last, 1.0)
        # The growth factor g solves g^N = yearly·(g + … + g^(N−1)) + last. The flows change sign once, so there
        # is one positive root; Newton's method comes down to it from Cauchy's bound, on a convex curve.
        # It works on g over that bound, whose powers cannot overflow.
        bound, fraction = 1 + np.maximum(np.maximum(yearly, 0.0), last), np.ones_like(last)
        flows = np.vstack([last, np.tile(yearly, (self.years - 1, 1)), -np.ones_like(last)])
        flows *= bound ** np.arange(-self.years, 1.0)[:, None]
        slopes = np.polynomial.polynomial.polyder(flows)
        for _ in range(NEWTON_STEPS):
            value, slope = (np.polynomial.polynomial.polyval(fraction, each, tensor=False) for each in (flows, slopes))
            fraction = fraction - value / slope
            if not np.any(np.abs(value / slope) > 1e-14 * fraction):
                break
        return np.where(exists, bound * fraction, (self.revenue - self.costs + self.residual) / self.investment) - 1
