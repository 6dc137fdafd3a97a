"""The feasible region over two variables, and the limits that shape it. Places run from 0 to 1 across the window."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from contourpy import contour_generator
from scipy.ndimage import maximum_filter

from fleetopt import Study
from fleetopt.api.study import Trial
from fleetopt.explorer.choices import NO_AXIS, Choices, Window
from fleetopt.explorer.dials import words
from series60.arrays import Array

COARSE, FINE = 17, 65
"""Designs along each axis."""
ROUNDING = 1e-7
"""An optimum may be this far short of a limit."""
MAX_CORRECTION = 0.05
"""A margin that errs by more than this at one design says nothing of its error at the others."""
NEAREST = 6
"""Past this many lines, only rule sets and what bounds the region are drawn."""
RULES = " rules"
Shape = Any
"""One of shapely's, which has no types."""


@dataclass(frozen=True)
class Limit:
    """One constraint, or the envelope of a rule set or of one limit in every loading condition."""

    label: str
    line: Shape
    allowed: Shape
    bounds_region: bool


@dataclass(frozen=True)
class Region:
    window: Window
    feasible: Shape
    limits: list[Limit]
    """Those that bound the region, and then the nearest to the chosen design."""
    broken_everywhere: list[str]
    objective: Array
    """A row for each y."""

    @property
    def has_area(self) -> bool:
        """At an optimum, often nothing is feasible but the design itself."""
        return bool(self.feasible.area > 1e-6)

    def values(self, places: Array) -> Array:
        """The two variables at places, which are rows."""
        low, high = np.transpose(self.window)
        return np.asarray(low + places * (high - low))


def corrections(quick: Trial, exact: Trial) -> dict[str, float]:
    """What makes the approximated margins exact at one design. Without it, a map may leave out its own optimum."""
    errors = {a.id: b.margin - a.margin for a, b in zip(quick.constraints, exact.constraints, strict=True)}
    return {name: error for name, error in errors.items() if 0 < abs(error) <= MAX_CORRECTION}


def place_of(choices: Choices, window: Window) -> Array:
    low, high = np.transpose(window)
    return np.asarray((choices.place - low) / (high - low))


def find_region(
    study: Study, choices: Choices, window: Window, here: Trial, points: int, correction: Mapping[str, float]
) -> Region:
    """``here`` is the chosen design, which gives the constraints their names."""
    x, y = np.meshgrid(*(np.linspace(*span, points) for span in window))
    axes = {name: values for name, values in ((choices.x, x), (choices.y, y)) if name != NO_AXIS}
    trials, objective = study.evaluate({**choices.design, **axes}, exact=False), study.outline().objective
    envelopes: dict[str, Array] = defaultdict(lambda: np.full(x.shape, np.inf))
    for each, label in zip(here.constraints, group_labels(here), strict=True):
        margin = np.nan_to_num(trials.margins[each.id], nan=-1e3, posinf=1e3, neginf=-1e3).reshape(x.shape)
        if each.sense == "equal":  # It holds on a line, which only a band as wide as the grid's step can show.
            margin = margin + maximum_filter(np.hypot(*np.gradient(margin)), 3)
        envelopes[label] = np.minimum(envelopes[label], margin + correction.get(each.id, 0.0) + ROUNDING)
    broken = [label for label, margin in envelopes.items() if margin.max() < 0]
    crossing = {label: _cut(margin) for label, margin in envelopes.items() if margin.min() < 0 <= margin.max()}
    # The least of all margins on the grid would lose a region that is narrower than its step.
    feasible = shapely.Polygon() if broken else shapely.box(0, 0, 1, 1)
    for _, allowed in crossing.values():
        feasible = shapely.MultiPolygon(polygons(feasible.intersection(allowed)))
    limits = [
        Limit(label, line, allowed, line.distance(feasible) < 1e-6)
        for label, (line, allowed) in crossing.items()
        if not line.is_empty
    ]
    design = shapely.Point(place_of(choices, window))
    limits.sort(key=lambda each: (not each.bounds_region, each.line.distance(design)))
    limits = limits[:NEAREST] + [each for each in limits[NEAREST:] if each.bounds_region or each.label.endswith(RULES)]
    values = trials.design[objective] if objective in trials.design else trials.quantities[objective]
    return Region(window, feasible, limits, broken, np.reshape(values, x.shape))


def group_labels(trial: Trial) -> list[str]:
    """For each constraint, the label of the line that stands for it."""
    conditions, labels = trial.conditions, []
    rule_sets = {rules.name for each in conditions.values() for rules in each.condition.rules}
    for each in trial.constraints:
        first, *rest = each.id.split(".")
        if first in conditions and rest:
            labels.append(rest[0].upper() + RULES if rest[0] in rule_sets else each.label.split(": ", 1)[-1])
        else:
            labels.append(label_of(each.id, each.label, each.source))
    return labels


def label_of(name: str, label: str, source: str) -> str:
    """A user's constraint has its formula as both label and source, and its name is shorter, if it has one."""
    return words(name) if label == source and not name.startswith("constraint_") else label


def level_line(values: Array, level: float) -> Shape:
    places = np.linspace(0, 1, len(values))
    lines: Any = contour_generator(places, places, values, line_type="Separate").lines(level)
    return shapely.MultiLineString([each for each in lines if len(each) > 1])


def polygons(shape: Shape) -> list[Shape]:
    """Without the points and lines that an intersection may leave."""
    return [each for each in shapely.get_parts(shapely.get_parts(shape)) if each.area]


def _cut(margin: Array) -> tuple[Shape, Shape]:
    """Where a margin is 0, and where it is more."""
    places = np.linspace(0, 1, len(margin))
    filled: Any = contour_generator(places, places, margin, fill_type="OuterOffset").filled(0.0, np.inf)
    rings = (np.split(points, offsets[1:-1]) for points, offsets in zip(*filled, strict=True))
    allowed = shapely.MultiPolygon([shapely.Polygon(outer, holes) for outer, *holes in rings])
    return level_line(margin, 0.0), shapely.make_valid(allowed)
