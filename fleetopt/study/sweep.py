"""A parametric study: the optimum of each of many variants."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from fleetopt.core.errors import InputError
from fleetopt.core.progress import LOGGER, Progress
from fleetopt.core.results import Result
from fleetopt.feasibility.classification import most_telling
from fleetopt.fleet.model import ECONOMICS
from fleetopt.solve.parallel import Failure, OpenStore, Task, Workers, run_tasks
from fleetopt.solve.prices import bound_constraints
from fleetopt.solve.search import Solver, only_optimum, search
from fleetopt.study import outcome
from fleetopt.study.cases import Variant, Varied, as_recorded, first_valid, grid_cases, sampled_cases
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.options import RunOptions
from fleetopt.study.outcome import Objective
from fleetopt.study.risk import Risk, ScenarioOutcome, outcome_in
from series60.arrays import Array

MANY = 4
"""Cases, from which it pays to solve one first, and to start the others from its optimum."""
Known = Mapping[str, float] | None


@dataclass(frozen=True, slots=True)
class Run:
    settings: dict[str, object]
    status: str
    """As in ``optimise``, or ``failed``. An infeasible case has no objective and no design."""
    objective: Objective | None = None
    design: dict[str, float] | None = None
    economics: dict[str, float] | None = None
    governing: Sequence[str] = ()
    """The active constraints, hardest first, or those that the nearest design misses."""
    fixed_design: ScenarioOutcome | None = None
    warnings: Sequence[str] = ()
    starts: int = 0
    reached: int = 0
    """The starts that ended at the optimum."""
    labels: Mapping[str, str] = field(default_factory=dict, repr=False)
    """Of the governing constraints, by id."""


@dataclass(frozen=True, kw_only=True, repr=False)
class SweepResult(Result):
    runs: list[Run]
    risk: Risk | None
    """With samples: how the study's own optimum fares over the cases."""
    complete: bool
    sampled: bool
    vary: dict[str, str | list[object]]
    samples: int | None
    seed: int
    solver: Solver
    continuous: bool
    study: dict[str, Any]
    """As it was given, with no key varied. With the five fields above, it repeats the run."""
    source: StudyDefinition = field(repr=False)

    main_table = "runs"

    @property
    def affirmative(self) -> bool:
        return self.complete and any(run.status == "optimal" for run in self.runs)

    @cached_property
    def labels(self) -> dict[str, str]:
        """Of every constraint that governs a case, by id."""
        return {name: run.labels.get(name, name) for run in self.runs for name in run.governing}

    @cached_property
    def deciding(self) -> list[str]:
        """For each run, what holds it hardest, leaving out what holds most runs; or what it misses worst."""
        return most_telling([(bool(run.design), run.governing) for run in self.runs])


def sweep_study(
    variant: Variant, vary: Varied, samples: int | None, options: RunOptions, pool: Workers, open_store: OpenStore
) -> SweepResult:
    if not vary:
        raise InputError("--vary: name a key to vary, such as --vary economics.fuel_price=400:800:100.")
    vary = as_recorded(vary)
    cases = grid_cases(vary) if samples is None else sampled_cases(vary, samples, options.seed)
    base = first_valid(variant, cases) if samples is None else variant({})
    warnings, fixed = list(base.warnings), None
    base.problem().score(base.problem().start)  # Compiles and fits once, before the workers all would.
    if samples is not None:
        first_valid(variant, cases)
        fixed = search(base.problem(), options.seed, options.solver, not options.continuous)
        if fixed.interrupted:
            raise KeyboardInterrupt
        if fixed.status == "infeasible":
            warnings.append("The study itself has no feasible design, so there is none whose risk could be measured.")
            fixed = None
    runs: dict[int, Run] = {}
    name = hashlib.sha256(repr((base.fingerprint, cases, options)).encode()).hexdigest()
    progress, resumed = Progress("Sweep"), 0
    try:
        with open_store(name) as store:
            known = only_optimum(base.problem(), options.seed) if len(cases) >= MANY else None
            tasks = _tasks(variant, cases, options, fixed.best.point if fixed else None, known)
            for index, answer, was_saved in run_tasks(tasks, pool, store):
                runs[index], resumed = _run(cases[index], answer), resumed + was_saved
                progress.update(f"{len(runs)} of {len(cases)} cases")
    except KeyboardInterrupt:
        warnings.append(f"Interrupted after {len(runs)} of {len(cases)} cases. The same command resumes.")
    if resumed:
        LOGGER.info("%d of %d cases were finished by an earlier run.", resumed, len(cases))
    ordered = [runs[index] for index in sorted(runs)]
    outcomes = [run.fixed_design for run in ordered if run.fixed_design]
    return SweepResult(
        runs=ordered,
        risk=Risk.from_outcomes(base, outcome.design_of(fixed.best), outcomes) if fixed and outcomes else None,
        complete=len(runs) == len(cases),
        sampled=samples is not None,
        vary=vary,
        samples=samples,
        **options.model_dump(),
        study=_unvaried(variant, base).to_dict(),
        source=base,
        warnings=[*warnings, *_summarised_warnings(ordered)],
        inputs=base.inputs,
    )


