"""One verified design as a ship in plain numbers, with all that the search leaves out."""

import math
from dataclasses import replace

import numpy as np

from criteria.gm import GmAlone
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limiting_kg import max_kg
from fleetopt.analysis.strength import strength_of
from fleetopt.core.criterion_results import item
from fleetopt.design.model import DesignEvaluation
from fleetopt.design.slots import locations, real_slots
from fleetopt.design.stability import ShipEvaluation
from fleetopt.ship.limits import Limits
from fleetopt.ship.model import LoadingCondition, Ship
from fleetopt.ship.weights import Weight, Weights
from series60.hull import SEA_WATER

SHEAR_OVER_BENDING = 5.0
"""Times the moment amidships, over L (recalled)."""
SHEAR_MARGIN = 1.1
MAX_TCG = 0.002
"""Over B."""


def finished_ship(verified: ShipEvaluation) -> Ship:
    """A model of the user's own gives her only a hull and a condition."""
    if verified.finished is None:
        ship = ship_to_load(verified)
        if isinstance(verified, DesignEvaluation) and verified.built:
            ship = replace(ship, spaces={**ship.spaces, **verified.built.arrangement.dry_spaces()})
        verified.finished = ship
    return verified.finished


def ship_to_load(verified: ShipEvaluation) -> Ship:
    """Without the spaces that nothing fills, which take long to cut."""
    ship = replace(
        verified.ship,
        body=verified.hulls.exact,
        conditions={each.condition.name: _condition(each, verified.ship) for each in verified.equilibria},
        design_draught=item(verified.hulls.dimensions.draught),
        particulars={name: item(value) for name, value in verified.ship.particulars.items()},
    )
    if not isinstance(verified, DesignEvaluation):
        return ship
    if verified.built is None:
        raise ship.error("this design is too far from a ship to have spaces: she cannot float what she has aboard.")
    concept, service = verified.concept, verified.concept.brief.service
    ship = replace(ship, density=SEA_WATER if service.at_sea else service.river_density)
    ship = replace(ship, consumables=_consumables(verified), limits=_limits(verified, ship))
    if not (concept.grid and item(concept.teu) >= 1):
        return ship
    slots = real_slots(concept, verified.hulls.lines, verified.loader.stow(concept.teu))
    return replace(ship, slots=locations(concept, slots) if slots else None)


def with_containers(verified: ShipEvaluation, water: str = "sea") -> Equilibrium | None:
    """The condition that has all her containers aboard: at sea, or all that she takes up a river."""
    by_name = {each.condition.name: each for each in verified.equilibria}
    return by_name.get(f"container_{water}") or by_name.get(f"container_{water}_arrival")


def _condition(afloat: Equilibrium, ship: Ship) -> LoadingCondition:
    condition, weights = afloat.condition, afloat.condition.weights
    if len(weights) == 1 and not condition.fills:  # Her totals, from the batch.
        weights = Weights(Weight(each.name, item(each.mass), item(each.kg)) for each in weights)
    windage = item(afloat.particulars.windage_area), item(afloat.particulars.windage_height)
    return replace(
        condition, weights=weights, windage=windage, deck_cargo=(), rules=ship.conditions[condition.name].rules
    )


def _consumables(verified: DesignEvaluation) -> Weights:
    """At departure. The fuel's free surface is in its KG, as the loading commands have no fuel tanks."""
    given, loader = verified.concept.settings.weights, verified.loader
    stores, fuel = loader.consumables[1.0]
    rise = given.fuel_density * item(loader.capacities.fuel_inertia) / max(item(fuel.total), 1e-9)
    return Weights(
        Weight.between(name, item(each.places.aft), item(each.places.fore), item(each.total), item(each.kg) + higher)
        for name, each, higher in (("Stores", stores, 0.0), ("Fuel", fuel, rise))
        if item(each.total) > 0
    )


def _limits(verified: DesignEvaluation, ship: Ship) -> Limits:
    """Those that only ``capacity`` and ``stow`` need are added. None is tighter than her own conditions."""
    limits, body, settings = ship.limits, ship.body, verified.concept.settings
    assert limits.strength
    assert limits.trim
    assert limits.load_line
    strength = limits.strength
    afloat = [each for each in verified.equilibria if each.ship.body is body]
    if settings.arrangement.shear_limit is None:
        greatest = max((np.abs(strength_of(each).shear).max() for each in afloat), default=0.0)
        shear = max(SHEAR_OVER_BENDING * np.abs(strength.bending).max() / body.length, SHEAR_MARGIN * greatest)
        strength = replace(strength, shear=np.outer([-shear, shear], np.ones(len(strength.x))))
    return replace(
        limits,
        min_gm=max(
            _min_gm(with_containers(verified) or with_containers(verified, "river")),
            settings.loading.min_gm or -math.inf,
        ),
        service_gm=settings.loading.min_gm,
        max_tcg=MAX_TCG * body.breadth,
        max_draught=min(limits.load_line + 0.55 * max(-limits.trim[0], limits.trim[1]), body.depth),
        min_draught_aft=min(item(verified.loader.fittings.propeller_draught), 0.9 * limits.load_line),
        max_displacement=ship.density * item(verified.hulls.dimensions.volume),
        strength=strength,
    )


def _min_gm(full: Equilibrium | None) -> float:
    """What the study's rules need with a full load of containers, free surfaces included."""
    if full is None or not full.condition.rules or math.isnan(limit := max_kg(full)[0]):
        return GmAlone().minimum if full is None else min(GmAlone().minimum, item(full.gm))
    return float(item(full.gm) - (limit - full.kg))
