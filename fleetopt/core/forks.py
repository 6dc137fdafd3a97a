"""Work that a copy of this process does beside it. A new process would take longer to start than the work does."""

import logging
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import TypeVar

Answer = TypeVar("Answer")
MAX_PROCESSES = 8


def cores_for_forks() -> int:
    """With this process's own. Forking is safe only on Linux, and only while no other thread may hold a lock.

    A worker has only its own, since the others are its fellows'.
    """
    if sys.platform != "linux" or threading.active_count() > 1 or multiprocessing.parent_process():
        return 1
    return min(len(os.sched_getaffinity(0)), MAX_PROCESSES)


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


def in_forks(tasks: Sequence[Callable[[], Answer]]) -> list[Answer]:
    """Their answers, in order. They are dealt out among the cores, and so should take about as long as each other."""
    count = max(min(cores_for_forks(), len(tasks)), 1)

    def share(first: int) -> dict[int, Answer]:
        return {index: tasks[index]() for index in range(first, len(tasks), count)}

    with ExitStack() as stack:
        others = {first: stack.enter_context(forked(partial(share, first))) for first in range(1, count)}
        answers = share(0)
        for first, answer in others.items():
            answers |= answer() or share(first)
    return [answers[index] for index in range(len(tasks))]
