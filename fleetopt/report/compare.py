"""The page of ``compare``."""

from collections.abc import Iterator
from functools import partial

from fleetopt.core.table import Cell, Column, Table
from fleetopt.core.words import amount, listed
from fleetopt.design.stability import equilibria_of
from fleetopt.plot.chart import Chart
from fleetopt.plot.stability import draw_compared
from fleetopt.report.optimise import PER_CENT
from fleetopt.report.page import Block, Page
from fleetopt.study.compare import CompareResult, Price


def page(result: CompareResult) -> Page:
    study = next(iter(result.results.values())).source
    blocks: list[Block] = [_designs(result), _prices(result), _passes(result), *_gz_curves(result)]
    return Page(f"{study.name}: rule sets compared", list(_summary(result)), blocks)


def _summary(result: CompareResult) -> Iterator[str]:
    first = next(iter(result.results.values()))
    objective, label = first.objective, first.source.quantity(first.objective.name).label
    costs = {name: abs(price.objective) for name, price in result.prices.items() if name != "gm"}
    ranked = sorted(costs, key=costs.__getitem__, reverse=True)
    if ranked and costs[ranked[0]] > 1e-6 * abs(objective.value):
        prices = listed([f"{name} {amount(costs[name], objective.unit)}" for name in ranked])
        yield f"Against no stability rules, the price in {label} is, dearest first: {prices}."
        yield f"Under {ranked[0]}, {_governs(result.prices[ranked[0]])}."
    elif ranked:
        yield f"None of the rule sets costs any {label}: other constraints are active."
    for name, each in result.results.items():
        if not each.affirmative:
            yield f"Under {name} the result is {each.status.replace('_', ' ')}."
    if "gm" in result.results and result.results["gm"].affirmative:
        failed = [name for name, criteria in result.failures["gm"].items() if criteria]
        yield (
            "The ship that a GM limit alone gives "
            f"{f'fails {listed(failed)}' if failed else 'passes the full rules too'}."
        )


def _governs(price: Price) -> str:
    if price.governing is None:
        return "no criterion governs"
    return f"{price.governing} governs" if price.governing_is_active else f"{price.governing} rules out the free design"


def _designs(result: CompareResult) -> Table:
    results = list(result.results.values())
    study, objective = results[0].source, results[0].objective.name
    rows: list[list[Cell]] = [["status", "", *(each.status for each in results)]]
    rows.append(["starts that agreed", "", *(f"{each.search.reached} of {each.search.starts}" for each in results)])
    values = [{**each.design, **each.quantities, **each.economics, objective: each.objective.value} for each in results]
    merits = ["npv", "npvi", "irr", "rfr", "investment"] if study.fleet else []
    for name in dict.fromkeys(
        [*results[0].design, *merits, objective, *(f"{each.name}_gm" for each in results[0].verification.conditions)]
    ):
        factor, unit = (100, "%") if study.fleet and name in PER_CENT else (1, study.quantity(name).unit)
        rows.append(
            [
                name,
                unit,
                *(
                    factor * own[name] if each.verification.passed else None
                    for each, own in zip(results, values, strict=True)
                ),
            ]
        )
    return Table(
        "The optimum under each rule set",
        [Column("Quantity"), Column("Unit"), *map(Column, result.results)],
        rows,
        "designs",
    )


def _prices(result: CompareResult) -> Table:
    first = next(iter(result.results.values()))
    study, objective = first.source, first.objective.name
    names = list(dict.fromkeys([objective, *(["npv", "rfr"] if study.fleet else [])]))
    columns = [Column(f"Change in {study.quantity(name).label}", study.quantity(name).unit) for name in names]
    rows = [
        [rules, *(price.objective if name == objective else getattr(price, name) for name in names), _governs(price)]
        for rules, price in result.prices.items()
    ]
    return Table("The price of each regulation", [Column("Rules"), *columns, Column("Why")], rows, "prices")


def _passes(result: CompareResult) -> Table:
    rules = list(next(iter(result.failures.values())))
    rows: list[list[Cell]] = [
        [
            name,
            *(not failed[each] for each in rules),
            ", ".join(dict.fromkeys(failed[each][0] for each in rules if failed[each])),
        ]
        for name, failed in result.failures.items()
        if result.results[name].verification.passed
    ]
    columns = [Column("Design"), *map(Column, rules), Column("Fails worst")]
    return Table("Does each design pass the other rule sets?", columns, rows, "passes", "On exact geometry.")


def _gz_curves(result: CompareResult) -> Iterator[Chart]:
    optima = {
        name: equilibria_of(each.optimum.best.exact)
        for name, each in result.results.items()
        if each.verification.passed
    }
    if optima:
        size = (max(7.0, 3.5 * len(next(iter(optima.values())))), 4.0)
        yield Chart("GZ curves of each optimum", "levers", partial(draw_compared, optima=optima), size)
