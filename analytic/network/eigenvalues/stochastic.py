"""The mean of a function over a large graph's spectrum, from random vectors.

For any polynomial p, and any eigenvalues that are known,

    Tr f(M) = Tr p(M) + sum over the known of (f - p) + sum over the others of (f - p).

Chebyshev moments of random vectors estimate the first term. The known eigenvalues are those at
either end where f is large or singular. p follows f between them and stays level beyond, so they
add little to the scatter: this deflates them without their eigenvectors. The last term is the bias.
It is bounded by integrating |f - p| against the density that the same moments give.
"""

import math

import numpy as np
from gmpy2 import mpfr
from scipy.fft import dct

from analytic import limits
from analytic.core.arrays import Complex, Real
from analytic.core.matrices import Matrix
from analytic.core.precision import working
from analytic.errors import NotConverged
from analytic.network.eigenvalues import chebyshev, eigensolver, means
from analytic.network.eigenvalues.eigensolver import Components, End
from analytic.network.graph import Graph, rounding_error, spectral_bounds, with_zeros
from analytic.numeric.means.breaks import breaks
from analytic.numeric.means.integrand import Integrand

#: The default number of vectors, and the most eigenvalues deflated at one end, beside zeros.
VECTORS, DEFLATED = 32, 16
#: The relative residual of the search for those that are worth deflating.
ROUGH = 1e-3
#: Beside a hard end it errs by ROUGH * LIFT, so it cannot place an offset below this to 1%.
NEAR = 100 * ROUGH * eigensolver.LIFT
#: The series starts with this many terms, and doubles until its bias is half the scatter.
FIRST_TERMS = 128
#: It stops short once it costs this many nanoseconds for each vector, with at least so many terms.
#: A bias above LOOSE times the mean of |f| is then refused.
WORK, ENOUGH_TERMS, LOOSE = 5e8, 1024, 0.02
#: f is sampled at the angles of this many Chebyshev nodes.
ANGLES = np.pi * (np.arange(2 * limits.MEAN_TERMS) + 0.5) / (2 * limits.MEAN_TERMS)
#: The rounding of a sum of the series, relative to the largest value of f.
ROUNDING = 1e-13


def _deflated(
    parts: Components, f: Integrand, end: End, bound: float, inner: Real
) -> tuple[Real, float]:
    """The eigenvalues to deflate at one end, and a point that no other passes.

    One is worth it if it alone may scatter as much as n at the typical points `inner`, or if it is
    too near a hard end for a rough search to place it.
    """
    typical = np.nan_to_num(abs(means.pointwise(f, inner)), posinf=0).max()
    heavy = math.sqrt(parts.graph.n) * typical
    at, beside = means.pointwise(f, bound + (inner.mean() - bound) * np.array([0, 1e-12])).tolist()
    if abs(at) <= heavy and abs(at - beside) <= ROUGH * typical:
        return np.empty(0), bound
    for wanted in (2, DEFLATED):
        wanted = min(wanted + end.hard * len(parts.large), limits.EXTREMES)
        found = parts.outermost(end, wanted, ROUGH)
        offsets = (found - end.origin) / end.unit
        light = abs(means.pointwise(f, found)) <= heavy
        count = np.flatnonzero(~light | end.hard & (offsets < NEAR)).max(initial=-1) + 1
        if count < len(found):
            edge = end.origin + end.unit * (offsets[count] - 10 * ROUGH * abs(offsets[count]))
            return parts.outermost(end, count) if count else found[:0], edge
    found = parts.outermost(end, count)
    return found, found[-1]


def _masses(moments: Real) -> Real:
    """The share of the spectrum at each of ANGLES, by Jackson's kernel, which keeps it positive."""
    m = len(moments) + 1
    k = np.arange(m - 1) * np.pi / m
    kernel = (1 - k / np.pi) * np.cos(k) + np.sin(k) / (m * np.tan(np.pi / m))
    return abs(dct(moments * kernel, 3, len(ANGLES))) / len(ANGLES)


def _breaks(f: Integrand, low: float, high: float) -> Real:
    """Where a grid may miss the worst of f: at the ends, at its breaks, and between those."""
    with working(means.BITS):
        found = np.array(breaks(f, [(mpfr(low), mpfr(high))]) if low < high else [], float)
    found = np.unique(np.clip(found, low, high))
    return np.unique([low, *found, *(found[1:] + found[:-1]) / 2, high])


