"""The route and the economics, as a study file gives them. docs/study-file.md says where each default comes from."""

from typing import Annotated, Literal

from pydantic import Field

from fleetopt.core.schema import Fraction, NonNegative, Positive, Schema
from fleetopt.design.limits import Span
from fleetopt.design.methods.canals import Canal
from fleetopt.design.settings import ShipSettings

MAX_LEGS = 2_000
MAX_FLOWS = 50_000


class Waterway(Schema):
    """Metres and knots. What is left out does not limit."""

    max_draught: Positive | None = None
    max_speed: Annotated[float, Field(ge=1)] | None = None
    water_depth: Positive | None = None
    air_draught: Positive | None = None
    lock_length: Positive | None = None
    lock_breadth: Positive | None = None


class NamedWaterway(Waterway):
    canal: Canal | None = None
    """Its name stands for the limits that are not given."""


class Leg(NamedWaterway):
    origin: str = Field(alias="from")
    destination: str = Field(alias="to")
    distance: Positive
    kind: Literal["sea", "river"] = "sea"
    delay: NonNegative = 0.0
    """Hours, as in locks."""


class Flow(Schema):
    origin: str = Field(alias="from")
    destination: str = Field(alias="to")
    cargo: Literal["container", "general", "bulk", "liquid"] = "container"
    tonnes: NonNegative
    rate: NonNegative
    max_transit: Positive | None = None
    """Days, from leaving its port to reaching the other."""


class PortTerms(Schema):
    """Rates in TEU or tonnes an hour. A port that leaves one out has that of ``route.port``."""

    container_rate: Positive = 20.0
    general_rate: Positive = 100.0
    bulk_rate: Positive = 300.0
    liquid_rate: Positive = 1_500.0
    hours: NonNegative = 4.0
    """Of each call, besides handling."""
    dues: NonNegative = 600.0
    dues_per_gt: NonNegative = 0.30
    handling_cost: NonNegative = 8.0
    """Of a tonne, in or out."""


class Port(PortTerms):
    name: str


class RouteSettings(Schema):
    legs: list[Leg] = Field(min_length=2, max_length=MAX_LEGS)
    flows: list[Flow] = Field(min_length=1, max_length=MAX_FLOWS)
    ports: list[Port] = Field(default=[], max_length=MAX_LEGS)
    turning_port: str | None = None
    interval: Span = Span()
    """Days between calls."""
    sea: NamedWaterway = NamedWaterway()
    river: NamedWaterway = NamedWaterway()
    port: PortTerms = PortTerms()
    river_density: Annotated[float, Field(ge=0.99, le=1.025)] = 1.0
    """t/m³."""
    keel_clearance: NonNegative = 0.3
    length_overall: Annotated[float, Field(ge=1, le=1.2)] = 1.05
    """Over L, for locks."""
    working_days: Annotated[float, Field(gt=0, le=366)] = 350.0
    ballast_at_sea: Fraction = 0.3
    """The fraction of unused deadweight that is carried as ballast, for the fuel bill."""
    demand_factor: Positive = 1.0


class Economics(Schema):
    """In the study's currency."""

    years: Annotated[int, Field(ge=1, le=100)] = 15
    discount_rate: Annotated[float, Field(ge=0, lt=1)] = 0.10
    residual_value: Fraction = 0.10
    fuel_price: NonNegative = 600.0
    carbon_price: NonNegative = 0.0
    freight_factor: NonNegative = 1.0
    cargo_time_cost: NonNegative = 0.0
    """For a tonne, each day under way: what shippers take off the freight for a slower passage."""
    bulk_time_cost: NonNegative = 0.0
    """The same for bulk and liquid cargo."""
    crew_cost: NonNegative = 550_000.0
    """A year, for a ship of 3,000 GT."""
    crew_exponent: Fraction = 0.3
    insurance: Fraction = 0.01
    maintenance: Fraction = 0.015
    lashing_cost: NonNegative = 0.0
    """A year, for each slot on deck."""
    overhead: NonNegative = 100_000.0
    """A year, for each ship."""


class FleetSettings(ShipSettings):
    route: RouteSettings | None = None
    economics: Economics = Economics()
