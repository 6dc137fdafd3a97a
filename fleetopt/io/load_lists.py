"""A load list: our own table, or a file of the Larsen–Pacino benchmark. See docs/stow.md."""

import re
import unicodedata
from dataclasses import replace
from pathlib import Path

import numpy as np

from fleetopt.cargo.containers.box_types import HIGH_CUBE, LONG, RATING, SPECIAL, BoxCode, parse_code
from fleetopt.cargo.containers.containers import ASHORE, HEAVIEST_BOX, MAX_BOXES, Containers
from fleetopt.cargo.containers.vessel import slots_of
from fleetopt.core import limits
from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.words import listed
from fleetopt.io import benchmark, examples
from fleetopt.io.tables import Field, Records, read_table
from fleetopt.io.text import read_text
from fleetopt.io.vessel_tables import choices
from fleetopt.ship.model import Ship
from fleetopt.ship.slots import ContainerSlots
from series60.arrays import Array, Indices

_LENGTH = Field("length", "ft", ("size",), required=False)
_TYPES = ("size type", "iso code", "iso type", "iso", "container type", "box type", "equipment type")
_FIELDS = [
    Field("weight", "t", ("mass", "gross weight", "vgm")),
    Field("port", synonyms=("discharge port", "pod", "destination"), text=True),
    Field("type", synonyms=_TYPES, text=True, required=False),
    Field("reefer", text=True, required=False),
    Field("count", synonyms=("boxes",), required=False),
    Field("location", text=True, required=False),
    Field("rating", "t", ("rated weight", "max gross"), required=False),
    # A plan has these three, which follow from its other columns.
    Field("class", text=True, required=False),
    Field("overstowed", text=True, required=False),
    Field("already aboard", text=True, required=False),
]
_NOT_MODELLED = {
    HIGH_CUBE: "at the standard height, also under the line of sight",
    LONG: "as 40 ft boxes, with no check of their overhang",
    SPECIAL: "as closed boxes of standard size",
}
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
        table = _table(path)
        warnings.extend(table.warnings)
        if table.has("count") and (blank := np.isnan(table.numbers("count", np.nan))).any():
            warnings.append(f"{table.place(int(blank.argmax()))}: an empty count is taken as 1. Write 0 for none.")
        return _boxes(table, slots, warnings)
    if slots.cells is None:
        raise InputError(f"{path}: a benchmark load list places boxes in cells, and needs a benchmark vessel.")
    return benchmark.parse_load_list(read_text(path, limits.TOML_BYTES), path, slots.cells, warnings)


def _table(path: Path) -> Records:
    """Lengths are read as numbers, so that their units are converted, unless some are names such as 40HC."""
    try:
        return read_table(path, [_LENGTH, *_FIELDS])
    except InputError:
        return read_table(path, [replace(_LENGTH, text=True), *_FIELDS])


def _types(table: Records, warnings: list[str]) -> tuple[list[BoxCode], list[str]]:
    """What each row's length and type say together, and its name where that says more than the length."""
    if not (table.has("length") or table.has("type")):
        raise InputError(f'{table.source}: a column "length" is needed, with 20, 40, 45 or types such as 40HC or 22G1.')
    lengths = table.columns.get("length", [""] * len(table))
    if isinstance(lengths, np.ndarray):
        lengths = ["" if np.isnan(each) else f"{each:.0f}" for each in lengths]
    codes, names, unknown = [], [], []
    for row, (length, kind) in enumerate(zip(lengths, table.texts("type"), strict=True)):
        size = re.sub(r"[.,]0*$", "", length)
        name = next((each for each in (kind, f"{size}{kind}", size) if parse_code(each)), "")
        if (code := parse_code(name)) is None or (size and parse_code(size) is None):
            raise InputError(
                f'{table.place(row)}: this container type is unknown: "{(size or kind)[:40]}". Write 20, 40 or '
                "45 ft, a name such as 40HC, or an ISO code such as 22G1."
            )
        if (stated := parse_code(size) or code).length != code.length:
            raise InputError(f'{table.place(row)}: the length is "{size}", but the type "{kind}" has another.')
        unknown += [kind[:40]] * bool(kind and name == size != kind and parse_code(kind) is None)
        codes.append(BoxCode(code.length, code.reefer or stated.reefer, code.unmodelled | stated.unmodelled))
        names.append("" if name in ("20", "40") else name)
    if unknown:
        first = listed([f'"{each}"' for each in list(dict.fromkeys(unknown))[:10]])
        warnings.append(f"{table.source}: these types are not known, so only their length counts: {first}.")
    return codes, names


def _warn_of_boxes(table: Records, codes: list[BoxCode], count: Array, warnings: list[str]) -> None:
    """What is not modelled, and boxes over their rating. Of a plan's boxes that was said when it was made."""
    count = count * [
        not (at and planned) for at, planned in zip(table.texts("location"), table.texts("already aboard"), strict=True)
    ]
    totals = {mark: count @ [mark in code.unmodelled for code in codes] for mark in _NOT_MODELLED}
    if said := [f"{mark} ({total:,.0f}) {_NOT_MODELLED[mark]}" for mark, total in totals.items() if total]:
        warnings.append(f"{table.source}: height and overhang are not modelled. The plan counts {'; '.join(said)}.")
    weight, rating = table.numbers("weight"), table.numbers("rating", RATING)
    table.require(rating > 0, "rating must be above 0")
    if len(over := np.flatnonzero((weight > rating) & (count > 0))):
        row, total = over[np.argmax((weight - rating)[over])], count[over].sum()
        warnings.append(
            f"{table.place(row)}: a box of {weight[row]:g} t is over its rated gross weight, {rating[row]:g} t. "
            + f"In all, {total:,.0f} boxes are. " * bool(total > 1)
            + 'Correct the weight, or state the rating in a column "rating".'
        )


def _boxes(table: Records, locations: ContainerSlots, warnings: list[str]) -> Containers:
    codes, names = _types(table, warnings)
    length, weight, count = (
        np.array([code.length for code in codes], float),
        table.numbers("weight"),
        table.numbers("count", 1.0),
    )
    table.require((weight > 0) & (weight <= HEAVIEST_BOX), f"a box must weigh above 0 and at most {HEAVIEST_BOX:g} t")
    table.require((count >= 0) & (count % 1 == 0), "count must be an integer, 0 or more")
    table.require(np.cumsum(count) <= MAX_BOXES, f"the list passes the limit of {MAX_BOXES:,} boxes here")
    reefer = choices(table, "reefer", _REEFER | _DRY, '"yes" or "no"')
    # A reefer that carries dry cargo needs no plug, so the column has the last word.
    reefer |= np.array([code.reefer and not text for code, text in zip(codes, table.texts("reefer"), strict=True)])
    _warn_of_boxes(table, codes, count, warnings)
    ports, calls = _ports(table)
    rows = np.repeat(np.arange(len(table)), count.astype(np.int64))
    location = _locate(table, locations)[rows]
    vcg, tcg, covered = locations.vcg[location], locations.tcg[location], np.zeros((2, len(rows)))
    boxes = Containers(
        length[rows], weight[rows], reefer[rows], calls[rows], ports, location, vcg, tcg, covered, np.array(names)[rows]
    )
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
