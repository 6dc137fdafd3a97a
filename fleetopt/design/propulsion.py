"""The engine and propeller of a batch of designs. Metres, knots and kW."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fleetopt.design.methods import holtrop, power
from fleetopt.design.methods.replaceable import Methods
from fleetopt.design.methods.smooth import smooth_min
from fleetopt.design.service import DRAUGHT_ROUNDING
from fleetopt.design.settings import Propulsion
from series60.arrays import Array, Value
from series60.cross_curves import MainDimensions
from series60.forms import Form, MeasuredForm
from series60.hull import SEA_WATER

TRIAL_STEPS = 4
_AND_FASTER = np.array([[1.0], [1.001]])


@dataclass(frozen=True)
class Plant:
    dimensions: MainDimensions
    speed: Array
    diameter: Array
    margin: Value
    """The engine's rating over what her speed needs."""
    settings: Propulsion
    form: Form
    methods: Methods
    calibration: float

    def underwater(self, displacement_ratio: Value) -> holtrop.Underwater:
        """A user's parent hull is estimated from its main dimensions, as Series 60 is."""
        form = None if isinstance(self.form, MeasuredForm) else self.form
        return power.underwater(self.dimensions, displacement_ratio, self.settings, form)

    @cached_property
    def at_summer_draught(self) -> holtrop.Underwater:
        return self.underwater(1.0)

    @cached_property
    def speed_draught(self) -> Array:
        draught, stated = self.dimensions.draught, self.settings.speed_draught
        return draught if stated is None else smooth_min(draught, stated + DRAUGHT_ROUNDING, DRAUGHT_ROUNDING)

    @cached_property
    def service_power(self) -> Array:
        hull = self.at_summer_draught
        if self.settings.speed_draught is not None:
            hull = self.underwater(displacement_ratio(self.dimensions, self.speed_draught))
        return self.brake_power(hull, self.speed, 1.0)

    @cached_property
    def installed(self) -> Array:
        return np.asarray(self.margin * self.service_power / self.settings.service_rating)

    @cached_property
    def auxiliary_fuel(self) -> Array:
        """Tonnes an hour."""
        given = self.settings
        return (given.auxiliary_power + power.auxiliary_power(self.installed)) * given.auxiliary_fuel_rate / 1e6

    @property
    def fuel_rate(self) -> Array:
        """Tonnes an hour, at her speed."""
        return self.service_power * self.settings.fuel_rate / 1e6 + self.auxiliary_fuel

    def brake_power(self, hull: holtrop.Underwater, knots: Value, at_sea: Value) -> Array:
        """In deep water, calm where ``at_sea`` is 0 and in mean weather where it is 1."""
        return self._power_on(self._curve_of(hull), knots, at_sea)

    def trial_speed(self, power_fraction: float, hull: holtrop.Underwater) -> Array:
        """In calm deep water, at a fraction of the installed power."""
        knots, curve, given = self.speed, self._curve_of(hull), power_fraction * self.installed
        for _ in range(TRIAL_STEPS):  # Newton's method on the logarithms, where the curve is nearly straight.
            needed, faster = self._power_on(curve, knots * _AND_FASTER, 0.0)
            exponent = np.maximum(np.log(faster / needed) / math.log(_AND_FASTER[1, 0]), 1.5)
            knots = knots * (given / needed) ** (1 / exponent)
        return knots

    @cached_property
    def _summer_curve(self) -> power.PowerCurve:
        return power.PowerCurve(self.dimensions, self.at_summer_draught, self.settings, self.diameter)

    def _curve_of(self, hull: holtrop.Underwater) -> power.PowerCurve:
        if hull is self.at_summer_draught:
            return self._summer_curve
        return power.PowerCurve(self.dimensions, hull, self.settings, self.diameter)

    def _power_on(self, curve: power.PowerCurve, knots: Value, at_sea: Value) -> Array:
        """A user's function gives the power in calm water, and the weather adds the fraction that it would anyway."""
        needed = curve.at(knots, at_sea)
        if "power" in self.methods.own:
            calm, hull = curve.at(knots, 0.0), curve.hull
            loaded = {"draught": hull.draught, "displacement": SEA_WATER * hull.volume, "speed": knots}
            needed = self.methods.estimate(vars(self.dimensions) | loaded, "power", calm) * (needed / calm)
        return self.calibration * needed


def displacement_ratio(size: MainDimensions, draught: Value) -> Array:
    """At a draught, over that at the summer one. Volume goes as draught^(CWP/CB), with Schneekluth's CWP."""
    block = size.block_coefficient
    return np.asarray((draught / size.draught) ** ((1 + 2 * block) / (3 * block)))
