"""Descriptions of structure: what the constructors build, what is refused, and models as values."""

import pickle

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy.abc import a, b, t, w

import analytic as an
from analytic import Link, Nodes, plotting, strategies
from analytic import StructuredModel as S

EDGE = Link(["edge", "edge"])


def shares(model):
    total = sum(group.share for group in model.nodes)
    return [group.share / total for group in model.nodes]


def test_the_sizes_of_classes_follow_from_the_edges_between_them():
    third = sympy.Rational(1, 3)
    assert shares(S.bipartite(3, 6)) == [2 * third, third]
    assert shares(S.bipartite(a, b)) == [b / (a + b), a / (a + b)]
    assert shares(S.regular_blocks([[4, 2], [1, 2]])) == [third, 2 * third]
    assert shares(S.blocks([[4, 2], [1, 2]])) == [third, 2 * third]
    assert shares(S.blocks([[4, 0], [0, 2]], shares=[2, 1])) == [2 * third, third]
    assert shares(S.correlated({(3, 3): 9, (3, 6): 6, (6, 6): 9})) == [2 * third, third]


@given(strategies.graphs())
def test_a_network_gives_its_own_degrees_and_the_same_model_in_either_form(graph):
    model, degrees = S.correlated(graph), [k for _, k in graph.degree]
    found = {sum(k.mean() for _, k in group.stubs): group.share for group in model.nodes}
    assert found == {k: degrees.count(k) for k in degrees}
    assert sum(link.share for link in model.links) == graph.size()
    assert S.correlated(an.Network(graph)) == model


@pytest.mark.parametrize(
    ("model", "exact"),
    [
        (S.regular_blocks([[4, 2], [1, 2]], [0, 1]), True),
        (S.bipartite(a, b), True),
        (S.cliques({2: 1, 3: t}, "normalized_laplacian"), True),
        (S.cover(nx.karate_club_graph(), "weight"), True),
        (S.disordered("0,3"), True),
        (S.disordered(3, {1: 1, -1: 2}), True),
        (S.blocks([[2, 1], [1, 2]], [3, 3]), True),
        (S.disordered(3, {1: 1, -1: 2}, matrix="laplacian"), False),
        (S.disordered(3, {1: 1, 2: 1}), False),
        (S.disordered(3, energies={1: 1, 2: 1}), False),
        (S.bipartite("2,3", 4), False),
        (S.blocks([[2, 1], [1, 2]]), False),
        (S.blocks([[2, 1], [1, 3]], [3, 4]), False),
        (S.correlated({(3, 3): 9, (3, 6): 6, (6, 6): 9}), False),
        (S.cliques({3: "1,2"}), False),
        (S([Nodes({0: 2})], [Link([0] * 3), Link([0] * 3, -1)]), False),
        (S([Nodes({0: 2})], [Link([0] * 3, [[0, 1, 0], [1, 0, 1], [0, 1, 0]])]), False),
    ],
)
def test_exact_only_where_all_messages_of_a_kind_are_equal(model, exact):
    assert model.exact is exact
    assert ("approximation" in model.label) == ("approximation" in model.true_of) != exact


