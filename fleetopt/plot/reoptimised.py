"""A map on which the other variables are optimised again at each point."""

from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.core.words import number
from fleetopt.plot import map_parts, style
from fleetopt.plot.chart import Chart
from fleetopt.study.maps import Map, Reoptimised

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHADES = ("#9CCBE8", "#F2C879", "#8FD3BD", "#E7B6D0", "#F5EE96", "#E8A77A", "#B8B8E0", "#C9DDA0")
_HATCHES = ("", "..", "--", "||", "oo", "++", "**", "OO")


def costs_of(view: Map, again: Reoptimised, best: float) -> np.ndarray:
    return np.asarray(view.grid.view.problem.sign * (again.objective - best))


def reoptimised_chart(name: str, view: Map, again: Reoptimised, best: float) -> Chart:
    problem, labels = view.grid.view.problem, {role.id: role.label for role in view.constraints}
    objective, costs = view.study.quantity(problem.objective), costs_of(view, again, best)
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
        map_parts.mark_optimum(axes, view.grid.view)
        title = f"Lines: {objective.label} lost, {objective.unit}".removesuffix(", ")
        map_parts.frame(axes, view.study, view.grid.view, again.x, again.y, title)
        figure.legend(handles=keys, loc="outside right upper", title="What governs", handleheight=1.8)

    def probe(figure: "Figure") -> dict[str, object]:
        points = np.array([cell.point for cell in again.cells])
        values = {**dict(zip(problem.names, points.T, strict=True)), problem.objective: again.objective}
        verdicts = [
            f"{'Governed by' if cell.feasible else 'Breaks'}: {labels.get(each, each) or 'nothing'}"
            for cell, each in zip(again.cells, governing.ravel().tolist(), strict=True)
        ]
        panel = map_parts.probe_panel(figure.axes[0], view.study, again.x, again.y, values)
        return {"panels": [panel | {"verdicts": verdicts}]}

    note = (
        "What governs is the constraint that holds the design hardest, leaving out those that hold it in most places."
    )
    return Chart(f"Re-optimised: {view.title}, rules {view.rules}", name, draw, (10.0, 6.0), note, probe)
