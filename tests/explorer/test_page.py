"""The explorer in a real Chromium."""

import json
import os
import re
import shutil
import tomllib
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZipFile

import pytest
import shapely
import tomli_w
from playwright.sync_api import expect

import fleetopt

pytestmark = pytest.mark.slow
expect.set_options(timeout=60_000)

MARKUP = "<img src=x onerror=window.ran=1>$$<b>x</b>$${{7*7}}</script>"
# The best rectangle of a given girth is the square.
RECTANGLE = {
    "name": f"</title>{MARKUP}",
    "model": "formulas",
    "objective": "max:area",
    "variables": {"x": {"min": 0, "max": 10}, "y": {"min": 0, "max": 10}, "z": {"min": 1, "max": 2}},
    "constants": {"girth": 8.0},
    "formulas": {"area": "x * y * z", "cost": "3 * x"},
    "constraints": {"fence": "x + y <= girth", MARKUP: "x <= 9"},
    "units": {"z": MARKUP, "cost": "$", "girth": MARKUP},
}
# A search that is slow for as long as a file is there.
SLOW_SEARCH = """
import pathlib, time, criteria, fleetopt
from fleetopt.explorer.server import serve

class Slow(criteria.RuleSet):
    name = "slow"
    def criteria(self, curve, ship):
        time.sleep(0.1 * pathlib.Path("slow").exists())
        return [criteria.at_least("gm", ship.gm, 0.5, "m")]

hull = {name: name for name in ("length", "breadth", "draught", "depth", "block_coefficient", "kg")}
serve(fleetopt.read_study("bulk-carrier", {"stability": hull, "rules": [Slow()]}), 0, False)
"""


class Tab:
    def __init__(self, page):
        self.page, self.design, self.message = page, page.locator("aside"), page.locator("#message")

    def model(self, name, path):
        return self.page.evaluate(f"name => Bokeh.documents[0].get_model_by_name(name).{path}", name)

    def press(self, label):
        self.page.get_by_role("button", name=label).click()

    def box(self, key):
        return self.page.locator(f'[data-key="{key}"] input')

    def type(self, key, text):
        self.box(key).fill(text)
        self.box(key).press("Enter")

    @contextmanager
    def redrawing(self):
        """Gives the grid of each map of the rectangle's whole range, once the fine one has come."""
        self.page.evaluate("""() => {
            const [key, map] = ["key", "map"].map(name => Bokeh.documents[0].get_model_by_name(name))
            const grids = window.grids = []
            key.properties.text.change.connect(() => {
                if (map.y_range.end == 10.4) grids.push(key.text.match(/(\\w+) grid/)[1])
            })
        }""")
        yield (grids := [])
        self.page.wait_for_function("window.grids.at(-1) == 'fine'")
        grids += self.page.evaluate("window.grids")

    def feasible_area(self):
        xs, ys = (self.model("areas", f"data.{each}[0].map(part => [...part[0]])") for each in ("xs", "ys"))
        return sum(shapely.Polygon(zip(x, y, strict=True)).area for x, y in zip(xs, ys, strict=True))

    def pixel(self, x, y):
        return self.page.evaluate(
            """([x, y]) => {
                const view = Bokeh.index.get_one(Bokeh.documents[0].get_model_by_name("map"))
                const {left, top} = view.canvas_view.el.getBoundingClientRect()
                return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)]
            }""",
            [x, y],
        )

    def download(self, label):
        with self.page.expect_download(timeout=90_000) as saved:
            self.press(label)
        return Path(saved.value.path())


