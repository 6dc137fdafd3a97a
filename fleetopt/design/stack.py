"""Several loading conditions of a batch of designs, floated and judged at once.

A call costs far more than a design does, so each array has a row for each condition and a column for each design.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import repeat
from typing import Any, NoReturn

import numpy as np

from criteria import Condition, Criterion, RuleSet
from criteria.gm import GmAlone, RiverGm
from criteria.hsmb import Hsmb
from criteria.imo import Imo
from criteria.questions import Question
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.ship.model import LoadingCondition
from fleetopt.ship.weights import TOTALS, Weight, Weights
from fleetopt.ship.windage import SideArea
from series60 import LeverCurve
from series60.arrays import Array, Value

_BLIND_TO_DECK_CARGO = frozenset({Imo, Hsmb, GmAlone, RiverGm})
"""These very classes never read ``deck_containers``, so one batch serves for conditions with and without them."""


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
                rules = each.condition.rules
                on_deck = each.condition.deck_containers and not _BLIND_TO_DECK_CARGO.issuperset(map(type, rules))
                alike.setdefault((on_deck, *map(id, rules)), []).append(row)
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
        names, table = self._facts
        designs = table.shape[-1]
        columns: dict[str, Any] = dict(zip(names, table[:, rows].reshape(len(names), -1), strict=True))
        on_deck = self.rows[rows[0]].condition.deck_containers
        return (
            self.afloat.curve.of_rows(np.add.outer(np.multiply(rows, designs), np.arange(designs)).ravel()),
            replace(self.afloat.particulars, **columns, deck_containers=on_deck, ask=_refuse),
        )

    @cached_property
    def _facts(self) -> tuple[list[str], Array]:
        """The names of the particulars that are arrays, and their values by row and design."""
        facts = vars(self.afloat.particulars)
        names = [name for name, value in facts.items() if isinstance(value, np.ndarray)]
        table = np.empty((len(names), *self.afloat.displacement.shape))
        for index, name in enumerate(names):
            table[index] = facts[name]
        return names, table


def by_row(criteria: Sequence[Criterion], rows: int, designs: int) -> list[list[Criterion]]:
    """Each condition's part of them."""

    def split(values: Value) -> Array | Iterator[Value]:
        if isinstance(values, np.ndarray) and values.size == rows * designs:
            return values.reshape(rows, designs)
        return repeat(values, rows)

    found: list[list[Criterion]] = [[] for _ in range(rows)]
    for each in criteria:
        parts = split(each.value), split(each.limit), split(each.margin), split(each.margin_per_limit)
        # Not strict: an array ends by raising an error, which takes longer than its rows do.
        for own, value, limit, margin, per_limit in zip(found, *parts, strict=False):
            own.append(
                Criterion(each.id, value, limit, each.unit, margin, each.sense, per_limit, each.label, each.source)
            )
    return found


def _refuse(question: Question[Any], /) -> NoReturn:
    raise _NeedsOneConditionError
