"""The page of ``optimise``."""

import math
from collections.abc import Callable, Iterable, Iterator

from fleetopt import plot
from fleetopt.core.criterion_results import SENSES, in_words
from fleetopt.core.table import Cell, Column, Table, record_of
from fleetopt.core.words import amount, listed
from fleetopt.plot.chart import Chart, alone
from fleetopt.plot.studies import CONSTANTS_SHOWN
from fleetopt.report import design
from fleetopt.report.map import charts
from fleetopt.report.page import Block, Page
from fleetopt.report.verdicts import limits_table
from fleetopt.solve.prices import Constraint
from fleetopt.study.outcome import OptimiseResult
from fleetopt.study.rule_constraints import names_in_force
from fleetopt.study.sensitivity import SENSITIVITY_STEP


def page(result: OptimiseResult) -> Page:
    study, exact, feasible = result.source, result.optimum.best.exact, result.verification.passed
    blocks: list[Block | Callable[[], Iterable[Block]]] = [*(design.arrangement(study, exact) if feasible else [])]
    if feasible:
        blocks += _prices_tables(result)
    elif missed := [each for each in result.constraints if not each.passed]:
        blocks.append(limits_table("What the nearest design misses", missed))
    blocks += _design_tables(result)
    blocks += design.economics(study, result.economics)
    blocks += design.particulars(study, result.quantities, in_terminal=not study.ship_model)
    blocks += design.peers(study, result.among_real_ships, in_terminal=False)
    blocks += design.conditions_table(exact, result.constraints)
    if result.search.other_optima:
        blocks.append(_other_optima_table(result))
    blocks += _sensitivity(result)
    blocks.append(lambda: charts(result.maps))
    blocks += design.constraints_by_condition(exact, result.constraints)
    if result.verification.conditions:
        blocks += _verification_tables(result)
    blocks += design.assumptions(
        study, exact, f"Seed {result.seed}, {result.solver} solver. result.json repeats this run."
    )
    return Page(study.name, _summary(result), blocks, beside_summary="ship")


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
    study, checked = result.source, result.verification
    if checked.intake and not checked.intake.passed:
        return [
            f"The search's best design fails its verification: her real slots take only {checked.intake.teu:,.0f} TEU."
        ]
    if not checked.passed:
        return [*_nearest(result), f"The search made {result.search.starts} starts."]
    rules = f" under {names_in_force(study)}" if study.rules else " with no stability rules" * study.has_stability
    so_far = " found so far" * (result.status != "optimal")
    best = f"The best {'fleet' if study.fleet else 'design'}{so_far}{rules}"
    sentences = [f"{best} has {_merits(result)}."]
    if study.ship_model:
        ship = design.ship_in_words(study, result.design, result.quantities["power"])
        sentences = [f"{best} is {ship}.", f"It has {_merits(result)}."]
    if so_far:
        sentences.insert(0, "The search has not converged, so a better design may exist.")
    labels = {each.id: each.label for each in result.constraints}
    if active_constraints := result.optimum.best.active_constraints(study.problem()):
        sentences.append(f"It is held by: {'; '.join(labels[name] for name in active_constraints if name in labels)}.")
    if checked.conditions and study.rules:
        count, error = len(checked.conditions), 1000 * checked.max_gz_error
        where = f" in {count} loading conditions" * (count > 1)
        slots = f", and her real slots take {checked.intake.teu:,.0f} TEU" if checked.intake else ""
        sentences.append(
            f"On exact geometry it meets every stability criterion{where}{slots}. The search's GZ erred by at most "
            f"{error:.0f} mm."
        )
    found = result.search.in_words("it" if result.optimum.best is result.optimum.relaxed else "the continuous optimum")
    return [*sentences, *design.not_checked(study, result.optimum.best.exact), found]


def _merits(result: OptimiseResult) -> str:
    study, figures = result.source, {result.objective.name: result.objective.value}
    if study.fleet:
        names = ["npv", *["cash_npv"] * bool(result.economics["time_cost"]), "irr", "rfr", "investment"]
        figures |= {name: result.economics[name] for name in names if name in result.economics}
    elif study.ship_model:
        figures |= {name: result.quantities[name] for name in ("ship_price", "lightship")}
    labels = {name: study.quantity(name).label for name in figures}
    if study.ship_model and not study.fleet:
        labels |= {"ship_price": "a price of", "lightship": "a lightship of"}
    return listed([f"{labels[name]} {design.quantity_text(study, name, each)}" for name, each in figures.items()])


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


