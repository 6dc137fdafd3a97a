"""Feasibility maps as figures."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.feasibility.classification import HEADLINES
from fleetopt.feasibility.envelopes import Lines
from fleetopt.feasibility.grid import Grid
from fleetopt.plot import map_parts, style
from fleetopt.plot.chart import Chart, axes_for
from fleetopt.plot.map_lines import Contour, contours_of
from fleetopt.plot.map_parts import KeyEntry
from fleetopt.study.mapping import MapResult
from fleetopt.study.maps import Map
from fleetopt.study.outcome import OptimiseResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FEASIBLE = "#CDEBD8"
ROOMY = 0.25
"""Labels keep off a feasible region that fills less of the window than this."""
_OBJECTIVE: dict[str, Any] = {"color": style.GREEN, "linestyle": ":", "linewidth": 0.9}


def feasibility(
    result: MapResult | OptimiseResult, view: int = 0, ax: "Axes | None" = None, *, all_lines: bool | None = None
) -> "Axes":
    """The feasible region and the constraints' contours round the optimum, in the variables' own units.

    Parameters
    ----------
    result
        Of ``map`` or of ``optimise``.
    view
        Which of its views, from 0.
    ax
        The axes to draw on, which are returned. By default, those of a new pyplot figure.
    all_lines
        True draws every constraint that crosses the window, and not only those that matter. By default, as for ``map``.

    Examples
    --------
    >>> ax = fleetopt.plot.feasibility(fleetopt.map("bulk-carrier", "length", "breadth", points=40))
    """
    with axes_for(ax) as axes:
        views, asked = (result.views, result.all_lines) if isinstance(result, MapResult) else (result.maps, False)
        if not 0 <= view < len(views):
            raise InputError(f"There is no view {view}: this result has {len(views)}.")
        contours = contours_of(views[view], asked if all_lines is None else all_lines)
        _draw_map(axes, views[view], contours, "map")
        for each in contours:
            axes.plot([], [], label=f"{each.number} {each.label}"[:60], **each.look)
        if contours:  # Inside, it would hide the map.
            axes.legend(loc="upper left", bbox_to_anchor=(1.0, 1.0), fontsize="x-small")
    return axes


def map_chart(name: str, title: str, views: Sequence[Map], all_lines: bool = False) -> Chart:
    contours = [contours_of(view, all_lines) for view in views]
    keys = [_key(view, found) for view, found in zip(views, contours, strict=True)]
    draw, size = map_parts.panels(
        name, keys, lambda axes, index, prefix: _draw_map(axes, views[index], contours[index], prefix)
    )

    def probe(figure: "Figure") -> dict[str, object]:
        panels = []
        for index, (axes, view) in enumerate(zip(figure.axes, views, strict=True)):
            labels = {row: role.label for row, role in view.roles.items()}
            sets = {row: role.rule_set for row, role in view.roles.items()}
            panels.append(
                map_parts.probe_grid(axes, view.study, view.grid, labels, sets, contours[index], f"{name}-{index}")
            )
        return {"panels": panels}

    sentences = [f"Rules {view.rules}. " * (len(views) > 1) + view.verdict for view in views if view.stability_case]
    sentences += [views[0].held, "The hatching points to the infeasible side, and active constraints are in bold."]
    if not all_lines:
        sentences.append(
            "Lines that neither bound the region nor pass near the optimum are left out: map --all-lines draws them."
        )
    return Chart(title, name, draw, size, " ".join(sentences), probe)


def _key(view: Map, contours: Sequence[Contour]) -> list[KeyEntry]:
    return [
        KeyEntry(view.centre_name, map_parts.STAR | {"markersize": 11}),
        *[map_parts.swatch("feasible region", FEASIBLE)] * bool(view.feasible_fraction),
        *[KeyEntry(map_parts.axis_title(view.study, view.grid.view.problem.objective), _OBJECTIVE)]
        * bool(_levels(view.grid)),
        *map_parts.line_entries(contours),
    ]


def _draw_map(axes: "Axes", view: Map, contours: Sequence[Contour], prefix: str) -> None:
    grid = view.grid
    map_parts.frame(axes, view.study, grid.view, grid.x, grid.y, _title(view))
    map_parts.mark_optimum(axes, grid.view)
    labeller = map_parts.labeller_round(axes, grid.view)
    if view.feasible_fraction:
        minimum = np.min([*grid.margins.values(), np.where(np.isfinite(grid.objective), 1.0, -1.0)], axis=0)
        region = axes.contourf(grid.x, grid.y, minimum, [0.0, np.inf], colors=[FEASIBLE])
        if view.feasible_fraction < ROOMY:
            labeller.avoid_area(region.allsegs[0])
    if view.lack_of_area:
        plate = {"boxstyle": "round,pad=0.4", "facecolor": "white", "edgecolor": style.INK}
        look: dict[str, Any] = {"ha": "center", "va": "bottom", "fontsize": 8, "zorder": 8, "bbox": plate}
        notice = textwrap.fill(view.lack_of_area, 76, break_on_hyphens=False)
        labeller.keep_clear_of(axes.text(0.5, 0.025, notice, transform=axes.transAxes, **look))
    levels = _objective_lines(grid)
    for lines in levels.values():
        labeller.avoid(lines, 0.1)
        for line in lines:
            axes.plot(*line.T, zorder=1, **_OBJECTIVE)
    map_parts.draw_lines(axes, contours, labeller, prefix)
    for level, lines in levels.items():
        labeller.place(lines, style.short_number(level), color=style.GREEN, fontsize=8)


def _levels(grid: Grid) -> list[float]:
    """Round values of the objective. There are none if the two axes do not affect it."""
    from matplotlib.ticker import MaxNLocator

    finite = grid.objective[np.isfinite(grid.objective)]
    if not len(finite) or np.ptp(finite) <= 1e-9 * np.abs(finite).max():
        return []
    return list(MaxNLocator(6).tick_values(finite.min(), finite.max()))


def _objective_lines(grid: Grid) -> dict[float, Lines]:
    from contourpy import contour_generator

    surface = contour_generator(grid.x, grid.y, np.ma.masked_invalid(grid.objective), line_type="Separate")
    return {level: [np.asarray(line) for line in surface.lines(level)] for level in _levels(grid)}


def _title(view: Map) -> str:
    parts = [f"Rules: {view.rules}"] * view.study.has_stability
    if view.stability_case:
        parts.append(f"Stability case {view.stability_case}: {HEADLINES[view.stability_case]}")
    return "\n".join(parts + ["No feasible area"] * (not view.feasible_fraction))
