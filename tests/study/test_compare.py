"""A comparison whose every optimum is known: the cost is the breadth, and each rule set asks for more of it."""

import csv
from dataclasses import dataclass

import pytest

import fleetopt
from criteria import RuleSet, at_least
from fleetopt.report.pages import page_of
from fleetopt.ship.midship import MidshipSection

pytestmark = pytest.mark.slow

HULL = {"length": 100, "breadth": "breadth", "draught": 6, "depth": 9, "block_coefficient": 0.7, "kg": 4}
LEAST = {"lax": 14.0, "yard": 16.0, "canal": 18.0, "ocean": 30.0}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compare")
    for name, least in LEAST.items():
        (folder / f"{name}.toml").write_text(f'[[criteria]]\nid = "wide"\nrequire = "breadth >= {least}"\n')
    (folder / "study.toml").write_text(
        'model = "formulas"\nobjective = "min:cost"\nrules = ["lax.toml"]\nunits = { cost = "$", breadth = "m" }\n'
        'variables.breadth = { min = 15, max = 20 }\nformulas.cost = "1000 * breadth"\n'
        + "".join(f"stability.{key} = {value!r}\n" for key, value in HULL.items())
    )
    return folder


@pytest.fixture(scope="module")
def compared(folder):
    rules = "lax.toml,lax.toml+yard.toml,lax.toml+yard.toml+canal.toml,ocean.toml"
    result = fleetopt.compare(folder / "study.toml", rules=rules, seed=3)
    fleetopt.save(result, folder / "out")
    return result


def test_each_join_is_priced_against_the_one_before(compared):
    step = compared.steps["lax+yard+canal"]
    assert {name: each.against for name, each in compared.steps.items()} == {
        "lax": "none",
        "lax+yard": "lax",
        "lax+yard+canal": "lax+yard",
        "gm": "none",
    }
    assert (step.objective, step.share, step.changes["breadth"]) == pytest.approx((2000, 2 / 16, 2), rel=1e-4)
    assert (step.governing, step.governing_is_active) == ("design.canal.wide", True)
    assert compared.prices["lax+yard+canal"].objective == pytest.approx(3000, rel=1e-4)
    assert (compared.steps["lax"].objective, compared.steps["lax"].governing) == (0, None)


def test_each_column_is_explained(compared):
    _, free, _, dearest, impossible, _ = page_of(compared).summary
    assert free.startswith("lax, against no rules: it costs nothing")
    for words in ("against lax+yard: CANAL", "governs", "breadth +2.00 m", "raises cost by $2,000 (12.5 %)"):
        assert words in dearest
    assert impossible.startswith("Under ocean no feasible design was found. The nearest misses")


def test_a_set_that_is_only_part_of_a_join_has_its_own_verdict(compared, folder):
    with (folder / "out" / "passes.csv").open(encoding="utf-8-sig") as stream:
        rows = {row["Design"]: row for row in csv.DictReader(stream)}
    assert "ocean" not in rows
    for design, breadth in {"none": 15, "lax+yard": 16, "lax+yard+canal": 18}.items():
        assert {name: rows[design][name] == "pass" for name in LEAST} == {
            name: breadth >= LEAST[name] for name in LEAST
        }


def test_optima_that_are_one_design_are_drawn_once(compared, folder):
    page = (folder / "out" / "report.html").read_text("utf-8")
    assert [page.count(f"B {breadth}.00 m, D 9.00 m, T 6.00 m") for breadth in (15, 16, 18)] == [1, 1, 1]
    assert "lax = gm = none" in page


def test_its_result_repeats_it_and_serves_as_the_study_with_its_own_rules(compared, folder):
    assert fleetopt.compare(folder / "out" / "result.json").to_dict() == compared.to_dict()
    assert fleetopt.read_study(folder / "out" / "result.json").to_dict()["rules"] == [str(folder / "lax.toml")]


@dataclass(frozen=True)
class Wide(RuleSet):
    name = "wide"

    def criteria(self, curve, ship):
        return [at_least("breadth", ship.breadth, 16.5, "m")]


def test_integers_can_leave_the_governing_criterion_slack(folder):
    result = fleetopt.compare(folder / "study.toml", rules=[Wide()], settings={"variables.breadth.whole": True})
    step = result.steps["wide"]
    assert (step.changes, step.governing, step.governing_is_active) == ({"breadth": 2}, "design.wide.breadth", False)
    assert "rules out the earlier design" in page_of(result).summary[1]


def test_a_midship_section_has_the_hulls_area_and_its_spaces_inside_it():
    import shapely

    ship = fleetopt.read_ship("cargo-ship")
    section = MidshipSection.from_ship(ship)
    immersed = section.hull & shapely.box(-50, -1, 50, 5.0)
    assert immersed.area == pytest.approx(ship.body.hydrostatics([5.0]).midship_section_area[0], rel=1e-6)
    assert {"hold", "ballast"} <= {kind for kind, _ in section.spaces}
    assert all(section.hull.buffer(0.05).contains(shape) for _, shape in section.spaces)
