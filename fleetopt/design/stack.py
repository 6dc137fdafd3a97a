"""Several loading conditions of a batch of designs, floated and judged at once.

A call costs far more than a design does, so each array has a row for each condition and a column for each design.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from criteria import Condition, Criterion, RuleSet
from criteria.questions import Question
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.ship.model import LoadingCondition
from fleetopt.ship.weights import TOTALS, Weight, Weights
from fleetopt.ship.windage import SideArea
from series60 import LeverCurve
from series60.arrays import Array, Value


class _NeedsOneConditionError(Exception):
    """A rule set has a question, and those are answered for one condition at a time."""


@dataclass(frozen=True)
class Stack:
    rows: Sequence[Equilibrium]
    """Of one ship with a fitted hull, each in a condition that is given by its totals."""

    @cached_property
    def afloat(self) -> Equilibrium:
        ship, conditions = self.rows[0].ship, [each.condition for each in self.rows]
        mass, kg, lcg, free_surface, area, moment = table = np.zeros((6, len(conditions), len(ship.body.length)))
        for row, condition in enumerate(conditions):
            (totals,) = condition.weights
            table[:4, row] = totals.mass, totals.kg, totals.lcg, totals.free_surface_moment
            for side in condition.deck_cargo:
                table[4:, row] += side
        weights = Weights([Weight(TOTALS, mass, kg, lcg, free_surface_moment=free_surface)])
        densities: Any = np.array([[each.density] for each in conditions])
        return Equilibrium(
            ship, LoadingCondition(name="all", weights=weights, density=densities, deck_cargo=[SideArea(area, moment)])
        )

    def criteria(self) -> list[list[Criterion]]:
        """For each condition, those of its own rules."""
        alike: dict[tuple[int, ...], list[int]] = {}
        for row, each in enumerate(self.rows):
            if each.condition.rules:
                alike.setdefault((each.condition.deck_containers, *map(id, each.condition.rules)), []).append(row)
        found: list[list[Criterion]] = [[] for _ in self.rows]
        for rows in alike.values():
            curve, particulars = self._end_to_end(rows)
            for rule_set in self.rows[rows[0]].condition.rules:
                for row, criteria in zip(rows, self._judged(rule_set, rows, curve, particulars), strict=True):
                    found[row] += criteria
        return found

    def _judged(
        self, rule_set: RuleSet, rows: list[int], curve: LeverCurve, particulars: Condition
    ) -> list[list[Criterion]]:
        try:
            criteria = rule_set.judge(curve, particulars)
        except _NeedsOneConditionError:
            return [self.rows[row].criteria([rule_set]) for row in rows]
        return by_row(criteria, len(rows), len(curve) // len(rows))

    def _end_to_end(self, rows: list[int]) -> tuple[LeverCurve, Condition]:
        """These rows as one long batch, which is what a rule set takes."""
        curve, particulars, shape = self.afloat.curve, self.afloat.particulars, self.afloat.displacement.shape
        arrays = {name: value for name, value in vars(particulars).items() if isinstance(value, np.ndarray)}
        table = np.empty((len(arrays), *shape))
        for index, value in enumerate(arrays.values()):
            table[index] = value
        levers, slopes = (each.reshape(*shape, -1)[rows] for each in (curve.levers, curve.slopes))
        columns: dict[str, Any] = dict(zip(arrays, table[:, rows].reshape(len(arrays), -1), strict=True))
        return (
            LeverCurve(curve.angles, *(each.reshape(-1, len(curve.angles)) for each in (levers, slopes))),
            replace(particulars, **columns, deck_containers=self.rows[rows[0]].condition.deck_containers, ask=_refuse),
        )


def by_row(criteria: Sequence[Criterion], rows: int, designs: int) -> list[list[Criterion]]:
    """Each condition's part of them."""

    def split(values: Value) -> Array | list[Value]:
        if isinstance(values, np.ndarray) and values.size == rows * designs:
            return values.reshape(rows, designs)
        return [values] * rows

    found: list[list[Criterion]] = [[] for _ in range(rows)]
    for each in criteria:
        parts = map(split, (each.value, each.limit, each.margin, each.margin_per_limit))
        for own, value, limit, margin, per_limit in zip(found, *parts, strict=True):
            own.append(
                Criterion(each.id, value, limit, each.unit, margin, each.sense, per_limit, each.label, each.source)
            )
    return found


def _refuse(question: Question[Any], /) -> NoReturn:
    raise _NeedsOneConditionError
