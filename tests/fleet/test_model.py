"""The fleet model as a whole."""

import csv
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import fleetopt
from fleetopt.core.criterion_results import item
from fleetopt.design.service import DRAUGHT_ROUNDING
from tests.inside import definition


@pytest.mark.parametrize(
    ("kind", "cargo", "conditions"),
    [
        (None, None, ["container_sea.imo", "general_sea.imo", "container_river.river"]),
        (None, "container", ["container_sea.imo", "container_river.river"]),
        (None, "bulk", ["general_sea.imo"]),
        ("sea", None, ["container_sea.imo", "general_sea.imo"]),
        ("sea", "container", ["container_sea.imo"]),
        ("river", None, ["container_river.river", "general_river.river"]),
        ("river", "container", ["container_river.river"]),
        ("river", "general", ["general_river.river"]),
    ],
)
def test_conditions_that_do_not_apply_are_dropped(evaluated, kind, cargo, conditions):
    evaluation, constraints = evaluated(kind=kind, cargo=cargo)
    assert list(dict.fromkeys(name.rsplit(".", 1)[0] for name in evaluation.stability))[: len(conditions)] == conditions
    assert len(evaluation.equilibria) == 2 * len(conditions) + 2
    assert ("fit_along" in constraints) == (cargo in (None, "container"))
    assert ("cargo_river.mass" in constraints) == (kind != "sea")
    assert all(np.isfinite(each.margin) for each in constraints.values())
    assert all(np.isfinite(value) for name, value in evaluation.quantities.items() if name != "eedi_required")


def test_the_river_condition_is_the_heaviest_river_load_as_boxes_as_far_as_she_has_slots(evaluated):
    def boxes(evaluation):
        return sum(each.total for each in evaluation.loaded["container_river"].stow[:2])

    evaluation, _ = evaluated()
    assert evaluation.equilibria[2].condition.density == 1.0
    assert boxes(evaluation) == pytest.approx(82_000 / evaluation.quantities["sailings"])
    evaluation, _ = evaluated({"route.flows[4].tonnes": 300_000})
    assert boxes(evaluation) == pytest.approx(175 * 14, rel=0.006)


@pytest.mark.parametrize("example", ["sea-river", "feeder"])
def test_everything_is_finite_over_the_whole_box(example):
    problem = definition(example, rules=["imo", "prs", "hsmb"]).problem()
    corners = (np.arange(0, 4096, 3)[:, None] >> np.arange(12)) & 1
    fractions = np.vstack([corners, np.random.default_rng(0).random((500, 12))])
    evaluation = problem.evaluate(problem.lower + fractions * (problem.upper - problem.lower))
    assert [each.id for each in evaluation.constraints if not np.isfinite(each.margin).all()] == []
    values = {
        name: evaluation.quantities[name]
        for name in evaluation.quantities
        if name not in ("stability_reserve", "eedi_required")
    }
    assert [name for name, value in values.items() if not np.isfinite(value).all()] == []
    assert [name for name in ("power", "fuel", "lightship", "sailings", "eedi") if values[name].min() <= 0] == []


def test_a_stated_deadweight_is_the_least_and_a_range_has_a_most_too(evaluated):
    evaluation, constraints = evaluated({"variables.deadweight": 1000})
    deadweight = 6560 - evaluation.quantities["lightship"]
    assert evaluation.quantities["deadweight"] == pytest.approx(deadweight)
    assert constraints["mass_reserve.min"].margin == pytest.approx((deadweight - 1000) / 6560)
    assert "mass_reserve.max" not in constraints
    constraints = evaluated({"variables.deadweight": {"min": 1000, "max": 4000}})[1]
    assert constraints["mass_reserve.max"].margin == pytest.approx((4000 - deadweight) / 6560)


@pytest.mark.parametrize(
    ("settings", "caution"),
    [
        ({"variables.breadth": 21}, "B/T is 4.20, and its data end at 4"),
        ({"variables.block_coefficient": 0.88}, "CP is 0.87"),
        ({"propulsion.wave_height": 3}, "holds up to 2.25 m"),
        ({"route.river.water_depth": 2.4}, "Lackenby"),
        ({"propulsion.diameter": 0.9}, "The propeller (4.50 m)"),
        ({f"route.flows[{row}].cargo": "bulk" for row in range(1, 6)}, 'Give ship_type = "bulk_carrier"'),
        ({"weights.bunker_range": 510}, "A leg of 520 NM"),
        ({"variables.length": 410}, "freeboard table"),
        (
            {"weights.steel_coefficient": 0.001, "route.demand_factor": 0.1, "arrangement.ballast_share": 0.0},
            "GZ curves start at 20%",
        ),
        ({f"route.legs[{row}].kind": "river" for row in (2, 3)}, "no sea leg"),
        ({f"route.legs[{row}].kind": "sea" for row in (1, 4, 5)} | {"route.river.max_speed": 7}, "hold nowhere"),
    ],
)
def test_a_method_outside_its_range_is_named(small_study, settings, caution):
    def cautions(study):
        problem = study.problem()
        return " ".join(study.fleet.warnings(problem.evaluate(problem.start)))

    assert caution in cautions(small_study(settings))
    assert caution not in cautions(small_study())


