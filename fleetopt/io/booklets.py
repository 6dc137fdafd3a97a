"""A stability booklet's tables: hydrostatics, cross curves, and the angles of flooding and deck-edge immersion."""

from pathlib import Path

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.geometry.booklet import COLUMNS, BookletBody, Lookup, TrimTable
from fleetopt.io.documents import Document
from fleetopt.io.ship_schema import HullSection
from fleetopt.io.tables import Field, MissingColumnsError, Records, read_grid, read_table
from series60.arrays import Array

MAX_TRIMS = 100
MAX_ANGLES = 361
SLIP = 0.015
"""Of the breadth: a lone KN that stands out so far is likely mistyped."""

_ENTRY = [
    Field("displacement", "t", required=False),
    Field("draught", "m", required=False),
    Field("volume", "m3", required=False),
    Field("trim", "m", required=False),
]
_HYDROSTATICS = [
    Field("draught", "m"),
    *(field for field in _ENTRY if field.name != "draught"),
    *(Field(name, "m", required=False) for name in ("km", "kb", "bm", "lcb", "lcf", "kml", "bml")),
    Field("waterplane_area", "m2", required=False),
    Field("tpc", "t/cm", required=False),
    Field("mct", "tm/cm", required=False),
]
_ANGLE = Field("angle", "deg", ("flooding angle", "downflooding angle", "deck edge angle", "immersion angle", "heel"))


def read_booklet(hull: HullSection, document: Document, length: float, breadth: float, depth: float) -> BookletBody:
    records = read_table(document.linked(hull.hydrostatics or ""), _HYDROSTATICS)
    document.warnings += records.warnings
    trims, columns = _trims(records, hull), _hydrostatics(records, hull, length)
    _check_fit(records, columns, trims, length, breadth)
    _check_water(records, hull.table_density, document.warnings)
    values = np.column_stack([columns[name] for name in COLUMNS])
    angles, cross_curves = _cross_curves(document.linked(hull.cross_curves or ""), hull, document.warnings)
    flooding, deck_edge = (
        _angles(document.linked(name), hull, document.warnings) if name else None
        for name in (hull.flooding_angles, hull.deck_edge_angles)
    )
    aft = -length / 2 if np.abs(columns["lcb"]).max() < length / 4 else 0.0  # Such an LCB is from amidships.
    body = BookletBody(
        length=length,
        breadth=breadth,
        depth=depth,
        aft_perpendicular=aft if hull.aft_perpendicular is None else hull.aft_perpendicular,
        by_draught=_lookup(records, "draught", trims, columns["draught"], values),
        by_volume=_lookup(records, "volume", trims, columns["volume"], values),
        cross_curves=cross_curves,
        angles=angles,
        flooding_angles=flooding,
        deck_edge_angles=deck_edge,
        stated_waterline_length=hull.waterline_length,
    )
    if body.draughts[0] >= body.draughts[1]:
        raise document.error("hull: the tables have no range of draughts in common.")
    _check_pole(body, np.unique(columns["draught"]), document.warnings)
    return body


def _hydrostatics(records: Records, hull: HullSection, length: float) -> dict[str, Array]:
    """The table in the terms of ``Hydrostatics``, with what it lacks derived from what it has."""

    def given(name: str) -> Array:
        return records.numbers(name) if records.has(name) else np.full(len(records), np.nan)

    def first_known(*choices: Array) -> Array:
        return next((each for each in choices if not np.isnan(each).any()), choices[0])

    size = next((name for name in ("displacement", "volume") if records.has(name)), "displacement")
    records.require_rising(size, along="draught", within="trim")
    draught, volume = given("draught"), first_known(given("displacement") / hull.table_density, given("volume"))
    if np.isnan(km := first_known(given("km"), given("kb") + given("bm"))).any():
        raise InputError(f'{records.source}: there is no column "km", nor "kb" with "bm".')
    trims, slope = _trims(records, hull), np.empty(len(records))
    for trim in np.unique(trims):
        rows = np.flatnonzero(trims == trim)[np.argsort(draught[trims == trim])]
        slope[rows] = np.gradient(volume[rows], draught[rows])
    bml = first_known(given("bml"), given("kml") - given("kb"))
    return {
        **{name: given(name) for name in ("draught", "lcb", "kb", "lcf")},
        "volume": volume,
        "km": km,
        "km_longitudinal": first_known(given("kml"), given("kb") + bml),
        "waterplane_area": first_known(given("waterplane_area"), 100 * given("tpc") / hull.table_density, slope),
        "moment_to_trim": first_known(100 * given("mct") / hull.table_density, volume * bml / length),
    }


