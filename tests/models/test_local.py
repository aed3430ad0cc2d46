"""The local spectra of both kinds of model. Over all nodes they average to the whole."""

import pickle

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from sympy.abc import a, b, c, d

import analytic as an
from analytic import strategies
from analytic.symbols import G, x, z
from tests.helpers import assert_digits, mp, number

S = an.StructuredModel
MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]


def by_degree(model):
    return [(p, model.local(degree=k)) for k, p in model.degrees.weights().items()]


def by_group(model):
    total = sum(group.share for group in model.nodes)
    return [(group.share / total, model.local(group=n)) for n, group in enumerate(model.nodes)]


def assert_average(whole, parts, point):
    """Of G, the moments, the cdf, a mean and the atoms."""

    def mean(ask):
        return sum(float(share) * ask(part) for share, part in parts)

    for ask in (
        lambda s: s.cauchy_transform(point),
        lambda s: s.cdf(point.real + 0.123),
        lambda s: s.expect(sympy.cos(x)),
        lambda s: sum(mass * np.cos(position) for position, mass in s.atoms()),
    ):
        assert mean(ask) == pytest.approx(ask(whole), rel=1e-9, abs=1e-9)
    for r in range(6):
        assert sum(share * part.moment(r) for share, part in parts) == whole.moment(r)


@pytest.mark.slow
@given(strategies.models(3, 12, matrices=MATRICES), strategies.points(5))
def test_the_degrees_average_to_the_model(model, point):
    assert_average(model, by_degree(model), point)


@settings(max_examples=12)
@given(strategies.structures(matrices=MATRICES), strategies.points(4))
def test_the_classes_average_to_the_structured_model(model, point):
    assert_average(model, by_group(model), point)


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("degrees", ["0,1,3", "1:9,10:1", "2,5"])
def test_both_kinds_of_model_give_one_local_spectrum(degrees, matrix):
    model, structured = an.ConfigurationModel(degrees, matrix), S.disordered(degrees, matrix=matrix)
    for k in model.degrees.weights():
        one, other = model.local(degree=k), structured.local(degree=k)
        assert_digits(one.density("0.7", "0.1", 30), other.density("0.7", "0.1", 30), 29)
        assert sympy.cancel(
            one.cauchy_polynomial().as_expr() / other.cauchy_polynomial().as_expr()
        ).is_number
        exact = [np.array(s.exact_atoms(), float) for s in (one, other)]
        for atoms in (*exact, other.atoms()):
            np.testing.assert_allclose(atoms, one.atoms(), atol=1e-13)


@settings(max_examples=10)
@given(strategies.models(3, 9, matrices=MATRICES), st.data())
def test_the_formulas_of_a_degree_are_its_numbers(model, data):
    local = model.local(degree=data.draw(st.sampled_from(list(model.degrees.weights()))))
    density, point = local.closed_form().density, mp.mpc(1.25, 0.5)
    for left, right in model.bands():
        inside = sympy.Rational(f"{0.37 * left + 0.63 * right:.9f}")
        assert_digits(density.subs(x, inside), local.density(inside, digits=30), 25)
    values = {G: sympy.sympify(number(local.cauchy_transform(point, 40))), z: 1.25 + sympy.I / 2}
    terms = [complex(t.subs(values)) for t in local.cauchy_polynomial().as_expr().expand().args]
    assert abs(sum(terms)) < 1e-12 * max(map(abs, terms))


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("graph", [nx.house_graph(), nx.path_graph(4), nx.lollipop_graph(3, 2)])
def test_a_node_of_a_cover_counts_the_walks_on_its_tree(graph, matrix):
    named = nx.relabel_nodes(graph, "abcde".__getitem__)
    for node in named:
        paths = [(node,)]
        for path in paths:
            steps = [v for v in named[path[-1]] if path[-2:-1] != (v,)]
            paths += [(*path, v) for v in steps if len(path) < 6]
        tree = an.Network(nx.Graph((path, path[:-1]) for path in paths[1:]), matrix)
        local = S.cover(named, matrix=matrix).local(node=node)
        assert [local.moment(r) for r in range(8)] == [
            tree.local(node=(node,)).moment(r) for r in range(8)
        ]


def test_symbols_stay_symbols():
    side = S.bipartite(a, b).local(group=0)
    for values in ({a: 3, b: 5}, {a: 5, b: 3}, {a: 1, b: 4}):
        numeric = side.subs(values)
        found = float(side.closed_form().density.subs(values).subs(x, sympy.Rational(3, 2)))
        assert found == pytest.approx(numeric.density(1.5))
        atoms = [atom for atom in sympy.Tuple(*side.exact_atoms()).subs(values) if atom[1]]
        np.testing.assert_allclose(np.array(sorted(map(tuple, atoms)), float), numeric.atoms())
    walks = an.ConfigurationModel(an.Degrees.poisson(c)).local(degree=d)
    assert walks.moment(4) == c * d + d**2
    assert walks.subs({c: 2, d: 3}) == an.ConfigurationModel("poisson(2)").local(degree=3)
    with pytest.raises(an.InvalidInput, match="chosen degree is d"):
        walks.subs(c, 2).density(1)


