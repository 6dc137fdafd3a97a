"""What a verdict takes for granted, and whether that could turn it."""

from dataclasses import replace
from typing import Any

from criteria.limiting import evaluate_rules
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.warning import Routine

NOTABLE_LIST = 0.1
"""Degrees."""


def rule_warnings(afloat: Equilibrium) -> list[str]:
    """Where she lies outside the range for which her rules were made."""
    rules = afloat.condition.rules
    found = [text for each in rules for text in each.cautions(afloat.first_particulars)]
    if (upright := [each.name for each in rules if each.assumes_upright]) and abs(afloat.heel) >= NOTABLE_LIST:
        found += [f"She heels {abs(afloat.heel):.1f}° at rest, but {name} assumes an upright ship." for name in upright]
    if rules and len(afloat.sides) > 1:
        found.append(Routine("She is not symmetric, so each criterion is from the side where it is worse."))
    return found


def assumptions(afloat: Equilibrium) -> list[str]:
    """What her rules need and her description leaves out. Routine, if a far other value gives the same verdict."""
    ship, condition, found = afloat.ship, afloat.condition, []
    if not condition.rules:
        return []
    known = afloat.first_particulars

    def assume(text: str, *others: dict[str, float]) -> None:
        found.append(text if any(_passes(afloat, each) != _passes(afloat, {}) for each in others) else Routine(text))

    if not (condition.deck_edge_angle or ship.body.has_deck_edge):
        others = ({"deck_edge_angle": factor * float(known.deck_edge_angle)} for factor in (0.5, 2.0))
        assume("No deck_edge_angle is given, so it is estimated from the freeboard amidships.", *others)
    if condition.windage is None and not ship.windage.parts:
        rest = "with the deck cargo but no deckhouses" if condition.deck_cargo else "without deckhouses or deck cargo"
        # As if half the breadth more stood on deck from end to end.
        height, area = float(known.breadth) / 2, float(known.length * known.breadth) / 2
        stacked = {
            "windage_area": float(known.windage_area) + area,
            "windage_height": float(known.windage_height) + height / 2,
        }
        assume(f"No windage_area is given, so the hull's own profile is used, {rest}.", stacked)
    has_openings = any(not each.weathertight for each in ship.openings)
    if not (has_openings or ship.body.has_flooding_angles or condition.flooding_angle):
        earliest = {"flooding_angle": max(float(known.deck_edge_angle), 1.0)}
        assume("No flooding_angle or openings are given, so she is taken to be watertight at every heel.", earliest)
    return found


def _passes(afloat: Equilibrium, changes: dict[str, Any]) -> bool:
    return all(
        CriterionResult.from_criterion(each).passed
        for side, particulars in afloat.sides
        for each in evaluate_rules(afloat.condition.rules, side.curve, replace(particulars, **changes))
    )
