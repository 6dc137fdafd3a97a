"""A ship file's [subdivision]. See docs/damage.md."""

from itertools import pairwise
from typing import Any, Self

from pydantic import Field, model_validator

from criteria.deterministic import FreeboardType
from criteria.solas import WEIGHTS, partial_draught
from fleetopt.core.errors import InputError
from fleetopt.core.schema import NonNegative, Positive, Schema, validate
from fleetopt.io import tables
from fleetopt.io.documents import Document
from fleetopt.io.links import linked_table, listed_entries
from fleetopt.ship.model import Ship
from fleetopt.ship.subdivision import InitialCondition, Subdivision

MAX_POINTS = 1_000
_GM = ("least gm", "min gm", "minimum gm", "gm min", "required gm", "gm required", "gm req", "limiting gm")
_FIELDS = [tables.Field("draught", "m", ("draft", "mean draught", "t", "d")), tables.Field("gm", "m", _GM)]


class _Partial(Schema):
    kg: float
    trim: float = 0.0


class _Deepest(_Partial):
    draught: float | None = None


class _Light(_Partial):
    draught: float


class SubdivisionSection(Schema):
    zones: list[float] | None = Field(default=None, min_length=2, max_length=61)
    penetrations: list[Positive] | None = Field(default=None, max_length=10)
    decks: list[float] | None = Field(default=None, max_length=10)
    deepest: _Deepest | None = None
    partial: _Partial | None = None
    light: _Light | None = None
    least_gm: Any = None
    """The points themselves, or a table of them."""
    freeboard_type: FreeboardType | None = None

    @model_validator(mode="after")
    def _has_all_three(self) -> Self:
        if 0 < len(missing := [name for name in WEIGHTS if getattr(self, name) is None]) < len(WEIGHTS):
            raise ValueError(f"{missing[0]} is missing. The index needs deepest, partial and light")
        return self


class _Point(Schema):
    draught: float
    gm: NonNegative


def read_subdivision(given: SubdivisionSection, ship: Ship, document: Document) -> Subdivision:
    for key in ("zones", "penetrations", "decks"):
        if any(high <= low for low, high in pairwise(getattr(given, key) or [])):
            raise document.error(f"subdivision.{key} must rise.")
    stern, bow = ship.body.ends
    if given.zones and max(abs(given.zones[0] - stern), abs(given.zones[-1] - bow)) > 0.1 * ship.body.length:
        raise document.error(
            f"subdivision.zones must run from end to end of her, from about {stern:z.4g} to {bow:z.4g} m."
        )
    least_gm = () if given.least_gm is None else _least_gm(given.least_gm, ship, document)
    conditions = _conditions(given, ship, document)
    return Subdivision(conditions, given.zones, given.penetrations, given.decks, least_gm, given.freeboard_type)


def _conditions(given: SubdivisionSection, ship: Ship, document: Document) -> dict[str, InitialCondition]:
    if not (given.deepest and given.light):
        return {}
    deepest = next(
        (each for each in (given.deepest.draught, ship.limits.load_line, ship.design_draught) if each is not None), None
    )
    if deepest is None:
        raise document.error("subdivision.deepest.draught is missing, and she has no load_line.")
    low, high = ship.body.draughts
    if not low < given.light.draught <= deepest < high:
        raise document.error(
            f"subdivision: the light draught is {given.light.draught:g} m and the deepest {deepest:g} m. "
            f"They must lie in that order between {low:g} and {high:g} m."
        )
    draughts = {
        "deepest": deepest,
        "partial": partial_draught(given.light.draught, deepest),
        "light": given.light.draught,
    }
    return {
        name: InitialCondition(at, getattr(given, name).trim, getattr(given, name).kg) for name, at in draughts.items()
    }


def _least_gm(given: object, ship: Ship, document: Document) -> list[tuple[float, float]]:
    key, body = "subdivision.least_gm", ship.body
    if table := linked_table(given, key, document):
        records = tables.read_table(table, _FIELDS, subject="least GM")
        records.require_at_most(MAX_POINTS)
        document.warnings += records.plain_warnings
        places = [records.place(index) for index in range(len(records))]
        points = [validate(_Point, row, place) for row, place in zip(records.rows(), places, strict=True)]
    else:
        points = listed_entries(_Point, given, key, document)
        places = [f"{document.path}: {key}[{number}]" for number in range(1, len(points) + 1)]
    if not 2 <= len(points) <= MAX_POINTS:
        raise document.error(f"{key} needs from 2 to {MAX_POINTS:,} draughts, and has {len(points):,}.")
    seen = set()
    for each, place in zip(points, places, strict=True):
        if each.draught in seen:
            raise InputError(f"{place}: the draught {each.draught:g} m is given twice. Give a step as two, 1 mm apart.")
        if each.draught <= body.baseline or each.draught > body.baseline + 1.5 * body.depth or each.gm > body.breadth:
            raise InputError(
                f"{place}: a GM of {each.gm:g} m at a draught of {each.draught:g} m cannot be hers. Is it in m?"
            )
        seen.add(each.draught)
    return sorted((each.draught, each.gm) for each in points)
