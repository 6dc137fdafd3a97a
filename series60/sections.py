"""A hull's transverse sections, and their packing into the flat arrays that the flotation kernel takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from series60 import flotation
from series60.arrays import Array


@dataclass(frozen=True)
class Section:
    x: float
    weight: float
    """The length of hull that the section stands for, m: its weight in the integration along the ship."""
    outlines: Sequence[Array]
    """Polygons as rows of (y, z), not closed: anticlockwise round solid, clockwise round a hole."""


def packed(sections: Sequence[Section], middle: float, half_length: float) -> flotation.Outlines:
    """With x measured from ``middle``."""
    outlines = [outline for section in sections for outline in section.outlines]
    counts = [len(section.outlines) for section in sections]
    edges = np.array([len(outline) for outline in outlines], dtype=np.int64)
    first_point = np.concatenate([[0], np.cumsum(edges + 1)])
    first_run = np.concatenate([[0], np.cumsum(-(-edges // flotation.EDGES_IN_A_RUN))])
    points, runs = np.zeros((first_point[-1], 5)), np.zeros((first_run[-1], 2, flotation.EDGES_IN_A_RUN))
    points[:, :2] = np.concatenate([part for outline in outlines for part in (outline, outline[:1])])
    flotation.sum_along(first_point, first_run, points, runs)
    return flotation.Outlines(
        x=np.repeat([float(section.x - middle) for section in sections], counts),
        weight=np.repeat([float(section.weight) for section in sections], counts),
        first_point=first_point,
        first_run=first_run,
        points=points,
        runs=runs,
        reach=float(np.hypot(points[:, 0], points[:, 1]).max()),
        half_length=half_length,
    )


def joined(
    parts: Sequence[flotation.Outlines], origins: Sequence[float], shares: Sequence[float]
) -> flotation.Outlines:
    """Several bodies as one, each with the x from which its own are measured, and the share of it that counts."""
    x, weight, first_points, first_runs, points, runs, reaches, halves = zip(*parts, strict=True)

    counts = [len(each) for each in x]

    def renumbered(firsts: Sequence[NDArray[np.int64]], rows: Sequence[Array]) -> NDArray[np.int64]:
        before = np.array([0, *accumulate(map(len, rows))])
        return np.asarray(np.concatenate([*(each[:-1] for each in firsts), [0]]) + before.repeat([*counts, 1]))

    along = np.concatenate(x) + np.repeat(origins, counts), np.concatenate(weight) * np.repeat(shares, counts)
    firsts = renumbered(first_points, points), renumbered(first_runs, runs)
    half_length = max(halves[0], float(np.abs(along[0]).max()))
    return flotation.Outlines(*along, *firsts, np.concatenate(points), np.concatenate(runs), max(reaches), half_length)


def section_ends(stations: Array, weights: Array) -> tuple[Array, Array]:
    """The aft and fore end of the length that each of two or more sections stands for."""
    between = stations[:-1] + np.diff(stations) * weights[:-1] / (weights[:-1] + weights[1:])
    aft, fore = np.append(between[0] - weights[0], between), np.append(between, between[-1] + weights[-1])
    # Where sections are left out, as between two bodies, their neighbours do not fill the gap.
    return np.maximum(aft, stations - weights), np.minimum(fore, stations + weights)
