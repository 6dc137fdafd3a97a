"""Warnings are plain text. One may change the answer unless it is marked as routine."""


class Routine(str):
    """A usual assumption, or a repair that was checked. It is shown after the others, and folded away."""

    __slots__ = ()


def prefixed(prefix: str, warning: str) -> str:
    """The warning with its place in front, as routine as it was."""
    return type(warning)(prefix + warning)
