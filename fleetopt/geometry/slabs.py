"""A solid as a row of prisms along the ship, which can be clipped by boxes and compared. Metres."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from itertools import islice
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.optimize import brentq

from fleetopt.geometry.edges import Edges, Moments
from fleetopt.geometry.meshes.mesh import Mesh
from fleetopt.geometry.meshes.slicing import MeshError, cut, outlines, shell_sections
from fleetopt.geometry.meshes.stations import place_stations
from series60 import Hull, Section
from series60.arrays import Array
from series60.hull import gauss_stations
from series60.sections import section_ends

PANELS = 8
"""Along a tank. Each has two sections, which are exact until the liquid's surface meets a corner."""
MESH_PANELS = 50


@dataclass(frozen=True)
class Slabs:
    """In order from the stern."""

    aft: Array
    fore: Array
    solids: NDArray[Any]
    """Each slab's section, as a shapely polygon in y and z."""

    @classmethod
    def from_sections(cls, sections: Sequence[Section]) -> "Slabs":
        rings = [each for section in sections for each in section.outlines]
        owners = np.repeat(np.arange(len(rings)), [len(each) for each in rings])
        polygons = shapely.polygons(shapely.linearrings(np.concatenate(rings), indices=owners))
        faulty = ~shapely.is_valid(polygons)
        polygons[faulty] = shapely.make_valid(polygons[faulty], method="structure", keep_collapsed=False)
        following = iter(polygons)
        solids = [reduce(shapely.symmetric_difference, islice(following, len(each.outlines))) for each in sections]
        ends = section_ends(*np.array([(each.x, each.weight) for each in sections]).T)
        return cls.joined(*ends, _plain(np.array(solids)))

    @classmethod
    def from_mesh(cls, mesh: Mesh) -> "Slabs":
        if not (len(mesh.faces) and (mesh.faces_per_edge == 2).all()):
            raise MeshError("the surface is not closed, or has faces inside it. Export the space as one solid.")
        stations, weights = place_stations(mesh.triangles, MESH_PANELS)
        slabs = cls.joined(*section_ends(stations, weights), _plain(shell_sections(cut(mesh, stations), len(stations))))
        if not slabs.volume:
            raise MeshError("the surface encloses no volume.")
        return slabs

    @classmethod
    def box(cls, x: Sequence[float], y: Sequence[float], z: Sequence[float]) -> "Slabs":
        return cls(np.array(x[:1]), np.array(x[1:]), np.array([shapely.box(y[0], z[0], y[1], z[1])]))

    @classmethod
    def prism(cls, x: Sequence[float], corners: Sequence[Sequence[float]]) -> "Slabs":
        return cls(np.array(x[:1]), np.array(x[1:]), np.array([shapely.make_valid(shapely.Polygon(corners))]))

    @classmethod
    def joined(cls, aft: Array, fore: Array, solids: NDArray[Any]) -> "Slabs":
        """Of valid solids: without the empty ones, and with equal neighbours as one."""
        areas = shapely.area(solids)
        kept = (areas > 1e-9) & (fore - aft > 1e-9)
        aft, fore, solids, areas = aft[kept], fore[kept], solids[kept], areas[kept]
        if (mixed := shapely.get_type_id(solids) != shapely.GeometryType.POLYGON).any():
            # This drops slivers, and the lines and points where two solids only touch.
            solids[mixed] = _plain(shapely.buffer(solids[mixed], 0.0))
        follows = np.zeros(len(aft) + 1, dtype=bool)
        follows[1:-1] = (aft[1:] - fore[:-1] <= 1e-8) & (np.abs(areas[1:] - areas[:-1]) <= 1e-7)
        if len(alike := np.flatnonzero(follows)):
            either = follows[:-1] | follows[1:]
            solids[either] = shapely.normalize(_plain(solids[either]))
            follows[alike] = shapely.equals_exact(solids[alike], solids[alike - 1], 1e-9)
        return cls(aft[~follows[:-1]], fore[~follows[1:]], solids[~follows[:-1]])

    def between(self, aft: float, fore: float) -> "Slabs":
        """The part of it between two stations."""
        aft_ends, fore_ends = np.maximum(self.aft, aft), np.minimum(self.fore, fore)
        kept = fore_ends - aft_ends > 1e-9
        return Slabs(aft_ends[kept], fore_ends[kept], self.solids[kept])

    def __and__(self, other: "Slabs") -> "Slabs":
        aft, fore = np.maximum.outer(self.aft, other.aft), np.minimum.outer(self.fore, other.fore)
        own, others = np.nonzero(fore > aft)
        common = shapely.intersection(self.solids[own], other.solids[others])
        return Slabs.joined(aft[own, others], fore[own, others], common)

    def __or__(self, other: "Slabs") -> "Slabs":
        return self._combined(other, shapely.union)

    def __sub__(self, other: "Slabs") -> "Slabs":
        return self._combined(other, shapely.difference)

    def inset(self, width: float) -> "Slabs":
        """What lies at least this far from both sides, measured across the ship."""
        if width and width not in self._insets:
            port, starboard = (shapely.transform(self.solids, partial(np.add, [each, 0.0])) for each in (width, -width))
            self._insets[width] = Slabs.joined(self.aft, self.fore, shapely.intersection(port, starboard))
        return self._insets[width] if width else self

    def mirrored(self) -> "Slabs":
        mirrored = Slabs(self.aft, self.fore, shapely.transform(self.solids, lambda at: at * [-1, 1]))
        vars(mirrored)["_edges"] = self._edges.mirrored()  # Much quicker than finding them again.
        return mirrored

    def pieces(self, thinnest: float) -> list["Slabs"]:
        """Without slivers, and parted wherever it does not run on along the ship."""
        cores = shapely.buffer(self.solids, -thinnest / 2, join_style="mitre")
        kept = Slabs.joined(self.aft, self.fore, shapely.buffer(cores, thinnest / 2, join_style="mitre"))
        breaks = (kept.aft[1:] - kept.fore[:-1] > 1e-8) | ~shapely.intersects(kept.solids[1:], kept.solids[:-1])
        runs = np.split(np.arange(len(kept.aft)), np.flatnonzero(breaks) + 1)
        return [Slabs(kept.aft[run], kept.fore[run], kept.solids[run]) for run in runs if len(run)]

    def sides_between(self, bottom: float, top: float) -> Array:
        """Each slab's least and greatest y between two heights, in two rows. NaN where it has nothing there."""
        return self._edges.sides_between(bottom, top)

    @cached_property
    def volume(self) -> float:
        return float((self.fore - self.aft) @ shapely.area(self.solids))

    @cached_property
    def bounds(self) -> Array:
        """For each slab, a row of its least x, y and z and a row of its greatest."""
        y_low, z_low, y_high, z_high = shapely.bounds(self.solids).T
        return np.array([[self.aft, y_low, z_low], [self.fore, y_high, z_high]]).transpose(2, 0, 1)

    @cached_property
    def envelope(self) -> Array:
        """The same of the whole."""
        return np.array([self.bounds[:, 0].min(axis=0), self.bounds[:, 1].max(axis=0)])

    def volumes_below(self, z: float) -> Array:
        """Of each slab."""
        return np.asarray((self.fore - self.aft) * self._edges.areas_below(np.array([z]))[:, 0])

    def moments_below(self, levels: Array) -> Moments:
        return self._edges.moments_below(levels, (self.aft + self.fore) / 2, self.fore - self.aft)

    def level_of(self, volume: float) -> float:
        """The z under which lies a volume that is short of the whole."""
        return float(brentq(lambda z: self.volumes_below(z).sum() - volume, *self.envelope[:, 2], xtol=1e-13))

    @cached_property
    def tank(self) -> Hull:
        """For the kernel. A thin slab needs only one section."""
        length, breadth, depth = np.diff(self.envelope, axis=0)[0].tolist()
        sections = []
        for aft, fore, rings in zip(self.aft.tolist(), self.fore.tolist(), outlines(self.solids), strict=True):
            panels = PANELS * (fore - aft) / length
            x, weights = gauss_stations(np.linspace(aft, fore, math.ceil(panels) + 1), 2 if panels > 0.1 else 1)
            sections += [Section(at, weight, rings) for at, weight in zip(x, weights, strict=True)]
        return Hull(sections, length=length, breadth=breadth, depth=depth)

    @cached_property
    def _edges(self) -> Edges:
        rings, owners = shapely.orient_polygons(self.solids), np.arange(len(self.aft))
        is_one_ring = shapely.get_type_id(rings) == shapely.GeometryType.POLYGON
        if not is_one_ring.all() or shapely.get_num_interior_rings(rings).any():
            parts, slab = shapely.get_parts(rings, return_index=True)
            rings, part = shapely.get_rings(parts, return_index=True)
            owners = slab[part]
        points, ring = shapely.get_coordinates(rings, return_index=True)
        starts = np.flatnonzero(ring[1:] == ring[:-1])
        return Edges.between(points[starts], points[starts + 1], owners[ring[starts]], len(self.aft))

    @cached_property
    def _insets(self) -> dict[float, "Slabs"]:
        return {}

    def _combined(self, other: "Slabs", operation: Callable[[Any, Any], Any]) -> "Slabs":
        ends = np.unique(np.concatenate([self.aft, self.fore, other.aft, other.fore]))
        middles = (ends[:-1] + ends[1:]) / 2
        own, others = self._at(middles), other._at(middles)
        shared = ~shapely.is_empty(others)
        own[shared] = operation(own[shared], others[shared])
        return Slabs.joined(ends[:-1], ends[1:], own)

    def _at(self, x: Array) -> NDArray[Any]:
        if not len(self.aft):
            return np.full(len(x), shapely.Polygon())
        index = np.maximum(np.searchsorted(self.aft, x) - 1, 0)
        return np.where((self.aft[index] < x) & (x < self.fore[index]), self.solids[index], shapely.Polygon())


def _plain(solids: NDArray[Any]) -> NDArray[Any]:
    """Without the points that lie on a straight side, and valid."""
    return np.asarray(shapely.simplify(solids, 1e-9, preserve_topology=False))
