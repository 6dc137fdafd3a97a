"""A vessel cut into sections, whose ends are the common reference points of the Vessel Model."""

from dataclasses import dataclass

import numpy as np

from fleetopt.cargo.containers.linear import forward_of
from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.geometry.distribution import Distribution
from series60.arrays import Array


@dataclass(frozen=True)
class Sections:
    """From the stern. All of a section's forces act at its middle."""

    cuts: Array
    """The aft end of each section but the first."""
    middles: Array
    midship: float

    @classmethod
    def from_bays(cls, vessel: VesselArrays, count: int) -> "Sections":
        """The bays in ``count`` runs of near-equal size, with a section for each end and each wide gap between runs."""
        stern, bow = vessel.ends
        runs = [(run[:, 0].min(), run[:, 1].max()) for run in np.array_split(vessel.bays, count)]
        # Bays that are only points, as the benchmark's are, stand for all of the ship between them.
        widest_gap = np.diff(vessel.bays).mean() / 2 or np.inf
        extents = [(stern, runs[0][0])] if stern < runs[0][0] else []
        for (aft, fore), (next_aft, _) in zip(runs, [*runs[1:], (bow, bow)], strict=True):
            extents += [(aft, fore), (fore, next_aft)] if next_aft - fore > widest_gap else [(aft, fore)]
        ends = np.array(extents)
        return cls(ends[1:, 0], ends.mean(axis=1), (stern + bow) / 2)

    @classmethod
    def from_boundaries(cls, vessel: VesselArrays, boundaries: Array) -> "Sections":
        """Cut at these x, which rise."""
        stern, bow = vessel.ends
        edges = np.concatenate([[stern], boundaries, [bow]])
        return cls(boundaries, (edges[:-1] + edges[1:]) / 2, (stern + bow) / 2)

    def fractions(self, load: Distribution) -> Array:
        """The mass of each piece that lies in each section, with a row for each section."""
        return np.asarray(-np.diff(np.vstack([load.mass, forward_of(load, self.cuts)[0], 0 * load.mass]), axis=0))

    def girder(self) -> Array:
        """Shear and bending at each cut from a tonne in each section, summed from the nearer end of the ship."""
        forward = np.arange(len(self.middles)) > np.arange(len(self.cuts))[:, None]
        shear = forward - (self.cuts < self.midship)[:, None].astype(float)
        return np.array([shear, shear * (self.middles - self.cuts[:, None])])

    def limits(self, frames: Array, band: Array) -> Array:
        """A band of limits at frames, interpolated to the cuts."""
        return np.array([np.interp(self.cuts, frames, side) for side in band])
