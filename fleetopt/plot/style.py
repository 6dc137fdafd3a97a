"""The colours and dashes of every figure: Okabe and Ito's palette, which suits colour-blind readers."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
SKY = "#56B4E9"
YELLOW = "#F0E442"
INK = "#222222"
GREY = "#777777"
PALE = "#DDDDDD"

COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK, GREY)
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (2, 2)), (0, (8, 2, 2, 2)))
"""One for each colour, so that lines stay apart when printed in grey."""


def plain_numbers(axes: "Axes", x: bool = True) -> None:
    """Ticks with thousands separated, and few enough to stay apart."""
    axes.yaxis.set_major_formatter("{x:z,.10g}")
    if x:
        axes.xaxis.set_major_formatter("{x:z,.10g}")
        axes.locator_params(axis="x", nbins=5)


def short_number(value: float, _: object = None) -> str:
    """A round value, as on a tick or a contour: ``62.5 M`` or ``8.25``."""
    return f"{value / 1e6:,.10g} M" if abs(value) >= 1e6 else f"{value:z,.10g}"
