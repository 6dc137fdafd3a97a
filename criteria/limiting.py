"""The limiting KG: how high G may be before a criterion fails, and where under that it is too low."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from criteria.condition import Condition
from criteria.criterion import Criterion
from criteria.rule_set import RuleSet
from series60 import LeverCurve
from series60.arrays import Array

SCAN_STEPS = 24
CLOSER_SCANS = 2
CLOSER_STEPS = 8
ROOT_STEPS = 45
"""The later two thirds are bisections, for a margin that jumps."""
ABOVE_METACENTRE = 0.25
"""The scan starts this fraction of the breadth above M: rules without a GM limit can pass a ship that lolls."""
BAND_POINTS = 200
"""Tried for the bands of KG. They lie closest under M, where GM is small and the rules change fastest."""
EDGE_POINTS, EDGE_ROUNDS = 24, 5


class Band(NamedTuple):
    """Every KG between these heights passes."""

    low: float
    high: float
    below: str | None
    """The criterion that fails just under it. None for a band that starts at the keel."""
    above: str | None


def evaluate_rules(rules: Sequence[RuleSet], curve: LeverCurve, ship: Condition) -> list[Criterion]:
    """Every criterion of several rule sets."""
    return [criterion for rule_set in rules for criterion in rule_set.judge(curve, ship)]


def limiting_kg(rules: Sequence[RuleSet], curve: LeverCurve, ship: Condition) -> tuple[Array, list[str]]:
    """For each curve, the highest KG (free surfaces included) that meets every criterion, and the one that sets it.

    Where no KG from the keel up passes, it is NaN, with the criterion that fails worst at the best KG. A very
    stiff ship can fail too, so the search comes down from above to the first KG that passes. The curve is
    shifted at its own trim, which a change of KG hardly moves.
    """
    size = len(curve)

    def margins(kg: Array) -> tuple[Array, list[Criterion]]:
        criteria = evaluate_rules(rules, curve.with_kg_increased(kg - ship.kg), ship.with_kg_increased(kg - ship.kg))
        return np.array([np.broadcast_to(each.margin, size) for each in criteria]), criteria

    def min_margin(kg: Array) -> Array:
        return np.asarray(margins(kg)[0].min(axis=0))

    top = np.broadcast_to(ship.km, size)
    heights = [
        top + ABOVE_METACENTRE * ship.breadth,
        *(top * fraction for fraction in np.linspace(1, 0, SCAN_STEPS + 1)),
    ]
    low, high, at_low, at_high, below = _scan(min_margin, heights)
    # The band of KG that passes may be narrower than a step, so it is sought again round the best step.
    for _ in range(CLOSER_SCANS):
        if (at_low < 0).any():
            closer = np.linspace(high, np.where(at_low < 0, below, low), CLOSER_STEPS + 1)
            low, high, at_low, at_high, below = _scan(min_margin, list(closer))
    if any(each.limits_kg_from_below for each in rules):  # She may lie in a narrow band that the scan stepped over.
        own = np.broadcast_to(ship.kg, size)
        at_own = min_margin(own)
        if (missed := (at_own >= 0) & ((own > low) | (at_low < 0))).any():
            above = np.where(np.array(heights) > own, heights, np.maximum(heights[0], own)).min(axis=0)
            low, high = np.where(missed, own, low), np.where(missed, above, high)
            at_low, at_high = np.where(missed, at_own, at_low), np.where(missed, min_margin(above), at_high)
    found = at_low >= 0
    kg = _root(min_margin, low, np.where(found, high, low), at_low, at_high)
    failing, criteria = margins(kg + 1e-6 * found)
    return np.where(found, kg, np.nan), [criteria[index].id for index in failing.argmin(axis=0)]


def kg_bands(rules: Sequence[RuleSet], sides: Sequence[tuple[LeverCurve, Condition]], also: Array) -> list[Band]:
    """For one ship, from the top down. The heights ``also`` are tried, so that no band round them is missed."""

    def worst(kg: Array) -> tuple[Array, list[str]]:
        criteria = []
        for curve, ship in sides:
            rise = kg - ship.kg
            criteria += evaluate_rules(rules, curve.with_kg_increased(rise), ship.with_kg_increased(rise))
        margins = np.array([np.broadcast_to(each.margin, len(kg)) for each in criteria])
        return margins.min(axis=0), [criteria[index].id for index in margins.argmin(axis=0)]

    km, breadth = sides[0][1].km, sides[0][1].breadth
    under = km * (1 - np.linspace(0.0, 1.0, BAND_POINTS) ** 2)
    heights = np.unique([*under, *also[also > 0], km + ABOVE_METACENTRE * breadth])[::-1]
    fails = ~(worst(heights)[0] >= 0)
    edges: list[tuple[float, str | None]] = []
    if len(steps := np.flatnonzero(np.diff(fails))):
        passing, failing = heights[steps + fails[steps]], heights[steps + ~fails[steps]]
        for _ in range(EDGE_ROUNDS):
            closer, each = np.linspace(passing, failing, EDGE_POINTS), np.arange(len(steps))
            first = np.maximum((worst(closer.ravel())[0] < 0).reshape(closer.shape).argmax(axis=0), 1)
            passing, failing = closer[first - 1, each], closer[first, each]
        edges += zip(passing.tolist(), worst(failing)[1], strict=True)
    edges = [*([] if fails[0] else [(float(heights[0]), None)]), *edges, *([] if fails[-1] else [(0.0, None)])]
    return [Band(low, high, below, above) for (high, above), (low, below) in zip(edges[::2], edges[1::2], strict=True)]


def _root(min_margin: Callable[[Array], Array], low: Array, high: Array, at_low: Array, at_high: Array) -> Array:
    """Between a KG that passes and one that fails, by the Illinois method, for the whole batch at once."""
    kg, last_passed = low, np.zeros(len(low), dtype=bool)
    seeking = (high > low) & (at_high < 0)
    for step in range(ROOT_STEPS):
        fraction = at_low / np.maximum(at_low - at_high, 1e-300) if step < ROOT_STEPS / 3 else 0.5
        kg = np.where(seeking, low + (high - low) * np.clip(fraction, 0.0, 1.0), kg)
        margin = min_margin(kg)
        seeking &= (np.abs(margin) > 1e-10) & (high - low > 1e-9)
        if not seeking.any():
            break
        passes = margin >= 0
        stale = np.where((passes == last_passed) & (step > 0), 0.5, 1.0)
        low, at_low = np.where(passes, kg, low), np.where(passes, margin, stale * at_low)
        high, at_high = np.where(passes, high, kg), np.where(passes, stale * at_high, margin)
        last_passed = passes
    return np.where(margin >= -1e-10, kg, low)


def _scan(min_margin: Callable[[Array], Array], heights: list[Array]) -> tuple[Array, Array, Array, Array, Array]:
    """Down through the heights to the first that passes, or else the best.

    Returns that height, the one above it, the least margins at both, and the height below.
    """
    scanned = [min_margin(heights[0])]
    while len(scanned) < len(heights) and not np.all(np.max(scanned, axis=0) >= 0):
        scanned.append(min_margin(heights[len(scanned)]))
    grid, table, members = np.array(heights), np.array(scanned), np.arange(len(heights[0]))
    step = np.where(table.max(axis=0) >= 0, (table >= 0).argmax(axis=0), table.argmax(axis=0))
    above, below = np.maximum(step - 1, 0), np.minimum(step + 1, len(heights) - 1)
    return grid[step, members], grid[above, members], table[step, members], table[above, members], grid[below, members]
