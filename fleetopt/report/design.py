"""What the pages of ``optimise`` and ``evaluate`` both say of one design."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from criteria import RuleSet
from fleetopt import plot
from fleetopt.core.criterion_results import CriterionResult, item
from fleetopt.core.table import YES_OR_NO, Cell, Column, Table
from fleetopt.core.words import amount, listed, number
from fleetopt.design.model import DesignEvaluation
from fleetopt.design.peers import Standing
from fleetopt.design.stability import equilibria_of
from fleetopt.plot.chart import Chart, alone
from fleetopt.plot.general_arrangement import arrangement_chart
from fleetopt.report.page import Block, Text
from fleetopt.report.verdicts import limits_table, verdict_table
from fleetopt.solve.problem import Evaluation
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.ships import ship_of

PER_CENT = ("npvi", "irr")
TIGHT = 0.1
"""A constraint with less margin than this is shown, and the others are folded away."""
_OMITTED = {"solas": "damage stability", "sgisc": "the second-generation criteria"}


def quantity_text(study: StudyDefinition, name: str, value: float) -> str:
    if value != value:
        return "none"
    unit = study.quantity(name).unit
    if study.ship_model and unit == study.settings.currency and abs(value) >= 1e6:
        return f"{amount(value / 1e6, unit, 2)} million" if len(unit) == 1 else f"{value / 1e6:,.2f} million {unit}"
    return f"{value:.1%}" if study.fleet and name in PER_CENT else amount(value, unit)


def ship_in_words(study: StudyDefinition, design: Mapping[str, float], power: float) -> str:
    """``3 ships of 4,500 t deadweight …``."""
    count = f"{number(design['ships'])} ship{'s' * (design['ships'] != 1)}" if study.fleet else "a ship"
    boxes = f" and {number(design['teu'])} TEU" if design["teu"] else ""
    size = " × ".join(f"{design[name]:.2f}" for name in ("length", "breadth", "depth"))
    return (
        f"{count} of {design['deadweight']:,.0f} t deadweight{boxes}, {size} m, drawing {design['draught']:.2f} m at a "
        f"block coefficient of {design['block_coefficient']:.3f}, with {power:,.0f} kW for {design['speed']:.1f} knots"
    )


def not_checked(study: StudyDefinition, evaluation: Evaluation) -> list[str]:
    if not isinstance(evaluation, DesignEvaluation):
        return []
    names, service = {each.name for each in study.rules}, evaluation.concept.brief.service
    omitted = [text for name, text in _OMITTED.items() if not names & {name, "marpol" if name == "solas" else name}]
    omitted = omitted if service.at_sea else omitted[:1]
    omitted += ["icing"] * (service.at_sea and not evaluation.concept.settings.loading.icing)
    return [f"Not checked: {listed([*omitted, 'mixed cargoes', 'scantlings', 'manoeuvring'])}."]


def arrangement(study: StudyDefinition, evaluation: Evaluation) -> list[Chart]:
    if not (isinstance(evaluation, DesignEvaluation) and evaluation.built):
        return []
    concept = evaluation.concept
    length, breadth = item(concept.dimensions.length), item(concept.dimensions.breadth)
    height = item(concept.layout.poop_top + concept.house.height) + breadth + 0.12 * length
    return [arrangement_chart(lambda: ship_of(study, evaluation, True), height / (1.2 * length + breadth))]


def quantities_table(
    study: StudyDefinition, title: str, name: str, values: Mapping[str, float], in_terminal: bool = True
) -> Table:
    rows = [
        (study.quantity(key).label, 100 * value, "%")
        if study.fleet and key in PER_CENT
        else (study.quantity(key).label, value, study.quantity(key).unit)
        for key, value in values.items()
    ]
    return Table(title, [Column("Quantity"), Column("Value"), Column("Unit")], rows, name, in_terminal=in_terminal)


def economics(study: StudyDefinition, values: Mapping[str, float]) -> Iterator[Table]:
    """The page leaves out the value of the cargo's time, if it has none."""
    if values:
        yield replace(quantities_table(study, "Economics", "economics", values), in_terminal=False, in_page=False)
        hidden = () if values.get("time_cost") else ("time_cost", "cash_npv")
        shown = {name: each for name, each in values.items() if name not in hidden}
        yield quantities_table(study, "Economics", "", shown, in_terminal=False)


def particulars(study: StudyDefinition, values: Mapping[str, float], in_terminal: bool) -> Iterator[Table]:
    """The page leaves each condition's GM and KG to the table of conditions."""
    whole = quantities_table(study, "Particulars", "particulars", values, in_terminal)
    if not study.ship_model:
        yield from [whole] * bool(values)
        return
    of_conditions = {f"{name}_{height}" for name in study.ship_model.conditions for height in ("gm", "kg")}
    hidden = of_conditions | {"hold_volume"}
    if not study.ship_model.given.service.at_sea:
        hidden |= {"eedi", "eedi_reference", "eedi_required", "cii"}
    shown = {name: each for name, each in values.items() if name not in hidden and each}
    if "teu_nominal" in shown and math.isfinite(shown["teu_nominal"]):
        shown["teu_nominal"] = round(shown["teu_nominal"])
    if "stability_reserve" in shown:  # At a limit it is the solver's rounding.
        shown["stability_reserve"] = round(shown["stability_reserve"], 4)
    yield replace(whole, in_terminal=False, in_page=False)
    yield quantities_table(study, whole.title, "", shown, in_terminal)


