"""The report in a real browser, and users' text in everything that is written."""

import csv
import io

import matplotlib.image
import numpy as np
import openpyxl
import pytest

import fleetopt
from fleetopt.plot import figures
from fleetopt.report.map import charts

NAME = "<script>window.broken = true</script> $x_$ [bold]"


@pytest.fixture
def opened(browser):
    pages = []

    def open_report(folder):
        page = browser.new_page(viewport={"width": 1200, "height": 1000})
        page.problems = []
        page.on("pageerror", lambda error: page.problems.append(error))
        page.on(
            "request", lambda request: request.url.startswith(("file:", "data:")) or page.problems.append(request.url)
        )
        page.goto((folder / "report.html").as_uri())
        pages.append(page)
        return page

    yield open_report
    for page in pages:
        assert page.problems == []
        page.close()


def point_at(page, figure, across, up):
    """Move the pointer to shares of the plot's frame, which is found in the drawing and not in the script's data."""
    page.locator(figure).scroll_into_view_if_needed()
    frame = page.locator(f"{figure} g[id=axes_1] > g[id^=patch] path").first.bounding_box()
    page.mouse.move(frame["x"] + across * frame["width"], frame["y"] + (1 - up) * frame["height"])
    return page.locator(f"{figure} .readout").inner_text()


@pytest.mark.slow
def test_pointing_at_the_map_reads_the_design_and_what_it_breaks(sea_river, sea_river_folder, opened):
    page, view = opened(sea_river_folder), sea_river.maps[0]
    grid = view.grid
    row, column = np.argwhere(grid.feasible).mean(axis=0).round().astype(int)
    inside = point_at(page, "#figure-map", column / (len(grid.x) - 1), row / (len(grid.y) - 1))
    assert "Feasible" in inside
    assert float(inside.split(f"{view.x} (m): ")[1].split()[0]) == pytest.approx(
        grid.x[column], abs=grid.x[1] - grid.x[0]
    )
    assert float(inside.split(f"{view.y} (m): ")[1].split()[0]) == pytest.approx(grid.y[row], abs=grid.y[1] - grid.y[0])
    corner = {view.x: grid.x[0] + 0.05 * np.ptp(grid.x), view.y: grid.y[0] + 0.05 * np.ptp(grid.y)}
    trial = fleetopt.read_study("sea-river").examine(sea_river.design | corner, exact=False)
    named = point_at(page, "#figure-map", 0.05, 0.05).split("\n• ")[1:]
    broken = sorted((each for each in trial.constraints if not each.passed), key=lambda each: each.margin)
    assert broken[0].label == named[0]
    assert set(named) <= {each.label for each in broken}
    page.mouse.move(0, 0)
    assert page.locator("#figure-map .readout").is_hidden()


@pytest.mark.slow
def test_the_key_switches_one_constraint_off_and_on(sea_river_folder, opened):
    page = opened(sea_river_folder)
    line, other, key = (page.locator(f"#map-0-{name}") for name in ("line-1", "line-2", "key-1"))
    key.locator("text").click()
    assert (line.is_visible(), other.is_visible()) == (False, True)
    key.locator("text").click()
    assert line.is_visible()


@pytest.mark.slow
def test_the_report_leads_with_the_answer_and_has_every_part(sea_river_folder, opened):
    page = opened(sea_river_folder)
    assert page.locator(".summary p").first.inner_text().startswith("The best fleet under imo is")
    headings = " | ".join(page.locator("h2").all_inner_texts())
    for part in (
        "Economics",
        "Active constraints",
        "Among real ships",
        "Loading conditions",
        " against ",
        "exact geometry",
        "Assumptions",
        "Routine notes",
    ):
        assert part in headings


@pytest.mark.slow
def test_labels_on_a_map_do_not_touch(sea_river):
    import shapely
    from shapely import affinity

    view = sea_river.maps[0]
    with figures.drawn(next(charts([view], all_lines=True))) as figure:
        axes, outlines = figure.axes[0], []
        for text in axes.texts:
            angle = text.get_rotation()
            text.set_rotation(0)
            outlines.append(affinity.rotate(shapely.box(*text.get_window_extent().extents), angle))
        assert len(outlines) > 10
        assert shapely.union_all(outlines).area == pytest.approx(sum(each.area for each in outlines))


def test_tufts_point_to_the_infeasible_side(own_study):
    study = own_study({"x": (1, 9), "y": (1, 9)}, "max:x - y", ["y >= 3", "x + y <= 12"])
    view = fleetopt.map(study, points=40, x_range="2:8", y_range="2:8").views[0]
    with figures.drawn(next(charts([view], all_lines=True))) as figure:
        axes = figure.axes[0]
        tag = next(text for text in figure.texts if "y >= 3" in text.get_text()).get_gid().rpartition("-")[2]
        for line in axes.lines:
            line.set_visible((line.get_gid() or "").startswith(f"map-0-line-{tag}-tufts"))
        for artist in [*axes.texts, *axes.collections]:
            artist.set_visible(False)
        level = next(line for line in axes.lines if line.get_visible()).get_xydata()[0]
        picture = matplotlib.image.imread(io.BytesIO(figures.image(figure, "png")))
        across, up = figure.transFigure.inverted().transform(axes.transData.transform([view.grid.x.mean(), level[1]]))
    row, column = round((1 - up) * len(picture)), round(across * picture.shape[1])
    above, below = (
        picture[rows, column - 100 : column + 100, :3].min()
        for rows in (np.s_[row - 8 : row - 2], np.s_[row + 2 : row + 8])
    )
    assert above == 1
    assert below < 0.5


