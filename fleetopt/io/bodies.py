"""A ship file's [hull], or a bare hull file, as a body."""

from pathlib import Path

import numpy as np

from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.core.toml_text import parse_toml
from fleetopt.geometry.body import Body, Opening
from fleetopt.geometry.hull_body import HullBody
from fleetopt.geometry.meshes import surface
from fleetopt.geometry.meshes.imported import GivenDimensions
from fleetopt.io import hulls
from fleetopt.io.bonjean import with_bonjean
from fleetopt.io.booklets import read_booklet
from fleetopt.io.documents import Document, Settings, checked_document, read_document
from fleetopt.io.parents import read_parent
from fleetopt.io.ship_schema import HullSection
from fleetopt.io.text import read_text
from series60.family import Erection, HullFamily
from series60.forms import Box, Form, Series60
from series60.modern import Modern

FILE_SECTIONS = 600
"""Tables need the waterplane, which takes more sections than volume and levers do where a flat stern leaves it."""


def ship_document(path: Path, settings: Settings | None) -> Document:
    if hulls.is_hull_file(path):
        return checked_document(path, {"hull": {"file": path.name}}, settings)
    if path.suffix.lower() not in ("", ".toml") and not _holds_toml(path):
        raise InputError(f"{hulls.unknown_format(path)} A ship file is TOML, and its name ends in .toml.")
    return read_document(path, "ship", settings)


def _holds_toml(path: Path) -> bool:
    """A ship file may have any name."""
    try:
        return bool(parse_toml(read_text(path, limits.TOML_BYTES), path))
    except InputError:
        return False


def read_body(hull: HullSection, document: Document) -> Body:
    size = (hull.length or 0.0, hull.breadth or 0.0, hull.depth or 0.0)  # The schema demands them where they are used.
    if hull.hydrostatics is not None:
        body = read_booklet(hull, document, *size)
        return with_bonjean(body, hull.bonjean, document) if hull.bonjean else body
    return _form_body(hull, document, *size) if hull.file is None else _file_body(hull.file, hull, document)


def _file_body(name: str, hull: HullSection, document: Document) -> HullBody:
    stated = GivenDimensions(hull.length, hull.breadth, hull.depth, hull.draught, hull.aft_perpendicular)
    options = hulls.FileOptions(hull.unit, hull.scale, hull.up, hull.forward, hull.fair)
    shape = hulls.read_shape(document.linked(name), options, stated, FILE_SECTIONS, document.warnings)
    return HullBody(
        shape.hull,
        lambda: (shape.triangles, surface.areas(shape.triangles) * shape.outer),
        centreplane=shape.centreplane,
        baseline=shape.baseline,
        waterline_length=hull.waterline_length,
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
    form: Form = Box() if hull.form == "box" else Modern() if hull.form == "modern" else Series60()
    if hull.parent and hull.parent.file:
        form = read_parent(document.linked(hull.parent.file), hull.parent, document.warnings)
    try:
        family = HullFamily(form, tuple(e for e in erections if e.fore > e.aft))
        lines = family.lines(hull.block_coefficient or 1.0)
    except ValueError as error:
        raise document.error(f"hull: {error}") from error
    return HullBody.from_lines(lines, size, hull.waterline_length)


def read_openings(hull: HullSection, body: Body, document: Document) -> list[Opening]:
    for number, each in enumerate(hull.openings, start=1):
        if abs(each.x - body.aft_perpendicular - body.length / 2) > 0.6 * body.length or abs(each.y) > body.breadth:
            document.warnings.append(f"hull.openings[{number}] lies off the ship. Is it from the hull's origin, in m?")
    return [
        Opening(
            each.x,
            abs(each.y) if each.mirrored else each.y - body.centreplane,
            each.z,
            each.kind == "weathertight",
            each.space,
            each.mirrored,
        )
        for each in hull.openings
    ]


def hull_particulars(hull: HullSection, body: Body) -> dict[str, float]:
    """The hatch coamings within L/4 of amidships (IS Code Part B 2.3), and what damps her roll."""
    particulars = {"bilge_keel_area": hull.bilge_keel_area, "sharp_bilge": hull.sharp_bilge}
    aft, fore = body.aft_perpendicular + body.length / 4, body.aft_perpendicular + 3 * body.length / 4
    lengths = np.array([max(min(each.fore, fore) - max(each.aft, aft), 0.0) for each in hull.hatches])
    if lengths.sum() > 0:
        particulars["hatch_length"] = float(lengths.sum())
        particulars["hatch_height"] = float(np.average([each.height for each in hull.hatches], weights=lengths))
        particulars["hatch_breadth"] = float(np.average([each.breadth for each in hull.hatches], weights=lengths))
    return particulars
