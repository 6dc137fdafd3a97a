"""Remake the manual's pictures of maps, comparisons and sweeps: ``python studies/design_pictures.py``."""

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

import fleetopt
from fleetopt.core.results import Result

DOCS = Path(__file__).parent.parent / "docs"
STUDY = "sea-river"
COLOURS = 200
"""A palette of this size keeps a picture small."""


def keep(result: Result, pictures: Mapping[str, str]) -> None:
    """``pictures`` has the manual's name for each figure of the report that it shows."""
    with TemporaryDirectory() as folder:
        fleetopt.save(result, folder)
        for figure, name in pictures.items():
            with Image.open(Path(folder, f"{figure}.png")) as picture:
                small = picture.convert("RGB").quantize(COLOURS, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
            small.save(DOCS / f"{name}.png", optimize=True)


def main() -> None:
    keep(fleetopt.map(STUDY, rules="prs"), {"map": "map"})
    keep(fleetopt.compare(STUDY, rules="imo,imo+prs,imo+prs+hsmb"), {"sections": "sections", "strictest": "strictest"})
    cases = {"route.river.max_draught": "2.6:3.4:0.2", "route.demand_factor": "0.6:1.2:0.3"}
    keep(fleetopt.sweep(STUDY, cases, rules="prs", continuous=True, workers=1), {"cases": "sweep"})


if __name__ == "__main__":
    main()