@contextmanager
def opened(browser, address):
    """The page must raise no error, and ask for nothing but from its own server."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", faults.append)
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("request", lambda each: each.url.removeprefix("blob:").startswith(address) or faults.append(each.url))
        page.goto(address)
        expect(page.locator("#key")).to_contain_text("fine grid")
        yield Tab(page)
        assert faults == []


def elsewhere(folder):
    """For a server that runs in another folder, on this checkout."""
    return {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(Path(fleetopt.__file__).parents[1])}}


@pytest.fixture(scope="module")
def rectangle(served, tmp_path_factory):
    (path := tmp_path_factory.mktemp("rectangle") / "study.toml").write_text(tomli_w.dumps(RECTANGLE), "utf-8")
    with served("-m", "fleetopt", "explore", path, "--no-browser") as address:
        yield address


@pytest.fixture
def tab(browser, rectangle):
    with opened(browser, rectangle) as tab:
        for axis in ("x", "y"):
            tab.page.locator(f"select[name={axis}]").select_option(axis)
            expect(tab.design.locator(".place")).to_contain_text(f"{axis} 4")
        with tab.redrawing():
            tab.press("Whole range")
        yield tab


def test_the_map_follows_a_slider_coarse_first_and_the_search_finds_the_new_square(tab):
    assert tab.feasible_area() == pytest.approx(32, abs=1e-4)
    with tab.redrawing() as grids:
        tab.page.locator('[data-key="constants.girth"] .noUi-handle').press("PageDown")
    girth = float(tab.box("constants.girth").input_value())
    assert (girth < 8, grids) == (True, ["coarse", "fine"])
    assert tab.feasible_area() == pytest.approx(girth**2 / 2, abs=1e-4)
    expect(tab.design).to_contain_text("Breaks 1 limit")

    tab.type("constants.girth", "6")
    tab.press("Optimise from here")
    expect(tab.design.locator(".headline")).to_have_text(re.compile(r"area 18(\.00)?\s+Feasible"))
    expect(tab.message).to_contain_text("This is the optimum")
    saved = tomllib.loads(tab.download("Download study").read_text("utf-8"))
    assert (saved["constants"], saved["variables"]["x"]["start"]) == ({"girth": 6}, pytest.approx(3, abs=1e-4))


def test_pointing_shows_a_design_and_a_click_chooses_her_to_pin_and_to_download(tab):
    tab.press("Pin design")
    tab.page.mouse.move(*tab.pixel(7, 5))
    expect(tab.design).to_contain_text("Under the pointer")
    expect(tab.design.locator(".broken")).to_have_text(re.compile(r"fence1[12][.\d]*needs ≤ 8"))
    expect(tab.design).to_contain_text(re.compile(r"Money\s*cost\$2[01]"))
    tab.page.mouse.move(0, 0)
    expect(tab.design).to_contain_text(re.compile("Chosen design.*Feasible", re.S))

    tab.page.mouse.click(*tab.pixel(7, 5))
    expect(tab.box("x")).not_to_have_value("4")
    tab.press("Pin design")
    expect(tab.page.locator("#pins tr", has_text="verdict")).to_have_text("verdictfeasiblebreaks 1 limit")
    figures = json.loads(ZipFile(tab.download("Download design")).read("design.json"))
    assert (figures["feasible"], figures["design"]) == (False, pytest.approx({"x": 7, "y": 5, "z": 2}, abs=0.05))
    tab.press("Go to A")
    expect(tab.box("x")).to_have_value("4")


def test_a_bad_value_gives_a_message_and_the_page_lives_on(tab):
    tab.page.locator("select[name=more]").select_option("variables.x.min")
    for key, text, message, kept in [
        ("x", "4,5", "is not a number", "4"),
        ("x", "11", "must be from 0 to 10", "4"),
        ("constants.girth", "nan", '"nan" is not a number', "8"),
        ("constants.girth", "1e300", "larger than the limit", "8"),
        ("variables.x.min", "12", "min (12) is above max (10)", "0"),
    ]:
        tab.type(key, text)
        expect(tab.message).to_contain_text(message)
        expect(tab.box(key)).to_have_value(kept)
    with tab.redrawing():
        tab.type("variables.x.min", "2")
    assert tab.feasible_area() == pytest.approx(18, abs=1e-4)


def test_a_users_text_stays_text(tab):
    tab.page.mouse.click(*tab.pixel(9.5, 5))
    expect(tab.design.locator(".broken")).to_contain_text(MARKUP)
    tab.page.locator("select[name=y]").select_option(index=2)
    tab.press("Pin design")
    tab.type("x", MARKUP)
    for place in ("h1", "nav", "#pins", "#key", "aside"):
        expect(tab.page.locator(place)).to_contain_text(MARKUP)
    expect(tab.page.locator("aside .place")).to_contain_text(MARKUP)
    assert tab.page.title() == RECTANGLE["name"]
    assert (tab.page.locator("img").count(), tab.page.evaluate("window.ran")) == (0, None)
    assert tab.model("map", "left[0].axis_label.type") == "PlainText"


def test_a_search_shows_its_progress_and_can_be_stopped(browser, served, tmp_path):
    with served("-c", SLOW_SEARCH, **elsewhere(tmp_path)) as address, opened(browser, address) as tab:
        (tmp_path / "slow").touch()
        tab.press("Optimise from here")
        expect(tab.message).to_contain_text("SLSQP: 0 starts")
        tab.press("Stop")
        expect(tab.message).to_contain_text(re.compile("was stopped|did not finish"))
        tab.press("Optimise from here")
        expect(tab.message).to_contain_text("SLSQP")
        tab.type("speed", "15")
        expect(tab.message).to_contain_text("The search was dropped")
        expect(tab.design.locator(".approximate")).to_have_text("Approximate")
        expect(tab.design.locator(".verified")).to_be_visible()
        expect(tab.box("speed")).to_have_value("15")


def named_under_the_pointer(tab):
    """Near the lower left corner of the map, once she is verified."""
    tab.page.mouse.move(*tab.pixel(*corner(tab).values()))
    expect(tab.design).to_contain_text(re.compile(r"Under the pointer\s*Verified.*Breaks", re.S))
    return set(tab.design.locator(".broken td:first-child").all_text_contents())


def corner(tab):
    place = {}
    for axis in "xy":
        low, high = (tab.model("map", f"{axis}_range.{end}") for end in ("start", "end"))
        title = tab.page.locator(f"select[name={axis}]").input_value()
        place[title.partition(" (")[0].replace(" ", "_")] = 0.9 * low + 0.1 * high
    return place


def test_a_fleet_is_explored_and_her_ship_downloaded_without_its_files(browser, served, tmp_path):
    fleetopt.new("sea-river", tmp_path / "study")
    command = "-m", "fleetopt", "explore", "study", "--no-browser"
    with served(*command, **elsewhere(tmp_path)) as address, opened(browser, address) as tab:
        shutil.rmtree(tmp_path / "study")
        expect(tab.design).to_contain_text(re.compile("Verified on exact geometry.*NPV.*Feasible.*investment", re.S))
        expect(tab.design.locator("polygon.containers").first).to_be_visible()
        curves = tab.design.locator(".gz g").count()
        named, place = named_under_the_pointer(tab), corner(tab)
        tab.page.mouse.move(0, 0)
        tab.type("economics.fuel_price", "750")
        archive = ZipFile(tab.download("Download ship"))

        tab.page.get_by_label("grain").click()
        expect(tab.message).to_contain_text("heeling_moment")
        expect(tab.page.get_by_label("grain")).not_to_be_checked()
        tab.page.get_by_label("prs").check()
        tab.type("depth", str(fleetopt.read_study("sea-river").outline().variables["depth"].upper))
        expect(tab.design).to_contain_text("PRS")
        assert "ship.toml" not in ZipFile(tab.download("Download ship")).namelist()
        expect(tab.message).to_contain_text("no ship file")
    assert list(tmp_path.iterdir()) == []

    archive.extractall(tmp_path)
    checked, figures = fleetopt.check(tmp_path / "ship.toml"), json.loads(archive.read("design.json"))
    assert (checked.passed, len(checked.conditions)) == (True, curves)
    study = fleetopt.read_study(tmp_path / "study.toml")
    broken = [each for each in study.examine(figures["design"] | place).constraints if not each.passed]
    assert {each.label for each in broken if each.margin < -0.01} <= named <= {each.label for each in broken}
    assert study.to_dict()["economics"]["fuel_price"] == 750
    assert study.examine().quantities["npv"] == pytest.approx(figures["quantities"]["npv"], rel=1e-12)
