"""Every route to the spectrum of a network with weights and energies, against dense matrices."""

import warnings
from fractions import Fraction

import mpmath
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import analytic as an
from analytic.core.matrices import MATRICES
from analytic.plotting import Eigenvalues, Estimate, plot_span
from tests.graphs import gnm_graph, regular_graph

pytestmark = pytest.mark.filterwarnings("ignore:this network has loops")


def dressed(graph, matrix, scale=1.0, values=None):
    """The network with random or given values, some of them 0, and its dense matrix."""
    rng, normalised = np.random.default_rng(1), MATRICES[matrix].normalised
    count = len(graph) + len(graph.edges)
    values = scale * (np.resize(values, count) if values else rng.normal(size=count).round(1))
    energies, weights = np.split(abs(values) if normalised else values, [len(graph)])
    graph = graph.copy()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    network = an.Network(graph, matrix, weight=True, energy=None if normalised else energies)
    dense = getattr(nx, f"{matrix}_matrix")(graph).toarray()
    return network, dense + np.diag(energies) * (not normalised)


def lorentzians(dense, x, eps):
    return (1 / (np.linalg.eigvalsh(dense) - (x + 1j * eps)[:, None])).imag.mean(axis=1) / np.pi


@settings(max_examples=30)
@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(4, 9)), min_size=1, max_size=12),
    st.lists(st.sampled_from([-2, -1, 0, 0.5, 1, 1]), min_size=1, max_size=7),
    st.sampled_from(list(MATRICES)),
    st.sampled_from([1e-40, 1, 1e40]),
)
def test_eigenvalues_lie_within_every_range(pairs, values, matrix, scale):
    graph = nx.Graph([(0, 1), (1, 2), (2, 0), *pairs])
    graph.add_node(10)
    network, dense = dressed(graph, matrix, scale, values)
    expected, rounding = np.linalg.eigvalsh(dense), 1e-14 * abs(dense).max()
    assert network.eigenvalues() == pytest.approx(expected, abs=rounding)
    ranges = [plot_span(view) for view in (network, Estimate(network), Eigenvalues(network))]
    for low, high in (network.spectral_bounds(), *ranges):
        assert low - rounding <= expected[0] <= expected[-1] <= high + rounding
        assert high - low <= 30 * (abs(dense).max() or 1)


@pytest.mark.parametrize("scale", [1e-40, 1, 1e40])
@pytest.mark.parametrize("matrix", MATRICES)
def test_messages_are_exact_on_a_forest(matrix, scale):
    forest = nx.balanced_tree(3, 2)
    forest.add_node(99)
    network, dense = dressed(forest, matrix, scale, [1, -0.3, 0, 2, 0.7])
    unit = abs(dense).max()
    x, eps = unit * np.array([-0.6, 0, 0.6]), unit / 20
    expected = pytest.approx(lorentzians(dense, x, eps), rel=1e-10, abs=0)
    assert network.density(x, eps) == expected
    assert network.density(x, eps, digits=20).astype(float) == expected


@pytest.mark.parametrize("scale", [1e-40, 1e40])
@pytest.mark.parametrize("matrix", MATRICES)
def test_messages_on_loops_solve_their_equation(matrix, scale):
    network, dense = dressed(nx.lollipop_graph(4, 2), matrix, scale, [1, -0.3, 0, 2, 0.7, 1, 3])
    z, weights = abs(dense).max() * (0.3 + 0.2j), network.adjacency().tocoo()
    h = network.messages(z)
    assert network.messages(z, digits=15).astype(complex) == pytest.approx(h, rel=1e-9, abs=0)
    g = h * network.operator.divisor(z)
    terms, strengths = weights.data**2 * g, weights.sum(axis=1)
    own = (z - dense.diagonal()) * np.where(
        network.operator.normalised & (strengths > 0), strengths, 1
    )
    for u, v, message in zip(weights.row, weights.col, g, strict=True):
        rest = own[v] - terms[(weights.row == v) & (weights.col != u)].sum()
        assert message * rest == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize(
    ("given", "meant"), [(0.1, (1, 10)), (Fraction(1, 3), (1, 3)), (2**60 + 1, (2**60 + 1, 1))]
)
def test_digits_use_the_values_as_written(given, meant):
    network = an.Network([(0, 1, given)], weight=True, energy=[given, given])
    with mpmath.workdps(80):
        w = mpmath.mpf(meant[0]) / meant[1]
        expected = sum((1 / (level - 2 * w - 1j)).imag for level in (0, 2 * w)) / (2 * mpmath.pi)
        assert abs(network.density(2 * Fraction(*meant), 1, digits=50) / expected - 1) < 1e-49


@pytest.mark.parametrize("scale", [1e-40, 1e40])
@pytest.mark.parametrize("matrix", MATRICES)
def test_the_estimate_is_within_its_error(matrix, scale):
    network, dense = dressed(gnm_graph(200, 220, seed=1), matrix, scale)
    unit = abs(dense).max()
    x, eps = unit * np.linspace(-1, 2, 31), unit / 20
    density, error = network.estimate(x, eps, vectors=64, seed=1)
    assert (abs(density - lorentzians(dense, x, eps)) < 5 * error).all()
    assert error.max() < 0.03 * density.max()
    assert network.estimate(1e300, eps, vectors=8, seed=1)[0] < 1e-200


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_a_distance_sees_a_laplacian_below_zero(scale):
    plus, minus = (an.Network([(0, 1, w)], "laplacian", True) for w in (scale, -scale))
    expected = 2 / np.pi * np.arctan(2 / 0.1)  # Half of the mass has moved by 4 scale.
    assert an.distance(plus, minus, 0.1 * scale) == pytest.approx(expected, abs=1e-3)
    assert "weighted" in minus.label and "weighted" in Estimate(minus).label


def warns_of_loops(rows, eps):
    with warnings.catch_warnings(record=True, action="always") as caught:
        an.MessagePassing(an.Network(rows, weight=True, simple=True)).density([], eps)
    return any("has loops" in str(item.message) for item in caught)


def test_the_warning_of_loops_follows_the_weights():
    ring = nx.cycle_graph(6).edges
    assert warns_of_loops([(u, v, 100) for u, v in ring], eps=10)
    assert not warns_of_loops([(u, v, 0.001) for u, v in ring], eps=0.1)
    assert not warns_of_loops([(u, v, int(v != 3)) for u, v in ring], eps=0.1)
    sea = [(u, v, 0.1) for u, v in regular_graph(8, 300, seed=1).edges]
    triangles = [(u, u - u % 3 + (u + 1) % 3, 1) for u in range(300)]
    assert warns_of_loops(sea + triangles, eps=0.2)
    assert not warns_of_loops([(u, v, 1) for u, v, _ in sea + triangles], eps=0.4)


@pytest.mark.slow
def test_a_graph_past_the_cache_agrees_with_its_messages():
    rng, edges = np.random.default_rng(1), an.Network.sample("0,1,3,6", 30_000, seed=1).adjacency()
    edges.data = rng.normal(size=edges.nnz)
    network = an.Network(edges + edges.T, weight=True, energy=rng.uniform(0, 2, 30_000))
    x = np.linspace(-5, 6, 23)
    density, error = network.estimate(x, 0.3, seed=1)
    assert (abs(density - an.MessagePassing(network).density(x, 0.3)) < 5 * error).all()
