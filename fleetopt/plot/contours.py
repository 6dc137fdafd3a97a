"""Feasibility maps as figures. Every line and its key have ids, by which the report page switches them."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.core.words import number
from fleetopt.feasibility.classification import ConstraintStatus
from fleetopt.feasibility.grid import Grid
from fleetopt.plot import style
from fleetopt.plot.chart import Chart, axes_for
from fleetopt.study.mapping import MapResult
from fleetopt.study.maps import Map
from fleetopt.study.outcome import OptimiseResult
from series60.arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FEASIBLE = "#CDEBD8"
PROBE_POINTS = 41
# Inches.
PLOT, MARGIN, KEY_WIDTH, KEY_ROW = 5.2, 0.75, 3.9, 0.19
_COLOURS = (style.VERMILION, style.BLUE, style.PURPLE, style.ORANGE, style.SKY, "#8C510A", "#5E3C99", "#808000")
CLEAR_OF_OPTIMUM = 0.13
"""Over the map's width: lines crowd there, so no label may."""
_MARKS = ("", "o", "s", "^", "D", "v")


@dataclass(frozen=True)
class Contour:
    row: int
    role: ConstraintStatus
    tag: str
    lines: list[Array]
    look: dict[str, Any]


def feasibility(result: MapResult | OptimiseResult, view: int = 0, ax: "Axes | None" = None) -> "Axes":
    """The feasible region and the constraints' contours round the optimum, in the variables' own units.

    Parameters
    ----------
    result
        Of ``map`` or of ``optimise``.
    view
        Which of its views, from 0.
    ax
        The axes to draw on, which are returned. By default, those of a new pyplot figure.

    Examples
    --------
    >>> ax = fleetopt.plot.feasibility(fleetopt.map("bulk-carrier", "length", "breadth", points=40))
    """
    with axes_for(ax) as axes:
        views = result.views if isinstance(result, MapResult) else result.maps
        if not 0 <= view < len(views):
            raise InputError(f"There is no view {view}: this result has {len(views)}.")
        contours = list(_contours(views[view]))
        _draw_map(axes, views[view], contours, "map")
        for each in contours:
            axes.plot([], [], label=f"{each.tag}  {each.role.label}"[:60], **each.look)
        if contours:
            axes.legend(
                loc="upper left", bbox_to_anchor=(1.0, 1.0), fontsize="x-small"
            )  # Inside, it would hide the map.
    return axes


def axis_title(view: Map, name: str) -> str:
    quantity = view.study.quantity(name)
    return name.replace("/", " / ") if "/" in name else f"{quantity.label} ({quantity.unit})".removesuffix(" ()")


def map_chart(name: str, title: str, views: Sequence[Map]) -> Chart:
    """One map with its key beside it, or several side by side with their keys below."""
    contours = [list(_contours(view)) for view in views]
    key_height = KEY_ROW * (max(map(len, contours)) + 8)
    alone = len(views) == 1
    panel = PLOT + 1.3 * MARGIN
    size = (
        (panel + KEY_WIDTH, max(PLOT, key_height) + 1.4 * MARGIN)
        if alone
        else (panel * len(views), PLOT + 1.5 * MARGIN + key_height)
    )
    top = size[1] - 0.55 * MARGIN

    def draw(figure: "Figure") -> None:
        figure.set_layout_engine("none")
        for index, (view, found) in enumerate(zip(views, contours, strict=True)):
            left = index * panel + MARGIN
            axes = figure.add_axes((left / size[0], (top - PLOT) / size[1], PLOT / size[0], PLOT / size[1]))
            _draw_map(axes, view, found, f"{name}-{index}")
            corner = (left + PLOT + 0.25, top) if alone else (left, top - PLOT - 0.8 * MARGIN)
            _draw_key(figure, corner, view, found, f"{name}-{index}")

    def probe(figure: "Figure") -> dict[str, object]:
        panels = zip(figure.axes, views, contours, strict=True)
        return {
            "panels": [_probe(axes, view, found, f"{name}-{index}") for index, (axes, view, found) in enumerate(panels)]
        }

    cases = " ".join(f"Rules {view.rules}. {view.verdict}" for view in views if view.stability_case)
    return Chart(title, name, draw, size, f"{views[0].held} The hatching points to the infeasible side. {cases}", probe)


