import json
import logging
import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

# As the program sets it. The tests run on every core already.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
import tomli_w
from hypothesis import settings

import fleetopt
from fleetopt.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

pytest_plugins = ["tests.booklets", "tests.hulls"]

ROOT = Path(__file__).parent.parent


def unavailable(reason):
    """Skip a test for want of something outside the project, except in CI, where every test must run."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def validation_data():
    folder = Path(os.environ.get("FLEETOPT_VALIDATION_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        unavailable("the outside validation data is absent: set FLEETOPT_VALIDATION_DATA")
    return folder


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs the program in this process: cli("check", path, "--json")."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["fleetopt", *map(str, arguments)])
        capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            main()
        for package in ("fleetopt", "series60"):
            logging.getLogger(package).handlers.clear()
        return Run(ending.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def own_study(tmp_path):
    """Writes a study of formulas alone, and returns its path."""

    def write(variables, objective, constraints=(), **tables):
        ranges = {name: dict(zip(("min", "max", "whole"), ends, strict=False)) for name, ends in variables.items()}
        listed = constraints if isinstance(constraints, dict) else list(constraints)
        study = {"model": "formulas", "objective": objective, "constraints": listed, "variables": ranges, **tables}
        (path := tmp_path / "own.toml").write_text(tomli_w.dumps(study), encoding="utf-8")
        return path

    return write


@pytest.fixture(scope="session")
def sea_river():
    return fleetopt.optimise("sea-river")


@pytest.fixture(scope="session")
def sea_river_folder(sea_river, tmp_path_factory):
    return fleetopt.save(sea_river, tmp_path_factory.mktemp("sea-river")).parent


@pytest.fixture(scope="session")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        unavailable("there is no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-background-networking"])
