"""What a ship's trade asks of her design."""

from dataclasses import dataclass

from fleetopt.design.methods.power import usual_diameter
from fleetopt.design.methods.smooth import smooth_min
from fleetopt.design.settings import ShipSettings
from series60.arrays import Array
from series60.cross_curves import MainDimensions

DRAUGHT_ROUNDING = 0.01
"""Metres: the width over which a limit on draught takes hold."""
TIP_CLEARANCE = 0.02
"""Between the propeller and the baseline, over its diameter. Assumed."""
IMMERSION_TO_SPARE = 0.95
"""Of the shallowest limit, what the propeller may take."""


@dataclass(frozen=True, kw_only=True)
class Service:
    """From her route or, without one, from her type. Draughts are in metres, and None is no limit."""

    cargoes: frozenset[str]
    at_sea: bool = True
    in_river: bool = False
    river_density: float = 1.0
    deepest: float | None = None
    """The most that any leg allows."""
    shallowest: float | None = None
    river_draught: float | None = None
    """The least that a river leg allows."""

    def propeller_diameter(self, size: MainDimensions, settings: ShipSettings) -> Array:
        """It is sized for the deepest draught at which she sails, and must be immersed at the shallowest."""
        draught, immersion = size.draught, settings.loading.propeller_immersion + TIP_CLEARANCE
        if self.deepest is not None:  # The corner is rounded above the limit.
            draught = smooth_min(draught, self.deepest + DRAUGHT_ROUNDING, DRAUGHT_ROUNDING)
        diameter = usual_diameter(size.volume, draught, settings.propulsion)
        if self.shallowest is None:
            return diameter
        largest = IMMERSION_TO_SPARE * self.shallowest / immersion
        return smooth_min(diameter, largest, 0.05 * largest)
