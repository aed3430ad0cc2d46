"""Draw spectra."""

from collections.abc import Sequence
from itertools import count
from typing import TYPE_CHECKING, Protocol, runtime_checkable

import numpy as np

from analytic.core.aliases import NumberLike, Points
from analytic.core.progress import with_progress
from analytic.errors import InvalidInput
from analytic.plotting import style
from analytic.plotting.curves import Curve, curve, drawable, plot_span

if TYPE_CHECKING:
    from matplotlib.axes import Axes


#: A peak is cut off at this many times the density below which this share of the area lies.
SPIKE_HEIGHT, SPIKE_AREA = 4, 0.75
ATOMS = "atoms (height is mass)"


@runtime_checkable
class _Report(Protocol):
    """What is asked here of a `Comparison`, whose module imports this package."""

    @property
    def outliers(self) -> tuple[float, ...]: ...
    def plot(self, ax: "Axes | None") -> "Axes": ...


def _height(found: Curve) -> float:
    """The peak, unless it is a spike that stands far above nearly all of the area."""
    finite = np.where(np.isfinite(found.density), found.density, 0)
    order = np.argsort(finite)
    areas = np.cumsum((np.gradient(found.x) * finite)[order])
    level = finite[order][np.searchsorted(areas, SPIKE_AREA * areas[-1])]
    return max(
        [min(float(finite.max()), SPIKE_HEIGHT * float(level)), *(mass for _, mass in found.atoms)]
    )


def _draw(ax: "Axes", found: Curve, label: str, number: int) -> str:
    """One curve with its atoms. It returns the colour."""
    colour, dashes = style.COLOURS[number % 7], style.DASHES[number % 4]
    ax.plot(found.x, found.density, color=colour, linestyle=dashes, linewidth=1.4, label=label)
    if found.atoms:
        positions, masses = zip(*found.atoms, strict=True)
        said = ATOMS in ax.get_legend_handles_labels()[1]
        stems = ax.stem(positions, masses, basefmt=" ", label="_" * said + ATOMS)
        stems.stemlines.set_color(colour)
        stems.markerline.set(color=colour, markersize=4, clip_on=False)
    return colour


@with_progress
def plot(
    *items: object,
    ax: "Axes | None" = None,
    x: Points = None,
    eps: NumberLike | None = None,
    labels: Sequence[str | None] | None = None,
) -> "Axes":
    """Draw spectra, and return the axes.

    items: models or degrees (the approximation), a `StructuredModel`, an `Ensemble`, a `TwoStep`, a
        `PopulationDynamics`, networks (the true spectrum), `MessagePassing(network)`,
        `plotting.Estimate(network)` and `plotting.Eigenvalues(network)`; or one report of
        `compare`, alone.
    ax: matplotlib axes to draw on; a new figure without them.
    x, eps: as for `plotting.curve`.
    labels: plain text, one for each item, where None keeps the usual one and `{}` stands for it.

    A model's atoms and gaps are those of the approximation, and the legend gives the ensemble's
    true mass at 0 beside them. A `StructuredModel` is labelled "exact" where it gives the true
    spectrum, and else as an approximation. A very tall spike is cut off and marked, with its
    height if it is broadened.

    A `StructuredModel` with at most 16 combinations of counts and corners of links together is
    drawn at eps = 0, with a stem for each atom. Any other is broadened, as is one whose search for
    atoms fails.

    >>> from matplotlib.figure import Figure
    >>> plot("5,10", ax=Figure().subplots()).get_xlabel()
    'eigenvalue $x$'
    """
    if not items:
        raise InvalidInput("there is nothing to plot", "give at least one model or network")
    if reports := [item for item in items if isinstance(item, _Report)]:
        if len(items) > 1 or any(given is not None for given in (x, eps, labels)):
            raise InvalidInput("a report has curves of its own", "plot it alone, with only ax")
        return reports[0].plot(ax)
    labels = [None] * len(items) if labels is None else labels
    if isinstance(labels, str) or len(labels) != len(items):
        raise InvalidInput(
            f"there are {len(items)} things to plot", "give a list of as many labels"
        )
    spectra = list(map(drawable, items))
    x = plot_span(*spectra) if x is None else x
    curves = [curve(item, x, eps) for item in spectra]
    ax = style.axes(ax)
    top, shown = (ax.get_ylim()[1], ax.get_xlim()) if ax.has_data() else (0, ())
    limits = [*shown, *(found.x[end] for found in curves for end in (0, -1))]
    numbers = count(len([line for line in ax.lines if not str(line.get_label()).startswith("_")]))
    first, *others = dict.fromkeys(item.operator for item in spectra)
    drawn = []
    for item, found, given in zip(spectra, curves, labels, strict=True):
        own = item.owner + found.label[0].lower() + found.label[1:] if item.owner else found.label
        usual = f"{item.operator.title}: " * bool(others) + own
        label = style.literal(usual if given is None else usual.join(str(given).rsplit("{}", 1)))
        label = style.wrapped(ax, label + f"\n{found.note}" * bool(found.note))
        if found.bars:
            half = (found.x[1] - found.x[0]) / 2
            ends = np.append(found.x - half, found.x[-1] + half)
            ax.stairs(found.density, ends, fill=True, color=style.GREY, alpha=0.7, label=label)
        else:
            drawn.append((found, _draw(ax, found, label, next(numbers))))
    # The legend stands above the data, and takes about this share of the height for each line.
    lines = sum(1 + entry.count("\n") for entry in ax.get_legend_handles_labels()[1])
    room = 1.08 / max(0.4, 1 - 0.055 * lines)
    ax.set_xlim(min(limits), max(limits))
    ax.set_ylim(0, max(top, room * max(map(_height, curves))) or 1)
    for found, colour in drawn:
        style.mark_cut_peaks(ax, found.x, found.density, colour, bool(found.eps))
    matrix = "" if others else first.mention(" of the {title}")
    ax.set(xlabel=f"eigenvalue $x${matrix}", ylabel=r"spectral density $\rho(x)$")
    ax.legend(loc="best", edgecolor="none", fontsize="small")
    return ax
