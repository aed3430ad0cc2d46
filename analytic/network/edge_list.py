"""Bring any description of a graph to one form: numbered nodes, pairs, and what was left out."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from analytic import limits
from analytic.errors import InvalidInput, shown

if TYPE_CHECKING:
    import networkx


#: A NetworkX graph, a SciPy sparse matrix, or a list or array of edges. Anything else is refused.
GraphLike: TypeAlias = object

DIRECTIONS, WEIGHTS = "ignored edge directions", "ignored edge weights"

_WEIGHT_NAMES = ("weight", "value")
#: These attributes tell which edge is meant, and say nothing of its strength.
_IDENTIFIERS = {"id", "ID", "SUID", "key", "networkx_key", "name", "label", "source", "target"}

_FORMS = "give a NetworkX graph, a SciPy sparse matrix, or pairs like [(0, 1), (1, 2)]"


@dataclass
class EdgeList:
    """Edges as positions in `nodes`. They may still hold self-loops and repeats."""

    #: Their labels, which are of whatever type the source gave them.
    nodes: Sequence[Any] | NDArray[Any]
    first: NDArray[np.integer]
    second: NDArray[np.integer]
    notes: list[str] = field(default_factory=list)
    #: That of the file, if there was one.
    name: str = ""
    #: One for each edge, if weights were asked for.
    weights: NDArray[np.float64] | None = None
    #: One for each node, if there are any.
    energies: NDArray[np.float64] | None = None
    #: For a sample of a structured model, the position in its `nodes` of each node's class.
    classes: NDArray[np.integer] | None = None


def require_size(nodes: int, edges: int) -> None:
    """Refuse a graph that is past the limits, before anything is allocated for it."""
    limits.require_at_most(nodes, limits.NODES, "the number of nodes", "use its degrees alone")
    limits.require_at_most(edges, limits.EDGES, "the number of edges", "use its degrees alone")


def from_integers(pairs: NDArray[np.integer], notes: Iterable[str] = ()) -> EdgeList:
    """The nodes are the ids that occur, in ascending order. Their size costs nothing."""
    require_size(0, len(pairs))
    if pairs.size and pairs.min() >= 0 and pairs.max() < 2 * pairs.size:
        used = np.zeros(int(pairs.max()) + 1, bool)
        used[pairs] = True
        nodes, position = np.flatnonzero(used), (np.cumsum(used, dtype=np.int32) - 1)[pairs]
    else:
        nodes, position = np.unique(pairs, return_inverse=True)
    first, second = position.reshape(-1, 2).T
    return EdgeList(nodes, first, second, list(notes))


def from_names(
    pairs: Iterable[Iterable[Hashable]], nodes: Iterable[Hashable] = (), notes: Iterable[str] = ()
) -> EdgeList:
    """The nodes are those declared, and then the other names in the order in which they occur."""
    position = {name: number for number, name in enumerate(nodes)}
    ends = (position.setdefault(name, len(position)) for pair in pairs for name in pair)
    first, second = np.fromiter(ends, np.int32).reshape(-1, 2).T
    return EdgeList(list(position), first, second, list(notes))


def _may_be_weight(name: Hashable, value: Any) -> bool:
    try:
        return not isinstance(value, bool) and float(value) != 1
    except (TypeError, ValueError, OverflowError):
        return str(name).lower() in (*_WEIGHT_NAMES, "sign")


def attribute_notes(attributes: Iterable[tuple[Hashable, object]]) -> list[str]:
    """What is lost with these names and values of edges. Any number but 1 may be a weight.

    >>> attribute_notes([("id", 7), ("value", "2"), ("sign", -1), ("kind", "road"), ("cost", 1)])
    ['ignored edge weights', "ignored the edge attribute 'sign'"]
    """
    found: set[Hashable] = set()
    for name, value in attributes:
        if name not in found and name not in _IDENTIFIERS and _may_be_weight(name, value):
            found.add(name)
    others = sorted(str(name) for name in found if str(name).lower() not in _WEIGHT_NAMES)
    listed = ", ".join(map(shown, others[:3])) + " and others" * (len(others) > 3)
    note = f"ignored the edge attribute{'s' * (len(others) > 1)} {listed}"
    return [WEIGHTS] * (len(others) < len(found)) + [note] * bool(others)


def two_sided(edges: EdgeList) -> EdgeList:
    """Keep the first ends apart from the second, as the nodes (0, id) and (1, id)."""
    left, first = np.unique(edges.first, return_inverse=True)
    right, second = np.unique(edges.second, return_inverse=True)
    ids = edges.nodes.tolist() if isinstance(edges.nodes, np.ndarray) else edges.nodes
    nodes = [(side, ids[i]) for side, used in enumerate((left, right)) for i in used]
    return EdgeList(nodes, first, second + len(left), edges.notes)


def _from_networkx(graph: "networkx.Graph") -> EdgeList:
    require_size(len(graph), graph.number_of_edges())
    notes = [DIRECTIONS] * graph.is_directed()
    notes += attribute_notes(item for *_, data in graph.edges(data=True) for item in data.items())
    return from_names(graph.edges(), graph, notes)


def from_matrix(matrix: sparse.sparray | sparse.spmatrix) -> EdgeList:
    """Every entry that is not 0 is an edge. An entry and its mirror image are one edge."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InvalidInput(f"the matrix has shape {matrix.shape}; give a square adjacency matrix")
    require_size(matrix.shape[0], matrix.nnz // 2)
    # Repeated entries add up, and in a small type their sum could wrap round to 0.
    entries = sparse.coo_array(matrix)
    wide = entries.data.astype(np.result_type(entries.dtype, float))
    matrix = sparse.csr_array((wide, entries.coords), shape=entries.shape)
    if entries.dtype == bool:
        matrix.data[:] = matrix.data != 0
    if not np.isfinite(matrix.data).all():
        raise InvalidInput("the matrix holds NaN or infinity; give 1 for an edge and 0 elsewhere")
    pattern = matrix != 0
    notes = [DIRECTIONS] * bool((pattern != pattern.T).nnz)
    notes += [WEIGHTS] * bool(((matrix.data != 0) & (matrix.data != 1)).any())
    upper = sparse.triu(pattern + pattern.T, format="coo")
    return EdgeList(range(matrix.shape[0]), upper.row, upper.col, notes)


def _from_array(array: NDArray[Any]) -> EdgeList:
    if array.ndim != 2 or array.shape[1] != 2:
        raise InvalidInput(
            f"the array of edges has shape {array.shape}; give one row of two nodes for each edge, "
            "or pass an adjacency matrix as scipy.sparse.csr_array(matrix)"
        )
    if array.dtype.kind == "f":
        if (bad := array[~(abs(array) < 2**53) | (array != np.rint(array))]).size:
            raise InvalidInput(
                f"the node {bad[0]} is no exact whole number; give integers or names"
            )
        array = array.astype(np.int64)
    return from_integers(array) if array.dtype.kind in "iu" else _from_pairs(array.tolist())


def _from_pairs(edges: Iterable[Any]) -> EdgeList:
    pairs = []
    for edge in edges:
        try:
            u, v = [edge] if isinstance(edge, (str, bytes)) else edge
            hash((u, v))
        except (TypeError, ValueError):
            raise InvalidInput(f"the edge {shown(edge)} is not a pair of nodes; {_FORMS}") from None
        if any(end is None or (isinstance(end, float) and math.isnan(end)) for end in (u, v)):
            raise InvalidInput(f"the edge {shown(edge)} lacks an end; name both of its nodes")
        pairs.append((u, v))
    if all(isinstance(end, (int, np.integer)) for pair in pairs for end in pair):
        return from_names(pairs, sorted({end for pair in pairs for end in pair}))
    return from_names(pairs)


def as_edge_list(graph: GraphLike) -> EdgeList:
    """Take whatever `Network` takes."""
    if isinstance(graph, EdgeList):
        return graph
    if sparse.issparse(graph):
        return from_matrix(graph)
    if hasattr(graph, "is_multigraph"):
        return _from_networkx(graph)
    if hasattr(graph, "__array__"):
        return _from_array(np.asarray(graph))
    if isinstance(graph, (str, bytes, PathLike)):
        raise InvalidInput(f"{shown(graph)} is not a graph; to open a file, use read_network(path)")
    is_table = isinstance(graph, Mapping) and not isinstance(graph, Set)  # G.edges is both.
    if is_table or not isinstance(graph, Iterable):
        raise InvalidInput(f"{shown(graph)} is not a graph; {_FORMS}")
    return _from_pairs(graph)
