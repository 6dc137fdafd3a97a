"""A ship's general arrangement: profile, plan and midship section, to one scale."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.visibility import line_of_sight
from fleetopt.geometry.hull_body import HullBody
from fleetopt.geometry.slabs import Slabs
from fleetopt.plot import style
from fleetopt.plot.arrangement import COLOURS, LINE, PLAN, PROFILE, draw_area
from fleetopt.plot.chart import Chart, axes_for
from fleetopt.ship.midship import MidshipSection
from fleetopt.ship.model import Ship
from fleetopt.ship.spaces import ShapedSpace
from series60.arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDTH, UNDER_THE_DRAWING = 7.0, 1.05
"""Inches, in a report: the figure's width, and the room for its scale and key."""
GAP = 0.06
"""Between the views, over L."""
HULL: dict[str, Any] = {"facecolor": "#F6F7F8", **LINE, "linewidth": 1.0}
BOXES: dict[str, Any] = {"facecolor": "#C9A227", "edgecolor": "white", "linewidth": 0.35, "linestyle": "-"}
TINTS = {kind: (colour, 0.12 if kind == "hold" else 0.4) for kind, colour in COLOURS.items()}


def general_arrangement(ship: Ship, condition: str | None = None, ax: "Axes | None" = None) -> "Axes":
    """The profile, plan and midship section of a ship with a hull, in metres.

    Parameters
    ----------
    ship
        Such as an optimum's ``ship``.
    condition
        The one whose waterline and line of sight are drawn. By default her first.
    ax
        By default a new figure's.

    Examples
    --------
    >>> fleetopt.plot.general_arrangement(fleetopt.read_ship("cargo-ship")).get_aspect()
    1.0
    """
    if not isinstance(body := ship.body, HullBody):
        raise ship.error("a general arrangement needs her hull, and she has only tables.")
    if condition is not None and condition not in ship.conditions:
        raise ship.error(f'she has no condition "{condition}".')
    with axes_for(ax) as axes:
        _draw(axes, ship, body, condition)
    return axes


def arrangement_chart(ship: Callable[[], Ship], aspect: float) -> Chart:
    """``aspect`` is about the drawing's height over its width. The ship is made only when she is drawn."""
    height = UNDER_THE_DRAWING + WIDTH * float(np.clip(aspect, 0.2, 0.6))

    def draw(figure: "Figure") -> None:
        figure.set_layout_engine("none")  # It cannot place a key under axes of equal scales.
        bottom = UNDER_THE_DRAWING / height
        general_arrangement(ship(), ax=figure.add_axes((0.01, bottom, 0.97, 0.99 - bottom)))

    return Chart("General arrangement", "ship", draw, (WIDTH, height))


def _draw(axes: "Axes", ship: Ship, body: HullBody, condition: str | None) -> None:
    (stern, bow), gap = ship.ends, GAP * body.length
    down = body.baseline - gap - body.breadth / 2 - body.centreplane
    spaces = sorted(
        (each for each in ship.spaces.values() if isinstance(each, ShapedSpace)), key=lambda each: -each.capacity.volume
    )
    level = body.baseline + 0.55 * body.depth
    draw_area(axes, body.slabs.bounds, PROFILE, **HULL)
    draw_area(axes, body.slabs.bounds + np.array([0, down, 0]), PLAN, **HULL)
    for space in spaces:
        look = {"facecolor": TINTS[space.kind], **LINE, "linewidth": 0.4}
        for up, at, shift in ((PROFILE, body.centreplane, 0.0), (PLAN, level, down)):
            if len(bounds := _cut(space, up, at)):
                draw_area(axes, bounds + np.array([0, shift, 0]), up, **look)
    _fittings(axes, ship, down)
    _midship_section(axes, ship, centre := bow + gap + body.breadth / 2)
    if ship.conditions:
        _afloat(axes, Equilibrium(ship, ship.conditions[condition or next(iter(ship.conditions))]), centre)
    for text, x, z in (
        ("Profile", stern, body.baseline),
        ("Midship section", centre - body.breadth / 2, body.baseline),
        ("Plan, at half depth", stern, down - body.breadth / 2),
    ):
        axes.annotate(text, (x, z), (0, -10), textcoords="offset points", fontsize=8, color=style.GREY)
    _key(axes, ship, {each.kind for each in spaces})
    axes.set(
        aspect="equal",
        xlabel="m from the aft perpendicular",
        yticks=[],
        ylim=(down - body.breadth / 2 - 0.7 * gap, None),
    )
    axes.set_xlim(stern - gap / 2, centre + 0.6 * body.breadth + gap / 4)
    axes.set_xticks([each for each in axes.get_xticks() if stern - 1 <= each <= bow + 1])
    axes.set_anchor("N")  # What the equal scales leave over goes to the key.
    axes.grid(False)
    axes.spines[["left", "right", "top"]].set_visible(False)


