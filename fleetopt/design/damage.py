"""The damage rules as a design's constraints: estimated in the search, and in full on her real spaces. Metres."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from criteria import Criterion, RuleSet, at_least, solas
from criteria.damage import Marpol, Solas
from criteria.deterministic import FreeboardType
from fleetopt.analysis.damage.breaches import with_voids
from fleetopt.analysis.damage.deterministic import LOST, DamageRule
from fleetopt.analysis.damage.index import criteria_of_index, index_criteria
from fleetopt.analysis.damage.intact import Intact
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.criterion_results import item
from fleetopt.design.built import Built
from fleetopt.design.concept import Concept
from fleetopt.design.damage_estimates import estimated_indices, estimated_survival
from fleetopt.design.loading import Loaded
from fleetopt.design.methods.smooth import soft_least
from fleetopt.design.stability import ShipEvaluation
from fleetopt.ship.model import Ship
from fleetopt.ship.subdivision import InitialCondition, Subdivision
from series60.arrays import Array, Value

SPARE_GM = 1e-3
"""The index is computed with this much less GM than her conditions have, so that no rounding fails them."""
ROUNDING = 0.01
"""In the search, of the corner where another condition's GM or draught becomes the least."""
EXEMPTION_SCALE = 4.0
"""So much short of SOLAS's least length is a margin of 1."""
REDUCED_FREEBOARDS: dict[FreeboardType, float] = {"A": 150.0, "B-60": 100.0}
"""The lengths over which the Load Line's regulation 27 floods a ship of each type."""


def intact_rules(rules: Sequence[RuleSet]) -> list[RuleSet]:
    return [each for each in rules if not isinstance(each, Solas | Marpol)]


@dataclass(frozen=True)
class DamageRules:
    """Each judges the ship as a whole, from those of her conditions whose rules name it."""

    rules: Mapping[str, Sequence[RuleSet]]
    """By condition."""
    concept: Concept
    loaded: Mapping[str, Loaded]
    built: Built | None

    def constrain(self, evaluation: ShipEvaluation, exact: bool) -> None:
        """Add their constraints, and give the ship what ``check`` and ``damage`` need to judge her alike."""
        ship, found = evaluation.ship, []
        conditions = {name: replace(each, rules=self.rules[name]) for name, each in ship.conditions.items()}
        is_real = self.built and all(each.ship.body is ship.body for each in evaluation.equilibria)
        by_solas, by_marpol = (self._held_to(rule, evaluation.equilibria) for rule in (Solas, Marpol))
        by_marpol = [each for each in by_marpol if self.loaded[each.condition.name].kind.cargo]
        if is_real:
            ship = replace(ship, subdivision=self._subdivision(ship, by_solas or evaluation.equilibria))
        evaluation.ship = replace(ship, conditions=conditions)
        sinks = exact and not is_real
        if by_solas:
            found += self._exempted(self._estimated_index(by_solas, sinks))
        if by_marpol:
            found.append(_survives(self._estimated_survival(by_marpol, sinks)))
        if is_real and found:
            evaluation.in_full = partial(self._in_full, ship, bool(by_solas), by_marpol)
        evaluation.constraints += found
        evaluation.approximated.update(each.id for each in found)
        evaluation.jumping.update(each.id for each in found)

    def _in_full(self, ship: Ship, has_index: bool, by_marpol: Sequence[Equilibrium]) -> list[Criterion]:
        assert self.built is not None
        whole = with_voids(replace(ship, spaces={**ship.spaces, **self.built.arrangement.dry_spaces()}), [])
        found = self._exempted(index_criteria(whole)) if has_index else []
        return [*found, _survives(self._survival(whole, by_marpol))] if by_marpol else found

    def _held_to(self, rule: type[RuleSet], equilibria: Sequence[Equilibrium]) -> list[Equilibrium]:
        return [each for each in equilibria if any(isinstance(one, rule) for one in self.rules[each.condition.name])]

    def _exempted(self, criteria: list[Criterion]) -> list[Criterion]:
        shortness = (solas.SHORTEST_SHIP - 1e-9 - self.concept.dimensions.length) / EXEMPTION_SCALE
        return [each.unless(shortness) for each in criteria]

    def _estimated_index(self, equilibria: Sequence[Equilibrium], sinks: bool) -> list[Criterion]:
        """A design that cannot float her load attains nothing."""
        draughts, gms = _stacked(equilibria)
        deepest, light = self.concept.dimensions.draught, soft_least(draughts, ROUNDING)
        least, own = soft_least(gms, ROUNDING), soft_least(gms + 2 * (draughts - light), ROUNDING)
        draughts = np.array([deepest, solas.partial_draught(light, deepest), light])
        indices, required = estimated_indices(self.concept, draughts, np.array([least, least, own]))
        return criteria_of_index(list(np.zeros_like(indices) if sinks else indices), required)

    def _estimated_survival(self, equilibria: Sequence[Equilibrium], sinks: bool) -> Value:
        return 2 * LOST if sinks else estimated_survival(self.concept, *_stacked(equilibria))

    def _survival(self, ship: Ship, equilibria: Sequence[Equilibrium]) -> float:
        rule = DamageRule(ship, Marpol.name, item(self.concept.dimensions.draught))
        return min(rule.applied(Intact.from_equilibrium(each)).margin() for each in equilibria)

    def _subdivision(self, ship: Ship, equilibria: Sequence[Equilibrium]) -> Subdivision:
        """The least-GM curve is level from the partial draught to the deepest, and passes under every condition."""
        deepest, gms = item(self.concept.dimensions.draught), np.array([item(each.gm) for each in equilibria])
        draughts = np.array(
            [item(ship.body.position(replace(each.load, density=ship.density)).draught) for each in equilibria]
        )
        light, least = min(float(draughts.min()), deepest), float(gms.min())
        middle, trim = solas.partial_draught(light, deepest), item(equilibria[int(draughts.argmin())].position.trim)
        lighter = draughts < middle
        slopes = (gms[lighter] - least) / (middle - draughts[lighter])
        own = least + (middle - light) * min(slopes.tolist(), default=0.0)
        points = zip(solas.WEIGHTS, (deepest, middle, light), (0.0, 0.0, trim), (least, least, own), strict=True)
        is_exempt, kind = ship.body.length < solas.SHORTEST_SHIP, self.concept.settings.hull.freeboard
        return Subdivision(
            {name: _initial(ship, draught, trim, gm - SPARE_GM) for name, draught, trim, gm in points},
            zones=self._zones(ship),
            decks=self._decks,
            least_gm=[(light / 2, 0.0), (deepest, 0.0)] if is_exempt else (),
            freeboard_type=next((each for each in REDUCED_FREEBOARDS if each == kind), None),
        )

    def _zones(self, ship: Ship) -> list[float]:
        """At her bulkheads and the ends of her rows of tanks. Further ones would add much work and little index."""
        assert self.built is not None
        arrangement, (stern, bow) = self.built.arrangement, ship.body.ends
        rows = [x for group in arrangement.bottom for x in arrangement.spaces[group[0]].regions[0].x]
        inner = [item(self.concept.layout.after_peak), *arrangement.bulkheads, *rows]
        return [float(stern), *sorted({round(x, 6) for x in inner if stern < x < bow}), float(bow)]

    @property
    def _decks(self) -> list[float]:
        """The tank top, the top of any hoppers, and the main deck."""
        layout = self.concept.layout
        hoppers = [each.high for each in layout.bands if each.use == "bottom"]
        return [item(each) for each in (layout.floor, *hoppers, self.concept.dimensions.depth)]


