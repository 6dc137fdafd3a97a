"""Constraints and criteria in words and in tables."""

from collections.abc import Sequence

from fleetopt.core.criterion_results import SENSES, CriterionResult
from fleetopt.core.table import Column, Table


def verdict_table(title: str, verdicts: Sequence[CriterionResult], name: str = "", in_terminal: bool = True) -> Table:
    headings = ["Name", "Value", "Must be", "Limit", "Unit"]
    columns = [*map(Column, headings), Column("Margin", digits=3), Column("Verdict"), Column("Source")]
    rows = [
        (each.id, each.value, SENSES[each.sense], each.limit, each.unit, each.margin, each.passed, each.source)
        for each in verdicts
    ]
    return Table(title, columns, rows, name, in_terminal=in_terminal)
