"""What the second-generation criteria ask of a ship besides her GZ curve. Heights are in metres above the keel."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from criteria.questions import Question
from series60.arrays import Array, Value


class Waterplane(NamedTuple):
    """Upright at even keel."""

    volume: Value
    kb: Value
    inertia: Value
    """Transverse, m⁴."""
    area: Value
    midship_area: Value
    """NaN if it is not known, as in a booklet."""


@dataclass(frozen=True)
class LevelWaterplane(Question[Waterplane]):
    draughts: tuple[float, ...]
    """One for each ship."""
    needed_for: str
    """For the message if her tables do not reach so far. Without it, the answer is then NaN."""

    @classmethod
    def at(cls, draught: Value, needed_for: str = "") -> "LevelWaterplane":
        return cls(tuple(np.ravel(draught).tolist()), needed_for)

    def placeholder(self) -> Waterplane:
        return Waterplane(1.0, 1.0, 1.0, 1.0, 1.0)


@dataclass(frozen=True)
class KmChanges(Question[Array | None]):
    """KM balanced in a wave less KM in calm water, by ship, wave and place of the crest.

    It is NaN where she finds no balance, and None for a ship without sections.
    """

    lengths: tuple[float, ...]
    heights: tuple[float, ...]
    crests: tuple[float, ...]
    """In wave lengths forward of amidships."""

    def placeholder(self) -> Array:
        return np.zeros((1, len(self.lengths), len(self.crests)))


class Service(NamedTuple):
    full_draught: Value
    kb: Value
    """In this condition, at its trim."""
    highest_place: tuple[Value, Value] | None
    """Where people may be: the distance from the aft perpendicular, and the height. None if it is not stated."""


@dataclass(frozen=True)
class InService(Question[Service]):
    """A ship without a speed has no answer."""

    def placeholder(self) -> Service:
        return Service(1.0, 1.0, None)
