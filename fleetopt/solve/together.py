"""Several searches side by side, whose designs go to the model as one batch."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar
from warnings import catch_warnings

import numpy as np
from greenlet import getcurrent, greenlet

from fleetopt.core.progress import stop_if_asked
from fleetopt.solve.problem import Problem
from series60.arrays import Array

Answer = TypeVar("Answer")


def solve_together(
    solve: Callable[[Problem, Array], Answer], tasks: Sequence[tuple[Problem, Array]]
) -> Iterator[tuple[int, Answer]]:
    """``solve`` for each problem and start, with the task's index, as they finish. The problems differ only in bounds.

    SLSQP calls the model, and cannot be asked for its next design. So each search is a coroutine that waits in
    ``score`` until all have asked. They take turns in a fixed order, on one thread.
    """
    relay = getcurrent().switch
    searches = [greenlet(solve) for _ in tasks]
    answers: dict[int, tuple[object, Array]] = {
        index: (replace(problem, relay=relay), start) for index, (problem, start) in enumerate(tasks)
    }
    try:
        while answers:
            asked, finished = {}, []
            # A search that waits has changed the filters of warnings, which are the whole process's.
            with catch_warnings(action="ignore", category=RuntimeWarning):
                for index, answer in answers.items():
                    reply = searches[index].switch(*answer)
                    if searches[index].dead:
                        finished.append((index, reply))
                    else:
                        asked[index] = reply
            yield from finished
            if not asked:
                return
            stop_if_asked()
            loss, margins = tasks[0][0].score(np.vstack(list(asked.values())))
            cuts = np.cumsum([len(points) for points in asked.values()])[:-1]
            answers = dict(zip(asked, zip(np.split(loss, cuts), np.split(margins, cuts), strict=True), strict=True))
    finally:
        for search in filter(None, searches):  # Those that Ctrl-C or an error has left waiting.
            with catch_warnings():
                search.throw()


def solve_all(solve: Callable[[Problem, Array], Answer], tasks: Sequence[tuple[Problem, Array]]) -> list[Answer]:
    """The same, in the order of the tasks."""
    found = dict(solve_together(solve, tasks))
    return [found[index] for index in range(len(tasks))]
