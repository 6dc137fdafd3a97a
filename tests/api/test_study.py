import json
import math
import tomllib

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import criteria
import fleetopt
from fleetopt import InputError
from fleetopt.io import examples

FENCE = {
    "model": "formulas",
    "objective": "max:area",
    "variables": {"x": {"min": 0, "max": 10, "start": 1}, "y": {"min": 0, "max": 10, "start": 2}},
    "formulas": {"area": "x * y"},
    "constraints": {"fence": "x + 2 * y <= 8", "area": "area >= 1"},
}


class YardRule(criteria.RuleSet):
    name = "yard"

    def criteria(self, curve, ship):
        return [criteria.at_least("gm", ship.gm, 0.6, "m")]


def yard_steel(length, breadth, depth):
    return 0.11 * length * breadth * depth


@pytest.fixture(scope="module")
def feeder():
    return fleetopt.read_study("feeder", {"rules": ["imo"]})


@pytest.mark.slow
def test_a_notebook_from_study_to_stowage(tmp_path):
    (tmp_path / "loadlist.csv").write_text("port,length,weight,count\nA,20,13,300\nB,40,22,150\n")
    ax = Figure().subplots()

    study = fleetopt.read_study("feeder")
    study = study.replace({"economics.fuel_price": 700})
    best = fleetopt.optimise(study, rules=["imo", YardRule()])
    price = best.constraints["freeboard"].shadow_price
    trials = study.evaluate(best.design, breadth=np.linspace(20, 28, 1000))
    frame = trials.to_frame()
    own = study.replace(methods={"steel": yard_steel})
    fleetopt.plot.gz(fleetopt.check(best.ship).conditions["container_sea"], ax=ax)
    plan = fleetopt.stow(best.ship, tmp_path / "loadlist.csv")

    assert (best.status, best.study["economics"]["fuel_price"], math.isfinite(price)) == ("optimal", 700, True)
    assert best.constraints["container_sea.yard.gm"].active
    assert best.quantities["container_sea_gm"] == pytest.approx(
        0.6, abs=1.5e-4
    )  # The finish may leave a margin of 0.001.
    assert len(repr(best)) < 400
    assert (len(frame), frame["feasible"].all()) == (1000, False)
    assert {"breadth", "npv", "stability_reserve", "freeboard", "container_sea.imo.gm"} < set(frame)
    assert own.evaluate().quantities["lightship"] != study.evaluate().quantities["lightship"]
    assert "GM 0.600 m, at 1 rad" in [line.get_label() for line in ax.lines]
    assert (plan.status, plan.teu_loaded) == ("optimal", 600)
    # The files cannot hold the rule object, and must not pass without it.
    fleetopt.save(best, tmp_path / "out")
    for job, name in ((fleetopt.optimise, "result.json"), (fleetopt.check, "ship.toml")):
        with pytest.raises(InputError, match='"python:yard" was a Python object'):
            job(tmp_path / "out" / name)
    assert fleetopt.check(tmp_path / "out", rules=[YardRule()]).conditions[0].criteria["yard.gm"].passed


def test_a_batch_has_the_closed_form_of_every_design_that_fails_too():
    trials = fleetopt.Study.from_dict(FENCE).evaluate(x=np.array([[2], [5], [11]]), y=[1.0, 3.0])
    assert trials.to_frame().to_dict("list") == {
        "x": [2, 2, 5, 5, 11, 11],
        "y": [1, 3, 1, 3, 1, 3],
        "area": [2, 6, 5, 15, 11, 33],
        "fence": [0.5, 0, 1 / 8, -3 / 8, -5 / 8, -9 / 8],
        "area.margin": [1, 5, 4, 14, 10, 32],
        "x.min": pytest.approx([0.2, 0.2, 0.5, 0.5, 1.1, 1.1]),
        "y.min": pytest.approx([0.1, 0.3] * 3),
        "x.max": pytest.approx([0.8, 0.8, 0.5, 0.5, -0.1, -0.1]),
        "y.max": pytest.approx([0.9, 0.7] * 3),
        "feasible": [True, True, True, False, False, False],
    }


