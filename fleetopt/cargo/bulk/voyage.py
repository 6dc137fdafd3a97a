"""A ship, and the cargoes on offer to her."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from criteria import RuleSet
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limiting_kg import TypicalConditions
from fleetopt.cargo.bulk.buoyancy import Box, Buoyancy
from fleetopt.cargo.bulk.kg_table import LimitingKgTable
from fleetopt.cargo.bulk.problem import Cargo, CargoProblem
from fleetopt.geometry.box import BoxBody
from fleetopt.ship.model import Ship
from fleetopt.ship.spaces import HOLD
from fleetopt.ship.weights import Weights


@dataclass(frozen=True, kw_only=True)
class Voyage:
    """Metres and tonnes. The ship has a lightship, a hold and a maximum displacement."""

    ship: Ship
    stores: Weights
    cargoes: Sequence[Cargo]
    """From the bottom up."""
    cargo_volume: float
    min_gm: float
    """−∞ where only rules limit KG."""
    rules: Sequence[RuleSet]

    @cached_property
    def conditions(self) -> TypicalConditions:
        return TypicalConditions(self.ship)

    def afloat(self, cargo: Weights) -> Equilibrium:
        return self.conditions.afloat(self.ship.lightship + self.stores + cargo, self.rules)

    def problem(self) -> tuple[CargoProblem, LimitingKgTable | None]:
        """With the table that stands for her hull in the search. A box has a closed form, and needs none."""
        ship, aboard, table = self.ship, self.ship.lightship + self.stores, None
        assert ship.limits.max_displacement is not None
        if isinstance(ship.body, BoxBody):
            buoyancy: Buoyancy = Box(ship.body.length, ship.body.breadth, ship.density)
        else:
            table = LimitingKgTable(self.conditions, self.rules, aboard.free_surface_moment)
            buoyancy = table.tabulate(aboard.mass, ship.limits.max_displacement)
        return CargoProblem(
            cargoes=self.cargoes,
            non_cargo_mass=aboard.mass,
            non_cargo_kg=aboard.kg + aboard.free_surface_moment / aboard.mass,
            deadweight=ship.limits.max_displacement - aboard.mass,
            cargo_volume=self.cargo_volume,
            hold=ship.spaces[HOLD].capacity,
            buoyancy=buoyancy,
            min_gm=self.min_gm,
        ), table
