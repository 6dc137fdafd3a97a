"""What each rule set adds to the ones before it: the criterion that governs, the change in the ship, and the cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fleetopt.study.outcome import OptimiseResult
from fleetopt.study.rule_constraints import rule_constraints, rule_set_names

SAME_OBJECTIVE = 1e-8
"""Two optima that differ by less than this fraction are one, to the solver's accuracy."""
SAME_VARIABLE = 1e-4


@dataclass(frozen=True)
class Step:
    """From the optimum under fewer rules to the optimum under more. Each figure is the later less the earlier."""

    against: str
    """The column with the most of this one's rule sets and no others."""
    objective: float
    share: float
    """That change over the size of the earlier objective."""
    npv: float
    rfr: float
    governing: str | None
    """Of the added criteria, the one that holds the optimum hardest, or else that the earlier design fails worst.

    It is None if the earlier design meets them all.
    """
    governing_is_active: bool
    changes: dict[str, float]
    """Of the variables that moved, in their own units."""


def preceding(name: str, results: Mapping[str, OptimiseResult]) -> str | None:
    """The optimum under the largest part of this one's rule sets. Of two as large, the first."""
    sets = {key: set(rule_set_names(each.source)) for key, each in results.items() if each.affirmative}
    return max((key for key in sets if sets[key] < sets[name]), key=lambda key: len(sets[key]), default=None)


def added_criteria(later: OptimiseResult, earlier: OptimiseResult) -> list[str]:
    """The ids of the criteria that only the later optimum had to meet."""
    known = {each.id for each in earlier.constraints}
    return [name for name in rule_constraints(later.source, later.optimum.best.exact) if name not in known]


def step_between(later: OptimiseResult, earlier: OptimiseResult, failed_by_earlier: Sequence[str]) -> Step:
    """``failed_by_earlier`` is what the earlier design fails of the later rules, worst first."""
    best, added = later.optimum.best, added_criteria(later, earlier)
    active = [name for name in best.active_constraints(best.problem) if name in added and failed_by_earlier]
    size, change = abs(earlier.objective.value), later.objective.value - earlier.objective.value
    money = np.array(
        [later.economics.get(name, np.nan) - earlier.economics.get(name, np.nan) for name in ("npv", "rfr")]
    )
    if abs(change) <= SAME_OBJECTIVE * size:
        change, money = 0.0, np.abs(0 * money)
    return Step(
        against=earlier.source.rule_names,
        objective=change,
        share=change / size if size else np.nan,
        npv=float(money[0]),
        rfr=float(money[1]),
        governing=next(iter([*active, *failed_by_earlier]), None),
        governing_is_active=bool(active),
        changes=changes_between(later, earlier),
    )


def changes_between(later: OptimiseResult, earlier: OptimiseResult) -> dict[str, float]:
    pairs = ((name, value, earlier.design[name]) for name, value in later.design.items())
    return {name: new - old for name, new, old in pairs if abs(new - old) > SAME_VARIABLE * max(abs(new), abs(old))}
