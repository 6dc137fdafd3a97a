"""The buoyant sections of a mesh that is open, has parts inside it, or overlaps itself.

Repair is done in the plane of each section, where it is simple: openings are closed by straight lines, and
whatever the lines then enclose is solid, unless the sea can reach it. The result is then checked in other ways.
"""

import numpy as np
import shapely

from fleetopt.core.warning import Routine
from fleetopt.geometry.meshes import hollows, surface
from fleetopt.geometry.meshes.closing import CRACK, Closed, close
from fleetopt.geometry.meshes.hollows import Hollow
from fleetopt.geometry.meshes.mesh import Indices, Mesh
from fleetopt.geometry.meshes.slicing import Cuts, Solids, cut, shell_sections
from fleetopt.geometry.meshes.verification import verify
from series60.arrays import Array

INSIDE = 1e-4
"""Of the breadth: a face this far within a section is no part of the skin."""
USUAL_FINS = 0.1
"""Of the surface. Plates that enclose nothing are taken for fins and rails up to this much."""


def buoyant_sections(mesh: Mesh, stations: Array, weights: Array, warnings: list[str]) -> tuple[Solids, Array]:
    """The solid section at each station, and the fraction of each face that is outer skin."""
    cuts, breadth = cut(mesh, stations), float(np.ptp(mesh.vertices[:, 1]))
    if mesh.is_one_shell:
        solids = shell_sections(cuts, len(stations))
        wells = hollows.wells(solids, cuts)
        if not (wells and _cover_holds(solids, wells + hollows.holes(solids), mesh, stations, warnings)):
            return solids, np.ones(len(mesh.faces))
    else:
        solids = _repaired(mesh, cuts, stations, weights, breadth, warnings)
    outer = outer_fractions(mesh, cuts, solids, stations, breadth)
    if (inner := surface.areas(mesh.triangles) @ (1 - outer)) > 1e-3 * breadth**2:
        warnings.append(
            f"{inner:,.4g} m² of faces lie inside the hull, such as an internal deck, an inner skin or an overlapping "
            "deckhouse. They were ignored, and all that the outer skin encloses counts as buoyant."
        )
    return solids, outer


def _repaired(mesh: Mesh, cuts: Cuts, stations: Array, weights: Array, breadth: float, warnings: list[str]) -> Solids:
    closed = [_closed(mesh, cuts, station, breadth) for station in range(len(stations))]
    solids = np.array([shapely.union_all(each.regions) if len(each.regions) else shapely.Polygon() for each in closed])
    gaps = _outer_gaps(closed, solids, breadth)
    _note_gaps(gaps[1], len(mesh.open_edges), warnings)
    _open_passages(solids, closed, mesh, stations, breadth, warnings)
    if wells := hollows.wells(solids, cuts):
        _cover_holds(solids, wells, mesh, stations, warnings)
    if len(mesh.open_edges):
        verify(mesh, stations, weights, solids, gaps)
    _note_bare_plates(cuts, solids, weights, breadth, warnings)
    return solids


def _closed(mesh: Mesh, cuts: Cuts, station: int, breadth: float) -> Closed:
    segments, edges = cuts.points[cuts.at(station)], cuts.edges[cuts.at(station)]
    plates = mesh.faces_per_edge[edges]
    forked = (plates > 1) & (plates % 2 == 1)
    forks = segments[forked][np.unique(edges[forked], return_index=True)[1]]
    return close(segments, mesh.boundary_loops[edges], forks, breadth)


def _outer_gaps(closed: list[Closed], solids: Solids, breadth: float) -> tuple[Indices, Array, Array]:
    """The station, the ends and the tangents of each closing line that is part of an outline."""
    station = np.repeat(np.arange(len(closed)), [len(each.gaps) for each in closed])
    lines, tangents = np.concatenate([each.gaps for each in closed]), np.concatenate([each.tangents for each in closed])
    outer = shapely.dwithin(shapely.boundary(solids)[station], shapely.points(lines.mean(axis=1)), INSIDE * breadth)
    return station[outer], lines[outer], tangents[outer]


def _note_gaps(lines: Array, open_edges: int, warnings: list[str]) -> None:
    if len(lines):
        widest, lowest = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1).max(), lines[..., 1].min()
        warnings.append(
            f"an open deck or a hole, up to {widest:.3g} m across and down to z = {lowest:z.3f} m, was closed by "
            "straight lines, and counts as watertight. If water can enter there, give openings or a flooding angle."
        )
    elif open_edges:
        warnings.append(Routine(f"the surface has open edges ({open_edges:,}). Cracks and open ends were closed."))


