"""Closing one section of an open surface.

A closed outline has an even number of plates at every point, so each point with an odd number must be paired with
another. Two such points are paired across a gap, which is then closed, or along the surface, whose plating between
them is then a fin or an inner wall. The pairs are chosen to invent and to discard as little plating as possible.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from fleetopt.geometry.meshes.mesh import Indices, groups
from fleetopt.geometry.meshes.slicing import MeshError, Solids
from series60.arrays import Array

CRACK = 0.005
"""Of the breadth: loose ends this close are two sides of a crack."""
DISCARDING = 2.0
"""The cost of leaving a metre of plating out of the outline, where a metre that carries a plate straight on costs 1."""
TURNING, TURNING_BETWEEN_OPENINGS = 0.5, 5.0
"""What a right angle at either end adds to a closing line's cost, within one opening's rim and from one to another."""
MAX_LOOSE_ENDS = 500
"""In one section, once its cracks are closed."""
_RIM_CANDIDATES = 6


@dataclass(frozen=True)
class Closed:
    regions: Solids
    """The polygons into which the plates and the closing lines divide what they enclose."""
    gaps: Array
    """The closing lines that are longer than a crack: line, end, and y or z."""
    tangents: Array
    """The way in which the plating was running at each of those ends."""


@dataclass(frozen=True)
class _Ends:
    """Where plates end: the places, the unit vectors that carry them on, and a label for each one's rim."""

    points: Array
    tangents: Array
    rims: Indices

    @property
    def rise(self) -> NDArray[np.bool_]:
        """Whether each plate runs steeply up to its end."""
        return self.tangents[:, 1] > 0.5

    def apart(self, pairs: Indices, distance: float) -> Indices:
        """Those of the pairs whose ends are further apart than this."""
        return np.asarray(pairs[np.linalg.norm(self.points[pairs[:, 0]] - self.points[pairs[:, 1]], axis=1) > distance])

    def only(self, kept: Indices) -> "_Ends":
        return _Ends(self.points[kept], self.tangents[kept], self.rims[kept])


def close(segments: Array, rims: Indices, forks: Array, breadth: float) -> Closed:
    """``rims`` labels each end of a segment that is on an open edge, and is -1 elsewhere.

    ``forks`` are the points where three or five plates meet.
    """
    crack, grid = CRACK * breadth, 2.0 ** np.floor(np.log2(1e-8 * breadth))
    steps = (segments - segments[:, ::-1])[rims >= 0]
    tangents = steps / np.maximum(np.linalg.norm(steps, axis=1), 1e-300)[:, None]
    ends, cracks = _across_cracks(_Ends(segments[rims >= 0], tangents, rims[rims >= 0]), crack)
    if len(ends.points) + len(forks) * bool(len(ends.points)) > MAX_LOOSE_ENDS:
        raise MeshError(f"a section has more than the limit of {MAX_LOOSE_ENDS} loose ends. Export the hull alone.")
    lines = np.concatenate([segments, cracks, _onto_plates(ends, segments, crack)])
    pairs = np.empty((0, 2), dtype=np.intp)
    if len(ends.points) == 2 and not len(forks) and ends.rims[0] == ends.rims[1] and ends.rise.all():
        pairs = np.array([[0, 1]])  # An open deck and nothing else, as most open sections are.
    elif len(ends.points) > 1:
        plating = _noded(lines, grid)
        pairs = _across_gaps(ends, forks, plating)
        pairs = np.concatenate([pairs, _across_decks(ends, pairs, plating, grid, crack)])
    regions = _regions(np.concatenate([lines, ends.points[pairs]]), grid)
    wide = ends.apart(pairs, crack)
    return Closed(regions, ends.points[wide], ends.tangents[wide])


