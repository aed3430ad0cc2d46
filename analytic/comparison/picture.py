"""The picture of a comparison: the spectra over their bulk, and marks for the outliers."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from analytic.comparison.outliers import Finding
from analytic.core.arrays import Real
from analytic.core.matrices import Matrix
from analytic.plotting import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The share of the mass that may lie beyond each side of the picture.
TAIL = 0.01
#: As shares of the bulk's width: how far an outlier may widen the picture, and the margin.
REACH, MARGIN = 0.4, 0.05
#: A peak is cut off at this many times the density below which this share of the mass lies.
PEAK, LEVEL = 5, 0.3
#: Outliers within this share of the picture's width have one mark.
TOGETHER = 0.03


class Picture(NamedTuple):
    """What is drawn. The densities are the network's, and then one for each label."""

    x: Real
    densities: list[Real]
    labels: list[str]
    title: str
    matrix: Matrix
    #: No eigenvalue lies below this.
    lowest: float
    eps: float
    ends: tuple[Finding, Finding]


def _bulk(x: Real, mass: Real, eps: float) -> list[float]:
    """The ends of a spectrum. The tails that broadening adds, of eps/(pi d) each, do not count."""
    below = np.cumsum(mass)
    tails = eps / (np.pi * np.maximum(abs(x - np.interp(0.5, below, x)), 4 * eps))
    return list(x[np.minimum(below, 1 - below + mass) > TAIL + tails][[0, -1]])


def _view(picture: Picture) -> tuple[float, float, float]:
    """The left, the right and the top."""
    x, matrix, ends, heights = picture.x, picture.matrix, [], []
    steps = np.gradient(x)
    for number, density in enumerate(picture.densities):
        mass, order = density * steps / (density @ steps), np.argsort(density)
        ends += _bulk(x, mass, picture.eps) if number else []
        level = np.interp(LEVEL, np.cumsum(mass[order]), density[order])
        heights.append(min(density.max(), PEAK * level))
    low, high = max(min(ends), picture.lowest), max(ends)
    beyond = np.concatenate([end.outliers + end.explained + end.displaced for end in picture.ends])
    reach = REACH * (high - low)
    inside = [low, high, *beyond[(low - reach <= beyond) & (beyond <= high + reach)]]
    left, right = (
        (matrix.lowest, matrix.highest) if matrix.normalised else (min(inside), max(inside))
    )
    margin = max(MARGIN * (right - left), 2 * picture.eps)
    return left - margin, right + margin, max(heights)


def _groups(values: Real, width: float) -> list[Real]:
    """Ascending values, in runs that are no wider than this."""
    found: list[Real] = []
    while len(values):
        count = np.searchsorted(values, values[0] + width, "right")
        found, values = [*found, values[:count]], values[count:]
    return found


def _mark_outliers(ax: "Axes", picture: Picture, top: float) -> None:
    (left, right), colour = ax.get_xlim(), style.COLOURS[-1]
    values = np.sort([value for end in picture.ends for value in end.outliers])

    def mark(places: list[float], marker: str, label: str) -> Real:
        near = abs(picture.x - np.c_[places]) < TOGETHER * (right - left) / 2
        heights = (near * np.max(picture.densities, axis=0)).max(axis=1)
        heights = np.minimum(heights + 0.05 * top, top)
        ax.plot(places, heights, marker, color=colour, label=label, markersize=4, clip_on=False)
        return np.asarray(heights)

    def counted(some: Real) -> str:
        return f"{len(some)} outlier{'s' * (len(some) > 1)}"

    sides = (values[values < left][::-1], left, "<"), (values[values > right], right, ">")
    for some, place, marker in sides:
        if len(some):
            mark([place], marker, f"{counted(some)} further out, to {some[-1]:.3g}")
    if len(shown := values[(left <= values) & (values <= right)]):
        groups = _groups(shown, TOGETHER * (right - left))
        places = [float(group.mean()) for group in groups]
        more = "" if all(end.complete for end in picture.ends) else ", and more not sought"
        heights = mark(places, "v", counted(shown) + more)
        for group, *point in zip(groups, places, heights, strict=True):
            if len(group) > 1:
                ax.annotate(str(len(group)), (point[0], point[1]), ha="center", **style.ABOVE)


def draw(picture: Picture, given: "Axes | None") -> "Axes":
    """On these axes, or those of a new figure."""
    ax, (left, right, top) = style.axes(given), _view(picture)
    first, last = np.searchsorted(picture.x, [left, right])
    x, own, *others = (a[max(0, first - 1) : last + 1] for a in (picture.x, *picture.densities))
    ax.set(xlim=(left, right), ylim=(0, 1.55 * top), xlabel="eigenvalue $x$")
    ax.set_ylabel(r"spectral density $\rho(x)$")
    ax.fill_between(x, own, color=style.GREY, alpha=0.7, linewidth=0, label="this network")
    style.mark_cut_peaks(ax, x, own, "dimgrey")
    lines = zip(others, picture.labels, style.COLOURS, style.DASHES, strict=False)
    for density, label, colour, dashes in lines:
        label = style.wrapped(ax, label)
        ax.plot(x, density, linewidth=1.4, label=label, color=colour, linestyle=dashes)
        style.mark_cut_peaks(ax, x, density, colour)
    _mark_outliers(ax, picture, top)
    ax.set_title(style.wrapped(ax, picture.title, 0), fontsize="medium", pad=14)
    heading = {"title": "L1 distance from the network", "title_fontsize": "small"}
    ax.legend(loc="best", edgecolor="none", fontsize="small", alignment="left", **heading)
    return ax
