"""The numeric outer edges of a `StructuredModel`, which stand in where there is no exact form."""

import pickle

import mpmath
import networkx as nx
import numpy as np
import pytest
import sympy
from sympy import Rational, sqrt

import analytic as an
from analytic import ConfigurationModel, Link, Nodes
from analytic import StructuredModel as S
from analytic.models.edges import SystemEdge
from analytic.numeric.systems import edges
from tests.graphs import grown_graph

MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]
slow = pytest.mark.slow


def numeric(model):
    return [SystemEdge(model._system, side, repr(model)) for side in (-1, 1)]


def assert_same(found, expected, digits=40):
    for edge, value in zip(found, expected, strict=True):
        value = sympy.N(value, digits + 10)
        assert abs(edge.evalf(digits + 1) - value) <= abs(value) / 10**digits


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(
    "model",
    [
        S.cliques({2: 2}),  # The density diverges at the edges, and one may be 0.
        S.cliques({4: 2}),  # An atom and a pole of g lie beyond an edge.
        S.cover(nx.path_graph(3)),  # There is no band.
        pytest.param(S.cliques({5: "1,2"}), marks=slow),
        pytest.param(S.cover(nx.lollipop_graph(3, 1)), marks=slow),  # Two cycles share each edge.
        pytest.param(S.correlated({(1, 20): 19, (3, 20): 1, (3, 3): 5}), marks=slow),
    ],
)
def test_numeric_edges_are_the_exact_ones(model, matrix):
    model = model.with_matrix(matrix)
    assert_same(numeric(model), [model._symbolic.support.edge(side) for side in (-1, 1)])


def test_a_light_band_is_the_outer_one():
    degrees = {3: 1, 30: Rational(1, 10**14)}
    known = ConfigurationModel(degrees)
    assert_same(numeric(S.disordered(degrees)), [known.lowest_edge(), known.band_edge()])


@pytest.mark.parametrize("shift", [Rational(1, 10**20), Rational(-1, 10**20)])
def test_two_components_whose_edges_floats_cannot_tell_apart(shift):
    nodes = [Nodes({"a": 3}), Nodes({"b": 3}, energy=shift), Nodes({"pair": 1})]
    model = S(nodes, [Link(["a"] * 2), Link(["b"] * 2), Link(["pair"] * 2, 7)])
    assert_same(numeric(model), [min(shift, 0) - sqrt(8), max(shift, 0) + sqrt(8)])


def test_a_numeric_edge_is_a_number():
    nodes = [Nodes({n: 3 + (n == 50)}) for n in range(101)]
    model = S(nodes, [Link([n, n]) for n in range(101)])
    top = model.band_edge()
    assert float(top) == 12**0.5 and top > 3
    assert pickle.loads(pickle.dumps(top)) == top != model.lowest_edge()
    assert str(top) == f"{model!r}.band_edge()" and sympy.latex(top) == "{z^{*}}"


def test_models_with_one_repr_have_different_edges():
    first, second = (numeric(S.disordered(range(2, 40), energies=v))[1] for v in (-1, -2))
    assert float(first - second) == 1


@slow
def test_irrational_weights_beyond_a_quadratic():
    found = S.disordered("2,3", weights=sympy.pi).band_edge()
    assert_same([found], [sympy.pi * ConfigurationModel("2,3").band_edge()])


@slow
@pytest.mark.parametrize("matrix", MATRICES)
def test_five_hundred_kinds(matrix):
    """A lift of the diamond, described edge by edge, has the diamond's cover."""
    lift = nx.Graph(
        ((u, n), (v, (n + step**2) % 50))
        for step, (u, v) in enumerate(nx.diamond_graph().edges)
        for n in range(50)
    )
    nodes = [Nodes({(u, v): 1 for v in lift[u]}) for u in lift]
    model = S(nodes, [Link([(u, v), (v, u)]) for u, v in lift.edges], matrix)
    known = S.cover(nx.diamond_graph(), matrix=matrix)
    assert len(model._system.kinds) == 500
    assert_same([model.lowest_edge(), model.band_edge()], [known.lowest_edge(), known.band_edge()])


@slow
@pytest.mark.parametrize("length", [7, 9, 10, 11, 12, 30])
def test_a_band_too_narrow_for_floats(length):
    """The top of a periodic chain is the top eigenvalue of its ring."""
    ring = nx.cycle_graph(length)
    energies = [20, 3] + [0] * (length - 2)
    nx.set_node_attributes(ring, dict(enumerate(energies)), "energy")
    with mpmath.workdps(40):
        matrix = mpmath.matrix(nx.to_numpy_array(ring).tolist()) + mpmath.diag(energies)
        expected = sympy.Float(max(mpmath.eigsy(matrix, eigvals_only=True)), 40)
    assert_same(numeric(S.cover(ring, energy="energy"))[1:], [expected], 25)


@slow
def test_a_hub_whose_band_is_narrow():
    """The edge of the cover lies between the hub's own star and the top of the graph itself."""
    graph = grown_graph(120, 2, seed=1)
    top = float(S.cover(graph, matrix="laplacian").band_edge())
    signless = abs(nx.laplacian_matrix(graph).toarray())
    assert max(dict(graph.degree).values()) + 1 < top < np.linalg.eigvalsh(signless)[-1]


def test_a_turning_point_outside_the_bracket_is_an_error(monkeypatch):
    turning_point = edges._turning_point
    monkeypatch.setattr(edges, "_turning_point", lambda *given: turning_point(*given) + 1e-9)
    with pytest.raises(an.NotConverged, match="use bands"):
        float(numeric(S.cliques({3: 3}))[1])


def test_counts_without_a_largest_value_are_refused():
    with pytest.raises(an.InvalidInput, match="truncate"):
        S.blocks([[5, 1], [1, 5]]).band_edge()
