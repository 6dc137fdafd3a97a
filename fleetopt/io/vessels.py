"""The [tables] and [limits] of a container vessel. See docs/vessel-file.md."""

from dataclasses import replace

import numpy as np

from fleetopt.geometry.body import Body
from fleetopt.geometry.bonjean import BonjeanBody, BonjeanCurves
from fleetopt.geometry.booklet import BookletBody
from fleetopt.io import vessel_tables
from fleetopt.io.bonjean import ALIGNED, read_bonjean
from fleetopt.io.documents import Document
from fleetopt.io.ship_schema import LimitsSection, ShipFile, TablesSection
from fleetopt.io.tables import Records
from fleetopt.ship.limits import Limits
from fleetopt.ship.model import Ship

TABLES_AGREE = 0.01
"""The fraction of the maximum displacement by which the Bonjean areas may differ from the hydrostatic table."""


def vessel_body(file: ShipFile, tables: TablesSection, hull: Body | None, document: Document) -> Body:
    """A [hull] floats her, and a booklet's takes the Bonjean curves besides. Without one the tables float her."""
    length, density = hull.length if hull else file.length or 0.0, file.water_density
    if hull and (abs(hull.aft_perpendicular) > ALIGNED * length or hull.baseline or hull.centreplane):
        raise document.error("the tables measure from the aft perpendicular and the keel, and so must the hull.")
    if hull and file.length and abs(file.length / length - 1) > TABLES_AGREE:
        raise document.error(f"length is {file.length:g} m, but the hull's is {length:g} m. Give hull.length alone.")
    used = {"bonjean": not hull or isinstance(hull, BookletBody), "hydrostatics": not hull}
    if unused := [f"tables.{name}" for name, is_used in used.items() if getattr(tables, name) and not is_used]:
        document.warnings.append(f"{document.path}: the [hull] floats her, in place of {' and '.join(unused)}.")
    if hull and not (used["bonjean"] and tables.bonjean):
        return hull
    assert tables.bonjean is not None
    curves = read_bonjean(tables.bonjean, 0.0, length, document)
    if isinstance(hull, BookletBody):
        return replace(hull, bonjean=curves)
    assert tables.hydrostatics is not None
    table = vessel_tables.read_records(tables.hydrostatics.table(document), "hydrostatics", document.warnings)
    body = BonjeanBody(length, curves, vessel_tables.metacentres(table), density)
    _compare_displacements(curves, length, density, table, document.warnings)
    return body


def with_limits(ship: Ship, given: LimitsSection) -> Ship:
    limits = Limits(
        min_gm=given.min_gm if given.service_gm is None else max(given.min_gm, given.service_gm),
        service_gm=given.service_gm,
        max_tcg=given.max_tcg,
        trim=(given.min_trim, given.max_trim),
        max_draught=given.max_draught,
        min_draught_aft=given.min_draught_aft,
        min_draught_fore=given.min_draught_fore,
        max_displacement=min(given.max_displacement or np.inf, _at_load_line(ship, given.max_draught)),
    )
    return replace(ship, limits=limits)


def with_vessel_tables(ship: Ship, tables: TablesSection, box_kg: float, document: Document) -> Ship:
    """The ship with her slots, tanks, lightship and frames."""
    records = {
        name: vessel_tables.read_records(link.table(document), name, document.warnings)
        for name in ("locations", "tanks", "lightship", "frames")
        if (link := getattr(tables, name)) is not None
    }
    for table in records.values():
        _check_positions(ship.body, table)
    limits = replace(ship.limits, strength=vessel_tables.frames(records["frames"]) if "frames" in records else None)
    tanks = vessel_tables.tanks(records["tanks"], ship.density) if "tanks" in records else {}
    if twice := tanks.keys() & ship.spaces.keys():
        raise document.error(f'a tank is named "{twice.pop()}", which is the name of the [hold]. Rename it.')
    slots = replace(vessel_tables.locations(records["locations"]), box_kg=box_kg)
    lightship = vessel_tables.lightship(records["lightship"]) if "lightship" in records else ship.lightship
    ship = replace(ship, spaces={**ship.spaces, **tanks}, slots=slots, lightship=lightship, limits=limits)
    low, high = ship.displacements
    if high <= max(low, lightship.mass):
        raise document.error(
            f"the limits and the hydrostatic table allow displacements from {low:,.0f} t up to {high:,.0f} t, "
            f"which leaves nothing above the lightship's {lightship.mass:,.0f} t."
        )
    return ship


def _at_load_line(ship: Ship, draught: float) -> float:
    body = ship.body
    if not isinstance(body, BonjeanBody):
        return ship.displacement(draught)
    if draught > (last := body.curves.draughts[-1]):
        raise ship.error(f"limits.max_draught is above the Bonjean table's last draught, {last:g} m.")
    return body.curves.buoyancy(body.length, ship.density, draught, 0.0).total


def _check_positions(body: Body, table: Records) -> None:
    """Catch a table that measures x from midships, or in other units."""
    stern, bow = body.ends
    for name in filter(table.has, ("aft", "fore", "x")):
        inside = np.abs(table.numbers(name) - (stern + bow) / 2) <= (bow - stern) / 2 + 0.1 * body.length
        table.require(inside, f"{name} is outside the hull, which runs from {stern:g} to {bow:g} m")


def _compare_displacements(
    curves: BonjeanCurves, length: float, density: float, table: Records, warnings: list[str]
) -> None:
    stated, draughts, trims = table.numbers("displacement"), table.numbers("draught"), table.numbers("trim", 0.0)
    found = np.array(
        [curves.buoyancy(length, density, *waterline).total for waterline in zip(draughts, trims, strict=True)]
    )
    gaps = np.abs(found - stated) * (draughts <= curves.draughts[-1])
    if gaps.max() > TABLES_AGREE * stated.max():
        row = int(gaps.argmax())
        warnings.append(
            f"{table.place(row)}: the displacement is {stated[row]:,.0f} t, but the Bonjean areas give "
            f"{found[row]:,.0f} t. Draughts are taken from the Bonjean areas, and KM from this table."
        )
