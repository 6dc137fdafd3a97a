"""Tables of offsets: from their points to stations, each with one side's outline from the keel up."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely

from fleetopt.core.errors import InputError
from fleetopt.core.warning import Routine
from fleetopt.geometry.meshes.mesh import Indices
from fleetopt.io.offset_layouts import Points, could_count, read_points
from fleetopt.io.tables import Records
from fleetopt.io.tables.units import factor
from series60.arrays import Array

MAX_STATIONS = 2_000
MAX_POINTS = 1_000
"""In one section."""
ROUNDING = 1e-3
"""Of the length: points this near in x are one station, unless they are two whole sections at a step."""
ASYMMETRY = 2e-3
"""Of the breadth: how far the two sides of a whole section may differ."""
_USUAL_LAST = (10, 20)
"""The usual numbers of the second perpendicular."""
_MOST_NUMBERED = 50


@dataclass(frozen=True)
class Offsets:
    stations: Array
    """Rising."""
    sections: list[Array]
    """Rows of half-breadth and z."""
    may_be_numbers: bool
    """Whether x was taken as distances, though it may only count the stations."""
    knows_bow: bool
    """Whether the table names its perpendiculars, so that x runs forward whatever way it was written."""


def read_offsets(path: Path, unit: str | None, length: float | None, warnings: list[str]) -> Offsets:
    """All in ``unit``, as is ``length``, which is between the perpendiculars and gives station numbers their place."""
    table = read_points(path, unit, warnings)
    records = table.records
    warnings += records.warnings
    x, may_be_numbers = _distances(table, unit or "m", length, warnings)
    points = np.column_stack([x, records.numbers("half_breadth", np.inf), records.numbers("z")])
    points[np.isinf(points)] = np.nan
    if "z" in table.counted and np.allclose(np.diff(np.unique(_as_written(records, "z", unit or "m"))), 1):
        warnings.append(
            f"{records.source}: the waterlines are taken as heights. If they are only counted, replace them."
        )

    members = _filled(points, _stations(points, path), table, warnings)
    if not any(len(each) for each in members):
        raise InputError(f"{path}: the table has no offsets.")
    breadth = 2 * np.nanmax(np.abs(points[:, 1]))
    whole = [each for each in members if points[each, 1].min() < 0 < points[each, 1].max()]
    if whole and not table.is_grid:
        members = [_one_side(points, each, ASYMMETRY * breadth, records) for each in members]
        warnings.append(Routine(f"{records.source}: the sections are whole, and their two sides agree."))
    _check_sides(points, members, records)
    points[:, 1] = np.abs(points[:, 1])
    members = _without_strays(points, members, records, warnings)
    _check_count(len(members), path)
    return Offsets(
        np.array([np.median(points[each, 0]) for each in members]),
        [_keel_up(points[:, 1:], each, records) for each in members],
        may_be_numbers,
        any(mark.perpendicular for mark in table.marks),
    )


def _check_count(stations: int, path: Path) -> None:
    if not 2 <= stations <= MAX_STATIONS:
        raise InputError(f"{path}: offsets need from 2 to {MAX_STATIONS:,} stations, and these have {stations:,}.")


def _as_written(records: Records, name: str, unit: str) -> Array:
    """A column without the unit that a title may have lent it."""
    return (records.numbers(name) / (factor(records.units.get(name, unit), unit) or 1.0)).round(9)


def _distances(table: Points, unit: str, length: float | None, warnings: list[str]) -> tuple[Array, bool]:
    """Each point's x, and whether it may be a station's number that could not be placed."""
    records, x = table.records, table.records.numbers("x")
    numbers, given = _as_written(records, "x", unit), np.array([mark.numbered for mark in table.marks])
    counts = could_count(numbers[given]) and np.ptp(numbers[given]) <= _MOST_NUMBERED
    if any(mark.perpendicular for mark in table.marks):
        return _from_perpendiculars(table, numbers if counts else x, counts, length, warnings), False
    counts = counts and "x" in table.counted
    for last in _USUAL_LAST if length else ():
        assert length is not None
        if {0, last} <= set(numbers) and numbers.max() < 1.15 * last and (counts or length > 1.5 * x.max()):
            warnings.append(
                f"{records.source}: x is taken for station numbers, with 0 and {last} at the perpendiculars. "
                'If 0 is at the bow, give forward = "-x".'
            )
            return numbers * length / last, False
    if counts and length and not 0.8 < np.ptp(x) / length < 1.5:
        raise InputError(
            f"{records.source}: the stations are numbered from {numbers.min():g} to {numbers.max():g}, which does not "
            "say where the perpendiculars are. Name those two stations AP and FP, or give distances under x."
        )
    return x, bool(counts and not np.isclose(np.ptp(x), length or 0.0))


def _from_perpendiculars(table: Points, x: Array, counts: bool, length: float | None, warnings: list[str]) -> Array:
    """x forward from the station named AP, whether the others are numbers or distances."""
    source, names = table.records.source, np.array([mark.perpendicular for mark in table.marks])
    given = np.array([mark.numbered for mark in table.marks])
    if not {"A", "F"} <= set(names):
        raise InputError(f"{source}: only one of AP and FP is named. Name both, or give every station a number.")
    first, last = sorted(int(np.argmax(names == name)) for name in "AF")
    between = x[first:last][names[first:last] == ""]
    if len(set(between)) > 1 and between[0] > between[-1]:
        first, last = last, first
    if not given[[first, last]].all() and len(set(between)) < 2:  # Nothing shows which way the numbers run.
        first, last = (int(np.argmax(names == name)) for name in "AF")
    if length is None and (counts or not given[last]):
        raise InputError(
            f"{source}: the stations run from AP to FP, but how far apart those are is not given. "
            "Give the length, as length = 100 or --set hull.length=100."
        )
    low, high, steps = 0.0, length or 0.0, np.diff(np.unique(between))
    if counts and len(steps):
        low = np.ceil(between.min()) - max(steps[0] // 1, 1)
        high = np.floor(between.max()) + max(steps[-1] // 1, 1)
    ends = {names[at]: x[at] if given[at] else end for at, end in ((first, low), (last, high))}
    x = np.where(given, x, np.where(names == "A", ends["A"], ends["F"]))
    span = ends["F"] - ends["A"]
    if not span or np.any((between - ends["A"]) * (between - ends["F"]) >= 0):
        raise InputError(
            f"{source}: the stations between AP and FP do not fit between them. Check them and the length."
        )
    if not counts and len(between) == 1 and length and not given[last] and between[0] in (1, 5, 10):
        raise InputError(f"{source}: station {between[0]:g} may be a number or a distance. Give distances under x.")
    if length is None or not (counts or abs(span) < length / 1.5):
        return np.asarray(x if span > 0 else ends["A"] - x)
    warnings.append(
        Routine(f"{source}: x is taken for station numbers, with AP at {ends['A']:g} and FP at {ends['F']:g}.")
    )
    return np.asarray((x - ends["A"]) * length / span)


def _stations(points: Array, path: Path) -> list[Indices]:
    """The points of each station, in the order of the table."""
    order = np.argsort(points[:, 0], kind="stable")
    places, starts = np.unique(points[order, 0], return_index=True)
    members: list[Indices] = []
    begun, near = -np.inf, ROUNDING * np.ptp(places)
    for place, group in zip(places, np.split(order, starts[1:]), strict=True):
        if place - begun <= near and len(members[-1]) <= MAX_POINTS and not _is_step(points, members[-1], group):
            members[-1] = np.union1d(members[-1], group)
        else:
            members, begun = [*members, group], place
            if len(members) > 10 * MAX_STATIONS:
                _check_count(len(places), path)
    return members


def _is_step(points: Array, first: Indices, second: Indices) -> bool:
    """Whether two sets of points are each a section: they stand side by side, and are not one section's in turn."""
    one, other = points[first, 2], points[second, 2]
    overlap = min(one.max(), other.max()) - max(one.min(), other.min())
    same_side = np.nansum(points[first, 1]) * np.nansum(points[second, 1]) >= 0
    in_turn = first[0] < second[-1] and second[0] < first[-1] and np.isin(other, one).mean() <= 0.5
    return bool(overlap > 0.5 * min(np.ptp(one), np.ptp(other)) > 0 and same_side and not in_turn)


