"""The constants of the ship model, as a study file gives them. docs/study-file.md says where each comes from."""

from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fleetopt.core.schema import Fraction, NonNegative, Positive, Schema
from fleetopt.design.limits import Limits
from fleetopt.design.methods.canals import Canal
from series60.arrays import Array, Value
from series60.family import Erection, Opening
from series60.hull import SEA_WATER

NonZeroFraction = Annotated[float, Field(gt=0, le=1)]
Pitch = Annotated[float, Field(ge=1)]
TANK_FILLING = 0.98
NARROWEST_TRIM = 0.001
"""Over L."""


class Raised(Schema):
    """Its height above deck is given over D, or in metres."""

    height: NonNegative | None = None
    height_m: Annotated[float, Field(ge=0, le=50)] | None = None

    usual_height: ClassVar[float]
    """m."""

    @model_validator(mode="before")
    @classmethod
    def _has_one_height(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        stated = [key for key in ("height", "height_m") if given.get(key) is not None]
        if len(stated) > 1:
            raise ValueError("give height, over the depth, or height_m, in metres, and not both")
        return given if stated else given | {"height_m": cls.usual_height}

    @property
    def stands(self) -> bool:
        return bool(self.height or self.height_m)

    def metres(self, depth: Value) -> Array:
        return np.asarray((self.height or 0.0) * depth + (self.height_m or 0.0))


class Superstructure(Raised):
    length: Annotated[float, Field(ge=0, le=0.45)]
    """Over L."""
    height: Fraction | None = None

    usual_height = 2.5


class Hatch(Raised):
    """The coaming runs from the poop to the forecastle."""

    breadth: NonZeroFraction = 0.85
    """Over B."""
    height: Fraction | None = None
    trunk: bool = False
    """Whether it is built as the Load Line's trunk, with a gangway and rails, and so reduces her freeboard."""

    usual_height = 1.5


class DownfloodingPoint(Raised):
    """x over L, and y over B/2."""

    x: Fraction
    y: Fraction

    usual_height = 4.5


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
    form: Literal["series60", "modern"] = "series60"
    """Unless there is a ``file``."""
    freeboard: Literal["A", "B", "B-60", "inland"] = "B"
    inland_freeboard: NonNegative = 0.15
    """m."""
    safety_clearance: NonNegative | None = None
    """m, inland: from the water to the top of the coaming. By default 0.3, or 0.5 with open holds."""
    sheer: Annotated[float, Field(ge=0, le=10)] | None = None
    """m, at the forward perpendicular. Only the load line counts it. By default her type's, and none in rivers."""
    forecastle: Superstructure = Superstructure(length=0.07)
    poop: Superstructure = Superstructure(length=0.15)
    hatch: Hatch = Hatch()
    openings: list[DownfloodingPoint] = Field(default=[DownfloodingPoint(x=0.12, y=0.6)], max_length=50)

    @model_validator(mode="before")
    @classmethod
    def _keep_default_lengths(cls, given: object) -> object:
        """So that a height can be set alone."""
        if not isinstance(given, dict):
            return given
        ends = [name for name in ("forecastle", "poop") if isinstance(given.get(name), dict)]
        return given | {name: {"length": cls.model_fields[name].default.length} | given[name] for name in ends}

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
            (0.0, self.poop.length, 1.0, self.poop),
            (*self.hatch_ends, self.hatch.breadth, self.hatch),
            (1 - self.forecastle.length, 1.0, 1.0, self.forecastle),
        )
        return tuple(
            Erection(aft, fore, each.height or 0.0, breadth, each.height_m or 0.0)
            for aft, fore, breadth, each in every
            if fore > aft and each.stands
        )

    @property
    def downflooding(self) -> tuple[Opening, ...]:
        return tuple(Opening(each.x, each.y, each.height or 0.0, each.height_m or 0.0) for each in self.openings)


class Arrangement(Schema):
    """Metres, unless a fraction. What is None follows from her type and size."""

    aft_length: Annotated[float, Field(ge=0, le=0.45)] | None = 0.15
    """Over L: the aft peak and the engine room. The hold starts here, or at the poop's end if that is further.

    That of a bulk carrier or a tanker follows from her length.
    """
    length_overall: Annotated[float, Field(ge=1, le=1.2)] = 1.02
    """Over L, for `canals`, unless her hull is longer."""
    side_width: NonNegative | None = None
    double_bottom: Positive | None = None
    bay_pitch: Pitch = 6.3
    row_pitch: Pitch = 2.5
    tier_pitch: Pitch = 2.6
    hold_clearance: NonNegative = 0.15
    hatch_cover: NonNegative = 0.5
    open_holds: bool = False
    """Whether the stacks run on up from the hold, with no covers between."""
    deck_extra_bays: Annotated[int, Field(ge=0, le=30)] = 0
    deck_extra_rows: Annotated[int, Field(ge=0, le=30)] = 0
    deck_tiers: Annotated[float, Field(ge=0, le=30)] | None = None
    house_length: Fraction = 0.10
    house_height: NonNegative | None = None
    air_height: NonNegative | None = None
    """The highest point above the main deck, with all that can be lowered down. By default the top of the house."""
    bilge_keel_area: Annotated[float, Field(ge=0, le=0.1)] = 0.012
    """Over L·B."""
    slack_tank_length: Fraction = 0.15
    slack_tank_breadth: Fraction = 0.25
    """The most that a tank has, over L and B."""
    ballast_share: Fraction = 0.97
    """Of the double bottom and wings beside the hold."""
    shear_limit: Positive | None = None
    bending_limit: Positive | None = None
    """In t and t·m, amidships."""
    girder_strength: Positive = 1.0
    """The bending that she may have in still water, over what the least rule modulus allows."""


