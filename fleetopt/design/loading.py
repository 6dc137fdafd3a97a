"""What a batch of designs has aboard in each loading condition, and where. Metres and tonnes.

The search gives it estimated capacities and a fitted hull, and the verification her real spaces and exact hull.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fleetopt.design.ballast import Moments, place_ballast, slack_centres
from fleetopt.design.blocks import Blocks
from fleetopt.design.capacities import Capacities
from fleetopt.design.concept import Concept
from fleetopt.design.conditions import AT_ARRIVAL, ConditionKind
from fleetopt.design.fittings import PROPELLER_PLACE, Fittings
from fleetopt.design.methods.smooth import smooth_clip, smooth_max, smooth_min
from fleetopt.design.propulsion import displacement_ratio
from fleetopt.design.settings import TANK_FILLING
from fleetopt.design.stowage import Stow
from fleetopt.geometry.body import Body, Load, Trimmed
from fleetopt.ship import icing
from fleetopt.ship.windage import SideArea
from series60.arrays import Array, Value
from series60.hull import SEA_WATER

CLEAR_OF_LIMITS = 0.1
"""Of the range of trim: she is aimed this far inside it."""
SPARE_DRAUGHT = 0.01
"""Over T: she is ballasted this much deeper than her least draughts, and kept this far from a waterway's limit."""
MAX_SHIFT = 0.1
"""Of the holds' length: how far the centre of a cargo is moved, by its share among them, to trim her."""


@dataclass(frozen=True)
class Loaded:
    kind: ConditionKind
    density: float
    """Of the water that she floats in."""
    fixed: list[Blocks]
    """The lightship, the stores and the fuel."""
    ice: Blocks | None = None
    stow: Stow | None = None
    cargo: Blocks | None = None
    """In the holds, which it fills."""
    ballast: tuple[Blocks, ...] = ()
    """In the double bottom, the wings and the peaks."""

    @cached_property
    def blocks(self) -> list[Blocks]:
        return [each for each in (*self.fixed, self.ice, *(self.stow or ())[:2], self.cargo, *self.ballast) if each]

    @cached_property
    def sums(self) -> Array:
        return np.asarray(np.add.reduce([each.sums for each in self.blocks]))


