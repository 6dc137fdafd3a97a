"""The loading conditions in which a design's stability is judged (Oleksiewicz, section 5.4)."""

from dataclasses import dataclass

import numpy as np

from criteria import Condition
from fleetopt.design.concept import Ship
from fleetopt.design.methods.smooth import smooth_max, smooth_min
from series60 import LeverCurve
from series60.approximator import LOAD_RANGE
from series60.arrays import Array, Value
from series60.cross_curves import CrossCurveModel
from series60.hull import SEA_WATER

RIGGING_AREA, RIGGING_MOMENT = 1.05, 1.10
"""For rails and rigging: on the windage area, and on its moment about the keel (Russian Register, Part IV)."""
OVERLOAD_TOLERANCE = 0.005
"""Over displacement. An optimum lies at her load line, so the model stays smooth this far past it."""


@dataclass(frozen=True)
class Loading:
    """Tonnes and metres."""

    displacement: Array
    solid_kg: Array
    free_surface_moment: Array
    ballast: Value = 0.0
    deck_tiers: Value = 0.0
    """The mean height of the containers on deck."""
    containers: bool = False
    density: float = SEA_WATER
    """Of the water that she floats in."""


def with_containers(ship: Ship, teu: Array, ballasted: bool, density: float = SEA_WATER) -> Loading:
    """The hold fills first, then the deck. Ballast, if allowed, takes her as near her load line as the tanks can."""
    hold, arrangement, cargo = ship.hold, ship.settings.arrangement, ship.settings.cargo
    hold_layer, deck_layer = hold.bays * hold.rows, hold.deck_bays * hold.deck_rows
    on_deck = deck_tiers(ship, teu)
    in_hold = np.maximum(teu - on_deck * deck_layer, 0.0) / hold_layer

    def stack_moment(base: Array, tiers: Array, from_whole: Array) -> Array:
        levels = tiers * (tiers / 2 + cargo.container_kg - 0.5) + _part_tier(from_whole)
        return tiers * base + arrangement.tier_pitch * levels

    stacks = hold_layer * stack_moment(hold.floor, in_hold, np.minimum(in_hold, hold.tiers - in_hold))
    stacks += deck_layer * stack_moment(hold.top + arrangement.hatch_cover, on_deck, on_deck)
    mass, moment = cargo.container_mass * teu, cargo.container_mass * stacks
    ballast, ballast_moment = _ballast(ship, mass) if ballasted else (0.0, 0.0)
    displacement, kg = _totals(ship, mass + ballast, moment + ballast_moment)
    return Loading(displacement, kg, _free_surfaces(ship, 4 if ballasted else 2), ballast, on_deck, True, density)


def deck_tiers(ship: Ship, teu: Array) -> Array:
    """The mean height of the containers that the hold has no room for."""
    layer = ship.hold.deck_bays * ship.hold.deck_rows
    return smooth_max((teu - ship.hold.slots) / layer, 0.0, 0.05)


def _part_tier(from_whole: Value) -> Array:
    """What a part-filled top tier adds to the moment of a level stack, in tiers squared.

    It is f(1 − f)/2 at a fraction f from a whole tier. The crest of 1/8 is kept from there on, so that an optimiser
    finds no ripple.
    """
    fraction = np.minimum(from_whole, 0.5)
    return np.asarray(fraction * (1 - fraction) / 2)


def _ballast(ship: Ship, cargo: Array) -> tuple[Array, Array]:
    """Its mass and its moment: first in the double bottom, as if in full tanks, then rising in the wings."""
    hold = ship.hold
    spare = np.maximum(ship.displacement - ship.mass_without_cargo - cargo, -OVERLOAD_TOLERANCE * ship.displacement)
    width = np.minimum(0.02 * ship.displacement, hold.bottom_ballast + 1e-6)
    ballast = smooth_min(spare, hold.bottom_ballast + hold.wing_ballast, width)
    in_wings = smooth_max(ballast - hold.bottom_ballast, 0.0, width)
    wing_level = (ship.dimensions.depth - hold.floor) * np.minimum(in_wings / (hold.wing_ballast + 1e-6), 1.0)
    return ballast, (ballast - in_wings) * hold.floor / 2 + in_wings * (hold.floor + wing_level / 2)


def with_full_hold(ship: Ship, density: float = SEA_WATER) -> Loading:
    """An even cargo that both fills the hold and takes her to her load line: the highest G without deck cargo."""
    mass = np.maximum(density * ship.dimensions.volume - ship.mass_without_cargo, 0.0)
    moment = mass * (ship.hold.floor + ship.hold.top) / 2
    return Loading(*_totals(ship, mass, moment), _free_surfaces(ship, 2), density=density)


def _totals(ship: Ship, mass: Array, moment: Array) -> tuple[Array, Array]:
    displacement = ship.mass_without_cargo + mass
    return displacement, (ship.moment_without_cargo + moment) / displacement


