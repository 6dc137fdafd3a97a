"""Lightship, price, tonnage and calibration."""

from statistics import median

import numpy as np
import pytest
from pydantic import ValidationError

from fleetopt.design.methods import weights
from studies import validate_lightship

SIZE = {"length": 110.0, "breadth": 15.0, "draught": 5.5, "depth": 7.5, "block_coefficient": 0.78, "speed": 12.5}
OVER_DEPTH = {
    "hull": {"forecastle": {"height": 0.33}, "poop": {"height": 0.33}, "hatch": {"height": 0.2}},
    "arrangement": {"house_height": 7.5},
}


def test_lightship_and_price_by_hand(ship_of):
    ship = ship_of(**OVER_DEPTH)
    light = weights.lightship(ship.dimensions, np.array([2000.0]), 7.5, ship.settings)
    hull, ends, house, coamings = 2100 + 255, 0.85 * 22 * 2.64, 0.75 * 10 * 7.5, 0.75 * 78 * 1.6
    masses = 1.02 * np.array(
        [0.030 * (hull + ends + house) ** 1.36 * (1 + 0.5 * (0.1 + 0.2 * 1.4 / 15)), 400, 0.72 * 2000**0.78]
    )
    assert np.concatenate([light.steel, light.outfit, light.machinery]) == pytest.approx(masses)
    bare = 0.08 * (46.6 + 0.135 * 0.01 * 12.5**2) + 0.064 * (6.25 - 6.5) + 0.008 * (1 - 40 / 60)
    steel_kg = np.average([bare, 8 + 0.7 * 2.64, 10.64 + 3.75, 8 + 0.7 * 1.6], weights=[hull, ends, house, coamings])
    floor = 0.512 + 0.19 * 5**0.5
    assert light.kg == pytest.approx(
        np.average([steel_kg, 9.25, floor + 0.35 * (8 - floor)], weights=masses) + 0.10 * 8
    )
    price = 3.8e6 * (masses[0] / 1000) ** 0.85 + 9000 * 408 + 1.5e6 * 2**0.8 + 1500 * 200
    assert weights.building_price(light, np.array([2000.0]), 200, ship.settings.prices) == pytest.approx(price)


def test_gross_tonnage_by_hand(ship_of):
    volume = 12_800 * (0.84 + 0.22 * 0.33 + 0.78 * 0.85 * 0.2) + 10 * 12.8 * 7.5
    assert ship_of(**OVER_DEPTH).gross_tonnage == pytest.approx(volume * (0.2 + 0.02 * np.log10(volume)))


def test_the_deadweight_follows_from_the_displacement(ship_of):
    ship = ship_of(limits={"mass_reserve": {"min": 0.02}})
    assert ship.deadweight == pytest.approx(0.98 * 6560 - ship.lightship)


def test_each_further_bulkhead_weighs(ship_of):
    assert np.diff(ship_of(holds=[3, 4]).lightship) == pytest.approx(7.85 * 0.0148 * 16 * 8)


@pytest.mark.parametrize("known", [("power", "lightship", "lightship_kg", "price"), ("lightship",), ("power", "price")])
def test_a_reference_ship_gets_her_own_figures_back(ship_of, known):
    figures = {"power": 2400.0, "lightship": 1900.0, "lightship_kg": 6.1, "price": 1.2e7}
    real = SIZE | {"teu": 200.0} | {name: figures[name] for name in known}
    ship = ship_of(**SIZE, **OVER_DEPTH, reference_ship=real)
    for name in known:
        assert (ship.plant.installed if name == "power" else getattr(ship, name)) == pytest.approx(figures[name])
    assert {name for name, factor in vars(ship.brief.calibration).items() if factor != 1} == set(known)


def test_a_reference_ship_scales_other_designs_alike(ship_of):
    factor = 1900 / ship_of(**SIZE, **OVER_DEPTH).lightship
    scaled = ship_of(**OVER_DEPTH, reference_ship=SIZE | {"lightship": 1900.0})
    assert scaled.lightship == pytest.approx(factor * ship_of(**OVER_DEPTH).lightship)


@pytest.mark.parametrize(("slip", "cause"), [({"depth": 5.0}, "below her depth"), ({"lightship": 9e3}, "displacement")])
def test_a_reference_ship_must_float(ship_of, slip, cause):
    with pytest.raises(ValidationError, match=cause):
        ship_of(reference_ship=SIZE | slip)


def test_lightship_against_real_ships_and_the_papers(validation_data):
    real, paper = validate_lightship.real_ships(validation_data), validate_lightship.paper_ships()
    assert [each.lightship for each in paper] == pytest.approx([990, 1436, 1370], abs=0.5)
    assert len(real) == 5
    assert median(abs(each.error) for each in real) < 0.10
    assert median(abs(each.error) for each in real + paper) < 0.11
    (sofia,) = (each for each in real if each.kg)
    assert 7.81 == sofia.kg <= sofia.estimated_kg < 7.81 + 0.01 * sofia.depth
