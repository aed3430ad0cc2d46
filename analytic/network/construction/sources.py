"""Take a graph as users hold it in Python: from NetworkX, SciPy, NumPy or pandas, or as rows."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from numbers import Real
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from analytic.core.spectrum import Spectrum
from analytic.errors import InvalidInput, shown
from analytic.network.construction import edge_list
from analytic.network.construction.edge_list import FORMS, THIRD, EdgeList
from analytic.network.construction.weights import Numbers
from analytic.structure.graphs import declared_weight, weight_names

#: Whatever `Network` takes. Anything else is refused.
GraphLike: TypeAlias = object
#: The name of an attribute, True for the values given, False for none, or None for those declared.
Weight: TypeAlias = str | bool | None
#: The same, or the energies themselves, by node or in the order of the nodes.
Energy: TypeAlias = Weight | Mapping[Any, object] | Sequence[object] | Numbers
#: Two nodes and the attributes of their edge, as NetworkX gives them.
Rows: TypeAlias = Iterable[tuple[Hashable, Hashable, Mapping[Hashable, object]]]

_AS_MATRIX = "a matrix as scipy.sparse.csr_array(matrix)"


def is_graph(item: object) -> bool:
    """Whether this is a graph of NetworkX or igraph, or a sparse matrix, and so not degrees."""
    return hasattr(item, "is_multigraph") or hasattr(item, "to_networkx") or sparse.issparse(item)


def _attribute(items: Iterable[tuple[Any, Any]], name: object, kind: str) -> Iterator[object]:
    for owner, data in items:
        if name not in data:
            raise InvalidInput(
                f"the {kind} {shown(owner)} has no attribute {shown(name)}",
                f"give every {kind} one",
            )
        yield data[name]


def _with_attributes(edges: EdgeList, rows: Rows, weight: Weight) -> EdgeList:
    """The edges with their weights. One that lacks a declared weight has 1, as in NetworkX."""
    if weight is not False:
        declared = weight_names({name for *_, data in rows for name in data})
        if weight:
            name = max(declared, default="weight") if weight is True else weight
            return edges.with_weights(_attribute((((u, v), d) for u, v, d in rows), name, "edge"))
        if declared:
            edges = edges.with_weights(declared_weight(data, declared) for *_, data in rows)
            return replace(edges, weights=edge_list.kept_weights(edges.weights, weight))
    edges.notes += edge_list.attribute_notes(item for *_, data in rows for item in data.items())
    return edges


def _sides(graph: Any) -> NDArray[np.int64] | None:
    """The attribute "bipartite", if it is 0 or 1 at every node."""
    values = [value for _, value in graph.nodes(data="bipartite")]
    if all(isinstance(value, Real | np.bool_) and value in (0, 1) for value in values):
        return np.array(values, np.int64)
    return None


def _from_networkx(graph: Any, weight: Weight, energy: Weight) -> EdgeList:
    edge_list.require_size(len(graph), graph.number_of_edges())
    edges = edge_list.from_names(graph.edges(), graph)
    edges.arcs, edges.parallel = graph.is_directed(), graph.is_multigraph()
    edges.sides = _sides(graph)
    edges = _with_attributes(edges, graph.edges(data=True), weight)
    if energy:
        name = "energy" if energy is True else energy
        edges = edges.with_energies(_attribute(graph.nodes(data=True), name, "node"))
    return edges


def _from_rows(rows: list[Any], weight: Weight) -> EdgeList:
    """Pairs, or two nodes with NetworkX's attributes, or with a weight if that was asked for."""
    triples = all(isinstance(row, tuple | list) and len(row) == 3 for row in rows)
    if rows and triples and all(isinstance(row[2], Mapping) for row in rows):
        return _with_attributes(edge_list.from_pairs(row[:2] for row in rows), rows, weight)
    if not weight:
        return edge_list.from_pairs(rows)
    pairs, values = [], []
    for row in rows:
        try:
            u, v, value = [row] if isinstance(row, (str, bytes)) else row
        except (TypeError, ValueError):
            raise InvalidInput(
                f"the edge {shown(row)} is not two nodes and a weight", "give rows like (0, 1, 2.5)"
            ) from None
        pairs.append((u, v))
        values.append(value)
    return edge_list.from_pairs(pairs).with_weights(values)


def _is_matrix(array: NDArray[Any], weight: Weight) -> bool:
    """Whether an array is a matrix, and not edges. Two pairs, or three triples, are square too."""
    n = len(array)
    if array.shape != (n, n) or array.dtype.kind not in "biufc":
        return False
    if n != 2 + bool(weight):
        return True
    symmetric = np.allclose(array, array.T, atol=0)
    if n == 2 and (array.dtype.kind in "bc" or (array % 1).any() or symmetric and array.min() < 0):
        return True
    if n == 3:
        doubtful = symmetric or not array.diagonal().any()
    else:  # As edges, a symmetric pair of pairs is a path, or else one edge that comes twice.
        twice = symmetric and array[0, 0] == array[1, 1] and array.tolist() != [[0, 1], [1, 0]]
        doubtful = twice and weight is not False
    if doubtful:
        raise InvalidInput(
            f"the array {shown(array.tolist())} may be edges or a matrix",
            f"give edges as a list of tuples, or {_AS_MATRIX}",
        )
    return False


