from typing import Annotated

import typer

from fleetopt.cli import common


def command(
    study: common.Study,
    objectives: Annotated[
        str | None, typer.Option(metavar="A,B", help="Such as npv,co2. Needed unless a result.json is repeated.")
    ] = None,
    points: Annotated[
        int | None, typer.Option(metavar="N", help="The most designs on the front. By default 12.")
    ] = None,
    rules: common.Rules = None,
    seed: common.Seed = None,
    continuous: common.Continuous = False,
    changes: common.Set = None,
    as_json: common.Json = False,
    out: common.Out = None,
    figures: common.Figures = common.FigureFormat.PNG,
) -> None:
    """Find the trade-off front between two or three objectives."""
    from fleetopt.api.searches import pareto

    result = pareto(
        study,
        objectives,
        points=points,
        rules=rules,
        seed=seed,
        continuous=continuous or None,
        settings=common.settings(changes),
    )
    common.finish(result, as_json, out, figures)
