"""Triangles joined at their corners, and the faults that can be repaired face by face."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from fleetopt.core.warning import Routine
from fleetopt.geometry.meshes import surface
from series60.arrays import Array

Indices = NDArray[np.intp]

_WELD_CELLS = 2**21
"""Corners within one of this many parts of the extent on each axis are one vertex. Three fit in 63 bits."""
_STITCH = 1e-4
"""Of the least extent: open edges this close were meant to meet."""


@dataclass(frozen=True)
class Mesh:
    vertices: Array
    faces: Indices

    @classmethod
    def welded(cls, triangles: Array) -> "Mesh":
        corners = triangles.reshape(-1, 3)
        low, high = surface.bounds(triangles)
        cells = np.rint((corners - low) * ((_WELD_CELLS - 2) / (high - low))).astype(np.int64)
        keys, vertex = np.unique(cells @ [_WELD_CELLS**2, _WELD_CELLS, 1], return_inverse=True)
        vertices = np.empty((len(keys), 3))
        vertices[vertex] = corners
        return cls(vertices, vertex.reshape(-1, 3))

    @cached_property
    def triangles(self) -> Array:
        return self.vertices[self.faces]

    @cached_property
    def edges(self) -> Indices:
        """The number of the edge from each corner of a face to the next."""
        start, end = self.faces, np.roll(self.faces, -1, axis=1)
        keys = np.minimum(start, end).astype(np.int64) * len(self.vertices) + np.maximum(start, end)
        return np.unique(keys.ravel(), return_inverse=True)[1].reshape(-1, 3)

    @cached_property
    def faces_per_edge(self) -> Indices:
        """How many faces each edge has: two on a closed surface, one on the rim of an opening."""
        return np.bincount(self.edges.ravel())

    @cached_property
    def open_edges(self) -> Indices:
        """The two vertices of each edge on a rim."""
        is_open = self.faces_per_edge[self.edges] == 1
        return np.column_stack([self.faces[is_open], np.roll(self.faces, -1, axis=1)[is_open]])

    @cached_property
    def boundary_loops(self) -> Indices:
        """For each open edge, by its number: a label that all the edges round one opening share."""
        labels = np.full(len(self.faces_per_edge), -1)
        start, end = self.open_edges.T
        labels[self.edges[self.faces_per_edge[self.edges] == 1]] = groups(len(self.vertices), start, end)[start]
        return labels

    @cached_property
    def patches(self) -> Indices:
        """A label for each face. A patch ends at rims, and where more than two faces meet."""
        face, side = np.nonzero(self.faces_per_edge[self.edges] == 2)
        count = len(self.faces)
        return groups(count + len(self.faces_per_edge), face, count + self.edges[face, side])[:count]

    @property
    def is_closed(self) -> bool:
        return bool(np.all(self.faces_per_edge == 2))

    @property
    def is_one_shell(self) -> bool:
        return self.is_closed and bool(np.all(self.patches == self.patches[0]))


def groups(count: int, first: Indices, second: Indices) -> Indices:
    """A label for each of ``count`` things, the same for all that the pairs link."""
    links = coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1], dtype=np.intp)


def runs(first: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """Ranges laid end to end: the range that each member is of, and the member."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + np.repeat(first + counts - np.cumsum(counts), counts)


def cleaned(mesh: Mesh, warnings: list[str]) -> Mesh:
    """The mesh without repeated faces, and without faces of no area unless they help to close it."""
    given = len(mesh.faces)
    if len(mesh.open_edges):
        mesh = _stitched(mesh)
    collapsed = (mesh.faces == np.roll(mesh.faces, 1, axis=1)).any(axis=1)
    if collapsed.any():
        mesh = Mesh(mesh.vertices, mesh.faces[~collapsed])
    repeated = 0
    if not mesh.is_closed:
        sides = np.linalg.norm(mesh.triangles - np.roll(mesh.triangles, 1, axis=1), axis=2).max(axis=1)
        faces = mesh.faces[surface.areas(mesh.triangles) > 1e-7 * sides**2]
        first = np.sort(np.unique(np.sort(faces, axis=1), axis=0, return_index=True)[1])
        mesh, repeated = Mesh(mesh.vertices, faces[first]), len(faces) - len(first)
    if flat := given - repeated - len(mesh.faces):
        warnings.append(Routine(f"faces of zero area were dropped ({flat:,})."))
    if repeated:
        warnings.append(Routine(f"duplicated faces were dropped ({repeated:,})."))
    return mesh


def _stitched(mesh: Mesh) -> Mesh:
    """The mesh with vertices on open edges joined where only rounding parts them."""
    loose = np.unique(mesh.open_edges)
    reach = _STITCH * np.ptp(mesh.vertices, axis=0).min()
    distances, nearest = KDTree(mesh.vertices[loose]).query(mesh.vertices[loose], k=8, distance_upper_bound=reach)
    vertex, rank = np.nonzero(np.isfinite(distances))
    labels = groups(len(mesh.vertices), loose[vertex], loose[nearest[vertex, rank]])
    return Mesh(mesh.vertices[np.unique(labels, return_index=True)[1]], labels[mesh.faces])


def note_winding(mesh: Mesh, warnings: list[str]) -> None:
    """Nothing here depends on the winding, but its user may like to know."""
    direction = np.sign(mesh.faces - np.roll(mesh.faces, -1, axis=1))
    if np.any((np.bincount(mesh.edges.ravel(), direction.ravel()) != 0) & (mesh.faces_per_edge == 2)):
        warnings.append(
            Routine("the normals are mixed, some in and some out. Inside and outside were found without them.")
        )
    elif np.sum(surface.area_vectors(mesh.triangles) * (mesh.triangles[:, 0] - mesh.vertices.mean(axis=0))) < 0:
        warnings.append(Routine("the normals are inverted. Inside and outside were found without them."))
