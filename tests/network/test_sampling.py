from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from networkx.algorithms.threshold import threshold_graph
from scipy.stats import chisquare

import analytic as an
from analytic.network.sampling import graphs
from tests.graphs import gnp_graph, grown_graph


@given(st.lists(st.integers(0, 9), min_size=1, max_size=10), st.integers(0, 99))
def test_a_sequence_is_kept_exactly_or_is_impossible(sequence, seed):
    if nx.is_graphical(sequence):
        assert an.Network.from_degree_sequence(sequence, seed).degrees().tolist() == sequence
    else:
        with pytest.raises(an.InvalidInput, match="odd|more than|Erdős"):
            an.Network.from_degree_sequence(sequence, seed)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "graph",
    [
        grown_graph(3000, 2, 1),
        gnp_graph(60, 0.9, 1),
        nx.star_graph(300),
        nx.complete_graph(9),
        threshold_graph(list("diididdiiidid")),
    ],
)
def test_hubs_and_dense_graphs_keep_their_degrees(graph):
    sequence = sorted(degree for _, degree in graph.degree)
    assert sorted(an.Network.sample(sequence, len(sequence), seed=1).degrees()) == sequence


def test_a_seed_fixes_the_graph():
    first, again, other = (an.Network.sample("2,5", 100, seed).adjacency() for seed in (1, 1, 2))
    assert (first != again).nnz == 0 < (first != other).nnz


def test_an_odd_sum_is_refused_or_mended_aloud():
    with pytest.raises(an.InvalidInput, match="odd"):
        an.Network.sample(3, 101)
    with pytest.warns(an.AnalyticWarning, match="odd"):
        assert an.Network.sample("2,3", 10, seed=1).n_nodes == 10


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "spelling",
    ["poisson(0.5)", "poisson(200)", "geometric(3)", "barabasi_albert(2)", "power_law(3.5,2)"],
)
def test_a_family_is_sampled_in_its_shares(spelling):
    degrees = an.Degrees(spelling)
    counts = np.bincount(an.Network.sample(degrees, 3000, seed=1).degrees())
    assert all(abs(count - 3000 * float(degrees.pmf(k))) < 2.1 for k, count in enumerate(counts))


def test_chung_lu_degrees_scatter_about_their_expected_values():
    k = sympy.Symbol("k")
    for model in (an.ChungLu("2.5,9"), an.ChungLu(an.Degrees.continuous(1, (k, 1, 7)))):
        found = an.Network.sample(model, 50_000, seed=1).degrees()
        assert found.mean() == pytest.approx(float(model.degrees.mean()), rel=0.01)
        assert (found * (found - 1)).mean() == pytest.approx(
            float(model.degrees.moment(2)), rel=0.02
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    "sequence",
    [[2] * 6, [3, 3, 2, 2, 1, 1], [4, 2, 2, 2, 1, 1], [4, 4, 2, 2, 2, 1, 1], [4, 3, 3, 3, 3, 2]],
)
def test_every_graph_of_a_small_sequence_is_equally_likely(sequence):
    n, rng = len(sequence), np.random.default_rng(1)
    every = np.array(list(combinations(combinations(range(n), 2), sum(sequence) // 2)), np.int8)
    for node, degree in enumerate(sequence):
        every = every[(every == node).sum(axis=(1, 2)) == degree]
    draws = (np.sort(graphs.configuration(sequence, rng), axis=0).T for _ in range(1500))
    counts = Counter(frozenset(map(tuple, edges.tolist())) for edges in draws)
    assert set(counts) == {frozenset(map(tuple, edges)) for edges in every.tolist()}
    assert chisquare(list(counts.values())).pvalue > 0.001


@pytest.mark.slow
def test_two_triangles_are_a_seventh_of_the_graphs_with_six_nodes_of_degree_two():
    rng = np.random.default_rng(1)
    found = [an.Network.from_degree_sequence([2] * 6, rng).eigenvalues()[-2] for _ in range(1500)]
    assert np.isclose(found, 2).mean() == pytest.approx(1 / 7, abs=0.025)


def test_hubs_are_mixed_as_well_as_by_ten_times_the_swaps(monkeypatch):
    sequence = [degree for _, degree in grown_graph(150, 1, 3).degree] + [60, 60, 40]

    def linked_degrees():
        graphs = (an.Network.from_degree_sequence(sequence, seed) for seed in range(60))
        return [graph.degrees() @ graph.adjacency() @ graph.degrees() for graph in graphs]

    usual = linked_degrees()
    monkeypatch.setattr(graphs, "TRIES_PER_EDGE", 600)
    assert abs(np.mean(usual) - np.mean(linked_degrees())) < 0.6 * np.std(usual)


@pytest.mark.parametrize("degrees", ["2:0.98,90:0.02", "1:0.99,90:0.01", "10:0.5,95:0.5"])
def test_capped_probabilities_bring_a_warning_with_the_degree_that_is_left(degrees):
    with pytest.warns(an.AnalyticWarning, match="capped at 1") as caught:
        graphs = [an.Network.sample(an.ChungLu(degrees), 100, seed) for seed in range(40)]
    said = float(str(caught[0].message).split("gets ")[1].split()[0])
    hubs = round(100 * float(degrees.rpartition(":")[2]))
    found = np.mean([np.sort(graph.degrees())[-hubs:] for graph in graphs])
    assert found == pytest.approx(said, rel=0.05)


@pytest.mark.filterwarnings("error")
def test_enough_nodes_bring_no_warning_of_the_cap():
    assert an.Network.sample(an.ChungLu("2:0.98,90:0.02"), 2500, seed=1).degrees().max() > 90
    assert an.Network.sample(an.ChungLu(3), 10, seed=1).n_nodes == 10


@pytest.mark.parametrize("seed", range(3))
def test_a_hub_that_only_an_odd_sum_brings_is_reported(seed):
    with pytest.warns(an.AnalyticWarning, match="degree 50 in place of 3"):
        an.Network.sample("3:0.999999,50:0.000001", 101, seed=seed)
