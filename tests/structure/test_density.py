"""The numeric density and transform of a structured model, against independent results."""

import json
from pathlib import Path

import gmpy2
import mpmath
import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import analytic as an
from analytic import Link, Nodes, strategies
from analytic import StructuredModel as S
from tests.graphs import gnm_graph
from tests.helpers import assert_digits, mp

REFERENCE = json.loads((Path(__file__).parents[1] / "data/structured-reference.json").read_text())
MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]
each_matrix = pytest.mark.parametrize("matrix", MATRICES)
Z = np.array([0.3 + 0.05j, -1.7 + 0.4j, 1.1 - 0.01j, 4 + 0.1j, -30 + 1j])


def assert_close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=2e-12, atol=2e-12)


def dense(graph, matrix):
    """The eigenvalues of a graph with weights and energies."""
    weights = nx.to_numpy_array(graph)
    strengths = weights.sum(axis=1)
    whole = weights if matrix == "adjacency" else np.diag(strengths) - weights
    if matrix == "normalized_laplacian":
        whole /= np.sqrt(np.outer(strengths, strengths))
    return np.linalg.eigvalsh(
        whole + np.diag([v for _, v in graph.nodes(data="energy", default=0)])
    )


@pytest.mark.parametrize("call", REFERENCE)
def test_reference_densities(call):
    model, table = eval(f"S.{call}"), REFERENCE[call]["density"]
    assert_close(model.density(list(table)), list(map(float, table.values())))
    for found, expected in zip(model.density(list(table), digits=38), table.values(), strict=True):
        assert_digits(found, expected, 38)


@settings(max_examples=15)
@given(strategies.degrees(3, 30), st.sampled_from(MATRICES), st.sampled_from([0, 1e-9, 0.1]))
def test_one_kind_is_the_configuration_model(degrees, matrix, eps):
    ours, theirs = S.disordered(degrees, matrix=matrix), an.ConfigurationModel(degrees, matrix)
    z = np.linspace(-4.01, 9, 71) + 1j * eps
    assert_close(ours.cauchy_transform(z), theirs.cauchy_transform(z))
    assert_digits(ours.density("1.3", eps, 25), theirs.density("1.3", eps, 25), 25)


@each_matrix
@pytest.mark.parametrize("degrees", ["poisson(3)", "geometric(2)"])
def test_light_tails_work_in_floats(degrees, matrix):
    ours, theirs = S.disordered(degrees, matrix=matrix), an.ConfigurationModel(degrees, matrix)
    assert_close(ours.cauchy_transform(Z), theirs.cauchy_transform(Z))


@each_matrix
def test_splitting_a_kind_or_a_class_changes_nothing(matrix):
    whole = S.cliques({2: "1,3", 3: 2}, matrix)
    nodes = [Nodes({"a": 1, "c": 1, "d": 1}, 2), Nodes({"b": 3, "c": 2}), Nodes({"b": 3, "d": 2})]
    edges = [
        Link(["a", "a"], share=1),
        Link(["a", "b"], share=6),
        Link(["b", "b"], share=9),
    ]
    triangles = [Link([p, q, r]) for p in "cd" for q in "cd" for r in "cd"]
    assert_close(S(nodes, edges + triangles, matrix).cauchy_transform(Z), whole.cauchy_transform(Z))


@settings(max_examples=15)
@given(strategies.graphs(8), st.sampled_from(MATRICES), st.randoms(use_true_random=False))
def test_a_graph_and_its_lift_have_the_same_cover(graph, matrix, random):
    lift = nx.empty_graph([(v, side) for v in graph for side in (0, 1)])
    for u, v in graph.edges:
        crossed = random.randint(0, 1)
        lift.add_edges_from(((u, side), (v, side ^ crossed)) for side in (0, 1))
    assert_close(*(S.cover(g, matrix=matrix).cauchy_transform(Z) for g in (graph, lift)))


@settings(max_examples=20)
@given(st.integers(2, 12), st.sampled_from(MATRICES), st.integers(0, 999))
def test_a_weighted_tree_is_its_own_cover(n, matrix, seed):
    rng, signed = np.random.default_rng(seed), matrix != "normalized_laplacian"
    tree = nx.from_prufer_sequence(rng.integers(n, size=n - 2).tolist())
    weights = rng.choice([1, 2, -0.5 if signed else 0.5], n - 1).tolist()
    nx.set_edge_attributes(tree, dict(zip(tree.edges, weights, strict=True)), "weight")
    nx.set_node_attributes(tree, {v: int(rng.integers(2)) * signed for v in tree}, "energy")
    expected = (1 / (Z[:, None] - dense(tree, matrix))).mean(axis=1)
    assert_close(S.cover(tree, "weight", "energy", matrix).cauchy_transform(Z), expected)


@settings(max_examples=20)
@given(st.integers(3, 6), st.sampled_from(MATRICES), st.integers(0, 999))
def test_one_link_at_each_node_gives_the_spectrum_of_the_link(n, matrix, seed):
    choices = [1, 2] if matrix == "normalized_laplacian" else [-1, 0, 1, 1]
    upper = np.triu(np.random.default_rng(seed).choice(choices, (n, n)), 1)
    model = S([Nodes({v: 1}) for v in range(n)], [Link(range(n), upper + upper.T)], matrix)
    expected = (1 / (Z[:, None] - dense(nx.from_numpy_array(upper + upper.T), matrix))).mean(axis=1)
    assert_close(model.cauchy_transform(Z), expected)


