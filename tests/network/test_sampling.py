import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from networkx.algorithms.threshold import threshold_graph

import analytic as an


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
        nx.barabasi_albert_graph(3000, 2, 1),
        nx.gnp_random_graph(60, 0.9, 1),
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
