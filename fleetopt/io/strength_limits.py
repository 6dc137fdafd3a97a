"""A ship's permissible shear and bending, at sea and in harbour. See docs/strength.md."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from fleetopt.core.schema import Schema, validate
from fleetopt.geometry.body import Body
from fleetopt.io.documents import Document
from fleetopt.io.links import linked_table, listed_entries
from fleetopt.io.tables import Field, read_table
from fleetopt.ship.limits import StrengthLimits

MAX_PLACES = 1_000
COVERED = (0.3, 0.7)
"""x/L: limits that leave out part of this would pass over her greatest bending."""
_FIELDS = [
    Field("case", synonyms=("condition",), text=True, required=False),
    Field("x", "m"),
    Field("min_shear", "t", ("shear min",), required=False),
    Field("max_shear", "t", ("shear max",), required=False),
    Field("min_bending", "t·m", ("bending min", "sagging")),
    Field("max_bending", "t·m", ("bending max", "hogging")),
]


class _Place(Schema):
    case: Literal["sea", "harbour"] = "sea"
    x: float
    min_shear: float | None = None
    max_shear: float | None = None
    min_bending: float
    max_bending: float

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if (self.min_shear is None) != (self.max_shear is None):
            raise ValueError("give min_shear and max_shear together")
        for name, low, high in (
            ("shear", self.min_shear, self.max_shear),
            ("bending", self.min_bending, self.max_bending),
        ):
            if low is not None and high is not None and not low <= 0 <= high:
                raise ValueError(f"min_{name} is {low:g} and max_{name} {high:g}. They must lie either side of 0")
        return self


def read_strength_limits(given: object, body: Body, document: Document) -> tuple[StrengthLimits, StrengthLimits | None]:
    """At sea, and in harbour."""
    if table := linked_table(given, "strength_limits", document):
        records = read_table(table, _FIELDS, subject="strength limits")
        document.warnings += records.warnings
        rows = [row | {"case": _case(str(row.get("case", "sea")))} for row in records.rows()]
        places = [validate(_Place, row, records.place(index)) for index, row in enumerate(rows)]
    else:
        places = listed_entries(_Place, given, "strength_limits", document)
    if len(places) > MAX_PLACES:
        raise document.error(f"strength_limits has {len(places):,} places, and the limit is {MAX_PLACES:,}.")
    sea, harbour = ([each for each in places if each.case == case] for case in ("sea", "harbour"))
    return _limits(sea, "at sea", body, document), _limits(harbour, "in harbour", body, document) if harbour else None


def _case(word: str) -> str:
    word = word.casefold().removeprefix("at ").removeprefix("in ")
    return {"seagoing": "sea", "harbor": "harbour", "port": "harbour"}.get(word, word)


def _limits(places: list[_Place], case: str, body: Body, document: Document) -> StrengthLimits:
    if len({each.x for each in places}) < 2:
        raise document.error(f"strength_limits needs two places or more {case}.")
    rows = [[each.x, each.min_shear, each.max_shear, each.min_bending, each.max_bending] for each in places]
    columns = np.array(sorted(rows, key=lambda row: row[0] or 0.0), dtype=float).T
    first, last = (columns[0, [0, -1]] - body.aft_perpendicular) / body.length
    runs = f"strength_limits {case} run from x = {columns[0, 0]:g} to {columns[0, -1]:g} m"
    if first < -0.15 or last > 1.15:
        raise document.error(f"{runs}, which is off the ship. Are they from the hull's origin, in m?")
    if first > COVERED[0] or last < COVERED[1]:
        document.warnings.append(f"{runs}. Shear and bending are not judged beyond that.")
    return StrengthLimits(columns[0], columns[1:3], columns[3:], from_stern=True, between=True, source=case)
