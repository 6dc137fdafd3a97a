"""The page of ``new``."""

from fleetopt.core.example_list import NewResult
from fleetopt.core.table import Column, Table
from fleetopt.report.page import Page


def page(result: NewResult) -> Page:
    if result.files:
        example = result.examples[0]
        main = result.files[0].with_name(f"{example.kind}.toml")
        return Page(
            f"Copied {example.name}",
            [*map(str, result.files), f'Edit it, then run: fleetopt {example.command} "{main}"'],
        )
    rows = [(each.name, each.command, each.description) for each in result.examples]
    return Page(
        "Examples",
        ["An example's name works wherever a file does. Copy one to edit with: fleetopt new EXAMPLE DIR"],
        [
            Table(
                "Packaged examples",
                [Column("Name"), Column("Command"), Column("What it is")],
                rows,
                "examples",
            )
        ],
    )
