"""Slopes of the loss and the margins by finite differences, in one batch call of the model."""

from dataclasses import dataclass

import numpy as np

from fleetopt.solve.problem import UNDEFINED, Problem
from series60.arrays import Array


@dataclass(frozen=True)
class Differences:
    """Slopes have a row for each free variable, per unit of its scale, and columns for the loss and each margin."""

    loss: float
    margins: Array
    forward: Array
    backward: Array

    @classmethod
    def at(cls, problem: Problem, point: Array, scales: Array, steps: Array, one_sided: bool = False) -> "Differences":
        """With ``one_sided``, half as many designs are scored, and the slope on one side stands for both."""
        free = np.flatnonzero(scales)
        if one_sided:
            moved, nudges = free, np.diag(np.where(point + steps > problem.upper, -steps, steps))[free]
        else:
            moved, nudges = np.concatenate([free, free]), np.vstack([np.diag(steps)[free], -np.diag(steps)[free]])
        neighbours = np.clip(point + nudges, problem.lower, problem.upper)
        loss, margins = problem.score(np.vstack([point, neighbours]))
        values = np.column_stack([loss, np.where(margins == -UNDEFINED, np.nan, margins)])
        taken, changes = (neighbours - point)[np.arange(len(moved)), moved], values[1:] - values[0]
        # At a bound, or where a formula's values end, only one side can be seen, and it stands for both.
        seen = (np.abs(taken) > 0.01 * steps[moved])[:, None] & np.isfinite(changes)
        slopes = np.divide(changes, (taken / scales[moved])[:, None], out=np.zeros_like(changes), where=seen)
        slopes = np.where(seen, slopes, np.roll(slopes, len(free), axis=0))
        return cls(float(loss[0]), margins[0], slopes[: len(free)], slopes[len(moved) - len(free) :])

    @property
    def central(self) -> Array:
        """In a corner of a rule this is a true mean of its two faces, which one-sided slopes are not."""
        return (self.forward + self.backward) / 2
