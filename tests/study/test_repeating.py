"""The result of a front or a sweep repeats its run, and serves as a study."""

import json

import pytest

import fleetopt


@pytest.fixture
def fence(own_study):
    variables = {"x": (1, 100), "y": (1, 100)}
    return own_study(variables, "max:x * y", {"length": "x + 2 * y <= fence"}, constants={"fence": 8.0})


def recorded(result, folder):
    (path := folder / "result.json").write_text(json.dumps(result.to_dict()), "utf-8")
    return path


@pytest.mark.parametrize(("values", "samples"), [(iter([12, 16.5]), None), ("10:20", 2)])
def test_a_sweep_is_repeated_and_its_study_is_the_unvaried_one(fence, cli, tmp_path, values, samples):
    result = fleetopt.sweep(fence, {"constants.fence": values}, samples=samples, seed=5, workers=1)
    path = recorded(result, tmp_path)
    fence.unlink()
    assert cli("sweep", path, "--workers", 1, "--json").json == result.to_dict()
    assert fleetopt.optimise(path).objective.value == pytest.approx(8)
    other = fleetopt.sweep(path, {"constants.fence": [20]}, workers=1)
    assert ([run.objective.value for run in other.runs], other.seed) == (pytest.approx([50]), 5)


@pytest.mark.slow
def test_a_front_is_repeated(fence, cli, tmp_path):
    result = fleetopt.pareto(fence, "max:x,max:y", points=3, seed=5)
    assert cli("pareto", recorded(result, tmp_path), "--json").json == result.to_dict()


@pytest.mark.parametrize(
    ("command", "key", "words"),
    [
        ("pareto", {}, "--objectives"),
        ("sweep", {}, "--vary"),
        ("pareto", {"objectives": "x"}, "result.json: objectives"),
        ("sweep", {"vary": {"constants.fence": 3}}, "result.json: vary"),
    ],
)
def test_what_a_result_lacks_or_has_wrong_is_named(fence, cli, tmp_path, command, key, words):
    (path := tmp_path / "result.json").write_text(json.dumps({"study": fleetopt.read_study(fence).to_dict(), **key}))
    run = cli(command, path)
    assert (run.status, words in run.err) == (2, True)


@pytest.mark.parametrize("command", [[], ["map"], ["capacity"]])
def test_help_shows_no_type_after_a_flag(cli, command):
    shown = cli(*command, "--help").out
    assert ("--help" in shown, "<bool>" in shown) == (True, False)
