"""Lone figures that do not belong in a table of smooth curves.

Each figure is foretold from the rows before it, from the rows after it, and from both. At a knuckle or a step one of
those is still right, so a sound figure lies among them. A slip lies outside them all.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from series60.arrays import Array

Columns = Mapping[str, Array]

MIN_ROWS = 4
MAX_TRIES = 60
_NEAR = 7
"""Rows either side of a figure, beyond which changing it changes no forecast."""
_LEEWAY = (2.5, 1.0, 0.4)
"""How far outside its forecasts a figure may lie, over their spread: in an end row, in the next, and further in."""
_NOISE = 6.0
"""Times the median scatter, which a long table shows."""


class Check(NamedTuple):
    """A quantity that should run smoothly down the table: one column, or what is left when sisters are compared."""

    series: Callable[[Columns], Array]
    floor: Array
    """For each row, the roughness that means nothing."""
    members: tuple[str, ...]
    """The columns that may be to blame."""
    sister: str = ""
    """Set if it compares columns, to the name of any that is not among the members."""


class Outlier(NamedTuple):
    column: str
    row: int
    expected: float
    doubt: float
    """How far the true figure may be from that."""
    checks: list[Check]
    """Those that it failed."""


class _Forecast(NamedTuple):
    """A row for each of the table's, and a column for each check."""

    error: Array
    spread: Array
    excess: Array
    """Above 1, the figure does not belong."""


def find_outliers(columns: Columns, key: str, checks: Sequence[Check]) -> Iterator[Outlier]:
    """Worst first. Each is corrected before the next is sought, so that its neighbours are not blamed for it."""
    if len(columns[key]) < MIN_ROWS:
        return
    table = {name: column.copy() for name, column in columns.items()}
    floors = np.column_stack([each.floor for each in checks]) + 1e-12
    forecast = _forecast(table, key, checks, floors)
    if len(floors) > 3 * _NEAR:
        floors = floors * np.maximum(_NOISE * np.median(np.abs(forecast.error) / floors, axis=0), 1.0)
        forecast = _forecast(table, key, checks, floors)
    tried = np.zeros(floors.shape, dtype=bool)
    for _ in range(MAX_TRIES):
        excess = np.where(tried, 0.0, forecast.excess)
        row, worst = divmod(int(excess.argmax()), len(checks))
        if excess[row, worst] <= 1:
            return
        tried[row, worst] = True
        # Next to an end, a slip makes its neighbours look wrong too.
        rows = [at for at in range(max(row - 2, 0), min(row + 3, len(floors))) if forecast.excess[at, worst] > 1]
        trials = [_trial(table, key, checks, floors, at, name) for at in rows for name in checks[worst].members]
        gain, outlier = max(trials, key=lambda each: each[0])
        if outlier and gain > 0:
            table[outlier.column][outlier.row] = outlier.expected
            forecast = _forecast(table, key, checks, floors)
            yield outlier


def _trial(
    table: Columns, key: str, checks: Sequence[Check], floors: Array, row: int, name: str
) -> tuple[float, Outlier | None]:
    """How much smoother the table is with the best figure in one cell. Nothing, if a sister speaks for the old one."""
    near = slice(max(row - _NEAR, 0), row + _NEAR + 1)
    part, floors, at = {each: column[near].copy() for each, column in table.items()}, floors[near], row - near.start
    printed, before = float(part[name][at]), _forecast(part, key, checks, floors)
    own = [index for index, each in enumerate(checks) if name in each.members]
    step = 1e-6 * (np.nanmax(np.abs(part[name])) or 1.0)
    best: tuple[float, Outlier | None] = (0.0, None)
    for index in sorted(own, key=lambda each: -before.excess[at, each])[:3]:
        value, slope = printed, 0.0
        for _ in range(3 if name == key else 1):  # Newton's method. A series is linear in all but the key.
            errors = []
            for part[name][at] in (value, value + step):
                errors.append(_forecast(part, key, checks[index : index + 1], floors[:, [index]]).error[at, 0])
            slope = (errors[1] - errors[0]) / step
            value = value - errors[0] / slope if slope else np.nan
        part[name][at] = value
        if not (np.isfinite(value) and (np.diff(part[key]) > 0).all()):
            continue
        after = _forecast(part, key, checks, floors)
        failed, failing = before.excess[at] > 1, after.excess[at] > 1
        gain = float((np.log1p(np.abs(before.error) / floors) - np.log1p(np.abs(after.error) / floors)).sum())
        if gain > best[0] and (failed & ~failing).any() and not (failing & ~failed).any():
            doubt = min((floors[at, index] + after.spread[at, index]) / abs(slope), abs(value - printed)) / 2
            cured = [checks[each] for each in np.flatnonzero(failed & ~failing).tolist()]
            best = gain, Outlier(name, row, float(value), float(doubt), cured)
    return best


def _forecast(table: Columns, key: str, checks: Sequence[Check], floors: Array) -> _Forecast:
    count, values = len(table[key]), np.column_stack([each.series(table) for each in checks])
    x, y = np.full(count + 8, np.nan), np.full((count + 8, len(checks)), np.nan)
    x[4:-4], y[4:-4] = table[key], values

    def through(*offsets: int) -> Array:
        """Lagrange's polynomial through the rows at these offsets. NaN where the table lacks one."""
        xs, total = {each: x[4 + each : 4 + each + count] for each in (0, *offsets)}, np.zeros(values.shape)
        for one in offsets:
            weight = np.ones(count)
            for other in set(offsets) - {one}:
                weight = weight * (xs[0] - xs[other]) / (xs[one] - xs[other])
            total += weight[:, None] * y[4 + one : 4 + one + count]
        return total

    def first_known(*choices: Array) -> Array:
        known = choices[0]
        for each in choices[1:]:
            known = np.where(np.isnan(known), each, known)
        return known

    with np.errstate(all="ignore"):
        lines, chord, cubic = [through(-2, -1), through(1, 2)], through(-1, 1), through(-2, -1, 1, 2)
        curves = [through(-3, -2, -1), through(1, 2, 3)]
        best = first_known(cubic, through(-1, 1, 2), through(-2, -1, 1), *curves)
        inside = ~np.isnan(curves[0] + curves[1])
        rough = [np.where(inside, np.nan, each) for each in (*lines, chord)]
        low, high = (each.reduce([best, *curves, *rough]) for each in (np.fmin, np.fmax))
        leeway = np.select([np.isnan(chord), np.isnan(cubic)], _LEEWAY[:2], _LEEWAY[2])
        floors = np.where(np.isnan(chord), 3 * floors, floors)  # Extrapolation magnifies rounding.
        excess = np.maximum(values - high, low - values) / (leeway * (high - low) + floors)
    error = values - best
    return _Forecast(np.nan_to_num(error), np.nan_to_num(high - low), np.where(np.isnan(error), 0.0, excess))
