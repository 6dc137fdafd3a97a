"""An oil tanker, with a double hull and pairs of cargo tanks."""

from fleetopt.design.methods.emissions import EmissionRules, Line
from fleetopt.design.methods.smooth import smooth_max, smooth_min
from fleetopt.design.types.ship_type import ENGINE_ROOM_ALLOWANCE, ShipType, Trend, by_length
from series60.arrays import Array
from series60.cross_curves import MainDimensions


def _side_width(hull: MainDimensions) -> Array:
    """MARPOL I/19.3's, with her displacement for her deadweight, or the wider one that her ballast needs."""
    return smooth_max(
        smooth_min(smooth_max(0.5 + hull.volume / 20_000, 1.0, 0.1), 2.05, 0.1), 0.059 * hull.breadth, 0.1
    )


def _double_bottom(hull: MainDimensions) -> Array:
    return smooth_max(smooth_min(smooth_max(hull.breadth / 15, 1.0, 0.1), 2.05, 0.1), 0.053 * hull.breadth, 0.1)


TANKER = ShipType(
    name="tanker",
    cargoes=("liquid",),
    takes_as={"bulk": "liquid"},
    defaults={
        "hull.form": "modern",
        "hull.freeboard": "A",
        "hull.openings": [{"x": 0.08, "y": 0.35, "height_m": 8.0}],
        "hull.poop.length": 0.15,
        "hull.poop.height_m": 0.0,
        "hull.hatch.height_m": 0.0,
        "arrangement.aft_length": None,
        "arrangement.hatch_cover": 0.0,
        "arrangement.house_length": 0.08,
        "arrangement.slack_tank_length": 1.0,
        "arrangement.slack_tank_breadth": 0.5,
        "arrangement.girder_strength": 2.0,
        "weights.steel_coefficient": 0.0329,
        "weights.steel_exponent": 1.25,
        "weights.kg_allowance": 0.03,
        "weights.stores": 300.0,
        "propulsion.power_factor": 0.77,
        "propulsion.diameter": None,
        "propulsion.fuel_rate": 162.0,
        "propulsion.auxiliary_fuel_rate": 200.0,
        "prices.steel": 6_600_000.0,
        "prices.steel_exponent": 0.66,
        "prices.outfit": 5_000.0,
        "prices.machinery": 1_000_000.0,
        "emissions.eedi_phase": 3,
        "limits.length_breadth.min": 5.2,
        "limits.length_depth.max": 14.0,
    },
    deadweights=(3_000, 330_000),
    trends={
        "length": Trend(6.692, 0.3064, 0.01),
        "breadth": Trend(0.9059, 0.3322, 0.02),
        "depth": Trend(0.6766, 0.2997, 0.06),
        "draught": Trend(0.4511, 0.3053, 0.05),
    },
    block_coefficients=(0.7, 0.81, 0.92),
    speeds=(9, 14.5, 17),
    emissions=EmissionRules(
        eedi_line=Line(1218.8, 0.488),
        band=(4_000, 20_000),
        reductions={1: [(0, 10)], 2: [(0, 20)], 3: [(0, 30)]},
        cii_lines=[Line(5_247, 0.610)],
        cii_ratings=(0.82, 0.93, 1.08, 1.28),
        min_power=[(0.0652, 5960.2, 0)],
    ),
    holds=by_length(4, {90: 5, 120: 6}),
    usual_holds=6,
    aft_length=lambda hull: 0.12 * hull.length + ENGINE_ROOM_ALLOWANCE,  # With the pump room.
    side_width=_side_width,
    end_width=1.0,
    double_bottom=_double_bottom,
    hold_net_volume=0.96,
    forepeak=0.05,
    house_height=lambda _: 10.0,
    bunker_range=lambda hull: 60 * hull.length,
    # MARPOL I/18 from 150 m, and its guidance for shorter ships.
    ballast_draught=lambda hull: smooth_min(2 + 0.02 * hull.length, 0.2 + 0.032 * hull.length, 0.02) + 0.005,
)
