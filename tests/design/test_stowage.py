"""A design's containers: the search's smooth count, and her real slots."""

import numpy as np
import pytest

from fleetopt.design.constraints import container_constraints
from fleetopt.design.slots import locations, real_slots
from series60.forms import Series60
from series60.modern import Modern
from tests.design.conftest import built

HIGH = {"house_height": 40.0}


def stow(concept, teu):
    return concept.grid.stow(np.array(teu, float, ndmin=1), concept.house.in_view, concept.house.deck_tiers)


def by_hand(count):
    """The mean height of boxes that fill three tiers of 50 from 1 m, and then go on the covers at 10 m."""
    floors = [1 + 2.6 * tier for tier in range(3)] + [10 + 2.6 * tier for tier in range(5)]
    return np.mean([floors[index // 50] + 0.45 * 2.6 for index in range(count)])


def totals(found):
    mass, _, vertical = found.in_hold.sums + found.on_deck.sums
    return mass.item(), (vertical / mass).item()


@pytest.mark.parametrize("count", [10, 25, 75, 140, 160, 175, 225])
def test_containers_in_a_box(box_of, count):
    assert totals(stow(box_of(HIGH), count)) == pytest.approx((14 * count, by_hand(count)))


def test_a_part_filled_tier_is_never_taken_too_low(box_of):
    excess = [totals(stow(box_of(HIGH), count))[1] - by_hand(count) for count in range(1, 301, 7)]
    assert -1e-6 < min(excess) <= max(excess) < 2.6 / 8 * 50 / 190


def test_the_side_that_they_show_to_the_wind(box_of):
    """25 boxes on deck are five whole rows."""
    area, moment = stow(box_of(HIGH), 175).side
    assert (area, moment / area) == (pytest.approx(31.5 * 2.6), pytest.approx(10 + 1.3))


def test_a_low_house_slopes_the_stacks_and_holds_their_number(box_of):
    box = box_of({"house_height": 12.0, "deck_tiers": 5.0})
    most = box.grid.slots(box.house.in_view, 5.0)
    found = stow(box, most)
    # The eye is at (14, 21.7), and the sea must be seen at x = 300, where it is 4 - 0.0075 · 250 above the keel.
    line = 21.7 + (2.125 - 21.7) * (found.on_deck.places.fore - 14) / 286
    assert found.tops == pytest.approx(line, abs=1e-3)
    assert most == pytest.approx(150 + 50 * np.mean((line - 10) / 2.6 - 1), abs=0.1)


def test_a_house_that_is_not_stated_rises_with_the_stacks(box_of):
    heights = box_of(teu=[150, 200, 250]).house.height
    assert np.diff(heights)[1] == pytest.approx(2.6 * 286 / (300 - 85.5))


def test_in_an_open_hold_the_stacks_run_on_up(box_of):
    found = stow(box_of(HIGH | {"open_holds": True}), 225)
    assert totals(found)[1] == pytest.approx(np.mean([1 + 2.6 * (index // 50 + 0.45) for index in range(225)]))


def test_the_containers_must_fit(box_of):
    box = box_of(HIGH | {"deck_extra_bays": 1, "deck_extra_rows": 1, "deck_tiers": 3.0})
    constraints = container_constraints(box, box.grid, np.array([4840.0]))
    assert {each.id: (np.ravel(each.value)[0], np.ravel(each.limit)[0]) for each in constraints} == {
        "fit_along": pytest.approx((63, 78)),
        "fit_across": pytest.approx((15.5, 16)),
        "fit_hatch": pytest.approx((12.5, 13.6)),
        "fit_upward": pytest.approx((8.95, 9.5)),
        "fit_deck": pytest.approx((15, 16)),
        "forepeak_length": pytest.approx((85 - 69.3, 7)),
        "hold_filled": pytest.approx((200, 150)),
        "deck_stack": pytest.approx((200, 150 + 3 * 66), rel=0.01),
        "container_mass": pytest.approx((2800, 4840)),
    }


@pytest.mark.parametrize("form", [Series60(), Modern()], ids=["series60", "modern"])
@pytest.mark.parametrize("block", [0.58, 0.66, 0.74, 0.82])
def test_real_slots_take_her_teu_and_the_search_counts_no_more_in_the_hold(ship_of, form, block):
    concept = ship_of(form, block_coefficient=block, hold_bays=12, teu=230, arrangement=HIGH)
    slots = real_slots(concept, built(concept).fittings.hull.lines, stow(concept, 230))
    in_hold = sum(not each.on_deck for each in slots)
    found = locations(concept, slots)
    assert len(set(slots)) == found.teu.sum() >= found.own_stow.sum() == len(found.boxes) == 230
    assert len(set(found.names)) == len(found.names)
    heights = [each.bottom + 0.5 * concept.settings.arrangement.tier_pitch for each in found.boxes]
    assert found.own_stow @ (found.bottom + found.top) / 2 == pytest.approx(sum(heights), rel=2e-3)
    covered = {(found.names[above], found.names[below]) for above, below in zip(*found.hatches, strict=True)}
    assert all(
        (name, name[:4]) in covered for name in found.names if name[2] == "D" and name[4:] and name[:4] in found.names
    )
    assert 0.88 * in_hold < concept.grid.in_hold < in_hold + 2
    assert abs(sum(each.starboard + each.port for each in found.boxes) / 2) <= 5
