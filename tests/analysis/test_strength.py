"""Strength, ice, the load line, the propeller and the view from the bridge, as `check` gives them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fleetopt
from criteria.hull_girder import still_water_moments
from fleetopt import InputError
from fleetopt.ship.weights import Weight

G = 9.81
BOX = {"form": "box", "length": 120, "breadth": 18, "depth": 10}
BLOCKS = [(2400, 0, 120), (700, 8, 26), (3600, 26, 52), (1500, 52, 78), (2800, 78, 98), (900, 98, 112)]
WEIGHTS = [{"name": f"W{aft}", "mass": mass, "kg": 5, "aft": aft, "fore": fore} for mass, aft, fore in BLOCKS]
X = [8, 26, 40, 52, 60, 78, 98, 112, 120]
SHEAR = [-5581, -11602, -2925, 4292, 2652, -1369, 9777, 6845, 0]
BENDING = [-22265, -176229, -277598, -269197, -241364, -229134, -144114, -27439, 0]
"""kN and kN·m, from a separate calculation."""


@pytest.fixture
def checked(ship_file):
    def check(condition=None, hull=BOX, **top):
        path = ship_file(condition or {"weights": WEIGHTS}, hull=hull, **top)
        return fleetopt.check(path, rules="none", draughts=[5])

    return check


def limits(shear, bending, case="sea"):
    band = {"min_shear": shear[0], "max_shear": shear[1], "min_bending": bending[0], "max_bending": bending[1]}
    return [{"case": case, "x": x, **band} for x in (0, 120)]


@pytest.mark.parametrize("source", ["geometry", "bonjean", "fills", "table"])
def test_blocks_on_a_box(cli, checked, ship_file, tmp_path, source):
    condition, hull, top = {"weights": WEIGHTS}, BOX, {}
    if source == "bonjean":
        cli("hydro", ship_file(hull=BOX), "--draughts", "4:7:0.5", "--angles", "0:30:5", "--out", tmp_path / "o")
        (tmp_path / "areas.csv").write_text("x,0,10\n0.6,0,180\n119.4,0,180")
        hull = {"hydrostatics": "o/hydrostatics.csv", "cross_curves": "o/cross_curves.csv", "bonjean": "areas.csv"}
        hull |= {"length": 120, "breadth": 18, "depth": 10}
    elif source == "fills":
        top["spaces"] = [{"name": each["name"], "boxes": [{"x": [each["aft"], each["fore"]]}]} for each in WEIGHTS[1:]]
        fills = {each["name"]: {"mass": each["mass"], "density": 1} for each in WEIGHTS[1:]}
        condition = {"weights": WEIGHTS[:1], "fills": fills}
    elif source == "table":
        (tmp_path / "w.csv").write_text(
            "Weight,VCG,Aft end,Fwd end\n" + "".join(f"{m},5,{a},{f}\n" for m, a, f in BLOCKS)
        )
        condition = {"weights": "w.csv"}
    found = checked(condition, hull, **top).conditions[0].strength
    assert G * np.interp(X, found.x, found.shear) == pytest.approx(SHEAR, abs=0.6)
    assert G * np.interp(X, found.x, found.bending) == pytest.approx(BENDING, abs=8)
    assert (G * found.bending.min(), found.x[found.bending.argmin()]) == (
        pytest.approx(-284_640, abs=8),
        pytest.approx(44.82, abs=0.15),
    )


@given(st.floats(-50, 50), st.floats(0, 40), st.floats(0, 1))
def test_a_weight_is_spread_so_that_it_keeps_its_centre_and_its_ends(aft, length, place):
    spread = Weight("", 7.0, 0.0, aft + place * length, ends=(aft, aft + length)).distribution
    assert (spread.total, spread.centres[0]) == pytest.approx((7, aft + place * length), abs=1e-9)
    assert aft - 1e-9 <= spread.aft[0] <= spread.fore[0] + 1e-9 <= aft + length + 2e-9
    assert abs(spread.taper[0] if np.ndim(spread.taper) else spread.taper) <= 1 + 1e-4


def test_a_point_load_amidships_sags_her_by_an_eighth_of_its_weight_times_her_length(checked):
    point = {"mass": 800, "kg": 5, "aft": 60, "fore": 60}
    found = checked({"weights": [WEIGHTS[0], point]}).conditions[0].strength
    assert (found.bending.min(), found.shear.min(), found.shear.max()) == pytest.approx((-800 * 120 / 8, -400, 400))


def test_limits_at_sea_and_in_harbour_keep_the_sign_of_shear(checked):
    both = limits((-1100, 1300), (-30_000, 100)) + limits((-1200, 1000), (-29_000, 100), "harbour")
    sea, harbour = (
        checked({"weights": WEIGHTS, "in_harbour": each}, strength_limits=both).conditions[0] for each in (False, True)
    )
    assert [(each.id, each.passed) for each in sea.criteria] == [("shear", False), ("bending", True)]
    assert [(each.id, each.passed) for each in harbour.criteria] == [("shear", True), ("bending", False)]
    assert (sea.criteria["shear"].value, sea.passed) == (pytest.approx(-11602 / G, abs=0.1), False)


def test_shear_and_bending_may_be_limited_at_different_places(checked):
    between = {"x": 26, "min_bending": -40_000, "max_bending": 100}
    found = checked(strength_limits=[*limits((-1100, 1300), (-40_000, 100)), between]).conditions[0].criteria["shear"]
    assert (found.value, found.limit) == (pytest.approx(-11602 / G, abs=0.1), -1100)


def test_deck_cargo_that_starts_behind_the_bridge_still_blocks_the_view(checked):
    result = checked({"weights": [*WEIGHTS, {"mass": 100, "kg": 18, "aft": 5, "fore": 90}]}, bridge={"x": 20, "z": 22})
    assert result.conditions[0].criteria["visibility"].value == np.inf


def test_without_her_own_limits_the_rules_is_used_and_marked(checked):
    assert G * np.array(still_water_moments(120, 18, 0.8)) == pytest.approx([210_643, 238_729], abs=1)
    result = checked()
    (bending,) = result.conditions[0].criteria
    amidships = result.conditions[0].strength.limits.bending[0].min()
    assert (amidships, bending.passed) == (pytest.approx(-210_643 * 1.7 / 1.5 / G, rel=1e-5), False)
    rule = result.conditions[0].strength.limits
    assert np.interp([12, 24, 36, 84, 108], rule.x, rule.bending[0]) / amidships == pytest.approx(
        [0.15, 0.575, 1, 1, 0.15]
    )
    assert "concept stage" in bending.source
    assert "concept-stage limit" in result.warnings[0]


@pytest.mark.parametrize(
    ("odd", "cause"), [({"lcg": 60}, '"Odd" has none'), ({"lcg": 60, "aft": 0, "fore": 9}, "is outside its ends")]
)
def test_a_weight_that_cannot_be_placed_leaves_no_strength(checked, odd, cause):
    result = checked({"weights": [*WEIGHTS, {"name": "Odd", "mass": 1, "kg": 5, **odd}]})
    assert (result.to_dict()["conditions"][0]["strength"], list(result.conditions[0].criteria)) == (None, [])
    assert "Strength is not checked" in result.warnings[0]
    assert cause in result.warnings[0]


def test_the_lightships_strips_are_tilted_to_its_stated_centre(checked, tmp_path):
    (tmp_path / "strips.csv").write_text("aft,fore,mass\n0,40,1000\n40,80,1000\n80,120,1000")
    light = {"mass": 3000, "kg": 5, "lcg": 60.4, "distribution": "strips.csv"}
    spread = checked({"lightship": True}, lightship=light).conditions[0].equilibrium.weights.distribution
    assert spread.mass == pytest.approx([985, 1000, 1015])
    with pytest.raises(InputError, match=r"centre at 60\.000 m, and lightship\.lcg is 5 m"):
        checked({"lightship": True}, lightship=light | {"lcg": 5})


@pytest.mark.parametrize("icing", [True, 0.5])
def test_ice_on_a_box(checked, icing):
    (found,) = checked({"draught": 6, "kg": 5, "icing": icing}).conditions
    ship, deck, sides = 120 * 18 * 6 * 1.025, icing * 0.03 * 120 * 18, icing * 0.015 * 120 * 4
    assert found.displacement == pytest.approx(ship + deck + 1.05 * sides)
    assert found.kg * found.displacement == pytest.approx(5 * ship + 10 * deck + sides * (1.05 * 6 + 1.10 * 2))


def test_ice_lies_on_the_decks_that_are_given(checked, tmp_path):
    (tmp_path / "decks.csv").write_text("name,area,vcg,lcg\nBridge top,100,25,10")
    ice = checked({"draught": 6, "kg": 5, "icing": True}, exposed_decks="decks.csv").conditions[0].equilibrium.ice
    assert (ice.items[0].mass, ice.items[0].kg, len(ice)) == (3, 25, 2)


def test_the_load_line_allows_for_fresh_water(checked):
    def load_line(mass):
        return checked({"displacement": mass, "kg": 5, "water_density": 1.0}, load_line=6).conditions[0].criteria[0]

    summer = 120 * 18 * 6 * 1.025
    assert (load_line(summer - 1).passed, load_line(summer + 1).passed) == (True, False)
    assert load_line(summer).limit == pytest.approx(6.15)


@pytest.mark.parametrize(("top", "passes"), [(14.0, True), (19.0, False), (23.0, False)])
def test_the_propeller_and_the_view_follow_the_trimmed_waterline(checked, top, passes):
    weights = [{"mass": 9000, "kg": 5, "lcg": 57}, {"mass": 100, "kg": 12, "aft": 70, "fore": 80, "top": top}]
    fittings = {"bridge": {"x": 10, "z": 22}, "propeller": {"x": 3, "z": 2.5, "diameter": 4}}
    (found,) = checked({"weights": weights}, **fittings).conditions
    slope = found.trim / 120
    assert found.criteria["propeller_immersion"].value == pytest.approx((found.draught_aft + 3 * slope - 0.5) / 4)
    # Where the line from the eye over each obstacle meets the water.
    falls = [(22 - z) / (x - 10) + slope for x, z in ((80, top), (120, 10))]
    hidden = 10 + (22 - found.draught_aft - 10 * slope) / min(falls) - 120 if min(falls) > 0 else np.inf
    view = found.criteria["visibility"]
    assert (view.value, view.limit, view.passed) == (pytest.approx(hidden), 240, passes)


@pytest.mark.slow
def test_each_condition_starts_a_sheet_and_nothing_is_wider_than_the_paper(browser, tmp_path):
    page = browser.new_page(viewport={"width": 688, "height": 1000})  # A4 less its margins, at 96 dots an inch.
    page.goto(fleetopt.save(fleetopt.check("cargo-ship"), tmp_path).as_uri())
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 688
    breaks = page.eval_on_selector_all(".sheet", "all => all.map(each => getComputedStyle(each).breakBefore)")
    assert breaks == ["page"] * 5
