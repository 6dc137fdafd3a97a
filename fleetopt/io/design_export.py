"""An optimised design as files for the other commands, and for other programs."""

import math
from typing import Any

import numpy as np
import tomli_w

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.criterion_results import item
from fleetopt.core.version import FORMAT
from fleetopt.design.settings import ParentHull
from fleetopt.design.stability import ShipEvaluation

from fleetopt.io.vessel_export import vessel_files
from fleetopt.ship.model import LoadingCondition, Ship
from fleetopt.ship.spaces import HOLD
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.outcome import OptimiseResult
from fleetopt.study.schema import FleetStudy
from series60 import LeverCurve
from series60.approximator import LEVER_ANGLES
from series60.arrays import Array


def design_files(result: OptimiseResult) -> dict[str, str | bytes]:
    """The files by name. A design that is not feasible, or has no hull, has none."""
    verified, study = result.optimum.best.exact, result.source
    if not (result.verification.passed and isinstance(verified, ShipEvaluation)):
        return {}
    ship, settings = result.ship, study.settings
    files: dict[str, str | bytes] = {
        "ship.toml": _ship_file(study, ship, item(verified.hulls.dimensions.block_coefficient)),
        "hull.stl": _mesh_file(verified.hulls.exact.surface_mesh[0]),
        "levers.txt": _lever_formulas(verified.equilibria),
    }
    if ship.slots and isinstance(settings, FleetStudy):
        stated = bool(settings.arrangement.shear_limit), bool(settings.arrangement.bending_limit)
        files |= vessel_files(ship, "An optimised design as a container vessel.", *stated)
    return files


def _ship_file(study: StudyDefinition, ship: Ship, block_coefficient: float) -> str:
    length, breadth, depth, given = ship.body.length, ship.body.breadth, ship.body.depth, study.settings.hull
    hull: dict[str, Any] = {"form": "series60"}
    if given.file is not None:
        parent = given.model_dump(include=set(ParentHull.model_fields), exclude_none=True)
        hull = {"form": "parent", "parent": parent}
    hull |= {"length": length, "breadth": breadth, "draught": ship.design_draught, "depth": depth}
    hull |= {"block_coefficient": block_coefficient, "bilge_keel_area": ship.particulars["bilge_keel_area"]}
    for name, each in (("forecastle", given.forecastle), ("poop", given.poop)):
        if each.length and each.height:
            hull[name] = {"length": each.length * length, "height": each.height * depth}
    if (hatch := given.hatch).height:
        ends = {"aft": given.hatch_ends[0] * length, "fore": given.hatch_ends[1] * length}
        hull["hatches"] = [ends | {"breadth": hatch.breadth * breadth, "height": hatch.height * depth}]
    hull["openings"] = [{"x": each.x, "y": each.y, "z": each.z} for each in ship.openings]
    document = {
        "format": FORMAT,
        "name": study.name,
        "rules": study.settings.rules,
        "speed": ship.particulars["speed"],
        "rule_settings": study.settings.rule_settings,
        "hull": hull,
    }
    if study.fleet:
        (floor, top), volume = ship.spaces[HOLD].capacity.heights.tolist(), ship.spaces[HOLD].capacity.volume
        document["lightship"] = {"mass": ship.lightship.mass, "kg": ship.lightship.kg}
        document["hold"] = {"floor": floor, "heights": [top], "volumes": [volume]}
    document["conditions"] = [_condition(study, each) for each in ship.conditions.values()]
    return "# An optimised design. Its lightship includes full consumables.\n\n" + tomli_w.dumps(document)


def _condition(study: StudyDefinition, condition: LoadingCondition) -> dict[str, Any]:
    weights, (area, height) = condition.weights, condition.windage or (0.0, 0.0)
    entry = {
        "name": condition.name,
        "displacement": weights.mass,
        "kg": weights.kg,
        "free_surface_moment": weights.free_surface_moment,
        "water_density": condition.density,
        "windage_area": area,
        "windage_height": height,
        "deck_containers": condition.deck_containers,
    }
    if isinstance(study.settings, FleetStudy) and study.rules and CONDITIONS[condition.name].in_river:
        entry["rules"] = study.settings.river_rules
    return entry


def _mesh_file(corners: Array) -> bytes:
    from trimesh import Trimesh, triangles
    from trimesh.exchange.stl import export_stl

    return bytes(export_stl(Trimesh(**triangles.to_kwargs(corners), process=False)))


def _lever_formulas(equilibria: list[Equilibrium]) -> str:
    heading = "GZ in metres, for a heel of 0 to 90 degrees in cell A1. Paste a formula into any other cell.\n"
    return heading + "".join(f"\n{each.condition.name}\n{lever_formula(each.curve)}\n" for each in equilibria)


def lever_formula(curve: LeverCurve) -> str:
    """The cubic spline through a curve in truncated powers, which need no function and no list separator."""
    from scipy.interpolate import CubicSpline

    slope = item(curve.slope(0.0)) * math.pi / 180
    pieces = CubicSpline(LEVER_ANGLES, curve.levers_at(LEVER_ANGLES), bc_type=((1, slope), "not-a-knot")).c
    jumps = zip(LEVER_ANGLES[1:-1], np.diff(pieces[0]), strict=True)
    first = f"={slope:.12E}*A1{pieces[1, 0]:+.12E}*A1^2{pieces[0, 0]:+.12E}*A1^3"
    return first + "".join(f"{jump:+.12E}*(A1>{knot:g})*(A1-{knot:g})^3" for knot, jump in jumps)
