import json
import pickle
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import analytic as an
from analytic import Link, Nodes, strategies
from analytic import StructuredModel as S
from tests.graphs import grown_graph

REFERENCE = json.loads((Path(__file__).parents[1] / "data/structured-reference.json").read_text())
MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]
sample, slow = an.Network.sample, pytest.mark.slow
quiet = pytest.mark.filterwarnings("error::analytic.errors.AnalyticWarning")
any_size = pytest.mark.filterwarnings("ignore:the model's counts do not allow")


def neighbours_by_class(net):
    return (net.adjacency() != 0) @ np.eye(net.classes.max() + 1)[net.classes]


def degree_pairs(graph):
    return Counter(tuple(sorted((graph.degree[u], graph.degree[v]))) for u, v in graph.edges)


def assert_among(values, spectrum, tolerance=1e-9):
    assert abs(np.subtract.outer(values, spectrum)).min(axis=1).max() < tolerance


# Counts and sizes.


@any_size
@pytest.mark.filterwarnings("ignore:to balance")
@given(strategies.structures(3, MATRICES), st.integers(300, 400), st.integers(0, 99))
def test_a_sample_is_simple_and_every_node_has_counts_of_its_class(model, n, seed):
    net = sample(model, n, seed)
    assert not net.notes and net.matrix == model.matrix
    corners = {kind: len(link.kinds) for link in model.links for kind in link.kinds}
    for a, group in enumerate(model.nodes):
        allowed = {0}
        for kind, count in group.stubs:
            allowed = {d + (corners[kind] - 1) * k for d in allowed for k in count.weights()}
        assert set(net.degrees()[net.classes == a].tolist()) <= allowed
        if net.energies is not None:
            assert (net.energies[net.classes == a] == float(group.energy)).all()


@pytest.mark.parametrize(
    ("counts", "n", "size"),
    [
        ([[4, 2], [1, 2]], 1000, 999),
        ([[3]], 101, 102),
        ([[0, 3], [4, 0]], 1000, 1001),
        ([[1, 17, 0], [13, 0, 11], [0, 7, 3]], 1000, 794),
    ],
)
def test_regular_blocks_are_an_equitable_partition_of_the_nearest_size(counts, n, size):
    with pytest.warns(an.AnalyticWarning, match=f"the sample has {size:,}"):
        net = sample(S.regular_blocks(counts), n, seed=1)
    assert net.n_nodes == size
    assert (neighbours_by_class(net) == np.array(counts)[net.classes]).all()


@quiet
@pytest.mark.parametrize("left", ["poisson(3)", "geometric(2)", "power_law(3.5,2)", "2,3"])
def test_random_counts_absorb_the_imbalance_quietly(left):
    net = sample(S.bipartite(left, 4), 3001, seed=1)
    assert net.n_nodes == 3001
    assert (neighbours_by_class(net)[net.classes == 1] == [4, 0]).all()
    found = np.bincount(net.degrees()[net.classes == 0])
    expected = [found.sum() * float(an.Degrees(left).pmf(k)) for k in range(len(found))]
    assert abs(found - expected).max() < 6


@quiet
def test_a_planted_partition_has_its_means_and_hides_in_the_order_of_the_nodes():
    net = sample(S.blocks([[5, 2], [1, 3]]), 3000, seed=1)
    means = [neighbours_by_class(net)[net.classes == a].mean(axis=0) for a in (0, 1)]
    np.testing.assert_allclose(means, [[5, 2], [1, 3]], atol=0.02)
    assert abs(stats.pearsonr(net.classes, np.arange(3000)).statistic) < 0.06
    assert not net.weighted and net.energies is None


@pytest.mark.filterwarnings("ignore:to balance")
def test_a_rare_count_balances_a_small_sample():
    for seed in range(5):
        net = sample(S.bipartite("4:11,6:1", 3), 60, seed)
        assert net.n_nodes == 60 and set(net.degrees()[net.classes == 1]) == {3}


@quiet
@slow
def test_several_random_counts_of_one_class_balance():
    model = S.cliques({3: "2:7,3:1", 4: "1:3,4:1", 2: "3:6,4:1"})
    assert all(sample(model, 392, seed).degrees().min() == 10 for seed in range(20))


def test_counts_of_different_kinds_are_independent():
    found = np.bincount(sample(S.cliques({2: "0,1", 3: "0,1"}), 2400, seed=1).degrees())
    np.testing.assert_allclose(found, [600] * 4, atol=50)