@pytest.mark.parametrize("matrix", MATRICES)
def test_unbounded_degrees_are_their_long_tables(matrix):
    whole = an.Degrees.poisson(3)
    endless = an.ConfigurationModel(whole, matrix)
    for k in (0, 1, 4, 25):
        cut = endless.with_degrees(whole.truncate(45)).local(degree=k)
        for local in (endless.local(degree=k), S.disordered(whole, matrix=matrix).local(degree=k)):
            assert local.density(1.3, 0.1) == pytest.approx(cut.density(1.3, 0.1), abs=1e-11)
            assert local.cdf(1.3) == pytest.approx(cut.cdf(1.3), abs=1e-9)
    if matrix != "laplacian":
        assert endless.local(degree=4).atoms() == endless.local(degree=4).exact_atoms() == []


def test_a_local_moment_of_the_laplacian_is_finite_one_order_longer():
    model = an.ConfigurationModel("power_law(3.5)", "laplacian")
    local = model.local(degree=2)
    assert model.moment(3) == local.moment(4) == sympy.oo
    assert local.expect(x**3) == pytest.approx(float(local.moment(3)))


def test_a_degree_counts_the_neighbours_in_every_clique():
    model = S.cliques({2: "1,3", 3: "0,1"})
    assert [model.local(degree=k).moment(2) for k in (1, 3, 5)] == [1, 3, 5]
    assert model.local(degree=3).moment(3) == 1  # Half of these nodes lie in a triangle.


def test_equal_covers_keep_their_own_names():
    one, other = (S.cover(nx.Graph(edges)) for edges in (["ab", "bc"], ["ba", "ac"]))
    assert one == other and one.local(node="a") != other.local(node="a")
    assert [an.Ensemble(m).local(node="a").moment(2) for m in (one, other)] == [1, 2]
    assert pickle.loads(pickle.dumps(other)).local(node="a").moment(2) == 2


WHOLES = [
    an.ConfigurationModel("2,5"),
    S.bipartite(2, 5),
    an.Ensemble("2,5"),
    network := an.Network(nx.complete_bipartite_graph(2, 5)),
    an.MessagePassing(nx.star_graph(5)),
]


@pytest.mark.parametrize("whole", WHOLES, ids=lambda whole: type(whole).__name__)
def test_a_local_spectrum_is_a_spectrum(whole):
    local = whole.local(degree=5)
    assert local.true_of == f"{whole.true_of}, at a random node of degree 5"
    assert repr(local) == f"{whole!r}.local(degree=5)" and local == whole.local(degree=5) != whole
    assert pickle.loads(pickle.dumps(local)).density(1, 0.3) == local.density(1, 0.3)
    assert local.with_matrix("laplacian").density(5, 50) == pytest.approx(1 / 50 / np.pi, rel=0.01)
    legend = an.plot(local, whole, ax=Figure().subplots()).get_legend().get_texts()
    assert any("degree 5" in text.get_text().replace("\n", " ") for text in legend)
    grid = np.linspace(-60, 60, 2401)
    gap = np.trapezoid(abs(local.density(grid, 0.3) - whole.density(grid, 0.3)), grid)
    assert an.distance(local, whole, 0.3) == pytest.approx(gap, abs=2e-3)


@pytest.mark.parametrize("whole", WHOLES, ids=lambda whole: type(whole).__name__)
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"degree": 4}, "no node of degree 4"),
        ({"degree": -1}, "degree"),
        ({"degree": "five"}, "degree"),
        ({"group": 2}, "group|class|degree"),
        ({"group": -1}, "group"),
        ({"node": "Ann"}, "no node 'Ann'|no graph|only in their degree"),
        ({"node": ["a"]}, "node is"),
        ({}, "got 0"),
        ({"degree": 5, "node": 0}, "got 2"),
    ],
)
def test_nodes_that_are_not_there_are_an_error(whole, arguments, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        whole.local(**arguments)


@pytest.mark.parametrize("whole", WHOLES[:3], ids=lambda whole: type(whole).__name__)
@pytest.mark.parametrize("use", [an.verify, an.derive, an.Ensemble, an.TwoStep])
def test_what_needs_a_model_refuses_a_local_spectrum(whole, use):
    with pytest.raises(an.InvalidInput, match="no local spectrum"):
        use(whole.local(degree=5))


@pytest.mark.parametrize("kind", [an.ConfigurationModel, an.Ensemble])
def test_the_range_of_a_rare_hub_holds_its_eigenvalues(kind):
    for matrix, place in ("adjacency", 8), ("laplacian", 61):
        assert kind("poisson(4)", matrix).local(degree=60).span()[1] > place


@pytest.mark.parametrize("degree", [2, 20, 40])
def test_the_curve_of_a_degree_holds_its_mass_although_its_bands_are_narrow(degree):
    found = an.plotting.curve(an.ConfigurationModel("poisson(3)").local(degree=degree))
    assert 0.9 < np.trapezoid(found.density, found.x) < 1.01


@pytest.mark.parametrize("view", [an.plotting.Estimate, an.plotting.Eigenvalues, an.MessagePassing])
def test_a_view_of_a_network_refuses_a_local_spectrum(view):
    with pytest.raises(an.InvalidInput):
        view(network.local(degree=5))
