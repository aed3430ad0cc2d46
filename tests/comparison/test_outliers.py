from random import Random

import networkx as nx
import numpy as np
import pytest
import scipy
from hypothesis import example, given, settings
from hypothesis import strategies as st

import analytic as an
from analytic import strategies
from analytic.comparison import outliers
from analytic.comparison.extremes import Extremes
from analytic.comparison.null import Null
from analytic.comparison.verdicts import Plan
from analytic.core.matrices import MATRICES
from analytic.network.eigenvalues import eigensolver
from analytic.network.eigenvalues.eigensolver import End
from tests.graphs import gnp_graph, grown_graph, planted_graph, regular_graph

each_matrix = pytest.mark.parametrize("matrix", MATRICES)


def found(network, seed=0, graphs=19):
    seeds = np.random.default_rng([seed, 1]).integers(2**62, size=graphs).tolist()
    return outliers.find(Null(network), seeds, Plan(graphs))[:2]


def counts(network, seed=0):
    return [len(end.outliers) for end in found(network, seed)]


def planted(groups, size, seed):
    return planted_graph(groups, size, 18 / size, 2 / (groups * size), seed=seed)


def offsets(network, end, count):
    search = Extremes(network, np.random.default_rng(1), lambda: None)
    return search.offsets(end, count, outliers.FINE, thorough=True)


@each_matrix
@pytest.mark.parametrize("factorise", [False, True])
@pytest.mark.parametrize(
    "graph",
    [
        grown_graph(150, 2, seed=1),
        nx.grid_2d_graph(12, 12, periodic=True),
        nx.ring_of_cliques(12, 10),
        nx.star_graph(120),
        nx.complete_graph(110),
        nx.disjoint_union_all([nx.path_graph(110), nx.path_graph(110), nx.complete_graph(30)]),
    ],
    ids=["hubs", "torus", "cliques", "star", "complete", "parts"],
)
def test_the_sparse_solver_finds_every_copy_of_an_eigenvalue(monkeypatch, graph, matrix, factorise):
    monkeypatch.setattr(eigensolver, "DENSE", 100)
    monkeypatch.setattr(eigensolver, "BRANCHES", 10**6 if factorise else -1)
    network = an.Network(graph, matrix)
    for end in End.both(network.graph, network.operator):
        expected = np.sort((network.eigenvalues() - end.origin) / end.unit)[:9]
        np.testing.assert_allclose(offsets(network, end, 9), expected, atol=1e-7)


@pytest.mark.skipif(
    np.lib.NumpyVersion(scipy.__version__) < "1.17.0",
    reason="ARPACK restarts from a fixed stream of its own, which runs on from call to call",
)
def test_a_seed_fixes_the_vectors_from_which_lanczos_restarts(monkeypatch):
    """With two distinct eigenvalues it runs out of directions at once."""
    vectors, eigsh = [], eigensolver.eigsh

    def recorded(*arguments, **options):
        vectors.append((result := eigsh(*arguments, **options))[1].tolist())
        return result

    monkeypatch.setattr(eigensolver, "eigsh", recorded)
    block = scipy.sparse.diags_array(np.repeat([1.0, 2.0], 50)).tocsr()
    for _ in range(2):
        eigensolver.Lanczos(9, 1e-10, False, np.random.default_rng(1), bool).lowest(block, False)
    first, second = vectors
    assert first == second


def test_when_lanczos_stalls_the_matrix_is_factorised_and_when_that_stalls_it_says_so(monkeypatch):
    network = an.Network(nx.path_graph(600))
    top = End.both(network.graph, network.operator)[1]
    monkeypatch.setattr(eigensolver, "RESTARTS", 3)
    np.testing.assert_allclose(-offsets(network, top, 4), network.eigenvalues()[:-5:-1], rtol=1e-9)
    monkeypatch.setattr(eigensolver, "_inverse", lambda block, shift: block.dot)
    with pytest.raises(an.NotConverged, match="600 nodes"):
        offsets(network, top, 4)


@given(st.integers(2, 60), st.integers(0, 999))
def test_small_components_give_the_whole_spectrum(n, seed):
    network = an.Network(gnp_graph(n, 1.2 / n, seed))
    lower = End.both(network.graph, network.operator)[0]
    np.testing.assert_allclose(offsets(network, lower, n), network.eigenvalues(), atol=1e-12)


@each_matrix
@pytest.mark.parametrize(
    "groups", [2, pytest.param(3, marks=pytest.mark.slow), pytest.param(5, marks=pytest.mark.slow)]
)
def test_planted_groups_show_one_outlier_fewer(matrix, groups):
    network = an.Network(planted(groups, 50, seed=2), matrix)
    lower, upper = found(network)
    values = network.eigenvalues() if matrix != "adjacency" else network.eigenvalues()[::-1]
    inner, other = (upper, lower) if matrix == "adjacency" else (lower, upper)
    assert inner.outliers == pytest.approx(values[1:groups]) and not other.outliers
    assert inner.explained[0] == pytest.approx(values[0], abs=1e-9)


