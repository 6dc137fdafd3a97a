"""Lightship, its centre of gravity, and the price of building it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fleetopt.design.settings import Prices, ShipSettings
from series60.arrays import Array, Value
from series60.cross_curves import MainDimensions

STEEL_DENSITY = 7.85
WATSON_EXPONENT = 1.36
USUAL_NUMERAL = 10_000.0
"""Where a steel weight with another exponent equals Watson's."""


@dataclass(frozen=True)
class Lightship:
    """Tonnes, and the heights of their centres above the keel in metres."""

    steel: Array
    outfit: Array
    machinery: Array
    steel_kg: Array
    outfit_kg: Array
    machinery_kg: Array

    @property
    def mass(self) -> Array:
        return self.steel + self.outfit + self.machinery

    @property
    def kg(self) -> Array:
        moment = self.steel * self.steel_kg + self.outfit * self.outfit_kg + self.machinery * self.machinery_kg
        return moment / self.mass

    def scaled(self, mass: float, kg: float) -> "Lightship":
        return Lightship(*(each * by for each, by in zip(vars(self).values(), [mass] * 3 + [kg] * 3, strict=True)))


def double_bottom_height(dimensions: MainDimensions) -> Array:
    """By Kupras."""
    return np.asarray((32 * dimensions.breadth + 190 * np.sqrt(dimensions.draught)) / 1000)


def block_at(dimensions: MainDimensions, depth_fraction: float) -> Array:
    """The block coefficient up to a fraction of the depth (Watson and Gilfillan)."""
    block = dimensions.block_coefficient
    return block + (1 - block) * (depth_fraction * dimensions.depth - dimensions.draught) / (3 * dimensions.draught)


def lightship(
    dimensions: MainDimensions,
    power: Array,
    house_height: Value,
    settings: ShipSettings,
    estimate: Callable[[str, Array], Array] = lambda _, mass: mass,
) -> Lightship:
    """Steel by Watson and Gilfillan, machinery from its rating in kW, outfit by deck area; centres by Kupras.

    ``estimate`` is given the name and the mass of each of the three, and may change the mass.
    """
    length, breadth, draught, depth = dimensions.length, dimensions.breadth, dimensions.draught, dimensions.depth
    weights, arrangement, hull = settings.weights, settings.arrangement, settings.hull
    hatch, (hatch_aft, hatch_fore) = hull.hatch, hull.hatch_ends

    def erection(fraction: float, extent: float, height: Array) -> tuple[Array, Array]:
        return fraction * extent * height * length, depth + 0.7 * height

    bare = 0.01 * depth * (46.6 + 0.135 * (0.81 - dimensions.block_coefficient) * (length / depth) ** 2)
    bare += 0.008 * depth * (length / breadth - 6.5) + 0.001 * depth * np.maximum(2 - length / 60, 0.0)
    house = weights.house_factor * arrangement.house_length * length * house_height
    # Each part's share of Watson's numeral E, and the height of its centre.
    parts = [
        (length * (breadth + draught + 0.85 * (depth - draught)), bare),
        (house, depth + hull.poop.metres(depth) + house_height / 2),
        *(erection(weights.erection_factor, each.length, each.metres(depth)) for each in (hull.forecastle, hull.poop)),
    ]
    numeral = sum(fraction for fraction, _ in parts)
    # Watson's coefficient covers the coamings' steel, but Kupras's centre is that of the bare hull.
    parts.append(erection(weights.house_factor, hatch_fore - hatch_aft, hatch.metres(depth)))
    steel_kg = sum(fraction * centre for fraction, centre in parts) / sum(fraction for fraction, _ in parts)

    factor = (weights.restricted_factor if weights.service == "restricted" else 1.0) * (1 + weights.margin)
    size = numeral**WATSON_EXPONENT * (numeral / USUAL_NUMERAL) ** (weights.steel_exponent - WATSON_EXPONENT)
    steel = factor * weights.steel_coefficient * size * (1 + 0.5 * (block_at(dimensions, 0.8) - 0.70))
    outfit = factor * weights.outfit_coefficient * length * breadth
    machinery = factor * 0.72 * power**0.78
    steel, outfit, machinery = map(estimate, ("steel", "outfit", "machinery"), (steel, outfit, machinery))
    outfit_kg = depth + 1.25 + 0.01 * np.minimum(np.maximum(length - 125, 0.0), 125.0)
    machinery_kg = 0.65 * double_bottom_height(dimensions) + 0.35 * depth
    centres = (each + weights.kg_allowance * depth for each in (steel_kg, outfit_kg, machinery_kg))
    return Lightship(steel, outfit, machinery, *centres)


def building_price(light: Lightship, power: Array, teu: Value, prices: Prices) -> Array:
    """Of one ship built alone. The exponents are those of Sen and Yang's bulk carrier."""
    hull = prices.steel * (light.steel / 1000) ** prices.steel_exponent + prices.outfit * light.outfit
    machinery = prices.machinery * (power / 1000) ** 0.8
    return np.asarray(prices.index * (hull + machinery + prices.container_fittings * teu))


def bulkhead(dimensions: MainDimensions) -> Array:
    """Tonnes, for one across the holds. Its steel is assumed as 10 mm thick, and 0.6 mm more a metre of depth."""
    return STEEL_DENSITY * (0.010 + 0.0006 * dimensions.depth) * dimensions.breadth * dimensions.depth
