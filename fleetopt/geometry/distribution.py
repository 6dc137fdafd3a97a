"""Masses along the ship."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from series60.arrays import Array, Value


@dataclass(frozen=True)
class Distribution:
    """Pieces of mass, each spread from ``aft`` to ``fore``. A piece of no length is forward of a cut through it."""

    aft: Array
    fore: Array
    mass: Array
    taper: Value = 0.0
    """The mass a metre is linear along a piece: 1 − taper times its mean at the aft end, and 1 + taper at the fore."""

    @classmethod
    def trapezium(cls, aft: float, fore: float, centre: float) -> "Distribution":
        """A tonne with its centre between two ends. If that is outside their middle third, it is a shorter triangle."""
        aft, fore = max(aft, 3 * centre - 2 * fore), min(fore, 3 * centre - 2 * aft)
        taper = 6 * (centre - (aft + fore) / 2) / (fore - aft) if fore - aft > 1e-9 else 0.0
        return cls(np.array([aft]), np.array([fore]), np.ones(1), taper)

    @classmethod
    def joined(cls, parts: Iterable["Distribution"]) -> "Distribution":
        columns = [np.empty((4, 0))]
        for each in parts:
            columns.append(rows := np.empty((4, len(each.mass))))
            rows[0], rows[1], rows[2], rows[3] = each.aft, each.fore, each.mass, each.taper
        return cls(*np.concatenate(columns, axis=1))

    def scaled_to(self, total: float) -> "Distribution":
        return Distribution(self.aft, self.fore, self.mass * (total / self.total), self.taper)

    @property
    def centres(self) -> Array:
        return (self.aft + self.fore) / 2 + self.taper * (self.fore - self.aft) / 6

    @property
    def total(self) -> float:
        return float(self.mass.sum())

    @property
    def moment(self) -> float:
        """About x = 0, t·m."""
        return float(self.mass @ self.centres)
