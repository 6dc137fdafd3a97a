"""Where one design's voyage takes a method outside the range of its data."""

import numpy as np

from fleetopt.core.criterion_results import item
from fleetopt.core.warning import Routine
from fleetopt.design.concept import Concept
from fleetopt.design.methods import power
from fleetopt.design.validity import outside_holtrop
from fleetopt.fleet.route import Route
from fleetopt.fleet.schedule import Schedule


def of_voyage(concept: Concept, schedule: Schedule, route: Route) -> list[str]:
    hull, at_sea = schedule.underwater, route.leg_groups.at_sea == 1
    found: list[str] = [
        Routine(text)  # Most ships in ballast have a B/T over 4.
        for where, legs in (("on sea legs", at_sea), ("on river legs", ~at_sea))
        for text in outside_holtrop(concept, where, [("B/T", np.asarray(hull.breadth / hull.draught)[legs], 0.0, 4.0)])
    ]
    if (loss := np.max(power.blockage_loss(hull, route.leg_groups.water_depth))) > 0.5:
        found.append(f"Lackenby's formula takes {loss:.0%} off her speed in shallow water. Past half, it is a guess.")
    diameter = item(concept.plant.diameter)
    if diameter * concept.settings.loading.propeller_immersion > (draught := np.min(hull.draught)):
        found.append(
            Routine(
                f"The propeller ({diameter:.2f} m) is larger than the mean draught on some legs ({draught:.2f} m). "
                "The fuel bill takes it as immersed by trim, with no more ballast than route.ballast_at_sea."
            )
        )
    if (longest := max(leg.distance for leg in route.legs)) > (reach := item(concept.range)):
        found.append(f"A leg of {longest:,.0f} NM is longer than weights.bunker_range ({reach:,.0f} NM).")
    return found
