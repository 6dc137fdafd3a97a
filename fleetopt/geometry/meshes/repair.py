"""The buoyant sections of a mesh that is open, has parts inside it, or overlaps itself.

Repair is done in the plane of each section, where it is simple: openings are closed by straight lines, and
whatever the lines then enclose is solid.
"""

import math

import numpy as np
import shapely
from scipy.spatial import KDTree

from fleetopt.geometry.meshes import surface
from fleetopt.geometry.meshes.mesh import Indices, Mesh, groups
from fleetopt.geometry.meshes.slicing import Cuts, Solids, cut, shell_sections
from series60.arrays import Array

CRACK = 0.005
"""Of the breadth: loose ends this close are two sides of a crack."""
INSIDE = 1e-4
"""Of the breadth: a face this far within a section is no part of the skin."""
LARGEST_DUCT = 0.05
"""Of the volume: a closed shell's hollows are ducts up to this size, and beyond it the ship's own inside."""
SHALLOWEST_WELL = 0.25
"""Of a section's height. A shallower one is taken for the space between bulwarks, which drains."""


def buoyant_sections(mesh: Mesh, stations: Array, weights: Array, warnings: list[str]) -> tuple[Solids, Array]:
    """The solid section at each station, and the fraction of each face that is outer skin."""
    cuts, breadth = cut(mesh, stations), float(np.ptp(mesh.vertices[:, 1]))
    if is_sound := mesh.is_one_shell:
        solids = shell_sections(cuts, len(stations))
        filled = _filled(solids)
        if weights @ shapely.area(solids) < (1 - LARGEST_DUCT) * (weights @ shapely.area(filled)):
            solids, is_sound = filled, False
    else:
        solids = _enclosed(mesh, cuts, len(stations), breadth, warnings)
        _note_bare_plates(cuts, solids, weights, breadth, warnings)
    if not _cover_wells(solids, mesh, stations, warnings) and is_sound:
        return solids, np.ones(len(mesh.faces))
    outer = _outer_fractions(mesh, cuts, solids, stations, breadth)
    if (inner := surface.areas(mesh.triangles) @ (1 - outer)) > 1e-3 * breadth**2:
        warnings.append(
            f"{inner:,.4g} m² of faces lie inside the hull, such as an internal deck, an inner skin or an overlapping "
            "deckhouse. They were ignored, and all that the outer skin encloses counts as buoyant."
        )
    return solids, outer


def _filled(solids: Solids) -> Solids:
    filled = solids.copy()
    parts, station = shapely.get_parts(solids, return_index=True)
    for index in np.unique(station[shapely.get_num_interior_rings(parts) > 0]):
        filled[index] = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(parts[station == index])))
    return filled


def _enclosed(mesh: Mesh, cuts: Cuts, count: int, breadth: float, warnings: list[str]) -> Solids:
    solids, widest, lowest = np.empty(count, dtype=object), 0.0, np.inf
    for station in range(count):
        points, boundary_loops = cuts.points[cuts.at(station)], mesh.boundary_loops[cuts.edges[cuts.at(station)]]
        closures = _closures(points[boundary_loops >= 0], boundary_loops[boundary_loops >= 0], CRACK * breadth)
        lines = shapely.multilinestrings(shapely.linestrings(np.concatenate([points, closures])))
        # Rounding to a fine grid makes lines that all but coincide do so exactly.
        regions = shapely.polygonize([shapely.union_all(lines, grid_size=2.0 ** np.floor(np.log2(1e-8 * breadth)))])
        solids[station] = shapely.union_all(shapely.get_parts(regions)) if regions.area else shapely.Polygon()
        for closure in closures[np.linalg.norm(closures[:, 1] - closures[:, 0], axis=1) > CRACK * breadth]:
            if shapely.dwithin(solids[station].boundary, shapely.Point(closure.mean(axis=0)), INSIDE * breadth):
                widest, lowest = max(widest, math.dist(*closure)), min(lowest, closure[:, 1].min())
    if widest:
        warnings.append(
            f"an open deck or a hole, up to {widest:.3g} m across and down to z = {lowest:z.3f} m, was closed by "
            "straight lines, and counts as watertight. If water can enter there, give openings or a flooding angle."
        )
    elif len(mesh.open_edges):
        warnings.append(f"the surface has open edges ({len(mesh.open_edges):,}). Cracks and open ends were closed.")
    return solids


