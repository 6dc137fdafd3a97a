"""A ship with a hull and container slots, as a vessel file and its tables."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import tomli_w

from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.core.version import FORMAT
from fleetopt.geometry.hull_body import HullBody
from fleetopt.io.export_rounding import rounded
from fleetopt.io.vessel_tables import FIELDS
from fleetopt.ship.model import Ship
from fleetopt.ship.slots import CAPACITIES, ContainerSlots
from series60 import Hull

MAX_STATIONS = 80
_DECIMALS = {"m": 3, "t": 1, "t·m": 0}

Columns = Mapping[str, Any]


def vessel_files(ship: Ship, description: str, own_shear: bool = False, own_bending: bool = False) -> dict[str, str]:
    """The text of each file, by name. The flags say whether a limit is the designer's figure or a formula's."""
    limits, body, draught = ship.limits, ship.body, ship.design_draught
    assert isinstance(body, HullBody)
    assert draught
    assert limits.trim
    columns = _columns(VesselArrays(ship)) | {
        "hydrostatics": _hydrostatics(body.hull, draught, ship.density, limits.trim[0])
    }
    tables = {name: _table(name, each) for name, each in columns.items() if np.size(next(iter(each.values())))}
    tables["bonjean"] = _bonjean(body.hull, draught)
    bending = "the designer's figure" if own_bending else "a rule formula (docs/vessel-file.md)"
    shear = "the designer's figure" if own_shear else "5 M / L"
    is_design = bool(ship.consumables)
    remarks = {
        "locations": "assumed: stack weights, and plugs in the lowest tier on deck",
        "tanks": "her ballast tanks, each as a prism"
        if is_design
        else "assumed: pairs of bottom tanks, empty on arrival",
        "lightship": "with full fuel and stores" if is_design else "assumed: spread by girth, with machinery aft",
        "frames": f"bending: {bending}; shear: {shear}",
        "hydrostatics": "computed from the hull",
        "bonjean": "computed from the hull: areas (m2) by station and draught",
    }
    links = "\n".join(f'{name} = "vessel-{name}.csv"'.ljust(43) + f"# {remarks[name]}" for name in tables)
    lines = [
        ("min_gm", limits.min_gm, "after the free-surface correction"),
        ("max_displacement", limits.max_displacement, "at the design draught"),
        ("max_draught", limits.max_draught, "at either perpendicular"),
        ("min_draught_aft", limits.min_draught_aft, "assumed: immerses the propeller"),
        ("min_draught_fore", limits.min_draught_fore, "assumed: against slamming"),
        ("min_trim", limits.trim[0], "assumed; negative by the stern"),
        ("max_trim", limits.trim[1], "assumed"),
        ("max_tcg", limits.max_tcg, "assumed"),
    ]
    head = {"format": FORMAT, "name": ship.name, "length": round(float(body.length), 3), "water_density": ship.density}
    if ship.slots and ship.slots.box_kg != 0.5:
        head["container_kg"] = ship.slots.box_kg
    bridge = f"bridge = {{ x = {ship.bridge.x:.3f}, z = {ship.bridge.z:.3f} }}\n" if ship.bridge else ""
    text = (
        f"# {description}\n# Metres and tonnes; x runs forward from the aft perpendicular.\n{tomli_w.dumps(head)}"
        f"{bridge}\n"
        f"[tables]\n{links}\n\n[limits]\n"
        + "".join(
            f"{key} = {rounded(float(value), ('limits', key))}".ljust(43) + f"# {remark}\n"
            for key, value, remark in lines
            if value is not None
        )
    )
    return {"vessel.toml": text} | {f"vessel-{name}.csv": table for name, table in tables.items()}


def _columns(vessel: VesselArrays) -> dict[str, Columns]:
    slots, tanks, light, frames = vessel.locations, vessel.tanks, vessel.lightship, vessel.frames
    # The table spreads each tank evenly, so it is cut to the length about its own centre.
    ends = np.reshape(
        [
            (each.ends, [each.parts.moment] * 2)
            for each in map(vessel.ship.spaces.get, tanks.names)
            if each and each.parts
        ],
        (-1, 2, 2),
    )
    reach = np.abs(ends[:, 0] - ends[:, 1]).min(axis=1)
    aft, fore = ends[:, 1, 0] - reach, ends[:, 1, 0] + reach
    shear = -frames.shear[::-1] if frames.from_stern else frames.shear
    return {
        "locations": _locations(slots),
        "tanks": {"name": tanks.names, "aft": aft, "fore": fore}
        | {name: getattr(tanks, name) for name in ("capacity", "tcg", "vcg_empty", "vcg_full")}
        | {"free_surface_moment": tanks.free_surface},
        "lightship": {"aft": light.aft, "fore": light.fore, "mass": light.mass}
        | {"vcg": [each.kg for each in vessel.ship.without_cargo for _ in each.distribution.mass]},
        "frames": {"x": frames.x, "min_shear": shear[0], "max_shear": shear[1]}
        | {"min_bending": frames.bending[0], "max_bending": frames.bending[1]},
    }


def _locations(slots: ContainerSlots) -> Columns:
    places = {name: getattr(slots, name) for name in ("aft", "fore", "tcg", "bottom", "top")}
    names = {"name": slots.names, "bay": slots.bays, "level": np.where(slots.on_deck, "deck", "hold")}
    return names | places | dict(zip(CAPACITIES, slots.capacities, strict=True))


def _bonjean(hull: Hull, draught: float) -> str:
    """Areas, with a row for each station and a column for each draught."""
    draughts = np.unique(np.append(hull.depth * np.linspace(0.0, 1.0, 17)[1:] ** 1.25, draught).round(3))
    keel = min(outline[:, 1].min() for section in hull.sections for outline in section.outlines)
    draughts, x = np.append(np.floor(1000 * min(keel, 0.0)) / 1000, draughts), [each.x for each in hull.sections]
    inner = np.unique(np.round(x, 2))
    if len(inner) > MAX_STATIONS:
        inner = np.linspace(inner[0], inner[-1], MAX_STATIONS).round(2)
    stations = np.unique(np.concatenate([[0.0, round(hull.length, 2)], inner]))
    areas = np.array([np.interp(stations, x, row) for row in hull.immersed_sections(draughts)[0]]).round(2)
    return csv_text([["x (m)", *draughts.tolist()], *np.vstack([stations, areas]).T.tolist()])


def _hydrostatics(hull: Hull, design_draught: float, density: float, by_stern: float) -> Columns:
    """Displacement and KM by draught amidships, at several trims."""
    x, lengths = np.array([(each.x, each.weight) for each in hull.sections]).T
    deepest = max(min(1.1 * design_draught, 0.999 * hull.depth - 0.005 * hull.length), 1.005 * design_draught)
    rows = []
    for trim in np.unique([min(by_stern, -0.01 * hull.length), -0.01 * hull.length, 0.0, 0.01 * hull.length]):
        for draught in np.linspace(0.15 * design_draught, deepest, 20):
            volumes = lengths * hull.immersed_sections(draught + trim * (x / hull.length - 0.5))[0].diagonal()
            afloat = hull.floating(volumes.sum(), [0.0], kg=draught / 2, lcg=volumes @ x / volumes.sum(), density=1.0)
            rows.append((trim, draught, density * volumes.sum(), afloat.km[0]))
    return dict(zip(("trim", "draught", "displacement", "km"), np.transpose(rows), strict=True))


def _table(name: str, columns: Columns) -> str:
    fields = [field for field in FIELDS[name] if field.name in columns]
    headings = [f"{field.name} ({field.unit.replace('·', '')})" if field.unit else field.name for field in fields]
    cells = [[_cell(value, field.unit) for value in np.asarray(columns[field.name])] for field in fields]
    return csv_text([headings, *zip(*cells, strict=True)])


def _cell(value: str | float, unit: str) -> str:
    return value if isinstance(value, str) else f"{round(value, _DECIMALS.get(unit, 1)):z.12g}"


def csv_text(rows: Sequence[Sequence[object]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()
