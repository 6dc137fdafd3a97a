"""What a reader of a checked condition must know besides its criteria."""

import math
from collections.abc import Iterator, Sequence

from fleetopt.analysis.assumptions import assumptions, rule_warnings
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limits import check_fittings
from fleetopt.analysis.slips import weigh_slips
from fleetopt.analysis.strength import CONCEPT_STAGE, why_no_strength
from fleetopt.analysis.visibility import without_top
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.warning import Routine
from fleetopt.core.words import listed
from fleetopt.ship.weights import TOTALS

LIGHTEST_DRAUGHT = 0.08
"""Of the depth. Even an empty barge floats deeper."""
OVERLOAD = 1.01
"""Times the displacement at the design draught."""


def condition_warnings(afloat: Equilibrium, results: Sequence[CriterionResult]) -> list[str]:
    return [
        *weigh_slips(afloat, lambda each: all(one.margin >= 0 for one in check_fittings(each))),
        *afloat.ship.body.warnings(afloat.load),
        *assumptions(afloat),
        *_of_floating(afloat),
        *_of_loading(afloat),
        *_of_strength(afloat, results),
        *rule_warnings(afloat),
    ]


def _of_floating(afloat: Equilibrium) -> Iterator[str]:
    if afloat.particulars.draught < LIGHTEST_DRAUGHT * afloat.ship.body.depth:
        yield "She barely sits in the water. Is the hull in feet, or the lightship left out?"
    if afloat.particulars.kg < 0:
        yield "G is under the keel. KG is measured upwards from z = 0."
    if afloat.position.waterplane_area == 0:
        yield "She is wholly under water, so KM is KB."
    elif afloat.particulars.deck_edge_angle == 0:
        yield "The deck edge is under water when she is upright."
    if math.isnan(afloat.heel):
        yield f"She has no stable equilibrium up to {afloat.curve.end:g}°, and capsizes."
    elif abs(afloat.heel) >= afloat.particulars.flooding_angle:
        yield "An opening is under water when she is at rest."


def _of_loading(afloat: Equilibrium) -> Iterator[str]:
    ship, condition = afloat.ship, afloat.condition
    if condition.kg is not None:
        yield f"KG is set to {condition.kg:.3f} m, in place of the {afloat.weights.kg:.3f} m of her weights and fills."
    placed = any(each.lcg is not None for each in condition.weights + afloat.contents)
    if placed and afloat.load.lcg is None and condition.trim is None:
        yield "A weight has no LCG, so she is taken to float at even keel."
    design = ship.design_draught
    is_deeper = (
        design and not ship.limits.load_line and design <= ship.body.draughts[1] and afloat.position.draught > design
    )
    if design and is_deeper and afloat.displacement > OVERLOAD * ship.displacement(design):
        yield f"She floats deeper than her design draught of {design:g} m. Give load_line to have that judged."
    if ship.bridge and (unknown := without_top(ship, ship.bridge, condition.weights)):
        names = listed([f'"{each.name}"' for each in unknown[:5]])
        yield f"The view from the bridge takes the top of {names} as twice its KG above the deck. Give top."


def _of_strength(afloat: Equilibrium, results: Sequence[CriterionResult]) -> Iterator[str]:
    limits, weights = afloat.ship.limits, afloat.condition.weights
    if cause := why_no_strength(afloat):
        is_wanted = (limits.strength and not afloat.ship.slots) or any(each.ends for each in weights)
        if is_wanted or all(each.name != TOTALS for each in weights):
            yield (str if is_wanted else Routine)(f"Strength is not checked: {cause}")
    elif afloat.condition.in_harbour and not limits.harbour_strength:
        yield Routine("She has no limits on strength in harbour, so those at sea are used.")
    for each in (each for each in results if CONCEPT_STAGE in each.source):
        text = "Bending is judged by a concept-stage limit, and shear by none. Give her own strength_limits."
        yield Routine(text) if each.passed else f"{text} A stronger hull girder may bear this bending."
