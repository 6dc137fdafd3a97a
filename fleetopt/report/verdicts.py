"""Constraints and criteria in words and in tables."""

from collections.abc import Sequence

from fleetopt.core.criterion_results import CriterionResult
from fleetopt.report.page import Column, Table, amount

SENSES = {"min": "at least", "max": "at most"}


def in_words(verdict: CriterionResult) -> str:
    """``river_draught (2.94 m, at maximum 2.80 m)``."""
    value, limit = amount(verdict.value, verdict.unit), amount(verdict.limit, verdict.unit)
    return f"{verdict.id} ({value}, {SENSES[verdict.sense]} {limit})"


def verdict_table(title: str, verdicts: Sequence[CriterionResult], name: str = "", in_terminal: bool = True) -> Table:
    headings = ["Name", "Value", "Must be", "Limit", "Unit"]
    columns = [*map(Column, headings), Column("Margin", digits=3), Column("Verdict"), Column("Source")]
    rows = [
        (each.id, each.value, SENSES[each.sense], each.limit, each.unit, each.margin, each.passed, each.source)
        for each in verdicts
    ]
    return Table(title, columns, rows, name, in_terminal=in_terminal)
