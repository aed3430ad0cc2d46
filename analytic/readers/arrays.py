"""Tell whether an array from NumPy, MATLAB or JSON is a matrix or a list of edges, and read it."""

import numpy as np

from analytic.errors import InvalidInput
from analytic.network import edge_list
from analytic.network.edge_list import EdgeList
from analytic.readers.entries import Array, Entries, from_adjacency, from_incidence
from analytic.readers.options import CHOOSE_OTHERS, COLUMNS, Choice, Options, format_option


def _is_integral(array: np.ndarray) -> bool:
    with np.errstate(invalid="ignore"):
        return array.dtype.kind in "iu" or (
            array.dtype.kind == "f" and bool((array == np.rint(array)).all())
        )


def rank(array: Array) -> int:
    """2 for a square sparse matrix, 1 for a dense array that may be a network, and else 0."""
    square = len(array.shape) == 2 and array.shape[0] == array.shape[1] > 1
    if isinstance(array, Entries):
        return 2 * square
    pairs = (
        array.ndim == 2 and 2 in array.shape and (_is_integral(array) or array.dtype.kind == "U")
    )
    return int(square or pairs)


def _recognised(array: np.ndarray) -> str:
    n, m = array.shape
    if array.dtype.kind == "U":
        if m == 2:
            return "edgelist"
    elif n == m:
        matrix = Entries.of_dense(array)
        signs = matrix.is_binary + matrix.is_hollow + matrix.is_symmetric
        if n not in (2, 3) or signs > 1 or not _is_integral(array[:, :2]):
            return "matrix"
    elif m == 2 and _is_integral(array) and (n == 1 or not np.isin(array, (0, 1)).all()):
        return "edgelist"
    options = format_option("edgelist", "matrix" if n == m else "incidence")
    raise InvalidInput(
        f"an array of {n} by {m} may be edges or a matrix, square or not; say which with {options}"
    )


def _edges(array: np.ndarray, columns: Choice | None) -> EdgeList:
    if not columns and array.shape[0] == 2 and array.shape[1] > 2:
        edges = edge_list.as_edge_list(array.T)
        edges.notes.append(f"took each column for an edge (for rows give {COLUMNS})")
        return edges
    chosen = [c - 1 for c in columns or (1, 2) if isinstance(c, int) and c <= array.shape[1]]
    if len(chosen) < 2:
        raise InvalidInput(
            f"the array has {array.shape[1]} columns without names; give two of their positions "
            f"as {COLUMNS}"
        )
    edges = edge_list.as_edge_list(array[:, chosen])
    if array.shape[1] > 2 and not columns:
        edges.notes.append(f"ignored all columns but 1 and 2 {CHOOSE_OTHERS}")
    return edges


def read(array: Array, options: Options) -> EdgeList:
    """Read `Entries` or a dense array as the options say, or as its shape and values show."""
    name = "edgelist" if options.columns else options.format
    if len(array.shape) != 2 or not min(array.shape):
        raise InvalidInput(
            f"the array has the shape {array.shape}; give a matrix or rows of edges, or for "
            "degrees use read_degrees or --degrees"
        )
    if isinstance(array, Entries):
        name = name or "matrix"
    elif (name := name or _recognised(array)) == "edgelist":
        edges = _edges(array, options.columns)
        return edge_list.two_sided(edges) if options.bipartite else edges
    elif name in ("matrix", "incidence") and array.dtype.kind != "U":
        array = Entries.of_dense(array)
    if name not in ("matrix", "incidence") or not isinstance(array, Entries):
        raise InvalidInput(
            f"this array cannot be read as {name}; leave out format= and columns= "
            "(--input-format, --columns)"
        )
    return (
        from_incidence(array) if name == "incidence" or options.bipartite else from_adjacency(array)
    )
