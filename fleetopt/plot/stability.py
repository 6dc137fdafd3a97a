"""GZ curves with what the rules construct on them, and the limiting KG."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from criteria.weather import Gust
from fleetopt.analysis.check import CheckResult, LimitingCurve
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.criterion_results import item
from fleetopt.core.errors import InputError
from fleetopt.plot import style
from fleetopt.plot.chart import axes_for, legend
from series60 import LeverCurve
from series60.arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Afloat(Protocol):
    @property
    def equilibrium(self) -> Equilibrium | None: ...


class _Stretch(NamedTuple):
    """The part of a limiting curve that one criterion sets."""

    points: Array
    criterion: str
    colour: Any


def gz(condition: Afloat | Equilibrium, ax: "Axes | None" = None) -> "Axes":
    """GZ (m) over heel (°), with the GM tangent, the flooding angle, and the first weather criterion of its rules.

    Parameters
    ----------
    condition
        A condition of ``check`` or of an optimum's verification, or the result of ``load``, ``capacity`` or ``stow``.
    ax
        The axes to draw on, which are returned. By default, those of a new pyplot figure.

    Examples
    --------
    >>> ax = fleetopt.plot.gz(fleetopt.check("cargo-ship").conditions["Full load, departure"])
    """
    with axes_for(ax) as axes:
        afloat = condition if isinstance(condition, Equilibrium) else condition.equilibrium
        if afloat is None:
            raise InputError("There is no GZ curve to draw: no loading was found.")
        _draw_gz(axes, afloat)
        axes.set_title(_title(afloat))
    return axes


def limiting_kg(result: CheckResult, ax: "Axes | None" = None) -> "Axes":
    """Each rule set's limits on KG (m) over draught (m), named for the criteria that set them, and her conditions.

    Parameters
    ----------
    result
        Of ``check``.
    ax
        The axes to draw on, which are returned. By default, those of a new pyplot figure.

    Examples
    --------
    >>> ax = fleetopt.plot.limiting_kg(fleetopt.check("cargo-ship", rules="imo,prs"))
    """
    with axes_for(ax) as axes:
        if not result.limiting_kg:
            raise InputError("There is no limiting KG to draw: no rule set was applied.")
        labels = {one.id: one.label for each in result.conditions for one in each.criteria}
        stretches = [stretch for curve in result.limiting_kg for stretch in _draw_limits(axes, curve, labels)]
        places = [
            (_title(each.equilibrium), (each.draught, each.kg + each.free_surface_correction))
            for each in result.conditions
        ]
        for each, (_, point) in zip(result.conditions, places, strict=True):
            axes.plot(*point, marker="o" if each.passed else "X", color=style.INK if each.passed else style.VERMILION)
        axes.margins(x=0.08, y=0.12)
        axes.set(xlabel="Draught (m)", ylabel="KG with free-surface correction (m)", title="Limiting KG")
        legend(axes)
        _name_all(axes, stretches, places)
    return axes


def _title(afloat: Equilibrium) -> str:
    return afloat.condition.title or afloat.condition.name


def _draw_limits(axes: "Axes", curve: LimitingCurve, labels: Mapping[str, str]) -> list[_Stretch]:
    if np.isnan(curve.max_kg).all():
        axes.plot([], [], label=f"{curve.rules}: {'no KG passes' if any(curve.criteria) else 'not known'}")
        return []
    colour = axes.plot(curve.draughts, curve.max_kg, marker=".", label=curve.rules)[0].get_color()
    if any(curve.min_criteria):
        look: dict[str, Any] = {"color": colour, "linewidth": 0.9, "linestyle": "-", "marker": "^", "markersize": 4}
        axes.plot(curve.draughts, curve.min_kg, label=f"{curve.rules}: lowest KG", **look)
        axes.fill_between(curve.draughts, curve.min_kg, curve.max_kg, color=colour, alpha=0.07, linewidth=0)
    if gaps := [(at, gap.low, gap.high) for at, found in zip(curve.draughts, curve.gaps, strict=True) for gap in found]:
        # A gap that reaches far down must not set the scale: its top is what matters.
        draughts, lows, highs = np.array(gaps).T
        seen = np.vstack([axes.dataLim.get_points(), np.column_stack([draughts, highs])])
        axes.vlines(draughts, lows, highs, color=colour, linewidth=5, alpha=0.5, label=f"{curve.rules}: also barred")
        axes.dataLim.update_from_data_xy(seen, ignore=True)
    stretches = []
    for heights, criteria in ((curve.max_kg, curve.criteria), (curve.min_kg, curve.min_criteria)):
        points = np.column_stack([curve.draughts, heights])
        names = [name if np.isfinite(height) else None for name, height in zip(criteria, heights, strict=True)]
        for name, run in groupby(range(len(names)), names.__getitem__):
            if name is None:
                continue
            # The criterion changes somewhere between two draughts, which a stroke marks half way.
            own = list(run)
            before = (points[own[0]] + points[max(own[0] - 1, 0)]) / 2
            after = (points[own[-1]] + points[min(own[-1] + 1, len(names) - 1)]) / 2
            if own[0] and names[own[0] - 1]:
                axes.plot(*before, marker="|", markersize=11, color=colour, linestyle="")
            line = np.vstack([before, points[own], after])
            words = labels.get(name, name).removeprefix(f"{curve.rules.upper()} ")
            stretches.append(_Stretch(line[np.isfinite(line[:, 1])], words, colour))
    return stretches


def _name_all(
    axes: "Axes", stretches: Sequence[_Stretch], conditions: Sequence[tuple[str, tuple[float, float]]]
) -> None:
    """A criterion goes along its line where there is room, and else on a leader. No name covers another."""
    from fleetopt.plot.labels import Labeller

    if figure := axes.get_figure(root=True):
        figure.draw_without_rendering()
    labeller = Labeller(axes)
    labeller.avoid([each.points for each in stretches if len(each.points) > 1], 3.0)
    if key := axes.get_legend():
        labeller.keep_clear_of(key)
    for _, point in conditions:
        labeller.keep_clear(point, 5)
    for name, point in conditions:
        labeller.near(point, name[:40], color=style.INK, fontsize="small")
    for points, criterion, colour in sorted(stretches, key=lambda each: -len(each.points)):
        middle = (points[(len(points) - 1) // 2] + points[len(points) // 2]) / 2
        labeller.near(middle.tolist(), criterion[:40], along=points, color=colour, fontsize="small")


def _draw_gz(axes: "Axes", afloat: Equilibrium) -> None:
    curve, condition, rules = afloat.curve, afloat.first_particulars, afloat.condition.rules
    windy = next((each for each in rules if hasattr(each, "gust")), None)
    gust: Gust | None = windy.gust(curve, condition) if windy else None
    if gust and item(gust.gust_heel) >= curve.end - 1e-9:  # The curve never reaches the gust's lever: no areas.
        start = 0.0
    else:
        start = max(min(item(gust.windward_heel) - 4, 0.0), -curve.end) if gust else 0.0
    heels = np.linspace(start, curve.end, 300)
    levers = curve.levers_at(heels)
    axes.axhline(0.0, color=style.INK, linewidth=0.6, linestyle="-")
    axes.plot(heels, levers, color=style.BLUE, linewidth=2, linestyle="-", label="GZ")
    gm, upright = item(condition.gm), item(curve.lever(0.0))
    axes.plot([0, np.degrees(1)], [upright, upright + gm], ":", color=style.GREY, label=f"GM {gm:.3f} m, at 1 rad")
    if windy and gust:
        _draw_gust(axes, curve, gust, windy.name.upper())
    if (flooding := item(condition.flooding_angle)) < curve.end:
        axes.axvline(flooding, color=style.PURPLE, linestyle="-.", label=f"Flooding, {flooding:.1f}°")
        axes.axvspan(flooding, curve.end, color="white", alpha=0.55, linewidth=0, zorder=2.5)
    # The scale suits the part of the curve that rules judge; the tangent and the capsized end may leave it.
    top = max(levers.max(), item(gust.gust_lever) if gust else 0.0, 0.1)
    bottom = min(levers[heels <= 30].min(), max(levers.min(), -top / 2))
    axes.set(xlabel="Heel (°)", ylabel="GZ (m)", xlim=(start, curve.end), ylim=(bottom - 0.08 * top, 1.25 * top))
    legend(axes)


def _draw_gust(axes: "Axes", curve: LeverCurve, gust: Gust, rule_set: str) -> None:
    steady, lever = item(gust.steady_lever), item(gust.gust_lever)
    axes.axhline(steady, color=style.ORANGE, linewidth=1, linestyle="--", label=f"Steady wind, {steady:.3f} m")
    axes.axhline(lever, color=style.VERMILION, linewidth=1, linestyle="-", label=f"Gust, {lever:.3f} m")
    if item(gust.gust_heel) >= curve.end - 1e-9:
        return
    for name, area, start, end, colour in (
        ("a", gust.area_a, gust.windward_heel, gust.gust_heel, style.VERMILION),
        ("b", gust.area_b, gust.gust_heel, gust.end, style.GREEN),
    ):
        heels = np.linspace(item(start), item(end), 100)
        label = f"{rule_set} area {name}, {item(area):.3f} m·rad"
        axes.fill_between(heels, curve.levers_at(heels), lever, color=colour, alpha=0.25, linewidth=0, label=label)
