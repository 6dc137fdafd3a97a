"""Tables of offsets: a list of points for each section, or a grid of stations against waterlines."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.geometry.meshes.mesh import Indices
from fleetopt.io.tables import Field, MissingColumnsError, Records, read_grid, read_table
from series60.arrays import Array

MAX_STATIONS = 2_000
MAX_POINTS = 1_000
"""In one section."""

_X = Field("x", "m", ("station", "stn", "section", "distance"))
_Z = Field("z", "m", ("height", "waterline", "wl"))
_Y = Field("half_breadth", "m", ("y", "offset"))


def read_offsets(path: Path, unit: str, warnings: list[str]) -> tuple[Array, list[Array]]:
    """Rising stations, and each one's rows of half-breadth and z from the keel up, all in ``unit``.

    That is the unit of numbers for which the table states none.
    """
    fields = [replace(field, unit=unit) for field in (_X, _Y, _Z)]
    rows: Indices
    try:
        records = read_table(path, fields)
        points, rows = np.column_stack([records.numbers(field.name) for field in fields]), np.arange(len(records))
    except MissingColumnsError as as_list:
        try:
            records, points, rows = _grid_points(path, unit)
        except MissingColumnsError:
            raise InputError(
                f"{as_list} Offsets can also be a grid, with x down the side and z along the top."
            ) from None
    warnings += records.warnings
    if points[:, 1].max() <= 0:
        points[:, 1] *= -1
    if (negative := points[:, 1] < 0).any():
        raise InputError(f"{records.place(rows[negative.argmax()])}: a half-breadth is negative. Give one side only.")

    order = np.argsort(points[:, 0], kind="stable")
    stations, starts = np.unique(points[order, 0], return_index=True)
    if not 2 <= len(stations) <= MAX_STATIONS:
        raise InputError(f"{path}: offsets need from 2 to {MAX_STATIONS:,} stations, and these have {len(stations):,}.")
    members = np.split(order, starts[1:])
    return stations, [_keel_up(points[each, 1:], records.place(rows[each[0]])) for each in members]


def _grid_points(path: Path, unit: str) -> tuple[Records, Array, Indices]:
    """The points of a grid, whichever way round it is, and the row of each."""
    side = Field("x", unit, (*_X.synonyms, _Z.name, *_Z.synonyms))
    grid = read_grid(path, [side], heading_unit=unit, unit=unit)
    grid.records.require_rising("x", along="x")
    x, z, values = grid.records.numbers("x"), grid.headings, grid.values
    rows = np.broadcast_to(np.arange(len(x))[:, None], values.shape)
    if grid.label in _X.names() or (grid.label not in _Z.names() and np.ptp(z) > np.ptp(x)):
        x, z, values, rows = z, x, values.T, rows.T
    order = np.argsort(z)
    z, values, rows = z[order], values[:, order], rows[:, order]
    # An empty cell under a station's first offset is clear of the hull; one above its last is over the deck.
    known = ~np.isnan(values)
    values = np.where(np.cumsum(known, axis=1) == 0, 0.0, values)
    station, waterline = np.nonzero(~np.isnan(values) & known.any(axis=1, keepdims=True))
    if not len(station):
        raise InputError(f"{path}: the grid has no offsets.")
    points = np.column_stack([x[station], values[station, waterline], z[waterline]])
    return grid.records, points, rows[station, waterline]


def _keel_up(section: Array, place: str) -> Array:
    """Points are joined in the order given, which lets a section have a tunnel or a cambered deck."""
    if len(section) > MAX_POINTS:
        raise InputError(f"{place}: this section has more than the limit of {MAX_POINTS:,} points.")
    if section[0, 1] > section[-1, 1]:
        section = section[::-1]
    climbs = np.sign(np.diff(section[:, 1]))
    if np.count_nonzero(np.diff(climbs[climbs != 0])) > 2:
        raise InputError(f"{place}: this section's points go up and down. List them in order from keel to deck.")
    return section
