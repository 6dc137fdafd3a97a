"""Mesh files to triangles (triangle, corner, axis). Any of them may be gzipped.

trimesh reads PLY. It is not used for STL and OBJ: it misplaces an OBJ file's relative indices, and drops the
unfinished part of an STL file that was cut short, both in silence.
"""

import gzip
import io
import re
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from criteria.condition import GRAVITY
from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.geometry.meshes.orientation import UNITS
from fleetopt.geometry.meshes.polygons import triangulated
from fleetopt.io import cad_files
from fleetopt.io.text import decode, read_bytes
from series60.arrays import Array

MAX_CORNERS = 20_000
"""Of one face."""
_STL_HEADER = 84
_STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


class Surface(NamedTuple):
    triangles: Array
    in_metres: bool = False
    """Whether the file states its unit, and the triangles are converted from that."""
    unit: str | None = None
    """That unit, if it is one that a user could name."""


def format_of(path: Path) -> str:
    """The suffix that names a file's format: ".stl" for hull.STL and for hull.stl.gz."""
    return (Path(path.stem) if path.suffix.lower() == ".gz" else path).suffix.lower()


def read_content(path: Path, maximum: int) -> bytes:
    """A file's bytes, unpacked if it is gzipped. ``maximum`` holds both before and after."""
    content = read_bytes(path, maximum)
    if path.suffix.lower() != ".gz" or not content.startswith(b"\x1f\x8b"):  # Browsers unpack, and keep the name.
        return content
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as file:
            # Seeking unpacks in small pieces and keeps none, so a file that is too large takes no memory.
            if file.seek(maximum + 1) <= maximum:
                file.seek(0)
                return file.read()
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: this gzip file is damaged or cut short. Fetch or pack it again.") from error
    raise InputError(f"{path}: the file unpacks to more than the limit of {maximum:,} bytes. Export a coarser hull.")


def read_surface(path: Path) -> Surface:
    found = READERS[format_of(path)](read_content(path, limits.MESH_BYTES), path)
    _check_count(len(found.triangles), path)
    if not len(found.triangles):
        raise InputError(f"{path}: the file has no faces.")
    _check_finite(found.triangles, "triangle", path)
    return found


def _check_finite(faces: Array, name: str, path: Path) -> None:
    if (faulty := ~(np.abs(faces) <= limits.NUMBER_SIZE)).any():
        face = faulty.any(axis=(1, 2)).argmax() + 1
        raise InputError(f"{path}: {name} {face} has a coordinate that is not finite, or is far too large.")


def _check_count(triangles: int, path: Path) -> None:
    if triangles > limits.MESH_TRIANGLES:
        raise InputError(f"{path}: the mesh has more than the limit of {limits.MESH_TRIANGLES:,} triangles.")


def _stl(content: bytes, path: Path) -> Surface:
    # A binary file may start with "solid" too, so only its length tells. Some programs pad the end.
    count = int.from_bytes(content[80:_STL_HEADER], "little")
    if count and 0 <= len(content) - _STL_HEADER - count * _STL_FACET.itemsize < _STL_FACET.itemsize:
        _check_count(count, path)
        with np.errstate(invalid="ignore"):  # A signalling NaN is refused with the others.
            return Surface(np.frombuffer(content, _STL_FACET, count, _STL_HEADER)["corners"].astype(np.float64))
    if b"\0" in content and b"facet" not in content[:2000].replace(b"\0", b"").lower():
        raise InputError(f"{path}: this binary STL file is not as long as its header says. It may be cut short.")
    text = decode(content, path).lower()
    _check_count(facets := text.count("endloop"), path)
    corners = re.findall(r"vertex[ \t]+([-+.\dni]\S*[ \t]+\S+[ \t]+\S+)", text)
    if corners and (len(corners) != 3 * facets or "endsolid" not in text[text.rfind("endloop") :]):
        raise InputError(f"{path}: this STL file is cut short, or has a facet without three vertices.")
    return Surface(_points(corners, path).reshape(-1, 3, 3))


