"""What every map has: its frame, lines, key and readout. A line and its key have ids, by which a page switches them."""

import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.core.table import Column
from fleetopt.core.words import listed
from fleetopt.feasibility.grid import Grid
from fleetopt.feasibility.view import Slice
from fleetopt.plot import style
from fleetopt.plot.map_lines import Contour
from fleetopt.study.definition import StudyDefinition
from series60.arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fleetopt.plot.labels import Labeller

# Inches.
PLOT, MARGIN, KEY_WIDTH, KEY_ROW = 5.2, 0.75, 3.2, 0.165
FONT_SIZE = 8.5
KEY_LETTERS = 40
MAX_LINES_NAMED = 16
"""With more lines than this, most get only their number."""
CLEAR_OF_OPTIMUM = 0.09
"""Over the map's width: lines crowd there, so no label may."""
PROBE_POINTS = 41
STAR: dict[str, Any] = {"marker": "*", "color": style.YELLOW, "markeredgecolor": style.INK, "linestyle": "none"}
_FAINT: dict[str, Any] = {"linewidth": 0.7, "alpha": 0.6}


@dataclass(frozen=True)
class KeyEntry:
    words: str
    look: Mapping[str, Any] | None = None
    """None makes it a heading."""
    tag: str = ""
    bold: bool = False

    @property
    def rows(self) -> list[str]:
        return textwrap.wrap(self.words, KEY_LETTERS, max_lines=3, placeholder="…") or [""]

    @property
    def height(self) -> float:
        """Inches."""
        return KEY_ROW * (len(self.rows) + (0.2 if self.look else 0.7))


def swatch(words: str, colour: Any) -> KeyEntry:
    return KeyEntry(words, {"color": colour, "linewidth": 9, "linestyle": "-", "solid_capstyle": "butt"})


def line_entries(contours: Sequence[Contour]) -> Iterator[KeyEntry]:
    for heading, members in groupby(contours, lambda each: each.group):
        yield KeyEntry(heading, bold=True)
        yield from (KeyEntry(f"{each.number} {each.label}", each.look, each.tag, each.active) for each in members)


def panels(
    name: str, keys: Sequence[Sequence[KeyEntry]], draw_map: Callable[["Axes", int, str], None]
) -> tuple[Callable[["Figure"], None], tuple[float, float]]:
    """The drawing and its size: one map with its key beside it, or several side by side with their keys below.

    ``draw_map`` takes the axes, the map's index and the prefix of its ids.
    """
    key_height, alone, panel = (
        max(sum(each.height for each in key) for key in keys),
        len(keys) == 1,
        PLOT + 1.3 * MARGIN,
    )
    width = panel + KEY_WIDTH if alone else panel * len(keys)
    height = max(PLOT, key_height) + 1.4 * MARGIN if alone else PLOT + 1.6 * MARGIN + key_height
    top = height - 0.65 * MARGIN

    def draw(figure: "Figure") -> None:
        figure.set_layout_engine("none")
        for index, key in enumerate(keys):
            left = index * panel + MARGIN
            box = (left / width, (top - PLOT) / height, PLOT / width, PLOT / height)
            draw_map(figure.add_axes(box), index, f"{name}-{index}")
            corner = (left + PLOT + 0.2, top) if alone else (left, top - PLOT - 0.8 * MARGIN)
            _draw_key(figure, corner, key, f"{name}-{index}")

    return draw, (width, height)


def axis_title(study: StudyDefinition, name: str) -> str:
    quantity = study.quantity(name)
    return name.replace("/", " / ") if "/" in name else Column(quantity.label, quantity.unit).title


def frame(axes: "Axes", study: StudyDefinition, plane: Slice, x: Array, y: Array, title: str) -> None:
    across, up = (axis_title(study, axis.name) for axis in (plane.x, plane.y))
    if tied := [study.quantity(plane.problem.names[index]).label for index in plane.ties]:
        across = textwrap.fill(f"{across}, and in step with it {listed(tied)}", 2 * KEY_LETTERS, max_lines=2)
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), xlabel=across, ylabel=up, title=title)
    axes.grid(False)
    axes.spines[:].set_visible(True)


def mark_optimum(axes: "Axes", plane: Slice) -> None:
    axes.plot(*plane.place, markersize=14, zorder=7, clip_on=False, **STAR)


def labeller_round(axes: "Axes", plane: Slice) -> "Labeller":
    """One that keeps clear of the optimum."""
    from fleetopt.plot.labels import Labeller

    labeller = Labeller(axes)
    labeller.keep_clear(plane.place.tolist(), CLEAR_OF_OPTIMUM * axes.get_window_extent().width)
    return labeller


