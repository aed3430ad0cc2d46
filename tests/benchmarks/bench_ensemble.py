"""The true spectrum without sampling, beside population dynamics at its default size.

The population takes minutes for 121 points, so it runs on four for each core, spread over the same
range, and its time is scaled. With ANALYTIC_ALL_POINTS set it runs on all of them.
"""

import os
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import analytic as an
from analytic.core.threads import cores
from tests.benchmarks.harness import best_time, compare, in_new_process

EPS, POINTS = 0.05, 121
#: The degrees, the largest x, and the target.
CASES = [("5,10", 6.5, 200), ("2,3,4", 3.6, 50), ("1,2,3", 3.0, 3), ("poisson(5)", 6.5, 3)]


def race(name, degrees, top, target):
    """An even spectrum is solved from 0 up, so that neither side gains from its symmetry."""
    x, true = np.linspace(0, top, POINTS), an.Ensemble(degrees)
    ours, found = best_time(partial(true.density, x, EPS), 5 if target > 3 else 1)
    count = POINTS if os.environ.get("ANALYTIC_ALL_POINTS") else min(POINTS, 4 * cores())
    chosen = ((np.arange(count) + 0.5) * POINTS / count).astype(int)
    population = an.PopulationDynamics(degrees, seed=1)
    theirs, (sampled, error) = best_time(partial(population.estimate, x[chosen], EPS), 1)
    baseline = f"PopulationDynamics (from {count} points)"
    compare(f"{name}, {POINTS} points to 1e-8", ours, baseline, theirs * POINTS / count, target)
    print(f"    they differ by at most {(abs(sampled - found[chosen]) / error).max():.1f} errors")


def timed(work, call):
    print(f"{work}: {best_time(call, 1)[0]:.2g} s")


def main():
    warnings.simplefilter("ignore", an.AnalyticWarning)
    an.PopulationDynamics(3, 100).density(1, 1)  # Load the compiled kernel, and SciPy.
    an.Ensemble("1,2,3").density(0, 0.01)
    for spelling, top, target in CASES:
        race(f"degrees {spelling}", spelling, top, target)
    disordered = an.StructuredModel.disordered
    an.PopulationDynamics(disordered(3), 100).density(1, 1)
    race("degree 3, uniform energies", disordered(3, energies="uniform(-2,2)"), 5, 50)
    race("degree 4, normal weights", disordered(4, "normal(0,1)"), 6, 20)
    if folder := os.environ.get("ANALYTIC_NETWORKS"):
        gnutella, routers = (
            an.read_network(Path(folder, name), simple=True).degrees()
            for name in ("p2p-Gnutella04.txt", "as20000102.txt")
        )
        race("the degrees of p2p-Gnutella04", gnutella, 10, 3)
        density = partial(an.Ensemble(routers).density, np.linspace(0, 40, POINTS), EPS)
        work = f"the degrees of as20000102, {POINTS} points from 0 to 40"
        timed(f"{work}, to 1e-4 (target: reached)", partial(density, tolerance=1e-4))
        timed("    their nullity", lambda: an.Ensemble(routers).nullity().evalf())
    true, x = an.Ensemble("5,10"), np.linspace(-1, 18, POINTS)
    laplacian = true.with_matrix("laplacian")
    timed("the Laplacian of 5, 10 across its spectrum", partial(laplacian.density, x, 0.1))
    for point in (1, "5.7"):
        timed(f"25 digits for 5, 10 at x = {point}", partial(true.density, point, EPS, 25))
    for spelling in ("5,10", "poisson(5)"):
        moment = partial(an.Ensemble(spelling).moment, 200)
        timed(f"moment(200) of {spelling} (target: about 10 s)", moment)
    timed("enclose_density at order 80", partial(true.enclose_density, 1, 1))
    timed("distance of 5, 10 from the truth", partial(an.distance, true.model, true))
    _, megabytes = in_new_process("import analytic as an; an.Ensemble('1,2,3').density(1, 2.5e-4)")
    print(f"memory at x/eps = 4,000: {megabytes:.0f} MB (target: under 2,000)")
