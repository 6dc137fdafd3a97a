"""The keys of a ship file that describe her spaces, her fittings and what is aboard. Metres and tonnes."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fleetopt.core.schema import Fraction, NonNegative, Positive, Schema
from fleetopt.io.links import Link
from fleetopt.ship.spaces import FreeSurface, Kind

MAX_BOXES = 50
MAX_CORNERS = 100


def _rising(pair: list[float]) -> list[float]:
    if len(pair) != 2 or pair[0] >= pair[1]:
        raise ValueError("give two numbers, the lesser first")
    return pair


def _three(given: Any) -> Any:
    return given if isinstance(given, list) else [given] * 3


Span = Annotated[list[float], AfterValidator(_rising)]
Corner = Annotated[list[float], Field(min_length=2, max_length=2)]
ContentsDensity = Annotated[float, Field(ge=0.01, le=25)]


class Extent(Schema):
    aft: float | None = None
    fore: float | None = None

    @property
    def ends(self) -> tuple[float, float] | None:
        return None if self.aft is None or self.fore is None else (self.aft, self.fore)

    @model_validator(mode="after")
    def _has_both_ends(self) -> Self:
        if (self.aft is None) != (self.fore is None):
            raise ValueError("give aft and fore together")
        if self.ends and self.ends[0] > self.ends[1]:
            raise ValueError("fore is less than aft, but x runs forward")
        return self


class WeightEntry(Extent):
    name: str = ""
    mass: float
    kg: float
    lcg: float | None = None
    tcg: float | None = None
    top: float | None = None
    free_surface_moment: NonNegative = 0.0


class LightshipSection(Extent):
    mass: Positive
    kg: float
    lcg: float | None = None
    tcg: float | None = None
    distribution: Link | None = None


class BoxEntry(Schema):
    x: Span
    y: Span | None = None
    z: Span | None = None
    section: list[Corner] | None = Field(default=None, min_length=3, max_length=MAX_CORNERS)
    from_side: Span | None = None

    @model_validator(mode="after")
    def _is_inside(self) -> Self:
        if self.from_side and self.from_side[0] < 0:
            raise ValueError("from_side is measured inwards from the shell, so it cannot be negative")
        return self


class SpaceEntry(Extent):
    name: str = Field(min_length=1)
    kind: Kind = "void"
    boxes: list[BoxEntry] = Field(default=[], max_length=MAX_BOXES)
    file: str | None = None
    unit: str | None = None
    soundings: Link | None = None
    permeability: Annotated[list[Fraction], Field(min_length=3, max_length=3), BeforeValidator(_three)] | None = None
    net_volume: Annotated[float, Field(gt=0, le=1)] = 1.0
    density: ContentsDensity | None = None
    free_surface: FreeSurface | None = None

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if sum(map(bool, (self.boxes, self.file, self.soundings))) > 1:
            raise ValueError("give only one of boxes, file and soundings")
        if self.ends and (self.boxes or self.file):
            raise ValueError("aft and fore are for a space with soundings. Geometry has its own ends")
        if self.unit and not self.file:
            raise ValueError("unit is that of a file, and there is none")
        return self


class FillEntry(Schema):
    fraction: NonNegative | None = None
    mass: NonNegative | None = None
    volume: NonNegative | None = None
    level: NonNegative | None = None
    density: ContentsDensity | None = None
    free_surface: FreeSurface | None = None

    @model_validator(mode="after")
    def _says_how_full(self) -> Self:
        sizes = sum(each is not None for each in (self.fraction, self.volume, self.level))
        if sizes > 1 or (not sizes and self.mass is None):
            raise ValueError("give one of fraction, mass, volume and level")
        if sizes and self.mass is not None and self.density is not None:
            raise ValueError("the mass and how full it is give the density. Leave out one of the three")
        return self


class Point(Schema):
    x: float
    z: float


class BridgeSection(Point):
    obstacles: list[Point] = Field(default=[], max_length=200)


class PropellerSection(Point):
    diameter: Positive
    min_immersion: NonNegative = 1.0
