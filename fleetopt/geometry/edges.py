"""The edges of upright sections, and what lies under a level in them, by Green's theorem. Metres."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from series60 import Section
from series60.arrays import Array, Indices, vector
from series60.compiled import helper, kernel


class Moments(NamedTuple):
    """Of the volume under each of several levels and of its surface, about the planes through the origin."""

    volume: Array
    volume_x: Array
    volume_y: Array
    volume_z: Array
    area: Array
    area_y: Array
    area_yy: Array

    @property
    def inertia(self) -> Array:
        """Of the surface, about the fore-and-aft axis through its centre."""
        return self.area_yy - self.area_y**2 / np.where(self.area > 0, self.area, 1.0)


@dataclass(frozen=True)
class Edges:
    """Level ones add nothing, and are left out."""

    ends: Array
    """A row for each: the y and z of its lower end, those of its upper end, and 1 if it runs upwards or else −1."""
    sections: Indices
    """The one that each belongs to."""
    count: int
    """Of sections."""

    @classmethod
    def between(cls, starts: Array, ends: Array, sections: Indices, count: int) -> "Edges":
        """From rows of y and z. They run anticlockwise round solid."""
        signs = np.sign(ends[:, 1] - starts[:, 1])
        rises, kept = signs > 0, np.flatnonzero(signs)
        lower, upper = np.where(rises, starts.T, ends.T), np.where(rises, ends.T, starts.T)
        return cls(np.column_stack([*lower, *upper, signs]).take(kept, axis=0), sections[kept], count)

    @classmethod
    def from_sections(cls, sections: Sequence[Section]) -> "Edges":
        rings = [each for section in sections for each in section.outlines]
        sizes, points = np.array([len(each) for each in rings]), np.concatenate(rings)
        following = np.arange(1, len(points) + 1)
        following[sizes.cumsum() - 1] -= sizes
        owners = np.repeat(np.arange(len(sections)), [len(each.outlines) for each in sections])
        return cls.between(points, points[following], np.repeat(owners, sizes), len(sections))

    def mirrored(self) -> "Edges":
        """About y = 0."""
        return Edges(self.ends * [-1, 1, -1, 1, -1], self.sections, self.count)

    def sides_between(self, bottom: float, top: float) -> Array:
        """Each section's least and greatest y between two heights, in two rows. NaN where it has nothing there."""
        inside = (self.ends[:, 1] < top) & (self.ends[:, 3] > bottom)
        y0, z0, y1, z1, _ = self.ends[inside].T
        low, high = (y0 + (y1 - y0) * (np.clip(z, z0, z1) - z0) / (z1 - z0) for z in (bottom, top))
        found = np.full((2, self.count), np.nan)
        np.fmin.at(found[0], self.sections[inside], np.minimum(low, high))
        np.fmax.at(found[1], self.sections[inside], np.maximum(low, high))
        return found

    def areas_below(self, levels: Array) -> Array:
        """With a row for each section and a column for each level."""
        found = np.zeros((self.count, len(levels)))
        _add_areas(self.ends, self.sections, vector(levels), found)
        return np.maximum(found, 0.0)

    def moments_below(self, levels: Array, x: Array, lengths: Array) -> Moments:
        """Of the body in which each section stands for a length with its middle at an x."""
        order = np.argsort(levels)
        cut, whole = found = np.zeros((2, len(Moments._fields), len(levels)))
        _add_moments(self.ends, self.sections, x, lengths, vector(levels[order]), found)
        cut[:, order] = cut + whole.cumsum(axis=1)
        return Moments(*cut)


@kernel
def _add_areas(ends: Array, sections: Indices, levels: Array, found: Array) -> None:
    for edge in range(len(ends)):
        y0, z0, y1, z1, sign = ends[edge, 0], ends[edge, 1], ends[edge, 2], ends[edge, 3], ends[edge, 4]
        section, slope = sections[edge], (y1 - y0) / (z1 - z0)
        for at in range(len(levels)):
            rise = min(max(levels[at] - z0, 0.0), z1 - z0)
            found[section, at] += sign * rise * (y0 + 0.5 * slope * rise)


@kernel
def _add_moments(ends: Array, sections: Indices, x: Array, lengths: Array, levels: Array, found: Array) -> None:
    """At rising levels. An edge adds to ``found[0]`` at each that cuts it, and to ``found[1]`` at the first above."""
    for edge in range(len(ends)):
        y0, z0, y1, z1 = ends[edge, 0], ends[edge, 1], ends[edge, 2], ends[edge, 3]
        weight, slope = ends[edge, 4] * lengths[sections[edge]], (y1 - y0) / (z1 - z0)
        for at in range(_first_above(levels, z0), len(levels)):
            rise, part = min(levels[at], z1) - z0, int(levels[at] > z1)
            y, strip = y0 + slope * rise, weight * rise
            volume = strip * (y0 + y) / 2
            found[part, 0, at] += volume
            found[part, 1, at] += volume * x[sections[edge]]
            found[part, 2, at] += strip * (y0 * y0 + y0 * y + y * y) / 6
            found[part, 3, at] += volume * z0 + strip * rise * (y0 + 2 * y) / 6
            if part:
                break
            found[0, 4, at] += weight * y
            found[0, 5, at] += weight * y * y / 2
            found[0, 6, at] += weight * y * y * y / 3


@helper
def _first_above(levels: Array, z: float) -> int:
    low, high = 0, len(levels)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if levels[middle] > z else (middle + 1, high)
    return low
