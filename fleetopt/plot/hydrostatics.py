"""Hydrostatic curves, cross curves, Bonjean curves and the body plan."""

import math
from typing import TYPE_CHECKING

import numpy as np

from fleetopt.analysis.hydro import HydroResult
from fleetopt.core.table import Column
from fleetopt.geometry.hull_body import HullBody
from fleetopt.plot import style
from fleetopt.plot.chart import axes_for, legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLUMNS = {
    "draught": Column("Draught", "m", 3),
    "displacement": Column("Displ.", "t"),
    "lcb": Column("LCB", "m", 3),
    "kb": Column("KB", "m", 3),
    "km": Column("KM", "m", 3),
    "km_longitudinal": Column("KML", "m"),
    "lcf": Column("LCF", "m", 3),
    "tpc": Column("TPC", "t/cm"),
    "mct": Column("MCT", "t·m/cm"),
    "volume": Column("Volume", "m³"),
    "waterplane_area": Column("WPA", "m²"),
    "wetted_surface": Column("WSA", "m²"),
    "waterline_length": Column("LWL", "m", 2),
    "waterline_breadth": Column("BWL", "m", 2),
    "block_coefficient": Column("CB", digits=4),
    "prismatic_coefficient": Column("CP", digits=4),
    "midship_coefficient": Column("CM", digits=4),
    "waterplane_coefficient": Column("CW", digits=4),
}
_PANELS = [
    ("Displacement (t)", ["displacement"]),
    ("Above z = 0 (m)", ["kb", "km"]),
    ("Along the ship (m)", ["lcb", "lcf"]),
    ("Area (m²)", ["waterplane_area", "wetted_surface"]),
    ("MCT (t·m/cm)", ["mct"]),
    ("Coefficient", ["block_coefficient", "prismatic_coefficient", "midship_coefficient", "waterplane_coefficient"]),
]
MAX_CURVES = 12


def cross_curves(result: HydroResult, ax: "Axes | None" = None) -> "Axes":
    """KN (m) over displacement (t), with a line for each heel.

    Parameters
    ----------
    result
        Of ``hydro``.
    ax
        The axes to draw on, which are returned. By default, those of a new pyplot figure.

    Examples
    --------
    >>> ax = fleetopt.plot.cross_curves(fleetopt.hydro("cargo-ship"))
    """
    from matplotlib import colormaps

    with axes_for(ax) as axes:
        if (curves := result.cross_curves) is None:
            raise result.ship.error("she has no cross curves to draw.")
        order, heeled = np.argsort(curves.displacements), np.flatnonzero(curves.angles)
        shown = heeled[:: math.ceil(len(heeled) / MAX_CURVES) or 1]
        for column, shade in zip(shown, np.linspace(0.0, 0.9, len(shown)), strict=True):
            line = curves.displacements[order], curves.kn[order, column]
            axes.plot(*line, ".-", markersize=4, color=colormaps["viridis"](shade), label=f"{curves.angles[column]:g}°")
        axes.set(xlabel="Displacement (t)", ylabel="KN (m)")
        if len(shown):
            legend(axes, title="Heel", reverse=True)
    return axes


def body_plan(result: HydroResult, ax: "Axes | None" = None) -> "Axes":
    """The sections (m), with the after body on the left and the fore body on the right.

    Parameters
    ----------
    result
        Of ``hydro``.
    ax
        The axes to draw on, which are returned. By default, those of a new pyplot figure.

    Examples
    --------
    >>> ax = fleetopt.plot.body_plan(fleetopt.hydro("cargo-ship"))
    """
    from matplotlib.patches import Rectangle

    with axes_for(ax) as axes:
        body = result.ship.body
        if not result.sections:
            raise result.ship.error("a body plan needs her geometry, and she has only tables.")
        for section in result.sections:
            is_fore = section.x > body.aft_perpendicular + body.length / 2
            width = (2 if is_fore else -2) * body.breadth
            half = Rectangle((body.centreplane, 0), width, 1, transform=axes.get_xaxis_transform())
            for outline in section.outlines:
                closed = np.concatenate([outline, outline[:1]])
                (line,) = axes.plot(*closed.T, "-", linewidth=0.8, color=style.BLUE if is_fore else style.VERMILION)
                line.set_clip_path(half)
        axes.axvline(body.centreplane, color=style.INK, linewidth=0.6, linestyle="-")
        if design := result.ship.design_draught:
            axes.axhline(design, color=style.GREY, linewidth=0.8, linestyle="--")
        axes.set(xlabel="y (m)", ylabel="z (m)", aspect="equal", title="After body (left) and fore body (right)")
    return axes


def known_columns(result: HydroResult, keys: list[str]) -> list[str]:
    return [key for key in keys if any(math.isfinite(getattr(each, key)) for each in result.hydrostatics)]


def draw_hydrostatics(result: HydroResult, figure: "Figure") -> None:
    rows = sorted(result.hydrostatics, key=lambda each: each.draught)
    for axes, (label, keys) in zip(figure.subplots(2, 3, sharey=True).flat, _PANELS, strict=True):
        for key in known_columns(result, keys):
            values = [getattr(each, key) for each in rows]
            axes.plot(values, [each.draught for each in rows], marker=".", markersize=4, label=COLUMNS[key].heading)
        axes.set(xlabel=label, ylabel="Draught (m)", visible=bool(axes.lines))
        if len(keys) > 1 and axes.lines:
            axes.legend()


def draw_bonjean(result: HydroResult, body: HullBody, figure: "Figure") -> None:
    """Each curve starts from its own station, as on a drawing."""
    axes = figure.subplots()
    heights = np.concatenate([outline[:, 1] for section in result.sections for outline in section.outlines])
    levels = np.linspace(heights.min(), heights.max(), 80)
    areas = body.section_areas(result.sections, levels)
    scale = float(f"{areas.max() / (0.12 * body.length):.1g}")
    for section, curve in zip(result.sections, areas.T, strict=True):
        axes.axvline(section.x, color=style.PALE, linewidth=0.8, linestyle="-")
        drawn = levels <= max(outline[:, 1].max() for outline in section.outlines) + 1e-9
        axes.plot(section.x + curve[drawn] / scale, levels[drawn], "-", color=style.BLUE, linewidth=1)
    axes.grid(False, axis="x")
    axes.set(xlabel=f"x (m). From each station, 1 m stands for {scale:g} m² of section.", ylabel="Draught (m)")
