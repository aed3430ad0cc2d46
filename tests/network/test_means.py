import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, I, Piecewise, Rational, exp, log

import analytic as an
from analytic.core.matrices import MATRICES
from analytic.network.eigenvalues import eigensolver, traces
from analytic.symbols import x
from tests.graphs import gnm_graph, gnp_graph, grown_graph, regular_graph

each_matrix = pytest.mark.parametrize("matrix", MATRICES)
LOG, INVERSE = (Piecewise((f, x > 0), (0, True)) for f in (log(x), 1 / x))


@st.composite
def dressed(draw):
    """A small network with any weights and energies that its matrix takes."""
    matrix, n = draw(st.sampled_from(list(MATRICES))), draw(st.integers(1, 7))
    signed, graph = matrix != "normalized_laplacian", nx.empty_graph(n)
    values = st.sampled_from([0, 1, 0.1, Rational(7, 3), *[-2] * signed])
    for u, v in gnp_graph(n, 0.5, draw(st.integers(0, 99))).edges:
        graph.add_edge(u, v, weight=draw(values))
    energy = [draw(values) for _ in graph] if signed and draw(st.booleans()) else None
    return an.Network(graph, matrix, "weight" if graph.size() else None, energy)


@settings(max_examples=40)
@given(dressed(), st.integers(0, 30))
def test_moments_means_and_extremes_agree_with_the_dense_matrix(net, r):
    values = np.linalg.eigvalsh(net.graph.matrix(net.operator).toarray())
    close = pytest.approx(np.mean(values**r), abs=1e-10 * np.mean(abs(values) ** r) + 1e-14)
    assert float(net.moment(r)) == close and net.expect(lambda t: t**r) == close
    np.testing.assert_allclose(net.extremes(len(values)), [values, values], atol=1e-12)


def test_a_moment_is_exact_past_64_bits_and_across_blocks(monkeypatch):
    monkeypatch.setattr(traces, "BLOCK", 40)
    assert an.Network(nx.complete_graph(9)).moment(41) == Rational(8**41 - 8, 9)
    negative = an.Network([(0, 1, -7)], weight=True, energy=[-3, -3])
    assert negative.moment(35) == (4**35 - 10**35) // 2
    assert an.Network([(0, 1, 0.1)], weight=True, energy=[-1, -1]).moment(3) == Rational(-103, 100)


def test_what_is_too_much_is_refused():
    star = an.Network([(0, leaf) for leaf in range(1, 100_001)])
    for call in (lambda: star.moment(8), lambda: star.extremes(201), lambda: star.expect(x)):
        with pytest.raises(an.InvalidInput, match="limit"):
            call()


@pytest.mark.parametrize("matrix", ["laplacian", "normalized_laplacian"])
def test_each_component_has_one_exact_zero(matrix):
    edges = [(0, 1, 0.3), (1, 2, 0.7), (2, 3, 0), (3, 4, 1.1), (4, 5, 1e-30), (5, 6, 1), (6, 7, 0)]
    net = an.Network(edges, matrix, weight=True)
    assert np.sign(net.eigenvalues()).tolist() == [0] * 3 + [1] * 5
    assert np.sign(net.extremes(4)[0]).tolist() == [0, 0, 0, 1] and net.cdf(0) == 3 / 8
    with pytest.raises(an.NotConverged, match="rounding"):
        net.expect(LOG)


def test_an_energy_lifts_a_zero_and_a_negative_weight_does_not():
    edges = [(0, 1, 0.3), (1, 2, 0.7), (3, 4, 1.1), (4, 5, 0.9)]
    assert an.Network(edges, "laplacian", True, [0, 0, 0, 0, 0, 1]).cdf(0) == 1 / 6
    signed = an.Network([*edges, (5, 6, -0.3)], "laplacian", True)
    assert np.sign(signed.eigenvalues()).tolist() == [-1, 0, 0, 1, 1, 1, 1]


