"""Calm-water resistance and propulsion factors by Holtrop and Mennen (ISP 29, 1982) and Holtrop (ISP 31, 1984).

SI units. The short names c1, m1 and so on are the papers' own.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from criteria.condition import GRAVITY
from fleetopt.design.methods.smooth import smooth_max, smooth_min, smooth_step
from series60.arrays import Array, Value

Curve = Callable[[Value], Value]

DENSITY = 1025.0
VISCOSITY = 1.1883e-6
MAX_LENGTH_DRAUGHT = 60.0
"""The greatest L/B of the data times their greatest B/T. Past it, the waves of an empty barge would grow unbounded."""


@dataclass(frozen=True, kw_only=True)
class Underwater:
    """The immersed hull. Its length and coefficients are those of the waterline."""

    length: Value
    breadth: Value
    draught: Value
    volume: Value
    midship: Value
    waterplane: Value
    lcb: Value
    """Per cent of the length, forward of its middle."""
    trim: Value = 0.0
    """Draught forward less draught aft."""
    stern_shape: float = 0.0
    appendage_area: Value = 0.0
    appendage_factor: float = 1.5
    bulb_area: Value = 0.0
    """Of its section at the forward perpendicular."""
    bulb_height: Value = 0.0
    """Of that section's centre, above the keel."""
    transom_area: Value = 0.0
    """Immersed, at rest."""
    entrance_angle: float | None = None
    measured_surface: Value | None = None
    """The wetted surface of the bare hull, where its lines are known. Otherwise that is estimated."""

    @cached_property
    def block(self) -> Value:
        return self.volume / (self.length * self.breadth * self.draught)

    @cached_property
    def prismatic(self) -> Array:
        """Held where the formulas have a value. The range of their data is narrower, and is checked apart."""
        return np.asarray(np.minimum(np.maximum(self.block / self.midship, 0.4), 0.92))

    @cached_property
    def wetted_surface(self) -> Value:
        if self.measured_surface is not None:
            return self.measured_surface
        shape = 0.453 + 0.4425 * self.block - 0.2862 * self.midship + 0.3696 * self.waterplane
        shape = shape - 0.003467 * np.minimum(self.breadth / self.draught, 30.0)
        girth = (2 * self.draught + self.breadth) * self.midship**0.5
        return self.length * girth * shape + 2.38 * self.bulb_area / self.block


@dataclass(frozen=True)
class Resistance:
    """Newtons."""

    friction: Value
    form_factor: Value
    appendages: Value
    waves: Value
    bulb: Value
    transom: Value
    correlation: Value
    viscous_coefficient: Value
    wetted_surface: Value
    """With the appendages, as both worked examples need."""

    @property
    def total(self) -> Value:
        others = self.appendages + self.waves + self.bulb + self.transom + self.correlation
        return self.friction * self.form_factor + others


class ResistanceCurve:
    """Most of the method does not depend on the speed, and is worked out once."""

    def __init__(self, hull: Underwater, edition: int) -> None:
        length, prismatic = hull.length, hull.prismatic
        run = length * (1 - prismatic + 0.06 * prismatic * hull.lcb / (4 * prismatic - 1))
        self.hull, self._form_factor, self._waves = hull, _form_factor(hull, run, edition), _waves(hull, run, edition)
        (c2, self._bulb), (c5, self._transom) = _bulb(hull), _transom(hull)
        c4 = smooth_min((hull.draught + hull.trim / 2) / length, 0.04, 0.004)  # Shallow ships settle in this corner.
        shallowness = 0.003 * np.sqrt(length / 7.5) * hull.block**4 * c2 * (0.04 - c4)
        self._allowance = 0.006 * (length + 100) ** -0.16 - 0.00205 + shallowness
        self.surface = hull.wetted_surface + hull.appendage_area
        of_appendages = (hull.appendage_factor - self._form_factor) * hull.appendage_area / self.surface
        self._mean_factor, self._weight = self._form_factor + of_appendages, c2 * c5 * hull.volume * DENSITY * GRAVITY

    def at(self, speed: Value) -> Resistance:
        hull, pressure = self.hull, 0.5 * DENSITY * speed**2
        friction = 0.075 / (np.log10(speed * hull.length / VISCOSITY) - 2) ** 2
        return Resistance(
            friction=pressure * hull.wetted_surface * friction,
            form_factor=self._form_factor,
            appendages=pressure * hull.appendage_area * hull.appendage_factor * friction,
            waves=self._weight * self._waves(speed / np.sqrt(GRAVITY * hull.length)),
            bulb=self._bulb(speed),
            transom=pressure * self._transom(speed),
            correlation=pressure * self.surface * self._allowance,
            viscous_coefficient=self._mean_factor * friction + self._allowance,
            wetted_surface=self.surface,
        )


