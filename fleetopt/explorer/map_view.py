"""The map as a Bokeh figure."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, cycle
from typing import Any

import numpy as np
import shapely
from bokeh.models import BasicTickFormatter, ColumnDataSource, PlainText, Range1d, WheelZoomTool
from bokeh.plotting import figure

from fleetopt.explorer.choices import NO_AXIS, Choices, Subject, Window
from fleetopt.explorer.drawing import round_step
from fleetopt.explorer.panels import COLOURS, short_amount
from fleetopt.explorer.region import Region, Shape, level_line, place_of, polygons
from series60.arrays import Array

HEIGHT = 440
FRAME = np.array([470.0, 390.0])
"""The least that the frame measures on a laptop, in pixels, to keep labels apart."""
LETTER = np.array([6.6, 19.0]) / FRAME
MAX_LETTERS = 34
SHADE = 0.018
"""The width of the band on a limit's wrong side."""
CONTOURS = 8
GREY, PALE, FEASIBLE = "#707070", "#C4C4C4", "#BFE6CF"
_AREAS, _LINES = ("xs", "ys", "colour", "alpha"), ("xs", "ys", "colour", "width")
_LABELS = ("x", "y", "text", "colour")


class MapView:
    def __init__(self, subject: Subject) -> None:
        self._subject, self._colours = subject, dict[str, str]()
        self._x, self._y, zoom = Range1d(), Range1d(), WheelZoomTool()
        plot: Any = figure(name="map", height=HEIGHT, sizing_mode="stretch_width", tools=["pan", zoom])
        plot.update(x_range=self._x, y_range=self._y, toolbar_location=None, min_border_left=60)
        plot.toolbar.active_scroll, plot.grid.visible = zoom, False
        plot.axis.axis_label_text_font_style, plot.axis.axis_label_text_font_size = "normal", "13px"
        plot.axis.formatter = BasicTickFormatter(power_limit_high=9)
        self.plot = plot
        self._areas, self._lines = _source("areas", *_AREAS), _source("lines", *_LINES)
        self._labels = _source("labels", *_LABELS)
        self._pins, self._chosen = _source("pins", "x", "y", "text"), _source("chosen", "x", "y")
        plot.multi_polygons("xs", "ys", source=self._areas, fill_color="colour", fill_alpha="alpha", line_color=None)
        plot.multi_line("xs", "ys", source=self._lines, line_color="colour", line_width="width")
        look = {"anchor": "center", "text_font_size": "12px", "padding": 1}
        backing = {"background_fill_color": "white", "background_fill_alpha": 0.85}
        plot.text("x", "y", "text", source=self._labels, text_color="colour", **look, **backing)
        plot.scatter("x", "y", source=self._pins, marker="square", size=13, fill_color="white", line_color="black")
        plot.text("x", "y", "text", source=self._pins, text_color="black", x_offset=13, y_offset=-13, **look, **backing)
        plot.scatter("x", "y", source=self._chosen, size=11, fill_color="black", line_color="white")

    def frame(self, choices: Choices, window: Window) -> None:
        for axis, ends, name, span in zip(
            (self.plot.xaxis, self.plot.yaxis), (self._x, self._y), (choices.x, choices.y), window, strict=True
        ):
            ends.update(start=span[0], end=span[1])
            axis.visible, title = name != NO_AXIS, self._subject.variables[name].title if name else ""
            if getattr(axis[0].axis_label, "text", None) != title:  # In a plain string, Bokeh would look for TeX.
                axis.axis_label = PlainText(text=title)

    def mark(self, choices: Choices, pins: Mapping[str, Choices]) -> None:
        self._chosen.data = _columns(("x", "y"), [choices.place])
        marks = [(*replace(choices, design=each.design).place, name) for name, each in pins.items()]
        self._pins.data = _columns(("x", "y", "text"), marks)

    def draw(self, choices: Choices, region: Region) -> dict[str, str]:
        """Returns the colour of each line whose whole label found no room, for a key."""
        outline, colours = self._subject.outline, self._coloured([each.label for each in region.limits])
        unit, (levels, step) = outline.quantities[outline.objective].unit, _levels(region.objective)
        contours = [(level_line(np.ma.masked_invalid(region.objective), each), each) for each in levels]
        areas, lines = [(region.feasible, FEASIBLE, 1.0)], [(line, PALE, 1.0) for line, _ in contours]
        for each in region.limits:
            wrong_side = each.line.buffer(SHADE, cap_style="flat").difference(each.allowed)
            areas.append((wrong_side, colours[each.label], 0.18))
            lines.append((each.line, colours[each.label], 2.5 if each.bounds_region else 1.2))
        named = [(each.line, _shortened(each.label), colours[each.label]) for each in region.limits]
        named += [(line, short_amount(level, unit, step), GREY) for line, level in contours]
        labels = [(*region.values(at).tolist(), text, colour) for at, text, colour in _placed(named, choices, region)]
        self._areas.data = _columns(_AREAS, [(*_rings(area, region), *look) for area, *look in areas])
        parts = [(*_path(part, region), *look) for line, *look in lines for part in shapely.get_parts(line)]
        self._lines.data, self._labels.data = _columns(_LINES, parts), _columns(_LABELS, labels)
        return {label: colour for label, colour in colours.items() if label not in self._labels.data["text"]}

    def _coloured(self, labels: list[str]) -> dict[str, str]:
        """A line keeps its colour for as long as it stays on the map."""
        kept = {label: self._colours[label] for label in labels if label in self._colours}
        spare = chain((colour for colour in COLOURS if colour not in kept.values()), cycle(COLOURS))
        self._colours = {label: kept.get(label) or next(spare) for label in labels}
        return self._colours


