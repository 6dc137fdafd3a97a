"""A batch of designs against the IMO's limits on carbon intensity and on least power."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from criteria import Criterion, at_least, at_most
from fleetopt.design.concept import Concept
from fleetopt.design.methods.emissions import CII_TONNAGE, MIN_POWER_DEADWEIGHT, EmissionRules
from series60.arrays import Array, Value

PRESENT_PHASE = 3


@dataclass(frozen=True)
class Intensity:
    """Grams of CO₂ for a tonne of deadweight and a mile."""

    concept: Concept
    rules: EmissionRules
    fuel_a_mile: Array
    """Tonnes, over a year."""

    @cached_property
    def eedi(self) -> Array:
        """Her speed is taken with the same load as her capacity, which is 70 % of a container ship's deadweight."""
        concept, plant = self.concept, self.concept.plant
        left_ashore = (1 - self.rules.capacity) * concept.deadweight / concept.displacement
        hull = plant.at_summer_draught if self.rules.capacity == 1 else plant.underwater(1 - left_ashore)
        knots = plant.trial_speed(0.75, hull)
        return self.rules.attained_eedi(plant.installed, knots, concept.deadweight, concept.dimensions, plant.settings)

    @property
    def reference(self) -> Array:
        return self.rules.eedi_reference(self.concept.deadweight)

    @property
    def required(self) -> Array:
        """NaN for a ship to which the EEDI does not apply."""
        applies = self.concept.brief.service.at_sea & (self.concept.deadweight >= self.rules.band[0])
        return np.where(applies, self._limit, np.nan)

    @property
    def cii(self) -> Array:
        return 1e6 * self.concept.settings.propulsion.carbon_factor * self.fuel_a_mile / self.concept.deadweight

    def constraints(self) -> list[Criterion]:
        concept, given, deadweight, found = self.concept, self.concept.settings.emissions, self.concept.deadweight, []
        if not concept.brief.service.at_sea:
            return []
        if given.eedi_phase != "none" or given.eedi_reduction is not None:
            key = f"eedi_phase = {given.eedi_phase}" if given.eedi_reduction is None else "eedi_reduction"
            limit = at_most("eedi", self.eedi, self._limit, "g/t·NM", "attained EEDI", f"MARPOL VI/24, emissions.{key}")
            found.append(_from_size(limit, deadweight, self.rules.band[0]))
        if given.cii_rating:
            most, label = (
                self.rules.cii_limit(deadweight, given.cii_year, given.cii_rating),
                f"CII for a rating of {given.cii_rating} in {given.cii_year}",
            )
            limit = at_most("cii", self.cii, most, "g/t·NM", label, "MARPOL VI/28")
            found.append(_from_size(limit, concept.gross_tonnage, CII_TONNAGE))
        if self.rules.min_power and given.min_power_factor:
            least = given.min_power_factor * self.rules.least_power(deadweight)
            limit = at_least("min_power", concept.plant.installed, least, "kW", "least power", "MEPC.232(65)")
            found.append(_from_size(limit, deadweight, MIN_POWER_DEADWEIGHT))
        return found

    @cached_property
    def _limit(self) -> Array:
        given = self.concept.settings.emissions
        phase = PRESENT_PHASE if given.eedi_phase == "none" else given.eedi_phase
        by_phase = self.rules.eedi_reduction(self.concept.deadweight, phase)
        return (1 - (by_phase if given.eedi_reduction is None else given.eedi_reduction)) * self.reference


def _from_size(limit: Criterion, size: Value, start: float) -> Criterion:
    """A ship under the size from which it applies meets it by that much."""
    exempt = 1 - size / start - 1e-6
    return limit.measured_by(
        np.maximum(limit.margin, exempt), np.where(limit.margin >= exempt, limit.margin_per_limit, 0.0)
    )
