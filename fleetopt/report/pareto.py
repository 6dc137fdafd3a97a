"""The page of ``pareto``."""

from functools import partial

from fleetopt.core.table import Column, Table
from fleetopt.core.words import listed
from fleetopt.plot.chart import Chart
from fleetopt.plot.studies import draw_front
from fleetopt.report.design import quantity_text
from fleetopt.report.page import Page
from fleetopt.study.pareto import ParetoResult


def page(result: ParetoResult) -> Page:
    study, front, title = result.source, result.front, f"{result.source.name}: trade-offs"
    if not front:
        why = "meets every constraint" if result.status == "infeasible" else "was found with a value of every objective"
        return Page(title, [f"No design {why}, so there is no front."])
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
        sure = result.searches[name].in_words("that end")
        summary.append(
            f"Design {front.index(best) + 1} has the best {headings[name].heading}: {listed(values)}. {sure}"
        )
    variables = [name for name in front[0].design if name not in headings]
    columns = [Column("Design"), *headings.values(), *(Column(name, study.quantity(name).unit) for name in variables)]
    rows = [
        [index, *point.objectives.values(), *map(point.design.get, variables)]
        for index, point in enumerate(front, start=1)
    ]
    chart = Chart(
        "The front", "front", partial(draw_front, result=result), (7.0, 4.5) if len(headings) == 2 else (12.0, 4.0)
    )
    used = [at for at in range(len(columns)) if not study.ship_model or any(row[at] for row in rows)]
    labelled = [Column(study.quantity(columns[at].heading).label, columns[at].unit) for at in used]
    shown = Table("Designs on the front", labelled, [[row[at] for at in used] for row in rows])
    return Page(title, summary, [chart, shown, Table(shown.title, columns, rows, "front", "", False, False)])
