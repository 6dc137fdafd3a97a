"""What ``damage`` shows."""

import math
from collections.abc import Iterable
from functools import partial

from criteria.solas import WEIGHTS
from fleetopt.analysis.damage.index import DamageCase, IndexResult
from fleetopt.analysis.damage.one_case import FloodResult
from fleetopt.analysis.damage.survival import SurvivalCase, SurvivalResult
from fleetopt.core.criterion_results import in_words
from fleetopt.core.table import Cell, Column, Table
from fleetopt.core.words import listed
from fleetopt.plot.chart import Chart
from fleetopt.plot.damage import draw_flooded, draw_margins, draw_residual, draw_zones
from fleetopt.report.page import Block, Page
from fleetopt.report.verdicts import verdict_tables

WORST_SHOWN = 10


def flood_page(result: FloodResult) -> Page:
    summary, blocks = _one_case(result)
    if result.heeling.afloat:
        rows = list(zip(result.angles.tolist(), result.gz.tolist(), strict=True))
        columns = [Column("Heel", "°"), Column("GZ", "m", 4)]
        blocks.append(Table("Residual GZ", columns, rows, "gz", "Heel is positive to starboard."))
    return Page(f"Damage stability of {result.name}", summary, blocks)


def survival_page(result: SurvivalResult) -> Page:
    failed, count = sum(not each.passed for each in result.cases), len(result.cases)
    headline = (
        f"She fails {result.rules} in {failed} of {count} cases."
        if failed
        else f"She passes {result.rules} in all {count} cases."
    )
    summary, of_worst = _one_case(result.worst_flooding)
    if result.bulkheads is not None:
        places = f"at x = {listed([f'{x:z.1f}' for x in result.bulkheads])} m" if result.bulkheads else "nowhere"
        summary.append(f"A breach falls between bulkheads. Those that no space runs through in its way are {places}.")
    columns = [Column("Condition"), Column("Draught", "m", 3), Column("KG", "m", 3), Column("Cases"), Column("Failed")]
    columns += [Column("Margin", digits=3), Column("Worst case")]
    rows = [
        (each.name, each.draught, each.kg, each.cases, each.failed, each.margin, ", ".join(each.worst))
        for each in result.conditions
    ]
    ranked = sorted(result.cases, key=lambda each: each.margin)
    note = "Each line is a case, over the length of its spaces. She survives those above 0."
    blocks: list[Block] = [
        Table("Conditions", columns, rows, "conditions", "KG includes the free-surface correction."),
        *of_worst,
        Chart("Margins along the ship", "margins", partial(draw_margins, result=result), (9.0, 5.5), note),
        Table("The worst cases", _SURVIVAL, list(map(_survival_row, ranked[:WORST_SHOWN])), "worst_cases"),
        Table("All cases", _SURVIVAL, list(map(_survival_row, result.cases)), "cases", in_terminal=False, folded=True),
    ]
    worst = f"The worst is a {result.worst.breach} breach."
    return Page(f"Damage stability of {result.name}", [f"{headline} {worst}", *summary], blocks)


_SURVIVAL = [Column("Condition"), Column("Breach"), Column("Spaces"), Column("Heel", "°", 1), Column("Range", "°", 1)]
_SURVIVAL += [Column("Max GZ", "m", 3), Column("Area", "m·rad", 4), Column("Margin", digits=3), Column("Set by")]


def _survival_row(case: SurvivalCase) -> list[Cell]:
    breach: list[Cell] = [case.condition, case.breach, ", ".join(case.spaces)]
    return [*breach, case.heel, case.range, case.max_gz, case.area, case.margin, case.criterion or case.outcome]


def _one_case(result: FloodResult) -> tuple[list[str], list[Block]]:
    spaces = " and ".join(
        f"{listed([name for name, own in result.flooded.items() if own == part])} (permeability {part:.2f})"
        for part in dict.fromkeys(result.flooded.values())
    )
    outcome = result.outcome.replace("floods", "floods further")
    factor = "" if result.criteria else f": s is {result.s:.3f}"
    summary = [f'In "{result.condition}", with {spaces} flooded, she {outcome}{factor}.']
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
    if result.criteria and not math.isnan(result.heel):
        failed = [in_words(each) for each in result.criteria if not each.passed]
        summary.append(f"She fails {listed(failed)}." if failed else "She meets every criterion.")
        blocks += verdict_tables("Criteria of this case", result.criteria, "criteria")
    if result.heeling.afloat:
        blocks.append(Chart("Residual GZ curve", "gz", partial(draw_residual, result=result)))
    return summary, blocks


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
    zones = (
        "Each cell is a run of zones, coloured by the mean s of its breaches: at 1 she survives, and at 0 she is lost. "
        "Single zones are at the bottom."
    )
    blocks: list[Block] = [
        *verdict_tables("Criteria", result.criteria, "criteria"),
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
