"""What ``hydro`` shows."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fleetopt import plot
from fleetopt.analysis.hydro import Bonjean, CrossCurves, HydroResult
from fleetopt.core.table import Column, Table
from fleetopt.core.words import listed, number
from fleetopt.geometry.hull_body import HullBody
from fleetopt.plot.arrangement import can_be_drawn, draw_capacity_plan
from fleetopt.plot.chart import Chart, alone
from fleetopt.plot.hydrostatics import COLUMNS, draw_bonjean, draw_hydrostatics, known_columns
from fleetopt.report.page import Block, Page
from fleetopt.ship.spaces import ShapedSpace

_FIRST_OF_FORM = list(COLUMNS).index("volume")


def page(result: HydroResult) -> Page:
    keys = list(COLUMNS)
    note = "WPA is the waterplane's area and WSA the wetted surface. Form coefficients are on LWL and BWL."
    blocks: list[Block] = [
        _table(result, "Hydrostatics", keys[:_FIRST_OF_FORM], "hydrostatics"),
        _table(result, "Areas and form", ["draught", *keys[_FIRST_OF_FORM:]], "form", note if result.bonjean else ""),
        Chart("Hydrostatic curves", "hydrostatics", partial(draw_hydrostatics, result), (9.0, 6.0)),
    ]
    if curves := result.cross_curves:
        blocks += [
            _cross_curves(result, curves),
            Chart("Cross curves", "cross_curves", alone(plot.cross_curves, result)),
        ]
    if result.bonjean and isinstance(body := result.ship.body, HullBody):
        blocks += [
            Chart("Body plan", "body_plan", alone(plot.body_plan, result), (7.0, 5.5)),
            Chart("Bonjean curves", "bonjean", partial(draw_bonjean, result, body), (9.0, 4.0)),
            _bonjean(result.bonjean),
            _offsets(result),
        ]
    if result.spaces:
        blocks += _spaces(result)
    return Page(f"Hydrostatics of {result.name}", _summary(result), blocks)


def _summary(result: HydroResult) -> list[str]:
    design = result.ship.design_draught
    row = next((each for each in result.hydrostatics if each.draught == design), None)
    row = row or max(result.hydrostatics, key=lambda each: each.draught)
    length = f"Her length is {result.length:.2f} m from x = {result.ship.body.aft_perpendicular:z.2f} m"
    sizes = {"breadth": result.breadth, "depth": result.depth}
    return [
        f"At a draught of {row.draught:g} m she displaces {number(row.displacement)} t in water of "
        f"{result.water_density:g} t/m³, and KM is {row.km:.3f} m.",
        listed([length, *(f"her {name} {size:.2f} m" for name, size in sizes.items() if size > 0)]) + ".",
    ]


def _table(result: HydroResult, title: str, keys: list[str], name: str, note: str = "") -> Table:
    keys = known_columns(result, keys)
    rows = [[getattr(each, key) for key in keys] for each in result.hydrostatics]
    return Table(title, [COLUMNS[key] for key in keys], rows, name, note)


def _cross_curves(result: HydroResult, curves: CrossCurves) -> Table:
    shown = (curves.angles != 0) | (np.abs(curves.kn) >= 5e-4).any(axis=0)  # Upright, KN is 0 unless she is lopsided.
    angles = [Column(f"{each:g}°", digits=3) for each in curves.angles[shown]]
    rows = np.column_stack([[each.draught for each in result.hydrostatics], curves.displacements, curves.kn[:, shown]])
    note = ("At free trim." if curves.free_trim else "At level trim.") if result.bonjean else "From the booklet."
    columns = [COLUMNS["draught"], COLUMNS["displacement"], *angles]
    return Table("Cross curves, KN (m)", columns, rows.tolist(), "cross_curves", note)


def _spaces(result: HydroResult) -> Iterator[Block]:
    figures = [
        Column("Volume", "m³", 1),
        *(Column(each, "m", 3) for each in ("LCG", "TCG", "KG")),
        Column("Inertia", "m⁴", 1),
    ]
    full = [
        (each.name, each.kind, each.capacity, each.lcg[-1], each.tcg[-1], each.kg[-1], each.max_inertia)
        for each in result.spaces
    ]
    note = "The inertia is the greatest of the free surface. Times a liquid's density, it is the free-surface moment."
    yield Table("Spaces", [Column("Space"), Column("Kind"), *figures], full, "spaces", note)
    if can_be_drawn(result.ship) and any(each.ends for each in result.ship.spaces.values()):
        is_exact = all(isinstance(each, ShapedSpace) for each in result.ship.spaces.values())
        note = "" if is_exact else "A space without geometry is drawn as a box of its volume, if its ends are known."
        yield Chart("Capacity plan", "capacity_plan", partial(draw_capacity_plan, ship=result.ship), (9.0, 6.0), note)
    rows = [
        (each.name, *row)
        for each in result.spaces
        for row in np.column_stack([each.level, each.volume, each.lcg, each.tcg, each.kg, each.inertia]).tolist()
    ]
    columns = [Column("Space"), Column("Level", "m", 3), *figures]
    yield Table("Capacity tables", columns, rows, "capacities", in_terminal=False, folded=True)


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
    return Table("Points of the body plan", columns, rows, "body_plan", in_terminal=False, in_page=False)
