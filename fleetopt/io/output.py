"""Writing results so that a failure or a kill leaves every file whole."""

import os
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path

from fleetopt.core.errors import InputError


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot take results, before time is spent on computing them."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"{existing}: this is a file, and a folder is needed for the results.")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"{existing}: this folder cannot be written to.")


def write_files(folder: Path, files: Mapping[str, str | bytes], inputs: Iterable[Path] = ()) -> None:
    """Write files by name into a folder. None replaces an older one until all are safely on disk."""
    staged: dict[Path, Path] = {}
    try:
        _check_targets([folder / name for name in files], [path for path in inputs if path.exists()])
        for name, content in files.items():
            target = folder / name
            target.parent.mkdir(parents=True, exist_ok=True)
            staged[target] = target.with_name(f".{uuid.uuid4().hex}.part")
            with staged[target].open("wb") as stream:
                stream.write(content.encode() if isinstance(content, str) else content)
                stream.flush()
                os.fsync(stream.fileno())
        for target, temporary in staged.items():
            temporary.replace(target)
    except OSError as error:
        raise InputError(f"{folder}: the results cannot be written: {error.strerror}.") from error
    finally:
        for temporary in staged.values():
            temporary.unlink(missing_ok=True)


def _check_targets(targets: list[Path], inputs: list[Path]) -> None:
    for target in targets:
        if target.is_dir():
            raise InputError(f"{target}: a folder is in the way of this result. Choose another output folder.")
        if target.exists() and any(target.samefile(path) for path in inputs):
            raise InputError(f"{target}: a result would overwrite this input. Choose another output folder.")
