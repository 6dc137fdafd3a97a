"""One optimum for each rule set, side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fleetopt.api.optimise import run_options
from fleetopt.core.criterion_results import item
from fleetopt.core.errors import InputError
from fleetopt.core.progress import Progress
from fleetopt.core.ranges import Names, parse_names
from fleetopt.core.results import Result
from fleetopt.io.documents import Settings
from fleetopt.io.rule_sets import NO_RULES
from fleetopt.io.studies import StudySource
from fleetopt.study.outcome import OptimiseResult, solve_study
from fleetopt.study.study import Study

DEFAULT_RULES = ("imo", "prs", "hsmb")
ALWAYS = ("gm", NO_RULES)


@dataclass(frozen=True)
class Price:
    """What a rule set changes, against the optimum with no stability rules."""

    objective: float
    npv: float
    rfr: float
    governing: str | None
    """The criterion that holds the optimum hardest. If none holds it, the one that the free design fails worst."""
    governing_is_active: bool


@dataclass(frozen=True, kw_only=True)
class CompareResult(Result):
    results: dict[str, OptimiseResult]
    prices: dict[str, Price]
    failures: dict[str, dict[str, list[str]]]
    """For each optimum and each rule set, the criteria that it fails on exact geometry, worst first."""

    @property
    def affirmative(self) -> bool:
        return NO_RULES in self.results and all(each.affirmative for each in self.results.values())


def compare(
    study: str | Path,
    *,
    rules: Names | None = None,
    objective: str | None = None,
    seed: int | None = None,
    solver: str | None = None,
    continuous: bool | None = None,
    settings: Settings | None = None,
) -> CompareResult:
    """The optimum under each of ``rules``, under a GM limit alone (``gm``), and under no rules (``none``)."""
    source = StudySource.read(study, settings)
    options = run_options(source, seed=seed, solver=solver, continuous=continuous)
    if not (base := source.study(objective=objective)).has_stability:
        raise InputError(f"{base.path}: rule sets can be compared only with a [stability] block.")
    studies = studies_by_rules(
        source,
        [*(each for each in parse_names(rules or DEFAULT_RULES) if each.lower() != NO_RULES), *ALWAYS],
        objective,
    )
    results: dict[str, OptimiseResult] = {}
    progress, warnings = Progress("Compare"), list(base.warnings)
    for name, each in studies.items():
        progress.update(name)
        try:
            results[name] = solve_study(each, options.seed, options.solver, options.continuous, explain=False)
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
    warnings += [
        f"{name}: {text}" for name, result in results.items() for text in result.warnings if text not in base.warnings
    ]
    inputs = tuple(path for each in studies.values() for path in each.inputs)
    return CompareResult(
        results=results,
        prices=prices,
        failures=failures,
        warnings=[*warnings, *_beaten(results, failures)],
        inputs=inputs,
    )


def studies_by_rules(source: StudySource, rules: Sequence[str], objective: str | None) -> dict[str, Study]:
    """The study under each entry of ``rules``, which may join several rule sets with "+"."""
    studies = [source.study({"rules": entry}, objective=objective) for entry in rules]
    return {each.rule_names: each for each in studies}


def _failures(study: Study, result: OptimiseResult) -> list[str]:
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