def test_the_petersen_graph_has_its_known_invariants():
    net = an.Network(nx.petersen_graph(), "laplacian")
    assert math.exp(10 * net.expect(LOG)) / 10 == pytest.approx(2000)
    assert 100 * net.expect(INVERSE) == pytest.approx(33)
    assert [net.expect(x > 2), net.expect(x >= 2), net.cdf(2)] == pytest.approx([0.4, 0.9, 0.6])


@pytest.mark.parametrize("f", [log(abs(x)), 1 / x, lambda t: 1 / t, exp(1000 * x)])
def test_an_infinite_mean_is_refused(f):
    with pytest.raises(an.InvalidInput, match="no mean"):
        an.Network(nx.path_graph(7)).expect(f)


@each_matrix
@pytest.mark.slow
@pytest.mark.parametrize(
    "graph",
    [
        regular_graph(3, 700, 1),
        nx.cycle_graph(900),
        nx.grid_2d_graph(25, 25),
        nx.star_graph(600),
        nx.complete_graph(510),
        nx.disjoint_union_all([nx.path_graph(510)] * 2 + [nx.path_graph(2)] * 2),
    ],
    ids=["regular", "cycle", "grid", "star", "complete", "parts"],
)
def test_extremes_hold_every_copy(graph, matrix):
    net = an.Network(graph, matrix)
    values = net.eigenvalues()
    np.testing.assert_allclose(net.extremes(5), [values[:5], values[-5:]], atol=1e-10 * values[-1])


@pytest.mark.slow
@settings(max_examples=15)
@given(
    st.sampled_from(
        [
            grown_graph(700, 1, 1),
            grown_graph(600, 3, 1, triangles=0.9),
            regular_graph(3, 600, 1),
            nx.grid_2d_graph(24, 24, periodic=True),
            nx.hypercube_graph(9),
            nx.ring_of_cliques(110, 5),
            nx.balanced_tree(3, 6),
            nx.complete_bipartite_graph(4, 600),
        ]
    ),
    st.sampled_from(list(MATRICES)),
    st.integers(16, 60),
    st.sampled_from([None, (0.5, 1.5), (0, 1e4), (-1, 1)]),
)
def test_many_extremes_are_those_of_the_dense_matrix(graph, matrix, count, weights):
    drawn = np.random.default_rng(count).uniform(*weights or (1, 1), graph.size())
    drawn = abs(drawn) if matrix == "normalized_laplacian" else drawn
    edges = [(*edge, w) for edge, w in zip(graph.edges, drawn, strict=True)]
    values = (net := an.Network(edges, matrix, weight=True)).eigenvalues()
    expected = [values[:count], values[-count:]]
    np.testing.assert_allclose(net.extremes(count), expected, atol=1e-10 * values[-1], rtol=0)


@pytest.mark.slow
def test_the_crowded_end_of_a_large_laplacian_with_hubs_is_found():
    net = an.Network(grown_graph(20_000, 2, 1), "laplacian")
    low = net.extremes(6)[0]
    assert low[0] == 0 and (np.diff(low) > 0).all() and low[-1] < 2
    assert low[:2] == pytest.approx(net.extremes(2)[0], abs=1e-10)


def test_isolated_extremes_need_nothing_of_a_crowded_bulk():
    n = 5000
    expected = [1 - n**0.5, 1 + n**0.5]
    assert np.ravel(an.Network(nx.wheel_graph(n)).extremes(1)) == pytest.approx(expected, rel=1e-10)


@pytest.mark.slow
def test_a_long_path_has_its_gap():
    n = 30_000
    net, angles = an.Network(nx.path_graph(n), "laplacian"), np.array([0, 1, n - 2, n - 1]) / n
    expected = 4 * np.sin(np.pi * angles / 2) ** 2
    np.testing.assert_allclose(np.ravel(net.extremes(2)), expected, rtol=1e-7, atol=0)