def _closures(ends: Array, boundary_loops: Indices, crack: float) -> Array:
    """Lines that close a section: across each crack, and then between the ends left on each opening's rim."""
    if len(ends) < 2:
        return np.empty((0, 2, 2))
    distances, nearest = KDTree(ends).query(ends, k=6, distance_upper_bound=crack)
    end, rank = np.nonzero(np.isfinite(distances) & (nearest != np.arange(len(ends))[:, None]))
    near = np.column_stack([end, nearest[end, rank]])[np.argsort(distances[end, rank])]
    cracked, matched = np.zeros(len(ends), dtype=bool), []
    for index, (first, second) in enumerate(near.tolist()):
        if not (cracked[first] or cracked[second]):
            cracked[first] = cracked[second] = True
            matched.append(index)
    pairs = [near[matched], near[~cracked[near[:, 0]]]]  # Where three plates meet, one end has no partner.
    # Patches that meet at cracks are one surface, and share its openings.
    own = np.unique(boundary_loops, return_inverse=True)[1]
    opening = groups(len(ends), *own[near].T)[own] if len(near) else own
    for label in np.unique(opening[~cracked]):
        loose = np.flatnonzero((opening == label) & ~cracked)
        loose = loose[np.argsort(ends[loose, np.ptp(ends[loose], axis=0).argmax()])]
        pairs.append(np.column_stack([loose[:-1], loose[1:]]))
    return np.asarray(ends[np.concatenate(pairs)])


def _note_bare_plates(cuts: Cuts, solids: Solids, weights: Array, breadth: float, warnings: list[str]) -> None:
    """Faces outside every solid are fins or rails, or else show that the repair has failed."""
    shapely.prepare(solids)
    is_bare = ~shapely.dwithin(solids[cuts.station], shapely.points(cuts.points.mean(axis=1)), CRACK * breadth)
    areas = weights[cuts.station] * np.linalg.norm(cuts.points[:, 1] - cuts.points[:, 0], axis=1)
    if areas[is_bare].sum() > 1e-3 * areas.sum():
        warnings.append(
            f"about {areas[is_bare].sum():,.3g} m² of faces enclose nothing, and give no buoyancy. That is right for "
            "fins and rails; otherwise the surface has gaps that could not be closed. Look at the body plan."
        )


def _cover_wells(solids: Solids, mesh: Mesh, stations: Array, warnings: list[str]) -> bool:
    """Fill in, and report, any hold that is open to the sky alone. Left as it is, it would flood from below."""
    present = np.flatnonzero(~shapely.is_empty(solids))
    starboard, bottom, port, top = shapely.bounds(solids[present]).T
    middle, probe = (starboard + port) / 2, top - SHALLOWEST_WELL * (top - bottom)

    def meets_solid(low: Array, high: Array) -> Array:
        line = np.stack([np.column_stack([middle, low]), np.column_stack([middle, high])], axis=1)
        return np.asarray(shapely.intersects(solids[present], shapely.linestrings(line)))

    hollow = np.flatnonzero(meets_solid(bottom, probe) > meets_solid(probe, top))
    if not len(hollow):
        return False
    profile = surface.waterline(mesh.triangles[..., [0, 2, 1]], float(np.median(middle[hollow])))
    covered = False
    for index in hollow:
        station = present[index]
        aft, heights = profile[:, 0] < stations[station], profile[:, 1]
        # A dock or a working deck is open at an end, and the sea does stand in it.
        if min(heights[aft].max(initial=-np.inf), heights[~aft].max(initial=-np.inf)) > probe[index]:
            pockets = shapely.get_parts(solids[station].convex_hull.difference(solids[station]))
            well = pockets[shapely.contains_xy(pockets, middle[index], probe[index])]
            solids[station], covered = shapely.union_all([solids[station], *well]), covered or len(well) > 0
    if covered:
        warnings.append(
            "an open deck over a hold or an inner skin was closed at its rim, and counts as watertight. "
            "If water can enter there, give openings or a flooding angle."
        )
    return covered


def _outer_fractions(mesh: Mesh, cuts: Cuts, solids: Solids, stations: Array, breadth: float) -> Array:
    """A face is judged by its own segments; failing those by its patch's; failing those by the nearest sections."""
    cores = shapely.buffer(solids, -INSIDE * breadth, join_style="mitre")
    shapely.prepare(cores)
    after = np.searchsorted(stations, (centres := mesh.triangles.mean(axis=1))[:, 0])
    neighbours = np.concatenate([[shapely.Polygon()], cores, [shapely.Polygon()]])
    within = [shapely.contains_xy(neighbours[after + step], centres[:, 1], centres[:, 2]) for step in (0, 1)]
    fractions = 1.0 - (within[0] & within[1])

    lengths = np.linalg.norm(cuts.points[:, 1] - cuts.points[:, 0], axis=1)
    outer = lengths * ~shapely.contains_xy(cores[cuts.station], *cuts.points.mean(axis=1).T)
    # Two skins that all but coincide are wetted once.
    skins = np.bincount(cuts.station, outer, len(solids)) / np.maximum(shapely.length(solids), INSIDE * breadth)
    outer /= np.where(skins > 1.2, skins, 1.0)[cuts.station]
    for label in (mesh.patches, np.arange(len(fractions))):
        whole, part = (np.bincount(label[cuts.face], each, label.max() + 1)[label] for each in (lengths, outer))
        np.divide(part, whole, out=fractions, where=whole > 0)
    return np.asarray(fractions)
