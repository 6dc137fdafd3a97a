"""The page of each kind of result."""

from collections.abc import Callable
from typing import Any

from fleetopt.analysis.check import CheckResult
from fleetopt.analysis.damage.index import IndexResult
from fleetopt.analysis.damage.one_case import FloodResult
from fleetopt.analysis.damage.survival import SurvivalResult
from fleetopt.analysis.hydro import HydroResult
from fleetopt.analysis.rule_catalogue import RulesResult
from fleetopt.cargo.bulk.result import LoadResult
from fleetopt.cargo.containers.capacity import CapacityResult
from fleetopt.cargo.containers.stow import StowResult
from fleetopt.core.example_list import NewResult
from fleetopt.core.results import Result
from fleetopt.report import (
    capacity,
    check,
    compare,
    damage,
    evaluate,
    hydro,
    load,
    map,
    new,
    optimise,
    pareto,
    rules,
    stow,
    sweep,
    trials,
)
from fleetopt.report.page import Page
from fleetopt.study.compare import CompareResult
from fleetopt.study.evaluation import EvaluateResult
from fleetopt.study.mapping import MapResult
from fleetopt.study.outcome import OptimiseResult
from fleetopt.study.pareto import ParetoResult
from fleetopt.study.sweep import SweepResult
from fleetopt.study.trials import Trials

_PAGES: dict[type[Result], Callable[[Any], Page]] = {
    CapacityResult: capacity.page,
    CheckResult: check.page,
    CompareResult: compare.page,
    EvaluateResult: evaluate.page,
    FloodResult: damage.flood_page,
    IndexResult: damage.index_page,
    HydroResult: hydro.page,
    LoadResult: load.page,
    MapResult: map.page,
    NewResult: new.page,
    OptimiseResult: optimise.page,
    ParetoResult: pareto.page,
    RulesResult: rules.page,
    StowResult: stow.page,
    SurvivalResult: damage.survival_page,
    SweepResult: sweep.page,
    Trials: trials.page,
}


def page_of(result: Result) -> Page:
    return _PAGES[type(result)](result)