def test_a_matrix_too_wide_to_factorise_is_refused(monkeypatch):
    monkeypatch.setattr(eigensolver, "RESTARTS", 1)
    monkeypatch.setattr(eigensolver, "WIDEST", 20)
    monkeypatch.setattr(eigensolver, "_inverse", None)
    with pytest.raises(an.NotConverged, match="600 nodes"):
        an.Network.sample(3, 600, seed=1).extremes(3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("matrix", "f"),
    [
        ("adjacency", exp(3 * x)),
        ("adjacency", abs(x)),
        ("laplacian", LOG),
        ("laplacian", INVERSE),
        ("normalized_laplacian", x > 0.7),
    ],
)
def test_the_error_bars_cover_and_are_not_idle(matrix, f):
    net = an.Network.sample("1:4,3:4,12:1", 700, seed=1).with_matrix(matrix)
    means, errors = np.transpose([net.estimate_mean(f, 32, seed) for seed in range(20)])
    scores = abs((means - net.expect(f)) / errors)
    assert np.sqrt(np.mean(scores**2)) < 1.5 and scores.max() < 4
    assert abs(errors).max() < 0.02 * abs(means).min()


@pytest.mark.slow
@pytest.mark.parametrize("f", [exp(2 * x), exp(I * x / 4)])
def test_an_estimate_takes_weights_energies_and_small_components(f):
    rng, graph = np.random.default_rng(1), gnm_graph(650, 900, 1)
    nx.set_edge_attributes(
        graph, {e: rng.choice([-1, 0, 0.5, 1, 2]) for e in graph.edges}, "weight"
    )
    net = an.Network(graph, "laplacian", True, rng.normal(size=650))
    mean, error = net.estimate_mean(f, 32, seed=1)
    assert abs(mean - net.expect(f)) < 3 * error < 0.02 * abs(mean)


def test_an_estimate_is_exact_where_the_top_eigenvalue_is_all():
    mean, error = an.Network(nx.star_graph(625)).estimate_mean(exp(4 * x), 8, seed=1)
    assert abs(mean - math.exp(100) / 626) < 3 * error < 1e-7 * mean


@pytest.mark.slow
@pytest.mark.parametrize("f", [x > 0, Eq(x, 0), log(abs(x)), INVERSE, lambda t: t > 0])
def test_a_break_at_a_repeated_eigenvalue_is_refused(f):
    with pytest.raises(an.NotConverged):
        an.Network(grown_graph(600, 1, 1)).estimate_mean(f, 8, seed=1)


@pytest.mark.slow
def test_the_power_grid_has_its_known_values(networks):
    net = an.read_network(networks / "USpowerGrid.net")
    assert np.ravel(net.extremes()) == pytest.approx([-4.49902132, 7.48305133], abs=1e-8)
    n, laplacian = net.n_nodes, net.with_matrix("laplacian")
    totals = 21347.0186, 6442.2192, 2218.895376 + math.log(n)
    for graph, f, total in zip((net, net, laplacian), (exp(x), abs(x), LOG), totals, strict=True):
        mean, error = graph.estimate_mean(f, seed=1)
        assert abs(mean - total / n) < 3 * error < 0.05 * mean


def test_terms_that_cancel_lose_no_digits():
    network = an.Network(nx.petersen_graph(), "normalized_laplacian")
    expected = (1 + 5 / 3**200 + 4 * (2 / 3) ** 200) / 10
    assert network.expect(((1 - x) ** 200).expand()) == pytest.approx(expected, rel=1e-12)
    assert network.expect(10**200 * (exp(x / 10**200) - 1)) == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize("graph", [nx.path_graph(7), nx.petersen_graph()])
def test_values_that_cancel_beyond_rounding_are_refused(graph):
    with pytest.raises(an.NotConverged, match="cancel"):
        an.Network(graph).expect(10**15 * x + 1)


@pytest.mark.slow
def test_an_estimate_sees_what_floats_lose():
    network = an.Network.sample(an.ConfigurationModel(3, "laplacian"), 5000, seed=1)
    mean, error = network.estimate_mean(10**20 * (exp(x / 10**20) - 1), seed=1)
    assert abs(mean - float(network.moment(1))) < 4 * error < 0.1
