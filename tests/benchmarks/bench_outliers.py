"""How often the report finds no outlier in a random graph, and g - 1 for g planted groups."""

import networkx as nx
import numpy as np

import analytic as an
from analytic.comparison import outliers
from analytic.comparison.extremes import Extremes
from analytic.comparison.null import Correlations, Null
from analytic.comparison.report import GRAPHS
from analytic.core.matrices import MATRICES
from analytic.network.eigensolver import End

NODES, POOL, SEEDS = 900, 60, 6
KINDS = ["3", "5,10", "1,2,3", "poisson(4)", "barabasi_albert(2)"]


def clean(null, rng):
    """Each of a pool of graphs of this null model is measured against some of the others."""
    pool = [Extremes(null.graph(seed), rng, lambda: None) for seed in range(POOL)]
    flagged = set()
    for end in End.both(null.network.graph, null.network.operator):
        ranks = [outliers.ranks(graph, end) for graph in pool]
        for number, graph in enumerate(pool):
            others = rng.choice(np.delete(np.arange(POOL), number), GRAPHS, replace=False)
            if outliers.at_end(graph, end, [ranks[other] for other in others]).outliers:
                flagged.add(number)
    return POOL - len(flagged)


def right(null, groups, matrix, rng):
    """The mean degree is 20, and a tenth of it is spread over all groups."""
    size, seeds = NODES // groups, rng.integers(2**62, size=GRAPHS).tolist()
    inside, between = 18 / size + 2 / NODES, 2 / NODES
    graph = nx.planted_partition_graph(groups, size, inside, between, int(rng.integers(2**31)))
    ends = outliers.find(null(an.Network(graph, matrix)), seeds, rng)
    return sum(len(end.outliers) for end in ends) == groups - 1


def rates(null):
    rng = np.random.default_rng(1)
    print(f"null model: {null.name}")
    print(f"random graphs of {NODES} nodes with no outlier, of {POOL} (target 90%)")
    for kind in KINDS:
        network = an.Network.sample(kind, NODES, seed=1)
        found = {m: clean(null(network.with_matrix(m)), rng) for m in MATRICES}
        print(f"    {kind}:", found, flush=True)
    print(f"g planted groups that show exactly g - 1 outliers, of {SEEDS}")
    for groups in (2, 3, 5):
        found = {m: sum(right(null, groups, m, rng) for _ in range(SEEDS)) for m in MATRICES}
        print(f"    g = {groups}:", found, flush=True)


def weighted_rates():
    rng, edges = np.random.default_rng(1), an.Network.sample("poisson(4)", NODES, seed=1).edges()
    print(f"poisson(4) with shuffled weights, of {POOL}")
    for draw in (rng.normal, rng.exponential):
        network = an.Network(np.column_stack([edges, draw(size=len(edges))]), weight=True)
        found = {m: clean(Null(network.with_matrix(m)), rng) for m in ("adjacency", "laplacian")}
        print(f"    {draw.__name__}:", found, flush=True)


def main():
    rates(Null)
    rates(Correlations)
    weighted_rates()
