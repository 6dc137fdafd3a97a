"""How a surface lies in its file: its unit, its axes, and whether it is the whole ship or one side."""

import numpy as np

from fleetopt.core.errors import suggestion
from fleetopt.core.warning import Routine
from fleetopt.geometry.meshes import surface
from fleetopt.geometry.meshes.mesh import Mesh
from fleetopt.geometry.meshes.slicing import MeshError
from series60.arrays import Array

UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
LONGEST_SHIP = 600.0
"""m. The longest built was 458 m."""
ON_PLANE = 1e-4
"""Of the breadth: a vertex this near the centreplane lies on it."""
RAGGED_EDGE = 0.05
"""Of its breadth: how far a half hull may stray over the centreplane."""
OPEN_SIDE = 0.6
"""Of the length: so much open edge in one plane is a side left off, not a hole."""

_AXES = {sign + name: np.eye(3)[axis] * (-1 if sign else 1) for axis, name in enumerate("xyz") for sign in ("", "-")}


def metres_per(unit: str | None) -> float:
    if unit is not None and unit not in UNITS:
        raise MeshError(f'"{unit}" is not a unit of length. {suggestion(unit, UNITS)}')
    return UNITS[unit or "m"]


def rotation(up: str | None, forward: str | None) -> Array:
    """The matrix that turns rows of a file's coordinates into forward, port and up."""
    directions = []
    for option, given in (("forward", forward or "x"), ("up", up or "z")):
        if (name := given.lower().removeprefix("+")) not in _AXES:
            raise MeshError(f'{option} is "{given}", and must be one of {", ".join(_AXES)}.')
        directions.append(_AXES[name])
    ahead, above = directions
    if ahead @ above:
        raise MeshError("up and forward lie along the same axis. Give both.")
    return np.column_stack([ahead, np.cross(above, ahead), above])


def check_size(extent: float, unit: str | None, length: float | None) -> None:
    """Refuse a hull whose length, in metres as it was read, shows that the unit is not the one taken."""
    if length is None and unit is None and extent > LONGEST_SHIP:
        raise MeshError(
            f"the hull would be {extent:,.0f} m long, so the file is probably in millimetres. "
            f'Give its unit ({", ".join(UNITS)}), as unit = "mm" or --unit mm.'
        )
    if length is not None and not 0.8 < extent / length < 1.5:
        fitting = [name for name, size in UNITS.items() if 0.8 < extent / metres_per(unit) * size / length < 1.5]
        if fitting:
            raise _belied(extent, length, f'The file is probably in {fitting[0]}: give unit = "{fitting[0]}".')
        raise _belied(extent, length, "Check its unit and axes; if it is a model, give its scale.")


def check_stated_size(extent: float, length: float | None) -> None:
    """As ``check_size``, for a file that states its own unit."""
    if length is None and extent > LONGEST_SHIP:
        raise MeshError(
            f"the hull would be {extent:,.0f} m long. If the file states the wrong unit, give a scale, such as 0.001; "
            "if she is meant so, give her length."
        )
    if length is not None and not 0.8 < extent / length < 1.5:
        raise _belied(extent, length, "If it is a model, give its scale, as scale = 40 or --scale 40.")


def _belied(extent: float, length: float, cure: str) -> MeshError:
    return MeshError(f"the hull measures {extent:,.6g} m overall, but its length is given as {length:g} m. {cure}")


def check_heading(extent: Array) -> None:
    if extent[1] > 1.2 * extent[0]:
        raise MeshError(
            'the hull is wider than it is long. If her bow lies along y, give forward = "y" or "-y"; '
            'or forward = "x" if it is meant as it stands.'
        )


