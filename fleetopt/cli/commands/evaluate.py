from fleetopt.cli import common


def command(
    study: common.Study,
    rules: common.Rules = None,
    changes: common.Set = None,
    as_json: common.Json = False,
    out: common.Out = None,
    figures: common.Figures = common.FigureFormat.PNG,
) -> None:
    """Judge one design, with no search: each variable has its fixed or start value."""
    from fleetopt.api.searches import evaluate

    common.finish(evaluate(study, rules=rules, settings=common.settings(changes)), as_json, out, figures)
