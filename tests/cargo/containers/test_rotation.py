"""Later departures, overstowage, the line of sight and free surfaces, on the barge of 100 by 20 m."""

import pytest

import fleetopt

BOTTOM_TANK = {"aft": 0, "fore": 100, "capacity": 4000}
END_TANKS = [{"aft": 0, "fore": 10, "capacity": 1000}, {"aft": 90, "fore": 100, "capacity": 1000}]
BALANCED = ("First,20,10,no,100,B0", "Last,20,10,no,100,B4")
"""After First, 1,000 t at 40 m from midship is left. A trim of 1.2 m takes 20,000 t·m of that."""


def test_each_departure_has_its_own_ballast(barge, load_list):
    result = fleetopt.stow(barge(tanks=END_TANKS, limits={"max_trim": 1.2}), load_list(*BALANCED))
    assert [(each.port, each.teu, each.passed) for each in result.departures] == [
        (None, 200, True),
        ("First", 100, True),
    ]
    assert [each.ballast for each in result.departures] == pytest.approx([0, 20_000 / 45], abs=0.05)
    assert result.to_frame("departures")["ballast_change"].sum() == pytest.approx(20_000 / 45, abs=0.05)


def test_under_a_bound_the_load_port_takes_ballast_for_the_next(barge, load_list):
    vessel, boxes = barge(tanks=END_TANKS, limits={"max_trim": 1.2}), load_list(*BALANCED)
    result = fleetopt.stow(vessel, boxes, max_ballast_change=250)
    assert result.status == "optimal"
    assert max(each.ballast_change for each in result.departures) <= 250
    assert result.departures[1].ballast == pytest.approx(20_000 / 45, abs=0.5)
    short = fleetopt.stow(vessel, boxes, max_ballast_change=200)
    assert [each.passed for each in short.departures] == [True, False]


def test_the_bound_keeps_boxes_ashore_and_is_named(barge, load_list, cli):
    # 100 t in the tank aft allow 20,000 + 4,500 t·m forward, which is 61 boxes.
    vessel = barge(bays={bay: {"teu": 0} for bay in range(4)}, tanks=END_TANKS, limits={"max_trim": 1.2})
    run = cli("stow", vessel, load_list("A,20,10,no,100,"), "--max-ballast-change", 100)
    assert "61 of its 100 TEU" in run.out
    assert "the bound on pumping ballast" in run.out
    assert (
        "--max-ballast-change is -1" in cli("stow", vessel, load_list("A,20,10,no,1,"), "--max-ballast-change", -1).err
    )


def test_a_port_that_cannot_be_left_is_named_with_its_limit(barge, load_list, cli):
    files = barge(limits={"max_trim": 1.2}), load_list(*BALANCED, "First,20,10,no,30,")
    run = cli("stow", *files)
    assert run.status == 1
    assert "must not sail from First, where she misses trim.max (2.400 m, at most 1.200 m)" in run.out
    assert "passes every limit" not in run.out
    result = fleetopt.stow(*files)
    assert (result.status, result.teu_left_ashore, result.verification.passed) == ("infeasible", 0, False)


def test_boxes_stay_ashore_for_a_later_departure(barge, load_list, cli):
    vessel = barge(bays={0: {"teu": 100}} | {bay: {"teu": 0} for bay in (1, 2, 3)}, limits={"max_trim": 1.21})
    run = cli("stow", vessel, load_list(BALANCED[0], "Last,20,10,no,100,"))
    assert "50 of its 100 TEU" in run.out
    assert "trim (leaving First)" in run.out


def test_no_box_is_overstowed_where_none_need_be(barge, load_list):
    vessel = barge(teu=60, deck={"teu": 80}, limits={"min_trim": -0.5, "max_trim": 0.0})
    result = fleetopt.stow(vessel, load_list("First,20,12,no,150,", "Next,40,18,no,90,", "Last,20,10,no,330,"))
    assert (result.status, result.overstowed) == ("optimal", 0)


