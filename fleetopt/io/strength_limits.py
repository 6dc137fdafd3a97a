"""A ship's permissible shear and bending, at sea and in harbour. See docs/strength.md."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from fleetopt.core.schema import Schema, validate
from fleetopt.core.warning import Routine
from fleetopt.geometry.body import Body
from fleetopt.io.documents import Document
from fleetopt.io.links import linked_table, listed_entries
from fleetopt.io.tables import Field, read_table
from fleetopt.ship.limits import StrengthLimits

MAX_PLACES = 1_000
COVERED = (0.3, 0.7)
"""x/L: limits that leave out part of this would pass over her greatest bending."""
_FIELDS = [
    Field("case", synonyms=("condition", "service"), text=True, required=False),
    Field("x", "m"),
    Field("min_shear", "t", ("shear min", "sf min", "min sf"), required=False),
    Field("max_shear", "t", ("shear max", "sf max", "max sf"), required=False),
    Field("min_bending", "t·m", ("bending min", "bm min", "min bm", "sagging"), gaps=True),
    Field("max_bending", "t·m", ("bending max", "bm max", "max bm", "hogging"), gaps=True),
]


class _Place(Schema):
    case: Literal["sea", "harbour"] = "sea"
    x: float
    min_shear: float | None = None
    max_shear: float | None = None
    min_bending: float | None = None
    max_bending: float | None = None

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        for name, low, high in (
            ("shear", self.min_shear, self.max_shear),
            ("bending", self.min_bending, self.max_bending),
        ):
            if (low is None) != (high is None):
                raise ValueError(f"give min_{name} and max_{name} together")
            if low is not None and high is not None and not low <= 0 <= high:
                raise ValueError(f"min_{name} is {low:g} and max_{name} {high:g}. They must lie either side of 0")
        return self


def read_strength_limits(given: object, body: Body, document: Document) -> tuple[StrengthLimits, StrengthLimits | None]:
    """At sea, and in harbour."""
    if table := linked_table(given, "strength_limits", document):
        records = read_table(table, _FIELDS, subject="strength limits")
        records.require_at_most(MAX_PLACES)
        document.warnings += records.plain_warnings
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
    """Shear and bending may be given at different places, and each is joined across those of the other."""
    rows = [[each.x, each.min_shear, each.max_shear, each.min_bending, each.max_bending] for each in places]
    columns = np.array(sorted(rows, key=lambda row: row[0] or 0.0), dtype=float).reshape(-1, 5).T
    x, shear, bending = columns[0], columns[1:3], columns[3:]
    for name, band in (("shear", shear), ("bending", bending)):
        known = ~np.isnan(band[0])
        if name == "shear" and not known.any():
            document.warnings.append(Routine(f"strength_limits has none for shear {case}, so shear is not judged."))
            continue
        if len(at := x[known]) < 2 or at[0] == at[1] or at[-2] == at[-1]:
            raise document.error(
                f"strength_limits needs {name} {case} at two places or more, and only once at each end."
            )
        first, last = (at[[0, -1]] - body.aft_perpendicular) / body.length
        runs = f"The limits on {name} {case} run from x = {at[0]:g} to {at[-1]:g} m"
        if first < -0.15 or last > 1.15:
            raise document.error(f"{runs}, which is off the ship. Is strength_limits from the hull's origin, in m?")
        if first > COVERED[0] or last < COVERED[1]:
            document.warnings.append(f"{runs}, and it is not judged beyond that.")
        band[:, ~known] = [np.interp(x[~known], at, side[known], np.nan, np.nan) for side in band]
    return StrengthLimits(x, shear, bending, from_stern=True, between=True, source=case)
