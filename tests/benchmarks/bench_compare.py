"""How long the report takes for each real network, with the adjacency and normalised matrices."""

import time

import analytic as an
from tests.benchmarks.shared_networks import real_networks


def main(matrices=("adjacency", "normalized_laplacian")):
    for name, network in real_networks().items():
        for matrix in matrices:
            start, work = time.perf_counter(), time.process_time()
            report = an.compare(network.with_matrix(matrix), seed=0)
            seconds, work = time.perf_counter() - start, time.process_time() - work
            verdict = "met" if seconds < 60 else "MISSED"
            print(f"{name}, {matrix}: {seconds:.1f} s (target 60 s: {verdict})")
            print(f"    {work:.1f} s of processor time; {report!r}", *report.notes, flush=True)
