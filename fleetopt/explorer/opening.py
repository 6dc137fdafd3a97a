"""Where to look first: the design, the two variables and the window."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np

import fleetopt
from fleetopt import Study
from fleetopt.api.study import Trial
from fleetopt.explorer.choices import NO_AXIS, Choices, Span, Subject, Window
from fleetopt.explorer.region import COARSE, ROUNDING, corrections, find_region, place_of

PAPER_AXES = ("breadth", "depth")
MAX_AXES_TRIED = 8
DIRECTIONS = 48
MIN_OPENING = 0.05
"""The fraction of the directions from the design that must be feasible, for the paper's axes to be taken."""
MIN_REACH, EMPTY_REACH = 0.02, 0.15
"""Of a variable's span, each way: the least that a window shows, and what it shows if nothing is feasible."""


def opening_choices(subject: Subject) -> tuple[Choices, str]:
    """At the optimum, with what to say of it. This also fills the caches, so that no page waits for them."""
    start = {name: each.value for name, each in subject.variables.items()}
    x, y, *_ = [*start, NO_AXIS]
    choices = Choices(start, x, y, subject.rules)
    try:
        choices, message = optimised(subject, choices)
    except KeyboardInterrupt:
        message = "The search was stopped, so this is the study's start."
    x, y = _open_axes(subject, choices) or (x, y)
    return replace(choices, x=x, y=y), message


def optimised(subject: Subject, choices: Choices) -> tuple[Choices, str]:
    """The best design of a search whose first start is the chosen one, and what to say of it."""
    best = fleetopt.optimise(subject.study(choices))
    message = {
        "optimal": f"This is the optimum. {best.search.in_words('it')}",
        "infeasible": "No feasible design was found. This is the nearest.",
        "not_converged": "The search did not finish. This is its best design so far, and not an optimum.",
    }[best.status]
    return replace(choices, design={name: float(best.design[name]) for name in choices.design}), message


def whole_window(subject: Subject, choices: Choices) -> Window:
    return _widened(subject.span(choices, choices.x)), _widened(subject.span(choices, choices.y))


def fitted_window(
    subject: Subject, study: Study, choices: Choices, here: Trial, correction: Mapping[str, float]
) -> Window:
    """Round the feasible region and the chosen design, with half as much again on each side."""
    whole = window = whole_window(subject, choices)
    (lowest, highest), sizes = np.transpose(whole), np.ptp(whole, axis=1)
    for _ in range(2):  # The second look is closer, and finds a region that the first was too coarse for.
        region = find_region(study, choices, window, here, COARSE, correction)
        corners = np.reshape(region.feasible.bounds if region.has_area else [], (-1, 2))
        shown = region.values(np.vstack([corners, place_of(choices, window)]))
        reach = np.maximum(np.ptp(shown, axis=0) / 2, (MIN_REACH if len(corners) else EMPTY_REACH) * sizes)
        low = np.minimum(np.maximum(shown.min(axis=0) - reach, lowest), shown[-1] - MIN_REACH * sizes).tolist()
        high = np.maximum(np.minimum(shown.max(axis=0) + reach, highest), shown[-1] + MIN_REACH * sizes).tolist()
        window = (low[0], high[0]), (low[1], high[1])
    return window


def _widened(span: Span) -> Span:
    """So that a bound shows as a line, and not as the frame."""
    room = 0.04 * ((span[1] - span[0]) or abs(span[0]) or 1.0)
    return span[0] - room, span[1] + room


def _open_axes(subject: Subject, choices: Choices) -> tuple[str, str] | None:
    """An optimum is a corner, and over many pairs of variables no design but itself is feasible."""
    free = [name for name in subject.variables if subject.is_free(name)]
    smooth = [name for name in free if not subject.variables[name].integer]
    pairs = list(combinations((smooth if len(smooth) > 1 else free)[:MAX_AXES_TRIED], 2))
    study, angles = subject.study(choices), np.linspace(0, 2 * np.pi, DIRECTIONS, endpoint=False)
    correction = corrections(study.examine(choices.design, exact=False), study.examine(choices.design))

    def opening(pair: tuple[str, str]) -> float:
        ring = {
            name: choices.design[name] + 0.005 * np.ptp(subject.span(choices, name)) * turn(angles)
            for name, turn in zip(pair, (np.cos, np.sin), strict=True)
        }
        margins = study.evaluate({**choices.design, **ring}, exact=False).margins
        return float(np.all([each + correction.get(name, 0) >= -ROUNDING for name, each in margins.items()], 0).mean())

    if set(PAPER_AXES) <= set(free) and opening(PAPER_AXES) >= MIN_OPENING:
        return PAPER_AXES
    return max(pairs, key=opening, default=None)
