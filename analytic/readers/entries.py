"""Turn an adjacency or a bipartite incidence matrix, from whatever file, into a network."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from analytic.core.arrays import Indices
from analytic.core.caching import cached_property
from analytic.errors import InvalidInput
from analytic.network import edge_list
from analytic.network.edge_list import EdgeList
from analytic.readers.faults import damaged
from analytic.readers.options import Weight, format_option, unnamed


@dataclass(frozen=True, eq=False)
class Entries:
    """A sparse matrix in coordinate form, checked here since SciPy can crash on a bad one."""

    shape: tuple[int, int]
    row: Indices
    column: Indices
    value: np.ndarray

    def __post_init__(self) -> None:
        edge_list.require_size(max(self.shape), self.value.size // 2)
        for index, size in zip((self.row, self.column), self.shape, strict=True):
            fits = index.dtype.kind in "iu" and index.shape == self.value.shape == (index.size,)
            if not fits or size < 0 or (index.size and not 0 <= index.min() <= index.max() < size):
                raise damaged(0, "the indices of the matrix do not fit its shape or its values")

    @classmethod
    def of_dense(cls, array: np.ndarray) -> "Entries":
        """The entries of a two-dimensional array that are not 0."""
        edge_list.require_size(max(array.shape), int(np.count_nonzero(array)) // 2)
        row, column = np.nonzero(array)
        return cls((array.shape[0], array.shape[1]), row, column, array[row, column])

    @classmethod
    def of_lists(
        cls, shape: tuple[int, int], row: ArrayLike, column: ArrayLike, value: ArrayLike
    ) -> "Entries":
        """From three sequences of Python numbers."""
        return cls(shape, np.array(row, np.int64), np.array(column, np.int64), np.array(value))

    @classmethod
    def of_compressed(
        cls, shape: tuple[int, int], starts: Indices, index: Indices, value: np.ndarray
    ) -> "Entries":
        """From compressed sparse rows (CSR)."""
        fits = starts.dtype.kind in "iu" and starts.shape == (shape[0] + 1,) and shape[0] >= 0
        fits = fits and index.ndim == value.ndim == 1 and starts[0] == 0
        if not fits or (starts[1:] < starts[:-1]).any() or starts[-1] > len(index):
            raise damaged(0, "the index pointers of the matrix do not fit its shape")
        row = np.repeat(np.arange(shape[0]), (starts[1:] - starts[:-1]).astype(np.int64))
        return cls(shape, row, index[: len(row)], value[: len(row)])

    def transposed(self) -> "Entries":
        """The same entries with rows and columns swapped."""
        return Entries(self.shape[::-1], self.column, self.row, self.value)

    @cached_property
    def summed(self) -> sparse.coo_array:
        """The matrix without repeats or zeros. Sums are in floats, where none wraps round."""
        if not np.isfinite(self.value).all():
            raise InvalidInput(
                "the matrix holds NaN or infinity, which is neither an edge nor none; load it in "
                "Python and pass Network a matrix of 0 and 1"
            )
        value = self.value.astype(complex if self.value.dtype.kind == "c" else float)
        where = self.row.astype(np.int64), self.column.astype(np.int64)
        matrix = sparse.coo_array((value, where), shape=self.shape).tocsr()
        matrix.eliminate_zeros()
        return matrix.tocoo()

    @property
    def is_binary(self) -> bool:
        """Whether every entry is 0 or 1."""
        return bool((self.summed.data == 1).all())

    @property
    def is_hollow(self) -> bool:
        """Whether the diagonal is 0."""
        return not (self.summed.row == self.summed.col).any()

    @property
    def is_symmetric(self) -> bool:
        """Whether the matrix equals its transpose."""
        return self.shape[0] == self.shape[1] and not (self.summed != self.summed.T).nnz


#: A dense or a sparse array, as a file holds it.
Array = np.ndarray | Entries


def distinct_or(labels: Sequence[str] | None, fallback: range) -> Sequence[str] | range:
    """The labels if they tell all the nodes apart, and otherwise numbers."""
    return labels if labels and len(labels) == len(set(labels)) == len(fallback) else fallback


def require_square(shape: tuple[int, int]) -> None:
    """Refuse a matrix that cannot be an adjacency matrix."""
    if shape[0] != shape[1]:
        raise InvalidInput(
            f"the matrix is {shape[0]} by {shape[1]}, and not square; if its rows and columns are "
            f"two kinds of node, give {format_option('incidence')}"
        )


def from_adjacency(
    matrix: Entries, labels: Sequence[str] | None = None, base: int = 0, weight: Weight = None
) -> EdgeList:
    """An entry and its mirror image are one edge. Nodes without labels count from `base`."""
    require_square(matrix.shape)
    single = matrix.value.dtype == np.float32  # Its rounding is not that of the sums.
    entries = matrix.summed.astype(np.float32) if single else matrix.summed
    edges = edge_list.from_matrix(entries, unnamed(weight))
    edges.nodes = distinct_or(labels, range(base, base + matrix.shape[0]))
    return edges


def from_incidence(
    matrix: Entries,
    side: Sequence[str] | None = None,
    top: Sequence[str] | None = None,
    base: int = 0,
    weight: Weight = None,
) -> EdgeList:
    """The rows and then the columns are the nodes, and each entry joins one of each."""
    n, m = matrix.shape
    edge_list.require_size(n + m, 0)
    nodes = distinct_or([*(side or ()), *(top or ())], range(base, base + n + m))
    notes = [f"took the {n} rows and {m} columns for two kinds of node"]
    notes += [edge_list.WEIGHTS] * (not matrix.is_binary and weight is False)
    weights = edge_list.kept_weights(matrix.summed.data, unnamed(weight))
    first, second, sides = matrix.summed.row, matrix.summed.col + n, np.repeat([0, 1], [n, m])
    return EdgeList(nodes, first, second, notes, weights=weights, sides=sides)
