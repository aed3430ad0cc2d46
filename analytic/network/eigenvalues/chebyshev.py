"""The true broadened spectrum of a graph, from a Chebyshev series and random vectors.

Scale the matrix to H, with its spectrum in [-1, 1], and z to s likewise. With w = s - sqrt(s² - 1),

    1/(s - H) = (1 + 2 sum of w^k T_k(H))/sqrt(s² - 1).

Its trace gives the density, as in Eq. (4).
The mean of <v, T_k(H) v> over vectors of random signs is the trace. Since |w| is at most about
1 - eps/radius, the broadening damps the series by itself, and no Jackson kernel is wanted.
"""

import math
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import erfc

from analytic import limits
from analytic.core import blas, exact, threads
from analytic.core.arrays import Complex, Indices, Real
from analytic.core.matrices import Matrix
from analytic.errors import NotConverged
from analytic.network.graph import Graph

#: By default, graphs up to the first size are diagonalised, and up to the second if that is faster.
ALWAYS_EXACT, EXACT_IF_FASTER = 1_500, 8_000
#: A result that has no error bar is diagonalised up to this many nodes: about two seconds.
QUICK_NODES = 3_000
#: The default vectors aim at this L1 error for this eps, and are never fewer than this.
TARGET, AT_EPS, FEWEST = 0.007, 0.05, 16
#: A series without noise ends at terms of this size.
NOISELESS = 1e-12
#: The scatter is measured among at most this many groups of vectors.
GROUPS = 64
#: The series is tapered while its terms fall by this many factors of e. Heuristic.
TAPER = 4
#: The interval is this much wider than the bounds, so that rounding cannot leave [-1, 1].
ROOM = 1.001
#: Terms added for a large eps, where the taper is longer than the series. It is odd, since each
#: product gives two moments after the first.
EXTRA_TERMS = 17
#: The series is summed at this many points at a time, whose powers fit in the cache.
POINTS = 256
#: Single precision serves from this much `work` on, if its rounding is amplified at most this much
#: and stays below this share of the relative noise. All are heuristic.
LONG_WORK, AMPLIFICATION, NOISE_SHARE = 1e8, 2048, 0.25


def checked_vectors(vectors: int) -> int:
    """The number of random vectors that a user asked for."""
    return exact.whole(vectors, "the number of vectors", 2, limits.CHEBYSHEV_VECTORS)


def default_vectors(graph: Graph, matrix: Matrix) -> int:
    """As many vectors as bring the L1 error to TARGET, in whole blocks of eight.

    The variance at x is about rho(x)/(pi eps n vectors). The integral of sqrt(rho) is near
    2.4 sqrt(width), where the width is the standard deviation of the eigenvalues. Weights and
    energies widen the spectrum, and AT_EPS is taken to grow with it.
    """
    degrees = graph.degrees()
    variance = 0.5 if matrix.normalised else degrees.mean() + matrix.edge**2 * degrees.var()
    needed = 2 / np.pi * 2.4**2 * np.sqrt(variance) / (np.pi * AT_EPS * graph.n * TARGET**2)
    return max(FEWEST, 8 * math.ceil(needed / 8))


