"""The paper's lemma, proposition and Table 3."""

import numpy as np
import pytest
import sympy

import fleetopt
from fleetopt.cargo.bulk import local
from fleetopt.cargo.bulk.diagonal import diagonal_form
from fleetopt.io.voyages import read_voyage


@pytest.mark.parametrize("count", range(1, 7))
def test_the_lemma(count):
    y = [*sympy.symbols(f"y1:{count + 1}"), 0]
    d = sympy.symbols(f"d0:{count + 1}", positive=True)
    area, breadth, light, light_kg, gm = sympy.symbols("A B W h g", positive=True)
    x = [y[i] - y[i + 1] for i in range(count)]
    displacement = light + sum(x)
    draught = displacement / (d[0] * area)
    km = draught / 2 + breadth**2 / (12 * draught)
    heights = [(sum(x[j] / d[j + 1] for j in range(i)) + x[i] / (2 * d[i + 1])) / area for i in range(count)]
    moment = light * light_kg + sum(mass * height for mass, height in zip(x, heights, strict=True))
    excess = sympy.expand(moment - sympy.cancel(displacement * (km - gm)))
    diagonal = sympy.diag(*[(1 / d[i + 1] - 1 / d[i]) / area for i in range(count)])
    assert (sympy.hessian(excess, y[:-1]) - diagonal).expand().is_zero_matrix


def test_the_solver_uses_the_lemmas_diagonal():
    form = diagonal_form(read_voyage("paper-loading").problem()[0])
    assert form.diagonal[::-1] == pytest.approx(np.diff(1 / np.array([1.0, 0.8, 0.6, 0.5, 0.45])) / 5000, rel=1e-12)


@pytest.mark.parametrize(
    ("step", "gm", "revenue", "tonnes", "km", "quadratic", "deadweight"),
    [
        # The first row's multipliers are derived below.
        (1, 4.0, 234_461.9, [8472, 9132, 0, 27396], 10.340, 0.1643, 3.966),
        (1, 6.0, 185_541.6, [33274, 1666, 0, 4997], 10.234, 0.9006, 0),
        (-1, 4.0, 226_331.0, [0, 42338, 0, 2662], 10.340, 0.1063, 4.225),
        (-1, 6.0, 182_617.4, [40582, 0, 0, 0], 10.243, 0.8948, 0),
    ],
)
def test_table_3(voyage, paper_cargo, step, gm, revenue, tonnes, km, quadratic, deadweight):
    result = fleetopt.load(voyage(cargo=paper_cargo[::step], min_gm=gm))
    assert (result.status, result.proven) == ("optimal", True)
    assert result.revenue == pytest.approx(revenue, abs=0.05)
    assert result.revenue <= result.upper_bound <= result.revenue * (1 + 1e-6)
    assert [each.mass for each in result.cargo][::step] == pytest.approx(tonnes, abs=0.5)
    assert (result.km, result.gm) == (pytest.approx(km, abs=5e-4), pytest.approx(gm, abs=1e-9))
    assert -result.shadow_prices.gm / result.displacement == pytest.approx(quadratic, abs=5e-5)
    assert result.shadow_prices.deadweight == pytest.approx(deadweight, abs=5e-4)
    assert result.shadow_prices.volume == 0


def test_the_first_cases_multipliers_in_closed_form():
    # At a boundary with mass y above it, stationarity gives Δp = λ·Δ(1/d)·y/A. The GM limit then fixes λ.
    steps, gains = np.diff(1 / np.array([0.8, 0.6, 0.45])), np.diff([4.5, 5.0, 5.5])
    room = 60000 * (6 + 625 / 144 - 4) - 30000 - 45000**2 / (2 * 0.8 * 5000)
    multiplier = np.sqrt(5000 * np.sum(gains**2 / steps) / (2 * room))
    prices = fleetopt.load("paper-loading").shadow_prices
    assert prices.gm == pytest.approx(-multiplier * 60000, rel=1e-6)
    assert prices.deadweight == pytest.approx(4.5 - multiplier * (45000 / 0.8 / 5000 - 12 + 4), rel=1e-6)


def test_a_tenth_of_a_metre_costs_1001():
    curve = fleetopt.load("paper-loading", gm_range="4,4.1,6,17").gm_curve
    assert curve[0].revenue - curve[1].revenue == pytest.approx(1001, abs=0.5)
    assert curve[2].revenue == pytest.approx(185_541.6, abs=0.05)
    assert curve[3].revenue == curve[3].upper_bound == -np.inf


def test_slsqp_alone_stops_at_false_optima_in_reverse_order(voyage, paper_cargo):
    reverse = read_voyage(voyage(cargo=paper_cargo[::-1])).problem()[0]
    starts = 45000 * np.random.default_rng(0).dirichlet([0.2] * 4, 60)
    found = {round(reverse.freight @ local.best_paying(reverse, start)) for start in starts}
    assert {226_331, 197_166} <= found


@pytest.mark.parametrize(
    ("densities", "problem"),
    [
        ([0.8, 0.6, 0.6], "convex"),
        ([1.0, 0.5], "convex"),
        ([1.2, 2.0, 7.8], "concave"),
        ([0.45, 0.8], "indefinite"),
        ([2.0, 0.5], "indefinite"),
    ],
)
def test_the_proposition(voyage, densities, problem):
    assert fleetopt.load(voyage(cargo=[{"density": d, "freight": 5.0} for d in densities])).problem == problem