def check_upright(mesh: Mesh) -> None:
    """Refuse a hull that mirrors about a horizontal plane, as one drawn with y up does."""
    low, high = surface.bounds(mesh.triangles)
    centred, symmetric = np.abs(low + high) < 0.01 * (high - low), _symmetry(mesh)
    if high[2] - low[2] > 2 * max(high[:2] - low[:2]):
        raise MeshError(
            'the hull stands on its end, so the file probably has y up and her length along z. Give up = "y" and '
            'forward = "z" or "-z"; or up = "z" if it is meant as it stands.'
        )
    if np.all(np.abs([_centre(mesh)[1], low[2]]) < 0.02 * (high - low)[1:]):
        return  # She stands on z = 0 and straddles y = 0, whatever she carries on one side.
    open_y, open_z = _open_along(mesh, 1), _open_along(mesh, 2)
    if _open_along(mesh, 1, keel=False) > OPEN_SIDE and high[2] < -RAGGED_EDGE * low[2] and high[1] > -low[1]:
        return  # One side of her, up to a waterline at z = 0. With y up, she would be open at the bottom.
    whole_on_side = symmetric[2] and (centred[2] > centred[1] if symmetric[1] else open_y < OPEN_SIDE)
    if whole_on_side or (not symmetric[1] and open_z > max(open_y, OPEN_SIDE)):
        raise MeshError(
            'the hull seems to lie on its side, so the file probably has y up. Give up = "y" or --up y; '
            'or up = "z" if it is meant as it stands.'
        )


def whole(mesh: Mesh, warnings: list[str]) -> Mesh:
    """The mesh, mirrored if it lies to one side of y = 0 and is open there or lopsided."""
    if not _is_one_sided(mesh) or (_symmetry(mesh)[1] and _open_along(mesh, 1) < OPEN_SIDE):
        return mesh
    warnings.append(Routine("this is a half hull, and was mirrored about y = 0."))
    half = mesh.triangles.copy()
    half[half[..., 1] * np.sign(half[..., 1].sum()) < ON_PLANE * np.ptp(half[..., 1]), 1] = 0.0
    half = half[half[..., 1].any(axis=1)]
    return Mesh.welded(np.concatenate([half, half[:, ::-1] * [1, -1, 1]]))


def _centre(mesh: Mesh) -> Array:
    """The surface's centre of area."""
    areas = surface.areas(mesh.triangles)
    return np.asarray((areas @ mesh.triangles.reshape(-1, 9)).reshape(3, 3).mean(axis=0) / areas.sum())


def _symmetry(mesh: Mesh) -> Array:
    """For each axis, whether the surface's centre of area is in the middle of its extent."""
    low, high = surface.bounds(mesh.triangles)
    return np.asarray(np.abs(_centre(mesh) - (low + high) / 2) < 0.002 * (high - low))


def _is_one_sided(mesh: Mesh, axis: int = 1) -> bool:
    across = mesh.vertices[:, axis]
    return bool(min(abs(across.min()), abs(across.max())) < RAGGED_EDGE * np.ptp(across))


def _open_along(mesh: Mesh, axis: int, keel: bool = True) -> float:
    """The length of the edges at which the surface stops at the plane where this coordinate is 0, over the hull's.

    A seam is no such edge, whether it lies in a plate in that plane or has plating on both sides of the plane.
    Without ``keel``, nor is an edge along the x axis, which lies in both planes and so tells nothing.
    """
    if not _is_one_sided(mesh, axis):
        return 0.0
    extent = np.ptp(mesh.vertices, axis=0)
    on_plane = np.abs(mesh.vertices[:, axis]) < ON_PLANE * extent[axis]
    face = np.nonzero(mesh.faces_per_edge[mesh.edges] == 1)[0]
    stops = on_plane[mesh.open_edges].all(axis=1) & ~on_plane[mesh.faces[face]].all(axis=1)
    ends = mesh.vertices[mesh.open_edges[stops]]
    if not keel:
        ends = ends[(np.abs(ends[..., 1:]) > ON_PLANE * extent[1:]).any(axis=(1, 2))]
    return float(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum() / extent.max())
