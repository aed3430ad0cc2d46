"""Population dynamics: sample the messages of an infinite random graph, as they truly are.

Each member of a population is renewed in turn as g = 1/(z - sum of k random members), with k drawn
from q. That is the paper's Eq. (9) for g = z h. One more member in the same sum makes a node of
degree k + 1, Eq. (12), which measures the density. For the Laplacians z gives way to a term that
depends on the degree, as in `equation`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_toeplitz

from analytic.core.arrays import Complex, Indices, Real
from analytic.core.matrices import Matrix
from analytic.core.threads import Job
from analytic.core.vectors import LANES, WIDTH, kernel, load, slots, splat, store
from analytic.errors import NotConverged

#: Sweeps in the shortest run, of which the first quarter is discarded. A run doubles as needed.
SWEEPS, DOUBLINGS = 256, 7
#: A run must keep this many autocorrelation times.
CORRELATION_TIMES = 25
#: The mean of the eighth of a run before the part kept may differ from the mean of that part by
#: this many standard errors of the latter. Their difference has sqrt(7), so this is 3.4 of its own.
DRIFT = 9
#: A degree that a run expects to draw less often than this has a 5% chance or more to be missed.
FEW_DRAWS = 3
BLOCK = 2**18  # random indices drawn at a time


@kernel
def _renew(g: Real, first: int, picks: Indices, z: Real, weight: float, total: Real) -> None:
    """Renew one member by Eq. (9) for each row of picks, and add up -Im of the node it makes."""
    x, eps, one, found = load(z, 0), load(z, LANES), splat(1.0), splat(0.0)
    k = picks.shape[1] - 1
    for row in range(len(picks)):
        a, b = x, eps
        for column in range(k):
            at = WIDTH * picks[row, column]
            a, b = a - load(g, at), b - load(g, at + LANES)
        at = WIDTH * picks[row, k]
        real, imaginary = a - load(g, at), b - load(g, at + LANES)
        found = found + imaginary / (real * real + imaginary * imaginary)
        scale = one / (a * a + b * b)
        store(g, WIDTH * (first + row), a * scale)
        store(g, WIDTH * (first + row) + LANES, splat(0.0) - b * scale)
    store(total, 0, load(total, 0) + splat(weight) * found)


def as_slot(values: ArrayLike) -> Real:
    """Up to four complex numbers, repeated to fill a slot."""
    return np.resize(np.asarray(values, complex), LANES).view(float).reshape(-1, 2).T.ravel()


def mean_and_error(series: Real) -> tuple[float, float, float]:
    """The mean of a correlated series, its standard error, and the autocorrelation time.

    The error comes from the spectral density at frequency 0 of the autoregression that Akaike's
    criterion picks. Unlike a summed autocorrelation, this copes with a series that oscillates.
    """
    n, mean = len(series), float(series.mean())
    scale = series.std()
    if scale <= 1e-13 * abs(mean) or not scale:
        return mean, 1e-12 * abs(mean), 1.0  # Only rounding is left.
    centred = (series - mean) / scale
    covariance = np.array(
        [centred[: n - lag] @ centred[lag:] / n for lag in range(int(np.sqrt(n)) + 1)]
    )
    best, time = 0.0, 1.0
    for order in range(1, len(covariance)):
        fit = solve_toeplitz(covariance[:order], covariance[1 : order + 1])
        rest = 1 - fit @ covariance[1 : order + 1]
        if rest > 0 and (score := n * np.log(rest) + 2 * order) < best:
            # Fitting the mean as well biases the sum of the coefficients down by about this much.
            gap = 1 - fit.sum() - (1 + 3 * abs(fit.sum())) / n
            best, time = score, rest / max(gap, 1 / n) ** 2 * n / (n - order - 1)
    return mean, max(float(scale * np.sqrt(time / (n - 1))), 1e-12 * abs(mean)), time


def _equilibrated(series: Real) -> tuple[float, float] | None:
    """The estimate, if the run is long beside its memory and has forgotten its start."""
    cut = len(series) // 4
    mean, error, time = mean_and_error(series[cut:])
    drift = abs(series[cut // 2 : cut].mean() - mean)
    return (mean, error) if CORRELATION_TIMES * time <= 3 * cut and drift <= DRIFT * error else None


class BasePopulation(ABC):
    """Members for four values of z, which share their random draws."""

    matrix: Matrix
    #: The share of nodes of sorts that a run may never draw.
    unseen: float

    @abstractmethod
    def _start(self, z: Complex, guess: Complex) -> None:
        """Set every member to a guess for each z, which is measured from the matrix's centre."""

    @abstractmethod
    def _sweep(self, rng: np.random.Generator, job: Job) -> Real:
        """Renew every member, and estimate the density of the nodes that have edges."""

    def run(
        self, z: Complex, start: Complex, seed: tuple[int, int], job: Job
    ) -> list[tuple[float, float]]:
        """(density, standard error) at up to four points."""
        rng, history = np.random.default_rng(seed), list[Real]()
        self._start(z, start)
        found: list[tuple[float, float] | None] = [None] * len(z)
        for doubling in range(DOUBLINGS + 1):
            while len(history) < SWEEPS << doubling:
                history.append(self._sweep(rng, job))
            if not np.isfinite(history).all():
                break
            found = [
                old or _equilibrated(series)
                for old, series in zip(found, np.transpose(history), strict=False)
            ]
            if all(found):
                # By interlacing, one node changes the density by about one eigenvalue's height.
                missed = self.unseen / (np.pi * z[0].imag)
                return [
                    (mean, float(np.hypot(error, missed))) for mean, error in filter(None, found)
                ]
        stuck = (point for point, done in zip(z, found, strict=True) if not done)
        places = ", ".join(f"{point.real + self.matrix.centre:g}" for point in stuck)
        raise NotConverged(
            f"the population had not settled after {len(history):,} sweeps at x = {places}, eps = "
            f"{z[0].imag:g}",
            "raise eps",
        )