def _form_factor(hull: Underwater, run: Value, edition: int) -> Value:
    """1 + k1."""
    prismatic, depth_ratio = hull.prismatic, hull.draught / hull.length
    if edition == 1982:
        shallow = 48.20 * np.maximum(depth_ratio - 0.02, 0.0) ** 2.078 + 0.479948
        c12 = np.where(depth_ratio > 0.05, depth_ratio**0.2228446, shallow)
        fullness = (0.95 - prismatic) ** -0.521448 * _fineness(prismatic - 0.0225 * hull.lcb) ** 0.6906
        return (1 + 0.003 * hull.stern_shape) * (0.93 + c12 * (hull.breadth / run) ** 0.92497 * fullness)
    proportions = (hull.breadth / hull.length) ** 1.06806 * depth_ratio**0.46106 * (hull.length / run) ** 0.121563
    fullness = (hull.length**3 / hull.volume) ** 0.36486 * (1 - prismatic) ** -0.604247
    return 0.93 + 0.487118 * (1 + 0.011 * hull.stern_shape) * proportions * fullness


def _waves(hull: Underwater, run: Value, edition: int) -> Curve:
    """Wave resistance over weight against the Froude number, without bulb or transom."""
    length, breadth, draught, prismatic = hull.length, hull.breadth, hull.draught, hull.prismatic
    beam_ratio, slenderness = breadth / length, length / np.cbrt(hull.volume)
    c7 = np.where(
        beam_ratio < 0.11,
        0.229577 * np.cbrt(beam_ratio),
        np.where(beam_ratio > 0.25, 0.5 - 0.0625 / beam_ratio, beam_ratio),
    )
    entrance = hull.entrance_angle or 1 + 89 * np.exp(
        -(beam_ratio**-0.80856)
        * _fineness(hull.waterplane) ** 0.30484
        * _fineness(prismatic + 0.0225 * hull.lcb) ** 0.6367
        * (run / breadth) ** 0.34574
        * (100 / slenderness**3) ** 0.16302
    )
    c1 = 2223105 * c7**3.78613 * (draught / breadth) ** 1.07961 * (90 - entrance) ** -1.37565
    c15 = np.minimum(-1.69385 + smooth_max(slenderness - 8, 0.0, 0.2) / 2.36, 0.0)
    c16 = np.where(
        prismatic < 0.8,
        prismatic * (8.07981 + prismatic * (-13.8673 + 6.984388 * prismatic)),
        1.73014 - 0.7067 * prismatic,
    )
    shallowness = smooth_min(length / draught, MAX_LENGTH_DRAUGHT, 4.0)
    m1 = np.minimum(0.0140407 * shallowness - 1.75254 / slenderness - 4.79323 * beam_ratio - c16, 0.0)
    wavelength = 1.446 * prismatic - 0.03 * np.minimum(1 / beam_ratio, 12.0)

    def of_1982(froude: Value) -> Value:
        m2 = c15 * prismatic**2 * np.exp(-0.1 / froude**2)
        return np.asarray(c1 * np.exp(m1 * froude**-0.9 + m2 * np.cos(wavelength / froude**2)))

    def curve(height: Value, decay: Value, at: Value) -> Array:
        m4 = 0.4 * c15 * np.exp(-0.034 * at**-3.29)
        return np.asarray(height * np.exp(decay * at**-0.9 + m4 * np.cos(wavelength / at**2)))

    def of_1984(froude: Value) -> Value:
        slow = curve(c1, m1, np.minimum(froude, 0.40))
        if not np.count_nonzero(froude > 0.40):
            return slow
        narrowness = np.maximum(1 / beam_ratio - 2, 0.0)
        c17 = 6919.3 * hull.midship**-1.3346 * slenderness ** (-3 * 2.00977) * narrowness**1.40692
        m3 = -7.2035 * beam_ratio**0.326869 * (draught / breadth) ** 0.605375
        fast = curve(c17, m3, np.maximum(froude, 0.55))
        return np.asarray(slow + np.clip((froude - 0.40) / 0.15, 0.0, 1.0) * (fast - slow))

    return of_1982 if edition == 1982 else of_1984


def _bulb(hull: Underwater) -> tuple[Value, Curve]:
    """c2, and the bulb's own resistance against the speed."""
    if not np.count_nonzero(hull.bulb_area):
        return 1.0, lambda speed: 0.0
    forward, root = hull.draught + hull.trim / 2, np.sqrt(hull.bulb_area)
    height = smooth_min(hull.bulb_height, 0.6 * forward, 0.05 * forward)  # The limit of 1984.
    c3 = 0.56 * root**3 / (hull.breadth * hull.draught * (0.31 * root + forward - height))
    emergence = np.maximum(0.56 * root / (forward - 1.5 * height), 0.01)
    cover = np.maximum(forward - height - 0.25 * root, 0.0)
    weight = 0.11 * np.exp(-3 / emergence**2) * root**3 * DENSITY * GRAVITY

    def force(speed: Value) -> Value:
        froude = speed / np.sqrt(GRAVITY * cover + 0.15 * speed**2)
        return np.asarray(weight * froude**3 / (1 + froude**2))

    return np.exp(-1.89 * np.sqrt(c3)), force


