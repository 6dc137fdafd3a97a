from typing import Annotated

import typer

from fleetopt.cli import common


def command(
    ship: Annotated[str, typer.Argument(help="A ship file, a hull file (mesh, CAD, GHS or offsets), or an example.")],
    draughts: Annotated[
        str | None, typer.Option(metavar="RANGE", help="Such as 2:8:0.5. By default, from keel to deck.")
    ] = None,
    angles: Annotated[str | None, typer.Option(metavar="RANGE", help="Heels for KN. By default 0:90:10.")] = None,
    level_trim: Annotated[bool, typer.Option("--level-trim", help="Do not let her trim as she heels.")] = False,
    unit: Annotated[str | None, typer.Option(help="The hull file's unit: m, cm, mm, ft or in.")] = None,
    scale: Annotated[float | None, typer.Option(help="Multiplies the hull file's lengths, as for a model.")] = None,
    up: Annotated[str | None, typer.Option(metavar="AXIS", help="The hull file's upward axis, such as y.")] = None,
    forward: Annotated[str | None, typer.Option(metavar="AXIS", help="The axis to the bow, such as -x.")] = None,
    changes: common.Set = None,
    as_json: common.Json = False,
    out: common.Out = None,
    figures: common.Figures = common.FigureFormat.PNG,
) -> None:
    """Hydrostatics, cross curves, Bonjean curves and a body plan."""
    from fleetopt.api.ships import hydro

    placing = {"hull.unit": unit, "hull.scale": scale, "hull.up": up, "hull.forward": forward}
    settings = common.settings(changes) | {key: value for key, value in placing.items() if value is not None}
    result = hydro(ship, draughts=draughts, angles=angles, level_trim=level_trim, settings=settings)
    common.finish(result, as_json, out, figures)
