"""What a condition has in each space. See docs/spaces.md."""

from collections.abc import Iterator

from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.schema import validate
from fleetopt.core.warning import Routine
from fleetopt.io.documents import Document
from fleetopt.io.links import linked_table
from fleetopt.io.loading_schema import FillEntry
from fleetopt.io.soundings import NAMES, names_in
from fleetopt.io.tables import Field, read_table
from fleetopt.ship.model import Ship
from fleetopt.ship.spaces import DRY, Fill, FreeSurface, Space

OVERFILL = 1.01
"""A booklet's masses and its capacities seldom agree more closely."""
NOMINALLY_FULL = 0.98
"""IS Code Part B 3.1.2."""
_FIELDS = [
    *NAMES,
    Field("fraction", synonyms=("fill", "filling", "full"), required=False),
    Field("mass", "t", required=False),
    Field("volume", "m3", required=False),
    Field("level", "m", ("sounding",), required=False),
    Field("density", "t/m3", required=False),
    Field("method", synonyms=("fsm rule", "fsm type", "free surface rule"), text=True, required=False),
]


def read_fills(given: object, key: str, condition: str, ship: Ship, document: Document) -> dict[str, Fill]:
    fills: dict[str, Fill] = {}
    for place, name, entry in _entries(given, key, condition, document):
        if name not in ship.spaces:
            raise InputError(f'{place}: she has no space "{name}". {suggestion(name, ship.spaces)}')
        if name in fills:
            raise InputError(f'{place}: "{name}" is filled in an earlier row too.')
        space = ship.spaces[name]
        fraction, density = _how_full(entry, space, ship.density, f'{place}: "{name}"')
        fills[name] = Fill(fraction, density, _free_surface(entry, space, fraction))
        if fills[name].free_surface == "none" and 0 < fraction < NOMINALLY_FULL:
            if space.kind in DRY:
                document.warnings.append(
                    Routine("What is in holds and stores is taken as dry cargo, which does not shift.")
                )
            else:
                document.warnings.append(
                    f'{place}: "{name}" is {fraction:.0%} full, and its free surface is not counted.'
                )
    return fills


def _entries(given: object, key: str, condition: str, document: Document) -> Iterator[tuple[str, str, FillEntry]]:
    if table := linked_table(given, key, document):
        records = read_table(table, _FIELDS, subject=condition)
        document.warnings += records.warnings
        for index, (name, cells) in enumerate(zip(names_in(records), records.rows(), strict=True)):
            row: dict[str, object] = {key: cell for key, cell in cells.items() if key in FillEntry.model_fields}
            # A booklet's table gives several measures of one fill. Its mass and density are the ones that it sums.
            sizes = [each for each in ("volume", "level", "fraction") if each in row]
            for each in sizes[not row.keys() >= {"mass", "density"} :]:
                del row[each]
            if "method" in cells:
                row["free_surface"] = str(cells["method"]).casefold()
            if sizes or "mass" in row:
                yield records.place(index), name, validate(FillEntry, row, records.place(index))
    elif isinstance(given, dict):
        for name, each in given.items():
            yield f"{document.path}: {key}", name, validate(FillEntry, each, document.path, f"{key}.{name}")
    else:
        raise document.error(f"{key} must be such as {{ DB1 = {{ fraction = 0.5 }} }}, or a table's name in quotes.")


def _how_full(entry: FillEntry, space: Space, sea_water: float, subject: str) -> tuple[float, float]:
    """The fraction and the density."""
    capacity, volume = space.capacity.volume, entry.volume
    usual = {"ballast": sea_water, "water": 1.0}.get(space.kind)
    density = entry.density or space.density or usual
    if entry.level is not None:
        if entry.level > OVERFILL * (top := space.sounding(capacity).level):
            raise InputError(
                f"{subject} has a level of {entry.level:g} m above its bottom, and is full at {top:.4g} m."
            )
        volume = space.volume_at(entry.level)
    elif entry.fraction is not None:
        volume = entry.fraction * capacity
    elif entry.mass and volume is None and density is None and space.kind in DRY:
        volume = capacity  # A homogeneous cargo.
    if entry.mass is not None and volume is not None:
        if (entry.mass > 0) != (volume > 0):
            raise InputError(f"{subject} cannot have {entry.mass:,.6g} t in {volume:,.6g} m³.")
        density = entry.mass / volume if volume else density
    if density is None and (volume or entry.mass or (entry.free_surface or space.free_surface) == "maximum"):
        raise InputError(f"{subject} needs the density of its contents. Give it with the fill, or with the space.")
    density = density or sea_water
    fraction = ((entry.mass or 0.0) / density if volume is None else volume) / capacity
    if fraction > OVERFILL + 1e-9:
        hint = " A fraction runs from 0 to 1." * (entry.fraction is not None)
        raise InputError(
            f"{subject} would be {fraction:.1%} full. It holds {capacity:,.6g} m³, or {capacity * density:,.6g} t "
            f"at {density:.4g} t/m³.{hint}"
        )
    return fraction, density


def _free_surface(entry: FillEntry, space: Space, fraction: float) -> FreeSurface:
    """By default as the IS Code has it: a tank has none from 98 %, unless it is a cargo tank (Part B 3.1.3)."""
    is_full = fraction >= NOMINALLY_FULL - 1e-9 and space.kind != "cargo_tank"
    return entry.free_surface or space.free_surface or ("none" if is_full or space.kind in DRY else "actual")
