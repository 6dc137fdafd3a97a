"""Judge a ship by MARPOL Annex I's regulation 28 or the Load Line Convention's regulation 27."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fleetopt.analysis.damage.cases import Case
from fleetopt.analysis.damage.deterministic import DamageRule, Survival
from fleetopt.analysis.damage.intact import Intact, load_line_condition, subdivision_of, summer_draught
from fleetopt.analysis.damage.one_case import WATERTIGHT, FloodResult, described, with_spaces
from fleetopt.analysis.damage.scope import is_in_ballast, is_tanker
from fleetopt.core.criterion_results import TOLERANCE, CriterionResult
from fleetopt.core.errors import suggestion
from fleetopt.core.named_list import NamedList
from fleetopt.core.ranges import Range
from fleetopt.core.results import Result
from fleetopt.core.warning import Routine
from fleetopt.core.words import listed
from fleetopt.ship.model import Ship

FINAL_STATE = Routine("Only the final stage of flooding is computed, with no cross-flooding.")


@dataclass(frozen=True, kw_only=True)
class SurvivalCase:
    """Metres, degrees and m·rad. NaN stands for what a lost ship does not have."""

    condition: str
    breach: str
    spaces: list[str]
    passed: bool
    outcome: str
    margin: float
    criterion: str | None
    """The one with the least margin."""
    heel: float
    range: float
    max_gz: float
    area: float
    """These two are within 20° of her heel."""


@dataclass(frozen=True, kw_only=True)
class SurvivedCondition:
    name: str
    passed: bool
    draught: float
    kg: float
    """With the free-surface correction."""
    cases: int
    failed: int
    margin: float
    worst: list[str]
    """The spaces of the case with that margin."""


@dataclass(frozen=True, kw_only=True, repr=False)
class SurvivalResult(Result):
    name: str
    rules: str
    passed: bool
    worst: SurvivalCase
    criteria: NamedList[CriterionResult]
    """Of the worst case."""
    bulkheads: list[float] | None
    """The x of those between which a side breach falls. None if it crosses them."""
    conditions: NamedList[SurvivedCondition]
    cases: list[SurvivalCase]
    worst_flooding: FloodResult = field(repr=False)

    main_table = "cases"

    @property
    def affirmative(self) -> bool:
        return self.passed


def judge(ship: Ship, name: str, condition: str | None) -> SurvivalResult:
    warnings = [*ship.warnings, FINAL_STATE]
    rule = DamageRule.of(ship, name, warnings)
    found = [rule.applied(each) for each in _conditions(ship, rule, condition, warnings)]
    cases = [_cases(each) for each in found]
    at = int(np.argmin([each.margin() for each in found]))
    worst = _worst_flooding(found[at], None, [])
    return SurvivalResult(
        name=ship.name,
        rules=name,
        passed=all(case.passed for each in cases for case in each),
        worst=_worst(cases[at]),
        criteria=worst.criteria,
        bulkheads=rule.cases.bulkheads if rule.standard.bulkheads_hold else None,
        conditions=NamedList(_summary(each.intact, own) for each, own in zip(found, cases, strict=True)),
        cases=[case for each in cases for case in each],
        worst_flooding=worst,
        warnings=warnings,
        inputs=ship.inputs,
    )


def flood(ship: Ship, name: str, spaces: Sequence[str], condition: str | None, angles: Range | None) -> FloodResult:
    """One case, with the rule's permeabilities and criteria."""
    warnings = [*ship.warnings, FINAL_STATE, *[WATERTIGHT] * (not ship.openings)]
    rule = DamageRule(with_spaces(ship, spaces), name, summer_draught(ship, warnings))
    intact, *others = _conditions(ship, rule, condition, warnings)
    if others:
        raise ship.error(
            f"name the condition with --condition. {suggestion('', [each.name for each in [intact, *others]])}"
        )
    return _worst_flooding(rule.applied(intact, [Case("given", tuple(spaces))]), angles, warnings)


def _conditions(ship: Ship, rule: DamageRule, named: str | None, warnings: list[str]) -> list[Intact]:
    names, initial = [] if named is None else [named], list(subdivision_of(ship).conditions)
    if rule.name == "load_line" and not names:
        if own := load_line_condition(ship, rule.summer_draught):
            return [own]
        names = initial[:1] or list(ship.conditions)
        quoted = listed([f'"{each}"' for each in names])
        warnings.append(f"The rule's own condition needs a [lightship] and cargo spaces, so she is judged in {quoted}.")
    if not names:
        names = [name for name, each in ship.conditions.items() if not is_in_ballast(ship, each)]
        if exempt := [f'"{name}"' for name in ship.conditions if name not in names]:
            warnings.append(Routine(f"MARPOL does not apply in ballast, which leaves out {listed(exempt)}."))
    if not (names := names or initial):
        raise ship.error(f"{rule.name} needs a loading condition with cargo aboard. Give [[conditions]].")
    found = [Intact.named(ship, each) for each in names]
    if (
        rule.name == "marpol"
        and is_tanker(rule.ship)
        and (empty := [f'"{each.name}"' for each in found if not each.fills])
    ):
        warnings.append(f"No tank is filled in {listed(empty)}, so a holed one spills nothing. Give fills.")
    return found


def _cases(survival: Survival) -> list[SurvivalCase]:
    """Each at the side where it is worse."""
    (found, criteria), margins, cases = survival.judged(), survival.margins(), dict[Case, SurvivalCase]()
    values = {each.id: np.asarray(each.value) + 0.0 * found.heel for each in criteria}
    least = np.array([each.margin for each in criteria]).argmin(axis=0)
    for at, (case, _, heeling) in enumerate(survival.floodings):
        if case in cases and cases[case].margin <= margins[at]:
            continue
        is_lost = math.isnan(found.heel[at])
        afloat = "capsizes" if is_lost else "floods" if found.is_drowned[at] else "floats"
        cases[case] = SurvivalCase(
            condition=survival.intact.name,
            breach=case.breach,
            spaces=list(case.spaces),
            passed=bool(margins[at] >= -TOLERANCE),
            outcome=afloat if heeling.afloat else "sinks",
            margin=float(margins[at]),
            criterion=None if is_lost else f"{survival.standard.name}.{criteria[least[at]].id}",
            heel=heeling.side * float(found.heel[at]) + 0.0,
            range=float(values["range"][at]),
            max_gz=float(values["max_gz"][at]),
            area=float(values["area"][at]),
        )
    return list(cases.values())


def _worst(cases: Sequence[SurvivalCase]) -> SurvivalCase:
    return min(cases, key=lambda each: each.margin)


def _summary(intact: Intact, cases: Sequence[SurvivalCase]) -> SurvivedCondition:
    failed, worst = sum(not each.passed for each in cases), _worst(cases)
    return SurvivedCondition(
        name=intact.name,
        passed=not failed,
        draught=intact.draught,
        kg=float(intact.load.kg),
        cases=len(cases),
        failed=failed,
        margin=worst.margin,
        worst=worst.spaces,
    )


def _worst_flooding(survival: Survival, angles: Range | None, warnings: list[str]) -> FloodResult:
    at = int(survival.margins().argmin())
    _, flooded, heeling = survival.floodings[at]
    found, judged = survival.judged()
    criteria = [
        CriterionResult.from_criterion(each.within(survival.standard.name), at)
        for each in judged
        if each.id != "opening" or flooded.openings
    ]
    if math.isnan(found.heel[at]):
        criteria = [replace(each, value=math.nan, margin=survival.margin(), passed=False) for each in criteria]
    return replace(described(flooded, heeling, survival.intact.name, angles, warnings), criteria=NamedList(criteria))
