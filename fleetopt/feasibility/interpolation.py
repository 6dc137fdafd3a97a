"""Fields on a fine square grid from their values on a coarse lattice, and where their signs are in doubt."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from series60.arrays import Array, Flags

STENCIL = 4
"""The nodes of a cubic."""


@dataclass(frozen=True)
class Lattice:
    """Some of a grid's lines, the same along both axes."""

    nodes: NDArray[np.intp]
    """Their indices in the grid."""
    weights: Array
    """A row for each line of the grid: Lagrange's cubic through the nearest nodes."""
    first: NDArray[np.intp]
    """For each line of the grid, the first of those nodes."""
    cell: NDArray[np.intp]
    """For each line of the grid, the interval between nodes that it lies in."""

    @classmethod
    def within(cls, size: int, count: int) -> "Lattice":
        nodes, lines = np.linspace(0, size - 1, count).round().astype(np.intp), np.arange(size)
        cell = np.searchsorted(nodes[1:-1], lines, side="right")
        first = np.clip(cell - 1, 0, count - STENCIL)
        near, weights = first[:, None] + np.arange(STENCIL), np.zeros((size, count))
        for own in range(STENCIL):
            others = nodes[np.delete(near, own, axis=1)]
            weights[lines, near[:, own]] = np.prod((lines[:, None] - others) / (nodes[near[:, [own]]] - others), axis=1)
        return cls(nodes, weights, first, cell)

    def spread(self, values: Array) -> Array:
        """From the nodes to the whole grid."""
        return self.weights @ values @ self.weights.T

    def signed_fields(
        self, fields: Array, groups: Iterable[Sequence[int]]
    ) -> tuple[dict[int, NDArray[np.float32]], Flags]:
        """Those of the fields that may be negative somewhere, spread, and the points at which that cannot be trusted.

        There it is in doubt whether the least of all the fields, or the least of a group of them, is negative.
        """
        fine, unsure, negative = {}, {}, {}
        doubtful = np.zeros((len(self.first),) * 2, dtype=bool)
        errors = self._errors(fields)
        reach = sum(
            np.abs(each).max(axis=(1, 2)) for each in (errors, np.diff(fields, axis=1), np.diff(fields, axis=2))
        )
        for index in np.flatnonzero(~(fields.min(axis=(1, 2)) > reach)).tolist():
            values = fields[index]
            spread, error = self.spread(values), errors[index][self.first][:, self.first]
            fine[index], unsure[index], negative[index] = (
                spread.astype(np.float32),
                abs(spread) < error,
                spread < -error,
            )
            doubtful |= self._overshoots(values, spread)
        for group in (fine, *groups):
            if members := [index for index in group if index in fine]:
                is_settled = np.any([negative[index] for index in members], axis=0)
                doubtful |= np.any([unsure[index] for index in members], axis=0) & ~is_settled
        doubtful[np.ix_(self.nodes, self.nodes)] = False
        return fine, doubtful

    def _errors(self, fields: Array) -> Array:
        """How far ``spread`` may err in each stencil of each field: by half its third differences.

        That covers a jump or a corner, and is far above the error where the field is smooth.
        """
        across, up = (self._third_differences(each) for each in (fields.swapaxes(1, 2), fields))
        return np.asarray((across.swapaxes(1, 2) + up) / 2)

    def _overshoots(self, values: Array, spread: Array) -> Flags:
        """Where the sign is that of no corner of the cell. Beside a jump, a cubic would invent a line."""
        corners = sliding_window_view(values < 0, (2, 2)).sum(axis=(2, 3))[self.cell][:, self.cell]
        return np.asarray(np.where(spread < 0, corners == 0, corners == 4))

    def _third_differences(self, fields: Array) -> Array:
        """The greatest down a column of each stencil. They are divided, since the nodes are not quite evenly spaced."""
        step, weights = np.diff(self.nodes).mean(), np.eye(len(self.nodes))
        for order in range(1, STENCIL):
            weights = order * step * np.diff(weights, axis=0) / (self.nodes[order:] - self.nodes[:-order])[:, None]
        sizes = np.abs(weights @ fields)
        return np.asarray(np.maximum.reduce([sizes[..., first : first + len(weights)] for first in range(STENCIL)]))
