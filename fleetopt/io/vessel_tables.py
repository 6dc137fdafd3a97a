"""The tables that a vessel file names. See docs/vessel-file.md."""

from collections.abc import Mapping

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.geometry.bonjean import BonjeanCurves, MetacentreCurve
from fleetopt.geometry.distribution import Distribution
from fleetopt.io.tables import Field, Records, TableFile, read_grid, read_table
from fleetopt.ship.limits import StrengthLimits
from fleetopt.ship.slots import CAPACITIES, ContainerSlots
from fleetopt.ship.spaces import Space
from fleetopt.ship.weights import Weight, Weights
from series60.arrays import Array, Flags

MAX_ROWS = {"locations": 1000, "tanks": 200, "lightship": 2000, "frames": 500, "hydrostatics": 10_000, "bonjean": 500}
LARGEST_NUMBER = 1e9
"""Beyond it, a figure in metres, tonnes or tonne-metres is a slip, and would ruin the solver's scaling."""

_EXTENT = [Field("aft", "m", ("x aft", "aft end")), Field("fore", "m", ("x fore", "fore end", "fwd", "forward"))]
FIELDS = {
    "locations": [
        Field("name", synonyms=("location",), text=True),
        Field("bay", text=True),
        Field("level", text=True),
        *_EXTENT,
        Field("tcg", "m", required=False),
        Field("bottom", "m"),
        Field("top", "m"),
        *(Field(name, "t" if unit == "t" else "") for name, unit in CAPACITIES.items()),
    ],
    "tanks": [
        Field("name", synonyms=("tank",), text=True),
        *_EXTENT,
        Field("capacity", "t"),
        Field("initial", "t", required=False),
        Field("tcg", "m", required=False),
        Field("vcg_empty", "m", required=False),
        Field("vcg_full", "m", ("vcg", "kg")),
        Field("free_surface_moment", "t·m", required=False),
    ],
    "lightship": [
        Field("name", text=True, required=False),
        *_EXTENT,
        Field("mass", "t"),
        Field("vcg", "m"),
        Field("tcg", "m", required=False),
    ],
    "frames": [
        Field("name", synonyms=("frame",), text=True, required=False),
        Field("x", "m"),
        Field("min_shear", "t"),
        Field("max_shear", "t"),
        Field("min_bending", "t·m"),
        Field("max_bending", "t·m"),
    ],
    "hydrostatics": [
        Field("trim", "m", required=False),
        Field("draught", "m"),
        Field("displacement", "t"),
        Field("km", "m"),
    ],
}


def require(table: Records, holds: Flags | np.bool_, fault: str) -> None:
    """Refuse the first row for which something does not hold."""
    if not holds.all():
        raise InputError(f"{table.place(int(holds.argmin()))}: {fault}.")


def choices(table: Records, name: str, meanings: Mapping[str, bool], wanted: str) -> Flags:
    """A column of words, each of which means yes or no."""
    words = [text.casefold() for text in table.texts(name)]
    for index, word in enumerate(words):
        if word not in meanings:
            raise InputError(
                f'{table.place(index)}: {name} is "{table.texts(name)[index][:60]}", and must be {wanted}.'
            )
    return np.array([meanings[word] for word in words], dtype=bool)


def read_records(path: TableFile, name: str, warnings: list[str]) -> Records:
    """One of the tables of FIELDS. In a workbook it is found by its headings."""
    return _within_limits(read_table(path, FIELDS[name]), name, warnings)


def locations(table: Records) -> ContainerSlots:
    on_deck = choices(table, "level", {"deck": True, "hold": False}, '"deck" or "hold"')
    bottom, top = table.numbers("bottom"), table.numbers("top")
    require(table, top > bottom, "top must be above bottom")
    capacities = np.array([_not_negative(table, name) for name in CAPACITIES])
    if not capacities[0].sum() >= 1:
        raise InputError(f"{table.source}: the locations have no room for any box.")
    tcg = table.numbers("tcg", 0.0)
    return ContainerSlots(_names(table), table.texts("bay"), *_extent(table), tcg, bottom, top, on_deck, capacities)


def tanks(table: Records, density: float) -> dict[str, Space]:
    capacity, initial = table.numbers("capacity"), _not_negative(table, "initial")
    require(table, capacity > 0, "capacity must be above 0")
    require(table, initial <= capacity, "initial is more than the capacity")
    full, empty = table.numbers("vcg_full"), table.numbers("vcg_empty", np.inf)
    empty = np.where(np.isinf(empty), full, empty)
    require(table, empty <= full, "vcg_empty is above vcg_full")
    moment, (aft, fore) = _not_negative(table, "free_surface_moment"), _extent(table)
    rows = np.column_stack([capacity, table.numbers("tcg", 0.0), empty, full, moment, initial]).tolist()
    return {
        name: Space.ballast_tank(Distribution(aft[[at]], fore[[at]], np.ones(1)), density, *rows[at])
        for at, name in enumerate(_names(table))
    }


