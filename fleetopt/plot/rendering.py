"""Many charts to their files, on all the cores."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from fleetopt.core.forks import cores_for_forks, forked
from fleetopt.plot import figures
from fleetopt.plot.chart import Chart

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

    They are the same however many processes draw them.
    """
    tickets, issue = os.pipe()
    os.write(issue, bytes(range(min(len(charts), TICKETS))))
    os.close(issue)

    def draw_share() -> Renderings:
        taken = iter(lambda: os.read(tickets, 1), b"")
        return {at: _rendered(charts[at], kinds) for [first] in taken for at in range(first, len(charts), TICKETS)}

    def finish() -> list[Rendering]:
        done = draw_share()
        for share in shares:
            done |= share() or {}
        # What another process failed to draw is drawn here, so that the fault is reported.
        return [done.get(at) or _rendered(chart, kinds) for at, chart in enumerate(charts)]

    with ExitStack() as stack:
        stack.callback(os.close, tickets)
        count = min(processes or cores_for_forks(), len(charts))
        shares = [stack.enter_context(forked(draw_share)) for _ in range(count - 1)]
        yield finish


def _rendered(chart: Chart, kinds: Sequence[str]) -> Rendering:
    with figures.drawn(chart) as figure:
        return Rendering(figures.images(figure, kinds), chart.probe(figure) if chart.probe else None)
