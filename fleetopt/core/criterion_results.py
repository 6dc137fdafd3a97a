"""One ship's constraint or criterion, as results report it."""

import math
from dataclasses import dataclass

import numpy as np

from criteria import Criterion
from fleetopt.core.words import amount, number
from series60.arrays import Value

TOLERANCE = 1e-9
"""A margin that is short by no more than this is rounding, and passes."""
SENSES = {"min": "at least", "max": "at most", "equal": "exactly"}


@dataclass(frozen=True, kw_only=True)
class CriterionResult:
    id: str
    value: float
    limit: float
    unit: str
    margin: float
    passed: bool
    sense: str
    label: str
    source: str

    @classmethod
    def from_criterion(cls, criterion: Criterion, index: int = 0) -> "CriterionResult":
        margin = item(criterion.margin, index)
        return cls(
            id=criterion.id,
            value=item(criterion.value, index),
            limit=item(criterion.limit, index),
            unit=criterion.unit,
            margin=margin,
            passed=margin >= -TOLERANCE,
            sense=criterion.sense,
            label=criterion.label,
            source=criterion.source,
        )

    @property
    def digits(self) -> int | None:
        """The decimals that tell a value that fails from its limit, if the usual ones do not."""
        gap = abs(self.value - self.limit)
        if self.passed or not 0 < gap < math.inf:
            return None
        value, limit = (float(number(each).replace(",", "")) for each in (self.value, self.limit))
        return max(math.ceil(-math.log10(gap)), 1) if value == limit else None


def item(value: Value, index: int = 0) -> float:
    """One member's number, from a batch's array or from a number that all members share."""
    values = np.asarray(value)
    return float(values.item(index if values.size > 1 else 0))


def in_words(verdict: CriterionResult) -> str:
    """``river_draught (2.94 m, at maximum 2.80 m)``."""
    value, limit = (amount(each, verdict.unit, verdict.digits) for each in (verdict.value, verdict.limit))
    return f"{verdict.id} ({value}, {SENSES[verdict.sense]} {limit})"
