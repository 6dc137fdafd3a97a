"""A ship file's spaces, from its own entries or from one table. See docs/spaces.md."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.core.schema import validate
from fleetopt.core.words import listed
from fleetopt.geometry.body import Body
from fleetopt.geometry.hull_body import HullBody
from fleetopt.geometry.meshes import orientation
from fleetopt.geometry.meshes.mesh import Mesh, cleaned
from fleetopt.geometry.meshes.slicing import MeshError
from fleetopt.geometry.regions import Region
from fleetopt.geometry.slabs import Slabs
from fleetopt.io import mesh_files
from fleetopt.io.documents import Document
from fleetopt.io.hulls import FileOptions
from fleetopt.io.links import linked_table, listed_entries
from fleetopt.io.loading_schema import MAX_BOXES, SpaceEntry
from fleetopt.io.ship_schema import ShipFile
from fleetopt.io.soundings import CONTENTS, NAMES, Soundings, names_in, with_free_surface
from fleetopt.io.tables import Field, TableFile, read_table
from fleetopt.io.weights import ENDS
from fleetopt.ship.spaces import DRY, ShapedSpace, Space

MAX_SPACES = 500
SHARED_BY_BOXES, SHARED_BY_MESHES = 1e-4, 0.02
"""Of the smaller space, the part that is taken as rounding. Two meshes of one curved bulkhead never quite agree."""
OVERHANG = 0.1
"""Of the length: how far a hull that is known only by its tables may reach beyond its perpendiculars."""

_SIDES = [
    Field("y_min", "m", ("y1", "starboard", "stbd"), required=False),
    Field("y_max", "m", ("y2", "port"), required=False),
    Field("z_min", "m", ("z1", "bottom"), required=False),
    Field("z_max", "m", ("z2", "top"), required=False),
]
_FIELDS = [
    *NAMES,
    *(Field(name, text=True, required=False) for name in ("file", "soundings")),
    Field("kind", synonyms=("type",), text=True, required=False),
    *ENDS,
    *_SIDES,
    Field("permeability", required=False),
    Field("net_volume", required=False),
    *CONTENTS,
]
_KINDS = {
    "ballast": r"ballast|wb|(?:sea|salt).?water",
    "cargo_tank": r"cargo.?(?:tank|oil)|crude|slop",
    "fuel": r"fuel|oil|diesel|hfo|mdo|mgo",
    "water": r"(?:fresh.?)?water|fw",
    "roro": r"ro.?ro",
    "machinery": r"engine|boiler|machinery",
    "stores": r"store",
    "void": r"cofferdam|void",
} | {kind: kind for kind in ("hold", "accommodation")}
"""The trade's words for each kind."""


def read_spaces(file: ShipFile, body: Body, document: Document) -> dict[str, Space]:
    table = linked_table(file.spaces, "spaces", document)
    if table is None:
        entries = listed_entries(SpaceEntry, file.spaces, "spaces", document)
    else:
        entries = list(_rows(table, bool(file.soundings), document.warnings))
    if len(entries) > MAX_SPACES:
        raise document.error(f"there are {len(entries):,} spaces, and the limit is {MAX_SPACES}.")
    reader, spaces = _Reader(file, body, document), dict[str, Space]()
    for entry in entries:
        if entry.name in spaces:
            raise document.error(f'two spaces are named "{entry.name}". Rename one.')
        permeability: Any = entry.permeability and tuple(entry.permeability)
        space = reader.space(entry)
        spaces[entry.name] = replace(
            space, permeability=permeability, density=entry.density, free_surface=entry.free_surface
        )
    _check_apart(spaces, {each.name for each in entries if each.file}, document)
    if not isinstance(body, HullBody) and any(each.boxes for each in entries):
        document.warnings.append(
            "Her tables have no hull to clip the boxes of her spaces. Each is taken whole, up to her breadth."
        )
    return spaces


