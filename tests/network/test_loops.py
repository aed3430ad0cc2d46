import warnings

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import analytic as an
from analytic.core.matrices import MATRICES
from tests.graphs import regular_graph
from tests.helpers import forests


def warns(network, eps, digits=None):
    with warnings.catch_warnings(record=True, action="always") as caught:
        an.MessagePassing(network).density(100, eps, digits)
    assert all("use Network.density" in str(each.message) for each in caught)
    return bool(caught)


def error(network, eps):
    low, high = network.spectral_bounds()
    x = np.arange(low - 0.3, high + 0.3, eps)
    with warnings.catch_warnings(action="ignore"):
        found = an.MessagePassing(network).density(x, eps, tolerance=1e-3)
    return eps * abs(found - network.dense_density(x, eps)).sum()


def subdivided(graph, times):
    result = nx.Graph()
    for u, v in graph.edges:
        nx.add_path(result, [u, *((u, v, step) for step in range(times)), v])
    return result


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(
    "graph",
    [
        nx.hexagonal_lattice_graph(12, 12),
        subdivided(nx.grid_2d_graph(9, 9), 2),
        nx.cycle_graph(40),
        nx.disjoint_union_all([nx.cycle_graph(9)] * 20),
        regular_graph(3, 100, seed=1),
    ],
    ids=["hexagons", "roads", "ring", "rings", "small"],
)
def test_long_loops_bring_a_warning_when_eps_is_small_enough_to_see_them(graph, matrix):
    network = an.Network(graph, matrix)
    assert warns(network, 0.01) and error(network, 0.01) > 0.07
    assert not warns(network, 1.5) and error(network, 1.5) < 0.02


@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.grid_2d_graph(8, 8)])
def test_short_loops_bring_a_warning_with_the_clustering(graph):
    network = an.Network(list(graph.edges))
    assert network.clustering() == pytest.approx(nx.transitivity(graph))
    with pytest.warns(an.AnalyticWarning, match=f"clustering {network.clustering():.3f}"):
        an.MessagePassing(network).density(0.5, 0.1)
    assert warns(network, "1/10", 20)


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("degrees", ["5,10", "2,3,4", "1,2,3", "3", "poisson(3)"])
def test_a_large_tree_like_network_brings_none(degrees, matrix):
    network = an.Network.sample(degrees, 3000, seed=1).with_matrix(matrix)
    assert not warns(network, 0.01) and not warns(network, 0.1)


@given(forests(40), st.sampled_from([1e-9, 0.01]), st.sampled_from(list(MATRICES)))
def test_a_forest_never_brings_one(graph, eps, matrix):
    assert not warns(an.Network(graph, matrix), eps)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Kdl.graphml", "EuroRoad.net"])
def test_real_networks_with_long_loops(networks, name):
    with warnings.catch_warnings(action="ignore"):
        network = an.read_network(networks / name, simple=True)
    assert warns(network, 0.01) and error(network, 0.01) > 0.1
    assert not warns(network, 0.5)
