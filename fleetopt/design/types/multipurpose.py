"""A general cargo ship with box holds and containers on deck, as in Oleksiewicz's paper."""

from fleetopt.design.methods.emissions import EmissionRules, Line
from fleetopt.design.methods.smooth import smooth_max
from fleetopt.design.types.ship_type import ShipType, Trend, by_length

MULTIPURPOSE = ShipType(
    name="multipurpose",
    cargoes=("general", "container", "bulk"),
    # A study with no type is designed by her rules, but without these.
    defaults={
        "emissions.eedi_phase": 3,
        # Real ones have a propeller of 0.57 T, which this covers. The default of 0.65 T gives their power better.
        "loading.propeller_immersion": 0.88,
    },
    deadweights=(1_000, 65_000),
    trends={
        "length": Trend(8.853, 0.2887, 0.04),
        "breadth": Trend(0.8186, 0.3401, 0.08),
        "depth": Trend(0.4243, 0.3494, 0.06),
        "draught": Trend(0.3546, 0.3299, 0.04),
    },
    block_coefficients=(0.6, 0.78, 0.9),
    speeds=(8, 13, 20),
    emissions=EmissionRules(
        eedi_line=Line(107.48, 0.216),
        band=(3_000, 15_000),
        reductions={1: [(0, 10)], 2: [(0, 15)], 3: [(0, 30)]},
        cii_lines=[Line(588, 0.3885), Line(31_948, 0.792, start=20_000)],
        cii_ratings=(0.83, 0.94, 1.06, 1.19),
        corrects_speed=True,
    ),
    # The class rules' bulkheads, less those of the after peak and the engine room's fore end.
    holds=by_length(1, {65: 2, 105: 3, 120: 4, 145: 5, 165: 6, 190: 7}),
    usual_holds=3,
    side_width=lambda hull: smooth_max(0.09 * hull.breadth, 1.1, 0.2),
    house_height=lambda _: 7.5,
    deck_tiers=lambda hull: smooth_max(0.19 * hull.breadth, 3.0, 0.2),
    bunker_range=lambda _: 3_000.0,
)