def damage_warnings(concept: Concept, rules: Sequence[RuleSet]) -> list[str]:
    """For one design: the damage rules that apply to her and that the study leaves out."""
    length, freeboard = item(concept.dimensions.length), concept.settings.hull.freeboard
    if not concept.brief.service.at_sea or freeboard == "inland":
        return []
    names, found, unchecked = {each.name for each in rules}, [], "which this study does not check"
    is_reduced = any(kind == freeboard and length > least for kind, least in REDUCED_FREEBOARDS.items())
    if concept.brief.ship_type.carries_liquid:
        if Marpol.name not in names:
            found.append(f'As a tanker she must also meet MARPOL damage stability, {unchecked}. Add "marpol" to rules.')
    elif length >= solas.SHORTEST_SHIP and Solas.name not in names and (concept.grid or not is_reduced):
        found.append(f'At {length:.0f} m she must also meet SOLAS damage stability, {unchecked}. Add "solas" to rules.')
    if is_reduced:
        found.append(
            f"Her type {freeboard} freeboard needs her to survive the Load Line's damage, {unchecked}. "
            "Run `fleetopt damage --rules load_line` on her ship.toml."
        )
    return found


def _survives(margin: Value) -> Criterion:
    return at_least("marpol.survival", margin, 0.0, "", "least margin after damage", "MARPOL I/28", 1.0)


def _stacked(equilibria: Sequence[Equilibrium]) -> tuple[Array, Array]:
    """The draughts and the GMs, with a row for each condition."""
    return np.vstack([each.position.draught for each in equilibria]), np.vstack([each.gm for each in equilibria])


def _initial(ship: Ship, draught: float, trim: float, gm: float) -> InitialCondition:
    afloat = Intact.at_draught(ship, "", InitialCondition(draught, trim, draught))
    return InitialCondition(draught, trim, item(ship.body.position(afloat.load).km) - gm)
