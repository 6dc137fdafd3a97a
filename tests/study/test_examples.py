"""The packaged studies, end to end."""

import json
import re

import numpy as np
import pytest
import trimesh

import fleetopt
from fleetopt.solve.search import search
from fleetopt.solve.starts import Survey, effort_for
from tests.inside import definition

WHOLE = ("ships", "teu", "hold_bays", "hold_rows", "hold_tiers")


def with_her_counts(result):
    return {f"variables.{name}": result.design[name] for name in WHOLE}


def test_the_sea_river_route_has_the_papers_totals():
    route = definition("sea-river").fleet.route
    out, back = route.legs[: route.outbound], route.legs[route.outbound :]
    assert [sum(leg.distance for leg in legs) for legs in (out, back)] == [2827, 2959]
    assert [route.tonnes[: route.outbound].max(), route.tonnes[route.outbound :].max()] == [110_000, 103_000]
    sea_ports = {port for leg in route.legs if leg.kind == "sea" for port in (leg.origin, leg.destination)}
    assert (len({leg.origin for leg in route.legs}), len(sea_ports)) == (20, 8)


def assert_is_optimal_verified_and_off_its_bounds(result, rules):
    assert (result.status, result.verification.passed) == ("optimal", True)
    assert 0 < result.verification.max_gz_error < 0.002 * result.design["draught"]
    assert all(type(result.design[name]) is int for name in WHOLE)
    assert result.objective.value <= result.relaxed.objective.value
    assert {each.id.split(".")[0] for each in result.constraints if f".{rules}." in each.id} == {
        *(cargo + end for cargo in ("container_sea", "general_sea") for end in ("", "_arrival")),
        "ballast_departure",
        "ballast_arrival",
    }
    assert not [each.id for each in result.constraints if each.active and each.source.startswith("variables.")]


def test_sea_river_is_optimal_verified_and_off_its_bounds(sea_river):
    assert_is_optimal_verified_and_off_its_bounds(sea_river, "imo")


@pytest.mark.slow
def test_rules_never_pay_and_a_gm_limit_alone_is_not_enough():
    compared = fleetopt.compare("sea-river")
    for rules in ("prs", "hsmb"):
        assert_is_optimal_verified_and_off_its_bounds(compared.results[rules], rules)
    assert list(compared.results) == ["imo", "prs", "hsmb", "gm", "none"]
    assert not any(".gm" in each.id for each in compared.results["none"].constraints)
    assert all(price.npv <= 0 <= price.rfr for price in compared.prices.values())
    assert not any(compared.failures[name][name] for name in compared.prices)
    assert compared.failures["gm"]["prs"]
    assert not any("only a local one" in warning for warning in compared.warnings)


@pytest.mark.parametrize(
    ("example", "rules", "seeds"),
    [("sea-river", "imo", 1), ("sea-river", "prs", 2), ("sea-river", "hsmb", 2), ("bulk-carrier", "none", 10)],
)
@pytest.mark.slow
def test_seeds_and_the_global_solver_agree(example, rules, seeds):
    problem = definition(example, rules=[rules]).problem()
    optima = [search(problem, seed) for seed in range(seeds)] + [search(problem, solver="global")] * (
        rules in ("imo", "none")
    )
    assert {each.status for each in optima} == {"optimal"}
    for losses in ([each.best.candidate.loss for each in optima], [each.relaxed.candidate.loss for each in optima]):
        assert np.ptp(losses) < 1e-5 * abs(losses[0])


@pytest.mark.parametrize(("example", "rules"), [("sea-river", "imo"), ("sea-river", "prs"), ("feeder", "imo")])
@pytest.mark.slow
def test_the_starts_of_ten_seeds_lead_to_one_optimum(example, rules):
    problem, losses = definition(example, rules=[rules]).problem(), []
    for seed in range(10):
        survey = Survey(problem)
        survey.explore(seed, [], effort_for(problem))
        losses.append(survey.basins[0].best.loss)
    assert np.ptp(losses) < 1e-4 * abs(losses[0])


