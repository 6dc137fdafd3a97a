"""The conditions from which damage starts. Metres and tonnes."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from fleetopt.analysis.damage.flooding import body_of
from fleetopt.analysis.damage.scope import CARGO
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.errors import suggestion
from fleetopt.geometry.body import Load
from fleetopt.ship.model import Ship
from fleetopt.ship.spaces import DRY, Fill, ShapedSpace, Space
from fleetopt.ship.subdivision import InitialCondition, Subdivision
from fleetopt.ship.weights import Weight, Weights
from series60.hull import Liquid, liquid_shift

CONSUMABLES = {"fuel": 0.95, "water": 1.0}
"""Their densities, for a space that gives none."""


@dataclass(frozen=True)
class Intact:
    name: str
    load: Load
    draught: float
    fills: Mapping[str, Fill] = field(default_factory=dict)
    spilled: Mapping[str, tuple[Weight, Liquid | None]] = field(default_factory=dict)
    """What each tank loses when it is holed. Dry cargo stays aboard."""

    @classmethod
    def at_draught(cls, ship: Ship, name: str, condition: InitialCondition) -> "Intact":
        """With G on the true vertical through B, and nothing in her tanks."""
        body = body_of(ship)
        slope = condition.trim / body.length
        with ship.explaining(f"a draught of {condition.draught:g} m"):
            volume, lcb, kb = body.hull.displaced(
                condition.draught - slope * (body.aft_perpendicular + body.length / 2), slope
            )
        load = Load(volume * ship.density, ship.density, condition.kg, lcb + slope * (kb - condition.kg))
        return cls(name, load, condition.draught)

    @classmethod
    def from_equilibrium(cls, afloat: Equilibrium) -> "Intact":
        ship, fills, draught = afloat.ship, afloat.condition.fills, afloat.position.draught
        lcg = afloat.load.lcg
        if lcg is None:
            lcg = float(body_of(ship).hull.hydrostatics(draught).lcb[0])
        liquids = {name: ship.spaces[name].liquid(fill) for name, fill in fills.items()}
        spilled = {
            each.name: (each, liquids[each.name])
            for each in afloat.contents
            if ship.spaces[each.name].kind not in DRY or fills[each.name].free_surface != "none"
        }
        load = replace(afloat.load, lcg=lcg, liquids=[each for each in liquids.values() if each])
        return cls(afloat.condition.name, load, draught, fills, spilled)

    @classmethod
    def named(cls, ship: Ship, name: str) -> "Intact":
        """A loading condition, or one of the subdivision's three."""
        if name in ship.conditions:
            return replace(cls.from_equilibrium(Equilibrium(ship, ship.conditions[name])), name=name)
        if name not in (initial := subdivision_of(ship).conditions):
            raise ship.error(f'she has no condition "{name}". {suggestion(name, [*ship.conditions, *initial])}')
        return cls.at_draught(ship, name, initial[name])

    def holed(self, spaces: Collection[str]) -> Load:
        load, lost = self.load, [self.spilled[name] for name in spaces if name in self.spilled]
        if not lost:
            return load
        taken_off = [replace(each, mass=-each.mass, free_surface_moment=-each.free_surface_moment) for each, _ in lost]
        rest = Weights([Weight(self.name, load.displacement, load.kg, load.lcg, load.tcg), *taken_off])
        liquids = [each for each in load.liquids if all(each is not liquid for _, liquid in lost)]
        kg = rest.kg + rest.free_surface_moment / rest.mass
        return Load(rest.mass, load.density, kg, rest.lcg, None, rest.tcg, liquids)


def subdivision_of(ship: Ship) -> Subdivision:
    return ship.subdivision or Subdivision()


def summer_draught(ship: Ship, warnings: list[str]) -> float:
    deepest = subdivision_of(ship).conditions.get("deepest")
    for given in (ship.limits.load_line, deepest.draught if deepest else None, ship.design_draught):
        if given is not None:
            return given
    if not ship.conditions:
        raise ship.error("the breaches are measured at the summer draught. Give load_line.")
    draught = max(float(Equilibrium(ship, each).position.draught) for each in ship.conditions.values())
    warnings.append(f"No load_line is given, so her summer draught is taken to be her deepest, {draught:.3f} m.")
    return draught


def load_line_condition(ship: Ship, draught: float) -> Intact | None:
    """Regulation 27(11): level, with homogeneous cargo and half her consumables. None if she has too little for it."""
    cargo = {name: each for name, each in ship.spaces.items() if each.kind in CARGO and isinstance(each, ShapedSpace)}
    if not (cargo and ship.lightship):
        return None
    weights = ship.lightship + Weights(each for kind in CONSUMABLES for each in _half_consumed(ship, kind))
    fractions = {name: 0.98 if each.kind == "cargo_tank" else 1.0 for name, each in cargo.items()}
    volume = sum(fractions[name] * each.capacity.volume for name, each in cargo.items())
    if (density := (ship.displacement(draught) - weights.mass) / volume) <= 0:
        raise ship.error(f"her lightship and consumables alone sink her past the summer draught of {draught:g} m.")
    for name, space in cargo.items():
        fill, heel = Fill(fractions[name], density), math.radians(5.0)
        liquid = space.liquid(fill)
        moment = -liquid_shift([liquid], np.array([heel]), np.zeros(1))[1, 0] / math.sin(heel) if liquid else 0.0
        weights += Weights([replace(space.contents(name, fill), free_surface_moment=moment)])
    kg = float(weights.kg + weights.free_surface_moment / weights.mass)
    return Intact.at_draught(ship, "summer load line", InitialCondition(draught, 0.0, kg))


def _half_consumed(ship: Ship, kind: str) -> list[Weight]:
    """Half of a kind's capacity in its highest tanks, with the free surface of the largest tank or pair."""
    tanks = [each for each in ship.spaces.values() if each.kind == kind]

    def density(tank: Space) -> float:
        return tank.density or CONSUMABLES[kind]

    left, found = sum(each.capacity.volume for each in tanks) / 2, []
    for height in sorted({_height(each) for each in tanks}, reverse=True):
        level = [each for each in tanks if _height(each) == height]
        fraction = min(left / (capacity := sum(each.capacity.volume for each in level)), 1.0)
        found += [each.contents(kind, Fill(fraction, density(each), "none")) for each in level]
        left = max(left - fraction * capacity, 0.0)
    moments = [density(each) * each.inertia * (2 if abs(each.tcg) > 0.01 * ship.body.breadth else 1) for each in tanks]
    return [*found, Weight(kind, 0.0, 0.0, free_surface_moment=max(moments, default=0.0))]


def _height(tank: Space) -> float:
    """Of its centre, rounded so that a pair is filled alike."""
    return round(tank.capacity.centre(tank.capacity.volume), 2)
