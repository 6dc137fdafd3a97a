"""Remake the manual's pictures: ``python studies/pictures.py [PAGE ...]``. The explorer's needs Chromium.

A picture of a result comes from the very commands that its page prints. The same run rewrites their output there.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import manual
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import fleetopt
from fleetopt.plot import figures
from fleetopt.plot.compared import sections_chart
from series60.family import HullFamily
from series60.modern import NOSE, TRANSOM, Modern

GALLERY = Path(__file__).parent / "gallery"
MAX_WIDTH = 1400
COLOURS = 96
"""A palette of this size keeps a picture small."""
SEA = "#0072B2"

FROM_COMMANDS = {
    "capacity": {"trade-off": "intake/trade-off.png"},
    "check": {"gz": "stability/gz_1.png", "limiting-kg": "stability/limiting_kg.png"},
    "compare": {"sections": "compared/sections.png"},
    "damage": {"zones": "index/zones.png"},
    "hydro": {"hydrostatics": "tables/hydrostatics.png"},
    "load": {"stack": "loading/stack.png"},
    "map": {"map": "maps/map.png", "strictest": "strictest/map-strictest.png"},
    "optimise": {"sea-river": "results/ship.png"},
    "spaces": {"capacity-plan": "tables/capacity_plan.png"},
    "strength": {"strength": "stability/strength_3.png"},
    "sweep": {"sweep": "sweep/cases.png"},
}
"""By page: the manual's name for each picture, and the file that the page's commands write."""


def axes_sketch(path, length=100.0, half_breadth=10.5, depth=12.0, draught=6.0):
    """A profile, trimmed by the bow, and a section seen from astern, heeled to starboard."""
    figure = Figure(figsize=(11, 3.3), layout="constrained")
    side, end = figure.subplots(1, 2, width_ratios=[2.3, 1])

    def arrow(axes, start, stop, text, at, style="->", colour="black"):
        line = {"arrowstyle": style, "color": colour, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", stop, start, arrowprops=line)
        axes.text(*at, text, ha="center", va="center", color=colour)

    profile = [(-4, depth), (-4, 7), (5, 5), (7, 0), (97, 0), (length, 3), (length, 9), (104, depth)]
    side.fill(*np.transpose(profile), facecolor="0.93", edgecolor="black")
    side.plot([-9, 108], [draught - 1.8, draught + 1.8], color=SEA)
    side.text(76, depth + 3, "Trim is positive by the bow", color=SEA, ha="center")
    for x, name in ((0, "AP"), (length, "FP")):
        side.plot([x, x], [-7, depth], color="0.4", linewidth=0.6, linestyle="--")
        side.text(x, -10.5, name, ha="center")
    arrow(side, (0, 0), (0, 21), "z, up", (0, 23))
    arrow(side, (0, 0), (112, 0), "x, forward", (111, -3))
    arrow(side, (0, -6), (length, -6), "L", (50, -8.5), "<->")
    arrow(side, (50, 0), (50, draught), "T", (52, draught / 2), "<->")
    arrow(side, (30, 0), (30, depth), "D", (32, 3.5), "<->")
    side.set(xlim=(-10, 121), ylim=(-13, 26), title="From starboard")

    heel = np.radians(18)
    turn = np.array([[np.cos(heel), -np.sin(heel)], [np.sin(heel), np.cos(heel)]])
    section = half_breadth * np.array([-1, -1, 1, 1]), [depth, 0, 0, depth]
    end.fill(*(np.transpose(section) @ turn).T, facecolor="0.93", edgecolor="black")
    waterline = draught * np.cos(heel)
    end.plot([-13, 16], [waterline, waterline], color=SEA)
    radius = half_breadth**2 / (3 * draught)
    rise = radius * np.tan(heel) ** 2 / 2
    points = {"K": (0, 0), "G": (0, 5.0), "B": (radius * np.tan(heel), draught / 2 + rise)}
    points = {name: np.array(place) @ turn for name, place in points.items()}
    points["Z"] = np.array([points["B"][0], points["G"][1]])
    end.plot([points["B"][0]] * 2, [0, 14], color="0.4", linewidth=0.6, linestyle="--")
    end.plot(*np.transpose([points["G"], points["Z"]]), color="#D55E00", linewidth=2)
    for (name, place), shift in zip(points.items(), [(-4, -14), (-13, -2), (5, -9), (5, 0)], strict=True):
        end.plot(*place, "ko", markersize=3)
        end.annotate(name, place, shift, textcoords="offset points")
    arrow(end, (0, 0), np.array([0, 17]) @ turn, "z", np.array([0, 18]) @ turn)
    arrow(end, (0, 0), np.array([-13, 0]) @ turn, "y, to port", (-13, 2))
    end.text(1, -5, "Heel φ is positive to starboard", color=SEA, ha="center")
    end.set(xlim=(-17, 17), ylim=(-6, 19), title="From astern")
    for axes in (side, end):
        axes.set(aspect="equal")
        axes.set_axis_off()
    figure.savefig(path, dpi=100)


def modern_form(path, length=18.5, half_breadth=1.5, depth=1.7):
    """Body plans, and profiles with buttocks over half-breadth plans, in draughts."""
    figure = Figure(figsize=(11, 5.6), layout="constrained")
    stations = np.array([TRANSOM, 0, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5])
    stations = np.concatenate([stations, 1 - stations[-2:0:-1], [1.015]])
    x, z = np.linspace(TRANSOM, NOSE, 1500), Modern.waterlines
    for (body, side), block in zip(figure.subplots(3, 2, width_ratios=[1, 3.4]), (0.60, 0.72, 0.86), strict=True):
        offsets = HullFamily(Modern()).lines(block).offsets
        for station, section in zip(stations, half_breadth * offsets(stations), strict=True):
            outline = np.append(0, section if station > 0.5 else -section)
            body.plot(outline, np.append(0, z), color="black", linewidth=0.5)
        body.set(ylim=(-0.02, depth), aspect="equal", title=f"CB {block:.2f}")
        y = offsets(x)
        ends = np.array([x[np.flatnonzero(waterline)[[0, -1]]] for waterline in y.T]) * length
        side.plot(np.append(ends[::-1, 0], ends[:, 1]), np.append(z[::-1], z), color="black", linewidth=0.9)
        side.contour(x * length, z, y.T, [0.25, 0.5, 0.75, 0.99], colors="black", linewidths=0.4)
        waterlines = y[:, np.searchsorted(z, [0, 0.1, 0.25, 0.5, 0.75, 1.0, 1.2, depth])]
        side.plot(x * length, half_breadth * np.pad(waterlines[1:], ((1, 0), (0, 0))) - 1.75, "black", linewidth=0.4)
        side.set(xlim=(-0.6, length + 0.7), ylim=(-1.8, depth), aspect="equal")
        for axes in (body, side):
            axes.axhline(1.0, color=SEA, linewidth=0.7)
            axes.axhline(depth, color="black", linewidth=0.9)
            axes.set_axis_off()
    figure.savefig(path, dpi=110)


def feeder(path):
    manual.output(["fleetopt", "optimise", "feeder", "--rules", "imo", "--out", "."], path.parent)
    (path.parent / "ship.png").replace(path)


def explorer(path):
    from playwright.sync_api import sync_playwright

    command = [sys.executable, "-m", "fleetopt", "explore", "sea-river", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
            )
            page = browser.new_page(viewport={"width": 1366, "height": 720})
            page.goto(server.stdout.readline().strip())
            page.get_by_text("fine grid").wait_for()
            page.wait_for_timeout(500)  # The canvas is painted after the text.
            page.screenshot(path=path)
        finally:
            server.terminate()


def feeder_kg(path):
    checked = fleetopt.check(fleetopt.optimise("feeder", rules="imo").ship, rules="imo,solas,uscg,sgisc")
    fleetopt.save(checked, path.parent).with_name("limiting_kg.png").replace(path)


def sea_river_sections(path):
    ships = {
        rules: fleetopt.optimise("sea-river", rules=rules.split("+")).ship for rules in ("imo", "imo+solas", "imo+uscg")
    }
    with figures.drawn(sections_chart(ships)) as figure:
        path.write_bytes(figures.image(figure, "png"))


def sea_river_strictest(path):
    mapped = fleetopt.map("sea-river", "breadth", "depth", rules="imo,solas,uscg")
    fleetopt.save(mapped, path.parent).with_name("map-strictest.png").replace(path)


DRAWN = {
    "nomenclature": {"axes": axes_sketch},
    "geometry": {"modern-form": modern_form},
    "fleet-model": {"arrangement": feeder},
    "explore": {"explore": explorer},
    "regulations": {
        "regulations-kg": feeder_kg,
        "regulations-sections": sea_river_sections,
        "regulations-strictest": sea_river_strictest,
    },
}


def pictures_of(page: str, folder: Path) -> dict[str, Path]:
    if page in DRAWN:
        for name, draw in DRAWN[page].items():
            draw(folder / f"{name}.png")
        return {name: folder / f"{name}.png" for name in DRAWN[page]}
    if page == "gallery":
        for script in GALLERY.glob("*.py"):
            manual.output([sys.executable, str(script.resolve())], folder)
        return {f"gallery-{each.stem}": each for each in folder.glob("*.png")}
    manual.rewrite(manual.DOCS / f"{page}.md", folder)
    return {name: folder / file for name, file in FROM_COMMANDS[page].items()}


def keep(file: Path, name: str) -> None:
    with Image.open(file) as picture:
        small = picture.convert("RGB")
    small.thumbnail((MAX_WIDTH, small.height), Image.Resampling.LANCZOS)
    small.quantize(COLOURS, Image.Quantize.FASTOCTREE).save(manual.DOCS / f"{name}.png", optimize=True)


def main(*pages: str) -> None:
    for page in [Path(each).stem for each in pages] or [*DRAWN, "gallery", *FROM_COMMANDS]:
        print(page, flush=True)
        with TemporaryDirectory() as folder:
            for name, file in pictures_of(page, Path(folder)).items():
                keep(file, name)


if __name__ == "__main__":
    main(*sys.argv[1:])
