"""One condition's GZ curve, with what the rules construct on it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from fleetopt.core.criterion_results import item
from fleetopt.report import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from criteria import Condition, RuleSet
    from criteria.weather import Gust
    from series60 import LeverCurve


def draw_gz(axes: "Axes", curve: "LeverCurve", condition: "Condition", rules: Sequence["RuleSet"]) -> None:
    """GZ with its GM tangent, the flooding angle, and the weather criterion of the first rule set that has one."""
    windy = next((each for each in rules if hasattr(each, "gust")), None)
    gust: Gust | None = windy.gust(curve, condition) if windy else None
    if gust and item(gust.gust_heel) >= curve.end - 1e-9:  # The curve never reaches the gust's lever: no areas.
        start = 0.0
    else:
        start = max(min(item(gust.windward_heel) - 4, 0.0), -curve.end) if gust else 0.0
    heels = np.linspace(start, curve.end, 300)
    levers = _levers(curve, heels)
    axes.axhline(0.0, color=style.INK, linewidth=0.6, linestyle="-")
    axes.plot(heels, levers, color=style.BLUE, linewidth=2, linestyle="-", label="GZ")
    gm, upright = item(condition.gm), item(curve.lever(0.0))
    axes.plot([0, np.degrees(1)], [upright, upright + gm], ":", color=style.GREY, label=f"GM {gm:.3f} m, at 1 rad")
    if windy and gust:
        _draw_gust(axes, curve, gust, windy.name.upper())
    if (flooding := item(condition.flooding_angle)) < curve.end:
        axes.axvline(flooding, color=style.PURPLE, linestyle="-.", label=f"Flooding, {flooding:.1f}°")
    # The scale suits the part of the curve that rules judge; the tangent and the capsized end may leave it.
    top = max(levers.max(), item(gust.gust_lever) if gust else 0.0, 0.1)
    bottom = min(levers[heels <= 30].min(), max(levers.min(), -top / 2))
    axes.set(xlabel="Heel (°)", ylabel="GZ (m)", xlim=(start, curve.end), ylim=(bottom - 0.08 * top, 1.25 * top))
    axes.legend(loc="upper left", bbox_to_anchor=(1.0, 1.0))


def _draw_gust(axes: "Axes", curve: "LeverCurve", gust: "Gust", rule_set: str) -> None:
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
        axes.fill_between(heels, _levers(curve, heels), lever, color=colour, alpha=0.25, linewidth=0, label=label)


def _levers(curve: "LeverCurve", heels: np.ndarray) -> np.ndarray:
    return np.array([item(curve.lever(heel)) for heel in heels.tolist()])
