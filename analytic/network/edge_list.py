"""Bring any description of a graph to one form: numbered nodes, pairs, and what was left out."""

import math
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from analytic import limits
from analytic.errors import InvalidInput, shown
from analytic.network.weights import Numbers, checked, fit_floats

if TYPE_CHECKING:
    import networkx


#: A NetworkX graph, a SciPy sparse matrix, or a list or array of edges. Anything else is refused.
GraphLike: TypeAlias = object
#: The name of an attribute, or True for the values given.
Weight: TypeAlias = str | bool | None
#: The same, or the energies themselves, by node or in the order of the nodes.
Energy: TypeAlias = Weight | Mapping[Any, object] | Sequence[object] | Numbers

DIRECTIONS, WEIGHTS = "ignored edge directions", "ignored edge weights"

_WEIGHT_NAMES = ("weight", "value")
#: These attributes tell which edge is meant, and say nothing of its strength.
_IDENTIFIERS = {"id", "ID", "SUID", "key", "networkx_key", "name", "label", "source", "target"}

_FORMS = "give a NetworkX graph, a SciPy sparse matrix, or pairs like [(0, 1), (1, 2)]"
_THIRD = "a weight after the two nodes needs weight=True"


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
    weights: Numbers | None = None
    #: One for each node, if there are any.
    energies: Numbers | None = None
    #: For a sample of a structured model, the position in its `nodes` of each node's class.
    classes: NDArray[np.integer] | None = None

    def with_weights(self, values: Iterable[object]) -> "EdgeList":
        """A copy with these weights, once they are checked."""

        def owner(i: int) -> str:
            u, v = (shown(self.nodes[ends[i]]) for ends in (self.first, self.second))
            return f"the weight of the edge ({u}, {v})"

        return replace(self, weights=checked(values, owner))

    def with_energies(self, values: Iterable[object]) -> "EdgeList":
        """A copy with these energies, once they are checked."""
        found = checked(values, lambda i: f"the energy of the node {shown(self.nodes[i])}")
        return replace(self, energies=found)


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
    return EdgeList(nodes, first, second + len(left), edges.notes, weights=edges.weights)


def _attribute(items: Iterable[tuple[Any, Any]], name: object, kind: str) -> Iterator[object]:
    for owner, data in items:
        if name not in data:
            raise InvalidInput(
                f"the {kind} {shown(owner)} has no attribute {shown(name)}; give every {kind} one"
            )
        yield data[name]


def _from_networkx(graph: "networkx.Graph", weight: Weight, energy: Weight) -> EdgeList:
    require_size(len(graph), graph.number_of_edges())
    edges = from_names(graph.edges(), graph, [DIRECTIONS] * graph.is_directed())
    items = (((u, v), data) for u, v, data in graph.edges(data=True))
    if weight:
        edges = edges.with_weights(
            _attribute(items, "weight" if weight is True else weight, "edge")
        )
    else:
        edges.notes += attribute_notes(item for _, data in items for item in data.items())
    if energy:
        name = "energy" if energy is True else energy
        edges = edges.with_energies(_attribute(graph.nodes(data=True), name, "node"))
    return edges


