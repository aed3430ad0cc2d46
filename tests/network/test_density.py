"""A network's density is its true one at any size, and its default eps follows its weights."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import analytic as an
from analytic.core.matrices import MATRICES
from analytic.plotting import Eigenvalues, Estimate, curve
from tests.helpers import assert_digits, mp

HEXAGONS = nx.hexagonal_lattice_graph(20, 20, periodic=True)


def ring(n):
    return an.Network(nx.cycle_graph(n))


def of_ring(n, x, eps):
    values = 2 * np.cos(2 * np.pi * np.arange(n) / n)
    return np.mean(eps / np.pi / ((np.array(x)[..., None] - values) ** 2 + eps**2), axis=-1)


def test_the_loops_of_a_lattice_count_in_the_density_and_in_its_picture():
    network = an.Network(HEXAGONS)
    assert round(network.density(0, 0.2), 3) == 0.063
    for item in (network, HEXAGONS):
        assert round(curve(item, [0, 1, 2], 0.2).density[0], 3) == 0.063
    assert round(an.MessagePassing(HEXAGONS).density(0, 0.2), 3) == 0.146


@pytest.mark.parametrize("matrix", MATRICES)
@given(st.integers(3, 7), st.sampled_from(["0", "1/3", "1e30"]), st.sampled_from(["1e-30", "0.1"]))
def test_digits_on_a_graph_with_loops(matrix, n, x, eps):
    top, other = {"adjacency": (n - 1, -1), "laplacian": (0, n)}.get(
        matrix, (0, mp.mpf(n) / (n - 1))
    )
    z = mp.mpc(mp.mpf(1) / 3 if x == "1/3" else x, eps)
    expected = -(1 / (z - top) + (n - 1) / (z - other)).imag / (n * mp.pi)
    assert_digits(an.Network(nx.complete_graph(n), matrix).density(x, eps, 40), expected, 40)


def test_a_large_graph_is_estimated_with_a_seed():
    network, x = ring(30_000), np.linspace(-2.5, 2.5, 11)
    found = network.density(x, 0.2)
    assert found.tolist() == network.estimate(x, 0.2, seed=0)[0].tolist()
    assert found == pytest.approx(of_ring(30_000, x, 0.2), rel=0.02)


def test_a_large_forest_is_right_to_rounding():
    n = 30_000
    expected = np.mean(
        0.2 / np.pi / ((1 - 2 * np.cos(np.pi * np.arange(1, n + 1) / (n + 1))) ** 2 + 0.04)
    )
    assert an.Network(nx.path_graph(n)).density(1, 0.2) == pytest.approx(expected, rel=1e-12)


def test_a_tolerance_rules_an_estimate_out(monkeypatch):
    monkeypatch.setattr("analytic.network.eigenvalues.chebyshev.QUICK_NODES", 10)
    monkeypatch.setattr(
        "analytic.network.eigenvalues.chebyshev.is_better_exact", lambda *_, **__: False
    )
    network, expected = ring(200), pytest.approx(of_ring(200, 1, 0.2), rel=1e-10)
    assert network.density(1, 0.2) != expected
    assert network.density(1, 0.2, tolerance=1e-10) == expected


@pytest.mark.parametrize(
    ("n", "options", "remedy"),
    [
        (30_000, {"tolerance": 1e-6}, "estimate.*MessagePassing"),
        (30_000, {"digits": 20}, "leave out digits.*MessagePassing"),
        (4, {"tolerance": 1e-12, "eps": 1e-9}, "give digits"),
    ],
)
def test_an_accuracy_that_cannot_be_met_is_refused(n, options, remedy):
    with pytest.raises(an.AnalyticError, match=remedy):
        ring(n).density(0, **options)


def scaled(graph, scale, matrix="adjacency"):
    return an.Network([(u, v, scale * (1 + u % 2)) for u, v in graph.edges], matrix, weight=True)


@pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")
@pytest.mark.parametrize("scale", [1e-6, 7, 1e6])
@pytest.mark.parametrize("matrix", ["adjacency", "laplacian"])
def test_the_default_eps_follows_the_weights(matrix, scale):
    one, other = (scaled(nx.bull_graph(), s, matrix) for s in (1, scale))
    for call in [
        an.Network.density,
        an.Network.dense_density,
        lambda network, x: network.estimate(x)[0],
        *(
            lambda n, x, view=view: view(n).density(x)
            for view in (an.MessagePassing, Estimate, Eigenvalues)
        ),
    ]:
        assert scale * call(other, 0.4 * scale) == pytest.approx(call(one, 0.4), rel=1e-8)
    assert curve(other).eps == pytest.approx(scale * curve(one).eps, rel=0.3)


@pytest.mark.parametrize("scale", [1e-6, 1000])
def test_a_comparison_follows_the_weights(scale):
    one, other = (an.compare(scaled(nx.bull_graph(), s), seed=1) for s in (1, scale))
    assert other.eps == pytest.approx(scale * one.eps)
    for name in ("distance", "approximation_error"):
        assert getattr(other, name) == pytest.approx(getattr(one, name), abs=1e-3)


def test_weights_leave_the_eps_of_a_normalised_laplacian_alone():
    network = scaled(nx.bull_graph(), 1e6, "normalized_laplacian")
    assert network.density(1) == network.density(1, 0.01)
