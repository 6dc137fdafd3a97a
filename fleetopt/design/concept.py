"""What the concept-design methods estimate for a batch of designs: power, weights, price and hold."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.design.methods import holtrop, load_line, power, weights
from fleetopt.design.methods.replaceable import Methods
from fleetopt.design.methods.smooth import smooth_min
from fleetopt.design.settings import ShipSettings
from fleetopt.ship.weights import Weight, Weights
from series60.arrays import Array, Value
from series60.cross_curves import MainDimensions
from series60.hull import SEA_WATER

TRIAL_STEPS = 4
DRAUGHT_ROUNDING = 0.01
"""Metres: the width over which a limit on draught takes hold."""
BUNKERS = 2.3e-8
"""Tonnes a mile over (L·V)²: 190 g/kWh, an Admiralty coefficient of 300 and a displacement of 0.007·L³, all assumed.

It only sizes the tanks. The fuel bill comes from the power on each leg.
"""


@dataclass(frozen=True)
class Calibration:
    """What a real ship's figures are over the model's."""

    power: float = 1.0
    lightship: float = 1.0
    lightship_kg: float = 1.0
    price: float = 1.0


@dataclass(frozen=True)
class Hold:
    """One box-shaped hold with its container grid, and the tanks round it. Metres and tonnes."""

    aft: Array
    length: Array
    floor: Array
    top: Array
    volume: Array
    grid_length: Array
    """How much of the ship's length is broad enough for the grid: 0.8 B at half draught."""
    bays: Array
    rows: Array
    tiers: Array
    deck_bays: Array
    deck_rows: Array
    bottom_ballast: Array
    wing_ballast: Array

    @property
    def slots(self) -> Array:
        return self.bays * self.rows * self.tiers


@dataclass(frozen=True)
class Concept:
    """Metres, tonnes, knots and kW."""

    settings: ShipSettings
    calibration: Calibration
    methods: Methods
    dimensions: MainDimensions
    deepest: Array
    """The deepest draught at which she sails: her design draught, unless no leg allows that."""
    speed: Array
    deadweight: Array
    teu: Array
    displacement: Array
    installed_power: Array
    lightship: Array
    lightship_kg: Array
    consumables: Array
    price: Array
    hold: Hold

    @classmethod
    def from_design(
        cls,
        design: Mapping[str, Array],
        settings: ShipSettings,
        calibration: Calibration,
        methods: Methods,
        max_draught: float | None = None,
    ) -> "Concept":
        """``max_draught`` is the most that any leg of her route allows."""
        dimensions = MainDimensions(
            *(design[name] for name in ("length", "breadth", "draught", "depth", "block_coefficient"))
        )
        speed, engine = design["speed"], settings.propulsion
        deepest = dimensions.draught
        if max_draught is not None:  # The corner is rounded above the limit.
            deepest = smooth_min(deepest, max_draught + DRAUGHT_ROUNDING, DRAUGHT_ROUNDING)
        hull = power.underwater(dimensions, 1.0, engine)
        installed = (
            calibration.power
            * _brake_power(dimensions, deepest, hull, speed, 1.0, settings, methods)
            / engine.service_rating
        )
        known = {**design, "displacement": SEA_WATER * dimensions.volume, "power": installed}
        light = weights.lightship(dimensions, installed, settings, partial(methods.estimate, known))
        light = replace(
            light,
            steel=light.steel * calibration.lightship,
            outfit=light.outfit * calibration.lightship,
            machinery=light.machinery * calibration.lightship,
        )
        price = weights.building_price(light, installed, design["teu"], settings.prices)
        return cls(
            settings=settings,
            calibration=calibration,
            methods=methods,
            dimensions=dimensions,
            deepest=deepest,
            speed=speed,
            deadweight=design["deadweight"],
            teu=design["teu"],
            displacement=SEA_WATER * dimensions.volume,
            installed_power=installed,
            lightship=light.mass,
            lightship_kg=calibration.lightship_kg * light.kg,
            consumables=BUNKERS * settings.weights.bunker_range * (dimensions.length * speed) ** 2
            + settings.weights.stores,
            price=calibration.price * methods.estimate(known | vars(light), "price", price),
            hold=_hold(dimensions, design, settings),
        )

    @property
    def payload(self) -> Array:
        return self.deadweight - self.consumables

    @cached_property
    def without_cargo(self) -> Weights:
        consumables_kg = self.settings.weights.consumables_kg * self.dimensions.depth
        lightship = Weight("Lightship", self.lightship, self.lightship_kg)
        return Weights([lightship, Weight("Consumables", self.consumables, consumables_kg)])

    @property
    def height(self) -> Array:
        """Of her highest fixed point above the keel."""
        arrangement, depth = self.settings.arrangement, self.dimensions.depth
        if arrangement.air_height is not None:
            return depth + arrangement.air_height
        return (1 + self.settings.hull.poop.height) * depth + arrangement.house_height

    def brake_power(self, hull: holtrop.Underwater, knots: Value, at_sea: Value) -> Array:
        """kW in deep water, calm where ``at_sea`` is 0 and in mean weather where it is 1."""
        return self.calibration.power * _brake_power(
            self.dimensions, self.deepest, hull, knots, at_sea, self.settings, self.methods
        )

    def trial_speed(self, power_fraction: float) -> Array:
        """Knots in calm deep water at the design draught, at a fraction of the installed power."""
        engine, knots = self.settings.propulsion, self.speed
        hull = power.underwater(self.dimensions, 1.0, engine)
        for _ in range(TRIAL_STEPS):  # Newton's method on the logarithms, where the curve is nearly straight.
            needed, faster = self.brake_power(hull, knots * np.array([[1.0], [1.001]]), 0.0)
            exponent = np.maximum(np.log(faster / needed) / np.log(1.001), 1.5)
            knots = knots * (power_fraction * self.installed_power / needed) ** (1 / exponent)
        return knots

    @property
    def gross_tonnage(self) -> Array:
        """By the Tonnage Convention of 1969, from the enclosed volume."""
        dimensions, arrangement = self.dimensions, self.settings.arrangement
        on_deck = sum((each.fore - each.aft) * each.breadth * each.height for each in self.settings.hull.erections)
        house = 0.8 * arrangement.house_length * arrangement.house_height
        volume = (
            dimensions.length
            * dimensions.breadth
            * (dimensions.depth * (weights.block_at(dimensions, 1.0) + on_deck) + house)
        )
        return np.asarray(volume * (0.2 + 0.02 * np.log10(volume)))


