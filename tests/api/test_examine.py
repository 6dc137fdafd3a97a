"""One design in full, a study's outline and files, and watching a search."""

import math
from threading import Event

import pytest

import fleetopt
from fleetopt import InputError, Study
from fleetopt.solve.problem import Problem

BOX = {"x": {"min": 0, "max": 10}, "y": {"min": 0, "max": 10}}


def formulas(**keys):
    return Study.from_dict({"model": "formulas", "objective": "max:x * y", "variables": BOX, **keys})


def test_one_design_has_each_constraint_once_with_its_value_and_limit():
    trial = formulas(constraints={"sum": "x + y == 8", "cap": "x <= 4"}).examine(x=5, y=11)
    found = {each.id: (each.value, each.sense, each.limit) for each in trial.constraints if not each.passed}
    assert found == {"sum": (16, "equal", 8), "cap": (5, "max", 4), "y.max": (11, "max", 10)}
    assert (len(trial.constraints), trial.feasible, trial.approximate) == (6, False, False)
    assert trial.quantities == {"x * y": 55}
    with pytest.raises(InputError, match="no ship"):
        _ = trial.ship
    with pytest.raises(InputError, match="one number"):
        formulas().examine(x=[1, 2])


def test_a_constraint_without_a_value_is_broken():
    trial = formulas(constraints={"root": "sqrt(x - 5) >= 0"}).examine(x=1)
    assert not trial.feasible
    assert math.isnan(trial.constraints["root"].value)


def test_a_batch_gives_an_objective_that_is_a_formula():
    assert formulas().evaluate(x=[2, 3], y=4).quantities["x * y"].tolist() == [8, 12]


def test_the_outline_and_the_text_of_a_study(tmp_path):
    study = formulas(name="Box", units={"x": "m"}).replace({"variables.x.max": 7})
    (tmp_path / "study.toml").write_text(study.to_toml(), encoding="utf-8")
    outline = fleetopt.read_study(tmp_path).outline()
    assert (outline.name, outline.objective, outline.sense, outline.has_ship) == ("Box", "x * y", "max", False)
    assert (outline.variables["x"].upper, outline.quantities["x"].unit) == (7, "m")


@pytest.mark.slow
def test_an_optimum_examined_is_the_same_ship_with_the_same_files(sea_river, sea_river_folder):
    study = fleetopt.read_study("sea-river")
    trial, quick = study.examine(sea_river.design), study.examine(sea_river.design, exact=False)
    assert (trial.feasible, trial.approximate, quick.approximate) == (True, False, True)
    assert {each.id: each.margin for each in trial.constraints} == pytest.approx(
        {each.id: each.margin for each in sea_river.constraints}, abs=1e-12
    )
    assert [each.gm for each in fleetopt.check(trial.ship).conditions] == pytest.approx(
        [each.gm for each in sea_river.verification.conditions], abs=1e-6
    )
    assert study.ship_files(sea_river.design)["ship.toml"] == (sea_river_folder / "ship.toml").read_text("utf-8")
    assert study.ship_files({**sea_river.design, "length": 1000}) == {}
    with pytest.raises(InputError, match="exact=True"):
        _ = quick.ship


def test_a_watched_search_reports_and_stops_with_its_best_so_far():
    study, stop, lines = formulas(constraints=["x + y <= 8"]), Event(), []

    def report(line):
        lines.append(line)
        if len(lines) == 2:
            stop.set()

    with fleetopt.watch(report, stop):
        best = fleetopt.optimise(study)
    assert [line.split(",")[0] for line in lines] == ["SLSQP: 0 starts", "SLSQP: 12 starts"]
    assert (best.status, best.objective.value) == ("not_converged", pytest.approx(16))
    assert fleetopt.optimise(study).status == "optimal"


def test_a_search_stops_within_a_round_of_starts(monkeypatch):
    stop, score, calls = Event(), Problem.score, []

    def stopping(problem, *arguments, **keywords):
        if problem.relay:
            stop.set()
        elif stop.is_set():
            calls.append(problem)
        return score(problem, *arguments, **keywords)

    monkeypatch.setattr(Problem, "score", stopping)
    with fleetopt.watch(stop=stop), pytest.raises(KeyboardInterrupt):
        fleetopt.optimise(formulas())
    assert calls == []


def test_a_rule_file_is_read_once(tmp_path):
    (path := tmp_path / "yard.toml").write_text('criteria = [{ id = "gm", require = "gm >= 0.6" }]', encoding="utf-8")
    study = fleetopt.read_study("feeder", {"rules": [path]})
    path.write_text("no longer TOML", encoding="utf-8")
    assert study.replace({"economics.fuel_price": 700}).to_dict()["rules"] == [str(path)]
