"""The points behind a plot of a spectrum."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analytic import limits
from analytic.core import arguments
from analytic.core.arrays import Real
from analytic.ensemble.methods import PopulationDynamics, TwoStep
from analytic.errors import InvalidInput, shown
from analytic.models import Model, as_model
from analytic.network import Network

#: The broadening of methods that cannot do without.
EPS = 0.05
#: An unbounded spectrum is shown up to this quantile.
QUANTILE = 0.995


@dataclass(frozen=True)
class Eigenvalues:
    """Stands for the histogram of a network's eigenvalues, by dense diagonalisation."""

    network: Network


@dataclass(frozen=True)
class Curve:
    """A density at ascending x. `atoms` are (position, mass), and `bars` marks a histogram."""

    x: Real
    density: Real
    label: str
    atoms: list[tuple[float, float]] = field(default_factory=list)
    bars: bool = False


def drawable(item: Any) -> Any:
    """One of the things that have a curve. A graph becomes a network, and degrees a model."""
    if isinstance(item, (Network, Eigenvalues, TwoStep, PopulationDynamics)):
        return item
    return Network(item) if hasattr(item, "is_multigraph") else as_model(item)


def _listable(model: Model) -> bool:
    """Whether the model has bands, and few enough degrees to list them."""
    degrees = model.degrees
    many = degrees.is_finite and len(degrees.weights()) > limits.DISTINCT_DEGREES_EXACT
    return model.bounded and not many


def _tail(model: Model) -> float:
    """A far quantile of the nodes that have edges."""
    isolated = sum(mass for position, mass in model.atoms() if not position)
    return float(model.ppf(1 - (1 - QUANTILE) * (1 - isolated)))


def _reach(item: Any) -> float:
    if isinstance(item, Eigenvalues):
        return _reach(item.network)
    if isinstance(item, Network):  # The far tail is left out, so the largest hubs may be merged.
        return 1.2 * _tail(as_model(np.minimum(item.degrees(), 1000))) if item.n_edges else 1.0
    if not isinstance(item, Model):
        return 1.1 * _reach(item.model)
    if not _listable(item):
        return float(item.edge_bounds("moments").upper) if item.bounded else _tail(item)
    left, right = [(0, 0), *item.bands()][-1]
    if right > 4 * np.sqrt(float(item.degrees.mean())) and left < (tail := _tail(item)) / 2:
        right = min(right, 2 * tail)  # Hubs have drawn the last band out into a long, low tail.
    return float(max([right, *(position for position, _ in item.atoms())]))


def plot_range(*items: Any) -> float:
    """The x for which [-x, x] shows every band and atom, or all but the far tails, of each item."""
    return 1.08 * max(_reach(drawable(item)) for item in items)


def _through_bands(model: Model, low: float, high: float) -> Real:
    """An even grid, and points that crowd to both ends of every band, however narrow it is."""
    points = [np.linspace(low, high, 801 if model.bounded else 3001)]
    if _listable(model):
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
    counts, ends = np.histogram(network.eigenvalues(), bins, (low, high))
    density = counts / (network.n_nodes * np.diff(ends))
    return Curve((ends[1:] + ends[:-1]) / 2, density, "eigenvalues", bars=True)


def curve(item: Any, x: Any = None, eps: Any = None) -> Curve:
    """What `plot` draws for one item.

    `x` is a grid, or a pair (low, high) within which the points are chosen. Without `eps`, a model
    is exact and everything else is broadened by 0.05.

    >>> curve("0,3").atoms
    [(0.0, 0.5)]
    """
    item = drawable(item)
    grid = np.array([-1, 1]) * plot_range(item) if x is None else np.unique(arguments.real_array(x))
    if len(grid) < 2:
        raise InvalidInput(f"x is {shown(x)}; give a pair (low, high), or a grid of points")
    low, high = grid[0], grid[-1]
    if isinstance(item, Eigenvalues):
        return _histogram(item.network, low, high)
    is_model = isinstance(item, Model)
    eps = arguments.float_broadening(EPS * (not is_model) if eps is None else eps, not is_model)
    if len(grid) == 2 and is_model and not eps:
        grid = _through_bands(item, low, high)
    elif len(grid) == 2:
        most = {PopulationDynamics: 161, TwoStep: 601, Network: 1201}.get(type(item), 20_001)
        grid = np.linspace(low, high, int(min(most, max(201, 2 * (high - low) / eps))) | 1)
    if isinstance(item, Network):
        label = f"message passing, {item.n_nodes:,} nodes"
    elif is_model:
        label = f"{item.title}, {item.degrees}"
    else:
        label = f"{item.title}, {item.model.degrees}"
    label += f" (ε = {eps:g})" if eps else ""
    atoms = [] if eps else [atom for atom in item.atoms() if low <= atom[0] <= high]
    return Curve(grid, item.density(grid, eps), label, atoms)
