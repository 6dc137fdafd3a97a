"""The page of each kind of result."""

from importlib import import_module

from fleetopt.core.results import Result
from fleetopt.report.page import Page

# By name, so that a command loads only the code of its own job.
_PAGES = {
    "CapacityResult": "capacity.page",
    "CheckResult": "check.page",
    "CompareResult": "compare.page",
    "EvaluateResult": "evaluate.page",
    "FloodResult": "damage.flood_page",
    "IndexResult": "damage.index_page",
    "HydroResult": "hydro.page",
    "LoadResult": "load.page",
    "MapResult": "map.page",
    "NewResult": "new.page",
    "OptimiseResult": "optimise.page",
    "ParetoResult": "pareto.page",
    "RulesResult": "rules.page",
    "StowResult": "stow.page",
    "SurvivalResult": "damage.survival_page",
    "SweepResult": "sweep.page",
    "Trials": "trials.page",
}


def page_of(result: Result) -> Page:
    module, function = _PAGES[type(result).__name__].split(".")
    page: Page = getattr(import_module(f"fleetopt.report.{module}"), function)(result)
    return page
