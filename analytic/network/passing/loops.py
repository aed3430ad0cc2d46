"""Judge from a graph's loops how far message passing is likely to be from its true spectrum.

A loop enters the resolvent through the product of the messages around it. That product fades as
exp(-eps * time), where a node of degree d takes a time of about 1/sqrt(d - 1), and d times that for
the normalised Laplacian. So ever longer loops matter as eps falls. Three signs are combined:

- the shares of triangles and squares that are closed;
- how often a non-backtracking walk returns to its first edge, which sees loops of any length;
- the size of each component with a loop, whose single eigenvalues show once eps is below their gap.

With weights, the signs are those of the edges that are not faint beside their neighbours, and eps
is measured against their weights. Energies, which damp loops, are not counted.

The constants were fitted to diagonalisation. The result is a guide, and no bound.
"""

from dataclasses import dataclass, replace

import numpy as np

from analytic.core.arrays import Indices, Real
from analytic.core.matrices import Matrix
from analytic.core.vectors import kernel
from analytic.errors import warn
from analytic.network.graph import Graph, transitivity
from analytic.network.passing.layout import Subgraph, SweepLayout

#: A warning is given when the expected L1 error is above this.
NOTABLE = 0.07
#: The edges whose triangles and squares are counted, the walks, and the steps of each.
EDGES, WALKS, STEPS = 300, 4096, 96
#: No more neighbours of an edge's end are looked at, which bounds the work at a hub.
NEIGHBOURS = 64
#: An edge is faint if its squared weight is at most this share of the mean at each of its ends.
FAINT = 0.5


@kernel
def _closed_shares(
    start: Indices, neighbour: Indices, reverse: Indices, slots: Indices
) -> tuple[float, float]:
    """Means over some edges of the shares of their possible triangles and squares that exist.

    Unlike transitivity, these are not swamped by the open paths through a hub, and the second sees
    the loops of a lattice.
    """
    marked, triangles, squares = np.full(len(start), -1), 0.0, 0.0
    for slot in slots:
        u, v = neighbour[slot], neighbour[reverse[slot]]
        if start[u + 1] - start[u] > start[v + 1] - start[v]:
            u, v = v, u
        for far in neighbour[start[v] : start[v + 1]]:
            marked[far] = slot if far != u else -1
        near = three = four = 0
        for node in neighbour[start[u] : min(start[u + 1], start[u] + NEIGHBOURS)]:
            if node != v:
                near, three = near + 1, three + (marked[node] == slot)
                for other in neighbour[start[node] : start[node + 1]]:
                    four += marked[other] == slot
        if near:
            triangles += three / near
            squares += four / (near * (start[v + 1] - start[v] - 1))
    return triangles / len(slots), squares / len(slots)


@kernel
def _returns(core: Subgraph, owner: Indices, draws: Real) -> Real:
    """The two times that each walk on the core takes to return. They are 0 if it does not."""
    times = np.zeros((len(draws), 2))
    for walk in range(len(draws)):
        first = slot = np.int64(draws[walk, 0] * len(owner))
        plain = weighted = 0.0
        for draw in draws[walk, 1:]:
            back = np.int64(core.reverse[slot])
            node = owner[back]
            low, high = np.int64(core.start[node]), np.int64(core.start[node + 1])
            slot = low + np.int64(draw * (high - low - 1))
            slot += slot >= back
            time = 1 / np.sqrt(core.degree[node] - 1.0)
            plain, weighted = plain + time, weighted + time * core.degree[node]
            if slot == first:
                times[walk, 0], times[walk, 1] = plain, weighted
                break
    return times


@dataclass(frozen=True, eq=False)
class Census:
    """What a graph's loops are like. Times have a second column for the normalised Laplacian."""

    n: int
    clustering: float
    #: The largest of the clustering and the closed shares.
    closed: float
    #: The share of the nodes that lie in the core.
    share: float
    step_times: Real
    return_times: Real
    #: The sizes of the components that have a loop.
    sizes: Indices
    #: The root mean square of the weights.
    weight: float = 1.0

    @classmethod
    def of(cls, graph: Graph, layout: SweepLayout) -> "Census | None":
        """The census of a graph, which is always the same. A forest has none."""
        if graph.weights is not None:
            owner, squares = graph.owner(), graph.weights**2
            means = np.bincount(owner, squares, graph.n) / np.maximum(1, graph.degrees())
            kept = squares > FAINT * means[owner]
            strong = Graph.from_pairs(graph.n, owner[kept], graph.neighbour[kept])
            found = cls.of(strong, SweepLayout.of(strong))
            return found and replace(found, weight=float(np.sqrt(squares[kept].mean())))
        core = layout.core
        if not len(core.degree):
            return None
        owner = np.repeat(np.arange(len(core.degree), dtype=np.int32), np.diff(core.start))
        times = _returns(core, owner, np.random.default_rng(0).random((WALKS, STEPS + 1)))
        degree, ends = core.degree.astype(float), np.diff(core.start) / len(owner)
        steps = np.array([ends, ends * degree]) @ (1 / np.sqrt(degree - 1))
        slots = np.unique(np.linspace(0, len(graph.neighbour), EDGES, endpoint=False).astype(int))
        shares = _closed_shares(graph.start, graph.neighbour, graph.reverse, slots)
        labels = graph.components()
        sizes, clustering = np.bincount(labels), transitivity(graph)
        sizes = sizes[np.bincount(labels, graph.degrees()) >= 2 * sizes]
        closed, share = max(clustering, *shares), len(degree) / graph.n
        return cls(graph.n, clustering, closed, share, steps, times[times[:, 0] > 0], sizes)

    def expected_error(self, matrix: Matrix, eps: float) -> float:
        """About the L1 distance of message passing from the true spectrum, both broadened.

        It joins the three signs in quadrature. Every factor and power here is a fitted one.
        """
        eps /= 1 if matrix.normalised else self.weight
        column, eps = int(matrix.normalised), min(max(eps, 1e-100), 1e100)
        step, weight = eps * self.step_times[column], self.share**0.75
        with np.errstate(under="ignore"):
            short = self.closed * np.exp(-1.7 * step)
            returned = np.exp(-1.4 * eps * self.return_times[:, column]).sum() / WALKS
            discrete = np.minimum(self.sizes, 0.5 * weight / step).sum() / self.n
            return float(np.linalg.norm([short, 0.9 * weight * returned**0.75, discrete]))

    def warn_if_notable(self, matrix: Matrix, eps: float) -> None:
        """Warn if message passing is likely to mislead at this eps."""
        if self.expected_error(matrix, eps) > NOTABLE:
            warn(
                f"this network has loops (clustering {self.clustering:.3f}) that are likely to "
                f"matter at eps = {eps:g}, and message passing is exact only without them; for "
                "the true spectrum use Network.density, or leave out --method messages"
            )