class Weights(Schema):
    steel_coefficient: Positive = 0.030
    steel_exponent: Annotated[float, Field(ge=1, le=2)] = 1.36
    erection_factor: Fraction = 0.85
    house_factor: Fraction = 0.75
    """What the side areas of poop and forecastle, and of the house, count for in Watson's numeral."""
    outfit_coefficient: NonNegative = 0.25
    service: Literal["unrestricted", "restricted"] = "unrestricted"
    restricted_factor: NonZeroFraction = 0.75
    margin: Fraction = 0.02
    kg_allowance: Fraction = 0.10
    """Over D: what the textbook centres miss on the one real ship of studies/validate_lightship.py that states hers."""
    consumables_kg: NonZeroFraction = 0.6
    """Over D."""
    stores: NonNegative = 40.0
    bunker_range: NonNegative | None = None
    fuel_density: Annotated[float, Field(ge=0.4, le=1.1)] = 0.9


class Propulsion(Schema):
    speed_draught: Positive | None = None
    """m: where the speed is contracted, if that is less than the summer draught."""
    power_factor: Positive = 1.0
    """What ships of her type need, over the method's power."""
    screws: Literal[1, 2] = 1
    edition: Literal[1982, 1984] = 1984
    diameter: NonZeroFraction | None = 0.65
    """Over T. That of a bulk carrier or a tanker follows from her displacement."""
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
    steel_exponent: NonZeroFraction = 0.85
    outfit: NonNegative = 9_000.0
    """Of a tonne."""
    machinery: NonNegative = 1_500_000.0
    """Of 1,000 kW, installed."""
    container_fittings: NonNegative = 1_500.0
    """Of a slot."""
    series_exponent: Fraction = 0.05
    index: Positive = 1.0
    """The state of the market: a factor on the whole."""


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
    liquid_density: Annotated[float, Field(ge=0.4, le=2.5)] = 0.9

    def stowage_factor(self, cargo: str) -> float:
        """m³ of hold or tank for a tonne."""
        liquid = 1 / (TANK_FILLING * self.liquid_density)
        return {"general": self.general_stowage_factor, "bulk": self.bulk_stowage_factor, "liquid": liquid}.get(
            cargo, 0
        )


class Loading(Schema):
    """What each loading condition is held to, besides the stability rules."""

    conditions: list[str] | None = Field(default=None, min_length=1, max_length=50)
    """By default, all that occur in her service."""
    stern_trim: Annotated[float, Field(ge=0, le=0.1)] = 0.015
    head_trim: Annotated[float, Field(ge=0, le=0.1)] = 0.0
    """Over L."""
    propeller_immersion: Annotated[float, Field(ge=0, le=2)] = 1.0
    """The depth of its lowest point, over its diameter."""
    forward_draught: NonNegative | None = None
    """m, at sea."""
    min_gm: NonNegative | None = None
    icing: Annotated[float, Field(ge=0, le=10)] = 0.0
    """Times the standard allowance."""

    @model_validator(mode="after")
    def _leaves_room(self) -> Self:
        if self.stern_trim + self.head_trim < NARROWEST_TRIM:
            raise ValueError(f"stern_trim and head_trim must together be at least {NARROWEST_TRIM}")
        return self


class Emissions(Schema):
    eedi_phase: Literal[0, 1, 2, 3, "none"] = "none"
    eedi_reduction: Annotated[float, Field(ge=0, lt=1)] | None = None
    """From the reference line, in place of the phase's."""
    cii_rating: Literal["A", "B", "C", "D"] | None = None
    """The worst that is accepted."""
    cii_year: Annotated[int, Field(ge=2023, le=2030)] = 2026
    ets_price: NonNegative = 0.0
    """Of a tonne of CO₂."""
    ets_share: Fraction = 1.0
    """Of her emissions: all between ports of the EU, and half on voyages in or out."""
    min_power_factor: NonNegative = 0.8
    """On the IMO's line of least power."""


class ShipSettings(Schema):
    ship_type: str | None = None
    canals: list[Canal] = Field(default=[], max_length=20)
    hull: HullSettings = HullSettings()
    arrangement: Arrangement = Arrangement()
    weights: Weights = Weights()
    propulsion: Propulsion = Propulsion()
    prices: Prices = Prices()
    cargo: Cargo = Cargo()
    loading: Loading = Loading()
    emissions: Emissions = Emissions()
    limits: Limits = Limits()
    reference_ship: ReferenceShip | None = None
