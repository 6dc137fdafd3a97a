"""MARPOL's and the Load Line Convention's cases, against separate enumerations and closed forms."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import brentq

import fleetopt
from criteria import deterministic
from fleetopt import InputError
from fleetopt.analysis.damage.cases import Cases
from tests.analysis.test_damage import room, ship_2


def box(length, breadth, depth, spaces, draught, **keys):
    hull = {"form": "box", "length": length, "breadth": breadth, "depth": depth}
    return {"hull": hull, "spaces": spaces, "load_line": draught, **keys}


def in_a_row(ends, draught=5, **keys):
    """Full-breadth spaces A, B, C and so on, of which B is the engine room."""
    spaces = [
        room(name, x, kind="machinery" if name == "B" else "cargo_tank")
        for name, x in zip("ABCDEFGH", itertools.pairwise(ends), strict=False)
    ]
    return box(ends[-1], 20, 12, spaces, draught, lightship={"mass": 3000, "kg": 6}, **keys)


def cases_of(path, standard):
    ship = fleetopt.read_ship(path)
    return Cases(ship, standard, ship.limits.load_line).all(both_sides=True)


def names(cases):
    return {"".join(each.spaces) for each in cases}


def test_the_extents_of_a_small_and_a_large_tanker():
    small, large = deterministic.marpol(125, 21, 19_999).extents, deterministic.marpol(343, 66, 75_000).extents
    assert np.array([each[1:] for each in small]) == pytest.approx(
        np.array([(25 / 3, 4.2, math.inf, math.inf), (25 / 3, 3.5, 1.4, 37.5), (5, 3.5, 1.4, math.inf)])
    )
    assert [each[1:3] for each in large] == [(14.5, 11.5), (14.5, 10), (5, 5), (math.inf, 22)]
    assert (large[-1].within, deterministic.marpol(180, 32, 20_000).extents[-1].within) == pytest.approx((205.8, 72))


def test_the_cases_are_those_of_every_box_that_the_rule_allows(ship_file):
    ends, boxes = [0, 30, 90, 96, 150, 190, 198, 240], {}
    for zone, x in enumerate(itertools.pairwise(ends)):
        boxes |= {f"{zone}{side}B": (x, y, (0, 2)) for side, y in (("S", (-21, 0)), ("P", (0, 21)))}
        across = {"S": (-21, -18), "s": (-18, -6), "C": (-6, 3), "p": (3, 11), "P": (11, 21)}
        boxes |= {f"{zone}{side}": (x, y, (2, 20)) for side, y in across.items()}
    path = ship_file(**box(240, 42, 20, [room(name, *each) for name, each in boxes.items()], 13))
    low, high = np.array(list(boxes.values())).transpose(2, 0, 1)

    def spans(axis, longest, first=-math.inf):
        edges = [at + by for at in np.unique([low[:, axis], high[:, axis]]) for by in (-0.1, 0.1)]
        return [(a, b) for a, b in itertools.combinations_with_replacement(edges, 2) if b - a <= longest and a >= first]

    side = 240 ** (2 / 3) / 3
    inboard = [(-22, y) for y in (-20, -21 + 8.4)] + [(y, 22) for y in (20, 21 - 8.4)]
    breaches = [
        *itertools.product(spans(0, side), inboard, spans(2, math.inf)),
        *itertools.product(spans(0, side, 168), spans(1, 7), [(0, 1), (0, 2.8)]),
        *itertools.product(spans(0, 5), spans(1, 5), [(0, 1), (0, 2.8)]),
        *itertools.product(spans(0, math.inf, 96), spans(1, 14), [(0, 0.1)]),
    ]
    opened = ((low < np.array(breaches)[:, None, :, 1]) & (high > np.array(breaches)[:, None, :, 0])).all(axis=2)
    expected = {tuple(itertools.compress(boxes, each)) for each in opened} - {()}
    assert {each.spaces for each in cases_of(path, deterministic.marpol(240, 42, 100_000))} == expected
    assert len(expected) > 200


@pytest.mark.parametrize(
    ("length", "rule", "expected"),
    [
        (150, "marpol", "A C D E"),
        (200, "marpol", "A B C D E CD DE"),
        (230, "marpol", "A B C D E AB BC CD DE"),
        (150, "B-60", "A C D E"),
        (200, "B-60", "A B C D E"),
        (200, "A", "A B C D E"),
        (150, "B-100", "A C D E CD DE"),
        (200, "B-100", "A B C D E CD DE"),
    ],
)
def test_where_a_breach_may_fall(ship_file, length, rule, expected):
    path = ship_file(**in_a_row([0, 6, 30, 80, length - 7, length]))
    standard = deterministic.marpol(length, 20, 1e4) if rule == "marpol" else deterministic.load_line(length, 20, rule)
    assert names(cases_of(path, standard)) == set(expected.split())


def test_bulkheads_nearer_than_a_breach_is_long_do_not_both_count(ship_file):
    path = ship_file(**in_a_row([0, 6, 30, 60, 69, 100, 110, 150]))  # A breach is 9.41 m long.
    assert names(cases_of(path, deterministic.marpol(150, 20, 1e4))) == {*"ACDEFG", "CD", "DE"}


@pytest.mark.parametrize(("step", "crossed"), [(3.0, False), (3.1, True)])
def test_a_bulkhead_with_a_long_step_joins_its_compartments(ship_file, step, crossed):
    spaces = [room("A", (0, 60), z=(2, 12)), room("B", (60, 120), z=(2, 12))]
    spaces += [room("a", (0, 60 + step), z=(0, 2)), room("b", (60 + step, 120), z=(0, 2))]
    found = names(cases_of(ship_file(**box(120, 20, 12, spaces, 5)), deterministic.marpol(120, 20, 1e4)))
    assert ({"Aa", "Bb"} <= found, "Ba" in found, "ABab" in found) == (True, crossed, crossed)


def test_a_wall_sided_case_in_closed_form(ship_file):
    ship = in_a_row([0, 6, 30, 50, 70, 120], draught=4)
    found = fleetopt.damage(ship_file({"draught": 4, "kg": 8}, **ship), rules="marpol")
    (case,) = (each for each in found.cases if each.spaces == ["D"])
    draught, heel = 4 * 120 / (120 - 0.95 * 20), math.radians(20)
    bm = 20**2 / 12 / draught
    gm = draught / 2 + bm - 8
    assert case.max_gz == pytest.approx(math.sin(heel) * (gm + bm / 2 * math.tan(heel) ** 2), abs=1e-6)
    area = gm * (1 - math.cos(heel)) + bm / 2 * (1 / math.cos(heel) + math.cos(heel) - 2)
    assert (case.area, case.heel, case.passed) == (pytest.approx(area, abs=1e-6), 0, True)
    assert found.bulkheads == [6, 30, 50, 70]
    assert found.worst.margin == min(each.margin for each in found.cases)


def test_a_loaded_wing_tank_lists_her_away_from_the_hole(ship_file):
    spaces = [room("S", (40, 60), (-10, -5), kind="cargo_tank"), room("P", (40, 60), (5, 10), kind="cargo_tank")]
    spaces += [room("C", (40, 60), (-5, 5)), room("Aft", (0, 40)), room("Fore", (60, 100))]
    fills = {name: {"fraction": 1, "density": 1.0} for name in "SP"}
    condition = {"weights": [{"mass": 7000, "lcg": 50, "kg": 6}], "fills": fills}
    found = fleetopt.damage(ship_file(condition, **box(100, 20, 12, spaces, 5)), rules="marpol", flood="S")
    # What is left of the waterplane is wall-sided, about its own centre.
    mass, lost = 8200, 0.95 * 100
    area, volume = 2000 - lost, mass / 1.025
    centre = lost * 7.5 / area
    bm = (100 * 20**3 / 12 - lost * (5**2 / 12 + 7.5**2) - area * centre**2) / volume
    gm, offset = volume / area / 2 + bm - 6, 1200 * 7.5 / mass - centre
    slope = brentq(lambda tan: tan * (gm + bm / 2 * tan**2) - offset, 0, 1)
    assert (found.displacement, found.gm) == pytest.approx((mass, gm))
    assert (found.heel, offset > 0) == (pytest.approx(-math.degrees(math.atan(slope)), abs=1e-4), True)


@pytest.mark.parametrize(
    ("rules", "spaces", "limit", "failed"),
    [
        ("marpol", "B3,S3,U3", 25, ["range"]),
        ("marpol", "S3,U3", 25, ["range", "max_gz", "area"]),
        ("load_line", "B3,S3,U3", 17, ["range"]),
        ("load_line", "S3,U3", 17, ["heel", "range", "max_gz", "area"]),
    ],
)
def test_ship_2s_residual_curves_by_each_rule(ship_file, rules, spaces, limit, failed):
    """Her deck edge goes under at 19.2° and 20.6°: atan((13 − draught)/11)."""
    found = fleetopt.damage(ship_file(**ship_2()), rules=rules, flood=spaces, condition="deepest")
    heel, end, max_gz = (16.261, 30.856, 0.1163) if "B3" in spaces else (19.984, 32.564, 0.0604)
    assert [each.value for each in found.criteria[:2]] == pytest.approx([heel, end - heel], abs=0.01)
    assert (found.criteria[0].limit, found.criteria[2].value) == pytest.approx((limit, max_gz), abs=1e-4)
    assert [each.id for each in found.criteria if not each.passed] == [f"{rules}.{each}" for each in failed]


def test_the_load_line_condition_by_hand(ship_file):
    spaces = [room("Low", (0, 10), z=(0, 6), kind="fuel"), room("High", (0, 10), z=(6, 12), kind="fuel")]
    spaces += [room("Hold", (10, 110), z=(2, 12), kind="hold"), room("Bottom", (10, 110), z=(0, 2), kind="ballast")]
    path = ship_file(**box(110, 20, 12, spaces, 6, lightship={"mass": 3000, "kg": 6.5}))
    mass, fuel = 110 * 20 * 6 * 1.025, 1200 * 0.95
    moment = 3000 * 6.5 + fuel * 9 + (mass - 3000 - fuel) * 7 + 0.95 * 10 * 20**3 / 12
    (found,) = fleetopt.damage(path, rules="load_line").conditions
    assert (found.draught, found.kg) == pytest.approx((6, moment / mass))


def test_the_margin_falls_without_a_jump_until_she_capsizes(ship_file):
    ship = fleetopt.read_ship(ship_file({"draught": 8, "kg": 6}, **in_a_row([0, 6, 30, 50, 70, 90, 110, 120], 8)))
    afloat = fleetopt.check(ship, rules="marpol", draughts=[8]).conditions[0].equilibrium
    (rules,), kgs = afloat.condition.rules, np.linspace(6, 9, 301)
    margins = rules.criteria(afloat.curve, afloat.particulars.with_kg_increased(kgs - 6))[0].margin
    assert (margins[0] > 0, margins[-1] < -1) == (True, True)
    assert -0.3 < np.diff(margins).min() <= np.diff(margins).max() <= 1e-9


def test_a_condition_in_ballast_is_exempt(ship_file):
    ship = in_a_row([0, 6, 30, 50, 70, 120])
    ship["spaces"][3]["kind"] = "ballast"
    ship["lightship"]["lcg"] = 60
    conditions = [{"name": name, "fills": {space: {"fraction": 1, "density": 1}}} for name, space in ("bD", "cC")]
    found = fleetopt.damage(ship_file(*conditions, **ship), rules="marpol")
    assert [each.name for each in found.conditions] == ["c"]
    assert any('leaves out "b"' in each for each in found.warnings)


@pytest.mark.slow
def test_the_command_names_the_worst_case_and_draws_it(cli, ship_file, tmp_path):
    run = cli("damage", ship_file(**ship_2()), "--rules", "load_line", "--out", tmp_path / "out")
    assert (run.status, "She fails load_line" in run.out, "The worst is a starboard side" in run.out) == (1, True, True)
    assert {"margins.png", "cases.csv", "report.html"} <= {each.name for each in (tmp_path / "out").iterdir()}


@pytest.mark.parametrize(
    ("without", "cause"), [("spaces", "needs her spaces"), ("load_line", "Give load_line"), ("", "needs a loading")]
)
def test_what_is_missing_is_named(ship_file, without, cause):
    ship = {key: value for key, value in in_a_row([0, 6, 30, 120]).items() if key != without}
    with pytest.raises(InputError, match=cause):
        fleetopt.damage(ship_file(**ship), rules="marpol")
