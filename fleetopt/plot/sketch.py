"""A design's profile and midship section, with her container grid."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.core.criterion_results import item
from fleetopt.design.concept import Concept
from fleetopt.plot import style
from series60.family import HullFamily

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_STEEL: dict[str, Any] = {"facecolor": "#EEF1F3", "edgecolor": style.INK, "linewidth": 0.9, "linestyle": "-"}


def draw_ship(figure: "Figure", concept: Concept, family: HullFamily) -> None:
    length, breadth, draught, depth, block = (item(each) for each in vars(concept.dimensions).values())
    lines, hold, arrangement = family.lines(block), concept.hold, concept.settings.arrangement
    profile, section = figure.subplots(1, 2, sharey=True, width_ratios=[1.06 * length, 1.3 * breadth])

    x = np.linspace(lines.panels[0], lines.panels[-1], 300)
    solid, waterlines = lines.offsets(x) > 0.004, family.form.waterlines * draught
    keel = np.minimum(np.where(solid.any(axis=1), waterlines[solid.argmax(axis=1)], depth), depth)
    profile.fill_between(x * length, keel, depth, **_STEEL)
    for each in family.erections:
        _box(profile, each.aft * length, depth, (each.fore - each.aft) * length, each.height * depth, **_STEEL)
    house_foot = (1 + concept.settings.hull.poop.height) * depth
    _box(profile, 0.02 * length, house_foot, arrangement.house_length * length, arrangement.house_height, **_STEEL)
    middle = min(lines.hull(length, breadth, draught, depth).sections, key=lambda each: abs(each.x - length / 2))
    section.fill(*middle.outlines[0].T, **_STEEL)

    on_deck = item(concept.teu - hold.slots) / max(item(hold.deck_bays * hold.deck_rows), 1e-9)
    blocks = [
        (item(hold.bays), item(hold.rows), item(hold.tiers), item(hold.floor), style.SKY),
        (item(hold.deck_bays), item(hold.deck_rows), on_deck, item(hold.top) + arrangement.hatch_cover, style.ORANGE),
    ]
    along, across, upward = arrangement.bay_pitch, arrangement.row_pitch, arrangement.tier_pitch
    for bays, rows, tiers, floor, colour in blocks:
        start = item(hold.aft) + (item(hold.length) - bays * along) / 2
        for tier in range(min(math.ceil(tiers - 1e-6), 30)):
            # A part-filled tier is drawn filled from aft, which is the side area that the windage counts.
            z, filled = floor + tier * upward, min(tiers - tier, 1.0)
            _cells(profile, start, z, bays * filled, along, upward, colour)
            _cells(section, -rows * across / 2, z, rows, across, upward, colour)
    for axes, title in ((profile, "Profile"), (section, "Midship section")):
        axes.axhline(draught, color=style.BLUE, linewidth=1, linestyle="--")
        axes.set(title=title, xlabel="m", aspect="equal")
        axes.grid(False)
    profile.set(xlim=(-0.03 * length, 1.03 * length), ylabel="m")
    section.set_xlim(-0.65 * breadth, 0.65 * breadth)


def _cells(axes: "Axes", start: float, z: float, count: float, pitch: float, height: float, colour: str) -> None:
    for cell in range(min(math.ceil(count - 1e-6), 100)):
        width = pitch * min(count - cell, 1.0)
        _box(axes, start + cell * pitch, z, width, height, facecolor=colour, edgecolor="white", linewidth=0.7)


def _box(axes: "Axes", x: float, z: float, width: float, height: float, **look: Any) -> None:
    axes.fill([x, x + width, x + width, x], [z, z, z + height, z + height], **{"linestyle": "-", **look})
