"""The points behind a plot of a spectrum."""

import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analytic.core import arguments
from analytic.core.arrays import Real
from analytic.ensemble.methods import PopulationDynamics, TwoStep
from analytic.ensemble.spectrum import Ensemble
from analytic.errors import AnalyticError, AnalyticWarning, InvalidInput, shown
from analytic.models import ConfigurationModel, Model
from analytic.network import Network
from analytic.plotting.ranges import Eigenvalues as Eigenvalues  # Released pickles look here.
from analytic.plotting.ranges import Estimate, drawable, listable, plot_span

#: The broadening of methods that cannot do without.
EPS = 0.05
#: The error allowed to the true spectrum in a picture.
TOLERANCE = 1e-4

_MOST_POINTS = {PopulationDynamics: 161, TwoStep: 601, Ensemble: 601, Network: 1201}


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


def _through_bands(model: Model, low: float, high: float) -> Real:
    """An even grid, and points that crowd to both ends of every band, however narrow it is."""
    points = [np.linspace(low, high, 801 if model.bounded else 3001)]
    if listable(model):
        bands = model.bands()
        shares = (
            np.sin(np.linspace(0, np.pi / 2, 2 + max(20, 400 // max(1, len(bands))))[1:-1]) ** 2
        )
        for left, right in bands:
            points += [
                left + (right - left) * shares,
                np.nextafter([left, right], [-np.inf, np.inf]),
            ]
    x = np.unique(np.concatenate(points))
    return x[(x >= low) & (x <= high)]


def _histogram(network: Network, low: float, high: float) -> Curve:
    bins = int(np.clip(np.sqrt(network.n_nodes), 9, 151)) | 1  # Odd, so that 0 is inside a bin.
    counts, ends = np.histogram(network.eigenvalues().round(10), bins, (low, high))
    density = counts / (network.n_nodes * np.diff(ends))
    return Curve((ends[1:] + ends[:-1]) / 2, density, "eigenvalues", bars=True)


def _is_exact(model: Model) -> bool:
    """Whether the approximation is the true spectrum: for one degree, isolated nodes aside."""
    degrees = model.degrees
    regular = degrees.is_finite and len(degrees.weights().keys() - {0}) == 1
    return regular and isinstance(model, ConfigurationModel)


def _label(item: Any) -> str:
    if isinstance(item, (Network, Estimate)):
        network = item if isinstance(item, Network) else item.network
        method = "message passing" if item is network else "true spectrum"
        return f"{method}, {network.n_nodes:,} nodes"
    approximate = isinstance(item, Model) and not _is_exact(item)
    return f"{item.title}{' in the approximation' * approximate}, {item.degrees}"


def _note(model: Model, atoms: list[tuple[float, float]]) -> str:
    """The approximation's atoms, and the gap that leaves open, are not those of a graph."""
    if not _is_exact(model) and (atoms or model.measures().q.at_origin() != 0):
        with suppress(AnalyticError):  # Not every model has a true ensemble.
            mass = float(Ensemble(model).nullity())
            return f"atoms and gaps are the approximation's; the true mass at 0 is {mass:.3g}"
    return ""


def _of_model(model: Model, grid: Real, eps: float, label: str) -> Curve:
    measures, atoms = model.measures(), []
    if not eps and measures.laplacian and not listable(model):
        label += ", without its atoms"
    elif not eps:
        atoms = [atom for atom in model.atoms() if grid[0] <= atom[0] <= grid[-1]]
    with warnings.catch_warnings(record=True, action="always", category=AnalyticWarning) as comb:
        density = model.density(grid, eps)
    comb = [caught for caught in comb if caught.category is AnalyticWarning]
    notes = [_note(model, atoms), "its tail is a comb of bands too narrow to draw" * bool(comb)]
    return Curve(grid, density, label, atoms, note="\n".join(filter(None, notes)))


def curve(item: Any, x: Any = None, eps: Any = None) -> Curve:
    """What `plot` draws for one item.

    x: a grid, or a pair (low, high) within which the points are chosen.
    eps: the broadening. Without it, a model has none and everything else has 0.05.

    An `Ensemble` is solved to 1e-4, and the rest to their usual accuracy.

    >>> curve("0,3").atoms
    [(0.0, 0.5)]
    """
    item = drawable(item)
    grid = np.array(plot_span(item)) if x is None else np.unique(arguments.real_array(x))
    if len(grid) < 2:
        raise InvalidInput(f"x is {shown(x)}; give a pair (low, high), or a grid of points")
    low, high = grid[0], grid[-1]
    if isinstance(item, Eigenvalues):
        return _histogram(item.network, low, high)
    is_model = isinstance(item, Model)
    eps = EPS * (not is_model) if eps is None else eps
    eps = arguments.float_broadening(eps, not isinstance(item, (Model, Ensemble)))
    if len(grid) == 2 and is_model and not eps:
        grid = _through_bands(item, low, high)
    elif len(grid) == 2:
        fine = 2 * (high - low) / eps if eps else 0
        grid = np.linspace(
            low, high, int(min(_MOST_POINTS.get(type(item), 20_001), max(201, fine))) | 1
        )
    label = _label(item) + (f" (ε = {eps:g})" if eps else "")
    if is_model:
        return _of_model(item, grid, eps, label)
    if isinstance(item, Estimate):
        return Curve(grid, item.network.estimate(grid, eps, seed=item.seed)[0], label)
    accuracy = {"tolerance": TOLERANCE} if isinstance(item, Ensemble) else {}
    return Curve(grid, item.density(grid, eps, **accuracy), label)