def _contours(view: Map) -> Iterator[Contour]:
    """Stability has a colour for each criterion, a dash for each loading condition and a mark for each rule set."""
    from contourpy import contour_generator

    grid, roles = view.grid, view.roles
    conditions = list(dict.fromkeys(role.condition for role in roles.values() if role.condition))
    rule_sets = list(dict.fromkeys(_rule_set(role) for role in roles.values() if role.condition))
    criteria: dict[str, int] = {}
    rows = sorted((row for row in grid.margins if row in roles), key=lambda row: roles[row].condition is not None)
    drawn = [
        (row, contour_generator(grid.x, grid.y, grid.margins[row], line_type="Separate").lines(0.0)) for row in rows
    ]
    for tag, (row, lines) in enumerate(((row, lines) for row, lines in drawn if len(lines)), start=1):
        role = roles[row]
        heavy = role.boundary or role.active
        look: dict[str, Any] = {
            "color": style.INK if heavy else style.GREY,
            "linestyle": "-",
            "linewidth": 1.3 if heavy else 0.7,
        }
        if role.condition:
            place = conditions.index(role.condition)
            mark = _MARKS[rule_sets.index(_rule_set(role)) % len(_MARKS)]
            colour = _COLOURS[criteria.setdefault(role.id.split(".", 2)[-1], len(criteria)) % len(_COLOURS)]
            look = {
                "color": colour,
                "linestyle": style.DASHES[1 + place % (len(style.DASHES) - 1)],
                "linewidth": 2.4 if heavy else 1.4,
                "marker": mark,
                "markersize": 4,
            }
        yield Contour(row, role, str(tag), [np.asarray(line) for line in lines], look)


def _rule_set(role: ConstraintStatus) -> str:
    """The middle of ``condition.rules.criterion``. A user's own constraint has none."""
    return role.id.partition(".")[2].partition(".")[0]


def _draw_map(axes: "Axes", view: Map, contours: list[Contour], prefix: str) -> None:
    from contourpy import contour_generator
    from matplotlib.patheffects import TickedStroke
    from matplotlib.ticker import MaxNLocator

    from fleetopt.plot.labels import Labeller

    grid = view.grid
    frame(axes, view, grid.x, grid.y, _title(view))
    if view.feasible_fraction:
        minimum = np.min([*grid.margins.values(), np.where(np.isfinite(grid.objective), 1.0, -1.0)], axis=0)
        axes.contourf(grid.x, grid.y, minimum, [0.0, 2.0], colors=[FEASIBLE])
    labeller = Labeller(axes)
    labeller.keep_clear(mark_optimum(axes, view), CLEAR_OF_OPTIMUM * axes.get_window_extent().width)
    if view.lack_of_area:
        plate = {"boxstyle": "round,pad=0.4", "facecolor": "white", "edgecolor": style.INK}
        look: dict[str, Any] = {"ha": "center", "va": "bottom", "fontsize": 7.5, "zorder": 8, "bbox": plate}
        notice = textwrap.fill(view.lack_of_area, 80, break_on_hyphens=False)
        labeller.keep_clear_of(axes.text(0.5, 0.025, notice, transform=axes.transAxes, **look))
    for each in contours:
        labeller.avoid(each.lines)
        path = np.concatenate([part for line in each.lines for part in (line, [[np.nan, np.nan]])]).T
        axes.plot(*path, gid=f"{prefix}-line-{each.tag}", zorder=3, markevery=0.15, **each.look)
        # contourpy runs a line with the higher values on its left, so the hatching goes to its right.
        for index, line in enumerate(each.lines):
            hatching = {
                "color": each.look["color"],
                "linestyle": "-",
                "linewidth": 0.6,
                "path_effects": [TickedStroke(spacing=7, angle=-60, length=0.8)],
            }
            axes.plot(*line.T, gid=f"{prefix}-line-{each.tag}-tufts-{index}", zorder=2, **hatching)
    for each in sorted(contours, key=lambda each: not each.role.boundary):
        look = {
            "color": each.look["color"] if each.role.condition else style.INK,
            "fontsize": 7.5,
            "gid": f"{prefix}-line-{each.tag}-label",
        }
        words = f"{each.tag} {each.role.label.rpartition(': ')[2][:40]}"
        if (len(contours) > 14 and not each.role.boundary) or not labeller.place(each.lines, words, **look):
            labeller.place(each.lines, each.tag, turned=False, **look)
    finite = grid.objective[np.isfinite(grid.objective)]
    if len(finite) and np.ptp(finite) > 1e-9 * np.abs(finite).max():
        levels = contour_generator(grid.x, grid.y, np.ma.masked_invalid(grid.objective), line_type="Separate")
        for level in MaxNLocator(6).tick_values(finite.min(), finite.max()):
            lines = [np.asarray(line) for line in levels.lines(level)]
            for line in lines:
                axes.plot(*line.T, color=style.GREEN, linestyle=":", linewidth=0.9, zorder=1)
            labeller.place(lines, number(level), color=style.GREEN, fontsize=7)


