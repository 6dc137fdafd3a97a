"""Each of a booklet's tables, as it is printed."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.io.booklet_parts import Joined, beside, distinct, join
from fleetopt.io.booklet_titles import DENSITY, FRESH, SALT
from fleetopt.io.ship_schema import HullSection
from fleetopt.io.tables import (
    Field,
    Grid,
    Header,
    MissingColumnsError,
    Records,
    TableFile,
    read_grid_parts,
    read_parts,
)
from fleetopt.io.tables.directions import AMIDSHIPS
from series60.arrays import Array

MAX_ANGLES = 361

_WATERS = (r"intact|extreme|ext\.?|total", SALT, DENSITY, FRESH)
_ORIGINS = (AMIDSHIPS, r"(?:from |of )?(?:f\.?p\.?|fore? perp\w*)", r"from (?:zero pt\.?|origin)")
"""The origin of LCB and LCF is found from their size."""
_ENTRY = [
    Field("displacement", "t", required=False, qualifiers=_WATERS),
    Field("draught", "m", required=False),
    Field("volume", "m3", required=False),
    Field("trim", "m", required=False),
]
_HYDROSTATICS = [
    Field("draught", "m"),
    *(field for field in _ENTRY if field.name != "draught"),
    *(Field(name, "m", required=False) for name in ("km", "kb", "bm", "kml", "bml")),
    *(Field(name, "m", required=False, qualifiers=_ORIGINS) for name in ("lcb", "lcf")),
    Field("waterplane_area", "m2", required=False),
    Field("tpc", "t/cm", required=False, qualifiers=_WATERS),
    Field("mct", "tm/cm", required=False, qualifiers=_WATERS),
]
_HEEL, _KN = Field("heel", "deg"), Field("kn", "m", ("lk",), gaps=True)
_ANGLE = Field("angle", "deg", ("immersion angle", "angle of immersion", "heel"), required=False)
ANGLES = {
    "flooding": Field(
        "flooding_angle",
        "deg",
        ("downflooding angle", "angle of flooding", "angle of downflooding", "flooding", "downflooding", "θf", "φf"),
        required=False,
    ),
    "deck": Field(
        "deck_edge_angle",
        "deg",
        (
            "deck edge immersion angle",
            "deck immersion angle",
            "angle of deck edge immersion",
            "deck edge immersion",
            "deck immersion",
            "deck edge",
        ),
        required=False,
    ),
}
"""By a word that the table's title or its sheet's name is likely to hold."""


def read_hydrostatics(source: TableFile, hull: HullSection, warnings: list[str]) -> Joined:
    parts = read_parts(source, _HYDROSTATICS, lambda header: bool(header.matches.keys() & {"km", "bm"}))
    table = distinct(join(parts, str(source), hull, warnings), ["draught"], warnings)
    if (size := table.entry()) == "draught":
        raise InputError(f'{table.name}: there is no column "displacement". {_how_to_map("displacement")}')
    if "km" not in table.columns and not table.columns.keys() >= {"kb", "bm"}:
        raise InputError(f'{table.name}: there is no column "km", nor "kb" with "bm". {_how_to_map("km")}')
    _check_rising(table, size)
    return table


def read_cross_curves(source: TableFile, hull: HullSection, warnings: list[str]) -> Joined:
    """A row for each KN, from a list or from a grid either way round."""
    layouts: list[Callable[[], list[Records]]] = [
        lambda: read_parts(source, [*_ENTRY, _HEEL, _KN], lambda _: 1),
        lambda: list(map(_heels_across, read_grid_parts(source, _ENTRY, _HEEL, _KN, _suits_grid))),
        lambda: _heels_down(source, hull.depth or 0.0),
    ]
    for layout in layouts:
        try:
            table = join(layout(), str(source), hull, warnings)
        except MissingColumnsError:
            continue
        if "kn" in table.columns:
            table = table.only((table.columns["heel"] != 0) & np.isin(table.columns["heel"], _heels(table)))
        angles = _heels(table) if "kn" in table.columns else np.zeros(0)
        if not 3 <= len(angles) <= MAX_ANGLES or angles[0] < 0 or not 20 <= angles[-1] <= 180:
            raise InputError(
                f"{source}: KN is needed at 3 to {MAX_ANGLES} heels from 0° to 180°, reaching 20° at least."
            )
        return distinct(table, [table.entry(), "heel"], warnings)
    raise InputError(
        f'{source}: cross curves need a column of displacement or draught, and then either "heel" and "kn" '
        f"or a column of KN for each heel, headed by its angle. {_how_to_map('displacement')}"
    )


def read_angles(source: TableFile, kind: str, hull: HullSection, warnings: list[str]) -> Joined:
    """One of ``ANGLES``, in the column "angle". Its own heading counts for most, and then its title."""
    own, (other,) = ANGLES[kind], ANGLES.keys() - {kind}

    def suits(header: Header) -> int:
        title = f"{header.sheet.name} {header.title}".lower()
        if own.name in header.matches:
            return 4
        if _ANGLE.name not in header.matches or _KN.name in header.matches:
            return 0
        return 2 + (kind[:5] in title) - (other[:5] in title)

    fields = [*_ENTRY, _ANGLE, *ANGLES.values(), replace(_KN, required=False)]
    table = join(read_parts(source, fields, suits), str(source), hull, warnings)
    column = own.name if own.name in table.columns else _ANGLE.name
    if column not in table.columns or _KN.name in table.columns:
        raise InputError(f'{table.name}: there is no column "{own.name}" or "angle". {_how_to_map(own.name)}')
    key = table.entry()
    table = replace(
        table, columns={name: table.columns[name] for name in ("trim", key)} | {"angle": table.columns[column]}
    )
    if (negative := table.columns["angle"] < 0).any():
        raise InputError(f"{table.places[negative.argmax()]}: the angle is negative.")
    return distinct(table, [key], warnings)


def _heels(table: Joined) -> Array:
    return np.unique(table.columns["heel"][~np.isnan(table.columns["kn"])])


def _how_to_map(name: str) -> str:
    return f'If it has another heading, write {{ file = "...", columns = {{ "that heading" = "{name}" }} }}.'


def _suits_grid(header: Header) -> int:
    words = f"{header.sheet.name} {header.title} {header.numbered[0].label}"
    return header.is_over_numbers * (1 + bool(re.search(r"(?i)(?<![a-z])kn(?![a-z])|cross|panto", words)))


def _heels_across(grid: Grid) -> Records:
    return _listed(grid, "heel")


def _heels_down(source: TableFile, depth: float) -> list[Records]:
    """The headings are draughts if they can be, and otherwise displacements, unless the corner says volume."""
    failure = None
    for key in _ENTRY[1], _ENTRY[0], _ENTRY[2]:
        try:
            grids = read_grid_parts(source, [_HEEL], key, _KN, _suits_grid)
        except MissingColumnsError:
            raise
        except InputError as error:
            failure = failure or error
            continue
        words = f"{grids[0].corner} {grids[0].label} {grids[0].records.title.text}"
        named = "volume" if re.search(r"(?i)\bvol|∇|m[3³]\b(?<!/m.)", words) else "displacement"
        if key.name == ("draught" if key.name == "draught" and grids[0].headings.max() < 2 * depth else named):
            return [_listed(grid, key.name) for grid in grids]
    raise failure or MissingColumnsError(str(source))


def _listed(grid: Grid, across: str) -> Records:
    records, count = grid.records, len(grid.headings)
    columns = {name: np.repeat(column, count) for name, column in records.columns.items()}
    return replace(
        records,
        row_numbers=np.repeat(records.row_numbers, count).tolist(),
        columns={**columns, across: np.tile(grid.headings, len(records)), "kn": grid.values.ravel()},
        headings=records.headings | {across: grid.corner},
    )


def _check_rising(table: Joined, name: str) -> None:
    known = table.only(~np.isnan(table.columns[name]))
    known = known.only(np.lexsort((known.columns["draught"], known.columns["trim"])))
    values, trims = known.columns[name], known.columns["trim"]
    for at in np.flatnonzero((np.diff(values) <= 0) & (np.diff(trims) == 0))[:1]:
        # The first of the two is at fault if it is too large for the row after them as well.
        too_large = at + 2 < len(values) and trims[at + 2] == trims[at] and values[at + 2] <= values[at]
        row, other = (at, at + 1) if too_large else (at + 1, at)
        raise InputError(
            f"{known.places[row]}: {name} must rise with draught, but is {values[row]:g} here and "
            f"{values[other]:g} in {beside(known, other, row)}. Correct it, or remove the row."
        )
