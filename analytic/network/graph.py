"""A simple undirected graph in compressed rows: its matrices, their spectra, its clustering."""

from dataclasses import dataclass

import numpy as np
import scipy.linalg
from numpy.typing import NDArray
from scipy import sparse

from analytic.core.arrays import Indices, Real
from analytic.core.matrices import Matrix

#: Power iteration stops once its bound is within this factor of the Rayleigh quotient, or after
#: this many steps. A looser bound only lengthens a Chebyshev series in proportion.
TIGHT, POWER_STEPS = 1.005, 40


@dataclass(frozen=True, eq=False)
class Graph:
    """Slots start[u] to start[u + 1] hold u's neighbours in ascending order.

    If a slot of u holds v, then `reverse` gives the slot of v that holds u.
    """

    start: Indices
    neighbour: Indices
    reverse: Indices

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

    @property
    def n(self) -> int:
        return len(self.start) - 1

    def degrees(self) -> NDArray[np.int64]:
        return np.diff(self.start).astype(np.int64)

    def owner(self) -> Indices:
        """The node that each slot belongs to."""
        return np.repeat(np.arange(self.n, dtype=np.int32), self.degrees())

    def adjacency(self) -> sparse.csr_array:
        entries = np.ones(len(self.neighbour)), self.neighbour, self.start
        return sparse.csr_array(entries, shape=(self.n, self.n), copy=True)

    def matrix(self, matrix: Matrix) -> sparse.csr_array:
        """A, D - A, or 1 - D^(-1/2) A D^(-1/2) with 0 for an isolated node."""
        whole, degrees = self.adjacency(), self.degrees()
        whole.data *= matrix.sign
        if matrix.normalised:
            whole.data /= np.sqrt(degrees[self.owner()] * degrees[self.neighbour])
        diagonal = matrix.entry(degrees).astype(float)
        return sparse.csr_array(whole + sparse.diags_array(diagonal)) if diagonal.any() else whole


def spectral_bounds(graph: Graph, matrix: Matrix) -> tuple[float, float]:
    """An interval that holds every eigenvalue.

    No eigenvalue of M is larger in size than the largest (|M| v)_i/v_i, for any positive v (Collatz
    and Wielandt). Power iteration makes that tight, but it is a bound wherever the iteration stops.
    """
    if matrix.highest < np.inf:
        return float(matrix.lowest), float(matrix.highest)
    sizes, v, high = abs(graph.matrix(matrix)), np.sqrt(graph.degrees() + 1e-9), np.inf
    for _ in range(POWER_STEPS):
        image = sizes @ v
        high = min(high, float((image / v).max()))
        if high <= TIGHT * (v @ image) / (v @ v):
            break
        v = np.maximum(image / high + v / 4, 1e-100)  # The shift stops a bipartite graph swinging.
    high *= 1 + 1e-7  # more than the rounding in the longest row
    return float(max(matrix.lowest, -high)), high


def spectrum(graph: Graph, matrix: Matrix) -> Real:
    """All eigenvalues in ascending order.

    A difference of two leaves on one node is an eigenvector, with their diagonal entry as its
    eigenvalue. So only the sum of such leaves enters the dense matrix, which hubs make far smaller.
    """
    nodes, whole, leaves = np.arange(graph.n), graph.matrix(matrix), graph.degrees() == 1
    keys = nodes.copy()
    keys[leaves] = graph.n + graph.neighbour[graph.start[:-1][leaves]]
    _, first, group, sizes = np.unique(keys, True, return_inverse=True, return_counts=True)
    sums = sparse.csr_array((1 / np.sqrt(sizes[group]), (nodes, group)))
    dense = (sums.T @ whole @ sums).toarray(order="F")
    found = scipy.linalg.eigvalsh(dense, overwrite_a=True, check_finite=False)
    return np.sort(np.append(found, np.repeat(whole.diagonal()[first], sizes - 1)))


def broadened(eigenvalues: Real, x: Real, eps: float) -> Real:
    """Eq. (3) at finite eps: the mean at each x of Lorentzians about the eigenvalues."""

    def at(point: float) -> np.floating:
        if abs(point) < 1e100 and 1e-100 < eps < 1e100:
            return eps * np.mean(1 / ((point - eigenvalues) ** 2 + eps**2))
        distance = np.hypot(point - eigenvalues, eps)  # This is slower, but cannot overflow.
        return np.mean(eps / distance / distance)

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
