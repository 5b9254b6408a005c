"""How plots are drawn and embedded."""

import base64
import io
import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib
from matplotlib.figure import Figure

from rely.report.text import printable

INK, BLUE, RED, AMBER, GREY = "#1d2733", "#2563a8", "#c0392b", "#b97a00", "#9aa5b1"
HALF, FULL = 3.55, 7.3
"""Widths in inches."""

_STYLE: Any = {
    "font.size": 8,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,  # deck text is text, dollar signs included
    "svg.fonttype": "none",
    "svg.hashsalt": "rely",
    "figure.constrained_layout.use": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.titlesize": 8,
    "axes.axisbelow": True,
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e9ed",
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"), INK),
    **dict.fromkeys(("xtick.color", "ytick.color"), GREY),
}


class Plot(NamedTuple):
    caption: str
    address: str
    """A data URL. As an image, a plot can run no script and shares no identifier with another."""
    wide: bool


@contextmanager
def drawing() -> Iterator[None]:
    """Our style, whatever the user's matplotlibrc says, and no chatter about fonts."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    with matplotlib.rc_context(), warnings.catch_warnings(action="ignore"):
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        yield


def new_figure(width: float = HALF, height: float = 2.5) -> Figure:
    return Figure(figsize=(width, height))


def finished(figure: Figure, caption: str) -> Plot:
    image = io.BytesIO()
    figure.savefig(image, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    address = "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()
    return Plot(caption, address, figure.get_figwidth() > HALF)


def label(text: str, most: int = 28) -> str:
    text = printable(text).replace("\n", " ").replace("\ufffe", "?").replace("\uffff", "?")
    return text if len(text) <= most else text[: most - 1] + "…"


def plain_number(value: float, position: float | None = None) -> str:
    """Tick labels for logarithmic axes, whose own need the mathematical text that is switched off."""
    return f"{value:g}" if 1e-2 <= value < 1e4 else re.sub(r"e\+?(-?)0?", r"e\1", f"{value:.0e}")
