"""A ship, and how each of her loading conditions becomes a GZ curve and the facts that rules need."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from criteria import Condition, RuleSet
from criteria.limiting import evaluate_rules, limiting_kg
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.errors import InputError
from fleetopt.geometry.body import Attitude, Body, Gravity
from series60 import FlotationError, LeverCurve
from series60.arrays import Array, vector
from series60.hull import SEA_WATER, righting_levers

UPRIGHT_LEVER = 1e-6
"""m: a smaller lever at no heel is rounding, not a list."""


@dataclass(frozen=True, kw_only=True)
class Loading:
    """A loading condition, in tonnes, metres and degrees. What is None follows from the body."""

    name: str
    displacement: float
    kg: float
    """Before the free-surface correction."""
    lcg: float | None = None
    trim: float | None = None
    tcg: float = 0.0
    """To port of the centreplane."""
    free_surface_moment: float = 0.0
    density: float = SEA_WATER
    windage: tuple[float, float] | None = None
    """The area, and the height of its centre above the water."""
    flooding_angle: float | None = None
    deck_edge_angle: float | None = None
    deck_containers: bool = True
    rules: Sequence[RuleSet] = ()

    @property
    def volume(self) -> float:
        return self.displacement / self.density

    @property
    def free_surface_correction(self) -> float:
        return self.free_surface_moment / self.displacement

    @property
    def gravity(self) -> Gravity:
        return Gravity(self.kg + self.free_surface_correction, self.lcg, self.trim, self.tcg)


@dataclass(frozen=True)
class Stability:
    """A loading condition afloat. The curve's heels, and the angles of immersion, run towards the side of her list."""

    loading: Loading
    attitude: Attitude
    curve: LeverCurve
    condition: Condition
    side: float
    """1 if the curve runs to starboard, −1 if to port."""

    @property
    def heel(self) -> float:
        """The list or the angle of loll, positive to starboard. NaN if she capsizes."""
        if self.curve.angles[0] == 0 and self.condition.gm >= 0:
            return 0.0
        angle = float(self.curve.rises_to(0.0)[0])
        return self.side * angle if angle < self.curve.end - 1e-9 else math.nan

    def verdicts(self, rules: Sequence[RuleSet]) -> list[CriterionResult]:
        return [CriterionResult.from_criterion(each) for each in evaluate_rules(rules, self.curve, self.condition)]

    def cautions(self, rules: Sequence[RuleSet]) -> list[str]:
        return [text for each in rules for text in each.cautions(self.condition)]


@dataclass(frozen=True)
class Lightship:
    mass: float
    kg: float


@dataclass(frozen=True)
class Hold:
    """The cargo space: its volume (m³) up to each of several heights above the baseline."""

    floor: float
    heights: Sequence[float]
    volumes: Sequence[float]


