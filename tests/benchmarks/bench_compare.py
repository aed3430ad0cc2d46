"""How long the report takes for each real network, with the adjacency and normalised matrices."""

import time

import networkx as nx

import analytic as an
from tests.benchmarks.shared_networks import real_networks


def timed(name, network, null, target):
    start, work = time.perf_counter(), time.process_time()
    report = an.compare(network, seed=0, null=null)
    seconds, work = time.perf_counter() - start, time.process_time() - work
    verdict = "met" if seconds < target else "MISSED"
    print(f"{name}, {network.matrix}, {null}: {seconds:.1f} s (target {target:.3g} s: {verdict})")
    print(f"    {work:.1f} s of processor time; {report!r}", *report.notes, flush=True)
    counts = f"{len(report.chance_distances)} graphs for it and {report.graphs} for the outliers"
    print(f"    the distance is {report.verdict}, with {counts}")
    return seconds


def main(matrices=("adjacency", "normalized_laplacian")):
    """Correlations may take twice as long as degrees. Each run starts with nothing cached."""
    an.compare(nx.path_graph(9), 1, null="correlations")  # This loads the compiled code.
    for matrix in matrices:
        for (name, first), second in zip(
            real_networks().items(), real_networks().values(), strict=True
        ):
            seconds = timed(name, first.with_matrix(matrix), "degrees", 60)
            timed(name, second.with_matrix(matrix), "correlations", 2 * seconds)
