import csv
import json
import os
import re
import sqlite3
import subprocess
import sys
import time
import tracemalloc
from contextlib import closing, suppress
from functools import partial

import numpy as np
import openpyxl
import pytest

import fleetopt
from fleetopt.io.checkpoints import checkpoints
from fleetopt.solve.parallel import Failure, Task, Workers, run_tasks
from fleetopt.study.risk import outcome_in
from tests.inside import definition


@pytest.fixture
def fence(own_study):
    """The greatest area is fence²/8."""
    constants = {"fence": 8.0, "price": 1.0}
    return own_study(
        {"x": (1, 100), "y": (1, 100)}, "max:price * x * y", {"length": "x + 2 * y <= fence"}, constants=constants
    )


def values(result):
    return [run.objective and run.objective.value for run in result.runs]


def test_each_case_of_a_grid_is_a_row_even_if_it_is_infeasible_or_invalid(fence, cli, tmp_path):
    run = cli(
        "sweep",
        fence,
        "--vary",
        "constants.fence=2,8,12,wide",
        "--vary",
        "constants.price=1:2:1",
        "--workers",
        1,
        "--json",
        "--out",
        tmp_path / "out",
    )
    runs = run.json["runs"]
    assert run.status == 0
    assert [each["status"] for each in runs] == ["infeasible"] * 2 + ["optimal"] * 4 + ["failed"] * 2
    assert [each["objective"]["value"] for each in runs[2:6]] == pytest.approx([8, 16, 18, 36])
    assert runs[0]["governing"] == runs[2]["governing"] == ["length"]
    with (tmp_path / "out" / "sweep.csv").open(encoding="utf-8-sig") as stream:
        assert [row["status"] for row in csv.DictReader(stream)] == [each["status"] for each in runs]
    assert openpyxl.load_workbook(tmp_path / "out" / "tables.xlsx")["sweep"]["D4"].value == pytest.approx(8)


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        (["economics.fuel_prise=1,2"], 'Did you mean "fuel_price"'),
        (["economics.fuel_price=1:2"], "start:stop:step"),
        (["economics.fuel_price=1,nan"], "finite"),
        (["economics.fuel_price=1:1000:1", "economics.crew_cost=1:1000:1"], "100,000"),
    ],
)
def test_a_sweep_that_cannot_be_is_refused(cli, vary, words):
    run = cli("sweep", "sea-river", *(part for each in vary for part in ("--vary", each)))
    assert run.status == 2
    assert words in run.err


def test_a_latin_hypercube_fills_every_stratum_and_gives_the_spread_of_a_fixed_design(fence):
    result = fleetopt.sweep(fence, {"constants.price": "1:3", "constants.fence": "6:10"}, samples=20, workers=1)
    price, length = (np.array([run.settings[f"constants.{key}"] for run in result.runs]) for key in ("price", "fence"))
    assert sorted(((price - 1) * 10).astype(int)) == list(range(20))
    assert values(result) == pytest.approx(price * length**2 / 8)
    assert result.risk.mean == pytest.approx(8 * price.mean())
    assert result.risk.chance_of_breach == 0.5


def test_a_fixed_design_outside_a_cases_bounds_is_a_breach(fence):
    assert fleetopt.sweep(fence, {"variables.x.max": "3:7"}, samples=4, workers=1).risk.chance_of_breach == 0.25


def test_a_fixed_fleet_earns_only_on_what_it_can_carry(sea_river):
    study, point = sea_river.source, sea_river.optimum.best.point
    swamped = outcome_in(study.with_constants({"route.demand_factor": 1.25}), point)
    assert swamped.share_carried == pytest.approx(0.8, rel=1e-5)
    assert swamped.value == pytest.approx(sea_river.economics["npv"], rel=1e-4)
    assert swamped.feasible


@pytest.mark.slow
def test_the_chance_of_a_loss_is_the_share_of_rates_below_break_even():
    base = fleetopt.optimise("feeder", rules="imo", continuous=True)
    break_even = 1 - base.economics["npv"] / base.economics["revenue"] / ((1 - 1.08**-20) / 0.08)
    result = fleetopt.sweep(
        "feeder",
        {"economics.freight_factor": f"{break_even - 0.1}:{break_even + 0.3}"},
        samples=4,
        rules="imo",
        continuous=True,
        workers=1,
    )
    assert result.risk.chance_of_loss == 0.25


