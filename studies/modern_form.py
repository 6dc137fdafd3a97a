"""The modern form and Series 60 against real hulls. Prints Markdown.

python studies/modern_form.py DATA_FOLDER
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
from series60.modern import Modern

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


def main(folder):
    print("| Ship | CB | KM, modern | Surface, modern | KM, Series 60 | Surface, Series 60 |\n" + "|---" * 6 + "|")
    for name, figures in kcs(Path(folder)).items():
        report(f"KCS, {name}", KCS, *figures, KCS_FRACTIONS)
    for name, figures in SHIPS.items():
        report(name, *figures)


if __name__ == "__main__":
    main(*sys.argv[1:])
