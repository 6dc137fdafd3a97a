"""The page of ``map``."""

from collections.abc import Iterator, Sequence

import numpy as np

from fleetopt.core.table import YES_OR_NO, Cell, Column, Table
from fleetopt.core.words import amount, listed
from fleetopt.plot import contours
from fleetopt.plot.chart import Chart
from fleetopt.plot.reoptimised import costs_of, reoptimised_chart
from fleetopt.plot.strictest import strictest_chart
from fleetopt.report import sheets
from fleetopt.report.page import Block, Page
from fleetopt.study.mapping import MapResult
from fleetopt.study.maps import Map, Reoptimised
from fleetopt.study.rule_maps import RuleMap


def page(result: MapResult) -> Page:
    first, views = result.views[0], result.views
    names = ["map" if index == 0 else f"map-{index + 1}" for index in range(len(views))]
    where = "The optimum" if result.affirmative else "The centre of the maps is not an optimum. It"
    label = first.study.quantity(result.objective.name).label
    summary = [
        f"{where} has {label} {amount(result.objective.value, result.objective.unit)}.",
        *[result.search.in_words()] * result.affirmative,
        *map(sentence, views),
    ]
    blocks: list[Block] = []
    for name, view in zip(names, views, strict=True):
        if view.reoptimised:
            summary.append(_cost_sentence(view, view.reoptimised, result.objective.value))
            blocks += [
                reoptimised_chart(f"{name}-reoptimised", view, view.reoptimised, result.objective.value),
                _cells_table(name, view, view.reoptimised),
            ]
    blocks += charts(views, result.all_lines)
    for name, view in zip(names, views, strict=True):
        if view.strictest:
            summary.append(strictest_sentence(view.strictest))
            blocks += strictest_blocks(f"{name}-strictest", view.strictest, view.centre_name)
    for name, view in zip(names, views, strict=True):
        blocks += _roles_tables(view, f"{name}-constraints")
    return Page(
        f"{first.study.name}: feasibility",
        summary,
        blocks,
        lambda: {f"{name}.csv": _grid_file(view) for name, view in zip(names, views, strict=True)},
    )


def sentence(view: Map) -> str:
    place = f"In {view.title}{f', rules {view.rules}' * view.study.has_stability}"
    if lack := view.lack_of_area:
        return f"{place}, {lack[0].lower()}{lack[1:]}"
    region = f"{place}, {view.feasible_fraction:.1%} of the window is feasible."
    return " ".join([region, *[view.verdict] * bool(view.stability_case), *[view.held] * bool(view.grid.view.ties)])


def charts(views: Sequence[Map], all_lines: bool = False) -> Iterator[Chart]:
    """One for each pair of axes, with its rule sets side by side."""
    for index, axes in enumerate(dict.fromkeys((view.x, view.y) for view in views)):
        group = [view for view in views if (view.x, view.y) == axes]
        name = "map" if index == 0 else f"map-{index + 1}"
        yield contours.map_chart(name, f"Feasibility: {group[0].title}", group, all_lines)


def strictest_sentence(found: RuleMap) -> str:
    if not found.covered.any():
        return f"In {found.title}, the window lies outside the hull family's range, so no rule set is ranked."
    ranked = sorted(found.rule_sets, key=lambda each: -each.strictest_fraction)
    if not (
        shares := [f"{each.name} over {each.strictest_fraction:.0%}" for each in ranked if each.strictest_fraction > 0]
    ):
        return f"In {found.title}, no rule set fails anywhere in the window."
    return f"In {found.title}, the strictest rule set is {listed(shares)} of its window."


def strictest_blocks(name: str, found: RuleMap, centre: str) -> list[Block]:
    columns = [Column("Rules"), Column("Met in", "%", 0), Column("Strictest in", "%", 0), Column("Its boundary is")]
    rows = [
        (
            each.name,
            100 * each.passing_fraction,
            100 * each.strictest_fraction,
            "; ".join(found.labels[row] for row in each.boundary) or "not in the window",
        )
        for each in found.rule_sets
    ]
    note = "The shares are of the map's window, as far as the hull family covers it."
    return [strictest_chart(name, found, centre), Table(f"Rule sets in {found.title}", columns, rows, name, note)]


def _roles_tables(view: Map, name: str) -> Iterator[Table]:
    """For reading, those that bound the region or are active. For the files, all that fail somewhere too."""
    found = [role for row, role in view.roles.items() if row in view.grid.margins or role.active]
    found.sort(key=lambda role: (not role.boundary, not role.active))
    columns = [Column("Constraint"), Column("Boundary", verdict=YES_OR_NO), Column("Active", verdict=YES_OR_NO)]
    deciding = [(role.label, role.boundary, role.active) for role in found if role.boundary or role.active]
    title = f"Constraints in {view.title}{f', rules {view.rules}' * view.study.has_stability}"
    note = (
        f"Passive constraints that fail somewhere in the window: {len(found) - len(deciding)}; "
        f"that are met all over it: {len(view.roles) - len(found)}. {view.held}"
    )
    yield Table(title, columns, deciding, note=note)
    rows = [(role.id, role.label, role.boundary, role.active) for role in found]
    yield Table(title, [Column("Name"), *columns], rows, name, in_terminal=False, in_page=False)


def _grid_file(view: Map) -> bytes:
    columns = view.columns()
    place = list(columns).index("feasible")
    values = list(columns.values())
    rounded = [
        *values[:place],
        values[place].astype(int),
        *(each.astype(float).round(6) for each in values[place + 1 :]),
    ]
    return sheets.rows_as_csv(list(map(Column, columns)), zip(*(each.tolist() for each in rounded), strict=True))


def _cost_sentence(view: Map, again: Reoptimised, best: float) -> str:
    costs, objective = costs_of(view, again, best), view.study.quantity(view.grid.view.problem.objective)
    if not (count := int(np.isfinite(costs).sum())):
        return "With the other variables optimised again, no point of the grid is feasible."
    return (
        f"With the other variables optimised again, and not held to integers, {count} of {costs.size} points are "
        f"feasible, and the worst of them costs {amount(float(np.nanmax(costs)), objective.unit)} of {objective.label}."
    )


def _cells_table(name: str, view: Map, again: Reoptimised) -> Table:
    problem = view.grid.view.problem
    others = [index for index, each in enumerate(problem.names) if each not in (view.x, view.y)]
    columns = [
        Column(view.x),
        Column(view.y),
        Column("feasible", verdict=YES_OR_NO),
        Column(problem.objective),
        Column("governing"),
    ]
    places = [
        (x, y, again.governing[row][column])
        for row, y in enumerate(again.y.tolist())
        for column, x in enumerate(again.x.tolist())
    ]
    rows: list[list[Cell]] = [
        [
            x,
            y,
            cell.feasible,
            cell.objective,
            governing,
            *(cell.point[index] if cell.feasible else None for index in others),
        ]
        for (x, y, governing), cell in zip(places, again.cells, strict=True)
    ]
    columns += [Column(problem.names[index]) for index in others]
    return Table("The optimum at each point", columns, rows, f"{name}-reoptimised", in_terminal=False, in_page=False)
