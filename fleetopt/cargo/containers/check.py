"""A stowed ship in the full calculation. It uses none of the linear models' code."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from criteria import RuleSet, at_most
from fleetopt.analysis.assumptions import assumptions, rule_warnings
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limiting_kg import max_kg
from fleetopt.analysis.limits import check_limits
from fleetopt.analysis.slips import weigh_slips
from fleetopt.analysis.visibility import visibility
from fleetopt.cargo.containers.containers import Containers
from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.core.criterion_results import CriterionResult, in_words
from fleetopt.core.warning import Routine
from fleetopt.core.words import listed
from fleetopt.ship.limits import Limits, require_metres
from fleetopt.ship.slots import CAPACITIES, ContainerSlots
from series60.arrays import Array, Flags

CHECK_TOLERANCE = 1e-5
"""The margin by which a load of divisible boxes may miss a limit in the full calculation."""
ASSUMED_WITHIN = 4.0
"""An assumed free-surface moment is routine if GM would keep its limit with this many times as much."""


@dataclass(frozen=True)
class RuleCheck:
    results: list[CriterionResult] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return all(each.passed for each in self.results)


def asked_limits(vessel: VesselArrays, min_gm: float | None, max_trim: float | None, warnings: list[str]) -> Limits:
    """Those that ``capacity`` holds her to, with these options."""
    require_metres(min_gm, "--min-gm")
    require_metres(max_trim, "--max-trim", minimum=0.0)
    own = vessel.limits
    limits = Limits(min_gm, max_draught=own.max_draught, max_displacement=own.max_displacement, strength=vessel.frames)
    if min_gm is not None or max_trim is not None:
        limits = replace(limits, max_tcg=own.max_tcg)
    if max_trim is None:
        return limits
    if own.lcg_window:
        warnings.append(
            Routine("This vessel's tables have no trim, so their LCG window takes the place of --max-trim.")
        )
        return replace(limits, lcg_window=own.lcg_window)
    return replace(
        limits, trim=(-max_trim, max_trim), min_draught_aft=own.min_draught_aft, min_draught_fore=own.min_draught_fore
    )


def check_load(
    vessel: VesselArrays, loaded: Equilibrium, teu: Array, limits: Limits, tolerance: float = 0.0
) -> list[CriterionResult]:
    """The limits on the ship as a whole and, if she has a bridge, the view over the TEU in each location."""
    verdicts, slots = check_limits(loaded, limits, tolerance), vessel.locations
    if vessel.bridge is None:
        return verdicts
    corners = np.column_stack([slots.fore, slots.stack_tops(teu)])[slots.on_deck & (teu > 1e-4)]
    return [
        *verdicts,
        CriterionResult.from_criterion(visibility(vessel.ship, vessel.bridge, loaded.position, *corners.T)),
    ]


def free_surface_warnings(vessel: VesselArrays, loads: Sequence[tuple[Array, float]]) -> list[str]:
    """Of slack tanks with no stated free surface. A load is its ballast, and the moment (t·m) that GM can spare."""
    tanks, warnings = vessel.tanks, []
    slack = np.array([tanks.slack(ballast) for ballast, _ in loads])

    def names(which: Flags) -> str:
        found = [tanks.names[each] for each in np.flatnonzero(which)]
        return ", ".join(found[:10]) + ", ..." * (len(found) > 10)

    if (assumed := slack.any(axis=0) & (vessel.assumed_free_surface > 0)).any():
        text = (
            f"No free-surface moment is stated for these slack tanks: {names(assumed)}. GM counts an assumed one, "
            "that of a box with the tank's length, height and capacity."
        )
        doubt = (ASSUMED_WITHIN - 1) * slack @ vessel.assumed_free_surface
        harmless = all(moment <= max(spare, 0.0) for moment, (_, spare) in zip(doubt, loads, strict=True))
        warnings.append(Routine(text) if harmless else text)
    if (unknown := slack.any(axis=0) & (tanks.free_surface == 0)).any():
        warnings.append(
            f"The free surface of these slack tanks is not counted, so the true GM is lower: {names(unknown)}. "
            "The data have no free-surface moment for them, nor the length and vcg_empty to estimate one."
        )
    return warnings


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
