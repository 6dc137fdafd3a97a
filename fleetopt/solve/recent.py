"""The scores of the last few designs, since each step of a search begins by asking for what the last one ended with."""

from collections.abc import Callable

import numpy as np

from series60.arrays import Array

MOST_ASKED = 64
"""Designs in one request. More are a sample or a map, which nothing asks for twice."""
MOST_KEPT = 1_024

Scores = tuple[Array, Array]
"""The loss of each design, and its margins as a row."""


class RecentScores:
    """Shared by all the problems that are made from one."""

    def __init__(self) -> None:
        self._known: tuple[object, str, dict[bytes, Array]] = None, "", {}

    def of(self, model: object, question: str, points: Array, score: Callable[[Array], Scores]) -> Scores:
        """The ``question`` tells apart the scores that one model gives."""
        if len(points) > MOST_ASKED:
            return score(points)
        last_model, last_question, rows = self._known
        if last_model is not model or last_question != question or len(rows) > MOST_KEPT:
            self._known = model, question, (rows := {})
        keys = [each.tobytes() for each in points]
        if all(key in rows for key in keys):
            table = np.array([rows[key] for key in keys])
            return table[:, 0], table[:, 1:]
        scores = score(points)
        rows.update(zip(keys, np.column_stack(scores), strict=True))
        return scores
