"""A booklet's tables as they are printed, and how values are read from between their rows."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator

from series60 import FlotationError
from series60.arrays import Array

COLUMNS = ("draught", "volume", "lcb", "kb", "km", "km_longitudinal", "waterplane_area", "lcf", "moment_to_trim")
"""Of the hydrostatic table, as ``Hydrostatics`` names them."""

Role = Literal["hydrostatics", "cross_curves", "flooding_angles", "deck_edge_angles"]


class Change(NamedTuple):
    """What is added to a cell, or to a whole column."""

    column: str
    rows: int | slice
    amount: float


@dataclass(frozen=True)
class Printed:
    """Rows in order of trim and then of ``key``, which is the draught, the displacement or the volume."""

    name: str
    key: str
    trims: Array
    columns: Mapping[str, Array]
    places: Mapping[str, NDArray[np.object_]]
    """Of each cell, for messages."""
    order: NDArray[np.intp]
    """Rises as the rows stand in the file."""
    density: float
    angles: Array = field(default_factory=lambda: np.zeros(0))
    """The heels of cross curves, whose columns ``kn_name`` names."""
    note: str = ""
    """Why the table is shorter than its file."""

    @property
    def measure(self) -> str:
        return "draught" if self.key == "draught" else "volume"

    @property
    def keys(self) -> Array:
        """In m or m³."""
        return self.columns[self.key] / (self.density if self.key == "displacement" else 1.0)

    def by_trim(self) -> list[slice]:
        starts = [*np.unique(self.trims, return_index=True)[1].tolist(), len(self.trims)]
        return list(map(slice, starts, starts[1:]))

    def changed(self, changes: Iterable[Change]) -> "Printed":
        columns = {name: column.copy() for name, column in self.columns.items()}
        for column, rows, amount in changes:
            columns[column][rows] += amount
        return replace(self, columns=columns)

    def reach(self, rows: slice, row: int) -> tuple[float, float]:
        """The keys between which a row has a say. A cubic takes its slopes from the second row either side."""
        keys = self.keys
        return float(keys[max(row - 2, rows.start)]), float(keys[min(row + 2, rows.stop - 1)])

    def lookup(self) -> "Lookup":
        """Of every column but the key."""
        values = np.column_stack([column for name, column in self.columns.items() if name != self.key])
        return Lookup(self.name, self.measure, TrimTable(self.trims, self.keys, values), self.note)


@dataclass(frozen=True)
class Slip:
    """A figure that is in doubt, because it does not fit the rest of the booklet or had to be filled in."""

    role: Role
    place: str
    text: str
    corrections: tuple[tuple[Change, ...], ...]
    """The likeliest first, and then the bounds of the doubt."""
    trim: float | None = None
    """Of its row. None if a whole table is in doubt."""
    reach: tuple[float, float] = (-math.inf, math.inf)
    is_gap: bool = False
    label: str = ""
    """By which a ship file accepts it."""
    accepted: bool = False

    @property
    def is_whole(self) -> bool:
        return self.trim is None

    def reaches(self, key: float) -> bool:
        return self.reach[0] <= key <= self.reach[1]


class TrimTable:
    """Rows of values against a key, at one trim or several.

    They are joined by shape-preserving cubics along the key, and by straight lines between trims. Beyond its
    trims the nearest serves; beyond its keys nothing does. A column is unknown where it has not begun or has ended.
    """

    def __init__(self, trims: Array, keys: Array, values: Array) -> None:
        self.trims = np.unique(trims)
        self._curves, self._known = [], []
        for trim in self.trims:
            rows = np.flatnonzero(trims == trim)[np.argsort(keys[trims == trim])]
            own, filled, known = keys[rows], values[rows], ~np.isnan(values[rows])
            for column in np.flatnonzero(~known.all(axis=0)):
                at = known[:, column]
                filled[:, column] = np.interp(own, own[at], filled[at, column]) if at.any() else 0.0
            self._curves.append(PchipInterpolator(own, filled))
            self._known.append(
                (np.where(known, own[:, None], np.inf).min(axis=0), np.where(known, own[:, None], -np.inf).max(axis=0))
            )

    def span(self, trim: float) -> tuple[float, float]:
        ends = np.array([self._curves[index].x[[0, -1]] for index in self.fractions(trim)])
        return float(ends[:, 0].max()), float(ends[:, 1].min())

    def covers(self, key: float, trim: float) -> bool:
        low, high = self.span(trim)
        return low - 1e-9 * abs(low) <= key <= high + 1e-9 * abs(high)

    def __call__(self, key: float | Array, trim: float) -> Array:
        total, keys = np.zeros(1), np.asarray(key)[..., None]
        for index, fraction in self.fractions(trim).items():
            (low, high), slack = self._known[index], 1e-8 * np.abs(keys)
            known = (low <= keys + slack) & (keys - slack <= high)
            total = total + np.where(known, fraction * self._curves[index](key), np.nan)
        return total

    def fractions(self, trim: float) -> dict[int, float]:
        """The part that each of the nearest trims plays, by its index."""
        place = float(np.interp(trim, self.trims, np.arange(len(self.trims))))
        place = round(place) if abs(place - round(place)) < 1e-9 else place
        return {index: 1 - abs(place - index) for index in (math.floor(place), math.ceil(place))}


@dataclass(frozen=True)
class Lookup:
    """A table that is entered with the draught or with the volume, and the name by which messages know it."""

    name: str
    key: str
    table: TrimTable
    note: str = ""

    def __call__(self, state: Mapping[str, float], trim: float) -> Array:
        if not self.table.covers(state[self.key], trim):
            (low, high), unit = self.table.span(trim), "m" if self.key == "draught" else "m³"
            raise FlotationError(
                f"Her {self.key} of {state[self.key]:,.6g} {unit} is outside {self.name}, "
                f"which runs from {low:,.6g} to {high:,.6g} {unit}. {self.note}".strip()
            )
        return self.table(state[self.key], trim)


def kn_name(angle: float) -> str:
    return f"KN at {angle:.10g}°"


def with_pole(table: Printed, pole: float) -> tuple[Change, ...]:
    """What turns levers about a point ``pole`` metres above the keel into KN."""
    return tuple(Change(kn_name(each), slice(None), pole * math.sin(math.radians(each))) for each in table.angles)


def mended(tables: Mapping[Role, Printed], slips: Iterable[Slip], which: int = 0) -> dict[Role, Printed]:
    """The tables with each slip's correction of that number, or else its likeliest."""
    changes: dict[Role, list[Change]] = {}
    for slip in slips:
        changes.setdefault(slip.role, []).extend(slip.corrections[which if which < len(slip.corrections) else 0])
    return {role: table.changed(changes[role]) if role in changes else table for role, table in tables.items()}


def derived(table: Printed, length: float) -> dict[str, Array]:
    """A hydrostatic table's ``COLUMNS``, with what it lacks derived from what it has."""

    def given(name: str) -> Array:
        return table.columns.get(name, np.full(len(table.trims), np.nan))

    def first_known(*choices: Array) -> Array:
        return min(choices, key=lambda each: np.isnan(each).sum())

    draught, volume = given("draught"), first_known(given("displacement") / table.density, given("volume"))
    slope = np.concatenate([np.gradient(volume[rows], draught[rows]) for rows in table.by_trim()])
    bml = first_known(given("bml"), given("kml") - given("kb"))
    return {
        **{name: given(name) for name in ("draught", "lcb", "kb", "lcf")},
        "volume": volume,
        "km": first_known(given("km"), given("kb") + given("bm")),
        "km_longitudinal": first_known(given("kml"), given("kb") + bml),
        "waterplane_area": first_known(given("waterplane_area"), 100 * given("tpc") / table.density, slope),
        "moment_to_trim": first_known(100 * given("mct") / table.density, volume * bml / length),
    }