def _across_cracks(ends: _Ends, crack: float) -> tuple[_Ends, Array]:
    """The ends that stay loose, and lines between those that all but meet."""
    count = len(ends.points)
    if count < 2:
        return ends, np.empty((0, 2, 2))
    distances, nearest = KDTree(ends.points).query(ends.points, k=6, distance_upper_bound=crack)
    end, rank = np.nonzero(np.isfinite(distances) & (nearest != np.arange(count)[:, None]))
    near = np.column_stack([end, nearest[end, rank]])[np.argsort(distances[end, rank])]
    # Plates that end side by side may be a knife edge, or one free edge drawn twice, so they stay loose.
    facing = np.flatnonzero((ends.tangents[near[:, 0]] * ends.tangents[near[:, 1]]).sum(axis=1) < 0.9)
    loose, joined = np.ones(count, dtype=bool), []
    for index, (first, second) in zip(facing.tolist(), near[facing].tolist(), strict=True):
        if loose[first] and loose[second]:
            loose[first] = loose[second] = False
            joined.append(index)
    # Patches that meet at cracks are one surface, and share its openings.
    own = np.unique(ends.rims, return_inverse=True)[1]
    rims = groups(count, *own[near].T)[own] if len(near) else own
    lines = ends.points[np.concatenate([near[joined], near[loose[near[:, 0]]]])]
    return _Ends(ends.points, ends.tangents, rims).only(np.flatnonzero(loose)), lines


def _onto_plates(ends: _Ends, segments: Array, crack: float) -> Array:
    """Lines from loose ends to the nearest plate that they stop just short of."""
    start, step = segments[:, 0], segments[:, 1] - segments[:, 0]
    squares, lines = np.maximum((step**2).sum(axis=1), 1e-300), []
    for point, tangent in zip(ends.points, ends.tangents, strict=True):
        reach = start + np.clip(((point - start) * step).sum(axis=1) / squares, 0, 1)[:, None] * step - point
        distance = np.linalg.norm(reach, axis=1)
        distance[reach @ tangent <= -0.5 * distance] = np.inf  # Its own plate lies behind it.
        if distance.min() < crack:
            # A hair further, so that rounding cannot leave the line short.
            lines.append([point, point + reach[distance.argmin()] * (1 + 1e-4 * crack / max(distance.min(), 1e-300))])
    return np.reshape(lines, (-1, 2, 2))


def _across_gaps(ends: _Ends, forks: Array, plating: Array) -> Indices:
    """The pairs of ends that it is cheaper to join than to discard."""
    count, odd = len(ends.points), np.concatenate([ends.points, forks])
    _, sources, along, _ = _paths(plating, odd)
    chords = ends.points[None] - ends.points[:, None]
    lengths = np.linalg.norm(chords, axis=2)
    turns = 1 - np.einsum("ijk,ik->ij", chords, ends.tangents) / np.maximum(lengths, 1e-300)
    penalty = np.where(ends.rims[:, None] == ends.rims, TURNING, TURNING_BETWEEN_OPENINGS)
    penalty[np.outer(ends.rise, ends.rise)] = 0.0  # Sides end at a deck, which was never meant to carry them on.
    joining, discarding = np.full((len(odd), len(odd)), np.inf), DISCARDING * along[:, sources]
    joining[:count, :count] = lengths * (1 + penalty * (turns + turns.T))
    pairs = _cheapest_pairs(np.minimum(np.minimum(joining, discarding), 1e6 * np.ptp(plating)))
    return np.asarray(pairs[joining[*pairs.T] < discarding[*pairs.T]])


def _cheapest_pairs(costs: Array) -> Indices:
    """The cheapest pair first, and so on; then partners are swapped for as long as that saves anything."""
    first, second = np.triu_indices(len(costs), 1)
    free, chosen = [True] * len(costs), []
    for one, other in np.column_stack([first, second])[np.argsort(costs[first, second], kind="stable")].tolist():
        if free[one] and free[other]:
            free[one] = free[other] = False
            chosen.append((one, other))
    pairs = np.array(chosen)
    for _ in range(len(costs)):
        a, b = pairs.T
        swapped = [costs[np.ix_(a, c)] + costs[np.ix_(b, d)] for c, d in ((a, b), (b, a))]
        savings = (costs[a, b][:, None] + costs[a, b] - swapped) * (1 - np.eye(len(pairs)))
        way, one, other = np.unravel_index(savings.argmax(), savings.shape)
        if savings[way, one, other] <= 1e-9 * costs[a, b].min():
            break
        pairs[[one, other]] = [(a[one], pairs[other, way]), (b[one], pairs[other, 1 - way])]
    return pairs


