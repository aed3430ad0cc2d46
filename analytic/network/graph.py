"""An undirected graph in compressed rows: its matrices, their spectra, its clustering."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from sympy import Expr, S

from analytic.core import exact
from analytic.core.arrays import Indices, Real
from analytic.core.matrices import Matrix
from analytic.network.construction.weights import Numbers

#: Power iteration stops once its bound is within this factor of the Rayleigh quotient, or after
#: this many steps. A looser bound only lengthens a Chebyshev series in proportion.
TIGHT, POWER_STEPS = 1.005, 40


@dataclass(frozen=True, eq=False)
class Graph:
    """Slots start[u] to start[u + 1] hold u's neighbours in ascending order.

    If a slot of u holds v, then `reverse` gives the slot of v that holds u. A self-loop has no
    slot. As in NetworkX, it counts once on the diagonal of A, and so once in its node's strength.
    """

    start: Indices
    neighbour: Indices
    reverse: Indices
    #: One for each slot. An edge of weight 0 is still an edge.
    weights: Real | None = None
    #: What each node adds to the diagonal.
    energies: Real | None = None
    #: The weights and the energies as given, where floats do not hold them.
    unrounded: tuple[Numbers | None, Numbers | None] = (None, None)
    #: The weight of the self-loop at each node, as given, or None if all are 0.
    loops: Numbers | None = None

    @classmethod
    def from_pairs(cls, n: int, first: Indices, second: Indices) -> "Graph":
        """Join nodes numbered from 0, leaving out self-loops and repeats."""
        proper = first != second
        first, second = first[proper].astype(np.int32), second[proper].astype(np.int32)
        marks = np.ones(len(first), bool)
        half = sparse.csr_array((marks, (first, second)), shape=(n, n))
        whole = sparse.csr_array(half + half.T)
        whole.sort_indices()
        whole.data = np.arange(whole.nnz, dtype=np.int32)
        return cls(
            whole.indptr.astype(np.int32), whole.indices.astype(np.int32), whole.tocsc().data
        )

    def with_values(self, weights: Numbers | None, energies: Numbers | None) -> "Graph":
        """The same edges with these weights, in the order of `pairs`, and these energies."""
        if weights is not None:
            rising = self.owner() < self.neighbour
            edge = np.cumsum(rising) - 1
            weights = weights[np.where(rising, edge, edge[self.reverse])]
        given = weights, energies
        w, e = (None if part is None else part.astype(float) for part in given)
        a, b = (part if part is not None and part.dtype == object else None for part in given)
        return replace(self, weights=w, energies=e, unrounded=(a, b))

    def with_loops(self, nodes: Indices, weights: Numbers) -> "Graph":
        """The same with self-loops of these weights at these nodes."""
        loops = np.zeros(self.n, weights.dtype)
        loops[nodes] = weights
        return replace(self, loops=loops if loops.any() else None)

    def pairs(self) -> tuple[Indices, Indices, Real | None]:
        """The ends u < v of each edge, in ascending order, and its weight if there is one."""
        owner = self.owner()
        rising = owner < self.neighbour
        weights = None if self.weights is None else self.weights[rising]
        return owner[rising], self.neighbour[rising], weights

    def exact_values(self) -> tuple[list[Expr], list[Expr], list[Expr]]:
        """The weight of each slot, and each node's energy and loop. A float means its decimal."""

        def listed(given: Numbers | None, floats: Real | None, default: list[Expr]) -> list[Expr]:
            if floats is None:
                return default
            values = (floats if given is None else given).tolist()
            known = {value: exact.real(value, "a weight or energy") for value in set(values)}
            return [known[value] for value in values]

        return (
            listed(self.unrounded[0], self.weights, [S.One] * len(self.neighbour)),
            listed(self.unrounded[1], self.energies, [S.Zero] * self.n),
            listed(None, self.loops, [S.Zero] * self.n),
        )

    @property
    def plain(self) -> bool:
        """Whether it has no weights, energies or self-loops, so that degrees fix every entry."""
        return self.weights is None and self.energies is None and self.loops is None

    @property
    def remarks(self) -> str:
        """The end of a label or a repr."""
        parts = {"weighted": self.weights, "with self-loops": self.loops}
        parts["with energies"] = self.energies
        return "".join(f", {words}" for words, values in parts.items() if values is not None)

    def is_forest(self) -> bool:
        """Whether no cycle passes through three or more nodes."""
        edges = len(self.neighbour) // 2
        return edges < self.n and edges + connected_components(self.pattern())[0] == self.n

    def weight_scale(self, matrix: Matrix) -> float:
        """The root mean square of the weights other than 0, or 1 if the matrix has no scale."""
        if self.weights is None or matrix.normalised:
            return 1.0
        values = self.weights if self.weights.any() else self.loop_weights()
        return math.sqrt(values @ values / np.count_nonzero(values)) if values.any() else 1.0

    @property
    def n(self) -> int:
        return len(self.start) - 1

    def degrees(self) -> NDArray[np.int64]:
        return np.diff(self.start).astype(np.int64)

    def owner(self) -> Indices:
        """The node that each slot belongs to."""
        return np.repeat(np.arange(self.n, dtype=np.int32), self.degrees())

    def loop_weights(self) -> Real:
        """`loops` in floats, with 0 where there is none."""
        return np.zeros(self.n) if self.loops is None else self.loops.astype(float)

    def strengths(self) -> Numbers:
        """The sum of the weights from each node to the others."""
        if self.weights is None:
            return self.degrees()
        return np.bincount(self.owner(), self.weights, self.n)

    def pattern(self) -> sparse.csr_array:
        """A 1 for each edge, whatever its weight."""
        entries = np.ones(len(self.neighbour)), self.neighbour, self.start
        return sparse.csr_array(entries, shape=(self.n, self.n), copy=True)

    def adjacency(self) -> sparse.csr_array:
        whole = self.pattern()
        if self.weights is not None:
            whole.data[:] = self.weights
        return whole

    def components(self) -> Indices:
        """The number of each node's component. An edge of weight 0 joins nothing."""
        return connected_components(self.adjacency() != 0, connection="strong")[1]

    def induced(self, kept: NDArray[np.bool_]) -> "Graph":
        """The graph on the nodes that are marked, with its values as floats."""
        (first, second, weights), number = self.pairs(), np.cumsum(kept) - 1
        inside = kept[first] & kept[second]
        part = Graph.from_pairs(int(kept.sum()), number[first[inside]], number[second[inside]])
        return part.with_values(
            None if weights is None else weights[inside],
            None if self.energies is None else self.energies[kept],
        ).with_loops(np.arange(part.n), self.loop_weights()[kept])

    def diagonal(self, matrix: Matrix) -> Real:
        """That of the matrix, with the energies. A self-loop cancels in D - A."""
        if matrix.normalised:
            return self.strengths() / self.scales(matrix)
        own = self.strengths().astype(float) if matrix.semidefinite else self.loop_weights()
        return own if self.energies is None else own + self.energies

    def scales(self, matrix: Matrix) -> Real:
        """What the normalisation divides by at each node: the sum of its row of A, or else 1."""
        sums = self.strengths() + self.loop_weights()
        return np.where(matrix.normalised & (sums > 0), sums, 1.0)

    def off_diagonal(self, matrix: Matrix) -> sparse.csr_array:
        """The rest of the matrix, with an entry for each slot."""
        whole = self.adjacency()
        whole.data *= matrix.sign
        if matrix.normalised:
            scales = self.scales(matrix)
            a, b = scales[self.owner()], scales[self.neighbour]
            # The product of two strengths may underflow.
            whole.data /= np.sqrt(a * b) if self.plain else np.sqrt(a) * np.sqrt(b)
        return whole

    def matrix(self, matrix: Matrix) -> sparse.csr_array:
        """A + E, D - A + E, or 1 - D^(-1/2) A D^(-1/2) with 0 for a node of strength 0."""
        whole, diagonal = self.off_diagonal(matrix), self.diagonal(matrix)
        return sparse.csr_array(whole + sparse.diags_array(diagonal)) if diagonal.any() else whole

    def is_even(self, matrix: Matrix) -> bool:
        """Whether messages make the density even about the matrix's centre."""
        return matrix.even and bool((self.diagonal(matrix) == matrix.centre).all())

    def unit(self, matrix: Matrix) -> float:
        """What stands for the weight 1 of a plain graph: a power of two near the largest entry."""
        if self.plain:
            return 1.0
        return 2.0 ** math.frexp(abs(self.matrix(matrix).data).max(initial=0))[1]