def lightship(table: Records) -> Weights:
    rows = np.column_stack(
        [*_extent(table), _not_negative(table, "mass"), table.numbers("vcg"), table.numbers("tcg", 0.0)]
    )
    blocks = Weights(Weight.between("Lightship", *row) for row in rows.tolist())
    if blocks.mass < 1:
        raise InputError(f"{table.source}: the lightship weighs less than a tonne.")
    return blocks


def frames(table: Records) -> StrengthLimits:
    x = _distinct(table, "x")
    order = np.argsort(x)
    bands = []
    for name in ("shear", "bending"):
        band = np.array([table.numbers(f"min_{name}"), table.numbers(f"max_{name}")])
        require(table, band[1] - band[0] >= 1, f"min_{name} must be below max_{name}, and is usually negative")
        bands.append(band[:, order])
    return StrengthLimits(x[order], bands[0], bands[1])


def metacentres(table: Records) -> list[MetacentreCurve]:
    table.require_rising("displacement", along="draught", within="trim")
    trims, displacements, km = table.numbers("trim", 0.0), _not_negative(table, "displacement"), table.numbers("km")
    curves = []
    for trim in np.unique(trims):
        rows = np.flatnonzero(trims == trim)
        if len(rows) < 2:
            raise InputError(f"{table.place(rows[0])}: at least two draughts are needed at a trim of {trim:g} m.")
        rows = rows[np.argsort(displacements[rows])]
        curves.append(MetacentreCurve(float(trim), displacements[rows], km[rows]))
    return curves


def bonjean(path: TableFile, warnings: list[str]) -> BonjeanCurves:
    grid = read_grid(path, [Field("x", "m")], heading_unit="m", unit="m2")
    table = _within_limits(grid.records, "bonjean", warnings)
    stations = _distinct(table, "x")
    draughts, areas = np.sort(grid.headings), grid.values[:, np.argsort(grid.headings)]
    if len(stations) < 2 or np.abs(draughts).max() > LARGEST_NUMBER:
        raise InputError(f"{table.source}: at least two stations are needed, and draughts in metres.")
    require(table, ~np.isnan(areas).any(axis=1), "an area is empty; write 0 where the station is dry")
    require(table, ((areas >= 0) & (areas <= LARGEST_NUMBER)).all(axis=1), "an area is negative or far too large")
    require(table, (np.diff(areas) >= 0).all(axis=1), "the area must not fall as the draught rises")
    if np.diff(areas)[:, -1].sum() < 0.01:
        raise InputError(f"{table.source}: no area grows between the last two draughts. Leave out the last.")
    if areas[:, 0].any():
        if draughts[0] <= 0:
            raise InputError(f"{table.source}: the first draught must be one at which every area is 0.")
        draughts, areas = np.append(0.0, draughts), np.column_stack([np.zeros(len(areas)), areas])
    return BonjeanCurves(np.sort(stations), draughts, areas[np.argsort(stations)])


def _within_limits(table: Records, name: str, warnings: list[str]) -> Records:
    if len(table) > MAX_ROWS[name]:
        raise InputError(f"{table.source}: the table has {len(table):,} rows, and the limit is {MAX_ROWS[name]:,}.")
    for field, column in table.columns.items():
        if isinstance(column, np.ndarray):
            require(table, ~(np.abs(column) > LARGEST_NUMBER), f"{field} is beyond the limit of {LARGEST_NUMBER:g}")
    warnings += table.warnings
    return table


def _extent(table: Records) -> tuple[Array, Array]:
    aft, fore = table.numbers("aft"), table.numbers("fore")
    require(table, fore >= aft, "fore is less than aft, but x runs forward")
    return aft, fore


def _not_negative(table: Records, name: str) -> Array:
    values = table.numbers(name, 0.0)
    require(table, values >= 0, f"{name} must not be negative")
    return values


def _names(table: Records) -> list[str]:
    _require_unique(table, "name", np.array(table.texts("name")))
    return table.texts("name")


def _distinct(table: Records, name: str) -> Array:
    _require_unique(table, name, table.numbers(name))
    return table.numbers(name)


def _require_unique(table: Records, name: str, values: Array) -> None:
    firsts = np.unique(values, return_index=True)[1]
    require(table, np.isin(np.arange(len(values)), firsts), f"this {name} is in an earlier row too")
