"""Per-edge message passing, beside NumPy iteration, diagonalisation and stochastic Lanczos."""

import tempfile
from pathlib import Path

import numpy as np

import analytic as an
from tests.benchmarks.harness import best_time, compare, in_new_process

X, EPS, TOLERANCE = np.linspace(-6, 6, 601), 0.01, 1e-8

READING = """
import time, analytic as an
read = an.read_network
start = time.perf_counter()
network = read({path!r})
print(f"{{time.perf_counter() - start:.1f}} s for {{network}}")
"""


def all_at_once(adjacency, x):
    """The paper's iteration on every edge together, at one point."""
    receiver, sender = adjacency.nonzero()
    reverse, starts = np.lexsort((receiver, sender)), adjacency.indptr[:-1]
    z = x + 1j * EPS
    g = np.full(len(sender), 1 / z)
    while True:
        total = np.add.reduceat(g, starts)
        new = 1 / (z - total[sender] + g[reverse])
        change, g = abs(new - g).max(), new
        if change < TOLERANCE:
            return -np.mean(1 / (z - np.add.reduceat(g, starts))).imag / np.pi


def lanczos_density(adjacency, vectors, steps):
    import spectral_density

    rng, nodes = np.random.default_rng(1), adjacency.shape[0]
    starts = rng.choice([-1.0, 1.0], (vectors, nodes)) / np.sqrt(nodes)
    rule = spectral_density.SLQ(
        [spectral_density.lanczos(adjacency, v, steps, False) for v in starts]
    )
    return (
        EPS
        / np.pi
        * (rule.w.ravel() / vectors / ((X[:, None] - rule.θ.ravel()) ** 2 + EPS**2)).sum(axis=1)
    )


def distance(first, second):
    return np.trapezoid(abs(first - second), X)


def main():
    network = an.Network.sample("5,10", 10_000, seed=1)
    adjacency, passing = network.adjacency(), an.MessagePassing(network)
    passing.density(0)  # Load the compiled kernel.
    ours, found = best_time(lambda: passing.density(X, EPS, tolerance=TOLERANCE))
    subset = np.arange(305, 601, 10)  # the middle of every ten of the 301 points with x >= 0
    seconds, expected = best_time(lambda: [all_at_once(adjacency, x) for x in X[subset]], 1)
    theirs = seconds * 301 / len(subset)
    compare("10,000 nodes of degrees 5 and 10, 601 points, eps 0.01", ours, "NumPy", theirs, 100)
    print(f"    largest difference {abs(found[subset] - expected).max():.1e}")

    seconds, dense = best_time(lambda: network.dense_density(X, EPS), 1)
    print(
        f"    eigvalsh {seconds:.3g} s; message passing is off by "
        f"{distance(found, dense):.4f} in L1"
    )
    smooth, model = passing.density(X, 0.05), an.ConfigurationModel("5,10")
    print(
        f"    at eps 0.05 it is {distance(smooth, network.dense_density(X, 0.05)):.4f} from "
        f"eigvalsh and {distance(smooth, model.density(X, 0.05)):.4f} from the model"
    )
    try:
        for vectors, steps in [(10, 600), (100, 1500)]:
            seconds, estimate = best_time(
                lambda v=vectors, k=steps: lanczos_density(adjacency, v, k), 1
            )
            print(
                f"    stochastic Lanczos, {vectors} vectors of {steps} steps: "
                f"{seconds:.3g} s, off by {distance(estimate, dense):.4f}"
            )
    except ImportError:
        print("    stochastic Lanczos: skipped, since the benchmark extra is not installed")

    with tempfile.TemporaryDirectory() as folder:
        ends = np.random.default_rng(1).integers(10**6, size=(5_000_000, 2)).tolist()
        (path := Path(folder, "edges.txt")).write_text("".join(f"{u}\t{v}\n" for u, v in ends))
        del ends
        printed, _ = in_new_process(READING.format(path=str(path)))
        print(f"reading 5,000,000 lines: {printed}")
