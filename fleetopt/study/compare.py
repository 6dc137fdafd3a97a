"""One optimum for each rule set, side by side."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from fleetopt.analysis.rule_catalogue import NO_RULES
from fleetopt.core.progress import Progress
from fleetopt.core.results import Records, Result
from fleetopt.core.table import record_of
from fleetopt.core.warning import merged, prefixed
from fleetopt.solve.search import Solver
from fleetopt.solve.solution import Solution
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.maps import usual_views
from fleetopt.study.options import RunOptions
from fleetopt.study.outcome import OptimiseResult, solve_study
from fleetopt.study.rule_constraints import rule_constraints
from fleetopt.study.rule_maps import RuleMap, rule_map
from fleetopt.study.steps import SAME_OBJECTIVE, Step, preceding, step_between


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
    steps: dict[str, Step]
    failures: dict[str, dict[str, list[str]]]
    """For each optimum and each rule set, the criteria that it fails on exact geometry, worst first."""
    rule_sets: list[list[str]]
    """Those of each column that was asked for, as the study's ``rules`` would name them."""
    seed: int
    solver: Solver
    continuous: bool
    study: dict[str, Any]
    """With its own rules. With the four fields above, it repeats the run."""
    studies: Mapping[str, StudyDefinition] = field(repr=False)
    joined: StudyDefinition = field(repr=False)
    """The study under all the rule sets that were asked for."""

    main_table = "designs"

    @property
    def affirmative(self) -> bool:
        return NO_RULES in self.results and all(each.affirmative for each in self.results.values())

    @property
    def dearest(self) -> str | None:
        """The rules whose optimum is worst in the objective. Of those that tie, the first."""
        losses = {name: each.optimum.best.candidate.loss for name, each in self.results.items() if each.affirmative}
        worst = max(losses.values(), default=0.0)
        return next((name for name, loss in losses.items() if loss >= worst - SAME_OBJECTIVE * abs(worst)), None)

    @cached_property
    def rule_map(self) -> RuleMap | None:
        """Which rule set is strictest round the dearest optimum, computed when first asked for."""
        problem = self.joined.problem()
        if not self.dearest or self.results.keys() != self.studies.keys() or not (views := usual_views(problem)):
            return None
        point = self.results[self.dearest].optimum.best.point
        return rule_map(self.joined, Solution(problem.corrected_at(point), point), *views[0])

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
            "steps": ({"rules": name, **record_of(step)} for name, step in self.steps.items()),
            "failures": (
                {"design": name, "rules": rules, "criterion": each}
                for name, by_rules in self.failures.items()
                for rules, criteria in by_rules.items()
                for each in criteria
            ),
        }


def compare_studies(
    studies: Mapping[str, StudyDefinition], given: StudyDefinition, joined: StudyDefinition, options: RunOptions
) -> CompareResult:
    """``studies`` differ from the ``given`` one only in their rules, by which they are named. One has none."""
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
    steps = {
        name: step_between(result, results[earlier], failures[earlier][name])
        for name, result in results.items()
        if result.affirmative and (earlier := preceding(name, results))
    }
    own = ((name, text) for name, result in results.items() for text in result.warnings if text not in base.warnings)
    warnings += [prefixed(f"{', '.join(names)}: ", text) for names, text in merged(own)]
    asked = set(joined.settings.rules)
    inputs = tuple(path for each in studies.values() for path in each.inputs)
    return CompareResult(
        results=results,
        prices=prices,
        steps=steps,
        failures=failures,
        rule_sets=[each.settings.rules for each in studies.values() if set(each.settings.rules) <= asked],
        **options.model_dump(),
        study=given.to_dict(),
        studies=studies,
        joined=joined,
        warnings=[*warnings, *_beaten(results, failures)],
        inputs=inputs,
    )


def _failures(study: StudyDefinition, result: OptimiseResult) -> list[str]:
    judged = Solution(study.problem(), result.optimum.best.point)
    criteria = rule_constraints(study, judged.exact)
    return [name for name in judged.missed if name in criteria]


def _price(result: OptimiseResult, free: OptimiseResult, failed_by_free: list[str]) -> Price:
    step = step_between(result, free, failed_by_free)
    return Price(step.objective, step.npv, step.rfr, step.governing, step.governing_is_active)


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
