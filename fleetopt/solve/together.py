"""Several searches side by side, whose designs go to the model as one batch."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any, Generic, TypeVar
from warnings import catch_warnings

import numpy as np
from greenlet import getcurrent, greenlet

from fleetopt.core.progress import stop_if_asked
from fleetopt.solve.problem import Problem
from series60.arrays import Array

Key = TypeVar("Key")
Answer = TypeVar("Answer")


class Searches(Generic[Key, Answer]):
    """Searches that may begin and end at any step. Their problems differ only in bounds and corrections.

    SLSQP calls the model, and cannot be asked for its next design. So each search is a coroutine that waits in
    ``score`` until all have asked. They take turns in a fixed order, on one thread.
    """

    def __init__(self, problem: Problem, solve: Callable[[Problem, Array], Answer]) -> None:
        self._problem, self._solve = replace(problem, correction=0.0), solve
        self._coroutines: dict[Key, Any] = {}
        self._replies: dict[Key, tuple[object, Array]] = {}
        self._asked: dict[Key, Array] = {}

    @property
    def running(self) -> list[Key]:
        return list(self._coroutines)

    def begin(self, key: Key, problem: Problem, start: Array) -> None:
        self._coroutines[key] = greenlet(self._solve)
        self._replies[key] = replace(problem, relay=getcurrent().switch), start

    def step(self) -> list[tuple[Key, Answer]]:
        """Score what the searches ask for, once all have asked, and let each go on. Returns those that finish."""
        if not self._replies:
            stop_if_asked()
            loss, margins = self._problem.score(np.vstack(list(self._asked.values())))
            cuts = np.cumsum([len(points) for points in self._asked.values()])[:-1]
            scores = zip(np.split(loss, cuts), np.split(margins, cuts), strict=True)
            self._replies, self._asked = dict(zip(self._asked, scores, strict=True)), {}
        replies, self._replies, finished = self._replies, {}, []
        # A search that waits has changed the filters of warnings, which are the whole process's.
        with catch_warnings(action="ignore", category=RuntimeWarning):
            for key, reply in replies.items():
                said = self._coroutines[key].switch(*reply)
                if self._coroutines[key].dead:
                    del self._coroutines[key]
                    finished.append((key, said))
                else:
                    self._asked[key] = said
        return finished

    def close(self) -> None:
        """End those that are left waiting."""
        for coroutine in filter(None, self._coroutines.values()):
            with catch_warnings():
                coroutine.throw()


def solve_together(
    solve: Callable[[Problem, Array], Answer], tasks: Sequence[tuple[Problem, Array]]
) -> Iterator[tuple[int, Answer]]:
    """``solve`` for each problem and start, with the task's index, as they finish."""
    if not tasks:
        return
    with closing(Searches[int, Answer](tasks[0][0], solve)) as searches:
        for index, (problem, start) in enumerate(tasks):
            searches.begin(index, problem, start)
        while searches.running:
            yield from searches.step()


def solve_all(solve: Callable[[Problem, Array], Answer], tasks: Sequence[tuple[Problem, Array]]) -> list[Answer]:
    """The same, in the order of the tasks."""
    found = dict(solve_together(solve, tasks))
    return [found[index] for index in range(len(tasks))]
