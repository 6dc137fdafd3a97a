"""Warnings are plain text. One may change the answer unless it is marked as routine."""

import re
from collections.abc import Iterable, Sequence

from criteria.rule_set import Routine

__all__ = ["Routine", "merged", "prefixed", "ranked"]

_FIGURE = re.compile(r"(?<![\w./])(-?\d+\.\d+(?: to -?\d+\.\d+)?)(?![\w/]|\.\w)")
"""Or a range, which an earlier merge may have made."""


def prefixed(prefix: str, warning: str) -> str:
    """The warning with its place in front, as routine as it was."""
    return type(warning)(prefix + warning)


def ranked(warnings: Iterable[str]) -> list[str]:
    """Each once, with those that may change the answer first."""
    return list(dict.fromkeys(sorted(warnings, key=lambda each: isinstance(each, Routine))))


def merged(found: Iterable[tuple[str, str]]) -> list[tuple[list[str], str]]:
    """Pairs of a place and a warning, as each warning with all its places.

    Routine warnings that differ only in their figures become one, with the range of each figure.
    """
    groups: dict[tuple[bool, tuple[str, ...]], list[tuple[str, str]]] = {}
    for place, text in found:
        is_routine = isinstance(text, Routine)
        groups.setdefault((is_routine, tuple(_FIGURE.split(text)[::2] if is_routine else [text])), []).append(
            (place, text)
        )
    return [(list(dict(members)), _spanning([text for _, text in members])) for members in groups.values()]


def _spanning(texts: Sequence[str]) -> str:
    parts = []
    for index, alike in enumerate(zip(*map(_FIGURE.split, texts), strict=True)):
        if index % 2:
            ends = [end for each in alike for end in each.split(" to ")]
            parts.append(" to ".join(dict.fromkeys([min(ends, key=float), max(ends, key=float)])))
        else:
            parts.append(alike[0])
    return type(texts[0])("".join(parts))
