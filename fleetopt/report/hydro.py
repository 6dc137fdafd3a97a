"""What ``hydro`` shows."""

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fleetopt.api.hydro import Bonjean, HydroResult
from fleetopt.geometry.hull_body import HullBody
from fleetopt.report import style
from fleetopt.report.page import Block, Chart, Column, Page, Table, number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = {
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
_FIRST_OF_FORM = list(_COLUMNS).index("volume")
_PANELS = [
    ("Displacement (t)", ["displacement"]),
    ("Above z = 0 (m)", ["kb", "km"]),
    ("Along the ship (m)", ["lcb", "lcf"]),
    ("Area (m²)", ["waterplane_area", "wetted_surface"]),
    ("MCT (t·m/cm)", ["mct"]),
    ("Coefficient", ["block_coefficient", "prismatic_coefficient", "midship_coefficient", "waterplane_coefficient"]),
]
MAX_CURVES = 12


def page(result: HydroResult) -> Page:
    keys = list(_COLUMNS)
    note = "WPA is the waterplane's area and WSA the wetted surface. Form coefficients are on LWL and BWL."
    blocks: list[Block] = [
        _table(result, "Hydrostatics", keys[:_FIRST_OF_FORM], "hydrostatics"),
        _table(result, "Areas and form", ["draught", *keys[_FIRST_OF_FORM:]], "form", note if result.bonjean else ""),
        Chart("Hydrostatic curves", "hydrostatics", partial(_draw_hydrostatics, result), (9.0, 6.0)),
        _cross_curves(result),
        Chart("Cross curves", "cross_curves", partial(_draw_cross_curves, result)),
    ]
    if result.bonjean and isinstance(body := result.ship.body, HullBody):
        blocks += [
            Chart("Body plan", "body_plan", partial(_draw_body_plan, result, body), (7.0, 5.5)),
            Chart("Bonjean curves", "bonjean", partial(_draw_bonjean, result, body), (9.0, 4.0)),
            _bonjean(result.bonjean),
            _offsets(result),
        ]
    return Page(f"Hydrostatics of {result.name}", _summary(result), blocks)


def _summary(result: HydroResult) -> list[str]:
    design = result.ship.design_draught
    row = next((each for each in result.hydrostatics if each.draught == design), None)
    row = row or max(result.hydrostatics, key=lambda each: each.draught)
    return [
        f"At a draught of {row.draught:g} m she displaces {number(row.displacement)} t in water of "
        f"{result.water_density:g} t/m³, and KM is {row.km:.3f} m.",
        f"Her length is {result.length:.2f} m from x = {result.ship.body.aft_perpendicular:z.2f} m, "
        f"her breadth {result.breadth:.2f} m and her depth {result.depth:.2f} m.",
    ]


def _known(result: HydroResult, keys: list[str]) -> list[str]:
    return [key for key in keys if any(math.isfinite(getattr(each, key)) for each in result.hydrostatics)]


def _table(result: HydroResult, title: str, keys: list[str], name: str, note: str = "") -> Table:
    keys = _known(result, keys)
    rows = [[getattr(each, key) for key in keys] for each in result.hydrostatics]
    return Table(title, [_COLUMNS[key] for key in keys], rows, name, note)


def _cross_curves(result: HydroResult) -> Table:
    curves = result.cross_curves
    shown = (curves.angles != 0) | (np.abs(curves.kn) >= 5e-4).any(axis=0)  # Upright, KN is 0 unless she is lopsided.
    angles = [Column(f"{each:g}°", digits=3) for each in curves.angles[shown]]
    rows = np.column_stack([[each.draught for each in result.hydrostatics], curves.displacements, curves.kn[:, shown]])
    note = ("At free trim." if curves.free_trim else "At level trim.") if result.bonjean else "From the booklet."
    columns = [_COLUMNS["draught"], _COLUMNS["displacement"], *angles]
    return Table("Cross curves, KN (m)", columns, rows.tolist(), "cross_curves", note)


def _bonjean(bonjean: Bonjean) -> Table:
    columns = [Column("x", "m", 2), *(Column(f"{draught:g} m", digits=2) for draught in bonjean.draughts)]
    rows = np.column_stack([bonjean.x, bonjean.areas.T]).tolist()
    return Table("Immersed section areas (m²) by draught", columns, rows, "bonjean", in_terminal=False)


def _offsets(result: HydroResult) -> Table:
    columns = [Column("x", "m", 3), Column("Outline"), Column("y", "m", 3), Column("z", "m", 3)]
    rows = [
        (section.x, count, *point)
        for section in result.sections
        for count, outline in enumerate(section.outlines, start=1)
        for point in outline.tolist()
    ]
    return Table("Points of the body plan", columns, rows, "body_plan", in_terminal=False)


def _draw_hydrostatics(result: HydroResult, figure: "Figure") -> None:
    rows = sorted(result.hydrostatics, key=lambda each: each.draught)
    for axes, (label, keys) in zip(figure.subplots(2, 3, sharey=True).flat, _PANELS, strict=True):
        for key in _known(result, keys):
            values = [getattr(each, key) for each in rows]
            axes.plot(values, [each.draught for each in rows], marker=".", markersize=4, label=_COLUMNS[key].heading)
        axes.set(xlabel=label, ylabel="Draught (m)", visible=bool(axes.lines))
        if len(keys) > 1 and axes.lines:
            axes.legend()


def _draw_cross_curves(result: HydroResult, figure: "Figure") -> None:
    from matplotlib import colormaps

    curves, axes = result.cross_curves, figure.subplots()
    order, heeled = np.argsort(curves.displacements), np.flatnonzero(curves.angles)
    shown = heeled[:: math.ceil(len(heeled) / MAX_CURVES) or 1]
    for column, shade in zip(shown, np.linspace(0.0, 0.9, len(shown)), strict=True):
        line = curves.displacements[order], curves.kn[order, column]
        axes.plot(*line, ".-", markersize=4, color=colormaps["viridis"](shade), label=f"{curves.angles[column]:g}°")
    axes.set(xlabel="Displacement (t)", ylabel="KN (m)")
    if len(shown):
        axes.legend(title="Heel", loc="upper left", bbox_to_anchor=(1.0, 1.0), reverse=True)


def _draw_body_plan(result: HydroResult, body: HullBody, figure: "Figure") -> None:
    """The usual way: the after body on the left, and the fore body on the right."""
    from matplotlib.patches import Rectangle

    axes = figure.subplots()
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


def _draw_bonjean(result: HydroResult, body: HullBody, figure: "Figure") -> None:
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
