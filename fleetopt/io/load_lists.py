"""A load list: our own table, or a file of the Larsen–Pacino benchmark. See docs/stow.md."""

import unicodedata
from dataclasses import replace
from pathlib import Path

import numpy as np

from fleetopt.cargo.containers.containers import ASHORE, HEAVIEST_BOX, MAX_BOXES, Containers
from fleetopt.cargo.containers.vessel import slots_of
from fleetopt.core import limits
from fleetopt.core.errors import InputError, suggestion
from fleetopt.io import benchmark, examples
from fleetopt.io.tables import Field, Records, read_table
from fleetopt.io.text import read_text
from fleetopt.io.vessel_tables import choices
from fleetopt.ship.model import Ship
from fleetopt.ship.slots import ContainerSlots
from series60.arrays import Indices

_FIELDS = [
    Field("length", "ft", ("size",)),
    Field("weight", "t", ("mass", "gross weight", "vgm")),
    Field("port", synonyms=("discharge port", "pod", "destination"), text=True),
    Field("reefer", text=True, required=False),
    Field("count", synonyms=("boxes",), required=False),
    Field("location", text=True, required=False),
]
_REEFER = dict.fromkeys(("yes", "y", "true", "1", "x", "reefer"), True)
_DRY = dict.fromkeys(("no", "n", "false", "0", "", "-", "dry"), False)


def read_load_list(source: str | Path, ship: Ship) -> tuple[Ship, Containers]:
    """The ship, with the list among her inputs and its warnings among hers, and the boxes of the list."""
    slots, path, warnings = slots_of(ship), examples.locate(source, "loadlist.csv"), list(ship.warnings)
    boxes = _read(path, slots, warnings)
    return replace(ship, inputs=(*ship.inputs, path), warnings=warnings), boxes


def _read(path: Path, slots: ContainerSlots, warnings: list[str]) -> Containers:
    text = read_text(path, limits.TABLE_BYTES) if path.suffix.lower() in ("", ".txt") else ""
    if benchmark.opens_with(text, "Ship"):
        raise InputError(f"{path}: this is a vessel, and a load list is needed here.")
    if not benchmark.opens_with(text, "Parameters"):
        table = read_table(path, _FIELDS)
        warnings.extend(table.warnings)
        if table.has("count") and (blank := np.isnan(table.numbers("count", np.nan))).any():
            warnings.append(f"{table.place(int(blank.argmax()))}: an empty count is taken as 1. Write 0 for none.")
        return _boxes(table, slots)
    if slots.cells is None:
        raise InputError(f"{path}: a benchmark load list places boxes in cells, and needs a benchmark vessel.")
    return benchmark.parse_load_list(read_text(path, limits.TOML_BYTES), path, slots.cells, warnings)


def _boxes(table: Records, locations: ContainerSlots) -> Containers:
    length, weight, count = table.numbers("length").round(), table.numbers("weight"), table.numbers("count", 1.0)
    table.require((length == 20) | (length == 40), "this container type is unknown: length must be 20 or 40 ft")
    table.require((weight > 0) & (weight <= HEAVIEST_BOX), f"a box must weigh above 0 and at most {HEAVIEST_BOX:g} t")
    table.require((count >= 0) & (count % 1 == 0), "count must be an integer, 0 or more")
    table.require(np.cumsum(count) <= MAX_BOXES, f"the list passes the limit of {MAX_BOXES:,} boxes here")
    reefer = choices(table, "reefer", _REEFER | _DRY, '"yes" or "no"')
    ports, calls = _ports(table)
    rows = np.repeat(np.arange(len(table)), count.astype(np.int64))
    location = _locate(table, locations)[rows]
    vcg, tcg, covered = locations.vcg[location], locations.tcg[location], np.zeros((2, len(rows)))
    boxes = Containers(length[rows], weight[rows], reefer[rows], calls[rows], ports, location, vcg, tcg, covered)
    taken = boxes.by_location(boxes.teu, locations)
    for over in np.flatnonzero(taken > locations.teu)[:1]:
        raise InputError(
            f"{table.place(rows[location == over][-1])}: {taken[over]:g} TEU are on board in location "
            f"{locations.names[over]}, which holds {locations.teu[over]:g}."
        )
    # The boxes on board fill their location from the bottom.
    heights = (locations.top - locations.bottom) * taken / np.maximum(locations.teu, 1)
    return replace(boxes, vcg=(locations.bottom + heights / 2)[location])


def _ports(table: Records) -> tuple[list[str], Indices]:
    """The ports in the order of call, and each row's. "Oslo" and "OSLO" are one port."""
    keys = [unicodedata.normalize("NFKC", name).casefold().rstrip(".") for name in table.texts("port")]
    spelling = dict(zip(keys[::-1], table.texts("port")[::-1], strict=True))
    order = list(dict.fromkeys(keys))
    if len(order) > benchmark.MAX_PORTS:
        raise InputError(f"{table.source}: there are more ports than the limit of {benchmark.MAX_PORTS:,}.")
    if all(key.isdecimal() for key in order):
        order.sort(key=float)
    calls = {key: call for call, key in enumerate(order)}
    return [spelling[key] for key in order], np.array([calls[key] for key in keys])


def _locate(table: Records, locations: ContainerSlots) -> Indices:
    known = {name: index for index, name in enumerate(locations.names)} | {"": ASHORE}
    for row, name in enumerate(table.texts("location")):
        if name not in known:
            hint = suggestion(name, locations.names)
            raise InputError(f'{table.place(row)}: the vessel has no location "{name[:60]}". {hint}')
    return np.array([known[name] for name in table.texts("location")])
