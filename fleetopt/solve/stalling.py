"""Signs, in the trials of a local search, that more of them would be wasted."""

from collections.abc import Sequence

NEARLY = 1e-4
"""A violation that a step or two will repair."""
PATIENCE = 6
"""Trials within which the violation must fall by a tenth. The loss is given twice as many."""
PENALTY = 0.2
"""What a unit of violation counts as, over the loss's variation."""


def no_nearer(violations: Sequence[float]) -> bool:
    """Whether the violation has stopped falling."""
    before, since = violations[-2 * PATIENCE : -PATIENCE], violations[-PATIENCE:]
    return len(before) == PATIENCE and min(since) > max(0.9 * min(before), NEARLY)


def stuck_outside(violations: Sequence[float]) -> bool:
    """Whether a large violation has been all but the same three times running."""
    last = violations[-3:]
    return len(last) == 3 and min(last) > max(0.98 * max(last), 100 * NEARLY)


def no_better(losses: Sequence[float], violations: Sequence[float], gain: float) -> bool:
    """Whether the search has been nearly feasible, and has long failed to ``gain``, as happens in a corner.

    The losses are over their variation. SLSQP follows a curved limit from outside, so infeasible trials count too.
    """
    merits = list(map(merit, losses, violations))
    before, since = merits[: -2 * PATIENCE], merits[-2 * PATIENCE :]
    return bool(before) and min(violations) < NEARLY and min(since) > min(before) - gain


def going_round(violations: Sequence[float]) -> bool:
    """Whether a violation has come back to the same size twice, by way of others. It does so across a corner."""
    return any(
        len(violations) > 2 * period
        and min(again := violations[-1 - 2 * period :: period]) > max(0.9 * max(again), NEARLY)
        and max(between := violations[-period:]) > 2 * min(between)
        for period in (2, 3)
    )


def merit(loss: float, violation: float) -> float:
    """Lower is better. The loss is over its variation."""
    return loss + PENALTY * violation
