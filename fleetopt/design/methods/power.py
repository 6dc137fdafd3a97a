"""Engine power at any load and speed, in deep or shallow water."""

from dataclasses import replace

import numpy as np

from criteria.condition import GRAVITY, KNOT
from fleetopt.design.methods import holtrop
from fleetopt.design.methods.smooth import smooth_max, smooth_min, smooth_step
from fleetopt.design.settings import Propulsion
from series60.arrays import Array, Value
from series60.cross_curves import MainDimensions
from series60.forms import Form, Series60
from series60.immersed_body import immersed_body

WATERLINE_OVER_LPP = 1.02
UNDER_THE_TREND = 0.93
"""Real propellers are only just covered, and the model's ballast plan floats a bulk carrier up to 6 % higher aft."""
LARGEST_PROPELLER = 0.7
"""Over T."""
BLADES = 4
"""Assumed."""


def underwater(
    dimensions: MainDimensions, displacement_ratio: Value, settings: Propulsion, form: Form | None = None
) -> holtrop.Underwater:
    """The hull at a fraction of its design displacement.

    A ``form`` is measured, with its bulb, its transom and its own LCB. Series 60, the default, is estimated instead.
    """
    if form is None or isinstance(form, Series60):
        hull = _estimated(dimensions, displacement_ratio, settings.lcb)
    else:
        hull = _measured(dimensions, displacement_ratio, form)
    return replace(
        hull, appendage_area=settings.appendage_area * hull.wetted_surface, measured_surface=hull.wetted_surface
    )


def _estimated(dimensions: MainDimensions, displacement_ratio: Value, lcb: float) -> holtrop.Underwater:
    """By Kerlen's CM and Schneekluth's CWP."""
    block = dimensions.block_coefficient
    waterplane = (1 + 2 * block) / 3
    immersion = displacement_ratio ** (block / waterplane)
    return holtrop.Underwater(
        length=dimensions.length * WATERLINE_OVER_LPP,
        breadth=dimensions.breadth,
        draught=dimensions.draught * immersion,
        volume=dimensions.volume * displacement_ratio,
        midship=1 - (0.0056 * block**-3.56 - 0.006) / immersion,
        waterplane=waterplane * displacement_ratio / immersion / WATERLINE_OVER_LPP,
        lcb=lcb,
    )


def _measured(dimensions: MainDimensions, displacement_ratio: Value, form: Form) -> holtrop.Underwater:
    """The length is that of the design waterline at every load."""
    body = immersed_body(form, dimensions, displacement_ratio)
    # Holtrop's terms are for a bulb under water, and his measure of its emergence has a pole at a draught of 1.5 times
    # its height. It is assumed to count for less as she rises, and for nothing from there.
    bare = np.minimum(1.5 * body.bulb_height / dimensions.draught, 0.9)
    submergence = smooth_step((body.draught / dimensions.draught - bare) / (1 - bare), 0.0, 1.0)
    return holtrop.Underwater(
        length=body.waterline_length,
        breadth=dimensions.breadth,
        draught=body.draught,
        volume=dimensions.volume * displacement_ratio,
        midship=body.midship_area / (dimensions.breadth * body.draught),
        waterplane=body.waterplane_area / (body.waterline_length * dimensions.breadth),
        lcb=100 * (body.lcb - body.waterline_middle) / body.waterline_length,
        bulb_area=submergence * body.bulb_area,
        bulb_height=body.bulb_height,
        transom_area=body.transom_area,
        measured_surface=body.wetted_surface,
    )


def resistance_in_waves(dimensions: MainDimensions, wave_height: float) -> Array:
    """Newtons added by head seas of a significant height (STAWAVE-1, ISO 15016). A blunt, broad bow pays for it."""
    bow_length = dimensions.length * np.maximum(
        0.97 - dimensions.block_coefficient, 0.02
    )  # To 95 % of B, fitted to Series 60.
    pressure = holtrop.DENSITY * GRAVITY * wave_height**2 / 16
    return np.asarray(pressure * dimensions.breadth * np.sqrt(dimensions.breadth / bow_length))


