"""The page of ``sweep``."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from fleetopt.core.table import Column, Table
from fleetopt.core.words import listed
from fleetopt.plot.sweeps import as_cell, case_text, risk_chart, sweep_charts
from fleetopt.report.optimise import quantity_text
from fleetopt.report.page import Block, Page
from fleetopt.study.sweep import Run, SweepResult

MAX_KEYS_DRAWN = 4
MAX_VARIABLES_IN_BRIEF = 9


def page(result: SweepResult) -> Page:
    title = f"{result.source.name}: parametric study"
    if not result.runs:
        return Page(title, ["No case was finished."])
    solved = [run for run in result.runs if run.objective]
    blocks: list[Block] = [_table(result, brief=True), *risk_chart(result)]
    for index, key in enumerate(list(result.runs[0].settings)[: MAX_KEYS_DRAWN if solved else 0]):
        blocks += sweep_charts(result, key, f"-{index + 1}" if index else "")
    return Page(title, list(_summary(result, solved)), [*blocks, _table(result, brief=False)])


def _summary(result: SweepResult, solved: list[Run]) -> Iterator[str]:
    study, counts = result.source, Counter(run.status.replace("_", " ") for run in result.runs)
    yield (
        f"Of {len(result.runs):,} case{'s' * (len(result.runs) > 1)}: "
        f"{listed([f'{count:,} {status}' for status, count in counts.items()])}."
    )
    values = [(run.objective.value, run) for run in solved if run.objective and np.isfinite(run.objective.value)]
    if len(names := {run.objective.name for run in solved if run.objective}) == 1 and values:
        name = names.pop()
        ends = (end(values, key=lambda pair: pair[0]) for end in (min, max))
        low, high = (f"{quantity_text(study, name, value)} ({case_text(run.settings)})" for value, run in ends)
        yield f"The best {study.quantity(name).label} runs from {low} to {high}."
    if risk := result.risk:
        low, mean, high = (quantity_text(study, risk.quantity, value) for value in (risk.p5, risk.mean, risk.p95))
        loss = f" The chance of a loss is {risk.chance_of_loss:.0%}." if study.fleet else ""
        yield (
            f"Built as the study's own optimum, the mean {study.quantity(risk.quantity).label} is {mean}; "
            f"90 % of cases lie from {low} to {high}.{loss}"
        )
        if risk.chance_of_lost_cargo or risk.chance_of_breach:
            yield (
                f"That design must leave cargo behind in {risk.chance_of_lost_cargo:.0%} of cases, "
                f"and breaks a constraint regardless in {risk.chance_of_breach:.0%}."
            )


def _table(result: SweepResult, brief: bool) -> Table:
    """In brief for reading, or tidy and whole for the files."""
    first = next((run for run in result.runs if run.design), result.runs[0])
    variables, economics = list(first.design or ()), list(first.economics or ())
    if brief:
        variables, economics = variables[:MAX_VARIABLES_IN_BRIEF], []
    headings = [*first.settings, "status", "objective", *variables, *economics, "governing"]
    rows = []
    for run in result.runs:
        values = {**(run.design or {}), **(run.economics or {})}
        row = [*map(as_cell, run.settings.values()), run.status, run.objective.value if run.objective else None]
        row += [*map(values.get, [*variables, *economics]), "; ".join(run.governing[: 1 if brief else None])]
        if not brief:
            outcome_in = run.fixed_design
            row += [
                *([outcome_in.value, outcome_in.share_carried] if outcome_in else [None, None]) * bool(result.risk),
                " ".join(run.warnings),
            ]
        rows.append(row)
    if brief:
        return Table(
            "Cases",
            list(map(Column, headings)),
            rows,
            note="An infeasible case's governing constraint is the one that it misses worst.",
        )
    headings += [*["fixed_design_value", "fixed_design_share_carried"] * bool(result.risk), "warnings"]
    return Table("All cases", list(map(Column, headings)), rows, "sweep", in_terminal=False, in_page=False)
