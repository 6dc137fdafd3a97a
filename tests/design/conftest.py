import numpy as np
import pytest

from fleetopt.design.concept import Concept, calibrate
from fleetopt.design.methods.replaceable import Methods
from fleetopt.design.settings import ShipSettings

DESIGN = {
    "deadweight": 5000,
    "speed": 12,
    "teu": 200,
    "length": 100,
    "breadth": 16,
    "draught": 5,
    "depth": 8,
    "block_coefficient": 0.8,
    "hold_bays": 10,
    "hold_rows": 5,
    "hold_tiers": 3,
}


@pytest.fixture
def ship_of():
    """A ship of 6,560 t with 150 slots in her hold. Keywords change a variable, or give a table of settings."""

    def build(**changes):
        settings = ShipSettings.model_validate({key: value for key, value in changes.items() if key not in DESIGN})
        values = np.broadcast_arrays(
            *(np.array(changes.get(key, value), float, ndmin=1) for key, value in DESIGN.items())
        )
        return Concept.from_design(
            dict(zip(DESIGN, values, strict=True)), settings, calibrate(settings, Methods()), Methods()
        )

    return build
