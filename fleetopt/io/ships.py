"""Ship and vessel files."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fleetopt.core import limits
from fleetopt.core.errors import InputError, suggestion
from fleetopt.io import benchmark, examples, mesh_files, vessels
from fleetopt.io.bodies import hull_particulars, read_body, read_openings, ship_document
from fleetopt.io.conditions import read_condition
from fleetopt.io.documents import Document, Settings
from fleetopt.io.rule_sets import Rules, read_rule_sets, split_rules, with_rules
from fleetopt.io.ship_schema import HoldSection, ShipFile
from fleetopt.io.strength_limits import read_strength_limits
from fleetopt.io.subdivision import read_subdivision
from fleetopt.io.text import read_text
from fleetopt.io.weights import MAX_PARTS, listed_weights, read_exposed_decks, read_lightship
from fleetopt.ship.model import Bridge, LoadingCondition, Propeller, Ship
from fleetopt.ship.spaces import HOLD, CapacityTable, Space
from fleetopt.ship.weights import Weights
from series60.hull import SEA_WATER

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
    if file.limits:
        ship = vessels.with_limits(ship, file.limits)
    if file.tables:
        ship = vessels.with_vessel_tables(ship, file.tables, file.container_kg, document)
    ship = _fitted_out(ship, file, document)
    own_rules = read_rule_sets(file.rules if rules is None else rules, file.rule_settings, document)
    conditions: dict[str, LoadingCondition] = {}
    for number, given in enumerate(file.conditions, start=1):
        names = next(each for each in (rules, given.rules, file.rules) if each is not None)
        merged = {name: file.rule_settings.get(name, {}) | values for name, values in given.rule_settings.items()}
        found = read_rule_sets(names, file.rule_settings | merged, document)
        condition = replace(read_condition(given, number, ship, document), rules=found, rule_settings=merged)
        key = condition.name
        while key in conditions:  # Two may have one name.
            key += f" ({number})"
        conditions[key] = condition
    return replace(
        ship,
        rules=own_rules,
        conditions=conditions,
        inputs=tuple(dict.fromkeys(document.inputs)),
        warnings=list(dict.fromkeys(document.warnings)),
    )


def hold_of(curve: HoldSection, document: Document) -> Space:
    if len(curve.heights) > MAX_HOLD_HEIGHTS:
        raise document.error(f"the hold has {len(curve.heights):,} heights, and the limit is {MAX_HOLD_HEIGHTS:,}.")
    if curve.volumes[-1] == 0 or (curve.heights[0] == curve.floor and curve.volumes[0] > 0):
        raise document.error("the hold's volumes must rise from 0 at its floor.")
    heights, volumes = np.array([curve.floor, *curve.heights]), np.array([0.0, *curve.volumes])
    used = slice(np.flatnonzero(volumes == 0)[-1], volumes.argmax() + 1)
    return Space("hold", CapacityTable.with_gaps(heights[used], volumes[used]))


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
        lightship=read_lightship(light, document, body.centreplane) if light else Weights(),
        density=file.water_density,
        design_draught=hull.draught if hull else None,
        particulars={"speed": file.speed, **(hull_particulars(hull, body) if hull else {})},
        rule_settings=file.rule_settings,
        source=str(document.path),
    )


def _fitted_out(ship: Ship, file: ShipFile, document: Document) -> Ship:
    """With her spaces, her fittings and her own limits."""
    body, changes = ship.body, dict[str, Any]()
    if file.spaces is not None:
        from fleetopt.io.spaces import read_spaces

        spaces = read_spaces(file, body, document)
        if twice := spaces.keys() & ship.spaces.keys():
            raise document.error(f'two spaces are named "{twice.pop()}". Rename one.')
        changes["spaces"] = {**ship.spaces, **spaces}
    if file.bridge:
        changes["bridge"] = Bridge(file.bridge.x, file.bridge.z, [(each.x, each.z) for each in file.bridge.obstacles])
    if file.propeller:
        changes["propeller"] = Propeller(**file.propeller.model_dump())
    for key, point in (("bridge", file.bridge), ("propeller", file.propeller)):
        if point and not (body.ends[0] - 0.1 * body.length < point.x < body.ends[1]):
            raise document.error(f"{key}.x is {point.x:g} m, outside the ship. Is it from the hull's origin?")
    if file.bridge and file.bridge.z <= np.fmax(body.baseline + body.depth, ship.limits.max_draught or -np.inf):
        raise document.error(
            f"bridge.z is {file.bridge.z:g} m, which is under water or deck. Give the eye's height from z = 0."
        )
    if file.consumables is not None:
        changes["consumables"] = listed_weights(file.consumables, "consumables", body, document)
        if (count := len(changes["consumables"])) > MAX_PARTS:
            raise document.error(f"consumables has {count:,} items, and the limit is {MAX_PARTS:,}.")
    if file.exposed_decks:
        changes["exposed_decks"] = read_exposed_decks(
            file.exposed_decks.table(document), document.warnings, body.centreplane
        )
    own = replace(ship.limits, load_line=file.load_line)
    if file.load_line is not None and not body.draughts[0] < file.load_line <= body.draughts[1]:
        raise document.error(
            f"load_line is {file.load_line:g} m, and she is known from {body.draughts[0]:g} to {body.draughts[1]:g} m."
        )
    if file.load_line is not None:  # For the commands that load her.
        summer = ship.displacement(file.load_line) * SEA_WATER / ship.density
        own = replace(own, max_displacement=min(summer, own.max_displacement or summer))
    if file.strength_limits is not None:
        sea, harbour = read_strength_limits(file.strength_limits, body, document)
        own = replace(own, strength=sea, harbour_strength=harbour)
    ship = replace(ship, limits=own, **changes)
    for number, opening in enumerate(ship.openings, start=1):
        if opening.space is not None and opening.space not in ship.spaces:
            hint = suggestion(opening.space, ship.spaces)
            raise document.error(
                f'hull.openings[{number}] leads to "{opening.space}", and she has no such space. {hint}'
            )
    return replace(ship, subdivision=read_subdivision(file.subdivision, ship, document) if file.subdivision else None)
