"""A stability booklet's tables as a body: hydrostatics, cross curves, and the angles of flooding and deck immersion."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.core.warning import Routine
from fleetopt.geometry.booklet import BookletBody
from fleetopt.geometry.booklet_checks import agreement, find_slips, km_shortfalls, pole_slip
from fleetopt.geometry.booklet_gaps import bridged
from fleetopt.geometry.booklet_tables import Printed, Role, Slip, derived, kn_name, mended, with_pole
from fleetopt.io import booklet_tables
from fleetopt.io.booklet_parts import SAME_WATER, Joined
from fleetopt.io.booklet_titles import stated_pole
from fleetopt.io.documents import Document
from fleetopt.io.ship_schema import HullSection
from series60.arrays import Array

MAX_SLIPS_NAMED = 10

Tables = dict[Role, Printed]


def read_booklet(hull: HullSection, document: Document, length: float, breadth: float, depth: float) -> BookletBody:
    assert hull.hydrostatics is not None
    assert hull.cross_curves is not None
    warnings = document.warnings
    joined: dict[Role, Joined] = {
        "hydrostatics": booklet_tables.read_hydrostatics(hull.hydrostatics.table(document), hull, warnings),
        "cross_curves": booklet_tables.read_cross_curves(hull.cross_curves.table(document), hull, warnings),
    }
    if link := hull.flooding_angles:
        joined["flooding_angles"] = booklet_tables.read_angles(link.table(document), "flooding", hull, warnings)
    if link := hull.deck_edge_angles:
        joined["deck_edge_angles"] = booklet_tables.read_angles(link.table(document), "deck", hull, warnings)
    _check_trims(joined, hull)

    tables: Tables = {}
    gaps: list[Slip] = []
    for role, table in joined.items():
        tables[role], bridges = bridged(role, _printed(role, table, table.density or hull.table_density), warnings)
        gaps += bridges
    _check_fit(tables["hydrostatics"], length, breadth)
    body = BookletBody(
        length=length,
        breadth=breadth,
        depth=depth,
        aft_perpendicular=_aft_perpendicular(tables["hydrostatics"], hull, length),
        tables=tables,
        stated_waterline_length=hull.waterline_length,
    )
    if body.draughts[0] >= body.draughts[1]:
        raise document.error("hull: the tables have no range of draughts in common.")
    body = _in_one_water(_from_the_keel(body, joined["cross_curves"].title, warnings), joined, hull, warnings)
    slips = find_slips(body)
    sound = replace(body, tables=mended(body.tables, slips)) if slips else body
    slips += pole_slip(sound)
    warnings += [*_named(slips), *agreement(sound, by_km=not any(each.is_whole for each in slips))]
    return replace(body, slips=_accepted([*slips, *gaps], hull.accept_slips, warnings))


def _printed(role: Role, table: Joined, density: float) -> Printed:
    """Sorted by trim and then by its key. Cross curves get a column for each heel."""
    key, trims = "draught" if role == "hydrostatics" else table.entry(), table.columns["trim"]
    entries = np.column_stack([trims, table.columns[key]])
    entries, first, entry = np.unique(entries, axis=0, return_index=True, return_inverse=True)
    if role != "cross_curves":
        columns = {name: column[first] for name, column in table.columns.items() if name != "trim"}
        return Printed(
            table.name, key, entries[:, 0], columns, dict.fromkeys(columns, table.places[first]), first, density
        )
    angles, heel = np.unique(table.columns["heel"], return_inverse=True)
    kn, places = np.full((len(angles), len(first)), np.nan), np.tile(table.places[first], (len(angles), 1))
    kn[heel, entry.ravel()], places[heel, entry.ravel()] = table.columns["kn"], table.places
    names = [key, *map(kn_name, angles)]
    return Printed(
        table.name,
        key,
        entries[:, 0],
        dict(zip(names, [entries[:, 1], *kn], strict=True)),
        dict(zip(names, [table.places[first], *places], strict=True)),
        first,
        density,
        angles,
    )


def _aft_perpendicular(table: Printed, hull: HullSection, length: float) -> float:
    """The size of LCB shows whether it is from the aft perpendicular, from amidships or from the fore one."""
    if hull.aft_perpendicular is not None:
        return hull.aft_perpendicular
    lcb = np.nanmedian(table.columns["lcb"]) if "lcb" in table.columns else length / 2
    return 0.0 if lcb > length / 4 else -length / 2 if lcb > -length / 4 else -length


def _check_trims(joined: Mapping[Role, Joined], hull: HullSection) -> None:
    """B moves forward as she trims by the bow. Where that cannot show which way a title's trim counts, ask."""
    table = joined["hydrostatics"]
    table = table.only(~np.isnan(table.columns.get("lcb", np.full(len(table.places), np.nan))))
    trims = table.columns["trim"]
    if shown := len(set(trims)) > 1:
        by_stern, by_bow = (np.median(table.columns["lcb"][trims == trim]) for trim in (trims.min(), trims.max()))
        if by_bow < by_stern:
            raise InputError(
                f"{table.name}: LCB moves aft as she trims by the bow. If this table's trim is positive by the "
                'stern, give hull.positive_trim = "stern". LCB must be positive forward, unless a title says not.'
            )
    if "positive_trim" not in hull.model_fields_set and not (shown and table.open_trim):
        for place in filter(None, (each.open_trim for each in joined.values())):
            raise InputError(
                f"{place}: the title or the sheet's name gives a trim, but not which way it counts. "
                'Give hull.positive_trim = "bow" or "stern".'
            )


