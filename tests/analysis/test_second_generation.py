"""The rule set ``sgisc`` on whole ships."""

import json
from dataclasses import replace

import numpy as np
import pytest

import fleetopt
from criteria import rolling
from criteria.imo import Imo
from criteria.limiting import limiting_kg
from criteria.sgisc import Sgisc
from criteria.waves import KmChanges
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limiting_kg import kg_limits
from tests import booklets

BRIDGE = {"x": 30.0, "z": 30.0}


@pytest.fixture(scope="module")
def worked(validation_data):
    return json.loads((validation_data / "waves" / "flared_a.json").read_text())


@pytest.fixture(scope="module")
def flared(validation_data, worked, tmp_path_factory):
    offsets = (validation_data / "waves" / "flared_a_offsets.csv").as_posix()
    text = 'speed = 20\nrules = ["sgisc"]\nbridge = { x = 22.5, z = 34 }\n'
    text += f'[hull]\nfile = "{offsets}"\nlength = 150\ndepth = 14\ndraught = 8.5\nbilge_keel_area = 36\n'
    text += "".join(f'[[conditions]]\nname = "{kg}"\ndraught = 8.5\nkg = {kg}\n' for kg in worked["case"]["kg"])
    (path := tmp_path_factory.mktemp("flared") / "ship.toml").write_text(text)
    return fleetopt.read_ship(path)


def afloat(ship, name, **particulars):
    return Equilibrium(replace(ship, particulars={**ship.particulars, **particulars}), ship.conditions[name])


def swept(one, kg, rules=None):
    rise = kg - one.particulars.kg
    found = (rules or Sgisc()).criteria(one.curve.with_kg_increased(rise), one.particulars.with_kg_increased(rise))
    return {each.id: each for each in found}


@pytest.mark.slow
def test_the_worked_hull(flared, worked):
    result = fleetopt.check(flared, draughts=[8.5])
    for found, expected in zip(result.to_dict()["conditions"], worked["conditions"], strict=True):
        levels, passed = found["second_generation"], {each["id"]: each["passed"] for each in found["criteria"]}
        assert levels["parametric_roll_1"] == pytest.approx(expected["parametric_1"]["ratio"], rel=1e-3)
        assert levels["parametric_roll_2"] == pytest.approx(expected["parametric_2_first"]["c1"], abs=1e-12)
        assert levels["pure_loss_1"] == pytest.approx(expected["pure_loss_1"]["gm_min"], abs=3e-4)
        assert levels["acceleration_1"] == pytest.approx(expected["acceleration_1"]["acceleration"], rel=1e-3)
        assert passed["sgisc.parametric_roll"] == (
            expected["parametric_1"]["passed"] or expected["parametric_2_first"]["passed"]
        )
        assert passed["sgisc.pure_loss"] == expected["pure_loss_1"]["passed"]
        assert passed["sgisc.acceleration"] == expected["acceleration_1"]["passed"]
        assert found["max_kg"] == pytest.approx(expected["kg"] + expected["pure_loss_1"]["gm_min"] - 0.05, abs=3e-4)


@pytest.mark.slow
def test_gm_in_the_worked_waves(flared, worked):
    ship = afloat(flared, "9.5").particulars
    gm = ship.gm + ship.ask(KmChanges((150.0,), (5.01,), rolling.WAVES.crests))[0, 0]
    assert gm == pytest.approx([each["gm"] for each in worked["wave"]["positions"]], abs=5e-4)
    gm, expected = ship.gm + ship.ask(rolling.WAVES)[0], worked["conditions"][0]["parametric_2_first"]["waves"]
    assert gm.mean(axis=1) == pytest.approx([each["mean_gm"] for each in expected], abs=3e-4)
    assert np.ptp(gm, axis=1) / 2 == pytest.approx([each["delta_gm"] for each in expected], abs=3e-4)


