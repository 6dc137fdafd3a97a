"""How far each approximator's levers are from the exact kernel's, at random hulls. Prints Markdown.

    python studies/approximator_accuracy.py [PARENT DRAUGHT ...]

Errors are fractions of the design draught, over heels of 0° to 90° every half degree, with L = 6.5 B and KG = 0.65 D.
"""

import sys
from pathlib import Path

import numpy as np

from fleetopt.design.settings import HullSettings, ParentHull
from fleetopt.geometry.fitted import approximator_of
from fleetopt.io.parents import read_parent
from series60.cross_curves import ExactCrossCurves, MainDimensions
from series60.family import BREADTH_RANGE, DEPTH_RANGE, HullFamily
from series60.modern import Modern

HULLS = 1000
DRAUGHTS = (3.5, 14.0)
"""m. Her size matters, since erections have their heights in metres."""


def report(name, family, kind="spline", loads=(1, 1), breadths=BREADTH_RANGE, depths=DEPTH_RANGE, blocks=None):
    random = np.random.default_rng(0)
    spans = (breadths, depths, blocks or family.form.block_range, loads, DRAUGHTS)
    breadth, depth, block, load, draught = (random.uniform(*span, HULLS) for span in spans)
    dimensions = MainDimensions(6.5 * breadth * draught, breadth * draught, draught, depth * draught, block)
    fitted, exact = (
        model.curves(dimensions, load, 0.65 * dimensions.depth)[1]
        for model in (approximator_of(family, kind), ExactCrossCurves(family))
    )
    errors = np.abs(np.column_stack([fitted.lever(angle) for angle in exact.angles]) - exact.levers).max(axis=1)
    errors /= draught
    print(f"| {name} | {np.median(errors):.4f} | {errors.max():.4f} |", flush=True)


def main(parents):
    fittings = HullSettings().erections, HullSettings().downflooding
    flush, decked = HullFamily(), HullFamily(HullFamily().form, *fittings)
    print("| Hulls | Median error, T | Largest, T |\n|---|---|---|")
    report("Series 60, flush deck", flush)
    report("Series 60, with the default erections", decked)
    report("The same, at 40 to 100 % of the design displacement", decked, loads=(0.4, 1))
    report("The same, at 20 to 40 %", decked, loads=(0.2, 0.4))
    modern = HullFamily(Modern(), *fittings)
    report("The modern form, flush deck", HullFamily(Modern()))
    report("The modern form, with the default erections", modern)
    report("The same, at 40 to 100 % of the design displacement", modern, loads=(0.4, 1))
    report("The same, at 20 to 40 %", modern, loads=(0.2, 0.4))
    for path, draught in zip(parents[::2], parents[1::2], strict=True):
        form = read_parent(Path(path), ParentHull(draught=float(draught)), [])
        report(
            f"{Path(path).stem} as parent, CB {form.block_range[0]} to {form.block_range[1]}",
            HullFamily(form, *fittings),
        )
    inside = {"breadths": (2.5, 2.5), "blocks": (0.6, 0.8)}
    report("The paper's settings, flush, inside its data", flush, "paper", depths=(1.61, 1.9), **inside)
    report("The same, at D/T 1.1 to 1.61", flush, "paper", depths=(1.1, 1.61), **inside)
    report("The same, over the whole range", flush, "paper")


if __name__ == "__main__":
    main(sys.argv[1:])
