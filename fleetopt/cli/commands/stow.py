from typing import Annotated

import typer

from fleetopt.cli import common


def command(
    vessel: Annotated[str, typer.Argument(help="A vessel file, ours or the benchmark's, or the name of an example.")],
    load_list: Annotated[
        str, typer.Argument(metavar="LOADLIST", help="A table of boxes, a benchmark's list, or the name of an example.")
    ],
    min_gm: Annotated[float | None, typer.Option(metavar="M", help="The minimum GM, in place of the vessel's.")] = None,
    max_ballast_change: Annotated[
        float | None, typer.Option(metavar="T", help="The most ballast to pump in and out at any one port.")
    ] = None,
    rules: common.AlsoRules = None,
    changes: common.Set = None,
    as_json: common.Json = False,
    out: common.Out = None,
    figures: common.Figures = common.FigureFormat.PNG,
) -> None:
    """Make a container vessel's master plan, with ballast for every departure."""
    from fleetopt.api.cargo import stow

    result = stow(
        vessel,
        load_list,
        min_gm=min_gm,
        max_ballast_change=max_ballast_change,
        rules=rules,
        settings=common.settings(changes),
    )
    common.finish(result, as_json, out, figures)
