"""The IMO's indices and lines against the check values of their sources."""

import numpy as np
import pytest

from fleetopt.design.settings import Propulsion
from fleetopt.design.types import SHIP_TYPES
from series60.cross_curves import MainDimensions

RULES = {name: each.emissions for name, each in SHIP_TYPES.items()}


def test_the_attained_eedi():
    engine, large = Propulsion(fuel_rate=165.0, auxiliary_fuel_rate=210.0), MainDimensions(225, 32, 14.5, 20, 0.87)
    assert RULES["bulk_carrier"].attained_eedi(9930.0, 14.0, 81_200.0, large, engine) == pytest.approx(3.7596, abs=5e-5)
    assert RULES["container"].attained_eedi(9930.0, 14.0, 81_200.0, large, engine) == pytest.approx(
        3.7596 / 0.7, abs=1e-4
    )
    # A fast general cargo ship: Fv = 0.6 and fj = 0.174/(0.6^2.3 · 0.6^0.3) = 0.656679; PAE = 550 kW.
    fast = RULES["multipurpose"].attained_eedi(12_000.0, 20.0, 4000.0, MainDimensions(100, 16, 6, 9, 0.6), Propulsion())
    assert fast == pytest.approx(3.206 * (0.656679 * 9000 * 190 + 550 * 215) / 80_000, rel=1e-5)


@pytest.mark.parametrize(
    ("kind", "deadweight", "line", "required"),
    [
        ("bulk_carrier", 219_428, 2.72, 1.91),
        ("tanker", 50_479, 6.18, 4.32),
        ("container", 13_983, 25.6, 18.7),
        ("container", 176_066, 15.4, 8.45),
        ("multipurpose", 3_626, 18.3, 18.0),
        ("bulk_carrier", 400_000, 961.79 * 279_000**-0.477, 0.7 * 961.79 * 279_000**-0.477),
    ],
)
def test_the_required_eedi_of_phase_3(kind, deadweight, line, required):
    reference = RULES[kind].eedi_reference(deadweight)
    assert (reference, reference * (1 - RULES[kind].eedi_reduction(deadweight, 3))) == pytest.approx(
        (line, required), rel=3e-3
    )


def test_a_step_in_the_reduction_is_whole_at_its_deadweight():
    found = RULES["container"].eedi_reduction(np.array([39_000.0, 40_000, 80_000, 120_000, 200_000]), 3)
    assert found == pytest.approx([0.30, 0.35, 0.40, 0.45, 0.50])
    assert [RULES["tanker"].eedi_reduction(12_000.0, phase) for phase in range(3)] == pytest.approx([0, 0.05, 0.1])


def test_the_cii():
    assert RULES["multipurpose"].cii_limit(10_000.0, 2026, "C") == pytest.approx(14.6139 * 1.06, abs=1e-4)
    assert RULES["multipurpose"].cii_limit(20_000.0, 2023, "A") == pytest.approx(31_948 * 20_000**-0.792 * 0.95 * 0.83)


def test_the_least_power():
    assert RULES["bulk_carrier"].least_power(np.array([82_000, 180_000])) == pytest.approx([9631, 16_149], abs=0.5)
    assert RULES["tanker"].least_power(50_000.0) == pytest.approx(9220, abs=0.5)
