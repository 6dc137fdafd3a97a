"""Rule sets as users name, set and write them."""

import pickle
import re
from math import asin, degrees
from pathlib import Path

import numpy as np
import pytest

from criteria import RULE_SETS
from criteria.imo import Imo
from criteria.prs import Prs
from criteria.rhine import Rhine
from fleetopt import InputError
from fleetopt.io.documents import Document
from fleetopt.io.rule_sets import read_rule_sets

IMO_BY_HAND = """
format = 1
[settings]
pressure = 504
[quantities]
steady = "wind_lever(pressure)"
end = "min(40, flooding_angle)"
[[criteria]]
id = "area_0_30"
require = "area(0, 30) >= 0.055"
[[criteria]]
id = "area_0_40"
require = "area(0, end) >= 0.09"
[[criteria]]
id = "area_30_40"
require = "area(30, end) >= 0.03"
[[criteria]]
id = "gz_30"
require = "max_gz(30, flooding_angle) >= 0.2"
[[criteria]]
id = "angle_of_max"
require = "angle_of_max_to(flooding_angle) >= 25"
[[criteria]]
id = "gm"
require = "gm >= 0.15"
[[criteria]]
id = "wind_heel"
require = "heel(steady) <= min(16, 0.8 * deck_edge_angle)"
[[criteria]]
id = "weather"
require = "weather_ratio(steady, 1.5 * steady, roll_angle) >= 1"
"""
BOX = """
format = 1
speed = 10.0
[hull]
form = "box"
length = 60.0
breadth = 12.0
depth = 6.0
draught = 3.0
[[conditions]]
name = "Loaded"
draught = 3.0
kg = 4.0
"""


def one(requirement, before=""):
    return f'{before}\n[[criteria]]\nid = "it"\nrequire = "{requirement}"\n'


@pytest.fixture
def document(tmp_path):
    return Document(tmp_path / "ship.toml", {}, [tmp_path / "ship.toml"])


@pytest.fixture
def own(tmp_path, document):
    def read(text, **settings):
        (tmp_path / "My rules.toml").write_text(text, encoding="utf-8")
        return read_rule_sets(["My rules.toml"], {"my_rules": settings}, document)[0]

    return read


def test_imo_written_by_a_user_and_pickled_gives_the_built_in_values_and_margins(own, curve, ship):
    rules = pickle.loads(pickle.dumps(own(IMO_BY_HAND, pressure=300)))
    rise = np.linspace(-1, 3, 41)
    levers, ships = curve().with_kg_increased(rise), ship(flooding_angle=48.0).with_kg_increased(rise)
    for mine, built_in in zip(rules.judge(levers, ships), Imo(wind_pressure=300.0).judge(levers, ships), strict=True):
        assert (mine.id, mine.sense) == (built_in.id.replace("imo", "my_rules"), built_in.sense)
        for part in ("value", "limit", "margin", "margin_per_limit"):
            np.testing.assert_allclose(getattr(mine, part), getattr(built_in, part), atol=1e-12, err_msg=mine.id)


@pytest.mark.parametrize(
    ("measure", "expected"),
    [
        ("gz(-12)", -0.25),
        ("slope(24)", 0.625),
        ("min_gz(12, 48)", 0.25),
        ("second_intercept(0.25)", 60),
        ("vanishing_angle", 72),
        ("angle_of_max", 36),
        ("angle_of_max_to(31)", 31),
        ("last_angle", 90),
        ("capsizing_lever(28, 90)", 0.159679),
        ("roll_period", 11.2006),
        ("turning_lever(0.2)", 0.2 * (14 * 1852 / 3600) ** 2 / 100 * 3.3 / 9.81),
        ("2 * heel(0.1)", 2 * degrees(asin(0.2)) / 2.5),
        ("flooding_angle + deck_containers", 181),
    ],
)
def test_each_measure_has_its_closed_form(own, curve, ship, judged, measure, expected):
    assert judged(own(one(f"{measure} >= 0")), curve(), ship())["it"].value == pytest.approx(expected, rel=5e-6)


def test_a_limit_on_the_range_has_the_built_in_margin(own, curve, ship, judged):
    mine, built_in = (judged(rules, curve(), ship()) for rules in (own(one("vanishing_angle >= 60")), Prs()))
    assert mine["it"].margin == built_in["range"].margin


@pytest.mark.parametrize("requirement", ["sqrt(-gm) <= 1", "heel(log(-gm)) <= 90", "1 <= 1 / (gm - gm)", "gz(95) <= 9"])
def test_a_criterion_with_no_value_fails_with_a_finite_margin(own, curve, ship, judged, requirement):
    assert judged(own(one(requirement)), curve(), ship())["it"].margin == -10