def _obj(content: bytes, path: Path) -> Surface:
    text = decode(content, path).replace("\\\n", " ")
    _check_count(max(text.count("\nf "), text.count("\nv ") // 3), path)
    vertices: list[str] = []
    faces: list[list[int]] = []
    count = 0
    for line in re.finditer(r"(?m)^[ \t]*+([vf])[ \t]([^#\n]*)", text):
        words = line[2].split()
        try:
            if len(words) < 3:
                raise ValueError
            if line[1] == "v":
                vertices.append(" ".join(words[:3]))
                continue
            _check_count(count := count + len(words) - 2, path)
            # Indices count from 1, or back from the latest vertex. Texture and normal follow a slash.
            face = [int(word.partition("/")[0]) for word in words]
            faces.append([index + len(vertices) if index < 0 else index - 1 for index in face])
        except InputError:
            raise
        except ValueError:
            number = text.count("\n", 0, line.start()) + 1
            raise InputError(f'{path}, line {number}: "{line[0][:60]}" is not a vertex or a face.') from None
    return _split(_points(vertices, path), faces, path)


def _ply(content: bytes, path: Path) -> Surface:
    from trimesh.exchange.ply import load_ply

    if b"format binary" not in content[:10_000]:
        content = decode(content, path).encode()
    header, end, body = content.partition(b"end_header")
    content = re.sub(rb"\n(?:comment|obj_info)[^\n]*", b"", header) + end + body  # Comments may be in any code page.
    counted = re.search(rb"element +face +(\d{1,18})", header)
    _check_count(stated := int(counted[1]) if counted else 0, path)
    if not stated and header.startswith(b"ply"):
        return Surface(np.empty((0, 3, 3)))
    try:
        with np.errstate(invalid="ignore"):
            loaded = load_ply(io.BytesIO(content), skip_materials=True, fix_texture=False)
            vertices = np.array(loaded["vertices"], dtype=np.float64).reshape(-1, 3)
        # trimesh splits polygons as fans, so they are taken as the file has them.
        element = loaded["metadata"]["_ply_raw"]["face"]
        faces = element["data"][next(name for name in element["properties"] if name.startswith("vertex_ind"))]
        if faces.dtype.names:  # In a binary file each face is its count and its corners.
            if np.any(faces["f0"] != faces["f1"].shape[1]):
                raise ValueError("the faces are of several sizes")
            faces = faces["f1"]
        if len(faces) < stated or min(map(len, faces)) < 3:
            raise ValueError("faces are missing")
        faces = [face.tolist() for face in faces] if faces.dtype == object else faces.tolist()
    except Exception as error:  # trimesh raises whatever the damage leads to.
        raise InputError(
            f"{path}: this PLY file cannot be read. It is damaged, or is binary and mixes triangles with other faces."
        ) from error
    return _split(vertices, faces, path)


def _split(vertices: Array, faces: Iterable[Sequence[int]], path: Path) -> Surface:
    by_size = defaultdict(list)
    for face in faces:
        by_size[len(face)].append(face)
    _check_count(sum((size - 2) * len(group) for size, group in by_size.items()), path)
    triangles = [np.empty((0, 3, 3))]
    for size, group in by_size.items():
        if size > MAX_CORNERS:
            raise InputError(f"{path}: a face has more than the limit of {MAX_CORNERS:,} corners. Export triangles.")
        if not 0 <= min(map(min, group)) <= max(map(max, group)) < len(vertices):
            raise InputError(f"{path}: a face names a vertex that the file does not have.")
        _check_finite(corners := vertices[np.array(group, dtype=np.intp)], "face", path)
        triangles.append(triangulated(corners))
    return Surface(np.concatenate(triangles))


def _gdf(content: bytes, path: Path) -> Surface:
    """WAMIT's panels: a title; a length and g; whether x = 0 and y = 0 are planes of symmetry; a count; the corners.

    That length only makes WAMIT's results dimensionless. The unit is the one in which g is given.
    """
    lines = [*decode(content, path).split("\n", 4), "", "", "", ""]
    wanted = ((2, 2, "a length and g"), (3, 2, "two symmetry flags"), (4, 1, "the number of panels"))
    (_, gravity), flags, (count,) = (
        _gdf_line(lines[at - 1], size, f"{path}, line {at}", what) for at, size, what in wanted
    )
    if not set(flags) <= {0, 1}:
        raise InputError(f"{path}, line 3: each symmetry flag must be 0 or 1.")
    _check_count(int(count * 2 ** (1 + sum(flags))), path)
    values: list[float] = []
    for number, line in enumerate(io.StringIO(lines[4]), start=5):
        values += _gdf_line(line, None, f"{path}, line {number}", "a panel's coordinates")
        if len(values) > 12 * count:
            break
    if len(values) != 12 * count:
        raise InputError(
            f"{path}: line 4 gives {count:.0f} panels of 12 numbers, and that is not what follows. "
            "The file is damaged, or has higher-order patches. Export it with flat panels."
        )
    triangles = triangulated(np.reshape(values, (-1, 4, 3)))
    # A triangular panel repeats a corner.
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).any(axis=2).all(axis=1)]
    for axis in np.flatnonzero(flags):
        triangles = np.concatenate([triangles, triangles[:, ::-1] * (1 - 2 * np.eye(3)[axis])])
    unit = next((name for name, size in UNITS.items() if abs(gravity * size / GRAVITY - 1) < 0.03), "m")
    # Many files keep 9.81 whatever they are drawn in, so a unit that the user gives may overrule it.
    return Surface(triangles) if unit == "m" else Surface(triangles * UNITS[unit], True, unit)


def _gdf_line(line: str, count: int | None, place: str, what: str) -> list[float]:
    """The first ``count`` numbers, after which comes a remark; or all of them. Fortran writes 1.0D+2."""
    words = line.lower().replace(",", " ").replace("d", "e").split()[:count]
    try:
        values = [float(word) for word in words]
        if len(values) >= (count or 0) and all(abs(value) <= limits.NUMBER_SIZE for value in values):
            return values
    except ValueError:
        pass
    raise InputError(f'{place}: "{line.strip()[:60]}" is not {what}. Export the file again, with flat panels.')


def _cad(content: bytes, path: Path) -> Surface:
    read = cad_files.read_iges if format_of(path) in (".igs", ".iges") else cad_files.read_step
    triangles, unit = read(content, path)
    return Surface(triangles, True, unit)


def _points(lines: list[str], path: Path) -> Array:
    """Lines of three numbers. They are parted by spaces, so a comma can only be a decimal one."""
    if not lines:
        return np.empty((0, 3))
    try:
        return np.loadtxt((line.replace(",", ".") for line in lines), comments=None, ndmin=2).reshape(len(lines), 3)
    except ValueError as error:
        faulty = next((line for line in lines if not re.fullmatch(r"[-+.,\de\s]*", line, re.A | re.I)), None)
        shown = f'"{faulty[:60]}"' if faulty else "one of them"
        raise InputError(f"{path}: a vertex needs three numbers, and {shown} is not that.") from error


READERS: dict[str, Callable[[bytes, Path], Surface]] = {".stl": _stl, ".obj": _obj, ".ply": _ply, ".gdf": _gdf}
READERS |= dict.fromkeys((".igs", ".iges", ".stp", ".step"), _cad)
