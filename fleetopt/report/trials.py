"""The page of a batch of evaluated designs."""

from dataclasses import replace

from fleetopt.core.table import Table
from fleetopt.report.page import Page
from fleetopt.study.trials import Trials


def page(result: Trials) -> Page:
    table = replace(Table.from_records("Designs", result.rows()), name="designs", folded=True)
    return Page(
        f"{result.source.name}: designs",
        [f"Of {len(result):,} designs, {result.feasible.sum():,} are feasible."],
        [table],
    )
