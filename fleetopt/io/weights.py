"""A loading condition as a list of weights."""

import re
from pathlib import Path

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.io.tables import Field, Records, read_table
from fleetopt.ship.weights import Weight, Weights
from series60.arrays import Array

_LONGEST_GROUP = 200
_SAME_MASS, _SAME_HEIGHT = 5e-4, 0.0051
"""A fraction, and metres: what rounding does to a sum and to its centre."""

_FIELDS = [
    Field("name", text=True, required=False),
    Field("mass", "t", gaps=True),
    Field("kg", "m", ("vcg", "z"), gaps=True),
    Field("lcg", "m", ("x",), required=False),
    Field("tcg", "m", ("y",), required=False),
    Field("free_surface_moment", "tm", required=False),
]


def read_weights(path: Path, warnings: list[str], centreplane: float = 0.0) -> Weights:
    """A list that includes the lightship. Its TCG is from y = 0, and the hull's middle is at ``centreplane``."""
    records = read_table(path, _FIELDS)
    warnings += records.warnings
    records = _weighing(records, warnings)
    _check_one_ship(records)
    masses, moments = records.numbers("mass"), records.numbers("free_surface_moment", 0.0)
    if (total := float(masses.sum())) <= 0:
        raise InputError(f"{path}: the masses sum to {total:g} t, and must sum to more than 0.")
    if moments.min() < 0:
        raise InputError(f"{records.place(int(moments.argmin()))}: a free-surface moment cannot be negative.")
    _note_subtotals(records, warnings)
    lcg = records.numbers("lcg").tolist() if records.has("lcg") else [None] * len(records)
    tcg = records.numbers("tcg", 0.0) - centreplane * records.has("tcg")
    kg = records.numbers("kg").tolist()
    return Weights(map(Weight, records.texts("name"), masses.tolist(), kg, lcg, tcg.tolist(), moments.tolist()))


def _weighing(records: Records, warnings: list[str]) -> Records:
    """Without the rows that have no figure but 0: the headings of groups, and empty tanks."""
    masses = records.numbers("mass", np.nan)
    figures = sum(np.abs(records.numbers(field.name, 0.0)) for field in _FIELDS if not field.text)
    if (blank := np.isnan(masses) & (figures == 0)).any():
        rows = ", ".join(str(records.row_numbers[index]) for index in np.flatnonzero(blank)[:20])
        warnings.append(f"{records.source}: there is no mass in row {rows}, so nothing is counted there.")
    weighs = ~blank & ((masses != 0) | (records.numbers("free_surface_moment", 0.0) != 0))
    if not weighs.any():
        raise InputError(f"{records.source}: the masses sum to 0 t, and must sum to more than 0.")
    return records.only(weighs)


def _check_one_ship(records: Records) -> None:
    """Refuse a file that lists several conditions, one under another."""
    seen = set()
    for index, row in enumerate(records.rows()):
        if re.fullmatch(r"(?i)light\W?(?:ship|weight).*", str(row.get("name"))):
            if (entry := tuple(row.items())) in seen:
                raise InputError(f"{records.place(index)}: the lightship is given twice. Give each condition a file.")
            seen.add(entry)


def _note_subtotals(records: Records, warnings: list[str]) -> None:
    """A row that is the sum of its neighbours, at their centre, may be their total whatever it is called."""
    masses, heights = records.numbers("mass"), records.numbers("kg")
    for side, order in (("above", slice(None)), ("below", slice(None, None, -1))):
        for index in np.flatnonzero(_sums_up(masses[order], heights[order])[order])[:5]:
            warnings.append(
                f"{records.place(index)}: these {masses[index]:,.6g} t are the sum of the rows {side}, at their "
                "centre, and are counted as well as them. If the row is a total, remove it."
            )


def _sums_up(masses: Array, heights: Array) -> Array:
    """Whether each row is the total of two or more straight before it."""
    mass, moment = np.cumsum([0.0, *masses]), np.cumsum([0.0, *(masses * heights)])
    found = np.zeros(len(masses), dtype=bool)
    for count in range(2, min(len(masses), _LONGEST_GROUP + 1)):
        group, group_moment = (each[count:-1] - each[: -count - 1] for each in (mass, moment))
        same_centre = np.abs(group_moment - group * heights[count:]) < _SAME_HEIGHT * group
        found[count:] |= same_centre & (np.abs(group - masses[count:]) < _SAME_MASS * group)
    return found
