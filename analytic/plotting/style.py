"""What all plots share. Nothing here touches matplotlib's settings."""

import re
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from analytic.core.arrays import Real

if TYPE_CHECKING:
    from matplotlib.axes import Axes


#: The palette of Masataka Okabe and Kei Ito, which is safe for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":")
GREY = "#BBBBBB"
#: Settings for saving. Many journals reject the Type 3 fonts that matplotlib embeds by default.
FOR_PRINT: Any = {"pdf.fonttype": 42, "ps.fonttype": 42}
#: The width in points of a wide letter of a legend or a title, and of a legend's keys and margins.
LETTER, KEYS = 5.3, 45
#: The tallest few of the peaks that are cut off get their heights, if they are this share apart.
MOST_PEAKS, APART = 4, 0.12
#: For text that stands just above a point.
ABOVE: Any = {"xytext": (0, 3), "textcoords": "offset points", "size": "small"}
_ON_TOP: Any = ABOVE | {"xytext": (-3, 2), "xycoords": ("data", "axes fraction")}


def axes(ax: "Axes | None") -> "Axes":
    """The given axes, or those of a new figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def literal(text: str) -> str:
    """A label that matplotlib neither reads as mathematics nor hides for its first underscore."""
    text = "".join(c if c.isprintable() else "?" for c in text)
    return " " * text.startswith("_") + text.replace("$", r"\$")


def wrapped(ax: "Axes", text: str, beside: float = KEYS) -> str:
    """In lines that fit the axes, with so many points left beside them."""
    width = ax.get_window_extent().width * 72 / ax.figure.dpi
    letters = max(20, int((width - beside) / LETTER))

    def fitted(line: str) -> str:
        """It breaks between the entries of a table of degrees, and not inside an equation."""
        spaced = re.sub(r",(?=[\d./]+:)", ", ", line).replace(" = ", "\0=\0")
        return textwrap.fill(spaced, letters, max_lines=3, placeholder=" …").replace("\0", " ")

    return "\n".join(line if len(line) <= letters else fitted(line) for line in text.split("\n"))


def mark_cut_peaks(ax: "Axes", x: Real, density: Real, colour: str, finite: bool = True) -> None:
    """Put a mark on top of the axes where a curve leaves them, with the height if `finite`."""
    (left, right), top = ax.get_xlim(), ax.get_ylim()[1]
    cut = np.flatnonzero((density > top) & (left <= x) & (x <= right))
    for peak in cut[np.argsort(-density[cut])]:
        taken = [mark.xy[0] for mark in ax.texts if mark.get_gid() == "peak"]  # type: ignore[attr-defined]
        if len(taken) < MOST_PEAKS and all(
            abs(x[peak] - t) > APART * (right - left) for t in taken
        ):
            height = f" {density[peak]:.3g}" * finite
            ax.annotate(f"↑{height}", (x[peak], 1), color=colour, gid="peak", **_ON_TOP)