def _radius(sizes: sparse.csr_array, degrees: Indices) -> float:
    """A bound on the eigenvalues of a matrix M with no negative entry.

    None is larger in size than the largest (M v)_i/v_i, for any positive v (Collatz and Wielandt).
    Power iteration makes that tight, but it is a bound wherever the iteration stops.
    """
    v, high = np.sqrt(degrees + 1e-9), np.inf
    for _ in range(POWER_STEPS):
        image = sizes @ v
        high = min(high, float((image / v).max()))
        if high <= TIGHT * (v @ image) / (v @ v):
            break
        v = np.maximum(image / high + v / 4, 1e-100)  # The shift stops a bipartite graph swinging.
    return high * (1 + 1e-7)  # more than the rounding in the longest row


def spectral_bounds(graph: Graph, matrix: Matrix) -> tuple[float, float]:
    """An interval that holds every eigenvalue.

    For any c, they lie no further from c than the radius of |M - c|. That is tightest above for c
    at the least diagonal entry, and below for c at the greatest.
    """
    if matrix.highest < np.inf:
        return float(matrix.lowest), float(matrix.highest)
    if graph.plain:
        high = _radius(abs(graph.matrix(matrix)), graph.degrees())
        return float(max(matrix.lowest, -high)), high
    sizes, diagonal = abs(graph.off_diagonal(matrix)), graph.diagonal(matrix)
    low, high = (
        c + sign * _radius(sizes + sparse.diags_array(abs(diagonal - c)), graph.degrees())
        for sign, c in [(-1, diagonal.max()), (1, diagonal.min())]
    )
    rounding = 2 * np.finfo(float).eps * max(abs(low), abs(high))
    floor = matrix.lowest if graph.weights is None or (graph.weights >= 0).all() else -np.inf
    if graph.energies is not None:
        floor += graph.energies.min()
    return float(max(floor, low - rounding)), float(high + rounding)


