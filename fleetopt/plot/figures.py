"""Charts to image files, in one style."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from warnings import catch_warnings, filterwarnings

import matplotlib
from cycler import cycler
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from fleetopt.core.words import printable
from fleetopt.plot import style
from fleetopt.plot.chart import Chart

_STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=style.COLOURS) + cycler(linestyle=style.DASHES),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 10),
    "font.size": 9,
    "grid.color": "#E8E8E8",
    "legend.fontsize": 8,
    "legend.frameon": False,
    "savefig.dpi": 130,
    "svg.fonttype": "none",
    # Text is then as wide in SVG as in the PNG for which the figure was laid out.
    "text.hinting": "no_hinting",
    # A name such as "$x_$" is text, not mathematics.
    "text.parse_math": False,
}
_NO_DATE = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None},
}


@contextmanager
def drawn(chart: Chart) -> Iterator[Figure]:
    """The chart as a figure, to be saved while the style is in force."""
    with matplotlib.rc_context({**_STYLE, "svg.hashsalt": chart.name}), catch_warnings():
        # In SVG, text stays text, and the reader's own fonts supply any script.
        filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=chart.size, layout="constrained")
        chart.draw(figure)
        for label in figure.findobj(Text):
            label.set_text(printable(label.get_text()))
        yield figure


def images(figure: Figure, kinds: Iterable[str]) -> dict[str, bytes]:
    """The figure in several kinds of file. It is laid out once, which ``savefig`` would do with a further drawing."""
    if figure.axes and (engine := figure.get_layout_engine()):
        FigureCanvasAgg(figure)
        figure.set_dpi(matplotlib.rcParams["savefig.dpi"])
        engine.execute(figure)
        figure.set_layout_engine(None)
    return {kind: image(figure, kind) for kind in dict.fromkeys(kinds)}


def image(figure: Figure, kind: str) -> bytes:
    """The figure as a ``png``, ``svg`` or ``pdf`` file."""
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, metadata=_NO_DATE.get(kind))
    return stream.getvalue()
