"""A user's graph as lists of neighbours, with exact weights and energies."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from sympy import Expr, S

from analytic.core import exact
from analytic.errors import InvalidInput, shown, warn


def is_graph(source: object) -> bool:
    """Whether this is a NetworkX graph or a `Network`."""
    return hasattr(source, "is_multigraph") or hasattr(source, "n_edges")


def _attribute(data: Mapping[str, object], name: object, default: Expr, owner: str) -> Expr:
    if name is None:
        return default
    if not isinstance(name, str) or name not in data:
        raise InvalidInput(
            f"{owner} has no attribute {shown(name)}; give it one, or leave that out"
        )
    return exact.expression(data[name], f"the {name} of {owner}")


def _is_kept(name: object, usual: str, present: bool) -> bool:
    """Whether a network's weights or energies were asked for. If not, a warning says so."""
    if name is not None and (name != usual or not present):
        raise InvalidInput(
            f"this Network has no {usual} named {shown(name)}; build it with {usual}=, and give "
            f"{usual}=True here"
        )
    if present and name is None:
        warn(
            f"this model ignores every {usual} of the network; "
            f"StructuredModel.cover(network, {usual}=True) keeps them"
        )
    return name is not None


class Weighted(NamedTuple):
    """The energy of each node, and its (neighbour, weight) once for each edge."""

    energies: list[Expr]
    neighbours: list[list[tuple[int, Expr]]]

    @classmethod
    def of(cls, graph: Any, weight: object = None, energy: object = None) -> "Weighted":
        """From a `Network`, or from a NetworkX graph, in which each parallel edge counts.

        True stands for the names "weight" and "energy", which are those of a `Network`'s own.
        """
        if not is_graph(graph):
            raise InvalidInput(f"graph is {shown(graph)}; give a NetworkX graph or a Network")
        weight = "weight" if weight is True else weight
        energy = "energy" if energy is True else energy
        if hasattr(graph, "n_edges"):
            weights, energies, _ = graph.graph.exact_values()
            if not _is_kept(weight, "weight", graph.weighted):
                weights = [S.One] * len(weights)
            if not _is_kept(energy, "energy", graph.energies is not None):
                energies = [S.Zero] * len(energies)
            ends = list(zip(graph.graph.neighbour.tolist(), weights, strict=True))
            return cls(energies, [ends[a:b] for a, b in pairwise(graph.graph.start.tolist())])
        if graph.is_directed() or not len(graph):
            raise InvalidInput("the graph is directed or empty; give an undirected one with edges")
        if weight is None and any(w != 1 for *_, w in graph.edges(data="weight", default=1)):
            _is_kept(None, "weight", present=True)
        number = {node: i for i, node in enumerate(graph)}
        rows: list[list[tuple[int, Expr]]] = [[] for _ in number]
        for u, v, data in graph.edges(data=True):
            if u == v:
                raise InvalidInput(f"the node {shown(u)} has a self-loop; remove it")
            value = _attribute(data, weight, S.One, f"the edge {shown((u, v))}")
            rows[number[u]].append((number[v], value))
            rows[number[v]].append((number[u], value))
        nodes = graph.nodes(data=True)
        return cls([_attribute(d, energy, S.Zero, f"the node {shown(u)}") for u, d in nodes], rows)
