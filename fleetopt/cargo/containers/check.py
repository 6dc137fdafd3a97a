"""A stowed ship in the full calculation. It uses none of the linear models' code."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from criteria import RuleSet, at_most
from fleetopt.analysis.assumptions import assumptions, rule_warnings
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limiting_kg import max_kg
from fleetopt.analysis.limits import check_limits
from fleetopt.analysis.slips import weigh_slips
from fleetopt.cargo.containers.containers import Containers
from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.core.criterion_results import CriterionResult, in_words
from fleetopt.core.words import listed
from fleetopt.ship.slots import CAPACITIES, ContainerSlots
from series60.arrays import Array


@dataclass(frozen=True)
class RuleCheck:
    results: list[CriterionResult] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return all(each.passed for each in self.results)


def check_rules(
    vessel: VesselArrays, loaded: Equilibrium, teu: Array, rules: Sequence[RuleSet] | None
) -> tuple[Equilibrium, RuleCheck]:
    """Judge a load by the rules that were asked for. If none were, the ship's own can only give a warning."""
    applied = rules if rules is not None else vessel.ship.rules if vessel.ship.body.max_heel else []
    judged = vessel.under_rules(loaded, teu, rules) if rules else loaded
    slips = weigh_slips(judged, lambda each: all(one.passed for one in check_limits(each, vessel.limits, 1e-3)))
    if not applied:
        return loaded, RuleCheck([], slips)
    loaded = judged if rules else vessel.under_rules(loaded, teu, applied)
    results, warnings = loaded.results(), [*loaded.ship.body.warnings(loaded.load), *assumptions(loaded)]
    if failed := [each for each in results if not each.passed]:
        needed = loaded.gm + loaded.weights.kg - max_kg(loaded)[0]
        cure = f" They need a GM of {needed:.3f} m at this displacement: raise --min-gm." * bool(needed > loaded.gm)
        warnings.append(f"This load fails {listed([in_words(each) for each in failed])}.{cure}")
    if rules is None:
        return loaded, RuleCheck([], slips + ([f"Her own rules were not required. {warnings[-1]}"] if failed else []))
    return loaded, RuleCheck(results, [*slips, *warnings, *rule_warnings(loaded)])


def check_locations(locations: ContainerSlots, arrival: Containers, departure: Containers) -> list[CriterionResult]:
    """Each of the seven capacities, at its fullest location. One that was exceeded on arrival may get no worse."""
    allowed = locations.capacities - np.minimum(arrival.room(locations), 0.0)
    used = locations.capacities - departure.room(locations)
    found = []
    for (name, unit), values, limits in zip(CAPACITIES.items(), used, allowed, strict=True):
        at = int(np.argmax(values / np.maximum(limits, 1e-9)))
        found.append(at_most(f"location.{name}", values[at], limits[at], unit, clause=f"in {locations.names[at]}"))
    return [CriterionResult.from_criterion(each) for each in found]
