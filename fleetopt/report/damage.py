"""What ``damage`` shows."""

import math
from collections.abc import Iterable
from functools import partial

from criteria.solas import WEIGHTS
from fleetopt.analysis.damage.index import DamageCase, IndexResult
from fleetopt.analysis.damage.one_case import FloodResult
from fleetopt.core.criterion_results import in_words
from fleetopt.core.table import Cell, Column, Table
from fleetopt.core.words import listed
from fleetopt.plot.chart import Chart
from fleetopt.plot.damage import draw_flooded, draw_residual, draw_zones
from fleetopt.report.page import Block, Page
from fleetopt.report.verdicts import verdict_table

WORST_SHOWN = 10


def flood_page(result: FloodResult) -> Page:
    spaces = listed([f"{name} (permeability {part:.2f})" for name, part in result.flooded.items()])
    outcome = result.outcome.replace("floods", "floods further")
    summary = [f'In "{result.condition}", with {spaces} flooded, she {outcome}: s is {result.s:.3f}.']
    blocks: list[Block] = []
    if not math.isnan(result.draught_aft):
        side = "starboard" if result.heel > 0 else "port"
        rest = f"heels {abs(result.heel):.1f}° to {side}" if abs(result.heel) >= 0.05 else "is upright"
        summary.append(
            f"She {rest}, and draws {result.draught_aft:.3f} m aft and {result.draught_fore:.3f} m forward. "
            f"Her range is {result.range:.1f}°, with a maximum GZ of {result.max_gz:.3f} m."
        )
        blocks.append(Chart("At rest", "flooded", partial(draw_flooded, result=result), (9.0, 2.8)))
    if opening := result.opening:
        place = (
            f"The {opening['kind']} opening at x = {opening['x']:g}, y = {opening['y']:g} and z = {opening['z']:g} m"
        )
        summary.append(f"{place} {'is under water at rest' if result.outcome == 'floods' else 'ends her range'}.")
    if result.heeling.floats:
        rows = list(zip(result.angles.tolist(), result.gz.tolist(), strict=True))
        blocks += [
            Chart("Residual GZ curve", "gz", partial(draw_residual, result=result)),
            Table(
                "Residual GZ", [Column("Heel", "°"), Column("GZ", "m", 4)], rows, "gz", "Heel is positive to starboard."
            ),
        ]
    return Page(f"Damage stability of {result.name}", summary, blocks)


def index_page(result: IndexResult) -> Page:
    verdict = "passes" if result.passed else "fails"
    summary = [f"She {verdict}: the attained index is {result.attained:.4f}, and {result.required:.4f} is required."]
    if failed := [in_words(each) for each in result.criteria[1:] if not each.passed]:
        summary.append(f"She fails {listed(failed)}.")
    spare = result.draughts[0].gm - result.draughts[0].least_gm
    change = f"G may rise by {spare:.3f} m" if spare >= 0 else f"G must come down by {-spare:.3f} m"
    summary.append(
        "No KG passes: she needs more subdivision or freeboard."
        if math.isnan(spare)
        else f"{change} at all three draughts."
    )
    columns = [
        Column("Condition"),
        *(Column(each, "m", 3) for each in ("Draught", "GM", "Least GM")),
        Column("Index", digits=4),
    ]
    rows = [(each.name, each.draught, each.gm, each.least_gm, result.partial[each.name]) for each in result.draughts]
    worst = sorted((each for each in result.cases if _lost(each) > 0), key=_lost, reverse=True)[:WORST_SHOWN]
    zones = "Each cell is a run of zones, coloured by the mean s of its breaches. Single zones are at the bottom."
    blocks: list[Block] = [
        verdict_table("Criteria", result.criteria, "criteria"),
        Table("The three draughts", columns, rows, "draughts", "The least GM moves G alike at all three."),
        Chart("Survival by zone", "zones", partial(draw_zones, result=result), (9.0, 8.0), zones),
        Table("The cases that lose the most index", _CASE, list(_rows(worst)), "worst_cases"),
        Table("All cases", _CASE, list(_rows(result.cases)), "cases", in_terminal=False, folded=True),
    ]
    return Page(f"Subdivision index of {result.name}", summary, blocks)


_CASE = [Column("Draught"), Column("Zones"), Column("Side"), Column("b", "m", 2), Column("H", "m", 2), Column("Spaces")]
_CASE += [Column("p·v", digits=4), Column("s", digits=3), Column("Heel", "°", 1), Column("Range", "°", 1)]
_CASE += [Column("Max GZ", "m", 3), Column("Lost", digits=4)]


def _lost(case: DamageCase) -> float:
    return WEIGHTS[case.draught] * case.p * case.v * (1 - case.s)


def _rows(cases: Iterable[DamageCase]) -> Iterable[list[Cell]]:
    for each in cases:
        zones = " to ".join(map(str, dict.fromkeys([each.zones[0], each.zones[-1]])))
        breach: list[Cell] = [each.draught, zones, each.side, each.depth, each.height, ", ".join(each.spaces)]
        yield [*breach, each.p * each.v, each.s, each.heel, each.range, each.max_gz, _lost(each)]