def peers(study: StudyDefinition, standings: Sequence[Standing], in_terminal: bool) -> list[Table]:
    metres = [Column(heading, "m", 1) for heading in ("This ship", "Typical", "From", "To")]
    columns = [Column("Dimension"), *metres, Column("Usual", verdict=YES_OR_NO)]
    note = f"From the trend over deadweight of the type {_type(study)}. About nine ships in ten lie in the range."
    rows = [tuple(vars(each).values()) for each in standings]
    return [Table("Among real ships", columns, rows, "among_real_ships", note, in_terminal)] * bool(rows)


def conditions_table(evaluation: Evaluation, constraints: Sequence[CriterionResult]) -> list[Table]:
    of_condition, rows = evaluation.stability | evaluation.condition_limits, list[Sequence[Cell]]()
    for each in equilibria_of(evaluation):
        own = [one for one in constraints if of_condition.get(one.id) == each.condition.name]
        ballast = sum(one.mass for one in each.contents if each.ship.spaces[one.name].kind == "ballast")
        figures = each.displacement, ballast, each.position.draught, each.position.trim, each.load.kg, each.gm
        rows.append([each.condition.title, *map(item, figures), all(one.passed for one in own)])
    metres = [Column(heading, "m", 2) for heading in ("Draught", "Trim", "KG", "GM")]
    columns = [
        Column("Condition"),
        Column("Displacement", "t", 0),
        Column("Ballast", "t", 0),
        *metres,
        Column("Limits"),
    ]
    note = "On the exact hull. Trim is negative by the stern, and KG and GM include free surfaces."
    return [Table("Loading conditions", columns, rows, note=note, in_terminal=False)] * bool(rows)


def constraints_by_condition(evaluation: Evaluation, constraints: Sequence[CriterionResult]) -> Iterator[Block]:
    of_condition = evaluation.stability | evaluation.condition_limits
    yield from _tight_and_slack("the design", [each for each in constraints if each.id not in of_condition])
    for afloat in equilibria_of(evaluation):
        name, title = afloat.condition.name, afloat.condition.title
        yield Chart(f"Stability: {title}", f"gz-{name}", alone(plot.gz, afloat), (9.0, 3.2))
        yield from _tight_and_slack(title, [each for each in constraints if of_condition.get(each.id) == name])
    every = verdict_table("All constraints", constraints, "constraints")
    yield replace(every, note="By their ids, for formulas and programs.", in_page=True, folded=True)


def assumptions(study: StudyDefinition, evaluation: Evaluation, run: str = "") -> Iterator[Block]:
    used = {rules.name: rules for each in equilibria_of(evaluation) for rules in each.condition.rules}
    paragraphs = [_provenance(each) for each in used.values()]
    paragraphs += [
        f"The {name} is from your own function, {function}." for name, function in study.methods.names.items()
    ]
    if study.has_stability:
        hull = study.settings.hull
        form = (
            "the study's parent hull"
            if hull.file
            else {"series60": "Series 60", "modern": "the modern form"}[hull.form]
        )
        paragraphs.append(f"The hull is {form}, without sheer, at free trim. Its erections count as weathertight.")
    if study.ship_model:
        paragraphs.append(
            f"Weights, power and prices are concept-design estimates for the type {_type(study)}. "
            "Check the constants below against a ship that you know."
        )
    yield Text("Assumptions", [*paragraphs, *[run] * bool(run)], in_terminal=False)
    if rows := list(study.constants().items()):
        yield Table("Constants", [Column("Key"), Column("Value")], rows, "constants", in_terminal=False, folded=True)


def _tight_and_slack(title: str, constraints: Sequence[CriterionResult]) -> Iterator[Table]:
    ranked = sorted(constraints, key=lambda each: (each.passed, each.margin))
    if tight := [each for each in ranked if _is_tight(each)]:
        yield limits_table(f"Tight limits: {title}", tight, f"{title}: ", in_terminal=False)
    if slack := [each for each in ranked if not _is_tight(each)]:
        yield limits_table(f"Slack limits: {title}", slack, f"{title}: ", in_terminal=False, folded=True)


def _is_tight(each: CriterionResult) -> bool:
    """Some margins are scaled for the search, and are small though the value is far from its limit."""
    is_far = each.limit != 0 and abs(each.value - each.limit) > TIGHT * abs(each.limit)
    return not each.passed or (each.margin < TIGHT and not is_far)


def _type(study: StudyDefinition) -> str:
    return study.ship_type.name.replace("_", " ")


def _provenance(rules: RuleSet) -> str:
    """A user's own class need have only a name."""
    stated = [getattr(rules, "title", rules.name), *(getattr(rules, key, "") for key in ("edition", "sourcing"))]
    return ". ".join(each.rstrip(".") for each in stated if each) + "."
