from typing import Annotated

import typer

from fleetopt.cli import common


def command(
    ship: Annotated[str, typer.Argument(help="A ship file with spaces, or an example such as cargo-ship.")],
    flood: Annotated[
        str | None, typer.Option(metavar="SPACES", help="Flood these, such as A,B, in place of the rule's cases.")
    ] = None,
    condition: Annotated[
        str | None, typer.Option(metavar="NAME", help="A loading condition, or deepest, partial or light.")
    ] = None,
    rules: Annotated[
        str, typer.Option(metavar="NAME", help="solas (the subdivision index), marpol or load_line.")
    ] = "solas",
    angles: Annotated[str | None, typer.Option(metavar="RANGE", help="Heels at which one case's GZ is listed.")] = None,
    changes: common.Set = None,
    as_json: common.Json = False,
    out: common.Out = None,
    figures: common.Figures = common.FigureFormat.PNG,
) -> None:
    """Judge a ship by a damage rule, or flood some of her spaces."""
    from fleetopt.api.ships import damage

    result = damage(
        ship, flood=flood, condition=condition, rules=rules, angles=angles, settings=common.settings(changes)
    )
    common.finish(result, as_json, out, figures)
