"""The constants of the ship model, as a study file gives them. docs/study-file.md says where each comes from."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fleetopt.core.schema import Fraction, NonNegative, Positive, Schema
from series60.family import Erection, Opening
from series60.hull import SEA_WATER

NonZeroFraction = Annotated[float, Field(gt=0, le=1)]


class Superstructure(Schema):
    """Length over L, and height over D."""

    length: Annotated[float, Field(ge=0, le=0.45)]
    height: Fraction = 0.33


class Hatch(Schema):
    """It runs from the poop to the forecastle. Breadth over B, and the coaming's height over D."""

    breadth: NonZeroFraction = 0.85
    height: Fraction = 0.20


class DownfloodingPoint(Schema):
    """x over L, y over B/2, and the height above deck over D."""

    x: Fraction
    y: Fraction
    height: NonNegative


class ParentHull(Schema):
    file: str | None = None
    draught: Positive | None = None
    """The design draught of the hull in ``file``. Its other dimensions are measured unless given."""
    length: Positive | None = None
    breadth: Positive | None = None
    depth: Positive | None = None
    unit: str | None = None
    scale: Positive | None = None
    up: str | None = None
    forward: str | None = None


class HullSettings(ParentHull):
    forecastle: Superstructure = Superstructure(length=0.07)
    poop: Superstructure = Superstructure(length=0.15)
    hatch: Hatch = Hatch()
    openings: list[DownfloodingPoint] = Field(default=[DownfloodingPoint(x=0.12, y=0.6, height=0.7)], max_length=50)

    @model_validator(mode="before")
    @classmethod
    def _keep_default_lengths(cls, given: object) -> object:
        """So that a height can be set alone."""
        if not isinstance(given, dict):
            return given
        ends = [name for name in ("forecastle", "poop") if isinstance(given.get(name), dict)]
        return given | {name: dict(cls.model_fields[name].default) | given[name] for name in ends}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.file is not None and self.draught is None:
            raise ValueError("a hull file needs its design draught: give hull.draught")
        for name in ParentHull.model_fields:
            if self.file is None and getattr(self, name) is not None:
                raise ValueError(f"{name} describes hull.file, and there is none. Dimensions belong in [variables]")
        return self

    @property
    def hatch_ends(self) -> tuple[float, float]:
        return self.poop.length, 1 - self.forecastle.length

    @property
    def erections(self) -> tuple[Erection, ...]:
        every = (
            Erection(0.0, self.poop.length, self.poop.height),
            Erection(*self.hatch_ends, self.hatch.height, self.hatch.breadth),
            Erection(1 - self.forecastle.length, 1.0, self.forecastle.height),
        )
        return tuple(each for each in every if each.fore > each.aft and each.height > 0)

    @property
    def downflooding(self) -> tuple[Opening, ...]:
        return tuple(Opening(each.x, each.y, each.height) for each in self.openings)


class Arrangement(Schema):
    """Metres, unless a fraction."""

    aft_length: Annotated[float, Field(ge=0, le=0.45)] = 0.15
    """Over L: the aft peak and the engine room. The hold starts here, or at the poop's end if that is further."""
    side_width: NonNegative = 1.1
    bay_pitch: Positive = 6.3
    row_pitch: Positive = 2.5
    tier_pitch: Positive = 2.6
    hold_clearance: NonNegative = 0.15
    hatch_cover: NonNegative = 0.5
    deck_extra_bays: Annotated[int, Field(ge=0)] = 0
    deck_extra_rows: Annotated[int, Field(ge=0)] = 0
    deck_tiers: NonNegative = 3.0
    house_length: Fraction = 0.10
    house_height: NonNegative = 7.5
    air_height: NonNegative | None = None
    """The highest point above the main deck, with all that can be lowered down. By default the top of the house."""
    bilge_keel_area: Annotated[float, Field(ge=0, le=0.1)] = 0.012
    """Over L·B."""
    slack_tank_length: Fraction = 0.10
    slack_tank_breadth: Fraction = 0.25
    ballast_share: Fraction = 0.7
    """Of the double bottom and wings beside the hold."""
    shear_limit: Positive | None = None
    bending_limit: Positive | None = None
    """In t and t·m, for the exported vessel only. By default they come from a rule formula."""


