"""A user's graph as lists of neighbours, with exact weights and energies."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from sympy import Expr, S

from analytic.core import exact
from analytic.errors import InvalidInput, shown


def is_graph(source: object) -> bool:
    """Whether this is a NetworkX graph or a `Network`."""
    return hasattr(source, "is_multigraph") or hasattr(source, "n_edges")


def _attribute(data: Mapping[str, object], name: str | None, default: Expr, owner: str) -> Expr:
    if name is None:
        return default
    if not isinstance(name, str) or name not in data:
        raise InvalidInput(
            f"{owner} has no attribute {shown(name)}; give it one, or leave that out"
        )
    return exact.expression(data[name], f"the {name} of {owner}")


class Weighted(NamedTuple):
    """The energy of each node, and its (neighbour, weight) once for each edge."""

    energies: list[Expr]
    neighbours: list[list[tuple[int, Expr]]]

    @classmethod
    def of(cls, graph: Any, weight: str | None = None, energy: str | None = None) -> "Weighted":
        """From a `Network`, or from a NetworkX graph, in which each parallel edge counts."""
        if not is_graph(graph):
            raise InvalidInput(f"graph is {shown(graph)}; give a NetworkX graph or a Network")
        if hasattr(graph, "n_edges"):
            if weight is not None or energy is not None:
                raise InvalidInput("a Network has no weights or energies; give a NetworkX graph")
            ends, starts = graph.graph.neighbour.tolist(), graph.graph.start.tolist()
            rows = [[(v, S.One) for v in ends[a:b]] for a, b in pairwise(starts)]
            return cls([S.Zero] * len(rows), rows)
        if graph.is_directed() or not len(graph):
            raise InvalidInput("the graph is directed or empty; give an undirected one with edges")
        number = {node: i for i, node in enumerate(graph)}
        rows = [[] for _ in number]
        for u, v, data in graph.edges(data=True):
            if u == v:
                raise InvalidInput(f"the node {shown(u)} has a self-loop; remove it")
            value = _attribute(data, weight, S.One, f"the edge {shown((u, v))}")
            rows[number[u]].append((number[v], value))
            rows[number[v]].append((number[u], value))
        nodes = graph.nodes(data=True)
        return cls([_attribute(d, energy, S.Zero, f"the node {shown(u)}") for u, d in nodes], rows)
