"""Graphs with structure, beside the methods that one would otherwise use."""

import multiprocessing

import numpy as np
import sympy

import analytic as an
from tests.benchmarks.harness import best_time, compare
from tests.benchmarks.shared_networks import real_networks

GROEBNER_SECONDS = 100


def mixing(model):
    """The degrees, their shares, and the chance that an edge from one leads to each other."""
    degrees = [int(kind) for group in model.nodes for kind, _ in group.stubs]
    shares = np.array([float(group.share) for group in model.nodes if group.stubs])
    edges = np.zeros((len(degrees), len(degrees)))
    for link in model.links:
        edges[tuple(degrees.index(kind) for kind in link.kinds)] += float(link.share)
    edges += edges.T
    return np.array(degrees), shares / shares.sum(), edges / edges.sum(axis=1)[:, None]


def plain_iteration(k, p, leads, z):
    """All points at once, until no sigma changes by 1e-12."""
    sigma, z = np.zeros((len(k), len(z)), complex), z[None, :]
    while True:
        new = leads @ (1 / (z - (k - 1)[:, None] * sigma))
        change, sigma = abs(new - sigma).max(), new
        if change < 1e-12:
            return -(p @ (1 / (z - k[:, None] * sigma))).imag / np.pi


def dense_newton(k, p, leads, z):
    """At each point the height halves, with one step of Newton's method, and then to 1e-12."""
    found = []
    for point in z:
        sigma, height, change = np.zeros(len(k), complex), 4 * np.sqrt(k.max()), 1
        while height > point.imag or change > 1e-12:
            height = max(height / 2, point.imag)
            g = 1 / (point.real + 1j * height - (k - 1) * sigma)
            step = np.linalg.solve(np.eye(len(k)) - leads * ((k - 1) * g * g), leads @ g - sigma)
            sigma, change = sigma + step, abs(step).max()
        found.append(-(p @ (1 / (point - k * sigma))).imag / np.pi)
    return np.array(found)


def densities(work, model, x, eps, name, baseline, target, repeats):
    parts = mixing(model)
    model.density(0, eps)
    ours, found = best_time(lambda: model.density(x, eps), 2 * repeats)
    theirs, expected = best_time(lambda: baseline(*parts, x + 1j * eps), repeats)
    assert abs(found - expected).max() < 1e-9
    compare(f"1001 densities at eps = {eps}, {work}", ours, name, theirs, target)


def polynomial():
    """SymPy's groebner gets the same equations without their denominators."""

    def model():
        return an.StructuredModel.regular_blocks([[4, 2], [1, 2]])

    ours, _ = best_time(lambda: model().cauchy_polynomial())
    equations = model().equations()
    cleared = [sympy.numer(sympy.together(each.lhs - each.rhs)) for each in equations]
    unknowns = [*(each.lhs for each in equations), an.symbols.z]
    child = multiprocessing.Process(target=sympy.groebner, args=(cleared, *unknowns))
    theirs, _ = best_time(lambda: (child.start(), child.join(GROEBNER_SECONDS)), 1)
    name = "groebner" + ", stopped unfinished at" * child.is_alive()
    child.kill()
    compare("the polynomial of regular_blocks([[4, 2], [1, 2]])", ours, name, theirs, 300)


def main():
    polynomial()
    two = an.StructuredModel.correlated({(3, 3): 9, (3, 6): 6, (6, 6): 9})
    x = np.linspace(-5, 5, 1001)
    densities("correlated degrees 3 and 6", two, x, 0.01, "plain iteration", plain_iteration, 30, 5)
    for name, network in real_networks(["as20000102.txt"]).items():
        model, x = an.StructuredModel.correlated(network), np.linspace(-12, 12, 1001)
        densities(f"correlated from {name}", model, x, 0.05, "dense Newton", dense_newton, 5, 1)