def _unvaried(variant: Variant, base: StudyDefinition) -> StudyDefinition:
    """A study may be whole only with the keys that are varied. Its first valid case then stands for it."""
    try:
        return variant({})
    except InputError:
        return base


def _tasks(
    variant: Variant, cases: list[dict[str, object]], options: RunOptions, fixed: Array | None, known: Known
) -> Iterator[Task]:
    for case in cases:
        try:
            study = variant(case)
        except InputError as error:
            yield Task("invalid", partial(Failure, str(error)))
        else:
            key = repr((study.fingerprint, options, None if fixed is None else fixed.tolist()))
            yield Task(key, partial(_solve_case, study, options, fixed, known))


def _solve_case(study: StudyDefinition, options: RunOptions, fixed: Array | None, known: Known) -> dict[str, Any]:
    optimum = search(study.problem(), options.seed, options.solver, not options.continuous, known)
    if optimum.interrupted:
        raise KeyboardInterrupt
    best = optimum.best
    answer: dict[str, Any] = {
        "status": outcome.status_of(study, optimum),
        "warnings": optimum.warnings,
        "governing": best.missed,
        "starts": optimum.starts,
        "reached": optimum.reached,
    }
    if fixed is not None:
        answer["fixed_design"] = vars(outcome_in(study, fixed))
    if best.candidate.feasible:
        answer |= {
            "objective": vars(outcome.objective_of(study, best)),
            "design": outcome.design_of(best),
            "economics": {name: outcome.value_of(study, best, name) for name in ECONOMICS if study.fleet},
            "governing": best.active_constraints(study.problem()),
            "warnings": [*optimum.warnings, *study.warnings_for(best.exact)],
        }
    problem = best.problem
    constraints = [*best.exact.constraints, *bound_constraints(problem, problem.design(best.point), study.quantities)]
    return answer | {"labels": {each.id: each.label for each in constraints if each.id in answer["governing"]}}


def _run(case: dict[str, object], answer: dict[str, Any] | Failure) -> Run:
    if isinstance(answer, Failure):
        return Run(case, "failed", warnings=[answer.cause])
    kinds = {"objective": Objective, "fixed_design": ScenarioOutcome}
    return Run(case, **{key: kinds[key](**value) if key in kinds else value for key, value in answer.items()})


def _summarised_warnings(runs: list[Run]) -> list[str]:
    failed = [run for run in runs if run.status == "failed"]
    found = [f"{len(failed)} of {len(runs)} cases failed. The first: {failed[0].warnings[0]}"] if failed else []
    if others := [run for run in runs if run.warnings and run.status != "failed"]:
        found.append(
            f"{len(others)} of {len(runs)} cases have warnings, which are in their rows. The first: "
            f"{others[0].warnings[0]}"
        )
    return found
