"""The capacities of a batch of designs' holds and tanks, estimated smoothly from their lines. Metres."""

from dataclasses import dataclass

import numpy as np

from fleetopt.design.blocks import Blocks, Places
from fleetopt.design.layout import Layout
from fleetopt.design.methods.smooth import smooth_max, smooth_min
from fleetopt.design.settings import ShipSettings
from fleetopt.geometry.fitted_lines import FittedLines
from series60.arrays import Array, Value
from series60.hull import gauss_stations

STRIPS = 10
"""Along the holds."""
FUEL_FILLING = 0.9
"""At departure. It leaves room for expansion, and for the error of this estimate."""
LONGEST_BUNKERS = 0.6
"""Of the engine room's length."""
ROUNDING = 0.05
"""m, where the hold's side meets the shell's."""
_POINTS, _SHARES = (each[:, None, None] for each in gauss_stations([0.0, 1.0], 3))


@dataclass(frozen=True)
class Capacities:
    """Tanks are in pairs, and in order from the stern. Each inertia is the greatest of a free surface, m⁴."""

    bottom: Blocks
    wings: Blocks
    peaks: Blocks
    holds: Blocks
    fuel: Blocks
    ballast_inertias: tuple[Array, Array, Array]
    """Of the largest pair, of the next, and of the larger peak."""
    fuel_inertia: Array
    cargo_inertia: Array
    """Of all the holds together, as tanks with a bulkhead on the centreline."""
    rows: Value
    """Of tanks, along the holds."""
    are_real: bool = False

    @property
    def ballast(self) -> Array:
        return self.bottom.total + self.wings.total + self.peaks.total


@dataclass(frozen=True)
class Bunkers:
    """The fuel tanks stand across the fore end of the engine room."""

    aft: Array
    bottom: Array
    top: Array
    length_needed: Array
    length_allowed: Array

    @classmethod
    def for_volume(cls, volume: Array, layout: Layout, lines: FittedLines, settings: ShipSettings) -> "Bunkers":
        depth, centre = lines.dimensions.depth, np.clip(settings.weights.consumables_kg, 0.3, 0.8)
        bottom = smooth_max((2 * centre - 1) * depth, layout.floor, 0.02 * depth)
        top = np.maximum(np.minimum(2 * centre * depth - bottom, depth), bottom + 0.1 * depth)
        allowed, length = LONGEST_BUNKERS * (layout.hold_aft - layout.after_peak), np.zeros(1)
        for _ in range(2):
            middle = layout.hold_aft - np.minimum(length, allowed) / 2
            length = volume / FUEL_FILLING / _across(middle, bottom, top, layout, lines)[0]
        return cls(layout.hold_aft - np.minimum(length, 1.2 * allowed), bottom, top, length, allowed)


def estimate_capacities(
    layout: Layout, bunkers: Bunkers, lines: FittedLines, tank_length: Value, net_volume: float, of_holds: float
) -> Capacities:
    """``net_volume`` is that of the ballast tanks, and ``of_holds`` that of the holds."""
    size, strips = lines.dimensions, Places.between(layout.hold_aft, layout.hold_fore, STRIPS, lines.dimensions.length)
    under = lines.cut(strips.middles, layout.floor)
    # Areas and their moments, by use.
    parts = {"bottom": np.array(under[1:]), "wing": np.zeros(1), "void": np.zeros(1), "hold": np.zeros(1)}
    for use, low, high, inner_low, inner_high in layout.bands:
        z = low + (high - low) * _POINTS
        shell = lines.half_breadth(strips.middles, z)
        inner = inner_low + (inner_high - inner_low) * _POINTS
        inner = np.maximum(smooth_min(inner, shell - layout.end_side, ROUNDING), 0.0)
        for name, breadth in ((use, shell - inner), ("hold", inner)):
            areas = 2 * breadth * (high - low) * _SHARES
            parts[name] = parts[name] + np.array([areas.sum(axis=0), (areas * z).sum(axis=0)])
    coaming = (layout.coaming_top - size.depth) * smooth_min(layout.hatch_breadth, 2 * shell[-1], ROUNDING)
    parts["hold"] = parts["hold"] + np.array([coaming, coaming * (layout.coaming_top + size.depth) / 2])

    def blocks(name: str, share: float) -> Blocks:
        area, moment = parts[name]
        return Blocks.spread(strips, share * area * strips.lengths, moment / np.maximum(area, 1e-9))

    peaks, peak_inertia = _peaks(layout, lines, net_volume)
    at_bunkers = Places(bunkers.aft[None], layout.hold_aft[None], size.length)
    area, kg, breadth = _across(at_bunkers.middles, bunkers.bottom, bunkers.top, layout, lines)
    pair = net_volume * tank_length * layout.tank_breadth**3 / 6
    return Capacities(
        bottom=blocks("bottom", net_volume),
        wings=blocks("wing", net_volume),
        peaks=peaks,
        holds=blocks("hold", of_holds),
        fuel=Blocks.spread(at_bunkers, area * at_bunkers.lengths, kg),
        ballast_inertias=(pair, pair, peak_inertia),
        rows=layout.hold_length / tank_length,
        fuel_inertia=(at_bunkers.lengths * breadth * smooth_min(breadth / 2, layout.tank_breadth, 0.5) ** 2)[0] / 12,
        cargo_inertia=of_holds * (strips.lengths * inner[-1] ** 3).sum(axis=0) / 6,
    )


def _across(x: Array, bottom: Array, top: Array, layout: Layout, lines: FittedLines) -> tuple[Array, Array, Array]:
    """The area of a section between two heights and clear of the shell, the height of its centre, and its breadth."""
    cut = lines.cut(x, np.array([bottom, top]).reshape(2, *[1] * (x.ndim - 1), -1))
    whole = np.maximum(cut.area[1] - cut.area[0], 1e-6)
    area = smooth_max(whole - 2 * layout.fuel_side * (top - bottom), 0.2 * whole, 0.1 * whole)
    return area, (cut.moment[1] - cut.moment[0]) / whole, 2 * np.maximum(cut.half_breadth[1] - layout.fuel_side, 0.0)


def _peaks(layout: Layout, lines: FittedLines, net_volume: float) -> tuple[Blocks, Array]:
    length, (stern, bow) = lines.dimensions.length, lines.form.panels[[0, -1]]
    places = Places(np.array([stern * length, layout.hold_fore]), np.array([layout.after_peak, bow * length]), length)
    x, z = places.aft + places.lengths * _POINTS, layout.peak_top * _POINTS[..., None]
    breadths = smooth_min(lines.half_breadth(x, z), layout.tank_breadth, 0.2 * layout.tank_breadth)
    volumes = 2 * breadths * layout.peak_top * places.lengths * _SHARES * _SHARES[..., None]
    volume = np.maximum(volumes.sum(axis=(0, 1)), 1e-9)
    inertias = (breadths[-1] ** 3 * _SHARES).sum(axis=0) * places.lengths / 6
    centres = ((volumes * each).sum(axis=(0, 1)) / volume for each in (z, x))
    return Blocks(places, net_volume * volume, *centres), net_volume * np.hypot(*inertias**4) ** 0.25
