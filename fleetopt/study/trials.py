"""Designs that the user chooses: many as one batch, or one in full."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import compress
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from criteria import Criterion
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core import limits
from fleetopt.core.criterion_results import CriterionResult, item
from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.named_list import NamedList
from fleetopt.core.results import Records, Result
from fleetopt.core.table import Cell
from fleetopt.design.stability import equilibria_of
from fleetopt.ship.model import Ship
from fleetopt.solve.prices import bound_constraints
from fleetopt.solve.problem import CHUNK, FEASIBILITY, Evaluation, Problem, Quantities
from fleetopt.solve.scales import unmet
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.maps import margin_column
from fleetopt.study.ships import ship_of
from series60.arrays import Array, Flags, Value, vector

DOUBT = 0.005
"""An approximated margin this near to 0 may have the other sign on exact geometry."""
DOUBT_OF_SPACES = 0.15
"""The same where her tanks and slots are estimated too. Optima err by 0.02 (sea-river) to 0.10 (feeder)."""
DOUBT_OF_DAMAGE = 0.4
"""The same for a margin that jumps, whose estimate is much rougher."""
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


@dataclass(frozen=True, kw_only=True)
class Trial:
    """One design, in the units of a study file."""

    feasible: bool
    approximate: bool
    """Whether any figure rests on the approximated hull."""
    design: dict[str, float]
    quantities: Mapping[str, float] = field(repr=False)
    """Each is computed when it is first asked for, since the KG margin takes a search."""
    constraints: NamedList[CriterionResult] = field(repr=False)
    """With the bounds of the free variables."""
    warnings: list[str] = field(repr=False)
    source: StudyDefinition = field(repr=False)
    evaluation: Evaluation = field(repr=False)

    @property
    def conditions(self) -> dict[str, Equilibrium]:
        """How she floats in each loading condition, as ``fleetopt.plot.gz`` takes it."""
        return {each.condition.name: each for each in equilibria_of(self.evaluation)}

    @cached_property
    def ship(self) -> Ship:
        """For ``check``, ``hydro``, ``load``, ``capacity`` and ``stow``, whether she is feasible or not."""
        if self.approximate:
            raise InputError("examine: only a design on exact geometry has a ship. Give exact=True.")
        return ship_of(self.source, self.evaluation, self.feasible)


def examine(study: StudyDefinition, given: Mapping[str, float], exact: bool) -> Trial:
    problem = study.problem()
    if len(points := _points(problem, given)) > 1:
        raise InputError("examine takes one number for each variable. Give arrays to evaluate.")
    design, evaluation = problem.design(points[0]), problem.evaluate(points, exact)
    with np.errstate(all="ignore"):
        warnings = [*study.warnings, *study.warnings_for(evaluation)]
    later = {name: partial(_figure, study, evaluation, name) for name in _result_names(study, problem)}
    constraints = _verdicts(study, problem, points[0], evaluation)
    return Trial(
        feasible=all(each.passed for each in constraints),
        approximate=bool(evaluation.approximated) and not exact,
        design=design | {name: _figure(study, evaluation, name) for name in evaluation.follows},
        quantities=cast(Mapping[str, float], Quantities(later)),
        constraints=constraints,
        warnings=warnings,
        source=study,
        evaluation=evaluation,
    )


def _figure(study: StudyDefinition, evaluation: Evaluation, name: str) -> float:
    with np.errstate(all="ignore"):
        value = item(evaluation.quantities[name])
    return math.nan if study.fleet and name == "irr" and value <= -1 else value


def _verdicts(
    study: StudyDefinition, problem: Problem, point: Array, evaluation: Evaluation
) -> NamedList[CriterionResult]:
    """Where two have one id, as the sides of an equation do, the worse stands for both."""
    margins = problem.scores_of(evaluation, 1)[1][0]
    short, found = unmet(problem, point, margins), []
    for row, each in enumerate(evaluation.constraints):
        passed = margins[row] >= 0 if evaluation.is_strict(each.id) else not short[row]
        sense = "equal" if each.id in evaluation.equations else each.sense
        margin = item(evaluation.stated.get(row, each.margin))
        found.append(replace(CriterionResult.from_criterion(each), passed=bool(passed), sense=sense, margin=margin))
    for bound in map(CriterionResult.from_criterion, _free_bounds(study, problem, problem.design(point))):
        found.append(replace(bound, passed=bound.margin >= -FEASIBILITY))
    by_id: dict[str, CriterionResult] = {}
    for one in found:
        by_id[one.id] = min(by_id.get(one.id, one), one, key=lambda side: (side.passed, side.margin))
    return NamedList(by_id.values())


def _free_bounds(study: StudyDefinition, problem: Problem, design: Mapping[str, Value]) -> list[Criterion]:
    bounds = bound_constraints(problem, design, study.quantities)
    return list(compress(bounds, np.tile(problem.upper > problem.lower, 2)))


def _result_names(study: StudyDefinition, problem: Problem) -> list[str]:
    """An objective that is a formula is named by its text."""
    variables = set(problem.names) - ({"deadweight"} if study.ship_model else set())
    return [name for name in dict.fromkeys([*study.quantities, problem.objective]) if name not in variables]


def evaluate(study: StudyDefinition, given: Mapping[str, ArrayLike], exact: bool | None) -> Trials:
    """With ``exact`` None, only the designs whose verdict is in doubt are evaluated on exact geometry."""
    problem, warnings = study.problem(), list(study.warnings)
    points = _points(problem, given)
    first = problem.evaluate(points[: 1 if exact else CHUNK])
    ids = [each.id for each in first.constraints]
    # A quantity that is the least of several takes a search, so it waits until it is asked for.
    names = [name for name in _result_names(study, problem) if name not in first.epigraphs]
    is_exact = np.full(len(points), bool(exact and first.approximated))
    table = _table(problem, points, is_exact, names, None if exact else first)
    if exact is None and first.approximated:
        approximated = np.isin(ids, list(first.approximated))
        margins = table[len(names) : len(names) + len(ids)]
        doubts = np.where(
            np.isin(ids, list(first.jumping)), DOUBT_OF_DAMAGE, DOUBT_OF_SPACES if study.ship_model else DOUBT
        )
        nearest = (margins / doubts[:, None])[approximated].min(axis=0)
        doubtful = np.flatnonzero((np.abs(nearest) < 1) & (margins[~approximated] >= -FEASIBILITY).all(axis=0))
        chosen = doubtful[np.argsort(np.abs(nearest[doubtful]), kind="stable")[:MAX_RECHECKED]]
        is_exact[chosen] = True
        table[:, chosen] = _table(problem, points[chosen], is_exact[chosen], names) if len(chosen) else 0.0
        if left := len(doubtful) - len(chosen):
            warnings.append(
                f"{left:,} designs lie within the approximation's error of a limit. exact=True settles them."
            )
    design = dict(zip(problem.names, points.T, strict=True))
    searched, stated = np.split(table[len(names) :], 2)
    by_id: dict[str, Array] = {}
    for name, margin in zip(ids, stated, strict=True):  # An equation has two sides.
        by_id[name] = np.minimum(by_id.get(name, np.inf), margin)
    met = [each >= (0.0 if first.is_strict(name) else -FEASIBILITY) for name, each in zip(ids, searched, strict=True)]
    for bound in _free_bounds(study, problem, design):  # A limit of the model may have the id of a bound.
        by_id[bound.id] = np.minimum(by_id.get(bound.id, np.inf), bound.margin)
        met.append(np.asarray(bound.margin >= -FEASIBILITY))
    quantities = dict(zip(names, table, strict=False))
    if study.fleet and "irr" in quantities:
        quantities["irr"] = np.where(quantities["irr"] > -1, quantities["irr"], np.nan)
    later = {name: partial(_quantity, problem, points, is_exact, name) for name in first.epigraphs}
    feasible = np.asarray(np.reshape(met, (-1, len(points))).all(axis=0))
    # Round an optimum, a constraint that the batch does not move is the same hair short in every design.
    settled: dict[bytes, bool] = {}
    for row in np.flatnonzero(feasible & (searched < 0).any(axis=0)):
        if (shortfall := np.minimum(searched[:, row], 0.0).tobytes()) not in settled:
            settled[shortfall] = not unmet(problem, points[row], searched[:, row]).any()
        feasible[row] = settled[shortfall]
    return Trials(
        feasible=feasible,
        exact=is_exact,
        design=design | {name: quantities[name] for name in first.follows},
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


def _table(
    problem: Problem, points: Array, is_exact: Flags, names: list[str], first: Evaluation | None = None
) -> Array:
    """A row for each quantity, each margin as searched and each as stated, and a column for each design.

    ``first`` is the evaluation of the first batch, if that is at hand.
    """
    quick = np.flatnonzero(~is_exact)
    batches = [*(quick[start : start + CHUNK] for start in range(0, len(quick), CHUNK)), *np.argwhere(is_exact)]
    parts = []
    for batch in batches:
        evaluation, first = first or problem.evaluate(points[batch], exact=bool(is_exact[batch[0]])), None
        with np.errstate(all="ignore"):
            rows = [*(evaluation.quantities[name] for name in names), *(each.margin for each in evaluation.constraints)]
        rows += [evaluation.stated.get(row, each.margin) for row, each in enumerate(evaluation.constraints)]
        parts.append(np.reshape([vector(row, len(batch)) for row in rows], (-1, len(batch))))
    return np.hstack(parts)[:, np.argsort(np.concatenate(batches))]


def _quantity(problem: Problem, points: Array, is_exact: Flags, name: str) -> Array:
    return np.asarray(_table(problem, points, is_exact, [name])[0].copy())
