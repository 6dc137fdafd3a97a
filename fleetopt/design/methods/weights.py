"""Lightship, its centre of gravity, and the price of building it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fleetopt.design.settings import Prices, ShipSettings
from series60.arrays import Array, Value
from series60.cross_curves import MainDimensions


@dataclass(frozen=True)
class Lightship:
    """Tonnes, and metres above the keel."""

    steel: Array
    outfit: Array
    machinery: Array
    kg: Array

    @property
    def mass(self) -> Array:
        return self.steel + self.outfit + self.machinery


def double_bottom_height(dimensions: MainDimensions) -> Array:
    return np.asarray((32 * dimensions.breadth + 190 * np.sqrt(dimensions.draught)) / 1000)


def block_at(dimensions: MainDimensions, depth_fraction: float) -> Array:
    """The block coefficient up to a fraction of the depth (Watson and Gilfillan)."""
    block = dimensions.block_coefficient
    return block + (1 - block) * (depth_fraction * dimensions.depth - dimensions.draught) / (3 * dimensions.draught)


def lightship(
    dimensions: MainDimensions,
    power: Array,
    settings: ShipSettings,
    estimate: Callable[[str, Array], Array] = lambda _, mass: mass,
) -> Lightship:
    """Steel by Watson and Gilfillan, machinery from its rating in kW, outfit by deck area; centres by Kupras.

    ``estimate`` is given the name and the mass of each of the three, and may change the mass.
    """
    length, breadth, draught, depth = dimensions.length, dimensions.breadth, dimensions.draught, dimensions.depth
    weights, arrangement, hull = settings.weights, settings.arrangement, settings.hull
    hatch, (hatch_aft, hatch_fore) = hull.hatch, hull.hatch_ends

    def erection(fraction: float, extent: float, height: float) -> tuple[Array, Array]:
        return fraction * extent * height * length * depth, (1 + 0.7 * height) * depth

    bare = 0.01 * depth * (46.6 + 0.135 * (0.81 - dimensions.block_coefficient) * (length / depth) ** 2)
    bare += 0.008 * depth * (length / breadth - 6.5) + 0.001 * depth * np.maximum(2 - length / 60, 0.0)
    house = weights.house_factor * arrangement.house_length * length * arrangement.house_height
    # Each part's share of Watson's numeral E, and the height of its centre.
    parts = [
        (length * (breadth + draught + 0.85 * (depth - draught)), bare),
        (house, (1 + hull.poop.height) * depth + arrangement.house_height / 2),
        *(erection(weights.erection_factor, each.length, each.height) for each in (hull.forecastle, hull.poop)),
    ]
    numeral = sum(fraction for fraction, _ in parts)
    # Watson's coefficient covers the coamings' steel, but Kupras's centre is that of the bare hull.
    parts.append(erection(weights.house_factor, hatch_fore - hatch_aft, hatch.height))
    steel_kg = sum(fraction * centre for fraction, centre in parts) / sum(fraction for fraction, _ in parts)

    factor = (weights.restricted_factor if weights.service == "restricted" else 1.0) * (1 + weights.margin)
    steel = factor * weights.steel_coefficient * numeral**1.36 * (1 + 0.5 * (block_at(dimensions, 0.8) - 0.70))
    outfit = factor * weights.outfit_coefficient * length * breadth
    machinery = factor * 0.72 * power**0.78
    steel, outfit, machinery = map(estimate, ("steel", "outfit", "machinery"), (steel, outfit, machinery))
    outfit_kg = depth + 1.25 + 0.01 * np.minimum(np.maximum(length - 125, 0.0), 125.0)
    machinery_kg = 0.65 * double_bottom_height(dimensions) + 0.35 * depth
    kg = (steel * steel_kg + outfit * outfit_kg + machinery * machinery_kg) / (steel + outfit + machinery)
    return Lightship(steel, outfit, machinery, kg + weights.kg_allowance * depth)


def building_price(light: Lightship, power: Array, teu: Value, prices: Prices) -> Array:
    """Of one ship built alone. The exponents are those of Sen and Yang's bulk carrier."""
    hull = prices.steel * (light.steel / 1000) ** 0.85 + prices.outfit * light.outfit
    return np.asarray(hull + prices.machinery * (power / 1000) ** 0.8 + prices.container_fittings * teu)
