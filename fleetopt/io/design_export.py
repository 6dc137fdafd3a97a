"""An optimised design as files for the other commands, and for other programs."""

import math
from functools import partial

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.polynomial import gz_polynomial
from fleetopt.core.criterion_results import item
from fleetopt.design.model import DesignEvaluation
from fleetopt.design.stability import ShipEvaluation
from fleetopt.io.export_rounding import shortest
from fleetopt.io.ship_export import ship_files
from fleetopt.io.vessel_export import csv_text, vessel_files
from fleetopt.ship.model import Ship
from fleetopt.ship.slots import ContainerSlots
from fleetopt.solve.problem import Evaluation
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.schema import FleetStudy
from series60 import LeverCurve
from series60.approximator import LEVER_ANGLES
from series60.arrays import Array


def design_files(study: StudyDefinition, verified: Evaluation, ship: Ship) -> dict[str, str | bytes]:
    """The files of a design that has a hull, by name."""
    assert isinstance(verified, ShipEvaluation)
    settings, own, rules = study.settings, study.settings.rules, {}
    if isinstance(settings, FleetStudy) and isinstance(verified, DesignEvaluation) and study.rules:
        rules = {name: settings.river_rules for name, each in verified.loaded.items() if each.kind.in_river}
        if not verified.concept.brief.service.at_sea:
            own = settings.river_rules
    head = {"rules": own, "rule_settings": settings.rule_settings}
    tables, block = {}, item(verified.hulls.dimensions.block_coefficient)
    if ship.slots and isinstance(settings, FleetStudy):
        stated = bool(settings.arrangement.shear_limit), bool(settings.arrangement.bending_limit)
        tables = vessel_files(ship, "The ship of ship.toml, in tables.", *stated)
        tables["slots.csv"] = _slots_file(ship.slots)
    return {
        **shortest(partial(ship_files, ship, settings.hull, block, rules, head), ship, tables),
        "hull.stl": _mesh_file(verified.hulls.exact.surface_mesh[0]),
        "levers.txt": _lever_formulas(verified.equilibria),
        **tables,
    }


def _slots_file(slots: ContainerSlots) -> str:
    every = [*slots.boxes, *slots.spare]
    rows = [["deck" if each.on_deck else "hold", *(f"{value:z.3f}" for value in each[1:7])] for each in every]
    return csv_text([["place", "aft", "fore", "starboard", "port", "bottom", "top"], *rows])


def _mesh_file(corners: Array) -> bytes:
    from trimesh import Trimesh, triangles
    from trimesh.exchange.stl import export_stl

    return bytes(export_stl(Trimesh(**triangles.to_kwargs(corners), process=False)))


def _lever_formulas(equilibria: list[Equilibrium]) -> str:
    text = "GZ in metres, for a heel of 0 to 90 degrees in cell A1. Paste a formula into any other cell.\n"
    for each in equilibria:
        short = gz_polynomial(each.curve)
        terms = "".join(
            f"{term:+.12E}*(A1*{math.pi / 180:.12E})^{power}" for power, term in enumerate(short.terms) if power
        )
        text += (
            f"\n{each.condition.name}\n{lever_formula(each.curve)}\n"
            f"The same in six terms, which err by up to {short.error:.3f} m:\n  ={short.terms[0]:.12E}{terms}\n"
        )
    return text


def lever_formula(curve: LeverCurve) -> str:
    """The cubic spline through a curve in truncated powers, which need no function and no list separator."""
    from scipy.interpolate import CubicSpline

    slope = item(curve.slope(0.0)) * math.pi / 180
    pieces = CubicSpline(LEVER_ANGLES, curve.levers_at(LEVER_ANGLES), bc_type=((1, slope), "not-a-knot")).c
    jumps = zip(LEVER_ANGLES[1:-1], np.diff(pieces[0]), strict=True)
    first = f"={slope:.12E}*A1{pieces[1, 0]:+.12E}*A1^2{pieces[0, 0]:+.12E}*A1^3"
    return first + "".join(f"{jump:+.12E}*(A1>{knot:g})*(A1-{knot:g})^3" for knot, jump in jumps)
