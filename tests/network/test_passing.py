import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import analytic as an
from analytic.core.matrices import MATRICES
from tests.graphs import gnp_graph
from tests.helpers import assert_digits, forests, fractions, mp, number

pytestmark = pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")


each_matrix = pytest.mark.parametrize("matrix", MATRICES)


def passed(network, *arguments, **options):
    return an.MessagePassing(network).density(*arguments, **options)


def long_matrix(graph, matrix):
    """The matrix, or for the normalised Laplacian the similar one, with rational entries."""
    if matrix == "adjacency":
        return mp.matrix(nx.to_numpy_array(graph).tolist())
    rows = nx.laplacian_matrix(graph).toarray().tolist()
    if matrix == "laplacian":
        return mp.matrix(rows)
    return mp.matrix([[mp.mpf(entry) / max(1, *row) for entry in row] for row in rows])


@each_matrix
@given(forests(), fractions(-3, 5), st.sampled_from(["1e-6", "0.01", "2"]))
def test_a_forest_gives_the_dense_resolvent(matrix, graph, x, eps):
    n, network = len(graph), an.Network(graph, matrix)
    with mp.workdps(80):
        inverse = (mp.mpc(number(x), eps) * mp.eye(n) - long_matrix(graph, matrix)) ** -1
        expected = -sum(inverse[i, i] for i in range(n)).imag / (n * mp.pi)
    assert_digits(passed(network, x, eps, 40), expected, 40)
    assert passed(network, x, eps) == pytest.approx(float(expected), rel=1e-8)


@pytest.mark.parametrize(
    ("matrix", "spectrum"),
    [
        ("laplacian", nx.laplacian_spectrum),
        ("normalized_laplacian", nx.normalized_laplacian_spectrum),
    ],
)
@given(forests(40), st.integers(0, 3))
def test_a_forest_with_isolated_nodes_agrees_with_networkx(matrix, spectrum, graph, isolated):
    graph, x = nx.disjoint_union(graph, nx.empty_graph(isolated)), np.linspace(-2, 6, 33)
    expected = np.mean(0.05 / np.pi / ((x[:, None] - spectrum(graph)) ** 2 + 0.05**2), axis=1)
    np.testing.assert_allclose(passed(an.Network(graph, matrix), x, 0.05), expected, rtol=1e-10)


@pytest.mark.parametrize(("matrix", "scale"), [("laplacian", 1), ("normalized_laplacian", 3)])
def test_a_regular_graph_has_the_shifted_and_scaled_adjacency_spectrum(matrix, scale):
    plain, x = an.Network(nx.petersen_graph()), np.linspace(-1, 6, 29)
    expected = scale * passed(plain, 3 - scale * x, scale * 0.01)
    np.testing.assert_allclose(passed(plain.with_matrix(matrix), x), expected, rtol=1e-8)


@each_matrix
@given(st.integers(3, 25), st.integers(0, 999), fractions(-3, 6), st.sampled_from([0.003, 0.1]))
def test_the_messages_solve_their_equation_on_any_graph(matrix, n, seed, x, eps):
    network, z = an.Network(gnp_graph(n, 2.5 / n, seed), matrix), float(x) + 1j * eps
    (u, v), d = network.adjacency().nonzero(), network.degrees()
    factor, diagonal = {
        "adjacency": (z, z),
        "laplacian": (1, z - d[v]),
        "normalized_laplacian": (z - 1, (z - 1) * d[v]),
    }[matrix]
    g = factor * network.messages(z)
    others = (u == v[:, None]) & (v != u[:, None])
    assert (g.imag < 0).all()
    np.testing.assert_allclose(g * (diagonal - others @ g), 1, rtol=1e-8)


@each_matrix
def test_far_points_keep_their_first_term(matrix):
    network = an.Network([(0, 1), (1, 2), (2, 0), (2, 3)], matrix)
    for size in (1e59, 1e61):
        z = size * (1 + 1j)
        np.testing.assert_allclose(network.messages(z), network.messages(z, 15).astype(complex))
        assert passed(network, size, size) * size == pytest.approx(1 / (2 * np.pi))


@each_matrix
@pytest.mark.parametrize("degrees", ["2,3", "5,10", "1:5,2:10,30:1"])
def test_the_tolerance_holds_though_slow_modes_are_extrapolated(matrix, degrees):
    network, x = an.Network.sample(degrees, 320, seed=1).with_matrix(matrix), np.linspace(0, 7, 71)
    rough, fine = (passed(network, x, tolerance=each) for each in (1e-6, 1e-13))
    np.testing.assert_allclose(rough, fine, rtol=1e-5)