def rounding_error(graph: Graph, matrix: Matrix) -> float:
    """A generous estimate of what rounding does to a computed eigenvalue.

    No eigenvalue is larger than the largest row sum, and the errors of n steps add up at random.
    """
    norm = min(matrix.highest, abs(graph.matrix(matrix)).sum(axis=1).max())
    return float(4 * math.sqrt(graph.n) * np.finfo(float).eps * norm)


def with_zeros(graph: Graph, matrix: Matrix, values: Real, ranks: Indices) -> Real:
    """The eigenvalues of these ranks, counted from the lowest, with their zeros made exact.

    A Laplacian with no negative weight or energy has one zero for each component without energies,
    and the rest is positive, however small. Any other matrix may have zeros by cancellation, so
    there whatever is within rounding of 0 counts as one.
    """
    energies = np.zeros(graph.n) if graph.energies is None else graph.energies
    if not matrix.semidefinite or min(graph.adjacency().min(), energies.min()) < 0:
        return np.where(abs(values) > rounding_error(graph, matrix), values, 0.0)
    zeros = np.count_nonzero(np.bincount(graph.components(), energies) == 0)
    return np.where(ranks < zeros, 0.0, np.maximum(values, np.finfo(float).tiny))


def spectrum(graph: Graph, matrix: Matrix) -> Real:
    """All eigenvalues in ascending order.

    If two nodes have the same row, their difference is an eigenvector, with their diagonal entry as
    its eigenvalue. So only the sum of such nodes enters the dense matrix, which hubs make far
    smaller. Rows that agree on two random vectors are the same, but for rounding.

    SciPy's solver would need no copy, but it holds the GIL, so that no progress could be shown.
    """
    nodes, whole = np.arange(graph.n), graph.matrix(matrix)
    probes = np.random.default_rng(0).standard_normal((graph.n, 2))
    keys = np.column_stack([whole.diagonal(), graph.off_diagonal(matrix) @ probes])
    _, first, group, sizes = np.unique(keys, True, True, True, axis=0)
    sums = sparse.csr_array((1 / np.sqrt(sizes[group.ravel()]), (nodes, group.ravel())))
    found = np.linalg.eigvalsh((sums.T @ whole @ sums).toarray(order="F"))
    found = np.sort(np.append(found, np.repeat(whole.diagonal()[first], sizes - 1)))
    return with_zeros(graph, matrix, found, nodes)


def eigenvectors(graph: Graph, matrix: Matrix) -> tuple[Real, Real]:
    """All eigenvalues in ascending order, and orthonormal eigenvectors as columns."""
    values, vectors = np.linalg.eigh(graph.matrix(matrix).toarray(order="F"))
    vectors *= np.where(vectors.max(axis=0) < -vectors.min(axis=0), -1, 1)
    return with_zeros(graph, matrix, values, np.arange(graph.n)), vectors


def broadened(eigenvalues: Real, x: Real, eps: float, weights: Real | None = None) -> Real:
    """Eq. (3) at finite eps: the weighted mean at each x of Lorentzians about the eigenvalues."""

    def at(point: float) -> np.floating:
        if abs(point) < 1e100 and 1e-100 < eps < 1e100:
            return eps * np.average(1 / ((point - eigenvalues) ** 2 + eps**2), weights=weights)
        distance = np.hypot(point - eigenvalues, eps)  # This is slower, but cannot overflow.
        return np.average(eps / distance / distance, weights=weights)

    return np.fromiter(map(at, x.tolist()), float, len(x)) / np.pi


def transitivity(graph: Graph) -> float:
    """The share of two-edge paths that a third edge closes.

    With every edge pointed at its end of higher degree, a hub costs no more than its edges.
    """
    degrees, owner = graph.degrees(), graph.owner()
    rank = degrees * graph.n + np.arange(graph.n)
    rising = rank[owner] < rank[graph.neighbour]
    entries = np.ones(rising.sum(), np.int32), (owner[rising], graph.neighbour[rising])
    up = sparse.csr_array(entries, shape=(graph.n, graph.n))
    size = max(2**16, graph.n // 16)  # Each product also costs a pass over all the nodes.
    blocks = (up[first : first + size] for first in range(0, graph.n, size))
    triangles = sum(int((rows @ up).multiply(rows).sum(dtype=np.int64)) for rows in blocks)
    return 6 * triangles / max(1, int(degrees @ (degrees - 1)))
