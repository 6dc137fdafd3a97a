"""The manual is run as it is written: each page's `sh` and `python` blocks in order, in an empty folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from fleetopt.core import limits

ROOT = Path(__file__).parents[2]
PAGES = sorted((ROOT / "docs").glob("*.md"))
ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def blocks(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.skipif(sys.platform == "win32", reason="the manual's commands are for a POSIX shell")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.stem)
@pytest.mark.slow
def test_the_commands_and_code_of_a_page_run(page, tmp_path):
    script = ""
    for kind, text in blocks(page):
        if kind == "sh":
            run = subprocess.run(
                ["sh", "-e", "-c", text], cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True
            )
            assert run.returncode == 0, run.stdout + run.stderr
        else:
            script += text
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)(?:#([^)]+))?\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES if f"docs/{page.name}" not in (ROOT / "README.md").read_text("utf-8")] == []


@pytest.mark.parametrize("name", [name for name in vars(limits) if name.isupper()])
def test_each_limit_is_stated(name):
    value = getattr(limits, name)
    written = f"{value // 10**6} MB" if name.endswith("BYTES") else "10¹⁵" if value == 1e15 else f"{value:,}"
    assert written in (ROOT / "docs" / "limits.md").read_text("utf-8")


def test_help_loads_no_heavy_library():
    log = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "fleetopt", "--help"], capture_output=True, text=True
    )
    assert "optimise" in log.stdout
    assert not {line.rpartition("|")[2].strip() for line in log.stderr.splitlines()} & {
        "numba",
        "scipy",
        "sympy",
        "pymoo",
        "matplotlib",
    }


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["ascii", "cp437"])
def test_output_reads_well_on_a_console_that_is_not_utf_8(encoding):
    run = subprocess.run(
        [sys.executable, "-m", "fleetopt", "check", "cargo-ship"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": encoding},
    )
    assert run.returncode == 0
    assert b"imo.area_0_30" in run.stdout
    assert b"?" not in run.stdout
