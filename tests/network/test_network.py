import warnings

import gmpy2
import mpmath
import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given
from scipy import sparse

import analytic as an
from tests.graphs import gnm_graph
from tests.helpers import forests

PATH = [(0, 1), (1, 2)]


@pytest.mark.parametrize(
    "graph",
    [
        PATH,
        np.array(PATH),
        np.array(PATH, float),
        iter(PATH),
        [("a", "b"), ("b", "c")],
        nx.path_graph(3),
        nx.path_graph(3).edges,
        nx.to_scipy_sparse_array(nx.path_graph(3)),
        sparse.coo_matrix([[0, 1, 0], [1, 0, 1], [0, 1, 0]]),
        np.array(PATH) * 10**17,
        [(10**30, 10**31), (10**31, 10**32)],
    ],
)
def test_every_form_of_a_graph(graph):
    with warnings.catch_warnings(action="error"):
        network = an.Network(graph)
    assert (network.n_nodes, network.n_edges, network.degrees().tolist()) == (3, 2, [1, 2, 1])
    np.testing.assert_allclose(network.eigenvalues(), [-(2**0.5), 0, 2**0.5], atol=1e-14)


def test_one_warning_says_what_was_changed_and_isolated_nodes_stay():
    graph = nx.MultiDiGraph([(0, 1), (1, 0), (0, 1), (2, 2)])
    graph.add_edge(1, 3, weight=2.5)
    with pytest.warns(an.AnalyticWarning) as caught:
        network = an.Network(graph, simple=True)
    (warning,) = caught
    assert warning.filename == __file__
    assert all(
        part in str(warning.message)
        for part in ("1 self-loop", "2 repeated", "directions", "weights")
    )
    assert network.degrees().tolist() == [1, 2, 0, 1]


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        ([], "no nodes"),
        ("edges.txt", "read_network"),
        (np.ones((4, 3)), "square matrix"),
        ([(1, 2, 3)], "not a pair"),
        (sparse.eye_array(2, 3), "square"),
        (np.array([[0.5, 1]]), "whole"),
        ([(1, None)], "lacks an end"),
        (7, "not a graph"),
    ],
)
def test_a_bad_graph_names_its_cause(graph, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        an.Network(graph)


@pytest.mark.parametrize(
    "call",
    [
        lambda n: n.density(0, 0),
        lambda n: n.density(0, -1),
        lambda n: n.messages(2),
        lambda n: n.density(0, executor=4),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(an.InvalidInput):
        call(an.Network(PATH))


@pytest.mark.parametrize("graph", [nx.path_graph(4), an.Network([(0, 1)])], ids=["nx", "ours"])
@pytest.mark.parametrize(
    "taker", [an.Degrees, an.Degrees.from_sequence, an.ChungLu, an.TwoStep, an.derive, an.verify]
)
def test_node_ids_are_never_taken_for_degrees(taker, graph):
    with pytest.raises(an.InvalidInput, match="a graph, not degrees"):
        taker(graph)


def test_a_degree_sequence_may_be_any_stream_of_degrees_but_no_graph():
    for ks in ({"a": 2, "b": 1, "c": 1}.values(), iter([2, 1, 1])):
        assert an.Network.from_degree_sequence(ks).degrees().tolist() == [2, 1, 1]
    with pytest.raises(an.InvalidInput, match="a graph, not degrees"):
        an.Network.from_degree_sequence(nx.Graph([(1, 2), (2, 3), (0, 1)]))


SPECTRA = {
    "adjacency": lambda graph: np.sort(nx.adjacency_spectrum(graph).real),
    "laplacian": nx.laplacian_spectrum,
    "normalized_laplacian": nx.normalized_laplacian_spectrum,
}


@pytest.mark.parametrize("matrix", SPECTRA)
def test_each_matrix_has_the_eigenvalues_that_networkx_gives(matrix):
    graph = gnm_graph(40, 45, seed=1)
    assert nx.number_of_isolates(graph)
    first = an.Network(graph, matrix="laplacian")
    before = first.eigenvalues()
    for network in (first.with_matrix(matrix), an.Network(graph, matrix)):
        assert network.matrix == matrix
        np.testing.assert_allclose(network.eigenvalues(), SPECTRA[matrix](graph), atol=1e-12)
    assert first.matrix == "laplacian" and first.eigenvalues().tolist() == before.tolist()


@pytest.mark.parametrize("matrix", SPECTRA)
@given(forests(30))
def test_leaves_on_one_node_keep_all_their_eigenvalues(matrix, graph):
    found = an.Network(graph, matrix).eigenvalues()
    np.testing.assert_allclose(found, SPECTRA[matrix](graph), atol=1e-12)


def test_a_sample_inherits_the_matrix_of_its_model():
    network = an.Network.sample(an.ConfigurationModel(3, matrix="laplacian"), 10, seed=1)
    assert repr(network) == "<Network of 10 nodes and 15 edges, matrix='laplacian'>"
    with pytest.raises(an.InvalidInput, match="choose"):
        network.with_matrix("modularity")


@pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")
@pytest.mark.parametrize("form", ["coo", "csr"])
@pytest.mark.parametrize(
    ("dtype", "value", "repeats"),
    [
        ("uint8", 1, 256),
        ("int8", 64, 4),
        ("uint16", 2**15, 2),
        ("int64", 2**62, 4),
        ("float32", 3e38, 2),
        (bool, 1, 256),
    ],
)
def test_repeated_entries_never_wrap_round_to_no_edge(form, dtype, value, repeats):
    data, columns = np.full(repeats, value, dtype), np.ones(repeats, int)
    if form == "coo":
        matrix = sparse.coo_array((data, (0 * columns, columns)), shape=(2, 2))
    else:
        matrix = sparse.csr_array((data, columns, [0, repeats, repeats]), shape=(2, 2))
    assert an.Network(matrix, simple=True).n_edges == 1 and matrix.nnz == repeats


@pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")
@pytest.mark.parametrize("matrix", SPECTRA)
def test_no_result_depends_on_global_settings(matrix):
    def results():
        network = an.Network.sample("1,2,3", 12, seed=1).with_matrix(matrix)
        x, z = ["1/3", sympy.sqrt(2)], "1/3+0.7j"
        floats = network.density(x, "1/7"), network.estimate(x, "1/7", 8, 1), network.messages(z)
        long = network.density(x, "1/7", 30), network.messages(z, 30)
        passed = [an.MessagePassing(network).density(x, "1/7", digits) for digits in (None, 30)]
        return [np.array(values).tolist() for values in (*floats, *long, *passed)]

    expected = results()
    odd = gmpy2.context(precision=11, round=gmpy2.RoundUp, emax=30, emin=-30, trap_inexact=True)
    with odd, mpmath.workprec(11), np.errstate(all="raise"):
        found = results()
        assert gmpy2.get_context().precision == mpmath.mp.prec == 11
    assert found == expected
