"""The page of ``map``."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.api.map import MapResult
from fleetopt.report import contours, sheets, style
from fleetopt.report.page import YES_OR_NO, Block, Cell, Chart, Column, Page, Table, amount, number
from fleetopt.study.maps import Map, Reoptimised

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHADES = ("#9CCBE8", "#F2C879", "#8FD3BD", "#E7B6D0", "#F5EE96", "#E8A77A", "#B8B8E0", "#C9DDA0")
_HATCHES = ("", "..", "--", "||", "oo", "++", "**", "OO")


def page(result: MapResult) -> Page:
    first, views = result.views[0], result.views
    names = ["map" if index == 0 else f"map-{index + 1}" for index in range(len(views))]
    where = "The optimum" if result.affirmative else "The centre of the maps is not an optimum. It"
    label = first.study.quantity(result.objective.name).label
    summary = [f"{where} has {label} {amount(result.objective.value, result.objective.unit)}.", *map(sentence, views)]
    blocks: list[Block] = []
    for name, view in zip(names, views, strict=True):
        if view.reoptimised:
            summary.append(_cost_sentence(view, view.reoptimised, result.objective.value))
            blocks += [
                _reoptimised_chart(f"{name}-reoptimised", view, view.reoptimised, result.objective.value),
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


def title(view: Map) -> str:
    return f"{view.x} against {view.y}".replace("_", " ")


def sentence(view: Map) -> str:
    region = f"{view.feasible_fraction:.1%} of the window is feasible"
    if not view.feasible_fraction:
        region = "no area is feasible while the other variables are held (--reoptimise frees them)"
    return f"In {title(view)}, rules {view.rules}, {region}. {view.verdict}"


def charts(views: Sequence[Map]) -> Iterator[Chart]:
    """One for each pair of axes, with its rule sets side by side."""
    for index, axes in enumerate(dict.fromkeys((view.x, view.y) for view in views)):
        group = [view for view in views if (view.x, view.y) == axes]
        yield contours.map_chart("map" if index == 0 else f"map-{index + 1}", f"Feasibility: {title(group[0])}", group)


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
    return Table(f"Constraints in {title(view)}, rules {view.rules}", columns, rows, name, note)


def _grid_file(view: Map) -> bytes:
    grid = view.grid
    margins = {view.roles[row].id: values.ravel() for row, values in grid.margins.items() if row in view.roles}
    columns = [
        Column(view.x),
        Column(view.y),
        Column(grid.view.problem.objective),
        Column("feasible"),
        *map(Column, margins),
    ]
    rows = (
        [
            grid.x[cell % len(grid.x)].item(),
            grid.y[cell // len(grid.x)].item(),
            objective,
            int(grid.feasible.flat[cell]),
            *(round(float(each[cell]), 6) for each in margins.values()),
        ]
        for cell, objective in enumerate(grid.objective.ravel().tolist())
    )
    return sheets.rows_as_csv(columns, rows)


def _costs(view: Map, again: Reoptimised, best: float) -> np.ndarray:
    return np.asarray(view.grid.view.problem.sign * (again.objective - best))


def _cost_sentence(view: Map, again: Reoptimised, best: float) -> str:
    costs, objective = _costs(view, again, best), view.study.quantity(view.grid.view.problem.objective)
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


def _reoptimised_chart(name: str, view: Map, again: Reoptimised, best: float) -> Chart:
    problem, labels = view.grid.view.problem, {role.id: role.label for role in view.constraints}
    objective, costs = view.study.quantity(problem.objective), _costs(view, again, best)
    governing, feasible = np.array(again.governing), np.isfinite(costs)

    def draw(figure: "Figure") -> None:
        from matplotlib.collections import PatchCollection
        from matplotlib.patches import Patch, Rectangle

        axes, keys = figure.subplots(), []
        width, height = again.x[1] - again.x[0], again.y[1] - again.y[0]
        regions = [
            (feasible & (governing == each), labels.get(each, each) or "nothing")
            for each in np.unique(governing[feasible])
        ]
        looks: list[dict[str, Any]] = [
            {"facecolor": _SHADES[index % 8], "hatch": _HATCHES[(index + index // 8) % 8]}
            for index in range(len(regions))
        ]
        for (cells, label), look in zip(
            [*regions, (~feasible, "infeasible")], [*looks, {"facecolor": "#BBBBBB", "hatch": "xx"}], strict=True
        ):
            if cells.any():
                boxes = [
                    Rectangle((again.x[column] - width / 2, again.y[row] - height / 2), width, height)
                    for row, column in np.argwhere(cells)
                ]
                axes.add_collection(PatchCollection(boxes, edgecolor="white", linewidth=0, **look))
                keys.append(Patch(label=label[:60], edgecolor="white", **look))
        if feasible.sum() > 3 and np.nanmax(costs) > np.nanmin(costs):
            lines = axes.contour(again.x, again.y, np.ma.masked_invalid(costs), 7, colors=style.INK, linewidths=0.9)
            axes.clabel(lines, fmt=number, fontsize=7.5)
        contours.mark_optimum(axes, view)
        contours.frame(
            axes, view, again.x, again.y, f"Lines: {objective.label} lost, {objective.unit}".removesuffix(", ")
        )
        figure.legend(handles=keys, loc="outside right upper", title="What governs", handleheight=1.8)

    def probe(figure: "Figure") -> dict[str, object]:
        points = np.array([cell.point for cell in again.cells])
        values = {**dict(zip(problem.names, points.T, strict=True)), problem.objective: again.objective}
        verdicts = [
            f"{'Governed by' if cell.feasible else 'Breaks'}: {labels.get(each, each) or 'nothing'}"
            for cell, each in zip(again.cells, governing.ravel().tolist(), strict=True)
        ]
        return {
            "panels": [{**contours.probe_panel(figure.axes[0], view, again.x, again.y, values), "verdicts": verdicts}]
        }

    note = (
        "What governs is the constraint that holds the design hardest, leaving out those that hold it in most places."
    )
    return Chart(f"Re-optimised: {title(view)}, rules {view.rules}", name, draw, (10.0, 6.0), note, probe)
