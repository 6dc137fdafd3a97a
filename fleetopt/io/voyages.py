"""Voyage files: a vessel and the cargoes on offer. See docs/load.md."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from criteria import RuleSet
from fleetopt.analysis.rule_catalogue import NO_RULES
from fleetopt.cargo.bulk.problem import Cargo
from fleetopt.cargo.bulk.voyage import Voyage
from fleetopt.core.errors import InputError
from fleetopt.core.schema import NonNegative, Positive, Schema, validate
from fleetopt.geometry.box import BoxBody
from fleetopt.io import examples, tables
from fleetopt.io.documents import Document, Settings, checked_document, is_voyage, read_document
from fleetopt.io.hulls import TABLE_SUFFIXES
from fleetopt.io.links import linked_table
from fleetopt.io.rule_sets import Rules, is_rule_file, read_rule_sets, rule_file, split_rules, with_rules
from fleetopt.io.ship_schema import Density, HoldSection, RuleSettings, Size
from fleetopt.io.ships import hold_of, read_ship
from fleetopt.ship.model import Ship
from fleetopt.ship.spaces import HOLD, CapacityTable, Space, holds_as_one
from fleetopt.ship.weights import Weight, Weights
from series60.hull import SEA_WATER

MAX_CARGOES = 200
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
    source: str | Path,
    settings: Settings | None = None,
    rules: Rules | None = None,
    ship: Ship | str | Path | None = None,
) -> Voyage:
    """A voyage file, or the example of that name. ``rules`` and ``ship`` replace the file's.

    With a ship, a table of cargoes will do for the file.
    """
    if ship is not None and (path := Path(source)).suffix.lower() in TABLE_SUFFIXES:
        document = checked_document(path, {"cargo": path.name}, settings)
    else:
        document = read_document(examples.locate(source, "voyage.toml", "ship.toml", "vessel.toml"), "voyage", settings)
    if not is_voyage(document.path) and document.data.keys() & {"hull", "tables"}:
        raise document.error(
            "this is a ship, with no cargo on offer. Name a table of cargoes or a voyage file after it."
        )
    if table := linked_table(document.data.get("cargo"), "cargo", document):
        del document.data["cargo"]
    file = document.parse(VoyageFile)
    cargoes = _cargoes(file.cargo if table is None else _cargo_table(table, document), document)
    asked = file.rules if rules is None else rules
    named = _named_ship(file, ship, None if asked is None else split_rules(asked), document)
    # The ship's own rules apply only where the voyage sets no limit at all.
    applied = named.rules if named and (asked or (file.min_gm is None and named.body.max_heel)) else []
    if file.min_gm is None and not applied:
        raise document.error("min_gm is missing, and no rules stand in for it.")
    min_gm = named.limits.service_gm if named and file.min_gm is None else file.min_gm
    vessel, given = _Vessel(file, named, document), file.vessel
    whole = vessel.ship()
    return Voyage(
        ship=replace(whole, inputs=tuple(document.inputs), warnings=document.warnings),
        stores=vessel.stores(),
        cargoes=[Cargo("Ballast", whole.density, 0.0), *cargoes] if file.ballast else cargoes,
        cargo_volume=given.cargo_volume or whole.spaces[HOLD].capacity.volume,
        min_gm=-math.inf if min_gm is None else min_gm,
        rules=applied,
    )


def _cargo_table(table: tables.TableFile, document: Document) -> list[CargoSection]:
    records = tables.read_table(table, _COLUMNS)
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


def _named_ship(
    file: VoyageFile, given: Ship | str | Path | None, rules: list[str | RuleSet] | None, document: Document
) -> Ship | None:
    """None for a box."""
    if file.ship and file.vessel.ship:
        raise document.error("ship is given twice, once under [vessel].")
    if given is None and (name := file.ship or file.vessel.ship):
        path = document.linked(name)
        given = name if name in examples.names() and not path.exists() else path
    if given is None:
        if rules and rules != [NO_RULES]:
            raise document.error('rules need a whole hull: name a ship file with ship = "ship.toml". It may be a box.')
        return None
    if file.vessel.length or file.vessel.breadth:
        raise document.error("vessel.length and vessel.breadth describe a box, and cannot stand beside a ship file.")
    # Read here first, so that paths are relative to the voyage and its faults are laid at its door.
    read_rule_sets([NO_RULES] if rules is None else rules, file.rule_settings, document)
    rules = rules and [
        str(rule_file(each, document).absolute()) if isinstance(each, str) and is_rule_file(each) else each
        for each in rules
    ]
    if not isinstance(given, Ship):
        keys = {f"rule_settings.{rule}.{key}": v for rule, own in file.rule_settings.items() for key, v in own.items()}
        ship = read_ship(given, keys, rules)
    elif rules:
        merged = {rule: {**given.rule_settings.get(rule, {}), **own} for rule, own in file.rule_settings.items()}
        ship = with_rules(replace(given, rule_settings={**given.rule_settings, **merged}), rules)
    elif file.rule_settings:
        raise document.error("rule_settings need the rules to be named too.")
    else:
        ship = given
    document.inputs += ship.inputs
    document.warnings += ship.warnings
    return ship


@dataclass(frozen=True)
class _Vessel:
    """The voyage's ``[vessel]``, with the ship that it names to fill what it leaves out."""

    file: VoyageFile
    named: Ship | None
    document: Document

    def ship(self) -> Ship:
        ship = self.named or self._box()
        ship = replace(ship, density=self.file.water_density or ship.density, lightship=self._lightship())
        light, heaviest = (ship.lightship + self.stores()).mass, self._heaviest(ship)
        spaces = {**ship.spaces, HOLD: self._hold(ship)}
        if heaviest <= light * (1 + 1e-6):
            raise self.document.error(
                f"vessel: lightship and stores weigh {light:,.6g} t, and she may displace only {heaviest:,.6g} t."
            )
        return replace(ship, spaces=spaces, limits=replace(ship.limits, max_displacement=heaviest))

    def stores(self) -> Weights:
        given = self.file.vessel
        if self.named and self.named.consumables and "stores" not in given.model_fields_set:
            own = self.named.consumables
            return Weights([Weight("Stores", own.mass, own.kg, free_surface_moment=given.free_surface_moment)])
        kg = self._value("stores_kg") if given.stores else 0.0
        return Weights([Weight("Stores", given.stores, kg, free_surface_moment=given.free_surface_moment)])

    def _box(self) -> Ship:
        length, breadth, density = self._value("length"), self._value("breadth"), self.file.water_density or SEA_WATER
        draught = self.file.vessel.draught or (self._value("lightship") + self._value("deadweight")) / (
            density * length * breadth
        )
        return Ship(
            name=self.document.path.stem, body=BoxBody(length, breadth, draught), source=str(self.document.path)
        )

    def _lightship(self) -> Weights:
        own = self.named.lightship if self.named else Weights()
        mass = self._value("lightship", own.mass if own else None)
        return Weights([Weight("Lightship", mass, self._value("lightship_kg", own.kg if own else None))])

    def _heaviest(self, ship: Ship) -> float:
        """The displacement that the deadweight, the load-line draught and her own limit all allow."""
        given, light = self.file.vessel, float(ship.lightship.mass)
        own_limit = (
            ship.limits.max_displacement and ship.limits.max_displacement * ship.density / (self.named or ship).density
        )
        if (draught := given.draught or ship.design_draught) is None:
            return min(light + self._value("deadweight", own_limit), own_limit or math.inf)
        if draught > (deepest := ship.body.draughts[1]):
            raise self.document.error(f"the draught is {draught:g} m, and the ship is known only to {deepest:g} m.")
        at_load_line, by_deadweight = ship.displacement(draught), light + (given.deadweight or math.inf)
        if math.inf > by_deadweight > at_load_line * (1 + 1e-9):
            left = at_load_line - light
            self.document.warnings.append(f"The draught of {draught:g} m allows a deadweight of only {left:,.1f} t.")
        return min(at_load_line, by_deadweight, own_limit or math.inf)

    def _hold(self, ship: Ship) -> Space:
        given, error = self.file.vessel, self.document.error
        hold = (
            hold_of(given.hold, self.document)
            if given.hold
            else ship.spaces.get(HOLD) or holds_as_one(ship.spaces.values())
        )
        if hold is None and self.named is None:
            return Space(
                "hold", CapacityTable.prism(0.0, ship.body.length * ship.body.breadth, self._value("cargo_volume"))
            )
        if hold is None and any(each.kind == "cargo_tank" for each in ship.spaces.values()):
            raise ship.error(
                "her cargo spaces are tanks, and load stacks dry cargoes in a hold, with no free surfaces. "
                "For liquids, give the fills of her tanks in one of her [[conditions]], and run `fleetopt check`."
            )
        if hold is None or hold.kind != "hold":
            raise error(
                'vessel.hold is missing, and the ship file has no [hold] and no space of kind "hold". '
                "Give its floor, heights and volumes."
            )
        if (given.cargo_volume or 0.0) > (volume := hold.capacity.volume) * (1 + 1e-9):
            raise error(f"vessel.cargo_volume is more than the hold's {volume:,.6g} m³. Extend vessel.hold.")
        return hold

    def _value(self, key: str, from_ship: float | None = None) -> float:
        value: float | None = getattr(self.file.vessel, key)
        if (value := from_ship if value is None else value) is None:
            raise self.document.error(f"vessel.{key} is missing{', and the ship file has none' if self.named else ''}.")
        return value
