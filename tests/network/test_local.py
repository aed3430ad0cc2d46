"""Eigenvectors and local spectra of one graph, against dense matrices from NumPy."""

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import analytic as an
from analytic import strategies
from analytic.network.eigenvalues import chebyshev
from analytic.symbols import x
from tests.helpers import assert_digits

MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]
POINTS = np.linspace(-3, 5, 9)


def dense(graph, matrix):
    make = nx.adjacency_matrix if matrix == "adjacency" else getattr(nx, matrix + "_matrix")
    return make(graph).toarray().astype(float)


def diagonal(M, f):
    values, vectors = np.linalg.eigh(M)
    return vectors**2 @ f(values)


def lorentzians(eps):
    return lambda values: eps / np.pi / (np.subtract.outer(values, POINTS) ** 2 + eps**2)


@st.composite
def weighted(draw, loops=True):
    graph = draw(strategies.graphs(10, loops))
    if draw(st.booleans()):
        for edge in graph.edges:
            graph.edges[edge]["weight"] = draw(st.sampled_from([0.25, 1, 3]))
    return graph


@given(weighted(), st.sampled_from(MATRICES))
def test_eigenvectors_diagonalise_the_matrix(graph, matrix):
    network = an.Network(graph, matrix)
    V = network.eigenvectors()
    np.testing.assert_allclose(V * network.eigenvalues() @ V.T, dense(graph, matrix), atol=1e-12)
    np.testing.assert_allclose(V.T @ V, np.eye(len(graph)), atol=1e-13)
    assert (V.max(axis=0) >= -V.min(axis=0)).all()


@pytest.mark.parametrize("by_series", [False, True])
@given(weighted(), st.sampled_from(MATRICES), st.data())
def test_a_local_spectrum_is_the_diagonal(by_series, graph, matrix, data):
    network, M = an.Network(graph, matrix), dense(graph, matrix)
    node = data.draw(st.sampled_from(list(graph)))
    alike = network.degrees() == graph.degree(node)
    with pytest.MonkeyPatch.context() as patch:
        for name in ("QUICK_NODES", "ALWAYS_EXACT", "EXACT_IF_FASTER") * by_series:
            patch.setattr(chebyshev, name, 0)
        for local, rows in (
            (network.local(node=node), [node]),
            (network.local(degree=graph.degree(node)), alike),
        ):
            expected = diagonal(M, lorentzians(0.2))[rows].mean(axis=0)
            np.testing.assert_allclose(local.density(POINTS, 0.2), expected, atol=1e-10)
            assert local.expect(sympy.cos(x)) == pytest.approx(
                diagonal(M, np.cos)[rows].mean(), abs=1e-11
            )
            assert float(local.moment(5)) == pytest.approx(
                np.linalg.matrix_power(M, 5).diagonal()[rows].mean()
            )


@given(weighted(), st.sampled_from(MATRICES))
@pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")
def test_the_degrees_average_to_the_graph(graph, matrix):
    network = an.Network(graph, matrix)
    degrees, counts = np.unique(network.degrees(), return_counts=True)
    for whole in (network, an.MessagePassing(network)):
        mean = np.average([whole.local(degree=k).density(POINTS, 0.3) for k in degrees], 0, counts)
        np.testing.assert_allclose(mean, whole.density(POINTS, 0.3), atol=1e-9)
    assert sum(network.local(node=u).moment(4) for u in graph) == len(graph) * network.moment(4)


@given(weighted(loops=False), st.sampled_from(MATRICES), st.data())
def test_messages_give_the_resolvent_of_a_forest(graph, matrix, data):
    node, z = data.draw(st.sampled_from(list(graph))), np.array([0.7 + 0.2j, 2 - 0.1j])
    local = an.MessagePassing(an.Network(graph, matrix)).local(node=node)
    expected = diagonal(dense(graph, matrix), lambda v: 1 / (z - v[:, None]))[node]
    np.testing.assert_allclose(local.cauchy_transform(z), expected, rtol=1e-9)
    assert_digits(local.density("0.7", "0.2", digits=20), -expected[0].imag / np.pi, 11)


@pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")
def test_messages_on_a_graph_with_loops_give_the_tree_over_each_node():
    graph = nx.lollipop_graph(4, 2)
    for node in graph:
        found = an.MessagePassing(graph).local(node=node).density(POINTS, 0.1)
        expected = an.StructuredModel.cover(graph).local(node=node).density(POINTS, 0.1)
        np.testing.assert_allclose(found, expected, atol=1e-9)


@pytest.fixture(scope="module")
def large():
    network = an.Network.sample("poisson(3)", 3500, seed=1)
    return network, network.eigenvalues(), network.eigenvectors() ** 2


@pytest.mark.slow
@pytest.mark.parametrize("degree", [0, 1, 3, 9])
def test_many_nodes_of_a_large_graph_are_within_the_stated_error(large, degree):
    network, values, squares = large
    local, weights = network.local(degree=degree), squares[network.degrees() == degree].mean(axis=0)
    density, error = local.estimate(POINTS, 0.05, seed=1)
    assert (abs(density - weights @ lorentzians(0.05)(values)) <= 5 * error + 1e-11).all()
    assert error.max() < 0.02
    for f, at_values in (abs(x), abs(values)), (sympy.exp(x), np.exp(values)), (x**2, values**2):
        assert local.expect(f) == pytest.approx(weights @ at_values, rel=1e-3, abs=1e-12)


def test_a_step_on_an_atom_of_a_large_graph_is_refused():
    leaf = an.Network(nx.complete_bipartite_graph(2, 3100)).local(node=5)
    with pytest.raises(an.NotConverged, match="jumps"):
        leaf.expect(x > 0)


def test_a_node_that_lacks_an_eigenvalue_has_a_mean_where_the_graph_has_none():
    star = an.Network(nx.star_graph(4))
    assert star.local(node=0).expect(sympy.log(abs(x))) == pytest.approx(np.log(2))
    with pytest.raises(an.InvalidInput, match="at the eigenvalue 0"):
        star.local(node=1).expect(sympy.log(abs(x)))


def test_a_weight_below_rounding_cannot_swamp_a_mean():
    broom = nx.compose(nx.path_graph(40), nx.star_graph(range(39, 200)))
    with pytest.raises(an.NotConverged, match="rounding"):
        an.Network(broom, "laplacian").local(node=0).expect(sympy.exp(x))


def test_a_sample_has_the_classes_of_its_model():
    model = an.StructuredModel.bipartite(2, 5)
    sample = an.Network.sample(model, 70, seed=1)
    assert [sample.local(group=n).moment(2) for n in (0, 1)] == [2, 5]
