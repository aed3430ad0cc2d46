"""The Chebyshev estimate, beside a SciPy block recurrence and Lanczos, and its growth."""

import time

import numpy as np

import analytic as an
from analytic.network.eigenvalues import chebyshev
from tests.benchmarks.harness import best_time, compare, in_new_process
from tests.benchmarks.shared_networks import real_networks

EPS, VECTORS = 0.05, 64

GROWTH = """
import time, numpy as np, analytic as an
an.Network.sample("5,10", 100, seed=1).estimate(0, 1, 8)
network, x = an.Network.sample("5,10", {n}, seed=1), np.linspace(-6, 6, 601)
start = time.perf_counter()
density, error = network.estimate(x, 0.4, 16, seed=1)
print(f"{{time.perf_counter() - start:.2f}} s")
"""


def block_recurrence(network, series, x):
    """The same series from SciPy's product, on all vectors at once, two moments a product."""
    twice, n = network.adjacency() * (2 / series.radius), network.n_nodes
    before = np.random.default_rng(1).choice([-1.0, 1.0], (n, series.vectors))
    now, moments = twice @ before / 2, np.ones((series.terms, series.vectors))
    for k in range(1, series.terms, 2):
        moments[k] = np.einsum("ij,ij->j", now, before) / n
        moments[k + 1] = 2 * np.einsum("ij,ij->j", now, now) / n - 1
        after = twice @ now
        after -= before
        before, now = now, after
    moments[3::2] = 2 * moments[3::2] - moments[1]
    return chebyshev.summed(series, moments.T, x)[0]


def lanczos(network, steps, x):
    import spectral_density

    n, adjacency = network.n_nodes, network.adjacency()
    starts = np.random.default_rng(1).choice([-1.0, 1.0], (VECTORS, n)) / np.sqrt(n)
    rule = spectral_density.SLQ(
        [spectral_density.lanczos(adjacency, v, steps, False) for v in starts]
    )
    peaks = EPS / np.pi / ((x[:, None] - rule.θ.ravel()) ** 2 + EPS**2)
    return peaks @ rule.w.ravel() / VECTORS


def with_normal_weights(network):
    rng = np.random.default_rng(1)
    return an.Network([(u, v, rng.normal()) for u, v in network.edges()], weight=True)


def at_equal_terms(name, network, target=8):
    x = np.linspace(*network.spectral_bounds(), 601)
    series = chebyshev.Series.plan(network.n_nodes, network.spectral_bounds(), EPS, VECTORS)
    network.estimate(0, 1, 8)  # Load the compiled kernel.
    marks, repeats = [time.process_time()], 3 if network.n_nodes < 5000 else 1
    ours, (density, error) = best_time(lambda: network.estimate(x, EPS, VECTORS, seed=1), 4)
    marks.append(time.process_time())
    theirs, expected = best_time(lambda: block_recurrence(network, series, x), repeats)
    each = (time.process_time() - marks[1]) / repeats / ((marks[1] - marks[0]) / 4)
    compare(f"{name}, {VECTORS} vectors, {series.terms:,} terms", ours, "SciPy", theirs, target)
    print(f"    {each:.1f}x in processor time, since SciPy uses one core")
    score = np.median(abs(density - expected) / error) / np.sqrt(2)
    print(f"    their median difference is {score:.2f} standard errors (0.67 by chance)")


def at_equal_error(name, network):
    """Both have the noise of as many vectors. Lanczos gets the fewest steps that reach it."""
    x = np.linspace(*network.spectral_bounds(), 601)
    true = network.dense_density(x, EPS)
    ours, (density, _) = best_time(lambda: network.estimate(x, EPS, VECTORS, seed=1))
    error = np.trapezoid(abs(density - true), x)
    for steps in (100, 140, 200, 280, 400, 560):
        theirs, found = best_time(lambda steps=steps: lanczos(network, steps, x), 1)
        if (reached := np.trapezoid(abs(found - true), x)) < 1.1 * error:
            break
    title = f"{name} at equal L1 error, {error:.4f} and {reached:.4f} from {steps} Lanczos steps"
    compare(title, ours, "spectral-density", theirs)


def main():
    networks = {"10,000 nodes of degrees 5 and 10": an.Network.sample("5,10", 10_000, seed=1)}
    for name, network in networks.items():
        at_equal_terms(f"{name}, normal weights", with_normal_weights(network), target=6)
    real = real_networks(["as20000102.txt", "p2p-Gnutella04.txt", "USpowerGrid.net"])
    networks |= real or {"4,000 nodes of degrees 2 to 4": an.Network.sample("2,3,4", 4000, seed=1)}
    for name, network in networks.items():
        at_equal_terms(name, network)
    try:
        at_equal_error(name, network)
    except ImportError:
        print("spectral-density: skipped, since the benchmark extra is not installed")
    print(
        "degrees 5 and 10, 16 vectors, eps 0.4 (target: linear, and 4,000 MB for 1,000,000 nodes)"
    )
    for n in (10**4, 10**5, 3 * 10**5, 10**6):
        printed, memory = in_new_process(GROWTH.format(n=n))
        print(f"    {n:,} nodes: {printed}, peak {memory:.0f} MB")
