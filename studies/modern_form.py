"""The modern form and Series 60 against real hulls. Prints Markdown, and draws the form's lines if given a file.

python studies/modern_form.py DATA_FOLDER [docs/modern-form.png]
"""

import sys
from pathlib import Path

import numpy as np

from fleetopt.geometry.hull_body import HullBody
from fleetopt.geometry.meshes import surface
from fleetopt.geometry.meshes.imported import GivenDimensions
from fleetopt.io.hulls import FileOptions, read_shape
from series60.family import HullFamily
from series60.forms import Series60
from series60.modern import NOSE, TRANSOM, Modern

KCS = (230.0, 32.2, 10.8)
KCS_FRACTIONS = np.linspace(0.8, 1.0, 5)
# L, B and T, the volume, KM and the wetted surface. docs/geometry.md says where each is from.
SHIPS = {
    "DTC, container ship": ((355, 51, 14.5), 173_467, 25.05, 22_032),
    "KVLCC2, tanker": ((320, 58, 20.8), 312_622, 24.31, 27_194),
    "JBC, bulk carrier": ((280, 45, 16.5), 178_370, 18.59, 19_556),
    "Sofia, general cargo ship": ((130.5, 15.87, 7.997), 13_780, 6.886, 3_746),
    "S175, container ship with a cruiser stern": ((175, 25.4, 9.5), 24_037, 10.538, 5_376),
}


def errors(form, size, volume, km, wetted_surface, fractions=(1.0,)):
    """Of KM and of the wetted surface, as fractions, for the form at a ship's dimensions and volume."""
    body = HullBody.from_lines(HullFamily(form).lines(volume / np.prod(size)), (*size, 1.5 * size[2]))
    water = body.hydrostatics(size[2] * np.array(fractions))
    return water.km / km - 1, water.wetted_surface / wetted_surface - 1


def kcs(folder):
    """Her design volume, and KM and wetted surface at each draught: as she lies in the file, and at even keel."""
    options = FileOptions(scale=37.89, forward="-x")
    shape = read_shape(folder / "hulls" / "kcs.igs", options, GivenDimensions(None, None, None, None), 100, [])
    hull, areas = shape.hull, surface.areas(shape.triangles) * shape.outer
    flat = [each for each in hull.sections if -180 < each.x < -50]
    trim, keel = np.polyfit([each.x for each in flat], [np.vstack(each.outlines)[:, 1].min() for each in flat], 1)
    found = {}
    for name, slope, base in (("as she lies in the file", 0.0, -KCS[2]), ("at even keel", trim, keel)):
        heights = np.sort(shape.triangles[..., 2] - slope * shape.triangles[..., 0], axis=1)
        rows = []
        for level in base + KCS[2] * KCS_FRACTIONS:
            volume, lcb, kb = hull.displaced(level, slope)
            km = hull.floating(volume, [0.0], lcg=lcb, kg=kb, density=1.0).km[0] - base - slope * lcb
            rows.append((km, areas @ surface.fraction_below(heights, level)))
        found[name] = (volume, *np.array(rows).T)
    return found


def report(name, size, volume, *figures):
    def span(fractions):
        ends = dict.fromkeys(f"{100 * each:+.1f}".replace("-", "−") for each in (fractions.min(), fractions.max()))
        return " to ".join(ends)

    cells = [span(each) for form in (Modern(), Series60()) for each in errors(form, size, volume, *figures)]
    print(f"| {name} | {volume / np.prod(size):.2f} | {' | '.join(cells)} |")


def draw(path, length=18.5, half_breadth=1.5, depth=1.7):
    """Body plans, and profiles with buttocks over half-breadth plans, in draughts."""
    from matplotlib.figure import Figure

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
            axes.axhline(1.0, color="#0072B2", linewidth=0.7)
            axes.axhline(depth, color="black", linewidth=0.9)
            axes.set_axis_off()
    figure.savefig(path, dpi=110)


def main(folder, picture=None):
    print("| Ship | CB | KM, modern | Surface, modern | KM, Series 60 | Surface, Series 60 |\n" + "|---" * 6 + "|")
    for name, figures in kcs(Path(folder)).items():
        report(f"KCS, {name}", KCS, *figures, KCS_FRACTIONS)
    for name, figures in SHIPS.items():
        report(name, *figures)
    if picture:
        draw(picture)


if __name__ == "__main__":
    main(*sys.argv[1:])
