"""How the cost of the degree-based spectrum grows with points and distinct degrees."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import analytic as an
from tests.benchmarks.harness import best_time, in_new_process

DENSITY = """
import time, numpy as np, analytic as an
model = an.ConfigurationModel({{k: 10**7 // k**2 for k in range(1, {degrees} + 1)}})
x = np.linspace(0, 1.1 * float(model.band_edge()), {points})
start = time.perf_counter()
model.density(x)
print(time.perf_counter() - start)
"""


def hub_heavy():
    """A seeded power-law sequence with 200 distinct degrees, leaves and hubs among them."""
    degrees = np.random.default_rng(1).zipf(2.1, 200_000)
    distinct, first = np.unique(degrees, return_index=True)
    return degrees[: np.sort(first)[200]]


def timed_sequence(name, degrees):
    model = an.ConfigurationModel(degrees)
    seconds, bands = best_time(lambda: model.bands(digits=50), 1)
    print(f"{name}: {model.degrees}\n    bands(digits=50) {seconds:.2f} s for {len(bands)} bands")
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "degrees.txt"), degrees, "%d")
        command = [sys.executable, "-m", "analytic", "derive", "--degrees", path]
        seconds, _ = best_time(lambda: subprocess.run(command, check=True, capture_output=True), 1)
    print(f"    the whole of analytic derive {seconds:.1f} s")


def main():
    for points, degrees in [(10**5, 20), (10**5, 200), (10**6, 200), (10**5, 2000)]:
        seconds, memory = in_new_process(DENSITY.format(points=points, degrees=degrees))
        each = 1e9 * float(seconds) / (points * degrees)
        print(
            f"{points:,} points, {degrees} degrees: {float(seconds):.2f} s, {each:.0f} ns "
            f"for each point and degree, {memory:.0f} MB"
        )
    timed_sequence("a sampled power law", hub_heavy())
    if folder := os.environ.get("ANALYTIC_NETWORKS"):
        timed_sequence(
            "as20000102.txt", an.read_network(Path(folder, "as20000102.txt"), simple=True).degrees()
        )
