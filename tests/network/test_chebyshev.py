from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import analytic as an
from analytic.core.matrices import MATRICES
from analytic.network.eigenvalues import chebyshev, recurrence
from tests.graphs import gnp_graph, grown_graph

pytestmark = pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")
each_matrix = pytest.mark.parametrize("matrix", MATRICES)

CLUSTERED = nx.disjoint_union(grown_graph(300, 2, seed=1, triangles=0.6), nx.empty_graph(20))


def grid(network, step):
    low, high = network.spectral_bounds()
    return np.arange(low - 1, high + 1, step)


@each_matrix
@given(st.integers(1, 30), st.floats(0, 1), st.integers(0, 99))
def test_the_bounds_hold_every_eigenvalue(matrix, n, p, seed):
    network = an.Network(gnp_graph(n, p**3, seed), matrix)
    (low, high), values = network.spectral_bounds(), network.eigenvalues()
    assert low - 1e-12 <= values[0] and values[-1] <= high + 1e-12
    assert matrix != "adjacency" or high <= 1.05 * values[-1] + 1e-12


@pytest.mark.slow
@each_matrix
def test_the_error_bars_cover_the_true_spectrum_as_often_as_they_should(matrix):
    network = an.Network(CLUSTERED, matrix)
    x = grid(network, 0.1)
    true = network.dense_density(x, 0.4)
    runs = [network.estimate(x, 0.4, 75, seed) for seed in range(80)]
    scores = np.abs([(density - true) / error for density, error in runs])
    assert 0.6 < np.mean(scores < 1) < 0.76 and 0.91 < np.mean(scores < 2) < 0.99


@each_matrix
@pytest.mark.parametrize("eps", [0.02, 0.5, 300])
def test_truncation_is_far_below_the_standard_error_even_in_gaps_and_tails(matrix, eps):
    network = an.Network(CLUSTERED, matrix)
    x = np.append(grid(network, 0.07), [-1e3, 1e4])
    series = chebyshev.Series.plan(network.n_nodes, network.spectral_bounds(), eps, 16)
    longer = chebyshev.Series(**vars(series) | {"terms": 3 * series.terms})
    (density, error), (converged, _) = (
        chebyshev.estimate(
            network._graph, network.operator, each, x, np.random.default_rng(1), None
        )
        for each in (series, longer)
    )
    assert (abs(density - converged) < 0.1 * error).all()


@each_matrix
def test_where_the_vectors_agree_the_error_still_covers(matrix):
    """At the centre of a matching's spectrum, every vector of signs gives the same value."""
    network = an.Network(np.arange(200).reshape(-1, 2), matrix)
    x = network.eigenvalues().mean()
    density, error = network.estimate(x, 0.05, 8, seed=1)
    assert abs(density - network.dense_density(x, 0.05)) <= error < 1e-4 * density


@each_matrix
def test_a_small_graph_gets_its_exact_spectrum(matrix):
    network, x = an.Network(CLUSTERED, matrix), np.linspace(-1, 3, 6).reshape(2, 3)
    for vectors in (None, 320):
        density, error = network.estimate(x, 0.05, vectors)
        assert density.tolist() == network.dense_density(x, 0.05).tolist()
        assert error.shape == (2, 3) and not error.any()


def test_extreme_but_valid_input():
    edgeless = an.Network(nx.empty_graph(9000))
    assert edgeless.estimate(0, 0.1) == (pytest.approx(10 / np.pi), 0)
    network = an.Network(CLUSTERED)
    assert network.estimate([], 0.1, 8)[0].shape == (0,)
    for x, eps in [(1e308, 1), (-1e150, 1), (0, 1e300), (1e9, 1e9)]:
        density, _ = network.estimate(x, eps, 8, seed=1)
        assert density == pytest.approx(network.dense_density(x, eps), rel=1e-6, abs=0)


