"""Masses along the ship."""

from dataclasses import dataclass

from series60.arrays import Array, Value


@dataclass(frozen=True)
class Distribution:
    """Pieces of mass, each spread from ``aft`` to ``fore``. A piece of no length is forward of a cut through it."""

    aft: Array
    fore: Array
    mass: Array
    taper: Value = 0.0
    """The mass a metre is linear along a piece: 1 − taper times its mean at the aft end, and 1 + taper at the fore."""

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
