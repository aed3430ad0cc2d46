"""A network has the matrix that NetworkX or SciPy gives for its source."""

import pickle
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph

import analytic as an
from tests.graphs import regular_graph
from tests.helpers import any_graphs

ORACLES = {
    "adjacency": nx.adjacency_matrix,
    "laplacian": nx.laplacian_matrix,
    "normalized_laplacian": nx.normalized_laplacian_matrix,
}
POSITIVE = any_graphs(weights=(0.25, 1, 3, 17.5))
quiet = pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")


def is_symmetric(graph, weight="weight"):
    whole = nx.to_numpy_array(graph, weight=weight)
    return np.array_equal(whole, whole.T)


@pytest.mark.parametrize("matrix", ORACLES)
@pytest.mark.parametrize(("ours", "theirs"), [(None, "weight"), (False, None)])
@given(data=st.data())
def test_a_graph_has_the_matrix_of_networkx(matrix, ours, theirs, data):
    graph = data.draw(POSITIVE if matrix == "normalized_laplacian" else any_graphs())
    if not is_symmetric(graph, theirs):
        with pytest.raises(an.InvalidInput, match="directed.*simple=True"):
            an.Network(graph, matrix, ours)
        return
    with warnings.catch_warnings(action="error"):
        network = an.Network(graph, matrix, ours)
    whole = ORACLES[matrix](graph, weight=theirs).toarray().astype(float)
    expected = np.linalg.eigvalsh(whole)
    for found in (network, pickle.loads(pickle.dumps(network))):
        assert found.eigenvalues() == pytest.approx(expected, abs=1e-12)
    assert np.ravel(network.extremes()) == pytest.approx(expected[[0, -1]], abs=1e-9)
    assert float(network.moment(3)) == pytest.approx(np.mean(expected**3), abs=1e-9)
    low, high = network.spectral_bounds()
    assert low - 1e-12 <= expected[0] and expected[-1] <= high + 1e-12
    density = np.mean(1 / ((expected - 0.7) ** 2 + 0.25)) / (2 * np.pi)
    assert network.density(0.7, 0.5) == pytest.approx(density, rel=1e-9)
    assert float(network.density("0.7", "0.5", 20)) == pytest.approx(density, rel=1e-12)
    adjacency = nx.to_numpy_array(graph, weight=theirs)
    assert np.array_equal(network.adjacency().toarray(), adjacency)
    assert np.array_equal(nx.to_numpy_array(network.to_networkx()), adjacency)
    assert len(network.edges()) == network.n_edges


@quiet
@given(any_graphs())
def test_simple_gives_the_simple_graph_and_degrees_count_other_neighbours(graph):
    simple = nx.Graph(graph)
    simple.remove_edges_from(list(nx.selfloop_edges(simple)))
    network = an.Network(graph, simple=True)
    assert np.array_equal(network.adjacency().toarray(), nx.to_numpy_array(simple, weight=None))
    if not graph.is_directed():
        assert an.Network(graph).degrees().tolist() == [k for _, k in simple.degree]


@pytest.mark.parametrize(
    "form", [sparse.csr_array, sparse.coo_matrix, np.array, pd.DataFrame, list]
)
@given(any_graphs(fewest=3))
def test_a_matrix_has_the_spectrum_of_scipy(form, graph):
    assume(is_symmetric(graph))
    whole = nx.to_numpy_array(graph)
    network = an.Network(form(whole.tolist()))
    assert network.eigenvalues() == pytest.approx(np.linalg.eigvalsh(whole), abs=1e-12)
    expected = np.linalg.eigvalsh(csgraph.laplacian(whole))
    assert network.with_matrix("laplacian").eigenvalues() == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("form", [sparse.csr_array, np.array, list])
def test_a_matrix_of_two_rows_keeps_its_diagonal(form):
    assert an.Network(form([[1, -1], [-1, 1]])).eigenvalues() == pytest.approx([0, 2])
    assert an.Network(form([[0.5, 2], [2, 0.5]])).eigenvalues() == pytest.approx([-1.5, 2.5])


@pytest.mark.parametrize(
    ("source", "weight"),
    [
        ([[2, 1], [1, 2]], None),
        (np.array([[2, 1], [1, 2]]), None),
        (np.array([[0, 1, 2], [1, 2, 3], [2, 3, 4]]), True),
        (np.array([[0, 2, 0], [0, 0, 3], [4, 0, 0]]), True),
    ],
)
def test_an_array_that_may_be_edges_or_a_matrix_is_refused(source, weight):
    with pytest.raises(an.InvalidInput, match="list of tuples.*csr_array"):
        an.Network(source, weight=weight)


@given(st.permutations(range(5)), st.sampled_from([str, int]))
def test_the_labels_of_a_table_line_up(order, label):
    table = nx.to_pandas_adjacency(nx.relabel_nodes(nx.bull_graph(), label))
    found = an.Network(table.iloc[:, order])
    assert found.edges() == an.Network(table).edges() and found.n_edges == 5
    with pytest.raises(an.InvalidInput, match="same labels"):
        an.Network(table.rename(index={label(0): "other"}))


