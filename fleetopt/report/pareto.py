"""The page of ``pareto``."""

from itertools import combinations
from typing import TYPE_CHECKING

from fleetopt.api.pareto import ParetoResult
from fleetopt.report import style
from fleetopt.report.optimise import quantity_text
from fleetopt.report.page import Chart, Column, Page, Table, listed

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def page(result: ParetoResult) -> Page:
    study, front, title = result.source, result.front, f"{result.source.name}: trade-offs"
    if not front:
        return Page(title, ["No design meets every constraint, so there is no front."])
    headings = {name: Column(study.quantity(name).label, study.quantity(name).unit) for name in result.senses}
    summary = [
        f"{len(front)} designs lie on the front. Each is feasible on exact geometry, "
        "and none beats another in everything."
    ]
    if len(front) == 1:
        summary = ["The objectives do not conflict: one design is best in all of them."]
    for name, sense in result.senses.items():
        best = (min if sense == "min" else max)(front, key=lambda point: point.objectives[name])
        values = [
            f"{headings[key].heading} {quantity_text(study, key, value)}" for key, value in best.objectives.items()
        ]
        summary.append(f"Design {front.index(best) + 1} has the best {headings[name].heading}: {listed(values)}.")
    variables = [name for name in front[0].design if name not in headings]
    columns = [Column("Design"), *headings.values(), *(Column(name, study.quantity(name).unit) for name in variables)]
    rows = [
        [index, *point.objectives.values(), *map(point.design.get, variables)]
        for index, point in enumerate(front, start=1)
    ]
    pairs = list(combinations(headings, 2))

    def draw(figure: "Figure") -> None:
        for axes, (up, across) in zip(figure.subplots(1, len(pairs), squeeze=False)[0], pairs, strict=True):
            places = [(point.objectives[across], point.objectives[up]) for point in front]
            axes.plot(*zip(*places, strict=True), "o", color=style.BLUE)
            for index, place in enumerate(places, start=1):
                axes.annotate(str(index), place, xytext=(5, 4), textcoords="offset points", fontsize=8)
            axes.set(xlabel=headings[across].title, ylabel=headings[up].title)
            axes.margins(0.08)
            style.plain_numbers(axes)

    chart = Chart("The front", "front", draw, (7.0, 4.5) if len(pairs) == 1 else (12.0, 4.0))
    return Page(title, summary, [chart, Table("Designs on the front", columns, rows, "front")])