@pytest.mark.slow
def test_one_ship_fewer_and_a_deeper_river_still_settle():
    settings = {"variables.ships.min": 1, "route.river.max_draught": 3.2}
    result = fleetopt.optimise("sea-river", settings=settings)
    assert (result.status, result.optimum.relaxed.status) == ("optimal", "optimal")


@pytest.mark.parametrize("name", ["study", "pacific"])
@pytest.mark.slow
def test_seeds_agree_on_fleets_whose_every_leg_limits_the_draught(validation_data, name):
    problem = definition(validation_data.parent / "cases" / "search" / "fleet-local-optimum" / f"{name}.toml").problem()
    optima = [search(problem, seed) for seed in range(2)]
    losses = [each.best.candidate.loss for each in optima]
    assert {each.status for each in optima} == {"optimal"}
    assert np.ptp(losses) < 1e-5 * abs(losses[0])
    assert all(problem.design(each.best.point)["draught"] < 13.51 for each in optima)


@pytest.mark.parametrize("solver", ["local", "global"])
@pytest.mark.parametrize(
    ("objective", "value"), [("transport_cost", 8.376894), ("lightship", 5240.336), ("annual_cargo", 700552.8)]
)
def test_the_bulk_carrier_benchmark(objective, value, solver):
    assert fleetopt.optimise("bulk-carrier", objective=objective, solver=solver).objective.value == pytest.approx(
        value, rel=2e-7
    )


@pytest.mark.parametrize("objective", ["npvi", "irr", "rfr"])
@pytest.mark.slow
def test_each_measure_of_merit_is_best_at_its_own_optimum(sea_river, objective):
    result = fleetopt.optimise("sea-river", objective=objective, settings=with_her_counts(sea_river))
    sign = -1 if objective == "rfr" else 1
    assert result.status == "optimal"
    assert sign * result.economics[objective] >= sign * sea_river.economics[objective] - 1e-6
    assert result.economics["npv"] <= sea_river.economics["npv"] * (1 + 1e-6)


@pytest.mark.parametrize(
    ("rules", "settings", "ending", "key", "step"),
    [
        ("none", {}, "river_draught", "route.river.max_draught", 0.001),
        ("none", {}, "prismatic.max", "limits.prismatic.max", -1e-4),
        ("imo", {"variables.breadth.max": 15.55}, "breadth.max", "variables.breadth.max", 0.002),
        ("gm", {"rule_settings.gm.minimum": 1.2}, ".gm.gm", "rule_settings.gm.minimum", 0.1),
    ],
)
@pytest.mark.slow
def test_shadow_prices_agree_with_solving_again(sea_river, rules, settings, ending, key, step):
    """Where stability holds her, a price is the mean slope over several of her tanks as they fill."""
    settings = settings | with_her_counts(sea_river)
    before = fleetopt.optimise("sea-river", rules=[rules], settings=settings)
    held = [each for each in before.constraints if each.id.endswith(ending) and each.active]
    after = fleetopt.optimise("sea-river", rules=[rules], settings=settings | {key: held[0].limit + step})
    assert sum(each.shadow_price for each in held) == pytest.approx(
        (after.objective.value - before.objective.value) / step, rel=0.01 if rules == "none" else 0.1
    )


@pytest.mark.slow
def test_a_result_file_repeats_its_run(sea_river_folder, cli):
    assert cli("optimize", sea_river_folder / "result.json", "--json").json == json.loads(
        (sea_river_folder / "result.json").read_text()
    )


def test_a_river_too_shallow_gives_the_nearest_fleet(cli):
    run = cli("optimise", "sea-river", "--set", "route.river.max_draught=1.0")
    assert run.status == 1
    assert re.search(
        r"No fleet meets every constraint\. The nearest misses .*river_draught \(1\.\d+ m, at most 1 m\)", run.out
    )


