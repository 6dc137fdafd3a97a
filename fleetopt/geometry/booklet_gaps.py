"""Empty cells in a booklet's tables."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from fleetopt.core.errors import InputError
from fleetopt.core.warning import Routine
from fleetopt.geometry.booklet_tables import Change, Printed, Role, Slip

_LEVERS = ("km", "bm", "kml", "bml", "KN")
"""These grow as 1/T towards the keel. Times the volume they are moments, which are nearly straight."""


def bridged(role: Role, table: Printed, warnings: list[str]) -> tuple[Printed, list[Slip]]:
    """A gap between two figures is filled from them. End rows that lack a needed figure are left out."""
    needed = _needed(role, table)
    table = _without_ragged_ends(table, needed, warnings)
    columns, doubts, places = {name: column.copy() for name, column in table.columns.items()}, [], []
    size = needed[0] if role == "hydrostatics" else table.key
    for name in sorted(columns, key=lambda each: each != size):
        for rows in table.by_trim() if np.isnan(columns[name]).any() else ():
            keys, values = columns[table.key][rows], columns[name][rows]
            known = np.flatnonzero(~np.isnan(values))
            if not len(known) or not len(gaps := np.setdiff1d(np.arange(known[0], known[-1]), known)):
                continue
            is_lever = name.startswith(_LEVERS) and columns[size][rows].min() > 0
            weights = columns[size][rows] if is_lever else np.ones(len(keys))
            moments = (values * weights)[known]
            values[gaps] = PchipInterpolator(keys[known], moments)(keys[gaps]) / weights[gaps]
            doubt = np.abs(np.interp(keys[gaps], keys[known], moments) / weights[gaps] - values[gaps])
            places += [f"{table.places[name][rows.start + gap]}: {name}" for gap in gaps]
            for row, amount in zip((rows.start + gaps).tolist(), doubt.tolist(), strict=True) if name in needed else ():
                place = table.places[name][row]
                text = f"{place}: {name} is empty, and is taken as {columns[name][row]:,.5g} from its neighbours."
                bounds = ((), (Change(name, row, -amount),), (Change(name, row, amount),))
                doubts.append(Slip(role, place, text, bounds, table.trims[row], table.reach(rows, row), is_gap=True))
    if places:
        more = f" So are {len(places) - 1} more cells." * (len(places) > 1)
        warnings.append(Routine(f"{places[0]} is empty, and is filled in from its neighbours.{more}"))
    if short := [name for name, column in columns.items() if np.isnan(column).any()]:
        place = table.places[short[0]][np.isnan(columns[short[0]]).argmax()]
        warnings.append(Routine(f"{place} has no {short[0]}, which is unknown towards that end of the table."))
    return replace(table, columns=columns), doubts


def _needed(role: Role, table: Printed) -> list[str]:
    if role != "hydrostatics":
        return [name for name in table.columns if name != table.key]
    size = "displacement" if "displacement" in table.columns else "volume"
    return [size, *(["km"] if "km" in table.columns else ["kb", "bm"])]


def _without_ragged_ends(table: Printed, needed: list[str], warnings: list[str]) -> Printed:
    known = ~np.isnan([table.columns[name] for name in needed])
    spanned = np.zeros_like(known)
    for rows in table.by_trim():
        own = known[:, rows]
        spanned[:, rows] = (own.cumsum(axis=1) > 0) & (own[:, ::-1].cumsum(axis=1)[:, ::-1] > 0)
    kept = np.asarray(spanned.all(axis=0))
    if kept.all():
        return table

    def lack(row: int) -> str:
        name = needed[spanned[:, row].argmin()]
        return f"{table.places[name][row]} has no {name}"

    for rows in table.by_trim():
        if kept[rows].sum() < 2:
            raise InputError(f"{lack(rows.start + int(kept[rows].argmin()))}, and too few rows have. Fill it in.")
    more = f" So are {(~kept).sum() - 1} more rows." * bool((~kept).sum() > 1)
    warnings.append(note := Routine(f"{lack(int(kept.argmin()))}, and is left out.{more}"))
    return replace(
        table,
        trims=table.trims[kept],
        columns={name: column[kept] for name, column in table.columns.items()},
        places={name: places[kept] for name, places in table.places.items()},
        order=table.order[kept],
        note=note,
    )
