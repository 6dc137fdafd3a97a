"""Which hollows in a hull's sections the sea can reach.

One section cannot tell a hold from a dock, or a tank from the water between a semi-submersible's columns. So each
hollow is followed fore and aft, from section to section, until it meets a wall or open water.
"""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from fleetopt.geometry.meshes import rays
from fleetopt.geometry.meshes.closing import CRACK
from fleetopt.geometry.meshes.mesh import Indices, groups
from fleetopt.geometry.meshes.slicing import Cuts, Solids
from series60.arrays import Array

SHALLOWEST_WELL = 0.25
"""Of a section's height. A shallower one is taken for the space between bulwarks, which drains."""
_PROBES = 12
"""Points tried in each hollow."""


class Hollow(NamedTuple):
    station: int
    shape: shapely.Polygon
    rim: float = np.inf
    """For a well, which is open to the sky: the height above which water that gets in is taken to come over its rim."""


def is_roomy(shapes: Solids, breadth: float) -> NDArray[np.bool_]:
    """Whether each is more than a crack, or a sliver between plates that all but coincide."""
    return np.asarray(2 * shapely.area(shapes) > CRACK * breadth * shapely.length(shapes))


def holes(solids: Solids) -> list[Hollow]:
    parts, station = shapely.get_parts(solids, return_index=True)
    pierced = np.flatnonzero(shapely.get_num_interior_rings(parts) > 0)
    return [Hollow(station[each], shapely.Polygon(ring)) for each in pierced for ring in parts[each].interiors]


def wells(solids: Solids, cuts: Cuts) -> list[Hollow]:
    """The deep pockets that are open to the sky alone."""
    starboard, bottom, port, top = shapely.bounds(solids).T
    rim, found = top - SHALLOWEST_WELL * (top - bottom), []
    under = cuts.points[..., 1] < rim[cuts.station, None]
    walls = np.bincount(cuts.station[under[:, 0] != under[:, 1]], minlength=len(solids))
    for station in np.flatnonzero(walls >= 4):
        solid, lid = solids[station], shapely.box(starboard[station], rim[station], port[station], top[station])
        floors = [each.shape.point_on_surface() for each in holes(np.array([solid.union(lid)]))]
        if floors:
            outline = solid.convex_hull
            mouth = outline.exterior.buffer(1e-9 * outline.length)
            pockets = shapely.get_parts(outline.difference(solid))
            kept = shapely.intersects(pockets, shapely.multipoints(floors)) & shapely.intersects(pockets, mouth)
            kept &= is_roomy(pockets, port[station] - starboard[station])
            found += [Hollow(int(station), pocket, rim[station]) for pocket in pockets[kept]]
    return found


def follow(
    hollows: list[Hollow], solids: Solids, triangles: Array, stations: Array
) -> tuple[Indices, NDArray[np.bool_]]:
    """A label for each hollow that is the same throughout one space, and whether that space is open to the sea."""
    count = len(hollows)
    station, shapes = np.array([each.station for each in hollows]), np.array([each.shape for each in hollows])
    owner, points = _probes(shapes, np.array([each.rim for each in hollows]))
    # One more point beside each hollow, in the solid, shows where the whole end of the hull is left off.
    used, which = np.unique(station, return_inverse=True)
    walls = [shapely.difference(solids[each], shapely.union_all(shapes[station == each])) for each in used]
    beside = [shapely.get_coordinates(wall.point_on_surface()) for wall in walls]
    points = np.concatenate([points, np.array([each[0] if len(each) else points[0] for each in beside])])
    at = np.concatenate([station[owner], used])

    spacing, blocked = np.diff(stations, prepend=-np.inf, append=np.inf), np.zeros((2, len(at)), dtype=bool)
    for point, ahead in rays.hits(triangles, np.column_stack([stations[at], points]), 0):
        way = (ahead > 0).astype(np.intp)
        near = np.abs(ahead) <= spacing[at[point] + way]
        blocked[way[near], point[near]] = True

    neighbours, sea, links = np.concatenate([solids, [shapely.Polygon()]]), count, []
    point, hollow = _within(points, at, shapes, station)
    for walled, step in zip(blocked, (-1, 1), strict=True):
        onward = ~walled[point] & (station[hollow] == at[point] + step)
        outside = ~walled & ~shapely.intersects_xy(neighbours[at + step], *points.T)
        outside[point[onward]] = False
        onward &= point < len(owner)
        mouths = owner[outside[: len(owner)] & ~outside[len(owner) :][which[owner]]]
        links += [(owner[point[onward]], hollow[onward]), (mouths, np.full(len(mouths), sea))]
    labels = groups(count + 1, *np.concatenate(links, axis=1))
    return labels[:count], labels[:count] == labels[sea]


def _probes(shapes: Solids, rims: Array) -> tuple[Indices, Array]:
    """Points in the hollows and under their rims, and the hollow of each."""
    bounds = shapely.bounds(shapes)
    low, high = bounds[:, None, :2], np.column_stack([bounds[:, 2], np.minimum(bounds[:, 3], rims)])[:, None]
    middle = shapely.get_coordinates(shapely.point_on_surface(shapes))[:, None]
    points = np.concatenate([middle, low + (high - low) * rays.scattered(_PROBES, 2)], axis=1)
    y, z = points[..., 0], points[..., 1]
    kept = shapely.intersects_xy(shapes[:, None], y, z) & (z <= rims[:, None])
    return np.nonzero(kept)[0], points[kept]


def _within(points: Array, at: Indices, shapes: Solids, station: Indices) -> tuple[Indices, Indices]:
    """Pairs of a point and a hollow that holds it, at the next station either way."""
    pairs = [np.empty((2, 0), dtype=np.intp)]
    for each in np.unique(station):
        point, hollow = np.flatnonzero(np.abs(at - each) == 1), np.flatnonzero(station == each)
        row, column = np.nonzero(shapely.intersects_xy(shapes[hollow], points[point, :1], points[point, 1:]))
        pairs.append(np.array([point[row], hollow[column]]))
    point, hollow = np.concatenate(pairs, axis=1)
    return point, hollow
