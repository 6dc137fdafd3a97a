"""Where one design takes a method outside the range of its data."""

from collections.abc import Sequence

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.warning import Routine
from fleetopt.design.concept import Concept
from fleetopt.design.methods import power
from fleetopt.fleet.route import Route
from fleetopt.fleet.schedule import Schedule
from series60.approximator import LOAD_RANGE


def of_power(concept: Concept, schedule: Schedule, route: Route) -> list[str]:
    engine, hull, at_sea = concept.settings.propulsion, schedule.underwater, route.leg_groups.at_sea == 1
    design = power.underwater(concept.dimensions, 1.0, engine)
    ratios = [
        ("at the design draught", "CP", design.block / design.midship, 0.55, 0.85),
        ("at the design draught", "L/B", design.length / design.breadth, 3.9, 15.0),
        ("at the design draught", "B/T", design.breadth / design.draught, 2.1, 4.0),
        ("on sea legs", "B/T", np.asarray(hull.breadth / hull.draught)[at_sea], 0.0, 4.0),
        ("on river legs", "B/T", np.asarray(hull.breadth / hull.draught)[~at_sea], 0.0, 4.0),
    ]
    found = [
        (str if where == "at the design draught" else Routine)(  # Most ships in ballast have a B/T over 4.
            f"Holtrop's method is used outside its range {where}: {name} is {np.max(value):.2f}, "
            f"and its data end at {high if np.max(value) > high else low:g}."
        )
        for where, name, value, low, high in ratios
        if "power" not in concept.methods.own and np.size(value) and not low - 1e-6 <= np.max(value) <= high + 1e-6
    ]
    if engine.head_seas and engine.wave_height > (highest := 0.225 * concept.dimensions.length[0] ** 0.5):
        found.append(
            f"STAWAVE-1 is used outside its range: the waves are {engine.wave_height:g} m, and at this length it "
            f"holds up to {highest:.2f} m. The power at sea is likely too low."
        )
    if (loss := np.max(power.blockage_loss(hull, route.leg_groups.water_depth))) > 0.5:
        found.append(f"Lackenby's formula takes {loss:.0%} off her speed in shallow water. Past half, it is a guess.")
    if (diameter := engine.diameter * concept.deepest[0]) > (draught := np.min(hull.draught)):
        found.append(
            f"The propeller ({diameter:.2f} m) is larger than the mean draught on some legs ({draught:.2f} m). "
            "The power takes it as immersed: trim her, or lower propulsion.diameter."
        )
    return found


def of_ship(concept: Concept, equilibria: Sequence[Equilibrium], route: Route) -> list[str]:
    found = [
        f"The reference ship's {name} is {factor:.2f} times the model's estimate. Check its figures and their units."
        for name, factor in vars(concept.calibration).items()
        if not 0.6 <= factor <= 1.6
    ]
    if not 24 <= (length := concept.dimensions.length[0]) <= 400:
        found.append(f"The freeboard table is used outside its range: L is {length:.1f} m, and it spans 24 to 400 m.")
    if (longest := max(leg.distance for leg in route.legs)) > (reach := concept.settings.weights.bunker_range):
        found.append(f"A leg of {longest:,.0f} NM is longer than weights.bunker_range ({reach:,.0f} NM).")
    for each in equilibria:
        if (ratio := np.min(each.load.volume / concept.dimensions.volume)) < LOAD_RANGE[0]:
            found.append(
                f"{each.condition.name}: she floats at {ratio:.0%} of her design displacement. The search's GZ curves "
                f"start at {LOAD_RANGE[0]:.0%}; the verification takes her true load."
            )
    return found
