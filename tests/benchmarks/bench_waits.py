"""The longest waits that users meet, each in a new process, beside those of the second release.

ANALYTIC_WAITS picks rows by name, as in ANALYTIC_WAITS="estimate memory".
"""

import json
import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from tests.benchmarks.bench_passing import EIGHT, ROOT, unpack
from tests.benchmarks.harness import compare, in_new_process

RELEASE = "1d8b1d2"
PROGRAM = """
import json, os, time, numpy as np
{setup}
start, work = time.perf_counter(), time.process_time()
found = {call}
seconds, work = time.perf_counter() - start, time.process_time() - work
print(json.dumps([seconds, work, np.ravel({values}).tolist()]))
"""
#: Each of these loads the kernels of a row, and compiles them in a process that is not timed.
ENSEMBLE = 'an.Ensemble("2,3").density(0, 1)'
ESTIMATE = 'an.Network.sample("5,10", 10**4, seed=1).estimate(0, 0.1, 64)'
MESSAGES = 'an.Network.sample("5,10", 100, seed=1).density(0)'
COMPARE = f'{ESTIMATE}\nan.compare(an.Network.sample("2,3,9", 300, seed=1), 1, seed=1)'
MILLION = 'network = an.Network.sample("5,10", 10**6, seed=1)'


class Row(NamedTuple):
    warm: str
    setup: str
    call: str
    #: The most by which the values of the two versions may differ.
    tolerance: float
    #: The ratio of times to reach, and the most memory in MB.
    target: float
    memory: float = np.inf
    values: str = "found"


def report(file, matrix, target):
    path = f"os.environ['ANALYTIC_NETWORKS'] + '/{file}'"
    setup = f"network = an.read_network({path}).with_matrix('{matrix}')"
    # `distance` itself moves with how far into the tails the ensemble replaces the random graphs.
    bulk = "np.interp([0, 1, 2, 3], found.curves.x, found.curves.ensemble)"
    values = f"[found.approximation_distance, found.upper.edge, *{bulk}]"
    return Row(COMPARE, setup, "an.compare(network, seed=1)", 1e-3, target, values=values)


ROWS = {
    "ensemble": Row(
        ENSEMBLE, "", 'an.Ensemble("poisson(2)").density(np.linspace(-4, 4, 401))', 2e-8, 3
    ),
    "distance": Row(
        ENSEMBLE,
        'model = an.ConfigurationModel("barabasi_albert(2)")',
        "an.distance(model, an.Ensemble(model))",
        1e-3,
        5,
    ),
    "internet": report("as20000102.txt", "adjacency", 3),
    "internet_laplacian": report("as20000102.txt", "laplacian", 3),
    "power_grid": report("USpowerGrid.net", "adjacency", 2),
    "estimate": Row(
        ESTIMATE, MILLION, "network.estimate(np.linspace(-6, 6, 601), 0.4, 16, seed=1)", 1e-6, 1.5
    ),
    "memory": Row(
        MESSAGES, MILLION, f"network.density({EIGHT}, 0.01, tolerance=1e-8)", 2e-8, 1, 1404
    ),
}


def run(code, home):
    """Run code with the package that lies in this folder."""
    path = f"import sys; sys.path.insert(0, {str(home)!r}); import analytic as an"
    return in_new_process(f"{path}\nassert an.__file__.startswith(sys.path[0])\n{code}")


def measured(row, home):
    """The seconds on the clock and of the processor, the values, and the peak memory."""
    program = PROGRAM.format(setup=f"{row.warm}\n{row.setup}", call=row.call, values=row.values)
    printed, memory = run(program, home)
    return *json.loads(printed), memory


def side_by_side(name, row, homes):
    seconds, work, values, memory = zip(*(measured(row, home) for home in homes), strict=True)
    compare(f"{name}: {row.call}", seconds[0], RELEASE, seconds[1], row.target)
    verdict = f" (target {row.memory:,} MB: {'met' if memory[0] <= row.memory else 'MISSED'})"
    peaks = "peak {:,.0f} MB beside {:,.0f} MB".format(*memory) + verdict * (row.memory < np.inf)
    print(f"    {work[1] / work[0]:.3g}x in processor time; {peaks}")
    difference = abs(np.subtract(*values)).max()
    verdict = "agree" if difference <= row.tolerance else "DISAGREE"
    print(
        f"    results {verdict}: {difference:.1e} apart, of {row.tolerance:g} allowed", flush=True
    )


def main():
    names = os.environ.get("ANALYTIC_WAITS", "").replace(",", " ").split() or list(ROWS)
    if set(names) - set(ROWS):
        raise SystemExit(f"choose ANALYTIC_WAITS from: {' '.join(ROWS)}")
    if not os.environ.get("ANALYTIC_NETWORKS"):
        print("real networks: skipped, since ANALYTIC_NETWORKS is not set")
        names = [name for name in names if ROWS[name].warm != COMPARE]
    with tempfile.TemporaryDirectory() as old:
        unpack(RELEASE, old)
        warm = "\n".join({ROWS[name].warm for name in names})
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(run, [warm] * 2, [ROOT, old]))
        for name in names:
            side_by_side(name, ROWS[name], [ROOT, old])