@pytest.mark.slow
@each_matrix
def test_hubs_explain_their_own_eigenvalues_but_not_one_between_them(matrix):
    graph, draw = planted(2, 150, seed=3), Random(1).random
    for degree in (200, 90):
        hub = len(graph)
        graph.add_edges_from(
            (hub, node) for node in sorted(range(300), key=lambda _: draw())[:degree]
        )
    network = an.Network(graph, matrix)
    assert sum(counts(network)) == 1 and counts(Null(network).graph(1)) == [0, 0]


@each_matrix
def test_separate_groups_are_outliers_but_stray_components_are_not(matrix):
    parts = [regular_graph(6, 60, seed) for seed in range(3)] + [nx.empty_graph(5)]
    assert sum(counts(an.Network(nx.disjoint_union_all(parts), matrix))) == 2


def test_more_outliers_than_ranks_are_counted_up_to_a_stated_limit(monkeypatch):
    network = an.Network(nx.ring_of_cliques(25, 10))
    upper = found(network)[1]
    assert (len(upper.outliers), upper.complete) == (24, True)
    monkeypatch.setattr(outliers, "MOST", 16)
    assert not found(network)[1].complete


@pytest.mark.slow
@each_matrix
def test_nine_in_ten_random_graphs_show_no_outlier(matrix):
    """The benchmark `outliers` measures the rates on larger graphs."""
    kinds = ["5,10", "poisson(3)", "1,2,3", "barabasi_albert(2)"] * 10
    graphs = (an.Network.sample(kind, 180, seed) for seed, kind in enumerate(kinds))
    clean = [not any(counts(graph.with_matrix(matrix), seed)) for seed, graph in enumerate(graphs)]
    assert np.mean(clean) >= 0.9


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 9))]
)
def test_the_second_eigenvalue_does_not_inherit_the_rank_of_the_first(seed):
    upper = found(an.Network(list(nx.les_miserables_graph().edges)), seed)[1]
    assert pytest.approx(8.9593, abs=1e-4) in upper.outliers
    assert all(value > 11 for value in upper.explained)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_dolphins_split_into_two_groups(networks, seed):
    upper = found(an.read_network(networks / "dolphins.gml"), seed)[1]
    assert pytest.approx(5.9363, abs=1e-4) in upper.outliers


def answer(offsets):
    """For a network's top eigenvalues, beside graphs with one isolated at 10 and a bulk up to 4."""
    samples = np.random.default_rng(1).normal([-10, -4], 0.05, (99, 2))
    question = outliers.Question(End(-1, 0, False), 2, -np.array([*offsets, 3.0]))
    return question.answer(list(samples), Plan(99))


@pytest.mark.parametrize(
    ("values", "beyond", "explained", "displaced"),
    [
        ([10, 3.9], (), (10,), ()),
        ([8], (), (8,), ()),
        ([12], (12,), (), ()),
        ([10, 9.9], (9.9,), (10,), ()),
        ([11, 7], (11, 7), (), ()),
        ([14, 12, 10, 8], (14, 12, 8), (), (10,)),
    ],
)
def test_only_its_own_rank_explains_an_eigenvalue(values, beyond, explained, displaced):
    end = answer(values)
    assert (end.outliers, end.explained, end.displaced) == (beyond, explained, displaced)
    assert end.p_values == (0.01,) * len(beyond) and not end.undecided


def test_an_eigenvalue_that_a_few_graphs_reach_is_undecided():
    end = answer([10.18])
    assert end.undecided == (10.18,) and not end.outliers + end.explained
    assert 0.01 < end.undecided_p_values[0] < 0.12


@given(st.lists(st.floats(-9, 9), min_size=9, max_size=9), st.integers(1, 4))
def test_a_graph_reaches_whatever_it_reaches_rank_by_rank(values, ranks):
    """So no p-value is below that of the plain Monte Carlo test of one rank."""
    own, other = np.sort(values[:5]), np.sort(values[5:])
    assert outliers.reached(own, other[None, :ranks]).ravel()[other <= own[:4]].all()


@pytest.mark.slow
def test_the_third_eigenvalue_of_the_routers_is_not_explained_by_the_first(networks):
    upper = found(an.read_network(networks / "tech-routers-rf.mtx"))[1]
    assert upper.displaced == pytest.approx([20.69], abs=0.01) and not upper.explained


@settings(max_examples=15)
@given(strategies.networks(16, matrices=list(MATRICES)))
@example(an.Network(nx.petersen_graph()))
@example(an.Network(nx.complete_bipartite_graph(5, 9)))
@example(an.Network(nx.disjoint_union(nx.petersen_graph(), nx.empty_graph(60))))
def test_the_two_ends_of_a_small_graph_stay_apart_and_show_no_noise(network):
    lower, upper = found(network)
    assert lower.edge <= upper.edge
    listed = [v for end in (lower, upper) for v in end.outliers + end.explained + end.undecided]
    assert all(value == 0 or abs(value) > 1e-9 for value in listed)


def test_rounding_noise_is_zero():
    network = an.Network([(0, 1)])
    ends = End.both(network.graph, network.operator)
    assert [repr(end.eigenvalue(1.8e-47)) for end in ends] == ["0.0", "0.0"]
