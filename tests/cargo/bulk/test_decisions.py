"""Prices, break-even rates, ballast and voyages that cannot be made."""

import numpy as np
import pytest

import fleetopt


def test_shadow_prices_are_the_slopes_of_the_optimum(voyage):
    path = voyage({"cargo_volume": 85_000.0})
    result = fleetopt.load(path)
    for name, key, value, step in (
        ("gm", "min_gm", 4.0, 1e-4),
        ("deadweight", "vessel.deadweight", 45_000.0, 1.0),
        ("volume", "vessel.cargo_volume", 85_000.0, 1.0),
    ):
        less, more = (fleetopt.load(path, settings={key: value + side * step}).revenue for side in (-1, 1))
        assert more != less
        assert getattr(result.shadow_prices, name) == pytest.approx((more - less) / (2 * step), rel=1e-4)


@pytest.mark.parametrize(("maximum", "price"), [(50_000.0, 5.0), (45_000.0, 3.0)])
def test_a_tonne_more_deadweight_is_worth_what_would_fill_it(voyage, maximum, price):
    cargo = [{"density": 2.0, "freight": 5.0, "max_mass": maximum}, {"density": 2.0, "freight": 3.0}]
    prices = fleetopt.load(voyage(cargo=cargo)).shadow_prices
    assert (prices.gm, prices.deadweight, prices.volume) == (0, pytest.approx(price), 0)


@pytest.mark.parametrize(("step", "gm", "unit"), [(1, 4.0, None), (-1, 4.0, None), (-1, 6.0, None), (-1, 5.0, 2500.0)])
@pytest.mark.slow
def test_a_cargo_comes_aboard_at_its_break_even_rate(voyage, paper_cargo, step, gm, unit):
    path = voyage(cargo=[each | ({"unit_mass": unit} if unit else {}) for each in paper_cargo[::step]], min_gm=gm)
    ashore = [(n, each) for n, each in enumerate(fleetopt.load(path, thorough=True).cargo) if each.mass == 0]
    assert ashore
    for index, layer in ashore:
        assert layer.break_even_proven
        for change in (-0.002, 0.002):
            changed = fleetopt.load(path, settings={f"cargo[{index + 1}].freight": layer.break_even_freight + change})
            assert (changed.cargo[index].mass > 0) == (change > 0)


def test_a_cargo_that_never_fits_has_no_break_even_rate(voyage, paper_cargo):
    cargo = [*paper_cargo, {"density": 1.0, "freight": 9.0, "unit_mass": 50_000.0}]
    layer = fleetopt.load(voyage(cargo=cargo)).to_dict()["cargo"][-1]
    assert (layer["mass"], layer["break_even_freight"], layer["break_even_proven"]) == (0, None, True)


def test_ballast_is_taken_only_as_far_as_it_is_needed(voyage, box_gm):
    cargo = [{"density": 0.9, "freight": 5.0, "min_mass": 8000.0, "max_mass": 8000.0}]
    assert fleetopt.load(voyage(cargo=cargo, ballast=True)).cargo[0].mass == 0
    tender = {"lightship_kg": 19.0}
    assert fleetopt.load(voyage(tender, cargo=cargo, min_gm=1.5)).status == "infeasible"
    result = fleetopt.load(voyage(tender, cargo=cargo, min_gm=1.5, ballast=True))
    ballast = result.cargo[0]
    assert (ballast.name, result.revenue) == ("Ballast", 40_000)
    assert box_gm([ballast.mass, 8000], [1.0, 0.9], 19.0) == pytest.approx(1.5, abs=1e-8)


def test_a_gm_out_of_reach_is_infeasible(cli):
    run = cli("load", "paper-loading", "--set", "min_gm=30", "--json")
    assert (run.status, run.json["status"], run.json["revenue"], run.json["cargo"]) == (1, "infeasible", None, [])
    assert run.json["greatest_gm"] == pytest.approx(1.5 + 625 / 36 - 2)
    assert "The maximum GM that can be had is 16.861 m" in cli("load", "paper-loading", "--set", "min_gm=30").out


@pytest.mark.parametrize("unit", [None, 2500.0])
def test_the_greatest_gm_of_a_tender_ship_needs_cargo(voyage, box_gm, unit):
    densities = [0.5, 3.0, 1.5]
    cargo = [
        {"density": d, "freight": 5.0, "max_mass": 20_000.0} | ({"unit_mass": unit} if unit else {}) for d in densities
    ]
    result = fleetopt.load(voyage({"lightship_kg": 25.0}, cargo=cargo, min_gm=9.0))
    points = np.stack(np.meshgrid(*[np.arange(0, 20_001, unit or 250)] * 3), axis=-1).reshape(-1, 3)
    stiffest = box_gm(points[points.sum(axis=1) <= 45_000], densities, 25.0).max()
    assert result.status == "infeasible"
    assert result.greatest_gm == pytest.approx(stiffest, abs=1e-4)


def test_another_order_can_make_a_voyage_possible(cli, voyage):
    cargo = [{"density": d, "freight": 5.0, "min_mass": 20_000.0} for d in (0.4, 3.0)]
    run = cli("load", voyage(cargo=cargo))
    assert run.status == 1
    assert "Stacked densest first, the cargo can be carried, and earns 225,000" in run.out


def test_least_quantities_that_do_not_fit_are_named(cli):
    run = cli("load", "paper-loading", "--set", "cargo[1].min_mass=50000")
    assert run.status == 1
    assert "the minimum quantities alone break deadweight (50,000 t, at most 45,000 t)" in run.out
