"""An optimised design as files for the other commands, and for other programs."""

import math
from functools import partial
from typing import Any

import numpy as np

from criteria.gm import GmAlone
from criteria.limiting import limiting_kg
from fleetopt.core.criterion_results import item
from fleetopt.design.concept import Ship
from fleetopt.design.settings import ParentHull
from fleetopt.design.stability import Judged, as_scalars
from fleetopt.io import FORMAT
from fleetopt.solve.problem import Evaluation
from fleetopt.study.study import Study
from series60 import LeverCurve
from series60.approximator import LEVER_ANGLES
from series60.cross_curves import MainDimensions
from series60.family import Lines

Size = tuple[float, float, float, float]


def design_files(study: Study, exact: Evaluation) -> dict[str, str | bytes]:
    """The files by name. A model that has no hull has none."""
    if not (conditions := exact.details.get("conditions")):
        return {}
    dimensions: MainDimensions = exact.details["hulls"]
    size = item(dimensions.length), item(dimensions.breadth), item(dimensions.draught), item(dimensions.depth)
    lines, ship = study.family.lines(item(dimensions.block_coefficient)), exact.details.get("ship")
    files: dict[str, str | bytes] = {
        "ship.toml": _ship_file(study, exact, size),
        "hull.stl": _mesh_file(lines, size),
        "levers.txt": _lever_formulas(conditions),
    }
    if ship is not None and item(ship.teu) >= 1:
        files |= _vessel_files(study, ship, lines, size, _min_gm(conditions))
    return files


def _ship_file(study: Study, exact: Evaluation, size: Size) -> str:
    import tomli_w

    (length, breadth, draught, depth), settings = size, study.settings
    first, given = as_scalars(exact.details["conditions"][0].condition), settings.hull
    hull: dict[str, Any] = {"form": "series60"}
    if given.file is not None:
        parent = given.model_dump(include=set(ParentHull.model_fields), exclude_none=True)
        hull = {"form": "parent", "parent": parent}
    hull |= {"length": length, "breadth": breadth, "draught": draught, "depth": depth}
    hull |= {
        "block_coefficient": item(exact.details["hulls"].block_coefficient),
        "bilge_keel_area": first.bilge_keel_area,
    }
    for name, each in (("forecastle", given.forecastle), ("poop", given.poop)):
        if each.length and each.height:
            hull[name] = {"length": each.length * length, "height": each.height * depth}
    if (hatch := given.hatch).height:
        ends = {"aft": given.hatch_ends[0] * length, "fore": given.hatch_ends[1] * length}
        hull["hatches"] = [ends | {"breadth": hatch.breadth * breadth, "height": hatch.height * depth}]
    hull["openings"] = [
        {"x": x, "y": -y, "z": z} for x, y, z in study.family.opening_points(length, breadth, depth).tolist()
    ]
    document = {
        "format": FORMAT,
        "name": study.name,
        "rules": settings.rules,
        "speed": first.speed,
        "rule_settings": settings.rule_settings,
        "hull": hull,
    }
    if (ship := exact.details.get("ship")) is not None:
        mass, kg = _ready_for_cargo(ship)
        hold = ship.hold
        document["lightship"] = {"mass": mass, "kg": kg}
        document["hold"] = {"floor": item(hold.floor), "heights": [item(hold.top)], "volumes": [item(hold.volume)]}
    document["conditions"] = [_condition(study, each) for each in exact.details["conditions"]]
    heading = "# An optimised design. Its lightship includes full consumables.\n\n"
    return heading + tomli_w.dumps(document)


def _condition(study: Study, judged: Judged) -> dict[str, Any]:
    facts = as_scalars(judged.condition)
    entry = {
        "name": judged.name,
        "displacement": facts.displacement,
        "kg": facts.kg - facts.free_surface_correction,
        "free_surface_moment": facts.free_surface_correction * facts.displacement,
        "water_density": judged.density,
        "windage_area": facts.windage_area,
        "windage_height": facts.windage_height,
        "deck_containers": facts.deck_containers,
    }
    in_river = judged.name.endswith("_river") and study.rules
    return entry | {"rules": study.to_dict()["river_rules"]} if in_river else entry


