"""The constraints on one ship that have nothing to do with her route or her stability."""

from typing import Self

from pydantic import model_validator

from criteria import Criterion, at_least, at_most
from criteria.condition import GRAVITY, KNOT
from fleetopt.core.schema import NonNegative, Schema
from fleetopt.design.concept import Concept
from fleetopt.design.methods import load_line, power, weights
from series60.arrays import Value
from series60.cross_curves import MainDimensions
from series60.family import BREADTH_RANGE, DEPTH_RANGE


def ship_constraints(concept: Concept, limits: Limits) -> list[Criterion]:
    dimensions = concept.dimensions
    length, breadth, draught, depth = dimensions.length, dimensions.breadth, dimensions.draught, dimensions.depth
    reserve = 1 - (concept.lightship + concept.deadweight) / concept.displacement
    underwater = power.underwater(dimensions, 1.0, concept.settings.propulsion)
    froude = concept.speed * KNOT / (GRAVITY * underwater.length) ** 0.5
    proportions = {
        "length_breadth": (length / breadth, "L/B"),
        "length_depth": (length / depth, "L/D"),
        "breadth_depth": (breadth / depth, "B/D"),
        "breadth_draught": (breadth / draught, "B/T"),
        "prismatic": (underwater.block / underwater.midship, "prismatic coefficient"),
        "froude": (froude, "Froude number"),
    }
    return [
        *limits.mass_reserve.constraints("mass_reserve", reserve, "", "weight margin", "limits.mass_reserve", 1.0),
        *_load_line_constraints(concept),
        *(
            constraint
            for name, (value, label) in proportions.items()
            for constraint in getattr(limits, name).constraints(name, value, "", label, f"limits.{name}")
        ),
    ]


def _load_line_constraints(concept: Concept) -> list[Criterion]:
    dimensions, hull, block = concept.dimensions, concept.settings.hull, weights.block_at(concept.dimensions, 0.85)
    length, depth = dimensions.length, dimensions.depth + load_line.DECK_PLATING
    freeboard, forecastle = depth - dimensions.draught, hull.forecastle.height * dimensions.depth
    min_freeboard = load_line.min_freeboard(length, depth, block, hull) + load_line.TABLE_ALLOWANCE
    bow = freeboard + forecastle * (hull.forecastle.length >= load_line.MIN_FORECASTLE)
    min_bow = load_line.min_bow_height(length, dimensions.depth, block, load_line.forward_waterplane(dimensions))
    area = length * (0.15 * freeboard + min(hull.forecastle.length, 0.15) * forecastle)
    least_area = load_line.min_bow_area(length, depth, block)
    return [
        at_least("freeboard", freeboard, min_freeboard, "m", "freeboard", "Load Lines 28-38"),
        at_least("bow_height", bow, min_bow, "m", "bow height", "Load Lines 39", scale=5.0),
        at_least("bow_buoyancy", area, least_area, "m²", "side area of the bow", "Load Lines 39"),
    ]


def container_constraints(concept: Concept) -> list[Criterion]:
    hold, dimensions, arrangement = concept.hold, concept.dimensions, concept.settings.arrangement
    along, across = arrangement.bay_pitch, arrangement.row_pitch
    upward = hold.floor + hold.tiers * arrangement.tier_pitch + arrangement.hold_clearance
    hatch = concept.settings.hull.hatch.breadth * dimensions.breadth
    forepeak = dimensions.length - hold.aft - hold.deck_bays * along
    slots = hold.slots + hold.deck_bays * hold.deck_rows * arrangement.deck_tiers
    boxes, source = concept.teu * concept.settings.cargo.container_mass, "arrangement"
    constraints = [
        at_most("fit_along", hold.bays * along, hold.grid_length, "m", "containers fit along the hold", source),
        at_most(
            "fit_across",
            hold.rows * across + 2 * arrangement.side_width,
            dimensions.breadth,
            "m",
            "containers fit across the hold",
            source,
        ),
        at_most("fit_hatch", hold.rows * across, hatch, "m", "containers pass the hatch", "hull.hatch.breadth"),
        at_most("fit_upward", upward, hold.top, "m", "containers fit under the hatch", source),
        at_least(
            "forepeak_length",
            forepeak,
            dimensions.length - hold.aft - hold.length,
            "m",
            "forepeak length",
            "SOLAS II-1/12, or the forecastle",
            dimensions.length,
        ),
        at_least("hold_filled", concept.teu, hold.slots, "TEU", "TEU fill the hold", source),
        at_most("deck_stack", concept.teu, slots, "TEU", "tiers on deck", "arrangement.deck_tiers"),
        at_most(
            "container_mass",
            boxes,
            concept.payload,
            "t",
            "containers within the deadweight",
            "cargo",
            concept.deadweight,
        ),
    ]
    if arrangement.deck_extra_rows:
        constraints.append(
            at_most(
                "fit_deck", hold.deck_rows * across, dimensions.breadth, "m", "containers fit across the deck", source
            )
        )
    return constraints


def approximator_range(dimensions: MainDimensions, blocks: tuple[float, float]) -> list[Criterion]:
    """Where the GZ curves are known."""
    ranges = {
        "depth_draught": (dimensions.depth / dimensions.draught, DEPTH_RANGE, "D/T"),
        "breadth_draught": (dimensions.breadth / dimensions.draught, BREADTH_RANGE, "B/T"),
        "block_coefficient": (dimensions.block_coefficient, blocks, "CB"),
    }
    return [
        constraint
        for name, (value, (low, high), label) in ranges.items()
        for constraint in (
            at_least(f"hull_family.{name}.min", value, low, "", f"minimum {label} of the hull family", "hull family"),
            at_most(f"hull_family.{name}.max", value, high, "", f"maximum {label} of the hull family", "hull family"),
        )
    ]