@pytest.mark.slow
def test_results_do_not_depend_on_the_number_of_workers():
    one, two = (fleetopt.sweep("sea-river", {"rules": "imo,none"}, continuous=True, workers=count) for count in (1, 2))
    assert one.to_dict() == two.to_dict()


def saved(folder):
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"file:{folder / 'cases.sqlite'}?mode=ro", uri=True)) as database,
    ):
        return database.execute("SELECT count(*) FROM cases").fetchone()[0]
    return 0


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.slow
def test_a_killed_sweep_resumes_and_a_changed_study_starts_afresh(fence, cli, tmp_path):
    out = tmp_path / "out"
    command = ["sweep", str(fence), "--vary", "constants.fence=8:67:1", "--workers", "1", "--json", "--out", str(out)]
    with subprocess.Popen([sys.executable, "-m", "fleetopt", *command], stdout=subprocess.DEVNULL) as process:
        wait_for(lambda: saved(out) >= 3)
        process.kill()
    with checkpoints(out, ""):  # Rolls back a case that the kill caught half written.
        done = saved(out)
    assert done < 60
    resumed = cli(*command)
    assert f"{done} of 60 cases were finished by an earlier run" in resumed.err
    assert [run["objective"]["value"] for run in resumed.json["runs"]] == pytest.approx(np.arange(8, 68) ** 2 / 8)
    changed = fleetopt.sweep(fence, {"constants.fence": [8]}, settings={"constants.price": 2}, workers=1, resume_in=out)
    assert values(changed) == pytest.approx([16])


def test_damaged_checkpoints_are_set_aside(fence, tmp_path):
    (tmp_path / "cases.sqlite").write_bytes(b"not a database" * 100)
    assert values(fleetopt.sweep(fence, {"constants.fence": [8]}, workers=1, resume_in=tmp_path)) == pytest.approx([8])


def test_a_task_that_kills_its_worker_fails_alone(tmp_path):
    tasks = [Task(str(index), partial(os._exit, 1) if index == 2 else partial(pow, index, 2)) for index in range(1, 7)]
    with checkpoints(tmp_path, "") as store:
        answers = {index: answer for index, answer, _ in run_tasks(tasks, Workers(2), store)}
    assert isinstance(answers.pop(1), Failure)
    assert answers == {0: 1, 2: 9, 3: 16, 4: 25, 5: 36}


@pytest.mark.slow
def test_memory_grows_by_no_more_than_a_row_for_each_case(fence):
    def peak(cases):
        tracemalloc.start()
        fleetopt.sweep(fence, {"constants.fence": range(8, 8 + cases)}, workers=1)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)
    assert (peak(40) - peak(4)) / 36 < 10_000


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_rows_though_a_worker_is_lost(fence, tmp_path):
    from distributed import LocalCluster

    vary, out = "constants.fence=8:87:1", tmp_path / "out"
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path / "dask")}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        (tmp_path / "result").open("w") as printed,
    ):
        command = [sys.executable, "-m", "fleetopt", "sweep", str(fence), "--vary", vary, "--json", "--out", str(out)]
        with subprocess.Popen([*command, "--scheduler", cluster.scheduler_address], stdout=printed) as process:
            wait_for(lambda: saved(out) >= 4)
            fence.unlink()  # The workers have never needed the file.
            nanny = next(iter(cluster.workers.values()))
            nanny.auto_restart = False
            os.kill(nanny.pid, 9)
            assert saved(out) < 80
            assert process.wait(240) == 0
    runs = json.loads((tmp_path / "result").read_text())["runs"]
    assert [run["objective"]["value"] for run in runs] == pytest.approx(np.arange(8, 88) ** 2 / 8)


def test_a_study_is_known_by_the_content_of_its_rule_file(tmp_path):
    def fingerprint(limit):
        (tmp_path / "yard.toml").write_text(f'[[criteria]]\nid = "area"\nrequire = "area(0, 30) >= {limit}"\n')
        return definition("sea-river", rules=[str(tmp_path / "yard.toml")]).fingerprint

    first = fingerprint(0.05)
    assert "0x" not in repr(definition("sea-river", rules=[str(tmp_path / "yard.toml")]).rules)
    assert fingerprint(0.05) == first != fingerprint(0.06)


def test_the_summary_names_the_first_of_cases_that_tie(fence, cli):
    """A case is named to six figures, so these two are told apart by the rounding of their sixth."""
    run = cli("sweep", fence, "--vary", "constants.price=1.0000051,1.0000049", "--workers", 1)
    assert re.findall(r"\(constants.price = ([\d.]+)\)", run.out) == ["1.00001", "1.00001"]
