"""Work that runs beside the server, so that the page stays alive, and that gives way to newer work."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from bokeh.document import Document

from fleetopt import InputError

Update = Callable[[], object]
"""A change to the page. Only the server's thread may make one."""
Job = Callable[[Event], Iterator[Update]]
"""It yields an update after each stage. The event is set once newer work waits."""


class Lane:
    """One job at a time. A job that has begun finishes its stage, so that a drag shows something at every step."""

    def __init__(self, document: Document, on_error: Callable[[str], object]) -> None:
        self._document, self._on_error = document, on_error
        self._thread, self._outdated = ThreadPoolExecutor(1), Event()

    def start(self, job: Job) -> None:
        """In place of the jobs before it."""
        self.cancel()
        self._outdated = Event()
        self.queue(job)

    def queue(self, job: Job) -> None:
        """After the jobs before it, and not in their place."""
        self._thread.submit(self._run, job, self._outdated)

    def cancel(self) -> None:
        self._outdated.set()

    def close(self) -> None:
        self.cancel()
        self._thread.shutdown(wait=False)

    def post(self, update: Update) -> None:
        """From any thread."""
        if self._document.session_context:
            self._document.add_next_tick_callback(lambda: self._apply(update))

    def _apply(self, update: Update) -> None:
        self._document.hold("combine")
        try:
            update()
        except Exception as error:
            self._on_error(_in_words(error))
        finally:
            self._document.unhold()

    def _run(self, job: Job, outdated: Event) -> None:
        try:
            stages = job(outdated)
            while not outdated.is_set() and (update := next(stages, None)):
                self.post(update)
        except Exception as error:
            message = _in_words(error)
            self.post(lambda: outdated.is_set() or self._on_error(message))


def _in_words(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    logging.getLogger("fleetopt").error("This is a fault in fleetopt. Please report it.", exc_info=error)
    return "That could not be worked out. It is a fault in fleetopt, and the terminal says more."
