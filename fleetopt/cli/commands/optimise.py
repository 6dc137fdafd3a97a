from fleetopt.cli import common


def command(
    study: common.Study,
    rules: common.Rules = None,
    objective: common.Objective = None,
    seed: common.Seed = None,
    solver: common.Solver = None,
    continuous: common.Continuous = False,
    changes: common.Set = None,
    as_json: common.Json = False,
    out: common.Out = None,
    figures: common.Figures = common.FigureFormat.PNG,
) -> None:
    """Find the best design, name its active constraints, and check it on exact geometry."""
    from fleetopt.api.searches import optimise

    result = optimise(
        study,
        rules=rules,
        objective=objective,
        seed=seed,
        solver=solver,
        continuous=continuous or None,
        settings=common.settings(changes),
    )
    common.finish(result, as_json, out, figures)
