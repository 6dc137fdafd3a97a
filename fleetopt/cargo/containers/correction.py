"""The Vessel Model's load, corrected until it meets her limits in the full calculation too.

The program takes each tank as a prism. In a real one that is part full, the centre lies elsewhere.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.cargo.containers.check import CHECK_TOLERANCE, check_load
from fleetopt.cargo.containers.vessel_model import Demand, Intake, VesselModel
from fleetopt.core.criterion_results import CriterionResult

OVERSHOOTS = (1.02, 1.02, 1.1, 1.1, 1.3, 1.3, 1.5, 1.5)
"""Each round corrects by this many times the miss, since the next load has other tanks slack."""


class Verified(NamedTuple):
    model: VesselModel
    intake: Intake
    loaded: Equilibrium
    verdicts: list[CriterionResult]


def verified(model: VesselModel, demand: Demand, intake: Intake) -> Verified:
    """If no correction brings it within her limits, this is the last load that was found, with its misses."""
    found = _judged(model, demand, intake)
    for overshoot in () if intake.excess else OVERSHOOTS:
        if (corrected := _corrected(found, overshoot)) is None:
            break
        if (again := corrected.again(demand, found.intake)).excess:
            break
        found = _judged(corrected, demand, again)
    return found


def _judged(model: VesselModel, demand: Demand, intake: Intake) -> Verified:
    loaded, teu = model.loaded(demand, intake), intake.counts @ demand.length / 20
    return Verified(model, intake, loaded, check_load(model.vessel, loaded, teu, model.limits, CHECK_TOLERANCE))


def _corrected(found: Verified, overshoot: float) -> VesselModel | None:
    """None if nothing is missed, but for the strength between the ends of sections."""
    model, bridge = found.model, found.model.vessel.bridge
    errors, girder, sight = dict(model.errors), 0.0, 0.0
    # A rule with the same least GM has no tolerance.
    for each in (one for one in found.verdicts if not one.passed or (one.id == "gm" and one.margin < 0)):
        if each.id in ("shear", "bending"):
            girder = max(girder, -each.margin * (model.sections is None))
        elif bridge and each.id == "visibility":
            sight = -each.margin * (bridge.z - found.loaded.position.draught)
        elif not each.id.startswith("displacement"):
            name = each.id if each.id.startswith("draught") else each.id.partition(".")[0]
            side = math.copysign(1.0, found.loaded.load.tcg) if name == "tcg" else 1.0
            errors[name] = errors.get(name, 0.0) + overshoot * side * (each.value - each.limit)
    if errors == model.errors and not (girder or sight):
        return None
    return replace(
        model,
        errors=errors,
        girder_safety=model.girder_safety + overshoot * girder,
        sight_safety=model.sight_safety + overshoot * sight,
    )
