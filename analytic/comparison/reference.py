"""The curves of a comparison: the network's, those of random graphs, and the true ensemble's.

Work is planned from counts and never from the clock. The random graphs and vectors here have fixed
seeds, so a network has one distance, which every seed then tests with graphs of its own.
"""

from dataclasses import dataclass

import numpy as np

from analytic import limits
from analytic.comparison.distance import grid
from analytic.comparison.null import Null
from analytic.comparison.verdicts import FIRST
from analytic.core import blas, threads
from analytic.core.arrays import Mask, Real
from analytic.ensemble.solvers.budget import Budget, OverBudget
from analytic.ensemble.spectrum import Ensemble
from analytic.errors import InvalidInput, NotConverged
from analytic.models import ConfigurationModel
from analytic.network import Network
from analytic.network.eigenvalues import chebyshev

#: About the seconds of one core that go to one spectrum, to the mean of the random graphs, and to
#: the ensemble.
SPECTRUM_WORK, MEAN_WORK, ENSEMBLE_WORK = 8, 3, 16
#: The same for the ensemble beyond the first of TAILS, which holds little of a distance.
TAIL_WORK = 1.5
#: The same for a model with kinds, weights or energies, and its approximation.
MODEL_WORK = 32
#: The ensemble of a finer null model, which is solved for each kind, may cost only as much as its
#: first 19 random graphs, up to SPECTRUM_WORK, and this more.
SPARE_WORK = 1
#: A Chebyshev series takes about this share of its work, in single precision and on threads.
SERIES_SHARE = 1 / 3
#: The seconds at each point to sum a spectrum and take its distance, apart from its eigenvalues.
POINT_WORK = 1e-5
#: At most this many random graphs show what a coarser null model gives.
COARSER_GRAPHS = 4
#: One point in so many shows what the ensemble costs, and all may cost this many times that.
STRIDE, OVERRUN = 32, 2
#: The error of the ensemble's density at each point, where the weights are 1.
TOLERANCE = 1e-4
#: The shares of the mass at each end that may be left to random graphs, tried in turn.
TAILS = (5e-2, 2e-2, 1e-2, 5e-3, 2e-3, 1e-3, 0)


def points(null: Null, eps: float) -> Real:
    """The grid for every curve. Each shuffle of weights or energies has a range of its own."""
    network, some = null.network, range(FIRST if null.shuffled else 1)
    widest = [
        max(map(source.graph, some), key=lambda graph: max(map(abs, graph.spectral_bounds())))
        for source in [null, *([null.coarser(network)] if null.coarser else [])]
    ]
    if null.shuffled:
        return grid([network, *widest], eps)
    return grid([network, *widest, ConfigurationModel(network.degrees(), network.matrix)], eps)


@dataclass(frozen=True, eq=False)
class Method:
    """How the spectrum of a network and those of its random graphs are found, all alike."""

    x: Real
    eps: float
    vectors: int | None
    #: About the seconds of one core for each.
    work: float
    #: About the seconds to draw a graph, find its spectrum and measure its distance.
    wait: float
    #: The graphs that are taken at a time. A Chebyshev series uses every core by itself.
    threads: int

    @classmethod
    def of(cls, x: Real, eps: float, null: Null) -> "Method":
        """Diagonalise, or use as many vectors as the work allows."""
        network, graph, vectors = null.network, null.network.graph, None
        usual = chebyshev.default_vectors(graph, network.operator)
        series = chebyshev.Series.plan(graph.n, network.spectral_bounds(), eps, usual)
        if chebyshev.is_better_exact(graph, series, forced=False):
            wait = work = (chebyshev.dense_work(graph) + 3 * graph.n * len(x)) / 1e9
            at_once = threads.count(FIRST, 16 * graph.n**2)
        else:
            if null.shuffled:
                what = "the number of Chebyshev terms times points"
                enough = 2 * eps * np.sqrt(series.terms * len(x) / limits.CHEBYSHEV_SUMS)
                remedy = f"the spectrum is {2 * series.radius:.3g} wide, so use eps = {enough:.1g}"
                limits.require_at_most(series.terms * len(x), limits.CHEBYSHEV_SUMS, what, remedy)
            if (work := series.work(graph) / 1e9) > SPECTRUM_WORK:
                vectors = max(chebyshev.FEWEST, 8 * int(usual * SPECTRUM_WORK / work / 8))
            wait, at_once = SERIES_SHARE * work, 1
        return cls(x, eps, vectors, work, wait + POINT_WORK * len(x) + null.wait, at_once)

    @blas.one_thread()
    def estimate(self, network: Network, seed: int) -> tuple[Real, Real]:
        """The density and its standard error."""
        return network.estimate(self.x, self.eps, self.vectors, seed)


