"""The look that all figures share, and a figure as SVG."""

import base64
import io
import warnings
from collections.abc import Callable, Iterable
from functools import wraps
from itertools import cycle
from typing import Any, NamedTuple, ParamSpec

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rmfs_gym.view.palette import SERIES

WIDTH_IN = 5.2
STYLE: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "font.size": 9.5,
    "grid.color": "#e8eaec",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "rmfs-gym",
    "text.parse_math": False,
    "text.usetex": False,
}
MARKERS = "osD^vPX"
P = ParamSpec("P")


class Chart(NamedTuple):
    name: str
    caption: str
    svg: bytes

    @property
    def address(self) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(self.svg).decode()}"


def as_svg(draw: Callable[P, Figure]) -> Callable[P, bytes]:
    @wraps(draw)
    def drawn(*args: P.args, **kwargs: P.kwargs) -> bytes:
        with mpl.rc_context(STYLE), warnings.catch_warnings():
            # The text stays text, and the browser has fonts for more scripts.
            warnings.filterwarnings("ignore", "Glyph .* missing")
            file = io.BytesIO()
            draw(*args, **kwargs).savefig(file, format="svg", metadata={"Date": None}, dpi=150)
        return file.getvalue()

    return drawn


def canvas(height_in: float) -> tuple[Figure, Axes]:
    figure = Figure((WIDTH_IN, height_in), layout="constrained")
    return figure, figure.subplots()


def looks(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """A colour and a marker for each name, so that nothing depends on colour alone."""
    styles = zip(names, cycle(SERIES), cycle(MARKERS), strict=False)
    return {name: {"color": colour, "marker": marker} for name, colour, marker in styles}


def label(name: str) -> str:
    """Shorten a name, and replace the characters that XML cannot hold."""
    text, half = "".join(letter if letter.isprintable() else " " for letter in name), 15
    return text if len(text) <= 2 * half + 4 else f"{text[:half]}...{text[-half:]}"


def add_legend(figure: Figure, handles: dict[str, Any], columns: int = 2) -> None:
    """Add a legend below the axes, and make the figure taller to fit it."""
    # Matplotlib would hide a label that begins with an underscore.
    labels = [f" {label(name)}" for name in handles]
    columns = min(columns, max(62 // (max(map(len, labels)) + 2), 1))
    figure.set_figheight(figure.get_figheight() + 0.21 * -(-len(labels) // columns))
    figure.legend(
        list(handles.values()),
        labels,
        loc="outside lower center",
        ncols=columns,
        handletextpad=0.2,
        columnspacing=1,
    )
