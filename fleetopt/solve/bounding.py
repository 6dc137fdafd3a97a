"""Small linear programs, scaled for HiGHS, with a bound that does not rest on its tolerances."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from fleetopt.solve.highs import run_highs
from series60.arrays import Array, Value

_TOLERANCES = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
_OPTIMAL, _INFEASIBLE = 0, 2


@dataclass(frozen=True)
class Solution:
    point: Array
    bound: float
    prices: Array
    """The objective's change for one unit more of each row's limit."""
    reduced_costs: Array
    """The reduced gains: its change for one unit more of each variable, at those prices."""


class BoundingProgram:
    """Rows of the form Σ factor·variable against a limit. ``scales`` are the variables' typical sizes.

    An array of limits adds a row for each. Its variables are then arrays too, and its factors may be.
    """

    def __init__(self, scales: Array) -> None:
        self._scales = scales
        self._variables: list[NDArray[np.intp]] = []
        self._factors: list[Array] = []
        self._limits: list[Array] = []
        self._lengths: list[int] = []
        self._equal: list[bool] = []

    def at_most(self, variables: ArrayLike, factors: Iterable[Value], limits: Value) -> None:
        self._add(variables, factors, np.atleast_1d(limits), equal=False)

    def equal(self, variables: ArrayLike, factors: Iterable[Value], limits: Value) -> None:
        self._add(variables, factors, np.atleast_1d(limits), equal=True)

    def _add(self, variables: ArrayLike, factors: Iterable[Value], limits: Array, equal: bool) -> None:
        places = np.reshape(variables, (-1, len(limits)))
        block = np.empty(places.shape)
        for term, factor in enumerate(factors):
            block[term] = factor
        self._variables.append(places.T.ravel())
        self._factors.append(block.T.ravel())
        self._limits.append(limits)
        self._lengths += [len(places)] * len(limits)
        self._equal += [equal] * len(limits)

    def maximise(self, gains: Array, low: Array, high: Array) -> Solution | None:
        """The greatest Σ gain·variable between finite bounds, or None if there is no feasible point."""
        scales, equal = self._scales, np.array(self._equal)
        variables, starts = np.concatenate(self._variables), np.cumsum([0, *self._lengths])
        factors = np.concatenate(self._factors) * scales[variables]
        norms = np.maximum.reduceat(np.abs(factors), starts[:-1])
        norms[norms == 0] = 1.0
        rows = csr_array((factors / np.repeat(norms, self._lengths), variables, starts), (len(norms), len(scales)))
        limits, worth = np.concatenate(self._limits) / norms, np.abs(gains * scales).max() or 1.0
        costs, bounds = -gains * scales / worth, np.column_stack([low / scales, high / scales])
        constraints = (rows[~equal], limits[~equal], rows[equal], limits[equal])
        # Presolving costs more than it saves here. It and the interior-point method are only the second try.
        for method, presolve in (("highs-ds", False), ("highs-ipm", True)):
            options = {**_TOLERANCES, "presolve": presolve}
            found = run_highs(costs, *constraints, bounds=bounds, method=method, options=options)
            if found.status == _INFEASIBLE:
                return None
            if found.status == _OPTIMAL:
                break
        else:
            raise FloatingPointError(found.message)
        prices = np.empty(len(limits))
        prices[equal], prices[~equal] = -found.eqlin.marginals, np.maximum(-found.ineqlin.marginals, 0.0)
        # By weak duality any such prices give a true bound, however roughly the program was solved.
        reduced = -costs - prices @ rows
        bound = prices @ limits + (reduced[:, None] * bounds).max(axis=1).sum()
        return Solution(found.x * scales, float(bound * worth), prices * worth / norms, reduced * worth / scales)
