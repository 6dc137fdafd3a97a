from typing import Annotated

import typer

from fleetopt.cli import common


def command(
    ship: Annotated[str, typer.Argument(help="A ship file, or an example such as cargo-ship.")],
    rules: common.Rules = None,
    angles: Annotated[
        str | None, typer.Option(metavar="RANGE", help="Heels at which GZ is listed. By default 0:90:5.")
    ] = None,
    draughts: Annotated[str | None, typer.Option(metavar="RANGE", help="Draughts of the limiting-KG curves.")] = None,
    changes: common.Set = None,
    as_json: common.Json = False,
    out: common.Out = None,
    figures: common.Figures = common.FigureFormat.PNG,
) -> None:
    """Judge a ship's loading conditions, and find her limiting KG."""
    from fleetopt.api.ships import check

    result = check(ship, rules=rules, angles=angles, draughts=draughts, settings=common.settings(changes))
    common.finish(result, as_json, out, figures)
