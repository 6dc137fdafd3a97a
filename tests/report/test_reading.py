"""What makes a report readable, and its figures the same however they are drawn."""

import multiprocessing
import os
import sys
from itertools import combinations

import pytest
import shapely
from matplotlib.figure import Figure

import fleetopt
from fleetopt.core.table import Table
from fleetopt.plot.chart import Chart
from fleetopt.plot.rendering import rendering
from fleetopt.report.pages import page_of

forks = pytest.mark.skipif(sys.platform != "linux", reason="figures are drawn in parallel only on Linux")


def chart(draw, name="line"):
    return Chart(name, name, draw, (1.0, 1.0), probe=lambda _: {"process": os.getpid()})


def by_others(charts):
    """This process joins in only when the other has ended."""
    before = set(multiprocessing.active_children())
    with rendering(charts, ["png", "svg"], 2) as finish:
        [other] = set(multiprocessing.active_children()) - before
        other.join()
        return finish()


@forks
def test_figures_are_the_same_whatever_the_process():
    charts = [chart(lambda figure, name=name: figure.text(0, 0.5, name), name) for name in "abc"]
    with rendering(charts, ["png", "svg"], 1) as finish:
        alone, shared = finish(), by_others(charts)
    assert [each.images for each in shared] == [each.images for each in alone]
    assert [each.probe["process"] == os.getpid() for each in (*alone, *shared)] == [True] * 3 + [False] * 3


@forks
def test_a_fault_in_another_process_is_raised_in_this_one(capfd):
    with pytest.raises(ZeroDivisionError):
        by_others([chart(lambda _: None), chart(lambda _: 1 / 0)])
    assert capfd.readouterr().err == ""


def test_a_near_miss_has_the_digits_that_show_it(own_study, cli):
    run = cli("evaluate", own_study({"x": (2.50008, 2.50008)}, "max:x", {"ratio": "x <= 2.5"}))
    assert "2.50008 at most 2.50000 FAIL" in " ".join(run.out.split())


@pytest.fixture(scope="module")
def checked():
    return fleetopt.check("cargo-ship", rules="imo,prs,gm", draughts="4:7:0.5")


@pytest.mark.slow
def test_the_page_has_labels_where_the_files_have_ids(checked):
    tables = [each for each in page_of(checked).blocks if isinstance(each, Table)]
    shown = {cell for each in tables if each.in_page for row in each.rows for cell in row}
    stored = {cell for each in tables if each.name for row in each.rows for cell in row}
    assert {"IMO area to 30°", "minimum GM"} <= shown - stored
    assert {"imo.area_0_30", "area_0_30", "gm.gm"} <= stored - shown


@pytest.mark.slow
def test_no_name_covers_another_on_a_small_chart_of_the_limiting_kg(checked):
    figure = Figure((5, 3.5), layout="constrained")
    texts = fleetopt.plot.limiting_kg(checked, ax=figure.subplots()).texts
    figure.draw_without_rendering()
    assert {*(each.name for each in checked.conditions), "range of stability"} <= {each.get_text() for each in texts}
    outlines = []
    for text in texts:
        angle = text.get_rotation()
        text.set_rotation(0)
        outlines.append(shapely.affinity.rotate(shapely.box(*text.get_window_extent().extents), angle))
    assert not any(one.intersects(other) for one, other in combinations(outlines, 2))
