"""A batch of designs in its loading conditions, as the search sees it: totals, and no real spaces."""

from dataclasses import replace

import numpy as np

from criteria import Criterion, at_most, hull_girder
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limits import check_draughts
from fleetopt.analysis.visibility import visibility
from fleetopt.design.blocks import STATIONS, Blocks, Places
from fleetopt.design.fittings import Fittings
from fleetopt.design.loading import Loaded, Loader
from fleetopt.ship.model import LoadingCondition
from fleetopt.ship.weights import TOTALS, Weight, Weights
from series60.arrays import Array

BUOYANCY_STRIPS = 14
SOFTNESS = 0.01
"""Of a limit: the corner where another station's share of it becomes the greatest is rounded this much."""
_ALONG = np.interp(STATIONS, *hull_girder.ALONG)


def as_totals(name: str, loaded: Loaded, loader: Loader) -> LoadingCondition:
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
    )


def estimated_limits(fittings: Fittings, conditions: list[tuple[Equilibrium, Loaded]]) -> list[list[Criterion]]:
    """For each condition, under the ids of the limits that the verification judges."""
    size = fittings.concept.dimensions
    strips = Places.between(*fittings.hull.ends, BUOYANCY_STRIPS, size.length)
    levels = np.array([afloat.ship.body.draught_at(afloat.position, strips.middles) for afloat, _ in conditions])
    areas = fittings.concept.lines.cut(strips.middles, levels).area + 1e-9
    return [
        [*check_draughts(afloat), _view(fittings, afloat, loaded), *_strength(fittings, loaded, strips, area)]
        for (afloat, loaded), area in zip(conditions, areas, strict=True)
    ]


def _view(fittings: Fittings, afloat: Equilibrium, loaded: Loaded) -> Criterion:
    x, z = fittings.whole_length.fore, fittings.concept.layout.bow_top[None]
    if stow := loaded.stow:
        x, z = np.vstack([x, stow.on_deck.places.fore]), np.vstack([z, stow.tops])
    assert afloat.ship.bridge is not None
    return visibility(afloat.ship, afloat.ship.bridge, afloat.position, x, z)


def _strength(fittings: Fittings, loaded: Loaded, strips: Places, areas: Array) -> list[Criterion]:
    mass, moment, _ = loaded.sums
    buoyancy = Blocks.spread(strips, mass * areas / areas.sum(axis=0), 0.0).centred_at(moment / mass)
    shear, bending = sum(each.girder for each in loaded.blocks) - buoyancy.girder
    sagging, hogging = fittings.bending
    found = [_greatest("bending", np.vstack([-bending / sagging / _ALONG, bending / hogging / _ALONG]), hogging, "t·m")]
    if limit := fittings.concept.settings.arrangement.shear_limit:
        found.insert(0, _greatest("shear", np.vstack([-shear, shear]) / limit, limit + 0 * mass, "t"))
    return found


def _greatest(name: str, shares: Array, limit: Array, unit: str) -> Criterion:
    most = shares.max(axis=0)
    most = most + SOFTNESS * np.log(np.exp((shares - most) / SOFTNESS).sum(axis=0))
    return replace(at_most(name, most * limit, limit, unit), source="estimated")