@quiet
@pytest.mark.parametrize("graph", [nx.Graph(nx.karate_club_graph().edges), grown_graph(400, 2, 1)])
def test_the_correlations_of_a_network_are_kept_at_multiples_of_its_size(graph):
    for k in (1, 3):
        found = sample(S.correlated(graph), k * len(graph), seed=1).to_networkx()
        assert degree_pairs(found) == {pair: k * m for pair, m in degree_pairs(graph).items()}


def test_rare_degrees_at_another_size_keep_their_degrees_and_warn_of_the_links():
    model = S.correlated(grown_graph(2000, 2, 1))
    with pytest.warns(an.AnalyticWarning, match="% of the links depart"):
        net = sample(model, 700, seed=1)
    degrees = np.array([int(group.stubs[0][0]) for group in model.nodes])
    assert net.n_nodes == 700 and (net.degrees() == degrees[net.classes]).all()


def test_a_size_at_which_hubs_find_no_partners_is_refused():
    graph = nx.Graph(nx.les_miserables_graph().edges)
    with pytest.raises(an.InvalidInput, match="balance their stubs; ask for more nodes"):
        sample(S.correlated(graph), 25, seed=1)
    net = sample(S.correlated(graph), len(graph), seed=1)
    assert sorted(net.degrees()) == sorted(k for _, k in graph.degree)


@slow
@quiet
def test_hundreds_of_kinds():
    ring = nx.to_numpy_array(nx.cycle_graph(200), dtype=int) + np.eye(200, dtype=int)
    net = sample(S.regular_blocks(ring), 2400, seed=1)
    assert (neighbours_by_class(net) == ring[net.classes]).all()
    assert sample(S.blocks(ring), 6001, seed=1).n_edges == pytest.approx(9000, rel=0.02)


# Links and weights.


@slow
def test_large_cliques_share_no_edge():
    net = sample(S.cliques({30: 2, 2: 1}), 900, seed=1)
    assert set(net.degrees()) == {59} and not net.notes


def test_a_weight_matrix_follows_the_corners_and_zero_is_no_edge():
    link = Link(["end", "middle", "end"], [[0, 2, 0], [2, 0, -3], [0, -3, 0]])
    net = sample(S([Nodes({"end": 4}), Nodes({"middle": 1}, 2)], [link]), 90, seed=1)
    rows = np.sort(net.adjacency().toarray()[net.classes == 1])
    assert net.n_edges == 120 and (rows[:, [0, -1]] == [-3, 2]).all()
    assert sample(S.disordered(2, weights=0), 10, seed=1).n_edges == 0


def test_every_edge_and_node_draws_its_own_value():
    model = S([Nodes({"e": 2}, energy="uniform(-1,3)")], [Link(["e"] * 3, "normal(1,2)")])
    net = sample(model, 900, seed=1)
    weights = [w for *_, w in net.edges()]
    assert len(set(weights)) == 1800
    assert stats.kstest(weights, stats.norm(1, 2).cdf).pvalue > 0.01
    assert stats.kstest(net.energies, stats.uniform(-1, 4).cdf).pvalue > 0.01


def test_a_seed_fixes_the_sample():
    model = S.disordered("poisson(3)", "cauchy(0,1)")
    first, again, other = (sample(model, 100, seed).edges() for seed in (1, 1, 2))
    assert first == again != other


@slow
def test_two_triangles_are_a_seventh_of_the_samples_with_six_nodes_of_degree_two():
    model, rng = S.cliques({2: 2}), np.random.default_rng(1)
    found = [sample(model, 6, rng).eigenvalues()[-2] for _ in range(250)]
    assert np.isclose(found, 2).mean() == pytest.approx(1 / 7, abs=0.05)


@pytest.mark.parametrize(
    ("model", "n", "words"),
    [
        (S.cliques({3: sympy.Symbol("t")}), 100, "needs numbers"),
        (S.regular_blocks([[4, 2], [1, 2]]), 9, "too few for a simple graph"),
        (S.disordered("5,6"), 5, "too few for a simple graph"),
        (S.regular_blocks([[0, 100], [1, 0]]), 50, "ask for 101"),
        (S.cover(nx.karate_club_graph(), "weight"), 10, "ask for 34"),
        (S.cliques({10: 2}), 25, "without loops or repeated"),
        (S.cliques({30: 2}), 10**7, "number of edges"),
        (S.cover(nx.complete_graph(9)), 10**8 - 1, "number of edges"),
    ],
)
def test_refusals(model, n, words):
    with pytest.raises(an.InvalidInput, match=words):
        sample(model, n, seed=1)


