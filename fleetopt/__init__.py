"""Ship and fleet design under real intact stability rules.

Each command of the ``fleetopt`` program is one function here, and returns a result object.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fleetopt.core.errors import InputError
from fleetopt.core.version import VERSION

if TYPE_CHECKING:
    from fleetopt import plot
    from fleetopt.api.cargo import capacity, load, stow
    from fleetopt.api.catalogues import new, rules
    from fleetopt.api.output import save
    from fleetopt.api.searches import compare, evaluate, map, optimise, pareto, sweep
    from fleetopt.api.ships import check, damage, hydro, read_ship
    from fleetopt.api.study import Study, read_study
    from fleetopt.core.progress import watch
    from fleetopt.design.types.ship_type import ShipType
    from fleetopt.io.hulls import read_hull
    from fleetopt.ship.model import Ship

__version__ = VERSION

# Loaded on first use, so that `fleetopt --help` does not wait for numba and scipy.
_HOME = {
    "Ship": "fleetopt.ship.model",
    "ShipType": "fleetopt.design.types.ship_type",
    "Study": "fleetopt.api.study",
    "capacity": "fleetopt.api.cargo",
    "check": "fleetopt.api.ships",
    "compare": "fleetopt.api.searches",
    "damage": "fleetopt.api.ships",
    "evaluate": "fleetopt.api.searches",
    "hydro": "fleetopt.api.ships",
    "load": "fleetopt.api.cargo",
    "map": "fleetopt.api.searches",
    "new": "fleetopt.api.catalogues",
    "optimise": "fleetopt.api.searches",
    "pareto": "fleetopt.api.searches",
    "read_hull": "fleetopt.io.hulls",
    "read_ship": "fleetopt.api.ships",
    "read_study": "fleetopt.api.study",
    "rules": "fleetopt.api.catalogues",
    "save": "fleetopt.api.output",
    "stow": "fleetopt.api.cargo",
    "sweep": "fleetopt.api.searches",
    "watch": "fleetopt.core.progress",
}

__all__ = [
    "InputError",
    "Ship",
    "ShipType",
    "Study",
    "capacity",
    "check",
    "compare",
    "damage",
    "evaluate",
    "hydro",
    "load",
    "map",
    "new",
    "optimise",
    "pareto",
    "plot",
    "read_hull",
    "read_ship",
    "read_study",
    "rules",
    "save",
    "stow",
    "sweep",
    "watch",
]


def __getattr__(name: str) -> Any:
    if name == "plot":
        return import_module("fleetopt.plot")
    if name not in _HOME:
        raise AttributeError(f"module 'fleetopt' has no attribute {name!r}")
    return getattr(import_module(_HOME[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
