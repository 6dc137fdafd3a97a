"""A design as a ship, and the loads at which her stability is judged (Oleksiewicz, section 5.4)."""

from collections.abc import Iterable, Sequence

import numpy as np

from criteria import RuleSet
from fleetopt.design.concept import Concept
from fleetopt.design.methods.smooth import smooth_max, smooth_min
from fleetopt.geometry.body import Body, Load
from fleetopt.geometry.fitted import OVERLOAD_TOLERANCE, within_fit
from fleetopt.ship.model import LoadingCondition, Ship
from fleetopt.ship.weights import Weight, Weights
from fleetopt.ship.windage import Profile, SideArea
from series60.arrays import Array, Value
from series60.hull import SEA_WATER

RIGGING = (1.05, 1.10)
"""For rails and rigging: on the windage area, and on its moment about the keel (Russian Register, Part IV)."""


def ship_of(concept: Concept, body: Body, conditions: Iterable[LoadingCondition], rules: Sequence[RuleSet]) -> Ship:
    """Her lightship includes full consumables."""
    size, hull = concept.dimensions, concept.settings.hull
    (hatch_aft, hatch_fore), hatch = hull.hatch_ends, hull.hatch
    return Ship(
        name="The design",
        body=body,
        lightship=concept.without_cargo,
        windage=_profile(concept),
        conditions={each.name: each for each in conditions},
        rules=rules,
        particulars={
            "speed": concept.speed,
            "bilge_keel_area": concept.settings.arrangement.bilge_keel_area * size.length * size.breadth,
            "hatch_height": hatch.height * size.depth,
            "hatch_breadth": hatch.breadth * size.breadth,
            "hatch_length": (min(hatch_fore, 0.75) - max(hatch_aft, 0.25)) * size.length,
        },
    )


def with_containers(concept: Concept, teu: Array, ballasted: bool) -> Weights:
    """The hold fills first, then the deck. Ballast, if allowed, takes her as deep as her tanks and route let it."""
    hold, arrangement, cargo = concept.hold, concept.settings.arrangement, concept.settings.cargo
    hold_layer, deck_layer = hold.bays * hold.rows, hold.deck_bays * hold.deck_rows
    on_deck = deck_tiers(concept, teu)
    in_hold = np.maximum(teu - on_deck * deck_layer, 0.0) / hold_layer

    def stack_moment(base: Array, tiers: Array, from_whole: Array) -> Array:
        levels = tiers * (tiers / 2 + cargo.container_kg - 0.5) + _part_tier(from_whole)
        return tiers * base + arrangement.tier_pitch * levels

    stacks = hold_layer * stack_moment(hold.floor, in_hold, np.minimum(in_hold, hold.tiers - in_hold))
    stacks += deck_layer * stack_moment(hold.top + arrangement.hatch_cover, on_deck, on_deck)
    mass = cargo.container_mass * teu
    weights = concept.without_cargo + Weights([Weight("Containers", mass, stacks / np.maximum(teu, 1e-9))])
    if ballasted:
        return weights + _ballast(concept, mass) + _free_surfaces(concept, 4)
    return weights + _free_surfaces(concept, 2)


def with_full_hold(concept: Concept, density: float = SEA_WATER) -> Weights:
    """An even cargo that both fills the hold and takes her to her load line: the highest G without deck cargo."""
    mass = np.maximum(density * concept.dimensions.volume - concept.without_cargo.mass, 0.0)
    cargo = Weight("Cargo", mass, (concept.hold.floor + concept.hold.top) / 2)
    return concept.without_cargo + Weights([cargo]) + _free_surfaces(concept, 2)


def deck_tiers(concept: Concept, teu: Array) -> Array:
    """The mean height of the containers that the hold has no room for."""
    layer = concept.hold.deck_bays * concept.hold.deck_rows
    return smooth_max((teu - concept.hold.slots) / layer, 0.0, 0.05)


