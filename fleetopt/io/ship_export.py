"""A design's ship as a ship file and its tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import tomli_w

from fleetopt.core.version import FORMAT
from fleetopt.design.settings import HullSettings, ParentHull
from fleetopt.geometry.regions import Region
from fleetopt.io.export_rounding import Keys, rounded
from fleetopt.io.vessel_export import csv_text
from fleetopt.ship.model import LoadingCondition, Ship
from fleetopt.ship.spaces import Fill, ShapedSpace
from fleetopt.ship.subdivision import Subdivision
from fleetopt.ship.weights import Weight
from series60.arrays import Array
from series60.hull import SEA_WATER

Entry = dict[str, Any]


def ship_files(
    ship: Ship,
    hull: HullSettings,
    block_coefficient: float,
    rules: Mapping[str, Sequence[str]],
    head: Entry,
    further: int | None,
) -> dict[str, str]:
    """``rules`` are the names of those of each condition that has its own, and ``head`` the file's first keys.

    Numbers have ``further`` decimals than matter, or all of them if that is None.
    """
    document: Entry = {"format": FORMAT, "name": ship.name, **head, "speed": ship.particulars["speed"]}
    files: dict[str, str] = {}
    if ship.density != SEA_WATER:
        document["water_density"] = ship.density
    if ship.lightship:
        document |= _fittings(ship)
        files |= _tables(ship, further)
    document["hull"] = _hull(ship, hull, block_coefficient, further)
    if ship.subdivision:
        document["subdivision"] = _subdivision(ship.subdivision)
    if spaces := [_space(name, each) for name, each in ship.spaces.items() if isinstance(each, ShapedSpace)]:
        document["spaces"] = spaces
    document["conditions"] = [_condition(each, ship, rules.get(name)) for name, each in ship.conditions.items()]
    text = "# An optimised design, in metres and tonnes.\n\n" + _toml(rounded(document, (), further))
    return {"ship.toml": text} | files


def _hull(ship: Ship, given: HullSettings, block_coefficient: float, further: int | None) -> Entry:
    length, breadth, depth = ship.body.length, ship.body.breadth, ship.body.depth
    hull: Entry = {"form": given.form}
    if given.file is not None:
        hull = {"form": "parent", "parent": given.model_dump(include=set(ParentHull.model_fields), exclude_none=True)}
    hull |= {"length": length, "breadth": breadth, "draught": ship.design_draught, "depth": depth}
    hull |= {"block_coefficient": block_coefficient, "bilge_keel_area": ship.particulars["bilge_keel_area"]}
    for name, each in (("forecastle", given.forecastle), ("poop", given.poop)):
        if each.length and each.stands:
            hull[name] = {"length": each.length * length, "height": each.metres(depth)}
    if "forecastle" in hull:  # It is to begin just where the spaces and the hatch before it end.
        aft, bow = rounded([length - hull["forecastle"]["length"], length], (), further)
        hull["forecastle"]["length"] = bow - aft
    if (hatch := given.hatch).stands:
        ends = {"aft": given.hatch_ends[0] * length, "fore": given.hatch_ends[1] * length}
        hull["hatches"] = [ends | {"breadth": hatch.breadth * breadth, "height": hatch.metres(depth)}]
    return hull | {"openings": [{"x": each.x, "y": each.y, "z": each.z} for each in ship.openings]}


def _subdivision(given: Subdivision) -> Entry:
    entry: Entry = {name: each._asdict() for name, each in given.conditions.items()}
    entry.get("partial", {}).pop("draught", None)  # It follows from the other two.
    least_gm = [{"draught": draught, "gm": gm} for draught, gm in given.least_gm]
    others = {"zones": given.zones, "decks": given.decks, "least_gm": least_gm, "freeboard_type": given.freeboard_type}
    return entry | {key: each for key, each in others.items() if each}


def _fittings(ship: Ship) -> Entry:
    limits, bridge, propeller = ship.limits, ship.bridge, ship.propeller
    assert bridge
    assert propeller
    assert limits.trim
    names = "max_displacement", "max_draught", "min_draught_aft", "min_draught_fore", "min_gm", "service_gm", "max_tcg"
    found = {
        "load_line": limits.load_line,
        "strength_limits": "ship-strength.csv",
        "bridge": {"x": bridge.x, "z": bridge.z},
        "propeller": propeller._asdict(),
        "consumables": [_weight(each) for each in ship.consumables],
        "lightship": {"mass": ship.lightship.mass, "kg": ship.lightship.kg, "distribution": "ship-lightship.csv"},
        "limits": {"min_trim": limits.trim[0], "max_trim": limits.trim[1]}
        | {name: value for name in names if (value := getattr(limits, name)) is not None},
    }
    if ship.slots:
        found |= {"container_kg": ship.slots.box_kg, "tables": {"locations": "vessel-locations.csv"}}
    return found


def _tables(ship: Ship, further: int | None) -> dict[str, str]:
    strength, light = ship.limits.strength, ship.lightship.distribution
    assert strength

    def table(columns: Mapping[str, tuple[Array, Keys]]) -> str:
        cells = [rounded(values.tolist(), keys, further) for values, keys in columns.values()]
        return csv_text([list(columns), *zip(*cells, strict=True)])

    limits = {
        f"{side}_{name} ({unit})": (values, (name, side))
        for name, unit, band in (("shear", "t", strength.shear), ("bending", "tm", strength.bending))
        for side, values in zip(("min", "max"), band, strict=True)
    }
    ends = {"aft (m)": (light.aft, ()), "fore (m)": (light.fore, ())}
    return {
        "ship-lightship.csv": table({**ends, "mass (t)": (light.mass, ("mass",))}),
        "ship-strength.csv": table({"x (m)": (strength.x, ()), **limits}),
    }


def _space(name: str, space: ShapedSpace) -> Entry:
    def box(region: Region) -> Entry:
        return {key: each for key, each in vars(region).items() if each}

    entry = {"name": name, "kind": space.kind, "boxes": [box(each) for each in space.regions]}
    return entry | ({"net_volume": space.net_volume} if space.net_volume != 1 else {})


def _condition(condition: LoadingCondition, ship: Ship, rules: Sequence[str] | None) -> Entry:
    weights, (area, height) = condition.weights, condition.windage or (0.0, 0.0)
    entry: Entry = {"name": condition.name, **({"rules": rules} if rules else {}), "water_density": condition.density}
    entry |= {"windage_area": area, "windage_height": height, "deck_containers": condition.deck_containers}
    if not ship.lightship:
        return entry | {
            "displacement": weights.mass,
            "kg": weights.kg,
            "free_surface_moment": weights.free_surface_moment,
        }
    items = [_weight(each) for each in weights if each not in ship.lightship.items]
    fills = {name: _fill(each, ship.spaces[name].kind) for name, each in condition.fills.items()}
    return (
        entry
        | ({"icing": condition.icing} if condition.icing else {})
        | {"lightship": True, "weights": items, "fills": fills}
    )


def _weight(weight: Weight) -> Entry:
    aft, fore = weight.ends or (None, None)
    entry = {"name": weight.name, "mass": weight.mass, "kg": weight.kg, "lcg": weight.lcg, "aft": aft, "fore": fore}
    entry |= {"top": weight.top, "free_surface_moment": weight.free_surface_moment or None}
    return {key: each for key, each in entry.items() if each is not None}


def _fill(fill: Fill, kind: str) -> Entry:
    entry: Entry = {"fraction": fill.fraction}
    if (kind, fill.density) != ("ballast", SEA_WATER):
        entry["density"] = fill.density
    return entry | ({"free_surface": fill.free_surface} if fill.free_surface != "none" else {})


def _toml(document: Entry) -> str:
    """With a line for each weight, box and fill, which no library's layout gives."""

    def inline(value: Any) -> str:
        if isinstance(value, dict):
            return f"{{ {', '.join(pair(*each) for each in value.items())} }}" if value else "{}"
        if isinstance(value, list | tuple):
            return f"[{', '.join(map(inline, value))}]"
        return tomli_w.dumps({"_": value if isinstance(value, str | int) else float(value)})[4:-1]

    def pair(key: str, value: Any) -> str:
        return tomli_w.dumps({key: 0})[:-2] + inline(value)

    def lines(table: Entry) -> str:
        return "".join(
            pair(key, [])[:-1] + "".join(f"\n    {inline(each)}," for each in value) + "\n]\n"
            if isinstance(value, list) and len(value) > 1 and isinstance(value[0], dict)
            else pair(key, value) + "\n"
            for key, value in table.items()
        )

    tables, lists = ("lightship", "limits", "tables", "hull", "subdivision"), ("spaces", "conditions")
    parts = [lines({key: each for key, each in document.items() if key not in tables + lists})]
    parts += [f"[{key}]\n{lines(document[key])}" for key in tables if key in document]
    for key in lists:
        for entry in document.get(key, []):
            parts.append(f"[[{key}]]\n{lines({name: each for name, each in entry.items() if name != 'fills'})}")
            parts += [f"[{key}.fills]\n{lines(entry['fills'])}"] if entry.get("fills") else []
    return "\n".join(parts)