def _rows(table: TableFile, has_soundings: bool, warnings: list[str]) -> Iterator[SpaceEntry]:
    """Rows of one name, in any letter case, are the boxes of one space."""
    records = read_table(table, _FIELDS, subject="spaces")
    records.require_at_most(MAX_SPACES * MAX_BOXES)
    warnings += records.plain_warnings
    spaces: dict[str, tuple[str, dict[str, Any]]] = {}
    unknown: dict[str, None] = {}
    for index, (name, row) in enumerate(zip(names_in(records), records.rows(), strict=True)):
        if not name:
            raise InputError(f"{records.place(index)}: the space has no name.")
        place, entry = spaces.setdefault(name.casefold(), (records.place(index), {"name": name}))
        if len(entry) > 1 and "boxes" not in entry:
            raise InputError(f'{records.place(index)}: "{name}" is in {place} too. Rename one.')
        if words := str(row.get("kind", "")).casefold():
            kinds = [kind for kind, pattern in _KINDS.items() if re.search(rf"\b(?:{pattern})s?\b", words)]
            # A tank's contents run, whatever else it is called.
            kinds = [kind for kind in kinds if kind not in DRY or "tank" not in words]
            row["kind"] = kinds[0] if kinds else "void"
            unknown |= {} if kinds else {f'"{words[:40]}"': None}
        stated = {
            key: cell
            for key, cell in with_free_surface(row).items()
            if key in SpaceEntry.model_fields and key != "name"
        }
        if row.keys() & {each.name for each in _SIDES} or not (has_soundings or row.keys() & {"file", "soundings"}):
            entry.setdefault("boxes", []).append(_box(row, records.place(index)))
            del stated["aft"], stated["fore"]
        if other := [key for key, cell in stated.items() if entry.setdefault(key, cell) != cell]:
            raise InputError(f'{records.place(index)}: "{name}" has another {other[0]} in {place}.')
    if unknown:
        warnings.append(
            f"{records.source}: these kinds are taken as void, which may hold a liquid: {listed(list(unknown)[:10])}."
        )
    return (validate(SpaceEntry, entry, place) for place, entry in spaces.values())


def _box(row: Mapping[str, Any], place: str) -> dict[str, list[float]]:
    box = {}
    for axis, low, high in (("x", "aft", "fore"), ("y", "y_min", "y_max"), ("z", "z_min", "z_max")):
        if low in row and high in row:
            if row[low] >= row[high]:
                raise InputError(f"{place}: {high} is {row[high]:g}, and must be above {low}, which is {row[low]:g}.")
            box[axis] = [row[low], row[high]]
        elif axis == "x" or low in row or high in row:
            raise InputError(f"{place}: a box needs both {low} and {high}.")
    return box


