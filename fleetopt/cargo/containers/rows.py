"""The rows that both programs have: the locations' capacities, and the limits on the ship as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fleetopt.cargo.containers.linear import Planes, RangeConstraint, TrustRegion
from fleetopt.ship.slots import CAPACITIES, ContainerSlots
from fleetopt.solve.linear import LinearProgram, Term, diagonal
from series60.arrays import Array, Flags, Indices, Value


class BoxRows:
    """Variables for the boxes of each kind in each location, within the ``room`` that is left of each capacity.

    ``allowed`` has a row for each location and a column for each kind. Only its pairs get a variable.
    """

    def __init__(
        self, program: LinearProgram, locations: ContainerSlots, room: Array, usage: Array, allowed: Flags | None = None
    ) -> None:
        self.shape = len(locations.names), usage.shape[1]
        self.location, self.kind = np.nonzero(np.ones(self.shape) if allowed is None else allowed)
        self.counts = program.variables(len(self.kind))
        for (name, unit), use, left in zip(CAPACITIES.items(), usage, room, strict=True) if len(self.kind) else ():
            program.require(
                [self.by_location(use)], high=left, name=f"location.{name}", unit=unit, places=locations.names
            )

    def by_location(self, values: Array, chosen: Indices | None = None) -> Term:
        """The sum of a value of each kind over the boxes in each location, or in each of those ``chosen``."""
        used = np.flatnonzero(values[self.kind])
        matrix = sparse.csr_array(
            (values[self.kind[used]], (self.location[used], used)), (self.shape[0], len(self.kind))
        )
        return matrix if chosen is None else matrix[chosen], self.counts

    def by_kind(self) -> Term:
        columns = np.arange(len(self.kind))
        return sparse.coo_array(
            (np.ones(len(columns)), (self.kind, columns)), (self.shape[1], len(columns))
        ), self.counts

    def table(self, values: Array) -> Array:
        """A solution's boxes, with a row for each location and a column for each kind."""
        counts = np.zeros(self.shape)
        counts[self.location, self.kind] = values[self.counts]
        return counts


@dataclass(frozen=True)
class Margins:
    """Two variables for each band, in units of its scale. Both are held at 0 until their bounds are raised."""

    reserve: Indices
    """By how much all of the band's rows are clear of their limits."""
    excess: Indices
    """By how much they may break them."""

    def __add__(self, other: "Margins") -> "Margins":
        return Margins(np.append(self.reserve, other.reserve), np.append(self.excess, other.excess))


def require_bands(
    program: LinearProgram, load: Indices, bands: Sequence[RangeConstraint], safety: float = 0.0, when: str = ""
) -> Margins:
    """Keep the ``load`` within each band, and clear of its limits by a fraction of its scale.

    ``when`` names the departure among the places of an active constraint.
    """
    margins = Margins(program.variables(len(bands), high=0.0), program.variables(len(bands), high=0.0))
    free = program.low[load] < program.high[load]
    for band, reserve, excess in zip(bands, margins.reserve, margins.excess, strict=True):
        rows = np.atleast_2d(band.rows)
        scale, fixed = np.full(len(rows), band.scale), rows[:, ~free] @ program.low[load[~free]]
        clearance = np.minimum(safety * scale, 0.4 * (band.high - band.low))
        # HiGHS drops coefficients under 1e-9, so each row is scaled by its largest on a mass that can vary.
        largest = np.abs(rows[:, free]).max(axis=1, initial=0.0)
        largest, columns, rows = np.where(largest > 1e-9, largest, 1.0), load[free], rows[:, free]
        if len(rows) > 1:
            # A variable for each value saves writing the long rows once for each side.
            values = program.variables(len(rows), -np.inf)
            program.require([(rows, columns), diagonal(-largest, values)], 0.0, 0.0, scale=largest)
            columns, rows = values, np.diag(largest)
        both_sides = [np.column_stack([sign * rows, scale, -scale]) for sign in (1, -1)]
        program.require(
            [(np.vstack(both_sides), np.append(columns, [reserve, excess]))],
            high=np.concatenate([band.high - fixed - clearance, fixed - band.low - clearance]),
            name=band.name,
            unit=band.unit,
            places=2 * ([f"{place} {when}".strip() for place in band.places] or [when] * bool(when)),
            scale=np.tile(largest, 2),
        )
    return margins


def require_strength(
    program: LinearProgram, load: Indices, planes: Planes, safety: float = 0.0, when: str = ""
) -> Margins:
    """Shear and bending at every frame. Locations with the same ends share a variable, which keeps the rows short."""
    slots = planes.moments.vessel.locations
    places = len(slots.names)
    if (program.low[load[:places]] == program.high[load[:places]]).all():
        return require_bands(program, load, planes.strength(np.arange(len(load))), safety, when)
    _, first, group = np.unique([slots.aft, slots.fore], axis=1, return_index=True, return_inverse=True)
    sums = program.variables(len(first), -np.inf)
    program.require(
        [diagonal(-1.0, sums), (1.0 * (group.ravel() == np.arange(len(first))[:, None]), load[:places])], 0, 0
    )
    bands = planes.strength(np.append(first, np.arange(places, len(load))))
    return require_bands(program, np.append(sums, load[places:]), bands, safety, when)


def require_near(program: LinearProgram, load: Indices, planes: Planes, reach: TrustRegion) -> None:
    if reach is not None:
        point, (stern, bow) = planes.point, planes.moments.vessel.ends
        rows, centre = np.array([planes.moments.mass, planes.lcg]), np.array([point.displacement, point.lcg])
        step: Value = reach * np.array([point.displacement, bow - stern])
        program.require([(rows, load)], centre - step, centre + step, scale=np.array([1.0, 1 / point.displacement]))


def fix(program: LinearProgram, variables: Indices, values: Value) -> None:
    program.low[variables] = program.high[variables] = values
    program.integer[variables] = False
