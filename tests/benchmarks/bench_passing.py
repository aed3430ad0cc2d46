"""How message passing grows with the size of a graph, in time and in memory."""

from tests.benchmarks.harness import in_new_process

GROWTH = """
import time, analytic as an
an.MessagePassing(an.Network.sample("5,10", 100, seed=1)).density(0)
start = time.perf_counter()
network = an.Network.sample("5,10", {n}, seed=1)
middle = time.perf_counter()
an.MessagePassing(network).density([0.5, 1, 1.5, 2, 3, 4, 5, 6], 0.01, tolerance=1e-8)
print(f"sampling {{middle - start:.2f}} s, 8 points {{time.perf_counter() - middle:.2f}} s")
"""


def main():
    for n in (10**4, 10**5, 10**6):
        printed, memory = in_new_process(GROWTH.format(n=n))
        print(f"{n:,} nodes: {printed}, peak {memory:.0f} MB")
