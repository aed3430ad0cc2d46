"""Turn an adjacency or a bipartite incidence matrix, from whatever file, into a network."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from analytic.errors import InvalidInput
from analytic.network.construction import edge_list
from analytic.network.construction.edge_list import EdgeList
from analytic.network.construction.weights import rounding
from analytic.readers.faults import call
from analytic.readers.options import Weight, unnamed
from analytic.readers.tables.rows import WIDE

#: A dense or a sparse array, as a file holds it.
Array: TypeAlias = np.ndarray | sparse.coo_array


def of_entries(
    shape: tuple[int, int], row: ArrayLike, column: ArrayLike, value: ArrayLike
) -> sparse.coo_array:
    """A sparse matrix within the limits. SciPy raises `ValueError` if an index lies outside it."""
    values = np.asarray(value)
    edge_list.require_size(max(shape), values.size // 2)
    places = np.asarray(row, np.int64), np.asarray(column, np.int64)
    native = np.float32 if values.dtype == np.float16 else values.dtype.newbyteorder("=")
    return sparse.coo_array((values.astype(native), places), shape=shape)


def of_dense(array: np.ndarray) -> sparse.coo_array:
    """The entries of a two-dimensional array that are not 0."""
    row, column = np.nonzero(array)
    return of_entries((array.shape[0], array.shape[1]), row, column, array[row, column])


def of_compressed(
    kind: str, shape: tuple[int, int], starts: np.ndarray, index: np.ndarray, value: np.ndarray
) -> sparse.coo_array:
    """From "csr", "csc" or "bsr". SciPy would crash on bad indices, unless made to check them."""
    edge_list.require_size(max(shape), value.size // 2)
    if (starts[1:] < starts[:-1]).any():
        raise ValueError("its index pointers fall")
    matrix = getattr(sparse, f"{kind}_array")((value, index, starts), shape=shape)
    matrix.check_format(full_check=True)
    return matrix.tocoo()


def is_adjacency(matrix: sparse.coo_array) -> bool | None:
    """Whether a square of numbers can be nothing else. None if it shows no sign of being one.

    The signs are symmetry and a zero diagonal. A few edges with weights may show either by chance.
    """
    n, values = matrix.shape[0], matrix.astype(np.result_type(matrix.dtype, float))
    room = rounding(matrix.dtype) * abs(values.data).max(initial=0)
    with np.errstate(invalid="ignore"):
        symmetric = bool((abs((values - values.T).data) <= room).all())
    hollow, fractions = not values.diagonal().any(), bool((values.data.real % 1).any())
    if not (symmetric or hollow):
        return None
    if n == 2:  # Two edges, unless they are one edge that comes twice.
        return fractions or (False if symmetric and np.ptp(values.diagonal()) == 0 else None)
    return (symmetric and (hollow or fractions)) or n >= WIDE or bool((values.data == 1).all())


def distinct_or(labels: Sequence[str] | None, fallback: range) -> Sequence[str] | range:
    """The labels if they tell all the nodes apart, and otherwise numbers."""
    return labels if labels and len(labels) == len(set(labels)) == len(fallback) else fallback


def require_square(shape: tuple[int, int]) -> None:
    """Refuse a matrix that cannot be an adjacency matrix."""
    if shape[0] != shape[1]:
        raise InvalidInput(
            f"the matrix is {shape[0]} by {shape[1]}, and not square",
            f"if its rows and columns are two kinds of node, use {call(format='incidence')}",
        )


def from_adjacency(
    matrix: sparse.coo_array,
    labels: Sequence[str] | None = None,
    base: int = 0,
    weight: Weight = None,
) -> EdgeList:
    """An entry and its mirror image are one edge. Nodes without labels count from `base`."""
    require_square(matrix.shape)
    edges = edge_list.from_matrix(matrix, unnamed(weight))
    edges.nodes = distinct_or(labels, range(base, base + matrix.shape[0]))
    return edges


def from_incidence(
    matrix: sparse.coo_array,
    side: Sequence[str] | None = None,
    top: Sequence[str] | None = None,
    base: int = 0,
    weight: Weight = None,
) -> EdgeList:
    """The rows and then the columns are the nodes, and each entry joins one of each."""
    n, m = matrix.shape
    places = matrix.row, matrix.col.astype(np.int64) + n
    half = of_entries((n + m, n + m), *places, matrix.data)
    edges = edge_list.from_matrix(half, unnamed(weight))
    edges.nodes = distinct_or([*(side or ()), *(top or ())], range(base, base + n + m))
    edges.notes.insert(0, f"took the {n} rows and {m} columns for two kinds of node")
    edges.arcs, edges.sides = False, np.repeat([0, 1], [n, m])
    return edges
