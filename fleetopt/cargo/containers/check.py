"""The full non-linear calculation of a loaded vessel. It uses none of the linear models' code."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from criteria.criterion import Criterion, at_least, at_most
from fleetopt.cargo.containers.containers import Containers
from fleetopt.cargo.containers.hydrostatics import Afloat
from fleetopt.cargo.containers.vessel import CAPACITIES, Limits, Vessel
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.geometry.distribution import Distribution
from series60.arrays import Array


@dataclass(frozen=True)
class Cargo:
    """The mass in each location, and the moments (t·m) of it all about the baseline and the centreline."""

    masses: Array
    vertical_moment: float
    transverse_moment: float

    @classmethod
    def of(cls, boxes: Containers, vessel: Vessel) -> "Cargo":
        weights = boxes.weight * boxes.aboard
        return cls(boxes.by_location(weights, vessel.locations), float(weights @ boxes.vcg), float(weights @ boxes.tcg))


@dataclass(frozen=True)
class Loaded:
    """A vessel afloat with its cargo and ballast."""

    vessel: Vessel
    weights: list[Distribution]
    """Lightship, ballast and cargo."""
    displacement: float
    lcg: float
    tcg: float
    kg: float
    free_surface_moment: float
    afloat: Afloat

    @property
    def gm(self) -> float:
        return self.afloat.km - self.kg - self.free_surface_moment / self.displacement

    @property
    def trim(self) -> float | None:
        return None if self.afloat.draughts is None else self.afloat.draughts[1] - self.afloat.draughts[0]

    def from_bow(self, cuts: Array) -> Array:
        """Shear and bending, in two rows, summed from the bow."""
        return np.asarray(
            sum(forward_sums(each, cuts) for each in self.weights) - forward_sums(self.afloat.buoyancy, cuts)
        )

    def girder(self, cuts: Array) -> Array:
        """Shear and bending, in two rows.

        Tables for even keel leave a moment over at the stern. It is shared out along the ship, which is the same as
        blending the sums from the two ends (Pacino et al. 2012). With Bonjean curves nothing is left over.
        """
        stern, bow = self.vessel.ends
        force = self.displacement - self.afloat.buoyancy.total
        moment = self.displacement * self.lcg - self.afloat.buoyancy.moment - force * cuts
        return np.asarray(self.from_bow(cuts) - (bow - cuts) / (bow - stern) * [np.full(len(cuts), force), moment])


def float_vessel(vessel: Vessel, cargo: Cargo, ballast: Array) -> Loaded:
    light, tanks = vessel.lightship, vessel.tanks
    weights = [light.blocks, tanks.spread(ballast), vessel.locations.spread(cargo.masses)]
    displacement = sum(each.total for each in weights)
    lcg = sum(each.moment for each in weights) / displacement
    heights = tanks.vcg_empty + (tanks.vcg_full - tanks.vcg_empty) * ballast / tanks.capacity
    return Loaded(
        vessel=vessel,
        weights=weights,
        displacement=displacement,
        lcg=lcg,
        tcg=float(light.blocks.mass @ light.tcg + ballast @ tanks.tcg + cargo.transverse_moment) / displacement,
        kg=float(light.blocks.mass @ light.vcg + ballast @ heights + cargo.vertical_moment) / displacement,
        free_surface_moment=float(tanks.free_surface[(ballast > 0) & (ballast < tanks.capacity)].sum()),
        afloat=vessel.hydrostatics.afloat(displacement, lcg),
    )


def forward_sums(load: Distribution, cuts: Array) -> Array:
    """The mass forward of each cut and its moment about the cut. Simpson's rule is exact for a linear load."""
    length = load.fore - load.aft
    cut = cuts[:, None]
    start = np.clip(cut, load.aft, load.fore)
    span = np.where(length > 0, length, 1.0)
    reach = np.where(length > 0, (load.fore - start) / span, load.aft >= cut)
    sums = np.zeros((2, len(cuts)))
    for fraction, x in ((1 / 6, start), (4 / 6, (start + load.fore) / 2), (1 / 6, load.fore)):
        masses = fraction * reach * load.mass * (1 + load.taper * (2 * x - load.aft - load.fore) / span)
        sums += [masses.sum(axis=1), (masses * (x - cut)).sum(axis=1)]
    return sums