def _design_tables(result: OptimiseResult) -> list[Table]:
    study, relaxed = result.source, result.relaxed
    both = result.optimum.best is not result.optimum.relaxed
    differs = any(not math.isclose(value, relaxed.design[name], rel_tol=1e-4) for name, value in result.design.items())
    entries = [(name, value, relaxed.design[name]) for name, value in result.design.items()]
    entries.append((result.objective.name, result.objective.value, relaxed.objective.value))
    columns = [Column("Variable"), Column("Value"), *[Column("Continuous optimum")] * both, Column("Unit")]
    rows: list[list[Cell]] = [[name, value, *[free] * both, study.quantity(name).unit] for name, value, free in entries]
    title = "Design" if result.verification.passed else "The nearest design"
    by_label = [[study.quantity(str(name)).label, *rest] for name, *rest in rows if rest[0] or not study.ship_model]
    kept = range(len(columns)) if differs else (0, 1, -1)
    in_terminal = not (study.ship_model and result.verification.passed)
    return [
        Table(title, [columns[at] for at in kept], [[row[at] for at in kept] for row in by_label], "", "", in_terminal),
        Table(title, columns, rows, "design", in_terminal=False, in_page=False),
    ]


def _prices_tables(result: OptimiseResult) -> list[Table]:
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
    by_label = [(each.label, *row[1:]) for each, row in zip(active, rows, strict=True)]
    return [
        Table(
            "Active constraints",
            columns,
            by_label,
            note=note if rows else "Nothing: it lies inside the feasible region.",
        ),
        Table("Active constraints", columns, rows, "shadow_prices", in_terminal=False, in_page=False),
    ]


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
    digits = 1 - math.floor(math.log10(abs(gain))) if 1e-9 < abs(gain) < 1e-3 else None
    return (
        f"{size} {'more' if constraint.sense == 'max' else 'less'}: "
        f"{'+' * (gain > 0)}{amount(gain, result.objective.unit, digits)}{shared}"
    )


def _sensitivity(result: OptimiseResult) -> Iterator[Block]:
    if not (ranked := result.sensitivity):
        return
    objective = result.source.quantity(result.objective.name)
    effect = Column(f"Change in {objective.label} for {SENSITIVITY_STEP:.0%} more", objective.unit)

    note = "Each over an assumed range. To first order, with the design optimised again and any integers fixed."
    yield Chart(
        "The constants that matter most",
        "tornado",
        alone(plot.sensitivity, result),
        (9.0, 1.2 + 0.24 * len(ranked[:CONSTANTS_SHOWN])),
        note,
    )
    rows = [(each.key, each.value, each.effect, each.low, each.high) for each in ranked]
    yield Table(
        "Constants by their effect",
        [Column("Key"), Column("Value"), effect, Column("Lowest plausible"), Column("Highest plausible")],
        rows,
        "sensitivity",
        in_terminal=False,
        in_page=False,
    )


def _verification_tables(result: OptimiseResult) -> list[Table]:
    metres = [Column(heading, "m", 3) for heading in ("Draught", "KG", "GM")]
    columns = [
        Column("Condition"),
        Column("Displacement", "t"),
        *metres,
        Column("GZ error", "m", 4),
        Column("Criteria"),
        Column("Trim", "m", 3),
        Column("GM error", "m", 3),
        Column("Six-term GZ error", "m", 4),
    ]
    rows = [list(record_of(each).values()) for each in result.verification.conditions]
    note = (
        "KG and GM include free surfaces. The GZ error is the approximator's, against the exact kernel, from 0° to 90°."
    )
    note += " The GM error is the search's, with its estimated spaces."
    for name, error in result.verification.capacity_errors.items():
        note += f" Its {result.source.quantity(name).label} erred by {error:+.1%}."
    conditions = (each.equilibrium.condition for each in result.verification.conditions)
    by_title = [[each.title or each.name, *row[1:]] for each, row in zip(conditions, rows, strict=True)]
    return [
        Table("Check on exact geometry", columns, by_title, note=note, in_terminal=False, folded=True),
        Table("Check on exact geometry", columns, rows, "verification", in_terminal=False, in_page=False),
    ]