def looped():
    return nx.Graph([(0, 1), (1, 1)])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (
            lambda: S([Nodes({"l": 3}), Nodes({"r": 4})], [Link(["l", "r"])]),
            "need 3/2 of the kind 'r', but there are 2",
        ),
        (lambda: S([Nodes({"l": a}), Nodes({"r": b})], [Link(["l", "r"])]), "do not balance"),
        (lambda: S([Nodes({"edge": 3, "spare": 1})], [EDGE]), "'spare' has stubs but no link"),
        (lambda: S([Nodes({"edge": 3})], [EDGE, Link(["edg", "edg"])]), "'edg', but no node"),
        (lambda: S([Nodes({})], []), "no node has a stub"),
        (lambda: S([{"edge": 3}], [EDGE]), "list of Nodes"),
        (lambda: S([Nodes({"edge": 3}, energy=sympy.Symbol("z"))], [EDGE]), "'z' is taken"),
        (lambda: Nodes({"edge": 2.5}), "count for the kind 'edge'"),
        (lambda: Nodes({"edge": 3}, -1), "the share is -1"),
        (lambda: Nodes(3), "a count for each kind"),
        (lambda: Link("ab"), "two or more corners"),
        (lambda: Link([0, 0], [[0, 1], [2, 0]]), "1 from corner 0 to corner 1, but 2"),
        (lambda: Link([0, 0], [[1, 1], [1, 0]]), "on its diagonal"),
        (lambda: Link([0, 0, 0], [[0, 1], [1, 0]]), "each of 3 corners"),
        (lambda: Link([0, 0], "__import__('os')"), "the weight"),
        (lambda: S.regular_blocks([[1, 2], [0, 3]]), r"no graph has counts\[0\]\[1\] = 2"),
        (lambda: S.regular_blocks([[1, 0], [2, 3]]), r"no graph has counts\[0\]\[1\] = 0"),
        (lambda: S.regular_blocks([[0, 1, 1], [1, 0, 2], [1, 1, 0]]), "no graph has"),
        (lambda: S.regular_blocks([[3, 0], [0, 4]]), "nothing fixes their sizes"),
        (lambda: S.regular_blocks([[3, 1], [1]]), "make it square"),
        (lambda: S.regular_blocks([[3]], [1, 2]), "one for each of 1 blocks"),
        (lambda: S.blocks([[2, 1], [1, 2]], [3, 4]), "have the mean 4, but its row"),
        (lambda: S.blocks([[2, 1], [1, 2]], shares=[1, 2]), "no graph has"),
        (lambda: S.correlated({(3, 6): 1, (6, 3): 1}), "come twice"),
        (lambda: S.correlated({(0, 6): 1}), "no edge joins"),
        (lambda: S.cliques({1: 3}), "size of a clique"),
        (lambda: S.cover(looped()), "self-loop"),
        (lambda: S.cover(nx.DiGraph([(0, 1)])), "directed"),
        (lambda: S.cover(nx.path_graph(3), "weight"), "no attribute 'weight'"),
        (lambda: S.disordered(3, "gamma(1,2)"), "uniform"),
        (lambda: S.disordered(3, -1, matrix="normalized_laplacian"), "weights of 0 or more"),
        (lambda: S.disordered(3, 1, 1).with_matrix("normalized_laplacian"), "no energies"),
        (lambda: S.cliques({3: t}).density(1), "depends on t"),
        (lambda: S.disordered("power_law(3.5,2)").density(1), "truncate"),
        (lambda: S.disordered("poisson(3)").density(1, digits=20), "truncate"),
        (lambda: S.disordered(3, "1e80").density(1), "rescale"),
        (lambda: an.derive(S.disordered("poisson(3)")), "truncate"),
        (lambda: an.derive(S.cover(nx.path_graph(60))), "number of kinds"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        make()


@given(st.integers(0, 3), st.integers(1, 3), st.integers(-2, 2))
def test_subs_gives_the_model_that_the_numbers_give(edges, triangles, weight):
    assert S.cliques({2: a, 3: t}).subs({a: edges, t: triangles}) == S.cliques(
        {2: edges, 3: triangles}
    )
    assert S.disordered(a, w, b).subs({a: 3, w: weight, b: edges}) == S.disordered(3, weight, edges)


@pytest.mark.parametrize(
    "model",
    [
        S.bipartite("2,3", a, "laplacian"),
        S.cover(nx.karate_club_graph(), "weight"),
        S.blocks([[3]]),
    ],
)
def test_a_model_is_a_value(model):
    again = pickle.loads(pickle.dumps(model))
    assert again == model != model.with_matrix("normalized_laplacian")
    assert hash(again) == hash(model) and repr(again) == repr(model)
    assert len(repr(model)) <= 160 and model.label in model._repr_latex_()


def test_a_short_repr_makes_the_model_again():
    model = S.disordered("2,3", "-1/2", 1, "laplacian")
    assert eval(repr(model), {"StructuredModel": S, "Nodes": Nodes, "Link": Link}) == model


def test_a_picture_holds_the_whole_spectrum_and_says_what_it_shows():
    model = S.disordered(3, -1, -10, "laplacian")
    low, high = model.span()
    assert (low, high) == pytest.approx((-13 - 1.08 * 8**0.5, -13 + 1.08 * 8**0.5), abs=0.02)
    curve = plotting.curve(model, eps=0)
    assert np.trapezoid(curve.density, curve.x) == pytest.approx(1, abs=1e-2)
    assert "exact" in curve.label and not curve.note


@pytest.mark.parametrize("matrix", ["adjacency", "laplacian", "normalized_laplacian"])
def test_distances(matrix):
    two, three = S.disordered("2,5", matrix=matrix), an.ConfigurationModel(3, matrix)
    expected = an.distance(an.ConfigurationModel("2,5", matrix), three, 0.1)
    assert an.distance(two, three, 0.1) == pytest.approx(expected, abs=1e-3) and expected > 0.1


def test_the_distance_of_spectra_that_lie_apart_and_below_zero():
    models = [S.disordered(3, 1, energy, "laplacian") for energy in (-40, -20)]
    assert an.distance(*models, 0.05) == pytest.approx(2, abs=0.02)


def test_a_symbolic_weight_of_a_degree_needs_no_normalising():
    assert S.disordered({3: 1, 0: w}).band_edge() == sympy.sqrt(8)