def _across_decks(ends: _Ends, pairs: Indices, plating: Array, grid: float, crack: float) -> Indices:
    """For each rim that still has a loose end, the line across it that holds most under it.

    Sides that stand above a lower deck are cheap to discard, but they are the hull.
    """
    loose = ~np.isin(np.arange(len(ends.points)), ends.apart(pairs, crack))
    if not loose.any():
        return np.empty((0, 2), dtype=np.intp)
    lines, found = np.concatenate([plating, ends.points[pairs]]), []
    solid = shapely.union_all(_regions(lines, grid))
    rims = groups(ends.rims.max() + 1, *ends.rims[pairs].T)[ends.rims]
    if solid.area < 0.1 * np.ptp(plating, axis=(0, 1)).prod():
        rims[:] = 0  # There is no hull for them to be fins of, so they are its sides, however they are joined.
    open_rims = [rim for rim in np.unique(rims[loose]) if np.count_nonzero(rims == rim) > 1]
    if open_rims:
        nodes, sources, _, previous = _paths(lines, ends.points)
    for rim in open_rims:
        members = np.flatnonzero(rims == rim)
        highest = members[np.argsort(-ends.points[members, 1], kind="stable")[:_RIM_CANDIDATES]]
        held = {
            (one, other): _held(nodes, previous[one], sources[other])
            for one, other in combinations(highest.tolist(), 2)
            if loose[one] or loose[other]
        }
        if held and held[best := max(held, key=held.__getitem__)] > crack**2:
            found.append(best)
    decks = np.array(found, dtype=np.intp).reshape(-1, 2)
    if not len(decks):
        return decks
    # A line that runs through the hull joins two fins.
    core = solid.buffer(-0.1 * crack, join_style="mitre")
    chords = shapely.linestrings(ends.points[decks])
    return np.asarray(decks[shapely.length(shapely.intersection(chords, core)) < 0.75 * shapely.length(chords)])


def _held(nodes: Array, previous: Indices, last: int) -> float:
    """The area by which the plating between two ends hangs below the line that joins them, if that is near level."""
    path = [last]
    while previous[path[-1]] >= 0:
        path.append(previous[path[-1]])
    y, z = (nodes[path] - nodes[last]).T
    return float(np.sign(y[-1]) * (y[:-1] @ z[1:] - z[:-1] @ y[1:]) / 2) if abs(y[-1]) > abs(z[-1]) else 0.0


def _paths(lines: Array, points: Array) -> tuple[Array, Indices, Array, Indices]:
    """The lines' nodes, the node of each point, and from each point the distances and the shortest paths."""
    places, links = np.unique(lines.reshape(-1, 2) @ [1, 1j], return_inverse=True)
    nodes = np.column_stack([places.real, places.imag])
    tree, links = KDTree(nodes), links.reshape(-1, 2)
    # Lines that were added after noding are off the grid by a rounding.
    links = np.concatenate([links, tree.query_pairs(1e-7 * np.ptp(nodes, axis=0).max(), output_type="ndarray")])
    lengths = np.abs(places[links[:, 0]] - places[links[:, 1]]) + 1e-300
    graph = coo_array((lengths, tuple(links.T)), shape=(len(nodes), len(nodes))).tocsr()
    sources = tree.query(points)[1]
    distances, previous = dijkstra(graph, directed=False, indices=sources, return_predecessors=True)
    return nodes, sources, distances, previous


def _union(lines: Array, grid: float) -> shapely.Geometry:
    # Rounding to a fine grid makes lines that all but coincide do so exactly.
    return shapely.union_all(shapely.line_merge(shapely.multilinestrings(shapely.linestrings(lines))), grid_size=grid)


def _noded(lines: Array, grid: float) -> Array:
    """The lines, split wherever they cross."""
    points, line = shapely.get_coordinates(shapely.get_parts(_union(lines, grid)), return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]] if len(points) else lines


def _regions(lines: Array, grid: float) -> Solids:
    return np.asarray(shapely.get_parts(shapely.polygonize([_union(lines, grid)])))
