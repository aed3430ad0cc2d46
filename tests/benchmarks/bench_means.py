"""`estimate_mean` beside imate at equal error, and how often its error bars cover."""

import time

import numpy as np
from sympy import Piecewise, exp, log

from analytic.symbols import x
from tests.benchmarks.harness import best_time, compare
from tests.benchmarks.shared_networks import real_networks

SEEDS, SAMPLES = 100, 400
CASES = [
    ("adjacency", exp(x)),
    ("adjacency", abs(x)),
    ("normalized_laplacian", x > 0.7),
    ("laplacian", Piecewise((log(x), x > 0), (0, True))),
    ("laplacian", Piecewise((1 / x, x > 0), (0, True))),
]


def beside_imate(network):
    """imate's error falls as 1/sqrt(samples), which gives the time that it needs to match ours."""
    try:
        import imate
    except ImportError:
        return print("imate: skipped, since it is not installed")
    network.estimate_mean(x, seed=0)  # This loads the compiled code.
    ours, (mean, error) = best_time(lambda: network.estimate_mean(exp(x), seed=1), 3)
    options = {"min_num_samples": SAMPLES, "max_num_samples": SAMPLES, "return_info": True}
    start = time.perf_counter()
    total, info = imate.trexp(network.adjacency().astype(float), method="slq", seed=1, **options)
    seconds, n = time.perf_counter() - start, network.n_nodes
    theirs = np.std(info["convergence"]["samples"], ddof=1) / np.sqrt(SAMPLES)
    print(f"analytic {n * mean:.7g} ± {n * error:.2g}")
    print(f"imate {total:.4g} ± {theirs:.2g} in {seconds:.2g} s")
    work = "the sum of exp(x) at our error, to which imate's time is extrapolated"
    compare(work, ours, "imate", seconds * (theirs / (n * error)) ** 2, target=3)


def coverage(name, network):
    for matrix, f in CASES:
        net = network.with_matrix(matrix)
        true, start = net.expect(f), time.process_time()
        means, errors = np.transpose([net.estimate_mean(f, 32, seed) for seed in range(SEEDS)])
        seconds, scores = (time.process_time() - start) / SEEDS, abs(means - true) / errors
        print(
            f"{name}, {matrix}, {f}: {np.mean(scores < 1):.0%} within one error and "
            f"{np.mean(scores < 2):.0%} within two, worst {scores.max():.1f}; "
            f"relative error {errors.mean() / true:.1e}; {seconds:.2f} s of processor time",
            flush=True,
        )


def main():
    for network in real_networks(["p2p-Gnutella04.txt"]).values():
        beside_imate(network)
    for name, network in real_networks(["tech-routers-rf.mtx"]).items():
        coverage(name, network)
