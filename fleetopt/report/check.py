"""What ``check`` shows."""

import math
from dataclasses import replace

import numpy as np

from criteria.sgisc import Sgisc
from fleetopt import plot
from fleetopt.analysis.check import CheckedCondition, CheckResult, LimitingCurve
from fleetopt.core.criterion_results import in_words
from fleetopt.core.table import Cell, Column, Table
from fleetopt.core.words import listed
from fleetopt.plot.chart import Chart, alone
from fleetopt.report.condition import condition_page
from fleetopt.report.page import Block, Page, Text

MAX_FAULTS_NAMED = 3


def page(result: CheckResult) -> Page:
    blocks: list[Block] = [*_by_label(_conditions(result), result), _flotation(result), _curves(result)]
    if any(each.second_generation for each in result.conditions):
        blocks.append(_second_generation(result))
    if any(each.strength for each in result.conditions):
        blocks.append(_strength(result))
    for number, each in enumerate(result.conditions, start=1):
        blocks += condition_page(each, number, _sentence(each))
    blocks += [Text("All conditions", [], in_terminal=False, starts_page=True), _levers(result)]
    if result.limiting_kg:
        note = "At even keel and with no list. A trim or a list moves a condition's own limit off the line."
        blocks += [Chart("Limiting KG", "limiting_kg", alone(plot.limiting_kg, result), (9.0, 6.0), note)]
        blocks += _by_label(_limits(result), result)
    return Page(f"Stability of {result.name}", [_headline(result), *map(_sentence, result.conditions)], blocks)


def _by_label(table: Table, result: CheckResult) -> list[Table]:
    """The terminal and the files have the criteria's ids, and the page their labels."""
    labels = {one.id: one.label for each in result.conditions for one in each.criteria}

    def shown(column: Column, cell: Cell) -> Cell:
        rules, is_criterion, _ = column.heading.replace("Set by", " set by").partition(" set by")
        return labels.get(f"{rules}.{cell}".lstrip("."), cell) if is_criterion else cell

    rows = [list(map(shown, table.columns, row)) for row in table.rows]
    return [replace(table, in_page=False), replace(table, rows=rows, name="", in_terminal=False)]


def _headline(result: CheckResult) -> str:
    rules = listed([each.rules for each in result.limiting_kg])
    failed, count = sum(not each.passed for each in result.conditions), len(result.conditions)
    if any("." not in one.id for each in result.conditions for one in each.criteria):
        rules = listed([*(each.rules for each in result.limiting_kg), "her own limits"])
    if not rules:
        return "No rule set is applied."
    if count == 1:
        return f"The condition {'fails' if failed else 'passes'} ({rules})."
    if failed:
        return f"{failed} of {count} conditions {'fails' if failed == 1 else 'fail'} ({rules})."
    return f"{'Both' if count == 2 else f'All {count}'} conditions pass ({rules})."


def _sentence(condition: CheckedCondition) -> str:
    labels = {each.id: f"the {each.label}" for each in condition.criteria}

    def named(criterion: str | None) -> str | None:
        return labels.get(criterion or "", criterion)

    parts = [f"{condition.name}: GM is {condition.gm:z.3f} m."]
    if math.isnan(condition.heel):
        parts.append("She capsizes.")
    elif condition.gm < 0:
        parts.append(f"She lolls to {abs(condition.heel):.1f}°.")
    elif abs(condition.heel) >= 0.05:
        parts.append(f"She lists {abs(condition.heel):.1f}° to {'starboard' if condition.heel > 0 else 'port'}.")
    parts += _faults(condition)
    if condition.strength is None and condition.equilibrium.ship.limits.strength:
        parts.append("Her strength is not checked.")
    if math.isfinite(condition.max_kg):
        limit = named(condition.max_kg_criterion)
        parts.append(f"KG is {condition.kg:.3f} m, and {limit} limits it to {condition.max_kg:.3f} m.")
        if condition.min_kg_criterion:
            parts.append(f"Under {condition.min_kg:.3f} m she is too stiff for {named(condition.min_kg_criterion)}.")
        parts += [
            f"From {gap.low:.3f} to {gap.high:.3f} m it is barred by {named(gap.criterion)}."
            for gap in condition.kg_gaps
        ]
    elif condition.max_kg_criterion:
        parts.append(f"No KG passes: {named(condition.max_kg_criterion)} fails even at the best.")
    return " ".join(parts)


def _faults(condition: CheckedCondition) -> list[str]:
    """A sentence for each way in which her rule sets word a failure."""
    wording = {each.name: each.failure for each in condition.equilibrium.condition.rules}
    faults: dict[str, list[str]] = {}
    for each in sorted((each for each in condition.criteria if not each.passed), key=lambda each: each.margin):
        verb = wording.get(each.id.rpartition(".")[0], "fails")
        faults.setdefault(verb, []).append(each.id if math.isnan(each.value) else in_words(each))
    for names in faults.values():
        if len(names) > MAX_FAULTS_NAMED:
            names[MAX_FAULTS_NAMED:] = [f"{len(names) - MAX_FAULTS_NAMED} more"]
    return [f"She {verb} {listed(names)}." for verb, names in faults.items()]