def test_a_needed_fact_is_asked_for_and_may_have_any_name(own, curve, ship, judged):
    text = one("gm >= copy", 'needs = ["copy"]')
    assert judged(own(text, copy=1), curve(), ship())["it"].margin == pytest.approx(0.25)
    with pytest.raises(InputError, match=r"ship\.toml: rule_settings\.my_rules\.copy is missing"):
        own(text).judge(curve(), ship())
    with pytest.raises(InputError, match=r'my_rules\.cpy is not a known key\. Did you mean "copy"'):
        own(text, cpy=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 1", "criteria is missing"),
        ("format = 2", "Upgrade fleetopt"),
        (one("gm"), r"criteria\[1\].require: a constraint needs exactly one"),
        (one("bredth >= 1"), 'Did you mean "breadth"'),
        (one("area(30) >= 1"), r"area\(\) takes 2"),
        (one("gm >= 1") * 2, r"criteria\[2\].id"),
        (one("gm >= 1", "[settings]\ngm = 1"), '"gm" is taken'),
        (one("gm >= 1", "[settings]\nlambda = 1"), "cannot stand in a formula"),
        (one("gm >= a", '[quantities]\na = "b"\nb = "1"'), 'quantities.a: "b" is not a known name'),
        (one("gm >= 1") * 201, "at most 200"),
    ],
    ids=lambda text: text[-25:],
)
def test_a_faulty_rule_file_is_refused_with_the_place_and_cause(own, text, message):
    with pytest.raises(InputError, match=f"My rules.toml: .*{message}"):
        own(text)


def test_settings_reach_a_built_in_rule_set(document):
    settings = {"rhine": {"secured": True, "holds": [[40, 10]], "top_speed": 9}, "prs": {"round_roll": True}}
    expected = [Rhine(secured=True, holds=[[40, 10]], top_speed=9.0), Imo()]
    assert read_rule_sets(["Rhine", "imo", "IMO"], settings, document) == expected
    assert read_rule_sets(["none"], settings, document) == []


@pytest.mark.parametrize(
    ("names", "settings", "message"),
    [
        ([], {}, "no rule set is named"),
        (["imo", "none"], {}, "cannot stand beside"),
        (["grian"], {}, 'Did you mean "grain"'),
        (["absent.toml"], {}, "no rule file absent.toml"),
        (["imo"], {"rine": {"secured": True}}, 'Did you mean "rhine"'),
        (["imo"], {"rs": {"area": "R4"}}, "rule_settings.rs.area is 'R4'"),
        (["imo"], {"imo": {"wind": 1}}, "rule_settings.imo.wind is not a known key"),
        (["grain"], {"grain": {"heeling_moment": -1}}, "heeling_moment is -1, and must be at least 0"),
        (["rhine"], {"rhine": {"holds": [[40]]}}, r"holds must be a list of \[length, breadth\]"),
    ],
)
def test_faulty_names_and_settings_are_refused(document, names, settings, message):
    with pytest.raises(InputError, match=f"ship.toml: .*{message}"):
        read_rule_sets(names, settings, document)


def test_settings_of_a_rule_set_that_is_not_in_force_are_noted(document):
    read_rule_sets(["imo"], {"harbour": {"pull": 1}}, document)
    assert "rule_settings.harbour is not used" in document.warnings[0]


@pytest.mark.parametrize(
    ("names", "message"), [(["imo.toml"], "built-in"), (["a.toml", "old\\a.toml"], "would both be")]
)
def test_two_rule_sets_cannot_share_a_name(tmp_path, document, names, message):
    (tmp_path / "old").mkdir()
    for name in names:
        (tmp_path / name.replace("\\", "/")).write_text(one("gm >= 1"))
    with pytest.raises(InputError, match=message):
        read_rule_sets(names, {}, document)


def test_check_takes_a_rule_file_from_the_working_folder(cli, tmp_path, monkeypatch):
    (tmp_path / "ships").mkdir()
    (tmp_path / "ships" / "box.toml").write_text(BOX)
    (tmp_path / "stiff.toml").write_text(one("gm >= 2"))
    monkeypatch.chdir(tmp_path)
    run = cli("check", "ships/box.toml", "--rules", "stiff.toml", "--json")
    (condition,) = run.json["conditions"]
    assert (run.status, condition["criteria"][0]["id"]) == (1, "stiff.it")
    assert condition["max_kg"] == pytest.approx(1.5 + 12**2 / (12 * 3) - 2)


def test_grain_needs_its_moment_which_each_condition_may_give(cli, tmp_path):
    path = tmp_path / "box.toml"
    path.write_text(BOX)
    run = cli("check", path, "--rules", "grain")
    assert (run.status, "rule_settings.grain.heeling_moment" in run.err) == (2, True)
    path.write_text(BOX + "rule_settings.grain.heeling_moment = 200.0")
    assert cli("check", path, "--rules", "grain").status == 0


def test_the_rules_command_lists_and_describes(cli, tmp_path):
    listed = cli("rules", "--json").json["rule_sets"]
    assert [each["name"] for each in listed] == list(RULE_SETS)
    assert all(each["edition"] and each["sourcing"] for each in listed)
    assert re.search(r"heeling_moment +must be given", cli("rules", "grain").out)
    (tmp_path / "own.toml").write_text(IMO_BY_HAND)
    assert "own.wind_heel" in cli("rules", tmp_path / "own.toml").out
    assert cli("rules", "imp").status == 2


def test_the_manual_names_every_criterion_and_setting(cli):
    manual = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
    for each in cli("rules", "--json").json["rule_sets"]:
        criteria = [criterion["id"].split(".")[1] for criterion in each["criteria"]]
        for name in (each["name"], *criteria, *(setting["name"] for setting in each["settings"])):
            assert f"`{name}`" in manual
