"""The constraints on one ship that have nothing to do with her route or her stability."""

import numpy as np

from criteria import Criterion, at_least, at_most
from criteria.condition import GRAVITY, KNOT
from fleetopt.design.concept import Brief, Concept
from fleetopt.design.methods import load_line, weights
from fleetopt.design.methods.canals import CANALS
from fleetopt.design.methods.emissions import reached
from fleetopt.design.stowage import Grid
from series60.arrays import Array, Value
from series60.cross_curves import MainDimensions
from series60.family import BREADTH_RANGE, DEPTH_RANGE


def ship_constraints(concept: Concept, required: Array, allowed: float | None) -> list[Criterion]:
    """``required`` is the least deadweight, and ``allowed`` the most if the study gives a range."""
    size, limits, underwater = concept.dimensions, concept.settings.limits, concept.plant.at_summer_draught
    froude = concept.plant.speed * KNOT / (GRAVITY * underwater.length) ** 0.5
    proportions = {
        "length_breadth": (size.length / size.breadth, "L/B"),
        "length_depth": (size.length / size.depth, "L/D"),
        "breadth_depth": (size.breadth / size.depth, "B/D"),
        "breadth_draught": (size.breadth / size.draught, "B/T"),
        "prismatic": (underwater.block / underwater.midship, "prismatic coefficient"),
        "froude": (froude, "Froude number"),
    }
    bunkers, label = concept.bunkers, "fuel tanks fit in the engine room"
    return [
        *_deadweight_constraints(concept, required, allowed),
        *_load_line_constraints(concept),
        *_double_hull_constraints(concept),
        *(
            constraint
            for name, (value, label) in proportions.items()
            for constraint in getattr(limits, name).constraints(name, value, "", label, f"limits.{name}")
        ),
        at_most(
            "bunker_space", bunkers.length_needed, bunkers.length_allowed, "m", label, "weights.bunker_range", 10.0
        ),
        *(each for name in concept.settings.canals for each in _canal_constraints(concept, name)),
    ]


def _deadweight_constraints(concept: Concept, required: Array, allowed: float | None) -> list[Criterion]:
    def reserve(deadweight: Value) -> Array:
        return 1 - (concept.lightship + deadweight) / concept.displacement

    limits, source = concept.settings.limits.mass_reserve, "limits.mass_reserve"
    least = limits.min or 0.0
    found = [
        at_least(
            "mass_reserve.min",
            reserve(required),
            least,
            "",
            "displacement to spare with the deadweight asked for",
            source,
            1.0,
        )
    ]
    if allowed is not None or limits.max is not None:
        most = least if limits.max is None else limits.max
        label = "the most deadweight"
        found.append(
            at_most("mass_reserve.max", reserve(required if allowed is None else allowed), most, "", label, source, 1.0)
        )
    return found


def _load_line_constraints(concept: Concept) -> list[Criterion]:
    dimensions, hull, block = concept.dimensions, concept.settings.hull, weights.block_at(concept.dimensions, 0.85)
    length, depth = dimensions.length, dimensions.depth + load_line.DECK_PLATING
    freeboard, forecastle = depth - dimensions.draught, hull.forecastle.metres(dimensions.depth)
    if hull.freeboard == "inland":
        return _inland_constraints(concept, freeboard)
    sheer = _sheer(concept.brief)
    min_freeboard = load_line.min_freeboard(length, depth, block, hull, sheer) + load_line.TABLE_ALLOWANCE
    bow = freeboard + sheer + forecastle * (hull.forecastle.length >= load_line.MIN_FORECASTLE)
    min_bow = load_line.min_bow_height(length, dimensions.depth, block, load_line.forward_waterplane(concept.lines))
    source = f"Load Lines 27-38, type {hull.freeboard}" + f", with {sheer:g} m of sheer forward" * bool(sheer)
    found = [
        at_least("freeboard", freeboard, min_freeboard, "m", "freeboard", source),
        at_least("bow_height", bow, min_bow, "m", "bow height", "Load Lines 39", scale=5.0),
    ]
    if hull.freeboard == "A":  # Regulation 39 asks no reserve of buoyancy of a tanker.
        return found
    area = load_line.bow_area(length, freeboard, dimensions.depth, hull, sheer)
    least_area = load_line.min_bow_area(length, depth, block, hull.freeboard)
    return [*found, at_least("bow_buoyancy", area, least_area, "m²", "side area of the bow", "Load Lines 39")]


