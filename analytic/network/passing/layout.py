"""Split a graph's edges into the trees that dangle from it and the 2-core that holds its loops.

Messages on the trees need one pass in and one pass out. Only those of the core are iterated.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from analytic.core.arrays import Indices, Real
from analytic.core.vectors import kernel
from analytic.network.graph import Graph

#: Nodes are sorted by degree within windows of this many, which keeps neighbours close.
WINDOW = 8192
#: `reverse` runs on for this many slots, so that a kernel may look ahead.
AHEAD = 32


class Subgraph(NamedTuple):
    """Some of the edges, with their nodes in the order of a sweep, in the form of a `Graph`."""

    start: Indices
    reverse: Indices
    #: Each node's degree in the whole graph.
    degree: Indices
    #: Each node's row in a table of diagonals: its degree in a plain graph, and else its number.
    row: Indices
    #: Where each node's field is kept. Like nodes in a row share one, unless they are roots.
    place: Indices
    #: The square of the matrix's entry in each slot. None stands for 1.
    squares: Real | None = None

    def fields(self) -> int:
        """The number of places."""
        return int(self.place.max(initial=0)) + 1


Part = Subgraph  # numba unpickles the index of its cache before it sees that a release wrote it.


def cache_order(adjacency: csr_array, degrees: Indices) -> Indices:
    """The nodes of positive degree, with neighbours close together and in runs of one degree."""
    nodes = reverse_cuthill_mckee(adjacency, symmetric_mode=True)
    nodes = nodes[degrees[nodes] > 0]
    return nodes[np.lexsort((degrees[nodes], np.arange(len(nodes)) // WINDOW))]


@kernel
def _peel(start: Indices, neighbour: Indices) -> Indices:
    """The nodes outside the core, each after all its neighbours but at most one."""
    left = start[1:] - start[:-1]
    order, count = np.empty(len(left), np.int32), 0
    for node in range(len(left)):
        if left[node] <= 1:
            order[count], count = node, count + 1
    for done in range(len(left)):
        if done == count:
            break
        for other in neighbour[start[order[done]] : start[order[done] + 1]]:
            left[other] -= 1
            if left[other] == 1:
                order[count], count = other, count + 1
    return order[:count]


@kernel
def _gather(
    start: Indices, nodes: Indices, chosen: NDArray[np.bool_], size: int
) -> tuple[Indices, Indices]:
    """The chosen slots of the nodes, in order, and where each node's share of them starts."""
    slots, starts, count = np.empty(size, np.int32), np.zeros(len(nodes) + 1, np.uint32), 0
    for number, node in enumerate(nodes):
        for slot in range(start[node], start[node + 1]):
            if chosen[slot]:
                slots[count], count = slot, count + 1
        starts[number + 1] = count
    return slots, starts


def _part(graph: Graph, nodes: Indices, chosen: NDArray[np.bool_]) -> tuple[Subgraph, Indices]:
    slots, start = _gather(graph.start, nodes.astype(np.int32), chosen, int(chosen.sum()))
    position = np.zeros(len(chosen), np.uint32)
    position[slots] = np.arange(len(slots), dtype=np.uint32)
    reverse = np.pad(position[graph.reverse[slots]], (0, AHEAD))
    degree = graph.degrees()[nodes].astype(np.uint32)
    row = degree if graph.plain else nodes.astype(np.uint32)
    labels = np.where(np.diff(start) < degree, ~nodes, row)
    place = np.cumsum(np.diff(labels, prepend=labels[:1]) != 0, dtype=np.uint32)
    return Subgraph(start, reverse, degree, row, place), slots


@dataclass(frozen=True, eq=False)
class SweepLayout:
    """The two parts. The last nodes of `trees` are the `roots`, which lie in the core too."""

    trees: Subgraph
    core: Subgraph
    #: The number in the core of each root.
    roots: Indices
    #: The graph's own number for each slot of the trees, and then of the core.
    slots: Indices
    #: The same for each node of the trees, and for each of the core.
    nodes: tuple[Indices, Indices]

    @classmethod
    def of(cls, graph: Graph) -> "SweepLayout":
        """Lay a graph out, in time linear in its size."""
        peeled, inside = _peel(graph.start, graph.neighbour), np.ones(graph.n, bool)
        inside[peeled] = False
        owner = graph.owner()
        looped = inside[owner] & inside[graph.neighbour]
        inner = np.bincount(owner[looped], minlength=graph.n)
        nodes = cache_order(graph.pattern(), inner)
        roots = np.flatnonzero(inner[nodes] < graph.degrees()[nodes])
        outer = np.append(peeled, nodes[roots])
        trees, first = _part(graph, outer, ~looped)
        core, second = _part(graph, nodes, looped)
        return cls(trees, core, roots, np.append(first, second), (outer, nodes))

    def with_squares(self, squares: Real) -> "SweepLayout":
        """The same, with a number for each slot of the graph."""
        outer, inner = np.split(squares[self.slots], [self.trees.start[-1]])
        trees, core = self.trees._replace(squares=outer), self.core._replace(squares=inner)
        return replace(self, trees=trees, core=core)
