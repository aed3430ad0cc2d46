"""The points behind a plot of a spectrum, and their range."""

import math
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import cast

import numpy as np

from analytic.core import arguments
from analytic.core.aliases import NumberLike, Points
from analytic.core.arrays import Real
from analytic.core.spectrum import COARSE_EPS, Spectrum
from analytic.ensemble.spectrum import Ensemble
from analytic.errors import AnalyticError, AnalyticWarning, InvalidInput, NotConverged, shown
from analytic.models import Model
from analytic.models.local import LocalModel
from analytic.models.of_equation import EquationSpectrum
from analytic.models.of_system import SystemSpectrum
from analytic.network.spectra import as_spectrum
from analytic.network.views import Eigenvalues as Eigenvalues  # Released pickles look here.

#: The error allowed to the true spectrum in a picture, where the weights are 1.
TOLERANCE = 1e-4
#: The bands and atoms of a structured model are sought if its classes of nodes and the corners of
#: its links are at most so many together. That takes up to a few seconds.
MOST_PARTS = 16
#: The even grid of a bounded model without broadening.
EVEN_POINTS = 801
_DOUBTFUL = "atoms and gaps are the approximation's"


@dataclass(frozen=True)
class Curve:
    """A density at ascending x. `atoms` are (position, mass), and `bars` marks a histogram.

    A `note` warns of what the curve shows that no graph has.
    """

    x: Real
    density: Real
    label: str
    atoms: list[tuple[float, float]] = field(default_factory=list)
    bars: bool = False
    note: str = ""
    eps: float = 0


def drawable(item: object) -> Spectrum:
    """A spectrum as it is, a graph as a network, and degrees as a model."""
    return as_spectrum(item)


def plot_span(*items: object) -> tuple[float, float]:
    """The (low, high) that shows every band and atom, or all but the far tails, of each item.

    >>> from analytic import ConfigurationModel
    >>> [round(end, 2) for end in plot_span(ConfigurationModel(5, matrix="laplacian"))]
    [-0.36, 9.36]
    """
    lows, highs = zip(*(drawable(item).span() for item in items), strict=True)
    return min(lows), max(highs)


def plot_range(*items: object) -> float:
    """The x for which [-x, x] holds `plot_span`.

    >>> round(plot_range(5), 2)
    4.32
    """
    return max(map(abs, plot_span(*items)))