def test_cargo_comes_before_overstowage_and_that_is_the_least(barge, load_list, cli):
    # The holds are full for First. Of the decks' 100 TEU, only the 20 over the hold for Last are free of it.
    aboard = [f"First,20,10,no,10,B{bay}" for bay in (0, 1, 3, 4)]
    files = (
        barge(teu=10, deck={"teu": 20}),
        load_list(*aboard, "Last,20,10,no,10,B2", "Last,20,10,no,2,D0", "Last,20,10,no,20,", "Last,40,10,no,15,"),
    )
    result = fleetopt.stow(*files)
    assert (result.status, result.overstowed, result.overstowed_on_arrival) == ("optimal", 2 + 15, 2)
    assert sum(lot.count for lot in result.plan if lot.overstowed) == 17
    assert "17 of 87 boxes, of which 2 were so on arrival" in cli("stow", *files).out


def test_stacks_stay_under_the_line_of_sight(barge, load_list):
    # The line runs from 20 m at x = 0 to the water, at about 1.7 m, at x = 300. At the bays' fore ends it is at 18.8,
    # 17.6, 16.3, 15.1 and 13.9 m, so that 3, 2, 2, 1 and 1 tiers of 10 TEU stand under it.
    vessel = barge(teu=0, deck={"teu": 40}, bridge=(0, 20), limits={"min_trim": -0.02, "max_trim": 0.02})
    result = fleetopt.stow(vessel, load_list("A,20,0.1,no,200,"))
    sea = 1 + 9 / 2000
    tiers = [int((20 - (20 - sea) * x / 300 - 10) / 2.591) for x in range(20, 101, 20)]
    assert [lot.count for lot in result.plan] == [10 * each for each in tiers]
    assert "visibility" in [each.id for each in result.binding]
    assert result.verification.constraints["visibility"].passed
    assert fleetopt.capacity(vessel, types="20x0.1", max_trim=0.02).teu == pytest.approx(10 * sum(tiers))


def test_stacks_aboard_that_hide_the_sea_fail_the_plan(barge, load_list):
    # Level at 1.4 m, the eye is 18.6 m above the water, and two tiers 13.782 m, at 60 m ahead of it.
    result = fleetopt.stow(barge(deck={"teu": 40}, bridge=(0, 20)), load_list("A,20,40,no,20,D2"))
    assert result.verification.constraints["visibility"].value == pytest.approx(60 * 18.6 / (18.6 - 13.782) - 100)
    blind = fleetopt.stow(barge(deck={"teu": 40}, bridge=(0, 20)), load_list("A,20,10,no,21,D2"))
    assert (blind.status, blind.verification.constraints["visibility"].passed) == ("infeasible", False)


@pytest.mark.parametrize(("bridge", "message"), [((-40, 20), "bridge.x is -40 m"), ((5, 8), "under water")])
def test_a_misplaced_bridge_is_refused(barge, bridge, message):
    with pytest.raises(fleetopt.InputError, match=message):
        fleetopt.read_ship(barge(bridge=bridge))


def test_a_free_surface_that_is_not_stated_is_that_of_a_box(barge, load_list):
    # 4,000 t over 100 m and a height of 4 m is 10 m wide.
    tank = BOTTOM_TANK | {"vcg_empty": 0, "vcg_full": 2, "initial": 1000}
    result = fleetopt.stow(barge(tanks=[tank]), load_list("A,20,10,no,100,"), max_ballast_change=0)
    assert result.free_surface_correction == pytest.approx(100 * 10**3 / 12 / 4000)
    assert "GM counts an assumed one" in result.warnings[0]
    flat = fleetopt.stow(barge(tanks=[BOTTOM_TANK | {"initial": 1000}]), load_list("A,20,10,no,100,"))
    assert (flat.free_surface_correction, "is not counted" in flat.warnings[0]) == (0, True)
