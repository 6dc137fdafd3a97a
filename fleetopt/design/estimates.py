"""A batch of designs in its loading conditions, as the search sees it: totals, and no real spaces."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from criteria import Criterion, RuleSet, at_most, hull_girder
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limits import draught_limits
from fleetopt.analysis.visibility import visibility
from fleetopt.design.blocks import STATIONS, Blocks, Places, girders
from fleetopt.design.fittings import Fittings
from fleetopt.design.loading import Loaded, Loader
from fleetopt.ship.model import LoadingCondition
from fleetopt.ship.weights import TOTALS, Weight, Weights
from series60.arrays import Array

BUOYANCY_STRIPS = 14
SOFTNESS = 0.01
"""Of a limit: the corner where another station's share of it becomes the greatest is rounded this much."""
VIEW_ROUNDING = 0.05
"""m."""
_ALONG = np.interp(STATIONS, *hull_girder.ALONG)[..., None]


def as_totals(name: str, loaded: Loaded, loader: Loader, rules: Sequence[RuleSet] = ()) -> LoadingCondition:
    mass, moment, vertical = loaded.sums
    weight = Weight(
        TOTALS, mass, vertical / mass, moment / mass, free_surface_moment=loader.free_surface_moment(loaded)
    )
    return LoadingCondition(
        name=name,
        title=loaded.kind.title,
        weights=Weights([weight]),
        density=loaded.density,
        deck_cargo=[loaded.stow.side] if loaded.stow else [],
        deck_containers=loaded.stow is not None,
        rules=rules,
    )


def estimated_limits(fittings: Fittings, afloat: Equilibrium, conditions: Sequence[Loaded]) -> list[Criterion]:
    """Under the ids of the limits that the verification judges. They and ``afloat`` have a row for each condition."""
    return [*draught_limits(afloat), _view(fittings, afloat, conditions), *_strength(fittings, afloat, conditions)]


def _view(fittings: Fittings, afloat: Equilibrium, conditions: Sequence[Loaded]) -> Criterion:
    grid = fittings.concept.grid
    x = np.vstack([fittings.whole_length.fore, *([grid.deck.fore] if grid else [])])
    z = np.full((len(x), *afloat.displacement.shape), -np.inf)
    z[0] = fittings.concept.layout.bow_top
    for row, loaded in enumerate(conditions):
        if loaded.stow:
            z[1:, row] = loaded.stow.tops
    assert afloat.ship.bridge is not None
    return visibility(afloat.ship, afloat.ship.bridge, afloat.position, x[:, None], z, VIEW_ROUNDING)


def _strength(fittings: Fittings, afloat: Equilibrium, conditions: Sequence[Loaded]) -> list[Criterion]:
    concept, mass = fittings.concept, afloat.displacement
    strips = Places.between(*fittings.hull.ends, BUOYANCY_STRIPS, concept.dimensions.length)
    levels = afloat.ship.body.draught_at(afloat.position, strips.middles[:, None])
    areas = concept.lines.cut(strips.middles, levels.swapaxes(0, 1)).area.swapaxes(0, 1) + 1e-9
    buoyancy = Blocks(strips, mass * areas / areas.sum(axis=0), 0.0, strips.middles[:, None])
    assert afloat.weights.lcg is not None
    lifts = -buoyancy.centred_at(afloat.weights.lcg).mass
    loads = [[*each.blocks, Blocks.spread(strips, lifts[:, row], 0.0)] for row, each in enumerate(conditions)]
    shear, bending = girders(loads, mass.shape[1])
    sagging, hogging = fittings.bending
    found = [_greatest("bending", np.vstack([-bending / sagging / _ALONG, bending / hogging / _ALONG]), hogging, "t·m")]
    if limit := concept.settings.arrangement.shear_limit:
        found.insert(0, _greatest("shear", np.vstack([-shear, shear]) / limit, limit + 0 * mass, "t"))
    return found


def _greatest(name: str, shares: Array, limit: Array, unit: str) -> Criterion:
    most = shares.max(axis=0)
    most = most + SOFTNESS * np.log(np.exp((shares - most) / SOFTNESS).sum(axis=0))
    return replace(at_most(name, most * limit, limit, unit), source="estimated")