@pytest.mark.slow
def test_the_papers_approximator_still_ends_on_exact_geometry(sea_river):
    result = fleetopt.optimise("sea-river", settings={"approximator": "paper"})
    assert result.verification.passed
    assert result.verification.max_gz_error > 10 * sea_river.verification.max_gz_error
    assert result.objective.value == pytest.approx(sea_river.objective.value, rel=0.01)


def margins_by_check(ship):
    conditions = fleetopt.check(ship).conditions
    return {f"{each.name}.{one.id}": one.margin for each in conditions for one in each.criteria if "." in one.id}


def assert_check_repeats_her_margins(result, path):
    """Her file is rounded, which may move G by up to 0.6 mm."""
    own = {each.id: each.margin for each in result.constraints}
    for ship, tolerance in ((result.ship, 1e-8), (path, 5e-3)):
        checked = margins_by_check(ship)
        assert checked == pytest.approx({name: own[name] for name in checked}, abs=tolerance)
        assert {name.partition(".")[0] for name in checked} == {each.name for each in result.verification.conditions}


@pytest.mark.slow
def test_check_repeats_the_optimisers_margins(sea_river, sea_river_folder):
    assert_check_repeats_her_margins(sea_river, sea_river_folder / "ship.toml")


@pytest.mark.slow
def test_the_exported_mesh_and_formula_give_the_same_levers(sea_river, sea_river_folder):
    mesh = trimesh.load(sea_river_folder / "hull.stl")
    assert mesh.is_watertight
    assert mesh.volume > 0
    condition, angles = sea_river.verification.conditions[0], np.arange(0.0, 91.0, 7.5)
    expected = sea_river.optimum.best.exact.equilibria[0].curve.levers_at(angles)
    from_mesh = fleetopt.read_hull(sea_river_folder / "hull.stl").gz(
        condition.displacement, condition.kg, angles, lcg=condition.equilibrium.weights.lcg
    )
    assert from_mesh == pytest.approx(expected, abs=0.002)
    formula = next(line for line in (sea_river_folder / "levers.txt").read_text().splitlines() if line.startswith("="))
    assert eval(formula[1:].replace("^", "**"), {"A1": angles}) == pytest.approx(expected, abs=0.001)


@pytest.mark.slow
def test_the_exported_vessel_has_the_designs_slots(sea_river, sea_river_folder):
    assert fleetopt.capacity(sea_river_folder / "vessel.toml").nominal_teu == sea_river.quantities["teu_nominal"]


@pytest.mark.slow
def test_a_parent_hull_is_optimised_and_checked(validation_data, tmp_path):
    parent = {"hull.file": str(validation_data / "hulls" / "s175_offsets.csv"), "hull.draught": 9.5}
    result = fleetopt.optimise("feeder", rules="imo", settings=parent)
    assert result.status == "optimal"
    assert result.verification.max_gz_error < 0.002 * result.design["draught"]
    assert_check_repeats_her_margins(result, fleetopt.save(result, tmp_path).with_name("ship.toml"))


@pytest.mark.parametrize(
    "settings",
    [{"rules": ["imo_container"]}, {"rules": ["rs"], "river_rules": ["rhine"]}, {"rules": ["imo_wide", "timber"]}],
)
@pytest.mark.slow
def test_further_rule_sets_serve_as_constraints(settings):
    result = fleetopt.optimise("sea-river", settings=settings, continuous=True)
    assert (result.status, result.verification.passed) == ("optimal", True)
    assert all(
        any(f".{name}." in each.id for each in result.constraints) for names in settings.values() for name in names
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "missed"),
    [
        ({"variables.block_coefficient": 0.97}, "hull_family.block_coefficient.max"),
        ({"variables.depth": 3.0, "variables.draught": 5.0}, "hull_family.depth_draught.min"),
        ({"variables.ships.min": 9}, "interval.min"),
    ],
)
def test_the_nearest_design_misses_only_what_it_must(setting, missed):
    failed = {
        each.id: each.margin for each in fleetopt.optimise("sea-river", settings=setting).constraints if not each.passed
    }
    assert missed in failed
    assert max(failed.values()) < -1e-4
