"""The page of ``sweep``."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from fleetopt.core.table import Cell, Column, Table
from fleetopt.core.words import listed
from fleetopt.plot.linked import linked_chart
from fleetopt.plot.sweeps import as_cell, case_text, moving_variables, objective_column, risk_chart, sweep_charts
from fleetopt.report.design import quantity_text
from fleetopt.report.page import Block, Page
from fleetopt.study.sweep import Run, SweepResult

MAX_KEYS_DRAWN = 4
MAX_COLUMNS_IN_BRIEF = 9
MAX_ROWS_UNFOLDED = 30
MAX_NAMED = 6
CASES = "Cases"


def page(result: SweepResult) -> Page:
    title = f"{result.source.name}: parametric study"
    if not result.runs:
        return Page(title, ["No case was finished."])
    solved = [run for run in result.runs if run.objective]
    blocks: list[Block] = [*linked_chart(result, CASES), _brief_table(result), *risk_chart(result)]
    for index, key in enumerate(list(result.runs[0].settings)[: MAX_KEYS_DRAWN if solved else 0]):
        blocks += sweep_charts(result, key, f"-{index + 1}" if index else "")
    return Page(title, list(_summary(result, solved)), [*blocks, _whole_table(result)])


def _summary(result: SweepResult, solved: list[Run]) -> Iterator[str]:
    study, counts = result.source, Counter(run.status.replace("_", " ") for run in result.runs)
    yield (
        f"Of {len(result.runs):,} case{'s' * (len(result.runs) > 1)}: "
        f"{listed([f'{count:,} {status}' for status, count in counts.items()])}."
    )
    values = [(run.objective.value, run) for run in solved if run.objective and np.isfinite(run.objective.value)]
    if len(names := {run.objective.name for run in solved if run.objective}) == 1 and values:
        name = names.pop()
        # Of cases that tie, the first is named, and not the one that rounding favours.
        found = np.array([value for value, _ in values])
        ends = (values[np.isclose(found, end, rtol=1e-6, atol=0.0).argmax()] for end in (found.min(), found.max()))
        low, high = (f"{quantity_text(study, name, value)} ({case_text(run.settings)})" for value, run in ends)
        yield f"The best {study.quantity(name).label} runs from {low} to {high}."
    always = [label for name, label in result.labels.items() if all(name in run.governing for run in solved)]
    if solved[1:] and always:
        more = f"; and {len(always) - MAX_NAMED} more" * (len(always) > MAX_NAMED)
        yield f"Active in every optimum: {'; '.join(always[:MAX_NAMED])}{more}."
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


def _brief_table(result: SweepResult) -> Table:
    """For reading: the variables that move, and one constraint."""
    study, keys = result.source, list(result.runs[0].settings)
    variables = moving_variables(result)[: max(MAX_COLUMNS_IN_BRIEF - len(keys) - 3, 0)]
    columns = [Column(key, digits=_decimals([run.settings[key] for run in result.runs])) for key in keys]
    columns += [Column("status"), objective_column(result), Column("governing")]
    columns += [Column(study.quantity(name).label, study.quantity(name).unit) for name in variables]
    rows = [
        [*_outcome(run), result.labels.get(deciding, ""), *map((run.design or {}).get, variables)]
        for run, deciding in zip(result.runs, result.deciding, strict=True)
    ]
    note = "What governs is what holds a case hardest, leaving out what holds most cases, or what it misses worst."
    return Table(CASES, columns, rows, note=note, folded=len(rows) > MAX_ROWS_UNFOLDED)


def _decimals(values: list[object]) -> int | None:
    """As many as a grid's values were written with. Sampled values have no such number."""
    numbers = [each for each in values if isinstance(each, float)]
    return next(
        (digits for digits in range(5) if all(np.isclose(round(each, digits), each, 1e-9, 0) for each in numbers)), None
    )


def _whole_table(result: SweepResult) -> Table:
    """Tidy, for the files."""
    first = next((run for run in result.runs if run.design), result.runs[0])
    names = [*(first.design or ()), *(first.economics or ())]
    headings = [*first.settings, "status", "objective", *names, "governing"]
    headings += [*["fixed_design_value", "fixed_design_share_carried"] * bool(result.risk), "warnings"]
    rows = []
    for run in result.runs:
        values, fixed = {**(run.design or {}), **(run.economics or {})}, run.fixed_design
        risk = ([fixed.value, fixed.share_carried] if fixed else [None, None]) * bool(result.risk)
        rows.append([*_outcome(run), *map(values.get, names), "; ".join(run.governing), *risk, " ".join(run.warnings)])
    return Table("All cases", list(map(Column, headings)), rows, "sweep", in_terminal=False, in_page=False)


def _outcome(run: Run) -> list[Cell]:
    return [*map(as_cell, run.settings.values()), run.status, run.objective.value if run.objective else None]
