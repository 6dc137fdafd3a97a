"""The manual is run as it is written: each page's `sh` and `python` blocks in order, in an empty folder.

studies/manual.py says how a page shows their output, and rewrites it.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from fleetopt.core import limits
from studies import manual, reference

ROOT = Path(__file__).parents[2]
PAGES = sorted((ROOT / "docs").glob("*.md"))
PRINTED = "Hull\nDraught  KM\n2.0  9.81\n4.0  7.50\n6.0  7.12\nIt took 3 s.\n"


@pytest.mark.skipif(sys.platform == "win32", reason="the manual's commands are for a POSIX shell")
@pytest.mark.parametrize("page", [page for page in PAGES if manual.blocks(page)], ids=lambda page: page.stem)
@pytest.mark.slow
def test_the_commands_and_code_of_a_page_run_and_print_what_it_shows(page, tmp_path):
    for block, printed in manual.run(page, tmp_path):
        if block.shown is not None:
            assert block.shown == manual.refreshed(block.shown, printed), f"python studies/manual.py {page.stem}"


@pytest.mark.parametrize(
    ("shown", "true"),
    [
        ("", PRINTED),
        ("...\n", PRINTED),
        ("Hull\n...\n6.0  7.12\nIt took ... s.\n", "Hull\n...\n6.0  7.12\nIt took ... s.\n"),
        ("...\nDraught  KM\n2.0  9.80\n...\n", "...\nDraught  KM\n2.0  9.81\n...\n"),
        ("Draught  KM\n4.0  7.50\n", "Draught  KM\n2.0  9.81\n"),
        ("It took 3 s.\n...\nHull\n", "It took 3 s.\n...\n"),
    ],
    ids=["empty", "only a gap", "true", "a wrong figure", "an unmarked gap", "out of order"],
)
def test_shown_output_is_held_to_what_is_printed(shown, true):
    assert manual.refreshed(shown, PRINTED) == true


def test_output_is_rewritten_under_its_own_block(tmp_path):
    page, text = (
        tmp_path / "page.md",
        "```python\nx = 6\nprint(x)\n```\n\n```text\n{}```\n\nThen:\n\n```text\nkept\n```\n",
    )
    text += "\n```python\nprint(7 * x)\n```\n\n```text\n{}```\n"
    page.write_text(text.format("", "41\n"))
    manual.rewrite(page, tmp_path)
    assert page.read_text() == text.format("6\n", "42\n")


@pytest.mark.parametrize("name", reference.PAGES)
def test_the_pages_that_come_from_the_code_are_up_to_date(name):
    assert (ROOT / "docs" / f"{name}.md").read_text("utf-8") == reference.text_of(name), "python studies/reference.py"


@pytest.mark.parametrize("script", sorted((ROOT / "studies" / "gallery").glob("*.py")), ids=lambda script: script.stem)
@pytest.mark.slow
def test_a_script_of_the_gallery_draws_its_picture(script, tmp_path):
    manual.output([sys.executable, str(script)], tmp_path)
    assert [each.name for each in tmp_path.iterdir()] == [f"{script.stem}.png"]


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)(?:#([^)]+))?\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


@pytest.mark.parametrize(("contents", "link"), [("docs/index.md", "({})"), (".ci/mkdocs.yml", " {}")])
def test_the_contents_list_every_page(contents, link):
    text = (ROOT / contents).read_text("utf-8")
    assert {page.name for page in PAGES if link.format(page.name) not in text} <= {"index.md"}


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


def test_the_readme_shows_what_the_manual_shows():
    shown = manual.blocks(ROOT / "README.md")[0].shown
    assert manual.refreshed(shown, manual.blocks(ROOT / "docs" / "optimise.md")[0].shown) == shown