@pytest.mark.parametrize(("t", "s"), [(2, 3), (5, 4), (3, 12)])
def test_the_law_of_cliques(t, s):
    x = s - 2 + mp.mpf("0.75")
    root = mp.sqrt(4 * (t - 1) * (s - 1) - (x - s + 2) ** 2)
    expected = t * root / (2 * mp.pi * (x + t) * (t * (s - 1) - x))
    assert_digits(S.cliques({s: t}).density(s - 1.25, digits=100), expected, 100)


def test_singular_points_of_the_axis():
    diamond, edge = S.cover(nx.diamond_graph()), sympy.sqrt(1 + 2 * sympy.sqrt(7))
    at_zero, near, nearer = diamond.density([0, 1e-30, 8e-30])
    assert at_zero == np.inf and near / nearer == pytest.approx(2, rel=1e-12)
    assert diamond.density(edge, digits=20) == 0 < diamond.density(edge - sympy.S(10) ** -60, 0, 5)
    with pytest.raises(an.InvalidInput, match="infinite at z = 0"):
        S.bipartite(3, 4).cauchy_transform(0)


def test_an_atom_is_left_out_of_the_density_even_inside_a_band():
    with_isolated, without = S.disordered("0,3"), S.disordered(3)
    assert_digits(
        with_isolated.density(0, digits=30), mp.mpf(without.density(0, digits=35)) / 2, 30
    )
    assert S.cover(nx.path_graph(5)).density([0, 1, 0.5]).tolist() == [0, 0, 0]


def test_a_narrow_gap_is_seen():
    model = S.regular_blocks([[0, 3], [3, 0]], ["1e-40", "-1e-40"])
    inside, outside = model.density([0, 2e-40])
    assert inside == 0 and outside == pytest.approx(S.disordered(3).density(0) * 2 / 3**0.5)
    assert S.cover(nx.lollipop_graph(3, 1)).density([-1 - 1e-9, -1]).tolist() == [0, np.inf]


@pytest.mark.slow
@settings(max_examples=25)
@given(strategies.graphs(7), st.sampled_from(MATRICES), st.integers(-4, 6))
def test_whole_numbers_are_often_singular_and_never_fail(graph, matrix, twice):
    """The limit on the axis is that from above, less any atom."""
    model = S.cover(graph, matrix=matrix)
    found = model.density(twice / 2)
    above = [mp.mpf(model.density(twice / 2, eps, 90)) for eps in ("2e-60", "1e-60")]
    limit = 2 * above[0] - above[1]
    assert limit > 1e5 if found == np.inf else abs(found - limit) < 1e-5


@pytest.mark.slow
def test_five_hundred_kinds():
    graph = gnm_graph(100, 250, seed=1)
    model = S.cover(graph)
    assert sum(len(group.stubs) for group in model.nodes) == 500
    expected = an.MessagePassing(graph).density(1, 0.5)  # On any graph, messages solve its cover.
    assert model.density(1, 0.5) == pytest.approx(expected, abs=1e-9)
    assert model.density(1) == pytest.approx(float(model.density(1, digits=20)), abs=1e-12)


def test_no_global_precision_matters():
    def work():
        model = S.regular_blocks([[1, 2], [2, 0]], ["1/3", 0])
        return model.density([0, 1]).tolist(), model.cauchy_transform("0.7-1j", 30), model.span()

    expected = work()
    with gmpy2.context(precision=9, round=gmpy2.RoundUp), mpmath.workprec(11):
        found = work()
        assert (gmpy2.get_context().precision, mpmath.mp.prec) == (9, 11)
    assert found == expected
    assert_digits(
        found[1],
        mp.conj(S.regular_blocks([[1, 2], [2, 0]], ["1/3", 0]).cauchy_transform("0.7+1j", 40)),
        30,
    )


@each_matrix
def test_the_derivatives_of_the_map(matrix):
    weights = [[0, 1, 2, 1], [1, 0, 3, 1], [2, 3, 0, 1], [1, 1, 1, 0]]
    model = S([Nodes({0: "1,3", 1: 2})], [Link([0, 1, 1, 0], weights), Link([0, 1], 2)], matrix)
    equations, z = model._numeric.floats, np.array([0.4 + 2j])
    sigma, step, t = np.array([[0.2 - 1j], [-0.5j]]), np.array([[1 + 0j], [0.3 - 1j]]), 1e-4
    state = equations(z, sigma)
    ahead, behind = (equations(z, sigma + side * t * step).image for side in (1, -1))
    slope = step - state.jacobian[..., 0] @ step
    np.testing.assert_allclose((ahead - behind) / (2 * t), slope, rtol=1e-6)
    second = (ahead + behind - 2 * state.image) / (2 * t * t)
    np.testing.assert_allclose(second, equations.curvature(state, step), rtol=1e-5)
    moved = equations(z + t, sigma).image - equations(z - t, sigma).image
    np.testing.assert_allclose(moved / (2 * t), equations.drift(state), rtol=1e-6)
