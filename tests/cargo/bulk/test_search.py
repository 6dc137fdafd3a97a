"""The global optimum against brute force."""

import itertools

import numpy as np
import pytest

import fleetopt


def offers(densities, freights, **columns):
    table = {"density": densities, "freight": freights, **columns}
    return [dict(zip(table, map(float, row), strict=True)) for row in zip(*table.values(), strict=True)]


def random_cargo(seed, count):
    """Light cargo pays a little more, so that no cargo is plainly the best."""
    random = np.random.default_rng(seed)
    densities = random.uniform(0.3, 1.6, count)
    return random, densities, (3 + 1.2 / densities) * random.uniform(0.9, 1.1, count)


def grid(axes):
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(axes))


def fitting(masses, densities, volume):
    return (masses.sum(axis=-1) <= 45000 * (1 + 1e-9)) & ((masses / densities).sum(axis=-1) <= volume * (1 + 1e-9))


@pytest.mark.parametrize("seed", range(24))
def test_no_point_of_a_fine_grid_earns_more(voyage, box_gm, seed):
    random, densities, freights = random_cargo(seed, 3 + seed % 2)
    minimum = random.choice([0.0, 0.0, 1500.0], len(densities))
    maximum = random.choice([45000.0, 20000.0], len(densities))
    gm, volume = random.uniform(3, 7), random.uniform(50_000, 120_000)
    cargo = offers(densities, freights, min_mass=minimum, max_mass=maximum)
    result = fleetopt.load(voyage({"cargo_volume": volume}, cargo=cargo, min_gm=gm))

    masses = np.array([each.mass for each in result.cargo])
    assert fitting(masses, densities, volume)
    assert box_gm(masses, densities) >= gm - 1e-9
    assert np.all((minimum <= masses) & (masses <= maximum))
    assert result.revenue == pytest.approx(masses @ freights, rel=1e-12)
    assert result.revenue <= result.upper_bound <= result.revenue * (1 + 1e-6)

    points = grid(np.linspace(minimum, maximum, 81 if len(densities) == 3 else 28).T)
    best = (points[fitting(points, densities, volume) & (box_gm(points, densities) >= gm)] @ freights).max()
    assert 0.97 * result.revenue < best <= result.upper_bound * (1 + 1e-12)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_whole_units_match_full_enumeration(voyage, box_gm, seed):
    random, densities, freights = random_cargo(seed, 5)
    units, gm = random.uniform(1500, 4000, 5), random.uniform(3, 6)
    result = fleetopt.load(voyage(cargo=offers(densities, freights, unit_mass=units, max_mass=9 * units), min_gm=gm))
    counts = grid([np.arange(10)] * 5)
    points = counts * units
    revenues = points @ freights * (fitting(points, densities, 120_000) & (box_gm(points, densities) >= gm))
    assert result.proven
    assert result.revenue == pytest.approx(revenues.max(), rel=1e-12)
    assert [each.units for each in result.cargo] == counts[revenues.argmax()].tolist()


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_a_shaped_hold_matches_full_enumeration(voyage, seed):
    random, densities, freights = random_cargo(seed, 4)
    heights = np.array([1.5, 4.0, 12.0, 14.0, 30.0])
    # Narrow at the floor, and with a gap under the deck stow.
    areas = np.array([2500.0, 4800.0, 0.0, 4000.0])
    volumes = np.cumsum([0.0, *(areas * np.diff(heights))])
    units, gm = random.uniform(1500, 3000, 4), random.uniform(1, 4)
    hold = {"floor": 1.5, "heights": heights[1:].tolist(), "volumes": volumes[1:].tolist()}
    cargo = offers(densities, freights, unit_mass=units, max_mass=15 * units)
    result = fleetopt.load(voyage({"hold": hold, "cargo_volume": None}, cargo=cargo, min_gm=gm))

    points = grid([np.arange(16)] * 4) * units
    tops = np.cumsum(points / densities, axis=1)
    moment = 15000 * 2.0
    for part in (0, 1, 3):
        upper, lower = (
            np.clip(v, *volumes[part : part + 2]) - volumes[part] for v in (tops, tops - points / densities)
        )
        moment += (densities * (upper - lower) * (heights[part] + (upper + lower) / 2 / areas[part])).sum(axis=1)
    displacement = 15000 + points.sum(axis=1)
    gms = displacement / 10000 + 625 * 5000 / (12 * displacement) - moment / displacement
    revenues = points @ freights * (fitting(points, densities, volumes[-1]) & (gms >= gm))
    assert (result.proven, result.problem) == (True, None)
    assert result.revenue == pytest.approx(revenues.max(), rel=1e-12)
    assert result.gm == pytest.approx(gms[revenues.argmax()], abs=1e-7)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_both_diagonal_forms_agree_on_twelve_cargoes(voyage, seed):
    cargo = offers(*random_cargo(seed, 12)[1:], max_mass=[12000] * 12)
    by_mass = fleetopt.load(voyage(cargo=cargo))
    hold = {"floor": 0.0, "heights": [10.0, 24.0], "volumes": [50_000.0, 120_000.0]}
    by_volume = fleetopt.load(voyage({"hold": hold}, cargo=cargo))
    assert (by_mass.proven, by_volume.proven) == (True, True)
    assert by_volume.revenue == pytest.approx(by_mass.revenue, rel=1e-6)


def test_at_the_time_limit_the_gap_is_reported(cli, voyage, paper_cargo):
    path = voyage(cargo=paper_cargo[::-1])
    run = cli("load", path, "--time-limit", 0, "--json")
    result = run.json
    assert (run.status, result["status"], result["proven"]) == (0, "not_converged", False)
    assert result["revenue"] <= 226_331.1 < result["upper_bound"]
    assert result["gap"] == pytest.approx(result["upper_bound"] / result["revenue"] - 1)
    assert "a gap of" in cli("load", path, "--time-limit", 0).out


def test_no_order_beats_the_densest_first(voyage):
    cargo = offers([0.45, 1.2, 0.7], [5.5, 4.0, 4.8], max_mass=[20000] * 3)
    results = [fleetopt.load(voyage(cargo=list(order), min_gm=4.5)) for order in itertools.permutations(cargo)]
    revenues = [each.revenue for each in results]
    assert min(revenues) < 0.99 * max(revenues)
    for result in results:
        assert result.best_order.revenue == pytest.approx(max(revenues), rel=1e-6)
        assert result.best_order.gain == pytest.approx(max(revenues) - result.revenue, abs=0.3)
