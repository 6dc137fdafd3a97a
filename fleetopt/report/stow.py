"""The page of ``stow``."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fleetopt.api.stow import ContainerGroup, StowResult
from fleetopt.cargo.containers.planner import Stowage
from fleetopt.report import style
from fleetopt.report.page import Block, Cell, Chart, Column, Page, Table, listed
from fleetopt.report.stowage import binding_in_words, binding_table, girder_chart
from fleetopt.report.verdicts import in_words, verdict_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BOX_LENGTH = 12.2
MAX_PORTS_IN_LEGEND = 24
_YES_NO = ("yes", "no")


def page(result: StowResult) -> Page:
    blocks: list[Block] = [
        Chart("Side view", "side-view", lambda figure: _draw_side(figure, result.stowage), (10.0, 4.2), _SIDE_NOTE),
        _ports(result),
    ]
    if result.binding:
        blocks.append(binding_table(result.binding, "TEU"))
    blocks += [
        verdict_table("The plan in the full calculation", result.verification.constraints, "verification"),
        girder_chart(result.stowage.loaded),
        _ballast(result),
        _lots("Boxes by location", "plan", result.plan),
        _lots("Boxes left ashore", "ashore", result.ashore),
    ]
    return Page(f"Master plan: {result.vessel}", _summary(result), blocks)


def _summary(result: StowResult) -> list[str]:
    offered = result.teu_loaded + result.teu_left_ashore
    aboard = f", beside {result.teu_already_aboard:,} already aboard" * bool(result.teu_already_aboard)
    if result.status == "infeasible":
        missed = listed([in_words(each) for each in result.verification.constraints if not each.passed])
        sentences = [
            "No plan was found that meets the limits, even with boxes left ashore. The one shown must not sail.",
            f"It is the nearest, loads {result.teu_loaded:,} of {offered:,} TEU{aboard}, and misses {missed}.",
        ]
    elif result.status == "partial":
        sentences = [
            f"The list does not fit: {result.teu_loaded:,} of its {offered:,} TEU are loaded{aboard}, "
            f"and {result.teu_left_ashore:,} stay ashore.",
            _reason(result),
        ]
    else:
        sentences = [f"All {offered:,} TEU are loaded{aboard}."]
    state = f"The ship displaces {result.displacement:,.0f} t with {result.ballast:,.0f} t of ballast"
    if any(tank.initial for tank in result.tanks):
        state += f", after {result.ballast_change:,.0f} t is pumped in or out"
    floats = f"the LCG is {result.lcg:.2f} m; this vessel's tables have no draughts"
    if result.trim is not None:
        floats = f"the draught is {result.draught_aft:.2f} m aft and {result.draught_fore:.2f} m forward"
    sentences.append(f"{state}. GM is {result.gm:.2f} m, and {floats}.")
    if result.verification.passed:
        sentences.append("The plan passes every limit in the full calculation, in whole boxes.")
    return sentences


def _reason(result: StowResult) -> str:
    bound = f"{result.teu_upper_bound or 0:,.1f} TEU"
    if result.binding:
        held = binding_in_words(result.binding)
        return f"They are kept there by {held}. Even divisible boxes and no free surfaces would allow only {bound}."
    return f"Divisible boxes with no free surfaces would fit, {bound}, but no such plan was found in whole boxes."


def _ports(result: StowResult) -> Table:
    teu: Counter[tuple[str, str]] = Counter()
    for lot in (*result.plan, *result.ashore):
        state = "ashore" if lot.location is None else "aboard" if lot.already_aboard else "loaded"
        teu[lot.port, state] += lot.count * lot.length // 20
    rows: list[list[Cell]] = [
        [port, *counts]
        for port in result.stowage.boxes.ports
        if any(counts := [teu[port, state] for state in ("aboard", "loaded", "ashore")])
    ]
    columns = [Column("Port"), *(Column(name, "TEU") for name in ("Already aboard", "Loaded", "Left ashore"))]
    return Table("By discharge port", columns, rows, "ports")


def _ballast(result: StowResult) -> Table:
    columns = [
        Column("Tank"),
        *(Column(name, "t", 1) for name in ("Capacity", "Initial", "Ballast")),
        Column("Full", "%", 0),
    ]
    rows = [(t.name, t.capacity, t.initial, t.ballast, 100 * t.ballast / t.capacity) for t in result.tanks]
    return Table("Ballast by tank", columns, rows, "ballast", in_terminal=result.ballast + result.ballast_change > 0)


def _lots(title: str, name: str, lots: Sequence[ContainerGroup]) -> Table:
    """A table that can be read again as a load list."""
    columns = [
        *map(Column, ("Location", "Port")),
        Column("Length", "ft"),
        Column("Weight", "t"),
        Column("Class"),
        Column("Reefer", verdict=_YES_NO),
        Column("Count"),
        Column("Already aboard", verdict=_YES_NO),
    ]
    rows = [
        (
            each.location,
            each.port,
            each.length,
            each.weight,
            each.weight_class,
            each.reefer,
            each.count,
            each.already_aboard,
        )
        for each in lots
    ]
    return Table(title, columns, rows, name, note="" if lots else "None.", in_terminal=False)


_SIDE_NOTE = (
    "Each outline is a bay's hold or deck, filled by the fraction of its slots that each port takes; "
    "tiers are left to slot planning. Under the ship is the ballast."
)


def _draw_side(figure: "Figure", stowage: Stowage) -> None:
    from matplotlib import colormaps
    from matplotlib.patches import Patch

    boxes, loaded = stowage.boxes, stowage.loaded
    axes, tanks = figure.subplots(2, 1, sharex=True, height_ratios=[5, 1])
    called = np.unique(boxes.port[boxes.aboard])
    colours: Any = style.COLOURS[: len(called)]
    if len(called) > len(style.COLOURS) - 2:
        colours = colormaps["turbo"](np.linspace(0.03, 0.97, len(called)))
    locations = loaded.vessel.locations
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
    axes.plot(loaded.vessel.ends, [0, 0], color=style.INK, linestyle="-")
    if loaded.afloat.draughts:
        handles += axes.plot(
            loaded.vessel.ends, loaded.afloat.draughts, color=style.INK, linestyle="--", label="Waterline"
        )
    axes.set(ylabel="Height (m)")
    axes.grid(visible=False)
    _draw_ballast(tanks, stowage)
    if handles:
        figure.legend(handles=handles, title="Discharge port", loc="outside right upper")


def _draw_ballast(axes: "Axes", stowage: Stowage) -> None:
    tanks = stowage.loaded.vessel.tanks
    extents, place = np.unique(np.column_stack([tanks.parts.aft, tanks.parts.fore]), axis=0, return_inverse=True)
    lengths = extents[:, 1] - extents[:, 0]
    middles, widths = extents.mean(axis=1), 0.95 * np.where(lengths > 0, lengths, BOX_LENGTH)
    for masses, colour in ((tanks.capacity, style.PALE), (stowage.ballast, style.SKY)):
        axes.bar(middles, np.bincount(place.ravel(), tanks.spread(masses).mass), widths, color=colour)
    axes.set(xlabel="x (m), bow to the right", ylabel="Ballast (t)")
