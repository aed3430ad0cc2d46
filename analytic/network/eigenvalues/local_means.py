"""The mean of a function over a local spectrum of a graph: the diagonal of f(M) at some nodes."""

import math
from typing import NamedTuple

import numpy as np

from analytic import limits
from analytic.core.arrays import Indices, Real
from analytic.core.matrices import Matrix
from analytic.errors import NotConverged
from analytic.network.eigenvalues import chebyshev, means
from analytic.network.eigenvalues.stochastic import (
    ENOUGH_TERMS,
    FIRST_TERMS,
    ROUNDING,
    VECTORS,
    Expansion,
    is_longest,
)
from analytic.network.graph import Graph, rounding_error, spectral_bounds
from analytic.numeric.means.integrand import Integrand

#: The error of an entry of an eigenvector, on the high side.
ENTRY_ERROR = 1e-14
#: A random error counts as this many standard errors.
SIGMAS = 4
#: No more vectors are taken once they would cost this many nanoseconds.
MOST_WORK = 1e11


class Lines(NamedTuple):
    """Eigenvalues, and the mean square of each eigenvector on the chosen nodes."""

    values: Real
    weights: Real

    def share(self, f: Integrand, error: float) -> means.Share:
        """Where f has no value, a weight that is only rounding counts as 0."""
        sizes = abs(means.pointwise(f, self.values))
        kept = np.isfinite(sizes) | (self.weights > (100 * ENTRY_ERROR) ** 2)
        found = means.share(f, self.values[kept], error, self.weights[kept])
        doubt = ENTRY_ERROR * (2 * np.sqrt(self.weights[kept]) + ENTRY_ERROR)
        return found._replace(error=found.error + float(np.nan_to_num(sizes[kept]) @ doubt))


def _by_series(
    graph: Graph, matrix: Matrix, nodes: Indices, f: Integrand, tolerance: float
) -> complex:
    """Terms are added until the bias is lost, and then vectors until the scatter is."""
    low, high = spectral_bounds(graph, matrix)
    centre, radius = (low + high) / 2, (high - low) / 2 or 1  # Room would put a kink in f.
    expansion, terms, vectors = Expansion(f, centre, radius, low, high), FIRST_TERMS, VECTORS
    while True:
        series = chebyshev.Series(centre, radius, 0.0, min(vectors, len(nodes)), terms + 1)
        rng, p = np.random.default_rng(0), expansion.cut(terms)
        moments = chebyshev.random_moments(graph, matrix, series, rng, nodes=nodes)
        samples, (bias, size) = moments @ p, expansion.bias(p, moments.mean(axis=0))
        scatter, allowed = SIGMAS * samples.std(ddof=1) / math.sqrt(len(samples)), tolerance * size
        if allowed < 2 * ROUNDING:
            cause = f"f reaches {expansion.scale:.2g} on the spectrum, and rounding hides its mean"
            raise NotConverged(cause, "use moment for powers of x, or a function that grows less")
        # Without noise, terms are cheap at first, so there they go beyond the tolerance.
        worth = bias > allowed / 3 or not scatter and terms < ENOUGH_TERMS and bias > ROUNDING
        if worth and not is_longest(series, graph):
            terms *= 2
            continue
        if bias + scatter <= allowed:
            return complex(expansion.scale * samples.mean())
        if bias > 0.9 * allowed:
            raise NotConverged(
                f"after {terms:,} terms the series for f may still be off by {bias / size:.2g} of "
                "the mean of |f|, as when f jumps or bends at a repeated eigenvalue",
                "raise tolerance, or move or smooth that place",
            )
        vectors = min(len(nodes), math.ceil(1.3 * vectors * (scatter / (allowed - bias)) ** 2))
        work = series.work(graph) * vectors / series.vectors
        if work > MOST_WORK or vectors * series.terms > limits.CHEBYSHEV_PRODUCTS:
            raise NotConverged(
                f"the tolerance {tolerance:g} would take {vectors:,} random vectors", "raise it"
            )


def by_series(
    graph: Graph, matrix: Matrix, nodes: Indices, f: Integrand, tolerance: float
) -> float | complex:
    """The mean to within `tolerance` times that of |f|. Isolated nodes add their own entries."""
    joined = graph.degrees()[nodes] > 0
    alone = graph.diagonal(matrix)[nodes[~joined]]
    total = means.share(f, alone, rounding_error(graph, matrix), 1 / len(nodes)).value
    if joined.any():
        total += joined.mean() * _by_series(graph, matrix, nodes[joined], f, tolerance)
    return means.number(total)
