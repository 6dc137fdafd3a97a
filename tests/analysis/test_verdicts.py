"""Ships that a careless reading of the rules would pass."""

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq
from shapely import affinity

import fleetopt

BARGE = {"form": "box", "length": 70, "breadth": 12, "depth": 5}
WITH_CASING = [(-6, 0), (6, 0), (6, 5), (-2, 5), (-2, 8), (-6, 8), (-6, 5)]
"""That barge's section, y and z, with a casing along the starboard side."""


def by_id(condition):
    return {each.id: each for each in condition.criteria}


def prism_gz(outline, area, kg, heel):
    """By clipping the section, which is turned so that y > 0 goes down."""
    section, g = (affinity.rotate(each, -heel, (0, 0)) for each in (shapely.Polygon(outline), shapely.Point(0, kg)))
    level = brentq(lambda z: shapely.clip_by_rect(section, -99, -99, 99, z).area - area, -20, 20)
    return shapely.clip_by_rect(section, -99, -99, 99, level).centroid.x - g.x


@pytest.fixture
def casing_barge(ship_file, tmp_path):
    def write(side, kg):
        count, end = len(WITH_CASING), [(0, 1, 2), (0, 2, 3), (0, 3, 6), (6, 3, 4), (6, 4, 5)]
        faces = [face[::-1] for face in end] + [tuple(corner + count for corner in face) for face in end]
        faces += [(i, (i + 1) % count, (i + 1) % count + count, i + count) for i in range(count)]
        lines = [f"v {x} {side * y} {z}" for x in (0, 70) for y, z in WITH_CASING]
        lines += ["f " + " ".join(str(corner + 1) for corner in face[::side]) for face in faces]
        (tmp_path / "barge.obj").write_text("\n".join(lines))
        condition = {"displacement": 3444, "kg": kg, "flooding_angle": 60, "windage_area": 280, "windage_height": 2}
        return ship_file(condition, hull={"file": "barge.obj", "length": 70, "breadth": 12, "depth": 5})

    return write


@pytest.mark.parametrize("side", [1, -1])
def test_a_hull_that_is_not_symmetric_is_judged_on_her_worse_side(casing_barge, side):
    (condition,) = fleetopt.check(casing_barge(side, 4.3), draughts=[4]).conditions
    bare_side = [prism_gz(WITH_CASING, 48, 4.3, heel) for heel in np.arange(30, 60.1, 0.5)]
    assert not condition.passed
    assert by_id(condition)["imo.gz_30"].value == pytest.approx(max(bare_side), abs=2e-4)
    assert condition.max_kg == pytest.approx(2.68, abs=0.005)


def test_a_hump_beyond_flooding_earns_no_pass_but_is_shown(ship_file):
    hull = {**BARGE, "hatches": [{"aft": 7, "fore": 63, "breadth": 5, "height": 4}]}
    stated = {"draught": 4, "kg": 3.64, "flooding_angle": 40, "windage_area": 300, "windage_height": 2.4}
    (condition,) = fleetopt.check(ship_file(stated, hull=hull), draughts=[4]).conditions
    failed = {each.id: each.value for each in condition.criteria if not each.passed}
    assert failed == {"imo.gz_30": pytest.approx(0.192, abs=5e-4), "imo.angle_of_max": pytest.approx(14.7, abs=0.05)}
    assert (condition.max_gz, condition.angle_of_max_gz) == pytest.approx((0.301, 57.9), rel=2e-3)


def test_prs_keeps_its_range_past_flooding_and_says_so(ship_file):
    stated = {"draught": 4, "kg": 4, "flooding_angle": 35, "windage_area": 250, "windage_height": 1.8}
    path = ship_file(stated, hull={**BARGE, "depth": 7}, rules=["prs"], speed=10)
    whole = fleetopt.check(path, draughts=[4])
    assert whole.passed
    assert "cut_at_flooding" in whole.warnings[0]
    (cut,) = fleetopt.check(path, draughts=[4], settings={"rule_settings.prs.cut_at_flooding": True}).conditions
    assert (by_id(cut)["prs.range"].value, cut.passed) == (35, False)


def test_a_list_counts_against_an_inland_vessel_and_is_named(ship_file):
    def checked(tcg):
        stated = {"draught": 3, "kg": 3.9, "tcg": tcg, "flooding_angle": 25, "windage_area": 550, "windage_height": 2.8}
        hull = {"form": "box", "length": 110, "breadth": 11.4, "depth": 3.65}
        settings = {"rhine": {"top_speed": 10, "holds": [[80, 10]]}}
        return fleetopt.check(ship_file(stated, hull=hull, rules=["rhine"], rule_settings=settings), draughts=[3])

    upright, listed = checked(0.0), checked(0.14)
    assert (upright.passed, listed.passed) == (True, False)
    # At the allowed heel of 1/11.5 rad, the list's lever is made up by GM and by a smaller lever in the turn.
    lost = upright.conditions[0].criteria["rhine.kg"].limit - listed.conditions[0].criteria["rhine.kg"].limit
    assert lost == pytest.approx(0.14 / (1 / 11.5 + 0.04 * (10 * 1852 / 3600) ** 2 / 110))
    assert "heels 6.5° at rest, but rhine assumes an upright ship" in listed.warnings[0]
    assert not any("upright" in each for each in upright.warnings)
