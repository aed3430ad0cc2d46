"""The compiled Chebyshev recurrence, for a block of vectors side by side.

The entries of a node fill one cache line: eight in double precision, or sixteen in single. One pass
over the edges forms the product, takes the step v' = 2 H v - v_before in place, and adds up the two
inner products that give two moments. Short runs of nodes are summed in the working precision, and
the runs in double.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from analytic.core.arrays import Indices, Real
from analytic.core.matrices import Matrix
from analytic.core.threads import Job
from analytic.core.vectors import (
    CACHE_LINE,
    Shape,
    Vector,
    fused,
    inlined,
    kernel,
    load_as,
    prefetch,
    slots,
    splat_as,
    store,
    times,
    widened,
)
from analytic.network.graph import Graph
from analytic.network.passing.layout import cache_order

#: The random vectors that come from one seed, and so are the same in either precision.
PER_SEED = 8
#: The most nodes in a run, which bounds the rounding of its sums.
RUN = 64
#: One call of the kernel visits about this many nodes and edge ends.
CHUNK = 2**21
#: The entries of a neighbour are prefetched this many edge ends early, in a graph past the cache.
#: That holds so many nodes of a block, or of a single vector.
AHEAD, CACHED_NODES, CACHED_SINGLE = 96, 8192, 2**18

#: A number for each edge end and one for each node, or None where all would be 1.
Entries = tuple[Real, Real] | tuple[None, None]
#: A block of vectors as columns, whose entries are 1, -1 or 0.
Signs = NDArray[np.int8]


@dataclass(frozen=True, eq=False)
class ScaledMatrix:
    """2 H, where H is the matrix scaled into [-1, 1], on the nodes that have an edge.

    Nodes come in runs of one degree. A row of `runs` holds the first node, its first edge end and
    the degree. A row of `factors` holds the factor of the neighbours' sum, that of a node's own
    entry, and its weight in an inner product. The weight lets the normalised Laplacian run as the
    similar matrix 1 - A/D, which needs no number for each edge. With weights or energies, `entries`
    multiply the first two factors.
    """

    runs: Indices
    factors: Real
    #: For each edge end, where its neighbour's entries start.
    offsets: Indices
    entries: Entries
    #: The first and the stop of the runs in each call of the kernel.
    parts: list[tuple[int, int]]
    #: A zero of the working precision for each vector in a block.
    shape: Shape
    #: The graph's own number for each node.
    nodes: Indices

    @classmethod
    def scaled(
        cls,
        graph: Graph,
        matrix: Matrix,
        centre: float,
        radius: float,
        dtype: type[np.floating] = np.float64,
        single: bool = False,
    ) -> "ScaledMatrix":
        """Renumber the nodes for the cache, and scale the interval of that centre and radius.

        single: whether a block is one vector.
        """
        adjacency = graph.pattern() if graph.plain else graph.off_diagonal(matrix)
        degrees = graph.degrees()
        order = cache_order(adjacency, degrees)
        offset = np.zeros(graph.n, np.uint32)
        width = 1 if single else CACHE_LINE // dtype().itemsize
        offset[order] = width * np.arange(len(order))
        rows, degrees = adjacency[order], np.append(degrees[order], 0)
        part = (rows.indptr + np.arange(len(degrees))) // CHUNK
        labels = [degrees, part, np.arange(len(degrees)) // RUN]
        firsts = np.flatnonzero(np.diff(labels, prepend=0).any(axis=0))
        cuts = np.unique(np.append(np.unique(part[firsts], return_index=True)[1], len(firsts) - 1))
        entries: Entries = None, None
        if graph.plain:
            own, weight = matrix.entry(degrees[firsts[:-1]]), matrix.scale(degrees[firsts[:-1]])
            factors = [2 * (matrix.sign / weight) / radius, 2 * (own - centre) / radius, weight]
        else:
            diagonal = graph.diagonal(matrix)[order] - centre
            entries = (rows.data / radius).astype(dtype), (diagonal / radius).astype(dtype)
            factors = [np.full(len(firsts) - 1, factor) for factor in (2.0, 2.0, 1.0)]
        return cls(
            np.column_stack([firsts, rows.indptr[firsts], degrees[firsts]]),
            np.column_stack(factors),
            np.pad(offset[rows.indices], (0, AHEAD)),
            entries,
            list(pairwise(cuts.tolist())),
            (dtype(),) * width,
            order,
        )

    @property
    def n(self) -> int:
        return int(self.runs[-1, 0])

    def bytes_needed(self, terms: int) -> int:
        """The memory that each block takes."""
        return 3 * CACHE_LINE * self.n + 16 * len(self.shape) * terms


@inlined
def _run(
    arrays: tuple[Indices, Entries, Real, Real, Shape],
    place: tuple[int, int, int],
    factors: tuple[float, float, float],
    degree: int,
    far: bool,
) -> tuple[Vector, Vector]:
    """Step one run of nodes, and give its <v', v> and <v', v'>."""
    (offsets, (by_end, by_node), now, before, shape), (first, stop, slot) = arrays, place
    around, itself = splat_as(factors[0], shape), splat_as(factors[1], shape)
    mixed = square = zero = splat_as(0.0, shape)
    for node in range(first, stop):
        total = zero
        for end in range(degree):
            if far:
                prefetch(now, offsets[np.uint64(slot + end + AHEAD)])
            other = load_as(now, offsets[np.uint64(slot + end)], shape)
            total = total + times(other, by_end, slot + end)
        slot += degree
        at = len(shape) * node
        own, diagonal = load_as(now, at, shape), times(itself, by_node, node)
        new = fused(around, total, fused(diagonal, own, zero - load_as(before, at, shape)))
        store(before, at, new)
        mixed, square = fused(new, own, mixed), fused(new, new, square)
    weight = widened(splat_as(factors[2], shape))
    return weight * widened(mixed), weight * widened(square)