class Expansion:
    """The Chebyshev series of f/scale, which stays level outside the range from low to high."""

    def __init__(self, f: Integrand, centre: float, radius: float, low: float, high: float) -> None:
        special = _breaks(f, low, high)
        points = np.append(special, np.clip(centre + radius * np.cos(ANGLES), low, high))
        values = np.append(means.pointwise(f, special), means.on_grid(f, points[len(special) :]))
        if not np.isfinite(values).all():
            raise NotConverged(
                f"f has no finite value at {points[~np.isfinite(values)][0]:.12g}, where there "
                "may be an eigenvalue",
                "give f a value there with Piecewise",
            )
        self.scale = float(abs(values).max()) or 1.0  # Squares of the values may overflow.
        self.at_special, self.on_grid = np.split(values / self.scale, [len(special)])
        self.special = np.arccos((special - centre) / radius)
        self.coefficients = dct(self.on_grid) / len(ANGLES)
        self.coefficients[0] /= 2

    def cut(self, terms: int) -> Complex:
        """p. A taper on the upper half keeps its error near the places where f is not smooth."""
        k = np.arange(terms + 1)
        return np.asarray(self.coefficients[k] * np.sin(np.pi * np.maximum(k / terms, 0.5)) ** 2)

    def bias(self, p: Complex, moments: Real) -> tuple[float, float]:
        """The means of |f - p|, on the high side, and of |f|, over the spectrum of the moments."""
        masses, k = _masses(moments), np.arange(len(p))
        misses = abs(self.on_grid - (dct(p, 3, len(ANGLES)) + p[0]) / 2)
        # The kernel spreads an atom over about this angle, and it may sit right on a break.
        near = np.array([masses[abs(ANGLES - a) < 2 * np.pi / k[-1]].sum() for a in self.special])
        at_breaks = abs(self.at_special - np.cos(np.outer(self.special, k)) @ p)
        return 2 * masses @ misses + near @ at_breaks, float(masses @ abs(self.on_grid))


def is_longest(series: chebyshev.Series, graph: Graph) -> bool:
    """Whether the series has cost enough, or twice its terms would pass a limit."""
    terms, vectors = series.terms - 1, series.vectors
    costly = terms >= ENOUGH_TERMS and series.work(graph) > WORK * vectors
    return costly or 2 * terms > min(limits.MEAN_TERMS, limits.CHEBYSHEV_PRODUCTS / vectors - 2)


def _by_series(
    parts: Components, f: Integrand, vectors: int, rest: float
) -> tuple[complex, float, float]:
    """The mean of f, its error and the mean of |f|, where all components are large.

    Eigenvalues outside this graph add `rest` to the mean of |f|.
    """
    graph, matrix = parts.graph, parts.matrix
    bounds, diagonal = spectral_bounds(graph, matrix), graph.diagonal(matrix)
    centre, radius = sum(bounds) / 2, chebyshev.ROOM * (bounds[1] - bounds[0]) / 2
    entries = graph.off_diagonal(matrix).data / radius
    width = radius * math.sqrt((diagonal / radius).var() + entries @ entries / graph.n)
    inner = np.clip(diagonal.mean() + width * np.linspace(-1, 1, 4) / 2, *bounds)
    (lowest, low), (highest, high) = (
        _deflated(parts, f, end, bound, inner)
        for end, bound in zip(End.both(graph, matrix), bounds, strict=True)
    )
    known = np.append(lowest, highest)
    errors = rounding_error(graph, matrix) + eigensolver.TOLERANCE * abs(known)
    deflated = means.share(f, known, errors, 1 / graph.n)

    expansion = Expansion(f, centre, radius, low, high)
    scale, known = expansion.scale, np.arccos((known - centre) / radius)
    terms, seed = FIRST_TERMS, parts.rng.integers(2**63)
    while True:
        series = chebyshev.Series(centre, radius, 0.0, vectors, terms + 1)
        moments = chebyshev.random_moments(graph, matrix, series, np.random.default_rng(seed))
        p = expansion.cut(terms)
        samples, (bias, size) = moments @ p, expansion.bias(p, moments.mean(axis=0))
        scatter, size = samples.std(ddof=1) / math.sqrt(vectors), scale * size + deflated.size
        if bias <= max(scatter / 2, ROUNDING):
            break
        if is_longest(series, graph):
            if scale * bias <= LOOSE * (size + rest):
                break
            raise NotConverged(
                f"after {terms:,} terms the series for f may still be off by {scale * bias:.2g}, "
                "as when f jumps or diverges at a repeated eigenvalue",
                "move or smooth that place, or use expect",
            )
        terms *= 2
    means.require_stable(deflated, size + rest)
    series_part = (
        samples.mean() - (np.cos(np.outer(known, np.arange(terms + 1))) @ p).sum() / graph.n
    )
    error = math.hypot(scale * math.hypot(scatter, bias, ROUNDING), deflated.error, ROUNDING * size)
    return scale * series_part + deflated.value, error, size


def estimate(
    graph: Graph, matrix: Matrix, f: Integrand, vectors: int, rng: np.random.Generator
) -> tuple[float | complex, float]:
    """`Network.estimate_mean`. Small components are diagonalised."""
    labels = graph.components()
    large = np.bincount(labels)[labels] > eigensolver.DENSE
    known, weight = means.Share(0, 0, 0), float(large.mean())
    if not large.all():
        small = graph.induced(~large)
        values = np.sort(np.concatenate(Components(small, matrix, rng).dense, None))
        values = with_zeros(small, matrix, values, np.arange(small.n))
        known = means.share(f, values, rounding_error(small, matrix), 1 / graph.n)
    value, error, size = 0j, 0.0, 0.0
    if weight:
        parts = Components(graph.induced(large), matrix, rng)
        value, error, size = _by_series(parts, f, vectors, known.size / weight)
    means.require_stable(known, weight * size)
    return means.number(known.value + weight * value), math.hypot(known.error, weight * error)
