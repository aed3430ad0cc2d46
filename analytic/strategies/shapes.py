"""Random graphs, from forests to complete graphs."""

import random
from itertools import combinations

import networkx as nx
from hypothesis import strategies as st

from analytic.strategies.examples import ExampleGraph

Edges = list[tuple[int, int]]

#: The probability of an edge. Both ends come up often, since they give cliques and two sides.
_DENSITIES = st.sampled_from([0, 0, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 1, 1, 1])


def _forest(draw: st.DrawFn, n: int) -> Edges:
    """Each node starts a new tree, or joins an earlier node."""
    star = draw(st.integers(0, 3)) == 3
    parents = ((draw(st.integers(-1, 0 if star else node - 1)), node) for node in range(2, n))
    return [edge for edge in parents if edge[0] >= 0]


def _tree(draw: st.DrawFn, n: int) -> Edges:
    """Each node joins one of the last few, or of the first few: from a path to a star."""
    reach, late = draw(st.sampled_from([0, 0, 1, n])), draw(st.booleans())
    steps = ((draw(st.integers(0, min(reach, node - 1))), node) for node in range(2, n))
    return [(node - 1 - step if late else step, node) for step, node in steps]


def _sparse(draw: st.DrawFn, n: int) -> Edges:
    ends = st.integers(0, n - 1)
    return _forest(draw, n) + draw(st.lists(st.tuples(ends, ends), max_size=2 * n))


def _dense(draw: st.DrawFn, n: int) -> Edges:
    """The complete graph, at times less a few edges."""
    pairs = list(combinations(range(n), 2))
    missing = draw(st.just([]) | st.lists(st.sampled_from(pairs)))
    return [pair for pair in pairs if pair not in missing]


def _blocks(draw: st.DrawFn, n: int, groups: int = 1) -> Edges:
    """A stochastic block model. A seed picks the edges, which are too many to draw one by one."""
    between = draw(_DENSITIES)
    inside = draw(st.just(0) | _DENSITIES) if groups > 1 else between
    coin = random.Random(draw(st.integers(0, 2**16)))
    pairs = ((a, b) for b in range(n) for a in range(b))  # Fewer nodes give a subgraph.
    return [(a, b) for a, b in pairs if coin.random() < (between if (b - a) % groups else inside)]


def _groups(draw: st.DrawFn, n: int) -> Edges:
    return _blocks(draw, n, draw(st.sampled_from([2, 2, 3])))


def _circulant(draw: st.DrawFn, n: int) -> Edges:
    """A ring with chords, which is regular."""
    steps = {1, *draw(st.lists(st.integers(1, n // 2), max_size=3))}
    return [(a, b) for a, b in combinations(range(n), 2) if b - a in steps or n + a - b in steps]


@st.composite
def simple_graphs(draw: st.DrawFn, most: int, loops: bool) -> nx.Graph:
    """Graphs that hold the edge (0, 1). Without `loops` they are forests."""
    n = min(draw(st.integers(2, most + most // 3)), most)  # The most nodes come up often.
    shapes = [_forest, _tree, *[_sparse, _blocks, _groups, _groups, _circulant, _dense] * loops]
    edges = draw(st.sampled_from(shapes))(draw, n)
    graph = nx.empty_graph(n, ExampleGraph)
    graph.add_edges_from(sorted((min(e), max(e)) for e in [(0, 1), *edges] if e[0] != e[1]))
    return graph
