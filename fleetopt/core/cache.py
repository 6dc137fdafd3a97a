"""Arrays that take long to compute, kept in the user's cache folder."""

import io
import os
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from platformdirs import user_cache_path

from series60.arrays import Array


def cache_folder() -> Path:
    return Path(os.environ.get("FLEETOPT_CACHE") or user_cache_path("fleetopt"))


def cached_arrays(key: str, compute: Callable[[], dict[str, Array]]) -> dict[str, Array]:
    """The arrays stored under a key. If they are missing or damaged they are computed, and stored if possible."""
    path = cache_folder() / f"{key}.npz"
    # The archive's checksums find damage, which then shows as one of many kinds of error.
    with suppress(Exception), path.open("rb") as stream, np.load(stream) as archive:
        if set(stored := dict(archive)) == set(archive["names"].tolist()) | {"names"}:
            return {name: array for name, array in stored.items() if name != "names"}
    arrays, content = compute(), io.BytesIO()
    entries: dict[str, Any] = {"names": list(arrays), **arrays}
    np.savez(content, **entries)
    staged = path.with_name(f".{uuid.uuid4().hex}.part")  # So that no other process reads half a file.
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        staged.write_bytes(content.getvalue())
        staged.replace(path)
    with suppress(OSError):
        staged.unlink()
    return arrays
