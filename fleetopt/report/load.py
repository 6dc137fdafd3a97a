"""The page of ``load``."""

import math
from collections.abc import Iterator
from functools import partial

from fleetopt import plot
from fleetopt.cargo.bulk.result import LoadResult
from fleetopt.cargo.bulk.search import GAP
from fleetopt.core.criterion_results import in_words
from fleetopt.core.table import Cell, Column, Table
from fleetopt.core.words import amount, listed, number
from fleetopt.plot import bulk
from fleetopt.plot.chart import Chart, alone
from fleetopt.report.page import Block, Page
from fleetopt.report.verdicts import plain_name, verdict_tables

BINDS = 1e-4
"""A limit with a smaller margin is said to hold the answer."""
MAX_NAMED = 8


def page(result: LoadResult) -> Page:
    summary = _loaded(result) if result.cargo else _unloaded(result)
    return Page("Cargo loading", [*summary, *_order(result)], list(_blocks(result)))


def _loaded(result: LoadResult) -> Iterator[str]:
    taken = [f"{amount(each.mass, 't')} of {each.name}" for each in result.cargo if each.mass > 0]
    mix = listed(taken) if 0 < len(taken) <= MAX_NAMED else f"{len(taken)} cargoes" if taken else "no cargo"
    yield f"The best loading{'' if result.proven else ' found'} earns {number(result.revenue)}, with {mix}."
    yield (
        f"She displaces {amount(result.displacement, 't')} at a draught of {result.draught:.2f} m. "
        f"KM is {result.km:.3f} m, KG {result.kg:.3f} m and GM {result.gm:z.3f} m."
    )
    if binding := [each for each in result.constraints if each.passed and each.margin < BINDS]:
        names = [each.label if "." in each.id else plain_name(each.id) for each in binding]
        yield f"Active constraints: {listed(names)}."
    kind = f"In this order the stability limit is {result.problem}. " if result.problem else ""
    bound = f"No loading earns more than {number(result.upper_bound)}"
    if not result.affirmative:
        failed = listed([in_words(each) for each in result.constraints if not each.passed])
        yield f"Do not use it: though G is below its limit, on the exact curve it fails {failed}."
    elif result.proven:
        yield f"{kind}The optimum is global, and proven to one part in a million."
    elif result.status == "optimal":
        yield (
            "It passes on the exact hull. It is the global optimum for her KG limit as interpolated between exact "
            f"displacements, which is no proof for the ship herself. {bound}, even with stability ignored."
        )
    else:
        gap = f", a gap of {100 * result.gap:.2g} %" if math.isfinite(result.gap) else ""
        yield f"{kind}The search stopped before it proved the optimum. {bound}{gap}. Try a longer --time-limit."


def _unloaded(result: LoadResult) -> Iterator[str]:
    if failed := [in_words(each) for each in result.constraints if not each.passed]:
        yield f"No loading is feasible: the minimum quantities alone break {listed(failed)}."
        return
    wanted = [f"a GM of {result.voyage.min_gm:g} m"] if result.voyage.min_gm > -math.inf else []
    wanted += [f"the {each.name} rules" for each in result.voyage.rules]
    if result.status == "infeasible":
        basis = "" if result.proven else ", by her KG limit as interpolated between exact displacements"
        yield f"No loading meets {listed(wanted)}{basis}."
    else:
        yield f"The search stopped before it found a loading that meets {listed(wanted)}. Try a longer --time-limit."
    yield f"The maximum GM that can be had is {result.greatest_gm:.3f} m."


def _order(result: LoadResult) -> Iterator[str]:
    if (best := result.best_order) is None:
        return
    if not result.cargo:
        yield f"Stacked densest first, the cargo can be carried, and earns {number(best.revenue)}."
    elif best.gain > GAP * best.revenue:
        yield f"Stacked densest first, the cargo earns {number(best.revenue)}: this order costs {number(best.gain)}."
    elif not result.proven and any(each.limits_kg_from_below for each in result.voyage.rules):
        yield "Stacking the densest first earns no more. If she is too stiff for her rules, dense cargo higher up may."
    elif best.upper_bound <= best.revenue * (1 + GAP) or best.names == [each.name for each in result.cargo]:
        yield "No other stacking order earns more."
    else:
        yield "Stacking the densest first, which is the best order, was not found to earn more."


def _blocks(result: LoadResult) -> Iterator[Block]:
    if result.cargo:
        yield _cargo_table(result)
        yield Chart("The stack", "stack", partial(bulk.draw_stack, result), (8.0, 5.5))
    if result.constraints:
        yield from verdict_tables("Limits", result.constraints, "constraints")
    if prices := result.shadow_prices:
        by_rules, whole = result.voyage.rules, result.cargo_problem.unit_mass.any()
        rows = [
            ("A metre less KG than is allowed now" if by_rules else "A metre more GM", prices.gm),
            ("A tonne more deadweight", prices.deadweight),
            ("A cubic metre more volume", prices.volume),
        ]
        note = f"These are slopes, for small changes{', with the units taken as divisible' if whole else ''}."
        yield Table("Shadow prices", [Column("Change"), Column("Revenue")], rows, "shadow_prices", note)
    if result.cargo and result.voyage.rules:
        yield Chart("GZ curve", "levers", alone(plot.gz, result))
    if (best := result.best_order) and best.gain > GAP * best.revenue:
        columns = [Column("Cargo"), Column("Mass", "t")]
        stack = [(name, mass) for name, mass in zip(best.names, best.masses, strict=True) if mass > 0]
        yield Table("In the best order, from the bottom up", columns, stack, "best_order")
    if result.gm_curve:
        title = "Revenue against required GM"
        yield Chart(title, "gm_curve", partial(bulk.draw_gm_curve, result))
        columns = [Column("Required GM", "m", 3), Column("Revenue"), Column("Upper bound")]
        points = [(each.min_gm, _finite(each.revenue), _finite(each.upper_bound)) for each in result.gm_curve]
        yield Table(title, columns, points, "gm_curve")


def _cargo_table(result: LoadResult) -> Table:
    layers, offers = result.cargo, result.voyage.cargoes
    columns: list[tuple[Column, list[Cell]]] = [
        (Column("Cargo"), [each.name for each in layers]),
        (Column("Density", "t/m³", 3), [each.density for each in offers]),
        (Column("Freight", digits=2), [each.freight for each in offers]),
        (Column("Mass", "t"), [each.mass for each in layers]),
        (Column("Units"), [each.units for each in layers]),
        (Column("Volume", "m³"), [each.volume for each in layers]),
        (Column("Top", "m", 2), [each.top if each.mass else None for each in layers]),
        (Column("Revenue"), [each.revenue for each in layers]),
        (Column("Pays above", digits=3), [_finite(each.break_even_freight) for each in layers]),
        (Column("Proven", verdict=("yes", "no")), [each.break_even_proven for each in layers]),
    ]
    headings, cells = zip(*(each for each in columns if any(cell is not None for cell in each[1])), strict=True)
    proofs = {each.break_even_proven for each in layers} - {None}
    note = "Pays above: the freight rate at which a cargo left ashore would be taken." if proofs else ""
    if False in proofs:
        note += f" Where that is not proven, a lower rate may do{'' if result.interpolated else ': try --thorough'}."
    return Table("Cargo, from the bottom up", headings, list(zip(*cells, strict=True)), "loading", note)


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
