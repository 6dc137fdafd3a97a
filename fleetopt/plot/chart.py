"""A figure that is yet to be drawn, and the axes that a drawing goes on."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Chart:
    """A figure. It is drawn only when files are written, so that a terminal run does not load matplotlib."""

    title: str
    name: str
    draw: Callable[["Figure"], object]
    size: tuple[float, float] = (8.0, 4.5)
    """Inches."""
    note: str = ""
    probe: Callable[["Figure"], Mapping[str, object]] | None = None
    """For a map or linked views: the data that the page's script shows under the pointer."""


def alone(draw: Callable[..., object], *arguments: Any) -> Callable[["Figure"], object]:
    """A drawing that takes ``ax``, as a whole figure."""
    return lambda figure: draw(*arguments, ax=figure.subplots())


@contextmanager
def axes_for(ax: "Axes | None") -> Iterator["Axes"]:
    """The caller's axes or new ones, on which a name such as "$x_$" stays text whatever the caller's style."""
    import matplotlib

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    with matplotlib.rc_context({"text.parse_math": False}):
        yield ax
        for label in (ax.title, ax.xaxis.label, ax.yaxis.label, *ax.get_xticklabels(), *ax.get_yticklabels()):
            label.set_parse_math(False)


def legend(axes: "Axes", *entries: Any, **look: Any) -> None:
    """Beside the axes if the figure makes room for it, and otherwise inside them."""
    figure = axes.get_figure()
    if figure is not None and figure.get_constrained_layout():
        axes.legend(*entries, loc="upper left", bbox_to_anchor=(1.0, 1.0), **look)
    else:
        axes.legend(*entries, **{"fontsize": "small", **look})
