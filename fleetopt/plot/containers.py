"""A stowed container ship: her side view, her loads along the ship, and the trade-off between two types."""

from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.strength import forward_sums, shear_and_bending
from fleetopt.analysis.visibility import line_of_sight
from fleetopt.cargo.containers.capacity import TradeOff
from fleetopt.cargo.containers.planner import Stowage
from fleetopt.cargo.containers.vessel import Tanks, VesselArrays
from fleetopt.plot import style
from series60.arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BOX_LENGTH = 12.2
MAX_PORTS_IN_LEGEND = 24


def draw_side(figure: "Figure", stowage: Stowage) -> None:
    from matplotlib import colormaps
    from matplotlib.patches import Patch

    boxes, loaded = stowage.boxes, stowage.sailings[0].loaded
    vessel = VesselArrays(loaded.ship)
    axes, tanks = figure.subplots(2, 1, sharex=True, height_ratios=[5, 1])
    called = np.unique(boxes.port[boxes.aboard])
    colours: Any = style.COLOURS[: len(called)]
    if len(called) > len(style.COLOURS) - 2:
        colours = colormaps["turbo"](np.linspace(0.03, 0.97, len(called)))
    locations = vessel.locations
    for bay, on_deck in set(zip(locations.bays, locations.on_deck.tolist(), strict=True)):
        parts = np.flatnonzero((np.array(locations.bays) == bay) & (locations.on_deck == on_deck))
        aft, fore = locations.aft[parts].min(), locations.fore[parts].max()
        bottom, top = locations.bottom[parts].min(), locations.top[parts].max()
        middle, width = (aft + fore) / 2, 0.92 * (fore - aft or BOX_LENGTH)
        here = np.isin(boxes.location, parts)
        teu = np.bincount(boxes.port[here], boxes.teu[here], len(boxes.ports))[called]
        heights = (top - bottom) * teu / max(locations.teu[parts].sum(), 1)
        # The last port lies lowest.
        floors, drawn = bottom + heights.sum() - np.cumsum(heights), np.flatnonzero(teu)
        axes.bar(middle, heights[drawn], width, floors[drawn], color=[colours[each] for each in drawn])
        axes.bar(middle, top - bottom, width, bottom, fill=False, edgecolor=style.GREY, linewidth=0.6)
    handles: list[Any] = [
        Patch(color=colour, label=boxes.ports[port][:30]) for port, colour in zip(called, colours, strict=True)
    ]
    handles = handles[:: len(handles) // MAX_PORTS_IN_LEGEND + 1]
    axes.plot(vessel.ends, [0, 0], color=style.INK, linestyle="-")
    if loaded.position.draughts:
        handles += axes.plot(vessel.ends, loaded.position.draughts, color=style.INK, linestyle="--", label="Waterline")
    if bridge := vessel.bridge:
        x = np.array([bridge.x, vessel.ends[1]])
        z = line_of_sight(loaded.ship, bridge, loaded.position, x)
        style_of_line: Any = {"color": style.INK, "linestyle": ":", "marker": "o", "markevery": [0]}
        handles += axes.plot(x, z, label="Line of sight", **style_of_line)
    axes.set(ylabel="Height (m)")
    axes.grid(visible=False)
    _draw_ballast(tanks, vessel.tanks, stowage.sailings[0].ballast)
    if handles:
        figure.legend(handles=handles, title="Discharge port", loc="outside right upper")


def _draw_ballast(axes: "Axes", tanks: Tanks, ballast: Array) -> None:
    extents, place = np.unique(np.column_stack([tanks.parts.aft, tanks.parts.fore]), axis=0, return_inverse=True)
    lengths = extents[:, 1] - extents[:, 0]
    middles, widths = extents.mean(axis=1), 0.95 * np.where(lengths > 0, lengths, BOX_LENGTH)
    for masses, colour in ((tanks.capacity, style.PALE), (ballast, style.SKY)):
        axes.bar(middles, np.bincount(place.ravel(), tanks.spread(masses).mass), widths, color=colour)
    axes.set(xlabel="x (m), bow to the right", ylabel="Ballast (t)")


def draw_strength(figure: "Figure", loaded: Equilibrium) -> None:
    ship, frames = loaded.ship, VesselArrays(loaded.ship).frames
    points = edges = np.linspace(*ship.ends, 241)
    if not loaded.position.draughts:
        # The bays are points, and each is drawn as reaching halfway to its neighbours.
        points = frames.x
        middles = (points[:-1] + points[1:]) / 2
        edges = np.concatenate([[2 * points[0] - middles[0]], middles, [2 * points[-1] - middles[-1]]])
    loads, *panels = figure.subplots(3, 1, sharex=True)
    parts = [each.distribution for each in (ship.without_cargo, loaded.contents, loaded.condition.weights)]
    light, ballast, solid, buoyancy = (
        -np.diff(forward_sums(each, edges)[0]) / np.diff(edges) for each in (*parts, loaded.buoyancy)
    )
    below = np.zeros(len(edges) - 1)
    layers = (("Lightship", style.PALE), ("Ballast", style.SKY), ("Cargo", style.ORANGE))
    for weight, (label, colour) in zip((light, ballast, solid - light), layers, strict=True):
        loads.stairs(below + weight, edges, baseline=below, fill=True, color=colour, label=label, linewidth=0)
        below = below + weight
    loads.plot((edges[:-1] + edges[1:]) / 2, buoyancy, color=style.BLUE, linestyle="-", label="Buoyancy")
    loads.set(ylabel="Load (t/m)", ylim=(0, None))
    titles = ("Shear (t)", "Bending (t·m), hogging up")
    for axes, values, band, title in zip(
        panels, shear_and_bending(loaded, points), (frames.shear, frames.bending), titles, strict=True
    ):
        axes.plot(points, values, color=style.INK, linestyle="-")
        limits = axes.plot(frames.x, band.T, color=style.VERMILION, linestyle="--", marker=".", markersize=3)
        axes.set_ylabel(title)
    limits[0].set_label("Limits at the frames")
    panels[-1].set_xlabel("x (m), bow to the right")
    figure.legend(loc="outside upper center", ncols=5)


def draw_trade_off(figure: "Figure", curve: TradeOff) -> None:
    axes = figure.subplots()
    first, second = curve.boxes.T
    axes.fill([0, *first], [0, *second], color=style.SKY, alpha=0.2, linewidth=0, label="Fits")
    axes.plot(first, second, color=style.BLUE)
    axes.plot(first, second, ".", color=style.INK, linestyle="", markersize=4, label="Corners")
    axes.set(xlabel=f"Boxes of {curve.types[0]}", ylabel=f"Boxes of {curve.types[1]}", xlim=(0, None), ylim=(0, None))
    axes.legend()
