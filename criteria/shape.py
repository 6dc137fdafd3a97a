"""Limits on the shape of a GZ curve, with margins that neither jump nor go flat where the value does.

Where a function takes an ``end``, the curve counts only up to that heel: for most rules, the flooding angle.
"""

from dataclasses import replace

import numpy as np

from criteria.criterion import Criterion, at_least, at_most
from series60 import LeverCurve
from series60.arrays import Array, Value

LEVER_SCALE = 0.2
"""m: the lever that counts as a margin of 1."""
SLOPE_SCALE = 1.0
"""m/rad: the slope that counts as a margin of 1."""
RIGHTED_BY = 15.0
"""A ship that lolls or lists further than this many degrees is taken to have no range of stability."""
TIE = 1e-3
"""m: where a value jumps as two levers pass each other, it is blended over this difference, on the safe side."""
CLEAR = 2.0
"""Degrees: a dip is sought no nearer than this to where the curve crosses a lever."""
ANGLE_SCALE = 3.0
"""Degrees: a curve that runs on this far past a heel which it must reach has a margin of 1."""
UNCUT = 180.0
DEGREE = np.pi / 180


def maximum_lever(curve: LeverCurve, limit: Value, clause: str, end: Value = UNCUT) -> Criterion:
    """The maximum GZ is ``limit`` or more."""
    criterion = at_least("max_gz", curve.greatest(0.0, end)[1], limit, "m", "maximum GZ", clause)
    # A curve with no positive lever has a maximum of 0, however high G is. Its depth tells more.
    return sloping(criterion, curve.greatest(RIGHTED_BY / 3, end)[1])


def lever_from_30(name: str, curve: LeverCurve, limit: Value, clause: str, end: Value) -> Criterion:
    """GZ is ``limit`` or more at some heel of 30° or beyond."""
    return from_30(at_least(name, curve.greatest(30.0, end)[1], limit, "m", "GZ at 30° or beyond", clause), curve, end)


def from_30(criterion: Criterion, curve: LeverCurve, end: Value) -> Criterion:
    """A limit on GZ at 30° or beyond. A curve that ends sooner has none."""
    value = np.where(np.minimum(end, curve.end) >= 30, criterion.value, 0.0)
    return replace(_reaching(criterion, curve, 30.0, end), value=value)


def whole_area(curve: LeverCurve, end: Value, limit: Value, clause: str) -> Criterion:
    """The area up to where stability vanishes, or to ``end`` if that is sooner, is ``limit`` or more."""
    last = np.minimum(vanishing_angle(curve), end)
    area = curve.area(0.0, last) - peak_at_risk(curve, 0.0, np.minimum(RIGHTED_BY, last - CLEAR), last)
    # An angle of loll makes the area jump as it passes RIGHTED_BY, so the margin fades out before that.
    early = curve.greatest(RIGHTED_BY / 3, RIGHTED_BY)[1]
    criterion = at_least("area_total", area, limit, "m·rad", "whole area", clause)
    standing = np.minimum(np.maximum(early / TIE, 0.0), 1.0)
    return sloping(criterion.measured_by(standing * area / limit - 1, criterion.margin_per_limit), early)


def peak_at_risk(curve: LeverCurve, lever: Value, start: Value, end: Value) -> Value:
    """What to take off an area above ``lever`` that runs to ``end``.

    A second hump is lost at once when the dip before it touches the lever, so it fades out just before that.
    """
    dip, lowest = curve.least(start, end - CLEAR)
    nearness = 1 - (lowest - lever) / TIE
    if not ((nearness > 0) & (dip < end)).any():
        return 0.0
    beyond = curve.area(dip, np.maximum(end, dip)) - lever * np.radians(np.maximum(end - dip, 0.0))
    return np.asarray(np.clip(nearness, 0.0, 1.0) * np.maximum(beyond, 0.0))


def sloping(criterion: Criterion, lever: Value) -> Criterion:
    """The criterion, failing further as a lever falls below zero: for a value that is 0 by then."""
    return criterion.measured_by(criterion.margin + np.minimum(lever, 0.0) / LEVER_SCALE, criterion.margin_per_limit)


