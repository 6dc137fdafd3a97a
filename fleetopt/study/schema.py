"""The schema of a study file."""

import math
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from fleetopt.core.schema import Schema
from fleetopt.design.settings import DownfloodingPoint, Hatch, HullSettings, Superstructure
from fleetopt.fleet.settings import FleetSettings

MAX_VARIABLES = 200
MAX_FORMULAS = 500


class VariableRange(Schema):
    min: float
    max: float
    start: float | None = None
    whole: bool | None = None
    """By default the fleet model's counts are whole, and nothing else is."""

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, given: object) -> object:
        if isinstance(given, int | float) and not isinstance(given, bool):
            return {"min": given, "max": given}
        if not isinstance(given, dict):
            raise ValueError("write a number, which fixes it, or { min = ..., max = ... }")
        return given

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g})")
        return self

    @property
    def has_integer(self) -> bool:
        return math.ceil(self.min) <= self.max


class StudyBase(Schema):
    name: str = ""
    currency: str = Field(default="$", max_length=12)
    objective: str
    rules: list[str] = Field(default=["imo"])
    rule_settings: dict[str, dict[str, Any]] = Field(default={})
    approximator: Literal["spline", "paper"] = "spline"
    variables: dict[str, VariableRange] = Field(min_length=1, max_length=MAX_VARIABLES)
    constants: dict[str, float] = Field(default={}, max_length=MAX_FORMULAS)
    formulas: dict[str, str] = Field(default={}, max_length=MAX_FORMULAS)
    constraints: dict[str, str] = Field(default={}, max_length=MAX_FORMULAS)
    stability_constraints: list[str] = Field(default=[], max_length=MAX_FORMULAS)
    """The names of those of ``constraints`` that a map counts as stability."""
    objectives: dict[str, Literal["min", "max"]] = Field(default={})
    units: dict[str, str] = Field(default={})

    @model_validator(mode="before")
    @classmethod
    def _name_constraints(cls, given: object) -> object:
        """A plain list of constraints is named by position."""
        if isinstance(given, dict) and isinstance(listed := given.get("constraints"), list):
            return given | {"constraints": {f"constraint_{index}": text for index, text in enumerate(listed, start=1)}}
        return given


class FleetStudy(StudyBase, FleetSettings):
    model: Literal["fleet"] = "fleet"
    objective: str = "npv"
    variables: dict[str, VariableRange] = Field(default={}, max_length=MAX_VARIABLES)
    river_rules: list[str] = Field(default=["river"])


class StabilityBlock(Schema):
    """Each is a number, or a formula over the model's quantities."""

    length: str
    breadth: str
    draught: str
    depth: str
    block_coefficient: str
    kg: str
    speed: str = "0"
    windage_area: str | None = None
    windage_height: str | None = None
    bilge_keel_area: str = "0"
    deck_containers: bool = False

    @model_validator(mode="before")
    @classmethod
    def _numbers_as_formulas(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        return {key: repr(value) if type(value) in (int, float) else value for key, value in given.items()}


class FlushHull(HullSettings):
    forecastle: Superstructure = Superstructure(length=0.0)
    poop: Superstructure = Superstructure(length=0.0)
    hatch: Hatch = Hatch(height=0.0)
    openings: list[DownfloodingPoint] = Field(default=[], max_length=50)


class FormulaStudy(StudyBase):
    model: Literal["formulas"]
    stability: StabilityBlock | None = None
    hull: FlushHull = FlushHull()
