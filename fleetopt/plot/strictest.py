"""The map of which rule set is strictest."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.feasibility.envelopes import in_window
from fleetopt.plot import map_lines, map_parts, style
from fleetopt.plot.chart import Chart
from fleetopt.plot.map_parts import KeyEntry
from fleetopt.study.rule_maps import RuleMap
from series60.arrays import Flags

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fleetopt.plot.labels import Labeller

MET, BROKEN = 0.09, 0.28
"""The strength of a set's colour where every set is met, and where it is not."""
ROOM_FOR_A_NAME = 0.09
"""Over the map's width: the radius of the clear circle that a name needs."""


def strictest_chart(name: str, found: RuleMap, centre: str) -> Chart:
    """``centre`` says what the design in the middle is."""
    contours = map_lines.numbered(
        map_lines.boundary_stretch(each.name, index, found.labels[row], lines)
        for index, each in enumerate(found.rule_sets)
        for row, lines in each.boundary.items()
    )
    shades = list(_shades(found))
    key = [
        KeyEntry(centre, map_parts.STAR | {"markersize": 11}),
        *(map_parts.swatch(words, colour) for words, colour, _ in shades),
        *map_parts.line_entries(contours),
    ]

    def draw_map(axes: "Axes", _: int, prefix: str) -> None:
        grid = found.grid
        map_parts.frame(axes, found.study, grid.view, grid.x, grid.y, f"The strictest of {found.study.rule_names}")
        for _words, colour, cells in shades:
            axes.contourf(grid.x, grid.y, cells.astype(float), [0.49, 2.0], colors=[colour])
        map_parts.mark_optimum(axes, grid.view)
        labeller = map_parts.labeller_round(axes, grid.view)
        _name_areas(axes, found, labeller)
        map_parts.draw_lines(axes, contours, labeller, prefix)

    def probe(figure: "Figure") -> dict[str, object]:
        panel = map_parts.probe_grid(
            figure.axes[0], found.study, found.grid, found.labels, found.owners, contours, f"{name}-0"
        )
        return {"panels": [panel | {"met": "Meets every rule set"}]}

    draw, size = map_parts.panels(name, [key], draw_map)
    note = (
        "Where a set fails, the strictest is the one whose boundary is furthest off; where all are met, the one whose "
        "boundary is nearest. Of sets that share a boundary, the first is named. The hatching points to the side that "
        f"fails. {found.grid.view.held} The study's other constraints are not shown."
    )
    return Chart(f"Which rule set is strictest: {found.title}", name, draw, size, note, probe)


def _name_areas(axes: "Axes", found: RuleMap, labeller: "Labeller") -> None:
    """An outline and a name for each set's area, which tell them apart in grey print too."""
    from scipy.ndimage import distance_transform_edt

    grid = found.grid
    clear = np.ones_like(found.passes)
    for line in (line for each in found.rule_sets for lines in each.boundary.values() for line in lines):
        columns, rows = (in_window(grid, line) * (len(grid.x) - 1)).round().astype(int).T
        clear[rows, columns] = False
    for index, each in enumerate(found.rule_sets):
        area = found.strictest == index
        if area.any() and not area.all():
            axes.contour(grid.x, grid.y, area, [0.5], colors=["white"], linewidths=2, linestyles="-", zorder=1)
        room = distance_transform_edt(np.pad(area & clear, 1))[1:-1, 1:-1]
        if room.max() > ROOM_FOR_A_NAME * len(grid.x):
            row, column = divmod(int(room.argmax()), len(grid.x))
            look: dict[str, Any] = {"ha": "center", "va": "center", "weight": "bold", "fontsize": 10}
            colour = map_lines.rule_look(index)["color"]
            labeller.keep_clear_of(
                axes.text(grid.x[column], grid.y[row], f"{each.name}\nis strictest", color=colour, **look)
            )


def _shades(found: RuleMap) -> Iterator[tuple[str, tuple[float, ...], Flags]]:
    """The words, the colour and the points of each area that is in the window."""
    from matplotlib.colors import to_rgb

    for index, each in enumerate(found.rule_sets):
        ink = 1 - np.array(to_rgb(map_lines.rule_look(index)["color"]))
        for words, strength, side in (("and fails", BROKEN, ~found.passes), ("and all are met", MET, found.passes)):
            if (cells := (found.strictest == index) & side).any():
                yield f"{each.name} is strictest, {words}", tuple(1 - strength * ink), cells
    if not found.covered.all():
        yield "outside the hull family's range", to_rgb(style.PALE), ~found.covered
