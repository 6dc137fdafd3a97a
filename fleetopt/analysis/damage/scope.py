"""Which damage rule applies to a ship, and to which of her conditions."""

from collections.abc import Iterator

from criteria import solas
from criteria.damage import Marpol, Solas
from fleetopt.ship.model import LoadingCondition, Ship

CARGO = ("hold", "roro", "cargo_tank")
"""The kinds of space."""
_INLAND = {"rhine", "river"}


def damage_warnings(ship: Ship) -> Iterator[str]:
    """For ``check``: above all, that a damage rule applies to her and none of her conditions is held to one."""
    names = {each.name for condition in ship.conditions.values() for each in condition.rules}
    if Marpol.name in names:
        yield "The limiting KG of marpol over draught is for empty tanks. A loaded condition's own may be higher."
    if names <= _INLAND or names & {Solas.name, Marpol.name, "passenger"}:
        return
    if is_tanker(ship):
        yield 'As a tanker she must also meet MARPOL damage stability, which is unchecked. Add "marpol" to rules.'
    elif (length := ship.body.length) >= solas.SHORTEST_SHIP:
        yield f'At {length:.0f} m she must also meet SOLAS damage stability, which is unchecked. Add "solas" to rules.'


def is_tanker(ship: Ship) -> bool:
    """Whether her cargo tanks hold more than her holds."""
    volumes = {kind: sum(each.capacity.volume for each in ship.spaces.values() if each.kind == kind) for kind in CARGO}
    return 2 * volumes["cargo_tank"] > sum(volumes.values())


def is_in_ballast(ship: Ship, condition: LoadingCondition) -> bool:
    """No cargo space is filled, and her ballast outweighs whatever else might be cargo."""
    masses = dict.fromkeys([*CARGO, "ballast"], 0.0)
    for name, fill in condition.fills.items():
        if (space := ship.spaces[name]).kind in masses:
            masses[space.kind] += fill.fraction * fill.density * space.capacity.volume
    ballast = masses.pop("ballast")
    return not any(masses.values()) and bool(ballast > max(condition.weights.mass - ship.lightship.mass, 0.0))
