"""Several optima over one another: their midship sections and their GZ curves."""

import math
import textwrap
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.criterion_results import item
from fleetopt.plot import style
from fleetopt.plot.chart import Chart
from fleetopt.ship.midship import MidshipSection
from fleetopt.ship.model import Ship

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDTH = 9.0
GZ_COLUMNS = 3
SECTION_COLUMNS = 5
_SPACES = {"ballast": "#BFE3F5", "fuel": "#D9C2A0", "hold": "#F3F0D0", "cargo_tank": "#F3F0D0"}
_OTHER_SPACE, _CONTAINERS = "#E4E4E4", "#F2C879"


def sections_chart(ships: Mapping[str, Ship]) -> Chart:
    """All over one another, and below that each with her spaces."""
    sections = {name: MidshipSection.from_ship(ship) for name, ship in ships.items()}
    columns, rows = min(len(ships), SECTION_COLUMNS), math.ceil(len(ships) / SECTION_COLUMNS)
    has_insides = any(each.spaces or each.containers for each in sections.values())

    def draw(figure: "Figure") -> None:
        parts: Any = figure.subfigures(2, height_ratios=[4.0, 2.6 * rows]) if has_insides else [figure]
        _draw_overlaid(parts[0], sections)
        if has_insides:
            panels = parts[1].subplots(rows, columns, squeeze=False, sharex=True, sharey=True).ravel()
            for axes, (name, section) in zip(panels, sections.items(), strict=False):
                _draw_section(axes, name, section)
            for axes in panels[len(sections) :]:
                axes.set_visible(False)
            _legend_below(parts[1], panels)

    note = "Each to the same scale, with its design waterline. Containers are drawn as the outline of their slots."
    return Chart("Midship sections", "sections", draw, (WIDTH, 4.0 + 2.6 * rows * has_insides), note)


def levers_chart(optima: Mapping[str, Mapping[str, Equilibrium]]) -> Chart:
    """A panel for each loading condition, and a curve for each optimum, which has them by name."""
    titles = {name: each.condition.title or name for own in optima.values() for name, each in own.items()}
    columns = 2 if len(titles) == 4 else min(len(titles), GZ_COLUMNS)
    rows = math.ceil(len(titles) / columns)

    def draw(figure: "Figure") -> None:
        panels = figure.subplots(rows, columns, squeeze=False).ravel()
        for axes, (condition, title) in zip(panels, titles.items(), strict=False):
            top = 0.1
            for index, (name, own) in enumerate(optima.items()):
                if condition in own:
                    top = max(top, _draw_levers(axes, name, own[condition], _look(index)))
            axes.axhline(0.0, color=style.INK, linewidth=0.6, linestyle="-")
            axes.set(title=title, xlabel="Heel (°)", ylabel="GZ (m)", xlim=(0, 90), ylim=(-0.3 * top, 1.1 * top))
            axes.set_xticks(range(0, 91, 15))
        for axes in panels[len(titles) :]:
            axes.set_visible(False)
        _legend_below(figure, panels)

    note = "On exact geometry. A dot marks the angle at which she floods."
    return Chart("GZ curves of each optimum", "levers", draw, (WIDTH, 0.9 + 2.5 * rows), note)


def _look(index: int) -> dict[str, Any]:
    return {"color": style.COLOURS[index % len(style.COLOURS)], "linestyle": style.DASHES[index % len(style.DASHES)]}


def _draw_levers(axes: "Axes", name: str, afloat: Equilibrium, look: dict[str, Any]) -> float:
    """Returns the maximum GZ."""
    curve, flooding = afloat.curve, item(afloat.first_particulars.flooding_angle)
    axes.plot(curve.angles, curve.levers[0], label=name, **look)
    if flooding < curve.end:
        axes.plot(flooding, item(curve.lever(flooding)), "o", markersize=4, color=look["color"])
    return float(curve.levers.max())


def _draw_overlaid(figure: Any, sections: Mapping[str, MidshipSection]) -> None:
    axes, key = figure.subplots(1, 2, width_ratios=[2, 1])
    widest = max(each.breadth for each in sections.values())
    for index, (name, section) in enumerate(sections.items()):
        look, size = _look(index), f"B {section.breadth:.2f} m, D {section.depth:.2f} m, T {section.draught:.2f} m"
        for part, ring in enumerate(_rings(section.hull)):
            axes.plot(*ring, linewidth=1.6, label=None if part else f"{textwrap.fill(name, 30)}\n{size}", **look)
        for ring in (ring for block in section.containers for ring in _rings(block)):
            axes.plot(*ring, linewidth=0.8, **look)
        for side in (-1, 1):
            axes.plot(side * np.array([section.breadth / 2, 0.62 * widest]), [section.draught] * 2, linewidth=1, **look)
    axes.set(xlabel="From the centreline (m)", ylabel="Above the keel (m)", aspect="equal")
    axes.grid(False)
    key.axis("off")
    key.legend(*axes.get_legend_handles_labels(), loc="center left", labelspacing=1.0, fontsize=9, handlelength=3)


def _draw_section(axes: "Axes", name: str, section: MidshipSection) -> None:
    areas = [(kind.replace("_", " "), shape, _SPACES.get(kind, _OTHER_SPACE)) for kind, shape in section.spaces]
    for label, shape, colour in [*areas, *(("containers", block, _CONTAINERS) for block in section.containers)]:
        for ring in _rings(shape):
            axes.fill(*ring, label=label, facecolor=colour, edgecolor=style.GREY, linewidth=0.6, linestyle="-")
    for ring in _rings(section.hull):
        axes.plot(*ring, color=style.INK, linewidth=1.2, linestyle="-")
    axes.axhline(section.draught, color=style.BLUE, linewidth=0.8, linestyle="--")
    axes.set(title=textwrap.fill(name, 20), aspect="equal")
    axes.grid(False)


def _rings(shape: Any) -> Iterator[Any]:
    """The y and z of the outside of each of its parts."""
    import shapely

    return (np.array(part.exterior.xy) for part in shapely.get_parts(shape) if part.area)


def _legend_below(figure: Any, panels: Any) -> None:
    entries = {
        label: handle for axes in panels for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(
        entries.values(),
        entries,
        loc="outside lower center",
        ncols=min(len(entries), 5 if len("".join(entries)) < 70 else 3),
        fontsize=9,
    )
