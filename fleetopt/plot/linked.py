"""A sweep's linked views. Each line, mark and entry of the key has an id, by which the page links them."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.core.table import Cell, Column
from fleetopt.plot import style
from fleetopt.plot.chart import Chart
from fleetopt.plot.sweeps import as_cell, constraint_label, moving_variables, objective_column
from fleetopt.study.sweep import SweepResult
from series60.arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

NAME = "cases"
MAX_CASES = 300
MAX_AXES = 10
MAX_SETTINGS = 6
MAX_TICKS = 7
MAX_MISSED = 3
_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.PURPLE, style.SKY, "#8C510A", "#5E3C99")
_MARKS = ("o", "s", "^", "D", "v", "p", "h")
_MISSED_MARKS = ("X", "P", "*")


@dataclass(frozen=True)
class Scale:
    """One quantity over the cases, from 0 at its least to 1 at its greatest. NaN is a case that lacks it."""

    title: str
    values: Sequence[Cell]
    places: Array
    ticks: dict[float, str]

    @classmethod
    def over(cls, title: str, values: Sequence[Cell]) -> "Scale":
        from matplotlib.ticker import MaxNLocator

        known: list[Cell] = list(dict.fromkeys(each for each in values if each is not None and each == each))
        if any(isinstance(each, str) for each in known):
            levels = dict(zip(known, np.linspace(0, 1, len(known)).tolist() if known[1:] else [0.5], strict=True))
            ticks = {levels[each]: Column("").text(each)[:20] for each in known[:: -(-len(known) // (2 * MAX_TICKS))]}
            return cls(title, values, np.array([levels.get(each, np.nan) for each in values]), ticks)
        numbers, marked = np.array(values, dtype=float), np.array(known or [0.0], dtype=float)
        low, high = marked.min(), marked.max()
        if len(marked) > MAX_TICKS or np.any(np.diff(np.sort(marked)) < 0.06 * (high - low)):
            marked = np.array(
                [
                    each
                    for each in MaxNLocator(MAX_TICKS, steps=[1, 2, 5, 10]).tick_values(low, high)
                    if low <= each <= high
                ]
            )
        start, span = (low, high - low) if high > low else (low - 0.5, 1.0)
        ticks = {(each - start) / span: _short(each, span) for each in marked.tolist()}
        return cls(title, values, (numbers - start) / span, ticks)


@dataclass(frozen=True)
class Group:
    """The cases that one constraint decides."""

    label: str
    look: dict[str, Any]
    cases: list[int]


def linked_chart(result: SweepResult, table: str) -> Iterator[Chart]:
    """``table`` is the title of the page's table of cases, whose rows follow the selection."""
    if len(result.runs) < 2:
        return
    picked = np.sort(np.random.default_rng(0).permutation(len(result.runs))[:MAX_CASES]).tolist()
    settings, outcomes = _scales(result, picked)
    scales, groups = [*settings, *outcomes], _groups(result, picked)
    across, up = scales[:2]
    key_height = sum(0.1 + 0.16 * len(_wrapped(each.label).splitlines()) for each in groups) + 0.4
    heights = [3.6, max(3.2, key_height)]

    def draw(figure: "Figure") -> None:
        rows = figure.add_gridspec(2, height_ratios=heights)
        upper, lower = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
        _draw_parallel(upper.subplots(), scales, len(settings), groups)
        plane, key = lower.subplots(1, 2, width_ratios=[3, 2])
        _draw_plane(plane, across, up, groups)
        _draw_key(key, groups)

    def probe(figure: "Figure") -> dict[str, object]:
        to_figure = figure.axes[0].transData + figure.transFigure.inverted()
        feet, heads = (to_figure.transform([(index, end) for index in range(len(scales))]) for end in (0, 1))
        member = {case: index for index, group in enumerate(groups) for case in group.cases}
        cases = [
            {
                "row": row,
                "group": member[case],
                "places": [None if np.isnan(each.places[case]) else round(each.places[case], 5) for each in scales],
                "lines": _readout(result, row, [(each.title, each.values[case]) for each in scales]),
            }
            for case, row in enumerate(picked)
        ]
        ends = {"x": feet[:, 0].tolist(), "bottom": float(feet[0, 1]), "top": float(heads[0, 1])}
        return {"prefix": NAME, "table": table, "axes": ends, "groups": len(groups), "cases": cases}

    note = (
        "Each line is a case, from its settings to its optimum, and has a mark below. Both show what holds it hardest, "
        "leaving out what holds most cases."
    )
    if len(settings) > 2:
        note += " Marks that stand together differ in the other settings."
    if len(picked) < len(result.runs):
        note += f" These are {len(picked)} of the {len(result.runs):,} cases, taken at random."
    yield Chart("The cases, and which constraint governs where", NAME, draw, (9.0, sum(heights)), note, probe)


