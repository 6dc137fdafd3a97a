"""The constants that matter to an optimum, and the front between objectives."""

from itertools import combinations
from typing import TYPE_CHECKING

from fleetopt.core.table import Column
from fleetopt.plot import style
from fleetopt.plot.chart import axes_for
from fleetopt.study.outcome import OptimiseResult
from fleetopt.study.pareto import ParetoResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CONSTANTS_SHOWN = 15
_NAMES = {
    "economics.freight_factor": "factor on freight rates",
    "economics.maintenance": "maintenance over price",
    "emissions.ets_price": "ETS price",
    "prices.index": "factor on the building price",
    "propulsion.fuel_rate": "specific fuel consumption",
    "propulsion.power_factor": "factor on power",
    "route.demand_factor": "factor on demand",
    "route.port.dues_per_gt": "port dues a gross ton",
    "route.port.hours": "fixed hours in port",
    "weights.kg_allowance": "KG allowance",
}
"""Of the constants whose keys do not speak for themselves."""


def sensitivity(result: OptimiseResult, ax: "Axes | None" = None) -> "Axes":
    """The change in the objective, in its own unit, over the plausible range of each uncertain constant.

    Parameters
    ----------
    result
        Of ``optimise``.
    ax
        The axes to draw on, which are returned. By default, those of a new pyplot figure.

    Examples
    --------
    >>> ax = fleetopt.plot.sensitivity(fleetopt.optimise("bulk-carrier"))
    """
    with axes_for(ax) as axes:
        objective, shown = result.source.quantity(result.objective.name), result.sensitivity[:CONSTANTS_SHOWN][::-1]
        keys = [f"{_in_words(each.key)}, {_rounded(each.low)} to {_rounded(each.high)}" for each in shown]
        axes.barh(keys, [each.effect_at_low for each in shown], color=style.ORANGE, label="At the low end")
        axes.barh(keys, [each.effect_at_high for each in shown], color=style.BLUE, label="At the high end")
        axes.xaxis.set_major_formatter(style.short_number)
        axes.locator_params(axis="x", nbins=7)
        axes.set_xlabel(Column(f"Change in {objective.label}", objective.unit).title)
        axes.legend(loc="lower right")
    return axes


def _in_words(key: str) -> str:
    return _NAMES.get(key) or key.partition(".")[2].replace(".", " ").replace("_", " ")


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g}"


def front(result: ParetoResult, objectives: tuple[str, str] | None = None, ax: "Axes | None" = None) -> "Axes":
    """The designs of a front, numbered, with each objective in its own unit.

    Parameters
    ----------
    result
        Of ``pareto``.
    objectives
        The one upwards and the one across. By default the first two.
    ax
        The axes to draw on, which are returned. By default, those of a new pyplot figure.

    Examples
    --------
    >>> ax = fleetopt.plot.front(fleetopt.pareto("bulk-carrier", "transport_cost,lightship", points=3))
    """
    with axes_for(ax) as axes:
        up, across = objectives or list(result.senses)[:2]
        places = [(point.objectives[across], point.objectives[up]) for point in result.front]
        axes.plot(*zip(*places, strict=True), "o", color=style.BLUE)
        for index, place in enumerate(places, start=1):
            axes.annotate(str(index), place, xytext=(5, 4), textcoords="offset points", fontsize=8)
        x, y = (Column(each.label, each.unit).title for each in map(result.source.quantity, (across, up)))
        axes.set(xlabel=x, ylabel=y)
        axes.margins(0.08)
        style.plain_numbers(axes)
    return axes


def draw_front(figure: "Figure", result: ParetoResult) -> None:
    pairs = list(combinations(result.senses, 2))
    for axes, pair in zip(figure.subplots(1, len(pairs), squeeze=False)[0], pairs, strict=True):
        front(result, pair, axes)