def test_a_batch_larger_than_a_chunk_keeps_its_order_and_takes_a_frame():
    x = np.linspace(0, 10, 4500)
    assert fleetopt.Study.from_dict(FENCE).evaluate(pd.DataFrame({"x": x})).quantities["area"] == pytest.approx(2 * x)


@pytest.mark.slow
def test_an_optimum_is_feasible_when_it_is_evaluated_again(feeder):
    """She lies on a criterion, where the approximation alone could say either."""
    study = feeder
    best = fleetopt.optimise(study, continuous=True)
    trials = study.evaluate(best.design, teu=best.design["teu"] + np.array([-150, 0, 0.01]))
    assert (trials.exact.tolist(), trials.feasible[1:].tolist()) == ([False, True, True], [True, False])
    found = {name: values[1] for name, values in trials.quantities.items()}
    assert found == pytest.approx(best.quantities | best.economics, rel=1e-9, abs=1e-8)
    crowd = study.evaluate(best.design, teu=np.full(25, best.design["teu"]))
    assert crowd.warnings == ["15 designs lie within the approximation's error of a limit. exact=True settles them."]


def test_a_design_that_sinks_fails_on_exact_geometry(feeder):
    trials = feeder.evaluate(teu=[1000, 9000], exact=True)
    assert np.isnan(trials.margins["container_sea.imo.gm"]).tolist() == [False, True]
    assert not trials.feasible[1]
    assert not feeder.replace(rules="solas").evaluate(teu=9000, exact=True).feasible[0]


def test_a_design_that_sinks_attains_no_index(feeder):
    found = feeder.replace(rules="solas").examine(teu=9000, length=124, exact=True).constraints
    indices = [found[f"solas.{name}"] for name in ("index", "deepest", "partial", "light")]
    assert [each.value for each in indices] == [0] * 4
    # She lacks the whole of each limit, a margin of −1, and is 44 m too long to be exempt, a margin of −11.
    assert [each.margin for each in indices] == pytest.approx([-1 / (1 + 1 / 11)] * 4)


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"bredth": 20}, 'Did you mean "breadth"'),
        ({"breadth": [1, 2], "depth": [1, 2, 3]}, r"breadth \(2,\), depth \(3,\)"),
        ({"breadth": "wide"}, "must be a number"),
        ({"breadth": np.nan}, "not finite"),
        ({"breadth": []}, "0 designs"),
        ({"breadth": np.ones((2000, 1)), "depth": np.ones(2000)}, "4,000,000 designs"),
    ],
)
def test_a_bad_batch_is_refused(feeder, variables, message):
    with pytest.raises(InputError, match=message):
        feeder.evaluate(**variables)


def test_replace_validates_a_copy_and_takes_numpys_numbers(feeder):
    changed = feeder.replace({"economics.years": np.int64(9), "route.legs[1].distance": np.float32(64)})
    assert (changed.to_dict()["economics"]["years"], changed.to_dict()["route"]["legs"][0]["distance"]) == (9, 64)
    assert feeder.to_dict()["economics"]["years"] == 20
    with pytest.raises(InputError, match=r'fuel_prize is not a known key\. Did you mean "fuel_price"'):
        feeder.replace({"economics.fuel_prize": 1})


def test_frames_are_read_as_the_tables_are():
    folder = examples.FOLDER / "sea-river"
    document = tomllib.loads((folder / "study.toml").read_text("utf-8"))
    frames = {name: pd.read_csv(folder / f"{name}.csv") for name in ("legs", "flows", "ports")}
    frames["ports"] = frames["ports"].set_index(frames["ports"].columns[0])
    study = fleetopt.Study.from_dict(document | {"route": document["route"] | frames})
    assert study.to_dict() == fleetopt.read_study("sea-river").to_dict()
    frames["legs"].iloc[2, 2] = -5
    with pytest.raises(InputError, match=r"route\.legs, row 3: distance is -5"):
        study.replace({"route.legs": frames["legs"]})


