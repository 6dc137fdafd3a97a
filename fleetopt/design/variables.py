"""The ship model's variables, and the ranges that those left out of a study take from her type."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fleetopt.core.criterion_results import item
from fleetopt.design.concept import DIMENSIONS, Brief, Concept
from fleetopt.design.layout import Layout
from fleetopt.design.stowage import Grid
from fleetopt.geometry.fitted_lines import FittedLines
from fleetopt.solve.problem import Quantity
from series60.cross_curves import MainDimensions

VARIABLES = {
    "ships": Quantity("ships"),
    "deadweight": Quantity("deadweight", "t"),
    "speed": Quantity("speed", "kn"),
    "teu": Quantity("containers", "TEU"),
    "length": Quantity("length", "m"),
    "breadth": Quantity("breadth", "m"),
    "draught": Quantity("draught", "m"),
    "depth": Quantity("depth", "m"),
    "block_coefficient": Quantity("block coefficient"),
    "hold_bays": Quantity("bays in the hold"),
    "hold_rows": Quantity("rows in the hold"),
    "hold_tiers": Quantity("tiers in the hold"),
}
OPTIONAL_VARIABLES = {"holds": Quantity("holds"), "engine_margin": Quantity("engine rating over her need")}
GRID = ("hold_bays", "hold_rows", "hold_tiers")
CONTAINER_VARIABLES = ("teu", *GRID)
INTEGER_VARIABLES = ("ships", *CONTAINER_VARIABLES, "holds")
SPREAD = 1.5
"""A dimension may be this many times more or less than the trend of her type gives."""
MAX_SHIPS = 30
USUAL_INTAKE = 0.7
"""Of her deadweight, what a real container ship's homogeneous intake weighs at least."""


class Range(NamedTuple):
    low: float
    high: float
    start: float


def ranges_by_type(brief: Brief, given: Mapping[str, Range], has_route: bool) -> dict[str, Range]:
    """For the variables that she needs and that are not ``given``."""
    kind, deadweights = brief.ship_type, _deadweights(brief, given)
    low, high = brief.form.block_range
    block, speed = np.clip(kind.block_coefficients, low, high).tolist(), kind.speeds
    found = {
        "ships": Range(1, MAX_SHIPS, 3) if has_route else Range(1, 1, 1),
        "deadweight": Range(0, 0, 0),
        "speed": Range(speed[0], speed[2], speed[1]),
        "block_coefficient": Range(block[0], block[2], block[1]),
    }
    for name, trend in kind.trends.items():
        least, most, usual = map(trend.at, deadweights)
        found[name] = Range(round(least / SPREAD, 1), round(most * SPREAD, 1), round(usual, 2))
    if kind.emissions.min_power and brief.settings.emissions.min_power_factor:
        found["engine_margin"] = Range(1, 3, 1)
    if "container" in brief.service.cargoes and not given.keys() >= set(CONTAINER_VARIABLES):
        found |= _container_ranges(brief, found | dict(given), has_route)
    return {name: each for name, each in found.items() if name not in given}


def _deadweights(brief: Brief, given: Mapping[str, Range]) -> Range:
    """What she is likely to carry, from whatever the study says of her size."""
    kind, length = brief.ship_type, brief.ship_type.trends["length"]
    if "deadweight" in given:
        return given["deadweight"]
    if "length" in given:
        return Range(*((each / length.factor) ** (1 / length.exponent) for each in given["length"]))
    if "teu" in given:
        return Range(*(1.2 * brief.settings.cargo.container_mass * each for each in given["teu"]))
    return Range(*kind.deadweights, float(np.sqrt(np.prod(kind.deadweights))))


def _container_ranges(brief: Brief, ranges: Mapping[str, Range], has_route: bool) -> dict[str, Range]:
    """The grid starts as the largest that fits, and the load as one that real ships of her size exceed."""
    columns = {name: np.array(ranges[name], dtype=float) for name in (*DIMENSIONS, "speed")}
    size = MainDimensions(*(columns[name] for name in DIMENSIONS))
    layout = Layout.from_dimensions(size, brief.settings, brief.ship_type)
    grid = Grid.largest(layout, FittedLines(brief.form, size), brief.settings)
    counts = dict(zip(GRID, (grid.bays, grid.rows, grid.tiers), strict=True))
    found = {name: Range(1, each[1] + 1, each[2]) for name, each in counts.items()}
    if brief.settings.arrangement.open_holds:  # It is all one where the hold's tiers end and the deck's begin.
        found["hold_tiers"], counts["hold_tiers"] = Range(1, 1, 1), np.ones(3)
    elif "teu" in ranges:  # She must fill her hold.
        filled = np.floor(grid.tiers * ranges["teu"].start / np.maximum(grid.in_hold, 1.0))
        counts["hold_tiers"] = np.clip(filled, 1, np.maximum(grid.tiers, 1))
        found["hold_tiers"] = found["hold_tiers"]._replace(start=counts["hold_tiers"][2])
    counts |= {name: np.array(ranges[name], dtype=float) for name in GRID if name in ranges}
    with np.errstate(all="ignore"):
        concept = Concept.from_design({**columns, **counts, "teu": np.zeros(3)}, brief)
        nominal, by_weight = concept.teu_nominal(), concept.deadweight / brief.settings.cargo.container_mass
    assert concept.grid is not None
    start = max(np.floor(min(USUAL_INTAKE * by_weight[2], 0.8 * nominal[2])), np.ceil(concept.grid.in_hold[2]))
    least = 1.0
    if not has_route:  # Nothing else asks her to carry any.
        asked = ranges["deadweight"].low / brief.settings.cargo.container_mass
        least = max(float(np.floor(USUAL_INTAKE * asked)), 1.0)
    start = max(float(np.nan_to_num(start)), least)
    return found | {"teu": Range(least, max(item(np.ceil(np.nan_to_num(2 * nominal[1:2]))), start), start)}