@dataclass(frozen=True, kw_only=True)
class Ship:
    name: str
    body: Body
    source: str = ""
    """The file that messages name."""
    density: float = SEA_WATER
    design_draught: float | None = None
    facts: Mapping[str, Any] = field(default_factory=dict)
    """Fields of ``criteria.Condition`` that no loading changes, such as the speed."""
    rules: Sequence[RuleSet] = ()
    conditions: Sequence[Loading] = ()
    lightship: Lightship | None = None
    hold: Hold | None = None

    @contextmanager
    def floating(self, what: str) -> Iterator[None]:
        """Makes a failure to float an InputError that names ``what``."""
        try:
            yield
        except FlotationError as error:
            body = self.body  # Its size and place show a wrong unit or origin, which is the usual cause.
            size = " × ".join(f"{each:.4g}" for each in (body.length, body.breadth, body.depth))
            raise InputError(
                f"{self.source}: {what}: {error} The hull is {size} m, "
                f"from x = {body.aft_perpendicular:z.4g} m and z = {body.baseline:z.4g} m."
            ) from error

    def displacement(self, draught: float) -> float:
        """Tonnes, at even keel."""
        with self.floating(f"a draught of {draught:g} m"):
            return float(self.body.particulars(vector(draught)).volume[0]) * self.density

    def even_keel(self, displacement: float) -> Attitude:
        """Her draught and KM, among other things, at a displacement in tonnes."""
        return self._attitude(
            Loading(name=f"{displacement:,.6g} t", displacement=displacement, kg=0.0, density=self.density)
        )

    def loading(self, displacement: float, kg: float) -> Loading:
        """A condition at even keel, with windage and stated angles interpolated between her own conditions'."""
        draught = self.even_keel(displacement).draught

        def between(values: Sequence[float | None]) -> float | None:
            known = [(at, value) for at, value in zip(self._draughts, values, strict=True) if value is not None]
            return float(np.interp(draught, *np.array(sorted(known)).T)) if known else None

        # What stands on the hull is the same at every draught; the hull's own side comes and goes.
        area, moment = (between([each and each[part] for each in self._windage_on_deck]) for part in (0, 1))
        windage = None
        if area is not None and moment is not None:
            side, height = self.body.profile(draught)
            total = max(area + side, 1e-9)
            windage = (total, max((moment + side * (height + draught)) / total - draught, 0.0))
        return Loading(
            name=f"{displacement:,.6g} t",
            displacement=displacement,
            kg=kg,
            density=self.density,
            windage=windage,
            flooding_angle=between([each.flooding_angle for each in self.conditions]),
            deck_edge_angle=between([each.deck_edge_angle for each in self.conditions]),
            deck_containers=not self.conditions or any(each.deck_containers for each in self.conditions),
            rules=self.rules,
        )

    def levers(self, loading: Loading, angles: ArrayLike) -> Array:
        """GZ (m) at heels that are positive to starboard, whichever way she lists."""
        heels, gravity = vector(angles), loading.gravity
        with self.floating(f'condition "{loading.name}"'):
            return righting_levers(heels, self.body.heeled(loading.volume, gravity, heels).kn, gravity.kg, gravity.tcg)

    def stability(self, loading: Loading) -> Stability:
        body, gravity, attitude = self.body, loading.gravity, self._attitude(loading)
        upright_lever = float(self.levers(loading, [0.0])[0])
        side = -1.0 if upright_lever > UPRIGHT_LEVER else 1.0
        angles = body.heels
        with self.floating(f'condition "{loading.name}"'):
            heeled = body.heeled(loading.volume, gravity, side * angles)
        levers = side * righting_levers(side * angles, heeled.kn, gravity.kg, gravity.tcg)
        if abs(upright_lever) > UPRIGHT_LEVER:
            windward = side * self.levers(loading, -side * angles)
            angles, levers = np.concatenate([-angles[:0:-1], angles]), np.concatenate([windward[:0:-1], levers])
        curve = LeverCurve.through(angles, levers, attitude.km - gravity.kg)

        facts = {"waterline_length": attitude.waterline_length, **self.facts}
        draught, rectangle = attitude.draught - body.baseline, facts["waterline_length"] * body.breadth
        if draught <= 0:
            raise InputError(f'{self.source}: condition "{loading.name}": the keel is clear of the water amidships.')
        windage_area, windage_height = loading.windage or body.profile(attitude.draught)
        condition = Condition(
            length=body.length,
            breadth=body.breadth,
            depth=body.depth,
            draught=draught,
            displacement=loading.displacement,
            block_coefficient=loading.volume / (rectangle * draught),
            waterplane_coefficient=max(attitude.waterplane_area / rectangle, 1e-9),
            half_draught_breadth=attitude.half_draught_breadth or body.breadth,
            km=attitude.km - body.baseline,
            kg=gravity.kg - body.baseline,
            free_surface_correction=loading.free_surface_correction,
            windage_area=windage_area,
            windage_height=windage_height,
            deck_edge_angle=loading.deck_edge_angle or heeled.deck_edge_angle,
            flooding_angle=min(loading.flooding_angle or math.inf, heeled.flooding_angle),
            deck_containers=loading.deck_containers,
            **facts,
        )
        return Stability(loading, attitude, curve, condition, side)

    def max_kg(self, loading: Loading, rules: Sequence[RuleSet]) -> tuple[float, str | None]:
        """The highest ``loading.kg`` that passes, and the criterion that sets it. NaN if none passes, or all do."""
        if not rules:
            return math.nan, None
        # The height of G changes her trim a little as she heels, so the search is repeated at its own answer.
        for _ in range(2):
            afloat = self.stability(loading)
            limit, criteria = limiting_kg(rules, afloat.curve, afloat.condition)
            if math.isnan(limit[0]):
                return math.nan, criteria[0]
            loading = replace(loading, kg=float(limit[0]) + self.body.baseline - loading.free_surface_correction)
        return loading.kg, criteria[0]

    def limiting_kg(self, displacements: ArrayLike, rules: Sequence[RuleSet]) -> tuple[Array, list[str | None]]:
        """``max_kg`` at even keel for each displacement: the limit of KG with the free-surface correction."""
        found = [self.max_kg(self.loading(mass, self.body.baseline), rules) for mass in vector(displacements).tolist()]
        return np.array([kg for kg, _ in found]), [criterion for _, criterion in found]

    def _attitude(self, loading: Loading) -> Attitude:
        with self.floating(f'condition "{loading.name}"'):
            return self.body.attitude(loading.volume, loading.gravity)

    @cached_property
    def _draughts(self) -> list[float]:
        return [self._attitude(each).draught for each in self.conditions]

    @cached_property
    def _windage_on_deck(self) -> list[tuple[float, float] | None]:
        """Each condition's stated windage less the hull's own: the area, and its moment about z = 0."""

        def beyond_hull(area: float, height: float, draught: float) -> tuple[float, float]:
            side, side_height = self.body.profile(draught)
            return area - side, area * (height + draught) - side * (side_height + draught)

        pairs = zip(self.conditions, self._draughts, strict=True)
        return [each.windage and beyond_hull(*each.windage, draught) for each, draught in pairs]