def _free_surfaces(ship: Ship, slack_tanks: int) -> Array:
    """t·m: one pair of tanks is slack for consumables, and another for ballast."""
    arrangement = ship.settings.arrangement
    length = arrangement.slack_tank_length * ship.dimensions.length
    return slack_tanks * SEA_WATER * length * (arrangement.slack_tank_breadth * ship.dimensions.breadth) ** 3 / 12


def draught_at(ship: Ship, displacement: Array, stability: CrossCurveModel, density: float = SEA_WATER) -> Array:
    """Outside the loads that the hull is floated at, it goes on as if wall-sided."""
    displacement_ratio = displacement / (density * ship.dimensions.volume)
    within = _within_range(displacement_ratio)
    upright = stability.upright(ship.dimensions, within)
    sinkage = ship.dimensions.draught * ship.dimensions.block_coefficient / upright.waterplane_coefficient
    return upright.draught + (displacement_ratio - within) * sinkage


def _within_range(displacement_ratio: Array) -> Array:
    return np.minimum(np.maximum(displacement_ratio, LOAD_RANGE[0]), LOAD_RANGE[1] + OVERLOAD_TOLERANCE)


def afloat(ship: Ship, loading: Loading, stability: CrossCurveModel) -> tuple[LeverCurve, Condition]:
    """The GZ curve of a loading, and the facts that the rules need."""
    dimensions, hatch = ship.dimensions, ship.settings.hull.hatch
    displacement_ratio = _within_range(loading.displacement / (loading.density * dimensions.volume))
    hatch_aft, hatch_fore = ship.settings.hull.hatch_ends
    correction = loading.free_surface_moment / loading.displacement
    upright, curve = stability.curves(dimensions, displacement_ratio, loading.solid_kg + correction)
    windage_area, windage_height = _windage(ship, upright.draught, loading.deck_tiers)
    condition = Condition(
        length=dimensions.length,
        waterline_length=dimensions.length,
        breadth=dimensions.breadth,
        depth=dimensions.depth,
        draught=upright.draught,
        displacement=loading.displacement,
        block_coefficient=displacement_ratio * dimensions.block_coefficient * dimensions.draught / upright.draught,
        waterplane_coefficient=upright.waterplane_coefficient,
        half_draught_breadth=upright.half_draught_breadth,
        km=upright.km,
        kg=loading.solid_kg + correction,
        free_surface_correction=correction,
        windage_area=windage_area,
        windage_height=windage_height,
        deck_edge_angle=upright.deck_edge_angle,
        flooding_angle=upright.flooding_angle,
        speed=ship.speed,
        bilge_keel_area=ship.settings.arrangement.bilge_keel_area * dimensions.length * dimensions.breadth,
        deck_containers=loading.containers,
        hatch_height=hatch.height * dimensions.depth,
        hatch_breadth=hatch.breadth * dimensions.breadth,
        hatch_length=(min(hatch_fore, 0.75) - max(hatch_aft, 0.25)) * dimensions.length,
    )
    return curve, condition


def stack_height(ship: Ship, teu: Array) -> Array:
    """The top of the deck cargo above the keel. A part-filled tier may stand a whole tier above the mean."""
    arrangement, tiers = ship.settings.arrangement, deck_tiers(ship, teu)
    return ship.hold.top + arrangement.hatch_cover + arrangement.tier_pitch * (tiers + np.tanh(20 * tiers))


def _windage(ship: Ship, draught: Array, tiers: Value) -> tuple[Array, Array]:
    """The side area above water with some tiers on deck, and the height of its centre above the waterline."""
    length, depth, hold, arrangement = (
        ship.dimensions.length,
        ship.dimensions.depth,
        ship.hold,
        ship.settings.arrangement,
    )
    freeboard, stacks = np.maximum(depth - draught, 0.01), hold.deck_bays * arrangement.bay_pitch
    # Rectangles: length, height, and the height of the foot above the keel.
    rectangles: list[tuple[Value, Value, Value]] = [
        (length, freeboard, draught),
        *(((each.fore - each.aft) * length, each.height * depth, depth) for each in ship.settings.hull.erections),
        (arrangement.house_length * length, arrangement.house_height, (1 + ship.settings.hull.poop.height) * depth),
        (hold.length, arrangement.hatch_cover, hold.top),
        (stacks, tiers * arrangement.tier_pitch, hold.top + arrangement.hatch_cover),
    ]
    area, moment = np.zeros_like(length), stacks * arrangement.tier_pitch**2 * _part_tier(tiers)
    for extent, height, foot in rectangles:
        area, moment = area + extent * height, moment + extent * height * (foot + height / 2)
    return RIGGING_AREA * area, RIGGING_MOMENT * moment / (RIGGING_AREA * area) - draught
