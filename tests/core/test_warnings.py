from fleetopt.core.warning import Routine, merged, prefixed, ranked


def test_what_may_change_the_answer_comes_first_and_each_warning_once():
    assert ranked([prefixed("A: ", Routine("usual")), "grave", "grave", "bad"]) == ["grave", "bad", "A: usual"]


def test_routine_warnings_that_differ_in_figures_become_one():
    found = [("A", Routine("B/d is 4.10, past 3.5")), ("B", Routine("B/d is 10.20, past 3.5"))]
    found += [("A", "She heels 1.0°"), ("B", "She heels 9.0°")]
    assert merged(found) == [
        (["A", "B"], "B/d is 4.10 to 10.20, past 3.5"),
        (["A"], "She heels 1.0°"),
        (["B"], "She heels 9.0°"),
    ]


def test_an_assumption_is_printed_only_where_it_could_turn_the_verdict(cli, ship_file):
    """An opening on the deck edge would flood the wide box before 30°, and the narrow one well after."""
    for draught, is_printed in ((5, True), (3, False)):
        hull = {"form": "box", "length": 100, "breadth": 14 if draught == 3 else 20, "depth": 10}
        run = cli("check", ship_file({"draught": draught, "kg": 4.5}, hull=hull), "--draughts", "5", "--json")
        assert run.status == 0
        assert any("No flooding_angle" in each for each in run.json["warnings"])
        assert ("No flooding_angle" in run.err) == is_printed


def test_ranges_merge_into_one_range():
    found = [
        ("a", Routine("T is 23.4 to 29.3 s.")),
        ("b", Routine("T is 23.6 to 30.8 s.")),
        ("c", Routine("T is 25.0 s.")),
    ]
    assert merged(found) == [(["a", "b", "c"], "T is 23.4 to 30.8 s.")]
