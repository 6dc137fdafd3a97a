"""Signs, in the trials of a local search, that more of them would be wasted."""

import math
from collections.abc import Sequence

NEARLY = 1e-4
"""A violation that a step or two will repair."""
PATIENCE = 6
"""Trials within which the violation must fall by a tenth. The loss is given twice as many."""


def no_nearer(violations: Sequence[float]) -> bool:
    """Whether the violation has stopped falling."""
    before, since = violations[-2 * PATIENCE : -PATIENCE], violations[-PATIENCE:]
    return len(before) == PATIENCE and min(since) > max(0.9 * min(before), NEARLY)


def stuck_outside(violations: Sequence[float]) -> bool:
    """Whether a large violation has been all but the same three times running."""
    last = violations[-3:]
    return len(last) == 3 and min(last) > max(0.98 * max(last), 100 * NEARLY)


def no_better(losses: Sequence[float], violations: Sequence[float], gain: float) -> bool:
    """Whether the search had been nearly feasible, and has long failed to ``gain`` on that, as happens in a corner."""
    usable = [loss if violation < NEARLY else math.inf for loss, violation in zip(losses, violations, strict=True)]
    before = min(usable[: -2 * PATIENCE], default=math.inf)
    return before < math.inf and min(usable[-2 * PATIENCE :]) > before - gain
