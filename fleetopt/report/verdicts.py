"""Constraints and criteria in tables."""

from collections.abc import Sequence
from dataclasses import replace

from fleetopt.core.criterion_results import SENSES, CriterionResult
from fleetopt.core.table import Cell, Column, Table
from fleetopt.core.words import number

_SOURCED = [Column("Verdict"), Column("Source")]
_LABELS = {
    "displacement": "displacement",
    "gm": "GM",
    "tcg": "TCG",
    "lcg": "LCG",
    "lcg.row": "LCG window",
    "draught_aft": "draught aft",
    "draught_fore": "draught forward",
    "ballast": "ballast capacity",
    "ballast_change": "ballast pumped",
    "visibility.height": "height under the line of sight",
    "location.teu": "slots",
    "location.boxes_20": "20 ft slots",
    "location.boxes_40": "40 ft cells",
    "location.reefer_slots": "reefer plugs",
    "location.reefer_cells": "reefer cells",
    "location.weight_20": "20 ft stack weight",
    "location.weight_40": "40 ft stack weight",
}
"""Of a container vessel's limits, which have none of their own."""


def plain_name(limit: str) -> str:
    """For the id of one of a vessel's own limits."""
    stem, _, end = limit.rpartition(".")
    if end in ("min", "max"):
        return f"{end}imum {plain_name(stem)}"
    return _LABELS.get(limit, limit)


def verdict_table(title: str, verdicts: Sequence[CriterionResult], name: str = "") -> Table:
    """By their ids, with every digit, for the files."""
    columns = [*map(Column, ("Name", "Value", "Must be", "Limit", "Unit")), Column("Margin", digits=3), *_SOURCED]
    rows = [
        (each.id, each.value, SENSES[each.sense], each.limit, each.unit, each.margin, each.passed, each.source)
        for each in verdicts
    ]
    return Table(title, columns, rows, name, in_terminal=False, in_page=False)


def verdict_tables(title: str, verdicts: Sequence[CriterionResult], name: str) -> list[Table]:
    """For the files, for the terminal, which has the ids too, and for the page, which has labels."""
    stored = verdict_table(title, verdicts, name)
    rows = [(each.id, *_compared(each), each.margin, each.passed, each.source) for each in verdicts]
    printed = replace(stored, rows=rows, name="", in_terminal=True)
    labelled = [(_label(each), *row[1:]) for each, row in zip(verdicts, rows, strict=True)]
    return [stored, printed, replace(stored, rows=labelled, name="", in_page=True)]


def limits_table(title: str, constraints: Sequence[CriterionResult], prefix: str = "", **options: bool) -> Table:
    """By their labels, without the ``prefix`` that they share."""
    columns = [*map(Column, ("Limit", "Value", "Must be", "", "Unit")), *_SOURCED]
    rows = [(_label(each).removeprefix(prefix), *_compared(each), each.passed, each.source) for each in constraints]
    return Table(title, columns, rows, **options)  # type: ignore[arg-type]


def _label(verdict: CriterionResult) -> str:
    return plain_name(verdict.id) if verdict.label == verdict.id else verdict.label


def _compared(verdict: CriterionResult) -> tuple[Cell, ...]:
    """The value, the sense, the limit and the unit."""
    value, limit = (
        each if verdict.digits is None else number(each, verdict.digits) for each in (verdict.value, verdict.limit)
    )
    return value, SENSES[verdict.sense], limit, verdict.unit
