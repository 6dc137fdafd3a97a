from typing import Annotated

import typer

from fleetopt.cli import common


def command(
    voyage: Annotated[str, typer.Argument(help="A voyage file or an example. With CARGO, a ship or vessel file.")],
    cargo: Annotated[str | None, typer.Argument(help="A table of cargoes, or a voyage file, for that ship.")] = None,
    rules: common.Rules = None,
    gm_range: Annotated[
        str | None,
        typer.Option(metavar="RANGE", help="Required GMs for a revenue curve, such as 2:8:0.5. With --out: auto."),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="Stop here, and report the gap that remains.")
    ] = 60.0,
    thorough: Annotated[
        bool, typer.Option("--thorough", help="Also prove every break-even rate, the best order and the curve.")
    ] = False,
    changes: common.Set = None,
    as_json: common.Json = False,
    out: common.Out = None,
    figures: common.Figures = common.FigureFormat.PNG,
) -> None:
    """Find the best-paying cargo mix that leaves the ship stable."""
    from fleetopt.api.cargo import load

    result = load(
        voyage,
        cargo,
        rules=rules,
        gm_range="auto" if gm_range is None and out is not None else gm_range,
        time_limit=time_limit,
        thorough=thorough,
        settings=common.settings(changes),
    )
    common.finish(result, as_json, out, figures)
