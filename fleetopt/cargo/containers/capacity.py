"""What a container vessel can carry."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from criteria import RuleSet
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limits import check_balance
from fleetopt.cargo.containers.box_types import RATING, ContainerType, parse_amounts, parse_types
from fleetopt.cargo.containers.check import RuleCheck, asked_limits, check_rules, free_surface_warnings
from fleetopt.cargo.containers.correction import verified
from fleetopt.cargo.containers.sections import Sections
from fleetopt.cargo.containers.trade_off import corners
from fleetopt.cargo.containers.vessel import Span, VesselArrays
from fleetopt.cargo.containers.vessel_model import Demand, Intake, VesselModel
from fleetopt.core.criterion_results import CriterionResult, in_words
from fleetopt.core.errors import InputError
from fleetopt.core.named_list import NamedList
from fleetopt.core.progress import Progress
from fleetopt.core.ranges import Names, Range, parse_names, parse_range
from fleetopt.core.results import Records, Result
from fleetopt.core.words import listed
from fleetopt.ship.model import Ship
from fleetopt.solve.linear import ActiveConstraint
from series60.arrays import Array

Amounts = str | Mapping[str, float]

NEAR = 1e-3
"""The trade-off curve's tolerance, over the nominal TEU."""
MAX_LINES = 6
"""How often the line of the sections' buoyancy is drawn again round the answer."""
MAX_BOUNDARIES = 500


class Question(NamedTuple):
    """As the options of ``capacity`` give it."""

    types: Names | None
    revenue: Amounts | None
    mix: Amounts | None
    fits: Amounts | None
    trade_off: Names | None


@dataclass(frozen=True)
class Carried:
    type: str
    boxes: float
    teu: float
    mass: float


@dataclass(frozen=True)
class Coarser:
    sections: int
    teu: float | None
    revenue: float | None


@dataclass(frozen=True)
class TradeOff:
    types: list[str]
    boxes: Array
    """A row for each corner of the curve, and a column for each of the two types."""


@dataclass(frozen=True)
class Verification:
    """The model's load in the full calculation: at every frame, and at the trim at which it floats."""

    passed: bool
    gm: float
    trim: float | None
    constraints: NamedList[CriterionResult]


@dataclass(frozen=True, kw_only=True, repr=False)
class CapacityResult(Result):
    status: str
    """optimal, fits, does_not_fit, fails_rules, or infeasible if not even the empty ship meets the limits."""
    vessel: str
    teu: float | None
    nominal_teu: float
    revenue: float | None
    ballast: float | None
    displacement: float | None
    share_that_fits: float | None
    cargo: NamedList[Carried]
    binding: NamedList[ActiveConstraint]
    sections: int
    boundaries: Array
    """The x at which strength is judged: the frames, or the ends of the sections if those were chosen."""
    least_displacement: float
    coarsening: list[Coarser]
    trade_off: TradeOff | None
    verification: Verification
    equilibrium: Equilibrium = field(repr=False)

    main_table = "cargo"

    @property
    def affirmative(self) -> bool:
        return self.status in ("optimal", "fits")

    def _tables(self) -> dict[str, Records]:
        curve = self.trade_off
        corners = [dict(zip(curve.types, row, strict=True)) for row in curve.boxes.tolist()] if curve else []
        return super()._tables() | {"trade_off": corners}


