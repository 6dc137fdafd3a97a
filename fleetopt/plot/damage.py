"""A flooded ship, her residual curve, and the diagrams of her zones and cases."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import shapely

from fleetopt.analysis.damage.flooding import HEELS, body_of, shaped
from fleetopt.analysis.damage.index import IndexResult
from fleetopt.analysis.damage.one_case import FloodResult
from fleetopt.analysis.damage.survival import SurvivalResult
from fleetopt.geometry.slabs import Slabs
from fleetopt.plot import style
from fleetopt.plot.arrangement import LINE, PROFILE, draw_area, draw_hull
from fleetopt.ship.model import Ship

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw_flooded(figure: "Figure", result: FloodResult) -> None:
    """In profile, and in the section that cuts most of the flooded spaces."""
    ship, body = result.case.ship, body_of(result.case.ship)
    profile, section = figure.subplots(1, 2, width_ratios=[body.length, 1.6 * body.breadth])
    _profile(profile, ship)
    slabs = [shaped(ship, name).slabs for name in result.flooded]
    for each in slabs:
        draw_area(profile, each.bounds, PROFILE, facecolor=(style.SKY, 0.5), **LINE)
    ends = body.aft_perpendicular + np.array([0.0, body.length])
    draughts = [result.draught_aft, result.draught_fore]
    profile.plot(ends, draughts, "-", color=style.BLUE)
    x = _station(slabs)
    for each, colour in ((body.slabs, "#F6F7F8"), *((each, (style.SKY, 0.5)) for each in slabs)):
        _section(section, each, x, colour)
    y = 0.65 * body.breadth * np.array([-1, 1])
    water = np.interp(x, ends, draughts) - y * math.tan(math.radians(result.heel))
    section.plot(body.centreplane + y, water, "-", color=style.BLUE)
    if opening := result.opening:
        for axes, across in ((profile, opening["x"]), (section, opening["y"])):
            (mark,) = axes.plot([across], [opening["z"]], "X", color=style.VERMILION)
        figure.legend([mark], [f"The {opening['kind']} opening"], loc="outside lower center")
    section.set(aspect="equal", xlabel="y (m), to port", title=f"At x = {x:.1f} m")
    section.grid(False)
    profile.set_xlabel("x (m)")


def draw_residual(figure: "Figure", result: FloodResult) -> None:
    axes, gz, start = figure.subplots(), result.heeling.gz, abs(result.heel)
    afloat = result.heeling.afloat
    known = slice(len(afloat.angles) if afloat else 0)
    axes.axhline(0.0, color=style.INK, linewidth=0.6, linestyle="-")
    axes.plot(HEELS[known], gz[known], "-", color=style.BLUE, linewidth=2, label="GZ")
    if result.range > 0:
        counted = np.linspace(start, start + result.range, 100)
        axes.fill_between(
            counted, np.interp(counted, HEELS, gz), color=style.GREEN, alpha=0.25, label=f"Range, {result.range:.1f}°"
        )
        if result.opening and result.outcome == "floats":
            axes.axvline(counted[-1], color=style.PURPLE, linestyle="-.", label=f"Opening, {counted[-1]:.1f}°")
    axes.set(
        xlabel=f"Heel to {'starboard' if result.heeling.side > 0 else 'port'} (°)", ylabel="GZ (m)", xlim=(0, HEELS[-1])
    )
    axes.legend()


def draw_zones(figure: "Figure", result: IndexResult) -> None:
    """A breach from x1 to x2 is the point above their middle, as high as it is long."""
    from matplotlib.collections import PolyCollection

    *panels, profile = figure.subplots(4, sharex=True)
    x = result.zones
    for axes, (name, index) in zip(panels, result.partial.items(), strict=True):
        sums: dict[tuple[int, int], np.ndarray] = defaultdict(lambda: np.zeros(2))
        for case in (each for each in result.cases if each.draught == name):
            sums[case.zones[0] - 1, case.zones[-1] - 1] += case.p * case.v * np.array([case.s, 1.0])
        cells = [
            [
                ((x[a] + x[b]) / 2, max(x[b] - x[a], 0.0))
                for a, b in ((aft, fore), (aft, fore + 1), (aft + 1, fore + 1), (aft + 1, fore))
            ]
            for aft, fore in sums
        ]
        coloured = PolyCollection(
            cells,
            array=[s / (total or 1.0) for s, total in sums.values()],
            cmap="cividis",
            clim=(0, 1),
            edgecolor="white",
            linestyle="-",
        )
        axes.add_collection(coloured)
        axes.autoscale_view()
        axes.set(title=f"{name.capitalize()} draught: index {index:.3f}", ylabel="Length (m)", ylim=(0, None))
        axes.grid(False)
    figure.colorbar(coloured, ax=panels, label="s", shrink=0.5)
    _profile(profile, result.ship)
    profile.set_xlabel("x (m)")


def draw_margins(figure: "Figure", result: SurvivalResult) -> None:
    """Each set of spaces in the condition in which it is worst."""
    ship = result.worst_flooding.case.ship
    axes, profile = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    worst = {tuple(each.spaces): each for each in sorted(result.cases, key=lambda each: -each.margin)}
    for kind, colour in (("side", style.BLUE), ("bottom", style.GREEN), ("raking", style.PURPLE)):
        if cases := [each for each in worst.values() if each.breach.endswith(kind)]:
            ends = [[shaped(ship, name).slabs.envelope[:, 0] for name in each.spaces] for each in cases]
            x, margins = np.array([(np.min(each), np.max(each)) for each in ends]).T, [each.margin for each in cases]
            axes.plot(x, [margins, margins], "|-", color=colour, linewidth=1.2)[0].set_label(kind.capitalize())
    axes.axhline(0.0, color=style.VERMILION, linestyle="--", label="Limit")
    axes.set_ylabel("Least margin")
    figure.legend(loc="outside upper center", ncols=4)
    _profile(profile, ship)
    for name in result.worst.spaces:
        draw_area(profile, shaped(ship, name).slabs.bounds, PROFILE, facecolor=(style.SKY, 0.5), **LINE)
    profile.set(xlabel="x (m)", title="The spaces of the worst case")


def _profile(axes: "Axes", ship: Ship) -> None:
    draw_hull(axes, ship, PROFILE)
    for space in ship.spaces.values():
        if slabs := getattr(space, "slabs", None):
            draw_area(axes, slabs.bounds, PROFILE, facecolor="none", **LINE | {"edgecolor": "#AAAAAA"})


def _station(spaces: Sequence[Slabs]) -> float:
    """The x that cuts most of the spaces, and then the most area, clear of their ends."""
    ends = np.unique(np.concatenate([end for each in spaces for end in (each.aft, each.fore)]).round(3))
    x = (ends[:-1] + ends[1:])[:, None] / 2
    areas = np.array([((each.aft <= x) & (x < each.fore)) @ shapely.area(each.solids) for each in spaces])
    return float(x[np.lexsort((areas.sum(axis=0), np.count_nonzero(areas, axis=0)))[-1], 0])


def _section(axes: "Axes", slabs: Slabs, x: float, colour: object) -> None:
    for part in shapely.get_parts(slabs.solids[(slabs.aft <= x) & (x < slabs.fore)]):
        axes.fill(*part.exterior.xy, facecolor=colour, **LINE)