class Population(BasePopulation):
    """Messages g for one kind of node and one kind of edge."""

    def __init__(self, degrees: Indices, p: Real, size: int, matrix: Matrix) -> None:
        self.size, self.matrix = size, matrix
        self.degrees, self.mean = degrees[degrees > 0].tolist(), degrees @ p
        self.bounds = size * np.cumsum((degrees * p)[degrees > 0]) / self.mean
        draws = 0.75 * SWEEPS * size * degrees * p / self.mean
        self.unseen = p[(degrees > 0) & (draws < FEW_DRAWS)].sum()
        self.g = slots(size)

    def _start(self, z: Complex, guess: Complex) -> None:
        node, edge = (0 if part is None else part for part in self.matrix.terms(z))
        self.diagonals = [as_slot(node + edge * degree) for degree in self.degrees]
        self.g.reshape(-1, WIDTH)[:] = as_slot(guess)

    def _sweep(self, rng: np.random.Generator, job: Job) -> Real:
        """Renew every member, with size * q_k of each degree, rounded at random."""
        stops = np.minimum(self.bounds + rng.random(), self.size).astype(int).tolist()
        total, first = np.zeros(LANES), 0
        for degree, own, stop in zip(self.degrees, self.diagonals, stops, strict=True):
            nodes = 1 if self.matrix.normalised else degree  # There a resolvent has a factor d.
            while first < stop:
                job.check()
                rows = min(stop - first, 1 + BLOCK // degree)
                picks = rng.integers(self.size, size=(rows, degree), dtype=np.uint32)
                _renew(self.g, first, picks, own, self.mean / (nodes * self.size), total)
                first += rows
        return total / np.pi


def estimates(
    make: Callable[[], BasePopulation], job: Job
) -> Iterator[tuple[int, list[tuple[float, float]]]]:
    """Run each of the job's groups (z, first guess, seed)."""
    population = make()
    for number, (z, start, seed) in iter(job.take, None):
        yield number, population.run(z, start, seed, job)