def _columns(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> dict[str, Any]:
    return {name: [row[index] for row in rows] for index, name in enumerate(names)}


def _path(line: Shape, region: Region) -> list[Array]:
    """Its x and its y, as arrays, which Bokeh sends far faster than lists."""
    return list(region.values(shapely.get_coordinates(shapely.simplify(line, 2e-4))).T.copy())


def _rings(area: Shape, region: Region) -> list[list[list[Array]]]:
    """The x and the y, of each ring of each polygon."""
    paths = [[_path(ring, region) for ring in shapely.get_rings(part)] for part in polygons(area)]
    return [[[ring[axis] for ring in part] for part in paths] for axis in (0, 1)]


def _source(name: str, *columns: str) -> ColumnDataSource:
    return ColumnDataSource(_columns(columns, []), name=name)


def _shortened(label: str) -> str:
    return label if len(label) <= MAX_LETTERS else f"{label[: MAX_LETTERS - 1]}…"


def _levels(objective: Array) -> tuple[list[float], float]:
    """Round values and their step, over the part of the range that a pole or a cliff in one corner does not set."""
    finite = objective[np.isfinite(objective)]
    low, high = np.percentile(finite, [3, 97]).tolist() if len(finite) else (0.0, 0.0)
    if high - low <= 1e-9 * abs(high):
        return [], 0.0
    step = round_step(high - low, CONTOURS)
    return [step * each for each in range(math.ceil(low / step), math.floor(high / step) + 1)], step


def _placed(named: list[tuple[Shape, str, str]], choices: Choices, region: Region) -> Iterator[tuple[Array, str, str]]:
    """Each label on its line, clear of the others and of the design, and as little as can be on the other limits."""
    design = place_of(choices, region.window)
    taken = [shapely.box(*design - 0.03, *design + 0.03)]
    for line, text, colour in (each for each in named if not each[0].is_empty):
        half = LETTER * [len(text) + 1, 1] / 2
        on_line = shapely.get_coordinates(shapely.line_interpolate_point(line, np.linspace(0.04, 0.96, 24), True))
        centres = np.clip(on_line, half, 1 - half)
        boxes = shapely.box(*(centres - half).T, *(centres + half).T)
        clear = ~shapely.intersects(boxes[:, None], taken).any(axis=1)
        others = [region.feasible, *(each.line for each in region.limits if each.line is not line)]
        crossed = shapely.intersects(boxes[:, None], others).sum(axis=1)
        cost = crossed + np.abs(np.hypot(*(centres - design).T) - 0.3) + 5 * np.abs(centres - on_line).sum(axis=1)
        if clear.any():
            best = np.flatnonzero(clear)[cost[clear].argmin()]
            taken.append(boxes[best])
            yield centres[best], text, colour
