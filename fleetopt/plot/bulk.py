"""The figures of ``load``."""

from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from fleetopt.cargo.bulk.result import LoadResult
from fleetopt.core.words import amount
from fleetopt.plot import style

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_IN_LEGEND = 24
LONGEST_NAME = 30


def draw_stack(result: LoadResult, figure: "Figure") -> None:
    """The hold in section. Its breadth follows its plan area, and is the ship's where that is greatest."""
    axes, problem, body = figure.subplots(), result.cargo_problem, result.voyage.ship.body
    breadth, keel = np.nan_to_num(body.breadth, nan=1.0), body.baseline
    areas = np.diff(problem.hold.volumes) / np.diff(problem.hold.heights)
    heights = np.minimum(np.repeat(problem.hold.heights, 2)[1:-1], problem.hold.level(problem.cargo_volume))
    half = np.repeat(areas / areas.max() * breadth / 2, 2)
    axes.axhspan(keel, result.draught, color=style.SKY, alpha=0.15, linewidth=0)
    axes.fill_betweenx(heights, -half, half, facecolor="white", edgecolor=style.INK, linestyle="-")
    layers = []
    for layer, colour in zip((each for each in result.cargo if each.mass > 0), cycle(style.COLOURS[:6]), strict=False):
        band = np.clip(heights, layer.bottom, layer.top)
        shape = axes.fill_betweenx(band, -half, half, color=colour, alpha=0.55, linewidth=0)
        layers.append((shape, f"{layer.name[:LONGEST_NAME]}, {amount(layer.mass, 't')}"))
    water = axes.axhline(result.draught, color=style.BLUE, linestyle="--", linewidth=1)
    axes.plot([0, 0], [result.kg, result.km], color=style.INK, linestyle="-", linewidth=1)
    for name, height, marker, side in (("G", result.kg, "o", 1), ("M", result.km, "^", -1), ("K", keel, "s", 1)):
        axes.plot(0, height, marker=marker, color=style.INK, markersize=6, clip_on=False)
        axes.annotate(
            f"{name}  {height:.2f} m",
            (0, height),
            xytext=(9 * side, 0),
            textcoords="offset points",
            horizontalalignment="left" if side > 0 else "right",
            verticalalignment="center",
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.5},
        )
    # The legend reads as the stack does, from the top down.
    entries = [*layers[::-1][:MAX_IN_LEGEND], (water, f"Waterline, {result.draught:.2f} m")]
    axes.legend(*zip(*entries, strict=True), loc="upper left", bbox_to_anchor=(1.0, 1.0))
    top = max(heights[-1], result.km, result.draught)
    axes.set(xlim=(-0.6 * breadth, 0.6 * breadth), ylim=(keel - 0.04 * top, 1.05 * top), xticks=[])
    axes.set(
        ylabel="Height (m)", xlabel="Breadth in proportion to the hold's plan area", title=f"GM {result.gm:z.3f} m"
    )
    axes.grid(visible=False)


def draw_gm_curve(result: LoadResult, figure: "Figure") -> None:
    axes = figure.subplots()
    gm, revenue, bound = np.array([(each.min_gm, each.revenue, each.upper_bound) for each in result.gm_curve]).T
    axes.plot(gm, revenue, marker=".", label="Best revenue")
    if not result.interpolated and np.any(bound > 1.001 * revenue):
        axes.plot(gm, bound, label="Upper bound")
    if result.cargo:
        required = result.voyage.min_gm if np.isfinite(result.voyage.min_gm) else result.gm
        axes.plot(required, result.revenue, "o", color=style.VERMILION, label="This voyage")
    if np.isfinite(result.greatest_gm):
        label = f"Maximum GM, {result.greatest_gm:.2f} m"
        axes.axvline(result.greatest_gm, color=style.GREY, linestyle=":", label=label)
    axes.set(xlabel="Required GM (m)", ylabel="Revenue")
    axes.legend()
