"""A ship file's [subdivision]. See docs/damage.md."""

from itertools import pairwise

from pydantic import Field

from criteria.solas import partial_draught
from fleetopt.core.schema import Positive, Schema
from fleetopt.io.documents import Document
from fleetopt.ship.model import Ship
from fleetopt.ship.subdivision import InitialCondition, Subdivision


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
    deepest: _Deepest
    partial: _Partial
    light: _Light


def read_subdivision(given: SubdivisionSection, ship: Ship, document: Document) -> Subdivision:
    for key in ("zones", "penetrations", "decks"):
        if any(high <= low for low, high in pairwise(getattr(given, key) or [])):
            raise document.error(f"subdivision.{key} must rise.")
    stern, bow = ship.body.ends
    if given.zones and max(abs(given.zones[0] - stern), abs(given.zones[-1] - bow)) > 0.1 * ship.body.length:
        raise document.error(
            f"subdivision.zones must run from end to end of her, from about {stern:z.4g} to {bow:z.4g} m."
        )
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
    conditions = {
        name: InitialCondition(at, getattr(given, name).trim, getattr(given, name).kg) for name, at in draughts.items()
    }
    return Subdivision(conditions, given.zones, given.penetrations, given.decks)