def from_matrix(
    matrix: sparse.sparray | sparse.spmatrix, weight: bool = False, energy: bool = False
) -> EdgeList:
    """Every entry that is not 0 is an edge. An entry and its mirror image are one edge.

    With `weight` the entries are the weights, and with `energy` the diagonal holds the energies.
    """
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InvalidInput(f"the matrix has shape {matrix.shape}; give a square adjacency matrix")
    require_size(matrix.shape[0], matrix.nnz // 2)
    # Repeated entries add up, and in a small type their sum could wrap round to 0.
    entries = sparse.coo_array(matrix)
    if (weight or energy) and entries.dtype.kind in "iu" and not fit_floats(entries.data):
        raise InvalidInput(
            "the matrix holds an integer beyond 2**53, which a float would round; give it as "
            "floats, or give rows (u, v, weight)"
        )
    wide = entries.data.astype(np.result_type(entries.dtype, float))
    matrix = sparse.csr_array((wide, entries.coords), shape=entries.shape)
    if entries.dtype == bool:
        matrix.data[:] = matrix.data != 0
    nodes, diagonal = range(matrix.shape[0]), matrix.diagonal() if energy else None
    if energy:
        matrix = sparse.csr_array(sparse.triu(matrix, 1) + sparse.tril(matrix, -1))
    if weight:
        matrix.eliminate_zeros()
        directed = bool((matrix != matrix.T).nnz)
        given = matrix.tocoo() if directed else sparse.triu(matrix, format="coo")
        edges = EdgeList(nodes, given.row, given.col, [DIRECTIONS] * directed, weights=given.data)
    else:
        if not np.isfinite(matrix.data).all():
            raise InvalidInput(
                "the matrix holds NaN or infinity; give 1 for an edge and 0 elsewhere"
            )
        pattern = matrix != 0
        notes = [DIRECTIONS] * bool((pattern != pattern.T).nnz)
        notes += [WEIGHTS] * bool(((matrix.data != 0) & (matrix.data != 1)).any())
        upper = sparse.triu(pattern + pattern.T, format="coo")
        edges = EdgeList(nodes, upper.row, upper.col, notes)
    return replace(edges, energies=diagonal)


def _from_array(array: NDArray[Any]) -> EdgeList:
    if array.ndim != 2 or array.shape[1] != 2:
        raise InvalidInput(
            f"the array of edges has shape {array.shape}; give one row of two nodes for each edge, "
            f"or pass an adjacency matrix as scipy.sparse.csr_array(matrix); {_THIRD}"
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
            raise InvalidInput(
                f"the edge {shown(edge)} is not a pair of nodes; {_FORMS}; {_THIRD}"
            ) from None
        if any(end is None or (isinstance(end, float) and math.isnan(end)) for end in (u, v)):
            raise InvalidInput(f"the edge {shown(edge)} lacks an end; name both of its nodes")
        pairs.append((u, v))
    if all(isinstance(end, (int, np.integer)) for pair in pairs for end in pair):
        return from_names(pairs, sorted({end for pair in pairs for end in pair}))
    return from_names(pairs)


def _from_triples(rows: Iterable[Any]) -> EdgeList:
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        if rows.shape[1] != 3 or np.array_equal(rows, rows.T):
            raise InvalidInput(
                f"the array of shape {rows.shape} is not plainly rows (u, v, weight); give such "
                "rows as a list, or a matrix as scipy.sparse.csr_array(matrix)"
            )
        return _from_array(rows[:, :2]).with_weights(rows[:, 2])
    pairs, values = [], []
    for row in rows:
        try:
            u, v, value = [row] if isinstance(row, (str, bytes)) else row
        except (TypeError, ValueError):
            raise InvalidInput(
                f"the edge {shown(row)} is not two nodes and a weight; give rows like (0, 1, 2.5)"
            ) from None
        pairs.append((u, v))
        values.append(value)
    return _from_pairs(pairs).with_weights(values)


def _described(graph: GraphLike, weight: Weight, energy: Weight) -> EdgeList:
    if hasattr(graph, "is_multigraph"):
        return _from_networkx(graph, weight, energy)
    for argument, name in [("weight", weight), ("energy", energy)]:
        if isinstance(name, str):
            raise InvalidInput(
                f"{argument} is {shown(name)}, but only a NetworkX graph has named attributes; "
                f"give {argument}=True for the values given"
            )
    if isinstance(graph, EdgeList):
        return graph
    if sparse.issparse(graph):
        return from_matrix(graph, bool(weight), bool(energy))
    if hasattr(graph, "__array__"):
        array = np.asarray(graph)
        return _from_triples(array) if weight and array.ndim else _from_array(array)
    if isinstance(graph, (str, bytes, PathLike)):
        raise InvalidInput(f"{shown(graph)} is not a graph; to open a file, use read_network(path)")
    if hasattr(graph, "to_networkx"):
        raise InvalidInput("this is a Network already; give its to_networkx() to build another")
    is_table = isinstance(graph, Mapping) and not isinstance(graph, Set)  # G.edges is both.
    if is_table or not isinstance(graph, Iterable):
        raise InvalidInput(f"{shown(graph)} is not a graph; {_FORMS}")
    return _from_triples(graph) if weight else _from_pairs(graph)


def _listed(energy: Any, nodes: Collection[Hashable]) -> Iterable[object]:
    """Energies by node, or in the order of the nodes, in that order."""
    if hasattr(energy, "keys"):
        if unknown := set(energy.keys()).difference(nodes):
            raise InvalidInput(f"energy names {shown(unknown.pop())}, which is no node; remove it")
        return [energy.get(node) for node in nodes]
    if np.shape(np.asarray(energy, object)) != (len(nodes),):
        raise InvalidInput(
            f"energy is {shown(energy)}; give True, an attribute's name, a mapping from the nodes, "
            f"or a list with a number for each of the {len(nodes)} nodes"
        )
    return energy


def as_edge_list(graph: GraphLike, weight: Weight = None, energy: Energy = None) -> EdgeList:
    """Take whatever `Network` takes."""
    if not isinstance(weight, Weight) or weight == "":
        raise InvalidInput(f"weight is {shown(weight)}; give True, or an attribute's name")
    if isinstance(energy, Weight) and energy != "":
        edges = _described(graph, weight, energy)
    else:
        edges = _described(graph, weight, None)
        edges = edges.with_energies(_listed(energy, edges.nodes))
    if weight and edges.weights is None:
        raise InvalidInput("weight is True, but these edges have no weights; leave it out")
    if energy is True and edges.energies is None:
        raise InvalidInput("energy is True, but edges hold no energies; give {node: energy}")
    if edges.weights is not None:
        edges = edges.with_weights(edges.weights)
    return edges if edges.energies is None else edges.with_energies(edges.energies)
