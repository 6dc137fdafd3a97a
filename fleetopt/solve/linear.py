"""Sparse linear programs with named rows, solved by HiGHS."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from fleetopt.core.errors import InputError
from fleetopt.solve.highs import run_highs
from series60.arrays import Array, Indices, Value

Term = tuple[Any, Indices]
"""A dense or sparse matrix, and the variables that it multiplies."""
Cost = Sequence[tuple[Value, Indices]]

MAX_NODES, MAX_SECONDS = 200, 20.0
"""Of branch and bound. The nodes end it alike on every machine; the time is for the rare search that stalls."""


@dataclass(frozen=True)
class ActiveConstraint:
    """A limit that holds the answer."""

    id: str
    places: list[str]
    """The locations, tanks or cuts at which it does."""
    unit: str
    shadow_price: float
    """The objective's gain if it were eased by one unit at all of those places."""


@dataclass(frozen=True)
class _Rows:
    terms: Sequence[Term]
    low: Array
    high: Array
    name: str
    unit: str
    places: Sequence[str]
    scale: Array


class LinearProgram:
    """``method`` is that of ``scipy.optimize.linprog``, and serves while no variable need be whole."""

    def __init__(self, method: str = "highs", presolve: bool = True) -> None:
        self._method, self._presolve = method, presolve
        self.low, self.high = np.zeros(0), np.zeros(0)
        self.integer = np.zeros(0, dtype=bool)
        self._rows: list[_Rows] = []

    def variables(self, count: int, low: Value = 0.0, high: Value = np.inf, integer: bool = False) -> Indices:
        first = len(self.low)
        self.low = np.append(self.low, np.broadcast_to(low, count))
        self.high = np.append(self.high, np.broadcast_to(high, count))
        self.integer = np.append(self.integer, np.full(count, integer))
        return np.arange(first, first + count)

    def require(
        self,
        terms: Sequence[Term],
        low: Value = -np.inf,
        high: Value = np.inf,
        *,
        name: str = "",
        unit: str = "",
        places: Sequence[str] = (),
        scale: Value = 1.0,
    ) -> None:
        """Keep a sum of terms within bounds. Each row is divided by its ``scale`` for the solver."""
        blocks = [(sparse.coo_array(matrix), columns) for matrix, columns in terms]
        lows, highs, scales = (np.full(blocks[0][0].shape[0], each, dtype=float) for each in (low, high, scale))
        self._rows.append(_Rows(blocks, lows, highs, name, unit, places, scales))

    def minimise(self, cost: Cost, gap: float = 0.0) -> Array | None:
        """The variables at the least cost, or within a relative ``gap`` of it. None if no solution was found."""
        solution = self._solve(cost, self.integer, gap)[0].x
        if solution is None:
            return None
        return np.asarray(np.where(self.integer, solution.round(), solution.clip(self.low, self.high)))

    def minimise_or_raise(self, cost: Cost, source: str, gap: float = 0.0) -> Array:
        """For a program whose limits may all be broken at a price, so that it has a solution."""
        if (values := self.minimise(cost, gap)) is None:
            raise InputError(f"{source}: the solver failed. Look for a figure of vessel or cargo far out of scale.")
        return values

    def binding(self, cost: Cost) -> list[ActiveConstraint]:
        """The named rows that have a dual value when no variable need be whole: together they prove the optimum."""
        result, sides = self._solve(cost, np.zeros_like(self.integer), 0.0)
        if result.x is None:
            return []
        duals = -sides.T @ result.ineqlin.marginals
        found: dict[str, ActiveConstraint] = {}
        for rows, own in zip(self._rows, np.split(duals, np.cumsum([len(r.low) for r in self._rows])), strict=False):
            if rows.name and (held := np.flatnonzero(own > 1e-7).tolist()):
                other_side = found.get(rows.name, ActiveConstraint(rows.name, [], rows.unit, 0.0))
                places = other_side.places + [rows.places[row] for row in held if rows.places]
                price = other_side.shadow_price + float(np.sum(own / rows.scale))
                found[rows.name] = ActiveConstraint(rows.name, places, rows.unit, price)
        return list(found.values())

    def _solve(self, cost: Cost, integer: Any, gap: float) -> tuple[Any, Any]:
        """HiGHS's result, and the matrix that picks each of its inequalities from our rows."""
        costs = np.zeros(len(self.low))
        for values, columns in cost:
            costs[columns] += values
        matrix = sparse.vstack([self._matrix(rows) for rows in self._rows], format="csr")
        low = np.concatenate([rows.low / rows.scale for rows in self._rows])
        high = np.concatenate([rows.high / rows.scale for rows in self._rows])
        equal = low == high
        above, below = np.flatnonzero(np.isfinite(high) & ~equal), np.flatnonzero(np.isfinite(low) & ~equal)
        search = {"mip_rel_gap": gap, "mip_max_nodes": MAX_NODES, "time_limit": MAX_SECONDS}
        result = run_highs(
            costs,
            sparse.vstack([matrix[above], -matrix[below]]),
            np.concatenate([high[above], -low[below]]),
            matrix[equal],
            low[equal],
            np.column_stack([self.low, self.high]),
            integrality=integer,
            method="highs" if integer.any() else self._method,
            options=search if integer.any() else {"presolve": self._presolve},
        )
        return result, sparse.eye_array(len(low), format="csr")[np.concatenate([above, below])]

    def _matrix(self, rows: _Rows) -> Any:
        entries = [(block.data / rows.scale[block.row], block.row, at[block.col]) for block, at in rows.terms]
        values, row, column = map(np.concatenate, zip(*entries, strict=True))
        return sparse.csr_array((values, (row, column)), shape=(len(rows.low), len(self.low)))


def diagonal(values: Value, variables: Indices) -> Term:
    """One row for each variable."""
    places = np.arange(len(variables))
    return sparse.coo_array((np.full(len(places), values), (places, places)), shape=(len(places),) * 2), variables
