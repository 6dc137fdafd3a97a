"""Progress of long runs. The library only logs it; the command line shows it on standard error."""

import logging
import time

LOGGER = logging.getLogger("fleetopt")
SECONDS_BETWEEN_LINES = 3.0


class Progress:
    """Logs how far a task has come, at most once every few seconds, so that a quick run stays silent."""

    def __init__(self, task: str) -> None:
        self._task = task
        self._last_line = time.monotonic()

    def update(self, state: str) -> None:
        if time.monotonic() - self._last_line >= SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            LOGGER.info("%s: %s", self._task, state)
