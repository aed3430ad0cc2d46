"""The things that can be drawn, and the range of x that shows each."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analytic import limits
from analytic.core import matrices
from analytic.ensemble.base import Method
from analytic.models import Model, as_model
from analytic.network import Network

#: An unbounded spectrum is shown up to this quantile.
QUANTILE = 0.995


@dataclass(frozen=True)
class _View:
    network: Network

    @property
    def matrix(self) -> str:
        """The matrix of the network."""
        return self.network.matrix


@dataclass(frozen=True)
class Eigenvalues(_View):
    """Stands for the histogram of a network's eigenvalues, by dense diagonalisation."""


@dataclass(frozen=True)
class Estimate(_View):
    """Stands for a network's true spectrum, loops and all: `Network.estimate` with this seed."""

    seed: int = 0


def drawable(item: Any) -> Any:
    """One of the things that have a curve. A graph becomes a network, and degrees a model."""
    if isinstance(item, (Network, _View, Method)):
        return item
    return Network(item) if hasattr(item, "is_multigraph") else as_model(item)


def listable(model: Model) -> bool:
    """Whether the model has bands, and few enough degrees to list them."""
    measures = model.measures()
    degrees = measures.q.degrees
    most = (
        limits.DISTINCT_DEGREES_LAPLACIAN if measures.laplacian else limits.DISTINCT_DEGREES_EXACT
    )
    return degrees.bounded and not (degrees.is_finite and len(degrees.weights()) > most)


def _tail(model: Model) -> float:
    """A far quantile of the nodes that have edges."""
    isolated = sum(mass for position, mass in model.atoms() if not position)
    return float(model.ppf(1 - (1 - QUANTILE) * (1 - isolated)))


def _adjacency_reach(item: Any) -> float:
    if isinstance(item, Network):  # The far tail is left out, so the largest hubs may be merged.
        return 1.2 * _tail(as_model(np.minimum(item.degrees(), 1000))) if item.n_edges else 1.0
    if not isinstance(item, Model):
        return 1.1 * _adjacency_reach(item.model)
    if not listable(item):
        return float(item.edge_bounds("moments").upper) if item.bounded else _tail(item)
    left, right = [(0, 0), *item.bands()][-1]
    if right > 4 * np.sqrt(float(item.degrees.mean())) and left < (tail := _tail(item)) / 2:
        right = min(right, 2 * tail)  # Hubs have drawn the last band out into a long, low tail.
    return float(max([right, *(position for position, _ in item.atoms())]))


def _laplacian_reach(item: Any) -> float:
    """Each node puts an eigenvalue near its degree, so a quantile of the degrees sets the range."""
    if isinstance(item, Network):
        degree = np.quantile(item.degrees(), QUANTILE, method="higher")
    else:
        model = item if isinstance(item, Model) else item.model
        model.degrees.require_numbers("a plot")
        degrees, weights = model.degrees.law.float_table(limits.SERIES_TERMS)
        degree = degrees[np.searchsorted(np.cumsum(weights), QUANTILE * weights.sum())]
        degree += 3 * np.sqrt(degree) * model.poisson_edges
        if item is model and len(degrees) <= 12:
            return max(x for pair in (*model.bands(), *model.atoms()) for x in pair)
    return float(max(2, degree + 2 * np.sqrt(degree)))


def _span(item: Any) -> tuple[float, float]:
    item = item.network if isinstance(item, _View) else item
    if item.matrix == matrices.ADJACENCY:
        reach = 1.08 * _adjacency_reach(item)
        return -reach, reach
    if item.matrix == matrices.LAPLACIAN:
        reach = _laplacian_reach(item)
        return -0.04 * reach, 1.04 * reach
    # For Chung–Lu with a mean degree below 4, the approximation's semicircle leaves [0, 2].
    wide = isinstance(item, Model) and item.poisson_edges
    reach = 1.08 * max(1, item.bands()[-1][1] - 1 if wide else 1)
    return 1 - reach, 1 + reach


def plot_span(*items: Any) -> tuple[float, float]:
    """The (low, high) that shows every band and atom, or all but the far tails, of each item.

    >>> from analytic import ConfigurationModel
    >>> [round(end, 2) for end in plot_span(ConfigurationModel(5, matrix="laplacian"))]
    [-0.36, 9.36]
    """
    lows, highs = zip(*(_span(drawable(item)) for item in items), strict=True)
    return min(lows), max(highs)


def plot_range(*items: Any) -> float:
    """The x for which [-x, x] holds `plot_span`.

    >>> round(plot_range(5), 2)
    4.32
    """
    return max(map(abs, plot_span(*items)))