def test_the_keys_of_a_multigraph_are_no_weights():
    with pytest.raises(an.InvalidInput, match="a key; give the graph itself"):
        an.Network(nx.cycle_graph(5, nx.MultiGraph).edges, weight=True)


@quiet
@pytest.mark.parametrize("options", [{}, {"weight": True}, {"weight": True, "simple": True}])
@pytest.mark.parametrize("dtype", ["float32", "float64"])
@given(st.integers(0, 999), st.integers(2, 30), st.sampled_from([1e-20, 1, 1e20]))
def test_rounding_never_doubles_a_matrix(options, dtype, seed, n, scale):
    data = np.random.default_rng(seed).normal(size=(n, 2 * n))
    for whole in (np.linalg.inv(np.cov(data)), np.corrcoef(data, dtype=dtype)):
        whole = (scale * whole).astype(dtype)
        np.fill_diagonal(whole, 0)
        found = an.Network(sparse.csr_array(whole), **options).adjacency().toarray()
        assert np.array_equal(found, whole.astype(float) / 2 + whole.T.astype(float) / 2)


@quiet
@pytest.mark.parametrize("simple", [False, True])
def test_rounding_never_doubles_an_edge(simple):
    rows = [(0, 1, 1), (1, 0, 1 + 1e-14)]
    arcs = nx.DiGraph((u, v, {"weight": w}) for u, v, w in rows)
    for source in (rows, arcs, nx.to_scipy_sparse_array(arcs)):
        found = an.Network(source, weight=True, simple=simple)
        assert found.eigenvalues() == pytest.approx([-1, 1])


@pytest.mark.parametrize(("dtype", "gap"), [("float64", 1e-9), ("float32", 1e-3), ("int64", 1)])
def test_more_than_rounding_is_refused(dtype, gap):
    with pytest.raises(an.InvalidInput, match=r"not symmetric.*\(A \+ A.T\)/2.*simple=True"):
        an.Network(sparse.csr_array(np.array([[0, 1], [1 + gap, 0]], dtype)))


def test_an_edge_that_a_list_repeats_is_one_edge():
    with pytest.warns(an.AnalyticWarning, match="merged 2 repeated edges"):
        assert an.Network([(1, 2), (2, 1), (1, 2), (2, 2)]).edges() == [(1, 2), (2, 2)]
    with pytest.raises(an.InvalidInput, match="weights 2 and 3.*simple=True"):
        an.Network([(0, 1, 2), (1, 0, 3)], weight=True)


def test_parallel_weights_that_cancel_unseen_are_0():
    graph = nx.MultiGraph()
    graph.add_edge(0, 1, weight=sympy.sqrt(3 + 2 * sympy.sqrt(2)))
    graph.add_edge(0, 1, weight=-1 - sympy.sqrt(2))
    assert an.Network(graph).edges() == [(0, 1, 0)]


class LikeIgraph:
    """igraph's graphs convert themselves, as a `Network` does."""

    def to_networkx(self):
        return nx.les_miserables_graph()


def test_every_source_of_les_miserables_has_its_weights():
    graph = nx.les_miserables_graph()
    table = nx.to_pandas_edgelist(graph)
    upper = nx.Graph((u, v, {"Weight": w}) for u, v, w in graph.edges(data="weight"))
    sources = [graph, upper, graph.edges(data=True), table, nx.to_pandas_adjacency(graph)]
    for source in [*sources, table.rename(columns=str.upper), LikeIgraph()]:
        network = an.Network(source)
        assert round(network.eigenvalues()[-1], 3) == 65.026 and set(network.nodes) == set(graph)
        assert round(an.Network(source, weight=False).eigenvalues()[-1], 1) == 12.0
    with pytest.raises(an.InvalidInput, match="a Network already"):
        an.Network(network)


@pytest.mark.parametrize(
    "call", [an.compare, an.StructuredModel.cover, an.StructuredModel.correlated]
)
def test_a_method_that_cannot_serve_self_loops_refuses_them(call):
    with pytest.raises(an.InvalidInput, match="node 1 has one.*simple=True"):
        call(an.Network([(0, 1), (1, 1), (1, 2)]))


@pytest.mark.parametrize("matrix", ORACLES)
def test_estimates_see_self_loops(matrix):
    graph = regular_graph(3, 600, seed=1)
    graph.add_weighted_edges_from((u, u, 2) for u in range(0, 610, 2))
    network, x = an.Network(graph, matrix), np.linspace(-1, 4, 11)
    density, error = network.estimate(x, 0.2, vectors=32, seed=1)
    assert (abs(density - network.dense_density(x, 0.2)) < 5 * error).all()
    mean, error = network.estimate_mean(np.cos, vectors=32, seed=1)
    assert abs(mean - network.expect(np.cos)) < 5 * error