def draw_lines(axes: "Axes", contours: Sequence[Contour], labeller: "Labeller", prefix: str) -> None:
    """Each with its hatching, and with its name or at least its number on it."""
    from matplotlib.patheffects import TickedStroke

    for each in contours:
        gid = f"{prefix}-line-{each.tag}"
        labeller.avoid(each.lines, 0.5)
        labeller.avoid(each.edges, 4.0)
        if each.edges is each.lines:
            axes.plot(*_joined(each.lines), gid=gid, zorder=4, markevery=0.15, **each.look)
        else:
            axes.plot(*_joined(each.lines), gid=gid, zorder=3, **each.look | _FAINT)
            axes.plot(*_joined(each.edges), gid=f"{gid}-edge", zorder=4, **each.look)
        if each.joins:
            ends = np.array([line[end] for line in each.lines for end in (0, -1)])
            ends = ends[
                ~(np.isclose(ends[:, :1], axes.get_xlim()) | np.isclose(ends[:, 1:], axes.get_ylim())).any(axis=1)
            ]
            axes.plot(*ends.T, "o", gid=f"{gid}-ends", zorder=5, markersize=4, color=each.look["color"])
        # A line runs with the side on which it is met on its left, so the hatching goes to its right.
        ticks = TickedStroke(spacing=6 if each.edges else 14, angle=-60, length=0.9 if each.edges else 0.35)
        hatching = {"color": each.look["color"], "linestyle": "-", "linewidth": 0.6, "alpha": 1 if each.edges else 0.6}
        for index, line in enumerate(each.edges or each.lines):
            axes.plot(*line.T, gid=f"{gid}-tufts-{index}", zorder=2, path_effects=[ticks], **hatching)
    for rank, each in enumerate(sorted(contours, key=lambda each: (not each.edges, not each.active))):
        colour = style.INK if each.look["color"] == style.GREY else each.look["color"]
        look: dict[str, Any] = {"color": colour, "fontsize": FONT_SIZE, "gid": f"{prefix}-line-{each.tag}-label"}
        words = f"{each.number} {textwrap.shorten(each.name, 36, placeholder='…')}"
        # A heavy line keeps its whole length; a faint one can spare a gap, which leaves no doubt whose name it is.
        faint = [] if each.edges is each.lines else each.lines
        is_named = rank < MAX_LINES_NAMED and (
            labeller.beside(each.edges, words, **look) or labeller.place(faint, words, **look)
        )
        if not is_named:
            labeller.place(each.lines, each.number, turned=False, **look)


def _joined(lines: Sequence[Array]) -> Array:
    """As x and y of one path, with a gap after each."""
    return np.concatenate([np.empty((0, 2)), *(part for line in lines for part in (line, [[np.nan, np.nan]]))]).T


def _draw_key(figure: "Figure", corner: tuple[float, float], entries: Sequence[KeyEntry], prefix: str) -> None:
    from matplotlib.lines import Line2D

    # Saving changes the resolution, so places are given as fractions of the figure.
    (left, y), (width, height) = corner, figure.get_size_inches()
    for each in entries:
        y -= each.height
        top, gid = y + KEY_ROW * len(each.rows), f"{prefix}-key-{each.tag}" if each.tag else None
        if each.look:
            x, level = (left + np.array([0.0, 0.2, 0.4])) / width, (top - 0.4 * KEY_ROW) / height
            figure.add_artist(Line2D(x, [level] * 3, markevery=[1], gid=gid and f"{gid}-sample", **each.look))
        look: dict[str, Any] = {"va": "top", "fontsize": FONT_SIZE, "weight": "bold" if each.bold else "normal"}
        figure.text((left + 0.48 * bool(each.look)) / width, top / height, "\n".join(each.rows), gid=gid, **look)


def probe_grid(
    axes: "Axes",
    study: StudyDefinition,
    grid: Grid,
    labels: Mapping[int, str],
    sets: Mapping[int, str | None],
    contours: Sequence[Contour],
    prefix: str,
) -> dict[str, object]:
    """A coarser copy of the grid, which the page interpolates.

    ``labels`` has the rows that it should name. Of those that ``sets`` puts in one rule set, it names the worst.
    """
    picks = np.unique(np.linspace(0, len(grid.x) - 1, PROBE_POINTS).round().astype(int))
    x, y, cells = grid.x[picks], grid.y[picks], np.ix_(picks, picks)
    points = grid.view.points(np.tile(x, len(y)), np.repeat(y, len(x)))
    values = {grid.view.problem.names[index]: points[:, index] for index in grid.view.moving}
    values[grid.view.problem.objective] = grid.objective[cells]
    margins = {row: each[cells] for row, each in grid.margins.items() if row in labels}
    for name in set(filter(None, map(sets.get, margins))):  # A criterion that is nowhere the worst only adds bulk.
        rows = np.array([row for row in margins if sets.get(row) == name])
        never_worst = set(rows) - set(rows[np.argmin([margins[row] for row in rows], axis=0)].ravel())
        margins = {row: each for row, each in margins.items() if row not in never_worst}
    return {
        **probe_panel(axes, study, x, y, values),
        "constraints": [
            {"label": labels[row], "set": sets.get(row), "margins": _rounded(each, 3)} for row, each in margins.items()
        ],
        "switches": [{"key": f"{prefix}-key-{each.tag}", "line": f"{prefix}-line-{each.tag}"} for each in contours],
    }


def probe_panel(
    axes: "Axes", study: StudyDefinition, x: Array, y: Array, values: dict[str, Array]
) -> dict[str, object]:
    """Where a map lies in its figure, and the quantities to read off it."""
    readings = [
        {"label": axis_title(study, name) if name in study.quantities else name, "values": _rounded(each, 6)}
        for name, each in values.items()
    ]
    box = list(map(float, axes.get_position().extents))
    return {"box": box, "x": x.tolist(), "y": y.tolist(), "readings": readings}


def _rounded(values: Any, digits: int) -> list[float | None]:
    """To so many significant digits, which keeps the page small."""
    values = np.ravel(values).astype(float)
    with np.errstate(all="ignore"):
        decimals = np.clip(digits - 1 - np.floor(np.log10(np.abs(values))), 0, 15)
        rounded = np.round(values * 10**decimals) / 10**decimals
    return list(np.where(np.isfinite(rounded), rounded, np.array(None)).tolist())
