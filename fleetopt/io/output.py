"""Writing results so that a failure or a kill never leaves a folder of two runs."""

import errno
import hashlib
import json
import os
import uuid
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.io.text import read_bytes

MANIFEST = ".fleetopt.json"
"""In a results folder: the files that its last run wrote, with a digest of each."""


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot take results, before time is spent on computing them."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"{existing}: this is a file, and a folder is needed for the results.")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"{existing}: this folder cannot be written to.")


def write_results(folder: Path, files: Mapping[str, str | bytes], inputs: Sequence[Path]) -> None:
    """As ``write_files``, and what an earlier run wrote there goes too, unless it was edited since or is an input."""
    digests = {name: _digest(_as_bytes(content)) for name, content in files.items()}
    stale = [path for path in _as_written(folder) if path.name not in files and not _is_among(path, inputs)]
    write_files(folder, {MANIFEST: json.dumps(digests, indent=0), **files}, inputs, stale)


def write_files(
    folder: Path, files: Mapping[str, str | bytes], inputs: Sequence[Path] = (), remove: Sequence[Path] = ()
) -> None:
    """Write files by name into a folder: all of them, or none.

    The old files are all set aside before the first new one takes its name, so even a kill leaves no mixture.
    """
    run, path = uuid.uuid4().hex, folder
    staged = {folder / name: folder / f".{run}.{index}.part" for index, name in enumerate(files)}
    aside = {target: folder / f".{run}.{target.name}.old" for target in [*reversed(staged), *remove]}
    moves: list[tuple[Path, Path]] = []
    try:
        _check_targets(list(staged), inputs)
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in zip(staged, files.values(), strict=True):
            with staged[path].open("wb") as stream:
                stream.write(_as_bytes(content))
                stream.flush()
                os.fsync(stream.fileno())
        for path in filter(os.path.lexists, aside):
            with suppress(FileNotFoundError):  # Another run has just taken it.
                moves.append((path.replace(aside[path]), path))
        for path in staged:
            moves.append((staged[path].replace(path), staged[path]))
    except BaseException as error:
        for moved, origin in reversed(moves):
            with suppress(OSError):
                moved.replace(origin)
        if not isinstance(error, OSError):
            raise
        cure = " Is it open in another program?" * (error.errno in (errno.EBUSY, errno.EACCES) and path.is_file())
        raise InputError(f"{path}: this cannot be written: {error.strerror}.{cure} No file was changed.") from error
    else:
        _remove(aside.values())
    finally:
        _remove(staged.values())


def _as_written(folder: Path) -> list[Path]:
    """The files of the folder's last run that are still as it wrote them."""
    with suppress(OSError, ValueError, TypeError, RecursionError, InputError):
        digests = dict(json.loads(read_bytes(folder / MANIFEST, limits.TOML_BYTES)))
        listed = [path for path in folder.iterdir() if path.name in digests and path.is_file()]
        return [path for path in listed if _digest(path.read_bytes()) == digests[path.name]]
    return []


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def _as_bytes(content: str | bytes) -> bytes:
    return content.encode() if isinstance(content, str) else content


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _is_among(path: Path, others: Sequence[Path]) -> bool:
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)


def _check_targets(targets: list[Path], inputs: Sequence[Path]) -> None:
    for target in targets:
        if target.is_dir():
            raise InputError(f"{target}: a folder is in the way of this result. Choose another output folder.")
        if _is_among(target, inputs):
            raise InputError(f"{target}: a result would overwrite this input. Choose another output folder.")
