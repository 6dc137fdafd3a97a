"""One table of a booklet, from the sheets and blocks that it is printed in."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fleetopt.core.errors import InputError
from fleetopt.core.warning import Routine
from fleetopt.io.booklet_titles import Trim, densities_of_heading, stated_densities, stated_trim
from fleetopt.io.ship_schema import HullSection
from fleetopt.io.tables import Records
from series60.arrays import Array

MAX_TRIMS = 100
BY_WEIGHT = ("displacement", "tpc", "mct")
"""The columns that depend on the water."""
SAME_WATER = 0.004
"""t/m³: "fresh water" may be 0.998, and "sea water" 1.026."""


@dataclass(frozen=True)
class Joined:
    """Rows in the order of the file, with NaN for an empty cell. Trim is positive by the bow."""

    name: str
    columns: dict[str, Array]
    places: NDArray[np.object_]
    sheets: NDArray[np.object_]
    density: float | None
    """Of the water that the columns are for, if the table says."""
    open_trim: str
    """The place of a trim that is taken from a title, which does not say which way it counts."""
    title: str

    def only(self, rows: NDArray[np.intp] | NDArray[np.bool_]) -> "Joined":
        columns = {name: column[rows] for name, column in self.columns.items()}
        return replace(self, columns=columns, places=self.places[rows], sheets=self.sheets[rows])

    def entry(self) -> str:
        """What the table is entered with."""
        if not (key := next((each for each in ("displacement", "volume", "draught") if each in self.columns), None)):
            raise InputError(f'{self.name}: there is no column "displacement" or "draught".')
        return key


def join(parts: Sequence[Records], name: str, hull: HullSection, warnings: list[str]) -> Joined:
    """``name`` is the file's, for a table that has several sheets."""
    warnings += dict.fromkeys(each for part in parts for each in part.warnings)
    trims, open_trim = _trims(parts, name, hull, warnings)
    waters = _waters(parts, hull)
    density = next((each[column] for column in BY_WEIGHT for each in waters if each.get(column)), None)
    columns = {"trim": trims}
    for column in dict.fromkeys(column for part in parts for column in part.columns if column != "trim"):
        scales = [density / (each.get(column) or density) if density else 1.0 for each in waters]
        columns[column] = np.concatenate(
            [scale * part.numbers(column, np.nan) for scale, part in zip(scales, parts, strict=True)]
        )
    places = np.array([part.place(index) for part in parts for index in range(len(part))], dtype=object)
    sheets = np.repeat(np.array([part.title.sheet for part in parts], dtype=object), list(map(len, parts)))
    name = parts[0].source if len(set(sheets)) == 1 else name
    return Joined(name, columns, places, sheets, density, open_trim, parts[0].title.text)


def distinct(table: Joined, keys: Sequence[str], warnings: list[str]) -> Joined:
    """Without the rows that repeat others. At one trim, ``keys`` must tell the rest apart."""
    for key in ("trim", *keys):
        if (empty := np.isnan(table.columns[key])).any():
            raise InputError(f"{table.places[empty.argmax()]}: {key} is empty, and a number is needed.")
    cells = np.nan_to_num(np.column_stack(list(table.columns.values())), nan=np.inf) + 0.0
    first = np.sort(np.unique(cells, axis=0, return_index=True)[1])
    if repeats := np.delete(table.places, first).tolist():
        more = f" So are {len(set(repeats)) - 1} more." * (len(set(repeats)) > 1)
        warnings.append(Routine(f"{repeats[0]} repeats an earlier row, and is passed over.{more}"))
    table = table.only(first)
    _check_trims(table, keys[0])
    _check_sheets(table, keys)
    entries = np.column_stack([table.columns[key] for key in ("trim", *keys)])
    order = np.lexsort(entries.T[::-1])
    for at in np.flatnonzero((np.diff(entries[order], axis=0) == 0).all(axis=1))[:1]:
        entry = " with ".join(f"{key} {table.columns[key][order[at]]:g}" for key in keys)
        raise InputError(
            f"{table.places[order[at + 1]]}: {entry} is given twice, and {beside(table, order[at], order[at + 1])} has "
            'other figures. Correct one. If they are for two trims, give the table a column "trim".'
        )
    return table


