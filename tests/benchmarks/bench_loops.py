"""How well the warning about loops follows the true error of message passing."""

import warnings

import networkx as nx
import numpy as np

import analytic as an
from analytic.core.matrices import MATRICES
from tests.benchmarks.shared_networks import NAMES, real_networks

POINTS = 200


def roads(side, share):
    graph, rng = nx.grid_2d_graph(side, side), np.random.default_rng(2)
    graph.remove_edges_from([edge for edge in list(graph.edges) if rng.random() > share])
    return graph


def networks():
    for degrees in ("4", "4,8", "1,2,4", "poisson(2)", "poisson(6)", "barabasi_albert(3)"):
        yield from (an.Network.sample(degrees, n, seed=2) for n in (400, 2000))
    graphs = [nx.cycle_graph(80), nx.grid_2d_graph(25, 50), nx.hexagonal_lattice_graph(20, 25)]
    graphs += [roads(35, 0.55), roads(35, 0.7), nx.watts_strogatz_graph(1200, 4, 0.5, 2)]
    graphs += [
        nx.random_geometric_graph(1000, 0.04, seed=2),
        nx.powerlaw_cluster_graph(1200, 2, 0.4, 2),
    ]
    yield from map(an.Network, graphs)
    yield from real_networks(NAMES[:4]).values()


def case(network, eps):
    """The L1 error, from points that are spread as the true density is, and whether it warned."""
    shares = (np.arange(POINTS) + 0.5) / POINTS
    x = network.eigenvalues()[(shares * network.n_nodes).astype(int)]
    x += eps * np.tan(np.pi * (np.random.default_rng(1).permutation(shares) - 0.5))
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = an.MessagePassing(network).density(x, eps, tolerance=1e-3)
    return 2 * np.mean(np.maximum(0, 1 - found / network.dense_density(x, eps))), bool(caught)


def main():
    every = [network.with_matrix(matrix) for network in networks() for matrix in MATRICES]
    errors, warned = np.transpose(
        [case(one, eps) for one in every for eps in (0.003, 0.01, 0.05, 0.2)]
    )
    print(f"{len(every) // 3} graphs, three matrices, eps from 0.003 to 0.2")
    for low, high in [(0, 0.04), (0.04, 0.1), (0.1, 0.2), (0.2, 2)]:
        chosen = warned[(low <= errors) & (errors < high)]
        print(f"    L1 error {low} to {high}: warned in {chosen.sum():.0f} of {len(chosen)} cases")
