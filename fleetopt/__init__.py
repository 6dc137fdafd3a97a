"""Ship and fleet design under real intact stability rules.

Each command of the ``fleetopt`` program is one function here, and returns a result object.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fleetopt.core.errors import InputError

if TYPE_CHECKING:
    from fleetopt.api.capacity import capacity
    from fleetopt.api.check import check
    from fleetopt.api.compare import compare
    from fleetopt.api.hydro import hydro
    from fleetopt.api.load import load
    from fleetopt.api.map import map
    from fleetopt.api.new import new
    from fleetopt.api.optimise import optimise
    from fleetopt.api.pareto import pareto
    from fleetopt.api.rules import rules
    from fleetopt.api.stow import stow
    from fleetopt.api.sweep import sweep
    from fleetopt.io.hulls import read_hull
    from fleetopt.report.folder import save

__version__ = "1.0.0"

# Loaded on first use, so that `fleetopt --help` does not wait for numba and scipy.
_HOME = {
    "capacity": "fleetopt.api.capacity",
    "check": "fleetopt.api.check",
    "compare": "fleetopt.api.compare",
    "hydro": "fleetopt.api.hydro",
    "load": "fleetopt.api.load",
    "map": "fleetopt.api.map",
    "new": "fleetopt.api.new",
    "optimise": "fleetopt.api.optimise",
    "pareto": "fleetopt.api.pareto",
    "read_hull": "fleetopt.io.hulls",
    "rules": "fleetopt.api.rules",
    "save": "fleetopt.report.folder",
    "stow": "fleetopt.api.stow",
    "sweep": "fleetopt.api.sweep",
}

__all__ = [
    "InputError",
    "capacity",
    "check",
    "compare",
    "hydro",
    "load",
    "map",
    "new",
    "optimise",
    "pareto",
    "read_hull",
    "rules",
    "save",
    "stow",
    "sweep",
]


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module 'fleetopt' has no attribute {name!r}")
    return getattr(import_module(_HOME[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
