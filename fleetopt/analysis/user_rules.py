"""A rule set made of a user's formulas over the ship's facts and the measures of her GZ curve."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import Any

import numpy as np

from criteria import Condition, Criterion, RuleSet, at_least, at_most, shape, weather
from fleetopt.core.formulas import Formula
from series60 import LeverCurve
from series60.arrays import Array, Value, vector

UNDEFINED_MARGIN = -10.0
"""The margin of a criterion whose formula has no finite value: it fails, and the optimiser's numbers stay finite."""
MIN_SCALE = 0.01
"""For the margin of a limit that varies, and so may pass through zero."""

PARTICULARS: dict[str, Callable[[LeverCurve, Condition], Value]] = {
    **{
        each.name: partial(lambda name, _, ship: 1.0 * getattr(ship, name), each.name)
        for each in fields(Condition)
        if each.name != "ask"
    },
    "flooding_angle": lambda _, ship: np.minimum(ship.flooding_angle, 180.0),
    "deck_edge_angle": lambda _, ship: np.minimum(ship.deck_edge_angle, 180.0),
    "gm": lambda _, ship: ship.gm,
    "roll_angle": lambda _, ship: weather.roll_angle(ship),
    "roll_period": lambda _, ship: weather.roll_period(ship),
    "angle_of_max": lambda curve, _: curve.greatest()[0],
    "vanishing_angle": lambda curve, _: shape.vanishing_angle(curve),
    "last_angle": lambda curve, _: curve.end,
}


def _known_to(angle: Array, curve: LeverCurve, value: Array) -> Array:
    """A curve that ends before an angle has no measure there."""
    return np.where(np.abs(angle) <= curve.end + 1e-9, value, np.nan)


CURVE_FUNCTIONS: dict[str, tuple[Callable[..., Value], int]] = {
    "gz": (lambda curve, _, angle: _known_to(angle, curve, curve.lever(angle)), 1),
    "slope": (lambda curve, _, angle: _known_to(angle, curve, curve.slope(angle)), 1),
    "area": (
        lambda curve, _, start, end: _known_to(np.maximum(abs(start), abs(end)), curve, curve.area(start, end)),
        2,
    ),
    "max_gz": (lambda curve, _, start, end: _known_to(start, curve, curve.greatest(start, end)[1]), 2),
    "angle_of_max_to": (lambda curve, _, end: curve.greatest(0.0, end)[0], 1),
    "min_gz": (lambda curve, _, start, end: _known_to(end, curve, curve.least(start, end)[1]), 2),
    "heel": (lambda curve, _, lever: curve.rises_to(lever), 1),
    "second_intercept": (lambda curve, _, lever: curve.falls_to(lever, curve.rises_to(lever) + 1e-6), 1),
    "capsizing_lever": (lambda curve, _, roll, end: curve.capsizing_lever(np.maximum(roll, 1e-3), end)[0], 2),
    "weather_ratio": (lambda curve, ship, *levers_and_roll: weather.Gust.on(curve, ship, *levers_and_roll).ratio, 3),
    "wind_lever": (lambda _, ship, pressure: weather.wind_lever(ship, pressure), 1),
    "turning_lever": (lambda _, ship, coefficient: coefficient * weather.turning_lever(ship, 1.0), 1),
}
"""Each with its number of arguments."""


@dataclass(frozen=True)
class Requirement:
    id: str
    value: Formula
    is_upper_limit: bool
    limit: Formula
    unit: str
    label: str
    clause: str
    scale: float | None

    def criterion(self, curve: LeverCurve, ship: Condition, known: Mapping[str, Any]) -> Criterion:
        value, limit = (vector(side(known), len(curve)) for side in (self.value, self.limit))
        defined = np.isfinite(value) & np.isfinite(limit)
        finite_value, finite_limit = np.where(defined, value, 0.0), np.where(defined, limit, 1.0)
        size = np.maximum(abs(finite_limit), MIN_SCALE) if self.limit.names else abs(float(finite_limit.max())) or 1.0
        compare = at_most if self.is_upper_limit else at_least
        plain = compare(self.id, finite_value, finite_limit, self.unit, self.label, self.clause, self.scale or size)
        measured = self._continuous(curve, ship, finite_limit, known) or plain
        margin, per_limit = np.where(defined, measured.margin, UNDEFINED_MARGIN), measured.margin_per_limit
        return Criterion(self.id, value, limit, self.unit, margin, plain.sense, per_limit, plain.label, self.clause)

    def _continuous(
        self, curve: LeverCurve, ship: Condition, limit: Array, known: Mapping[str, Any]
    ) -> Criterion | None:
        """The built-in rules' margin, where the left side is one of the measures that jump or go flat."""
        measure, formulas = self.value.call or (self.value.text, [])
        arguments = [np.nan_to_num(vector(each(known), len(curve)), posinf=0, neginf=0) for each in formulas]
        match measure, self.is_upper_limit:
            case "angle_of_max" | "angle_of_max_to", False:
                return shape.maximum_beyond(self.id, curve, limit, "", *arguments)
            case "vanishing_angle", False:
                return shape.range_beyond(self.id, curve, limit, "")
            case "heel", True:
                return shape.heel_within(self.id, curve, arguments[0], limit, "", "")
            case "weather_ratio", False:
                return weather.Gust.on(curve, ship, *arguments).criterion(self.id, "", limit)
        return None


@dataclass(frozen=True)
class UserRules(RuleSet):
    limits_kg_from_below = True

    name: str
    title: str
    edition: str
    sourcing: str
    settings: Mapping[str, float | None]
    """None for a fact that is needed and not yet given."""
    quantities: Mapping[str, Formula]
    """Each may use those before it."""
    requirements: Sequence[Requirement]

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        known: dict[str, Any] = {name: PARTICULARS[name](curve, ship) for name in self._names() & PARTICULARS.keys()}
        known |= {name: partial(_measure, function, curve, ship) for name, (function, _) in CURVE_FUNCTIONS.items()}
        known |= self.settings
        for name, formula in self.quantities.items():
            known[name] = formula(known)
        with np.errstate(all="ignore"):
            return [each.criterion(curve, ship, known) for each in self.requirements]

    def cautions(self, ship: Condition) -> list[str]:
        if ship.speed or not self._names() & {"speed", "turning_lever"}:
            return []
        return [f"No speed is given, so {self.name} takes it as 0. Set speed."]

    def _names(self) -> set[str]:
        sides = [side for each in self.requirements for side in (each.value, each.limit)]
        return {name for formula in (*self.quantities.values(), *sides) for name in formula.names}


def _measure(function: Callable[..., Value], curve: LeverCurve, ship: Condition, *arguments: Value) -> Array:
    """The kernels would answer even to NaN, so an argument with no value is kept from them, and gives none."""
    given = np.array([vector(each, len(curve)) for each in arguments])
    defined = np.isfinite(given).all(axis=0)
    return np.where(defined, function(curve, ship, *np.where(defined, given, 1.0)), np.nan)