@dataclass(frozen=True)
class Series:
    """The size of one estimate. The spectrum lies within `radius` of `centre`."""

    centre: float
    radius: float
    eps: float
    vectors: int
    terms: int
    #: The precision of the recurrence.
    dtype: type[np.floating] = np.float64

    @classmethod
    def plan(
        cls, n: int, bounds: tuple[float, float], eps: float, vectors: int, noisy: bool = True
    ) -> "Series":
        """Go on until a term is a hundredth of the relative noise, 1/sqrt(n vectors), if any.

        The terms fall most slowly at the centre, where log(1/|w|) = asinh(eps/radius).
        """
        centre, radius = sum(bounds) / 2, ROOM * max(min(1.0, eps), (bounds[1] - bounds[0]) / 2)
        last = 0.01 / math.sqrt(n * vectors) if noisy else NOISELESS
        e_folds = TAPER / 2 - math.log(last)
        length = e_folds / max(math.asinh(eps / radius), e_folds / 1e18)
        return cls(centre, radius, eps, vectors, 2 * math.ceil(length / 2) + EXTRA_TERMS)

    def in_least_precision(self, graph: Graph) -> "Series":
        """The same in single precision, if it is long and the noise hides the rounding.

        Rounding moves an eigenvalue by a share of the radius, which counts against eps. It also
        adds up along the row of a hub.
        """
        amplification = max(self.radius / self.eps, graph.degrees().max())
        hidden = NOISE_SHARE / math.sqrt(graph.n * self.vectors) / float(np.finfo(np.float32).eps)
        single = self.work(graph) >= LONG_WORK and amplification <= min(AMPLIFICATION, hidden)
        return replace(self, dtype=np.float32) if single else self

    @property
    def rounding(self) -> float:
        """The relative error of one operation in the recurrence."""
        return float(np.finfo(self.dtype).eps)

    def work(self, graph: Graph) -> float:
        """About the nanoseconds of one core in double precision, to weigh against diagonalising."""
        return self.terms * self.vectors * (3 * graph.n + len(graph.neighbour)) / 25

    def taper(self, shift: float = 0.0) -> Real:
        """Weights that fall smoothly to 0, `shift` factors of e before the last term.

        A sharp end would ring across the whole interval, and swamp the density in gaps and tails.
        """
        e_fold = max(2.0, 1 / math.asinh(self.eps / self.radius))
        middle = self.terms - 1 - (TAPER / 2 + shift) * e_fold
        return erfc((np.arange(self.terms) - middle) / (TAPER * e_fold / 9)) / 2


def dense_work(graph: Graph) -> float:
    """About the nanoseconds of one core that diagonalising takes."""
    return graph.n**3 / 20


def is_better_exact(graph: Graph, series: Series, forced: bool) -> bool:
    """Whether to diagonalise instead. `forced` says that the user chose the number of vectors."""
    n = graph.n
    if forced:
        return n <= min(series.vectors, limits.DENSE_NODES)
    return n <= ALWAYS_EXACT or (n <= EXACT_IF_FASTER and dense_work(graph) < series.work(graph))


