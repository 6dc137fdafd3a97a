"""A design as a vessel file and its tables."""

import csv
import io
from collections.abc import Sequence

import tomli_w

from fleetopt.design import container_layout as layout
from fleetopt.design.container_layout import Design, Grid, Rows
from fleetopt.io import FORMAT
from fleetopt.io.vessel_tables import FIELDS

__all__ = ["Design", "Grid", "vessel_files"]

_DECIMALS = {"m": 3, "t": 1, "t·m": 0}


def vessel_files(design: Design, description: str = "A container vessel, from a concept design.") -> dict[str, str]:
    """The text of vessel.toml and of its tables, by file name. ``description`` is its first line."""
    rows = {
        "locations": layout.locations(design),
        "tanks": layout.tanks(design),
        "lightship": layout.lightship(design),
        "frames": layout.frames(design),
        "hydrostatics": layout.hydrostatics(design),
    }
    tables = {name: _table(name, each) for name, each in rows.items() if each}
    stations, draughts, areas = layout.bonjean(design)
    by_station = [[x, *row] for x, row in zip(stations.tolist(), areas.round(2).tolist(), strict=True)]
    tables["bonjean"] = _csv([["x (m)", *draughts.tolist()], *by_station])
    bending = "the designer's figure" if design.bending_limit else "a rule formula (docs/vessel-file.md)"
    shear = "the designer's figure" if design.shear_limit else "5 M / L"
    remarks = {
        "locations": "assumed: stack weights, and plugs in the lowest tier on deck",
        "tanks": "assumed: pairs of bottom tanks, empty on arrival",
        "lightship": "assumed: spread by girth, with machinery aft",
        "frames": f"bending: {bending}; shear: {shear}",
        "hydrostatics": "computed from the hull",
        "bonjean": "computed from the hull: areas (m2) by station and draught",
    }
    links = "\n".join(f'{name} = "vessel-{name}.csv"'.ljust(43) + f"# {remarks[name]}" for name in tables)
    length = design.hull.length
    limits = [
        ("min_gm", design.min_gm, "after the free-surface correction"),
        ("max_displacement", design.displacement, "at the design draught"),
        ("max_draught", design.draught, "at either perpendicular"),
        ("min_draught_aft", 0.6 * design.draught, "assumed: immerses the propeller"),
        ("min_trim", -0.01 * length, "assumed; negative by the stern"),
        ("max_trim", 0.0, "assumed"),
        ("max_tcg", 0.002 * design.hull.breadth, "assumed"),
    ]
    head = {"format": FORMAT, "name": design.name, "length": round(float(length), 3), "water_density": design.density}
    text = (
        f"# {description}\n# Metres and tonnes; x runs forward from the aft perpendicular.\n{tomli_w.dumps(head)}\n"
        f"[tables]\n{links}\n\n[limits]\n"
        + "".join(f"{key} = {round(float(value), 3)}".ljust(43) + f"# {remark}\n" for key, value, remark in limits)
    )
    return {"vessel.toml": text} | {f"vessel-{name}.csv": table for name, table in tables.items()}


def _table(name: str, rows: Rows) -> str:
    fields = [field for field in FIELDS[name] if field.name in rows[0]]
    headings = [f"{field.name} ({field.unit.replace('·', '')})" if field.unit else field.name for field in fields]
    return _csv([headings, *([_cell(row[field.name], field.unit) for field in fields] for row in rows)])


def _cell(value: str | float, unit: str) -> str:
    return value if isinstance(value, str) else f"{round(value, _DECIMALS.get(unit, 1)):z.12g}"


def _csv(rows: Sequence[Sequence[object]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()
