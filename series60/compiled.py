"""numba compilation, cached on disk where that is possible."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

# Not "nnan" or "ninf": the kernels use NaN to say that there is no answer.
_OPTIONS = {"nogil": True, "no_cfunc_wrapper": True, "error_model": "numpy", "fastmath": {"contract", "arcp"}}


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """numba's own cache raises on a damaged file or a full disk. Compiling again serves for both."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba's own method first imports the whole compiler. Compiled code needs only the runtime.
            rtsys.initialize(context)
            loaded = self._load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            loaded = None
            with suppress(OSError):
                self.flush()
        if loaded is None:
            _announce()
        return loaded

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, data)


@cache
def _announce() -> None:
    logging.getLogger("series60").info("Compiling the numerical kernels. This happens once.")


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. numba notices changes to its own file only, so kernels
    call no helper from another file."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # Raised when no folder can be written to.
        dispatcher._cache = _ForgivingCache(function)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Compile a function into the kernels that call it. It makes no array, and so need count no references."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function))


def routine(function: Function) -> Function:
    """A longer helper, which is compiled once for all. Its sums may be taken in any order, so that they vectorise."""
    options = _OPTIONS | {"fastmath": {"contract", "arcp", "reassoc"}}
    return cast(Function, numba.njit(no_cpython_wrapper=True, _nrt=False, **options)(function))


def repeatable(function: Function) -> Function:
    """A helper that rounds in the same way wherever it is used."""
    return cast(Function, numba.njit(no_cfunc_wrapper=True, no_cpython_wrapper=True, fastmath=False)(function))
