"""One design as a real ship: her exact hull and spaces, with every loading condition as items and fills."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from criteria import Criterion, RuleSet, hull_girder
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limits import check_draughts, check_view
from fleetopt.analysis.strength import check_strength, limits_along
from fleetopt.core.criterion_results import item
from fleetopt.design.blocks import Blocks
from fleetopt.design.fittings import Fittings
from fleetopt.design.loading import Loaded, Loader
from fleetopt.design.settings import TANK_FILLING
from fleetopt.design.spaces import Arrangement, Group
from fleetopt.geometry.distribution import Distribution
from fleetopt.ship.limits import Limits, StrengthLimits
from fleetopt.ship.model import Bridge, LoadingCondition, Propeller, Ship
from fleetopt.ship.spaces import NOMINALLY_FULL, Fill
from fleetopt.ship.weights import ALLOWANCE, Weight, Weights
from fleetopt.ship.windage import SideArea

FRAMES = np.linspace(0.1, 0.9, 33)
"""The x/L of her limits on shear and bending."""
TRACE = 1e-6
"""Of a capacity."""


@dataclass(frozen=True)
class Built:
    fittings: Fittings

    @cached_property
    def arrangement(self) -> Arrangement:
        return Arrangement(self.fittings.concept, self.fittings.hull.exact)

    @cached_property
    def loader(self) -> Loader:
        return Loader(self.fittings.concept, self.fittings, self.arrangement.capacities, self.arrangement.body)

    def ship(self, rules: Sequence[RuleSet]) -> Ship:
        """Without her conditions, her slots or the spaces that nothing fills."""
        fittings, batch, draught = (
            self.fittings,
            self.fittings.ship(rules),
            item(self.fittings.concept.dimensions.draught),
        )
        assert batch.bridge is not None
        layout = fittings.concept.layout
        aft, fore, foot = map(item, (layout.house_aft, layout.house_fore, layout.poop_top))
        limits = Limits(
            trim=(item(fittings.trim[0]), item(fittings.trim[1])),
            min_draught_fore=item(fittings.min_draught_fore),
            max_displacement=item(fittings.concept.displacement),
            strength=self._strength,
            load_line=draught,
        )
        return replace(
            batch,
            body=self.arrangement.body,
            spaces=self.arrangement.spaces,
            openings=fittings.hull.openings,
            lightship=self._lightship,
            windage=replace(batch.windage, parts=[SideArea(*map(item, each)) for each in batch.windage.parts]),
            bridge=Bridge(
                item(batch.bridge.x),
                item(batch.bridge.z),
                house=(aft, fore, foot, foot + item(fittings.concept.house.height)),
            ),
            propeller=Propeller(*map(item, fittings.propeller)),
            limits=limits,
            design_draught=draught,
            particulars={name: item(value) for name, value in batch.particulars.items()},
        )

    def condition(self, name: str, loaded: Loaded) -> LoadingCondition:
        concept, spaces = self.fittings.concept, self.arrangement.spaces
        weights, fills = list(_items("Stores", loaded.fixed[1])), self._fuel(loaded.fixed[2])
        if stow := loaded.stow:
            weights += _items("Containers in the hold, part", stow.in_hold)
            tops = np.maximum(stow.tops, stow.on_deck.kg)  # The top of a trace of a tier is rounded down to the deck.
            weights += _items("Containers on deck, part", stow.on_deck, tops[:, 0].tolist())
        if loaded.cargo and len(self.arrangement.holds) == 1 and not concept.brief.ship_type.carries_liquid:
            # Its centre is not the hold's, so it cannot be a fill.
            weights += [replace(each, top=item(concept.layout.coaming_top)) for each in _items("Cargo", loaded.cargo)]
        elif loaded.cargo:
            fills |= self._cargo(loaded.cargo)
        groups = (
            self.arrangement.bottom,
            self.arrangement.wings,
            [each[0] if each else () for each in self.arrangement.peaks],
        )
        for each, blocks in zip(groups, loaded.ballast, strict=False):
            fills |= self._ballast(each, blocks, loaded.density)
        # Which tanks are slack changes from one design to the next, so her largest are always counted.
        counted = sum(
            fill.density * spaces[space].inertia for space, fill in fills.items() if fill.free_surface == "maximum"
        )
        if (further := item(self.loader.free_surface_moment(loaded)) - counted) > 1e-6 * counted:
            weights.append(Weight(ALLOWANCE, 0.0, 0.0, free_surface_moment=further))
        return LoadingCondition(
            name=name,
            title=loaded.kind.title,
            weights=self._lightship + Weights(weights),
            fills=fills,
            icing=concept.settings.loading.icing,
            density=loaded.density,
            deck_cargo=[SideArea(*map(item, stow.side))] if stow else [],
            deck_containers=stow is not None,
        )

    @cached_property
    def _lightship(self) -> Weights:
        blocks = self.fittings.concept.lightship_blocks
        shape = Distribution(blocks.places.aft[:, 0], blocks.places.fore[:, 0], blocks.mass[:, 0])
        ends = float(shape.aft.min()), float(shape.fore.max())
        return Weights(
            [Weight("Lightship", shape.total, item(blocks.kg), shape.moment / shape.total, ends=ends, shape=shape)]
        )

    @property
    def _strength(self) -> StrengthLimits:
        concept, (sagging, hogging) = self.fittings.concept, self.fittings.bending[:, 0]
        shear = np.outer([-1, 1], np.full(len(FRAMES), concept.settings.arrangement.shear_limit or np.nan))
        bending = np.outer([-sagging, hogging], np.interp(FRAMES, *hull_girder.ALONG))
        x = FRAMES * item(concept.dimensions.length)
        return StrengthLimits(x, shear, bending, from_stern=True, between=True, source="at sea")

    def _fuel(self, fuel: Blocks) -> dict[str, Fill]:
        density, names = self.fittings.concept.settings.weights.fuel_density, self.arrangement.fuel
        fraction = item(fuel.total) / density / item(self.arrangement.capacities.fuel.total)
        return dict.fromkeys(names, Fill(fraction, density, "maximum"))

    def _cargo(self, cargo: Blocks) -> dict[str, Fill]:
        """Each hold is full. Their cargoes differ in density, which gives the highest G for that trim."""
        is_liquid = self.fittings.concept.brief.ship_type.carries_liquid
        densities = (cargo.mass / self.arrangement.capacities.holds.mass)[:, 0].tolist()
        return {
            name: Fill(TANK_FILLING, density / TANK_FILLING, "maximum") if is_liquid else Fill(1.0, density, "none")
            for group, density in zip(self.arrangement.holds, densities, strict=True)
            for name in group
        }

    def _ballast(self, groups: Sequence[Group], blocks: Blocks, density: float) -> dict[str, Fill]:
        fills: dict[str, Fill] = {}
        for group, mass in zip(groups, blocks.mass[:, 0].tolist(), strict=False):
            capacity = density * sum(self.arrangement.spaces[name].capacity.volume for name in group)
            if group and (fraction := mass / capacity) > TRACE:
                fraction = 1.0 if fraction > 1 - TRACE else fraction
                fills |= dict.fromkeys(
                    group, Fill(fraction, density, "none" if fraction >= NOMINALLY_FULL else "maximum")
                )
        return fills


def real_limits(afloat: Equilibrium) -> list[Criterion]:
    """As ``check`` judges them."""
    return [*check_draughts(afloat), *check_view(afloat), *check_strength(afloat, limits_along(afloat)[1])]


def _items(name: str, blocks: Blocks, tops: Sequence[float] = ()) -> Iterator[Weight]:
    """Numbered from the bow."""
    rows = np.column_stack(
        np.broadcast_arrays(blocks.mass, blocks.kg, blocks.lcg, blocks.places.aft, blocks.places.fore)
    )
    for index, (mass, kg, lcg, aft, fore) in enumerate(rows.tolist()):
        if mass > 1e-6:
            label = f"{name} {len(rows) - index}" if len(rows) > 1 else name
            yield Weight(label, mass, kg, lcg, ends=(aft, fore), top=tops[index] if tops else None)
