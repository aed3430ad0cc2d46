"""The curves of a comparison: the network's, those of random graphs, and the true ensemble's.

Work is planned from counts and never from the clock, so a seed fixes the result on any machine.
"""

from dataclasses import dataclass

import numpy as np

from analytic.comparison.distance import l1
from analytic.comparison.outliers import null_graph
from analytic.core.arrays import Real
from analytic.ensemble.spectrum import Ensemble
from analytic.errors import NotConverged
from analytic.network import Network, chebyshev

#: About the seconds of one core that go to one spectrum, to all of chance, and to the ensemble.
SPECTRUM_WORK, CHANCE_WORK, ENSEMBLE_WORK = 8, 8, 16
#: About the seconds for a point of the ensemble, and more for each width that it lies out.
POINT_WORK, WORK_PER_WIDTH = 2e-3, 2e-4
#: The error of the ensemble's density at each point.
TOLERANCE = 1e-4
#: The shares of the mass at each end that may be left to random graphs, tried in turn.
TAILS = (0, 1e-3, 2e-3, 5e-3, 1e-2, 2e-2, 5e-2)


@dataclass(frozen=True, eq=False)
class Spectra:
    """The true spectra of a network and of some random graphs with its degrees, found alike."""

    network: Real
    error: Real
    nulls: Real

    @classmethod
    def on(cls, x: Real, eps: float, network: Network, seeds: list[int]) -> "Spectra":
        """Use as many of the seeds as the work allows, and at least two."""
        graph, vectors = network.graph, None
        usual = chebyshev.default_vectors(graph, network.operator)
        series = chebyshev.Series.plan(graph.n, network.spectral_bounds(), eps, usual)
        if chebyshev.is_better_exact(graph, series, forced=False):
            seconds = (chebyshev.dense_work(graph) + 3 * graph.n * len(x)) / 1e9
        elif (seconds := series.work(graph) / 1e9) > SPECTRUM_WORK:
            vectors = max(chebyshev.FEWEST, 8 * int(usual * SPECTRUM_WORK / seconds / 8))
        density, error = network.estimate(x, eps, vectors, seeds[0] + 2)
        seeds, nulls = seeds[: max(2, int(CHANCE_WORK / seconds))], []
        for seed in seeds:
            nulls.append(null_graph(network, seed).estimate(x, eps, vectors, seed + 1)[0])
        return cls(density, error, np.array(nulls))


@dataclass(frozen=True, eq=False)
class Reference:
    """The true ensemble between `low` and `high`, and elsewhere the mean of the random graphs."""

    density: Real
    #: The distance of each random graph from it, with that graph left out of the mean.
    chance: tuple[float, ...]
    #: Whether the ensemble served for most of the mass.
    solved: bool
    #: What was used in its place, or nothing.
    note: str


def _affordable(x: Real, eps: float, network: Network, mean: Real) -> tuple[np.ndarray, float]:
    """The points for the ensemble, and the mass of the resolved points that are left out.

    A point costs as |x| over the width of the sharpest feature, which is eps if there are leaves.
    """
    steps, degrees, matrix = np.gradient(x), network.degrees(), network.operator
    width = eps + np.pi * mean * (degrees[degrees > 0].min() - 1)
    seconds = (POINT_WORK + WORK_PER_WIDTH * abs(x - matrix.centre) / width) / matrix.period
    resolved, below = steps < eps, np.cumsum(mean * steps) / (mean @ steps)
    for tail in TAILS:
        kept = resolved & (tail <= below) & (below <= 1 - tail) if tail else resolved
        if seconds[kept].sum() <= ENSEMBLE_WORK:
            return kept, float((mean * steps)[resolved & ~kept].sum())
    return np.zeros(len(x), bool), 1.0


def reference(x: Real, eps: float, network: Network, nulls: Real) -> Reference:
    """Solve for the ensemble wherever that is within reach.

    Far beyond the spectrum, where only the first moments count, the random graphs always serve.
    """
    mean, count = nulls.mean(axis=0), len(nulls)
    (kept, left), density = _affordable(x, eps, network, mean), mean.copy()
    instead, note = f"the mean of {count} random graphs with these degrees", ""
    try:
        if kept.any():
            true = Ensemble(network.degrees(), network.matrix)
            density[kept] = true.density(x[kept], eps, tolerance=TOLERANCE)
        else:
            note = f"The true ensemble is too costly at this eps, so {instead} stands in for it."
    except NotConverged:
        kept[:] = False
        note = f"The true ensemble did not reach its tolerance, so {instead} stands in for it."
    if kept.any() and left:
        note = (
            f"The true ensemble is solved from x = {x[kept][0]:.3g} to {x[kept][-1]:.3g}. It is "
            f"costly further out, so {instead} stands in there, for {left:.2%} of the mass."
        )
    others = (np.where(kept, density, (count * mean - own) / (count - 1)) for own in nulls)
    chance = tuple(l1(x, *pair) for pair in zip(nulls, others, strict=True))
    return Reference(density, chance, bool(kept.any()), note)
