"""The critical disorder beside one density by sampling, and a local density beside SciPy."""

import numpy as np
from scipy.sparse import eye_array

import analytic as an
from analytic.network.eigenvalues import chebyshev
from tests.benchmarks.harness import best_time, compare

EPS, NODES = 0.05, 100_000


def critical_disorder():
    unit, critical = (
        an.StructuredModel.disordered(3, energies=f"uniform(-{half},{half})")
        for half in (0.5, 9.08)
    )
    ours, found = best_time(lambda: an.Ensemble(unit).critical_disorder())
    assert abs(found - 18.1680665) < 1e-7
    theirs, _ = best_time(lambda: an.PopulationDynamics(critical, seed=1).density(0), 3)
    compare("the critical disorder for degree 3", ours, "one sampled density", theirs, 10)


def by_scipy(network, node, x):
    """The same terms, two from each product, and the same sum."""
    series = chebyshev.Series.plan(1, network.spectral_bounds(), EPS, 1, noisy=False)
    twice = 2 * (network.adjacency() - series.centre * eye_array(NODES)).tocsr() / series.radius
    before = np.zeros(NODES)
    before[node] = 1
    now = twice @ before / 2
    moments = [1, now[node]]
    while len(moments) < series.terms:
        after = twice @ now
        after -= before
        moments += [2 * (now @ now) - 1, 2 * (after @ now) - moments[1]]
        before, now = now, after
    return chebyshev.summed(series, np.array([moments[: series.terms]] * 2), x)[0]


def local_density(degrees):
    network, x = an.Network.sample(degrees, NODES, seed=1), np.linspace(-6, 6, 201)
    node = int(np.argmax(network.degrees() == 5))
    ours, found = best_time(lambda: network.local(node=node).density(x, EPS), 3)
    theirs, expected = best_time(lambda: by_scipy(network, node, x), 3)
    assert abs(found - expected).max() < 1e-10
    compare(f"one node among {NODES:,} of degrees {degrees}", ours, "SciPy's product", theirs, 2)


def main():
    critical_disorder()
    for degrees in ("5,10", "poisson(3)", "power_law(2.5)"):
        local_density(degrees)
