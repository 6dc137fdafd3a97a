"""The jobs that take a study."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from fleetopt.analysis.rule_catalogue import NO_RULES
from fleetopt.api.study import Study, source_of
from fleetopt.core.errors import InputError
from fleetopt.core.ranges import Names, parse_names
from fleetopt.core.threads import one_thread
from fleetopt.io.checkpoints import checkpoints
from fleetopt.io.documents import Settings
from fleetopt.io.rule_sets import Rules, rule_entries, split_rules
from fleetopt.io.studies import StudySource
from fleetopt.solve.parallel import Workers
from fleetopt.study.cases import Varied, first_valid
from fleetopt.study.compare import CompareResult, compare_studies
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.evaluation import EvaluateResult, evaluate_study
from fleetopt.study.mapping import Ends, MapResult, map_studies
from fleetopt.study.outcome import OptimiseResult, solve_study
from fleetopt.study.pareto import POINTS, ParetoResult, find_front
from fleetopt.study.sweep import SweepResult, sweep_study

COMPARED = ("imo", "prs", "hsmb")


@one_thread()
def optimise(
    study: Study | str | Path,
    *,
    rules: Rules | None = None,
    objective: str | None = None,
    seed: int | None = None,
    solver: str | None = None,
    continuous: bool | None = None,
    settings: Settings | None = None,
) -> OptimiseResult:
    """The best design of a study, verified on exact geometry. Its ``ship`` goes straight to the other jobs.

    Parameters
    ----------
    study
        A ``Study``, a study file, an example's name, or the ``result.json`` of a run to repeat.
    rules
        Rule sets in place of the study's: names, paths of rule files, or ``criteria.RuleSet`` objects.
    objective
        A quantity's name, or ``"min:FORMULA"`` or ``"max:FORMULA"``.
    seed
        The same seed gives the same result. By default 0.
    solver
        ``"local"``, the default, or ``"global"``.
    continuous
        True stops at the continuous optimum, and does not go on to integers.
    settings
        Keys of the file to change, as ``--set`` gives them.

    Examples
    --------
    >>> best = fleetopt.optimise("bulk-carrier", objective="lightship")
    >>> best.status, best.objective.unit
    ('optimal', 't')
    """
    source = source_of(study, settings).changed(rules=rules, objective=objective)
    options = source.options(seed=seed, solver=solver, continuous=continuous)
    return solve_study(source.study(), options)


def evaluate(
    study: Study | str | Path, *, rules: Rules | None = None, settings: Settings | None = None
) -> EvaluateResult:
    """One design on exact geometry, with no search: each variable has its fixed or ``start`` value.

    Parameters
    ----------
    study
        A ``Study``, a study file, or an example's name.
    rules
        Rule sets in place of the study's.
    settings
        Keys of the file to change, as ``--set`` gives them.

    Examples
    --------
    >>> found = fleetopt.evaluate("bulk-carrier", settings={"variables.length": 150, "variables.breadth": 30})
    >>> found.feasible, found.constraints["length_breadth"].value
    (False, 5.0)
    """
    return evaluate_study(source_of(study, settings).changed(rules=rules).study())


@one_thread()
def compare(
    study: Study | str | Path,
    *,
    rules: Rules | None = None,
    objective: str | None = None,
    seed: int | None = None,
    solver: str | None = None,
    continuous: bool | None = None,
    settings: Settings | None = None,
) -> CompareResult:
    """The optimum under each rule set, under a GM limit alone (``gm``), and under no rules (``none``).

    Parameters
    ----------
    study
        A ``Study``, a study file, an example's name, or the ``result.json`` of a run to repeat.
    rules
        The rule sets to compare, as names, paths or objects; ``"+"`` joins names. By default those of the run that
        is repeated, or imo, prs and hsmb.
    objective
        A quantity's name, or ``"min:FORMULA"`` or ``"max:FORMULA"``.
    seed
        The same seed gives the same result. By default 0.
    solver
        ``"local"``, the default, or ``"global"``.
    continuous
        True stops at the continuous optimum, and does not go on to integers.
    settings
        Keys of the file to change, as ``--set`` gives them.

    Examples
    --------
    >>> found = fleetopt.compare("sea-river", rules="hsmb", continuous=True)
    >>> found.to_frame()["rules"].tolist()
    ['hsmb', 'gm', 'none']
    """
    source = source_of(study, settings).changed(objective=objective)
    options = source.options(seed=seed, solver=solver, continuous=continuous)
    if rules:
        columns = [split_rules(each) for each in rule_entries(rules)]
    else:
        columns = [split_rules(each) for each in source.earlier_arguments().rule_sets or COMPARED]
    columns = [each for each in columns if [str(name).lower() for name in each] != [NO_RULES]] or [["gm"]]
    if not source.changed(rules=NO_RULES).study().has_stability:
        raise source.document.error("rule sets can be compared only with a [stability] block.")
    studies = _by_rules(source, [*columns, "gm", NO_RULES])
    joined = source.changed(rules=[name for each in columns for name in each]).study()
    given = first_valid(source.variant, [{}, {"rules": columns[0]}])
    return compare_studies(studies, given, joined, options)


@one_thread()
def pareto(
    study: Study | str | Path,
    objectives: Names | None = None,
    *,
    points: int | None = None,
    rules: Rules | None = None,
    seed: int | None = None,
    continuous: bool | None = None,
    settings: Settings | None = None,
) -> ParetoResult:
    """Designs that are feasible on exact geometry, and of which none beats another in every objective.

    Parameters
    ----------
    study
        A ``Study``, a study file, an example's name, or the ``result.json`` of a run to repeat.
    objectives
        Two or three, each as for ``optimise``. By default, those of the run that is repeated.
    points
        The maximum number of designs. By default that of the run that is repeated, or 12.
    rules
        Rule sets in place of the study's: names, paths of rule files, or ``criteria.RuleSet`` objects.
    seed
        The same seed gives the same result. By default 0.
    continuous
        True stops at the continuous optimum, and does not go on to integers.
    settings
        Keys of the file to change, as ``--set`` gives them.

    Examples
    --------
    >>> front = fleetopt.pareto("bulk-carrier", ["transport_cost", "lightship"], points=3)
    >>> front.to_frame()["lightship"].is_monotonic_decreasing
    True
    """
    source = source_of(study, settings).changed(rules=rules)
    options = source.options(seed=seed, continuous=continuous)
    earlier = source.earlier_arguments()
    names = (earlier.objectives or []) if objectives is None else parse_names(objectives)
    return find_front(source.study(), names, (earlier.points or POINTS) if points is None else points, options)


@one_thread()
def map(
    study: Study | str | Path,
    x: str | None = None,
    y: str | None = None,
    *,
    points: int | None = None,
    x_range: Ends = None,
    y_range: Ends = None,
    side_by_side: bool = False,
    reoptimise: bool = False,
    all_lines: bool = False,
    rules: Rules | None = None,
    objective: str | None = None,
    seed: int | None = None,
    continuous: bool | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume_in: str | Path | None = None,
    settings: Settings | None = None,
) -> MapResult:
    """The constraints and the feasible region round the optimum, over two variables.

    Parameters
    ----------
    study
        A ``Study``, a study file, an example's name, or the ``result.json`` of a run to repeat.
    x
        A variable, or a ratio such as ``"breadth/draught"``. By default, the two views of Oleksiewicz's paper.
    y
        The same, upwards.
    points
        Along each axis: by default 200, or 15 with ``reoptimise``.
    x_range
        The low and the high end of the window, in the variable's unit. By default it is chosen.
    y_range
        The same, upwards.
    side_by_side
        True gives each rule set its own optimum and map. Otherwise they all hold at once.
    reoptimise
        True optimises the other variables again at each point, without integers.
    all_lines
        True draws every constraint that crosses the window, and not only those that matter.
    rules
        Rule sets in place of the study's: names, paths of rule files, or ``criteria.RuleSet`` objects.
    objective
        A quantity's name, or ``"min:FORMULA"`` or ``"max:FORMULA"``.
    seed
        The same seed gives the same result. By default 0.
    continuous
        True stops at the continuous optimum, and does not go on to integers.
    workers
        The number of processes. By default, one for each core.
    scheduler
        The address of a Dask scheduler, to be used instead.
    resume_in
        The folder in which finished cases are kept, so that they are not solved again. By default, the cache.
    settings
        Keys of the file to change, as ``--set`` gives them.

    Examples
    --------
    >>> region = fleetopt.map("bulk-carrier", "length", "breadth", points=20)
    >>> len(region.to_frame("grid"))
    400
    """
    source = source_of(study, settings).changed(rules=rules, objective=objective)
    options, pool = source.options(seed=seed, continuous=reoptimise or continuous), Workers(workers, scheduler)
    studies = [source.study()]
    if side_by_side:
        studies = list(_by_rules(source, rule_entries(rules or studies[0].settings.rules)).values())
    ranges, store = (x_range, y_range), partial(checkpoints, resume_in)
    return replace(map_studies(studies, options, (x, y), ranges, points, reoptimise, pool, store), all_lines=all_lines)


@one_thread()
def sweep(
    study: Study | str | Path,
    vary: Varied | None = None,
    *,
    samples: int | None = None,
    rules: Rules | None = None,
    objective: str | None = None,
    seed: int | None = None,
    solver: str | None = None,
    continuous: bool | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume_in: str | Path | None = None,
    settings: Settings | None = None,
) -> SweepResult:
    """The optimum of each of many variants of a study.

    Parameters
    ----------
    study
        A ``Study``, a study file, an example's name, or the ``result.json`` of a run to repeat.
    vary
        Values by dotted key, in the file's units: a list, ``"start:stop:step"``, or ``"low:high"`` with samples.
        By default, the cases of the run that is repeated.
    samples
        The size of a Latin hypercube, in place of every combination. The result then has a ``risk``.
    rules
        Rule sets in place of the study's: names, paths of rule files, or ``criteria.RuleSet`` objects.
    objective
        A quantity's name, or ``"min:FORMULA"`` or ``"max:FORMULA"``.
    seed
        The same seed gives the same result. By default 0.
    solver
        ``"local"``, the default, or ``"global"``.
    continuous
        True stops at the continuous optimum, and does not go on to integers.
    workers
        The number of processes. By default, one for each core.
    scheduler
        The address of a Dask scheduler, to be used instead.
    resume_in
        The folder in which finished cases are kept, so that they are not solved again. By default, the cache.
    settings
        Keys of the file to change, as ``--set`` gives them.

    Examples
    --------
    >>> cases = fleetopt.sweep("bulk-carrier", {"variables.speed": [14, 15]}, workers=1)
    >>> cases.to_frame()["speed"].tolist()
    [14.0, 15.0]
    """
    source = source_of(study, settings).changed(rules=rules, objective=objective)
    options, pool = source.options(seed=seed, solver=solver, continuous=continuous), Workers(workers, scheduler)
    if not vary:
        earlier = source.earlier_arguments()
        vary, samples = earlier.vary or {}, earlier.samples if samples is None else samples
    return sweep_study(source.variant, vary, samples, options, pool, partial(checkpoints, resume_in))


def _by_rules(source: StudySource, entries: Iterable[Rules]) -> dict[str, StudyDefinition]:
    """The study under each entry, by the name of its rules."""
    studies: dict[str, StudyDefinition] = {}
    for study in (source.changed(rules=entry).study() for entry in entries):
        if studies.setdefault(study.rule_names, study).rules != study.rules:
            raise InputError(f'rules: two different entries are named "{study.rule_names}". Rename one.')
    return studies
