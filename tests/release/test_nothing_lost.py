import errno
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

import series60
from fleetopt import InputError
from fleetopt.core.cache import cached_arrays
from fleetopt.io.checkpoints import checkpoints
from fleetopt.io.output import write_files, write_results


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def python(code, folder, **environment):
    command = [sys.executable, "-c", textwrap.dedent(code)]
    return subprocess.Popen(
        command, cwd=folder, env=os.environ | environment, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )


def test_a_full_disk_leaves_earlier_results_whole_and_still_shows_the_answer(cli, tmp_path, monkeypatch):
    cli("load", "paper-loading", "--out", tmp_path)
    before, calls = contents(tmp_path), []

    def fills_up(descriptor):
        calls.append(descriptor)
        if len(calls) == 3:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fills_up)
    run = cli("load", "paper-loading", "--set", "min_gm=6", "--out", tmp_path)
    assert (run.status, contents(tmp_path)) == (2, before)
    assert "No space left" in run.err
    assert "185,54" in run.out


def test_a_kill_while_writing_leaves_earlier_results_whole(tmp_path):
    write_files(tmp_path, {"a.csv": "old", "b.csv": "old"})
    code = """
        import os, pathlib
        from fleetopt.io.output import write_files
        os.fsync = lambda descriptor: os._exit(9)
        write_files(pathlib.Path(), {"a.csv": "new", "b.csv": "new"})
    """
    with python(code, tmp_path) as process:
        assert process.wait() == 9
    assert [(tmp_path / name).read_text() for name in ("a.csv", "b.csv")] == ["old", "old"]


def test_a_folder_that_cannot_be_is_refused_before_the_work(cli, tmp_path):
    (tmp_path / "file").touch()
    run = cli("optimise", "sea-river", "--out", tmp_path / "file" / "results")
    assert (run.status, run.out) == (2, "")
    assert "this is a file" in run.err


def test_no_input_is_overwritten(cli, tmp_path):
    cli("optimise", "bulk-carrier", "--out", tmp_path)
    before = contents(tmp_path)
    run = cli("optimise", tmp_path / "result.json", "--objective", "lightship", "--out", tmp_path)
    assert (run.status, contents(tmp_path)) == (2, before)
    assert "would overwrite this input" in run.err


def test_new_leaves_an_edited_example_alone(cli, tmp_path):
    (tmp_path / "study.toml").write_text("mine")
    assert cli("new", "sea-river", tmp_path).status == 2
    assert contents(tmp_path) == {"study.toml": b"mine"}


@pytest.mark.parametrize(
    "damage", [lambda data: data[:100], lambda data: data.replace(np.float64(3).tobytes(), bytes(8)), lambda data: b""]
)
def test_a_damaged_fit_is_rebuilt(tmp_path, monkeypatch, damage):
    monkeypatch.setenv("FLEETOPT_CACHE", str(tmp_path))
    cached_arrays("fit", lambda: {"net": np.arange(5.0)})
    assert cached_arrays("fit", dict)["net"].tolist() == [0, 1, 2, 3, 4]
    (tmp_path / "fit.npz").write_bytes(damage((tmp_path / "fit.npz").read_bytes()))
    assert cached_arrays("fit", lambda: {"net": np.ones(1)})["net"].tolist() == [1]


KERNEL = """
    import logging, numpy, series60
    logging.basicConfig(level=logging.INFO)
    print(series60.LeverCurve([0, 90], [1, 1], [0, 0]).area(0.0, 90.0)[0])
"""


def compiled_afresh(process):
    out, err = process.communicate()
    assert float(out) == pytest.approx(np.pi / 2), err
    return "Compiling" in err


@pytest.mark.slow
def test_the_kernel_cache_serves_processes_that_start_at_once_and_survives_damage(tmp_path):
    def start():
        return python(KERNEL, tmp_path, NUMBA_CACHE_DIR=str(tmp_path))

    assert any([compiled_afresh(process) for process in [start() for _ in range(3)]])  # noqa: C419
    assert not compiled_afresh(start())
    for path in tmp_path.rglob("*.nb?"):
        path.write_bytes(path.read_bytes()[:40])
    assert compiled_afresh(start())
    assert not compiled_afresh(start())


