"""What the concept-design methods estimate for a batch of designs: arrangement, power, weights and price."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.design.blocks import Blocks, Places
from fleetopt.design.bridge import House
from fleetopt.design.capacities import Bunkers, Capacities, estimate_capacities
from fleetopt.design.layout import Layout
from fleetopt.design.methods import weights
from fleetopt.design.methods.replaceable import Methods
from fleetopt.design.methods.smooth import smooth_max, smooth_min
from fleetopt.design.propulsion import Plant
from fleetopt.design.service import Service
from fleetopt.design.settings import ShipSettings
from fleetopt.design.stowage import Grid
from fleetopt.design.types.ship_type import ShipType
from fleetopt.geometry.fitted_lines import FittedLines
from series60.arrays import Array, Value
from series60.cross_curves import MainDimensions
from series60.forms import Form
from series60.hull import SEA_WATER

DIMENSIONS = ("length", "breadth", "draught", "depth", "block_coefficient")
STEEL_BLOCKS = 12
STEEL_AFT = 0.0015
"""Over L."""
OUTFIT = (0.25, 0.375, 0.375)
"""Its parts in the engine room, in the house and along the holds (recalled)."""
FUEL_RESERVE = 1.1
"""Assumed."""
DEADWEIGHT_STEPS = 30
"""For a user's own weights that depend on the deadweight, which depends on them."""


@dataclass(frozen=True)
class Calibration:
    """What a real ship's figures are over the model's."""

    power: float = 1.0
    lightship: float = 1.0
    lightship_kg: float = 1.0
    price: float = 1.0


@dataclass(frozen=True)
class Brief:
    """All that a study says of its ship, but the variables."""

    settings: ShipSettings
    ship_type: ShipType
    form: Form
    service: Service
    methods: Methods
    calibration: Calibration = Calibration()

    def check_freeboard(self) -> None:
        kind = self.settings.hull.freeboard
        if kind == "inland" and self.service.at_sea:
            raise InputError(
                'she goes to sea, where hull.freeboard = "inland" does not hold. Give every leg kind = "river", '
                'or choose a sea-going ship_type, or give hull.freeboard = "B".'
            )
        if kind == "A" and not self.ship_type.carries_liquid:
            raise InputError('hull.freeboard = "A" is only for ships that carry liquids. Give ship_type = "tanker".')

    def calibrated(self) -> "Brief":
        """With the factors by which the model gives the reference ship's own figures."""
        if (real := self.settings.reference_ship) is None:
            return self
        design = {name: np.array([value]) for name, value in real if value is not None}
        brief, size = replace(self, service=Service(cargoes=self.service.cargoes)), _dimensions(design)
        layout = Layout.from_dimensions(size, self.settings, self.ship_type)
        grid = Grid.largest(layout, FittedLines(self.form, size), self.settings)
        design |= {"hold_bays": grid.bays, "hold_rows": grid.rows, "hold_tiers": grid.tiers}
        # In this order, since each estimate rests on those before it.
        for name in ("power", "lightship", "lightship_kg", "price"):
            if (known := getattr(real, name)) is not None:
                concept = Concept.from_design(design, brief)
                estimate = float((concept.plant.installed if name == "power" else getattr(concept, name))[0])
                if not estimate > 0:
                    raise InputError(f"The methods give no {name} for reference_ship.")
                brief = replace(brief, calibration=replace(brief.calibration, **{name: known / estimate}))
        return replace(self, calibration=brief.calibration)


