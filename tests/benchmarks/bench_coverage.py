"""The error of the Chebyshev estimate and the coverage of its error bars, by diagonalisation."""

import numpy as np

from analytic.core.matrices import MATRICES
from analytic.network.eigenvalues import chebyshev
from tests.benchmarks.shared_networks import real_networks

EPS = 0.05


def measure(name, network, seeds):
    """Only the points that hold the middle 98% of the mass count towards the coverage."""
    low, high = network.spectral_bounds()
    x = np.arange(low - 3, high + 3, EPS / 2)
    true, runs = (
        network.dense_density(x, EPS),
        [network.estimate(x, EPS, seed=s) for s in range(seeds)],
    )
    if not runs[0][1].any():
        return print(f"{name}, {network.matrix}: diagonalised")
    worst = max(np.trapezoid(abs(density - true), x) for density, _ in runs)
    bulk = abs(np.cumsum(true) / true.sum() - 0.5) < 0.49
    scores = np.abs([(density - true) / error for density, error in runs])[:, bulk]
    vectors = chebyshev.default_vectors(network.graph, network.operator)
    print(
        f"{name}, {network.matrix}: {vectors} vectors, L1 at most {worst:.4f} in {seeds} seeds "
        f"(target 0.01: {'met' if worst <= 0.01 else 'MISSED'})\n    within 1 and 2 standard "
        f"errors: {np.mean(scores < 1):.1%} and {np.mean(scores < 2):.1%} (ideally 68% and 95%)",
        flush=True,
    )


def main():
    for name, network in real_networks().items():
        for matrix in MATRICES if network.n_nodes < 5000 else ["adjacency"]:
            seeds = 3 if network.n_nodes > 6000 else 20 if matrix == "normalized_laplacian" else 6
            measure(name, network.with_matrix(matrix), seeds)
