"""Ship files: a hull with its loading conditions."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.core.ranges import Names
from fleetopt.geometry.body import Body
from fleetopt.geometry.booklet import BookletBody
from fleetopt.geometry.hull_body import HullBody, SurfaceMesh
from fleetopt.geometry.meshes import surface
from fleetopt.geometry.meshes.imported import GivenDimensions
from fleetopt.io import hulls
from fleetopt.io.booklets import read_booklet
from fleetopt.io.documents import Document, Settings, checked_document, read_document
from fleetopt.io.parents import read_parent
from fleetopt.io.rule_sets import read_rule_sets
from fleetopt.io.ship_schema import ConditionSection, HullSection, ShipFile
from fleetopt.io.weights import Totals, read_weights
from fleetopt.ship.model import Hold, Lightship, Loading, Ship
from series60.family import Erection, HullFamily
from series60.forms import Box, Form, Series60

FILE_SECTIONS = 600
"""Tables need the waterplane, which takes more sections than volume and levers do where a flat stern leaves it."""
_CAD_SUFFIXES = (".3dm", ".dwg", ".dxf", ".fbm", ".gdf", ".iges", ".igs", ".msd", ".step", ".stp")


def read_ship(
    source: str | Path, settings: Settings | None = None, rules: Names | None = None
) -> tuple[Ship, Document]:
    """A ship file, a bare hull file, or an example. ``rules`` replace those of the file and of every condition.

    The document holds the files that were read, and the notes that belong in a result's warnings.
    """
    document = _document(source, settings)
    file = document.parse(ShipFile)
    body = _body(file.hull, document)
    ship = Ship(
        name=file.name or document.path.stem,
        body=body,
        source=str(document.path),
        density=file.water_density,
        design_draught=file.hull.draught,
        facts={"speed": file.speed, **_hull_facts(file.hull, body)},
        rules=read_rule_sets(file.rules if rules is None else rules, file.rule_settings, document),
        lightship=Lightship(**dict(file.lightship)) if file.lightship else None,
        hold=Hold(**dict(file.hold)) if file.hold else None,
    )
    conditions = []
    for number, given in enumerate(file.conditions, start=1):
        names = next(each for each in (rules, given.rules, file.rules) if each is not None)
        merged = {name: file.rule_settings.get(name, {}) | values for name, values in given.rule_settings.items()}
        own_rules = read_rule_sets(names, file.rule_settings | merged, document)
        conditions.append(replace(_loading(given, number, ship, document), rules=own_rules))
    return replace(ship, conditions=conditions), document


def _document(source: str | Path, settings: Settings | None) -> Document:
    path = Path(source)
    if path.suffix.lower() in hulls.SUFFIXES:
        return checked_document(path, {"hull": {"file": path.name}}, settings)
    if path.suffix.lower() in _CAD_SUFFIXES:
        raise InputError(f"{path}: this format is not read. Export the hull as STL, OBJ or PLY.")
    return read_document(source, "ship", settings)


def _body(hull: HullSection, document: Document) -> Body:
    size = (hull.length or 0.0, hull.breadth or 0.0, hull.depth or 0.0)  # The schema demands them where they are used.
    if hull.hydrostatics is not None:
        return read_booklet(hull, document, *size)
    body = _form_body(hull, document, *size) if hull.file is None else _file_body(hull.file, hull, document)
    for number, each in enumerate(hull.openings, start=1):
        if abs(each.x - body.aft_perpendicular - body.length / 2) > 0.6 * body.length or abs(each.y) > body.breadth:
            document.warnings.append(f"hull.openings[{number}] lies off the ship. Is it from the hull's origin, in m?")
    body.openings = np.array([(each.x, abs(each.y), each.z) for each in hull.openings]).reshape(-1, 3)
    return body


def _file_body(name: str, hull: HullSection, document: Document) -> HullBody:
    stated = GivenDimensions(hull.length, hull.breadth, hull.depth, hull.draught, hull.aft_perpendicular)
    placing = hull.model_dump(include={"unit", "up", "forward", "fair"})
    shape = hulls.read_shape(document.linked(name), stated, FILE_SECTIONS, document.warnings, **placing)
    return HullBody(
        shape.hull,
        lambda: (shape.triangles, surface.areas(shape.triangles) * shape.outer),
        centreplane=shape.centreplane,
        baseline=shape.baseline,
    )


def _form_body(hull: HullSection, document: Document, length: float, breadth: float, depth: float) -> HullBody:
    spans = [(each.aft, each.fore, each.height, each.breadth) for each in hull.hatches]
    if hull.poop:
        spans.append((0.0, hull.poop.length, hull.poop.height, breadth))
    if hull.forecastle:
        spans.append((length - hull.forecastle.length, length, hull.forecastle.height, breadth))
    for aft, fore, _, _ in spans:
        if aft < -1e-9 or fore > length + 1e-9:
            raise document.error(
                f"hull: an erection runs from {aft:g} to {fore:g} m, and the hull from 0 to {length:g} m."
            )
    erections = [Erection(aft / length, fore / length, high / depth, wide / breadth) for aft, fore, high, wide in spans]
    size = (length, breadth, hull.draught or depth / 2, depth)
    form: Form = Box() if hull.form == "box" else Series60()
    if hull.parent and hull.parent.file:
        form = read_parent(document.linked(hull.parent.file), hull.parent, document.warnings)
    try:
        family = HullFamily(form, tuple(e for e in erections if e.fore > e.aft))
        lines = family.lines(hull.block_coefficient or 1.0)
    except ValueError as error:
        raise document.error(f"hull: {error}") from error

    def surface_mesh() -> SurfaceMesh:
        triangles = lines.mesh(*size)
        # Where the form has no breadth, as under the counter, its mesh is a thin plate that is no part of the ship.
        return triangles, surface.areas(triangles) * (np.abs(triangles[..., 1]).max(axis=1) > 1e-5 * breadth)

    return HullBody(lines.hull(*size), surface_mesh)


def _hull_facts(hull: HullSection, body: Body) -> dict[str, float]:
    """The hatch coamings within L/4 of amidships (IS Code Part B 2.3), and what damps her roll."""
    facts = {"bilge_keel_area": hull.bilge_keel_area, "sharp_bilge": hull.sharp_bilge}
    if hull.waterline_length or hull.form:
        facts["waterline_length"] = hull.waterline_length or body.length
    aft, fore = body.aft_perpendicular + body.length / 4, body.aft_perpendicular + 3 * body.length / 4
    lengths = np.array([max(min(each.fore, fore) - max(each.aft, aft), 0.0) for each in hull.hatches])
    if lengths.sum() > 0:
        facts["hatch_length"] = float(lengths.sum())
        facts["hatch_height"] = float(np.average([each.height for each in hull.hatches], weights=lengths))
        facts["hatch_breadth"] = float(np.average([each.breadth for each in hull.hatches], weights=lengths))
    return facts


def _loading(given: ConditionSection, number: int, ship: Ship, document: Document) -> Loading:
    name, density = given.name or f"Condition {number}", given.water_density or ship.density
    if given.trim is not None and isinstance(ship.body, HullBody):
        raise document.error(f"conditions[{number}].trim is for a booklet's tables. With a hull, give the lcg.")
    if given.weights is not None:
        totals = read_weights(document.linked(given.weights), document.warnings)
        if totals.lcg is not None and given.trim is not None:
            raise document.error(f"conditions[{number}].trim follows from the weights, and cannot be given too.")
    else:
        mass = given.displacement or _volume(ship, name, given.draught or 0.0, given.trim) * density
        totals = Totals(mass, given.kg or 0.0, given.lcg, given.tcg, 0.0)
    if ship.lightship and totals.displacement < ship.lightship.mass * (1 - 1e-9):
        document.warnings.append(f'"{name}" weighs less than the lightship. A list of weights must include it.')
    centreplane = ship.body.centreplane if isinstance(ship.body, HullBody) else 0.0
    return Loading(
        name=name,
        displacement=totals.displacement,
        kg=totals.kg,
        lcg=totals.lcg,
        trim=given.trim,
        tcg=0.0 if totals.tcg is None else totals.tcg - centreplane,
        free_surface_moment=totals.free_surface_moment + given.free_surface_moment,
        density=density,
        windage=(given.windage_area, given.windage_height) if given.windage_area and given.windage_height else None,
        flooding_angle=given.flooding_angle,
        deck_edge_angle=given.deck_edge_angle,
        deck_containers=given.deck_containers,
    )


def _volume(ship: Ship, name: str, draught: float, trim: float | None) -> float:
    """At even keel, unless a booklet is entered with a trim."""
    with ship.floating(f'condition "{name}"'):
        if trim and isinstance(ship.body, BookletBody):
            return ship.body.volume(draught, trim)
        return float(ship.body.particulars(np.array([draught])).volume[0])