def _filled(points: Array, members: list[Indices], table: Points, warnings: list[str]) -> list[Indices]:
    """An empty cell under a station's first offset is clear of the hull, and one above its last is over the deck."""
    y, dashed, place = points[:, 1], np.array([mark.dashed for mark in table.marks]), table.records.place
    if not table.is_grid and (missing := np.isnan(y) & ~dashed).any():
        raise InputError(f"{place(missing.argmax())}: half_breadth is empty. Give it, or a dash where she has none.")
    drawn, kept = [index for index, each in enumerate(members) if not np.isnan(y[each]).all()], []
    aft, fore = points[:, 0].min(), points[:, 0].max()
    for index, each in enumerate(members if drawn else []):
        if table.is_grid or np.isnan(y[each]).any():
            each = each[np.argsort(points[each, 2], kind="stable")]
        if table.is_grid and len(repeats := np.flatnonzero(np.diff(points[each, 2]) == 0)):
            first, second = each[repeats[0] : repeats[0] + 2]
            raise InputError(f"{place(second)}: this line is given in row {table.records.row_numbers[first]} too.")
        known = np.flatnonzero(~np.isnan(y[each]))
        if not len(known):
            if is_end := index in (drawn[0] - 1, drawn[-1] + 1):
                y[each] = 0.0
                kept.append(each)
            fate = "is taken as her end, of no breadth" if is_end else "is left out"
            note = f"{place(each[0])}: the station at x = {points[each[0], 0]:g} has no offsets, and {fate}."
            warnings.append(Routine(note) if is_end and dashed[each].all() else note)
            continue
        y[each[: known[0]]] = 0.0
        gaps = each[: known[-1]][np.isnan(y[each[: known[-1]]]) & dashed[each[: known[-1]]]]
        if len(gaps):
            # Only near her ends can there be water between two parts of a section, as over a bulb.
            if is_end := min(points[each[0], 0] - aft, fore - points[each[0], 0]) < 0.1 * (fore - aft):
                y[gaps] = 0.0
            fate = "no breadth" if is_end else "an offset that was not measured"
            warnings.append(f"{place(gaps[0])}: a dash between two offsets is taken as {fate}. If not, give a number.")
        kept.append(each[~np.isnan(y[each])])
    return kept


