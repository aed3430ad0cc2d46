"""What all plots share. Nothing here touches matplotlib's settings."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes


#: The palette of Masataka Okabe and Kei Ito, which is safe for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":")
GREY = "#BBBBBB"
#: Settings for saving. Many journals reject the Type 3 fonts that matplotlib embeds by default.
FOR_PRINT: Any = {"pdf.fonttype": 42, "ps.fonttype": 42}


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