def _cut(space: ShapedSpace, up: int, at: float) -> Array:
    """The bounds of its slabs in a view's plane, which lies ``at`` a y or a z."""
    spans = space.slabs.envelope.T.tolist()
    spans[PLAN + PROFILE - up] = [at, at + 0.01]
    return (space.slabs & Slabs.box(*spans)).bounds


def _fittings(axes: "Axes", ship: Ship, down: float) -> None:
    """The house, the hatches, the propeller and the containers."""
    if ship.bridge and (house := ship.bridge.house):
        _boxes(axes, [house], facecolor=TINTS["accommodation"], **LINE)
    if breadth := ship.particulars.get("hatch_breadth"):
        for hold in (each for each in ship.spaces.values() if each.kind == "hold" and isinstance(each, ShapedSpace)):
            hatch = _cut(hold, PLAN, hold.slabs.envelope[1, 2] - 0.05)
            hatch[..., 1] = down + np.clip(hatch[..., 1], -breadth / 2, breadth / 2)
            draw_area(axes, hatch, PLAN, facecolor="none", **LINE | {"linestyle": ":"})
    if propeller := ship.propeller:
        axes.plot(
            [propeller.x] * 2,
            propeller.z + np.array([-0.5, 0.5]) * propeller.diameter,
            "-",
            color=style.INK,
            linewidth=2,
        )
    if slots := ship.slots:
        _boxes(
            axes,
            {(each.aft, each.fore, each.bottom, each.top) for each in slots.boxes}
            or zip(slots.aft, slots.fore, slots.bottom, slots.top, strict=True),
            **BOXES,
        )
        level = ship.body.baseline + 0.55 * ship.body.depth
        cut = [each for each in slots.boxes if each.bottom - 0.05 <= level < each.top]
        _boxes(axes, {(each.aft, each.fore, down + each.starboard, down + each.port) for each in cut}, **BOXES)


def _midship_section(axes: "Axes", ship: Ship, centre: float) -> None:
    import shapely

    section = MidshipSection.from_ship(ship)
    shapes = [(section.hull, HULL), *((solid, {"facecolor": TINTS[kind], **LINE}) for kind, solid in section.spaces)]
    boxes = ship.slots.boxes if ship.slots else ()
    nearest = min((each.aft for each in boxes), key=lambda aft: abs(aft - ship.body.length / 2), default=None)
    for shape, look in [*shapes, *((each, BOXES) for each in section.containers if not boxes)]:
        for y, z in (shapely.get_coordinates(each.exterior).T for each in shapely.get_parts(shape)):
            axes.fill(centre + ship.body.centreplane - y, z, **look)
    _boxes(
        axes,
        [(centre - each.port, centre - each.starboard, each.bottom, each.top) for each in boxes if each.aft == nearest],
        **BOXES,
    )


def _afloat(axes: "Axes", afloat: Equilibrium, centre: float) -> None:
    ship, position, body = afloat.ship, afloat.position, afloat.ship.body
    x = np.array(ship.ends) + np.array([-0.02, 0.02]) * body.length
    title = afloat.condition.title or afloat.condition.name
    axes.plot(x, body.draught_at(position, x), "-", color=style.BLUE, linewidth=1.2, label=f"waterline: {title}")
    axes.plot(
        centre + np.array([-0.6, 0.6]) * body.breadth, [position.draught] * 2, "-", color=style.BLUE, linewidth=1.2
    )
    if bridge := ship.bridge:
        ahead = np.array([bridge.x, x[1]])
        sight = line_of_sight(ship, bridge, position, ahead)
        axes.plot(
            ahead, sight, "--o", color=style.GREY, linewidth=0.8, markersize=3, markevery=[0], label="line of sight"
        )


def _boxes(axes: "Axes", boxes: Any, **look: Any) -> None:
    """Each is its left, right, bottom and top."""
    from matplotlib.collections import PolyCollection

    corners = [[(left, low), (right, low), (right, high), (left, high)] for left, right, low, high in boxes]
    axes.add_collection(PolyCollection(corners, **look))
    axes.autoscale_view()


def _key(axes: "Axes", ship: Ship, kinds: set[Any]) -> None:
    from matplotlib.patches import Patch

    patches = [
        Patch(facecolor=TINTS[kind], edgecolor=style.INK, linewidth=0.4, label=kind.replace("_", " "))
        for kind in sorted(kinds)
    ]
    patches += [Patch(facecolor=BOXES["facecolor"], label="containers")] * bool(ship.slots)
    handles = [*patches, *axes.get_legend_handles_labels()[0]]
    look: dict[str, Any] = {"ncols": 4, "fontsize": 8, "frameon": False, "borderaxespad": 4.0}  # That clears the scale.
    axes.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0.0), **look)
