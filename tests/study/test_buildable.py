"""The optimum is the ship that her export describes: she passes ``check``, and her slots take her containers."""

import csv

import numpy as np
import pytest
import sympy
import trimesh

import fleetopt
from fleetopt.design import finished_ship, slots
from fleetopt.io.design_export import design_files
from fleetopt.io.output import write_files
from fleetopt.solve.search import search
from fleetopt.study import ships

VARIATIONS = 10
"""Of each example."""


def varied(example, seed):
    """Demand, prices and limits."""
    random = np.random.default_rng(seed)
    settings = {
        "route.demand_factor": random.uniform(0.75, 1.3),
        "economics.fuel_price": random.uniform(350, 950),
        "prices.index": random.uniform(0.75, 1.3),
        "cargo.container_mass": round(random.uniform(11, 15), 1),
    }
    if example == "feeder":
        limits = {f"route.legs[{leg}].max_draught": random.uniform(8, 10.5) for leg in (3, 4)}
        return settings | limits | {"rules": ["imo"]}  # The example itself has the index, which takes long.
    return settings | {
        "route.river.max_draught": random.uniform(2.7, 3.4),
        "route.river.lock_breadth": random.uniform(15, 18),
    }


def outside_the_hull(folder):
    """How far the worst slot stands out of the mesh, found by cutting that at each bay's ends."""
    mesh, worst = trimesh.load(folder / "hull.stl"), -np.inf
    with (folder / "slots.csv").open(encoding="utf-8", newline="") as file:
        slots = list(csv.DictReader(file))
    for x in {each[end] for each in slots for end in ("aft", "fore")}:
        edges = trimesh.intersections.mesh_plane(mesh, [1, 0, 0], [float(x), 0, 0])[..., 1:]
        for slot in (each for each in slots if x in (each["aft"], each["fore"])):
            side = max(float(slot["port"]), -float(slot["starboard"]))
            if slot["place"] == "deck":
                worst = max(worst, side - edges[..., 0].max())
                continue
            for z in (float(slot["bottom"]) + 1e-3, float(slot["top"]) - 1e-3):
                (y0, z0), (y1, z1) = edges[(edges[:, 0, 1] - z) * (edges[:, 1, 1] - z) < 0].transpose(1, 2, 0)
                worst = max(worst, side - np.max(y0 + (y1 - y0) * (z - z0) / (z1 - z0)))
    return len(slots), worst


@pytest.mark.slow
@pytest.mark.parametrize("seed", [None, *range(VARIATIONS)])
@pytest.mark.parametrize("example", ["sea-river", "feeder"])
def test_the_export_is_the_optimum(example, seed, tmp_path):
    settings = {} if seed is None else varied(example, seed)
    best = fleetopt.optimise(example, settings=settings)
    assert (best.status, best.optimum.relaxed.status, best.verification.passed) == ("optimal", "optimal", True)
    write_files(tmp_path, design_files(best.source, best.optimum.best.exact, best.ship))

    checked = fleetopt.check(tmp_path / "ship.toml", draughts=[best.design["draught"]])
    assert checked.passed
    assert {each.name: each.gm for each in checked.conditions} == pytest.approx(
        {each.name: each.gm for each in best.verification.conditions}, abs=2e-3
    )
    full = checked.conditions["container_sea"]
    count, outside = outside_the_hull(tmp_path)
    assert outside <= 0
    assert best.design["teu"] <= count == best.quantities["teu_nominal"]
    limits = {"min_gm": full.gm - (full.max_kg - full.kg), "max_trim": 0.015 * best.design["length"]}
    for name in ("ship", "vessel"):
        own = {f"20x{best.study['cargo']['container_mass']}": best.design["teu"]}  # The most that fit takes longer.
        intake = fleetopt.capacity(tmp_path / f"{name}.toml", fits=own, **limits)
        assert (intake.nominal_teu, intake.verification.passed) == (count, True)
        assert intake.teu >= 0.98 * best.design["teu"]

    other = search(best.source.problem(), seed=1)
    assert other.best.candidate.loss == pytest.approx(best.optimum.best.candidate.loss, rel=1e-3)


def test_every_condition_is_held_to_her_limits(sea_river):
    ids = {each.id for each in sea_river.constraints}
    assert len(sea_river.verification.conditions) == 8
    for each in sea_river.verification.conditions:
        assert {f"{each.name}.{limit}" for limit in ("trim", "visibility", "propeller_immersion", "bending")} <= ids
        assert -0.015 * sea_river.design["length"] <= each.trim <= 0


def test_the_six_term_polynomial_has_the_error_that_it_states(sea_river):
    condition, heel = sea_river.verification.conditions["container_sea"], sympy.Symbol("phi")
    expression, angles = condition.polynomial.expression(), np.linspace(0, 90, 46)
    assert sympy.degree(expression, heel) == 5
    assert float(expression.diff(heel).subs(heel, 0)) == pytest.approx(condition.gm, abs=0.02)
    errors = sympy.lambdify(heel, expression)(np.radians(angles)) - condition.equilibrium.gz(angles)
    assert np.abs(errors).max() == pytest.approx(condition.polynomial.error, rel=0.03)


def test_her_own_stow_fails_the_verification_if_it_lacks_gm(sea_river, monkeypatch):
    monkeypatch.setattr(finished_ship, "_min_gm", lambda full: full.gm + 0.5)
    monkeypatch.setattr(ships, "_most_that_fits", lambda *_: 0.0)
    assert not ships.intake_of(sea_river.optimum.best.exact).passed


def test_the_verification_fails_if_her_real_slots_fall_short(sea_river, monkeypatch):
    monkeypatch.setattr(
        finished_ship, "real_slots", lambda *given: slots.real_slots(*given)[: sea_river.design["teu"] - 12]
    )
    fixed = {f"variables.{name}": each for name, each in sea_river.design.items() if name != "deadweight"}
    result = fleetopt.optimise("sea-river", settings=fixed)
    assert (result.status, result.verification.passed) == ("infeasible", False)
    assert any("Her real slots take only" in each for each in result.warnings)
