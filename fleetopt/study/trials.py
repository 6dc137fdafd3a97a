"""Designs that the user chooses, evaluated as one batch."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from fleetopt.core import limits
from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.results import Records, Result
from fleetopt.core.table import Cell
from fleetopt.solve.prices import bound_constraints
from fleetopt.solve.problem import CHUNK, FEASIBILITY, Problem, Quantities
from fleetopt.solve.scales import unmet
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.maps import margin_column
from series60.arrays import Array, Flags, vector

DOUBT = 0.005
"""An approximated margin this near to 0 may have the other sign on exact geometry."""
MAX_RECHECKED = 10


@dataclass(frozen=True, kw_only=True, repr=False)
class Trials(Result):
    """Each array has a value for each design."""

    feasible: Flags
    exact: Flags
    """Whether the design was evaluated on exact geometry."""
    design: dict[str, Array]
    quantities: Mapping[str, Array]
    margins: dict[str, Array]
    """By the constraint's id. A margin has no unit, and is negative where the constraint is broken."""
    source: StudyDefinition = field(repr=False)

    main_table = "designs"

    @property
    def affirmative(self) -> bool:
        return bool(self.feasible.any())

    def __len__(self) -> int:
        return len(self.feasible)

    def _headline(self) -> dict[str, Cell]:
        return {"designs": len(self), "feasible": int(self.feasible.sum())}

    def _tables(self) -> dict[str, Records]:
        return {"designs": self.rows()}

    def rows(self) -> Iterator[dict[str, Cell]]:
        values = {**self.design, **self.quantities}
        margins = {margin_column(name, values): each for name, each in self.margins.items()}
        columns = {**values, **margins, "feasible": self.feasible}
        for row in zip(*(each.tolist() for each in columns.values()), strict=True):
            yield dict(zip(columns, row, strict=True))


def evaluate(study: StudyDefinition, given: Mapping[str, ArrayLike], exact: bool | None) -> Trials:
    """With ``exact`` None, only the designs whose verdict is in doubt are evaluated on exact geometry."""
    problem, warnings = study.problem(), list(study.warnings)
    points, first = _points(problem, given), problem.evaluate(problem.start)
    ids = [each.id for each in first.constraints]
    # A quantity that is the least of several takes a search, so it waits until it is asked for.
    names = [name for name in study.quantities if name not in problem.names and name not in first.epigraphs]
    is_exact = np.full(len(points), bool(exact and first.approximated))
    table = _table(problem, points, is_exact, names)
    if exact is None and first.approximated:
        approximated = np.isin(ids, list(first.approximated))
        margins = table[len(names) : len(names) + len(ids)]
        nearest = margins[approximated].min(axis=0)
        doubtful = np.flatnonzero((np.abs(nearest) < DOUBT) & (margins[~approximated] >= -FEASIBILITY).all(axis=0))
        chosen = doubtful[np.argsort(np.abs(nearest[doubtful]), kind="stable")[:MAX_RECHECKED]]
        is_exact[chosen] = True
        table[:, chosen] = _table(problem, points[chosen], is_exact[chosen], names) if len(chosen) else 0.0
        if left := len(doubtful) - len(chosen):
            warnings.append(
                f"{left:,} designs lie within the approximation's error of a limit. exact=True settles them."
            )
    design = dict(zip(problem.names, points.T, strict=True))
    bounds = zip(
        bound_constraints(problem, design, study.quantities), np.tile(problem.upper > problem.lower, 2), strict=True
    )
    searched, stated = np.split(table[len(names) :], 2)
    by_id: dict[str, Array] = {}
    for name, margin in zip(ids, stated, strict=True):  # An equation has two sides.
        by_id[name] = np.minimum(by_id.get(name, np.inf), margin)
    met = [each >= (0.0 if name in first.stability else -FEASIBILITY) for name, each in zip(ids, searched, strict=True)]
    for bound in (each for each, is_free in bounds if is_free):  # A limit of the model may have the id of a bound.
        by_id[bound.id] = np.minimum(by_id.get(bound.id, np.inf), bound.margin)
        met.append(np.asarray(bound.margin >= -FEASIBILITY))
    quantities = dict(zip(names, table, strict=False))
    if study.fleet:
        quantities["irr"] = np.where(quantities["irr"] > -1, quantities["irr"], np.nan)
    later = {name: partial(_quantity, problem, points, is_exact, name) for name in first.epigraphs}
    feasible = np.asarray(np.reshape(met, (-1, len(points))).all(axis=0))
    for row in np.flatnonzero(feasible & (searched < 0).any(axis=0)):
        feasible[row] = not unmet(problem, points[row], searched[:, row]).any()
    return Trials(
        feasible=feasible,
        exact=is_exact,
        design=design,
        quantities=cast(Mapping[str, Array], Quantities({**quantities, **later})),
        margins=by_id,
        source=study,
        warnings=warnings,
        inputs=study.inputs,
    )


def _points(problem: Problem, given: Mapping[str, ArrayLike]) -> Array:
    """A row for each design. A variable that is not given has its start value."""
    columns: dict[str, ArrayLike] = dict(problem.design(problem.start))
    for name, values in given.items():
        if name not in columns:
            raise InputError(f'evaluate: "{name}" is not a variable. {suggestion(str(name), problem.names)}')
        try:
            columns[name] = numbers = np.asarray(values, dtype=float)
        except (TypeError, ValueError) as error:
            raise InputError(f"evaluate: {name} must be a number, or an array of numbers.") from error
        if not np.isfinite(numbers).all():
            raise InputError(f"evaluate: {name} has a value that is not finite.")
    try:
        count = math.prod(np.broadcast_shapes(*{np.shape(each) for each in columns.values()}))
    except ValueError as error:
        shapes = ", ".join(f"{name} {np.shape(each)}" for name, each in columns.items() if np.ndim(each))
        raise InputError(f"evaluate: the arrays must have one length, or broadcast, and have: {shapes}.") from error
    if not 1 <= count <= limits.BATCH_DESIGNS:
        raise InputError(f"evaluate: there are {count:,} designs, and must be from 1 to {limits.BATCH_DESIGNS:,}.")
    return np.column_stack([each.ravel() for each in np.broadcast_arrays(*columns.values())])


def _table(problem: Problem, points: Array, is_exact: Flags, names: list[str]) -> Array:
    """A row for each quantity, each margin as searched and each as stated, and a column for each design."""
    quick = np.flatnonzero(~is_exact)
    batches = [*(quick[start : start + CHUNK] for start in range(0, len(quick), CHUNK)), *np.argwhere(is_exact)]
    parts = []
    for batch in batches:
        evaluation = problem.evaluate(points[batch], exact=bool(is_exact[batch[0]]))
        with np.errstate(all="ignore"):
            rows = [*(evaluation.quantities[name] for name in names), *(each.margin for each in evaluation.constraints)]
        rows += [evaluation.stated.get(row, each.margin) for row, each in enumerate(evaluation.constraints)]
        parts.append(np.reshape([vector(row, len(batch)) for row in rows], (-1, len(batch))))
    return np.hstack(parts)[:, np.argsort(np.concatenate(batches))]


def _quantity(problem: Problem, points: Array, is_exact: Flags, name: str) -> Array:
    return np.asarray(_table(problem, points, is_exact, [name])[0].copy())