def deck_cargo(concept: Concept, teu: Array) -> SideArea:
    hold, arrangement, tiers = concept.hold, concept.settings.arrangement, deck_tiers(concept, teu)
    length, pitch = hold.deck_bays * arrangement.bay_pitch, arrangement.tier_pitch
    area, moment = SideArea.rectangle(length, tiers * pitch, hold.top + arrangement.hatch_cover)
    return SideArea(area, moment + length * pitch**2 * _part_tier(tiers))


def stack_height(concept: Concept, teu: Array) -> Array:
    """The top of the deck cargo above the keel. A part-filled tier may stand a whole tier above the mean."""
    arrangement, tiers = concept.settings.arrangement, deck_tiers(concept, teu)
    return concept.hold.top + arrangement.hatch_cover + arrangement.tier_pitch * (tiers + np.tanh(20 * tiers))


def draught_at(concept: Concept, body: Body, displacement: Array, density: float = SEA_WATER) -> Array:
    """Outside the loads that the family was fitted at, she goes on as if wall-sided."""
    design = density * concept.dimensions.volume
    within = within_fit(displacement / design) * design
    position = body.position(Load(within, density))
    return np.asarray(position.draught + (displacement - within) / (density * position.waterplane_area))


def _part_tier(from_whole: Value) -> Array:
    """What a part-filled top tier adds to the moment of a level stack, in tiers squared.

    It is f(1 − f)/2 at a fraction f from a whole tier. The crest of 1/8 is kept from there on, so that an optimiser
    finds no ripple.
    """
    fraction = np.minimum(from_whole, 0.5)
    return np.asarray(fraction * (1 - fraction) / 2)


def _ballast(concept: Concept, cargo: Array) -> Weights:
    """First in the double bottom, as if in full tanks, then rising in the wings."""
    hold = concept.hold
    spare = np.maximum(
        concept.displacement - concept.without_cargo.mass - cargo, -OVERLOAD_TOLERANCE * concept.displacement
    )
    # No master ballasts her deeper than her ports allow. Volume goes as draught^(CWP/CB), with Schneekluth's CWP.
    block, immersion = concept.dimensions.block_coefficient, concept.deepest / concept.dimensions.draught
    allowed = concept.displacement * immersion ** ((1 + 2 * block) / (3 * block)) - concept.without_cargo.mass - cargo
    spare = np.minimum(spare, smooth_max(allowed, 0.0, 0.02 * concept.displacement))
    width = np.minimum(0.02 * concept.displacement, hold.bottom_ballast + 1e-6)
    ballast = smooth_min(spare, hold.bottom_ballast + hold.wing_ballast, width)
    in_wings = smooth_max(ballast - hold.bottom_ballast, 0.0, width)
    wing_level = (concept.dimensions.depth - hold.floor) * np.minimum(in_wings / (hold.wing_ballast + 1e-6), 1.0)
    bottom = Weight("Ballast in the double bottom", ballast - in_wings, hold.floor / 2)
    return Weights([bottom, Weight("Ballast in the wings", in_wings, hold.floor + wing_level / 2)])


def _free_surfaces(concept: Concept, slack_tanks: int) -> Weights:
    """One pair of tanks is slack for consumables, and another for ballast."""
    arrangement = concept.settings.arrangement
    length = arrangement.slack_tank_length * concept.dimensions.length
    moment = slack_tanks * SEA_WATER * length * (arrangement.slack_tank_breadth * concept.dimensions.breadth) ** 3 / 12
    return Weights([Weight("Free surfaces", 0.0, 0.0, free_surface_moment=moment)])


def _profile(concept: Concept) -> Profile:
    length, depth, hold = concept.dimensions.length, concept.dimensions.depth, concept.hold
    hull, arrangement = concept.settings.hull, concept.settings.arrangement
    parts = [
        *(SideArea.rectangle((each.fore - each.aft) * length, each.height * depth, depth) for each in hull.erections),
        SideArea.rectangle(arrangement.house_length * length, arrangement.house_height, (1 + hull.poop.height) * depth),
        SideArea.rectangle(hold.length, arrangement.hatch_cover, hold.top),
    ]
    return Profile(parts, plain_side=True, rigging=RIGGING)