@pytest.mark.parametrize("graph", [nx.petersen_graph(), nx.complete_graph(5), nx.cycle_graph(5)])
def test_any_regular_graph_gives_kesten_mckay(graph):
    network, model = an.Network(graph), an.ConfigurationModel(graph.degree(0))
    assert_digits(passed(network, "1.2", "0.3", 60), model.density("1.2", "0.3", 60), 60)
    messages = network.messages("1-0.5j", 30)
    assert len(messages) == 2 * graph.number_of_edges()
    for message in messages:
        assert_digits(message, model.message("1-0.5j", 30), 30)
    x = np.linspace(-4, 4, 23)
    np.testing.assert_allclose(passed(network, x, 0.01), model.density(x, 0.01), rtol=1e-7)


@each_matrix
def test_the_kernel_agrees_with_arbitrary_precision_on_a_graph_with_loops(matrix):
    network = an.Network.sample("1,2,3,7", 60, seed=2).with_matrix(matrix)
    for z in (1 + 0.05j, -2 - 0.3j):
        np.testing.assert_allclose(
            network.messages(z), network.messages(z, 15).astype(complex), rtol=1e-9
        )
    np.testing.assert_allclose(
        passed(network, [0, 1, 5], 0.05),
        passed(network, [0, 1, 5], 0.05, 15).astype(float),
        rtol=1e-9,
    )


def test_messages_follow_the_order_of_the_adjacency_matrix():
    network, z = an.Network([(0, 1), (1, 2)]), 2j
    found = dict(
        zip(zip(*network.adjacency().nonzero(), strict=True), network.messages(z), strict=True)
    )
    assert found[1, 0] == pytest.approx(1 / z**2)  # from a leaf
    assert found[0, 1] == pytest.approx(1 / (z**2 - 1))


def test_a_hub_of_degree_100_000():
    n, x = 100_000, np.array([0, 1, 316.2])
    network = an.Network(np.column_stack([np.zeros(n, int), np.arange(1, n + 1)]))
    z = x + 0.01j
    expected = -((n - 1) / z + 2 * z / (z * z - n)).imag / (np.pi * (n + 1))
    np.testing.assert_allclose(passed(network, x), expected, rtol=1e-8)


def test_ten_thousand_nodes_agree_with_the_model():
    model, x = an.ConfigurationModel("5,10"), np.linspace(-6, 6, 241)
    found = passed(an.Network.sample(model, 10_000, seed=1), x, 0.05)
    assert np.trapezoid(abs(found - model.density(x, 0.05)), x) < 0.02


@pytest.mark.slow
def test_a_sample_agrees_with_diagonalisation():
    """The benchmark does the same for 10,000 nodes, where diagonalising takes a minute."""
    network, x = an.Network.sample("5,10", 3000, seed=1), np.linspace(-6, 6, 241)
    assert np.trapezoid(abs(passed(network, x, 0.05) - network.dense_density(x, 0.05)), x) < 0.02


@pytest.mark.parametrize("eps", [0.01, 0.001])
def test_a_very_sparse_network_converges(eps):
    network, x = an.Network.sample("1,2,3", 3000, seed=1), np.linspace(0, 3, 31)
    np.testing.assert_allclose(
        passed(network, x, eps), passed(network, x, eps, tolerance=1e-12), rtol=1e-6
    )


def test_extrapolation_removes_the_slow_mode_at_a_band_edge(monkeypatch):
    network, x = an.Network.sample("5,10", 10_000, seed=1), [5.54, 5.6]
    expected = passed(network, x, tolerance=1e-12)
    monkeypatch.setattr("analytic.network.passing.floats.most_sweeps", lambda *_: 55)
    np.testing.assert_allclose(passed(network, x, tolerance=1e-8), expected, rtol=1e-6)


@each_matrix
def test_a_point_does_not_depend_on_its_company_or_on_the_lanes(matrix, monkeypatch):
    monkeypatch.setattr("analytic.network.passing.floats.native_lanes", lambda: 8)
    monkeypatch.setattr("analytic.core.threads.cores", lambda: 2)
    network, x = (
        an.Network.sample("1,2,3,4", 200, seed=1).with_matrix(matrix),
        np.linspace(1, 4, 40),
    )
    assert passed(network, x.reshape(2, 20)).ravel().tolist() == [
        passed(network, value) for value in x
    ]


@pytest.mark.parametrize("digits", [None, 20])
def test_running_out_of_sweeps_names_the_point(monkeypatch, digits):
    for module in ("passing.floats", "passing.precise"):
        monkeypatch.setattr(f"analytic.network.{module}.most_sweeps", lambda *_: 5)
    with pytest.raises(an.NotConverged, match=r"\|x\| = 1.25"):
        passed(an.Network.sample("2,3,4", 30, seed=1), 1.25, 0.01, digits)
