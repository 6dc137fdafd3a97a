"""A mesh made into a hull: sliced, repaired and measured."""

from dataclasses import dataclass

import numpy as np
import shapely

from fleetopt.geometry.meshes import surface
from fleetopt.geometry.meshes.mesh import Indices, Mesh
from fleetopt.geometry.meshes.repair import buoyant_sections
from fleetopt.geometry.meshes.slicing import MeshError, Solids, outlines
from fleetopt.geometry.meshes.stations import place_stations
from series60 import Hull, Section
from series60.arrays import Array

LEAST_BLOCK = 0.05
"""Of the box round the hull, up to her deck. It is set low to let trimarans and fin keels through."""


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
    shape = measured(mesh.triangles, outer, (stations, weights, solids), stated, warnings)
    if not mesh.is_one_shell:
        _check_block(shape)
    return shape


def measured(
    triangles: Array, outer: Array, cut: tuple[Array, Array, Solids], stated: GivenDimensions, warnings: list[str]
) -> ImportedHull:
    """The hull of a surface that is ``cut`` already: its stations, their weights and their solid sections."""
    stations, weights, solids = cut
    low, high = surface.bounds(triangles)
    if not weights @ shapely.area(solids) > 1e-4 * np.prod(high - low):
        raise MeshError("the surface encloses no volume.")
    cuts = zip(stations.tolist(), weights.tolist(), outlines(solids), strict=True)
    sections = [Section(*each) for each in cuts if each[2]]

    aft, length = _perpendiculars(triangles, (float(low[0]), float(high[0])), stated)
    middle = min(sections, key=lambda section: abs(section.x - aft - length / 2))
    z = np.concatenate(middle.outlines)[:, 1]
    immersed = stated.draught if stated.draught and z.min() < stated.draught < z.max() else (z.min() + z.max()) / 2
    centreplane = _centreplane(sections, float(z.min()), float(immersed), warnings)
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
    return ImportedHull(hull, triangles, outer, centreplane, baseline)


def _check_block(shape: ImportedHull) -> None:
    """Refuse a repair that has left next to nothing."""
    hull, (low, high) = shape.hull, surface.bounds(shape.triangles)
    deck = min(shape.baseline + hull.depth, high[2])
    length = sum(section.weight for section in hull.sections)
    volume = hull.immersed_sections(deck)[0][0] @ [section.weight for section in hull.sections]
    if volume < LEAST_BLOCK * (box := length * (high[1] - low[1]) * (deck - shape.baseline)):
        raise MeshError(
            f"the surface could not be mended. Up to the deck at z = {deck:z.4g} m it encloses {volume:,.4g} m³, a "
            f"block coefficient of {volume / box:.3f}. Export the outer skin of the hull alone, as one closed surface."
        )


def _sides(sections: list[Section]) -> tuple[Indices, Array, Array]:
    """The section, the start and the end of every side of the outlines."""
    rings = [(index, outline) for index, section in enumerate(sections) for outline in section.outlines]
    sizes = np.array([len(outline) for _, outline in rings])
    owner, start = np.repeat([index for index, _ in rings], sizes), np.concatenate([outline for _, outline in rings])
    following = np.arange(1, len(owner) + 1)
    following[np.cumsum(sizes) - 1] -= sizes
    return owner, start, start[following]


def _centreplane(sections: list[Section], keel: float, draught: float, warnings: list[str]) -> float:
    """The y at which most waterplanes under this draught have their centre, so that no appendage moves it."""
    owner, start, end = _sides(sections)
    weights, centres = np.array([section.weight for section in sections])[owner], []
    for level in np.linspace(keel, draught, 11)[1:-1]:
        cut = np.flatnonzero((start[:, 1] < level) != (end[:, 1] < level))
        across, rise = (end[cut] - start[cut]).T
        y = start[cut, 0] + across * (level - start[cut, 1]) / rise
        if (area := weights[cut] @ (np.sign(rise) * y)) > 0:
            centres.append(weights[cut] @ (np.sign(rise) * y**2) / 2 / area)
    centre, breadth = float(np.median(centres or [0.0])), np.ptp(start[:, 0])
    is_symmetric = np.ptp(centres or [0.0]) < 1e-3 * breadth
    if abs(centre) < (1e-3 if is_symmetric else 0.01) * breadth:
        return 0.0
    warnings.append(
        f"the centreplane is at y = {centre:.3f} m, not at 0. The file's origin is kept, "
        + ("so that is the tcg of an upright ship. " if is_symmetric else "and she is not symmetric: give each tcg. ")
        + "If this is one side of a ship, export both."
    )
    return centre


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
    owner, start, end = _sides(sections)
    x = np.array([section.x for section in sections])[owner]
    faces_up = start[:, 0] - end[:, 0] > np.abs(start[:, 1] - end[:, 1])
    widest, edge = np.abs(start[:, 0] - centreplane).max(), []
    for side, corners in ((1, start), (-1, end)):
        points = np.column_stack([x, corners])[faces_up]
        out = side * (points[:, 1] - centreplane)
        # The top of a bulb is too narrow to be a deck, and a fender stands out less than it lies lower.
        points = points[(order := np.lexsort((-(out + 0.2 * points[:, 2]), points[:, 0])))][out[order] > 0.4 * widest]
        edge.append(points[np.unique(points[:, 0], return_index=True)[1]])
    return np.concatenate(edge)
