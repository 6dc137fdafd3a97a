"""The digits of an exported ship. An optimum lies on her limits, so rounding is to the safe side, and is checked."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from criteria.damage import Solas
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limits import check_own_limits
from fleetopt.analysis.rule_catalogue import NO_RULES
from fleetopt.core.errors import InputError
from fleetopt.ship.model import Ship

Keys = tuple[str, ...]
"""From the top of a ship file down to a value."""

GEOMETRY = 4
"""Decimals, unless a key below names others. With a whole millimetre, KM would move by more than KG's rounding."""
DECIMALS = dict.fromkeys(("weights", "consumables", "lightship", "limits", "bridge", "propeller", "speed", "kg"), 3)
DECIMALS |= {"mass": 2, "displacement": 2, "bilge_keel_area": 2, "free_surface_moment": 1, "shear": 0, "bending": 0}
DECIMALS |= {"windage_area": 1, "windage_height": 3, "block_coefficient": 5, "fraction": 5, "density": 5}
AS_STATED = {"rule_settings", "parent", "water_density", "net_volume", "icing", "container_kg"}
AS_STATED |= {"min_immersion", "service_gm"}
"""The study's own figures."""
DOWN = {"kg", "top", "speed", "windage_area", "windage_height", "free_surface_moment", "propeller", "min"}
DOWN |= {"min_trim", "min_draught_aft", "min_draught_fore"}
UP = {"bridge", "bilge_keel_area", "max", "max_trim", "max_draught", "max_displacement", "max_tcg", "min_gm"}
"""``min_gm`` judges none of her conditions. It stands for her rules when she is loaded anew."""
FURTHER_DECIMALS = (0, 3)
"""Each is tried in turn, and then no rounding."""


def rounded(value: Any, keys: Keys = (), further: int | None = 0) -> Any:
    """A value, or all within a table or list, with ``further`` decimals than matter. None keeps them all."""
    if further is None or AS_STATED.intersection(keys):
        return value
    if isinstance(value, dict):
        return {key: rounded(each, (*keys, key), further) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [rounded(each, keys, further) for each in value]
    if not isinstance(value, float) or not math.isfinite(value):
        return value
    decimals = further + next((DECIMALS[key] for key in reversed(keys) if key in DECIMALS), GEOMETRY)
    nearest, step = round(float(value), decimals), 10.0**-decimals
    towards = bool(UP.intersection(keys)) - bool(DOWN.intersection(keys))
    is_unsafe = towards * (value - nearest) > 1e-6 * step
    return round(nearest + towards * step * bool(is_unsafe), decimals) + 0.0


def shortest(
    files_with: Callable[[int | None], dict[str, str]], ship: Ship, others: Mapping[str, str]
) -> dict[str, str]:
    """The files with the fewest further decimals at which she fails nothing that she passes.

    ``others`` are those that her ``ship.toml`` may name besides.
    """
    own: set[tuple[str, str]] | None = None
    for further in FURTHER_DECIMALS:
        files = files_with(further)
        try:
            failed = _failures(_read_back({**others, **files}, ship))
        except InputError:  # As when a space is thinner than the rounding.
            continue
        if failed and own is None:
            own = _failures(ship)
        if failed <= (own or set()):
            return files
    return files_with(None)


def _read_back(files: Mapping[str, str], ship: Ship) -> Ship:
    """Under her own rules, which may be objects that no file names."""
    from fleetopt.io.ships import read_ship

    with TemporaryDirectory() as folder:
        for name, text in files.items():
            (Path(folder) / name).write_text(text, encoding="utf-8")
        found = read_ship(Path(folder) / "ship.toml", rules=[NO_RULES])
    conditions = {name: replace(each, rules=ship.conditions[name].rules) for name, each in found.conditions.items()}
    return replace(found, conditions=conditions)


def _failures(ship: Ship) -> set[tuple[str, str]]:
    """The condition and the criterion of each that ``check`` finds, and those of her subdivision index."""
    from fleetopt.analysis.damage.conditions import index_of

    found = set()
    for name, condition in ship.conditions.items():
        afloat = Equilibrium(ship, condition)
        found |= {(name, each.id) for each in (*afloat.results(), *check_own_limits(afloat)) if not each.passed}
    has_index = any(isinstance(rule, Solas) for each in ship.conditions.values() for rule in each.rules)
    if has_index and ship.subdivision and not ship.subdivision.least_gm:
        found |= {("", each.id) for each in index_of(ship).criteria if not each.passed}
    return found
