"""Hull files: a mesh, a CAD surface, a GHS geometry file or a table of offsets."""

from dataclasses import dataclass, replace
from pathlib import Path
from warnings import warn

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.core.warning import prefixed
from fleetopt.geometry.meshes import orientation, plausibility, surface
from fleetopt.geometry.meshes.components import import_parts
from fleetopt.geometry.meshes.imported import GivenDimensions, ImportedHull, import_hull
from fleetopt.geometry.meshes.mesh import Mesh, cleaned, note_winding
from fleetopt.geometry.meshes.slicing import MeshError
from fleetopt.io import ghs_files, mesh_files
from series60 import Hull
from series60.arrays import Array

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
SECTIONS = 100
MAX_SCALE = 10_000
_PACKABLE = (*mesh_files.READERS, *ghs_files.SUFFIXES)


@dataclass(frozen=True)
class FileOptions:
    """How a hull lies in its file, as far as the user has said."""

    unit: str | None = None
    scale: float | None = None
    up: str | None = None
    forward: str | None = None
    fair: bool | None = None

    @property
    def size(self) -> float:
        """The metres of ship in one unit of the file."""
        return orientation.metres_per(self.unit) * (self.scale or 1.0)


def is_hull_file(path: Path) -> bool:
    return mesh_files.format_of(path) in _PACKABLE or path.suffix.lower() in TABLE_SUFFIXES


def unknown_format(path: Path) -> InputError:
    suffix = "".join(path.suffixes[-2:]) if path.suffix.lower() == ".gz" else path.suffix
    cause = f'the format "{suffix}" is not read' if suffix else "its name has no suffix to tell its format"
    return InputError(
        f"{path}: {cause}. Export the hull as one of {', '.join(_PACKABLE)}, which may be gzipped, "
        f"or as offsets in {', '.join(TABLE_SUFFIXES)}."
    )


