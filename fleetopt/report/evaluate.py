"""The page of ``evaluate``."""

from fleetopt.core.words import amount
from fleetopt.fleet.model import ECONOMICS
from fleetopt.report import design
from fleetopt.report.page import Page
from fleetopt.report.verdicts import limits_table
from fleetopt.study.evaluation import EvaluateResult


def page(result: EvaluateResult) -> Page:
    study, evaluation, quantities = result.trial.source, result.trial.evaluation, dict(result.quantities)
    missed = sorted((each for each in result.constraints if not each.passed), key=lambda each: each.margin)
    economics = {name: quantities.pop(name) for name in ECONOMICS if study.fleet and name in quantities}
    summary = [
        f"The design misses {len(missed)} of its {len(result.constraints)} limits."
        if missed
        else "The design meets every limit."
    ]
    if study.ship_model:
        ship = design.ship_in_words(study, result.design, quantities["power"])
        summary.insert(0, f"The fleet has {ship}." if study.fleet else f"This is {ship}.")
    if "npv" in economics:
        summary.append(f"Its NPV is {amount(economics['npv'], study.quantity('npv').unit)}.")
    blocks = [
        *design.arrangement(study, evaluation),
        *[limits_table("What it misses", missed)] * bool(missed),
        design.quantities_table(study, "Design", "design", result.design, in_terminal=not study.ship_model),
        *design.economics(study, economics),
        *design.particulars(study, quantities, in_terminal=True),
        *design.peers(study, result.among_real_ships, in_terminal=True),
        *design.conditions_table(evaluation, result.constraints),
        *design.constraints_by_condition(evaluation, result.constraints),
        *design.assumptions(study, evaluation),
    ]
    return Page(study.name, [*summary, *design.not_checked(study, evaluation)], blocks, beside_summary="ship")
