"""Ship and vessel files."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.geometry.booklet import BookletBody
from fleetopt.io import benchmark, examples, mesh_files, vessels
from fleetopt.io.bodies import hull_particulars, read_body, read_openings, ship_document
from fleetopt.io.documents import Document, Settings
from fleetopt.io.rule_sets import Rules, read_rule_sets, split_rules, with_rules
from fleetopt.io.ship_schema import ConditionSection, HoldSection, ShipFile
from fleetopt.io.text import read_text
from fleetopt.io.weights import read_weights
from fleetopt.ship.model import Bridge, LoadingCondition, Ship
from fleetopt.ship.spaces import HOLD, CapacityTable, Space
from fleetopt.ship.weights import Weight, Weights

MAX_HOLD_HEIGHTS = 1_000


def read_ship(source: str | Path, settings: Settings | None = None, rules: Rules | None = None) -> Ship:
    """A ship or vessel file, a bare hull, or an example. ``rules`` replace those of the file and of every condition."""
    path = examples.locate(source, "ship.toml", "vessel.toml")
    if text := _benchmark_text(path):
        if settings:
            raise InputError(f"{path}: --set changes the keys of a TOML file, and this is a benchmark file.")
        ship = benchmark.parse_vessel(text, path)
        return ship if rules is None else with_rules(ship, rules)
    document = ship_document(path, settings)
    file, rules = document.parse(ShipFile), None if rules is None else split_rules(rules)
    ship = _bare_ship(file, document)
    if file.tables and file.limits:
        ship = vessels.with_vessel_tables(ship, file.tables, file.limits, document)
    own_rules = read_rule_sets(file.rules if rules is None else rules, file.rule_settings, document)
    conditions: dict[str, LoadingCondition] = {}
    for number, given in enumerate(file.conditions, start=1):
        names = next(each for each in (rules, given.rules, file.rules) if each is not None)
        merged = {name: file.rule_settings.get(name, {}) | values for name, values in given.rule_settings.items()}
        found = read_rule_sets(names, file.rule_settings | merged, document)
        condition = replace(_condition(given, number, ship, document), rules=found, rule_settings=merged)
        key = condition.name
        while key in conditions:  # Two may have one name.
            key += f" ({number})"
        conditions[key] = condition
    return replace(
        ship, rules=own_rules, conditions=conditions, inputs=tuple(document.inputs), warnings=document.warnings
    )


def hold_of(curve: HoldSection, document: Document) -> Space:
    if len(curve.heights) > MAX_HOLD_HEIGHTS:
        raise document.error(f"the hold has {len(curve.heights):,} heights, and the limit is {MAX_HOLD_HEIGHTS:,}.")
    if curve.volumes[-1] == 0 or (curve.heights[0] == curve.floor and curve.volumes[0] > 0):
        raise document.error("the hold's volumes must rise from 0 at its floor.")
    heights, volumes = np.array([curve.floor, *curve.heights]), np.array([0.0, *curve.volumes])
    used = slice(np.flatnonzero(volumes == 0)[-1], volumes.argmax() + 1)
    # A gap, as between a hold and the deck stow, gets a trace of volume so that the level stays continuous.
    gaps = np.cumsum(np.diff(volumes[used], prepend=-1.0) == 0)
    return Space("hold", CapacityTable(heights[used], volumes[used] + 1e-9 * volumes[-1] * gaps))


def _benchmark_text(path: Path) -> str:
    """The text of a vessel of the stowage benchmark, and none for any other file."""
    text = ""
    if path.suffix.lower() not in (".toml", *mesh_files.READERS):
        with suppress(InputError):  # The file's own reader names the fault.
            text = read_text(path, limits.TOML_BYTES)
    if benchmark.opens_with(text, "Parameters"):
        raise InputError(f"{path}: this is a load list, and a vessel is needed here.")
    return text if benchmark.opens_with(text, "Ship") else ""


def _bare_ship(file: ShipFile, document: Document) -> Ship:
    hull, light, spaces = file.hull, file.lightship, {}
    body = read_body(hull, document) if hull else None
    if file.tables:
        body = vessels.vessel_body(file, file.tables, body, document)
    assert body is not None
    try:
        spaces = {HOLD: hold_of(file.hold, document)} if file.hold else {}
    except InputError as error:  # Only `load` needs the hold.
        document.warnings.append(f"{error} It is left out.")
    return Ship(
        name=file.name or document.path.stem,
        body=body,
        spaces=spaces,
        openings=read_openings(hull, body, document) if hull else [],
        lightship=Weights([Weight("Lightship", light.mass, light.kg)] if light else []),
        bridge=Bridge(file.bridge.x, file.bridge.z) if file.bridge else None,
        density=file.water_density,
        design_draught=hull.draught if hull else None,
        particulars={"speed": file.speed, **(hull_particulars(hull, body) if hull else {})},
        rule_settings=file.rule_settings,
        source=str(document.path),
    )


def _condition(given: ConditionSection, number: int, ship: Ship, document: Document) -> LoadingCondition:
    name, density, body = given.name or f"Condition {number}", given.water_density or ship.density, ship.body
    if given.trim is not None and not isinstance(body, BookletBody):
        raise document.error(f"conditions[{number}].trim is for a booklet's tables. With a hull, give the lcg.")
    if given.weights is not None:
        weights = read_weights(document.linked(given.weights), document.warnings, body.centreplane)
        if weights.lcg is not None and given.trim is not None:
            raise document.error(f"conditions[{number}].trim follows from the weights, and cannot be given too.")
    else:
        mass = given.displacement or _volume(ship, name, given.draught or 0.0, given.trim) * density
        tcg = 0.0 if given.tcg is None else given.tcg - body.centreplane
        weights = Weights([Weight("Ship and cargo", mass, given.kg or 0.0, given.lcg, tcg)])
    if given.free_surface_moment:
        weights += Weights([Weight("Free surfaces", 0.0, 0.0, free_surface_moment=given.free_surface_moment)])
    if weights.mass < ship.lightship.mass * (1 - 1e-9):
        document.warnings.append(f'"{name}" weighs less than the lightship. A list of weights must include it.')
    return LoadingCondition(
        name=name,
        weights=weights,
        density=density,
        trim=given.trim,
        windage=(given.windage_area, given.windage_height) if given.windage_area and given.windage_height else None,
        flooding_angle=given.flooding_angle,
        deck_edge_angle=given.deck_edge_angle,
        deck_containers=given.deck_containers,
    )


def _volume(ship: Ship, name: str, draught: float, trim: float | None) -> float:
    """At even keel, unless a booklet is entered with a trim."""
    with ship.explaining(f'condition "{name}"'):
        if trim and isinstance(ship.body, BookletBody):
            return ship.body.volume(draught, trim)
        return float(ship.body.hydrostatics(np.array([draught])).volume[0])
