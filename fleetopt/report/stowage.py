"""What the pages of capacity and stow share: the limits that bind, and the loads along the ship."""

from collections.abc import Sequence

from fleetopt import plot
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.cargo.containers.master import LEAVING
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.table import Column, Table
from fleetopt.core.words import listed
from fleetopt.plot.chart import Chart, alone
from fleetopt.plot.containers import draw_strength
from fleetopt.report.verdicts import plain_name
from fleetopt.solve.linear import ActiveConstraint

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
    "ballast_change": "the bound on pumping ballast",
    "visibility": "the line of sight",
    "visibility.height": "the line of sight",
    "lcg.row": "the LCG window",
    "displacement": "the displacement",
    "gm": "GM",
    "tcg": "transverse balance",
    "lcg": "the LCG window",
    "draught_aft.min": "propeller immersion",
    "draught_fore.min": "the least draught forward",
    "draught_aft.max": "the draught aft",
    "draught_fore.max": "the draught forward",
}


def binding_in_words(binding: Sequence[ActiveConstraint]) -> str:
    """With the ports at which a limit holds, unless it holds only at the load port."""

    def words(limit: ActiveConstraint) -> str:
        ports = list(dict.fromkeys(place.partition(LEAVING)[2] for place in limit.places if LEAVING in place))
        return _WORDS.get(limit.id, limit.id) + f" ({LEAVING}{', '.join(ports)})" * bool(ports)

    return listed(list(dict.fromkeys(map(words, binding))))


def binding_tables(binding: Sequence[ActiveConstraint], gain: str) -> list[Table]:
    """By their ids for the terminal and the files, and by their labels for the page."""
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
    labelled = [(plain_name(row[0]), *row[1:]) for row in rows]
    return [
        Table("Active constraints", columns, rows, "binding", note, in_page=False),
        Table("Active constraints", columns, labelled, note=note, in_terminal=False),
    ]


def strength_chart(loaded: Equilibrium, note: str = "") -> Chart:
    return Chart(
        "Weight, buoyancy, shear and bending", "strength", lambda f: draw_strength(f, loaded), (8.0, 7.5), note
    )


def gz_chart(loaded: Equilibrium) -> list[Chart]:
    """For a load that rules have judged."""
    return [Chart("GZ curve", "gz", alone(plot.gz, loaded))] if loaded.condition.rules else []


def failed_rules(results: Sequence[CriterionResult]) -> str:
    return f"This load must not sail: it fails {listed([each.id for each in results if not each.passed])}."
