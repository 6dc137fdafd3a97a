"""A named limit with its margin, for a batch of ships."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from series60.arrays import Array, Value

GM_SCALE = 0.15
"""m: the GM that counts as a margin of 1, where the limit itself can be near zero."""


# Not frozen, which would make it four times as slow to build: one call of a ship model builds hundreds.
@dataclass(slots=True, unsafe_hash=True)
class Criterion:
    """The margin has no unit, is positive when the limit is met, and is finite and continuous.

    It is the distance from the limit over a scale. Where the value itself can jump, as an angle of equilibrium
    does, the margin measures something of the same sign that does not.
    """

    id: str
    value: Value
    limit: Value
    unit: str
    margin: Value
    sense: Literal["min", "max"]
    """Whether the limit is the least or the most that is allowed."""
    margin_per_limit: Value
    """The margin's change for one unit more of the limit. Shadow prices need it."""
    label: str = ""
    source: str = ""

    def within(self, group: str, title: str = "") -> "Criterion":
        """The same criterion as ``group.id``, with a title before its label."""
        label = f"{title}{self.label}"
        return Criterion(
            f"{group}.{self.id}",
            self.value,
            self.limit,
            self.unit,
            self.margin,
            self.sense,
            self.margin_per_limit,
            label,
            self.source,
        )

    def measured_by(self, margin: Value, margin_per_limit: Value) -> "Criterion":
        """The same criterion with another margin."""
        return Criterion(
            self.id, self.value, self.limit, self.unit, margin, self.sense, margin_per_limit, self.label, self.source
        )

    def unless(self, exemption: Value) -> "Criterion":
        """Also met where another margin is not negative. A value that would fail is then NaN, as it does not count."""
        value = np.where((exemption >= 0) & (self.margin < 0), np.nan, self.value)
        per_limit = np.where(self.margin >= exemption, self.margin_per_limit, 0.0)
        return replace(self, value=value).measured_by(either(self.margin, exemption), per_limit)


def at_least(
    name: str, value: Value, limit: Value, unit: str, label: str = "", clause: str = "", scale: Value | None = None
) -> Criterion:
    """``value ≥ limit``. The margin's scale is by default the limit; give one where that can be near zero."""
    per_unit = 1 / _scale(limit, scale)
    return Criterion(name, value, limit, unit, (value - limit) * per_unit, "min", -per_unit, label or name, clause)


def at_most(
    name: str, value: Value, limit: Value, unit: str, label: str = "", clause: str = "", scale: Value | None = None
) -> Criterion:
    """``value ≤ limit``. The margin's scale is by default the limit; give one where that can be near zero."""
    per_unit = 1 / _scale(limit, scale)
    return Criterion(name, value, limit, unit, (limit - value) * per_unit, "max", per_unit, label or name, clause)


def either(first: Value, second: Value) -> Array:
    """The margin of meeting one of two limits: the greater, or while both fail one that slopes towards each."""
    best = np.maximum(first, second)
    return np.where(best < 0, first * second / np.where(best < 0, first + second, 1.0), best)


def _scale(limit: Value, scale: Value | None) -> Value:
    if scale is not None:
        return scale
    return np.maximum(np.abs(limit), 1e-9) if isinstance(limit, np.ndarray) else abs(limit) or 1.0
