from typing import Annotated

import typer

from fleetopt.cli import common


def command(
    name: Annotated[str | None, typer.Argument(help="A rule set, or a TOML file of your own, to describe.")] = None,
    as_json: common.Json = False,
    out: common.Out = None,
) -> None:
    """List the rule sets with their editions and sources, or show the criteria and settings of one."""
    from fleetopt.api.catalogues import rules

    result = rules(name)
    common.finish(result, as_json, out)
