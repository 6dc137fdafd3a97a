"""Smooth stand-ins for the subdivision index and MARPOL's margin, from a few typical breaches. Metres and degrees.

The number of holds may be a fraction. The search corrects them to the full calculation at each design that it verifies.
"""

import numpy as np

from criteria import deterministic, solas
from fleetopt.design.concept import Concept
from fleetopt.design.flooded import FloodedDesigns, Holed
from fleetopt.design.methods.smooth import smooth_clip, smooth_max, smooth_min, smooth_step, soft_least
from series60.arrays import Array, Value
from series60.cross_curves import MainDimensions

HOLD_PERMEABILITIES = np.array([0.70, 0.80, 0.95])[:, None, None]
MACHINERY_PERMEABILITY = 0.85
PLACES = (np.arange(4)[:, None] + 0.5) / 4
"""Along the holds, at which a run of them is flooded."""
INDEX_HEELS = np.linspace(8.0, 32.0, 5)
EVEN_CHANCE, SPREAD = 0.03, 0.1
"""The residual lever at which s is a half, and the change of it over which s is smoothed."""
LEVER_FOR_HEIGHT = 0.1
"""What a metre of an opening's height, or of freeboard, counts as beside a lever."""
SURVIVAL_HEELS = np.linspace(0.0, 55.0, 12)


def estimated_indices(concept: Concept, draughts: Array, gms: Array) -> tuple[Array, Array]:
    """The partial indices, from a row of draughts and of GMs for each; and the required index."""
    stern, bow = (each * concept.dimensions.length for each in concept.brief.form.panels[[0, -1]])
    chances, holed = _breaches(concept, stern, bow)
    flooded = FloodedDesigns(concept, draughts[:, None], gms[:, None], holed)
    levers = smooth_min(flooded.levers(INDEX_HEELS), LEVER_FOR_HEIGHT * flooded.opening_heights(INDEX_HEELS), SPREAD)
    reserve = LEVER_FOR_HEIGHT * soft_least(flooded.freeboards, 0.1)
    best = smooth_min(-soft_least(-levers, SPREAD / 5), reserve, SPREAD)
    s = (1 + np.tanh((best - EVEN_CHANCE) / SPREAD)) / 2
    return (chances * s).sum(axis=1), solas.required_index(bow - stern)


def estimated_survival(concept: Concept, draughts: Array, gms: Array) -> Array:
    """The least margin, from a row of draughts and of GMs for each condition."""
    flooded = FloodedDesigns(concept, draughts[:, None], gms[:, None], _prescribed_breaches(concept))
    levers, heights = flooded.levers(SURVIVAL_HEELS), flooded.opening_heights(SURVIVAL_HEELS)
    # Each angle is the width of a smoothed step, so it has no corner where it passes one of the heels.
    step, rising = SURVIVAL_HEELS[1], np.maximum.accumulate(levers)
    heel = step * _part_below(rising).sum(axis=0) - 100 * np.minimum(rising[-1], 0.0)
    falling = np.minimum.accumulate(np.minimum(np.where(levers < rising, levers, np.inf), LEVER_FOR_HEIGHT * heights))
    end = SURVIVAL_HEELS[-1] - step * _part_below(-np.minimum(falling, 1.0)).sum(axis=0)
    end = SURVIVAL_HEELS[-1] - end + 100 * np.minimum(falling[0], 0.0)
    best = -soft_least(-levers, 0.005)
    margins = np.array([1 - heel / 25, (end - heel) / deterministic.RANGE - 1, best / 0.1 - 1])
    return smooth_max(soft_least(margins.reshape(-1, margins.shape[-1]), 0.02), -2.0, 1.0)


def _part_below(rising: Array) -> Array:
    """Of each step between rising values, the part that is negative."""
    return np.asarray(np.clip(rising[:-1] / np.minimum(rising[:-1] - rising[1:], -1e-9), 0.0, 1.0))


