"""Tell whether an array from NumPy, MATLAB or JSON is a matrix or a list of edges, and read it."""

from collections.abc import Iterator

import numpy as np

from analytic.core.arrays import Real
from analytic.errors import InvalidInput
from analytic.network import edge_list
from analytic.network.edge_list import EdgeList
from analytic.readers import weights
from analytic.readers.entries import Array, Entries, from_adjacency, from_incidence
from analytic.readers.options import CHOOSE_OTHERS, COLUMNS, Choice, Options, Weight, format_option
from analytic.readers.rows import SAMPLE_ROWS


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


def _recognised(array: np.ndarray, weight: Weight) -> str:
    n, m = array.shape
    has_ends = m == 2 or (m == 3 and bool(weight))
    if array.dtype.kind == "U":
        if has_ends:
            return "edgelist"
    elif n == m:
        matrix = Entries.of_dense(array)
        signs = matrix.is_binary + matrix.is_hollow + matrix.is_symmetric
        if n not in (2, 3) or signs > 1 or not _is_integral(array[:, :2]):
            return "matrix"
    elif (
        has_ends
        and _is_integral(ends := array[:, :2])
        and (n == 1 or not np.isin(ends, (0, 1)).all())
    ):
        return "edgelist"
    options = format_option("edgelist", "matrix" if n == m else "incidence")
    raise InvalidInput(
        f"an array of {n} by {m} may be edges or a matrix, square or not; say which with {options}"
    )


def _weights(array: np.ndarray, ends: list[int], weight: Weight, notes: list[str]) -> Real:
    def records(rows: np.ndarray) -> Iterator[weights.Record]:
        for row in rows:
            yield 0, {c + 1: cell for c, cell in enumerate(row.tolist()) if c not in ends}

    key = weights.chosen(records(array[:SAMPLE_ROWS]), weight, notes)
    if array.dtype.kind in "iuf" and np.isfinite(values := array[:, key - 1]).all():
        return values.astype(float)
    return weights.numbers(records(array), key)


def _edges(array: np.ndarray, columns: Choice | None, weight: Weight) -> EdgeList:
    if not (columns or weight) and array.shape[0] == 2 and array.shape[1] > 2:
        edges = edge_list.from_array(array.T)
        edges.notes.append(f"took each column for an edge (for rows give {COLUMNS})")
        return edges
    chosen = [c - 1 for c in columns or (1, 2) if isinstance(c, int) and c <= array.shape[1]]
    if len(chosen) < 2:
        raise InvalidInput(
            f"the array has {array.shape[1]} columns without names; give two of their positions "
            f"as {COLUMNS}"
        )
    edges = edge_list.from_array(array[:, chosen])
    if weight:
        edges.weights = _weights(array, chosen, weight, edges.notes)
    if array.shape[1] > 2 + bool(weight) and not columns:
        edges.notes.append(
            f"ignored all columns but {'the weights, ' * bool(weight)}1 and 2 {CHOOSE_OTHERS}"
        )
    return edges


def read(array: Array, options: Options) -> EdgeList:
    """Read `Entries` or a dense array as the options say, or as its shape and values show."""
    name, weight = "edgelist" if options.columns else options.format, options.weight
    if len(array.shape) != 2 or not min(array.shape):
        raise InvalidInput(
            f"the array has the shape {array.shape}; give a matrix or rows of edges, or for "
            "degrees use read_degrees or --degrees"
        )
    if isinstance(array, Entries):
        name = name or "matrix"
    elif (name := name or _recognised(array, weight)) == "edgelist":
        edges = _edges(array, options.columns, weight)
        return edge_list.two_sided(edges) if options.bipartite else edges
    elif name in ("matrix", "incidence") and array.dtype.kind != "U":
        array = Entries.of_dense(array)
    if name not in ("matrix", "incidence") or not isinstance(array, Entries):
        raise InvalidInput(
            f"this array cannot be read as {name}; leave out format= and columns= "
            "(--input-format, --columns)"
        )
    two_modes = name == "incidence" or options.bipartite
    return (from_incidence if two_modes else from_adjacency)(array, weight=weight)
