"""One loading condition, as a stability booklet sets it out."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fleetopt import plot
from fleetopt.analysis.check import CheckedCondition
from fleetopt.analysis.strength import why_no_strength
from fleetopt.core.table import Cell, Column, Table
from fleetopt.plot.arrangement import can_be_drawn, draw_floating
from fleetopt.plot.chart import Chart, alone
from fleetopt.plot.strength import draw_strength
from fleetopt.report.page import Block, Text
from fleetopt.report.verdicts import verdict_tables

_WEIGHT = [Column("Mass", "t", 1), *(Column(each, "m", 3) for each in ("LCG", "TCG", "KG")), Column("FSM", "t·m", 1)]


def condition_page(condition: CheckedCondition, number: int, summary: str) -> Iterator[Block]:
    afloat, name = condition.equilibrium, condition.name
    yield Text(name, [summary.removeprefix(f"{name}: ")], in_terminal=False, starts_page=True)
    if condition.tanks:
        yield _tanks(condition, number)
    yield _weights(condition, number)
    if can_be_drawn(afloat.ship):
        note = (
            f"She draws {condition.draught_aft:.3f} m aft and {condition.draught_fore:.3f} m forward, in water of "
            f"{afloat.condition.density:g} t/m³. KM is {condition.km:.3f} m, and free surfaces take "
            f"{condition.free_surface_correction:.3f} m off GM."
        )
        yield Chart("Floating position", f"profile_{number}", partial(draw_floating, afloat=afloat), (9.0, 2.7), note)
    note = "Heel is drawn to port, which is her worse side." if afloat.stability.side < 0 else ""
    yield Chart("GZ curve", f"gz_{number}", alone(plot.gz, condition), (9.0, 4.0), note)
    if condition.criteria:
        yield from verdict_tables(f"{name}: criteria", condition.criteria, f"criteria_{number}")
    if strength := condition.strength:
        yield Chart("Shear and bending", f"strength_{number}", partial(draw_strength, strength=strength), (9.0, 3.2))
        columns = [Column("x", "m", 2), Column("Shear", "t", 1), Column("Bending", "t·m", 0)]
        rows = np.column_stack([strength.x, strength.shear, strength.bending]).tolist()
        yield Table("Shear and bending", columns, rows, f"strength_{number}", in_terminal=False, in_page=False)
    else:
        yield Text("Shear and bending", [f"They are not available: {why_no_strength(afloat)}"], in_terminal=False)


def _tanks(condition: CheckedCondition, number: int) -> Table:
    columns = [Column("Space"), Column("Full", "%", 1), Column("Level", "m", 2), Column("Density", "t/m³", 3)]
    rows = [
        (
            each.name,
            100 * each.fraction,
            each.level,
            each.density,
            each.mass,
            each.lcg,
            each.tcg,
            each.kg,
            each.free_surface_moment,
            each.free_surface,
        )
        for each in condition.tanks
    ]
    return Table(
        "Tanks and holds", [*columns, *_WEIGHT, Column("Free surface")], rows, f"tanks_{number}", in_terminal=False
    )


def _weights(condition: CheckedCondition, number: int) -> Table:
    afloat, middle = condition.equilibrium, condition.equilibrium.ship.body.centreplane
    rows: list[list[Cell]] = [
        [each.name, each.mass, each.lcg, each.tcg + middle, each.kg, each.free_surface_moment]
        for each in afloat.condition.weights + afloat.ice
    ]
    if (held := afloat.contents).mass:
        rows.append(["Tanks and holds", held.mass, held.lcg, held.tcg + middle, held.kg, held.free_surface_moment])
    whole = [condition.displacement, condition.lcg, condition.tcg, condition.kg, afloat.weights.free_surface_moment]
    rows.append(["Total", *whole])
    return Table("Weights", [Column("Item"), *_WEIGHT], rows, f"weights_{number}", in_terminal=False)
