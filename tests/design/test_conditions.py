"""Each loading condition by hand, on a ship of 6,560 t whose hold takes three tiers of 50 boxes."""

from dataclasses import replace

import numpy as np
import pytest

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.design import conditions
from fleetopt.design.constraints import container_constraints
from fleetopt.geometry.fitted import FittedBody
from fleetopt.ship.model import LoadingCondition
from series60.family import HullFamily
from series60.forms import Box

FLOOR, HATCH, DECK_CARGO = 0.512 + 0.19 * 5**0.5, 9.6, 10.1
EMPTY = [(2000, 6.0), (160, 4.8)]
FULL_LENGTH = 78 * (1 - 1.3 * 0.2**2)
BOTTOM, WINGS = 1.025 * 0.7 * FULL_LENGTH * np.array([16 * FLOOR, 2.2 * (8 - FLOOR)])


@pytest.fixture
def ship(ship_of):
    def build(**changes):
        one = np.ones(1)
        return replace(ship_of(**changes), lightship=2000 * one, lightship_kg=6 * one, consumables=160 * one)

    return build


def boxes(count, mass=14):
    """Box by box, tier by tier."""
    floors = [FLOOR + 2.6 * tier for tier in range(3)] + [DECK_CARGO + 2.6 * tier for tier in range(5)]
    return [(mass, floors[index // 50] + 0.45 * 2.6) for index in range(count)]


def totals(items):
    masses, heights = np.array(items).T
    return masses.sum(), masses @ heights / masses.sum()


def found(loading):
    return loading.mass.item(), loading.kg.item()


@pytest.mark.parametrize("count", [0, 10, 25, 75, 140, 160, 175, 225])
def test_containers_without_ballast(ship, count):
    loading = conditions.with_containers(ship(), np.array([count]), ballasted=False)
    assert found(loading) == pytest.approx(totals(EMPTY + boxes(count)))
    assert loading.free_surface_moment == pytest.approx(2 * 1.025 * 10 * 4**3 / 12)


def test_a_part_filled_tier_is_never_taken_too_low(ship):
    counts = np.arange(301)
    excess = conditions.with_containers(ship(), counts, False).kg - [totals(EMPTY + boxes(n))[1] for n in counts]
    assert (
        -1e-12 < excess.min() <= excess.max() <= 2.6 / 8 * 700 / 2860 + 1e-12
    )  # At most, the crest on one whole tier.


def test_ballast_stops_at_her_marks_or_when_the_tanks_are_full(ship):
    def ballasted(mass):
        return conditions.with_containers(ship(cargo={"container_mass": mass}), np.array([175.0]), ballasted=True)

    assert found(ballasted(24.0)) == pytest.approx(totals([*EMPTY, *boxes(175, 24), (200, FLOOR / 2)]))
    in_wings = 6560 - 2160 - 175 * 18 - BOTTOM
    wings = (in_wings, FLOOR + (8 - FLOOR) * in_wings / WINGS / 2)
    assert found(ballasted(18.0)) == pytest.approx(totals([*EMPTY, *boxes(175, 18), (BOTTOM, FLOOR / 2), wings]))
    full = [(BOTTOM, FLOOR / 2), (WINGS, (FLOOR + 8) / 2)]
    assert found(ballasted(8.0)) == pytest.approx(totals(EMPTY + boxes(175, 8) + full))
    assert ballasted(8.0).free_surface_moment == pytest.approx(4 * 1.025 * 10 * 4**3 / 12)


@pytest.mark.parametrize(
    ("arrangement", "ballast"), [({"side_width": 0.0}, BOTTOM), ({"ballast_share": 0.0}, 0.0)], ids=["wings", "tanks"]
)
def test_a_ship_without(ship, arrangement, ballast):
    loading = conditions.with_containers(ship(arrangement=arrangement), np.array([175.0]), ballasted=True)
    displacement, kg = totals([*EMPTY, *boxes(175), (ballast, FLOOR / 2)])
    assert loading.mass == pytest.approx(displacement)
    assert -1e-6 < loading.kg - kg < 0.03


def test_kg_has_no_corner_where_the_boxes_alone_take_her_to_her_marks(ship):
    teu = 4400 / 14 + np.array([-0.01, 0.0, 0.01])
    below, above = np.diff(conditions.with_containers(ship(), teu, ballasted=True).kg)
    assert above == pytest.approx(below, rel=1e-3)


@pytest.mark.parametrize(("density", "cargo"), [(1.025, 4400), (1.0, 4240)])
def test_general_cargo_fills_the_hold_and_takes_her_to_her_marks(ship, density, cargo):
    assert found(conditions.with_full_hold(ship(), density)) == pytest.approx(
        totals([*EMPTY, (cargo, (FLOOR + HATCH) / 2)])
    )


@pytest.mark.parametrize("density", [1.025, 1.0])
def test_a_box_afloat_with_free_surfaces_and_windage(ship, density):
    barge = ship(block_coefficient=1.0)
    teu, hull = np.array([175.0]), FittedBody(HullFamily(Box()), barge.dimensions).exact
    weights, boxes_on_deck = conditions.with_containers(barge, teu, False), [conditions.deck_cargo(barge, teu)]
    loading = LoadingCondition(name="boxes", weights=weights, density=density, deck_cargo=boxes_on_deck)
    condition = Equilibrium(conditions.ship_of(barge, hull, [], []), loading).particulars
    displacement, kg = totals(EMPTY + boxes(175))
    draught = displacement / density / 1600
    assert (condition.draught, condition.block_coefficient) == (pytest.approx(draught), pytest.approx(1.0))
    assert condition.gm == pytest.approx(draught / 2 + 16**2 / 12 / draught - kg - 109.3333 / displacement)
    area, centre = totals(
        [
            (100 * (8 - draught), (8 + draught) / 2),
            (22 * 2.64, 9.32),  # Poop and forecastle.
            (10 * 7.5, 10.64 + 3.75),  # The house.
            (78 * 2.1, 9.05),  # Coamings and covers.
            (31.5 * 2.6, DECK_CARGO + 1.3),  # 25 boxes, in five whole rows.
        ]
    )
    assert condition.windage_area == pytest.approx(1.05 * area)
    assert condition.windage_height == pytest.approx(1.10 / 1.05 * centre - draught)


def test_draught_goes_on_past_her_marks_and_is_deeper_in_fresh_water(ship):
    barge = ship(block_coefficient=1.0)
    hull = FittedBody(HullFamily(Box()), barge.dimensions).exact
    for tonnes, density in [(820, 1.025), (4100, 1.025), (4100, 1.0), (9840, 1.025)]:
        assert conditions.draught_at(barge, hull, np.array([tonnes]), density) == pytest.approx(tonnes / density / 1600)


def test_heights_for_bridges(ship):
    assert ship().height == pytest.approx(8 + 2.64 + 7.5)
    assert ship(arrangement={"air_height": 6.0}).height == pytest.approx(14.0)
    counts = np.array([100, 155, 175, 200, 201, 260])
    assert np.all(conditions.stack_height(ship(), counts) >= DECK_CARGO + 2.6 * np.array([0, 1, 1, 1, 2, 3]))
    assert conditions.stack_height(ship(), counts[:1]) == pytest.approx(DECK_CARGO)


def test_the_containers_must_fit(ship):
    constraints = container_constraints(ship(arrangement={"deck_extra_bays": 1, "deck_extra_rows": 1}))
    assert {each.id: (np.ravel(each.value)[0], np.ravel(each.limit)[0]) for each in constraints} == {
        "fit_along": pytest.approx((63, 71.4)),
        "fit_across": pytest.approx((14.7, 16)),
        "fit_hatch": pytest.approx((12.5, 13.6)),
        "fit_upward": pytest.approx((FLOOR + 7.95, HATCH)),
        "fit_deck": pytest.approx((15, 16)),
        "forepeak_length": pytest.approx((85 - 69.3, 7)),
        "hold_filled": pytest.approx((200, 150)),
        "deck_stack": pytest.approx((200, 150 + 3 * 66)),
        "container_mass": pytest.approx((2800, 4840)),
    }