class Weights(Schema):
    steel_coefficient: Positive = 0.030
    erection_factor: Fraction = 0.85
    house_factor: Fraction = 0.75
    """What the side areas of poop and forecastle, and of the house, count for in Watson's numeral."""
    outfit_coefficient: NonNegative = 0.25
    service: Literal["unrestricted", "restricted"] = "unrestricted"
    restricted_factor: NonZeroFraction = 0.75
    margin: Fraction = 0.02
    kg_allowance: Fraction = 0.09
    """Over D: what the textbook centres miss on the one real ship of studies/validate_lightship.py that states hers."""
    consumables_kg: NonZeroFraction = 0.6
    """Over D."""
    stores: NonNegative = 40.0
    bunker_range: NonNegative = 3000.0


class Propulsion(Schema):
    screws: Literal[1, 2] = 1
    edition: Literal[1982, 1984] = 1984
    diameter: NonZeroFraction = 0.65
    """Over T."""
    lcb: Annotated[float, Field(ge=-4, le=3)] = 0.0
    """Per cent of the waterline, forward of its middle."""
    appendage_area: Fraction = 0.02
    """Over the hull's wetted surface."""
    max_wake: Annotated[float, Field(gt=0, le=0.7)] = 0.40
    shaft_efficiency: NonZeroFraction = 0.98
    sea_margin: NonNegative = 0.10
    """On calm-water resistance, for wind and fouling."""
    wave_height: NonNegative = 2.0
    """Significant, m."""
    head_seas: Fraction = 0.25
    """The fraction of the time at sea that such waves come from ahead."""
    service_rating: NonZeroFraction = 0.85
    fuel_rate: Positive = 190.0
    """g/kWh."""
    auxiliary_fuel_rate: Positive = 215.0
    auxiliary_power: NonNegative = 60.0
    """kW, besides 5 % of the main engine's rating."""
    carbon_factor: NonNegative = 3.206


class Prices(Schema):
    """In the study's currency."""

    steel: Positive = 3_800_000.0
    """Of 1,000 t, built."""
    outfit: NonNegative = 9_000.0
    """Of a tonne."""
    machinery: NonNegative = 1_500_000.0
    """Of 1,000 kW, installed."""
    container_fittings: NonNegative = 1_500.0
    """Of a slot."""
    series_exponent: Fraction = 0.05


class ReferenceShip(Schema):
    """A real ship. Each of its known figures scales the model's estimate for every design."""

    length: Positive
    breadth: Positive
    draught: Positive
    depth: Positive
    block_coefficient: Annotated[float, Field(ge=0.4, le=0.95)]
    speed: Positive
    teu: NonNegative = 0.0
    power: Positive | None = None
    lightship: Positive | None = None
    lightship_kg: Positive | None = None
    price: Positive | None = None

    @model_validator(mode="after")
    def _floats(self) -> Self:
        if self.draught >= self.depth:
            raise ValueError(f"her draught ({self.draught:g} m) is not below her depth ({self.depth:g} m)")
        displacement = SEA_WATER * self.length * self.breadth * self.draught * self.block_coefficient
        if self.lightship is not None and self.lightship >= displacement:
            raise ValueError(
                f"her lightship ({self.lightship:g} t) is not below her displacement ({displacement:.0f} t)"
            )
        return self


class Cargo(Schema):
    container_mass: Positive = 14.0
    """Tonnes a TEU, with the box."""
    container_kg: NonZeroFraction = 0.45
    """Over the box's height."""
    general_stowage_factor: Positive = 1.5
    bulk_stowage_factor: Positive = 1.25


class ShipSettings(Schema):
    hull: HullSettings = HullSettings()
    arrangement: Arrangement = Arrangement()
    weights: Weights = Weights()
    propulsion: Propulsion = Propulsion()
    prices: Prices = Prices()
    cargo: Cargo = Cargo()
    reference_ship: ReferenceShip | None = None