@kernel
def _steps(
    runs: Indices,
    factors: Real,
    offsets: Indices,
    entries: Entries,
    now: Real,
    before: Real,
    shape: Shape,
    part: tuple[int, int],
    products: Real,
) -> None:
    """Take a step on some runs for each entry of products, which gets <v', v> and <v', v'>."""
    far = runs[-1, 0] > (CACHED_NODES if len(shape) > 1 else CACHED_SINGLE)
    for step in range(len(products)):
        mixed = square = widened(splat_as(0.0, shape))
        arrays = offsets, entries, now, before, shape
        for run in range(part[0], part[1]):
            place, degree = (runs[run, 0], runs[run + 1, 0], runs[run, 1]), runs[run, 2]
            own = factors[run, 0], factors[run, 1], factors[run, 2]
            # Most nodes of a sparse graph have a low degree, and a constant unrolls its loop.
            if far:
                found = _run(arrays, place, own, degree, True)
            elif degree == 1:
                found = _run(arrays, place, own, 1, False)
            elif degree == 2:
                found = _run(arrays, place, own, 2, False)
            elif degree == 3:
                found = _run(arrays, place, own, 3, False)
            elif degree == 4:
                found = _run(arrays, place, own, 4, False)
            else:
                found = _run(arrays, place, own, degree, False)
            mixed, square = mixed + found[0], square + found[1]
        store(products, 2 * step * len(shape), mixed)
        store(products, (2 * step + 1) * len(shape), square)
        now, before = before, now


def random_signs(operator: ScaledMatrix, nodes: Indices | None, seeds: list[int]) -> Signs:
    """A block of vectors of random signs on these nodes, or else on all."""
    rngs, shape = map(np.random.default_rng, seeds), (operator.n, PER_SEED)
    signs = 2 * np.hstack([rng.integers(2, size=shape, dtype=np.int8) for rng in rngs]) - 1
    return signs if nodes is None else signs * np.isin(operator.nodes, nodes)[:, None]


def unit_vectors(operator: ScaledMatrix, nodes: list[int]) -> Signs:
    """A block of one vector for each of these nodes."""
    return np.equal.outer(operator.nodes, nodes).astype(np.int8)


def _block(
    operator: ScaledMatrix,
    steps: int,
    signs: Signs,
    job: Job,
    mapper: Callable[..., Iterator[None]],
) -> Real:
    """<v, T_k(H) v>/<v, v> for k from 0 to 2 steps, for each vector of a block."""
    n, runs, parts, shape = operator.n, operator.runs, operator.parts, operator.shape
    width = len(shape)
    now, before = (slots(n, width, type(shape[0])) for _ in range(2))
    weights = np.repeat(operator.factors[:, 2:], np.diff(runs[:, 0]), axis=0)
    np.divide(signs, np.sqrt(weights), out=now.reshape(n, width))
    stride = max(1, CHUNK // (n + len(operator.offsets)))
    products, done = np.empty((steps, 2, width)), 0
    while done < steps:
        count = min(stride, steps - done) if done else 1
        factors = operator.factors * ([1, 1, 1] if done else [0.5, 0.5, 1])  # T_1 = H, not 2 H
        found = np.empty((len(parts), count, 2, width))
        arrays = runs, factors, operator.offsets, operator.entries, now, before, shape
        shared = ([item] * len(parts) for item in arrays)
        list(mapper(_steps, *shared, parts, found))
        products[done : done + count] = found.sum(axis=0)
        if count % 2:
            now, before = before, now
        done += count
        job.check(done / steps)
    # T_(2k+1) = 2 T_(k+1) T_k - T_1 and T_2k = 2 T_k T_k - 1.
    result, norms = np.ones((2 * steps + 1, width)), np.count_nonzero(signs, axis=0)
    result[1::2] = (2 * products[:, 0] - products[0, 0]) / norms
    result[2::2] = 2 * products[:, 1] / norms - 1
    return result.T


def moments(
    operator: ScaledMatrix, steps: int, start: Callable[[list[int]], Signs], threads: int, job: Job
) -> Iterator[tuple[int, Real]]:
    """The moments of one block for each of the job's rows, from which `start` makes it.

    Where there are more cores than blocks, `threads` of them share the rows of a large graph. The
    rows are always cut at the same places, so the result does not depend on that.
    """
    with ThreadPoolExecutor(threads) as pool:
        mapper = pool.map if threads > 1 and len(operator.parts) > 1 else map
        for number, row in iter(job.take, None):
            yield number, _block(operator, steps, start(row), job, mapper)
