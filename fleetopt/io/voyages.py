"""Voyage files: a vessel and the cargoes on offer. See docs/load.md."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fleetopt.cargo.bulk.buoyancy import Box
from fleetopt.cargo.bulk.kg_table import LimitingKgTable
from fleetopt.cargo.bulk.problem import Cargo, CargoProblem, Hold
from fleetopt.core.errors import InputError
from fleetopt.core.ranges import Names
from fleetopt.core.schema import NonNegative, Positive, Schema, validate
from fleetopt.io import examples, tables
from fleetopt.io.documents import Document, Settings, read_document
from fleetopt.io.rule_sets import NO_RULES, is_rule_file, read_rule_sets, rule_file
from fleetopt.io.ship_schema import Density, HoldSection, RuleSettings, Size
from fleetopt.io.ships import read_ship
from fleetopt.ship import model as ships
from series60.hull import SEA_WATER

MAX_CARGOES = 200
MAX_HOLD_HEIGHTS = 1_000
DENSITIES = (0.001, 25.0)
"""t/m³: from lighter than air to denser than any metal."""
LIGHTEST_USUAL_CARGO = 0.07
"""t/m³. A stowage factor in ft³/t that is read as m³/t falls below it."""

Amount = Annotated[float, Field(ge=1e-3, le=1e8)]
Height = Annotated[float, Field(ge=-1e3, le=1e3)]

_COLUMNS = [
    tables.Field("name", synonyms=("cargo", "commodity", "type"), text=True, required=False),
    tables.Field("density", "t/m3", required=False),
    tables.Field("stowage_factor", "m3/t", required=False),
    tables.Field("freight", "$/t", ("rate",)),
    tables.Field("min_mass", "t", ("min", "minimum", "least", "min quantity", "booked"), required=False),
    tables.Field("max_mass", "t", ("max", "maximum", "most", "max quantity", "available"), required=False),
    tables.Field("unit_mass", "t", ("unit weight", "lot", "lot size"), required=False),
]


class CargoSection(Schema):
    name: str | None = None
    density: Positive | None = None
    stowage_factor: Positive | None = None
    freight: NonNegative
    min_mass: NonNegative = 0.0
    max_mass: NonNegative | None = None
    unit_mass: Amount | None = None

    @property
    def tonnes_a_cubic_metre(self) -> float:
        return self.density or 1 / (self.stowage_factor or 1.0)

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if (self.density is None) == (self.stowage_factor is None):
            raise ValueError("give exactly one of density and stowage_factor")
        if not DENSITIES[0] <= (density := self.tonnes_a_cubic_metre) <= DENSITIES[1]:
            raise ValueError(f"no cargo has a density of {density:g} t/m³. Give it in t/m³, or stowage_factor in m³/t")
        minimum, maximum, unit = self.min_mass, math.inf if self.max_mass is None else self.max_mass, self.unit_mass
        if minimum > maximum:
            raise ValueError(f"min_mass is {minimum:g}, and must be at most max_mass, which is {maximum:g}")
        if unit and math.ceil(minimum / unit - 1e-7) > maximum / unit + 1e-7:
            raise ValueError(f"no integer of units of {unit:g} t lies between {minimum:g} and {maximum:g} t")
        return self


class VesselSection(Schema):
    ship: str | None = None
    length: Size | None = None
    breadth: Size | None = None
    draught: Size | None = None
    lightship: Amount | None = None
    lightship_kg: Height | None = None
    deadweight: Amount | None = None
    cargo_volume: Amount | None = None
    hold: HoldSection | None = None
    stores: NonNegative = 0.0
    stores_kg: Height | None = None
    free_surface_moment: NonNegative = 0.0


class VoyageFile(Schema):
    ship: str | None = None
    water_density: Density | None = None
    min_gm: Height | None = None
    rules: list[str] | None = None
    rule_settings: RuleSettings = Field(default={})
    ballast: bool = False
    vessel: VesselSection = Field(default_factory=VesselSection)
    cargo: list[CargoSection] = Field(default=[])


def read_voyage(
    source: str | Path, settings: Settings | None = None, rules: Names | None = None
) -> tuple[CargoProblem, LimitingKgTable | None, Document]:
    """A voyage file, or the example of that name, with its real ship if it has one. ``rules`` replace the file's."""
    document = read_document(source, "voyage", settings)
    table = document.data.pop("cargo") if isinstance(document.data.get("cargo"), str) else None
    file = document.parse(VoyageFile)
    cargoes = _cargoes(file.cargo if table is None else _cargo_table(table, document), document)
    real = _real_ship(file, file.rules if rules is None else rules, document)
    if file.min_gm is None and not (real and real.rules):
        raise document.error("min_gm is missing, and no rules stand in for it.")
    water = real.ship.density if real else file.water_density or SEA_WATER
    vessel = _Vessel(file.vessel, real.ship if real else None, water, document)
    light, moment = vessel.without_cargo()
    heaviest, hold = vessel.heaviest(), vessel.hold()
    if heaviest <= light * (1 + 1e-6):
        raise document.error(
            f"vessel: lightship and stores weigh {light:,.6g} t, and she may displace only {heaviest:,.6g} t."
        )
    voyage = CargoProblem(
        cargoes=[Cargo("Ballast", water, 0.0), *cargoes] if file.ballast else cargoes,
        lightship=light,
        lightship_kg=moment / light,
        deadweight=heaviest - light,
        cargo_volume=file.vessel.cargo_volume or float(hold.volumes[-1]),
        hold=hold,
        buoyancy=real.tabulate(light, heaviest) if real else vessel.box(),
        min_gm=-math.inf if file.min_gm is None else file.min_gm,
    )
    return voyage, real, document