@dataclass(frozen=True, eq=False)
class Spectra:
    """The true spectra of a network and of some random graphs of a null model."""

    method: Method
    network: Real
    error: Real
    nulls: Real
    #: Those of the coarser null model, if there is one.
    coarser: list[Real]

    @classmethod
    def by(cls, method: Method, null: Null) -> "Spectra":
        """Draw as many graphs as the work allows, and at least two."""
        count = min(FIRST, max(2, int(MEAN_WORK / method.wait)))

        def drawn(source: Null, count: int) -> list[Real]:
            return [method.estimate(source.graph(seed), seed + 1)[0] for seed in range(count)]

        density, error = method.estimate(null.network, 0)
        coarser = []
        if null.coarser:
            coarser = drawn(null.coarser(null.network), min(count, COARSER_GRAPHS))
        return cls(method, density, error, np.array(drawn(null, count)), coarser)


@dataclass(frozen=True, eq=False)
class Reference:
    """The true ensemble between `low` and `high`, and elsewhere the mean of the random graphs."""

    density: Real
    #: Whether the ensemble served for most of the mass.
    solved: bool
    #: What was used in its place, or nothing.
    note: str
    #: The density of the null model in the approximation, unless that is out of reach.
    approximation: Real | None


def _affordable(x: Real, eps: float, true: Ensemble, mean: Real, work: float) -> Mask:
    """The points for the ensemble. A sample of them is solved, from the middle outwards."""
    steps, budget = np.gradient(x), Budget(work / STRIDE)
    resolved, below = steps < eps, np.cumsum(mean * steps) / (mean @ steps)
    sampled = (np.arange(len(x)) - len(x) // 2) % STRIDE == 0  # An even spectrum keeps its pairs.
    kept, tolerance = np.zeros(len(x), bool), TOLERANCE / true.weight_scale()
    for tail in TAILS:
        more = resolved & (tail <= below) & (below <= 1 - tail) if tail else resolved
        try:
            true._in_floats(x[more & ~kept & sampled], eps, tolerance, budget=budget)
        except NotConverged:
            if kept.any():
                break
            raise
        if not kept.any():
            budget.limit(TAIL_WORK / STRIDE)
        kept = more
    return kept


def _cause(failure: InvalidInput | NotConverged) -> str:
    if isinstance(failure, InvalidInput):
        return f"is not available ({failure.cause})"
    costly = isinstance(failure, OverBudget)
    return "is too costly at this eps" if costly else "did not reach its tolerance"


def reference(x: Real, eps: float, null: Null, spectra: Spectra) -> Reference:
    """Solve for the approximation, and for the ensemble wherever that is within reach.

    Far beyond the spectrum, where only the first moments count, the random graphs always serve.
    """
    nulls, work = spectra.nulls, float(ENSEMBLE_WORK)
    if null.coarser:
        work = min(work, SPARE_WORK + min(SPECTRUM_WORK, FIRST * spectra.method.work))
    mean, count, steps = nulls.mean(axis=0), len(nulls), np.gradient(x)
    instead = f"the mean of {count} random graphs with these {null}"
    density, kept, paper, note = mean.copy(), np.zeros(len(x), bool), None, ""
    try:
        if not null.papers:
            Budget(MODEL_WORK).spend(null.work(len(x)))
        model = null.model()
        with blas.one_thread():
            paper = model.density(x, eps)
        if model.exact:
            return Reference(paper.copy(), True, "", paper)
        true = Ensemble(model)
        within, budget = _affordable(x, eps, true, mean, work), Budget(OVERRUN * work)
        tolerance = TOLERANCE / true.weight_scale()
        density[within], kept = true._in_floats(x[within], eps, tolerance, budget=budget), within
    except (InvalidInput, NotConverged) as failure:
        note = f"The true ensemble {_cause(failure)}, so {instead} stands in for it."
        note += " The approximation is left out for the same reason." * (paper is None)
    left = (mean * steps)[(steps < eps) & ~kept].sum()
    if kept.any() and left:
        note = (
            f"The true ensemble is solved from x = {x[kept][0]:.3g} to {x[kept][-1]:.3g}. It is "
            f"costly further out, so {instead} stands in there, for {left:.2%} of the mass."
        )
    return Reference(density, bool(kept.any()), note, paper)
