"""Random graphs that are the same with every version of every library.

What NetworkX draws from a seed changes between its releases. These use only `Random.random`,
whose stream Python promises to keep.
"""

from itertools import combinations, permutations
from random import Random

import networkx as nx


def _pairs(n, directed=False):
    return (permutations if directed else combinations)(range(n), 2)


def _graph(n, edges, directed=False):
    graph = nx.empty_graph(n, nx.DiGraph if directed else nx.Graph)
    graph.add_edges_from(edges)
    return graph


def _pick(items, draw):
    return items[int(draw() * len(items))]


def gnp_graph(n, p, seed, directed=False):
    draw = Random(seed).random
    return _graph(n, (pair for pair in _pairs(n, directed) if draw() < p), directed)


def gnm_graph(n, m, seed, directed=False):
    draw = Random(seed).random
    return _graph(n, sorted(_pairs(n, directed), key=lambda _: draw())[:m], directed)


def planted_graph(groups, size, inside, between, seed):
    """Groups of consecutive nodes, with one probability of an edge inside and another between."""
    n, draw = groups * size, Random(seed).random
    edges = [e for e in _pairs(n) if draw() < (between, inside)[e[0] // size == e[1] // size]]
    return _graph(n, edges)


def grown_graph(n, m, seed, triangles=0):
    """Preferential attachment. With the probability `triangles`, a further edge closes one."""
    graph, draw = nx.star_graph(m), Random(seed).random
    ends = [node for edge in graph.edges for node in edge]
    for new in range(m + 1, n):
        targets = []
        while len(targets) < m:
            near = sorted({*graph[targets[0]]} - {*targets}) if targets and triangles else []
            if (node := _pick(near if near and draw() < triangles else ends, draw)) not in targets:
                targets.append(node)
        graph.add_edges_from((new, node) for node in targets)
        ends += [*targets, *[new] * m]
    return graph


def regular_graph(degree, n, seed):
    """Ends are matched at random, and those that made a loop or a repeat are matched again."""
    draw = Random(seed).random
    while True:
        graph, ends = nx.empty_graph(n), [*range(n)] * degree
        for _ in range(20):
            shuffled, ends = sorted(ends, key=lambda _: draw()), []
            for u, v in zip(shuffled[::2], shuffled[1::2], strict=True):
                if u == v or graph.has_edge(u, v):
                    ends += u, v
                else:
                    graph.add_edge(u, v)
        if not ends:
            return graph
