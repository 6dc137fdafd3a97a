"""The lines of a batch of a form's hulls, as one smooth function. Metres."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from fleetopt.core.cache import cached_arrays
from series60.approximator import fingerprint
from series60.arrays import Array, Value
from series60.cross_curves import MainDimensions
from series60.evaluation import cut_sections
from series60.family import HullFamily
from series60.forms import Form

PIECES = 16, 56, 30
"""Of the spline: over CB, along the ship, and in the root of the height."""
HIGHEST = 2.6
"""z/T. Above it a hull is wall-sided."""


class Cut(NamedTuple):
    """A section up to a height."""

    half_breadth: Array
    """At that height."""
    area: Array
    moment: Array
    """Of the area, about the baseline."""


@dataclass(frozen=True)
class FittedLines:
    form: Form
    dimensions: MainDimensions

    def half_breadth(self, x: Value, z: Value) -> Array:
        """The last axis of each array runs over the batch."""
        return np.asarray(self._fitted(x, z, 1)[0])

    def cut(self, x: Value, z: Value) -> Cut:
        found = self._fitted(x, z, 3)
        return Cut(found[0], found[1], found[2])

    @cached_property
    def _hulls(self) -> Array:
        size = self.dimensions
        return np.array([size.block_coefficient, size.length, size.breadth, size.draught], dtype=np.float64)

    def _fitted(self, x: Value, z: Value, count: int) -> Array:
        """So many of the fields of ``Cut``, along a first axis."""
        shape = np.broadcast(x, z, self.dimensions.draught).shape
        # Heights that run along axes of their own are cut from the same sections.
        stations: Array = np.empty(shape[-max(np.ndim(x), 1) :])
        heights: Array = np.empty(shape)
        stations[:], heights[:] = x, z
        stations = stations.reshape(-1, self._hulls.shape[1])
        heights = heights.reshape(-1, *stations.shape)
        found = np.empty((count, *heights.shape))
        cut_sections(*_first_values(self.form, count), self._hulls, stations, heights, found)
        return found.reshape(count, *shape)


@lru_cache(maxsize=16)
def _first_values(form: Form, count: int) -> tuple[tuple[Array, Array, Array], Array]:
    knots, net = _spline(form)
    return knots, np.ascontiguousarray(net[..., :count]).reshape(*net.shape[:2], -1)


@lru_cache(maxsize=8)
def _spline(form: Form) -> tuple[tuple[Array, Array, Array], Array]:
    """Schoenberg's spline, whose coefficients are the values at Greville's points. It never overshoots a corner."""
    low, high = form.block_range
    spans: list[Any] = [(low, max(high, low + 1e-7)), form.panels[[0, -1]], (0.0, HIGHEST**0.5)]
    block, along, up = (
        np.pad(np.linspace(span[0], span[1], count + 1), 3, "edge") for span, count in zip(spans, PIECES, strict=True)
    )
    blocks, x, roots = ((each[1:-3] + each[2:-2] + each[3:-1]) / 3 for each in (block, along, up))

    def sample() -> dict[str, Array]:
        return {"net": np.array([_sections(form, float(np.clip(each, low, high)), x, roots**2) for each in blocks])}

    net = cached_arrays(f"{fingerprint(HullFamily(form))}-lines-{len(blocks)}-{len(x)}-{len(roots)}", sample)["net"]
    return (block, along, up), net


def _sections(form: Form, block: float, x: Array, levels: Array) -> Array:
    """At each station and level: the breadth over B, the area over B·z, and its moment over B·z²."""
    from scipy.integrate import cumulative_trapezoid

    levels = np.maximum(levels, 1e-9)
    z = np.unique(np.concatenate([[0.0], levels, form.waterlines[form.waterlines > 0]]))
    y = np.array([np.interp(z, form.waterlines, row) for row in HullFamily(form).lines(block).offsets(x)])
    area, moment = (cumulative_trapezoid(each, z, initial=0) for each in (y, y * z))
    at = np.searchsorted(z, levels)
    return np.dstack([y[:, at], area[:, at] / levels, moment[:, at] / levels**2])