def _check_fit(records: Records, columns: dict[str, Array], trims: Array, length: float, breadth: float) -> None:
    """Refuse tables whose units or signs cannot be this ship's."""
    deepest = int(columns["draught"].argmax())
    draught, volume = columns["draught"][deepest], columns["volume"][deepest]
    if not 0.05 < volume / (length * breadth * draught or np.inf) < 1.3:
        raise InputError(
            f"{records.place(deepest)}: {volume:,.6g} m³ at a draught of {draught:g} m does not suit the hull's "
            "length and breadth. Check the units."
        )
    if columns["moment_to_trim"][deepest] > 3 * breadth * length**2 / 12:
        raise InputError(f"{records.place(deepest)}: mct is far more than a box's of her size. It must be in t·m/cm.")
    for name, is_faulty in (("km", columns["km"] <= 0), ("mct", columns["moment_to_trim"] <= 0)):
        if (is_faulty := is_faulty & (columns["volume"] > 0)).any():
            raise InputError(f"{records.place(int(is_faulty.argmax()))}: {name} must be above 0.")
    if np.ptp(trims) and records.has("lcb"):
        by_stern, by_bow = (np.median(columns["lcb"][trims == trim]) for trim in (trims.min(), trims.max()))
        if by_bow < by_stern:
            raise InputError(
                f"{records.source}: LCB moves aft as she trims by the bow. If this table's trim is positive by the "
                'stern, give hull.positive_trim = "stern". LCB must be positive forward.'
            )


def _check_water(records: Records, density: float, warnings: list[str]) -> None:
    """Displacement over volume is the water's density, and a little more for the shell."""
    if records.has("displacement") and records.has("volume"):
        mass, volume = (records.numbers(name, 0.0).max() for name in ("displacement", "volume"))
        if volume > 0 and not 0.99 < mass / volume / density < 1.02:
            warnings.append(
                f"{records.source}: displacement over volume is {mass / volume:.3f} t/m³, but the tables are taken to "
                f"be for water of {density:g}. Give hull.table_density."
            )


