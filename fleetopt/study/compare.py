"""One optimum for each rule set, side by side."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fleetopt.analysis.rule_catalogue import NO_RULES
from fleetopt.core.criterion_results import item
from fleetopt.core.progress import Progress
from fleetopt.core.results import Records, Result
from fleetopt.core.table import record_of
from fleetopt.core.warning import merged, prefixed
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.options import RunOptions
from fleetopt.study.outcome import OptimiseResult, solve_study


@dataclass(frozen=True)
class Price:
    """What a rule set changes, against the optimum with no stability rules."""

    objective: float
    npv: float
    rfr: float
    governing: str | None
    """The criterion that holds the optimum hardest. If none holds it, the one that the free design fails worst."""
    governing_is_active: bool


@dataclass(frozen=True, kw_only=True, repr=False)
class CompareResult(Result):
    results: dict[str, OptimiseResult]
    prices: dict[str, Price]
    failures: dict[str, dict[str, list[str]]]
    """For each optimum and each rule set, the criteria that it fails on exact geometry, worst first."""

    main_table = "designs"

    @property
    def affirmative(self) -> bool:
        return NO_RULES in self.results and all(each.affirmative for each in self.results.values())

    def _tables(self) -> dict[str, Records]:
        return {
            "designs": (
                {
                    "rules": name,
                    "status": each.status,
                    "objective": each.objective.value,
                    **each.design,
                    **each.economics,
                }
                for name, each in self.results.items()
            ),
            "prices": ({"rules": name, **record_of(price)} for name, price in self.prices.items()),
            "failures": (
                {"design": name, "rules": rules, "criterion": each}
                for name, by_rules in self.failures.items()
                for rules, criteria in by_rules.items()
                for each in criteria
            ),
        }


def compare_studies(studies: Mapping[str, StudyDefinition], options: RunOptions) -> CompareResult:
    """``studies`` differ only in their rules, by which they are named. One has none."""
    base = studies[NO_RULES]
    results: dict[str, OptimiseResult] = {}
    progress, warnings = Progress("Compare"), list(base.warnings)
    for name, each in studies.items():
        progress.update(name)
        try:
            results[name] = solve_study(each, options, explain=False)
        except KeyboardInterrupt:
            if not results:
                raise
        if name not in results or results[name].optimum.interrupted:
            warnings.append("Interrupted: the remaining rule sets were not solved.")
            break
    failures = {
        name: {rule: _failures(each, result) for rule, each in studies.items() if rule != NO_RULES}
        for name, result in results.items()
    }
    free = results.get(NO_RULES)
    prices = {
        name: _price(result, free, failures[NO_RULES][name])
        for name, result in results.items()
        if free and free.affirmative and result.affirmative and result is not free
    }
    own = ((name, text) for name, result in results.items() for text in result.warnings if text not in base.warnings)
    warnings += [prefixed(f"{', '.join(names)}: ", text) for names, text in merged(own)]
    inputs = tuple(path for each in studies.values() for path in each.inputs)
    return CompareResult(
        results=results,
        prices=prices,
        failures=failures,
        warnings=[*warnings, *_beaten(results, failures)],
        inputs=inputs,
    )


def _failures(study: StudyDefinition, result: OptimiseResult) -> list[str]:
    exact = study.problem().evaluate(result.optimum.best.point, exact=True)
    margins = {each.id: item(each.margin) for each in exact.constraints if each.id in exact.stability}
    return sorted((name for name, margin in margins.items() if not margin >= 0), key=margins.__getitem__)


def _price(result: OptimiseResult, free: OptimiseResult, failed_by_free: list[str]) -> Price:
    best = result.optimum.best
    active_constraints = [name for name in best.active_constraints(best.problem) if name in best.exact.stability]
    npv, rfr = (result.economics.get(name, np.nan) - free.economics.get(name, np.nan) for name in ("npv", "rfr"))
    change = result.objective.value - free.objective.value
    if abs(change) <= 1e-8 * abs(free.objective.value):  # The same design, to the solver's accuracy.
        change, npv, rfr = 0.0, abs(0 * npv), abs(0 * rfr)
    return Price(
        change,
        npv,
        rfr,
        next(iter([*active_constraints, *failed_by_free]), None),
        bool(active_constraints),
    )


def _beaten(results: dict[str, OptimiseResult], failures: dict[str, dict[str, list[str]]]) -> list[str]:
    """The searches check each other: no design that passes a rule set can beat that set's true optimum."""
    candidates = {name: result.optimum.best.candidate for name, result in results.items() if result.affirmative}
    return [
        f"The {other} design meets {name} too, and is better: the {name} optimum is only a local one. "
        "Try --solver global."
        for name, own in candidates.items()
        for other, rival in candidates.items()
        if not failures[other].get(name) and rival.loss < own.loss - 1e-4 * abs(own.loss)
    ]
