"""Whether a booklet's columns agree with each other as wholes: KM with KN, and the displacement with its sisters."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fleetopt.geometry.booklet import BookletBody
from fleetopt.geometry.booklet_tables import (
    Printed,
    Slip,
    TrimTable,
    derived,
    kn_name,
    with_pole,
)
from fleetopt.geometry.outliers import MIN_ROWS, rounding_error
from series60.arrays import Array

NEAR_KEEL, NEAR_DECK = 0.1, 0.85
"""Of the breadth and of the depth. At draughts beyond these her form may change abruptly."""


class Shortfalls(NamedTuple):
    """By how much the KM that the cross curves imply is less than the hydrostatic table's, at some draughts."""

    draughts: Array
    km: Array
    metres: Array
    reliable: bool
    """False if at the first heel her bilge is out of the water or her deck is in it, so that KN says little of KM."""


def km_shortfalls(body: BookletBody) -> Shortfalls:
    """Cross curves from the keel start as KM·sin φ."""
    table, (low, high) = body.tables["cross_curves"], body.draughts
    rise = body.breadth / 2 * np.tan(np.radians(body.angles[0]))
    draughts = np.unique(body.tables["hydrostatics"].columns["draught"])
    draughts = draughts[
        (draughts >= max(low, 2 * rise)) & (draughts <= min(high, body.depth - rise, NEAR_DECK * body.depth))
    ]
    water = body.hydrostatics(draughts[:: len(draughts) // 50 + 1] if len(draughts) else np.array([(low + high) / 2]))
    metres = water.km - km_from_kn(table)(water.draught, water.volume, 0.0)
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
    rounding = rounding_error(body.tables["cross_curves"].columns[kn_name(body.angles[0])]) / math.sin(heel)
    allowed = min(fraction + math.tan(heel) ** 2, 0.25) if shortfalls.reliable else 0.25
    return allowed + rounding / float(shortfalls.km.min(initial=np.inf))


def km_from_kn(table: Printed) -> Callable[[Array, Array, float], Array]:
    """KM from KN, at draughts with their volumes and at a trim. NaN outside the cross curves.

    With wall sides, KN/sin φ is KM + BM·tan² φ/2, so that two small heels give KM alone.
    """
    heels = np.radians(table.angles[:2])
    first, second = (table.columns[kn_name(each)] / np.sin(np.radians(each)) for each in table.angles[:2])
    one, two = np.tan(heels) ** 2
    # BM is between 0 and KM, which bounds the error once the sides are no longer walls at the second heel.
    km = first - np.clip((second - first) * one / (two - one), 0.0, np.abs(first) * one / (2 + one))
    shift = 0.0 if table.keys.min() > 0 else 1.0 - table.keys.min()
    moments = TrimTable(table.trims, table.keys, (km * (table.keys + shift))[:, None])

    def implied(draughts: Array, volumes: Array, trim: float) -> Array:
        keys = draughts if table.key == "draught" else volumes
        return np.asarray(moments(keys, trim)[:, 0] / np.maximum(keys + shift, 1e-9))

    return implied
