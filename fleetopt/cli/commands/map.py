from typing import Annotated

import typer

from fleetopt.cli import common


def command(
    study: common.Study,
    x: Annotated[
        str | None, typer.Option("--x", metavar="AXIS", help="A variable, or a ratio such as breadth/draught.")
    ] = None,
    y: Annotated[str | None, typer.Option("--y", metavar="AXIS", help="The same, upwards.")] = None,
    points: Annotated[
        int | None, typer.Option(metavar="N", help="Along each axis: 200, or 15 with --reoptimise.")
    ] = None,
    x_range: Annotated[
        str | None, typer.Option(metavar="LOW:HIGH", help="The window, in place of the chosen one.")
    ] = None,
    y_range: Annotated[str | None, typer.Option(metavar="LOW:HIGH", help="The same, upwards.")] = None,
    side_by_side: Annotated[
        bool, typer.Option("--side-by-side", help="An optimum and a map for each rule set.")
    ] = False,
    reoptimise: Annotated[
        bool, typer.Option("--reoptimise", "--reoptimize", help="Optimise the other variables at each point.")
    ] = False,
    all_lines: Annotated[
        bool, typer.Option("--all-lines", help="Draw every constraint, and not only those that matter.")
    ] = False,
    rules: common.Rules = None,
    objective: common.Objective = None,
    seed: common.Seed = None,
    continuous: common.Continuous = False,
    workers: common.Workers = None,
    scheduler: common.Scheduler = None,
    changes: common.Set = None,
    as_json: common.Json = False,
    out: common.Out = None,
    figures: common.Figures = common.FigureFormat.PNG,
) -> None:
    """Map the constraints and the feasible region round the optimum."""
    from fleetopt.api.searches import map

    result = map(
        study,
        x,
        y,
        points=points,
        x_range=x_range,
        y_range=y_range,
        side_by_side=side_by_side,
        reoptimise=reoptimise,
        all_lines=all_lines,
        resume_in=out,
        rules=rules,
        objective=objective,
        seed=seed,
        continuous=continuous or None,
        workers=workers,
        scheduler=scheduler,
        settings=common.settings(changes),
    )
    common.finish(result, as_json, out, figures)