@dataclass(frozen=True)
class _Reader:
    file: ShipFile
    body: Body
    document: Document
    tables: dict[TableFile, Soundings] = field(default_factory=dict)

    def space(self, entry: SpaceEntry) -> Space:
        if not (entry.boxes or entry.file):
            return self._sounded(entry)
        slabs = self._of_mesh(entry, entry.file) if entry.file else reduce(Slabs.__or__, self._boxes(entry))
        return ShapedSpace.from_slabs(entry.kind, slabs, entry.net_volume, self.body.centreplane)

    @cached_property
    def _hull(self) -> Slabs:
        """Or, if she has only tables, the most room that it can have."""
        body, (stern, bow) = self.body, self.body.ends
        if isinstance(body, HullBody):
            return body.slabs
        reach, half = OVERHANG * body.length, (body.breadth if body.breadth > 0 else body.length) / 2
        return Slabs.box([stern - reach, bow + reach], [-half, half], [0.0, body.length])

    def _boxes(self, entry: SpaceEntry) -> Iterator[Slabs]:
        upward = self._hull.envelope[:, 2].tolist()
        if not isinstance(self.body, HullBody):
            upward[1] = float(np.fmin(self.body.depth, upward[1]))
        for number, box in enumerate(entry.boxes, start=1):
            spans: dict[str, Any] = {name: tuple(each) for name, each in box if each} | {"z": tuple(box.z or upward)}
            if not (clipped := Region(**spans).within(self._hull)).volume > 1e-6:
                raise self._outside(entry, f"box {number} of " * (len(entry.boxes) > 1))
            yield clipped

    def _of_mesh(self, entry: SpaceEntry, name: str) -> Slabs:
        """In the unit and the axes of the hull's file, unless it has its own unit."""
        hull, path = self.file.hull, self.document.linked(name)
        options = FileOptions(entry.unit, None) if entry.unit or not hull else FileOptions(hull.unit, hull.scale)
        try:
            found = mesh_files.read_surface(path)
            size = (options.scale or 1.0) if found.in_metres else options.size
            turn = orientation.rotation(hull.up if hull else None, hull.forward if hull else None) * size
            slabs = Slabs.from_mesh(cleaned(Mesh.welded(found.triangles @ turn), []))
        except MeshError as error:
            raise InputError(f'{path}: space "{entry.name}": {error}') from error
        if (slabs & self._hull).volume < (1 - SHARED_BY_MESHES) * slabs.volume:
            raise self._outside(entry, "all or part of ")
        return slabs

    def _sounded(self, entry: SpaceEntry) -> Space:
        if (link := entry.soundings or self.file.soundings) is None:
            raise self.document.error(f'space "{entry.name}": give boxes, file or soundings.')
        if entry.net_volume != 1:
            raise self.document.error(
                f'space "{entry.name}": soundings give the net volume already. Leave out net_volume.'
            )
        table = link.table(self.document)
        soundings = self.tables.get(table) or Soundings.read(table, self.document.warnings, entry.name)
        if soundings.lists_many:  # Otherwise a workbook may have a sheet for each space.
            self.tables[table] = soundings
        space = soundings.space(entry.name, entry.kind, entry.ends, self.body.centreplane, bool(entry.soundings))
        full, (low, high) = space.sounding(space.capacity.volume), self._hull.envelope
        centre = np.array([full.lcg, full.tcg + self.body.centreplane, full.kg])
        if (centre < low).any() or (centre[:2] > high[:2]).any():
            raise self._outside(entry, "the centre of ")
        if entry.ends and max(low[0] - entry.ends[0], entry.ends[1] - high[0]) > 0.02 * self.body.length:
            raise self._outside(entry, "an end of ")
        return space

    def _outside(self, entry: SpaceEntry, part: str) -> InputError:
        (stern, starboard, _), (bow, port, _) = self._hull.envelope
        return self.document.error(
            f'{part}space "{entry.name}" lies outside the hull, which runs from x = {stern:z.4g} to {bow:z.4g} m and '
            f"from y = {starboard:z.4g} to {port:z.4g} m. Is it in the hull's axes and unit?"
        )


def _check_apart(spaces: Mapping[str, Space], meshes: set[str], document: Document) -> None:
    shaped: Sequence[tuple[str, Slabs]] = [
        (name, each.slabs) for name, each in spaces.items() if isinstance(each, ShapedSpace)
    ]
    envelopes = np.reshape([slabs.envelope for _, slabs in shaped], (-1, 2, 3))
    reaches = (envelopes[:, None, 0] < envelopes[:, 1]).all(axis=2)
    for first, second in np.argwhere(np.triu(reaches & reaches.T, 1)):
        (name, own), (other_name, other) = shaped[first], shaped[second]
        allowed = SHARED_BY_MESHES if {name, other_name} & meshes else SHARED_BY_BOXES
        if (common := own & other).volume > allowed * min(own.volume, other.volume):
            raise document.error(
                f'spaces "{name}" and "{other_name}" overlap by {common.volume:,.4g} m³, between '
                f"x = {common.aft[0]:z.4g} and {common.fore[-1]:z.4g} m."
            )
