"""The factors of SOLAS II-1's subdivision index for cargo ships, as amended for 2020. Metres and degrees.

They were seen in the Russian Register's rules, Part V, which restate them.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from series60.arrays import Array, Value

WEIGHTS = {"deepest": 0.4, "partial": 0.4, "light": 0.2}
"""Of each draught's partial index (regulation 7.1)."""
PARTIAL_SHARE = 0.5
"""Of the required index, which each partial index must reach (regulation 6.1)."""
SHORTEST_SHIP = 80.0
FULL_GZ = 0.12
"""A greater residual lever adds nothing to s."""
Draught = TypeVar("Draught", float, Array)


def required_index(subdivision_length: Value) -> Array:
    """Regulation 6.2."""
    index = 1 - 128 / (subdivision_length + 152)
    return np.where(subdivision_length > 100, index, 1 - 1 / (1 + subdivision_length / 100 * index / (1 - index)))


def partial_draught(light: Draught, deepest: Draught) -> Draught:
    return light + 0.6 * (deepest - light)


def survival(heel: Value, stability_range: Value, max_gz: Value) -> Array:
    """s in the final stage of flooding (regulation 7-2.3)."""
    upright_enough = np.sqrt(np.clip((30 - heel) / 5, 0.0, 1.0))
    return np.asarray(upright_enough * (np.clip(max_gz / FULL_GZ, 0, 1) * np.clip(stability_range / 16, 0, 1)) ** 0.25)


def stays_below(height: float) -> float:
    """v: the chance that a breach ends under a deck this high above the water (regulation 7-2.6)."""
    return 0.8 * height / 7.8 if height <= 7.8 else min(0.8 + 0.2 * (height - 7.8) / 4.7, 1.0)


@dataclass(frozen=True)
class Breaches:
    """The chances of regulation 7-1, for zones between rising ``boundaries`` whose ends are the terminals."""

    boundaries: tuple[float, ...]
    breadth: float

    def chance(self, aft: int, fore: int, depth: float) -> float:
        """That a breach opens just the zones from one to the other, counted from 0, and goes no deeper than this."""
        whole, shorter = self._within(aft, fore, depth), self._within(aft + 1, fore - 1, depth)
        return whole - self._within(aft, fore - 1, depth) - self._within(aft + 1, fore, depth) + shorter

    @property
    def length(self) -> float:
        return self.boundaries[-1] - self.boundaries[0]

    @property
    def longest(self) -> float:
        return float(self._sizes.longest)

    def _within(self, aft: int, fore: int, depth: float) -> float:
        if aft > fore:
            return 0.0
        terminals = (aft == 0) + (fore == len(self.boundaries) - 2)
        return float(self._sizes.within(self.boundaries[fore + 1] - self.boundaries[aft], depth, terminals))

    @cached_property
    def _sizes(self) -> "BreachSizes":
        return BreachSizes(self.length, self.breadth)


@dataclass(frozen=True)
class BreachSizes:
    """How long and how deep a breach is likely to be, for one subdivision length or a batch of them."""

    length: Value
    breadth: Value

    @property
    def longest(self) -> Value:
        return self._density[0] * self.length

    def within(self, stretch: Value, depth: Value, terminals: int) -> Value:
        """p·r: that a breach lies within a stretch that has so many of her terminals, and goes no deeper than this."""
        longest, knuckle, b11, b12, b21, b22 = self._density
        j = stretch / self.length
        near, far = np.minimum(j, knuckle), np.maximum(np.minimum(j, longest), knuckle)

        def integral(slope: Value, constant: Value, to: Value) -> Value:
            return to * (constant * j + to * ((slope * j - constant) / 2 - slope * to / 3))

        inner = integral(b11, b12, near) + integral(b21, b22, far) - integral(b21, b22, knuckle)
        jb = np.minimum(depth / self.breadth, 0.5) / 15
        g1, g2 = b11 * jb**2 / 2 + b12 * jb, integral(b11, b12, np.minimum(j, jb))
        p, g = [(inner, g2), ((inner + j) / 2, (g2 + g1 * j) / 2), (1.0, g1)][terminals]
        within: Value = p - (1 - 12 * jb * (4 - 45 * jb)) * (p - g)
        return within

    @cached_property
    def _density(self) -> tuple[Value, Value, Value, Value, Value, Value]:
        """Jm, Jk, and the two straight lines of the density of a breach's length."""
        share, start, stretch = 11 / 12, 11.0, np.minimum(260 / self.length, 1.0)
        longest = np.minimum(10 / 33, 60 / np.minimum(self.length, 260))
        knuckle = (
            longest / 2 + (1 - np.sqrt(1 + (1 - 2 * share) * start * longest + (start * longest) ** 2 / 4)) / start
        )
        longest, knuckle = stretch * longest, stretch * knuckle
        b11 = 4 * (1 - share) / ((longest - knuckle) * knuckle) - 2 * share / knuckle**2
        b12 = 2 * (share / knuckle - (1 - share) / (longest - knuckle))
        b21 = -2 * (1 - share) / (longest - knuckle) ** 2
        return longest, knuckle, b11, b12, b21, -b21 * longest
