"""Where one design takes a method outside the range of its data, or is unlike the type that she is given."""

from collections.abc import Iterable, Sequence

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.criterion_results import item
from fleetopt.core.warning import Routine
from fleetopt.core.words import listed
from fleetopt.design.capacities import Capacities
from fleetopt.design.concept import Brief, Concept
from fleetopt.design.methods.canals import CANALS
from fleetopt.design.propulsion import displacement_ratio
from fleetopt.solve.problem import Quantities
from series60.approximator import LOAD_RANGE
from series60.arrays import Value
from series60.modern import Modern

RIVER_SEA_SHALLOWNESS = 20.0
"""L/D."""

Ratio = tuple[str, Value, float, float]
"""Its name and value, and the ends of the data."""


def outside_holtrop(concept: Concept, where: str, ratios: Iterable[Ratio]) -> list[str]:
    return [
        f"Holtrop's method is used outside its range {where}: {name} is {np.max(value):.2f}, "
        f"and its data end at {high if np.max(value) > high else low:g}."
        for name, value, low, high in ratios
        if "power" not in concept.brief.methods.own
        and np.size(value)
        and not low - 1e-6 <= np.max(value) <= high + 1e-6
    ]


def of_power(concept: Concept) -> list[str]:
    engine, hull = concept.settings.propulsion, concept.plant.at_summer_draught
    ratios = [
        ("CP", hull.block / hull.midship, 0.55, 0.85),
        ("L/B", hull.length / hull.breadth, 3.9, 15.0),
        ("B/T", hull.breadth / hull.draught, 2.1, 4.0),
    ]
    found = outside_holtrop(concept, "at the design draught", ratios)
    highest = 0.225 * item(concept.dimensions.length) ** 0.5
    if concept.brief.ship_type.sea_going and engine.head_seas and engine.wave_height > highest:
        found.append(
            f"STAWAVE-1 is used outside its range: the waves are {engine.wave_height:g} m, and at this length it "
            f"holds up to {highest:.2f} m. The power at sea is likely too low."
        )
    if engine.lcb and isinstance(concept.brief.form, Modern):
        found.append("propulsion.lcb is passed over: the modern form's resistance takes its own LCB.")
    return found


def of_ship(concept: Concept, equilibria: Sequence[Equilibrium]) -> list[str]:
    found = [
        f"The reference ship's {name} is {factor:.2f} times the model's estimate. Check its figures and their units."
        for name, factor in vars(concept.brief.calibration).items()
        if not 0.6 <= factor <= 1.6
    ]
    if concept.settings.hull.freeboard != "inland" and not 24 <= (length := item(concept.dimensions.length)) <= 400:
        found.append(f"The freeboard table is used outside its range: L is {length:.1f} m, and it spans 24 to 400 m.")
    for each in equilibria:
        if (ratio := np.min(each.load.volume / concept.dimensions.volume)) < LOAD_RANGE[0]:
            found.append(
                f"{each.condition.name}: she floats at {ratio:.0%} of her design displacement. The search's GZ curves "
                f"start at {LOAD_RANGE[0]:.0%}; the verification takes her true load."
            )
    return found


def of_settings(concept: Concept, capacities: Capacities) -> list[str]:
    """Where a figure that the study states does not act as its author may think."""
    given, kind, size, layout = concept.settings, concept.brief.ship_type, concept.dimensions, concept.layout
    found = [
        f"arrangement.{key} is {stated:g} m, which leaves her no hold, so {item(taken):.2f} m is taken."
        for key, taken in (("side_width", layout.side), ("double_bottom", layout.floor))
        if (stated := getattr(given.arrangement, key)) and item(taken) < stated
    ]
    if (holds := item(concept.holds)) < (usual := round(item(kind.holds(size)))) - 1:
        found.append(
            f"She has {holds:g} holds where {usual} are usual, and a class society may ask for more bulkheads."
        )
    contracted, draught = item(concept.plant.speed_draught), item(size.draught)
    if contracted < draught / 2:
        found.append(f"Her engine is sized at a draught of {contracted:.2f} m, and she draws {draught:.2f} m.")
    for name in given.canals:
        if (allowed := CANALS[name].draught / (CANALS[name].sinkage if kind.sea_going else 1.0)) < draught - 0.02:
            lost = (1 - displacement_ratio(size, allowed)) * concept.displacement
            found.append(
                f"She passes {name} only part-laden, with about {item(concept.deadweight - lost):,.0f} t of her "
                f"{item(concept.deadweight):,.0f} t of deadweight."
            )
    if kind.carries_liquid and given.cargo.liquid_density > 1.25 * (
        even := item(concept.payload / capacities.holds.total)
    ):
        found.append(
            f"Her conditions have full tanks, at {even:.2f} t/m³. At cargo.liquid_density they would be slack or "
            "empty: check that on the exported ship."
        )
    if given.emissions.cii_rating and not concept.brief.service.at_sea:
        found.append("emissions.cii_rating is passed over, since she never goes to sea.")
    return found


def inland_rules(brief: Brief) -> str:
    text = "She has no sea leg, so river_rules judge her stability, and rules do not."
    return text if brief.ship_type.sea_going else Routine(text)


def of_type(concept: Concept, quantities: Quantities) -> list[str]:
    settings, kind, service, found = concept.settings, concept.brief.ship_type, concept.brief.service, []
    alone = (
        {"container": "container", "bulk": "bulk_carrier"}.get(min(service.cargoes))
        if len(service.cargoes) == 1
        else None
    )
    if settings.ship_type is None and (other := alone if service.at_sea else "inland"):
        cause = f"She carries only {min(service.cargoes)} cargo" if service.at_sea else "She never goes to sea"
        found.append(
            f"{cause}, but is designed as a multipurpose ship, with that type's weights, freeboard and proportions. "
            f'Give ship_type = "{other}".'
        )
    deadweight, (least, most) = item(concept.deadweight), kind.deadweights
    if np.isnan(deadweight) and (own := concept.brief.methods.own):
        found.append(
            f"She has no lightship. Look for NaN or a negative figure from the methods for {listed(list(own))}."
        )
    elif not 0.8 * least <= deadweight <= 1.2 * most:
        found.append(
            f"Her deadweight is {deadweight:,.0f} t, and the defaults of the type {kind.name} were made for "
            f"{least:,.0f} to {most:,.0f} t. Choose another ship_type, or give a reference_ship."
        )
    if service.at_sea and item(concept.dimensions.length / concept.dimensions.depth) > RIVER_SEA_SHALLOWNESS:
        found.append(
            "Her L/D is that of a river-sea ship. She is held to the load line and the ballast draughts of "
            "unrestricted service, which such ships do not meet."
        )
    is_held = settings.emissions.eedi_phase != "none" or settings.emissions.eedi_reduction is not None
    attained, required = item(quantities["eedi"]), item(quantities["eedi_required"])
    if not is_held and attained > required:
        found.append(
            f"Her EEDI is {attained:.3g}, and a new ship may have {required:.3g}, which this study does not check. "
            "Give emissions.eedi_phase = 3."
        )
    return found