def read_hull(
    path: str | Path,
    *,
    unit: str | None = None,
    scale: float | None = None,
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
    """The hull in an STL, OBJ, PLY, IGES, STEP, WAMIT or GHS file, or in a table of offsets. Its origin is kept.

    Parameters
    ----------
    path
        The hull's file.
    unit
        The file's: m, cm, mm, ft or in. By default m, unless the file states its own.
    scale
        Multiplies its lengths, as for a model.
    up
        The file's upward axis, such as "y". By default "z".
    forward
        Its axis towards the bow, such as "-x". By default "x".
    fair
        Whether offsets are joined by curves.
    length
        Between perpendiculars, m at full scale. Like the next two, it is measured unless given.
    breadth
        Moulded, m.
    depth
        Moulded, m.
    draught
        The design draught, m. With it, the length is measured on that waterline.
    sections
        How many she is cut into. More are more exact, and slower.
    notes
        Takes what was repaired. Without this list, that is issued as Python warnings.

    Examples
    --------
    >>> with open("barge.csv", "w") as offsets:
    ...     print("x,0,6", "0,10,10", "100,10,10", sep="\\n", file=offsets)
    >>> round(fleetopt.read_hull("barge.csv", notes=[]).enclosed_volume)
    12000
    """
    stated = GivenDimensions(length, breadth, depth, draught)
    for name, value in vars(stated).items():
        if value is not None and not 0 < value < np.inf:
            raise InputError(f"{path}: {name} is {value:g}, and must be above 0.")
    if not 10 <= sections <= 10_000:
        raise InputError(f"{path}: sections is {sections}, and must be from 10 to 10,000.")
    found: list[str] = [] if notes is None else notes
    shape = read_shape(Path(path), FileOptions(unit, scale, up, forward, fair), stated, sections, found)
    for note in found if notes is None else []:
        warn(note, stacklevel=2)
    return shape.hull


def read_shape(
    path: Path, options: FileOptions, stated: GivenDimensions, sections: int, warnings: list[str]
) -> ImportedHull:
    """As ``read_hull``, with the hull's skin and the place of its keel."""
    if not is_hull_file(path):
        raise unknown_format(path)
    if options.scale is not None and not 1 / MAX_SCALE <= options.scale <= MAX_SCALE:
        raise InputError(f"{path}: scale is {options.scale:g}, and must be from {1 / MAX_SCALE:g} to {MAX_SCALE:g}.")
    notes: list[str] = []
    try:
        if path.suffix.lower() in TABLE_SUFFIXES:
            shape = _from_offsets(path, options, stated, sections // 2, notes, warnings)
        elif mesh_files.format_of(path) in ghs_files.SUFFIXES:
            shape = _from_ghs(path, options, stated, sections // 2, notes)
            options = replace(options, unit="ft", up="z", forward="x")
        else:
            shape, options = _from_mesh(path, options, stated, sections // 2, notes)
    except MeshError as error:
        raise InputError(f"{path}: {error}") from error
    for given, check in (
        (options.unit or stated.length, plausibility.of_unit),
        (options.up, plausibility.of_up),
        (options.forward, plausibility.of_forward),
    ):
        notes += [] if given else check(shape)
    notes += plausibility.of_parts(shape, stated)
    warnings += [prefixed(f"{path}: ", note) for note in notes]
    return shape


def _from_mesh(
    path: Path, options: FileOptions, stated: GivenDimensions, panels: int, notes: list[str]
) -> tuple[ImportedHull, FileOptions]:
    """The hull, and the options with what the file itself settles."""
    turn, size = orientation.rotation(options.up, options.forward), options.size
    found = mesh_files.read_surface(path)
    if found.in_metres:
        _check_unit(options, found.unit)
        size = options.scale or 1.0
    if is_panels := mesh_files.format_of(path) == ".gdf":
        options = replace(options, up=options.up or "z")
    triangles = (found.triangles.reshape(-1, 3) @ (turn * size)).reshape(-1, 3, 3)
    extent = _extent(triangles)
    if found.in_metres:
        orientation.check_stated_size(float(extent.max()), stated.length)
        options = replace(options, unit="m")
    else:
        orientation.check_size(float(extent.max()), options.unit, stated.length)
    if options.forward is None:
        orientation.check_heading(extent)
    if is_panels and triangles[..., 2].max() < 0.01 * extent[2]:
        notes.append(
            "the panels end at the waterline, z = 0, so she has no freeboard. Upright figures hold below that, but "
            "levers and criteria need a hull that reaches the deck."
        )
    return import_hull(_repaired(Mesh.welded(triangles), options.up, notes), panels, stated, notes), options


def _from_ghs(path: Path, options: FileOptions, stated: GivenDimensions, panels: int, notes: list[str]) -> ImportedHull:
    _check_unit(options, "ft")
    if (options.up or "z", options.forward or "-x") != ("z", "-x"):
        raise MeshError("a GHS file has z up and x aft, and is turned to suit. Leave out up and forward.")
    parts = ghs_files.read_parts(path, replace(options, unit="ft").size, notes)
    points = [
        np.insert(section, 0, x, axis=1)
        for part in parts
        for each in part
        for x, section in zip(each.stations, each.sections, strict=True)
        if not each.is_void
    ]
    orientation.check_stated_size(float(_extent(np.concatenate(points)).max()), stated.length)
    return import_parts(parts, panels, stated, notes)


def _from_offsets(
    path: Path, options: FileOptions, stated: GivenDimensions, panels: int, notes: list[str], warnings: list[str]
) -> ImportedHull:
    """``warnings`` takes those that name their own place in the table."""
    from fleetopt.geometry.meshes.lofting import loft
    from fleetopt.io.offsets import read_offsets

    turn = orientation.rotation(options.up, options.forward) * options.size
    if (options.up or "z", (options.forward or "x")[-1]) != ("z", "x"):
        raise MeshError('offsets have z up, and forward can only be "x" or "-x".')
    offsets = read_offsets(path, options.unit, stated.length and stated.length / options.size, warnings)
    if offsets.knows_bow:
        turn = np.abs(turn)
    mesh, wetted = loft(offsets.stations, offsets.sections, options.fair, notes)
    mesh = Mesh(mesh.vertices @ turn, mesh.faces)
    extent = _extent(mesh.vertices)
    if extent[1] > 20 * extent[0]:
        raise MeshError("the hull is far wider than long. If x and the offsets differ in unit, state each.")
    orientation.check_size(float(extent.max()), options.unit, stated.length)
    if offsets.may_be_numbers or (stated.length is None and extent[0] < 2 * extent[1]):
        cure = "name the stations at the perpendiculars AP and FP" if stated.length else "give the length"
        notes.append(
            f"x is taken as a distance, so she is {extent[0]:.4g} m long and {extent[1]:.4g} m wide. "
            f"If it holds station numbers, {cure}."
        )
    shape = import_hull(mesh, panels, stated, notes)
    return replace(shape, outer=shape.outer * wetted)


def _check_unit(options: FileOptions, stated: str | None) -> None:
    if options.unit not in (None, stated):
        raise MeshError(
            f'unit is "{options.unit}", but the file is in {stated or "a unit that it states itself"}. '
            "Leave out unit; to change her size, give scale."
        )


def _extent(points: Array) -> Array:
    extent = np.ptp(surface.bounds(points), axis=0)
    if not extent.min() > max(1e-6 * extent.max(), 1e-9):
        raise MeshError("the surface is flat, and encloses no volume.")
    return np.asarray(extent)


def _repaired(mesh: Mesh, up: str | None, warnings: list[str]) -> Mesh:
    mesh = cleaned(mesh, warnings)
    if len(mesh.faces) < 2:
        raise MeshError("the surface encloses no volume.")
    if up is None:
        orientation.check_upright(mesh)
    mesh = orientation.whole(mesh, warnings)
    note_winding(mesh, warnings)
    return mesh
