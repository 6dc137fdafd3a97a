"""What a condition has in each space. See docs/spaces.md."""

from collections.abc import Iterator

from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.schema import validate
from fleetopt.core.warning import Routine
from fleetopt.io.documents import Document
from fleetopt.io.links import linked_table
from fleetopt.io.loading_schema import FillEntry
from fleetopt.io.soundings import CONTENTS, NAMES, names_in, with_free_surface
from fleetopt.io.tables import Field, read_table
from fleetopt.ship.model import Ship
from fleetopt.ship.spaces import DRY, NOMINALLY_FULL, Fill, FreeSurface, SoundedSpace, Space

OVERFILL = 1.01
"""A booklet's masses and its capacities seldom agree more closely."""
AGREE = 0.03
"""Two measures of one fill may differ by this part of the capacity, and two densities by this part of one."""
LIQUIDS = (0.4, 2.5)
"""t/m³: from liquefied gas to drilling mud."""
MAX_ROWS = 10_000
_SIZES = ("volume", "level", "fraction")
_FIELDS = [
    *NAMES,
    Field("fraction", synonyms=("fill", "filling", "full"), required=False),
    Field("mass", "t", ("tonnes",), required=False),
    Field("volume", "m3", required=False),
    Field("level", "m", ("sounding",), required=False),
    *CONTENTS,
]


def read_fills(given: object, key: str, condition: str, ship: Ship, document: Document) -> dict[str, Fill]:
    fills: dict[str, Fill] = {}
    entries = list(_entries(given, key, condition, document))
    always = [name for name, each in ship.spaces.items() if each.free_surface == "maximum"]
    named = {name for _, name, _ in entries}
    entries += [(f"{document.path}: {key}", name, [FillEntry(mass=0.0)]) for name in always if name not in named]
    for place, name, (entry, *others) in entries:
        if name not in ship.spaces:
            raise InputError(f'{place}: she has no space "{name}". {suggestion(name, ship.spaces)}')
        if name in fills:
            raise InputError(f'{place}: "{name}" is filled in an earlier row too.')
        space, subject = ship.spaces[name], f'{place}: "{name}"'
        fraction, density = _how_full(entry, space, ship.density, subject)
        for other in others:
            if abs((second := _how_full(other, space, ship.density, subject)[0]) - fraction) > AGREE:
                raise InputError(f"{subject} is {fraction:.0%} full by one column and {second:.0%} by another.")
        fills[name] = Fill(fraction, density, method := _free_surface(entry, space, fraction))
        if method != "none" and fraction and not space.inertia and isinstance(space, SoundedSpace):
            raise InputError(f"{subject} has a free surface, so its soundings need the column inertia.")
        if method == "none" and 0 < fraction < NOMINALLY_FULL:
            dry = Routine("What is in holds and stores is taken as dry cargo, which does not shift.")
            slack = f"{subject} is {fraction:.0%} full, and its free surface is not counted."
            document.warnings.append(dry if space.kind in DRY else slack)
    return fills


def _entries(given: object, key: str, condition: str, document: Document) -> Iterator[tuple[str, str, list[FillEntry]]]:
    """Each fill's place, its space and its entry. A table may give further measures of it, which must agree."""
    if table := linked_table(given, key, document):
        records = read_table(table, _FIELDS, subject=condition)
        records.require_at_most(MAX_ROWS)
        if not any(map(records.has, ("mass", *_SIZES))):
            raise InputError(f"{records.source}: one of the columns mass, fraction, volume and level is needed.")
        document.warnings += records.plain_warnings
        for index, (name, cells) in enumerate(zip(names_in(records), records.rows(), strict=True)):
            row = {key: cell for key, cell in with_free_surface(cells).items() if key in FillEntry.model_fields}
            # The mass and the density are the figures that a booklet sums.
            spare = [each for each in _SIZES if each in row][not row.keys() >= {"mass", "density"} :]
            rows = [{each: row.pop(each), "density": 1.0} for each in spare]
            if not row.keys() & {"mass", *_SIZES}:
                if row.get("free_surface") != "maximum":
                    continue
                row["mass"] = 0.0
                document.warnings.append(f'{records.place(index)}: "{name}" has no amount, so it is taken as empty.')
            yield records.place(index), name, [validate(FillEntry, each, records.place(index)) for each in (row, *rows)]
    elif isinstance(given, dict):
        for name, each in given.items():
            yield f"{document.path}: {key}", name, [validate(FillEntry, each, document.path, f"{key}.{name}")]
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
        if entry.level and space.sounding(0.0).level > entry.level + 0.1 * top:
            raise InputError(
                f"{subject} has a level of {entry.level:g} m, but its table starts at {space.sounding(0.0).level:g} m."
            )
        volume = space.volume_at(entry.level)
    elif entry.fraction is not None:
        volume = entry.fraction * capacity
    elif entry.mass and volume is None and density is None and space.kind in DRY:
        volume = capacity  # A homogeneous cargo.
    if entry.mass is not None and volume is not None:
        if (entry.mass > 0) != (volume > 0):
            raise InputError(f"{subject} cannot have {entry.mass:,.6g} t in {volume:,.6g} m³.")
        density = _implied_density(entry.mass / volume, density, space, subject) if volume else density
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


def _implied_density(found: float, known: float | None, space: Space, subject: str) -> float:
    """A liquid's must be the one that is known, since a mass in the wrong volume has the wrong free surface."""
    low, high = LIQUIDS if known is None else ((1 - AGREE) * known, (1 + AGREE) * known)
    if space.kind not in DRY and not low <= found <= high:
        cause = "which no liquid has" if known is None else f"and its density is {known:g}"
        raise InputError(
            f"{subject} would have {found:.4g} t/m³ by its mass and volume, {cause}. Give only one of them."
        )
    return found


def _free_surface(entry: FillEntry, space: Space, fraction: float) -> FreeSurface:
    """By default as the IS Code has it: a tank has none from 98 %, unless it is a cargo tank (Part B 3.1.3)."""
    is_full = fraction >= NOMINALLY_FULL - 1e-9 and space.kind != "cargo_tank"
    return entry.free_surface or space.free_surface or ("none" if is_full or space.kind in DRY else "actual")
