"""The breaches that MARPOL and the Load Line Convention prescribe, and the state in which a ship must survive them.

Metres, tonnes and degrees. They were seen in the Russian Register's rules, Part V, and MARPOL's in French law too.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from criteria.criterion import GM_SCALE, Criterion, at_least, at_most
from series60 import LeverCurve
from series60.arrays import Array

FreeboardType = Literal["A", "B-60", "B-100"]
RANGE = 20.0
OPENING_SCALE = 1.0
"""m: the height of an opening above the water that counts as a margin of 1."""


class Extent(NamedTuple):
    """The greatest breach of one kind. Every smaller one counts too."""

    kind: Literal["side", "bottom", "raking"]
    length: float
    width: float
    """A side breach's is from the shell at the summer waterline."""
    height: float
    """From the baseline."""
    within: float = math.inf
    """How far aft of the forward perpendicular it may reach."""


@dataclass(frozen=True)
class Standard:
    """What one rule asks of one ship."""

    name: str
    clause: str
    extents: tuple[Extent, ...]
    bulkheads_hold: bool
    """Whether a breach falls between transverse bulkheads. Raking crosses them all the same."""
    machinery: Literal["floods", "floods alone", "floods alone if aft", "stays dry"]
    step: float
    """A bulkhead with a longer step in the way of the breach does not count."""
    permeabilities: dict[str, float]
    """By the kind of space. Any other has 0.95."""
    heels: tuple[float, float]
    """The most at rest: with the deck edge under water, and with it dry."""
    needs_gm: bool = False

    def criteria(
        self, curve: LeverCurve, heel: Array, end: Array, deck_edge_angle: Array, lowest_opening: Array
    ) -> list[Criterion]:
        """Of residual curves that are positive from ``heel`` to ``end``, with the openings' height at rest."""
        last, clause = np.minimum(end, heel + RANGE), self.clause
        found = [
            at_most("heel", heel, np.clip(deck_edge_angle, *self.heels), "°", "heel at rest", clause, self.heels[0]),
            at_least("range", end - heel, RANGE, "°", "range of stability", clause),
            at_least("max_gz", curve.greatest(heel, last)[1], 0.1, "m", "maximum GZ within 20°", clause),
            at_least("area", curve.area(heel, last), 0.0175, "m·rad", "area within 20°", clause),
            at_least("opening", lowest_opening, 0.0, "m", "lowest opening above the water", clause, OPENING_SCALE),
        ]
        return found + [at_least("gm", curve.slope(0.0), 0.0, "m", "GM upright", clause, GM_SCALE)] * self.needs_gm


def marpol(length: float, breadth: float, deadweight: float) -> Standard:
    """Annex I, regulation 28, for an oil tanker."""
    side, height = _side(length, breadth), min(breadth / 15, 6.0)
    extents = [
        side,
        Extent("bottom", side.length, min(breadth / 6, 10.0), height, 0.3 * length),
        Extent("bottom", min(side.length, 5.0), min(breadth / 6, 5.0), height),
    ]
    if deadweight >= 20_000:
        raked = (0.6 if deadweight >= 75_000 else 0.4) * length
        extents.append(Extent("raking", math.inf, breadth / 3, height, raked))
    return Standard(
        name="marpol",
        clause="MARPOL I/28.3",
        extents=tuple(extents),
        bulkheads_hold=length <= 150,
        machinery="floods" if length > 225 else "floods alone if aft" if length > 150 else "stays dry",
        step=3.05,
        permeabilities={"stores": 0.60, "machinery": 0.85},
        heels=(25.0, 30.0),
    )


def load_line(length: float, breadth: float, freeboard_type: FreeboardType) -> Standard:
    """Regulation 27, for a ship with less freeboard than type B."""
    is_two_compartments = freeboard_type == "B-100"
    is_spared = freeboard_type != "A" and length <= 150
    return Standard(
        name="load_line",
        clause="Load Line 27(13)",
        extents=(_side(length, breadth),),
        bulkheads_hold=not is_two_compartments,
        machinery="stays dry" if is_spared else "floods alone" if is_two_compartments else "floods",
        step=3.0,
        permeabilities={"machinery": 0.85},
        heels=(15.0, 17.0),
        needs_gm=True,
    )


def _side(length: float, breadth: float) -> Extent:
    return Extent("side", min(length ** (2 / 3) / 3, 14.5), min(breadth / 5, 11.5), math.inf)