def usual_diameter(volume: Array, draught: Array, settings: Propulsion) -> Array:
    """Of the propeller, m. Unless the settings give it, it follows her displaced volume, as her ballast draught does.

    That trend is fitted to 28 bulk carriers and tankers, with a median error of 3 %.
    """
    if settings.diameter is not None:
        return settings.diameter * draught
    return smooth_min(UNDER_THE_TREND * 0.332 * volume**0.268, LARGEST_PROPELLER * draught, 0.05 * draught)


class PowerCurve:
    """The brake power of hulls at one load, in deep water.

    The propeller's efficiency is a fraction of an actuator disc's. Its ``diameter`` is in metres, and by default
    the usual one for her design draught.
    """

    def __init__(
        self, dimensions: MainDimensions, hull: holtrop.Underwater, settings: Propulsion, diameter: Value | None = None
    ) -> None:
        diameter = usual_diameter(dimensions.volume, dimensions.draught, settings) if diameter is None else diameter
        self.hull, self._settings, self._drag = hull, settings, holtrop.ResistanceCurve(hull, settings.edition)
        if settings.screws == 1:
            self._wake, deduction = holtrop.single_screw(hull, self._drag.surface, diameter, settings.edition)
        else:
            self._wake, deduction = holtrop.twin_screw(hull, diameter)
        self._thrust_kept, self._discs = 1 - np.minimum(deduction, 0.5), settings.screws * diameter**2
        self._in_waves = settings.head_seas * resistance_in_waves(dimensions, settings.wave_height)
        shaft_depth = np.maximum(hull.draught - diameter / 2 - 0.2, 0.0)
        self._over_vapour = 99047 + holtrop.DENSITY * GRAVITY * shaft_depth

    def at(self, knots: Value, at_sea: Value) -> Array:
        """kW, calm where ``at_sea`` is 0 and in mean weather where it is 1."""
        settings, speed = self._settings, knots * KNOT
        drag = self._drag.at(speed)
        calm, wake = drag.total, self._wake(drag.viscous_coefficient)
        if settings.screws == 1:  # Unguarded, the wake of a full hull would lift its hull efficiency without bound.
            wake = smooth_min(wake, settings.max_wake, 0.04)
        thrust = (calm + at_sea * (settings.sea_margin * calm + self._in_waves)) / self._thrust_kept
        pressure, advance = thrust / self._discs, speed * (1 - wake)
        loading = 8 / (np.pi * holtrop.DENSITY) * pressure / advance**2
        open_water = 2 / (1 + np.sqrt(1 + loading)) * smooth_max(0.81 - 0.014 * loading, 0.65, 0.01)
        blade_area = 0.2 + (1.3 + 0.3 * BLADES) * pressure / self._over_vapour  # Keller
        rotative = holtrop.rotative_efficiency(self.hull, settings.screws, np.minimum(blade_area, 1.5))
        factor = settings.power_factor / settings.shaft_efficiency / 1000
        return np.asarray(factor * thrust * advance / (rotative * open_water))


def shallow_water_speed(hull: holtrop.Underwater, knots: Value, water_depth: Value) -> Array:
    """The speed in shallow water at the power that gives ``knots`` in deep (Lackenby 1963)."""
    kept = np.sqrt(np.tanh(GRAVITY * water_depth / (knots * KNOT) ** 2)) - blockage_loss(hull, water_depth)
    return np.asarray(knots * np.maximum(kept, 0.2))


def blockage_loss(hull: holtrop.Underwater, water_depth: Value) -> Array:
    """The fraction of her speed that the return flow under her takes."""
    return np.asarray(0.1242 * np.maximum(hull.midship * hull.breadth * hull.draught / water_depth**2 - 0.05, 0.0))


def auxiliary_power(installed: Value) -> Array:
    """kW at sea, by the EEDI's rule."""
    return np.asarray(np.minimum(0.05 * installed, 0.025 * installed + 250))
