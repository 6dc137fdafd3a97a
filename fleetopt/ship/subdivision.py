"""What the damage rules need besides her spaces. Metres."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from criteria.deterministic import FreeboardType


class InitialCondition(NamedTuple):
    draught: float
    """Amidships."""
    trim: float
    kg: float
    """With the free-surface correction."""


@dataclass(frozen=True)
class Subdivision:
    conditions: Mapping[str, InitialCondition] = field(default_factory=dict)
    """For the index: the deepest, the partial and the light, in that order."""
    zones: Sequence[float] | None = None
    """The x of their boundaries. What is None is found from the spaces."""
    penetrations: Sequence[float] | None = None
    """From the shell."""
    decks: Sequence[float] | None = None
    least_gm: Sequence[tuple[float, float]] = ()
    """A booklet's curve, as rising draughts, each with its GM."""
    freeboard_type: FreeboardType | None = None
    """By default A for a tanker, and B-60 for any other ship."""
