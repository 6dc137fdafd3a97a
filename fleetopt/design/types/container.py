"""A cellular container ship."""

import numpy as np

from fleetopt.design.methods.emissions import EmissionRules, Line
from fleetopt.design.types.ship_type import ShipType, Trend

CONTAINER = ShipType(
    name="container",
    cargoes=("container",),
    takes_as={"general": "container"},
    defaults={
        "hull.form": "modern",
        "hull.poop.length": 0.14,
        "hull.hatch.breadth": 0.92,
        "hull.hatch.height_m": 1.8,
        "arrangement.aft_length": 0.14,
        "arrangement.bay_pitch": 7.0,
        "arrangement.hatch_cover": 0.8,
        "arrangement.deck_extra_rows": 1,
        "arrangement.house_length": 0.05,
        "arrangement.girder_strength": 2.2,
        "loading.propeller_immersion": 0.85,
        "weights.steel_coefficient": 0.0327,
        "weights.steel_exponent": 1.33,
        "weights.kg_allowance": 0.04,
        "weights.stores": 200.0,
        "propulsion.power_factor": 0.81,
        "propulsion.diameter": 0.64,
        "propulsion.fuel_rate": 168.0,
        "propulsion.auxiliary_fuel_rate": 200.0,
        "prices.steel": 4_450_000.0,
        "prices.steel_exponent": 0.81,
        "prices.outfit": 5_000.0,
        "prices.machinery": 1_000_000.0,
        "emissions.eedi_phase": 3,
        "limits.length_breadth.min": 5.2,
        "limits.length_depth.max": 15.0,
    },
    deadweights=(5_000, 240_000),
    trends={
        "length": Trend(4.181, 0.3685, 0.04),
        "breadth": Trend(1.129, 0.3197, 0.03),
        "depth": Trend(0.3493, 0.3716, 0.04),
        "draught": Trend(0.7152, 0.2601, 0.04),
    },
    block_coefficients=(0.56, 0.68, 0.85),
    speeds=(10, 19, 26),
    emissions=EmissionRules(
        eedi_line=Line(174.22, 0.201),
        band=(10_000, 15_000),
        reductions={
            1: [(0, 10)],
            2: [(0, 20)],
            3: [(15, 30), (40_000, 35), (80_000, 40), (120_000, 45), (200_000, 50)],
        },
        cii_lines=[Line(1_984, 0.489)],
        cii_ratings=(0.83, 0.94, 1.07, 1.19),
        capacity=0.7,
    ),
    holds=lambda hull: np.maximum(hull.length / 36, 2),  # Each of about two 40 ft bays.
    usual_holds=6,
    side_width=lambda hull: 1.9 + 0.01 * hull.breadth,
    end_width=1.0,
    passage=lambda hull: 0.025 * hull.depth,
    forward_draught=lambda hull: 0.011 * hull.length,
    aftmost_lightship=0.435,  # The middle of the recalled 4 to 9 % abaft amidships.
    house_height=lambda _: 12.0,
    deck_tiers=lambda hull: 3.0 + 0.2 * hull.breadth,
    front_tiers=0.4,
    bunker_range=lambda hull: 50 * hull.length,
)
