"""STL, OBJ and PLY files to triangles (triangle, corner, axis).

trimesh reads PLY. It is not used for the others: it misplaces an OBJ file's relative indices, and drops the
unfinished part of an STL file that was cut short, both in silence.
"""

import io
import re
from pathlib import Path

import numpy as np

from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.io.text import read_bytes, read_text
from series60.arrays import Array

_STL_HEADER = 84
_STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


def read_triangles(path: Path) -> Array:
    triangles = READERS[path.suffix.lower()](path)
    _check_count(len(triangles), path)
    if not len(triangles):
        raise InputError(f"{path}: the file has no faces.")
    if (faulty := ~(np.abs(triangles) <= limits.NUMBER_SIZE)).any():
        face = faulty.any(axis=(1, 2)).argmax() + 1
        raise InputError(f"{path}: triangle {face} has a coordinate that is not finite, or is far too large.")
    return triangles


def _check_count(triangles: int, path: Path) -> None:
    if triangles > limits.MESH_TRIANGLES:
        raise InputError(f"{path}: the mesh has more than the limit of {limits.MESH_TRIANGLES:,} triangles.")


def _stl(path: Path) -> Array:
    content = read_bytes(path, limits.MESH_BYTES)
    # A binary file may start with "solid" too, so only its length tells. Some programs pad the end.
    count = int.from_bytes(content[80:_STL_HEADER], "little")
    if count and 0 <= len(content) - _STL_HEADER - count * _STL_FACET.itemsize < _STL_FACET.itemsize:
        _check_count(count, path)
        with np.errstate(invalid="ignore"):  # A signalling NaN is refused with the others.
            return np.frombuffer(content, _STL_FACET, count, _STL_HEADER)["corners"].astype(np.float64)
    if b"\0" in content and b"facet" not in content[:2000].replace(b"\0", b"").lower():
        raise InputError(f"{path}: this binary STL file is not as long as its header says. It may be cut short.")
    del content
    text = read_text(path, limits.MESH_BYTES).lower()
    _check_count(facets := text.count("endloop"), path)
    corners = re.findall(r"vertex[ \t]+([-+.\dni]\S*[ \t]+\S+[ \t]+\S+)", text)
    if corners and (len(corners) != 3 * facets or "endsolid" not in text[text.rfind("endloop") :]):
        raise InputError(f"{path}: this STL file is cut short, or has a facet without three vertices.")
    return _points(corners, path).reshape(-1, 3, 3)


def _obj(path: Path) -> Array:
    text = read_text(path, limits.MESH_BYTES).replace("\\\n", " ")
    _check_count(max(text.count("\nf "), text.count("\nv ") // 3), path)
    vertices: list[str] = []
    corners: list[int] = []
    for line in re.finditer(r"(?m)^[ \t]*+([vf])[ \t]([^#\n]*)", text):
        words = line[2].split()
        try:
            if len(words) < 3:
                raise ValueError
            if line[1] == "v":
                vertices.append(" ".join(words[:3]))
                continue
            _check_count(len(corners) // 3 + len(words) - 2, path)
            # Indices count from 1, or back from the latest vertex. Texture and normal follow a slash.
            face = [int(word.partition("/")[0]) for word in words]
            face = [index + len(vertices) if index < 0 else index - 1 for index in face]
            for second in range(1, len(face) - 1):
                corners += face[0], face[second], face[second + 1]
        except InputError:
            raise
        except ValueError:
            number = text.count("\n", 0, line.start()) + 1
            raise InputError(f'{path}, line {number}: "{line[0][:60]}" is not a vertex or a face.') from None
    if corners and not 0 <= min(corners) <= max(corners) < len(vertices):
        raise InputError(f"{path}: a face names a vertex that the file does not have.")
    return _points(vertices, path)[np.array(corners, dtype=np.intp).reshape(-1, 3)]


def _ply(path: Path) -> Array:
    import trimesh

    content = read_bytes(path, limits.MESH_BYTES)
    if b"format binary" not in content[:10_000]:
        content = read_text(path, limits.MESH_BYTES).encode()
    header, end, body = content.partition(b"end_header")
    content = re.sub(rb"\n(?:comment|obj_info)[^\n]*", b"", header) + end + body  # Comments may be in any code page.
    faces = re.search(rb"element +face +(\d{1,18})", header)
    _check_count(stated := int(faces[1]) if faces else 0, path)
    try:
        mesh = trimesh.load_mesh(io.BytesIO(content), "ply", process=False, skip_materials=True, fix_texture=False)
        if len(mesh.faces) < stated or mesh.faces.min(initial=0) < 0:
            raise ValueError("faces are missing")
        return np.array(mesh.triangles, dtype=np.float64).reshape(-1, 3, 3)
    except Exception as error:  # trimesh raises whatever the damage leads to.
        raise InputError(
            f"{path}: this PLY file cannot be read. It is damaged, or is binary and mixes triangles with other faces."
        ) from error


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


READERS = {".stl": _stl, ".obj": _obj, ".ply": _ply}