def _transom(hull: Underwater) -> tuple[Value, Curve]:
    """c5, and the transom's own resistance over the dynamic pressure against the speed."""
    if not np.count_nonzero(hull.transom_area):
        return 1.0, lambda speed: 0.0
    immersion = np.maximum(hull.transom_area / (hull.breadth * (1 + hull.waterplane)), 1e-12)
    c5 = 1 - 0.8 * hull.transom_area / (hull.breadth * hull.draught * hull.midship)
    per_speed = 1 / np.sqrt(2 * GRAVITY * immersion)
    return c5, lambda speed: hull.transom_area * np.maximum(0.2 * (1 - 0.2 * speed * per_speed), 0.0)


def _fineness(coefficient: Value) -> Array:
    """1 − a coefficient, kept positive."""
    return np.asarray(np.maximum(1 - coefficient, 0.01))


def single_screw(hull: Underwater, surface: Value, diameter: Value, edition: int = 1984) -> tuple[Curve, Value]:
    """The wake fraction against the viscous coefficient, and the thrust deduction.

    The wetted ``surface`` has the appendages. The wake grows without bound as the hull fills out.
    """
    length, breadth, prismatic, stern = hull.length, hull.breadth, hull.prismatic, hull.stern_shape
    aft = hull.draught - hull.trim / 2
    slack = _fineness(1.45 * prismatic - 0.315 - 0.0225 * hull.lcb)
    beam, depth = breadth / aft, aft / diameter
    c8 = surface / (length * diameter) * np.where(beam < 5, beam, (7 * beam - 25) / np.maximum(beam - 3, 2))
    c9 = np.where(c8 < 28, c8, 32 - 16 / np.maximum(c8 - 24, 4))
    c11 = np.where(depth < 2, depth, 0.0833333 * depth**3 + 1.33333)
    friction, potential = c9 * length / aft, np.sqrt(breadth / (length * slack))
    fullness = np.minimum(hull.block, 0.92)
    if edition == 1982:
        level = 0.24558 * potential + 0.11434 / (0.95 - fullness) - 0.09726 / (0.95 - prismatic) + 0.002 * stern
        wake = _quadratic(level, 0.0661875 * friction + 0.75 * stern, 1.21756 * friction * c11 / slack)
        broad = 0.25 - 0.003328402 / (np.maximum(breadth / length, 1 / 5.2) - 0.134615385)
        c10 = np.where(length / breadth > 5.2, breadth / length, broad)
        deduction = 0.001979 * length / (breadth * slack) + 1.0585 * c10 - 0.00524
        return wake, deduction - 0.1418 * diameter**2 / (breadth * hull.draught) + 0.0015 * stern
    fine = 0.12997 / (0.95 - fullness) - 0.11056 / (0.95 - prismatic)
    full = 0.18567 / (1.3571 - hull.midship) - 0.71276 + 0.38648 * prismatic
    # The two branches do not quite meet at CP = 0.7, and an optimiser would stop at the step.
    c19, c20 = fine + (full - fine) * smooth_step(prismatic, 0.68, 0.72), 1 + 0.015 * stern
    wake = _quadratic(
        c20 * (0.27915 * potential + c19), c20 * 0.050776 * friction, c20 * 0.93405 * friction * c11 / slack
    )
    deduction = 0.25014 * (breadth / length) ** 0.28956 * (np.sqrt(breadth * hull.draught) / diameter) ** 0.2624
    return wake, deduction / _fineness(prismatic - 0.0225 * hull.lcb) ** 0.01762 + 0.0015 * stern


def twin_screw(hull: Underwater, diameter: Value) -> tuple[Curve, Value]:
    """The wake fraction against the viscous coefficient, and the thrust deduction."""
    block, disc = hull.block, diameter / np.sqrt(hull.breadth * hull.draught)
    return _quadratic(0.3095 * block - 0.23 * disc, 10 * block, 0.0), 0.325 * block - 0.1885 * disc


def _quadratic(constant: Value, linear: Value, square: Value) -> Curve:
    return lambda at: constant + at * (linear + at * square)


def rotative_efficiency(hull: Underwater, screws: int, blade_area: Value, pitch: float = 0.9) -> Value:
    """ηR, for a blade area ratio (one screw) or a pitch ratio (two; the default is assumed)."""
    afterbody = hull.prismatic - 0.0225 * hull.lcb
    if screws == 1:
        return 0.9922 - 0.05908 * blade_area + 0.07424 * afterbody
    return 0.9737 + 0.111 * afterbody - 0.06325 * pitch
