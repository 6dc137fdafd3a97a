"""What the subdivision index needs besides her spaces. Metres."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple


class InitialCondition(NamedTuple):
    draught: float
    """Amidships."""
    trim: float
    kg: float
    """With the free-surface correction."""


@dataclass(frozen=True)
class Subdivision:
    conditions: Mapping[str, InitialCondition]
    """The deepest, the partial and the light, in that order."""
    zones: Sequence[float] | None = None
    """The x of their boundaries. What is None is found from the spaces."""
    penetrations: Sequence[float] | None = None
    """From the shell."""
    decks: Sequence[float] | None = None