@pytest.mark.slow
def test_users_text_stays_text(own_study, cli, opened, tmp_path):
    study = own_study(
        {"x": (1, 9), "y": (1, 9)}, "max:x * y", {"=1+1": "x + y <= 8", NAME: "x <= 3"}, name=NAME, units={"x": NAME}
    )
    run = cli("optimise", study, "--out", tmp_path / "out")
    assert NAME in run.out
    page = opened(tmp_path / "out")
    assert page.locator("h1").inner_text() == page.title() == NAME
    assert page.evaluate("window.broken") is None
    assert f"x ({NAME})" in page.locator("#figure-map svg text").all_text_contents()
    assert NAME in point_at(page, "#figure-map", 0.5, 0.5)
    cell = openpyxl.load_workbook(tmp_path / "out" / "tables.xlsx")["constraints"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    with (tmp_path / "out" / "constraints.csv").open(encoding="utf-8-sig") as stream:
        assert list(csv.reader(stream))[1][0] == "'=1+1"


@pytest.mark.slow
def test_a_port_named_like_a_formula_stays_text_in_a_sweep(tmp_path):
    ends = ["route.legs[3].to", "route.legs[4].from", "route.flows[3].to", "route.flows[7].from"]
    result = fleetopt.sweep(
        "feeder",
        {"route.turning_port": ["=1+1"]},
        settings=dict.fromkeys(ends, "=1+1"),
        rules="imo",
        continuous=True,
        workers=1,
    )
    cell = openpyxl.load_workbook(fleetopt.save(result, tmp_path).with_name("tables.xlsx"))["sweep"]["A2"]
    assert (result.runs[0].status, cell.value, cell.data_type) == ("optimal", "=1+1", "s")


@pytest.mark.slow
def test_a_reoptimised_map_reads_out_what_governs(own_study, opened, tmp_path):
    study = own_study({"x": (1, 9), "y": (1, 9), "z": (1, 20)}, "max:z", {"sum": "x + z <= 10", "cap": "z <= 2 * y"})
    fleetopt.save(fleetopt.map(study, reoptimise=True, points=5, x_range="1:5", y_range="1.2:5.2", workers=1), tmp_path)
    assert point_at(opened(tmp_path), "#figure-map-reoptimised", 0.98, 0.98).endswith("z: 5\nGoverned by: x + z <= 10")


@pytest.mark.slow
def test_a_sweeps_views_and_table_follow_one_selection(own_study, opened, tmp_path):
    """x is the least of its three limits. Only the cases with a = 1 are held by the first."""
    limits = {"first": "x <= a", "second": "x <= b", "third": "x <= 3.5"}
    study = own_study({"x": (0, 9)}, "max:x", limits, constants={"a": 1.0, "b": 1.0}, units={"x": NAME})
    result = fleetopt.sweep(study, {"constants.a": [1, 4, 5], "constants.b": [2, 6]}, workers=1)
    page = opened(fleetopt.save(result, tmp_path / "out").parent)

    def selected():
        views = [
            [case for case in range(6) if "dimmed" not in (page.get_attribute(f"#cases-{kind}-{case}", "class") or "")]
            for kind in ("line", "mark")
        ]
        rows = [case for case, row in enumerate(page.locator("tbody tr").all()) if row.is_visible()]
        assert views == [rows, rows]
        return rows

    page.locator("#figure-cases text", has_text="x <= a").click()
    assert selected() == [0, 1]
    page.get_by_text("Show all").click()
    page.locator("h1").scroll_into_view_if_needed()
    # The last case starts at the top of the first axis, and the first at its foot.
    top, foot = (page.locator(f"#cases-line-{case} use").first.bounding_box() for case in (5, 0))
    page.mouse.move(top["x"] + 1, top["y"] - 3)
    page.mouse.down()
    page.mouse.move(top["x"] + 1, (top["y"] + foot["y"]) / 2, steps=3)
    page.mouse.up()
    assert selected() == [2, 3, 4, 5]
    page.locator("#figure-cases text", has_text="x <= b").click()
    assert selected() == [2, 4]
    page.locator("#cases-mark-4 use").hover()
    assert f"x ({NAME}): 2.000\nHeld by:\n• x <= b" in page.locator("#figure-cases .readout").inner_text()
    assert page.evaluate("window.broken") is None