def _scales(result: SweepResult, picked: list[int]) -> tuple[list[Scale], list[Scale]]:
    """Of the settings, and of the objective and the variables that move."""
    runs, study = [result.runs[row] for row in picked], result.source
    keys = list(runs[0].settings)[:MAX_SETTINGS]
    settings = [Scale.over(key, [as_cell(run.settings[key]) for run in runs]) for key in keys]
    outcomes = [
        Scale.over(objective_column(result).title, [run.objective.value if run.objective else None for run in runs])
    ]
    moving = [name for name in moving_variables(result) if f"variables.{name}" not in keys]
    for name in moving[: MAX_AXES - len(keys) - 1]:
        title = Column(study.quantity(name).label, study.quantity(name).unit).title
        outcomes.append(Scale.over(title, [(run.design or {}).get(name) for run in runs]))
    return settings, outcomes


def _groups(result: SweepResult, picked: list[int]) -> list[Group]:
    """The commonest first, and those with no optimum last. The rarest of each kind are taken together."""
    groups = []
    for solved, limit in ((True, len(_MARKS)), (False, MAX_MISSED)):
        names = {
            case: result.deciding[row] for case, row in enumerate(picked) if bool(result.runs[row].design) == solved
        }
        ranked = [name for name, _ in Counter(names.values()).most_common()]
        named = ranked if len(ranked) <= limit else ranked[: limit - 1]
        for index, members in enumerate([*([name] for name in named), ranked[len(named) :]]):
            if not members:
                continue
            label = "other constraints" if members[1:] else constraint_label(result, members[0]) if members[0] else ""
            if solved:
                label, look = label or "no constraint", {"color": _COLOURS[index], "marker": _MARKS[index]}
            else:
                label = f"no design; misses {label}" if label else "no design; the case failed"
                look = {"color": style.GREY, "marker": _MISSED_MARKS[index]}
            groups.append(Group(label, look, [case for case, name in names.items() if name in members]))
    return groups


def _readout(result: SweepResult, row: int, values: list[tuple[str, Cell]]) -> list[str]:
    run = result.runs[row]
    lines = [f"{title}: {Column('').text(value)}" for title, value in values if value is not None]
    lines += [f"Status: {run.status.replace('_', ' ')}"] * (run.status != "optimal")
    heading = "Held by:" if run.design else "Misses:"
    return [
        *lines,
        *[heading] * bool(run.governing),
        *(f"• {constraint_label(result, each)}" for each in run.governing[:8]),
    ]


