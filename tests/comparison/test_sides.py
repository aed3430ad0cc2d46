import pickle
from collections import Counter
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

import analytic as an
from analytic.comparison.null import Correlations, Null
from analytic.core.matrices import MATRICES
from tests.released.record import opened

S = an.StructuredModel
each_null = pytest.mark.parametrize("null", [Null, Correlations])


def sided(edges, sides):
    graph = nx.Graph()
    graph.add_nodes_from((node, {"bipartite": side}) for node, side in enumerate(sides))
    graph.add_edges_from(edges)
    return graph


def dressed(matrix):
    """Both sides have the degree 2, an isolated node, and energies of their own."""
    graph = an.Network.sample(S.bipartite("0,2,3", "0,2,6"), 78, seed=1).to_networkx()
    nx.set_edge_attributes(graph, {e: 1 + n % 2 for n, e in enumerate(graph.edges)}, "weight")
    energies = [5 * side + node % 2 for node, side in graph.nodes(data="bipartite")]
    return an.Network(graph, matrix, energy=None if "normal" in matrix else energies)


def test_a_network_keeps_its_sides():
    network = an.Network(sided([(0, 1), (1, 2)], [1, False, 1.0, 0]))
    for same in (
        network.with_matrix("laplacian"),
        pickle.loads(pickle.dumps(network)),
        an.Network(network.to_networkx()),
    ):
        assert same.sides.tolist() == [1, 0, 1, 0]
    assert opened("v3", "weighted_network").sides is None


@pytest.mark.parametrize(
    "graph",
    [
        nx.path_graph(3),
        sided([(0, 1), (1, 2)], [0, 1]),
        sided([(0, 1), (1, 2)], [0, 1, 1]),
        sided([(0, 1), (1, 1)], [0, 1]),
        *(sided([(0, 1)], [0, side]) for side in (2, "1", None, np.ones(2))),
    ],
)
def test_anything_less_declares_no_sides(graph):
    network = an.Network(graph)
    assert network.sides is None and "bipartite" not in network.to_networkx().nodes[0]


@pytest.mark.parametrize(
    "model",
    [
        S.bipartite(3, 4),
        S.regular_blocks([[0, 3], [4, 0]]),
        S.correlated({(3, 4): 1}),
        S.cover(nx.complete_bipartite_graph(4, 3)),
    ],
)
def test_a_sample_of_two_kinds_has_sides(model):
    network = an.Network.sample(model, 70, seed=1)
    assert network.sides.tolist() == (network.degrees() - 3).tolist()


@pytest.mark.parametrize(
    "model", [1, S.disordered(1), S.regular_blocks([[1, 2], [2, 0]]), S.cliques({3: 1})]
)
def test_no_other_sample_has(model):
    assert an.Network.sample(model, 24, seed=1).sides is None


@pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "1 1\n1 2\n2 3\n"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 3 3\n1 1\n1 2\n2 3\n"),
    ],
)
def test_a_file_declares_sides(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert an.read_network(tmp_path / name, bipartite=True).sides.tolist() == [0, 0, 1, 1, 1]


@each_null
def test_the_random_graphs_keep_the_sides_with_their_degrees_and_energies(null):
    network = dressed("adjacency")
    other, sides = null(network).graph(1), network.sides
    assert all(sides[u] != sides[v] for u, v, _ in other.edges())
    assert other.degrees().tolist() == network.degrees().tolist()
    assert other.edges() != network.edges() and other.energies.tolist() != network.energies.tolist()
    assert sorted(other.energies[sides == 1]) == sorted(network.energies[sides == 1])


@each_null
@pytest.mark.parametrize("matrix", ["adjacency", "laplacian"])
def test_the_model_keeps_them_too(null, matrix):
    """The third moment depends on which energies and degrees an edge joins."""
    chosen = null(dressed(matrix))
    moments = [(chosen.graph(seed).eigenvalues() ** 3).mean() for seed in range(40)]
    assert float(an.Ensemble(chosen.model()).moment(3)) == pytest.approx(np.mean(moments), rel=0.01)
    assert an.Network.sample(Null(dressed(matrix)).model(), 780, seed=1).sides is not None


@pytest.mark.slow
def test_every_small_graph_with_these_sides_is_equally_likely():
    edges = [(0, 3), (0, 4), (0, 5), (1, 3), (1, 6), (2, 4)]
    degrees = Counter(np.ravel(edges))
    every = combinations(product(range(3), range(3, 7)), len(edges))
    every = {some for some in every if Counter(np.ravel(some)) == degrees}
    null = Null(an.Network(sided(edges, [0, 0, 0, 1, 1, 1, 1])))
    counts = Counter(tuple(null.graph(seed).edges()) for seed in range(20 * len(every)))
    assert set(counts) == every and chisquare(list(counts.values())).pvalue > 0.001


def test_the_swaps_forget_the_groups_of_a_network_with_hubs():
    half = an.Network.sample(S.bipartite("1,2,9", "1:5,15:1"), 110, seed=1).to_networkx()
    null = Null(an.Network(nx.disjoint_union(half, half)))
    edges = [edge for seed in range(10) for edge in null.graph(seed).edges()]
    assert np.mean([(u < len(half)) == (v < len(half)) for u, v in edges]) == pytest.approx(
        0.5, abs=0.03
    )


@pytest.mark.parametrize("null", ["degrees", pytest.param("correlations", marks=pytest.mark.slow)])
@pytest.mark.parametrize("matrix", MATRICES)
def test_a_random_graph_of_two_sides_is_within_chance(matrix, null):
    model = S.bipartite(3, 12, matrix)
    network = an.Network.sample(model, 100, seed=1)
    report = an.compare(network, 0.5, 1, null, graphs=19)
    assert not report.beyond_chance and not report.outliers and report.distance < 2 * report.chance
    assert report.distance == pytest.approx(an.distance(network, model, 0.5), abs=2e-3)
    assert report.approximation_error == 0 and report.as_dict()["side_sizes"] == [80, 20]
    assert "Two sides of 80 and 20 nodes" in str(report) and "null model: the sides" in str(report)


def test_sides_that_are_not_declared_are_structure():
    edges = an.Network.sample(S.bipartite(3, 12), 100, seed=1).edges()
    report = an.compare(edges, 0.5, 1, graphs=19)
    assert report.beyond_chance and report.outliers[0] == pytest.approx(-6)
    assert "sides" not in str(report)


@pytest.mark.slow
@pytest.mark.parametrize("null", ["degrees", "correlations"])
@pytest.mark.parametrize("matrix", MATRICES)
def test_two_sides_are_kept_with_weights_and_energies(matrix, null):
    network = Null(dressed(matrix)).graph(99)
    report = an.compare(network, 1, 1, null, graphs=19)
    assert not report.beyond_chance and not report.outliers
    assert report.reference == "ensemble" and "null model: the sides" in str(report)