def _ready_for_cargo(ship: Ship) -> tuple[float, float]:
    return item(ship.mass_without_cargo), item(ship.moment_without_cargo / ship.mass_without_cargo)


def _mesh_file(lines: Lines, size: Size) -> bytes:
    from trimesh import Trimesh, triangles
    from trimesh.exchange.stl import export_stl

    return bytes(export_stl(Trimesh(**triangles.to_kwargs(lines.mesh(*size)), process=False)))


def _lever_formulas(conditions: list[Judged]) -> str:
    heading = "GZ in metres, for a heel of 0 to 90 degrees in cell A1. Paste a formula into any other cell.\n"
    return heading + "".join(f"\n{each.name}\n{lever_formula(each.curve)}\n" for each in conditions)


def lever_formula(curve: LeverCurve) -> str:
    """The cubic spline through a curve in truncated powers, which need no function and no list separator."""
    from scipy.interpolate import CubicSpline

    slope = item(curve.slope(0.0)) * math.pi / 180
    pieces = CubicSpline(LEVER_ANGLES, curve.levers_at(LEVER_ANGLES), bc_type=((1, slope), "not-a-knot")).c
    jumps = zip(LEVER_ANGLES[1:-1], np.diff(pieces[0]), strict=True)
    first = f"={slope:.12E}*A1{pieces[1, 0]:+.12E}*A1^2{pieces[0, 0]:+.12E}*A1^3"
    return first + "".join(f"{jump:+.12E}*(A1>{knot:g})*(A1-{knot:g})^3" for knot, jump in jumps)


def _min_gm(conditions: list[Judged]) -> float:
    """The GM that the study's rules need with a full load of containers, free surfaces included."""
    full = conditions[0]
    limit = limiting_kg(full.rules, full.curve, full.condition)[0] if full.rules else np.inf
    return float(np.fmax(item(full.condition.km - limit + full.condition.free_surface_correction), GmAlone().minimum))


def _vessel_files(study: Study, ship: Ship, lines: Lines, size: Size, min_gm: float) -> dict[str, str]:
    """Counts that are not whole are rounded down, so that the grid fits the hull."""
    from fleetopt.io.vessel_export import Design, Grid, vessel_files

    hold, arrangement = ship.hold, ship.settings.arrangement
    bays, rows, tiers, deck_bays, deck_rows, teu = (
        max(math.floor(item(count) + 1e-6), 1)
        for count in (hold.bays, hold.rows, hold.tiers, hold.deck_bays, hold.deck_rows, ship.teu)
    )
    deck_tiers = math.ceil(max(teu - bays * rows * tiers, 0) / (deck_bays * deck_rows))
    grid = partial(
        Grid, bay_pitch=arrangement.bay_pitch, row_pitch=arrangement.row_pitch, tier_pitch=arrangement.tier_pitch
    )
    bottom, wings, floor = item(hold.bottom_ballast), item(hold.wing_ballast), item(hold.floor)
    mass, kg = _ready_for_cargo(ship)
    design = Design(
        hull=lines.hull(*size),
        draught=size[2],
        lightship=mass,
        lightship_kg=kg,
        hold_aft=item(hold.aft),
        hold=grid(bays=bays, rows=rows, tiers=tiers, floor=floor),
        deck=grid(bays=deck_bays, rows=deck_rows, tiers=deck_tiers, floor=item(hold.top) + arrangement.hatch_cover),
        teu=teu,
        ballast_capacity=bottom + wings,
        ballast_vcg=(bottom * floor + wings * (floor + size[3])) / 2 / (bottom + wings or 1.0),
        min_gm=min_gm,
        shear_limit=arrangement.shear_limit,
        bending_limit=arrangement.bending_limit,
        name=study.name,
    )
    return vessel_files(design, description="An optimised design as a container vessel.")