def _one_side(points: Array, section: Indices, tolerance: float, records: Records) -> Indices:
    """Of a section that is drawn on both sides, the points of the positive one."""
    y = points[section, 1]
    if not y.min() < 0 < y.max():
        return section
    # Going round the outline from the end of the negative side, the positive side comes in one piece.
    drawn = np.flatnonzero(y)
    turns = drawn[(y[drawn] < 0) & (np.roll(y[drawn], -1) > 0)]
    start = turns[0] + 1 if len(turns) == 1 else 0
    sides = []
    for sign, first in ((1, start), (-1, 0)):
        ring = np.roll(section, -first)
        ours = sign * points[ring, 1] > 0
        side = ring[ours | ((points[ring, 1] == 0) & (np.roll(ours, 1) | np.roll(ours, -1)))]
        once = np.isin(np.arange(len(side)), np.unique(points[side, 1:], axis=0, return_index=True)[1])
        sides.append(side[once | (points[side, 1] != 0)])
    for own, other in (sides[::-1], sides):
        own = own[points[own, 1] != 0]
        mirrored = points[np.append(other, other[0]), 1:] * [-1, 1]
        off = shapely.distance(shapely.points(points[own, 1:]), shapely.LineString(mirrored))
        if off.max() > tolerance:
            at = own[off.argmax()]
            cause = "a half-breadth is negative" if points[at, 1] < 0 else "this section has both sides"
            raise InputError(
                f"{records.place(at)}: {cause}, and the other side has no such point. Give one side only, or "
                "a hull that is not symmetric as a mesh."
            )
    return np.asarray(sides[0])