def calibrate(settings: ShipSettings, methods: Methods) -> Calibration:
    """The factors with which the model gives the reference ship's own figures."""
    calibration, real = Calibration(), settings.reference_ship
    if real is None:
        return calibration
    design = dict.fromkeys(("hold_bays", "hold_rows", "hold_tiers"), np.ones(1))
    displacement = SEA_WATER * real.length * real.breadth * real.draught * real.block_coefficient
    design["deadweight"] = np.array([displacement - (real.lightship or np.nan)])
    design |= {name: np.array([value]) for name, value in real if value is not None}
    # In this order, since each estimate rests on those before it.
    for name in ("power", "lightship", "lightship_kg", "price"):
        if (known := getattr(real, name)) is not None:
            estimate = getattr(
                Concept.from_design(design, settings, calibration, methods),
                "installed_power" if name == "power" else name,
            )
            if not estimate[0] > 0:
                raise InputError(f"The methods give no {name} for reference_ship. If they need it, give her lightship.")
            calibration = replace(calibration, **{name: known / float(estimate[0])})
    return calibration


def _brake_power(
    dimensions: MainDimensions,
    deepest: Array,
    hull: holtrop.Underwater,
    knots: Value,
    at_sea: Value,
    settings: ShipSettings,
    methods: Methods,
) -> Array:
    """A user's function gives the power in calm water, and the weather adds the fraction that it would anyway."""
    built_in = power.brake_power(dimensions, hull, knots, at_sea, settings.propulsion, deepest)
    if "power" not in methods.own:
        return built_in
    calm = power.brake_power(dimensions, hull, knots, 0.0, settings.propulsion, deepest)
    known = vars(dimensions) | {"draught": hull.draught, "displacement": SEA_WATER * hull.volume, "speed": knots}
    return methods.estimate(known, "power", calm) * (built_in / calm)


def _hold(dimensions: MainDimensions, design: Mapping[str, Array], settings: ShipSettings) -> Hold:
    arrangement, block = settings.arrangement, dimensions.block_coefficient
    aft = max(arrangement.aft_length, settings.hull.poop.length) * dimensions.length
    length = (
        dimensions.length
        - aft
        - np.maximum(load_line.min_forepeak(dimensions.length), settings.hull.forecastle.length * dimensions.length)
    )
    floor, top = weights.double_bottom_height(dimensions), (1 + settings.hull.hatch.height) * dimensions.depth
    # Both fractions are fitted to the Series 60 form, and tested against it.
    full_length = length * (1 - 1.3 * (1 - block) ** 2)
    ballast = SEA_WATER * arrangement.ballast_share * full_length
    return Hold(
        aft=aft,
        length=length,
        floor=floor,
        top=top,
        volume=full_length * (dimensions.breadth - 2 * arrangement.side_width) * (top - floor),
        grid_length=dimensions.length * (1.38 * block - 0.39),
        bays=design["hold_bays"],
        rows=design["hold_rows"],
        tiers=design["hold_tiers"],
        deck_bays=design["hold_bays"] + arrangement.deck_extra_bays,
        deck_rows=design["hold_rows"] + arrangement.deck_extra_rows,
        bottom_ballast=ballast * dimensions.breadth * floor,
        wing_ballast=ballast * 2 * arrangement.side_width * np.maximum(dimensions.depth - floor, 0.0),
    )