def _check_fit(table: Printed, length: float, breadth: float) -> None:
    """Refuse tables whose units or signs cannot be this ship's."""
    columns, places = derived(table, length), table.places["draught"]
    deepest = int(columns["draught"].argmax())
    draught, volume = columns["draught"][deepest], columns["volume"][deepest]
    if not 0.05 < volume / (length * breadth * draught or np.inf) < 1.3:
        raise InputError(
            f"{places[deepest]}: {volume:,.6g} m³ at a draught of {draught:g} m does not suit the hull's "
            "length and breadth. Check the units."
        )
    if columns["moment_to_trim"][deepest] > 3 * breadth * length**2 / 12:
        raise InputError(f"{places[deepest]}: mct is far more than a box's of her size. It must be in t·m/cm.")
    for name, is_faulty in (("km", columns["km"] <= 0), ("mct", columns["moment_to_trim"] <= 0)):
        if (is_faulty := is_faulty & (columns["volume"] > 0)).any():
            raise InputError(f"{places[is_faulty.argmax()]}: {name} must be above 0.")


def _misfit(body: BookletBody) -> float:
    """How far, in metres, the KM that the cross curves imply typically is from the hydrostatic table's."""
    shortfalls: Array = km_shortfalls(body).metres
    return float(np.median(np.abs(shortfalls))) if len(shortfalls) else np.inf


def _from_the_keel(body: BookletBody, title: str, warnings: list[str]) -> BookletBody:
    """A title's KG may be the pole of the cross curves, or only the KG at which her trim was found. KM tells which."""
    if not (pole := stated_pole(title)):
        return body
    table = body.tables["cross_curves"]
    raised = replace(body, tables={**body.tables, "cross_curves": table.changed(with_pole(table, pole))})
    if _misfit(raised) >= _misfit(body) / 2:
        return body
    warnings.append(Routine(f"{table.name}: the levers are for a KG of {pole:g} m, and are converted to KN."))
    return raised


def _in_one_water(
    body: BookletBody, joined: Mapping[Role, Joined], hull: HullSection, warnings: list[str]
) -> BookletBody:
    """A table that names no water may be for the one that its sister names, or for sea water. KM tells which."""
    other = next(
        (each for each in joined.values() if abs((each.density or np.nan) - hull.table_density) > SAME_WATER), None
    )
    if other is None or other.density is None:
        return body
    said = f"{other.name} is for water of {other.density:g} t/m³"
    silent = [role for role, each in joined.items() if each.density is None and "displacement" in each.columns]
    if "table_density" in hull.model_fields_set:
        warnings.append(f"{said}, as it says. hull.table_density is used only for tables that name no water.")
        return body
    if not silent:
        warnings.append(Routine(f"{said}, as it says."))
        return body
    alike = replace(
        body, tables={**body.tables, **{role: replace(body.tables[role], density=other.density) for role in silent}}
    )
    (least, density, best), (most, _, _) = sorted(
        [(_misfit(alike), other.density, alike), (_misfit(body), hull.table_density, body)], key=lambda each: each[0]
    )
    name = joined[silent[0]].name
    if not least < 0.4 * most:
        raise InputError(f"{said}, and {name} does not say which it is for. Give hull.table_density for it.")
    warnings.append(f"{said}. {name} names no water, and is taken to be for {density:g} t/m³, at which KM fits KN.")
    return best


def _named(slips: Sequence[Slip]) -> list[str]:
    more = [f"{len(slips) - MAX_SLIPS_NAMED} more figures of the booklet fit as badly. Check its tables throughout."]
    return [each.text for each in slips[:MAX_SLIPS_NAMED]] + more * (len(slips) > MAX_SLIPS_NAMED)


def _accepted(slips: Sequence[Slip], accepted: Sequence[str], warnings: list[str]) -> list[Slip]:
    """A slip is known by its place without the folder, so that a ship file can be moved."""
    found = []
    for each in slips:
        file, comma, rest = each.place.partition(", sheet ") if ", sheet " in each.place else (each.place, "", "")
        label = (Path(file).name + comma + rest).replace('"', "").replace("'", "")
        found.append(replace(each, label=label, accepted=label in accepted))
    if unused := set(accepted) - {each.label for each in found}:
        warnings.append(Routine(f'hull.accept_slips: nothing is amiss at "{min(unused)}".'))
    return found
