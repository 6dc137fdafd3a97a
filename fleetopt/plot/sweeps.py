"""The figures of a parametric study."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.table import Cell, Column
from fleetopt.plot import style
from fleetopt.plot.chart import Chart, alone, axes_for, legend
from fleetopt.study.sweep import Run, SweepResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_LINES = 8
MAX_PANELS = 12
MAX_CONSTRAINTS = 25
MAX_LETTERS = 60


def sweep(result: SweepResult, key: str | None = None, ax: "Axes | None" = None) -> "Axes":
    """The best objective of each case against a varied key, with a line for each value of the other keys.

    Parameters
    ----------
    result
        Of ``sweep``.
    key
        By default the first that was varied.
    ax
        The axes to draw on, which are returned. By default, those of a new pyplot figure.

    Examples
    --------
    >>> ax = fleetopt.plot.sweep(fleetopt.sweep("bulk-carrier", {"variables.speed": [14, 15]}, workers=1))
    """
    with axes_for(ax) as axes:
        keys = list(result.runs[0].settings) if result.runs else []
        if (key := key or next(iter(keys), "")) not in keys:
            raise InputError(f'"{key}" was not varied. {suggestion(key, keys)}')
        _plot(axes, result, key, lambda run: run.objective.value if run.objective else None)
        axes.set(xlabel=key, ylabel=objective_column(result).title)
        if len(keys) > 1 and len(axes.lines) > 1:
            legend(axes)
    return axes


def objective_column(result: SweepResult) -> Column:
    """A sweep may vary the objective itself."""
    names = {run.objective.name for run in result.runs if run.objective}
    objective = result.source.quantity(names.pop() if len(names) == 1 else "objective")
    return Column(objective.label, objective.unit)


def as_cell(value: object) -> Cell:
    return value if isinstance(value, int | float | str) and not isinstance(value, bool) else str(value)


def case_text(settings: dict[str, object]) -> str:
    return ", ".join(
        f"{key} = {f'{value:z,.6g}' if isinstance(value, float) else Column('').text(as_cell(value))}"
        for key, value in settings.items()
    )


def _place(run: Run, key: str) -> str | float:
    cell = as_cell(run.settings[key])
    return "" if cell is None else cell


def _plot(axes: "Axes", result: SweepResult, key: str, value: Callable[[Run], float | None]) -> None:
    """A line for each combination of the other keys, or points if there are too many."""
    lines: dict[str, list[Run]] = {}
    for run in result.runs:
        lines.setdefault(case_text({name: each for name, each in run.settings.items() if name != key}), []).append(run)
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


def moving_variables(result: SweepResult) -> list[str]:
    """Those that differ between the optima."""
    designs = [run.design for run in result.runs if run.design]
    columns = {name: [each[name] for each in designs if name in each] for name in (designs[0] if designs else ())}
    return [name for name, values in columns.items() if np.ptp(values) > 1e-4 * np.abs(values).max()]


def constraint_label(result: SweepResult, name: str) -> str:
    label = result.labels[name]
    return label if len(label) <= MAX_LETTERS else f"{label[: MAX_LETTERS - 1]}…"


def sweep_charts(result: SweepResult, key: str, suffix: str) -> Iterator[Chart]:
    study, moving = result.source, moving_variables(result)[:MAX_PANELS]

    def draw_design(figure: "Figure") -> None:
        for index, name in enumerate(moving, start=1):
            axes = figure.add_subplot(-(-len(moving) // 3), min(len(moving), 3), index)
            _plot(axes, result, key, partial(_variable, name))
            axes.set_title(Column(study.quantity(name).label, study.quantity(name).unit).title)
        figure.supxlabel(key, fontsize=9)
        if len(axes.lines) > 1:
            figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=2)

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
        axes.set_yticks(range(len(common)), [constraint_label(result, name) for name in common])
        axes.set(xlabel=key, ylim=(len(common) - 0.5, -0.5))
        figure.legend(loc="outside right upper")

    yield Chart(f"The objective against {key}", f"objective{suffix}", alone(sweep, result, key), (9.0, 4.0))
    if moving:
        yield Chart(
            f"The design against {key}", f"design{suffix}", draw_design, (9.0, 0.9 + 1.8 * -(-len(moving) // 3))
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


def risk_chart(result: SweepResult) -> Iterator[Chart]:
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
