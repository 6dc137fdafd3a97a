"""Still-water shear force and bending moment. It uses none of the stowage programs' code.

Shear is the weight less the buoyancy forward of a point (t), and its moment about that point (t·m) is positive in
hogging. Class rules sum the shear from the stern, which turns its sign.
"""

from dataclasses import dataclass, field

import numpy as np

from criteria import Criterion, at_least, at_most, hull_girder
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.ranges import full_draught
from fleetopt.geometry.body import MissingDataError
from fleetopt.geometry.distribution import Distribution
from fleetopt.ship.limits import StrengthLimits
from series60.arrays import Array

POINTS = 401
MAX_ENDS = 1_000
"""Of weights, at which the curves have a point of their own."""
_MAX_PAIRS = 1_000_000
"""Of a point and a piece, in memory at once."""
CONCEPT_STAGE = "concept stage: the least rule modulus"


@dataclass(frozen=True)
class Strength:
    """Along the ship: shear (t) as the weight less the buoyancy aft of x, and bending (t·m), hogging positive."""

    x: Array
    shear: Array
    bending: Array
    limits: StrengthLimits = field(repr=False)


def why_no_strength(afloat: Equilibrium) -> str:
    """What keeps her weights or her buoyancy from being placed along the ship, if anything does."""
    try:
        _ = afloat.weights.distribution, afloat.ship.body.buoyancy(afloat.load, afloat.position)
    except MissingDataError as error:
        return str(error)
    return ""


def strength_of(afloat: Equilibrium) -> Strength:
    x, limits = limits_along(afloat)
    shear, bending = shear_and_bending(afloat, x)
    return Strength(x, -shear, bending, limits)


def limits_along(afloat: Equilibrium) -> tuple[Array, StrengthLimits]:
    """The places at which her curves are computed, and her limits: at those places, if they hold between theirs."""
    limits = _limits(afloat).summed_from_stern()
    stern, bow = afloat.ship.ends
    spans = np.reshape([each.ends for each in afloat.weights if each.ends], (-1, 2))
    # Shear jumps at a point load, so the curves have a point on each side of it.
    ends = np.unique(np.append(spans, spans[spans[:, 0] == spans[:, 1], 1] + 1e-6))
    even = np.linspace(min(stern, ends[0]), max(bow, ends[-1]), POINTS)
    x = np.unique(np.concatenate([even, ends if len(ends) <= MAX_ENDS else [], np.clip(limits.x, *even[[0, -1]])]))
    return x, limits.at(x) if limits.between else limits


def check_strength(afloat: Equilibrium, limits: StrengthLimits) -> list[Criterion]:
    """Shear and bending, each where it comes nearest to its limit."""
    shear, bending = shear_and_bending(afloat, limits.x)
    curves = [
        ("shear", -shear if limits.from_stern else shear, limits.shear, "t"),
        ("bending", bending, limits.bending, "t·m"),
    ]
    found = []
    for name, values, band, unit in curves:
        if (limited := np.flatnonzero(band[1] > band[0])).size:
            scales = np.maximum(np.abs(band), 0.01 * (band[1] - band[0]))[:, limited]
            margins = np.array([values - band[0], band[1] - values])[:, limited] / scales
            side, index = np.unravel_index(margins.argmin(), margins.shape)
            at, judged = limited[index], at_most if side else at_least
            clause = f"at x = {limits.x[at]:.5g} m{', ' * bool(limits.source)}{limits.source}"
            found.append(judged(name, values[at], band[side, at], unit, clause=clause, scale=scales[side, index]))
    return found


def _limits(afloat: Equilibrium) -> StrengthLimits:
    """Her own or else the rule's, which are those at sea and have none for shear."""
    ship, body = afloat.ship, afloat.ship.body
    if own := (afloat.condition.in_harbour and ship.limits.harbour_strength) or ship.limits.strength:
        return own
    draught = min(full_draught(ship, afloat.position.draught), body.draughts[1])
    block = ship.displacement(draught) / (ship.density * body.length * body.breadth * (draught - body.baseline))
    sagging, hogging = hull_girder.still_water_moments(body.length, body.breadth, block)
    places, parts = np.array(hull_girder.ALONG)
    bending, x = np.outer([-sagging, hogging], parts), body.aft_perpendicular + places * body.length
    return StrengthLimits(x, np.nan * bending, bending, from_stern=True, between=True, source=CONCEPT_STAGE)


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
    """The mass forward of each point, and its moment about it."""
    rising = np.argsort(points)
    x, sums = points[rising], np.empty((2, len(points)))
    # A piece lies wholly forward of the points before `first`, and is cut by the next `counts` of them.
    first = np.searchsorted(x, load.aft, "right")
    counts = np.maximum(np.searchsorted(x, load.fore) - first, 0)
    if len(points) > 1 and counts.sum() > _MAX_PAIRS:
        return np.hstack([forward_sums(load, half) for half in np.array_split(points, 2)])
    mass, moment = (
        np.bincount(first, each, len(x) + 1)[:0:-1].cumsum()[::-1] for each in (load.mass, load.mass * load.centres)
    )
    piece = np.repeat(np.arange(len(counts)), counts)
    point = np.arange(len(piece)) + (first + counts - counts.cumsum())[piece]
    arm, taper = load.fore[piece] - x[point], np.broadcast_to(load.taper, len(counts))[piece]
    part = arm / (load.fore - load.aft)[piece]
    level = load.mass[piece] * part
    sums[0, rising] = mass + np.bincount(point, level * (1 + taper * (1 - part)), len(x))
    sums[1, rising] = moment - mass * x + np.bincount(point, level * arm * (0.5 + taper * (0.5 - part / 3)), len(x))
    return sums
