"""Message passing beside that of the released commit, and what the cache has to do with size."""

import io
import subprocess
import sys
import tarfile
import tempfile
import warnings
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
from scipy import sparse

import analytic as an
from tests.benchmarks.harness import best_time, compare, in_new_process
from tests.benchmarks.shared_networks import real_networks

ROOT, RELEASE = Path(__file__).parents[2], "7f85bef"
EIGHT = [0.5, 1, 1.5, 2, 3, 4, 5, 6]

#: Reads the name of a case, and answers with the seconds that it took, on the clock and in work.
TIMER = """
import functools, os, sys, time, numpy as np, analytic as an
from scipy import sparse
assert os.path.realpath(an.__file__).startswith(os.getcwd())

@functools.lru_cache(1)
def load(name):
    network = an.Network(sparse.load_npz(name + ".npz"))
    network.density(1e3 + np.arange(64))  # Compile, and count the loops.
    return network, np.load(name + ".npy")

for line in sys.stdin:
    network, x = load(line.strip())
    start, work = time.perf_counter(), time.process_time()
    found = network.density(x, 0.01, tolerance=1e-8)
    seconds, work = time.perf_counter() - start, time.process_time() - work
    np.save(line.strip() + "-" + sys.argv[1], found)
    print(seconds, work, flush=True)
"""
GROWTH = """
import time, analytic as an
an.Network.sample("5,10", 100, seed=1).density(0)
start = time.perf_counter()
network = an.Network.sample("5,10", {n}, seed=1)
middle = time.perf_counter()
network.density({x}, 0.01, tolerance=1e-8)
print(f"sampling {{middle - start:.2f}} s, 8 points {{time.perf_counter() - middle:.2f}} s")
"""


def unpack(commit, folder):
    """Put the package of that commit into the folder."""
    packed = subprocess.check_output(["git", "archive", commit, "analytic"], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder)


@contextmanager
def both_versions():
    """A function that times one case in this version and in the released, in turns."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        unpack(RELEASE, folder)
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
        timers = [
            stack.enter_context(
                subprocess.Popen(
                    [sys.executable, "-W", "ignore", "-c", TIMER, name], cwd=home, **pipes
                )
            )
            for name, home in [("new", ROOT), ("old", folder)]
        ]

        def once(timer, name):
            print(name, file=timer.stdin)
            return list(map(float, timer.stdout.readline().split()))

        def timed(adjacency, x, repeats):
            name = tempfile.mkdtemp(dir=folder) + "/case"
            sparse.save_npz(name, adjacency, compressed=False)
            np.save(name, x)
            times = [[once(timer, name) for timer in timers] for _ in range(repeats)]
            new, old = (np.load(f"{name}-{version}.npy") for version in ("new", "old"))
            return *np.min(times, axis=0).T, abs(new / old - 1).max()

        yield timed


def against_the_release(timed, small):
    cases = [("10,000 nodes of degrees 5 and 10", small, 6)]
    for name, network in real_networks(["as20000102.txt"]).items():
        cases += [(name, network, 6), (name, network, 47)]
    for name, network, end in cases:
        (new, old), work, difference = timed(network.adjacency(), np.linspace(-end, end, 601), 5)
        compare(f"{name}, 601 points on [-{end}, {end}], eps 0.01", new, RELEASE, old, 2)
        print(f"    {work[1] / work[0]:.1f}x in processor time; results differ by {difference:.1e}")
    for matrix, x in [("laplacian", (0, 15, 601)), ("normalized_laplacian", (0, 2, 601))]:
        other = small.with_matrix(matrix)
        seconds, _ = best_time(
            lambda other=other, x=x: other.density(np.linspace(*x), tolerance=1e-8), 2
        )
        print(f"{other}, 601 points on [0, {x[1]}]: {seconds:.3g} s")


def the_cache(timed, small):
    """Ten copies of a graph take ten times its arithmetic, however their nodes are numbered."""
    copies = sparse.block_diag([small.adjacency()] * 10, format="csr")
    order = np.random.default_rng(1).permutation(copies.shape[0])
    print(f"8 points, as a multiple of the processor time for 10,000 nodes (now; at {RELEASE})")
    base = timed(small.adjacency(), EIGHT, 9)[1]
    print("    10,000 nodes take {:.3g} s; {:.3g} s".format(*base))
    for name, adjacency in [
        ("ten copies of that graph, one after another", copies),
        ("the same with the nodes shuffled", copies[order][:, order]),
        ("one graph of 100,000 nodes", an.Network.sample("5,10", 10**5, seed=1).adjacency()),
    ]:
        print("    {}: {:.1f}; {:.1f}".format(name, *timed(adjacency, EIGHT, 3)[1] / base))


def main():
    small = an.Network.sample("5,10", 10_000, seed=1)
    with both_versions() as timed, warnings.catch_warnings(action="ignore"):
        against_the_release(timed, small)
        the_cache(timed, small)
    for n in (10**4, 10**5, 10**6):
        printed, memory = in_new_process(GROWTH.format(n=n, x=EIGHT))
        print(f"{n:,} nodes: {printed}, peak {memory:.0f} MB")
