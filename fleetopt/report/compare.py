"""The page of ``compare``."""

from collections.abc import Callable, Iterable, Iterator

from fleetopt.core.table import Cell, Column, Table
from fleetopt.core.words import amount, listed
from fleetopt.plot.compared import levers_chart, sections_chart
from fleetopt.report.design import PER_CENT
from fleetopt.report.map import strictest_blocks
from fleetopt.report.page import Block, Page
from fleetopt.report.steps import explanation
from fleetopt.study.compare import CompareResult, Price
from fleetopt.study.outcome import OptimiseResult
from fleetopt.study.rule_constraints import origin_of, rule_set_names
from fleetopt.study.steps import Step, changes_between


def page(result: CompareResult) -> Page:
    blocks: list[Block | Callable[[], Iterable[Block]]] = [
        *_prices(result),
        _passes(result),
        lambda: _drawings(result),
        lambda: _strictest(result),
        *_designs(result),
    ]
    return Page(f"{result.joined.name}: rule sets compared", list(filter(None, _summary(result))), blocks)


def _summary(result: CompareResult) -> Iterator[str]:
    first, asked = next(iter(result.results.values())), rule_set_names(result.joined)
    objective, label = first.objective, first.source.quantity(first.objective.name).label
    columns = [name for name in result.results if name != "gm" or name in asked]
    costs = {name: abs(price.objective) for name, price in result.prices.items() if name in columns}
    ranked = sorted(costs, key=costs.__getitem__, reverse=True)
    if ranked and costs[ranked[0]] > 1e-6 * abs(objective.value):
        prices = listed([f"{name} {amount(costs[name], objective.unit)}" for name in ranked])
        yield f"Against no stability rules, the price in {label} is, dearest first: {prices}."
    elif ranked:
        yield f"None of the rule sets{' that can be met' * (len(ranked) < len(columns) - 1)} costs any {label}."
    yield from (explanation(result, name) for name in columns)
    if "gm" not in columns and "gm" in result.results:
        yield _gm_alone(result)


def _gm_alone(result: CompareResult) -> str:
    own, asked = result.results["gm"], rule_set_names(result.joined)
    if not own.affirmative:
        return explanation(result, "gm")
    failed = [name for name, criteria in _failures_by_set(result, "gm").items() if criteria and name in asked]
    price = result.prices.get("gm")
    cost = f", at a price of {amount(abs(price.objective), own.objective.unit)}," if price and price.objective else ""
    verdict = f"fails {listed(failed)}" if failed else "passes the full rules too"
    return f"The ship that a GM limit alone gives{cost} {verdict}."


def _labels(result: CompareResult) -> dict[str, str]:
    return {each.id: each.label for own in result.results.values() for each in own.constraints}


def _designs(result: CompareResult) -> Iterator[Table]:
    """With labels for reading, and with the quantities' names for the files."""
    results = list(result.results.values())
    study, objective = results[0].source, results[0].objective.name
    values = [{**each.design, **each.quantities, **each.economics, objective: each.objective.value} for each in results]
    merits = ["npv", "npvi", "irr", "rfr", "investment"] if study.fleet else []
    heights = [f"{each.name}_gm" for each in results[0].verification.conditions]
    rows: dict[str, list[Cell]] = {
        "status": ["", *(each.status for each in results)],
        "starts that agreed": ["", *(f"{each.search.reached} of {each.search.starts}" for each in results)],
    }
    for name in dict.fromkeys([*results[0].design, *merits, objective, *heights]):
        factor, unit = (100, "%") if study.fleet and name in PER_CENT else (1, study.quantity(name).unit)
        found = zip(results, values, strict=True)
        rows[name] = [unit, *(factor * own[name] if each.verification.passed else None for each, own in found)]
    title, columns = (
        "The optimum under each rule set",
        [Column("Quantity"), Column("Unit"), *map(Column, result.results)],
    )
    yield Table(title, columns, [[study.quantity(name).label, *row] for name, row in rows.items()])
    named: list[list[Cell]] = [[name, *row] for name, row in rows.items()]
    yield Table(title, columns, named, "designs", in_terminal=False, in_page=False)


