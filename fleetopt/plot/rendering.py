"""Many charts to their files, on all the cores."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection
from typing import NamedTuple

from fleetopt.plot import figures
from fleetopt.plot.chart import Chart

MAX_PROCESSES = 8


class Rendering(NamedTuple):
    images: dict[str, bytes]
    """By the kind of file."""
    probe: Mapping[str, object] | None


def render(charts: Sequence[Chart], kinds: Sequence[str], processes: int | None = None) -> list[Rendering]:
    """The files are the same however many processes draw them.

    The others are forks of this one, since a new process would take longer to start than the drawing does.
    """
    count = max(min(processes or _processes(), len(charts)), 1)
    shares = [charts[first::count] for first in range(count)]
    with ExitStack() as stack:
        pipes = [None, *(_forked(share, kinds, stack) for share in shares[1:])]
        done = [_received(pipe) or _rendered(share, kinds) for pipe, share in zip(pipes, shares, strict=True)]
    return [done[index % count][index // count] for index in range(len(charts))]


def _processes() -> int:
    """Forking is safe only on Linux, and only while no other thread may hold a lock."""
    if sys.platform != "linux" or threading.active_count() > 1 or multiprocessing.current_process().daemon:
        return 1
    return min(len(os.sched_getaffinity(0)), MAX_PROCESSES)


def _rendered(charts: Sequence[Chart], kinds: Sequence[str]) -> list[Rendering]:
    found = []
    for chart in charts:
        with figures.drawn(chart) as figure:
            found.append(Rendering(figures.images(figure, kinds), chart.probe(figure) if chart.probe else None))
    return found


def _forked(charts: Sequence[Chart], kinds: Sequence[str], stack: ExitStack) -> Connection | None:
    """The pipe on which their renderings will come, or None if no process can be had."""
    reader, writer = multiprocessing.Pipe(duplex=False)
    stack.enter_context(reader)

    def work() -> None:
        reader.close()
        with suppress(BaseException):  # The parent then draws them itself, and reports what goes wrong.
            writer.send(_rendered(charts, kinds))

    process = multiprocessing.get_context("fork").Process(target=work, daemon=True)
    with writer, suppress(OSError):
        process.start()
        stack.callback(process.join)
        stack.callback(process.kill)
        return reader
    return None


def _received(pipe: Connection | None) -> list[Rendering]:
    with suppress(EOFError, OSError):
        return list(pipe.recv()) if pipe else []
    return []