@pytest.mark.slow
def test_a_slow_ship_escapes_some_waves_and_her_kg_splits_into_bands(flared):
    slow = afloat(flared, "9.75", speed=11.7)
    assert Sgisc().levels(slow.particulars).parametric_roll_2 == pytest.approx([0.337683])
    limits, kg = kg_limits(slow), np.linspace(0.0, 11.0, 2201)
    passes = np.min(np.broadcast_arrays(*(each.margin for each in swept(slow, kg).values())), axis=0) >= 0
    assert [(gap.low < 9.75 < gap.high, gap.criterion) for gap in limits.gaps] == [(True, "sgisc.parametric_roll")]
    assert np.ravel(limits.bands(0.0)[::-1]) == pytest.approx(kg[1:][np.diff(passes)], abs=0.005)


@pytest.mark.slow
def test_the_limiting_kg_is_not_under_a_kg_that_passes(flared):
    slow, rules = afloat(flared, "9.75", speed=11.7), [Imo(), Sgisc()]
    limit = limiting_kg(rules, slow.curve.with_kg_increased(0.08), slow.particulars.with_kg_increased(0.08))
    assert limit == (pytest.approx([slow.position.km - 0.15]), ["imo.gm"])


@pytest.mark.slow
@pytest.mark.parametrize("speed", [11.7, 20.0])
def test_margins_are_continuous_and_have_the_sign_of_the_levels(flared, speed):
    one, kg = afloat(flared, "9.5", speed=speed), np.linspace(1.0, 11.0, 4001)
    found, levels = swept(one, kg), Sgisc().levels(one.particulars.with_kg_increased(kg - 9.5))
    gm = one.position.km - kg
    verdicts = {
        "parametric_roll": (gm > 0)
        & ((levels.parametric_roll_1 <= levels.parametric_limit) | (levels.parametric_roll_2 <= 0.06)),
        "pure_loss": (levels.pure_loss_1 >= 0.05) | (levels.froude_number <= 0.24),
        "acceleration": (gm <= 0.08 * 24) | (levels.acceleration_1 <= 4.64),
    }
    for name, passes in verdicts.items():
        np.testing.assert_array_equal(found[name].margin >= 0, passes, name)
        heights = kg
        for _ in range(4):
            steps = np.diff(swept(one, heights)[name].margin)
            worst = np.abs(np.diff(steps)).argmax()
            heights = np.linspace(heights[worst], heights[worst + 2], 200)
        assert np.abs(steps).max() < 1e-3, name


def box(ship_file, *, kg=7.5, condition=None, **top):
    loaded = {"name": "Loaded", "draught": 5.0, "kg": kg, **(condition or {})}
    return fleetopt.read_ship(ship_file(loaded, **{"speed": 16, "rules": ["sgisc"], "bridge": BRIDGE} | top))


def test_a_box_has_no_swing_of_gm_and_passes_with_its_wall_sides(ship_file):
    one = afloat(box(ship_file), "Loaded")
    levels = Sgisc().levels(one.particulars)
    assert (levels.parametric_roll_1, levels.flare, levels.pure_loss_1) == pytest.approx((0, 1, one.gm), abs=1e-4)
    assert swept(one, np.array([7.5]))["parametric_roll"].margin > 0.999


def test_free_surfaces_count_except_for_acceleration(ship_file):
    solid, slack = (
        Sgisc().levels(afloat(box(ship_file, condition={"free_surface_moment": moment}), "Loaded").particulars)
        for moment in (0.0, 0.3 * 10_250)
    )
    assert slack.pure_loss_1 == pytest.approx(solid.pure_loss_1 - 0.3)
    assert slack.acceleration_1 == pytest.approx(solid.acceleration_1)


def test_the_dead_ship_is_milder_than_the_weather_criterion_only_in_a_long_roll(ship_file):
    one = afloat(box(ship_file), "Loaded")
    kg = one.position.km - np.array([2.0, 0.1])
    curve, ship = one.curve.with_kg_increased(kg - 7.5), one.particulars.with_kg_increased(kg - 7.5)
    old, new = (each.gust(curve, ship) for each in (Imo(), Sgisc()))
    ratio = (new.steady_heel - new.windward_heel) / (old.steady_heel - old.windward_heel)
    assert ratio == pytest.approx([1, np.sqrt(0.020 / 0.035)])


@pytest.mark.parametrize(
    ("speed", "settings", "passes"), [(18, {}, True), (19, {}, False), (19, {"surf_riding_length": 100}, True)]
)
def test_surf_riding(ship_file, speed, settings, passes):
    found = swept(afloat(box(ship_file, speed=speed), "Loaded"), np.array([7.5]), Sgisc(**settings))
    assert (found["surf_riding"].margin >= 0) == passes