def _inland_constraints(concept: Concept, freeboard: Array) -> list[Criterion]:
    """The defaults are the Rhine's (recalled)."""
    hull, clearance = concept.settings.hull, concept.layout.coaming_top - concept.dimensions.draught
    usual = 0.5 if concept.settings.arrangement.open_holds else 0.3
    least = usual if hull.safety_clearance is None else hull.safety_clearance
    return [
        at_least("freeboard", freeboard, hull.inland_freeboard, "m", "freeboard", "hull.inland_freeboard"),
        at_least("safety_clearance", clearance, least, "m", "safety clearance", "hull.safety_clearance"),
    ]


def _sheer(brief: Brief) -> float:
    """A ship that works in rivers is kept low for their bridges, and a study with no type keeps its level deck."""
    if (stated := brief.settings.hull.sheer) is not None:
        return stated
    return 0.0 if brief.service.in_river or brief.settings.ship_type is None else brief.ship_type.sheer


def _double_hull_constraints(concept: Concept) -> list[Criterion]:
    """MARPOL I/19.3 and 19.6 (recalled), for the widths that a study states. A tanker's own meet them."""
    layout, given, deadweight = concept.layout, concept.settings.arrangement, concept.deadweight
    if not concept.brief.ship_type.carries_liquid:
        return []
    is_large, height = reached(deadweight, 5_000), np.clip(concept.dimensions.breadth / 15, 0.76, 2.0)
    small, large = np.maximum(0.4 + 2.4 * deadweight / 20_000, 0.76), np.clip(0.5 + deadweight / 20_000, 1.0, 2.0)
    widths = {
        "side_width": (layout.side, small + is_large * (large - small), "width of the wing tanks"),
        "double_bottom": (layout.floor, np.maximum(height, is_large), "height of the double bottom"),
    }
    return [
        at_least(key, value, least, "m", label, "MARPOL I/19")
        for key, (value, least, label) in widths.items()
        if getattr(given, key) is not None
    ]


def _canal_constraints(concept: Concept, name: str) -> list[Criterion]:
    """She passes with the load at which her speed is contracted, and under a bridge at half her summer draught."""
    canal, size, (stern, bow) = CANALS[name], concept.dimensions, concept.brief.form.panels[[0, -1]]
    overall = max(bow - stern, concept.settings.arrangement.length_overall)
    sinkage = canal.sinkage if concept.brief.ship_type.sea_going else 1.0
    sizes = [
        ("length", overall * size.length, canal.length, "length overall"),
        ("breadth", size.breadth, canal.breadth, "breadth"),
        ("draught", sinkage * concept.plant.speed_draught, canal.draught, "draught"),
        ("air_draught", concept.height - size.draught / 2, canal.air_draught, "air draught"),
    ]
    return [
        at_most(f"{name}.{key}", value, limit, "m", f"{label} for {name}", "canals")
        for key, value, limit, label in sizes
        if limit
    ]


def container_constraints(concept: Concept, grid: Grid, most_tonnes: Array) -> list[Criterion]:
    layout, size, house, given = concept.layout, concept.dimensions, concept.house, concept.settings.arrangement
    along, across, source = given.bay_pitch, grid.rows * given.row_pitch, "arrangement"
    upward = layout.floor + grid.tiers * given.tier_pitch + given.hold_clearance
    forepeak, least = (size.length - each for each in (layout.hold_aft + grid.deck_bays * along, layout.hold_fore))
    assert house.in_view is not None
    slots, boxes = grid.slots(house.in_view, house.deck_tiers), concept.teu * concept.settings.cargo.container_mass
    constraints = [
        at_most("fit_along", grid.bays * along, layout.hold_length, "m", "containers fit along the holds", source),
        at_most("fit_across", across + 2 * layout.side, size.breadth, "m", "containers fit across the hold", source),
        at_most("fit_hatch", across, layout.hatch_breadth, "m", "containers pass the hatch", "hull.hatch.breadth"),
        at_most("fit_upward", upward, layout.coaming_top, "m", "containers fit under the hatch", source),
        at_least("hold_filled", concept.teu, grid.in_hold, "TEU", "TEU fill the hold", source),
        at_most("deck_stack", concept.teu, slots, "TEU", "tiers on deck", "arrangement.deck_tiers, and the view"),
        at_most(
            "container_mass", boxes, most_tonnes, "t", "containers within the deadweight", "cargo", concept.deadweight
        ),
        # Without extra bays it repeats fit_along, and a second active constraint would only share that one's price.
        at_least(
            "forepeak_length",
            forepeak + 0.01 * (not given.deck_extra_bays),
            least,
            "m",
            "forepeak length",
            "SOLAS II-1/12, or the forecastle",
            size.length,
        ),
    ]
    if given.deck_extra_rows:
        label = "containers fit across the deck"
        constraints.append(at_most("fit_deck", grid.deck_rows * given.row_pitch, size.breadth, "m", label, source))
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
