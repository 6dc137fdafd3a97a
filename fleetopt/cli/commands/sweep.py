from typing import Annotated

import typer

from fleetopt.cli import common


def command(
    study: common.Study,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=RANGE", help="start:stop:step or a comma list; low:high with --samples. Repeatable."),
    ] = None,
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="Take a Latin hypercube of N cases, and measure risk.")
    ] = None,
    rules: common.Rules = None,
    objective: common.Objective = None,
    seed: common.Seed = None,
    solver: common.Solver = None,
    continuous: common.Continuous = False,
    workers: common.Workers = None,
    scheduler: common.Scheduler = None,
    changes: common.Set = None,
    as_json: common.Json = False,
    out: common.Out = None,
    figures: common.Figures = common.FigureFormat.PNG,
) -> None:
    """Optimise every case of a grid, or of a sample, of the study's keys."""
    from fleetopt.api.searches import sweep

    result = sweep(
        study,
        common.assignments(vary, "--vary"),
        samples=samples,
        resume_in=out,
        rules=rules,
        objective=objective,
        seed=seed,
        solver=solver,
        continuous=continuous or None,
        workers=workers,
        scheduler=scheduler,
        settings=common.settings(changes),
    )
    common.finish(result, as_json, out, figures)
