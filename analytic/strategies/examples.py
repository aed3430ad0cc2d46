"""Graphs and networks as examples: they print their edges, and have a size to be compared by."""

import copy
from typing import Any

import networkx as nx

from analytic.network import Network


class ExampleGraph(nx.Graph):
    """A NetworkX graph that prints its edges."""

    def __repr__(self) -> str:
        return f"<Graph of {len(self)} nodes and {len(self.edges)} edges: {list(self.edges)}>"

    __str__ = __repr__


class ExampleNetwork(Network):
    """A `Network` that prints its edges."""

    def __repr__(self) -> str:
        pairs = zip(*self.adjacency().nonzero(), strict=True)
        edges = [(self.nodes[a], self.nodes[b]) for a, b in sorted(pairs) if a < b]
        return f"{super().__repr__().removesuffix('>')}: {edges}>"


def with_edges(example: Any) -> Any:
    """The example, where each graph or network that it is or that it lists prints its edges."""
    if type(example) is tuple:
        return tuple(map(with_edges, example))
    if kind := {nx.Graph: ExampleGraph, Network: ExampleNetwork}.get(type(example)):
        example = copy.copy(example)
        example.__class__ = kind
    return example


def size(example: object) -> tuple[int, int]:
    """The nodes and the edges of the graphs and networks that an example is or lists."""
    if isinstance(example, tuple):
        sizes = list(map(size, example))
        return sum(nodes for nodes, _ in sizes), sum(edges for _, edges in sizes)
    if isinstance(example, Network):
        return example.n_nodes, example.n_edges
    return (len(example), len(example.edges)) if isinstance(example, nx.Graph) else (0, 0)
