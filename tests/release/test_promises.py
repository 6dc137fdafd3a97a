"""What later releases must keep: public names, their arguments, options, JSON keys, ids and format-1 files.

A failure here is a broken promise. Add to these lists; never take from them.
"""

import inspect
import json
from pathlib import Path

import pytest
import typer

import criteria
import fleetopt
import series60
from fleetopt.cli import _app

FORMAT_1 = Path(__file__).parent / "format-1"
PROMISED = json.loads((Path(__file__).parent / "interface.json").read_text(encoding="utf-8"))


def test_the_public_names():
    assert {package.__name__: sorted(package.__all__) for package in (fleetopt, criteria, series60)} == PROMISED[
        "names"
    ]
    assert all(getattr(fleetopt, name) for name in fleetopt.__all__)


@pytest.mark.parametrize("name", PROMISED["arguments"])
def test_functions_keep_their_arguments(name):
    package, *steps = name.split(".")
    function = {"fleetopt": fleetopt, "criteria": criteria, "series60": series60}[package]
    for step in steps:
        function = getattr(function, step)
    parameters = inspect.signature(function).parameters
    positional = [each.name for each in parameters.values() if each.kind is each.POSITIONAL_OR_KEYWORD]
    by_position, by_keyword = PROMISED["arguments"][name]
    assert positional[: len(by_position)] == by_position
    assert set(by_keyword) <= set(parameters)


@pytest.mark.parametrize("name", PROMISED["options"])
def test_commands_keep_their_options(name):
    command = typer.main.get_command(_app()).commands[name]
    assert set(PROMISED["options"][name]) <= {flag for each in command.params for flag in each.opts}


def keys(document, prefix=""):
    if isinstance(document, list):
        return {key for item in document[:1] for key in keys(item, prefix)}
    if isinstance(document, dict):
        return {key for name, item in document.items() for key in (prefix + name, *keys(item, f"{prefix}{name}."))}
    return set()


def is_slow(line):
    return " study.toml" in line or ".stp" in line


@pytest.mark.parametrize(
    "line", [pytest.param(each, marks=[pytest.mark.slow] * is_slow(each)) for each in PROMISED["keys"]]
)
def test_format_1_files_open_and_results_keep_their_keys(cli, monkeypatch, line):
    monkeypatch.chdir(FORMAT_1)
    run = cli(*line.split(), "--json")
    assert (run.status, run.json["format"]) == (0, 1)
    assert set(PROMISED["keys"][line].split()) <= keys(run.json)


@pytest.mark.parametrize("line", PROMISED["ids"])
def test_constraints_keep_their_ids(cli, monkeypatch, line):
    monkeypatch.chdir(FORMAT_1)
    assert set(PROMISED["ids"][line].split()) <= {
        each["id"] for each in cli(*line.split(), "--json").json["constraints"]
    }


def test_rule_sets_keep_their_names_and_criteria(cli):
    found = {
        each["name"]: {entry["id"] for entry in each["criteria"]} for each in cli("rules", "--json").json["rule_sets"]
    }
    for name, ids in PROMISED["rule_sets"].items():
        assert set(ids.split()) <= found[name]


@pytest.mark.parametrize(
    ("command", "name"), [("optimise", "study"), ("check", "ship"), ("load", "voyage"), ("capacity", "vessel")]
)
def test_a_later_format_is_refused_by_name(cli, tmp_path, command, name):
    (tmp_path / "later.toml").write_text(
        (FORMAT_1 / f"{name}.toml").read_text("utf-8").replace("format = 1", "format = 7"), "utf-8"
    )
    run = cli(command, tmp_path / "later.toml")
    assert run.status == 2
    assert "later.toml: the file has format 7" in run.err