@pytest.mark.slow
def test_a_feeder_for_the_baltic_of_liner_lib(validation_data):
    """The benchmark's own solution serves this rotation weekly with three ships of 450 FFE, at 11.2 knots."""

    def rows(name):
        with (validation_data / "linerlib" / name).open(encoding="utf-8", newline="") as file:
            return list(csv.reader(file, delimiter="\t"))[1:]

    calls, tonnes_a_box = ["DEBRV", "RULED", "FIKTK", "DEBRV", "RUKGD", "PLGDY", "DEBRV"], 2 * 12.0  # Assumed.
    distances = {(row[0], row[1]): float(row[2]) for row in rows("dist_Baltic.csv")}
    ports = {row[0]: row for row in rows("ports_Baltic.csv") if row[0] in calls}
    demand = {(row[0], row[1]): tuple(map(float, row[2:5])) for row in rows("Demand_Baltic.csv")}
    # One such ship a week cannot take all that is bound for St Petersburg: it gets what Kotka leaves of 450 FFE.
    demand["DEBRV", "RULED"] = (450 - demand["DEBRV", "FIKTK"][0], *demand["DEBRV", "RULED"][1:])
    legs = [
        {"from": a, "to": b, "distance": distances[a, b], "max_draught": min(float(ports[end][7]) for end in (a, b))}
        for a, b in pairwise(calls)
    ]
    flows = [
        {"from": a, "to": b, "tonnes": boxes * tonnes_a_box * 365 / 7, "rate": rate / tonnes_a_box, "max_transit": days}
        for (a, b), (boxes, rate, days) in demand.items()
        if a in ports and b in ports
    ]
    terms = [
        {"name": name, "handling_cost": float(row[8]) / tonnes_a_box, "dues": float(row[10]) + 450 * float(row[11])}
        for name, row in ports.items()
    ]
    study = definition("feeder", {"cargo.container_mass": tonnes_a_box / 2}, ["imo"]).to_dict()
    study["route"] = {"legs": pd.DataFrame(legs), "flows": pd.DataFrame(flows), "ports": terms, "interval": {"max": 7}}
    study["route"]["port"] = {"hours": 24, "container_rate": 1e9, "dues_per_gt": 0}  # A day a call, all told.

    result = fleetopt.optimise(fleetopt.Study.from_dict(study))
    route, design = result.source.fleet.route, result.design
    assert (sum(leg.distance for leg in route.legs), route.trip_dues) == (4030, 177_273)
    assert (result.status, result.verification.passed) == ("optimal", True)
    assert design["ships"] == 3
    assert 700 <= design["teu"] <= 1000
    assert 10 <= design["speed"] <= 14  # The class's range.
    assert 115 < design["length"] < 168  # Real feeders of 700 and 1,683 TEU.
    assert 6.5 < design["draught"] < 9.5  # She calls part-laden at the one port that allows only 8 m.
    assert result.constraints["sea_draught"].value <= result.constraints["sea_draught"].limit == 8

    checked, limits = fleetopt.check(result.ship), result.ship.limits
    assert checked.passed
    assert checked.conditions["container_sea"].gm == pytest.approx(result.quantities["container_sea_gm"], abs=1e-9)
    intake = fleetopt.capacity(result.ship, types="20x12", min_gm=limits.min_gm, max_trim=-limits.trim[0])
    assert (intake.status, intake.verification.passed) == ("optimal", True)
    assert intake.nominal_teu == result.quantities["teu_nominal"]
    assert limits.min_gm <= intake.verification.gm
    assert intake.teu >= 0.98 * design["teu"]


def test_a_draught_that_no_leg_allows_brings_no_ballast_and_no_larger_propeller():
    def evaluated(limit):
        legs = [leg | {"max_draught": limit} for leg in definition("feeder").to_dict()["route"]["legs"]]
        problem = definition("feeder", {"route.legs": legs}, ["imo"]).problem()
        design = problem.design(problem.start) | {"draught": 9.0, "teu": 300.0}
        return problem.evaluate(np.array(list(design.values())), exact=True)

    free, limited = evaluated(20.0), evaluated(6.0)
    assert free.equilibria[0].position.draught > 6.3
    assert 5.7 < limited.equilibria[0].position.draught < 6.0
    smaller = definition("feeder", settings={"propulsion.diameter": 0.64 * (6.0 + DRAUGHT_ROUNDING) / 9}).problem()
    point = np.array([item(limited.quantities[name]) for name in smaller.names])
    assert limited.quantities["power"] == pytest.approx(smaller.evaluate(point).quantities["power"])