def _draw_parallel(axes: "Axes", scales: Sequence[Scale], settings: int, groups: Sequence[Group]) -> None:
    places = np.array([each.places for each in scales]).T
    strength = 0.85 if len(places) <= 40 else 0.45
    axes.axvspan(-0.5, settings - 0.5, color="#F1F1F1", linewidth=0)
    for group in groups:
        for case in group.cases:
            axes.plot(
                places[case],
                gid=f"{NAME}-line-{case}",
                linestyle="-",
                linewidth=1.1,
                markersize=3,
                alpha=strength,
                **group.look,
            )
    plate = {"boxstyle": "round,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.75}
    for index, scale in enumerate(scales):
        axes.plot([index] * 2, [0, 1], color=style.INK, linewidth=0.8, linestyle="-")
        axes.plot([index] * len(scale.ticks), list(scale.ticks), "_", color=style.INK, markersize=5)
        for place, words in scale.ticks.items():
            look: dict[str, Any] = {"ha": "right", "va": "center", "fontsize": 8, "bbox": plate}
            axes.annotate(words, (index, place), (-5, 0), textcoords="offset points", **look)
    width = max(10, 105 // len(scales))
    axes.set_xticks(range(len(scales)), [_heading(each.title, width) for each in scales], fontsize=8.5)
    axes.set(xlim=(-0.5, len(scales) - 0.7), ylim=(-0.05, 1.05), yticks=[])
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    axes.grid(False)


def _draw_plane(axes: "Axes", across: Scale, up: Scale, groups: Sequence[Group]) -> None:
    """Over the first two settings, or the only one and the objective. Cases at one place stand side by side."""
    from matplotlib.transforms import offset_copy

    lacking = np.isnan(up.places)
    places = list(zip(across.places.tolist(), np.where(lacking, -0.15, up.places).tolist(), strict=True))
    sharing: dict[tuple[float, ...], list[int]] = {}
    for case, place in enumerate(places):
        sharing.setdefault(tuple(np.round(place, 3)), []).append(case)
    size = 11 if len(places) <= 40 else 7 if len(places) <= 120 else 5
    looks = {case: group.look for group in groups for case in group.cases}
    for cases in sharing.values():
        columns = int(np.ceil(np.sqrt(len(cases))))
        steps = np.array([divmod(index, columns)[::-1] for index in range(len(cases))])
        for case, (x, y) in zip(cases, (steps - steps.max(axis=0) / 2) * (size + 1), strict=True):
            moved = offset_copy(axes.transData, axes.get_figure(root=True), x, -y, "points")
            axes.plot(
                *places[case],
                gid=f"{NAME}-mark-{case}",
                transform=moved,
                markersize=size,
                markeredgecolor="white",
                markeredgewidth=0.5,
                **looks[case],
            )
    ticks = up.ticks | ({-0.15: "none"} if lacking.any() else {})
    axes.set_xticks(list(across.ticks), list(across.ticks.values()))
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set(xlabel=across.title, ylabel=up.title, xlim=(-0.12, 1.12), ylim=(-0.12 - 0.15 * lacking.any(), 1.12))


def _draw_key(axes: "Axes", groups: Sequence[Group]) -> None:
    from matplotlib.lines import Line2D

    axes.axis("off")
    samples = [Line2D([], [], linestyle="none", markersize=8, **each.look) for each in groups]
    labels = [_wrapped(f"{each.label} ({len(each.cases)})") for each in groups]
    key = axes.legend(samples, labels, loc="upper left", title="What governs (cases)", alignment="left", fontsize=8.5)
    for index, text in enumerate(key.get_texts()):
        text.set_gid(f"{NAME}-key-{index}")


def _wrapped(label: str) -> str:
    return textwrap.fill(label, 42)


def _heading(title: str, width: int) -> str:
    """A dotted key may break after a dot or an underscore."""
    rows = [""]
    for word in re.findall(r"[^ ._]*[ ._]?", title[:80]):
        if rows[-1] and len(rows[-1] + word.rstrip()) > width:
            rows.append("")
        rows[-1] += word
    return "\n".join(filter(None, map(str.strip, rows)))


def _short(value: float, span: float) -> str:
    """With digits enough to tell apart values a hundredth of the span apart."""
    digits = max(int(np.ceil(2 - np.log10(span))), -6 if abs(value) >= 1e6 else 0)
    return style.short_number(round(value, digits))
