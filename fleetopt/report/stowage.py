"""What the pages of capacity and stow share: the limits that bind, and the loads along the ship."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from fleetopt.cargo.containers.check import Loaded, forward_sums
from fleetopt.report import style
from fleetopt.report.page import Chart, Column, Table, listed
from fleetopt.solve.linear import ActiveConstraint

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_PLACES = 4
_WORDS = {
    "location.teu": "the slots",
    "location.boxes_20": "the 20 ft slots",
    "location.boxes_40": "the 40 ft cells",
    "location.reefer_slots": "the reefer plugs",
    "location.reefer_cells": "the reefer cells",
    "location.weight_20": "the 20 ft stack weights",
    "location.weight_40": "the 40 ft stack weights",
    "ballast": "the ballast capacity",
    "displacement": "the displacement",
    "gm": "GM",
    "tcg": "transverse balance",
    "lcg": "the LCG window",
    "draught_aft.min": "propeller immersion",
    "draught_aft.max": "the draught aft",
    "draught_fore.max": "the draught forward",
}


def binding_in_words(binding: Sequence[ActiveConstraint]) -> str:
    return listed(list(dict.fromkeys(_WORDS.get(each.id, each.id) for each in binding)))


def binding_table(binding: Sequence[ActiveConstraint], gain: str) -> Table:
    rows = [
        (
            each.id,
            f"{len(each.places)} places" if len(each.places) > _MAX_PLACES else ", ".join(each.places) or "the ship",
            each.shadow_price,
            each.unit,
        )
        for each in binding
    ]
    columns = [Column("Limit"), Column("Where"), Column("Gain", gain), Column("For one more")]
    note = "The gain is the rate at which the answer rises as the limit is eased at all of these places."
    return Table("Active constraints", columns, rows, "binding", note)


def girder_chart(loaded: Loaded, note: str = "") -> Chart:
    return Chart("Weight, buoyancy, shear and bending", "strength", lambda f: _draw(f, loaded), (8.0, 7.5), note)


def _draw(figure: "Figure", loaded: Loaded) -> None:
    vessel, frames = loaded.vessel, loaded.vessel.frames
    cuts = edges = np.linspace(*vessel.ends, 241)
    if not loaded.afloat.draughts:
        # The bays are points, and each is drawn as reaching halfway to its neighbours.
        cuts = frames.x
        middles = (cuts[:-1] + cuts[1:]) / 2
        edges = np.concatenate([[2 * cuts[0] - middles[0]], middles, [2 * cuts[-1] - middles[-1]]])
    loads, *girder = figure.subplots(3, 1, sharex=True)
    *weights, buoyancy = (
        -np.diff(forward_sums(load, edges)[0]) / np.diff(edges) for load in (*loaded.weights, loaded.afloat.buoyancy)
    )
    below = np.zeros(len(edges) - 1)
    layers = (("Lightship", style.PALE), ("Ballast", style.SKY), ("Cargo", style.ORANGE))
    for weight, (label, colour) in zip(weights, layers, strict=True):
        loads.stairs(below + weight, edges, baseline=below, fill=True, color=colour, label=label, linewidth=0)
        below = below + weight
    loads.plot((edges[:-1] + edges[1:]) / 2, buoyancy, color=style.BLUE, linestyle="-", label="Buoyancy")
    loads.set(ylabel="Load (t/m)", ylim=(0, None))
    titles = ("Shear (t)", "Bending (t·m), hogging up")
    for axes, values, band, title in zip(
        girder, loaded.girder(cuts), (frames.shear, frames.bending), titles, strict=True
    ):
        axes.plot(cuts, values, color=style.INK, linestyle="-")
        limits = axes.plot(frames.x, band.T, color=style.VERMILION, linestyle="--", marker=".", markersize=3)
        axes.set_ylabel(title)
    limits[0].set_label("Limits at the frames")
    girder[-1].set_xlabel("x (m), bow to the right")
    figure.legend(loc="outside upper center", ncols=5)
