from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import chisquare

import analytic as an
from analytic.comparison import caveats, outliers, reference
from analytic.comparison.extremes import Extremes
from analytic.comparison.null import Correlations, Null
from analytic.comparison.verdicts import Plan
from analytic.core.matrices import MATRICES
from analytic.network.construction.edge_list import EdgeList
from analytic.network.eigenvalues.eigensolver import End
from analytic.network.sampling import swaps
from tests.graphs import grown_graph, planted_graph, regular_graph

each_null = pytest.mark.parametrize("null", [Null, Correlations])

GROWN = an.Network(grown_graph(300, 2, seed=1))
GROUPS = planted_graph(3, 30, 0.5, 0.02, seed=1)


def dressed(graph, weights=None, energies=None, matrix="adjacency"):
    """With weights and energies drawn from these lists."""
    rng, plain = np.random.default_rng(1), an.Network(graph)
    edges = EdgeList(plain.nodes, *plain.graph.pairs()[:2])
    edges.weights = None if weights is None else rng.choice(weights, plain.n_edges)
    edges.energies = None if energies is None else rng.choice(energies, plain.n_nodes)
    return an.Network(edges, matrix)


def degree_pairs(edges):
    degree = Counter(node for edge in edges for node in edge[:2])
    return degree, Counter(tuple(sorted((degree[u], degree[v]))) for u, v, *_ in edges)


def found(null):
    rng = np.random.default_rng(1)
    return outliers.find(null, rng.integers(2**62, size=19).tolist(), Plan(19))[:2]


def flat(report):
    return " ".join(str(report).split())


def test_swaps_keep_each_degree_and_the_edges_between_each_pair():
    kept = degree_pairs(GROWN.edges())
    assert degree_pairs(Correlations(GROWN).graph(1).edges()) == kept
    assert degree_pairs(Null(GROWN).graph(1).edges()) != kept


@pytest.mark.slow
@pytest.mark.parametrize(
    "graph", [nx.cycle_graph(6), nx.path_graph(6), nx.ladder_graph(3), nx.lollipop_graph(3, 3)]
)
def test_every_small_graph_with_these_correlations_is_equally_likely(graph):
    kept = degree_pairs(graph.edges)
    every = combinations(combinations(graph, 2), len(graph.edges))
    every = {edges for edges in every if degree_pairs(edges) == kept}
    null = Correlations(an.Network(graph))
    counts = Counter(tuple(null.graph(seed).edges()) for seed in range(10 * len(every)))
    assert set(counts) <= every and len(every) > 1
    assert chisquare([counts[edges] for edges in every]).pvalue > 0.001


@pytest.mark.parametrize(
    "graph",
    [
        grown_graph(400, 3, seed=1, triangles=0.9),
        pytest.param(nx.complement(nx.cycle_graph(70)), marks=pytest.mark.slow),
    ],
    ids=["clustered", "dense"],
)
def test_the_chain_forgets_where_it_started(monkeypatch, graph):
    """A mixed graph has no more edges in common with the start than with another such graph."""
    network = an.Network(graph)

    def excess():
        null = Correlations(network)
        start, *graphs = (g.graph.pattern() for g in (network, *map(null.graph, range(8))))
        mutual = [a.multiply(b).nnz for a, b in combinations(graphs, 2)]
        return (np.mean([a.multiply(start).nnz for a in graphs]) - np.mean(mutual)) / np.std(mutual)

    assert abs(excess()) < 1.5
    monkeypatch.setattr(swaps, "mixing_time", lambda pairs, _: 2 * len(pairs))
    assert excess() > 1.5


def test_a_chain_that_does_not_mix_says_so(monkeypatch):
    monkeypatch.setattr(swaps, "DOUBLINGS", 0)
    with pytest.raises(an.NotConverged, match="too dense to mix; use null='degrees'"):
        an.compare(nx.complement(nx.cycle_graph(70)), null="correlations")