def _through_bands(bands: Sequence[tuple[float, float]], even: Real) -> Real:
    """An even grid, and points that crowd to both ends of every band, however narrow it is."""
    points = [even]
    shares = np.sin(np.linspace(0, np.pi / 2, 2 + max(20, 400 // max(1, len(bands))))[1:-1]) ** 2
    for left, right in bands:
        points += [left + (right - left) * shares, np.nextafter([left, right], [-np.inf, np.inf])]
    x = np.unique(np.concatenate(points))
    return x[(x >= even[0]) & (x <= even[-1])]


def _histogram(item: Eigenvalues, low: float, high: float) -> Curve:
    network = item.network
    bins = int(np.clip(np.sqrt(network.n_nodes), 9, 151)) | 1  # Odd, so that 0 is inside a bin.
    unit = 2.0 ** round(math.log2(high - low))  # Rounding keeps equal eigenvalues in one bin.
    counts, ends = np.histogram(
        np.round(network.eigenvalues() / unit, 10) * unit, bins, (low, high)
    )
    density = counts / (network.n_nodes * np.diff(ends))
    return Curve((ends[1:] + ends[:-1]) / 2, density, item.label, bars=True)


def _note(model: EquationSpectrum, atoms: list[tuple[float, float]]) -> str:
    """The approximation's atoms, and the gap that leaves open, are not those of a graph."""
    if not model.exact and (atoms or model._measures.q.at_origin() != 0):
        if not isinstance(model, Model):
            return _DOUBTFUL
        with suppress(AnalyticError):  # Not every model has a true ensemble.
            mass = float(Ensemble(model).nullity())
            return f"{_DOUBTFUL};\nthe ensemble's true mass at 0 is {mass:.3g}"
    return ""


def _of_model(model: EquationSpectrum, grid: Real, eps: float, label: str) -> Curve:
    measures, atoms = model._measures, []
    if not eps and not (measures.even or measures.listable):
        label += ", without its atoms"
    elif not eps:
        atoms = [atom for atom in model.atoms() if grid[0] <= atom[0] <= grid[-1]]
    with warnings.catch_warnings(record=True, action="always", category=AnalyticWarning) as comb:
        density = model.density(grid, eps)
    comb = [caught for caught in comb if caught.category is AnalyticWarning]
    notes = [_note(model, atoms), "its tail is a comb of bands too narrow to draw" * bool(comb)]
    return Curve(grid, density, label, atoms, note="\n".join(filter(None, notes)), eps=eps)


def _is_small(model: SystemSpectrum) -> bool:
    if not model.bounded:
        return False
    nodes, links = model._structure.nodes, model._structure.links
    classes = sum(math.prod(len(k.weights()) for _, k in group.stubs) for group in nodes)
    return classes + sum(len(link.kinds) for link in links) <= MOST_PARTS


def _of_structure(model: SystemSpectrum, grid: Real) -> Curve:
    """Without broadening, and with its atoms."""
    atoms = [atom for atom in model.atoms() if grid[0] <= atom[0] <= grid[-1]]
    if len(grid) == 2:
        grid = _through_bands(model.bands(), np.linspace(grid[0], grid[1], EVEN_POINTS))
    doubtful = not model.exact and (atoms or len(model.bands()) > 1)
    note = _DOUBTFUL * bool(doubtful)
    return Curve(grid, model.density(grid), model.label, atoms, note=note)


def _usual_eps(spectrum: Spectrum) -> float:
    """0 if it is sharp. Otherwise it follows the weights, or energies that dwarf them."""
    # At a rare degree, most of the mass may lie in the comb of an unbounded spectrum.
    comb = isinstance(spectrum, LocalModel) and not spectrum._measures.bounded
    if spectrum.sharp and not comb:
        return 0
    eps = float(f"{spectrum.chosen_eps(None, COARSE_EPS):.1g}")
    low, high = spectrum.span() if spectrum.extent() else (0, 0)
    decades = math.log10((high - low) / (100 * eps) or 1)
    return float(eps * 10.0 ** round(decades)) if abs(decades) > 1 else eps


def curve(item: object, x: Points = None, eps: NumberLike | None = None) -> Curve:
    """What `plot` draws for one item.

    x: a grid, or a pair (low, high) within which the points are chosen.
    eps: the broadening. Without it, a model has none, unless it is a `StructuredModel` that is too
        large for a quick search of its atoms, or a local spectrum with no top. All else has 0.05
        times the root mean square of any weights, to one digit, and times a power of ten if its
        spectrum is far wider than that.

    An `Ensemble` is solved to 1e-4, and the rest to their usual accuracy.

    >>> curve("0,3").atoms
    [(0.0, 0.5)]
    """
    spectrum = drawable(item)
    grid = np.array(spectrum.span()) if x is None else np.unique(arguments.real_array(x))
    if len(grid) < 2:
        raise InvalidInput(f"x is {shown(x)}", "give a pair (low, high), or a grid of points")
    low, high = grid[0], grid[-1]
    if spectrum.histogram:
        return _histogram(cast(Eigenvalues, spectrum), low, high)
    asked = _usual_eps(spectrum) if eps is None else eps
    width = arguments.float_broadening(asked, spectrum.needs_eps)
    if isinstance(spectrum, SystemSpectrum) and (eps is None or not width) and _is_small(spectrum):
        with suppress(NotConverged):
            return _of_structure(spectrum, grid)
    if len(grid) == 2 and spectrum.sharp and not width:
        model = cast(EquationSpectrum, spectrum)
        even = np.linspace(low, high, EVEN_POINTS if model.bounded else 3001)
        grid = _through_bands(model.bands() if model._measures.listable else [], even)
    elif len(grid) == 2:
        fine = 2 * (high - low) / width if width else 0
        grid = np.linspace(low, high, int(min(spectrum.most_points, max(201, fine))) | 1)
    label = spectrum.label + (f" (ε = {width:g})" if width else "")
    if spectrum.sharp:
        return _of_model(cast(EquationSpectrum, spectrum), grid, width, label)
    label += ", without any atoms" * (not width)
    density = spectrum.density_within(grid, width, TOLERANCE / spectrum.weight_scale())
    return Curve(grid, density, label, eps=width)