def _cargo_table(name: str, document: Document) -> list[CargoSection]:
    records = tables.read_table(document.linked(name), _COLUMNS)
    document.warnings += records.warnings
    if not (records.has("density") or records.has("stowage_factor")):
        raise InputError(f'{records.source}: there is no column "density" or "stowage_factor".')
    _check_count(len(records), records.source)
    return [validate(CargoSection, row, records.place(index)) for index, row in enumerate(records.rows())]


def _check_count(count: int, source: object) -> None:
    if count > MAX_CARGOES:
        raise InputError(f"{source}: there are {count:,} cargoes, and the limit is {MAX_CARGOES}.")


def _cargoes(sections: Sequence[CargoSection], document: Document) -> list[Cargo]:
    if not sections:
        raise document.error('cargo is missing. Add [[cargo]] tables, or name a table file: cargo = "cargo.csv".')
    _check_count(len(sections), document.path)
    cargoes = [
        Cargo(
            name=each.name or f"Cargo {number}",
            density=each.tonnes_a_cubic_metre,
            freight=each.freight,
            minimum=each.min_mass,
            maximum=math.inf if each.max_mass is None else each.max_mass,
            unit_mass=each.unit_mass or 0.0,
        )
        for number, each in enumerate(sections, start=1)
    ]
    document.warnings += [
        f"{each.name} stows at {1 / each.density:.3g} m³/t, which is very light. If that is in ft³/t, divide by 35.3."
        for each in cargoes
        if each.density < LIGHTEST_USUAL_CARGO
    ]
    return cargoes


def _real_ship(file: VoyageFile, rules: Names | None, document: Document) -> LimitingKgTable | None:
    """The ship file's own rules apply only where the voyage sets no limit at all."""
    if file.ship and file.vessel.ship:
        raise document.error("ship is given twice, once under [vessel].")
    name = file.ship or file.vessel.ship
    if not name:
        if rules and list(rules) != [NO_RULES]:
            raise document.error('rules need a whole hull: name a ship file with ship = "ship.toml". It may be a box.')
        return None
    if file.vessel.length or file.vessel.breadth:
        raise document.error("vessel.length and vessel.breadth describe a box, and cannot stand beside a ship file.")
    path = document.linked(name)
    # Read here first, so that paths are relative to the voyage and its faults are laid at its door.
    read_rule_sets([NO_RULES] if rules is None else rules, file.rule_settings, document)
    rules = rules and [str(rule_file(each, document).absolute()) if is_rule_file(each) else each for each in rules]
    changes = {f"rule_settings.{rule}.{key}": v for rule, keys in file.rule_settings.items() for key, v in keys.items()}
    ship, own = read_ship(name if name in examples.names("ship.toml") and not path.exists() else path, changes, rules)
    document.inputs += own.inputs
    document.warnings += own.warnings
    ship = replace(ship, density=file.water_density or ship.density)
    return LimitingKgTable(ship, ship.rules if rules or file.min_gm is None else [], file.vessel.free_surface_moment)