def judge(loaded: Loaded, limits: Limits, tolerance: float = 0.0) -> list[CriterionResult]:
    """Each limit on the ship as a whole. Shear and bending are given at the frame where they come nearest to theirs."""
    minimum, maximum = loaded.vessel.displacements
    found = [at_most("displacement.max", loaded.displacement, maximum, "t")]
    if limits.max_displacement is None or maximum < limits.max_displacement:
        found = [replace(found[0], source="the end of the hydrostatic table")]
    if loaded.displacement < minimum:
        found.append(at_least("displacement.min", loaded.displacement, minimum, "t", clause="the table's first row"))
    if limits.min_gm is not None:
        found.append(at_least("gm", loaded.gm, limits.min_gm, "m", scale=1.0))
    if limits.max_tcg is not None:
        found.append(at_most("tcg", abs(loaded.tcg), limits.max_tcg, "m"))
    if limits.lcg_window and loaded.afloat.lcg_window:
        found += _between("lcg", loaded.lcg, loaded.afloat.lcg_window)
    if loaded.afloat.draughts:
        aft, fore = loaded.afloat.draughts
        if limits.trim:
            found += _between("trim", fore - aft, limits.trim)
        if limits.min_draught_aft:
            found.append(at_least("draught_aft.min", aft, limits.min_draught_aft, "m", clause="propeller immersion"))
        if limits.max_draught:
            found.append(at_most("draught_aft.max", aft, limits.max_draught, "m"))
            found.append(at_most("draught_fore.max", fore, limits.max_draught, "m"))
    frames = loaded.vessel.frames
    shear, bending = loaded.girder(frames.x)
    found.append(_worst_frame("shear", shear, frames.shear, "t", frames.x))
    found.append(_worst_frame("bending", bending, frames.bending, "t·m", frames.x))
    return _verdicts(found, tolerance)


def judge_locations(vessel: Vessel, arrival: Containers, departure: Containers) -> list[CriterionResult]:
    """Each of the seven capacities, at its fullest location. One that was exceeded on arrival may get no worse."""
    locations = vessel.locations
    allowed = locations.capacities - np.minimum(arrival.room(locations), 0.0)
    used = locations.capacities - departure.room(locations)
    found = []
    for (name, unit), values, limits in zip(CAPACITIES.items(), used, allowed, strict=True):
        at = int(np.argmax(values / np.maximum(limits, 1e-9)))
        found.append(at_most(f"location.{name}", values[at], limits[at], unit, clause=f"in {locations.names[at]}"))
    return _verdicts(found, 0.0)


def _between(name: str, value: float, band: tuple[float, float]) -> list[Criterion]:
    return [
        at_least(f"{name}.min", value, band[0], "m", scale=1.0),
        at_most(f"{name}.max", value, band[1], "m", scale=1.0),
    ]


def _worst_frame(name: str, values: Array, band: Array, unit: str, x: Array) -> Criterion:
    scales = np.maximum(np.abs(band), 0.01 * (band[1] - band[0]))
    margins = np.array([values - band[0], band[1] - values]) / scales
    side, at = np.unravel_index(margins.argmin(), margins.shape)
    judged = at_most if side else at_least
    return judged(name, values[at], band[side, at], unit, clause=f"at x = {x[at]:g} m", scale=scales[side, at])


def _verdicts(criteria: Sequence[Criterion], tolerance: float) -> list[CriterionResult]:
    return [
        replace(each, passed=each.passed or each.margin >= -tolerance)
        for each in map(CriterionResult.from_criterion, criteria)
    ]