@dataclass(frozen=True)
class Concept:
    """Metres, tonnes, knots and kW."""

    brief: Brief
    lines: FittedLines
    layout: Layout
    grid: Grid | None
    """None if she carries no containers."""
    house: House
    plant: Plant
    light: weights.Lightship
    teu: Array
    stated_holds: Array | None
    price: Array

    @classmethod
    def from_design(cls, design: Mapping[str, Array], brief: Brief) -> "Concept":
        settings, methods, calibration = brief.settings, brief.methods, brief.calibration
        size = _dimensions(design)
        lines, layout = FittedLines(brief.form, size), Layout.from_dimensions(size, settings, brief.ship_type)
        grid = Grid.from_design(design, layout, lines, settings) if "container" in brief.service.cargoes else None
        house = House.planned(layout, lines, grid, design["teu"], settings, brief.ship_type)
        diameter = brief.service.propeller_diameter(size, settings)
        margin = design.get("engine_margin", 1.0)
        plant = Plant(
            size, design["speed"], diameter, margin, settings.propulsion, brief.form, methods, calibration.power
        )
        displacement = SEA_WATER * size.volume
        known = {**design, "displacement": displacement, "power": plant.installed, "deadweight": 0.7 * displacement}
        for _ in range(DEADWEIGHT_STEPS if methods.need("deadweight") else 1):
            light = weights.lightship(size, plant.installed, house.height, settings, partial(methods.estimate, known))
            light = light.scaled(calibration.lightship, calibration.lightship_kg)
            if holds_cost := "holds" in design:
                light = replace(light, steel=light.steel + _bulkheads(design["holds"], lines, brief.ship_type))
            known["deadweight"] = _deadweight(displacement, light.mass, settings)
        price = weights.building_price(light, plant.installed, design["teu"], settings.prices)
        price = calibration.price * methods.estimate(known | vars(light), "price", price)
        holds = design["holds"] if holds_cost else None
        return cls(brief, lines, layout, grid, house, plant, light, design["teu"], holds, price)

    @property
    def settings(self) -> ShipSettings:
        return self.brief.settings

    @property
    def dimensions(self) -> MainDimensions:
        return self.lines.dimensions

    @cached_property
    def displacement(self) -> Array:
        return SEA_WATER * self.dimensions.volume

    @cached_property
    def lightship(self) -> Array:
        return self.light.mass

    @property
    def lightship_kg(self) -> Array:
        return self.light.kg

    @cached_property
    def deadweight(self) -> Array:
        return _deadweight(self.displacement, self.lightship, self.settings)

    @property
    def holds(self) -> Value:
        usual = np.floor(self.brief.ship_type.holds(self.dimensions) + 0.5)
        return usual if self.stated_holds is None else self.stated_holds

    @property
    def range(self) -> Value:
        """Nautical miles between bunkerings."""
        stated = self.settings.weights.bunker_range
        return self.brief.ship_type.bunker_range(self.dimensions) if stated is None else stated

    @cached_property
    def fuel(self) -> Array:
        return np.asarray(FUEL_RESERVE * self.range / self.plant.speed * self.plant.fuel_rate)

    @cached_property
    def without_cargo(self) -> Array:
        """Her lightship with full consumables."""
        return self.lightship + self.fuel + self.settings.weights.stores

    @property
    def payload(self) -> Array:
        return self.deadweight - self.fuel - self.settings.weights.stores

    @cached_property
    def bunkers(self) -> Bunkers:
        return Bunkers.for_volume(
            self.fuel / self.settings.weights.fuel_density, self.layout, self.lines, self.settings
        )

    @cached_property
    def capacities(self) -> Capacities:
        given, length, kind = self.settings.arrangement, self.dimensions.length, self.brief.ship_type
        # The search needs a smooth count, and takes her type's for one size. The verification has her own.
        holds = kind.usual_holds if self.stated_holds is None else self.stated_holds
        tank = smooth_min(self.layout.hold_length / holds, max(given.slack_tank_length, 0.03) * length, 0.02 * length)
        return estimate_capacities(
            self.layout, self.bunkers, self.lines, tank, given.ballast_share, kind.hold_net_volume
        )

    @cached_property
    def engine_room(self) -> Places:
        return Places(self.layout.after_peak[None], self.layout.hold_aft[None], self.dimensions.length)

    @cached_property
    def lightship_blocks(self) -> Blocks:
        """The steel goes with the girth, and is tilted until its centre is just aft of the centre of buoyancy."""
        size, layout, light = self.dimensions, self.layout, self.light
        stern, bow = (each * size.length for each in self.lines.form.panels[[0, -1]])
        hull = Places.between(stern, bow, STEEL_BLOCKS, size.length)
        cut = self.lines.cut(hull.middles, size.draught)
        girth, lcb = size.depth + 2 * cut.half_breadth, (cut.area * hull.middles).sum(axis=0) / cut.area.sum(axis=0)
        aft = [layout.after_peak, layout.house_aft, layout.hold_aft]
        fore = [layout.hold_aft, np.maximum(layout.house_fore, layout.house_aft + 1), layout.hold_fore]
        outfit = [each * light.outfit for each in OUTFIT]
        masses = [light.machinery + outfit[0], *outfit[1:]]
        moment = sum(mass * (start + end) / 2 for mass, start, end in zip(masses, aft, fore, strict=True))
        aftmost = (self.brief.ship_type.aftmost_lightship * size.length * light.mass - moment) / light.steel
        steel = Blocks.spread(hull, light.steel * girth / girth.sum(axis=0), 0.0).centred_at(
            smooth_max(lcb - STEEL_AFT * size.length, aftmost, 0.01 * size.length)
        )
        places = Places(np.array([*hull.aft, *aft]), np.array([*hull.fore, *fore]), size.length)
        return Blocks.spread(places, np.array([*steel.mass, *masses]), light.kg)

    @property
    def height(self) -> Array:
        """Of her highest fixed point above the keel."""
        if (stated := self.settings.arrangement.air_height) is not None:
            return self.dimensions.depth + stated
        return self.layout.poop_top + self.house.height

    @cached_property
    def gross_tonnage(self) -> Array:
        """By the Tonnage Convention of 1969, from the enclosed volume."""
        size, erections = self.dimensions, self.settings.hull.erections
        on_deck = sum(
            (each.fore - each.aft) * each.breadth * (each.height * size.depth + each.metres) for each in erections
        )
        house = 0.8 * self.settings.arrangement.house_length * self.house.height
        volume = size.length * size.breadth * (size.depth * weights.block_at(size, 1.0) + on_deck + house)
        return np.asarray(volume * (0.2 + 0.02 * np.log10(volume)))

    def teu_nominal(self) -> Array:
        """Her slots up to the line of sight and the most tiers, whatever the boxes weigh."""
        if "container" not in self.brief.ship_type.cargoes:
            return 0 * self.teu
        if self.grid and self.house.in_view is not None:  # Whole tiers lose a half, on average.
            return self.grid.slots(self.house.in_view + 0.5, self.house.deck_tiers)
        grid = Grid.largest(self.layout, self.lines, self.settings)
        return np.asarray(grid.in_hold + grid.in_a_deck_tier * self.house.deck_tiers)


def _dimensions(design: Mapping[str, Array]) -> MainDimensions:
    return MainDimensions(*(design[name] for name in DIMENSIONS))


def _deadweight(displacement: Array, lightship: Array, settings: ShipSettings) -> Array:
    """What she can carry beside any weight margin. One that cannot float herself keeps a trace, for the formulas."""
    left = (1 - (settings.limits.mass_reserve.min or 0.0)) * displacement - lightship
    return smooth_max(left, 1e-3 * displacement, 1e-3 * displacement)


def _bulkheads(holds: Array, lines: FittedLines, kind: ShipType) -> Array:
    """The steel of those that she has beyond her type's number for her size, which Watson's formula covers."""
    size = lines.dimensions
    return np.asarray((holds - kind.holds(size)) * weights.bulkhead(size))