def _breaches(concept: Concept, stern: Array, bow: Array) -> tuple[Array, Holed]:
    """Runs of up to three holds, their wing tanks alone, and each end of the ship with up to two holds."""
    layout, size, holds = concept.layout, concept.dimensions, _holds(concept)
    sizes, hold, half = solas.BreachSizes(bow - stern, size.breadth), layout.hold_length / holds, size.breadth / 2
    tank = smooth_min(hold, max(concept.settings.arrangement.slack_tank_length, 0.03) * size.length, 0.1 * hold)
    runs = smooth_min(np.arange(4.0)[:, None], holds, 0.2) * hold
    inner, inside = sizes.within(runs, half, 0), 1 - layout.side / half
    deep, shallow = (
        np.diff(sizes.within(np.arange(4.0)[:, None] * hold, each, 0), 2, axis=0, prepend=0.0)
        for each in (half, layout.side)
    )
    cases: list[tuple[Value, ...]] = []
    for count in (1, 2, 3):
        number, run = smooth_max(holds - count + 1, 0.0, 0.4), runs[count]
        wings, spare = smooth_min(run, (count + 0.4) * tank, 0.1 * tank), layout.hold_length - run
        starts = layout.hold_aft + smooth_clip((PLACES * number - 0.5) * hold, 0.0, spare, 0.2 * hold)
        chance = number * (deep - shallow)[count - 1] / len(PLACES)
        cases += [(chance, aft, aft + run, 1.0, 0.0, inside, wings) for aft in starts]
        aft = layout.hold_aft + spare / 2
        cases.append((number * shallow[count - 1], aft, aft + run, 0.0, 0.0, inside, wings))
    ends = (layout.after_peak, layout.hold_aft, stern, 1), (size.length, layout.hold_fore, bow, -1)
    for start, bulkhead, terminal, way in ends:
        chances = np.diff(sizes.within(way * (bulkhead - terminal) + runs, half, 1) - inner, axis=0, prepend=0.0)
        for count, (chance, run) in enumerate(zip(chances[:3], runs, strict=False)):
            part = run / (run + way * (bulkhead - start))
            span = (start, bulkhead + way * run)[::way]
            cases.append((chance, *span, part, 1 - part, 1 - part * (1 - inside), count * tank))
    chances, aft, fore, of_hold, of_end, breadth, wings = _table(cases, size.length)
    permeability = of_hold * HOLD_PERMEABILITIES + of_end * MACHINERY_PERMEABILITY
    # The worse extent of a breach has the double bottom flooded in some ships, and dry in others.
    return chances, Holed(aft, fore, permeability, breadth, wings, wings / 2)


def _prescribed_breaches(concept: Concept) -> Holed:
    """The side, the raking of the bottom, and the engine room. A holed cargo tank loses about as much as it gains."""
    layout, length = concept.layout, concept.dimensions.length
    hold, is_long = layout.hold_length / _holds(concept), smooth_step(length, 140.0, 160.0)
    side = smooth_min((1 + is_long) * hold, layout.hold_length, 0.1 * hold)
    reach = (0.4 + 0.2 * smooth_step(concept.deadweight, 65_000, 85_000)) * length - (length - layout.hold_fore)
    raked = smooth_step(concept.deadweight, 16_000, 24_000) * (reach + hold / 2)
    room, inside = 0.95 * (not concept.brief.ship_type.carries_liquid), 1 - 2 * layout.side / concept.dimensions.breadth
    starts = layout.hold_aft + np.array([[0.0], [0.5], [1.0]]) * (layout.hold_length - side)
    cases: list[tuple[Value, ...]] = [(aft, aft + side, room, inside, side, side) for aft in starts]
    cases.append((layout.hold_fore - raked, layout.hold_fore, 0.0, inside, raked, raked))
    cases.append((layout.after_peak, layout.hold_aft, MACHINERY_PERMEABILITY * is_long, 1.0, 0.0, 0.0))
    return Holed(*_table(cases, length))


def _table(cases: list[tuple[Value, ...]], like: Array) -> Array:
    """By field, case and design."""
    table = np.empty((len(cases[0]), len(cases), len(like)))
    for row, case in enumerate(cases):
        for field, value in enumerate(case):
            table[field, row] = value
    return table


def _holds(concept: Concept) -> Array:
    """Her type's number steps up with her length, and the search follows its trend."""
    if concept.stated_holds is not None:
        return concept.stated_holds
    kind = concept.brief.ship_type
    deadweights = np.geomspace(*kind.deadweights, 30)
    sizes = (kind.trends[name] for name in ("length", "breadth", "draught", "depth"))
    length, breadth, draught, depth = (each.factor * deadweights**each.exponent for each in sizes)
    usual = MainDimensions(length, breadth, draught, depth, np.full(30, kind.block_coefficients[1]))
    exponent, logarithm = np.polyfit(np.log(usual.length), np.log(kind.holds(usual) + 0 * deadweights), 1)
    return smooth_max(np.exp(logarithm) * concept.dimensions.length**exponent, 1.0, 0.2)