def beside(table: Joined, row: int, other: int) -> str:
    """A row's place, in a message that has named the other's."""
    place = str(table.places[row])
    return place.rpartition(", ")[2] if table.sheets[row] == table.sheets[other] else place


def _trims(parts: Sequence[Records], name: str, hull: HullSection, warnings: list[str]) -> tuple[Array, str]:
    convention, trims, open_trim = 1.0 if hull.positive_trim == "bow" else -1.0, [], ""
    stated: set[float] = set()
    for _, blocks in itertools.groupby(parts, key=lambda part: part.source):
        trim: Trim | None = None
        for part in blocks:
            if part.has("trim"):
                trims.append(part.numbers("trim") * (1.0 if "trim" in part.directed else convention))
                continue
            trim = stated_trim(part, hull.length or 0.0, trim)
            metres = trim.metres * (1.0 if trim.directed else convention) if trim else 0.0
            open_trim = open_trim or (part.source if trim and not trim.directed else "")
            trims.append(np.full(len(part), metres))
            stated.add(metres)
    if stated - {0.0}:
        values = ", ".join(f"{each:z.4g}" for each in sorted(stated))
        warnings.append(
            Routine(f"{name}: trim is taken from titles or names of sheets as {values} m, positive by the bow.")
        )
    return np.concatenate(trims) + 0.0, open_trim


def _waters(parts: Sequence[Records], hull: HullSection) -> list[dict[str, float | None]]:
    """For each part, the density that it states for each column that depends on one."""
    waters: list[dict[str, float | None]] = []
    given = hull.table_density if "table_density" in hull.model_fields_set else None
    for _, blocks in itertools.groupby(parts, key=lambda part: part.source):
        titled: set[float] = set()
        for part in blocks:
            title = part.title
            titled = stated_densities(title.caption) or titled or stated_densities(f"{title.text}\n{title.sheet}")
            water: dict[str, float | None] = {}
            for column in filter(part.has, BY_WEIGHT):
                stated = densities_of_heading(part.headings[column]) or titled
                if given and any(abs(each - given) < SAME_WATER for each in stated):
                    stated = {given}
                if len(stated) > 1 and not water.get("displacement"):
                    raise InputError(
                        f"{part.source}: the title names more than one water. Give hull.table_density for its {column}."
                    )
                water[column] = next(iter(stated)) if len(stated) == 1 else water.get("displacement")
            waters.append(water)
    return waters


def _check_trims(table: Joined, key: str) -> None:
    pairs = np.unique(np.column_stack([table.columns["trim"], table.columns[key]]), axis=0)
    values, counts = np.unique(pairs[:, 0], return_counts=True)
    if len(values) > MAX_TRIMS:
        raise InputError(f"{table.name}: the table has more than the limit of {MAX_TRIMS} trims.")
    if counts.min() < 2:
        cure = ' If that column only reports her free trim, map its heading to "" with the key columns.'
        raise InputError(
            f"{table.name}: two draughts are needed at least, and a trim of {abs(values[counts.argmin()]):g} m has "
            f"one.{cure * bool(len(values) > 1 and np.median(counts) < 2)}"
        )


def _check_sheets(table: Joined, keys: Sequence[str]) -> None:
    """Sheets for one trim may continue each other. If they cover the same ground, they are different tables."""
    entries = np.column_stack([table.columns[key] for key in keys])
    for trim in np.unique(table.columns["trim"]):
        rows = table.columns["trim"] == trim
        own, sheets = entries[rows], table.sheets[rows]
        spans = {each: (own[sheets == each].min(0), own[sheets == each].max(0)) for each in dict.fromkeys(sheets)}
        for (one, (low, high)), (other, (start, end)) in itertools.combinations(spans.items(), 2):
            if (np.maximum(low, start) <= np.minimum(high, end)).all():
                raise InputError(
                    f'{table.name}: sheets "{one}" and "{other}" both hold this table. Choose one, as in '
                    f'{{ file = "...", sheet = "{one}" }}, or name each by its trim, as in "Trim 1.0 m aft".'
                )
