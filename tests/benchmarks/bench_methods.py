"""The error of each method against the true spectrum, and its time for 121 points."""

import os
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import analytic as an
from analytic.comparison.distance import curve, grid, l1
from tests.benchmarks.harness import best_time

EPS, POINTS = 0.05, 121
CASES = {"5,10": 6.5, "poisson(5)": 6.5, "2,3,4": 3.6, "1,2,3": 3.0}
LAPLACIANS = {"laplacian": 0.1, "normalized_laplacian": 0.03}


def measure(name, model, top):
    true, graph = an.Ensemble(model), an.Network.sample(model, 10_000, seed=1)
    x = grid([true], EPS)
    truth = curve(true, x, EPS)
    methods = {
        "degree-based": model.density,
        "two-step": an.TwoStep(model).density,
        "messages, 10,000 nodes": an.MessagePassing(graph).density,
        "Chebyshev, 10,000 nodes": lambda x, eps: graph.estimate(x, eps, seed=1)[0],
    }
    print(
        f"{name}: relative error of m_8 {float(1 - model.moment(8) / model.ensemble_moment(8)):.2%}"
    )
    for title, density in methods.items():
        error = l1(x, density(x, EPS), truth)
        seconds = best_time(partial(density, np.linspace(0, top, POINTS), EPS), 1)[0]
        print(f"    {title}: L1 {error:.4f} in {seconds:.2g} s")


def coverage():
    x = [0.3, 1, 1.8, 2.4]
    truth = an.Ensemble("1,2,3").density(x, EPS)
    runs = np.array(
        [an.PopulationDynamics("1,2,3", 2000, seed).estimate(x, EPS) for seed in range(400)]
    )
    scores = abs(runs[:, 0] - truth) / runs[:, 1]
    print(
        f"error bars over 400 seeds: {np.mean(scores < 1):.1%} within one, "
        f"{np.mean(scores < 2):.1%} within two"
    )


def main():
    warnings.simplefilter("ignore", an.AnalyticWarning)
    for spelling, top in CASES.items():
        measure(spelling, an.ConfigurationModel(spelling), top)
        for matrix, eps in LAPLACIANS.items():
            error = an.distance(spelling, an.Ensemble(spelling, matrix), eps)
            print(f"    degree-based, {matrix} at eps = {eps}: L1 {error:.4f}")
    if folder := os.environ.get("ANALYTIC_NETWORKS"):
        degrees = an.read_network(Path(folder, "p2p-Gnutella04.txt"), simple=True).degrees()
        measure("the degrees of p2p-Gnutella04.txt", an.ConfigurationModel(degrees), 10)
    coverage()
    for degrees in ("2,3,4", an.Degrees("poisson(c)", "c"), an.Degrees("a:p,b:1-p", "abp")):
        model = an.ConfigurationModel(degrees)
        print(
            f"ensemble_moment(16) of {model.degrees}: "
            f"{best_time(partial(model.ensemble_moment, 16), 1)[0]:.2g} s"
        )
