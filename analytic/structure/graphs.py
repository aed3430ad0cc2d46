"""A user's graph as lists of neighbours, with exact weights and energies."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from sympy import Expr, S

from analytic.core import cancellation, exact
from analytic.errors import InvalidInput, shown


def _is_network(source: object) -> bool:
    return hasattr(source, "n_edges")


def is_graph(source: object) -> bool:
    """Whether this is a NetworkX graph or a `Network`."""
    return hasattr(source, "is_multigraph") or _is_network(source)


def node_labels(graph: Any) -> list[Hashable]:
    """Those of the nodes of either, in the order of `Weighted`."""
    return graph.nodes.tolist() if hasattr(graph.nodes, "tolist") else list(graph.nodes)


def matrix_for(source: Any, given: str | None) -> str:
    """The matrix that is given, or else that of a `Network`, or else the adjacency matrix."""
    if given is not None:
        return given
    return str(source.matrix) if _is_network(source) else "adjacency"


def weight_names(names: Iterable[object]) -> list[str]:
    """The names that declare a weight: "weight", which NetworkX reads, and then its other cases.

    >>> weight_names(["Weight", "value", "weight"])
    ['weight', 'Weight']
    """
    return sorted({n for n in names if isinstance(n, str) and n.lower() == "weight"}, reverse=True)


def declared_weight(data: Mapping[Any, object], names: list[str]) -> object:
    """That of an edge with these attributes. It is 1 if there is none, as in NetworkX."""
    for name in names:
        if name in data:
            return data[name]
    return 1


def declared(graph: Any) -> list[str]:
    """Which of "weight" and "energy" a graph has of its own."""
    if _is_network(graph):
        present = {"weight": graph.weighted, "energy": graph.graph.energies is not None}
        return [name for name in present if present[name]]
    weights = (declared_weight(data, weight_names(data)) for *_, data in graph.edges(data=True))
    return ["weight"] if any(weight != 1 for weight in weights) else []


def _attribute(data: Mapping[object, object], name: object, owner: str) -> Expr:
    if not isinstance(name, str) or name not in data:
        raise InvalidInput(
            f"{owner} has no attribute {shown(name)}", "give it one, or leave that out"
        )
    return exact.expression(data[name], f"the {name} of {owner}")


def _weight(data: Mapping[object, object], name: object, owner: str) -> Expr:
    if name is False:
        return S.One
    if name is not None:
        return _attribute(data, name, owner)
    return exact.expression(declared_weight(data, weight_names(data)), f"the weight of {owner}")


def _is_kept(name: object, usual: str, network: Any) -> bool:
    """Whether a network's weights or energies are wanted."""
    if name is None or name is False:
        return name is None
    if name not in (True, usual) or usual not in declared(network):
        named = "" if name is True else f" named {shown(name)}"
        raise InvalidInput(
            f"this Network has no {usual}{named}",
            f"build it with {usual}=, and leave that out here",
        )
    return True


class Weighted(NamedTuple):
    """The energy of each node, and its (neighbour, weight) once for each edge."""

    energies: list[Expr]
    neighbours: list[list[tuple[int, Expr]]]

    @classmethod
    def of(cls, graph: Any, weight: object, energy: object) -> "Weighted":
        """From a `Network` or a NetworkX graph, with the arguments of `StructuredModel.cover`."""
        if not is_graph(graph):
            raise InvalidInput(f"graph is {shown(graph)}", "give a NetworkX graph or a Network")
        read = cls._of_network if _is_network(graph) else cls._of_networkx
        energies, rows = read(graph, weight, energy)
        new = cancellation.respellings(energies + [w for row in rows for _, w in row])
        if new:
            energies = [new.get(value, value) for value in energies]
            rows = [[(v, new.get(w, w)) for v, w in row] for row in rows]
        return cls(energies, rows)

    @classmethod
    def _of_network(cls, network: Any, weight: object, energy: object) -> "Weighted":
        network.require_no_self_loops("a StructuredModel")
        weights, energies, _ = network.graph.exact_values()
        if not _is_kept(weight, "weight", network):
            weights = [S.One] * len(weights)
        if not _is_kept(energy, "energy", network):
            energies = [S.Zero] * len(energies)
        ends = list(zip(network.graph.neighbour.tolist(), weights, strict=True))
        return cls(energies, [ends[a:b] for a, b in pairwise(network.graph.start.tolist())])

    @classmethod
    def _of_networkx(cls, graph: Any, weight: object, energy: object) -> "Weighted":
        """Each parallel edge counts."""
        if graph.is_directed() or not len(graph):
            raise InvalidInput(
                "the graph is directed or empty", "give an undirected one with edges"
            )
        if weight is True:  # As by default, but some edge must have one.
            weight = None if any(weight_names(d) for *_, d in graph.edges(data=True)) else "weight"
        number = {node: i for i, node in enumerate(graph)}
        rows: list[list[tuple[int, Expr]]] = [[] for _ in number]
        for u, v, data in graph.edges(data=True):
            if u == v:
                raise InvalidInput(f"the node {shown(u)} has a self-loop", "remove it")
            value = _weight(data, weight, f"the edge {shown((u, v))}")
            rows[number[u]].append((number[v], value))
            rows[number[v]].append((number[u], value))
        if energy is None or energy is False:
            return cls([S.Zero] * len(rows), rows)
        name, nodes = "energy" if energy is True else energy, graph.nodes(data=True)
        return cls([_attribute(data, name, f"the node {shown(u)}") for u, data in nodes], rows)
