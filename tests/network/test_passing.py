import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import analytic as an
from tests.helpers import assert_digits, forests, fractions, mp, number

pytestmark = pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")


@given(forests(), fractions(-3, 3), st.sampled_from(["1e-6", "0.01", "2"]))
def test_a_forest_gives_the_dense_resolvent(graph, x, eps):
    n, network = len(graph), an.Network(graph)
    with mp.workdps(80):
        inverse = (
            mp.mpc(number(x), eps) * mp.eye(n) - mp.matrix(nx.to_numpy_array(graph).tolist())
        ) ** -1
        expected = -sum(inverse[i, i] for i in range(n)).imag / (n * mp.pi)
    assert_digits(network.density(x, eps, 40), expected, 40)
    assert network.density(x, eps) == pytest.approx(float(expected), rel=1e-8)


@pytest.mark.parametrize("graph", [nx.petersen_graph(), nx.complete_graph(5), nx.cycle_graph(5)])
def test_any_regular_graph_gives_kesten_mckay(graph):
    network, model = an.Network(graph), an.ConfigurationModel(graph.degree(0))
    assert_digits(network.density("1.2", "0.3", 60), model.density("1.2", "0.3", 60), 60)
    for message in network.messages("1-0.5j", 30):
        assert_digits(message, model.message("1-0.5j", 30), 30)
    x = np.linspace(-4, 4, 23)
    np.testing.assert_allclose(network.density(x, 0.01), model.density(x, 0.01), rtol=1e-7)


def test_the_kernel_agrees_with_long_numbers_on_a_graph_with_loops():
    network = an.Network.sample("1,2,3,7", 60, seed=2)
    for z in (1 + 0.05j, -2 - 0.3j):
        np.testing.assert_allclose(
            network.messages(z), network.messages(z, 15).astype(complex), rtol=1e-9
        )
    np.testing.assert_allclose(
        network.density([0, 1, 5], 0.05),
        network.density([0, 1, 5], 0.05, 15).astype(float),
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
    np.testing.assert_allclose(network.density(x), expected, rtol=1e-8)


def test_ten_thousand_nodes_agree_with_the_model():
    model, x = an.ConfigurationModel("5,10"), np.linspace(-6, 6, 241)
    found = an.Network.sample(model, 10_000, seed=1).density(x, 0.05)
    assert np.trapezoid(abs(found - model.density(x, 0.05)), x) < 0.02


def test_a_sample_agrees_with_diagonalisation():
    """The benchmark does the same for 10,000 nodes, where diagonalising takes a minute."""
    network, x = an.Network.sample("5,10", 3000, seed=1), np.linspace(-6, 6, 241)
    assert np.trapezoid(abs(network.density(x, 0.05) - network.dense_density(x, 0.05)), x) < 0.02


@pytest.mark.parametrize("eps", [0.01, 0.001])
def test_a_very_sparse_network_converges(eps):
    network, x = an.Network.sample("1,2,3", 3000, seed=1), np.linspace(0, 3, 31)
    np.testing.assert_allclose(
        network.density(x, eps), network.density(x, eps, tolerance=1e-12), rtol=1e-6
    )


def test_a_point_does_not_depend_on_its_company():
    network, x = an.Network.sample("2,3", 200, seed=1), np.linspace(0, 3, 10)
    assert network.density(x.reshape(2, 5)).ravel().tolist() == [
        network.density(value) for value in x
    ]


@pytest.mark.parametrize("digits", [None, 20])
def test_running_out_of_sweeps_names_the_point(monkeypatch, digits):
    for module in ("passing", "passing_precise"):
        monkeypatch.setattr(f"analytic.network.{module}.most_sweeps", lambda *_: 5)
    with pytest.raises(an.NotConverged, match=r"\|x\| = 1.25"):
        an.Network.sample("2,3,4", 30, seed=1).density(1.25, 0.01, digits)
