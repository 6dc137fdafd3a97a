"""A ship in profile and plan: her spaces, and how she floats in a condition."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.visibility import line_of_sight
from fleetopt.geometry.hull_body import HullBody
from fleetopt.plot import style
from fleetopt.ship.model import Ship
from fleetopt.ship.spaces import ShapedSpace, Space
from series60.arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PLAN, PROFILE = 1, 2
"""The axis that a view has upwards."""
COLOURS = {"ballast": style.SKY, "fuel": style.VERMILION, "water": style.BLUE, "cargo_tank": style.PURPLE}
COLOURS |= {"hold": style.ORANGE, "roro": style.ORANGE, "machinery": style.GREY, "stores": style.YELLOW}
COLOURS |= {"accommodation": style.GREEN, "void": style.PALE}
BOTTOM = 0.3
"""Of the depth: a space wholly under this is drawn in the lower plan."""
LINE: dict[str, Any] = {"linestyle": "-", "linewidth": 0.6, "edgecolor": style.INK}


def can_be_drawn(ship: Ship) -> bool:
    return bool(ship.body.depth > 0 and ship.body.breadth > 0)


def draw_capacity_plan(figure: "Figure", ship: Ship) -> None:
    body, spaces = ship.body, _outlines(ship)
    low = {name for name, each in spaces.items() if each[:, 1, 2].max() < body.baseline + BOTTOM * body.depth}
    views = [("Profile", PROFILE, set(spaces)), ("Plan", PLAN, set(spaces) - low), ("Plan of the bottom", PLAN, low)]
    views = [each for each in views if each[2] or each[1] == PROFILE]
    for axes, (title, up, names) in zip(
        figure.subplots(len(views), squeeze=False, sharex=True)[:, 0], views, strict=True
    ):
        draw_hull(axes, ship, up)
        shown = {name: each for name, each in spaces.items() if name in names}
        for name, outline in shown.items():
            is_beside = (
                outline[:, 0, 1].min() > body.centreplane + 0.01 or outline[:, 1, 1].max() < body.centreplane - 0.01
            )
            if up == PROFILE and is_beside:  # The profile is a cut along the centreplane.
                draw_area(axes, outline, up, facecolor="none", **LINE | {"linestyle": ":"})
            else:
                draw_area(axes, outline, up, facecolor=(COLOURS[ship.spaces[name].kind], 0.35), **LINE)
        _name(axes, ship, shown, up)
        axes.set_title(title, loc="left")
    axes.set_xlabel("x (m)")
    _key(figure, (ship.spaces[name].kind for name in spaces))


def draw_floating(figure: "Figure", afloat: Equilibrium) -> None:
    ship, position, axes, spaces = afloat.ship, afloat.position, figure.subplots(), _outlines(afloat.ship)
    body, fills = ship.body, afloat.condition.fills
    draw_hull(axes, ship, PROFILE)
    for name, outline in spaces.items():
        space = ship.spaces[name]
        draw_area(axes, outline, PROFILE, facecolor="none", **LINE | {"edgecolor": "#AAAAAA"})
        if name in fills and fills[name].fraction:
            filled = outline.copy()
            level = space.sounding(min(fills[name].fraction, 1.0) * space.capacity.volume).level
            filled[..., 2] = np.minimum(filled[..., 2], space.capacity.heights[0] + level)
            draw_area(axes, filled, PROFILE, facecolor=(COLOURS[space.kind], 0.55), linewidth=0)
    for each in afloat.condition.weights:
        if each.ends and each.top is not None:
            axes.fill_between(each.ends, 2 * each.kg - each.top, each.top, facecolor=(style.ORANGE, 0.55), **LINE)
    x = np.array(ship.ends) + np.array([-0.03, 0.03]) * body.length
    axes.plot(x, body.draught_at(position, x), "-", color=style.BLUE, linewidth=1.4)
    for at, side in ((body.aft_perpendicular, "left"), (body.aft_perpendicular + body.length, "right")):
        draught = body.draught_at(position, at)
        axes.annotate(
            f"{draught:.2f} m", (at, body.baseline), (0, -11), textcoords="offset points", ha=side, color=style.BLUE
        )
    lcg = body.aft_perpendicular + body.length / 2 if afloat.load.lcg is None else afloat.load.lcg
    axes.plot(lcg, afloat.kg, "o", color=style.INK, markersize=4)
    axes.annotate("G", (lcg, afloat.kg), (4, 2), textcoords="offset points")
    if bridge := ship.bridge:
        ahead = np.array([bridge.x, x[1]])
        sight = line_of_sight(ship, bridge, position, ahead)
        axes.plot(ahead, sight, "--o", color=style.GREY, linewidth=0.8, markersize=3, markevery=[0])
        axes.annotate(
            "Line of sight", (x[1], sight[1]), (0, 6), textcoords="offset points", ha="right", color=style.GREY
        )
    if propeller := ship.propeller:
        tips = propeller.z + np.array([-0.5, 0.5]) * propeller.diameter
        axes.plot([propeller.x] * 2, tips, "-", color=style.INK, linewidth=2)
    axes.set(xlabel="x (m)", ylim=(body.baseline - 0.035 * body.length, None))
    _key(figure, (ship.spaces[name].kind for name in spaces if name in fills))


def _outlines(ship: Ship) -> dict[str, Array]:
    """Of the spaces whose place is known, the largest first so that it hides none."""
    by_size = sorted(ship.spaces.items(), key=lambda each: -each[1].capacity.volume)
    return {name: each for name, space in by_size if (each := _outline(space, ship.body.centreplane)) is not None}


def _outline(space: Space, centreplane: float) -> Array | None:
    """As ``Slabs.bounds``. Without geometry, a box of the same volume."""
    if isinstance(space, ShapedSpace):
        return space.slabs.bounds
    if space.ends is None:
        return None
    (aft, fore), (bottom, top), y = space.ends, space.capacity.heights[[0, -1]], centreplane + space.tcg
    half = space.capacity.volume / (2 * (fore - aft) * (top - bottom) or np.inf)
    return np.array([[[aft, y - half, bottom], [fore, y + half, top]]])


def draw_hull(axes: "Axes", ship: Ship, up: int) -> None:
    body, (stern, bow) = ship.body, ship.ends
    block = np.array([[[stern, -body.breadth / 2, 0.0], [bow, body.breadth / 2, body.depth]]])
    draw_area(
        axes,
        body.slabs.bounds if isinstance(body, HullBody) else block,
        up,
        facecolor="#F6F7F8",
        **LINE | {"linewidth": 1.0},
    )
    axes.set(aspect="equal", ylabel="z (m)" if up == PROFILE else "y (m), to port")
    axes.grid(False)


def draw_area(axes: "Axes", bounds: Array, up: int, **look: Any) -> None:
    for part in np.split(bounds, np.flatnonzero(bounds[1:, 0, 0] - bounds[:-1, 1, 0] > 1e-6) + 1):
        axes.fill_between(part[..., 0].ravel(), *np.repeat(part[..., up], 2, axis=0).T, **look)


def _name(axes: "Axes", ship: Ship, outlines: Mapping[str, Array], up: int) -> None:
    """Spaces that lie behind each other share a label. One that does not fit its space is left out."""
    at: dict[tuple[float, ...], list[str]] = defaultdict(list)
    letter = 0.0072 * ship.body.length
    for name, each in outlines.items():
        aft, fore = each[0, 0, 0], each[-1, 1, 0]
        middle = each[min(np.searchsorted(each[:, 1, 0], (aft + fore) / 2), len(each) - 1), :, up]
        at[tuple(np.round([(aft + fore) / 2, middle.mean(), fore - aft, np.ptp(middle)], 1))].append(name[:30])
    taken: list[tuple[float, float, float, float]] = []
    for (x, y, width, height), names in at.items():
        text = ", ".join(sorted(names))
        size, upright = letter * len(text), letter * len(text) > width and height > width
        box = (1.6 * letter, size) if upright else (size, 1.6 * letter)
        clear = all(abs(x - a) > (box[0] + c) / 2 or abs(y - b) > (box[1] + d) / 2 for a, b, c, d in taken)
        if clear and size <= 1.3 * max(width, height):
            taken.append((x, y, *box))
            axes.text(x, y, text, ha="center", va="center", fontsize=7, rotation=90 * upright)


def _key(figure: "Figure", kinds: Iterable[str]) -> None:
    from matplotlib.patches import Patch

    patches = [Patch(facecolor=(COLOURS[kind], 0.5), label=kind.replace("_", " ")) for kind in sorted(set(kinds))]
    if patches:
        figure.legend(handles=patches, loc="outside lower center", ncols=len(patches))