def test_a_seed_fixes_the_result_however_the_work_is_shared(monkeypatch):
    network, x = an.Network(CLUSTERED, "normalized_laplacian"), [0.3, 1]
    whole = network.estimate(x, 0.2, 20, seed=1)
    assert (network.estimate(x, 0.2, 20, seed=2)[0] != whole[0]).all()
    with ThreadPoolExecutor(2) as executor:
        np.testing.assert_array_equal(network.estimate(x, 0.2, 20, 1, executor), whole)
    monkeypatch.setattr(recurrence, "CHUNK", 200)  # Now the rows are cut into parts.
    cut = []
    for cores in (1, 12):
        monkeypatch.setattr("analytic.core.threads.cores", lambda cores=cores: cores)
        cut.append(network.estimate(x, 0.2, 20, seed=1))
    np.testing.assert_array_equal(*cut)
    np.testing.assert_allclose(cut[0], whole, rtol=1e-9)


@each_matrix
@pytest.mark.parametrize("weighted", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_single_precision_differs_by_far_less_than_the_error(matrix, weighted, monkeypatch):
    rng = np.random.default_rng(1)
    edges = [(u, v, 1e60 * rng.random()) for u, v in CLUSTERED.edges]
    network = an.Network(edges, matrix, weight=True) if weighted else an.Network(CLUSTERED, matrix)
    low, high = network.spectral_bounds()
    x, eps = np.linspace(2 * low - high, 2 * high - low, 600), (high - low) / 200
    double, error = network.estimate(x, eps, 20, seed=1)
    monkeypatch.setattr(chebyshev, "LONG_WORK", 0)
    single, _ = network.estimate(x, eps, 20, seed=1)
    assert 0 < (abs(single - double) / error).max() < 0.1


def test_the_error_covers_the_rounding_of_single_precision(monkeypatch):
    """Beside the centre of a matching's spectrum there is hardly any noise to hide it."""
    network, x = an.Network(np.arange(200).reshape(-1, 2)), np.linspace(-1e-3, 1e-3, 9)
    double, _ = network.estimate(x, 0.001, 16, seed=1)
    monkeypatch.setattr(chebyshev, "LONG_WORK", 0)
    single, error = network.estimate(x, 0.001, 16, seed=1)
    assert 0 < (abs(single - double) / error).max() < 1


@pytest.mark.parametrize(
    ("leaves", "eps", "vectors", "dtype"),
    [
        (1000, 0.05, 256, np.float32),
        (1000, 0.01, 256, np.float64),  # The peaks are too narrow.
        (3000, 0.05, 256, np.float64),  # The row of the hub is too long.
        (1000, 0.05, 10_000, np.float64),  # There is too little noise.
        (1000, 1, 16, np.float64),  # There is no time to gain.
    ],
)
def test_single_precision_is_chosen_only_where_it_is_safe(leaves, eps, vectors, dtype):
    star = an.Network([(0, leaf + 1) for leaf in range(leaves)])
    series = chebyshev.Series.plan(star.n_nodes, star.spectral_bounds(), eps, vectors)
    assert series.in_least_precision(star.graph).dtype is dtype


def test_bounds_that_are_too_narrow_cannot_go_unnoticed():
    network = an.Network(CLUSTERED)
    high = 0.995 * network.eigenvalues()[-1]
    network._bounds = -high, high
    with pytest.raises(an.NotConverged, match="grew"):
        network.estimate(0, 0.05, 8, seed=1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"eps": 0}, "above 0"),
        ({"eps": 1e-7, "vectors": 8}, "raise eps"),
        ({"eps": 5e-324, "vectors": 8}, "raise eps"),
        ({"vectors": 1}, "vectors"),
        ({"vectors": 2.5}, "vectors"),
        ({"seed": "a"}, "seed"),
        ({"executor": 4}, "executor"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        an.Network(CLUSTERED).estimate(0, **arguments)


@pytest.mark.slow
@each_matrix
def test_the_default_vectors_bring_a_real_network_within_a_hundredth(networks, matrix):
    network = an.read_network(networks / "power.gml").with_matrix(matrix)
    x = grid(network, 0.02)
    density, error = network.estimate(x, 0.05, seed=1)
    assert error.all() and np.trapezoid(abs(density - network.dense_density(x, 0.05)), x) < 0.01
