"""The ship model: a design's variables in; a ship in her loading conditions, and her constraints, out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from criteria import Criterion, RuleSet, at_least
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limits import applying
from fleetopt.design import validity
from fleetopt.design.built import Built, real_limits
from fleetopt.design.concept import Brief, Concept
from fleetopt.design.conditions import ConditionKind, conditions_in
from fleetopt.design.constraints import approximator_range, container_constraints, ship_constraints
from fleetopt.design.damage import DamageRules, damage_warnings, intact_rules
from fleetopt.design.emissions import Intensity
from fleetopt.design.estimates import as_totals, estimated_limits
from fleetopt.design.fittings import Fittings
from fleetopt.design.loading import Loaded, Loader
from fleetopt.design.methods.emissions import EmissionRules
from fleetopt.design.slots import real_slots
from fleetopt.design.stability import KG_MARGIN, ShipEvaluation, condition_quantities
from fleetopt.design.stack import Stack, by_row
from fleetopt.design.types import SHIP_TYPES
from fleetopt.design.variables import VARIABLES
from fleetopt.geometry.body import Load
from fleetopt.geometry.fitted import FittedBody, splines_of
from fleetopt.solve.problem import Design, Quantities, Quantity
from series60 import FlotationError
from series60.arrays import Array
from series60.family import HullFamily
from series60.hull import SEA_WATER

# "¤" stands for the study's currency.
PARTICULARS = {
    "displacement": Quantity("displacement", "t"),
    "lightship": Quantity("lightship", "t", "min"),
    "lightship_kg": Quantity("lightship KG", "m"),
    "power": Quantity("installed power", "kW", "min"),
    "gross_tonnage": Quantity("gross tonnage", "", "min"),
    "hold_volume": Quantity("hold volume", "m³"),
    "ballast_capacity": Quantity("ballast capacity", "t"),
    "ship_price": Quantity("price of a ship", "¤", "min"),
    "eedi": Quantity("attained EEDI", "g/t·NM", "min"),
    "eedi_reference": Quantity("EEDI reference line", "g/t·NM"),
    "eedi_required": Quantity("required EEDI", "g/t·NM"),
    "cii": Quantity("attained CII", "g/t·NM", "min"),
    "km": Quantity("KM at the summer draught", "m"),
    "cargo_volume": Quantity("cargo volume", "m³", "max"),
    "teu_nominal": Quantity("nominal intake", "TEU", "max"),
    "bunkers": Quantity("fuel at departure", "t"),
    "house_height": Quantity("height of the house", "m"),
}


@dataclass(kw_only=True)
class DesignEvaluation(ShipEvaluation):
    concept: Concept
    loader: Loader
    loaded: dict[str, Loaded]
    built: Built | None
    """None in the search, and for a design so far off that she has no real spaces."""


@dataclass(frozen=True)
class ShipModel:
    given: Brief
    family: HullFamily
    approximator: str
    rules: Sequence[RuleSet]
    river_rules: Sequence[RuleSet]
    most_deadweight: float | None
    """If the study gives the deadweight a range."""

    @cached_property
    def brief(self) -> Brief:
        return self.given.calibrated()

    @cached_property
    def conditions(self) -> dict[str, ConditionKind]:
        return conditions_in(self.given.service, self.given.settings.loading.conditions)

    @cached_property
    def _rules_in(self) -> dict[str, Sequence[RuleSet]]:
        return {name: self.river_rules if kind.in_river else self.rules for name, kind in self.conditions.items()}

    @cached_property
    def _intact_rules_in(self) -> dict[str, Sequence[RuleSet]]:
        return {name: intact_rules(rules) for name, rules in self._rules_in.items()}

    @cached_property
    def _has_damage_rules(self) -> bool:
        return any(len(self._intact_rules_in[name]) < len(rules) for name, rules in self._rules_in.items())

    @property
    def quantities(self) -> dict[str, Quantity]:
        titles = {name: kind.title for name, kind in self.conditions.items()}
        return VARIABLES | PARTICULARS | condition_quantities(titles) | KG_MARGIN

    @property
    def emission_rules(self) -> EmissionRules:
        """A study that names no type has the container ship's if she carries nothing else."""
        given = self.given
        is_container_ship = given.settings.ship_type is None and given.service.cargoes == {"container"}
        return (SHIP_TYPES["container"] if is_container_ship else given.ship_type).emissions

    def concept_of(self, design: Design) -> Concept:
        splines_of(self.family)  # Before any kernel is needed, since a first run compiles them while it fits.
        return Concept.from_design(design, self.brief)

    def __call__(self, design: Design, exact: bool) -> DesignEvaluation:
        """Without a route: one ship, always at her speed, with room for the deadweight that is asked of her."""
        concept = self.concept_of(design)
        evaluation = self.evaluate(design, concept, exact, concept.teu, concept.plant.fuel_rate / concept.plant.speed)
        cargo, settings = self.given.ship_type.cargoes[0], self.given.settings
        if cargo != "container" and "container" not in self.given.service.cargoes:
            needed = (design["deadweight"] - (concept.deadweight - concept.payload)) * settings.cargo.stowage_factor(
                cargo
            )
            volume, label = evaluation.quantities["cargo_volume"], "room for her cargo"
            evaluation.constraints.append(
                at_least(
                    "cargo_volume", volume, np.maximum(needed, 0.0), "m³", label, "cargo", concept.dimensions.volume
                )
            )
            evaluation.approximated.add("cargo_volume")
        return evaluation

    def evaluate(
        self, design: Design, concept: Concept, exact: bool, river_teu: Array, fuel_a_mile: Array
    ) -> DesignEvaluation:
        hulls = FittedBody(self.family, concept.dimensions, self.approximator)
        fittings, intensity = Fittings(concept, hulls), Intensity(concept, self.emission_rules, fuel_a_mile)
        built, loader, loaded = self._loaded(fittings, exact, river_teu)
        conditions = {
            name: replace(built.condition(name, each), rules=self._intact_rules_in[name])
            if built
            else as_totals(name, each, loader, self._intact_rules_in[name])
            for name, each in loaded.items()
        }
        constraints = [
            *ship_constraints(concept, design["deadweight"], self.most_deadweight),
            *(container_constraints(concept, concept.grid, loader.most_containers) if concept.grid else []),
            *intensity.constraints(),
            *approximator_range(concept.dimensions, self.family.form.block_range),
        ]
        own_rules = self.rules if self.given.service.at_sea else self.river_rules
        evaluation = DesignEvaluation(
            _quantities(design, loader, intensity),
            constraints,
            follows={"deadweight"},
            ship=replace((built or fittings).ship(own_rules), conditions=conditions),
            hulls=hulls,
            concept=concept,
            loader=loader,
            loaded=loaded,
            built=built,
        )
        if built and concept.grid:
            evaluation.quantities["teu_nominal"] = lambda: len(
                real_slots(concept, hulls.lines, loader.stow(concept.teu))
            )
        if built:
            self._judge_real(evaluation, fittings)
        else:
            self._judge_estimated(evaluation, fittings)
        if built or self._has_damage_rules:
            DamageRules(self._rules_in, concept, loaded, built).constrain(evaluation, exact)
        return evaluation

    def warnings(self, evaluation: DesignEvaluation) -> list[str]:
        """For one design: where a method is used outside the range of its data."""
        found = validity.of_power(evaluation.concept) + validity.of_ship(evaluation.concept, evaluation.equilibria)
        if self.rules and not self.given.service.at_sea:
            found.append(validity.inland_rules(self.given))
        found += damage_warnings(evaluation.concept, self.rules)
        found += validity.of_settings(evaluation.concept, evaluation.loader.capacities)
        return found + validity.of_type(evaluation.concept, evaluation.quantities)

    def _loaded(
        self, fittings: Fittings, exact: bool, river_teu: Array
    ) -> tuple[Built | None, Loader, dict[str, Loaded]]:
        concept = fittings.concept
        if exact and _has_a_hull(concept):
            built = Built(fittings)
            try:
                return built, built.loader, built.loader.loaded(self.conditions, river_teu)
            except FlotationError:  # She cannot float her load, which the estimates show as well.
                pass
        loader = Loader(concept, fittings, concept.capacities, fittings.hull)
        return None, loader, loader.loaded(self.conditions, river_teu)

    def _judge_estimated(self, evaluation: DesignEvaluation, fittings: Fittings) -> None:
        stack = evaluation.add_stacked_stability()
        found = self._stacked_limits(stack, list(evaluation.loaded.values()), fittings)
        for afloat, limits in zip(evaluation.equilibria, found, strict=True):
            evaluation.add_limits(afloat, limits, evaluation.condition_limits)

    def _judge_real(self, evaluation: DesignEvaluation, fittings: Fittings) -> None:
        evaluation.add_stability(exact=False)
        for afloat, (name, loaded) in zip(evaluation.equilibria, evaluation.loaded.items(), strict=True):
            if afloat.ship.body is evaluation.hulls:  # She sinks, so only the estimates can say by how much she fails.
                totals = Equilibrium(fittings.ship(()), as_totals(name, loaded, evaluation.loader))
                (limits,) = self._stacked_limits(Stack([totals]), [loaded], fittings)
            else:
                limits = _in_condition([*real_limits(afloat), *self._own_limits(afloat, fittings)], loaded)
            evaluation.add_limits(afloat, limits, evaluation.condition_limits)

    def _stacked_limits(self, stack: Stack, conditions: list[Loaded], fittings: Fittings) -> list[list[Criterion]]:
        found = [*estimated_limits(fittings, stack.afloat, conditions), *self._own_limits(stack.afloat, fittings)]
        rows = by_row(found, *stack.afloat.displacement.shape)
        return [_in_condition(limits, loaded) for limits, loaded in zip(rows, conditions, strict=True)]

    def _own_limits(self, afloat: Equilibrium, fittings: Fittings) -> list[Criterion]:
        """Her type's and the study's, which the ship herself does not know."""
        found = []
        if least := self.given.ship_type.ballast_draught:
            draught, label = afloat.position.draught, "draught amidships"
            found.append(at_least("draught", draught, least(fittings.concept.dimensions), "m", label, "MARPOL I/18"))
        if (min_gm := self.given.settings.loading.min_gm) is not None:
            found.append(at_least("min_gm", afloat.gm, min_gm, "m", "least GM in service", "loading.min_gm", 1.0))
        return found


