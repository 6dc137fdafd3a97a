"""The result of ``load``. Metres, tonnes, and the money of the freight rates."""

import math
from dataclasses import dataclass, field
from typing import Literal

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.cargo.bulk.decisions import ShadowPrices
from fleetopt.cargo.bulk.diagonal import Shape
from fleetopt.cargo.bulk.problem import CargoProblem
from fleetopt.cargo.bulk.voyage import Voyage
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.named_list import NamedList
from fleetopt.core.results import Result


@dataclass(frozen=True, kw_only=True)
class Layer:
    name: str
    mass: float
    units: int | None
    volume: float
    bottom: float
    top: float
    revenue: float
    break_even_freight: float | None
    """For a cargo left ashore: the rate above which it is taken."""
    break_even_proven: bool | None
    """Whether no lower rate would do."""


@dataclass(frozen=True, kw_only=True)
class BestOrder:
    names: list[str]
    masses: list[float]
    revenue: float
    upper_bound: float
    gain: float
    """What the given order costs."""


@dataclass(frozen=True, kw_only=True)
class CurvePoint:
    min_gm: float
    revenue: float
    upper_bound: float


@dataclass(frozen=True, kw_only=True)
class Verification:
    passed: bool
    kg_limit_error: float
    """The limit on KG that the search used, less the exact one, at the answer's displacement."""


@dataclass(frozen=True, kw_only=True, repr=False)
class LoadResult(Result):
    status: Literal["optimal", "infeasible", "not_converged"]
    proven: bool
    """Whether the status is a theorem. For a real ship it may rest on interpolation."""
    revenue: float = math.nan
    upper_bound: float = math.nan
    gap: float = math.nan
    problem: Shape | None
    cargo: NamedList[Layer] = field(default_factory=NamedList)
    displacement: float = math.nan
    draught: float = math.nan
    km: float = math.nan
    kg: float = math.nan
    gm: float = math.nan
    constraints: NamedList[CriterionResult] = field(default_factory=NamedList)
    verification: Verification | None = None
    shadow_prices: ShadowPrices | None = None
    best_order: BestOrder | None = None
    greatest_gm: float = math.nan
    gm_curve: list[CurvePoint] = field(default_factory=list)
    voyage: Voyage = field(repr=False)
    cargo_problem: CargoProblem = field(repr=False)
    interpolated: bool = field(repr=False)
    """Whether the search ran on a table of her KG limit."""
    equilibrium: Equilibrium | None = field(default=None, repr=False)

    main_table = "cargo"

    @property
    def affirmative(self) -> bool:
        return self.verification is not None and self.verification.passed
