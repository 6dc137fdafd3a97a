"""Labels along lines, placed so that they do not collide."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from shapely import affinity

from series60.arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.text import Text

PLACES_TRIED = 41


class Labeller:
    """The axes' position and limits must be final."""

    def __init__(self, axes: "Axes") -> None:
        self._axes = axes
        self._frame = shapely.box(*axes.get_window_extent().extents)
        self._taken: list[Any] = []
        self._lines: list[Any] = []

    def keep_clear(self, point: Sequence[float], radius: float) -> None:
        self._taken.append(shapely.Point(self._axes.transData.transform(point)).buffer(radius))

    def keep_clear_of(self, text: "Text") -> None:
        self._taken.append(shapely.box(*text.get_window_extent().extents).buffer(8))

    def avoid(self, lines: Sequence[Array]) -> None:
        """Lines that labels should cover as little as they can."""
        self._lines += [shapely.LineString(self._axes.transData.transform(line)) for line in lines]

    def place(self, lines: Sequence[Array], words: str, turned: bool = True, **look: Any) -> "Text | None":
        """Put the words on the clearest stretch of the lines, or return None if there is no room."""
        plate = {"boxstyle": "round,pad=0.18", "facecolor": "white", "edgecolor": "none", "alpha": 0.92}
        text = self._axes.text(
            0, 0, words, ha="center", va="center", rotation_mode="anchor", zorder=6, bbox=plate, **look
        )
        size = np.array(text.get_window_extent().size) / 2 + 3
        options = []
        for line in lines:
            path = shapely.LineString(self._axes.transData.transform(line))
            for fraction in np.linspace(0.03, 0.97, PLACES_TRIED):
                before, at, after = (
                    path.interpolate(max(fraction * path.length + step, 0)) for step in (-size[0], 0, size[0])
                )
                angle = (
                    (np.degrees(np.arctan2(after.y - before.y, after.x - before.x)) + 90) % 180 - 90 if turned else 0.0
                )
                outline = affinity.rotate(
                    shapely.box(at.x - size[0], at.y - size[1], at.x + size[0], at.y + size[1]), angle
                )
                if self._frame.contains(outline) and not any(map(outline.intersects, self._taken)):
                    covered = sum(map(outline.intersects, self._lines))
                    options.append((covered + abs(fraction - 0.5), angle, (at.x, at.y), outline))
        if not options:
            text.remove()
            return None
        _, angle, centre, outline = min(options, key=lambda option: option[0])
        text.set(position=self._axes.transData.inverted().transform(centre), rotation=angle)
        self._taken.append(outline)
        return text