@dataclass(frozen=True)
class Loader:
    concept: Concept
    fittings: Fittings
    capacities: Capacities
    body: Body

    def loaded(self, kinds: Mapping[str, ConditionKind], river_teu: Array) -> dict[str, Loaded]:
        """``river_teu`` is the load of containers in rivers."""
        stows = {
            in_river: self.stow(river_teu if in_river else self.concept.teu)
            for in_river in {kind.in_river for kind in kinds.values() if kind.cargo == "containers"}
        }
        even = {kind.in_river: kind for kind in kinds.values() if kind.cargo == "even"}
        cargoes = {in_river: self._even_cargo(kind) for in_river, kind in even.items()}
        found = {
            name: self._unballasted(
                kind,
                stows[kind.in_river] if kind.cargo == "containers" else None,
                cargoes[kind.in_river] if kind.cargo == "even" else None,
            )
            for name, kind in kinds.items()
        }
        found |= {name: self._shifted(each) for name, each in found.items() if each.stow and each.kind.in_river}
        ballasted = {name: each for name, each in found.items() if not each.cargo}
        return found | dict(zip(ballasted, self._ballasted(list(ballasted.values())) if ballasted else [], strict=True))

    def free_surface_moment(self, loaded: Loaded) -> Array:
        """Her fuel tanks and her largest pair of ballast tanks; with ballast aboard, the next pair and a peak too."""
        tanks = self.capacities
        ballast = sum(tanks.ballast_inertias[: 3 if loaded.ballast else 1])
        moment = self.concept.settings.weights.fuel_density * tanks.fuel_inertia + loaded.density * ballast
        if loaded.cargo and self.concept.brief.ship_type.carries_liquid:
            return np.asarray(moment + loaded.cargo.total / (TANK_FILLING * tanks.holds.total) * tanks.cargo_inertia)
        return np.asarray(moment)

    @cached_property
    def most_containers(self) -> Array:
        """Tonnes."""
        concept = self.concept
        iced = self._ice(self.stow(concept.teu).side).total if concept.settings.loading.icing else 0.0
        return np.asarray(concept.payload - self.fittings.unusable - iced)

    def stow(self, teu: Array) -> Stow:
        grid, house = self.concept.grid, self.concept.house
        assert grid is not None
        assert house.in_view is not None
        return grid.stow(teu, house.in_view, house.deck_tiers)

    def _unballasted(self, kind: ConditionKind, stow: Stow | None = None, cargo: Blocks | None = None) -> Loaded:
        concept = self.concept
        density = concept.brief.service.river_density if kind.in_river else SEA_WATER
        ice = self._ice(stow.side if stow else SideArea(0.0, 0.0)) if concept.settings.loading.icing else None
        return Loaded(kind, density, [concept.lightship_blocks, *self.consumables[kind.consumables]], ice, stow, cargo)

    @cached_property
    def consumables(self) -> dict[float, list[Blocks]]:
        """Her stores and her fuel, by the part of them that is aboard."""
        concept, tanks, given = self.concept, self.capacities.fuel, self.concept.settings.weights
        stores = Blocks.spread(
            concept.engine_room, given.stores + 0 * tanks.mass, given.consumables_kg * concept.dimensions.depth
        )
        found = {}
        for part in (1.0, AT_ARRIVAL):
            # The tanks are narrower low down, so the level falls more slowly than the volume.
            level = np.minimum(part * concept.fuel / given.fuel_density / np.maximum(tanks.total, 1e-9), 1.0) ** 0.8
            kg = concept.bunkers.bottom + level * (tanks.kg - concept.bunkers.bottom)
            found[part] = [stores.holding(part * stores.mass), replace(tanks, mass=part * concept.fuel[None], kg=kg)]
        return found

    def _ice(self, deck_cargo: SideArea) -> Blocks:
        """A little more than she gathers at any draught, so that the ballast leaves room for it."""
        concept, size = self.concept, self.concept.dimensions
        hull = SideArea.rectangle(size.length, size.depth - 0.2 * size.draught, 0.2 * size.draught)
        area, moment = (sum(each) for each in zip(hull, deck_cargo, *self.fittings.profile.parts, strict=True))
        on_sides, (stern, bow) = 2 * icing.ON_EACH_SIDE * icing.RIGGING[0] ** 2, self.fittings.hull.ends
        on_decks = icing.ON_DECKS * (bow - stern) * size.breadth
        mass = on_decks + on_sides * area
        kg = (on_decks * concept.layout.coaming_top + on_sides * moment * icing.RIGGING[1]) / mass
        return Blocks.spread(self.fittings.whole_length, concept.settings.loading.icing * mass[None], kg)

    def _even_cargo(self, kind: ConditionKind) -> Blocks:
        """It fills the holds and takes her to her load line, with the least trim at arrival."""
        departure, arrival = (self._unballasted(kind._replace(consumables=each)) for each in (1.0, AT_ARRIVAL))
        holds, size = self.capacities.holds, self.concept.dimensions
        full = departure.density * (size.volume - self.fittings.unusable / SEA_WATER)
        mass = np.maximum(full - departure.sums[0], 1e-3 * full)
        cargo = holds.holding(holds.mass * mass / holds.total)
        return cargo.centred_at(cargo.centre + self._shift(replace(arrival, cargo=cargo), mass))

    def _shifted(self, loaded: Loaded) -> Loaded:
        """In a river, where ballast would cost draught, she is trimmed by where her heavier boxes go."""
        assert loaded.stow is not None
        hold, deck = loaded.stow[:2]
        shift = self._shift(loaded, hold.total + deck.total)
        hold, deck = (each.centred_at(each.centre + shift) for each in (hold, deck))
        return replace(loaded, stow=loaded.stow._replace(in_hold=hold, on_deck=deck))

    def _shift(self, loaded: Loaded, cargo: Array) -> Array:
        """How far forward the centre of so much cargo moves, to bring her nearly to even keel."""
        (mass, moment, vertical), reach = loaded.sums, MAX_SHIFT * self.concept.layout.hold_length
        trim = self._nearly_level
        lcg = self._lcg(self.body.at_trim(Load(mass, loaded.density), trim), vertical / mass, trim)
        return smooth_clip((mass * lcg - moment) / np.maximum(cargo, 1e-3 * mass), -reach, reach, reach / 4)

    def _ballasted(self, conditions: list[Loaded]) -> list[Loaded]:
        """At sea she takes all that she can, and in a river what immerses her propeller."""
        concept, fittings, size, service = (
            self.concept,
            self.fittings,
            self.concept.dimensions,
            self.concept.brief.service,
        )
        mass, moment, vertical = np.stack([each.sums for each in conditions], axis=1)
        density, in_river = (np.array([[each.density, each.kind.in_river] for each in conditions]).T)[..., None]
        spare, width = SPARE_DRAUGHT * size.draught, 0.02 * concept.displacement
        aft = fittings.propeller_draught - PROPELLER_PLACE * fittings.trim[0] + spare
        trim, limits = (
            self._aimed(-0.7 * aft),
            np.where(in_river, service.river_draught or np.inf, service.deepest or np.inf),
        )
        deepest = np.minimum(limits, 2 * size.draught) - spare + self._nearly_level / 2
        needed, allowed = (
            self._displacement_at(*each, density) for each in ((aft + trim / 2, trim), (deepest, 0 * trim))
        )
        at_marks = density * (size.volume - fittings.unusable / SEA_WATER)
        room = np.minimum(at_marks - mass, smooth_max(smooth_min(allowed, at_marks, width) - mass, 0.0, width))
        wanted = np.where(in_river, smooth_max(needed - mass, 0.0, width), concept.displacement)

        tanks = self.capacities
        expected = mass + smooth_min(
            smooth_min(wanted, room, width), density * (tanks.bottom.total + tanks.wings.total), width
        )
        kg, most = (vertical + (expected - mass) * 0.2 * size.depth) / expected, self._aimed(fittings.trim[0])
        by_stern = self.body.at_trim(Load(expected, density), most)
        # She is trimmed by the stern only as far as her propeller needs.
        trim = self._aimed(2 * (by_stern.draught - aft - spare))
        afloat = self.body.at_trim(Load(expected, density), trim)
        # Taken about the centre of flotation, the moment that she needs does not depend on how much she takes.
        best, least = (
            expected * (self._lcg(each, kg, at) - afloat.lcf) - (moment - mass * afloat.lcf)
            for each, at in ((afloat, trim), (by_stern, most))
        )
        moments, short = Moments(afloat.lcf, best, least), 0 * mass
        if draught := concept.brief.ship_type.ballast_draught:
            short = smooth_max(self._displacement_at(draught(size) + 2 * spare, trim, density) - expected, 0.0, width)
        found = place_ballast(tanks, density, wanted, room, moments, concept.displacement, short)
        spaces = tanks.bottom, tanks.wings, tanks.peaks
        centres = slack_centres(tanks, found, density, concept.layout)
        return [
            replace(
                each,
                ballast=tuple(
                    Blocks(space.places, masses[:, row], kg[:, row], space.lcg)
                    for space, masses, kg in zip(spaces, found, centres, strict=True)
                ),
            )
            for row, each in enumerate(conditions)
        ]

    def _aimed(self, trim: Array) -> Array:
        """The nearest trim that is well within her limits."""
        return smooth_clip(trim, *self._aimed_trims)

    @cached_property
    def _aimed_trims(self) -> tuple[Array, Array, Array]:
        """The least, the greatest, and the width over which their corners are rounded."""
        low, high = self.fittings.trim
        margin = CLEAR_OF_LIMITS * (high - low)
        return low + margin, np.minimum(high - margin, np.maximum(low + 2 * margin, 0.0)), margin / 2

    @cached_property
    def _nearly_level(self) -> Array:
        return self._aimed(0 * self.concept.displacement)

    def _lcg(self, afloat: Trimmed, kg: Array, trim: Array) -> Array:
        return np.asarray(afloat.lcb + (afloat.kb - kg) * trim / self.concept.dimensions.length)

    def _displacement_at(self, draught: Array, trim: Value, density: Array) -> Array:
        size = self.concept.dimensions
        guess = density * size.volume * np.clip(displacement_ratio(size, np.maximum(draught, 0.0)), 0.2, 1.0)
        afloat = self.body.at_trim(Load(guess, density), trim)
        return np.asarray(guess + density * afloat.waterplane_area * (draught - afloat.draught))
