"""The factors of SOLAS II-1's subdivision index for cargo ships, as amended for 2020. Metres and degrees.

They were seen in the Russian Register's rules, Part V, which restate them.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from series60.arrays import Array, Value

WEIGHTS = {"deepest": 0.4, "partial": 0.4, "light": 0.2}
"""Of each draught's partial index (regulation 7.1)."""
PARTIAL_SHARE = 0.5
"""Of the required index, which each partial index must reach (regulation 6.1)."""
SHORTEST_SHIP = 80.0


def required_index(subdivision_length: float) -> float:
    """Regulation 6.2."""
    index = 1 - 128 / (subdivision_length + 152)
    return index if subdivision_length > 100 else 1 - 1 / (1 + subdivision_length / 100 * index / (1 - index))


def partial_draught(light: float, deepest: float) -> float:
    return light + 0.6 * (deepest - light)


def survival(heel: Value, stability_range: Value, max_gz: Value) -> Array:
    """s in the final stage of flooding (regulation 7-2.3)."""
    upright_enough = np.sqrt(np.clip((30 - heel) / 5, 0.0, 1.0))
    return np.asarray(upright_enough * (np.clip(max_gz / 0.12, 0, 1) * np.clip(stability_range / 16, 0, 1)) ** 0.25)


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
        return self._density[0] * self.length

    def _within(self, aft: int, fore: int, depth: float) -> float:
        """p·r: that a breach lies within these zones."""
        if aft > fore:
            return 0.0
        longest, knuckle, b11, b12, b21, b22 = self._density
        j = (self.boundaries[fore + 1] - self.boundaries[aft]) / self.length
        near, far = min(j, knuckle), max(min(j, longest), knuckle)

        def integral(slope: float, constant: float, to: float) -> float:
            return -slope * to**3 / 3 + (slope * j - constant) * to**2 / 2 + constant * j * to

        inner = integral(b11, b12, near) + integral(b21, b22, far) - integral(b21, b22, knuckle)
        jb = min(depth / self.breadth, 0.5) / 15
        g1, g2 = b11 * jb**2 / 2 + b12 * jb, integral(b11, b12, min(j, jb))
        terminals = (aft == 0) + (fore == len(self.boundaries) - 2)
        p, g = [(inner, g2), ((inner + j) / 2, (g2 + g1 * j) / 2), (1.0, g1)][terminals]
        return p - (1 - 12 * jb * (4 - 45 * jb)) * (p - g)

    @cached_property
    def _density(self) -> tuple[float, float, float, float, float, float]:
        """Jm, Jk, and the two straight lines of the density of a breach's length."""
        share, start, stretch = 11 / 12, 11.0, min(260 / self.length, 1.0)
        longest = min(10 / 33, 60 / min(self.length, 260))
        knuckle = (
            longest / 2 + (1 - math.sqrt(1 + (1 - 2 * share) * start * longest + (start * longest) ** 2 / 4)) / start
        )
        longest, knuckle = stretch * longest, stretch * knuckle
        b11 = 4 * (1 - share) / ((longest - knuckle) * knuckle) - 2 * share / knuckle**2
        b12 = 2 * (share / knuckle - (1 - share) / (longest - knuckle))
        b21 = -2 * (1 - share) / (longest - knuckle) ** 2
        return longest, knuckle, b11, b12, b21, -b21 * longest
