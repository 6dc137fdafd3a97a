"""How a surface lies in its file: its unit, its axes, and whether it is the whole ship or one side."""

import numpy as np

from fleetopt.core.errors import suggestion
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
        cure = (
            f'The file is probably in {fitting[0]}: give unit = "{fitting[0]}".'
            if fitting
            else "Check its unit and axes."
        )
        raise MeshError(f"the hull measures {extent:,.6g} m overall, but its length is given as {length:g} m. {cure}")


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
    open_y, open_z = _open_along(mesh, 1), _open_along(mesh, 2)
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
    warnings.append("this is a half hull, and was mirrored about y = 0.")
    half = mesh.triangles.copy()
    half[half[..., 1] * np.sign(half[..., 1].sum()) < ON_PLANE * np.ptp(half[..., 1]), 1] = 0.0
    half = half[half[..., 1].any(axis=1)]
    return Mesh.welded(np.concatenate([half, half[:, ::-1] * [1, -1, 1]]))


def _symmetry(mesh: Mesh) -> Array:
    """For each axis, whether the surface's centre of area is in the middle of its extent."""
    low, high = surface.bounds(mesh.triangles)
    areas = surface.areas(mesh.triangles)
    centre = (areas @ mesh.triangles.reshape(-1, 9)).reshape(3, 3).mean(axis=0) / areas.sum()
    return np.asarray(np.abs(centre - (low + high) / 2) < 0.002 * (high - low))


def _is_one_sided(mesh: Mesh) -> bool:
    y = mesh.vertices[:, 1]
    return bool(min(abs(y.min()), abs(y.max())) < RAGGED_EDGE * np.ptp(y))


def _open_along(mesh: Mesh, axis: int) -> float:
    """The length of the open edges in the plane where this coordinate is 0, over the hull's length."""
    ends, extent = mesh.vertices[mesh.open_edges], np.ptp(mesh.vertices, axis=0)
    ends = ends[(np.abs(ends[..., axis]) < ON_PLANE * extent[axis]).all(axis=1)]
    return float(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum() / extent.max())
