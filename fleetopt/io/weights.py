"""A loading condition as a list of weights."""

import re
from pathlib import Path

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.core.warning import Routine
from fleetopt.io.tables import Field, Records, TableFile, read_table
from fleetopt.io.tables.directions import AMIDSHIPS
from fleetopt.ship.weights import Weight, Weights
from series60.arrays import Array, Flags

_LIGHTSHIP = r"(?i)light\W?(?:ship|weight).*"
_LONGEST_GROUP = 200
_SAME_MASS, _SAME_HEIGHT, _SAME_LENGTH = 5e-4, 0.0051, 0.051
"""A fraction, and metres: what rounding does to a sum and to its centre."""

_FIELDS = [
    Field("name", text=True, required=False),
    Field("mass", "t", gaps=True),
    Field("kg", "m", ("vcg", "z"), gaps=True),
    Field("lcg", "m", ("x",), required=False, qualifiers=(AMIDSHIPS,)),
    Field("tcg", "m", ("y",), required=False),
    Field("free_surface_moment", "tm", required=False),
]


def read_weights(
    path: Path | TableFile, warnings: list[str], centreplane: float = 0.0, amidships: float = 0.0, condition: str = ""
) -> Weights:
    """A list that includes the lightship, from the sheet named as the ``condition`` if there are several.

    Its TCG is from y = 0, and the hull's middle is at ``centreplane``. An LCG that it says is from amidships is
    from x = ``amidships``.
    """
    records = read_table(path, _FIELDS, subject=condition)
    warnings += records.warnings
    records = _weighing(records, warnings)
    _check_one_ship(records)
    records = _without_whole_ship(records, warnings)
    masses, moments = records.numbers("mass"), records.numbers("free_surface_moment", 0.0)
    if (total := float(masses.sum())) <= 0:
        raise InputError(f"{path}: the masses sum to {total:g} t, and must sum to more than 0.")
    if moments.min() < 0:
        raise InputError(f"{records.place(int(moments.argmin()))}: a free-surface moment cannot be negative.")
    _note_subtotals(records, warnings)
    origin = amidships if _is_from_amidships(records) else 0.0
    lcg = (records.numbers("lcg") + origin).tolist() if records.has("lcg") else [None] * len(records)
    tcg = records.numbers("tcg", 0.0) - centreplane * records.has("tcg")
    kg = records.numbers("kg").tolist()
    return Weights(map(Weight, records.texts("name"), masses.tolist(), kg, lcg, tcg.tolist(), moments.tolist()))


def _weighing(records: Records, warnings: list[str]) -> Records:
    """Without the rows that have no figure but 0: the headings of groups, and empty tanks."""
    masses = records.numbers("mass", np.nan)
    figures = sum(np.abs(records.numbers(field.name, 0.0)) for field in _FIELDS if not field.text)
    if (blank := np.isnan(masses) & (figures == 0)).any():
        rows = ", ".join(str(records.row_numbers[index]) for index in np.flatnonzero(blank)[:20])
        warnings.append(Routine(f"{records.source}: there is no mass in row {rows}, so nothing is counted there."))
    weighs = ~blank & ((masses != 0) | (records.numbers("free_surface_moment", 0.0) != 0))
    if not weighs.any():
        raise InputError(f"{records.source}: the masses sum to 0 t, and must sum to more than 0.")
    return records.only(weighs)


def _check_one_ship(records: Records) -> None:
    """Refuse a file that lists several conditions, one under another."""
    seen = set()
    for index, row in enumerate(records.rows()):
        if re.fullmatch(_LIGHTSHIP, str(row.get("name"))):
            if (entry := tuple(row.items())) in seen:
                raise InputError(f"{records.place(index)}: the lightship is given twice. Give each condition a file.")
            seen.add(entry)


def _is_from_amidships(records: Records) -> bool:
    in_title = rf"(?i)\b(?:lcg|longitudinal|cent(?:re|er)s|origin)\b[^\n;]{{0,60}}\b(?:from|of|at|about) {AMIDSHIPS}"
    return bool(re.search(AMIDSHIPS, records.headings.get("lcg", ""), re.I) or re.search(in_title, records.title.text))


def _without_whole_ship(records: Records, warnings: list[str]) -> Records:
    """A last or first row whose mass is that of all the others is likely the condition itself, by whatever name.

    It is left out if it also stands at the centre of three or more, which no chance explains.
    """
    masses, heights, moments = _figures(records)
    for index, side in ((len(records) - 1, "above"), (0, "below")):
        others = np.arange(len(records)) != index
        count, total = np.count_nonzero(masses[others]), masses[others].sum()
        is_lightship = re.fullmatch(_LIGHTSHIP, records.texts("name")[index])
        if count < 2 or is_lightship or abs(total - masses[index]) >= _SAME_MASS * total:
            continue
        centres = (masses[others] @ heights[others] + np.array([0.0, moments[others].sum()])) / total
        said = f"{records.place(index)}: these {masses[index]:,.6g} t are the sum of the rows {side}"
        if count > 2 and np.ptp(heights) and np.abs(centres - heights[index]).min() < _SAME_HEIGHT:
            warnings.append(f"{said}, at their centre, and are left out as their total.")
            return records.only(others)
        warnings.append(f"{said}, and are counted as well as them. If the row is a total, remove it.")
    return records


def _note_subtotals(records: Records, warnings: list[str]) -> None:
    """A row that is the sum of its neighbours, at their centre, may be their total whatever it is called."""
    masses, heights, moments = _figures(records)
    rows, lengths = np.flatnonzero(masses), records.numbers("lcg", 0.0)
    for side, order in (("above", rows), ("below", rows[::-1])):
        for index in order[_sums_up(masses[order], heights[order], moments[order], lengths[order])][:5]:
            said = f"{records.place(index)}: these {masses[index]:,.6g} t are the sum of the rows {side}"
            if not any(each.startswith(said) for each in warnings):
                warnings.append(
                    f"{said}, at their centre, and are counted as well as them. If the row is a total, remove it."
                )


def _figures(records: Records) -> tuple[Array, Array, Array]:
    return records.numbers("mass"), records.numbers("kg"), records.numbers("free_surface_moment", 0.0)


def _sums_up(masses: Array, heights: Array, free_surfaces: Array, lengths: Array) -> Flags:
    """Whether each row is the total of two or more straight before it, with or without their free surfaces."""
    sums = [np.cumsum([0.0, *each]) for each in (masses, masses * heights, free_surfaces, masses * lengths)]
    found = np.zeros(len(masses), dtype=bool)
    for count in range(2, min(len(masses), _LONGEST_GROUP + 1)):
        mass, vertical, free, lengthwise = (each[count:-1] - each[: -count - 1] for each in sums)
        off = vertical - mass * heights[count:]
        same = np.minimum(np.abs(off), np.abs(off + free)) < _SAME_HEIGHT * mass
        same &= np.abs(lengthwise - mass * lengths[count:]) < _SAME_LENGTH * mass
        found[count:] |= same & (np.abs(mass - masses[count:]) < _SAME_MASS * mass)
    return found