@each_null
def test_weights_and_energies_are_shuffled(null):
    network = dressed(GROUPS, [-1, 0, 2.5], [0, 1, 7])
    other = null(network).graph(1)
    assert other.degrees().tolist() == network.degrees().tolist()
    for own, new in [
        [g.graph.pairs()[2] for g in (network, other)],
        (network.energies, other.energies),
    ]:
        assert sorted(own) == sorted(new) and own.tolist() != new.tolist()


@each_null
@pytest.mark.parametrize("matrix", ["adjacency", "laplacian"])
def test_the_model_has_the_first_moments_of_the_random_graphs(null, matrix):
    graph = nx.disjoint_union(nx.lollipop_graph(4, 36), nx.empty_graph(5))
    chosen = null(dressed(graph, [-1, 3], [0, 2], matrix))
    trace = chosen.graph(1).eigenvalues().mean()
    assert float(chosen.model().moment(1)) == pytest.approx(trace)


@pytest.mark.parametrize("matrix", ["adjacency", "laplacian"])
@pytest.mark.parametrize("weights", [[1, 2], [-1, 1], [-1] + [1] * 50, [0, 1]])
@pytest.mark.parametrize("energies", [None, [-2, 5]])
def test_the_sparse_solver_is_right_for_any_signs(monkeypatch, matrix, weights, energies):
    monkeypatch.setattr("analytic.network.eigenvalues.eigensolver.DENSE", 40)
    network = dressed(GROUPS, weights, energies, matrix)
    search, exact = Extremes(network, np.random.default_rng(1), lambda: None), network.eigenvalues()
    for end, expected in zip(
        End.both(network.graph, network.operator), (exact[:5], exact[:-6:-1]), strict=True
    ):
        values = map(end.eigenvalue, search.offsets(end, 5, outliers.FINE, thorough=True))
        assert list(values) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("matrix", ["adjacency", "laplacian"])
@pytest.mark.parametrize(("scale", "shift"), [(1e-12, 0), (1e9, 0), (1, 1000), (-1, 0)])
def test_outliers_follow_the_unit_and_the_origin(matrix, scale, shift):
    network = dressed(GROUPS, [scale], [shift], matrix)
    exact = (an.Network(GROUPS, matrix).eigenvalues() * scale + shift)[
        slice(1, 3) if matrix == "laplacian" else slice(-3, -1)
    ]
    lower, upper = found(Null(network))
    assert sorted(lower.outliers + upper.outliers) == pytest.approx(sorted(exact), rel=1e-9, abs=0)


def test_two_camps_show_only_in_the_signs():
    graph = regular_graph(10, 100, seed=1)
    camps = an.Network([(u, v, (-1) ** (u + v)) for u, v in graph.edges], weight=True)
    lower, upper = found(Null(camps))
    assert upper.outliers == pytest.approx([10]) and not lower.outliers


@pytest.mark.parametrize("matrix", MATRICES)
def test_correlations_do_not_explain_planted_groups(matrix):
    assert sum(len(end.outliers) for end in found(Correlations(an.Network(GROUPS, matrix)))) == 2


@pytest.mark.slow
def test_correlations_explain_two_sides_of_different_degrees():
    graph = an.Network.sample(an.StructuredModel.bipartite(2, 6), 120, seed=3).edges()
    plain, report = (an.compare(graph, 0.5, 1, null) for null in ("degrees", "correlations"))
    assert plain.beyond_chance
    assert not report.beyond_chance and not report.outliers and report.distance < plain.distance / 3
    assert "correlations explain part" in report.notes[0] and "freedom" not in str(report)
    assert (plain.as_dict()["null"], report.as_dict()["null"]) == ("degrees", "correlations")
    title = report.plot(Figure().subplots()).get_title()
    for form in (flat(report), report._repr_html_(), " ".join(title.split())):
        assert "null model: the degrees and their correlations" in form
    assert "degrees." not in flat(report) and "degree-based" not in flat(report)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("network", "null", "model"),
    [
        (
            an.Network(nx.grid_2d_graph(5, 6)),
            "correlations",
            an.StructuredModel.correlated({(2, 3): 8, (3, 3): 10, (3, 4): 14, (4, 4): 17}),
        ),
        (
            an.Network([(i, (i + 1) % 30, 1 + (i < 10)) for i in range(30)], weight=True),
            "degrees",
            an.StructuredModel.disordered(2, {1: 2, 2: 1}),
        ),
    ],
)
def test_the_distances_are_those_of_the_structured_model(network, null, model):
    report = an.compare(network, 0.4, 1, null)
    assert report.reference == "ensemble"
    assert report.distance == pytest.approx(an.distance(network, an.Ensemble(model), 0.4), abs=2e-3)
    assert report.approximation_distance == pytest.approx(
        an.distance(network, model, 0.4), abs=2e-3
    )