def maximum_beyond(name: str, curve: LeverCurve, limit: Value, clause: str, end: Value = UNCUT) -> Criterion:
    """The maximum GZ lies at ``limit`` degrees or more."""
    slope, bend = curve.envelope_slope(limit, end)
    criterion = at_least(name, curve.greatest(0.0, end)[0], limit, "°", "angle of maximum GZ", clause)
    return _reaching(criterion.measured_by(slope / SLOPE_SCALE, bend * DEGREE / SLOPE_SCALE), curve, limit, end, 1.0)


def angle_of_maximum(curve: LeverCurve, start: Value, cap: Value, end: Value) -> Array:
    """The heel of the maximum GZ from ``start`` on, or ``cap`` if it lies beyond."""
    cap = np.minimum(cap, np.maximum(end, start))
    angle, lever = curve.greatest(start, cap)
    overtaken = np.clip((curve.greatest(cap, end)[1] - lever) / TIE, 0.0, 1.0)
    return np.asarray(angle + overtaken * (cap - angle))


def first_maximum_beyond(name: str, curve: LeverCurve, limit: Value, clause: str, end: Value = UNCUT) -> Criterion:
    """The curve rises all the way to ``limit`` degrees."""
    angle, slope = curve.first_peak(limit)
    further = curve.first_peak(limit + 0.01)[1]
    criterion = at_least(name, np.minimum(angle, end), limit, "°", "angle of the first peak", clause)
    return _reaching(
        criterion.measured_by(slope / SLOPE_SCALE, (further - slope) / 0.01 / SLOPE_SCALE), curve, limit, end, 1.0
    )


def vanishing_angle(curve: LeverCurve) -> Array:
    """The heel at which the positive levers end; the curve's last angle if they do not."""
    upright = curve.lever(RIGHTED_BY) > 0
    early_peak, early_lever = curve.greatest(0.0, RIGHTED_BY)
    return np.where(upright | (early_lever > 0), curve.falls_to(0.0, np.where(upright, RIGHTED_BY, early_peak)), 0.0)


def range_beyond(name: str, curve: LeverCurve, limit: Value, clause: str, end: Value = UNCUT) -> Criterion:
    """Stability vanishes at ``limit`` degrees or more. The margin is the minimum GZ up to there."""
    angle, lever = curve.least(np.minimum(RIGHTED_BY, limit), limit)
    criterion = at_least(name, np.minimum(vanishing_angle(curve), end), limit, "°", "range of stability", clause)
    criterion = criterion.measured_by(lever / LEVER_SCALE, _gain_at_limit(curve, angle, limit) / LEVER_SCALE)
    return _reaching(criterion, curve, limit, end, 1.0)


def _reaching(criterion: Criterion, curve: LeverCurve, heel: Value, end: Value, per_limit: float = 0.0) -> Criterion:
    """The criterion, which also fails if the curve ends before a heel: at ``end``, or with a booklet's table.

    ``per_limit`` is how far that heel moves with the criterion's limit.
    """
    spare = (np.minimum(end, curve.end) - heel) / ANGLE_SCALE
    governs = spare < np.maximum(criterion.margin, 0.0)
    if not governs.any():
        return criterion
    margin = np.minimum(criterion.margin, np.maximum(spare, 0.0)) + np.minimum(spare, 0.0)
    return criterion.measured_by(margin, np.where(governs, -per_limit / ANGLE_SCALE, criterion.margin_per_limit))


def heel_within(
    name: str, curve: LeverCurve, lever: Value, limit: Value, label: str, clause: str, heel: Array | None = None
) -> Criterion:
    """A steady heeling lever heels the ship by ``limit`` degrees or less. The margin is the lever to spare.

    Give the ``heel`` if it is known already.
    """
    # Upright is left out of the span: the highest point of a capsized curve is there, and does not move with KG.
    angle, righting = curve.greatest(limit / 10, limit)
    criterion = at_most(name, curve.rises_to(lever) if heel is None else heel, limit, "°", label, clause)
    return criterion.measured_by((righting - lever) / LEVER_SCALE, _gain_at_limit(curve, angle, limit) / LEVER_SCALE)


def _gain_at_limit(curve: LeverCurve, angle: Array, limit: Value) -> Array:
    """How an extreme lever moves for a degree more of span: only if it lies at the span's end."""
    return np.asarray((np.abs(angle - limit) < 1e-9) * curve.slope(limit) * DEGREE)
