"""The page of ``sweep``."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.api.sweep import Run, SweepResult
from fleetopt.report import style
from fleetopt.report.optimise import quantity_text
from fleetopt.report.page import Block, Cell, Chart, Column, Page, Table, listed

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_KEYS_DRAWN = 4
MAX_LINES = 8
MAX_PANELS = 12
MAX_CONSTRAINTS = 25


def page(result: SweepResult) -> Page:
    title = f"{result.source.name}: parametric study"
    if not result.runs:
        return Page(title, ["No case was finished."])
    solved = [run for run in result.runs if run.objective]
    blocks: list[Block] = [_table(result, brief=True), *_risk(result)]
    for index, key in enumerate(list(result.runs[0].settings)[: MAX_KEYS_DRAWN if solved else 0]):
        blocks += _charts(result, key, f"-{index + 1}" if index else "")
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
        low, high = (f"{quantity_text(study, name, value)} ({_case_text(run.settings)})" for value, run in ends)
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


def _cell(value: object) -> Cell:
    return value if isinstance(value, int | float | str) and not isinstance(value, bool) else str(value)


def _case_text(settings: dict[str, object]) -> str:
    return ", ".join(f"{key} = {Column('').text(_cell(value))}" for key, value in settings.items())


def _table(result: SweepResult, brief: bool) -> Table:
    """In brief for reading, or tidy and whole for the files."""
    first = next((run for run in result.runs if run.design), result.runs[0])
    variables, economics = list(first.design or ()), list(first.economics or ())
    if brief:
        variables, economics = [name for name in variables if not name.startswith("hold_")][:9], []
    headings = [*first.settings, "status", "objective", *variables, *economics, "governing"]
    rows = []
    for run in result.runs:
        values = {**(run.design or {}), **(run.economics or {})}
        row = [*map(_cell, run.settings.values()), run.status, run.objective.value if run.objective else None]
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


def _place(run: Run, key: str) -> str | float:
    cell = _cell(run.settings[key])
    return "" if cell is None else cell


def _plot(axes: "Axes", result: SweepResult, key: str, value: Callable[[Run], float | None]) -> None:
    """A line for each combination of the other keys, or points if there are too many."""
    lines: dict[str, list[Run]] = {}
    for run in result.runs:
        lines.setdefault(_case_text({name: each for name, each in run.settings.items() if name != key}), []).append(run)
    numeric = all(not isinstance(_place(run, key), str) for run in result.runs)
    if result.sampled or len(lines) > MAX_LINES:
        lines, numeric_line = {"": result.runs}, False
    else:
        numeric_line = numeric
    for label, runs in lines.items():
        runs = sorted(runs, key=lambda run: float(_place(run, key))) if numeric else runs
        x = [_place(run, key) if numeric else str(_place(run, key)) for run in runs]
        look: dict[str, Any] = {} if numeric_line else {"linestyle": "none"}
        axes.plot(
            x, np.array([value(run) for run in runs], dtype=float), marker="o", markersize=3.5, label=label, **look
        )
    style.plain_numbers(axes, x=numeric)


def _charts(result: SweepResult, key: str, suffix: str) -> Iterator[Chart]:
    study, solved = result.source, [run for run in result.runs if run.design and run.objective]
    designs = [run.design or {} for run in solved]
    moving = [name for name in designs[0] if np.ptp([each[name] for each in designs]) > 1e-6 * abs(designs[0][name])][
        :MAX_PANELS
    ]
    names = {run.objective.name for run in solved if run.objective}
    objective = study.quantity(names.pop() if len(names) == 1 else "objective")

    def draw_objective(figure: "Figure") -> None:
        axes = figure.subplots()
        _plot(axes, result, key, lambda run: run.objective.value if run.objective else None)
        axes.set(xlabel=key, ylabel=Column(objective.label, objective.unit).title)
        if len(axes.lines) > 1:
            figure.legend(loc="outside right upper")

    def draw_design(figure: "Figure") -> None:
        for index, name in enumerate(moving, start=1):
            axes = figure.add_subplot(-(-len(moving) // 3), min(len(moving), 3), index)
            _plot(axes, result, key, partial(_variable, name))
            axes.set_title(Column(study.quantity(name).label, study.quantity(name).unit).title)
        figure.supxlabel(key, fontsize=9)

    common = [
        name for name, _ in Counter(name for run in result.runs for name in run.governing).most_common(MAX_CONSTRAINTS)
    ]

    def draw_governing(figure: "Figure") -> None:
        axes, numeric = figure.subplots(), all(not isinstance(_place(run, key), str) for run in result.runs)
        for feasible, marker, colour, label in (
            (True, "s", style.BLUE, "active"),
            (False, "x", style.VERMILION, "missed"),
        ):
            marks = [
                (_place(run, key) if numeric else str(_place(run, key)), common.index(name))
                for run in result.runs
                if bool(run.design) == feasible
                for name in run.governing
                if name in common
            ]
            if marks:
                axes.plot(*zip(*marks, strict=True), marker, color=colour, markersize=5, label=label)
        axes.set_yticks(range(len(common)), common)
        axes.set(xlabel=key, ylim=(len(common) - 0.5, -0.5))
        figure.legend(loc="outside right upper")

    yield Chart(f"The objective against {key}", f"objective{suffix}", draw_objective, (9.0, 4.0))
    if moving:
        yield Chart(
            f"The design against {key}", f"design{suffix}", draw_design, (10.0, 0.5 + 2.0 * -(-len(moving) // 3))
        )
    if common:
        yield Chart(
            f"Governing constraints against {key}",
            f"governing{suffix}",
            draw_governing,
            (9.0, 1.2 + 0.24 * len(common)),
        )


def _variable(name: str, run: Run) -> float | None:
    return run.design[name] if run.design else None


def _risk(result: SweepResult) -> Iterator[Chart]:
    if not (risk := result.risk) or not np.isfinite(risk.mean):
        return
    quantity = result.source.quantity(risk.quantity)

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        axes.hist(
            [run.fixed_design.value for run in result.runs if run.fixed_design],
            "sturges",
            color=style.SKY,
            edgecolor="white",
        )
        axes.axvline(risk.mean, color=style.INK, linestyle="--", label="mean")
        if risk.chance_of_loss > 0:
            axes.axvline(0.0, color=style.VERMILION, linestyle="-", label="break-even")
        axes.set(xlabel=Column(quantity.label, quantity.unit).title, ylabel="Cases")
        axes.legend()
        style.plain_numbers(axes)

    note = "The design is the study's own optimum, and is not changed. It earns only on the cargo that it can carry."
    yield Chart(f"The spread of {quantity.label} for a fixed design", "risk", draw, (8.0, 3.6), note)
