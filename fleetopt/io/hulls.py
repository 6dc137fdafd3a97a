"""Hull files: a mesh, or a table of offsets."""

from dataclasses import replace
from pathlib import Path
from warnings import warn

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.core.warning import prefixed
from fleetopt.geometry.meshes import orientation, plausibility, surface
from fleetopt.geometry.meshes.imported import GivenDimensions, ImportedHull, import_hull
from fleetopt.geometry.meshes.mesh import Mesh, cleaned, note_winding
from fleetopt.geometry.meshes.slicing import MeshError
from fleetopt.io import mesh_files
from series60 import Hull

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
SUFFIXES = (*mesh_files.READERS, *TABLE_SUFFIXES)
SECTIONS = 100


def read_hull(
    path: str | Path,
    *,
    unit: str | None = None,
    up: str | None = None,
    forward: str | None = None,
    fair: bool | None = None,
    length: float | None = None,
    breadth: float | None = None,
    depth: float | None = None,
    draught: float | None = None,
    sections: int = SECTIONS,
    notes: list[str] | None = None,
) -> Hull:
    """The hull in an STL, OBJ or PLY mesh, or in a CSV or XLSX table of offsets. The file's origin is kept.

    ``unit`` is the file's (m, cm, mm, ft or in), and ``up`` and ``forward`` are its axes, such as "y" or "-x".
    ``fair`` says whether offsets are joined by curves. Main dimensions, in metres, are measured unless given;
    with the design ``draught``, the length is measured on that waterline. More ``sections`` are more exact, and
    slower. What was repaired is added to ``notes``, or without that list issued as Python warnings.
    """
    stated = GivenDimensions(length, breadth, depth, draught)
    for name, value in vars(stated).items():
        if value is not None and not 0 < value < np.inf:
            raise InputError(f"{path}: {name} is {value:g}, and must be above 0.")
    if not 10 <= sections <= 10_000:
        raise InputError(f"{path}: sections is {sections}, and must be from 10 to 10,000.")
    found: list[str] = [] if notes is None else notes
    shape = read_shape(Path(path), stated, sections, found, unit=unit, up=up, forward=forward, fair=fair)
    for note in found if notes is None else []:
        warn(note, stacklevel=2)
    return shape.hull


def read_shape(
    path: Path,
    stated: GivenDimensions,
    sections: int,
    warnings: list[str],
    *,
    unit: str | None,
    up: str | None,
    forward: str | None,
    fair: bool | None,
) -> ImportedHull:
    """As ``read_hull``, with the hull's skin and the place of its keel."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a hull file's name must end in one of {', '.join(SUFFIXES)}.")
    is_table, repairs = path.suffix.lower() in TABLE_SUFFIXES, list[str]()
    try:
        turn = orientation.rotation(up, forward) * orientation.metres_per(unit)
        if is_table and (up or "z", (forward or "x")[-1]) != ("z", "x"):
            raise MeshError('offsets have z up, and forward can only be "x" or "-x".')
        mesh = _lofted(path, unit, fair, stated.length, warnings) if is_table else None
        triangles = mesh.triangles if mesh else mesh_files.read_triangles(path)
        triangles = (triangles.reshape(-1, 3) @ turn).reshape(-1, 3, 3)
        extent = np.ptp(surface.bounds(triangles), axis=0)
        if not extent.min() > max(1e-6 * extent.max(), 1e-9):
            raise MeshError("the surface is flat, and encloses no volume.")
        if is_table and extent[1] > 20 * extent[0]:
            raise MeshError("the hull is far wider than long. If x and the offsets differ in unit, state each.")
        orientation.check_size(float(extent.max()), unit, stated.length)
        if forward is None and not is_table:
            orientation.check_heading(extent)
        mesh = Mesh(mesh.vertices @ turn, mesh.faces) if mesh else _repaired(Mesh.welded(triangles), up, repairs)
        if is_table and extent[0] < 2 * extent[1]:
            repairs.append("the hull is very short. If x holds station numbers, not distances, give the length.")
        shape = import_hull(mesh, sections // 2, stated, repairs)
    except MeshError as error:
        raise InputError(f"{path}: {error}") from error
    for given, check in (
        (unit or stated.length, plausibility.of_unit),
        (up, plausibility.of_up),
        (forward, plausibility.of_forward),
    ):
        repairs += [] if given else check(shape)
    repairs += plausibility.of_parts(shape, stated)
    warnings += [prefixed(f"{path}: ", note) for note in repairs]
    if is_table:  # Where the offsets are 0, the two sides meet in a plate that is no part of the ship.
        return replace(shape, outer=shape.outer * shape.triangles[..., 1].any(axis=1))
    return shape


def _lofted(path: Path, unit: str | None, fair: bool | None, length: float | None, warnings: list[str]) -> Mesh:
    from fleetopt.geometry.meshes.lofting import loft
    from fleetopt.io.offsets import read_offsets

    stations, sections = read_offsets(path, unit or "m", warnings)
    length = (length or 0.0) / orientation.metres_per(unit)
    for last in (10, 20):  # The usual numbers of the forward perpendicular.
        if {0, last} <= set(stations) and stations[-1] < 1.15 * last and length > 1.5 * last:
            warnings.append(f"{path}: x is taken for station numbers, with 0 and {last} at the perpendiculars.")
            return loft(stations * length / last, sections, fair)
    return loft(stations, sections, fair)


def _repaired(mesh: Mesh, up: str | None, warnings: list[str]) -> Mesh:
    mesh = cleaned(mesh, warnings)
    if len(mesh.faces) < 2:
        raise MeshError("the surface encloses no volume.")
    if up is None:
        orientation.check_upright(mesh)
    mesh = orientation.whole(mesh, warnings)
    note_winding(mesh, warnings)
    return mesh