def find_capacity(
    ship: Ship,
    question: Question,
    *,
    sections: int | None,
    boundaries: Range | None,
    least_displacement: float | None,
    min_gm: float | None,
    max_trim: float | None,
    ballast: bool,
    rules: Sequence[RuleSet] | None,
) -> CapacityResult:
    vessel, warnings = VesselArrays(ship), list(ship.warnings)
    (kinds, demand), revenue, fits = _demand(question), question.revenue, question.fits
    limits = asked_limits(vessel, min_gm, max_trim, warnings)
    count, cut = _sections(vessel, sections, boundaries, least_displacement)
    model = VesselModel(vessel, limits, _line(vessel, least_displacement), None, ballast)
    alone = [replace(demand, values=one, mix=one) for one in np.eye(2)] if question.trade_off else []
    intake = model.best(demand)
    if least_displacement is None:
        model = model.near([each.point.displacement for each in (intake, *map(model.best, alone if cut else []))])
    for _ in range(0 if cut is None else MAX_LINES):
        model = replace(model, sections=cut)
        intake = model.best(demand)
        if least_displacement is not None or model.line[0] <= intake.point.displacement <= model.line[1] * (1 + 1e-6):
            break
        model = model.near([intake.point.displacement])
    model, intake, loaded, verdicts = verified(model, demand, intake)
    teu = intake.counts @ demand.length / 20
    by_rules, trim = RuleCheck(), loaded.position.trim if loaded.position.draughts else None
    if not intake.excess:
        loaded, by_rules = check_rules(vessel, loaded, teu, rules)
    results = verdicts + by_rules.results
    verification = Verification(all(each.passed for each in results), loaded.gm, trim, NamedList(results))
    fraction = None if fits is None or demand.mix is None else round(intake.boxes.sum() / demand.mix.sum(), 9)
    status = (
        "infeasible"
        if intake.excess
        else "optimal"
        if fraction is None
        else "fits"
        if fraction >= 1
        else "does_not_fit"
    )
    feasible = not intake.excess
    binding = intake.binding() if feasible and status != "fits" else []
    if feasible:
        warnings += [*_warnings(model, loaded, verdicts, binding), *by_rules.warnings]
        spare = (loaded.gm - max(limits.min_gm or 0.0, vessel.limits.min_gm or 0.0)) * loaded.displacement
        warnings += free_surface_warnings(vessel, [(intake.ballast, spare)])
    if heavy := [kind.name for kind in kinds if kind.weight > RATING]:
        warnings.append(f"Boxes of {listed(heavy)} are over the usual rating of a container, {RATING:g} t gross.")

    def totals(sections: int, found: Intake) -> Coarser:
        if found.excess:
            return Coarser(sections, None, None)
        return Coarser(sections, float(found.boxes @ demand.length / 20), None if revenue is None else found.value)

    coarsening = [totals(count, intake)]
    while (fewer := min(coarsening[-1].sections // 2, len(vessel.bays))) >= 1:
        coarser = replace(model, sections=Sections.from_bays(vessel, fewer))
        coarsening.append(totals(fewer, coarser.best(demand, intake.point)))
    curve = _trade_off(model, alone, kinds, warnings) if alone and feasible else None
    return CapacityResult(
        status=status if by_rules.passed or status == "does_not_fit" else "fails_rules",
        vessel=ship.name,
        teu=coarsening[0].teu,
        nominal_teu=float(vessel.locations.teu.sum()),
        revenue=coarsening[0].revenue,
        ballast=float(intake.ballast.sum()) if feasible else None,
        displacement=loaded.displacement if feasible else None,
        share_that_fits=fraction if feasible else None,
        cargo=NamedList(
            Carried(kind.name, boxes, boxes * kind.length / 20, boxes * kind.weight)
            for kind, boxes in zip(kinds, intake.boxes.tolist(), strict=True)
            if feasible
        ),
        binding=NamedList(binding),
        sections=count,
        boundaries=vessel.frames.x if cut is None else cut.cuts,
        least_displacement=model.line[0],
        coarsening=coarsening,
        trade_off=curve,
        verification=verification,
        equilibrium=loaded,
        inputs=ship.inputs,
        warnings=warnings,
    )


def _demand(question: Question) -> tuple[list[ContainerType], Demand]:
    types, revenue, mix, fits, trade_off = question
    options = {"--types": types, "--mix": mix, "--fits": fits, "--trade-off": trade_off}
    given = [option for option, value in options.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"{given[0]} and {given[1]} are different questions. Ask one of them.")
    rates = None if revenue is None else parse_amounts(revenue, "--revenue")
    kinds, numbers = list(rates or [ContainerType(20, 14.0, False)]), None
    if (names := trade_off if types is None else types) is not None:
        kinds = parse_types(parse_names(names), given[0])
    elif (amounts := fits if mix is None else mix) is not None:
        by_type = parse_amounts(amounts, given[0])
        kinds, numbers = list(by_type), np.array(list(by_type.values()))
    if trade_off is not None and len(kinds) != 2:
        raise InputError(f"--trade-off needs two container types, and has {len(kinds)}.")
    if rates is not None and (odd := sorted(set(kinds) ^ set(rates))):
        raise InputError(f"--revenue and {given[0]} must name the same types, and only one has {odd[0].name}.")
    length, weight, reefer = np.array(kinds, dtype=float).T
    values = length / 20 if rates is None else np.array([rates[kind] for kind in kinds])
    if numbers is not None and not numbers @ values:
        raise InputError(f"--revenue gives nothing for the boxes of {given[0]}.")
    return kinds, Demand(length, weight, reefer > 0, values, numbers, np.inf if fits is None else 1.0)


def _sections(
    vessel: VesselArrays, count: int | None, boundaries: Range | None, least_displacement: float | None
) -> tuple[int, Sections | None]:
    """Their number, and the sections if any option asks for them."""
    bays, (stern, bow) = len(vessel.bays), vessel.ends
    if boundaries is None:
        if count is not None and not 1 <= count <= bays:
            raise InputError(f"--sections is {count}, and must be from 1 to the vessel's {bays} bays.")
        chosen = count is not None or least_displacement is not None
        return count or bays, Sections.from_bays(vessel, count or bays) if chosen else None
    if count is not None:
        raise InputError("--sections and --boundaries both choose the sections. Give one of them.")
    cuts = np.unique(parse_range(boundaries, "--boundaries"))
    if not 1 <= len(cuts) <= MAX_BOUNDARIES:
        raise InputError(f"--boundaries has {len(cuts):,} values, and must have from 1 to {MAX_BOUNDARIES}.")
    if len(outside := cuts[(cuts <= stern) | (cuts >= bow)]):
        raise InputError(f"--boundaries: {outside[0]:g} is not between the vessel's ends, x = {stern:g} and {bow:g} m.")
    return len(cuts) + 1, Sections.from_boundaries(vessel, cuts)


def _line(vessel: VesselArrays, given: float | None) -> Span:
    minimum, maximum = vessel.displacements
    if given is None:
        return max(minimum, vessel.lightship.total), maximum
    if not minimum <= given <= 0.999 * maximum:
        raise InputError(
            f"--least-displacement is {given:g}, and must be from {minimum:,.0f} to {0.999 * maximum:,.0f} t."
        )
    return given, maximum


def _trade_off(
    model: VesselModel, alone: Sequence[Demand], kinds: Sequence[ContainerType], warnings: list[str]
) -> TradeOff | None:
    first, second = map(model.best, alone)
    if first.excess or second.excess:
        warnings.append("The limits cannot be met with one of the two types alone, so no trade-off is traced.")
        return None
    progress = Progress("Tracing the trade-off")

    def farthest(direction: Array) -> Array:
        boxes = model.best(replace(alone[0], values=direction, mix=None), first.point).boxes
        progress.update("a corner at {:,.0f} and {:,.0f} boxes".format(*boxes))
        return boxes

    tolerance = NEAR * float(model.vessel.locations.teu.sum())
    return TradeOff([kind.name for kind in kinds], corners(second.boxes, first.boxes, farthest, tolerance))


def _warnings(
    model: VesselModel, loaded: Equilibrium, verdicts: Sequence[CriterionResult], binding: Sequence[ActiveConstraint]
) -> list[str]:
    warnings = []
    if model.sections and loaded.displacement < model.line[0] * (1 - 1e-6):
        warnings.append(
            f"The displacement, {loaded.displacement:,.0f} t, is below the {model.line[0]:,.0f} t from "
            "which buoyancy is linear, so the line is extrapolated."
        )
    if model.limits.min_gm is None and loaded.gm < (model.vessel.limits.min_gm or 0.0):
        warnings.append(
            f"GM is not limited here. This load has {loaded.gm:.2f} m, and the vessel needs "
            f"{model.vessel.limits.min_gm:.3g} m. Add --min-gm for an intake that can sail."
        )
    off = [
        CriterionResult.from_criterion(each)
        for each in check_balance(loaded, model.vessel.limits)
        if each.margin < -0.1
    ]
    if off and not (model.limits.trim or model.limits.lcg_window):
        warnings.append(
            f"Trim is not limited here, and this load misses {in_words(off[0])}. Add --max-trim to hold it."
        )
    elif off:
        warnings.append(f"This load is within --max-trim, but misses the vessel's own {in_words(off[0])}.")
    if missed := [in_words(each) for each in verdicts if not each.passed]:
        cause = "Strength is judged only at the sections' ends and at even keel. " * (model.sections is not None)
        cure = " Leave the sections unchosen to judge it at every frame." * (model.sections is not None)
        warnings.append(f"{cause}In the full calculation this load misses {', '.join(missed)}.{cure}")
    if model.vessel.limits.max_displacement != model.vessel.displacements[1] and any(
        each.id == "displacement" for each in binding
    ):
        warnings.append("The displacement is held by the end of the hydrostatic table, which is not a load line.")
    return warnings
