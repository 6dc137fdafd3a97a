"""The one call to HiGHS."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from scipy.optimize import linprog


def run_highs(*program: Any, **options: Any) -> Any:
    """As ``scipy.optimize.linprog``, but silent."""
    with silenced():
        return linprog(*program, **options)


@contextmanager
def silenced() -> Iterator[None]:
    """Keep C code from writing to standard output. HiGHS 1.12 prints a stray line even with its log switched off."""
    flush = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush
    flush(None)
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        output = os.dup(1)
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            flush(None)
            os.dup2(output, 1)
            os.close(output)
