"""Work that a copy of this process does beside it. A new process would take longer to start than the work does."""

import logging
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TypeVar

Answer = TypeVar("Answer")


def cores_for_forks() -> int:
    """With this process's own. Forking is safe only on Linux, and only while no other thread may hold a lock."""
    if sys.platform != "linux" or threading.active_count() > 1 or multiprocessing.current_process().daemon:
        return 1
    return len(os.sched_getaffinity(0))


@contextmanager
def forked(work: Callable[[], Answer]) -> Iterator[Callable[[], Answer | None]]:
    """The work begins at once, and the function that is given waits for its answer.

    That is None if the work failed or no process could be had. The caller then does it, and meets any fault.
    """
    reader, writer = multiprocessing.Pipe(duplex=False)

    def answer() -> None:
        reader.close()
        logging.disable()
        with suppress(BaseException):
            writer.send(work())

    def wait() -> Answer | None:
        try:
            found: Answer = reader.recv()
        except (EOFError, OSError):
            return None
        return found

    process = multiprocessing.get_context("fork").Process(target=answer, daemon=True)
    with reader, ExitStack() as stack:
        with writer, suppress(OSError):
            process.start()
            stack.callback(process.join)
            stack.callback(process.kill)
        yield wait
