"""The keys of a ship file, and of a vessel file, which is one with [tables]. Metres, tonnes, degrees and knots."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from fleetopt.core.schema import NonNegative, Positive, Schema
from fleetopt.design.settings import ParentHull
from fleetopt.io.links import Link
from fleetopt.io.loading_schema import BridgeSection, LightshipSection, PropellerSection
from fleetopt.io.subdivision import SubdivisionSection
from fleetopt.ship.limits import MAX_METRES
from series60.hull import SEA_WATER

MAX_CONDITIONS = 200
MAX_FITTINGS = 200

NARROWEST_TRIM = 0.02
"""m. Whole containers cannot meet one exact trim."""
Metres = Annotated[float, Field(ge=-MAX_METRES, le=MAX_METRES)]
Size = Annotated[float, Field(ge=1e-3, le=1e4)]
Angle = Annotated[float, Field(gt=0, le=180)]
Density = Annotated[float, Field(ge=0.5, le=2.0)]
RuleSettings = dict[str, dict[str, Any]]
RowsOrLink = Any
"""The entries themselves, or a table of them. Their reader checks either."""

_ANY_HULL = {"length", "breadth", "depth", "draught", "waterline_length", "hatches", "bilge_keel_area", "sharp_bilge"}
_KEYS_OF = {
    "form": {"block_coefficient", "forecastle", "poop", "openings", "parent"},
    "file": {"unit", "scale", "up", "forward", "fair", "aft_perpendicular", "openings"},
    "hydrostatics": {
        "cross_curves",
        "flooding_angles",
        "deck_edge_angles",
        "table_density",
        "positive_trim",
        "accept_slips",
        "bonjean",
        "aft_perpendicular",
    },
}


def _as_factor(given: object) -> object:
    return float(given) if isinstance(given, bool) else given


class Superstructure(Schema):
    length: NonNegative
    height: NonNegative


class Hatch(Schema):
    aft: float
    fore: float
    breadth: Positive
    height: NonNegative

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.fore <= self.aft:
            raise ValueError(f"fore is {self.fore:g}, and must be above aft, which is {self.aft:g}")
        return self


class OpeningEntry(Schema):
    x: float
    y: float
    z: float
    kind: Literal["unprotected", "weathertight"] = "unprotected"
    space: str | None = None
    mirrored: bool = True


class HullSection(Schema):
    form: Literal["series60", "modern", "box", "parent"] | None = None
    parent: ParentHull | None = None
    file: str | None = None
    hydrostatics: Link | None = None

    length: Size | None = None
    breadth: Size | None = None
    depth: Size | None = None
    draught: Size | None = None
    waterline_length: Size | None = None
    aft_perpendicular: float | None = None
    block_coefficient: Positive | None = None

    forecastle: Superstructure | None = None
    poop: Superstructure | None = None
    hatches: list[Hatch] = Field(default=[], max_length=MAX_FITTINGS)
    openings: list[OpeningEntry] = Field(default=[], max_length=MAX_FITTINGS)
    bilge_keel_area: NonNegative = 0.0
    sharp_bilge: bool = False

    unit: str | None = None
    scale: Positive | None = None
    up: str | None = None
    forward: str | None = None
    fair: bool | None = None

    cross_curves: Link | None = None
    flooding_angles: Link | None = None
    deck_edge_angles: Link | None = None
    bonjean: Link | None = None
    table_density: Density = SEA_WATER
    positive_trim: Literal["bow", "stern"] = "bow"
    accept_slips: list[str] = Field(default=[], max_length=MAX_FITTINGS)

    @field_validator("draught", mode="before")
    @classmethod
    def _is_above_the_origin(cls, value: object) -> object:
        if isinstance(value, int | float) and value <= 0:
            raise ValueError(
                "the design draught must be above z = 0. For a hull file with z = 0 on the waterline, leave it out, "
                "and give length and aft_perpendicular"
            )
        return value

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        kinds = [kind for kind in _KEYS_OF if getattr(self, kind) is not None]
        if len(kinds) != 1:
            raise ValueError("give exactly one of form, file and hydrostatics")
        if stray := sorted(self.model_fields_set - _ANY_HULL - _KEYS_OF[kinds[0]] - set(kinds)):
            raise ValueError(f"{stray[0]} does not apply to a hull that is given by {kinds[0]}")
        needed = [] if self.file is not None else ["length", "breadth", "depth"]
        needed += ["cross_curves"] if self.hydrostatics is not None else []
        needed += ["draught", "block_coefficient"] if self.form in ("series60", "modern", "parent") else []
        if (self.form == "parent") != (self.parent is not None and self.parent.file is not None):
            raise ValueError('form = "parent" and parent.file go together')
        if missing := [key for key in needed if getattr(self, key) is None]:
            raise ValueError(f"{missing[0]} is missing")
        if self.form and self.draught and self.depth and self.draught > self.depth:
            raise ValueError(f"the draught of {self.draught:g} m is more than the depth of {self.depth:g} m")
        return self


class ConditionSection(Schema):
    name: str | None = None
    displacement: Positive | None = None
    draught: float | None = None
    weights: RowsOrLink = None
    fills: RowsOrLink = None
    lightship: bool | None = None
    icing: Annotated[float, Field(ge=0, le=10), BeforeValidator(_as_factor)] = 0.0
    in_harbour: bool = False
    kg: float | None = None
    lcg: float | None = None
    trim: float | None = None
    tcg: float | None = None
    free_surface_moment: NonNegative = 0.0
    water_density: Density | None = None
    windage_area: Positive | None = None
    windage_height: Positive | None = None
    flooding_angle: Angle | None = None
    deck_edge_angle: Angle | None = None
    deck_containers: bool = True
    rules: list[str] | None = None
    rule_settings: RuleSettings = Field(default={})

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        given = self.model_fields_set
        items, totals = sorted(given & {"weights", "fills", "lightship"}), sorted(given & {"displacement", "draught"})
        if items and totals and "weights" not in items:
            raise ValueError(f"{totals[0]} is that of the whole ship, so {items[0]} cannot be added. Give weights")
        if len(totals) + bool(items) != 1:
            raise ValueError("give exactly one of displacement, draught and weights")
        # The KG of a condition with fills cannot be tried out by editing one figure, so it may be set.
        if items and (twice := sorted(given & {"lcg", "tcg", *["kg"] * ("fills" not in given)})):
            raise ValueError(f"{twice[0]} follows from the weights, and cannot be given too")
        if totals and "kg" not in given:
            raise ValueError("kg is missing")
        if given >= {"lcg", "trim"}:
            raise ValueError("give lcg or trim, not both")
        if ("windage_area" in given) != ("windage_height" in given):
            raise ValueError("give windage_area and windage_height together")
        return self


class HoldSection(Schema):
    floor: float
    heights: list[float] = Field(min_length=1)
    volumes: list[NonNegative] = Field(min_length=1)

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if len(self.heights) != len(self.volumes):
            raise ValueError("give one volume for each height")
        if self.heights[0] < self.floor or any(high <= low for low, high in pairwise(self.heights)):
            raise ValueError("the heights must rise from the floor")
        if any(high < low for low, high in pairwise(self.volumes)):
            raise ValueError("each volume is the whole space up to its height, so the volumes must rise")
        return self


class TablesSection(Schema):
    locations: Link
    lightship: Link | None = None
    frames: Link | None = None
    bonjean: Link | None = None
    hydrostatics: Link | None = None
    tanks: Link | None = None


class LimitsSection(Schema):
    max_draught: Positive
    min_trim: Metres
    max_trim: Metres
    min_gm: Metres = 0.15
    service_gm: Metres | None = None
    max_tcg: Annotated[float, Field(ge=0.001, le=MAX_METRES)] = 0.1
    min_draught_aft: NonNegative = 0.0
    min_draught_fore: NonNegative | None = None
    max_displacement: Positive | None = None

    @model_validator(mode="after")
    def _leave_room(self) -> Self:
        if self.max_trim - self.min_trim < NARROWEST_TRIM - 1e-12:
            raise ValueError(f"max_trim must be at least {NARROWEST_TRIM} m above min_trim")
        for key in ("min_draught_aft", "min_draught_fore"):
            if (getattr(self, key) or 0.0) >= self.max_draught:
                raise ValueError(f"{key} must be below max_draught")
        return self


class ShipFile(Schema):
    name: str | None = None
    rules: list[str] = Field(default=["imo"])
    rule_settings: RuleSettings = Field(default={})
    speed: NonNegative = 0.0
    water_density: Density = SEA_WATER
    hull: HullSection | None = None
    length: Annotated[float, Field(ge=1, le=MAX_METRES)] | None = None
    tables: TablesSection | None = None
    limits: LimitsSection | None = None
    lightship: LightshipSection | None = None
    consumables: RowsOrLink = None
    container_kg: Annotated[float, Field(gt=0, le=1)] = 0.5
    hold: HoldSection | None = None
    spaces: RowsOrLink = None
    soundings: Link | None = None
    strength_limits: RowsOrLink = None
    exposed_decks: Link | None = None
    bridge: BridgeSection | None = None
    propeller: PropellerSection | None = None
    load_line: float | None = None
    subdivision: SubdivisionSection | None = None
    conditions: list[ConditionSection] = Field(default=[], max_length=MAX_CONDITIONS)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        tables = self.tables
        needed: dict[str, object] = {"hull": self.hull or tables, "tables": tables or not self.length}
        if tables:
            needed["limits"], needed["tables.lightship"] = self.limits, tables.lightship or self.lightship
            needed["tables.frames"] = tables.frames or self.strength_limits
        if tables and not self.hull:
            needed |= {
                "length": self.length,
                "tables.bonjean": tables.bonjean,
                "tables.hydrostatics": tables.hydrostatics,
            }
        if missing := [key for key, given in needed.items() if not given]:
            raise ValueError(f"{missing[0]} is missing")
        if tables and tables.frames and self.strength_limits:
            raise ValueError("the limits on strength are given twice: in strength_limits and in tables.frames")
        if tables and tables.lightship and self.lightship:
            raise ValueError("the lightship is given twice: in [lightship] and in tables.lightship")
        return self
