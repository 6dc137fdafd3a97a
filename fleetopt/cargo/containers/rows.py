"""The rows that both programs have: the locations' capacities, and the limits on the ship as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fleetopt.cargo.containers.linear import Planes, RangeConstraint, TrustRegion
from fleetopt.ship.slots import CAPACITIES, ContainerSlots
from fleetopt.solve.linear import LinearProgram, Term, diagonal
from series60.arrays import Array, Indices, Value


def add_boxes(
    program: LinearProgram, locations: ContainerSlots, room: Array, usage: Array, weight: Array, aboard: Value = 0.0
) -> tuple[Indices, Indices]:
    """Variables for the boxes of each kind in each location, and for each location's mass, with that ``aboard``."""
    places = len(locations.names)
    counts, masses = program.variables(places * len(weight)), program.variables(places)

    def in_each_location(values: Array) -> Term:
        return sparse.kron(sparse.eye_array(places), values[None, :], format="coo"), counts

    for (name, unit), use, left in zip(CAPACITIES.items(), usage, room, strict=True):
        program.require([in_each_location(use)], high=left, name=f"location.{name}", unit=unit, places=locations.names)
    program.require([diagonal(1.0, masses), in_each_location(-weight)], aboard, aboard)
    return counts, masses


def totals(counts: Indices, kinds: int) -> Term:
    """The boxes of each kind in all locations."""
    columns = np.arange(len(counts))
    return sparse.coo_array((np.ones(len(counts)), (columns % max(kinds, 1), columns)), (kinds, len(counts))), counts


@dataclass(frozen=True)
class Margins:
    """Two variables for each band, in units of its scale. Both are held at 0 until their bounds are raised."""

    reserve: Indices
    """By how much all of the band's rows are clear of their limits."""
    excess: Indices
    """By how much they may break them."""


def require_bands(
    program: LinearProgram, load: Indices, bands: Sequence[RangeConstraint], safety: float = 0.0
) -> Margins:
    """Keep the ``load`` within each band, and clear of its limits by a fraction of its scale."""
    margins = Margins(program.variables(len(bands), high=0.0), program.variables(len(bands), high=0.0))
    for band, reserve, excess in zip(bands, margins.reserve, margins.excess, strict=True):
        rows = np.atleast_2d(band.rows)
        scale = np.full(len(rows), band.scale)
        clearance = np.minimum(safety * scale, 0.4 * (band.high - band.low))
        # HiGHS drops coefficients under 1e-9, so each row is scaled by its largest on a mass that can vary.
        largest = np.abs(rows[:, program.low[load] < program.high[load]]).max(axis=1)
        for sign, limit in ((1, band.high), (-1, band.low)):
            program.require(
                [(sign * rows, load), (np.outer(scale, [1, -1]), np.array([reserve, excess]))],
                high=sign * limit - clearance,
                name=band.name,
                unit=band.unit,
                places=band.places,
                scale=np.where(largest > 1e-9, largest, 1.0),
            )
    return margins


def require_near(program: LinearProgram, load: Indices, planes: Planes, reach: TrustRegion) -> None:
    if reach is not None:
        point = planes.point
        rows, centre = np.array([planes.moments.mass, planes.lcg]), np.array([point.displacement, point.lcg])
        program.require([(rows, load)], centre - reach, centre + reach, scale=np.array([1.0, 1 / point.displacement]))