def _open_passages(
    solids: Solids, closed: list[Closed], mesh: Mesh, stations: Array, breadth: float, warnings: list[str]
) -> None:
    """Take out of the solids what is walled all round in a section, but open to the sea forward or aft of it."""
    inner = []
    for station, each in enumerate(closed):
        regions = each.regions[hollows.is_roomy(each.regions, breadth)]
        if len(each.regions) > 1:
            walled = ~shapely.dwithin(regions, solids[station].boundary, INSIDE * breadth)
            inner += [Hollow(station, region) for region in regions[walled]]
    if not inner:
        return
    is_sea = hollows.follow(inner, solids, mesh.triangles, stations)[1]
    passages = [each for each, wet in zip(inner, is_sea, strict=True) if wet]
    for station, shape, _ in passages:
        solids[station] = shapely.difference(solids[station], shape)
    if passages:
        aft, fore = stations[passages[0].station], stations[passages[-1].station]
        warnings.append(
            f"a passage through the hull, between x = {aft:z.4g} and {fore:z.4g} m, is open to the sea and gives no "
            "buoyancy. If it should be dry, close its ends."
        )


def _cover_holds(solids: Solids, found: list[Hollow], mesh: Mesh, stations: Array, warnings: list[str]) -> bool:
    """Fill in, and report, any hold that is open to the sky alone. Left as it is, it would flood from below."""
    space, is_sea = hollows.follow(found, solids, mesh.triangles, stations)
    is_hold = ~is_sea & np.isin(space, space[np.isfinite([each.rim for each in found])])
    for index in np.flatnonzero(is_hold):
        station, shape, _ = found[index]
        solids[station] = shapely.union(solids[station], shape)
    if is_hold.any():
        warnings.append(
            "an open deck over a hold or an inner skin was closed at its rim, and counts as watertight. "
            "If water can enter there, give openings or a flooding angle."
        )
    return bool(is_hold.any())


def _note_bare_plates(cuts: Cuts, solids: Solids, weights: Array, breadth: float, warnings: list[str]) -> None:
    """Faces outside every solid are fins or rails, or else show that the repair has failed."""
    shapely.prepare(solids)
    is_bare = ~shapely.dwithin(solids[cuts.station], shapely.points(cuts.points.mean(axis=1)), CRACK * breadth)
    areas = weights[cuts.station] * np.linalg.norm(cuts.points[:, 1] - cuts.points[:, 0], axis=1)
    if (bare := areas[is_bare].sum()) > 1e-3 * areas.sum():
        note = (
            f"about {bare:,.3g} m² of faces enclose nothing, and give no buoyancy. That is right for "
            "fins and rails; otherwise the surface has gaps that could not be closed. Look at the body plan."
        )
        warnings.append(Routine(note) if bare < USUAL_FINS * areas.sum() else note)


def outer_fractions(
    mesh: Mesh, cuts: Cuts, solids: Solids, stations: Array, breadth: float, fins: bool = True
) -> Array:
    """A face is judged by its own segments; failing those by its patch's; failing those by the nearest sections.

    With ``fins``, a face that stands clear of the solids is wetted too.
    """
    cores = shapely.buffer(solids, -INSIDE * breadth, join_style="mitre")
    shapely.prepare(cores)
    after = np.searchsorted(stations, (centres := mesh.triangles.mean(axis=1))[:, 0])
    neighbours = np.concatenate([[shapely.Polygon()], cores, [shapely.Polygon()]])
    within = [shapely.contains_xy(neighbours[after + step], centres[:, 1], centres[:, 2]) for step in (0, 1)]
    fractions = 1.0 - (within[0] & within[1])

    lengths = np.linalg.norm(cuts.points[:, 1] - cuts.points[:, 0], axis=1)
    outer = lengths * ~shapely.contains_xy(cores[cuts.station], *cuts.points.mean(axis=1).T)
    if not fins:  # A long segment may be partly on the outline, as a bottom is beside a moonpool.
        skin = shapely.difference(shapely.buffer(solids, INSIDE * breadth, join_style="mitre"), cores)
        shapely.prepare(skin)
        along = np.linspace(cuts.points[:, 0].T, cuts.points[:, 1].T, 21)[1::2]
        outer = lengths * shapely.contains_xy(skin[cuts.station], along[:, 0], along[:, 1]).mean(axis=0)
    # Two skins that all but coincide are wetted once.
    skins = np.bincount(cuts.station, outer, len(solids)) / np.maximum(shapely.length(solids), INSIDE * breadth)
    outer /= np.where(skins > 1.2, skins, 1.0)[cuts.station]
    for label in (mesh.patches, np.arange(len(fractions))):
        whole, part = (np.bincount(label[cuts.face], each, label.max() + 1)[label] for each in (lengths, outer))
        np.divide(part, whole, out=fractions, where=whole > 0)
    return np.asarray(fractions)
