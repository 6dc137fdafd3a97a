"""A table of Bonjean curves: a row for each station, or for each station and draught."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.geometry.bonjean import BonjeanCurves
from fleetopt.geometry.booklet import BookletBody
from fleetopt.io.documents import Document
from fleetopt.io.links import TableLink
from fleetopt.io.tables import Field, MissingColumnsError, Records, TableFile, read_grid, read_table
from series60.arrays import Array

MAX_STATIONS, MAX_DRAUGHTS = 500, 2_000
LARGEST = 1e9
ROUNDING = 5e-4
"""Of the greatest area."""
ALIGNED = 0.2
"""Over the length: how far the ends of a hull may lie from its perpendiculars."""
NEAR, AGREE = 0.015, 0.02
"""Over the length, and over the volume."""
_X = Field("x", "m")


def read_bonjean(link: TableLink, aft_perpendicular: float, length: float, document: Document) -> BonjeanCurves:
    table, draughts, areas = _by_station(link.table(document))
    document.warnings += table.warnings
    stations, areas, draughts = table.numbers("x"), areas[:, np.argsort(draughts)], np.sort(draughts)
    table.require(
        np.isin(np.arange(len(table)), np.unique(stations, return_index=True)[1]), "this x is in an earlier row too"
    )
    if min(areas.shape) < 2 or np.abs(draughts).max() > LARGEST:
        raise InputError(f"{table.source}: at least two stations are needed, and draughts in metres.")
    table.require(~np.isnan(areas).any(axis=1), "an area is empty; write 0 where the station is dry")
    table.require(((areas >= 0) & (areas <= LARGEST)).all(axis=1), "an area is negative or far too large")
    areas, given = np.maximum.accumulate(areas, axis=1), areas
    table.require((areas - given <= ROUNDING * areas.max()).all(axis=1), "the area must not fall as the draught rises")
    if np.diff(areas)[:, -1].sum() < 0.01:
        raise InputError(f"{table.source}: no area grows between the last two draughts. Leave out the last.")
    if areas[:, 0].any():
        if draughts[0] <= 0:
            raise InputError(f"{table.source}: the first draught must be one at which every area is 0.")
        draughts, areas = np.append(0.0, draughts), np.column_stack([np.zeros(len(areas)), areas])
    stern, bow = stations.min(), stations.max()
    if max(abs(stern - aft_perpendicular), abs(bow - aft_perpendicular - length)) > ALIGNED * length:
        raise document.error(
            f"the Bonjean stations run from {stern:g} to {bow:g} m, but must run from about {aft_perpendicular:g}, "
            f"the aft perpendicular, to about the forward one, {aft_perpendicular + length:g} m."
        )
    return BonjeanCurves(np.sort(stations), draughts, areas[np.argsort(stations)])


def _by_station(source: TableFile) -> tuple[Records, Array, Array]:
    """A row for each station, the draughts, and the areas."""
    with suppress(MissingColumnsError):
        table = read_table(source, [_X, Field("draught", "m"), Field("area", "m2")], subject="bonjean")
        _, first, station = np.unique(table.numbers("x"), return_index=True, return_inverse=True)
        draughts, level = np.unique(table.numbers("draught"), return_inverse=True)
        _check_size(table, len(first), len(draughts))
        firsts = np.unique(station * len(draughts) + level, return_index=True)[1]
        table.require(np.isin(np.arange(len(table)), firsts), "this x and draught are in an earlier row too")
        areas = np.full((len(first), len(draughts)), np.nan)
        areas[station, level] = table.numbers("area")
        return table.in_order(first), draughts, areas
    grid = read_grid(source, [_X], heading_unit="m", unit="m2")
    _check_size(grid.records, *grid.values.shape)
    return grid.records, grid.headings, grid.values


def _check_size(table: Records, stations: int, draughts: int) -> None:
    for count, limit, name in ((stations, MAX_STATIONS, "stations"), (draughts, MAX_DRAUGHTS, "draughts")):
        if count > limit:
            raise InputError(f"{table.source}: the table has {count:,} {name}, and the limit is {limit:,}.")


def with_bonjean(body: BookletBody, link: TableLink, document: Document) -> BookletBody:
    """The curves must give her own displacement. End stations just inside her perpendiculars reach to them."""
    curves = read_bonjean(link, body.aft_perpendicular, body.length, document)
    (stern, bow), x = body.ends, curves.stations
    ends = np.clip([stern, bow], x[[0, -1]] - [NEAR * body.length, 0], x[[0, -1]] + [0, NEAR * body.length])
    curves = BonjeanCurves(np.r_[ends[0], x, ends[1]], curves.draughts, np.pad(curves.areas, ((1, 1), (0, 0)), "edge"))
    draught = min(sum(body.draughts) / 2, float(curves.draughts[-1]))
    if draught >= body.draughts[0]:
        own, tabled = (
            curves.buoyancy(body.length, 1.0, draught, 0.0).total,
            body.hydrostatics(np.array([draught])).volume[0],
        )
        if abs(own / tabled - 1) > AGREE:
            raise InputError(
                f"{link.file}: at a draught of {draught:.2f} m the areas give {own:,.0f} m³, and the hydrostatics "
                f"{tabled:,.0f} m³. They must be whole sections, from end to end of her."
            )
    return replace(body, bonjean=curves)
