"""Mistyped figures in a booklet, found by comparing each with its neighbours and its sisters."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import PchipInterpolator

from fleetopt.core.words import listed
from fleetopt.geometry.booklet import BookletBody
from fleetopt.geometry.booklet_agreement import NEAR_DECK, NEAR_KEEL, km_from_kn
from fleetopt.geometry.booklet_tables import (
    Change,
    Printed,
    Role,
    Slip,
    kn_name,
    mended,
)
from fleetopt.geometry.outliers import MIN_ROWS, Check, Columns, Outlier, find_outliers, forecast_of, rounding_error
from series60.arrays import Array

HEIGHT, LEVER = 0.001, 0.0015
"""Of the breadth: the roughness that is allowed in KB and KM, and in KN."""
CENTRES = {"lcb": 0.001, "lcf": 0.01}
"""Of the length. The waterplane changes in steps where a flat stern meets the water."""
FRACTIONS = {"km": 0.002, "bm": 0.004, "kml": 0.04, "bml": 0.04, "waterplane_area": 0.015, "tpc": 0.015, "mct": 0.04}
"""Of the figure itself."""
DRAUGHT, ANGLE = 0.008, 1.5
"""Metres and degrees."""
ABRUPT = 25.0
"""How many times more roughness is allowed in end rows near the keel or the deck, where a knuckle may hide."""
MAX_SLIPS = 100

_NAMES = {
    "kn": "the cross curves",
    "tpc": "TPC",
    "mct": "MCT",
    "waterplane_area": "the waterplane area",
    "angle": "the angle",
}
_UNITS = {
    "displacement": " t",
    "volume": " m³",
    "waterplane_area": " m²",
    "tpc": " t/cm",
    "mct": " t·m/cm",
    "angle": "°",
}


def find_slips(body: BookletBody) -> list[Slip]:
    """The cross curves come first, since once corrected they bear witness to KM."""
    slips = list(_cross_curve_slips(body.tables["cross_curves"], body.breadth))[:MAX_SLIPS]
    implied_km = km_from_kn(mended(body.tables, slips)["cross_curves"])
    for role, table in body.tables.items():
        for rows in table.by_trim() if role != "cross_curves" else ():
            columns = {name: column[rows] for name, column in table.columns.items()}
            if role == "hydrostatics":
                checks = list(_hydrostatic_checks(columns, body, implied_km, float(table.trims[rows.start])))
            else:
                floor = np.full(rows.stop - rows.start, ANGLE + rounding_error(columns["angle"]))
                # Beyond 90° an angle counts for nothing, and tables cut it off there or at their last heel.
                checks = [Check(lambda each: np.minimum(each["angle"], 90.0), floor, ("angle",))]
            if len(slips) < MAX_SLIPS:
                slips += [_slip(role, table, rows, each) for each in find_outliers(columns, table.key, checks)]
    return slips


def _hydrostatic_checks(
    columns: Columns, body: BookletBody, implied_km: Callable[[Array, Array, float], Array], trim: float
) -> Iterator[Check]:
    density, has = body.tables["hydrostatics"].density, columns.keys()
    size, per_volume = ("displacement", density) if "displacement" in has else ("volume", 1.0)
    sizes = np.maximum(_typical(columns[size]), 1e-3 * np.median(columns[size]))
    rise = np.median(np.diff(columns[size]) / np.diff(columns["draught"]))
    floors = {
        name: rounding_error(column) + FRACTIONS.get(name, 0.0) * _typical(column) for name, column in columns.items()
    }
    for name in has & {"kb", "km", "bm"}:
        # KM is above half the breadth only at light draughts, where it falls steeply and unevenly.
        floors[name] += HEIGHT * body.breadth + 0.025 * np.maximum(_typical(columns[name]) - body.breadth / 2, 0.0)
    for name in has & CENTRES.keys():
        floors[name] += CENTRES[name] * body.length
    for name in has & {"displacement", "volume"}:
        floors[name] += DRAUGHT * rise

    draughts, heel = columns["draught"], math.radians(body.angles[0])
    steep = sizes[min(2, len(sizes) - 1)] > 2 * columns[size][0] or draughts[0] < NEAR_KEEL * body.breadth
    abrupt = (draughts > NEAR_DECK * body.depth) | (draughts < NEAR_KEEL * body.breadth / 2)
    abrupt[0] |= steep
    from_end = np.minimum(np.arange(len(sizes)), np.arange(len(sizes))[::-1])
    leeway = np.where(abrupt, np.where(from_end < 2, ABRUPT, 3.0), 1.0)
    leeway[0] *= 1.0 if columns[size][0] > 0.2 * columns[size][1] else np.inf
    leeway[-1] *= 1 + 10 * (draughts[-1] - draughts[-2]) / body.depth  # A long step may hide a knuckle.

    def own(name: str) -> Check:
        if name in ("km", "bm", "kml", "bml", "lcb"):  # As moments they are smooth down to the keel.
            origin = float(np.nanmedian(columns[name])) if name == "lcb" and not np.isnan(columns[name]).all() else 0.0
            return Check(lambda each: (each[name] - origin) * each[size], leeway * floors[name] * sizes, (name, size))
        return Check(lambda each: each[name], leeway * floors[name], (name, "draught") if name == size else (name,))

    def compared(total: str, *parts: str, scale: float = 1.0) -> Iterator[Check]:
        if has >= {total, *parts}:
            names = (total, *parts)
            floor = floors[total] / 2 + sum(rounding_error(columns[part]) for part in (total, *parts))
            yield Check(lambda each: each[total] - scale * sum(each[part] for part in parts), floor, names, names)

    yield from (own(name) for name in columns if name != "draught")
    yield from compared("km", "kb", "bm")
    yield from compared("kml", "kb", "bml")
    yield from compared("displacement", "volume", scale=density)
    yield from compared("tpc", "waterplane_area", scale=density / 100)
    if has >= {"mct", "bml"}:
        factor = density / per_volume / 100 / body.length
        yield Check(
            lambda each: each["mct"] - factor * each[size] * each["bml"],
            floors["mct"],
            ("mct", "bml", size),
            ("mct", "bml"),
        )
    if area := next(filter(has.__contains__, ("tpc", "waterplane_area")), None):
        per_area = per_volume * (100 / density if area == "tpc" else 1.0)
        steps = np.gradient(columns["draught"])
        yield Check(
            lambda each: each[size] - per_area * cumulative_trapezoid(each[area], each["draught"], initial=0),
            leeway * (floors[size] + 0.01 * rise * steps),
            (size, "draught"),
            (area, size),
        )
    heights = ("km",) if "km" in has else ("kb", "bm")
    if body.angles[0] <= 15:
        rounding = rounding_error(body.tables["cross_curves"].columns[kn_name(body.angles[0])]) / math.sin(heel)
        floor = floors[heights[-1]] + rounding + 0.3 * math.tan(heel) ** 2 * _typical(columns[heights[-1]])
        is_sparser = len(body.tables["cross_curves"].trims) < 0.75 * len(body.tables["hydrostatics"].trims)
        edge = body.breadth * math.tan(heel)
        walled = (draughts > edge) & (draughts < body.depth - 0.7 * edge)
        yield Check(
            lambda each: (
                sum(each[name] for name in heights) - implied_km(each["draught"], each[size] / per_volume, trim)
            ),
            np.where(walled & ~abrupt, floor * (3 if is_sparser else 1), np.inf),
            (*heights, size),
            ("kn",),
        )


def _cross_curve_slips(table: Printed, breadth: float) -> Iterator[Slip]:
    names = list(map(kn_name, table.angles))
    for rows in table.by_trim():
        columns = {name: column[rows] for name, column in table.columns.items()}
        keys, floor = columns[table.key], LEVER * breadth + rounding_error(columns[names[-1]])
        kept = np.arange(len(keys))
        found = _kn_outliers(columns, table.key, names, floor)
        if misplaced := _misplaced_row(
            keys, np.array([columns[name] for name in names]).T, table.order[rows], found, floor
        ):
            slip = _slip("cross_curves", table, rows, misplaced._replace(column=table.key))
            yield replace(slip, reach=(-math.inf, math.inf))
            kept = np.delete(kept, misplaced.row)
            found = _kn_outliers({name: column[kept] for name, column in columns.items()}, table.key, names, floor)
        found = [each._replace(row=int(kept[each.row])) for each in found]
        for each in found:
            row, at = np.array([columns[name][each.row] for name in names]), names.index(each.column)
            from_end = min(np.searchsorted(kept, each.row), len(kept) - 1 - np.searchsorted(kept, each.row))
            is_plain = from_end > 2 or (from_end > 0 and abs(row[at] - each.expected) > 5 * floor)
            if is_plain or _fits_its_row(table.angles, row, at, each.expected):
                yield _slip("cross_curves", table, rows, each)


def _fits_its_row(angles: Array, kn: Array, at: int, corrected: float) -> bool:
    """Near an end a row has few neighbours, so the next heels must bear out a correction. KN is odd in the heel."""
    heels, levers = (np.concatenate([-each[2::-1], [0.0], each]) for each in (angles, kn))
    levers[heels == -angles[at]] = -corrected
    expected, spread = forecast_of(heels, levers, at + 4)
    return bool(abs(kn[at] - expected) > max(4 * abs(corrected - expected), spread))


def _kn_outliers(columns: Columns, key: str, names: list[str], floor: float) -> list[Outlier]:
    """Near the keel, KN at a small heel grows as 1/T, and KN times the key is the smoother."""
    shift = 0.0 if columns[key].min() > 0 else 1.0 - columns[key].min()

    def moment(name: str) -> Check:
        return Check(lambda each: each[name] * (each[key] + shift), floor * (columns[key] + shift), (name,))

    return list(find_outliers(columns, key, list(map(moment, names))))


def _misplaced_row(
    keys: Array, kn: Array, order: NDArray[np.intp], found: list[Outlier], floor: float
) -> Outlier | None:
    """A row whose levers belong together, but at another displacement or draught than its own."""
    suspects = {row for row in {each.row for each in found} if sum(each.row == row for each in found) > 1}
    turns = np.flatnonzero(np.sign(np.diff(order)) != np.sign(np.median(np.diff(order))))
    suspects |= {*turns.tolist(), *(turns + 1).tolist()} if len(turns) == 1 else set()
    best: tuple[float, Outlier | None] = (3 * floor, None)
    for row in suspects if len(keys) > MIN_ROWS else ():
        others = np.delete(keys, row)
        curves, places = PchipInterpolator(others, np.delete(kn, row, axis=0)), np.linspace(others[0], others[-1], 2001)
        misfits = np.abs(curves(places) - kn[row]).mean(axis=1)
        place, printed = places[misfits.argmin()], np.abs(curves(np.clip(keys[row], *others[[0, -1]])) - kn[row]).mean()
        if misfits.min() < min(best[0], printed / 3) and place not in others:
            best = misfits.min(), Outlier("", row, float(place), 0.0, [])
    return best[1]


def _slip(role: Role, table: Printed, rows: slice, outlier: Outlier) -> Slip:
    column, row = outlier.column, rows.start + outlier.row
    printed, unit, place = table.columns[column][row], _UNITS.get(column, " m"), table.places[column][row]
    witnesses = [_witness(each, column) for each in outlier.checks]
    named = list(
        dict.fromkeys(sorted(witnesses or ["the levers in its row"], key=lambda each: each != "its neighbours"))
    )
    digits = 0 if abs(outlier.expected) >= 1000 else 1 if abs(outlier.expected) >= 100 or column == "angle" else 2
    text = (
        f"{place}: {_name(column)} is {printed:,.7g}{unit}, but by {listed(named)} it should be about "
        f"{outlier.expected:z,.{digits}f}{unit}. Correct it, or remove the row."
    )
    amounts = [outlier.expected - printed + side * outlier.doubt for side in (0, -1, 1)]
    corrections = tuple((Change(column, row, amount),) for amount in amounts)
    return Slip(role, place, text, corrections, table.trims[row], table.reach(rows, row))


def _witness(check: Check, column: str) -> str:
    return " with ".join(_name(each) for each in check.witnesses if each != column) or "its neighbours"


def _name(column: str) -> str:
    return _NAMES.get(column) or (column.upper() if len(column) <= 3 else column if "°" in column else f"the {column}")


def _typical(column: Array) -> Array:
    """The size of each figure, whatever slip is made in one."""
    sizes = np.pad(np.abs(np.nan_to_num(column)), 1, mode="reflect")
    return np.asarray(np.median([sizes[:-2], sizes[1:-1], sizes[2:]], axis=0))