@dataclass(frozen=True)
class _Vessel:
    """The voyage's ``[vessel]``, with the ship file to fill what it leaves out."""

    given: VesselSection
    ship: ships.Ship | None
    water_density: float
    document: Document

    def box(self) -> Box:
        return Box(self._value("length"), self._value("breadth"), self.water_density)

    def without_cargo(self) -> tuple[float, float]:
        """Her mass, and its moment about the keel with that of the free surfaces."""
        mass, stores = self._lightship(), self.given.stores
        kg = self._value("lightship_kg", self.ship.lightship.kg if self.ship and self.ship.lightship else None)
        stores_moment = stores * self._value("stores_kg") if stores else 0.0
        return mass + stores, mass * kg + stores_moment + self.given.free_surface_moment

    def heaviest(self) -> float:
        """The displacement that the deadweight and the load-line draught both allow."""
        draught = self.given.draught or (self.ship.design_draught if self.ship else None)
        if draught is None:
            return self._lightship() + self._value("deadweight")
        if self.ship and draught > (deepest := self.ship.body.draughts[1]):
            raise self.document.error(f"the draught is {draught:g} m, and the ship is known only to {deepest:g} m.")
        at_marks = self.ship.displacement(draught) if self.ship else self.water_density * self.box().area * draught
        by_deadweight = self._lightship() + (self.given.deadweight or math.inf)
        if math.inf > by_deadweight > at_marks * (1 + 1e-9):
            left = at_marks - self._lightship()
            self.document.warnings.append(f"The draught of {draught:g} m allows a deadweight of only {left:,.1f} t.")
        return min(at_marks, by_deadweight)

    def hold(self) -> Hold:
        curve = self.given.hold or (self.ship.hold if self.ship else None)
        if curve is None and self.ship is None:
            return Hold.prism(0.0, self.box().area, self._value("cargo_volume"))
        error = self.document.error
        if curve is None:
            raise error("vessel.hold is missing, and the ship file has no [hold]. Give its floor, heights and volumes.")
        if len(curve.heights) > MAX_HOLD_HEIGHTS:
            raise error(f"the hold has {len(curve.heights):,} heights, and the limit is {MAX_HOLD_HEIGHTS:,}.")
        if curve.volumes[-1] == 0 or (curve.heights[0] == curve.floor and curve.volumes[0] > 0):
            raise error("the hold's volumes must rise from 0 at its floor.")
        if (self.given.cargo_volume or 0.0) > curve.volumes[-1] * (1 + 1e-9):
            raise error(f"vessel.cargo_volume is more than the hold's {curve.volumes[-1]:,.6g} m³. Extend vessel.hold.")
        heights, volumes = np.array([curve.floor, *curve.heights]), np.array([0.0, *curve.volumes])
        used = slice(np.flatnonzero(volumes == 0)[-1], volumes.argmax() + 1)
        # A gap, as between a hold and the deck stow, gets a trace of volume so that the level stays continuous.
        gaps = np.cumsum(np.diff(volumes[used], prepend=-1.0) == 0)
        return Hold(heights[used], volumes[used] + 1e-9 * volumes[-1] * gaps)

    def _lightship(self) -> float:
        return self._value("lightship", self.ship.lightship.mass if self.ship and self.ship.lightship else None)

    def _value(self, key: str, from_ship: float | None = None) -> float:
        value: float | None = getattr(self.given, key)
        if (value := from_ship if value is None else value) is None:
            raise self.document.error(f"vessel.{key} is missing{', and the ship file has none' if self.ship else ''}.")
        return value
