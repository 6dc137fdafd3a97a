"""A design in her loading conditions, on a box, where each has a closed form."""

from dataclasses import replace

import numpy as np
import pytest

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.errors import InputError
from fleetopt.design.conditions import conditions_in
from fleetopt.design.service import Service
from tests.design.conftest import built

BOTH = frozenset({"container", "general"})


@pytest.fixture
def afloat(box_of):
    def build(name, teu=160, **changes):
        made = built(box_of(teu=teu, **changes))
        kinds = conditions_in(Service(cargoes=BOTH, in_river=True), None)
        condition = made.condition(name, made.loader.loaded(kinds, np.array([100.0]))[name])
        return Equilibrium(made.ship([]), condition)

    return build


def mass_of(afloat, kind):
    return sum(each.mass for each in afloat.contents if afloat.ship.spaces[each.name].kind == kind)


@pytest.mark.parametrize(
    ("service", "laden"),
    [
        (Service(cargoes=BOTH, in_river=True), ["container_sea", "general_sea", "container_river"]),
        (Service(cargoes=frozenset({"container"})), ["container_sea"]),
        (Service(cargoes=frozenset({"bulk"}), in_river=True), ["general_sea"]),
        (Service(cargoes=BOTH, at_sea=False, in_river=True), ["container_river", "general_river"]),
    ],
)
def test_each_load_is_judged_at_departure_and_arrival_and_so_is_ballast(service, laden):
    arrivals = [f"{name}_arrival" for name in laden]
    assert list(conditions_in(service, None)) == [*laden, *arrivals, "ballast_departure", "ballast_arrival"]
    assert list(conditions_in(service, laden[:1])) == laden[:1]
    with pytest.raises(InputError, match=r'"ballast" does not occur.*ballast_arrival'):
        conditions_in(service, ["ballast"])


def test_an_even_cargo_fills_the_holds_and_takes_her_to_her_marks(afloat):
    departure, arrival = afloat("general_sea"), afloat("general_sea_arrival")
    assert departure.position.draught == pytest.approx(5.0, abs=0.004)
    assert departure.position.draught < 5.0
    assert mass_of(arrival, "hold") == pytest.approx(mass_of(departure, "hold"))
    assert mass_of(arrival, "fuel") == pytest.approx(0.1 * mass_of(departure, "fuel"))
    assert (mass_of(departure, "ballast"), mass_of(arrival, "ballast")) == (0, 0)
    assert arrival.position.trim == pytest.approx(-0.15, abs=0.01)
    assert {each.fraction for name, each in departure.condition.fills.items() if "Hold" in name} == {1.0}


def test_gm_counts_her_fuel_tanks_and_her_largest_ballast_tanks(afloat):
    found = afloat("container_sea")
    length = np.ptp(found.ship.spaces["Fuel 1 P"].ends)
    fuel, ballast = 0.9 * length * 2 * (4**3 + 3.4**3) / 12, 1.025 * 2 * (15.1 + 15.1 + 7) * 4**3 / 12
    assert found.weights.free_surface_moment == pytest.approx(fuel + ballast)
    draught, slope = found.displacement / 1.025 / 1600, found.position.trim / 100
    km = draught / 2 + 16**2 / 12 / draught + slope**2 * 100**2 / 24 / draught
    assert found.gm == pytest.approx(km - found.weights.kg - (fuel + ballast) / found.displacement, abs=1e-4)


def test_with_containers_at_sea_she_is_ballasted_to_her_marks(afloat):
    found = afloat("container_sea", cargo={"container_mass": 26.0})
    assert sum(each.mass for each in found.weights if "Containers" in each.name) == pytest.approx(160 * 26)
    assert found.position.draught == pytest.approx(5.0, abs=0.004)
    assert found.position.trim == pytest.approx(-0.15, abs=0.03)


def test_in_a_river_she_takes_only_the_ballast_that_immerses_her_propeller(afloat):
    heavy, light = (afloat("container_river", cargo={"container_mass": each}) for each in (40.0, 2.0))
    assert (heavy.condition.density, mass_of(heavy, "ballast")) == (1.0, pytest.approx(0, abs=3))
    over_propeller = light.ship.body.draught_at(light.position, 2.0)
    assert 1.02 * 0.65 * 5 <= over_propeller < 1.02 * 0.65 * 5 + 0.2


def test_ballast_leaves_room_for_ice(afloat):
    iced = afloat("container_sea", cargo={"container_mass": 26.0}, loading={"icing": 1.0})
    assert iced.ice.mass > 0.03 * 1600
    assert 4.99 < iced.position.draught < 5.0
    assert iced.kg > Equilibrium(iced.ship, replace(iced.condition, icing=0.0)).kg


def test_the_lightship_lies_aft_of_amidships(box_of):
    box = box_of()
    light = box.light
    moment = 49.85 * light.steel + 9.75 * light.machinery + light.outfit * (0.25 * 9.75 + 0.375 * 9 + 0.375 * 54)
    assert box.lightship_blocks.sums[:2] == pytest.approx(np.array([light.mass, moment]))


def test_heights_are_in_metres_unless_they_are_given_over_the_depth(ship_of):
    assert ship_of(depth=[8, 24]).layout.coaming_top == pytest.approx([9.5, 25.5])
    assert ship_of(depth=[8, 24], hull={"hatch": {"height": 0.2}}).layout.coaming_top == pytest.approx([9.6, 28.8])
    assert ship_of(arrangement={"house_height": 7.5}).height == pytest.approx(8 + 2.5 + 7.5)
    assert ship_of(arrangement={"air_height": 6.0}).height == pytest.approx(14.0)
