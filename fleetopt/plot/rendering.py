"""Many charts to their files, on all the cores."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection
from typing import NamedTuple

from fleetopt.plot import figures
from fleetopt.plot.chart import Chart

MAX_PROCESSES = 8
TICKETS = 256
"""A ticket is one byte in a pipe. Whoever takes it draws the chart of that index, and every 256th after it."""


class Rendering(NamedTuple):
    images: dict[str, bytes]
    """By the kind of file."""
    probe: Mapping[str, object] | None


Renderings = dict[int, Rendering]
"""By the chart's index."""


@contextmanager
def rendering(
    charts: Sequence[Chart], kinds: Sequence[str], processes: int | None = None
) -> Iterator[Callable[[], list[Rendering]]]:
    """Other processes begin to draw at once. The function that is given joins in, and returns all the files.

    They are the same however many processes draw them. The others are forks of this one, since a new process would
    take longer to start than the drawing does.
    """
    tickets, issue = os.pipe()
    os.write(issue, bytes(range(min(len(charts), TICKETS))))
    os.close(issue)

    def draw_share() -> Renderings:
        taken = iter(lambda: os.read(tickets, 1), b"")
        return {at: _rendered(charts[at], kinds) for [first] in taken for at in range(first, len(charts), TICKETS)}

    def finish() -> list[Rendering]:
        done = draw_share()
        for pipe in filter(None, pipes):
            with suppress(EOFError, OSError):
                done |= pipe.recv()
        # What another process failed to draw is drawn here, so that the fault is reported.
        return [done.get(at) or _rendered(chart, kinds) for at, chart in enumerate(charts)]

    with ExitStack() as stack:
        stack.callback(os.close, tickets)
        pipes = [_forked(draw_share, stack) for _ in range(min(processes or _processes(), len(charts)) - 1)]
        yield finish


def _processes() -> int:
    """Forking is safe only on Linux, and only while no other thread may hold a lock."""
    if sys.platform != "linux" or threading.active_count() > 1 or multiprocessing.current_process().daemon:
        return 1
    return min(len(os.sched_getaffinity(0)), MAX_PROCESSES)


def _rendered(chart: Chart, kinds: Sequence[str]) -> Rendering:
    with figures.drawn(chart) as figure:
        return Rendering(figures.images(figure, kinds), chart.probe(figure) if chart.probe else None)


def _forked(work: Callable[[], Renderings], stack: ExitStack) -> Connection | None:
    """The pipe on which its answer will come, or None if no process can be had."""
    reader, writer = multiprocessing.Pipe(duplex=False)
    stack.enter_context(reader)

    def answer() -> None:
        reader.close()
        with suppress(BaseException):
            writer.send(work())

    process = multiprocessing.get_context("fork").Process(target=answer, daemon=True)
    with writer, suppress(OSError):
        process.start()
        stack.callback(process.join)
        stack.callback(process.kill)
        return reader
    return None