def random_moments(
    graph: Graph,
    matrix: Matrix,
    series: Series,
    rng: np.random.Generator,
    executor: Executor | None = None,
    nodes: Indices | None = None,
) -> Real:
    """One row of Chebyshev moments for each random vector, on these nodes or on all with an edge.

    If the nodes are no more than the vectors, each has its own unit vector. The mean over those
    has no scatter, and so comes as two equal rows.
    """
    from analytic.network.eigenvalues import recurrence  # numba is slow to import.

    limits.require_at_most(
        series.terms, limits.CHEBYSHEV_TERMS, "the number of Chebyshev terms", "raise eps"
    )
    what, remedy = "the number of terms times vectors", "raise eps, or give fewer vectors"
    limits.require_at_most(series.terms * series.vectors, limits.CHEBYSHEV_PRODUCTS, what, remedy)
    few = nodes.tolist() if nodes is not None and len(nodes) <= series.vectors else []
    operator = recurrence.ScaledMatrix.scaled(
        graph, matrix, series.centre, series.radius, series.dtype, single=len(few) == 1
    )
    width = len(operator.shape)
    if few:
        start = partial(recurrence.unit_vectors, operator)
        seeds = np.resize(few, (math.ceil(len(few) / width), width)).tolist()
    else:
        start = partial(recurrence.random_signs, operator, nodes)
        drawn = rng.integers(2**63, size=math.ceil(series.vectors / recurrence.PER_SEED))
        each = width // recurrence.PER_SEED
        seeds = np.pad(drawn, (0, -len(drawn) % each)).reshape(-1, each).tolist()
    memory = operator.bytes_needed(series.terms)
    spare = 1 if executor is not None else threads.cores() // threads.count(len(seeds), memory)
    worker = partial(recurrence.moments, operator, series.terms // 2, start, spare)
    blocks = threads.share(worker, seeds, "Chebyshev series", executor, memory=memory)
    most = 1 + 1e-4 + series.terms * series.rounding  # |T_k| <= 1 on [-1, 1]
    if not all(abs(block).max() <= most for block in blocks):
        raise NotConverged(
            f"the Chebyshev series grew, so an eigenvalue lies more than {series.radius:g} from "
            f"{series.centre:g}",
            "use dense_density",
        )
    rows = np.concatenate(blocks)
    return np.tile(rows[: len(few)].mean(axis=0), (2, 1)) if few else rows[: series.vectors]


def _power_series(rows: Real, w: Complex) -> Complex:
    """The sum of rows[:, k] w^k, by Horner's rule over blocks, each one matrix product."""
    size = min(256, rows.shape[1])
    powers = np.ones((size + 1, len(w)), complex)
    np.cumprod(np.broadcast_to(w, (size, len(w))), axis=0, out=powers[1:])
    total = np.zeros((len(rows), len(w)), complex)
    for first in reversed(range(0, rows.shape[1], size)):
        block = rows[:, first : first + size]
        total *= powers[size]
        total += (block @ powers[: block.shape[1]].view(float)).view(complex)
    return total


def summed(series: Series, moments: Real, x: Real) -> tuple[Real, Real, Real]:
    """The density at x, its scatter as a standard error, and an estimate of all other error.

    The last is the change from ending the series one factor of e sooner, plus rounding.
    """
    groups = np.array_split(moments, min(GROUPS, len(moments)))
    sizes, mean = np.array([len(group) for group in groups]), moments.mean(axis=0)
    deviations = np.array([group.mean(axis=0) - mean for group in groups])
    taper = series.taper()
    rows = np.vstack([mean * taper, mean * (taper - series.taper(1)), deviations * taper])
    rows[:, 1:] *= 2
    far = 1.79e308 * series.radius  # Further out, s would overflow.

    def at(x: Real) -> Real:
        real = np.clip(x - series.centre, -far, far) / series.radius
        s = real + 1j * (series.eps / series.radius)
        root = np.sqrt(s - 1) * np.sqrt(s + 1)
        w, factor = 0.5 / (s / 2 + root / 2), -1 / root / (np.pi * series.radius)
        values = _power_series(rows, w) * factor
        density = np.maximum(values[0].imag, 0)
        variance = sizes @ values[2:].imag ** 2 / ((len(sizes) - 1) * len(moments))
        shift = series.rounding * series.radius / series.eps * density  # |rho'| <= rho/eps
        rounding = shift + (1e-14 + series.rounding) * (density + abs(factor * w) / (1 - abs(w)))
        return np.array([density, np.sqrt(variance), abs(values[1].imag) + rounding])

    with blas.one_thread(), ThreadPoolExecutor(threads.cores()) as pool:
        result = np.hstack(list(pool.map(at, np.array_split(x, 1 + len(x) // POINTS))))
    return result[0], result[1], result[2]


def estimate(
    graph: Graph,
    matrix: Matrix,
    series: Series,
    x: Real,
    rng: np.random.Generator,
    executor: Executor | None,
    nodes: Indices | None = None,
) -> tuple[Real, Real]:
    """The density at these nodes or at all, and its standard error.

    Each isolated node adds its diagonal entry, exactly.
    """
    chosen = np.arange(graph.n) if nodes is None else nodes
    joined = graph.degrees()[chosen] > 0
    share = np.mean(joined)
    density = scatter = rest = np.zeros(len(x))
    if share and len(x):
        if nodes is None:
            series = series.in_least_precision(graph)
        else:
            nodes = nodes[joined]
        moments = random_moments(graph, matrix, series, rng, executor, nodes)
        density, scatter, rest = summed(series, moments, x)
    levels, counts = np.unique(graph.diagonal(matrix)[chosen[~joined]], return_counts=True)
    density = share * density
    for level, count in zip(levels, counts, strict=True):
        distance = np.hypot(x - level, series.eps)
        density += count / len(chosen) * (series.eps / distance / distance) / np.pi
    return density, share * np.hypot(scatter, rest)
