"""A single-sided bulk carrier, with hopper and topside tanks."""

import numpy as np

from fleetopt.design.methods.emissions import EmissionRules, Line
from fleetopt.design.methods.smooth import smooth_max, smooth_min
from fleetopt.design.types.ship_type import Hoppers, ShipType, Trend
from series60.arrays import Array
from series60.cross_curves import MainDimensions

BULK_CARRIER = ShipType(
    name="bulk_carrier",
    cargoes=("bulk",),
    defaults={
        "hull.form": "modern",
        "hull.freeboard": "B-60",
        "hull.poop.length": 0.13,
        "hull.poop.height_m": 0.0,
        "hull.hatch.breadth": 0.5,
        "hull.hatch.height_m": 1.2,
        "arrangement.aft_length": 0.13,
        "arrangement.house_length": 0.07,
        "arrangement.slack_tank_length": 1.0,
        "arrangement.slack_tank_breadth": 0.5,
        "arrangement.girder_strength": 1.5,
        "cargo.bulk_stowage_factor": 1.2,
        "weights.steel_coefficient": 0.0282,
        "weights.steel_exponent": 1.36,
        "weights.kg_allowance": 0.03,
        "weights.stores": 300.0,
        "propulsion.power_factor": 0.9,
        "propulsion.diameter": 0.5,
        "propulsion.fuel_rate": 162.0,
        "propulsion.auxiliary_fuel_rate": 200.0,
        "prices.steel": 2_500_000.0,
        "prices.steel_exponent": 0.85,
        "prices.outfit": 5_000.0,
        "prices.machinery": 1_000_000.0,
        "emissions.eedi_phase": 3,
        "limits.length_breadth.min": 5.2,
        "limits.length_depth.max": 14.0,
        "limits.prismatic.max": 0.9,
    },
    deadweights=(10_000, 400_000),
    trends={
        "length": Trend(7.146, 0.3034, 0.01),
        "breadth": Trend(0.885, 0.3281, 0.06),
        "depth": Trend(0.6694, 0.2982, 0.04),
        "draught": Trend(0.3664, 0.3214, 0.05),
    },
    block_coefficients=(0.7, 0.85, 0.92),
    speeds=(9, 14.5, 17),
    emissions=EmissionRules(
        eedi_line=Line(961.79, 0.477),
        band=(10_000, 20_000),
        reductions={1: [(0, 10)], 2: [(0, 20)], 3: [(0, 30)]},
        cii_lines=[Line(4_745, 0.622)],
        cii_ratings=(0.86, 0.94, 1.06, 1.18),
        largest=279_000,
        min_power=[(0.0763, 3374.3, 0), (0.0490, 7329.0, 145_000)],
    ),
    holds=lambda hull: np.array([3, 4, 5, 7, 9])[np.searchsorted([120, 150, 205, 255], hull.length)],
    usual_holds=7,
    side_width=lambda _: 0.0,
    hoppers=Hoppers(breadth=0.14, slope=1.0, topside_breadth=0.25, topside_slope=0.58),
    house_height=lambda _: 13.0,
    bunker_range=lambda hull: 70 * hull.length,
)
