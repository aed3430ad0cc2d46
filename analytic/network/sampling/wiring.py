"""Put nodes at the corners of links, and exchange them until the graph is simple.

Only corners of one kind exchange their nodes, so every node keeps its stubs and every link its
shape. A fault is a loop, or an edge beyond the first between two nodes. An exchange is kept unless
it adds faults. On simple graphs that is a symmetric chain, which favours none that it can reach.
"""

import numpy as np

from analytic.core.arrays import Indices
from analytic.core.vectors import kernel
from analytic.network.sampling.swaps import CHUNK, EMPTY, edge_key, find, remove

#: Repair gets so many tries for each corner, as if there were SPARE more edges. Heuristic.
TRIES_PER_CORNER, SPARE = 100, 5_000
#: The least number of tries between two searches for the faults that are left.
BATCH = 64

#: The hash table of edges, with repeats; each corner's node; its neighbours, in compressed rows.
State = tuple[Indices, Indices, Indices, Indices]


@kernel
def _join(table: Indices, u: int, v: int) -> bool:
    """Enter an edge, and say whether it is a fault."""
    if u == v:
        return True
    at = first = find(table, edge_key(u, v))
    while table[at] != EMPTY:
        at = (at + 1) & (len(table) - 1)
    table[at] = edge_key(u, v)
    return at != first


@kernel
def _part(table: Indices, u: int, v: int) -> bool:
    """Take an edge out, and say whether it was a fault."""
    if u == v:
        return True
    remove(table, edge_key(u, v))
    return table[find(table, edge_key(u, v))] != EMPTY


@kernel
def _enter(table: Indices, ends: Indices, faulty: Indices) -> None:
    for edge in range(len(faulty)):
        faulty[edge] = _join(table, ends[0, edge], ends[1, edge])


@kernel
def _move(state: State, corner: int, new: int) -> int:
    """Put another node at a corner, and count the faults that this adds."""
    table, node, start, neighbour = state
    added = 0
    for at in range(start[corner], start[corner + 1]):
        added -= _part(table, node[corner], node[neighbour[at]])
        added += _join(table, new, node[neighbour[at]])
    node[corner] = new
    return added


@kernel
def _exchange(state: State, first: Indices, second: Indices) -> None:
    for turn in range(len(first)):
        i, j = first[turn], second[turn]
        u, v = state[1][i], state[1][j]
        if _move(state, i, v) + _move(state, j, u) > 0:
            _move(state, i, u)
            _move(state, j, v)


@kernel
def _at_fault(state: State, corners: Indices) -> Indices:
    """Both corners of each loop or repeated edge that touches one of these."""
    table, node, start, neighbour = state
    found = []
    for i in corners:
        for j in neighbour[start[i] : start[i + 1]]:
            _part(table, node[i], node[j])
            if _join(table, node[i], node[j]):
                found.append(i)
                found.append(j)
    return np.array(found)


class Wiring:
    """A random matching of stubs to corners.

    stubs: two rows, with the node and the kind of each.
    kinds: that of each corner.
    edges: two rows, with the corners that each joins.
    """

    def __init__(
        self, stubs: Indices, kinds: Indices, edges: Indices, rng: np.random.Generator
    ) -> None:
        self.kinds, self.rng = kinds, rng
        self.by_kind = np.argsort(kinds, stable=True)
        self.bounds = np.append(0, np.cumsum(np.bincount(kinds)))
        nodes, held = stubs[:, rng.permutation(stubs.shape[1])]
        order, wanted = np.argsort(held, stable=True), kinds[self.by_kind]
        rank = np.arange(len(kinds)) - self.bounds[wanted]
        self.node = np.empty(len(kinds), np.int64)
        self.node[self.by_kind] = nodes[order[np.searchsorted(held[order], wanted) + rank]]
        start = np.append(0, np.cumsum(np.bincount(edges.ravel(), minlength=len(kinds))))
        neighbour = edges[::-1].ravel()[np.argsort(edges.ravel(), stable=True)]
        table = np.full(2 ** (edges.size + 4).bit_length(), EMPTY, np.int64)
        self.state, faulty = (table, self.node, start, neighbour), np.empty(edges.shape[1], bool)
        _enter(table, self.node[edges], faulty)
        self.tries = TRIES_PER_CORNER * len(kinds) * (1 + SPARE // max(1, len(faulty)))
        #: The corners of the faults of the matching.
        self.suspects = edges[:, faulty].ravel()

    def _try(self, corners: Indices) -> Indices:
        """Offer each of these an exchange with a random corner of its kind, and return those."""
        kinds = self.kinds[corners]
        others = self.by_kind[self.rng.integers(self.bounds[kinds], self.bounds[kinds + 1])]
        _exchange(self.state, corners, others)
        return others

    def repair(self) -> bool:
        """Exchange every fault away. False says that some would not go."""
        suspects, tries = self.suspects, self.tries
        while len(suspects) and tries > 0:
            others = self._try(self.rng.choice(suspects, np.clip(len(suspects), BATCH, CHUNK)))
            tries -= max(len(others), len(suspects))
            suspects = np.unique(_at_fault(self.state, np.append(suspects, others)))
        return not len(suspects)

    def mix(self, tries: int) -> None:
        """Try exchanges between random corners."""
        for done in range(0, tries, CHUNK):
            self._try(self.rng.integers(len(self.node), size=min(CHUNK, tries - done)))
