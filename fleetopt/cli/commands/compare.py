from typing import Annotated

import typer

from fleetopt.cli import common


def command(
    study: common.Study,
    rules: Annotated[
        str | None,
        typer.Option(metavar="NAMES", help="A column for each, such as imo,prs. + joins sets: imo,imo+prs."),
    ] = None,
    objective: common.Objective = None,
    seed: common.Seed = None,
    solver: common.Solver = None,
    continuous: common.Continuous = False,
    changes: common.Set = None,
    as_json: common.Json = False,
    out: common.Out = None,
    figures: common.Figures = common.FigureFormat.PNG,
) -> None:
    """Optimise under each rule set, a GM limit alone, and no rules, side by side."""
    from fleetopt.api.searches import compare

    result = compare(
        study,
        rules=rules,
        objective=objective,
        seed=seed,
        solver=solver,
        continuous=continuous or None,
        settings=common.settings(changes),
    )
    common.finish(result, as_json, out, figures)
