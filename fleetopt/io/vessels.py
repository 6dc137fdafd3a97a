"""A container vessel from our own vessel file or from the Larsen–Pacino benchmark's. See docs/vessel-file.md."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fleetopt.cargo.containers.hydrostatics import BonjeanTables
from fleetopt.cargo.containers.vessel import Limits, Vessel
from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.core.schema import NonNegative, Positive, Schema
from fleetopt.io import benchmark, examples, vessel_tables
from fleetopt.io.documents import Document, Settings, read_document
from fleetopt.io.tables import Records
from fleetopt.io.text import read_text
from series60.hull import SEA_WATER

NARROWEST_TRIM = 0.02
"""m. Whole containers cannot meet one exact trim."""
TABLES_AGREE = 0.01
"""The fraction of the maximum displacement by which the Bonjean areas may differ from the hydrostatic table."""

MAX_METRES = 1000.0

Metres = Annotated[float, Field(ge=-MAX_METRES, le=MAX_METRES)]


class _Tables(Schema):
    locations: str
    lightship: str
    frames: str
    bonjean: str
    hydrostatics: str
    tanks: str | None = None


class _Limits(Schema):
    max_draught: Positive
    min_trim: Metres
    max_trim: Metres
    min_gm: Metres = 0.15
    max_tcg: Annotated[float, Field(ge=0.001, le=MAX_METRES)] = 0.1
    min_draught_aft: NonNegative = 0.0
    max_displacement: Positive | None = None

    @model_validator(mode="after")
    def _leave_room(self) -> Self:
        if self.max_trim - self.min_trim < NARROWEST_TRIM - 1e-12:
            raise ValueError(f"max_trim must be at least {NARROWEST_TRIM} m above min_trim")
        if self.min_draught_aft >= self.max_draught:
            raise ValueError("min_draught_aft must be below max_draught")
        return self


class _VesselFile(Schema):
    name: str = ""
    length: Annotated[float, Field(ge=1, le=MAX_METRES)]
    water_density: Annotated[float, Field(ge=0.9, le=1.3)] = SEA_WATER
    tables: _Tables
    limits: _Limits


@dataclass(frozen=True)
class VesselSource:
    vessel: Vessel
    inputs: list[Path]
    warnings: list[str]
    cells: benchmark.Cells | None = None
    """A benchmark vessel's cells, in which its load lists place their boxes."""


def read_vessel(source: str | Path, settings: Settings | None = None) -> VesselSource:
    path = examples.locate(source, "vessel.toml")
    text = "" if path.suffix.lower() == ".toml" else read_text(path, limits.TOML_BYTES)
    if benchmark.opens_with(text, "Parameters"):
        raise InputError(f"{path}: this is a load list, and a vessel is needed here.")
    if not benchmark.opens_with(text, "Ship"):
        document = read_document(path, "vessel", settings)
        return VesselSource(_own_vessel(document), document.inputs, document.warnings)
    if settings:
        raise InputError(f"{path}: --set changes the keys of a TOML file, and this is a benchmark file.")
    vessel, cells = benchmark.parse_vessel(text, path)
    return VesselSource(vessel, [path], [], cells)


def require_metres(value: float | None, option: str, minimum: float = -MAX_METRES) -> None:
    """Refuse a limit, given in place of the file's, that the file could not have."""
    if value is not None and not minimum <= value <= MAX_METRES:
        raise InputError(f"{option} is {value:g}, and must be a number of metres from {minimum:g} to {MAX_METRES:g}.")


def _own_vessel(document: Document) -> Vessel:
    given = document.parse(_VesselFile)
    records = {
        name: vessel_tables.read_records(document.linked(link), name, document.warnings)
        for name in vessel_tables.FIELDS
        if (link := getattr(given.tables, name)) is not None
    }
    tables = BonjeanTables(
        given.length,
        given.water_density,
        *vessel_tables.bonjean(document.linked(given.tables.bonjean), document.warnings),
        vessel_tables.metacentres(records["hydrostatics"]),
    )
    _check_positions(document, tables, records)
    _compare_displacements(tables, records["hydrostatics"], document.warnings)
    wanted = given.limits
    if wanted.max_draught > tables.draughts[-1]:
        raise document.error(
            f"limits.max_draught is above the Bonjean table's last draught, {tables.draughts[-1]:g} m."
        )
    locations = vessel_tables.locations(records["locations"])
    members = np.array(locations.bays) == np.unique(locations.bays)[:, None]
    vessel = Vessel(
        name=given.name or document.path.stem,
        source=str(document.path),
        locations=locations,
        tanks=vessel_tables.tanks(records.get("tanks")),
        lightship=vessel_tables.lightship(records["lightship"]),
        frames=vessel_tables.frames(records["frames"]),
        hydrostatics=tables,
        limits=Limits(
            min_gm=wanted.min_gm,
            max_tcg=wanted.max_tcg,
            trim=(wanted.min_trim, wanted.max_trim),
            max_draught=wanted.max_draught,
            min_draught_aft=wanted.min_draught_aft,
            max_displacement=min(wanted.max_displacement or np.inf, tables.buoyancy(wanted.max_draught, 0.0).total),
        ),
        bays=np.array(sorted((locations.aft[bay].min(), locations.fore[bay].max()) for bay in members)),
    )
    minimum, maximum = vessel.displacements
    if maximum <= max(minimum, vessel.lightship.blocks.total):
        raise document.error(
            f"the limits and the hydrostatic table allow displacements from {minimum:,.0f} t up to {maximum:,.0f} t, "
            f"which leaves nothing above the lightship's {vessel.lightship.blocks.total:,.0f} t."
        )
    return vessel


def _check_positions(document: Document, tables: BonjeanTables, records: dict[str, Records]) -> None:
    """Catch a table that measures x from midships, or in other units."""
    length, stern, bow = tables.length, tables.stations[0], tables.stations[-1]
    if max(abs(stern), abs(bow - length)) > 0.2 * length:
        raise document.error(
            f"the Bonjean stations run from {stern:g} to {bow:g} m, but must run from about 0, "
            f"the aft perpendicular, to about the length, {length:g} m."
        )
    for table in records.values():
        for name in filter(table.has, ("aft", "fore", "x")):
            inside = np.abs(table.numbers(name) - (stern + bow) / 2) <= (bow - stern) / 2 + 0.1 * length
            vessel_tables.require(table, inside, f"{name} is outside the hull, which runs from {stern:g} to {bow:g} m")


def _compare_displacements(tables: BonjeanTables, table: Records, warnings: list[str]) -> None:
    stated, draughts, trims = table.numbers("displacement"), table.numbers("draught"), table.numbers("trim", 0.0)
    found = np.array([tables.buoyancy(*waterline).total for waterline in zip(draughts, trims, strict=True)])
    gaps = np.abs(found - stated) * (draughts <= tables.draughts[-1])
    if gaps.max() > TABLES_AGREE * stated.max():
        row = int(gaps.argmax())
        warnings.append(
            f"{table.place(row)}: the displacement is {stated[row]:,.0f} t, but the Bonjean areas give "
            f"{found[row]:,.0f} t. Draughts are taken from the Bonjean areas, and KM from this table."
        )