def _check_pole(body: BookletBody, draughts: Array, warnings: list[str]) -> None:
    """Cross curves from the keel start as KM·sin φ. Many are drawn for an assumed KG, and either may be mistyped."""
    heel, (low, high) = np.radians(body.angles[0]), body.draughts
    rise = body.breadth / 2 * np.tan(heel)
    draughts = draughts[(draughts >= max(low, 2 * rise)) & (draughts <= min(high, body.depth - rise))]
    # Once the bilge is out of the water or the deck is in it, KM says little of KN.
    tolerance = min(0.05 + np.tan(heel) ** 2, 0.25) if len(draughts) else 0.25
    water = body.hydrostatics(draughts[:: len(draughts) // 500 + 1] if len(draughts) else np.array([(low + high) / 2]))
    for draught, volume, km in zip(water.draught, water.volume, water.km, strict=True):
        kn, expected = body.cross_curves({"draught": draught, "volume": volume}, 0.0)[0], km * np.sin(heel)
        if abs(kn - expected) > tolerance * expected + 0.005:
            warnings.append(
                f"{body.cross_curves.name}: at a draught of {draught:.2f} m, KN at {body.angles[0]:g}° is {kn:.3f} m, "
                f"and KM implies about {expected:.3f} m. Check both. KN must be from the keel, with no assumed KG."
            )
            return


def _slips(trims: Array, kn: Array, breadth: float) -> Array:
    """Which KN stand out from those at the draughts either side, while those at the next heels do not."""
    beyond = np.abs(kn[1:-1] - np.median([kn[:-2], kn[1:-1], kn[2:]], axis=0)) * (trims[:-2] == trims[2:])[:, None]
    beyond = np.pad(beyond, 1)
    return np.asarray(beyond[:, 1:-1] > SLIP * breadth + 3 * np.maximum(beyond[:, :-2], beyond[:, 2:]))


def _cross_curves(path: Path, hull: HullSection, warnings: list[str]) -> tuple[Array, Lookup]:
    """KN as a list with a row for each heel, or as a grid with a column for each."""
    try:
        records = read_table(path, [*_ENTRY, Field("heel", "deg"), Field("kn", "m", ("lk",))])
        rows, heels, levers = np.arange(len(records)), records.numbers("heel"), records.numbers("kn")
    except MissingColumnsError:
        try:
            grid = read_grid(path, _ENTRY, heading_unit="deg", unit="m")
        except MissingColumnsError as error:
            raise InputError(
                f'{path}: cross curves need a column of displacement or draught, and then either "heel" and "kn" '
                "or a column of KN for each heel, headed by its angle."
            ) from error
        records, (rows, column) = grid.records, np.nonzero(~np.isnan(grid.values))
        heels, levers = grid.headings[column], grid.values[rows, column]
    warnings += records.warnings
    key, keys = _entry(records, hull)
    rows, heels, levers = rows[heels != 0], heels[heels != 0], levers[heels != 0]
    angles, column = np.unique(heels, return_inverse=True)
    if not 3 <= len(angles) <= MAX_ANGLES or angles[0] < 0 or not 20 <= angles[-1] <= 180:
        raise InputError(f"{path}: KN is needed at 3 to {MAX_ANGLES} heels from 0° to 180°, reaching 20° at least.")

    entries = np.column_stack([_trims(records, hull), keys])[rows]
    entries, first, entry = np.unique(entries, axis=0, return_index=True, return_inverse=True)
    order = np.lexsort((column, entry.ravel()))
    if (twice := np.flatnonzero((np.diff(entry.ravel()[order]) == 0) & (np.diff(column[order]) == 0))).size:
        index = order[twice[0] + 1]
        raise InputError(f"{records.place(rows[index])}: KN at {heels[index]:g}° is given twice for this {key}.")
    if (short := np.flatnonzero(np.bincount(entry.ravel()) < len(angles))).size:
        missing = np.setdiff1d(angles, heels[entry.ravel() == short[0]])[0]
        raise InputError(f"{records.place(rows[first[short[0]]])}: this {key} has no KN at {missing:g}°.")
    _check_trims(entries[:, 0], records)
    kn = levers[order].reshape(len(entries), -1)
    warnings += [
        f"{records.place(rows[index])}: KN at {heels[index]:g}° is {levers[index]:g} m, far from its neighbours."
        for index in order[np.flatnonzero(_slips(entries[:, 0], kn, hull.breadth or 0.0))[:5]]
    ]
    return angles, _lookup(records, key, entries[:, 0], entries[:, 1], kn)


def _angles(path: Path, hull: HullSection, warnings: list[str]) -> Lookup:
    records = read_table(path, [*_ENTRY, _ANGLE])
    warnings += records.warnings
    key, keys = _entry(records, hull)
    name = key if records.has(key) and not records.has("displacement") else "displacement"
    records.require_rising(name, along=name, within="trim")
    if (angles := records.numbers("angle")).min() < 0:
        raise InputError(f"{records.place(int(angles.argmin()))}: the angle is negative.")
    return _lookup(records, key, _trims(records, hull), keys, angles[:, None])


def _entry(records: Records, hull: HullSection) -> tuple[str, Array]:
    """What a table is entered with: the volume where it gives that or the displacement, or else the draught."""
    if records.has("displacement"):
        return "volume", records.numbers("displacement") / hull.table_density
    if not (key := next(filter(records.has, ("volume", "draught")), None)):
        raise InputError(f'{records.source}: there is no column "displacement" or "draught".')
    return key, records.numbers(key)


def _trims(records: Records, hull: HullSection) -> Array:
    trims = records.numbers("trim") if records.has("trim") else np.zeros(len(records))
    _check_trims(trims, records)
    return trims if hull.positive_trim == "bow" else -trims


def _check_trims(trims: Array, records: Records) -> None:
    values, counts = np.unique(trims, return_counts=True)
    if len(values) > MAX_TRIMS:
        raise InputError(f"{records.source}: the table has more than the limit of {MAX_TRIMS} trims.")
    if counts.min() < 2:
        trim = abs(values[counts.argmin()])
        raise InputError(f"{records.source}: two draughts are needed at least, and a trim of {trim:g} m has one.")


def _lookup(records: Records, key: str, trims: Array, keys: Array, values: Array) -> Lookup:
    return Lookup(records.source, key, TrimTable(trims, keys, values))
