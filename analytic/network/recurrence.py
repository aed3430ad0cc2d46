"""The compiled Chebyshev recurrence, for eight random vectors side by side.

The eight entries of a node fill one cache line. One pass over the edges forms the product, takes
the step v' = 2 H v - v_before in place, and adds up the two inner products that give two moments.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse.csgraph import reverse_cuthill_mckee

from analytic.core import matrices
from analytic.core.arrays import Indices, Real
from analytic.core.threads import Job
from analytic.core.vectors import fused, kernel, makers, prefetch, slots, store
from analytic.network.graph import Graph

#: The random vectors in one block.
BLOCK = 8
#: Nodes are sorted by degree within runs of this many, so that the processor foresees each row.
WINDOW = 8192
#: One call of the kernel visits about this many nodes and edge ends.
SPELL = 2**21
#: The entries of a neighbour are sent for this many edge ends early, in a graph past the cache.
AHEAD, CACHED_NODES = 32, 2**16

load, splat = makers(BLOCK)


@dataclass(frozen=True, eq=False)
class Operator:
    """2 H, where H is the matrix scaled into [-1, 1], on the nodes that have an edge.

    Row d of `by_degree` holds, for a node of degree d, the factor of its neighbours' sum, the
    factor of its own entry, and its weight in an inner product. The weight lets the normalised
    Laplacian run as the similar matrix 1 - A/D, which needs no number for each edge.
    """

    start: Indices
    neighbour: Indices
    by_degree: Real

    @classmethod
    def scaled(cls, graph: Graph, matrix: str, centre: float, radius: float) -> "Operator":
        """Renumber the nodes for the cache, and map centre - radius and centre + radius to ∓1."""
        adjacency, degrees = graph.adjacency(), graph.degrees()
        order = reverse_cuthill_mckee(adjacency, symmetric_mode=True)
        order = order[degrees[order] > 0]
        order = order[np.lexsort((degrees[order], np.arange(len(order)) // WINDOW))]
        position = np.zeros(graph.n, np.uint32)
        position[order] = np.arange(len(order))
        rows = adjacency[order]
        d = np.maximum(1.0, np.arange(degrees.max() + 1))
        one = np.ones_like(d)
        around, own, weight = {
            matrices.ADJACENCY: (one, 0 * one, one),
            matrices.LAPLACIAN: (-one, d, one),
            matrices.NORMALIZED: (-1 / d, one, d),
        }[matrix]
        table = np.column_stack([2 * around / radius, 2 * (own - centre) / radius, weight])
        neighbour = np.pad(position[rows.indices], (0, AHEAD))
        return cls(rows.indptr.astype(np.uint32), neighbour, table)

    @property
    def n(self) -> int:
        return len(self.start) - 1

    def bytes_needed(self, terms: int) -> int:
        """The memory that each block takes."""
        return 8 * BLOCK * (3 * self.n + 2 * terms)


@kernel
def _steps(
    start: Any, neighbour: Any, by_degree: Any, now: Any, before: Any, rows: Any, products: Any
) -> None:
    """Take a step on the rows for each entry of products, which gets <v', v> and <v', v'>."""
    far = len(start) > CACHED_NODES
    for step in range(len(products)):
        mixed, square = splat(0.0), splat(0.0)
        slot = np.uint64(start[rows[0]])
        for node in range(np.uint64(rows[0]), np.uint64(rows[1])):
            stop = np.uint64(start[node + np.uint64(1)])
            degree, total = stop - slot, splat(0.0)
            while slot < stop:
                if far:
                    prefetch(now, BLOCK * np.int64(neighbour[slot + np.uint64(AHEAD)]))
                total = total + load(now, BLOCK * np.int64(neighbour[slot]))
                slot += np.uint64(1)
            at = BLOCK * np.int64(node)
            own = load(now, at)
            new = fused(splat(by_degree[degree, 1]), own, splat(0.0) - load(before, at))
            new = fused(splat(by_degree[degree, 0]), total, new)
            store(before, at, new)
            weighted = splat(by_degree[degree, 2]) * new
            mixed, square = fused(weighted, own, mixed), fused(weighted, new, square)
        store(products, 2 * BLOCK * step, mixed)
        store(products, 2 * BLOCK * step + BLOCK, square)
        now, before = before, now


def _block(operator: Operator, steps: int, seed: Any, job: Job, spread: Any) -> Real:
    """<v, T_k(H) v>/<v, v> for k from 0 to 2 steps, for eight vectors of random signs."""
    n, start = operator.n, operator.start
    now, before = slots(n, BLOCK), slots(n, BLOCK)
    signs = 2 * np.random.default_rng(seed).integers(2, size=(n, BLOCK), dtype=np.int8) - 1
    np.divide(signs, np.sqrt(operator.by_degree[np.diff(start), 2:]), out=now.reshape(n, BLOCK))
    work = start + np.arange(n + 1)
    cuts = np.unique(np.append(np.searchsorted(work, np.arange(0, work[-1], SPELL)), n))
    parts, stride = list(pairwise(cuts.tolist())), max(1, SPELL // int(work[-1]))
    products, done = np.empty((steps, 2, BLOCK)), 0
    while done < steps:
        count = min(stride, steps - done) if done else 1
        table = operator.by_degree * ([1, 1, 1] if done else [0.5, 0.5, 1])  # T_1 = H, not 2 H
        found = np.empty((len(parts), count, 2, BLOCK))
        shared = ([item] * len(parts) for item in (start, operator.neighbour, table, now, before))
        list(spread(_steps, *shared, parts, found))
        products[done : done + count] = found.sum(axis=0)
        if count % 2:
            now, before = before, now
        done += count
        job.check(done / steps)
    # T_(2k+1) = 2 T_(k+1) T_k - T_1 and T_2k = 2 T_k T_k - 1.
    result = np.ones((2 * steps + 1, BLOCK))
    result[1::2] = (2 * products[:, 0] - products[0, 0]) / n
    result[2::2] = 2 * products[:, 1] / n - 1
    return result.T


def moments(operator: Operator, steps: int, threads: int, job: Job) -> Iterator[tuple[int, Real]]:
    """The moments of one block for each of the job's seeds.

    Where there are more cores than blocks, `threads` of them share the rows of a large graph. The
    rows are always cut at the same places, so the result does not depend on that.
    """
    with ThreadPoolExecutor(threads) as pool:
        spread = pool.map if threads > 1 and len(operator.neighbour) > SPELL else map
        for number, seed in iter(job.take, None):
            yield number, _block(operator, steps, seed, job, spread)
