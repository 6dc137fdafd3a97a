"""The Rhine rules for inland vessels that carry containers: a highest KG under turning, wind and loose water."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from criteria.condition import KNOT, Condition
from criteria.criterion import Criterion, at_least, at_most
from criteria.rule_set import RuleSet, setting
from series60 import LeverCurve
from series60.arrays import Value

MIN_FREEBOARD = 1e-3
"""m: keeps the formulas finite for a deck at or under the water."""


@dataclass(frozen=True)
class Rhine(RuleSet):
    name = "rhine"
    short_title = "Rhine"
    title = "Inland container vessels"
    edition = "Rhine Vessel Inspection Regulations, articles 22.02 and 22.03"
    sourcing = "Seen in German and Dutch law. That ES-TRIN chapter 27 keeps these figures is recalled."
    assumes_upright = True

    secured: bool = setting("The containers stand in cell guides, or are lashed.", False)
    top_speed: float | None = setting("Knots through the water. By default the ship's speed.", None)
    holds: Sequence[Sequence[float]] | None = setting(
        "[length, breadth] of each space that can hold loose water. By default the whole ship.", None
    )
    trunk_volume: float = setting("m³ of deckhouses, hatches and trunks that count as buoyant, if secured.", 0.0)
    upper_inertia: float = setting("m⁴: the waterplane's inertia i at d + 2F′/3, if secured. 0 is the safe side.", 0.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if any(len(hold) != 2 or min(hold) <= 0 for hold in self.holds or ()):
            raise ValueError("holds must be a list of [length, breadth] in metres, such as [[40, 10], [35, 10]]")

    def criteria(self, curve: LeverCurve, ship: Condition) -> list[Criterion]:
        min_gm, clause = (0.50, "Rhine 22.03") if self.secured else (1.00, "Rhine 22.02")
        return [
            at_most(
                "kg",
                ship.kg,
                self.highest_kg(ship, -curve.lever(0.0)),
                "m",
                "KG in a turn, with wind and water",
                clause,
                scale=1.0,
            ),
            at_least("gm", ship.gm, min_gm, "m", "GM", clause),
        ]

    def highest_kg(self, ship: Condition, list_lever: Value = 0.0) -> Value:
        """The three levers act together. The turn's is Z·(KG − d/2), so the rule is solved for KG.

        The rule knows no list. Its lever (m) uses up the same allowed heel, so it is added to the others.
        """
        speed = KNOT * (ship.speed if self.top_speed is None else self.top_speed)
        z = 0.04 * speed**2 / ship.waterline_length
        wind = 0.025 * ship.windage_area / ship.displacement * (ship.windage_height + ship.draught / 2)
        freeboard = np.maximum(ship.depth - ship.draught, MIN_FREEBOARD)
        if self.secured:
            factor, loss = self.secured_terms(ship, freeboard)
        else:
            factor, loss = np.maximum(ship.breadth / (2 * freeboard), 11.5), 0.0
        return (
            ship.km - loss + factor * (z * ship.draught / 2 - wind - self.water_lever(ship) - np.abs(list_lever))
        ) / (factor * z + 1)

    def water_lever(self, ship: Condition) -> Value:
        """hKfO (m), of rain and bilge water."""
        holds = [(ship.waterline_length, ship.breadth)] if self.holds is None else self.holds
        moment = sum(b * length * np.maximum(b - 0.55 * np.sqrt(b), 0.0) for length, b in holds)
        return 0.015 * moment / ship.displacement

    def secured_terms(self, ship: Condition, freeboard: Value) -> tuple[Value, Value]:
        """0.75·p, and the loss of KM e, from the ideal freeboard F′."""
        ideal_depth = ship.depth + self.trunk_volume / (0.9 * ship.length * ship.breadth)
        # The rule's a/y, an opening's height over its distance off the centreline, is the flooding angle's tangent.
        opening = ship.breadth / 2 * np.tan(np.minimum(np.radians(ship.flooding_angle), math.pi / 2))
        ideal = np.maximum(np.minimum(ideal_depth - ship.draught, opening), MIN_FREEBOARD)
        # I/∇ is KM − d/2 in the rule's own approximation, which errs on the safe side.
        volume = ship.block_coefficient * ship.waterline_length * ship.breadth * ship.draught
        lost_radius = np.maximum(ship.km - ship.draught / 2 - self.upper_inertia / volume, 0.0)
        loss = lost_radius / 2 * np.maximum(1 - 1.5 * freeboard / ideal, 0.0)
        return 0.75 * np.maximum(ship.breadth / ideal, 6.6), loss

    def cautions(self, ship: Condition) -> list[str]:
        found = []
        if self.top_speed is None:
            found.append(f"rule_settings.rhine.top_speed is not given, so {ship.speed:.1f} kn is taken for the turn.")
        if self.holds is None:
            found.append("rule_settings.rhine.holds is not given, so loose water is taken to cover the whole ship.")
        return found
