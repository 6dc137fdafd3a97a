"""Labels along lines, placed so that they do not collide."""

from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from series60.arrays import Array

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.text import Text

PLACES_TRIED = 41
# Pixels of the figure as it is laid out.
PADDING, CLEAR_OF_LINE, CLEAR_OF_HATCHING = 1.5, 2.5, 8.0
LEADERS, BEARINGS = (5, 16, 30, 46, 64, 85, 110, 140), 16


class Labeller:
    """The axes' position and limits must be final."""

    def __init__(self, axes: "Axes") -> None:
        self._axes = axes
        self._frame = shapely.box(*axes.get_window_extent().extents)
        self._taken: list[Any] = []
        self._lines: list[Any] = []
        self._weights: list[float] = []

    def keep_clear(self, point: Sequence[float], radius: float) -> None:
        self._taken.append(shapely.Point(self._axes.transData.transform(point)).buffer(radius))

    def keep_clear_of(self, artist: "Artist") -> None:
        self._taken.append(shapely.box(*artist.get_window_extent().extents).buffer(8))

    def avoid(self, lines: Sequence[Array], weight: float = 1.0) -> None:
        """Lines that labels should cover as little as they can."""
        self._lines += self._paths(lines)
        self._weights += [weight] * len(lines)

    def avoid_area(self, outlines: Sequence[Array]) -> None:
        self._lines += [shapely.Polygon(self._axes.transData.transform(each)) for each in outlines if len(each) > 3]
        self._weights += [0.8] * (len(self._lines) - len(self._weights))

    def beside(self, lines: Sequence[Array], words: str, **look: Any) -> "Text | None":
        """Put the words along the clearest stretch of the lines, whose hatching is on their right, if there is room."""
        return self._put(lines, words, (CLEAR_OF_LINE, -CLEAR_OF_HATCHING), True, look)

    def place(self, lines: Sequence[Array], words: str, turned: bool = True, **look: Any) -> "Text | None":
        """The same, in a gap in the line."""
        return self._put(lines, words, (0.0,), turned, look)

    def near(self, point: Sequence[float], words: str, along: Array | None = None, **look: Any) -> "Text | None":
        """Beside the line ``along`` if they fit there and cover nothing, or else in the clear, on a leader."""
        text = self._axes.text(0, 0, words, ha="center", va="center", rotation_mode="anchor", zorder=6, **look)
        half = np.array(text.get_window_extent().size) / 2 + PADDING
        for path in self._paths([along] if along is not None and len(along) > 1 else []):
            options = [each for gap in (1, -1) for each in self._options(path, half, gap * CLEAR_OF_LINE, True)]
            clear = [each for each in options if not self._touching(np.array([each[3]]), self._lines).any()]
            if clear and path.length > 1.8 * half[0]:
                return self._settle(text, *min(clear, key=lambda option: option[0])[1:])
        at, turns = self._axes.transData.transform(point), np.arange(BEARINGS) * 2 * np.pi / BEARINGS
        ways = np.tile(np.column_stack([np.cos(turns), np.sin(turns)]), (len(LEADERS), 1))
        lengths = np.repeat(LEADERS, BEARINGS)
        ends = at + ways * (lengths[:, None] + PADDING)
        centres = ends + half * ways / np.abs(ways).max(axis=1, keepdims=True)
        outlines = shapely.box(*(centres - half).T, *(centres + half).T)
        leaders = shapely.linestrings(np.stack([at + 6 * ways, ends], axis=1))
        free = shapely.contains(self._frame, outlines) & ~self._touching(outlines, self._taken).any(axis=1)
        if not free.any():
            text.remove()
            return None
        costs = self._touching(outlines, self._lines) @ self._weights + lengths / 50
        costs += (
            2 * self._touching(leaders, self._taken).sum(axis=1) + self._touching(leaders, self._lines).sum(axis=1) / 3
        )
        if along is not None:  # Without a leader, it could be taken for the name of another line.
            costs[lengths == LEADERS[0]] += 10
        best = np.where(free, costs, np.inf).argmin()
        if lengths[best] > LEADERS[0]:
            x, y = self._axes.transData.inverted().transform([at, ends[best]]).T
            self._axes.plot(x, y, "-", color=look["color"], linewidth=0.5, scalex=False, scaley=False)
            self._taken.append(leaders[best])
        return self._settle(text, 0.0, centres[best], outlines[best])

    def _settle(self, text: "Text", angle: float, centre: Array, outline: Any) -> "Text":
        text.set(position=self._axes.transData.inverted().transform(centre), rotation=angle)
        self._taken.append(outline)
        return text

    def _paths(self, lines: Sequence[Array]) -> list[Any]:
        return [shapely.LineString(self._axes.transData.transform(line)).simplify(0.2) for line in lines]

    def _put(
        self, lines: Sequence[Array], words: str, gaps: Sequence[float], turned: bool, look: dict[str, Any]
    ) -> "Text | None":
        plate = {"boxstyle": "round,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
        text = self._axes.text(
            0, 0, words, ha="center", va="center", rotation_mode="anchor", zorder=6, bbox=plate, **look
        )
        half = np.array(text.get_window_extent().size) / 2 + PADDING
        options = [
            option
            for path, gap in product(self._paths(lines), gaps)
            if path.length > (1.2 * half[0] if turned else 0)
            for option in self._options(path, half, gap, turned)
        ]
        if not options:
            text.remove()
            return None
        _, angle, centre, outline = min(options, key=lambda option: option[0])
        if any(gaps) and not self._touching(np.array([outline]), self._lines).any():
            text.set_bbox(None)
        return self._settle(text, angle, centre, outline)

    def _options(self, path: Any, half: Array, gap: float, turned: bool) -> list[tuple[float, float, Array, Any]]:
        """The cost, angle, centre and outline of each place along a path that is free. ``gap`` is to its left."""
        fractions = np.linspace(0.03, 0.97, PLACES_TRIED)
        before, at, after = (
            shapely.get_coordinates(shapely.line_interpolate_point(path, np.maximum(fractions * path.length + step, 0)))
            for step in (-half[0], 0, half[0])
        )
        angles = np.arctan2(*(after - before).T[::-1]) * turned
        along, left = (
            np.column_stack([np.cos(angles), np.sin(angles)]),
            np.column_stack([-np.sin(angles), np.cos(angles)]),
        )
        centres = at + left * (gap + np.sign(gap) * half[1])
        corners = [centres + u * half[0] * along + v * half[1] * left for u, v in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
        outlines = shapely.polygons(np.stack(corners, axis=1))
        free = shapely.contains(self._frame, outlines) & ~self._touching(outlines, self._taken).any(axis=1)
        overhang = np.maximum(half[0] - path.length * np.minimum(fractions, 1 - fractions), 0) / half[0]
        costs = self._touching(outlines, self._lines) @ self._weights + np.abs(fractions - 0.5) + 3 * overhang
        costs += 0.2 * (gap < 0)
        upright = (np.degrees(angles) + 89) % 180 - 89
        return [(costs[each], upright[each], centres[each], outlines[each]) for each in np.flatnonzero(free)]

    @staticmethod
    def _touching(outlines: Any, others: list[Any]) -> Any:
        return shapely.intersects(outlines[:, None], np.array(others, dtype=object))
