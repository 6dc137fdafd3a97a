"""A mesh made into a hull: sliced, repaired and measured."""

from dataclasses import dataclass

import numpy as np
import shapely

from fleetopt.geometry.meshes import surface
from fleetopt.geometry.meshes.mesh import Mesh
from fleetopt.geometry.meshes.repair import buoyant_sections
from fleetopt.geometry.meshes.slicing import MeshError, outlines
from fleetopt.geometry.meshes.stations import place_stations
from series60 import Hull, Section
from series60.arrays import Array


@dataclass(frozen=True)
class GivenDimensions:
    """Main dimensions (m) that the user gave. The others are measured."""

    length: float | None = None
    breadth: float | None = None
    depth: float | None = None
    draught: float | None = None
    aft_perpendicular: float | None = None


@dataclass(frozen=True)
class ImportedHull:
    hull: Hull
    triangles: Array
    outer: Array
    """The fraction of each triangle that is outer skin."""
    centreplane: float
    baseline: float
    """The y and z of the keel amidships. Both are 0 unless the file's origin is clearly elsewhere."""


def import_hull(mesh: Mesh, panels: int, stated: GivenDimensions, warnings: list[str]) -> ImportedHull:
    """Each of about ``panels`` lengths of the hull gets two sections."""
    stations, weights = place_stations(mesh.triangles, panels)
    solids, outer = buoyant_sections(mesh, stations, weights, warnings)
    low, high = surface.bounds(mesh.triangles)
    if not weights @ shapely.area(solids) > 1e-4 * np.prod(high - low):
        raise MeshError("the surface encloses no volume.")
    cuts = zip(stations.tolist(), weights.tolist(), outlines(solids), strict=True)
    sections = [Section(*each) for each in cuts if each[2]]

    aft, length = _perpendiculars(mesh.triangles, (float(low[0]), float(high[0])), stated)
    middle = min(sections, key=lambda section: abs(section.x - aft - length / 2))
    y, z = np.concatenate(middle.outlines).T
    centreplane = float(y.max() + y.min()) / 2
    if abs(centreplane) < 0.01 * np.ptp(y):
        centreplane = 0.0
    else:
        warnings.append(
            f"the centreplane is at y = {centreplane:.3f} m, not at 0. The file's origin is kept, so that is the tcg "
            "of an upright ship. If this is one side of a ship, export both."
        )
    # A skeg or a bar keel may reach under the baseline, and a raked keel may stand above it.
    baseline = 0.0 if -0.1 * np.ptp(z) < z.min() < 0.05 * np.ptp(z) else float(z.min())
    if baseline:
        warnings.append(
            f"the keel amidships is at z = {baseline:.3f} m, not at 0. The file's origin is kept: "
            'draughts, KG and other heights are measured from z = 0. If z points down, give up = "-z".'
        )
    edge = _deck_edge(sections, centreplane)
    deck = edge[np.abs(edge[:, 0] - middle.x).argmin(), 2] if len(edge) else z.max()
    breadth, depth = stated.breadth or float(high[1] - low[1]), stated.depth or float(deck) - baseline
    if depth <= 0:
        raise MeshError("no deck was found above the keel. Check the axes, or give the depth.")
    hull = Hull(sections, length=length, breadth=breadth, depth=depth, aft_perpendicular=aft, deck_edge=edge)
    return ImportedHull(hull, mesh.triangles, outer, centreplane, baseline)


def _perpendiculars(triangles: Array, ends: tuple[float, float], stated: GivenDimensions) -> tuple[float, float]:
    """The aft perpendicular and the length: as stated, or of the design waterline, or overall."""
    aft, fore = ends
    if stated.draught and len(waterline := surface.waterline(triangles, stated.draught)):
        aft, fore = float(waterline[:, 0].min()), float(waterline[:, 0].max())
    if stated.aft_perpendicular is not None:
        if not ends[0] - 0.2 * (fore - aft) < stated.aft_perpendicular < (aft + fore) / 2:
            raise MeshError(f"aft_perpendicular is not near the stern, which is at x = {ends[0]:.6g} m.")
        return stated.aft_perpendicular, stated.length or fore - stated.aft_perpendicular
    if stated.length is None:
        return aft, fore - aft
    slack = 0.01 * stated.length
    starts_at_zero = ends[0] - slack <= 0 and stated.length <= ends[1] + slack
    return 0.0 if starts_at_zero else (aft + fore - stated.length) / 2, stated.length


def _deck_edge(sections: list[Section], centreplane: float) -> Array:
    """On each side of each section, the outermost point of the surface that faces up."""
    rings = [(section.x, outline) for section in sections for outline in section.outlines]
    sizes = np.array([len(outline) for _, outline in rings])
    x, start = np.repeat([at for at, _ in rings], sizes), np.concatenate([outline for _, outline in rings])
    following = np.arange(1, len(x) + 1)
    following[np.cumsum(sizes) - 1] -= sizes
    end = start[following]
    faces_up = start[:, 0] - end[:, 0] > np.abs(start[:, 1] - end[:, 1])
    widest, edge = np.abs(start[:, 0] - centreplane).max(), []
    for side, corners in ((1, start), (-1, end)):
        points = np.column_stack([x, corners])[faces_up]
        out = side * (points[:, 1] - centreplane)
        # The top of a bulb is too narrow to be a deck, and a fender stands out less than it lies lower.
        points = points[(order := np.lexsort((-(out + 0.2 * points[:, 2]), points[:, 0])))][out[order] > 0.4 * widest]
        edge.append(points[np.unique(points[:, 0], return_index=True)[1]])
    return np.concatenate(edge)
