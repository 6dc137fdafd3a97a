"""A booklet checked against itself: each figure with its neighbours, and each column with its sisters."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import PchipInterpolator

from fleetopt.core.words import listed
from fleetopt.geometry.booklet import BookletBody
from fleetopt.geometry.booklet_tables import (
    Change,
    Printed,
    Role,
    Slip,
    TrimTable,
    derived,
    kn_name,
    mended,
    with_pole,
)
from fleetopt.geometry.outliers import MIN_ROWS, Check, Columns, Outlier, find_outliers
from series60.arrays import Array

HEIGHT, LEVER = 0.001, 0.0015
"""Of the breadth: the roughness that is allowed in KB and KM, and in KN."""
CENTRES = {"lcb": 0.001, "lcf": 0.01}
"""Of the length. The waterplane changes in steps where a flat stern meets the water."""
FRACTIONS = {"km": 0.002, "bm": 0.004, "kml": 0.04, "bml": 0.04, "waterplane_area": 0.015, "tpc": 0.015, "mct": 0.04}
"""Of the figure itself."""
DRAUGHT, ANGLE = 0.008, 1.5
"""Metres and degrees."""
MAX_SLIPS = 100

_NAMES = {"tpc": "TPC", "mct": "MCT", "waterplane_area": "the waterplane area", "angle": "the angle"}
_UNITS = {
    "displacement": " t",
    "volume": " m³",
    "waterplane_area": " m²",
    "tpc": " t/cm",
    "mct": " t·m/cm",
    "angle": "°",
}


class Shortfalls(NamedTuple):
    """By how much the KM that the cross curves imply is less than the hydrostatic table's, at some draughts."""

    draughts: Array
    km: Array
    metres: Array
    reliable: bool
    """False if at the first heel her bilge is out of the water or her deck is in it, so that KN says little of KM."""


def find_slips(body: BookletBody) -> list[Slip]:
    """The cross curves come first, since once corrected they bear witness to KM."""
    slips = list(_cross_curve_slips(body.tables["cross_curves"], body.breadth))[:MAX_SLIPS]
    implied_km = _implied_km(mended(body.tables, slips)["cross_curves"])
    for role, table in body.tables.items():
        for rows in table.by_trim() if role != "cross_curves" else ():
            columns = {name: column[rows] for name, column in table.columns.items()}
            if role == "hydrostatics":
                checks = list(_hydrostatic_checks(columns, body, implied_km, float(table.trims[rows.start])))
            else:
                floor = np.full(rows.stop - rows.start, ANGLE + _rounding(columns["angle"]))
                # Beyond 90° an angle counts for nothing, and tables cut it off there or at their last heel.
                checks = [Check(lambda each: np.minimum(each["angle"], 90.0), floor, ("angle",))]
            if len(slips) < MAX_SLIPS:
                slips += [_slip(role, table, rows, each) for each in find_outliers(columns, table.key, checks)]
    return slips