def _second_generation(result: CheckResult) -> Table:
    columns = [Column("Condition"), Column("Roll", "s", 1), Column("δGM/GM", digits=3), Column("R_PR", digits=3)]
    columns += [Column("C1", digits=4), Column("GMmin", "m", 3), Column("Acceleration", "m/s²", 2)]
    rows: list[list[Cell]] = []
    for each in result.conditions:
        if found := each.second_generation:
            parametric = [found.parametric_roll_1, found.parametric_limit, found.parametric_roll_2]
            values = [found.roll_period, *parametric, found.pure_loss_1, found.acceleration_1]
            rows.append([each.name, *map(float, values)])
    note = (
        "Parametric roll passes by δGM/GM (level 1) or by C1 (level 2). Each value is given even if she is exempt. "
        + Sgisc.sourcing
    )
    return Table("Second-generation criteria", columns, rows, "second_generation", note)


def _flotation(result: CheckResult) -> Table:
    columns = [Column("Condition"), Column("Displacement", "t", 1), *_metres("Aft", "Amidships", "Fore", "Trim")]
    rows: list[list[Cell]] = [
        [each.name, each.displacement, each.draught_aft, each.draught, each.draught_fore, each.trim, each.heel]
        for each in result.conditions
    ]
    note = "Trim is positive by the bow, and heel to starboard."
    return Table("Draughts", [*columns, Column("Heel", "°", 1)], rows, "draughts", note)


def _conditions(result: CheckResult) -> Table:
    columns = [Column("Condition"), *_metres("GM", "FSC", "KG", "Max KG"), Column("Set by"), Column("Verdict")]
    rows: list[list[Cell]] = [
        [each.name, each.gm, each.free_surface_correction, each.kg, each.max_kg, each.max_kg_criterion, each.passed]
        for each in result.conditions
    ]
    if any(each.min_kg_criterion for each in result.conditions):
        columns.insert(4, *_metres("Min KG"))
        for row, each in zip(rows, result.conditions, strict=True):
            row.insert(4, each.min_kg)
    note = "GM includes the free-surface correction (FSC). KG and its limits are before it."
    return Table("Conditions", columns, rows, "conditions", note)


def _curves(result: CheckResult) -> Table:
    angles = [Column(heading, "°", 1) for heading in ("At", "Deck edge", "Flooding")]
    rows = [
        (each.name, each.max_gz, each.angle_of_max_gz, each.deck_edge_angle, each.flooding_angle)
        for each in result.conditions
    ]
    note = "The maximum is that of the whole curve. The IMO and RS criteria count it only up to the flooding angle."
    return Table("GZ curves", [Column("Condition"), *_metres("Maximum GZ"), *angles], rows, "curves", note)


def _strength(result: CheckResult) -> Table:
    columns = [Column("Condition"), Column("Shear", "t", 0), Column("At x", "m", 1), Column("Limit used", "%", 0)]
    columns += [Column("Bending", "t·m", 0), *columns[2:]]
    rows: list[list[Cell]] = []
    for each in result.conditions:
        rows.append([each.name])
        used = {one.id: 100 * (1 - one.margin) for one in each.criteria}
        for name in ("shear", "bending"):
            values, x = (getattr(each.strength, key, np.full(1, np.nan)) for key in (name, "x"))
            at = np.abs(values).argmax()
            rows[-1] += [float(values[at]), float(x[at]), used.get(name)]
    note = "The greatest values, with hogging positive. The limit may be approached most closely elsewhere."
    return Table("Still-water strength", columns, rows, "strength", note)


def _metres(*headings: str) -> list[Column]:
    return [Column(heading, "m", 3) for heading in headings]


def _levers(result: CheckResult) -> Table:
    columns = [Column("Heel", "°"), *(Column(each.name, "m", 3) for each in result.conditions)]
    rows = zip(result.conditions[0].angles.tolist(), *(each.gz.tolist() for each in result.conditions), strict=True)
    return Table("GZ", columns, list(rows), "gz", in_terminal=len(result.conditions) <= 6)


def _limits(result: CheckResult) -> Table:
    first = result.limiting_kg[0]
    columns = [Column("Draught", "m", 3), Column("Displacement", "t", 1)]
    cells: list[list[Cell]] = [first.draughts.tolist(), first.displacements.tolist()]
    for curve in result.limiting_kg:
        columns += [Column(curve.rules, "m", 3), Column(f"{curve.rules} set by")]
        cells += [curve.max_kg.tolist(), [each and each.removeprefix(f"{curve.rules}.") for each in curve.criteria]]
        if any(curve.min_criteria):
            columns.append(Column(f"{curve.rules} min", "m", 3))
            cells.append(curve.min_kg.tolist())
        if any(curve.gaps):
            columns.append(Column(f"{curve.rules} also bars", "m"))
            cells.append(_gaps(curve))
    note = "KG with the free-surface correction, at even keel. A dash beside a criterion means that no KG passes."
    return Table("Limiting KG over draught", columns, list(zip(*cells, strict=True)), "limiting_kg", note)


def _gaps(curve: LimitingCurve) -> list[Cell]:
    return [listed([f"{gap.low:.3f} to {gap.high:.3f}" for gap in gaps]) or None for gaps in curve.gaps]