def test_each_sub_model_can_be_ones_own(feeder):
    methods = {
        "steel": yard_steel,
        "outfit": lambda teu: teu,
        "machinery": lambda power: power / 20,
        "power": lambda displacement, speed: displacement ** (2 / 3) * speed**3 / 500,
        "price": lambda steel, outfit, machinery: 1000 * (steel + 2 * outfit + 3 * machinery),
    }
    calm = {"propulsion.sea_margin": 0, "propulsion.head_seas": 0, "prices.series_exponent": 0}
    found = feeder.replace(calm, methods=methods).evaluate(speed=[15, 15]).quantities
    steel, power = 0.11 * 145 * 23 * 12.5, (1.025 * 145 * 23 * 8.5 * 0.7) ** (2 / 3) * 15**3 / 500 / 0.85
    assert found["power"] == pytest.approx([power] * 2)
    assert found["lightship"][0] == pytest.approx(steel + 1000 + power / 20)
    assert found["ship_price"][0] == pytest.approx(1000 * (steel + 2000 + 3 * power / 20))


def test_the_default_and_the_built_in_name_change_nothing(feeder):
    same = feeder.replace(
        methods=dict.fromkeys(["steel", "outfit", "machinery", "power", "price"], lambda default: default)
    )
    back = feeder.replace(methods={"steel": yard_steel}).replace(methods={"steel": "watson_gilfillan"})
    for study in (same, back):
        pd.testing.assert_frame_equal(study.evaluate().to_frame(), feeder.evaluate().to_frame(), rtol=1e-12)


def test_ones_own_power_sets_the_fuel_on_every_leg(feeder):
    quiet = feeder.replace({"propulsion.auxiliary_fuel_rate": 1e-12, "weights.bunker_range": 0})
    doubled = quiet.replace(methods={"power": lambda default: 2 * default, "machinery": lambda: 500})
    single = quiet.replace(methods={"machinery": lambda: 500})
    assert doubled.evaluate().quantities["fuel"] == pytest.approx(2 * single.evaluate().quantities["fuel"])


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        ({"steal": yard_steel}, 'Did you mean "steel"'),
        ({"steel": "mine"}, 'must be a function or "watson_gilfillan"'),
        ({"steel": lambda beam: beam}, 'the argument "beam" cannot be given'),
        ({"power": lambda teu: teu}, 'the argument "teu" cannot be given'),
        ({"steel": lambda: [1, 2, 3]}, "a number for each of its"),
        ({"steel": lambda: None}, "returned nothing"),
    ],
)
def test_a_bad_method_is_refused(feeder, methods, message):
    with pytest.raises(InputError, match=message):
        feeder.replace(methods=methods).evaluate()


def test_a_negative_weight_makes_a_design_infeasible(feeder):
    trials = feeder.replace(methods={"steel": lambda length: 100 * (length - 140)}).evaluate(length=[130, 150])
    assert np.isnan(trials.quantities["npv"]).tolist() == [True, False]
    assert not trials.feasible[0]


@pytest.mark.parametrize(
    ("rules", "message"),
    [([YardRule], "neither a name nor an instance"), ([YardRule(), YardRule()], "the same name"), ([3], "neither")],
)
def test_a_bad_rule_object_is_refused(feeder, rules, message):
    with pytest.raises(InputError, match=message):
        feeder.replace(rules=rules)


@pytest.mark.slow
def test_ones_own_function_and_rule_reach_the_workers_and_are_never_resumed(feeder, tmp_path):
    factor = [1.2]
    own = feeder.replace(rules=["imo", YardRule()], methods={"steel": lambda default: factor[0] * default})

    def swept():
        prices = {"economics.fuel_price": [600, 700]}
        return fleetopt.sweep(own, prices, continuous=True, workers=2, resume_in=tmp_path).runs[0].objective.value

    # More steel by its coefficient is the same model by another road.
    same = feeder.replace({"weights.steel_coefficient": 1.2 * 0.0327}, rules=["imo", YardRule()])
    expected = fleetopt.optimise(same, continuous=True).objective.value
    assert swept() == pytest.approx(expected, rel=1e-6)
    factor[0] = 1.0
    assert swept() > 1.01 * expected


def test_a_result_does_not_repeat_without_its_function(feeder, tmp_path):
    document = feeder.replace(methods={"steel": yard_steel}).to_dict()
    (path := tmp_path / "result.json").write_text(json.dumps({"study": document}))
    with pytest.raises(InputError, match=r"methods\.steel was a function, python:yard_steel"):
        fleetopt.read_study(path)
    assert fleetopt.read_study(path, methods={"steel": yard_steel}).to_dict() == document
