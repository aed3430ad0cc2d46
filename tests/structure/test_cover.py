"""What a cover keeps of its graph: the matrix, the weights, the energies and the eigenvalues."""

import pickle

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.abc import w

import analytic as an
from analytic import StructuredModel as S
from analytic import limits
from tests.helpers import assert_digits

MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]
ROWS = [(0, 1, 2), (1, 2, 1), (2, 0, 3), (2, 3, 1)]


def weighted(name="weight"):
    graph = nx.Graph()
    graph.add_weighted_edges_from(ROWS, name)
    return graph


def prism(n, rung=1):
    graph = nx.circular_ladder_graph(n)
    nx.set_edge_attributes(graph, {(u, u + n): rung for u in range(n)}, "weight")
    return graph


def eigenvalues(graph, matrix):
    build = {
        "adjacency": nx.adjacency_matrix,
        "laplacian": nx.laplacian_matrix,
        "normalized_laplacian": nx.normalized_laplacian_matrix,
    }[matrix]
    energies = [energy for _, energy in graph.nodes(data="energy", default=0)]
    return np.linalg.eigvalsh(build(graph).toarray() + np.diag(energies))


def outside(values, model, margin=1e-9):
    taken = model.bands() + [(x, x) for x, _ in model.atoms()]
    return [x for x in values if not any(a - margin <= x <= b + margin for a, b in taken)]


@pytest.mark.parametrize("build", [S.cover, S.correlated])
@pytest.mark.parametrize("matrix", MATRICES)
def test_a_network_keeps_its_matrix(build, matrix):
    graph = nx.diamond_graph()
    assert build(an.Network(graph, matrix)) == build(graph, matrix=matrix)
    assert build(an.Network(graph, matrix), matrix="adjacency") == build(graph)
    assert build(graph).matrix == "adjacency"


def test_a_network_keeps_its_weights_and_energies_unless_they_are_dropped():
    network = an.Network(ROWS, weight=True, energy=[0, 0, 0, 4])
    assert S.cover(network) == S.cover(network, True, True) == S.cover(network, "weight", "energy")
    squares = [S.cover(network, a, b).moment(2) for a in (None, False) for b in (None, False)]
    assert [4 * square for square in squares] == [30 + 16, 30, 8 + 16, 8]


@pytest.mark.parametrize("name", ["weight", "Weight", "WEIGHT"])
def test_networkx_keeps_the_attribute_called_weight(name):
    graph, expected = weighted(name), S.cover(weighted("w"), "w")
    del graph.edges[1, 2][name]
    assert S.cover(graph) == S.cover(graph, True) == expected and expected.moment(2) * 4 == 30
    assert S.cover(graph, False) == S.cover(weighted("w")) == S.cover(nx.Graph(graph.edges))


def test_missing_weights_are_refused_and_the_name_of_networkx_comes_first():
    with pytest.raises(an.InvalidInput, match="no attribute 'weight'"):
        S.cover(weighted("w"), True)
    graph = weighted()
    graph.edges[0, 1]["Weight"] = 5
    assert S.cover(graph) == S.cover(graph, "weight") == S.cover(weighted())


@pytest.mark.parametrize("graph", [weighted(), weighted("Weight"), an.Network(ROWS, weight=True)])
def test_correlated_warns_that_it_ignores_weights(graph):
    with pytest.warns(an.AnalyticWarning, match="ignores every weight.*StructuredModel.cover"):
        assert S.correlated(graph) == S.correlated(weighted("w"))
    assert S.cover(graph).moment(2) * 4 == 30


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(
    "graph",
    [
        nx.cubical_graph(),
        prism(14, 2),
        nx.complete_bipartite_graph(2, 5),  # Some eigenvalues lie on its atoms.
        nx.cycle_graph(6),  # Two lie on its edges.
        nx.star_graph(3),
        nx.disjoint_union_all([nx.complete_graph(4), nx.complete_graph(4), nx.empty_graph(1)]),
        nx.MultiGraph([*nx.cycle_graph(8).edges, (0, 1), (2, 3), (4, 5), (6, 7)]),
    ],
)
def test_the_isolated_eigenvalues_are_the_graphs_outside_the_bands_and_atoms(graph, matrix):
    model = S.cover(graph, matrix=matrix)
    expected = outside(eigenvalues(graph, matrix), model)
    assert model.isolated_eigenvalues() == pytest.approx(expected, abs=1e-13)


@settings(max_examples=10, derandomize=True)
@given(st.integers(3, 12), st.integers(-3, 3), st.integers(-4, 4), st.sampled_from(MATRICES[:2]))
def test_isolated_eigenvalues_with_signs_and_energies(n, rung, energy, matrix):
    graph = prism(n, rung)
    nx.set_node_attributes(graph, {u: energy * (u < n) for u in graph}, "energy")
    model = S.cover(graph, energy=True, matrix=matrix)
    expected = outside(eigenvalues(graph, matrix), model)
    assert model.isolated_eigenvalues() == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize("matrix", MATRICES)
def test_a_lift_has_the_isolated_eigenvalues_and_no_others(matrix):
    model = S.cover(prism(12, 3), matrix=matrix)
    lift, margin = an.Network.sample(model, 720, seed=1), 0.01 * np.ptp(model.bands())
    expected = outside(model.isolated_eigenvalues(), model, margin)
    assert len(expected) > 2
    assert outside(lift.eigenvalues(), model, margin) == pytest.approx(expected, abs=1e-11)


def test_the_graph_lasts_through_subs_with_matrix_and_pickles():
    model = pickle.loads(pickle.dumps(S.cover(prism(4, w)))).subs(w, 1)
    assert model.isolated_eigenvalues() == [-3, 3]
    assert model.with_matrix("laplacian").isolated_eigenvalues() == [0, 6]
    assert S(model.nodes, model.links).isolated_eigenvalues() == [3]


@pytest.mark.parametrize("digits", [15, 30, 100])
def test_digits_of_repeated_eigenvalues(digits):
    rung = sympy.sqrt(2)
    top = [rung + 2 * sympy.cos(sympy.pi * j / 10) for j in (1, 1, 0)]
    found = S.cover(prism(20, rung)).isolated_eigenvalues(digits)
    for value, expected in zip(found, [-x for x in reversed(top)] + top, strict=True):
        assert_digits(value, expected, digits)


def test_a_graph_too_large_to_diagonalise_is_refused():
    with pytest.raises(an.InvalidInput, match=r"above the limit.*eigenvalues\(\) of its Network"):
        S.cover(nx.cycle_graph(limits.COVER_NODES + 1)).isolated_eigenvalues()
