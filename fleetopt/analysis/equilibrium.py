"""The one path from a ship and a loading condition to her equilibrium, her GZ curve and the criteria."""

import math
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from criteria import Condition, Criterion, RuleSet
from criteria.limiting import evaluate_rules
from criteria.shape import vanishing_angle
from fleetopt.analysis.answers import Answers
from fleetopt.core.criterion_results import CriterionResult, item
from fleetopt.geometry.body import UPRIGHT_GZ, FloatingPosition, GzCurve, Load, Number
from fleetopt.geometry.distribution import Distribution
from fleetopt.ship.icing import ice
from fleetopt.ship.model import LoadingCondition, Ship
from fleetopt.ship.weights import Weights
from fleetopt.ship.windage import SideArea
from series60 import LeverCurve
from series60.arrays import Array, vector


@dataclass(frozen=True)
class Equilibrium:
    """A ship afloat in a loading condition. Each part is computed when it is first asked for."""

    ship: Ship
    condition: LoadingCondition

    @cached_property
    def contents(self) -> Weights:
        """Of the spaces that the condition fills."""
        fills = self.condition.fills.items()
        return Weights(self.ship.spaces[name].contents(name, fill) for name, fill in fills)

    @cached_property
    def ice(self) -> Weights:
        if not self.condition.icing:
            return Weights()
        bare = Equilibrium(self.ship, replace(self.condition, icing=0.0))
        with self._explaining():
            return ice(self.ship, self.condition.icing, bare.position.draught, *bare._windage())

    @cached_property
    def weights(self) -> Weights:
        return self.condition.weights + self.ice + self.contents

    @property
    def kg(self) -> Number:
        """Before the free-surface correction."""
        return self.weights.kg if self.condition.kg is None else self.condition.kg

    @property
    def displacement(self) -> Number:
        return self.weights.mass

    @cached_property
    def free_surface_correction(self) -> Number:
        return self.weights.free_surface_moment / self.displacement

    @cached_property
    def load(self) -> Load:
        weights, condition = self.weights, self.condition
        kg = self.kg + self.free_surface_correction
        liquids = [each for name, fill in condition.fills.items() if (each := self.ship.spaces[name].liquid(fill))]
        return Load(self.displacement, condition.density, kg, weights.lcg, condition.trim, weights.tcg, liquids)

    @cached_property
    def position(self) -> FloatingPosition:
        with self._explaining():
            return self.ship.body.position(self.load)

    @property
    def gm(self) -> Number:
        """With the free-surface correction, m."""
        return self.position.km - self.load.kg

    @cached_property
    def buoyancy(self) -> Distribution:
        with self._explaining():
            return self.ship.body.buoyancy(self.load, self.position)

    @cached_property
    def sides(self) -> list[tuple[GzCurve, Condition]]:
        """Each curve that is judged, with what the rules need besides it. The side of her list comes first."""
        with self._explaining():
            curves = self.ship.body.gz_curves(self.load, self.position, self.ship.openings)
        return [(each, self._particulars(each)) for each in curves]

    @cached_property
    def _worse_side(self) -> tuple[GzCurve, Condition]:
        """The one with less area under its curve before she floods or capsizes."""
        if len(self.sides) == 1:
            return self.sides[0]
        return min(
            self.sides,
            key=lambda side: item(side[0].curve.area(0.0, side[1].before_flooding(vanishing_angle(side[0].curve)))),
        )

    @property
    def stability(self) -> GzCurve:
        return self._worse_side[0]

    @property
    def particulars(self) -> Condition:
        return self._worse_side[1]

    @property
    def curve(self) -> LeverCurve:
        return self.stability.curve

    def gz(self, angles: ArrayLike) -> Array:
        """Metres, at heels that are positive to starboard, whichever way she lists."""
        with self._explaining():
            return self.ship.body.gz(self.load, vector(angles))

    @property
    def heel(self) -> float:
        """The list or the angle of loll, positive to starboard. NaN if she capsizes."""
        curve, side = self.sides[0][0].curve, self.sides[0][0].side
        if item(self.gm) >= 0 and abs(item(curve.lever(0.0))) <= UPRIGHT_GZ:
            return 0.0
        angle = float(curve.rises_to(0.0)[0])
        return side * angle if angle < curve.end - 1e-9 else math.nan

    def _particulars(self, stability: GzCurve) -> Condition:
        body, condition, position = self.ship.body, self.condition, self.position
        draught, waterline_length = position.draught - body.baseline, body.waterline_length(self.load)
        if np.any(draught <= 0):
            raise self.ship.error(f'condition "{condition.name}": the keel is clear of the water amidships.')
        rectangle, (windage_area, windage_height) = waterline_length * body.breadth, self._windage()
        return Condition(
            length=body.length,
            waterline_length=waterline_length,
            breadth=body.breadth,
            depth=body.depth,
            draught=draught,
            displacement=self.displacement,
            block_coefficient=self.load.volume / (rectangle * draught),
            waterplane_coefficient=np.maximum(position.waterplane_area / rectangle, 1e-9),
            half_draught_breadth=position.half_draught_breadth,
            km=position.km - body.baseline,
            kg=self.load.kg - body.baseline,
            free_surface_correction=self.free_surface_correction,
            windage_area=windage_area,
            windage_height=windage_height,
            deck_edge_angle=condition.deck_edge_angle or stability.deck_edge_angle,
            flooding_angle=np.minimum(condition.flooding_angle or math.inf, stability.flooding_angle),
            deck_containers=condition.deck_containers,
            ask=self._answers,
            **self.ship.particulars,
        )

    @cached_property
    def _answers(self) -> Answers:
        return Answers(self.ship, self.condition, self.load, self.position)

    @property
    def first_particulars(self) -> Condition:
        """Those of the one ship, or of a batch's first, as plain numbers."""
        numbers: dict[str, Any] = {
            name: item(value) for name, value in vars(self.particulars).items() if np.ndim(value)
        }
        return replace(self.particulars, **numbers)

    def criteria(self, rules: Sequence[RuleSet] | None = None) -> list[Criterion]:
        """Of these rule sets, or by default of the condition's own. Each is from the side where it is worse."""
        rules = self.condition.rules if rules is None else rules
        if not rules:
            return []
        by_side = [evaluate_rules(rules, side.curve, particulars) for side, particulars in self.sides]
        if len(by_side) == 1:
            return by_side[0]
        return [min(pair, key=lambda each: item(each.margin)) for pair in zip(*by_side, strict=True)]

    def results(self, rules: Sequence[RuleSet] | None = None) -> list[CriterionResult]:
        return [CriterionResult.from_criterion(each) for each in self.criteria(rules)]

    def _windage(self) -> tuple[Number, Number]:
        """The side area, and the height of its centre above the water."""
        stated, cargo, draught = self.condition.windage, self.condition.deck_cargo, self.position.draught
        if stated is None:
            parts, (on_area, on_moment) = self.ship.windage.side(self.ship.body, draught), self.ship.windage.rigging
        else:
            parts, on_area, on_moment = [SideArea(stated[0], stated[0] * (stated[1] + draught))], 1.0, 1.0
        areas, moments = zip(*parts, *cargo, strict=True)
        area = on_area * sum(areas)
        return area, np.maximum(on_moment * sum(moments) / np.maximum(area, 1e-300) - draught, 0.0)

    def _explaining(self) -> AbstractContextManager[None]:
        return self.ship.explaining(f'condition "{self.condition.name}"')