def _check_sides(points: Array, members: list[Indices], records: Records) -> None:
    """A body plan has the afterbody on one side and the forebody on the other, so each station may have its own."""
    for each in members:
        if (y := points[each, 1]).min() < 0 < y.max():
            raise InputError(f"{records.place(each[y.argmin()])}: a half-breadth is negative. Give one side only.")


def _without_strays(points: Array, members: list[Indices], records: Records, warnings: list[str]) -> list[Indices]:
    """Points of the keel or the stem between stations are no sections, and would pinch the hull to nothing."""
    x = np.array([points[each[0], 0] for each in members])
    heights, breadths = np.array([(np.ptp(points[each, 2]), points[each, 1].max()) for each in members]).T
    full = np.flatnonzero(heights * breadths)
    if not len(full):
        return members
    kept, strays = [], []
    for index, each in enumerate(members):
        inner = full[0] < index < full[-1]
        close = np.abs(x[full] - x[index]).min() < 0.1 * np.ptp(x) / len(full) and len(each) == 1
        if breadths[index] and not heights[index] and (inner or close):
            raise InputError(
                f"{records.place(each[0])}: the station at x = {x[index]:g} has no height, beside whole sections. "
                "Correct its x if it belongs to one of those, or remove it."
            )
        if breadths[index] or index in (0, len(members) - 1) or (not inner and heights[index]):
            kept.append(index)
        else:
            strays.append(each[0])
    if strays:
        more = f", as are {len(strays) - 1} more" * (len(strays) > 1)
        warnings.append(
            f"{records.place(strays[0])}: the station at x = {points[strays[0], 0]:g} lies wholly on the centreline, "
            f"as a keel or stem profile does, and is left out{more}."
        )
    for (before, index), (_, after) in pairwise(pairwise(kept)):
        if heights[index] < 0.6 * heights[[before, after]].min():
            warnings.append(
                f"{records.place(members[index][0])}: the station at x = {x[index]:g} is far lower than both its "
                "neighbours, and the hull is pinched there. Complete it, or remove it."
            )
    return [members[index] for index in kept]


def _keel_up(points: Array, members: Indices, records: Records) -> Array:
    """Points are joined in the order given, which lets a section have a tunnel or a cambered deck."""
    section, place = points[members], records.place(members[0])
    if len(section) > MAX_POINTS:
        raise InputError(f"{place}: this section has more than the limit of {MAX_POINTS:,} points.")
    y, z = section.T
    if len(section) > 3 and y.min() > 0 and (section[0] == section[-1]).all():
        # One hull of a pair. Each is gone round in the same way, so that neighbours join like to like.
        ring = section[:-1] if y[:-1] @ z[1:] > z[:-1] @ y[1:] else section[:0:-1]
        ring = np.roll(ring, -np.lexsort(ring.T)[0], axis=0)
        return np.concatenate([ring, ring[:1]])
    # A profile that is listed apart from the sections adds points that belong at their ends.
    apart = np.diff(members, prepend=-2) > 1
    profile = apart & np.append(apart[1:], True) & (y == 0)
    if profile.all() or np.ptp(members[~profile]) >= np.count_nonzero(~profile):
        profile[:] = False
    side, ends = section[~profile], section[profile]
    side = side[::-1] if side[0, 1] > side[-1, 1] else side
    section = np.concatenate([ends[ends[:, 1] <= side[0, 1]], side, ends[ends[:, 1] >= side[-1, 1]]])
    climbs = np.sign(np.diff(section[:, 1]))
    if np.count_nonzero(np.diff(climbs[climbs != 0])) > 2 or _crosses_itself(section):
        raise InputError(f"{place}: this section's points go up and down. List them in order from keel to deck.")
    return section


def _crosses_itself(section: Array) -> bool:
    """Whether the outline, closed to the centreline, goes round any real part of its area twice or backwards."""
    if np.all(np.diff(section[:, 1]) >= 0):
        return False
    outline = shapely.Polygon([(0, section[0, 1]), *section, (0, section[-1, 1])])
    area = shapely.make_valid(outline, method="structure", keep_collapsed=False).area
    return bool(abs(area - outline.area) > 0.01 * area)