def _in_condition(limits: list[Criterion], loaded: Loaded) -> list[Criterion]:
    """Those that hold in it. The least draught amidships is for a ship in ballast."""
    return [each for each in applying(limits, loaded.density) if each.id != "draught" or loaded.kind.cargo is None]


def _has_a_hull(concept: Concept) -> bool:
    size = concept.dimensions
    figures = concept.without_cargo, concept.bunkers.aft, concept.house.height, concept.teu
    return bool(np.isfinite(figures).all() and size.depth >= 1.02 * size.draught and concept.layout.hold_length > 0)


def _quantities(design: Design, loader: Loader, intensity: Intensity) -> Quantities:
    concept, capacities = loader.concept, loader.capacities
    return Quantities(
        {
            **design,
            "deadweight": concept.deadweight,
            "displacement": concept.displacement,
            "lightship": concept.lightship,
            "lightship_kg": concept.lightship_kg,
            "power": concept.plant.installed,
            "gross_tonnage": concept.gross_tonnage,
            "hold_volume": capacities.holds.total,
            "ballast_capacity": SEA_WATER * capacities.ballast,
            "ship_price": concept.price,
            "eedi": lambda: intensity.eedi,
            "eedi_reference": lambda: intensity.reference,
            "eedi_required": lambda: intensity.required,
            "cii": lambda: intensity.cii,
            "km": lambda: loader.body.position(Load(concept.displacement, SEA_WATER)).km,
            "cargo_volume": capacities.holds.total,
            "teu_nominal": concept.teu_nominal,
            "bunkers": concept.fuel,
            "house_height": concept.house.height,
        }
    )
