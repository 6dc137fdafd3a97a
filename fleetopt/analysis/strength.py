"""Still-water shear force and bending moment. It uses none of the stowage programs' code.

Shear is the weight less the buoyancy forward of a point (t), and its moment about that point (t·m) is positive in
hogging.
"""

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.geometry.distribution import Distribution
from series60.arrays import Array


def summed_from_bow(afloat: Equilibrium, points: Array) -> Array:
    """Shear and bending, in two rows."""
    with afloat.ship.explaining():
        return np.asarray(forward_sums(afloat.weights.distribution, points) - forward_sums(afloat.buoyancy, points))


def shear_and_bending(afloat: Equilibrium, points: Array) -> Array:
    """In two rows.

    Tables for even keel leave a moment over at the stern. It is shared out along the ship, which is the same as
    blending the sums from the two ends (Pacino et al. 2012). With Bonjean curves nothing is left over.
    """
    from_bow, (stern, bow) = summed_from_bow(afloat, points), afloat.ship.ends
    force = afloat.displacement - afloat.buoyancy.total
    moment = afloat.weights.distribution.moment - afloat.buoyancy.moment - force * points
    return np.asarray(from_bow - (bow - points) / (bow - stern) * [np.full(len(points), force), moment])


def forward_sums(load: Distribution, points: Array) -> Array:
    """The mass forward of each point, and its moment about it. Simpson's rule is exact for a linear load."""
    length = load.fore - load.aft
    point = points[:, None]
    start = np.clip(point, load.aft, load.fore)
    span = np.where(length > 0, length, 1.0)
    reach = np.where(length > 0, (load.fore - start) / span, load.aft >= point)
    sums = np.zeros((2, len(points)))
    for fraction, x in ((1 / 6, start), (4 / 6, (start + load.fore) / 2), (1 / 6, load.fore)):
        masses = fraction * reach * load.mass * (1 + load.taper * (2 * x - load.aft - load.fore) / span)
        sums += [masses.sum(axis=1), (masses * (x - point)).sum(axis=1)]
    return sums
