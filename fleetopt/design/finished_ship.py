"""One verified design as a ship in plain numbers, with the hold, tanks and slots that the search only estimates."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from criteria.gm import GmAlone
from criteria.limiting import limiting_kg
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.criterion_results import item
from fleetopt.design.concept import Concept
from fleetopt.design.stability import ShipEvaluation
from fleetopt.ship.model import LoadingCondition, Ship
from fleetopt.ship.spaces import HOLD, CapacityTable, Space
from fleetopt.ship.weights import Weight, Weights
from fleetopt.ship.windage import SideArea


def finished_ship(verified: ShipEvaluation, concept: Concept | None) -> Ship:
    """Without a ``concept``, as in a model of the user's own, she has only her hull and her conditions."""
    batch = verified.ship
    ship = replace(
        batch,
        lightship=_as_numbers(batch.lightship),
        windage=replace(batch.windage, parts=[SideArea(*map(item, each)) for each in batch.windage.parts]),
        conditions={each.condition.name: _condition(each) for each in verified.equilibria},
        design_draught=item(verified.hulls.dimensions.draught),
        particulars={name: item(value) for name, value in batch.particulars.items()},
    )
    if concept is None:
        return ship
    hold = concept.hold
    spaces = {HOLD: Space("hold", CapacityTable([item(hold.floor), item(hold.top)], [0.0, item(hold.volume)]))}
    if not (item(concept.teu) >= 1 and math.isfinite(ship.lightship.mass)):
        return replace(ship, spaces=spaces)
    laid_out = container_ship(_layout(verified, concept))
    return replace(
        ship,
        spaces={**spaces, **laid_out.spaces},
        lightship=laid_out.lightship,
        slots=laid_out.slots,
        limits=laid_out.limits,
    )


def _as_numbers(weights: Weights) -> Weights:
    return Weights(
        Weight(each.name, item(each.mass), item(each.kg), free_surface_moment=item(each.free_surface_moment))
        for each in weights
    )


def _condition(afloat: Equilibrium) -> LoadingCondition:
    windage = item(afloat.particulars.windage_area), item(afloat.particulars.windage_height)
    weights = _as_numbers(afloat.ship.conditions[afloat.condition.name].weights)
    return replace(afloat.condition, weights=weights, windage=windage, deck_cargo=())


def _min_gm(full: Equilibrium) -> float:
    """The GM that the study's rules need with a full load of containers, free surfaces included."""
    rules = full.condition.rules
    limit = limiting_kg(rules, full.curve, full.particulars)[0] if rules else np.inf
    return float(np.fmax(item(full.position.km - limit + full.free_surface_correction), GmAlone().minimum))


def _layout(verified, concept):
    """Counts that are not integers are rounded down, so that the grid fits the hull."""
    hold, arrangement, size = concept.hold, concept.settings.arrangement, concept.dimensions
    bays, rows, tiers, deck_bays, deck_rows, teu = (
        max(math.floor(item(count) + 1e-6), 1)
        for count in (hold.bays, hold.rows, hold.tiers, hold.deck_bays, hold.deck_rows, concept.teu)
    )
    deck_tiers = math.ceil(max(teu - bays * rows * tiers, 0) / (deck_bays * deck_rows))
    grid = partial(
        Grid, bay_pitch=arrangement.bay_pitch, row_pitch=arrangement.row_pitch, tier_pitch=arrangement.tier_pitch
    )
    bottom, wings, floor = item(hold.bottom_ballast), item(hold.wing_ballast), item(hold.floor)
    return ContainerLayout(
        body=verified.hulls.exact,
        draught=item(size.draught),
        lightship=item(concept.without_cargo.mass),
        lightship_kg=item(concept.without_cargo.kg),
        hold_aft=item(hold.aft),
        hold=grid(bays=bays, rows=rows, tiers=tiers, floor=floor),
        deck=grid(bays=deck_bays, rows=deck_rows, tiers=deck_tiers, floor=item(hold.top) + arrangement.hatch_cover),
        teu=teu,
        ballast_capacity=bottom + wings,
        ballast_vcg=(bottom * floor + wings * (floor + item(size.depth))) / 2 / (bottom + wings or 1.0),
        min_gm=_min_gm(verified.equilibria[0]),
        shear_limit=arrangement.shear_limit,
        bending_limit=arrangement.bending_limit,
    )