def test_tumblehome_cannot_pass_level_1(ship_file):
    found = swept(afloat(box(ship_file), "Loaded"), np.array([7.5]), Sgisc(flare=0.98))
    assert found["pure_loss"].margin < 0 < found["parametric_roll"].margin


def test_a_failure_and_the_sourcing_are_worded(cli, ship_file):
    path = ship_file({"draught": 5.0, "kg": 4.0}, speed=16, rules=["sgisc"])
    run = cli("check", path, "--draughts", "5")
    assert run.status == 1
    assert "not shown to be safe at this level by sgisc.acceleration" in run.out
    assert "recalled, not seen" in run.out
    assert "No bridge is given" in run.err


def test_without_a_speed_she_is_refused(ship_file):
    with pytest.raises(fleetopt.InputError, match="needs her service speed"):
        fleetopt.check(box(ship_file, speed=0))


def with_kb(draughts):
    head, *rows = booklets.hydrostatics(draughts=draughts)
    return [[*head, "KB"], *([*row, row[0] / 2] for row in rows)]


def test_level_1_from_a_booklet(barge_booklet):
    top = {"speed": 14, "rules": ["sgisc"], "bridge": BRIDGE}
    path = barge_booklet(with_kb(np.arange(2.0, 9.1, 0.5).tolist()), condition={"lcg": None}, top=top)
    result = fleetopt.check(path, draughts=[2.5, 4.0])
    levels = result.conditions[0].second_generation
    assert (levels.parametric_roll_1, levels.pure_loss_1) == pytest.approx((0, booklets.km(4) - 5), abs=3e-3)
    assert np.isnan(levels.parametric_roll_2)
    assert result.limiting_kg[0].criteria[0] is None
    assert any("left out at 1 of the draughts" in each for each in result.warnings)
    assert any("only level 1" in each for each in result.warnings)


def test_a_booklet_that_falls_short_says_what_it_lacks(barge_booklet):
    top = {"speed": 14, "rules": ["sgisc"]}
    with pytest.raises(fleetopt.InputError, match="needs KB"):
        fleetopt.check(barge_booklet(top=top))
    path = barge_booklet(with_kb(booklets.DRAUGHTS), top=top)
    with pytest.raises(fleetopt.InputError, match=r"draught of 9 m is outside .* rule_settings.sgisc.flare"):
        fleetopt.check(path)
    assert fleetopt.check(path, draughts=[4.0], settings={"rule_settings.sgisc.flare": 1}).conditions[0].criteria


@pytest.mark.slow
def test_the_chart_names_each_criterion_that_governs():
    from matplotlib.figure import Figure

    result = fleetopt.check("cargo-ship", rules="imo,sgisc,rs", draughts="4:7:0.5")
    axes = fleetopt.plot.limiting_kg(result, ax=Figure((9, 6), layout="constrained").subplots())
    names = {name for each in result.limiting_kg for name in (*each.criteria, *each.min_criteria) if name}
    assert "sgisc.acceleration" in names
    labels = {each.id: each.label.partition(" ")[2] for each in result.conditions[0].criteria}
    assert {labels[name] for name in names} <= {each.get_text() for each in axes.texts}


@pytest.mark.slow
@pytest.mark.parametrize(("mode", "side"), [("parametric_roll", "max"), ("acceleration", "min")])
def test_an_optimum_rests_on_the_limit_that_check_finds(own_study, mode, side):
    sizes = {"length": 150, "breadth": 22, "draught": 8.5, "depth": 14, "block_coefficient": 0.62}
    study = own_study({"kg": (5, 10)}, f"{side}:kg", stability={**sizes, "kg": "kg", "speed": 17})
    best = fleetopt.optimise(study, rules="sgisc")
    found = fleetopt.check(best.ship, draughts=[8.5]).conditions[0]
    assert best.design["kg"] == pytest.approx(getattr(found, f"{side}_kg"), abs=1e-4)
    assert getattr(found, f"{side}_kg_criterion") == f"sgisc.{mode}"
    assert best.constraints[f"design.sgisc.{mode}"].margin == pytest.approx(0, abs=1e-3)
