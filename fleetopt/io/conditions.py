"""A ship file's loading conditions."""

import re

import numpy as np

from fleetopt.geometry.booklet import BookletBody
from fleetopt.io.documents import Document
from fleetopt.io.fills import read_fills
from fleetopt.io.ship_schema import ConditionSection
from fleetopt.io.weights import LIGHTSHIP, listed_weights
from fleetopt.ship.model import LoadingCondition, Ship
from fleetopt.ship.weights import ALLOWANCE, TOTALS, Weight, Weights


def read_condition(given: ConditionSection, number: int, ship: Ship, document: Document) -> LoadingCondition:
    name, density, body = given.name or f"Condition {number}", given.water_density or ship.density, ship.body
    key, is_itemised = f"conditions[{number}]", given.displacement is None and given.draught is None
    if given.trim is not None and not isinstance(body, BookletBody):
        raise document.error(f"{key}.trim is for a booklet's tables. With a hull, give the lcg.")
    if is_itemised:
        weights = _items(given, key, name, ship, document)
        if weights.lcg is not None and given.trim is not None:
            raise document.error(f"{key}.trim follows from the weights, and cannot be given too.")
    else:
        mass = given.displacement or _volume(ship, name, given.draught or 0.0, given.trim) * density
        tcg = 0.0 if given.tcg is None else given.tcg - body.centreplane
        weights = Weights([Weight(TOTALS, mass, given.kg or 0.0, given.lcg, tcg)])
    if given.free_surface_moment:
        weights += Weights([Weight("Free surfaces", 0.0, 0.0, free_surface_moment=given.free_surface_moment)])
    if weights.mass < ship.lightship.mass * (1 - 1e-9):
        document.warnings.append(f'"{name}" weighs less than the lightship. A list of weights must include it.')
    fills = {} if given.fills is None else read_fills(given.fills, f"{key}.fills", name, ship, document)
    if twice := [each.name for each in weights if each.name in fills and each.mass]:
        raise document.error(f'{key}: "{twice[0]}" is among both the weights and the fills, and would count twice.')
    if fills and any(each.free_surface_moment and each.name != ALLOWANCE for each in weights):
        document.warnings.append(
            f'"{name}": {weights.free_surface_moment:,.6g} t·m of stated free surface is added to that of the fills. '
            "Leave it out if it is of the same tanks."
        )
    return LoadingCondition(
        name=name,
        weights=weights,
        fills=fills,
        kg=given.kg if is_itemised else None,
        icing=given.icing,
        in_harbour=given.in_harbour,
        density=density,
        trim=given.trim,
        draught=given.draught,
        windage=(given.windage_area, given.windage_height) if given.windage_area and given.windage_height else None,
        flooding_angle=given.flooding_angle,
        deck_edge_angle=given.deck_edge_angle,
        deck_containers=given.deck_containers,
    )


def _items(given: ConditionSection, key: str, name: str, ship: Ship, document: Document) -> Weights:
    """The list of weights, with the ship's lightship if that is asked for or there is no list."""
    body = ship.body
    weights = (
        Weights() if given.weights is None else listed_weights(given.weights, f"{key}.weights", body, document, name)
    )
    has_lightship = any(re.fullmatch(LIGHTSHIP, each.name) for each in weights)
    if given.lightship or (given.lightship is None and given.weights is None):
        if not ship.lightship or has_lightship:
            cause = "the weights have one too" if has_lightship else "the file has no [lightship]"
            raise document.error(f"{key} takes the ship's lightship, but {cause}.")
        weights = ship.lightship + weights
    elif given.lightship is None and given.fills and ship.lightship and not has_lightship:
        document.warnings.append(
            f'"{name}": the [lightship] is not added to the weights. Give lightship = true, or false.'
        )
    stern, bow = body.ends
    for each in weights:
        if each.top is not None and each.top < each.kg:
            raise document.error(
                f'{key}: the top of "{each.name}", {each.top:g} m, is under its kg. Give it from z = 0.'
            )
        if each.mass and each.lcg is not None and max(stern - each.lcg, each.lcg - bow) > 0.1 * body.length:
            document.warnings.append(f'"{name}": the LCG of "{each.name}", {each.lcg:g} m, is off the ship.')
    if weights.mass <= 0:
        raise document.error(f"{key}: the weights sum to {weights.mass:g} t, and must sum to more than 0.")
    return weights


def _volume(ship: Ship, name: str, draught: float, trim: float | None) -> float:
    """At even keel, unless a booklet is entered with a trim."""
    with ship.explaining(f'condition "{name}"'):
        if trim and isinstance(ship.body, BookletBody):
            return ship.body.volume(draught, trim)
        return float(ship.body.hydrostatics(np.array([draught])).volume[0])
