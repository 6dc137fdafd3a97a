"""Figures of results. Each function here draws on the matplotlib axes that it is given as ``ax``, and returns them."""

from fleetopt.plot.contours import feasibility
from fleetopt.plot.general_arrangement import general_arrangement
from fleetopt.plot.hydrostatics import body_plan, cross_curves
from fleetopt.plot.stability import gz, limiting_kg
from fleetopt.plot.studies import front, sensitivity
from fleetopt.plot.sweeps import sweep

__all__ = [
    "body_plan",
    "cross_curves",
    "feasibility",
    "front",
    "general_arrangement",
    "gz",
    "limiting_kg",
    "sensitivity",
    "sweep",
]
