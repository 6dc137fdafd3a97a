"""A ship's profile and midship section, and her GZ curves, as the figures of an SVG drawing."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fleetopt import Ship
from fleetopt.api.study import Trial
from series60.arrays import Array

GZ_SIZE = (370, 130)
"""The frame of the GZ curves, in pixels."""
MAX_HEEL = 70


class Area(NamedTuple):
    kind: str
    points: str


def arrangement(ship: Ship) -> dict[str, Any]:
    """In metres. The section stands ahead of the bow, to the same scale."""
    body, (stern, bow) = ship.body, ship.ends
    middle, centre = body.aft_perpendicular + body.length / 2, bow + 0.04 * body.length + body.breadth / 2
    solids = list(_solids(ship))
    areas = [_area(kind, boxes[..., 0].ravel(), np.repeat(boxes[..., 2], 2, axis=0)) for kind, boxes in solids]
    if ship.slots:  # Amidships there may be a gap between two bays.
        middle = min(ship.slots.bay_ends.mean(axis=1), key=lambda x: abs(x - middle))
    for kind, boxes in solids:
        for low, high in boxes[(boxes[:, 0, 0] <= middle) & (middle < boxes[:, 1, 0])]:
            across = centre + body.centreplane - np.array([low[1], high[1]])
            areas.append(_area(kind, across, np.array([[low[2], high[2]]] * 2)))
    top, room = max(boxes[..., 2].max() for _, boxes in solids), 0.01 * body.length
    left, right = stern - room, centre + body.breadth / 2 + room
    return {
        "box": f"{left:.2f} {-top - room:.2f} {right - left:.2f} {top - body.baseline + 2 * room:.2f}",
        "areas": list(dict.fromkeys(areas)),
        "waterline": (left, right, -body.baseline - (ship.design_draught or 0.0)),
        "kinds": sorted({kind for kind, _ in solids} - {"hull"}),
    }


def gz_curves(trial: Trial) -> dict[str, Any]:
    """In pixels. A curve is drawn faint past the angle at which she floods."""
    heels, (width, height) = np.arange(MAX_HEEL + 1.0), GZ_SIZE
    levers = np.array([np.ravel(each.curve.levers_at(heels)) for each in trial.conditions.values()])
    top = 1.05 * np.max(levers, initial=0.1, where=np.isfinite(levers))
    bottom = np.min(levers, initial=-0.2 * top, where=np.isfinite(levers) & (heels <= 30))
    scale, step = height / (top - bottom), round_step(top - bottom, 5)

    def points(curve: Array, end: float) -> str:
        shown = (heels <= end) & np.isfinite(curve)
        return _points(heels[shown] * width / MAX_HEEL, (top - curve[shown]) * scale)

    floods = [np.ravel(each.particulars.flooding_angle)[0] for each in trial.conditions.values()]
    return {
        "size": GZ_SIZE,
        "curves": [(points(curve, end), points(curve, MAX_HEEL)) for curve, end in zip(levers, floods, strict=True)],
        "heels": [(heel, heel * width / MAX_HEEL) for heel in range(0, MAX_HEEL + 1, 10)],
        "levers": [(f"{each:z.3g}", (top - each) * scale) for each in step * np.arange(bottom // step + 1, top / step)],
    }


def round_step(span: float, max_steps: int) -> float:
    """The least of 1, 2 and 5 times a power of ten that crosses the span in so many steps."""
    decade = 10.0 ** math.floor(math.log10(span / max_steps))
    return next(decade * each for each in (1, 2, 5, 10, 20) if span <= max_steps * decade * each)


def _solids(ship: Ship) -> Iterator[tuple[str, Array]]:
    """Each as boxes from aft, with a row for the least x, y and z and one for the greatest. The largest come first."""
    body: Any = ship.body
    yield "hull", body.slabs.bounds
    for space in sorted(ship.spaces.values(), key=lambda each: -each.capacity.volume):
        if slabs := getattr(space, "slabs", None):
            yield space.kind, slabs.bounds
        elif space.ends:  # Without geometry, a box of the same volume.
            (aft, fore), (bottom, top), y = space.ends, space.capacity.heights[[0, -1]], body.centreplane + space.tcg
            half = space.capacity.volume / (2 * (fore - aft) * (top - bottom) or np.inf)
            low, high = np.clip([y - half, y + half], *body.centreplane + np.array([-0.5, 0.5]) * body.breadth)
            yield space.kind, np.array([[[aft, low, bottom], [fore, high, top]]])
    if slots := ship.slots:
        at, tops, teu = slots.tiers(np.flatnonzero(slots.teu > 0))
        afts, fores, middles = slots.aft[at], slots.fore[at], body.centreplane + slots.tcg[at]
        halves = 1.22 * teu / np.maximum((fores - afts) // 6.0, 1)  # A TEU is 6.1 m long and 2.44 m wide.
        bottoms = np.maximum(tops - slots.tier_height[at], slots.bottom[at])
        for box in np.array([[afts, middles - halves, bottoms], [fores, middles + halves, tops]]).transpose(2, 0, 1):
            yield "containers", box[None]


def _area(kind: str, along: Array, heights: Array) -> Area:
    """``heights`` has the bottom and the top at each place."""
    return Area(kind, _points(np.r_[along, along[::-1]], -np.r_[heights[:, 0], heights[::-1, 1]]))


def _points(x: Array, y: Array) -> str:
    return " ".join(dict.fromkeys(f"{a:.1f},{b:.1f}" for a, b in zip(x.tolist(), y.tolist(), strict=True)))
