"""Tell whether an array from NumPy, MATLAB or JSON is a matrix or a list of edges, and read it."""

from collections.abc import Iterator

import numpy as np

from analytic.core.arrays import Real
from analytic.errors import InvalidInput
from analytic.network.construction import edge_list
from analytic.network.construction.edge_list import EdgeList
from analytic.readers import weights
from analytic.readers.entries import (
    Array,
    from_adjacency,
    from_incidence,
    is_adjacency,
    of_dense,
)
from analytic.readers.faults import Ambiguous, Row, ambiguous, call
from analytic.readers.options import COLUMNS, Choice, Options, Weight
from analytic.readers.tables.rows import SAMPLE_ROWS, WIDE

_LIKELY_ENDS = [call(columns=(1, 2)), call(columns=(2, 3))]


def _are_ids(array: np.ndarray) -> bool:
    with np.errstate(invalid="ignore"):
        return array.dtype.kind in "iuU" or (array.dtype.kind == "f" and not (array % 1).any())


def _unsettled(array: np.ndarray, doubt: str, *calls: str) -> Ambiguous:
    return ambiguous(Row(1, list(map(str, array[0, :WIDE].tolist()))), doubt, *calls)


def rank(array: Array) -> int:
    """2 for a square sparse matrix, 1 for a dense array that may be a network, and else 0."""
    square = array.ndim == 2 and array.shape[0] == array.shape[1] > 1
    if not isinstance(array, np.ndarray):
        return 2 * square
    return int(square or (array.ndim == 2 and 2 in array.shape and _are_ids(array)))


def _recognised(array: np.ndarray, weight: Weight) -> str:
    """A square is a matrix, and two columns of ids are edges, unless either may be the other."""
    n, m = array.shape
    has_ends = m == 2 + bool(weight) and _are_ids(array[:, :2])
    if n == m and array.dtype.kind != "U":
        sign = is_adjacency(of_dense(array))
        if sign or n not in (2, 3) or not _are_ids(array[:, :2]):
            return "matrix"
        has_ends = has_ends and sign is None
    if has_ends and (n == 1 or array.dtype.kind == "U" or not np.isin(array[:, :2], (0, 1)).all()):
        return "edgelist"
    calls = [call(format="matrix" if n == m else "incidence"), call(format="edgelist")]
    if n > 2 and m > 2:
        calls[1:] = _LIKELY_ENDS
    raise _unsettled(array, f"an array of {n} by {m} may be edges or a matrix", *calls)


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
    if not columns and array.shape[1] > 2 + bool(weight):
        raise _unsettled(array, "any columns may hold the ends", *_LIKELY_ENDS)
    chosen = [c - 1 for c in columns or (1, 2) if isinstance(c, int) and c <= array.shape[1]]
    if len(chosen) < 2:
        raise InvalidInput(
            f"the array has {array.shape[1]} columns without names",
            f"give two of their positions as {COLUMNS}",
        )
    edges = edge_list.from_array(array[:, chosen])
    if weight:
        edges.weights = _weights(array, chosen, weight, edges.notes)
    return edges


def read(array: Array, options: Options) -> EdgeList:
    """Read a sparse or a dense array as the options say, or as its shape and values show."""
    name, weight = "edgelist" if options.columns else options.format, options.weight
    if len(array.shape) != 2 or not min(array.shape):
        raise InvalidInput(
            f"the array has the shape {array.shape}",
            "give a matrix or rows of edges, or for degrees use read_degrees or --degrees",
        )
    if not isinstance(array, np.ndarray):
        name = name or "matrix"
    elif (name := name or _recognised(array, weight)) == "edgelist":
        edges = _edges(array, options.columns, weight)
        return edge_list.two_sided(edges) if options.bipartite else edges
    elif name in ("matrix", "incidence") and array.dtype.kind != "U":
        array = of_dense(array)
    if name not in ("matrix", "incidence") or isinstance(array, np.ndarray):
        raise InvalidInput(
            f"this array cannot be read as {name}",
            "leave out format= and columns= (--input-format, --columns)",
        )
    two_modes = name == "incidence" or options.bipartite
    return (from_incidence if two_modes else from_adjacency)(array, weight=weight)