@pytest.mark.parametrize(
    ("near", "verdict"),
    [([0.1, 0.11], "part"), ([0.17, 0.21], "not clearly"), ([0.24, 0.25], "none")],
)
def test_a_gain_must_be_more_than_the_scatter(near, verdict):
    assert verdict in caveats._gain(near, [0.19, 0.2, 0.21])


@pytest.mark.parametrize(
    ("graph", "note"),
    [
        (nx.disjoint_union(nx.star_graph(9), nx.star_graph(5)), "the network's own spectrum"),
        (nx.disjoint_union(nx.complete_graph(6), nx.cycle_graph(10)), "60% of the network's edges"),
    ],
)
def test_it_says_when_the_correlations_leave_little_freedom(graph, note):
    text = flat(an.compare(graph, 1, 1, "correlations"))
    assert note in text and "little freedom" in text


@pytest.mark.slow
def test_a_model_that_is_too_large_is_left_out(monkeypatch):
    monkeypatch.setattr(reference, "MODEL_WORK", 0.1)
    report = an.compare(dressed(GROUPS, np.linspace(0.01, 0.2, 1000), matrix="laplacian"), 0.5, 1)
    data = report.as_dict()
    assert (data["approximation_distance"], data["shuffled"]) == (None, ["weights"])
    assert report.reference == "random graphs" and "to approximation" not in flat(report)
    assert "shuffled weights stands in" in flat(report) and "is left out" in flat(report)
    assert "hides detail" in flat(report) and report.plot(Figure().subplots()).lines


def test_only_a_component_of_the_least_energy_is_left_out_of_the_outliers():
    network = an.Network(nx.caveman_graph(8, 2), "laplacian", energy=[3] * 5 + [4] * 11)
    note = caveats.of_small_components(network)
    assert "eigenvalue 3 " in note and "has 2 such" in note


def test_it_says_why_the_model_does_not_take_a_weight():
    report = an.compare(dressed(nx.petersen_graph(), [0, 1], matrix="normalized_laplacian"), 1, 1)
    assert report.reference == "random graphs" and "one above 0" in report.notes[0]


@pytest.mark.parametrize(
    ("network", "null", "cause"),
    [
        (GROWN, "clustering", "null is 'clustering'; choose 'degrees' or 'correlations'"),
        (GROWN, ["degrees"], "choose"),
        (dressed(GROUPS, [0]), "degrees", "weight 0"),
        (dressed(GROUPS, [1e6]), "degrees", "raise eps"),
        (dressed(nx.cycle_graph(8001), [1000]), "degrees", "is 4e.* wide, so use eps = "),
    ],
)
def test_bad_arguments_are_refused(network, null, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        an.compare(network, 0.05, null=null)


def test_one_degree_has_no_correlations_to_credit():
    network = an.Network.sample("0,3", 24, seed=1)
    assert "add nothing" in an.compare(network, 1, seed=1, null="correlations").notes[0]


@pytest.mark.parametrize(("weight", "advice"), [(0.01, "lower eps"), (100, "try eps = 5 ")])
def test_a_note_says_when_eps_does_not_suit_the_weights(weight, advice):
    assert advice in caveats.of_eps(an.Network([(0, 1, weight)], weight=True), 0.05)