def _from_dense(array: NDArray[Any], weight: Weight, energy: Weight) -> EdgeList:
    if array.ndim and _is_matrix(array, weight):
        wide = array.astype(np.float32) if array.dtype == np.float16 else array  # for SciPy
        return edge_list.from_matrix(sparse.coo_array(wide), weight, bool(energy))
    if array.ndim != 2 or array.shape[1] != 2 + bool(weight):
        raise InvalidInput(
            f"the array has shape {array.shape} and type {array.dtype}",
            "give a square matrix of floats or integers, or a row for each edge: "
            f"{('two nodes and a weight' if weight else f'two nodes, since {THIRD}')}",
        )
    edges = edge_list.from_array(array[:, :2])
    return edges.with_weights(array[:, 2]) if weight else edges


def _from_frame(frame: Any, weight: Weight, energy: Weight) -> EdgeList:
    """A table of pandas: a matrix with equal labels on both sides, or edges and their weights."""
    names = list(frame.columns)
    name = weight if isinstance(weight, str) else max(weight_names(names), default=None)
    labels = list(frame.index)
    square, counted = len(labels) == len(names), labels == list(range(len(labels)))
    if square and len(set(labels) & set(names)) == len(names) and labels != [0, 1]:
        matrix = sparse.coo_array(np.asarray(frame[labels], float))
        return replace(edge_list.from_matrix(matrix, weight, bool(energy)), nodes=labels)
    if square and not counted and name is None and len(names) > 2 + bool(weight):
        raise InvalidInput(
            f"the table has the rows {shown(labels)} but the columns {shown(names)}",
            "give both the same labels, as with its reindex",
        )
    if name is None:
        return _from_dense(np.asarray(frame), weight, energy)
    if name not in names or len(names) != 3:
        raise InvalidInput(
            f"the table has the columns {shown(names)}", f"give two for the ends, and {shown(name)}"
        )
    edges = edge_list.from_array(np.asarray(frame.drop(columns=name)))
    edges = edges if weight is False else edges.with_weights(np.asarray(frame[name]))
    return replace(edges, weights=edge_list.kept_weights(edges.weights, weight))


def _is_nested_matrix(rows: list[Any]) -> bool:
    """Whether these are lists of numbers, each as long as there are lists."""
    square = all(isinstance(row, list) and len(row) == len(rows) for row in rows)
    return square and bool(rows) and all(isinstance(cell, Real) for row in rows for cell in row)


def _described(graph: Any, weight: Weight, energy: Weight) -> EdgeList:
    if isinstance(graph, EdgeList):
        return graph
    if isinstance(graph, Spectrum) and graph.of_graph:
        raise InvalidInput("this is a Network already", "give its to_networkx() to build another")
    if hasattr(graph, "to_networkx"):  # as igraph's graphs have
        graph = graph.to_networkx()
    if hasattr(graph, "is_multigraph"):
        return _from_networkx(graph, weight, energy)
    if isinstance(energy, str):
        raise _unnamed("energy", energy)
    if hasattr(graph, "columns") and hasattr(graph, "index"):
        return _from_frame(graph, weight, energy)
    if isinstance(weight, str):
        raise _unnamed("weight", weight)
    if sparse.issparse(graph):
        return edge_list.from_matrix(graph, weight, bool(energy))
    if hasattr(graph, "__array__"):
        return _from_dense(np.asarray(graph), weight, energy)
    if isinstance(graph, (str, bytes, PathLike)):
        raise InvalidInput(
            f"{shown(graph)} is not a graph", "to open a file, use read_network(path)"
        )
    is_table = isinstance(graph, Mapping) and not isinstance(graph, Set)  # G.edges is both.
    if is_table or not isinstance(graph, Iterable):
        raise InvalidInput(f"{shown(graph)} is not a graph", FORMS)
    if weight and type(graph).__name__.endswith("MultiEdgeView"):
        raise InvalidInput(
            "the third item of a multigraph's edges is a key", "give the graph itself"
        )
    rows = list(graph)
    if _is_nested_matrix(rows) and not (weight and len(rows) == 3):
        array = np.array(rows, float)
        if _is_matrix(array, weight):
            return _from_dense(array, weight, energy)
    return _from_rows(rows, weight)


def _unnamed(argument: str, name: str) -> InvalidInput:
    return InvalidInput(
        f"{argument} is {shown(name)}, but only a NetworkX graph has named attributes",
        f"give {argument}=True for the values given",
    )


def _listed(energy: Any, nodes: Collection[Hashable]) -> Iterable[object]:
    """Energies by node, or in the order of the nodes, in that order."""
    if hasattr(energy, "keys"):
        if unknown := set(energy.keys()).difference(nodes):
            raise InvalidInput(
                f"energy names {shown(unknown.pop())}, which is no node", "remove it"
            )
        return [energy.get(node) for node in nodes]
    if np.shape(np.asarray(energy, object)) != (len(nodes),):
        raise InvalidInput(
            f"energy is {shown(energy)}",
            "give True, an attribute's name, a mapping from the nodes, or a list with a number "
            f"for each of the {len(nodes)} nodes",
        )
    return energy


def as_edge_list(graph: GraphLike, weight: Weight = None, energy: Energy = None) -> EdgeList:
    """Take whatever `Network` takes."""
    if not isinstance(weight, Weight) or weight == "":
        raise InvalidInput(f"weight is {shown(weight)}", "give True, False or an attribute's name")
    if isinstance(energy, Weight) and energy != "":
        edges = _described(graph, weight, energy)
    else:
        edges = _described(graph, weight, None)
        edges = edges.with_energies(_listed(energy, edges.nodes))
    if weight and edges.weights is None:
        raise InvalidInput("weight is True, but these edges have no weights", "leave it out")
    if energy is True and edges.energies is None:
        raise InvalidInput("energy is True, but edges hold no energies", "give {node: energy}")
    if edges.weights is not None:
        edges = edges.with_weights(edges.weights)
    return edges if edges.energies is None else edges.with_energies(edges.energies)
