from typing import Annotated

import typer

from fleetopt.cli import common


def command(
    vessel: Annotated[str, typer.Argument(help="A vessel file, ours or the benchmark's, or the name of an example.")],
    types: Annotated[
        str | None, typer.Option(metavar="LIST", help="Types to choose from, such as 20x14,40x27R (ft x t, R: reefer).")
    ] = None,
    revenue: Annotated[
        str | None, typer.Option(metavar="LIST", help="Seek revenue, from rates a box: 20x14=900,40x22=1500.")
    ] = None,
    mix: Annotated[str | None, typer.Option(metavar="LIST", help="Keep boxes in proportion: 20x14=2,40x22=1.")] = None,
    fits: Annotated[
        str | None, typer.Option(metavar="LIST", help="Ask whether these boxes fit: 20x14=4000,40x22=2000.")
    ] = None,
    trade_off: Annotated[
        str | None, typer.Option(metavar="A,B", help="Trace the curve between two types: 20x24,40x10.")
    ] = None,
    sections: Annotated[
        int | None,
        typer.Option(metavar="N", help="Group the bays into this many sections. Default: judge every frame."),
    ] = None,
    boundaries: Annotated[
        str | None, typer.Option(metavar="LIST", help="Or cut the sections at these x, in metres: 90,180,270.")
    ] = None,
    least_displacement: Annotated[
        float | None, typer.Option(metavar="T", help="Sections' buoyancy is linear above it. Default: near the answer.")
    ] = None,
    min_gm: Annotated[float | None, typer.Option(metavar="M", help="Add a minimum GM.")] = None,
    max_trim: Annotated[
        float | None, typer.Option(metavar="M", help="Add a maximum trim either way, or a benchmark's LCG window.")
    ] = None,
    no_ballast: Annotated[bool, typer.Option("--no-ballast", help="Keep the tanks empty.")] = False,
    rules: common.AlsoRules = None,
    changes: common.Set = None,
    as_json: common.Json = False,
    out: common.Out = None,
    figures: common.Figures = common.FigureFormat.PNG,
) -> None:
    """Find what a container vessel can carry: by default, how many 20 ft boxes of 14 t."""
    from fleetopt.api.cargo import capacity

    result = capacity(
        vessel,
        types=types,
        revenue=revenue,
        mix=mix,
        fits=fits,
        trade_off=trade_off,
        sections=sections,
        boundaries=boundaries,
        least_displacement=least_displacement,
        min_gm=min_gm,
        max_trim=max_trim,
        ballast=not no_ballast,
        rules=rules,
        settings=common.settings(changes),
    )
    common.finish(result, as_json, out, figures)
