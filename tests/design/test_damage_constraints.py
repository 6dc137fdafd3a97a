"""The rule sets solas and marpol in a study."""

import numpy as np
import pytest

import fleetopt
from fleetopt.design.flooded import FloodedDesigns, Holed
from series60 import Hull, Section
from series60.hull import gauss_stations

SIZES = ("length", "breadth", "draught", "depth", "block_coefficient")
COASTER = dict(zip(SIZES, (110, 16.5, 7, 9.2, 0.78), strict=True))
TANKER = dict(zip(SIZES, (165, 31, 14.3, 20, 0.8), strict=True)) | {"engine_margin": 1}


@pytest.fixture
def study_of(tmp_path):
    def read(kind, deadweight, rules, variables=""):
        path = tmp_path / "study.toml"
        path.write_text(
            f'ship_type = "{kind}"\nrules = {rules}\n[variables]\ndeadweight = {deadweight}\nspeed = 12\n{variables}'
        )
        return fleetopt.read_study(path)

    return read


def value(study, name, design, exact):
    return study.examine(**design, exact=exact).constraints[name].value


def test_the_closed_form_is_exact_for_a_box_that_is_flooded_amidships(ship_of):
    """Her middle fifth is lost, so she is a box of 80 m on 6.25 m, whose deck edge dips at 12°."""
    from series60.forms import Box

    bare = {"forecastle": {"length": 0}, "poop": {"length": 0}, "hatch": {"height_m": 0}}
    concept = ship_of(Box(), block_coefficient=1.0, hull=bare, arrangement={"double_bottom": 1e-6})
    holed = Holed(*np.array([40.0, 60.0, 1.0, 1.0, 0.0, 0.0])[:, None, None])
    heels, gm = np.array([5.0, 15.0, 25.0, 35.0]), 2.5 + 16**2 / 60 - 5.5
    found = FloodedDesigns(concept, np.full((1, 1, 1), 5.0), np.full((1, 1, 1), gm), holed).levers(heels)
    outline = np.array([[-8.0, 0.0], [8.0, 0.0], [8.0, 8.0], [-8.0, 8.0]])
    sections = [Section(x, weight, [outline]) for x, weight in zip(*gauss_stations([0, 80]), strict=True)]
    box = Hull(sections, length=80, breadth=16, depth=8)
    assert found.ravel() == pytest.approx(box.gz(1.025 * 8000, 5.5, heels), abs=1e-4)


@pytest.mark.slow
def test_the_index_is_that_of_the_exported_ship_and_every_condition_passes(study_of, tmp_path):
    study = study_of("multipurpose", 7500, ["imo", "solas"], "holds = { min = 1, max = 4 }")
    result = fleetopt.optimise(study)
    index = result.constraints["solas.index"]
    assert (result.status, index.passed) == ("optimal", True)
    fleetopt.save(result, tmp_path / "out")
    assert fleetopt.damage(result.ship).attained == pytest.approx(index.value, abs=1e-6)
    exported = fleetopt.damage(tmp_path / "out/ship.toml")  # Its KGs are rounded down.
    assert (exported.passed, exported.attained) == (True, pytest.approx(index.value, abs=1e-3))
    checked = fleetopt.check(tmp_path / "out/ship.toml", draughts=[5])
    assert all(each.criteria["solas.gm"].passed and each.passed for each in checked.conditions)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "name", "design", "step"),
    [
        ("multipurpose", "solas.index", COASTER | {"holds": 2}, {"holds": 3}),
        ("multipurpose", "solas.index", COASTER | {"holds": 2}, {"draught": 6.5}),
        ("tanker", "marpol.survival", TANKER | {"holds": 6}, {"breadth": 32}),
    ],
)
def test_the_estimate_changes_about_as_the_full_calculation_does(study_of, kind, name, design, step):
    study = study_of(kind, 7500, [name.partition(".")[0]], "holds = { min = 1, max = 9 }")
    estimated, full = (
        value(study, name, design | step, exact) - value(study, name, design, exact) for exact in (False, True)
    )
    assert 0.4 < estimated / full < 2.5


@pytest.mark.slow
def test_marpol_is_judged_as_check_judges_her(study_of):
    trial = study_of("tanker", 50000, ["marpol"]).examine(**TANKER, exact=True)
    margins = [each.criteria["marpol.survival"].value for each in fleetopt.check(trial.ship, draughts=[14]).conditions]
    assert min(margins) == pytest.approx(trial.constraints["marpol.survival"].value, abs=1e-6)
    assert sum("type A freeboard" in each for each in trial.warnings) == 1


@pytest.mark.slow
def test_solas_asks_nothing_under_80_m(study_of):
    study, design = study_of("multipurpose", 2500, ["solas"], "holds = 1"), COASTER | {"breadth": 13, "draught": 5.5}
    lengths = np.array([80 - 1e-6, 80 + 1e-6])
    margins = study.evaluate(**design | {"length": lengths, "depth": 7}, exact=False).margins["solas.index"]
    assert margins[1] < 0 < margins[0] < margins[1] + 1e-5
    short = study.examine(**design | {"length": 79, "depth": 7}, exact=True)
    assert short.constraints["solas.index"].passed
    assert all(each.criteria["solas.gm"].passed for each in fleetopt.check(short.ship, draughts=[5]).conditions)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "design", "rule"), [("multipurpose", COASTER, "solas"), ("tanker", TANKER, "marpol")])
def test_a_study_without_its_damage_rule_says_so(study_of, kind, design, rule):
    def count(rules):
        warnings = study_of(kind, 7500, rules).examine(**design, exact=False).warnings
        return sum(f'Add "{rule}" to rules.' in each for each in warnings)

    assert (count(["imo"]), count(["imo", rule])) == (1, 0)
