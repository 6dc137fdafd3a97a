"""The page of ``optimise``."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping

from criteria import RuleSet
from fleetopt import plot
from fleetopt.core.criterion_results import SENSES, in_words
from fleetopt.core.table import Cell, Column, Table, record_of
from fleetopt.core.words import amount, listed, number
from fleetopt.plot.chart import Chart, alone
from fleetopt.plot.studies import CONSTANTS_SHOWN
from fleetopt.report.map import charts
from fleetopt.report.page import Block, Page, Text
from fleetopt.report.verdicts import verdict_table
from fleetopt.solve.prices import Constraint
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.outcome import SENSITIVITY_STEP, OptimiseResult

PER_CENT = ("npvi", "irr")


def page(result: OptimiseResult) -> Page:
    study, feasible = result.source, result.verification.passed
    blocks: list[Block | Callable[[], Iterable[Block]]] = [*_sketch(result), _design_table(result)]
    if result.search.other_optima:
        blocks.append(_other_optima_table(result))
    if result.economics:
        blocks.append(_quantities_table(study, "Economics", "economics", result.economics))
    if result.quantities:
        blocks.append(
            _quantities_table(study, "Particulars", "particulars", result.quantities, in_terminal=not study.fleet)
        )
    if feasible:
        blocks += [_prices_table(result), *_sensitivity(result)]
    elif not all(each.passed for each in result.constraints):
        blocks.append(
            verdict_table("What the nearest design misses", [each for each in result.constraints if not each.passed])
        )
    blocks += _conditions(result)
    blocks.append(lambda: charts(result.maps))
    if result.verification.conditions:
        blocks.append(_verification_table(result))
    blocks += [
        verdict_table("All constraints", result.constraints, "constraints", in_terminal=False),
        *_assumptions(result),
    ]
    return Page(
        study.name,
        _summary(result),
        blocks,
    )


def quantity_text(study: StudyDefinition, name: str, value: float) -> str:
    if value != value:
        return "none"
    return f"{value:.1%}" if study.fleet and name in PER_CENT else amount(value, study.quantity(name).unit)


def _nearest(result: OptimiseResult) -> Iterator[str]:
    missed = sorted((each for each in result.constraints if not each.passed), key=lambda each: each.margin)
    if not missed:
        yield "No design was found at which the objective has a value and every constraint is met."
        return
    whole = " in integers" if result.optimum.relaxed.candidate.feasible else ""
    verdict = "was found that meets" if result.optimum.interrupted else "meets"
    lead = f"No {'fleet' if result.source.fleet else 'design'}{whole} {verdict} every constraint."
    yield f"{lead} The nearest misses {len(missed)}: {listed([in_words(each) for each in missed])}."
    if bounds := [each.id for each in result.constraints if each.active and each.source.startswith("variables.")]:
        yield f"It lies on the bounds {listed(bounds)}, which may be what stands in the way."


def _summary(result: OptimiseResult) -> list[str]:
    study, design = result.source, result.design
    if not result.verification.passed:
        return [*_nearest(result), f"The search made {result.search.starts} starts."]
    best = "The best" if result.status == "optimal" else "Not converged. The best so far:"
    rules = f" under {study.rule_names}" if study.rules else " with no stability rules" if study.has_stability else ""
    achieved = (
        f"{study.quantity(result.objective.name).label} "
        f"{quantity_text(study, result.objective.name, result.objective.value)}"
    )
    sentences = [f"{best} design{rules} has {achieved}."]
    if study.fleet:
        boxes = f" and {number(design['teu'])} TEU" if design["teu"] else ""
        size = " × ".join(f"{design[name]:.2f}" for name in ("length", "breadth", "depth"))
        merits = [
            f"{study.quantity(name).label} {quantity_text(study, name, result.economics[name])}"
            for name in ("npv", "irr", "rfr")
            if name != result.objective.name
        ]
        sentences = [
            f"{best} fleet{rules} is {number(design['ships'])} ship{'s' * (design['ships'] != 1)} of "
            f"{design['deadweight']:,.0f} t deadweight{boxes}, "
            f"{size} m, drawing {design['draught']:.2f} m, at {design['speed']:.1f} knots.",
            f"It has {listed([achieved, *merits])}.",
        ]
    labels = {each.id: each.label for each in result.constraints}
    if active_constraints := result.optimum.best.active_constraints(study.problem()):
        sentences.append(
            f"The active constraints are: {'; '.join(labels[name] for name in active_constraints if name in labels)}."
        )
    if result.verification.conditions and study.rules:
        error = 1000 * result.verification.max_gz_error
        sentences.append(
            f"On exact geometry it meets every stability criterion; the search's GZ erred by at most {error:.1f} mm."
        )
    return [
        *sentences,
        result.search.in_words("it" if result.optimum.best is result.optimum.relaxed else "the continuous optimum"),
    ]


def _other_optima_table(result: OptimiseResult) -> Table:
    study, others, name = result.source, result.search.other_optima, result.objective.name
    columns = [Column("Variable"), *(Column(f"Optimum {index + 2}") for index in range(len(others))), Column("Unit")]
    rows: list[list[Cell]] = [
        [key, *(each.design[key] for each in others), study.quantity(key).unit] for key in result.design
    ]
    rows.append([name, *(each.objective for each in others), result.objective.unit])
    rows.append(["starts that reached this value", *(each.reached for each in others), ""])
    note = "Each is feasible, and the best of the designs near it."
    if result.optimum.best is not result.optimum.relaxed:
        note += " They are not held to integers."
    return Table("Other optima", columns, rows, "other_optima", note)


def _design_table(result: OptimiseResult) -> Table:
    study, relaxed = result.source, result.relaxed
    both = result.optimum.best is not result.optimum.relaxed
    entries = [(name, value, relaxed.design[name]) for name, value in result.design.items()]
    entries.append((result.objective.name, result.objective.value, relaxed.objective.value))
    columns = [Column("Variable"), Column("Value"), *[Column("Continuous optimum")] * both, Column("Unit")]
    rows: list[list[Cell]] = [[name, value, *[free] * both, study.quantity(name).unit] for name, value, free in entries]
    return Table("Design" if result.verification.passed else "The nearest design", columns, rows, "design")


def _quantities_table(
    study: StudyDefinition, title: str, name: str, values: Mapping[str, float], in_terminal: bool = True
) -> Table:
    rows = [
        (study.quantity(key).label, 100 * value, "%")
        if study.fleet and key in PER_CENT
        else (study.quantity(key).label, value, study.quantity(key).unit)
        for key, value in values.items()
    ]
    return Table(title, [Column("Quantity"), Column("Value"), Column("Unit")], rows, name, in_terminal=in_terminal)


def _sketch(result: OptimiseResult) -> Iterator[Chart]:
    if result.verification.passed and result.source.ship_model:
        yield Chart(
            "General arrangement",
            "ship",
            lambda figure: plot.general_arrangement(result.ship, ax=figure.subplots()),
            (10.0, 5.0),
        )


def _prices_table(result: OptimiseResult) -> Table:
    active = [each for each in result.constraints if each.active]
    columns = [
        Column("Constraint"),
        Column("Must be"),
        Column("Limit"),
        Column("Unit"),
        Column("Shadow price"),
        Column("Solved again with"),
    ]
    rows = [
        (each.id, SENSES[each.sense], each.limit, each.unit, each.shadow_price, _price_in_words(result, each))
        for each in active
    ]
    note = (
        f"A shadow price is the change in {result.source.quantity(result.objective.name).label} for one unit more of "
        "the limit, for small changes."
    )
    if result.optimum.best is not result.optimum.relaxed:
        note += " It holds with the integers fixed."
    if result.source.fleet and any(each.source == "route.flows" for each in active):
        note += " A cargo limit's is the cost of the room alone, without the freight that more cargo would earn."
    return Table(
        "Active constraints",
        columns,
        rows,
        "shadow_prices",
        note if rows else "Nothing: it lies inside the feasible region.",
    )


def _price_in_words(result: OptimiseResult, constraint: Constraint) -> str:
    """``10 cm more: +$12,000``."""
    eased = next((each for each in result.easings if each.id == constraint.id), None)
    if eased is None or math.isnan(eased.gain):
        return ""
    step, gain = abs(eased.step), eased.gain
    size = (
        f"{100 * step:g} cm" if constraint.unit == "m" and 0.01 <= step < 1 else f"{step:,g} {constraint.unit}".strip()
    )
    shared = "" if constraint.price_is_unique else " (not unique)"
    return (
        f"{size} {'more' if constraint.sense == 'max' else 'less'}: "
        f"{'+' * (gain > 0)}{amount(gain, result.objective.unit)}{shared}"
    )


def _sensitivity(result: OptimiseResult) -> Iterator[Block]:
    if not (ranked := result.sensitivity):
        return
    objective = result.source.quantity(result.objective.name)
    effect = Column(f"Change in {objective.label} for {SENSITIVITY_STEP:.0%} more", objective.unit)

    note = "To first order, with the design optimised again and any integers fixed."
    yield Chart(
        "The constants that matter most",
        "tornado",
        alone(plot.sensitivity, result),
        (9.0, 1.2 + 0.24 * len(ranked[:CONSTANTS_SHOWN])),
        note,
    )
    rows = [(each.key, each.value, each.effect) for each in ranked]
    yield Table(
        "Constants by their effect",
        [Column("Key"), Column("Value"), effect],
        rows,
        "sensitivity",
        in_terminal=False,
        in_page=False,
    )


def _conditions(result: OptimiseResult) -> Iterator[Block]:
    for each in result.verification.conditions:
        title, of_condition = each.equilibrium.condition.title, result.optimum.best.exact.stability
        yield Chart(f"Stability: {title}", f"gz-{each.name}", alone(plot.gz, each), (9.0, 3.6))
        if criteria := [one for one in result.constraints if of_condition.get(one.id) == each.name]:
            yield verdict_table(f"Criteria: {title}", criteria, in_terminal=False)


def _verification_table(result: OptimiseResult) -> Table:
    metres = [Column(heading, "m", 3) for heading in ("Draught", "KG", "GM")]
    columns = [
        Column("Condition"),
        Column("Displacement", "t"),
        *metres,
        Column("GZ error", "m", 4),
        Column("Criteria"),
    ]
    rows = [list(record_of(each).values())[:7] for each in result.verification.conditions]
    note = (
        "KG and GM include free surfaces. The GZ error is the approximator's, against the exact kernel, from 0° to 90°."
    )
    return Table("Check on exact geometry", columns, rows, "verification", note)


def _assumptions(result: OptimiseResult) -> Iterator[Block]:
    study = result.source
    used = {rules.name: rules for each in result.verification.conditions for rules in each.equilibrium.condition.rules}
    paragraphs = [_provenance(each) for each in used.values()]
    paragraphs += [
        f"The {name} is from your own function, {function}." for name, function in study.methods.names.items()
    ]
    if study.has_stability:
        form = "Series 60" if study.settings.hull.file is None else "the study's parent hull"
        paragraphs.append(
            f"The hull is {form}, without sheer, at free trim from even keel. Its erections count as weathertight."
        )
    if study.fleet:
        paragraphs.append(
            "Weights, power and prices are concept-design estimates. "
            "Check the constants below against a ship that you know."
        )
    yield Text(
        "Assumptions",
        [*paragraphs, f"Seed {result.seed}, {result.solver} solver. result.json repeats this run."],
        in_terminal=False,
    )
    if rows := list(study.constants().items()):
        yield Table("Constants", [Column("Key"), Column("Value")], rows, "constants", in_terminal=False, folded=True)


def _provenance(rules: RuleSet) -> str:
    """A user's own class need have only a name."""
    stated = [getattr(rules, "title", rules.name), *(getattr(rules, key, "") for key in ("edition", "sourcing"))]
    return ". ".join(each.rstrip(".") for each in stated if each) + "."