def _prices(result: CompareResult) -> Iterator[Table]:
    """Each step on the page. The files have the prices against no rules too."""
    first, labels = next(iter(result.results.values())), _labels(result)
    study, objective = first.source, first.objective.name
    names = list(dict.fromkeys([objective, *(["npv", "rfr"] if study.fleet else [])]))
    columns = [Column(f"Change in {study.quantity(name).label}", study.quantity(name).unit) for name in names]

    def changes(price: Price | Step) -> list[float]:
        return [price.objective if name == objective else getattr(price, name) for name in names]

    steps: list[list[Cell]] = []
    for rules, step in result.steps.items():
        change, *others = changes(step)
        governing = labels.get(step.governing or "", "none")
        steps.append([rules, step.against, change, 100 * step.share, *others, governing])
    headings = [Column("Rules"), Column("Against"), columns[0], Column("Share", "%", 2), *columns[1:]]
    if steps:
        yield Table("The price of each step", [*headings, Column("Governing criterion")], steps, "steps")
    rows: list[list[Cell]] = [[rules, *changes(price), _governs(price)] for rules, price in result.prices.items()]
    headings = [Column("Rules"), *columns, Column("Why")]
    yield Table("The price of each regulation", headings, rows, "prices", in_terminal=False, in_page=False)


def _governs(price: Price) -> str:
    if price.governing is None:
        return "no criterion governs"
    return f"{price.governing} governs" if price.governing_is_active else f"{price.governing} rules out the free design"


def _failures_by_set(result: CompareResult, design: str) -> dict[str, list[str]]:
    """What a design fails of each rule set, also of one that is only a part of a column, and then of each join."""
    by_column, by_set = result.failures[design], dict[str, list[str]]()
    for column, failed in by_column.items():
        study = result.studies[column]
        owners = {each: origin.rule_set for each in failed if (origin := origin_of(each, study))}
        for name in rule_set_names(study):
            by_set.setdefault(name, [each for each in failed if owners[each] == name])
    return by_set | by_column


def _passes(result: CompareResult) -> Table:
    labels = _labels(result)
    failures = {name: _failures_by_set(result, name) for name in result.results}
    rows: list[list[Cell]] = [
        [
            name,
            *(not criteria for criteria in failed.values()),
            "; ".join(dict.fromkeys(labels.get(criteria[0], criteria[0]) for criteria in failed.values() if criteria)),
        ]
        for name, failed in failures.items()
        if result.results[name].verification.passed
    ]
    columns = [Column("Design"), *map(Column, next(iter(failures.values()))), Column("Fails worst")]
    return Table("Which optimum passes which rule set", columns, rows, "passes", "On exact geometry.")


def _distinct(result: CompareResult) -> dict[str, OptimiseResult]:
    """The feasible optima. Those that are one design are drawn once, under all their names."""
    groups: list[list[str]] = []
    for name, own in result.results.items():
        if own.verification.passed:
            same = next((each for each in groups if not changes_between(own, result.results[each[0]])), None)
            if same is None:
                groups.append(same := [])
            same.append(name)
    return {" = ".join(names): result.results[names[0]] for names in groups}


def _drawings(result: CompareResult) -> Iterator[Block]:
    if optima := _distinct(result):
        yield sections_chart({name: each.ship for name, each in optima.items()})
        yield levers_chart(
            {
                name: {each.name: each.equilibrium for each in own.verification.conditions}
                for name, own in optima.items()
            }
        )


def _strictest(result: CompareResult) -> list[Block]:
    found = result.rule_map
    return strictest_blocks("strictest", found, f"optimum under {result.dearest}") if found else []
