"""Sounding tables, of one space or of many. See docs/spaces.md."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fleetopt.core.errors import InputError, suggestion
from fleetopt.io.tables import Field, Records, TableFile, read_table
from fleetopt.io.tables.headings import squashed
from fleetopt.ship.spaces import DRY, Kind, SoundedSpace
from series60.arrays import Array

SLACK = 0.2
"""m, in a centre: the lowest rows of a table hold too little to place it well."""
NAMES = [
    Field("name", synonyms=("space", "tank", "compartment", "hold"), text=True, required=False),
    Field("code", synonyms=("id",), text=True, required=False),
]
CONTENTS = [
    Field("density", "t/m3", ("sg", "specific gravity", "rho", "ρ"), required=False),
    Field("method", synonyms=("free surface", "fsm rule", "fsm type"), text=True, required=False),
]
_FIELDS = [
    *NAMES,
    Field("level", "m", ("sounding", "height", "depth")),
    Field("volume", "m3", ("net volume",)),
    Field("lcg", "m", required=False),
    Field("tcg", "m", required=False),
    Field("kg", "m", gaps=True),
    Field(
        "inertia",
        "m4",
        ("inertia t", "transverse inertia", "it", "ix", "ixx", "i", "free surface moment", "fsm"),
        required=False,
    ),
]


def names_in(records: Records) -> list[str]:
    """A space's code, where the table has one, is its name."""
    return [code or name for code, name in zip(records.texts("code"), records.texts("name"), strict=True)]


def with_free_surface(row: dict[str, Any]) -> dict[str, Any]:
    """A row with its method as ``free_surface``. A figure there is the moment, which is worked out anew."""
    word = str(row.get("method", "")).casefold()
    return row | {"free_surface": {"shift": "actual", "max": "maximum"}.get(word, word)} if word[:1].isalpha() else row


@dataclass(frozen=True)
class Soundings:
    records: Records

    @classmethod
    def read(cls, table: TableFile, warnings: list[str], name: str) -> "Soundings":
        records = read_table(table, _FIELDS, subject=name)
        warnings += records.warnings
        heading = records.headings.get("inertia", "")
        if "inertia" not in records.units and heading.casefold().startswith("f"):
            warnings.append(
                f'{records.source}: "{heading}" is taken as an inertia in m⁴, which the density multiplies.'
            )
        return cls(records)

    @cached_property
    def _names(self) -> Array:
        """A name holds for the rows under it."""
        names = np.array([each.casefold() for each in names_in(self.records)])
        return np.asarray(names[np.maximum.accumulate(np.arange(len(names)) * (names != ""))])

    @property
    def lists_many(self) -> bool:
        return bool((self._names != self._names[0]).any())

    def space(
        self, name: str, kind: Kind, ends: tuple[float, float] | None, centreplane: float, is_own: bool
    ) -> SoundedSpace:
        """``is_own`` says that the space names this table itself, which then need not name the space."""
        own = self._names == name.casefold()
        if not self.lists_many and (is_own or squashed(self.records.title.sheet) == squashed(name)):
            own[:] = True
        if not own.any():
            hint = suggestion(name, filter(None, dict.fromkeys(names_in(self.records))))
            hint = hint if self.lists_many else "Name a sheet after it, or give the table a column of names."
            raise InputError(f'{self.records.source}: there are no soundings of "{name}". {hint}')
        table = self._rising(self.records.only(own), name)
        if kind not in DRY and not table.numbers("inertia", 0.0).any():
            raise InputError(
                f'{table.source}: "{name}" may hold a liquid, so the inertia of its free surface is needed.'
            )
        is_empty = table.numbers("volume") == 0

        def column(key: str, default: float) -> Array:
            values = table.numbers(key, np.nan)
            if np.isnan(values).all():
                return np.full(len(table), default)
            may_be_blank = is_empty | ((np.arange(len(table)) == len(table) - 1) & (key == "inertia"))
            table.require(~np.isnan(values) | may_be_blank, f"{key} is empty")
            return np.asarray(np.nan_to_num(values))

        level, volume, kg, inertia = (column(key, 0.0) for key in ("level", "volume", "kg", "inertia"))
        table.require(kg.any(), f'"{name}" has no kg')
        table.require(inertia >= 0, "inertia must not be negative")
        lcg, tcg = column("lcg", sum(ends) / 2 if ends else np.nan), column("tcg", centreplane) - centreplane
        wet = ~is_empty
        rise = np.diff(kg, prepend=kg[0]) * (wet & np.roll(wet, 1))
        is_steady = (rise >= -SLACK) & (rise <= np.diff(level, prepend=level[0]) + SLACK)
        table.require(is_steady, f'the kg of "{name}" must rise with the level, and no faster than it')
        if ends:
            table.require(
                is_empty | ((ends[0] - SLACK <= lcg) & (lcg <= ends[1] + SLACK)), f'lcg is outside the ends of "{name}"'
            )
        rows = np.column_stack([level, volume, lcg, tcg, kg, inertia])
        if not is_empty[0]:
            # A pipe that ends above the bottom reads 0 with liquid left.
            below = min(0.0, level[0] - 1e-6)
            rows = np.vstack([[below, 0.0, 0.0, 0.0, 0.0, 0.0], rows])
        return SoundedSpace.from_soundings(kind, rows, ends)

    @staticmethod
    def _rising(table: Records, name: str) -> Records:
        """In order of level, without the rows under the lowest liquid and above the highest."""
        table = table.in_order(np.argsort(table.numbers("level"), kind="stable"))
        volumes = table.numbers("volume")
        table.require(np.diff(table.numbers("level"), prepend=-np.inf) > 0, f'this level of "{name}" is given twice')
        table.require(np.diff(volumes, prepend=0.0) >= 0, f'the volume of "{name}" must rise with the level')
        if len(table) < 2 or volumes[-1] == 0:
            raise InputError(f'{table.source}: "{name}" needs two levels or more, and a volume.')
        is_last_empty = (volumes == 0) & (np.roll(volumes, -1) > 0)
        return table.only((np.diff(volumes, prepend=0.0) > 0) | is_last_empty)