def _title(view: Map) -> str:
    parts = [f"Rules: {view.rules}."] * view.study.has_stability
    parts += [f"Stability case: {view.stability_case}."] * bool(view.stability_case)
    return " ".join(parts + ["No feasible area."] * (not view.feasible_fraction))


def frame(axes: "Axes", view: Map, x: Array, y: Array, title: str) -> None:
    axes.set(
        xlim=(x[0], x[-1]),
        ylim=(y[0], y[-1]),
        xlabel=axis_title(view, view.x),
        ylabel=axis_title(view, view.y),
        title=title,
    )
    axes.grid(False)
    axes.spines[:].set_visible(True)


def mark_optimum(axes: "Axes", view: Map) -> tuple[float, float]:
    plane = view.grid.view
    place = plane.x.value(plane.centre), plane.y.value(plane.centre)
    axes.plot(*place, "*", markersize=14, color=style.YELLOW, markeredgecolor=style.INK, zorder=7, clip_on=False)
    return place


def _draw_key(figure: "Figure", corner: tuple[float, float], view: Map, contours: list[Contour], prefix: str) -> None:
    from matplotlib.lines import Line2D

    objective = view.study.quantity(view.grid.view.problem.objective)
    star = {"marker": "*", "markersize": 11, "color": style.YELLOW, "markeredgecolor": style.INK, "linestyle": "none"}
    entries: list[tuple[str, dict[str, Any] | None, Contour | None]] = [
        ("optimum", star, None),
        ("feasible region", {"color": FEASIBLE, "linewidth": 9, "solid_capstyle": "butt"}, None),
        (f"{objective.label} ({objective.unit})".removesuffix(" ()"), {"color": style.GREEN, "linestyle": ":"}, None),
    ]
    if not view.feasible_fraction:
        del entries[1]
    for heading, of_stability in (("Constraints (bold: active)", False), ("Stability", True)):
        if members := [each for each in contours if bool(each.role.condition) == of_stability]:
            entries += [
                (heading, None, None),
                *((f"{each.tag}  {each.role.label}", each.look, each) for each in members),
            ]
    left, y = corner
    # Saving changes the resolution, so places are given as fractions of the figure.
    width, height = figure.get_size_inches()
    for words, look, contour in entries:
        y -= KEY_ROW * (1 if look else 1.5)
        gid = f"{prefix}-key-{contour.tag}" if contour else None
        if look:
            x = (left + np.array([0.0, 0.2, 0.4])) / width
            figure.add_artist(Line2D(x, [y / height] * 3, markevery=[1], gid=gid and f"{gid}-sample", **look))
        bold = look is None or (contour is not None and contour.role.active)
        shown = textwrap.shorten(words, 60, placeholder="…") if " " in words[:55] else words[:60]
        figure.text(
            (left + 0.48 * bool(look)) / width,
            y / height,
            shown,
            va="center",
            fontsize=7.5,
            weight="bold" if bold else "normal",
            gid=gid,
        )


def _probe(axes: "Axes", view: Map, contours: list[Contour], prefix: str) -> dict[str, object]:
    """A coarser copy of the grid, which the page interpolates."""
    grid: Grid = view.grid
    picks = np.unique(np.linspace(0, len(grid.x) - 1, PROBE_POINTS).round().astype(int))
    x, y, cells = grid.x[picks], grid.y[picks], np.ix_(picks, picks)
    points = grid.view.points(np.tile(x, len(y)), np.repeat(y, len(x)))
    values = {grid.view.problem.names[index]: points[:, index] for index in grid.view.moving}
    values[grid.view.problem.objective] = grid.objective[cells]
    margins = {row: values[cells] for row, values in grid.margins.items() if row in view.roles}
    return {
        **probe_panel(axes, view, x, y, values),
        "constraints": [{"label": view.roles[row].label, "margins": rounded(each)} for row, each in margins.items()],
        "switches": [{"key": f"{prefix}-key-{each.tag}", "line": f"{prefix}-line-{each.tag}"} for each in contours],
    }


def probe_panel(axes: "Axes", view: Map, x: Array, y: Array, values: dict[str, Array]) -> dict[str, object]:
    """Where a map lies in its figure, and the quantities to read off it."""
    readings = [
        {"label": axis_title(view, name) if name in view.study.quantities else name, "values": rounded(each)}
        for name, each in values.items()
    ]
    return {
        "box": list(map(float, axes.get_position().extents)),
        "x": x.tolist(),
        "y": y.tolist(),
        "readings": readings,
    }


def rounded(values: Any) -> list[float | None]:
    return [float(f"{value:.6g}") if np.isfinite(value) else None for value in np.ravel(values).tolist()]
