"""IGES and STEP files to triangles, by OpenCASCADE through cascadio, which is the extra ``fleetopt[cad]``."""

import re
import subprocess
import sys
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from fleetopt.core.errors import InputError
from series60.arrays import Array

MAX_SECONDS = 300
"""To mesh one file. A hull takes a few."""
MAX_FACES = 20_000
"""A hull has a few hundred."""
_IGES_SURFACE = rb"(?m)^ {5}(?:108|114|118|12[028]|140|19[02468]).{64}D[ \d]{6}[13579]"
"""The first of the two lines that the directory has for a surface."""
_STEP_FACE = rb"ADVANCED_FACE|FACE_SURFACE"
_IGES_UNITS = {"1": "in", "2": "mm", "4": "ft", "6": "m", "10": "cm"}
"""By the units flag, which is the fourteenth parameter of the global section."""
_STEP_UNITS = {b"INCH": "in", b"FOOT": "ft", b"MILLI": "mm", b"CENTI": "cm", b"$": "m"}
_CURE = "Export the hull's surfaces alone, or as STL, OBJ or PLY."


def read_iges(content: bytes, path: Path) -> tuple[Array, str | None]:
    """Triangles in metres, and the unit that the file states if it is a usual one."""
    # OpenCASCADE meshes as much as it finds of a file that was cut short.
    if not re.search(rb"S[ \d]{7}G[ \d]{7}D[ \d]{7}P[ \d]{7}", content.rstrip(b"\0\x1a \r\n")[-200:]):
        raise InputError(f"{path}: this is not an IGES file, or it is cut short. Export it again.")
    _check_faces(_IGES_SURFACE, content, path)
    return _meshed(content, "iges", path), _iges_unit(content)


def read_step(content: bytes, path: Path) -> tuple[Array, str | None]:
    """As ``read_iges``."""
    if b"END-ISO-10303-21" not in content:
        raise InputError(f"{path}: this is not a STEP file, or it is cut short. Export it again.")
    _check_faces(_STEP_FACE, content, path)
    named = re.search(rb"(?i)CONVERSION_BASED_UNIT\s*\(\s*'(INCH|FOOT)", content)
    named = named or re.search(rb"SI_UNIT\s*\(\s*\.?(\w+|\$)\.?\s*,\s*\.METRE", content)
    return _meshed(content, "step", path), _STEP_UNITS.get(named[1].upper()) if named else None


def _check_faces(face: bytes, content: bytes, path: Path) -> None:
    if any(islice(re.finditer(face, content), MAX_FACES, None)):
        raise InputError(f"{path}: it has more than the limit of {MAX_FACES:,} faces. {_CURE}")


def _iges_unit(content: bytes) -> str | None:
    lines = content[:100_000].decode("latin-1").splitlines()
    text = "".join(line[:72] for line in lines if line[72:73] == "G")
    while string := re.search(r"(\d{1,5})H", text):  # A string is its length, H, and then anything, commas too.
        text = text[: string.start()] + text[string.end() + int(string[1]) :]
    return _IGES_UNITS.get("".join(text.split(",")[13:14]).strip())


def _meshed(content: bytes, kind: str, path: Path) -> Array:
    if find_spec("cascadio") is None:
        raise InputError(
            f"{path}: IGES and STEP files need the extra fleetopt[cad]. In fleetopt's folder, run: "
            'pip install ".[cad]". Or export the hull as STL, OBJ or PLY.'
        )
    try:
        with TemporaryDirectory() as folder:
            target = Path(folder) / "triangles.npy"
            command = [sys.executable, "-P", str(Path(__file__).with_name("cad_worker.py")), kind, str(target)]
            subprocess.run(command, input=content, capture_output=True, timeout=MAX_SECONDS, check=True)
            triangles: Array = np.load(target)
    except subprocess.TimeoutExpired as error:
        raise InputError(f"{path}: meshing it took more than the limit of {MAX_SECONDS} s. {_CURE}") from error
    except subprocess.CalledProcessError as error:
        cause = error.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200] or "it crashed"
        raise InputError(f"{path}: OpenCASCADE could not mesh this file ({cause}). {_CURE}") from error
    except OSError as error:
        raise InputError(f"{path}: it cannot be meshed in a temporary folder: {error.strerror}.") from error
    if not len(triangles):
        raise InputError(f"{path}: no surface could be read. The file is damaged, or holds only curves. {_CURE}")
    return triangles / 1000