# Spectra.


@quiet
@given(strategies.graphs(7), st.sampled_from(MATRICES), st.integers(1, 5))
def test_a_sample_of_a_cover_has_every_eigenvalue_of_the_graph(graph, matrix, k):
    lift = sample(S.cover(graph, matrix=matrix), k * len(graph), seed=k)
    assert lift.n_edges == k * graph.number_of_edges()
    assert_among(an.Network(graph, matrix).eigenvalues(), lift.eigenvalues())


def test_a_lift_keeps_weights_energies_and_parallel_edges_through_copies():
    graph, w = nx.MultiGraph(nx.cubical_graph()), sympy.Symbol("w")
    nx.set_edge_attributes(graph, 1, "weight")
    nx.set_node_attributes(graph, {u: u % 2 for u in graph}, "energy")
    graph.add_edges_from([(0, 1), (2, 3), (4, 5), (6, 7)], weight=w)
    model = pickle.loads(pickle.dumps(S.cover(graph, "weight", "energy", "laplacian")))
    lift = sample(model.subs(w, -2).with_matrix("adjacency"), 80, seed=1)
    matrix = np.diag([0.0, 1] * 4)
    for u, v, weight in graph.edges(data="weight"):
        matrix[[u, v], [v, u]] += -2 if weight == w else 1
    assert_among(np.linalg.eigvalsh(matrix), lift.eigenvalues())


def test_the_blocks_of_a_cover_alone_give_no_lift():
    cube = S.cover(nx.cubical_graph())
    assert sample(cube, 80, seed=1).eigenvalues()[0] == pytest.approx(-3)
    assert sample(S(cube.nodes, cube.links), 80, seed=1).eigenvalues()[0] > -2.95


@slow
@any_size
@pytest.mark.parametrize(
    "call", [c for c, v in REFERENCE.items() if "true_density_at_eps_0.1" in v]
)
def test_reference_densities(call):
    x, expected = np.array(list(REFERENCE[call]["true_density_at_eps_0.1"].items()), float).T
    found = [sample(eval(f"S.{call}"), 1000, seed).dense_density(x, 0.1) for seed in range(3)]
    np.testing.assert_allclose(np.mean(found, axis=0), expected, atol=0.006)


@slow
@any_size
@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(
    "model",
    [
        S.bipartite(3, 4),
        S.regular_blocks([[4, 2], [1, 2]]),
        S.blocks([[3, 1], [1, 3]], [4, 4]),
        S.correlated({(2, 5): 1}),
        S.cliques({2: 1, 3: 1}),
        S.cover(nx.diamond_graph()),
        S.disordered(3, weights="3/2"),
        S([Nodes({"a": 1, "b": 2})], [Link(["a", "b", "b"], [[0, 2, 2], [2, 0, 1], [2, 1, 0]])]),
    ],
)
def test_exact_densities(model, matrix):
    model = model.with_matrix(matrix)
    net = sample(model, 900, seed=1)
    x, step = np.linspace(*net.eigenvalues()[[0, -1]], 60, retstep=True)
    assert model.exact
    assert abs(net.dense_density(x, 2 * step) - model.density(x, 2 * step)).sum() * step < 0.02


@slow
@any_size
@pytest.mark.parametrize(
    ("model", "tolerance"),
    [
        (S.bipartite(3, 4), 1e-9),
        (S.regular_blocks([[6, 1], [1, 6]], energies=[0, 1]), 1e-9),
        (S.regular_blocks([[6, 1], [1, 6]], matrix="laplacian"), 1e-9),
        (S.blocks([[7, 1], [1, 7]], [8, 8], matrix="normalized_laplacian"), 0.02),
        (S.correlated({(3, 3): 9, (3, 6): 6, (6, 6): 9}), 0.05),
        (S.cliques({4: 3}), 1e-9),
        (S.cover(nx.wheel_graph(6)), 1e-9),
        (S.disordered(6, weights={1: 1, 2: 1}), 0.15),
    ],
)
def test_isolated_eigenvalues(model, tolerance):
    expected = model.isolated_eigenvalues()
    found, bands = sample(model, 1000, seed=1).eigenvalues(), np.array(model.bands())
    assert_among(expected, found, tolerance)
    margin = 0.04 * np.ptp(bands)
    outside = found[(found < bands.min() - margin) | (found > bands.max() + margin)]
    assert_among(outside, expected + [position for position, _ in model.atoms()], tolerance)
