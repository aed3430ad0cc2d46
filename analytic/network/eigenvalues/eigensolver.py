"""The outermost eigenvalues at both ends of a graph's spectrum, by a sparse eigensolver.

Each end is turned into the lowest eigenvalues of (M - origin)/unit. The origin is the end of the
possible range where there is one: 0 for a Laplacian, and 2 at the top of the normalised one. Then a
relative tolerance suits every end, however close to its limit it lies. The unit is negative at the
top, and has the size of a weight. So rescaled weights and shifted energies give the same offsets.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from inspect import signature

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, splu

from analytic.core.arrays import Real
from analytic.core.blas import one_thread
from analytic.core.matrices import Matrix
from analytic.errors import NotConverged
from analytic.network.eigenvalues.filtering import Filter
from analytic.network.graph import Graph, with_zeros

#: Components up to this size are diagonalised.
DENSE = 500
#: A graph with no more branching nodes than this is cheap to factorise.
BRANCHES = 4_000
#: Lanczos may restart this often before the matrix is factorised instead, and less often where
#: that is sure to be cheap: where the square of a separator is at most THIN times the nodes.
RESTARTS, FEW_RESTARTS, THIN = 600, 15, 4
#: No matrix with a larger separator is factorised, since the factors hold a dense block that wide.
WIDEST = 8_000
#: While the inverse stalls, its shift moves to this share of its distance from the spectrum, at
#: most so many times.
APPROACH, SHIFTS = 0.01, 5
#: A filter pays for so many eigenvalues, and for any at a hard end, where they crowd.
MANY = 16
#: The relative residual for eigenvalues that a user sees.
TOLERANCE = 1e-10
#: The same for a first look at whether any eigenvalue was missed.
GLANCE = 1e-3
#: Anything closer than this to 0 or to a limit of the range lies on it.
ZERO = 1e-11
#: A hard end is moved this far from 0 for Lanczos, since a relative tolerance cannot be met at 0.
LIFT = 1e-3
#: From SciPy 1.17, `eigsh` draws restart vectors from the system unless it is given `rng`. Before
#: that they come from a fixed stream, which is the same in every process.
TAKES_RNG = "rng" in signature(eigsh).parameters


@dataclass(frozen=True)
class End:
    """One end of the spectrum. `hard` says that no eigenvalue can pass the origin."""

    unit: float
    origin: float
    hard: bool

    @staticmethod
    def both(graph: Graph, matrix: Matrix) -> tuple["End", "End"]:
        """The lower end and the upper. No shuffle of weights or energies changes them."""
        unit = graph.weight_scale(matrix)
        energies = np.zeros(1) if graph.energies is None else graph.energies
        if matrix.semidefinite and graph.adjacency().min() >= 0:
            lower = End(unit, float(energies.min()), True)
        else:  # A Laplacian with negative weights still has the eigenvalue 0, so start further in.
            lower = End(unit, float(graph.diagonal(matrix).mean()), False)
        hard = matrix.highest < np.inf
        return lower, End(-unit, float(matrix.highest if hard else energies.mean()), hard)

    def eigenvalue(self, offset: float) -> float:
        """The eigenvalue of M for one of (M - origin)/unit, which is its offset from this end."""
        value = self.origin + self.unit * offset if abs(offset) > ZERO else self.origin
        return value if abs(value / self.unit) > ZERO else 0.0


def _branches(block: sparse.csr_array) -> int:
    """The number of nodes with more than two edges."""
    return int(np.count_nonzero(np.diff(block.indptr) - (block.diagonal() != 0) > 2))


def _separator(block: sparse.csr_array) -> int:
    """About the size of the dense block that elimination leaves of a connected graph.

    That is the least of its branching nodes, its independent cycles and its bandwidth.
    """
    n, entries = block.shape[0], block.tocoo()
    place = np.argsort(reverse_cuthill_mckee(block, symmetric_mode=True))
    cycles = np.count_nonzero(entries.row < entries.col) - n + 1
    return int(min(_branches(block), cycles, (place[entries.row] - place[entries.col]).max()))


def _inverse(block: sparse.csr_array, shift: float) -> Callable[[Real], Real]:
    """Multiplication by 1/(block - shift), which is positive definite and so needs no pivoting."""
    shifted = sparse.csc_array(block - shift * sparse.eye_array(block.shape[0]))
    options = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
    return splu(shifted, "MMD_AT_PLUS_A", **options).solve


@dataclass(frozen=True)
class Lanczos:
    """A search for `count` eigenvalues, each to a relative residual of `tolerance`.

    Lanczos can miss the copies of a repeated eigenvalue. A `thorough` search is rerun beside what
    it has found, until that brings nothing new.
    """

    count: int
    tolerance: float
    thorough: bool
    rng: np.random.Generator
    check: Callable[[], None]

    def _largest(self, apply: Callable[[Real], Real], n: int, restarts: int) -> Real:
        values, vectors, wanted = np.empty(0), np.empty((n, 0)), self.count

        def deflated(v: Real) -> Real:
            self.check()
            if not len(values):
                return apply(v)
            return apply(v) - vectors @ (
                (values - values.min() + abs(values.min())) * (v @ vectors)
            )

        operator, threshold = LinearOperator((n, n), deflated, dtype=float), -np.inf
        best = values
        while True:
            start, krylov_size = self.rng.standard_normal(n), 2 * wanted + 24
            options = {"v0": start, "ncv": krylov_size, "maxiter": restarts, "tol": self.tolerance}
            options |= {"rng": self.rng} if TAKES_RNG else {}
            if len(values) and self.tolerance < GLANCE:  # What is next may be crowded, and slow.
                (near,), _ = eigsh(operator, 1, which="LA", **options | {"tol": GLANCE})
                if near + 10 * GLANCE * abs(near) < threshold:
                    return best
            found, new = eigsh(operator, wanted, which="LA", **options)
            # Only what passes the last value kept by more than its own error is new.
            fresh = found - 10 * self.tolerance * abs(found) > threshold
            values, vectors = np.append(values, found[fresh]), np.hstack([vectors, new[:, fresh]])
            best = np.sort(values)[::-1][: self.count]
            if not (self.thorough and fresh.any()):
                return best
            wanted = min(self.count, max(1, len(values) - self.count))
            threshold = best[-1] + 1e-12 * abs(values).max()

    def _by_products(self, block: sparse.csr_array, lift: float, restarts: int) -> Real:
        """The lowest eigenvalues, through a filter if one can be had that passes them all."""
        n = block.shape[0]
        if (lift or self.count >= MANY) and (sharp := Filter.of(block, self.count, self.rng)):
            allowed = self.tolerance * min(1, max(sharp.least, LIFT) / sharp.reach)
            if (values := replace(self, tolerance=allowed)._largest(sharp, n, restarts))[-1] > 1:
                return sharp.eigenvalues(values)
        return -self._largest(lambda v: -(block @ v) - lift * v, n, restarts) - lift

    def _by_inverse(self, block: sparse.csr_array, shift: float) -> Real:
        """The lowest eigenvalues, from a shift below them that moves up while they look alike.

        If it came far nearer to the first than to the last, rounding would spoil the last.
        """
        n, rough = block.shape[0], replace(self, tolerance=APPROACH / 10, thorough=False)
        inverse = _inverse(block, shift)
        for _ in range(SHIFTS):
            with suppress(ArpackError):
                return shift + 1 / self._largest(inverse, n, min(FEW_RESTARTS, RESTARTS))
            distances = 1 / rough._largest(inverse, n, RESTARTS)
            if not max(ZERO, distances[-1] / 2) < distances[0]:
                break
            shift += (1 - APPROACH) * distances[0]
            inverse = _inverse(block, shift)
        return shift + 1 / self._largest(inverse, n, RESTARTS)

    @one_thread()
    def lowest(self, block: sparse.csr_array, hard: bool) -> Real:
        """The lowest eigenvalues of one large component, rising."""
        n, lift = block.shape[0], LIFT * hard
        width = _separator(block)
        # Beside a hard end the eigenvalues crowd, and the inverse spreads them out.
        if not (hard and _branches(block) <= BRANCHES):
            restarts = min(RESTARTS, FEW_RESTARTS) if width**2 <= THIN * n else RESTARTS
            with suppress(ArpackError):
                return self._by_products(block, lift, restarts)
        # Just below the spectrum, which ends at 0 or within the largest row sum (Gershgorin).
        shift = -1e-6 if hard else -1.000001 * abs(block).sum(axis=1).max()
        if width <= WIDEST:
            with suppress(ArpackError):
                return self._by_inverse(block, shift)
        raise NotConverged(
            f"the {self.count} outermost eigenvalues of a component of {n:,} nodes did not "
            "converge",
            "ask for fewer, or use Network.eigenvalues",
        )


class Components:
    """One matrix of a graph, taken apart into its components."""

    def __init__(
        self,
        graph: Graph,
        matrix: Matrix,
        rng: np.random.Generator,
        check: Callable[[], None] = lambda: None,
    ) -> None:
        self.graph, self.matrix, self.rng, self.check = graph, matrix, rng, check
        labels = graph.components()
        size = np.bincount(labels)[labels]
        order = np.lexsort((labels, size))
        whole, size = graph.matrix(matrix)[order][:, order], size[order]
        #: The number of nodes that have edges.
        self.linked = int(np.count_nonzero(size > 1))
        #: The eigenvalues of the small components, a row for each, and the other matrices.
        self.dense: list[Real] = []
        self.large: list[sparse.csr_array] = []
        for nodes, first, total in zip(*np.unique(size, True, return_counts=True), strict=True):
            stride = nodes * (1 if nodes > DENSE else 1 + 2**20 // nodes**2)
            for start in range(first, first + total, stride):
                rows = slice(start, min(start + stride, first + total))
                if nodes > DENSE:
                    self.large.append(whole[rows, rows])
                else:
                    block = whole[rows, rows].tocoo()
                    stack = np.zeros((block.shape[0], nodes))
                    stack[block.row, block.col % nodes] = block.data
                    self.dense.append(np.linalg.eigvalsh(stack.reshape(-1, nodes, nodes)))

    def parts(self, end: End, count: int, tolerance: float, thorough: bool) -> list[Real]:
        """The offsets for each item of `dense`, and the `count` outermost for each of `large`."""
        found = [(values - end.origin) / end.unit for values in self.dense]
        for block in self.large:
            turned = (block - end.origin * sparse.eye_array(block.shape[0])) / end.unit
            search = Lanczos(count, tolerance, thorough, self.rng, self.check)
            found.append(search.lowest(sparse.csr_array(turned), end.hard))
        return found

    def outermost(self, end: End, count: int, tolerance: float = TOLERANCE) -> Real:
        """The `count` eigenvalues at one end, outermost first, with exact zeros."""
        offsets = np.sort(np.concatenate(self.parts(end, count, tolerance, True), None))[:count]
        ranks = np.arange(count) if end.unit > 0 else self.graph.n - 1 - np.arange(count)
        return with_zeros(self.graph, self.matrix, end.origin + end.unit * offsets, ranks)