@pytest.mark.skipif(sys.platform != "linux", reason="numba's own cache folder is set by XDG_CACHE_HOME only on Linux")
@pytest.mark.slow
def test_an_install_that_cannot_be_written_to_caches_elsewhere_or_not_at_all(tmp_path, monkeypatch):
    """A file stands where each cache folder would be, which stops even the superuser."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    shutil.copytree(Path(series60.__file__).parent, tmp_path / "series60", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "series60" / "__pycache__").touch()
    assert [compiled_afresh(python(KERNEL, tmp_path, XDG_CACHE_HOME=str(tmp_path / "home"))) for _ in range(2)] == [
        True,
        False,
    ]
    compiled_afresh(python(KERNEL, tmp_path, XDG_CACHE_HOME=str(tmp_path / "series60" / "__pycache__")))


@pytest.mark.parametrize("locked", ["a.csv", "b.csv", "c.csv"])
def test_a_file_that_cannot_be_replaced_is_named_and_the_folder_is_untouched(tmp_path, monkeypatch, locked):
    write_results(tmp_path, {"a.csv": "old", "b.csv": "old", "c.csv": "old"}, [])
    before, replace = contents(tmp_path), Path.replace

    def unless_locked(path, target):
        if locked in (path.name, target.name):
            raise OSError(errno.EBUSY, "Device or resource busy")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", unless_locked)
    with pytest.raises(InputError, match=f"{locked}: this cannot be written.*another program"):
        write_results(tmp_path, {"a.csv": "new", "b.csv": "new", "d.csv": "new"}, [])
    assert contents(tmp_path) == before


def test_an_earlier_runs_files_go_unless_they_were_edited_or_are_read(tmp_path):
    write_results(tmp_path, dict.fromkeys(["stale.csv", "edited.csv", "input.toml"], "old"), [])
    for name in ("edited.csv", "own.txt"):
        (tmp_path / name).write_text("mine")
    write_results(tmp_path, {"new.csv": "new"}, [tmp_path / "input.toml"])
    assert {path.name for path in tmp_path.glob("[!.]*")} == {"edited.csv", "own.txt", "input.toml", "new.csv"}


def test_a_read_only_cache_is_done_without(tmp_path, monkeypatch):
    def read_only(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setenv("FLEETOPT_CACHE", str(tmp_path))
    with monkeypatch.context() as patched:
        for method in ("open", "unlink"):
            patched.setattr(Path, method, read_only)
        found = cached_arrays("fit", lambda: {"net": np.ones(1)})
    assert (found["net"].tolist(), contents(tmp_path)) == ([1], {})


def test_equal_sweeps_do_not_harm_each_other(tmp_path, monkeypatch):
    monkeypatch.setenv("FLEETOPT_CACHE", str(tmp_path))
    with checkpoints(None, "sweep") as slower:
        with checkpoints(None, "sweep") as faster:
            faster.put("first", 1)
        slower.put("second", 2)
        assert slower.get("second") == 2


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a limit on file size, and /dev/full")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("fill", "message"),
    [
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))", "tables.xlsx cannot be made"),
        ("os.dup2(os.open('/dev/full', os.O_WRONLY), 1)", "The standard output cannot be written"),
    ],
)
def test_a_full_temporary_folder_or_output_gives_one_line(tmp_path, fill, message):
    code = f"""
        import os, resource, sys
        from fleetopt.cli import main
        {fill}
        sys.argv = ["fleetopt", "hydro", "cargo-ship", "--out", "out"]
        main()
    """
    process = python(code, tmp_path)
    _, err = process.communicate()
    assert (process.returncode, message in err, "Traceback" in err) == (2, True, False), err


def test_a_fault_of_our_own_does_not_read_as_a_no(cli, monkeypatch):
    monkeypatch.setattr("fleetopt.report.pages.page_of", lambda result: 1 / 0)
    run = cli("rules")
    assert (run.status, "fault in fleetopt" in run.err) == (3, True)
