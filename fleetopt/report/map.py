"""The page of ``map``."""

from collections.abc import Iterator, Sequence

import numpy as np

from fleetopt.core.table import YES_OR_NO, Cell, Column, Table
from fleetopt.core.words import amount
from fleetopt.plot import contours
from fleetopt.plot.chart import Chart
from fleetopt.plot.reoptimised import costs_of, reoptimised_chart
from fleetopt.report import sheets
from fleetopt.report.page import Block, Page
from fleetopt.study.mapping import MapResult
from fleetopt.study.maps import Map, Reoptimised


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
    blocks += charts(views)
    blocks += [_roles_table(view, f"{name}-constraints") for name, view in zip(names, views, strict=True)]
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
    return f"{region} {view.verdict}" if view.stability_case else region


def charts(views: Sequence[Map]) -> Iterator[Chart]:
    """One for each pair of axes, with its rule sets side by side."""
    for index, axes in enumerate(dict.fromkeys((view.x, view.y) for view in views)):
        group = [view for view in views if (view.x, view.y) == axes]
        yield contours.map_chart("map" if index == 0 else f"map-{index + 1}", f"Feasibility: {group[0].title}", group)


def _roles_table(view: Map, name: str) -> Table:
    shown = [role for row, role in view.roles.items() if row in view.grid.margins or role.active]
    columns = [
        Column("Name"),
        Column("Constraint"),
        Column("Boundary", verdict=YES_OR_NO),
        Column("Active", verdict=YES_OR_NO),
    ]
    rows = [
        (role.id, role.label, role.boundary, role.active)
        for role in sorted(shown, key=lambda role: (not role.boundary, not role.active))
    ]
    note = (
        f"{view.held} The other {len(view.roles) - len(shown)} constraints are passive, "
        "and are met all over the window."
    )
    return Table(f"Constraints in {view.title}, rules {view.rules}", columns, rows, name, note)


def _grid_file(view: Map) -> bytes:
    names = list(next(view.points()))
    first_margin = names.index("feasible") + 1
    rows = (
        [*row[: first_margin - 1], int(row[first_margin - 1]), *(round(each, 6) for each in row[first_margin:])]
        for row in (list(map(float, point.values())) for point in view.points())
    )
    return sheets.rows_as_csv(list(map(Column, names)), rows)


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