def km_shortfalls(body: BookletBody) -> Shortfalls:
    """Cross curves from the keel start as KM·sin φ."""
    table, (low, high) = body.tables["cross_curves"], body.draughts
    rise = body.breadth / 2 * np.tan(np.radians(body.angles[0]))
    draughts = np.unique(body.tables["hydrostatics"].columns["draught"])
    draughts = draughts[(draughts >= max(low, 2 * rise)) & (draughts <= min(high, body.depth - rise))]
    water = body.hydrostatics(draughts[:: len(draughts) // 50 + 1] if len(draughts) else np.array([(low + high) / 2]))
    metres = water.km - _implied_km(table)(water.draught, water.volume, 0.0)
    known = ~np.isnan(metres)
    return Shortfalls(water.draught[known], water.km[known], metres[known], bool(len(draughts)))


def pole_slip(body: BookletBody) -> list[Slip]:
    """Many cross curves are drawn for an assumed KG, and then fall short of KM by that much at every draught."""
    shortfalls, table = km_shortfalls(body), body.tables["cross_curves"]
    if not len(shortfalls.metres):
        return []
    pole = float(np.median(shortfalls.metres))
    if abs(pole) <= _allowed(body, shortfalls, 0.02) * np.median(shortfalls.km):
        return []
    text = (
        f"{table.name}: KN at {body.angles[0]:g}° implies a KM that is {abs(pole):.2f} m "
        f"{'less' if pole > 0 else 'more'} than the hydrostatic table's. KN must be from the keel, with no assumed KG, "
        "unless the title gives that KG."
    )
    return [Slip("cross_curves", table.name, text, (with_pole(table, pole),))]


def agreement(body: BookletBody, by_km: bool) -> Iterator[str]:
    """Warnings of sisters that differ over more than one row."""
    table = body.tables["hydrostatics"]
    columns, used = table.columns, derived(table, body.length)
    if {"displacement", "volume"} <= columns.keys() and (volume := np.nansum(columns["volume"])) > 0:
        # The shell adds a little to the displacement.
        density = columns["displacement"][~np.isnan(columns["volume"])].sum() / volume
        if not 0.99 < density / table.density < 1.02:
            yield (
                f"{table.name}: displacement over volume is {density:.3f} t/m³, but the tables are taken to "
                f"be for water of {table.density:g}. Give hull.table_density."
            )
    layers = np.sum([np.trapezoid(used["waterplane_area"][rows], used["draught"][rows]) for rows in table.by_trim()])
    gained = sum(np.ptp(used["volume"][rows]) for rows in table.by_trim())
    if len(table.trims) >= 2 * MIN_ROWS - 1 and abs(layers / gained - 1) > 0.08:
        name = "the waterplane area" if "waterplane_area" in columns else "TPC"
        yield f"{table.name}: {name} is {layers / gained:.2f} times what the displacements give. Check its unit."
    shortfalls = km_shortfalls(body)
    beyond = np.abs(shortfalls.metres) > _allowed(body, shortfalls, 0.05) * shortfalls.km
    for at in np.flatnonzero(beyond)[: int(by_km)]:
        yield (
            f"{body.cross_curves.name}: at a draught of {shortfalls.draughts[at]:.2f} m, KN at {body.angles[0]:g}° "
            f"implies a KM of about {shortfalls.km[at] - shortfalls.metres[at]:.3f} m, and the hydrostatic table has "
            f"{shortfalls.km[at]:.3f} m. Check both."
        )


def _allowed(body: BookletBody, shortfalls: Shortfalls, fraction: float) -> float:
    heel = math.radians(body.angles[0])
    rounding = _rounding(body.tables["cross_curves"].columns[kn_name(body.angles[0])]) / math.sin(heel)
    allowed = min(fraction + math.tan(heel) ** 2, 0.25) if shortfalls.reliable else 0.25
    return allowed + rounding / float(shortfalls.km.min(initial=np.inf))


def _implied_km(table: Printed) -> Callable[[Array, Array, float], Array]:
    """KM from KN, at draughts with their volumes and at a trim. NaN outside the cross curves.

    With wall sides, KN/sin φ is KM + BM·tan² φ/2, so that two small heels give KM alone.
    """
    heels = np.radians(table.angles[:2])
    first, second = (table.columns[kn_name(each)] / np.sin(np.radians(each)) for each in table.angles[:2])
    one, two = np.tan(heels) ** 2
    km = first - (second - first) * one / (two - one) if table.angles[1] <= 15 and two > 2 * one else first
    shift = 0.0 if table.keys.min() > 0 else 1.0 - table.keys.min()
    moments = TrimTable(table.trims, table.keys, (km * (table.keys + shift))[:, None])

    def implied(draughts: Array, volumes: Array, trim: float) -> Array:
        keys = draughts if table.key == "draught" else volumes
        return np.asarray(moments(keys, trim)[:, 0] / np.maximum(keys + shift, 1e-9))

    return implied


def _hydrostatic_checks(
    columns: Columns, body: BookletBody, implied_km: Callable[[Array, Array, float], Array], trim: float
) -> Iterator[Check]:
    density, has = body.tables["hydrostatics"].density, columns.keys()
    size, per_volume = ("displacement", density) if "displacement" in has else ("volume", 1.0)
    sizes = np.maximum(_typical(columns[size]), 1e-3 * np.median(columns[size]))
    rise = np.median(np.diff(columns[size]) / np.diff(columns["draught"]))
    floors = {name: _rounding(column) + FRACTIONS.get(name, 0.0) * _typical(column) for name, column in columns.items()}
    for name in has & {"kb", "km", "bm"}:
        floors[name] += HEIGHT * body.breadth
    for name in has & CENTRES.keys():
        floors[name] += CENTRES[name] * body.length
    for name in has & {"displacement", "volume"}:
        floors[name] += DRAUGHT * rise

    def own(name: str) -> Check:
        if name in ("km", "bm", "kml", "bml", "lcb"):  # As moments they are smooth down to the keel.
            origin = float(np.nanmedian(columns[name])) if name == "lcb" and not np.isnan(columns[name]).all() else 0.0
            return Check(lambda each: (each[name] - origin) * each[size], floors[name] * sizes, (name, size))
        return Check(lambda each: each[name], floors[name], (name, "draught") if name == size else (name,))

    def compared(total: str, *parts: str, scale: float = 1.0) -> Iterator[Check]:
        if has >= {total, *parts}:
            floor = floors[total] / 2 + sum(_rounding(columns[part]) for part in (total, *parts))
            yield Check(lambda each: each[total] - scale * sum(each[part] for part in parts), floor, (total, *parts))

    yield from (own(name) for name in columns if name != "draught")
    yield from compared("km", "kb", "bm")
    yield from compared("kml", "kb", "bml")
    yield from compared("displacement", "volume", scale=density)
    yield from compared("tpc", "waterplane_area", scale=density / 100)
    if has >= {"mct", "bml"}:
        factor = density / per_volume / 100 / body.length
        yield Check(lambda each: each["mct"] - factor * each[size] * each["bml"], floors["mct"], ("mct", "bml", size))
    if area := next(filter(has.__contains__, ("tpc", "waterplane_area")), None):
        per_area = per_volume * (100 / density if area == "tpc" else 1.0)
        steps = np.gradient(columns["draught"])
        yield Check(
            lambda each: each[size] - per_area * cumulative_trapezoid(each[area], each["draught"], initial=0),
            floors[size] + 0.01 * rise * steps,
            (size, "draught"),
            _name(area),
        )
    heights, heel = ("km",) if "km" in has else ("kb", "bm"), math.radians(body.angles[0])
    if body.angles[0] <= 15:
        rounding = _rounding(body.tables["cross_curves"].columns[kn_name(body.angles[0])]) / math.sin(heel)
        yield Check(
            lambda each: (
                sum(each[name] for name in heights) - implied_km(each["draught"], each[size] / per_volume, trim)
            ),
            floors[heights[-1]] + rounding + 0.3 * math.tan(heel) ** 2 * _typical(columns[heights[-1]]),
            (*heights, size),
            "the cross curves",
        )


def _cross_curve_slips(table: Printed, breadth: float) -> Iterator[Slip]:
    names = list(map(kn_name, table.angles))
    for rows in table.by_trim():
        columns = {name: column[rows] for name, column in table.columns.items()}
        keys, floor = columns[table.key], LEVER * breadth + _rounding(columns[names[-1]])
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
        # An end row has neighbours on one side only, so it is read along its heels too. KN is odd in the heel.
        heels = np.concatenate([-table.angles[2::-1], [0.0], table.angles])
        for row in {*kept[:2].tolist(), *kept[-2:].tolist()} - {each.row for each in found}:
            kn = np.array([columns[name][row] for name in names])
            across = {"heel": heels, "kn": np.concatenate([-kn[2::-1], [0.0], kn])}
            check = Check(lambda each: each["kn"], np.full(len(heels), 10 * floor), ("kn",))
            lone = [each for each in find_outliers(across, "heel", [check]) if each.row > 3][:1]
            found += [each._replace(column=names[each.row - 4], row=row) for each in lone]
        yield from (_slip("cross_curves", table, rows, each) for each in found)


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
    witnesses = [each.sister or _sisters(each, column) for each in outlier.checks]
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


def _sisters(check: Check, column: str) -> str:
    is_own = len(check.members) == 1 or (
        len(check.members) == 2 and check.members[1] in ("displacement", "volume", "draught")
    )
    if is_own and set(check.members) != {"displacement", "volume"}:
        return "its neighbours"
    return " with ".join(_name(each) for each in check.members if each != column)


def _name(column: str) -> str:
    return _NAMES.get(column) or (column.upper() if len(column) <= 3 else column if "°" in column else f"the {column}")


def _typical(column: Array) -> Array:
    """The size of each figure, whatever slip is made in one."""
    sizes = np.pad(np.abs(np.nan_to_num(column)), 1, mode="reflect")
    return np.asarray(np.median([sizes[:-2], sizes[1:-1], sizes[2:]], axis=0))


def _rounding(column: Array) -> float:
    """What rounding to the column's last digit can do to a figure and its forecast."""
    column = column[~np.isnan(column)]
    steps = (step for step in (1.0, 0.1, 0.01, 0.001) if np.allclose(column / step, np.round(column / step), 0, 1e-4))
    return 1.5 * next(steps, 0.0) if len(set(column)) > 2 else 0.0
