"""A loading condition as a list of weights."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.core.schema import validate
from fleetopt.core.warning import Routine
from fleetopt.geometry.body import Body
from fleetopt.geometry.distribution import Distribution
from fleetopt.io.documents import Document
from fleetopt.io.links import linked_table, listed_entries
from fleetopt.io.loading_schema import LightshipSection, WeightEntry
from fleetopt.io.tables import Field, Records, TableFile, read_table
from fleetopt.io.tables.directions import AMIDSHIPS
from fleetopt.ship.weights import Weight, Weights
from series60.arrays import Array, Flags

LIGHTSHIP = r"(?i)light\W?(?:ship|weight).*"
MAX_PARTS = 10_000
"""Of her consumables, of her exposed decks, and of the lightship's distribution."""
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
ENDS = [
    Field("aft", "m", ("x aft", "aft end", "x min", "x1"), required=False),
    Field("fore", "m", ("x fore", "fore end", "x fwd", "fwd end", "x max", "x2"), required=False),
]
_TOP = Field("top", "m", required=False)
_SAME_LCG = 0.01
"""Of its length: how far the centre of the lightship's distribution may lie from its LCG."""


def read_weights(
    path: Path | TableFile, warnings: list[str], centreplane: float = 0.0, amidships: float = 0.0, condition: str = ""
) -> Weights:
    """A list of weights, from the sheet named as the ``condition`` if there are several.

    Its TCG is from y = 0, and the hull's middle is at ``centreplane``. An LCG that it says is from amidships is
    from x = ``amidships``.
    """
    records = read_table(path, [*_FIELDS, *ENDS, _TOP], subject=condition)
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
    aft, fore, top = (records.numbers(name, np.nan) for name in ("aft", "fore", "top"))
    middles = (aft + fore) / 2
    lcg = np.where(np.isnan(stated := records.numbers("lcg", np.nan)), middles, stated)
    if records.has("lcg") and np.isnan(lcg).any():
        raise InputError(f"{records.place(int(np.isnan(lcg).argmax()))}: lcg is empty, and a number is needed.")
    ends = [None if np.isnan(each).any() else tuple(each.tolist()) for each in np.column_stack([aft, fore]) + origin]
    tcg = records.numbers("tcg", 0.0) - centreplane * records.has("tcg")
    columns = masses.tolist(), records.numbers("kg").tolist(), _known(lcg + origin), tcg.tolist(), moments.tolist()
    return Weights(map(Weight, records.texts("name"), *columns, ends, _known(top)))


def listed_weights(given: object, key: str, body: Body, document: Document, condition: str = "") -> Weights:
    """From a file's own entries, or from the table that it names."""
    if table := linked_table(given, key, document):
        return read_weights(
            table, document.warnings, body.centreplane, body.aft_perpendicular + body.length / 2, condition
        )
    return Weights(weight_of(each, body.centreplane) for each in listed_entries(WeightEntry, given, key, document))


def weight_of(entry: WeightEntry, centreplane: float) -> Weight:
    """Without an LCG, it lies midway between its ends."""
    lcg = sum(entry.ends) / 2 if entry.lcg is None and entry.ends else entry.lcg
    tcg = 0.0 if entry.tcg is None else entry.tcg - centreplane
    return Weight(entry.name, entry.mass, entry.kg, lcg, tcg, entry.free_surface_moment, entry.ends, entry.top)


def read_lightship(given: LightshipSection, document: Document, centreplane: float) -> Weights:
    entry = WeightEntry(name="Lightship", **given.model_dump(exclude={"distribution"}))
    whole = weight_of(entry, centreplane)
    if given.distribution is None:
        return Weights([whole])
    fields = [*(replace(each, required=True) for each in ENDS), Field("mass", "t")]
    records = read_table(given.distribution.table(document), fields, subject="lightship")
    records.require_at_most(MAX_PARTS)
    document.warnings += records.warnings
    strips = Distribution(*(records.numbers(each.name) for each in fields))
    records.require((strips.fore >= strips.aft) & (strips.mass >= 0), "fore is less than aft, or the mass is negative")
    if abs(strips.total / given.mass - 1) > 0.01:
        raise InputError(
            f"{records.source}: the masses sum to {strips.total:,.6g} t, and lightship.mass is {given.mass:,.6g} t."
        )
    ends, centre = (float(strips.aft.min()), float(strips.fore.max())), strips.moment / strips.total
    lcg, arms = centre if given.lcg is None else given.lcg, strips.centres - centre
    if abs(lcg - centre) > _SAME_LCG * (ends[1] - ends[0]):
        raise InputError(
            f"{records.source}: the masses have their centre at {centre:.3f} m, and lightship.lcg is {lcg:g} m."
        )
    if len(records) == 1:
        return Weights([replace(whole, lcg=lcg, ends=ends)])
    # A slight tilt moves the strips' centre to the stated one.
    tilt = (lcg - centre) * strips.total / (strips.mass @ arms**2 or np.inf)
    return Weights([replace(whole, lcg=lcg, ends=ends, shape=replace(strips, mass=strips.mass * (1 + tilt * arms)))])


def read_exposed_decks(table: TableFile, warnings: list[str], centreplane: float) -> Weights:
    """With each one's area in place of a mass."""
    name, _, kg, lcg, tcg, _ = _FIELDS
    fields = [name, Field("area", "m2"), kg, replace(lcg, required=True, qualifiers=()), tcg, *ENDS]
    records = read_table(table, fields, subject="exposed decks")
    records.require_at_most(MAX_PARTS)
    warnings += records.warnings
    records.require(records.numbers("area") >= 0, "area must not be negative")
    rows = ({"mass" if key == "area" else key: cell for key, cell in row.items()} for row in records.rows())
    return Weights(weight_of(validate(WeightEntry, row, records.place(at)), centreplane) for at, row in enumerate(rows))


def _known(values: Array) -> list[float | None]:
    return [None if math.isnan(each) else each for each in values.tolist()]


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
        if re.fullmatch(LIGHTSHIP, str(row.get("name"))):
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
        is_lightship = re.fullmatch(LIGHTSHIP, records.texts("name")[index])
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
