"""Progress of long runs. The library logs it, for the command line to show, and tells whoever watches."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from threading import Event

LOGGER = logging.getLogger("fleetopt")
SECONDS_BETWEEN_LINES = 3.0


@dataclass
class _Watcher:
    report: Callable[[str], object] | None
    stop: Event | None


_WATCHER: ContextVar[_Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watch(report: Callable[[str], object] | None = None, stop: Event | None = None) -> Iterator[None]:
    """Follow the searches that this thread runs within the block, and stop them from any thread.

    Parameters
    ----------
    report
        It is called with a line of text at each step, in place of the log.
    stop
        Setting it does what one Ctrl-C does: ``optimise`` returns its best design so far, or raises
        ``KeyboardInterrupt`` if it has none yet.

    Examples
    --------
    >>> lines = []
    >>> with fleetopt.watch(lines.append):
    ...     best = fleetopt.optimise("bulk-carrier")
    >>> lines[0]
    'SLSQP: 0 starts, 0 optima so far'
    """
    token = _WATCHER.set(_Watcher(report, stop))
    try:
        yield
    finally:
        _WATCHER.reset(token)


def stop_if_asked() -> None:
    """Only once, so that the search can still finish its best design so far."""
    if (watcher := _WATCHER.get()) and watcher.stop and watcher.stop.is_set():
        watcher.stop = None
        raise KeyboardInterrupt


class Progress:
    """Logs how far a task has come, at most once every few seconds, so that a quick run stays silent."""

    def __init__(self, task: str) -> None:
        self._task = task
        self._last_line = time.monotonic()

    def update(self, state: str) -> None:
        if (watcher := _WATCHER.get()) and watcher.report:
            watcher.report(f"{self._task}: {state}")
        elif time.monotonic() - self._last_line >= SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            LOGGER.info("%s: %s", self._task, state)
        stop_if_asked()
