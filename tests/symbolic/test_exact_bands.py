"""`exact_bands` of both kinds of model, against the numeric bands and the textbook."""

import pickle
from itertools import chain

import pytest
import sympy
from hypothesis import given, settings
from sympy import Rational, pi, sqrt
from sympy.abc import a, b, c, e, p, t, w

import analytic as an
from analytic import ConfigurationModel, Link, Nodes, strategies
from analytic import StructuredModel as S
from analytic.core.matrices import MATRICES

DIGITS = 30


def assert_bands(found, model):
    """The same as the numeric bands, once empty bands and gaps are left out."""
    ends, numeric = [], list(chain(*model.bands(DIGITS)))
    for end in (end.evalf(2 * DIGITS, chop=True) for end in chain(*found)):
        assert not ends or end > ends[-1] - 1e-25
        ends = ends[:-1] if ends and abs(end - ends[-1]) < 1e-40 else [*ends, end]
    assert len(ends) == len(numeric)
    for end, value in zip(ends, numeric, strict=True):
        assert abs(end - sympy.Float(value, DIGITS + 5)) <= abs(end) * 10 ** (2 - DIGITS)


def assert_exact(model):
    found = model.exact_bands()
    assert len(found) == len(model.bands(DIGITS))
    assert not any(end.has(sympy.Float) for end in chain(*found))
    assert_bands(found, model)


def periodic_chain(weights, matrix="adjacency", energy=0):
    n = len(weights)
    nodes = [Nodes({(i, 0): 1, (i, 1): 1}, energy=0 if i else energy) for i in range(n)]
    return S(nodes, [Link([(i, 1), ((i + 1) % n, 0)], weights[i]) for i in range(n)], matrix)


def subdivided_tree(matrix):
    """Each edge of the tree of degree c becomes a path of three."""
    nodes = [Nodes({"hub": c}), Nodes({"out": 1, "in": 1}, share=c)]
    return S(nodes, [Link(["hub", "out"], share=2), Link(["in", "in"])], matrix)


@given(strategies.models(most=4, top=60, matrices=MATRICES))
def test_random_degrees(model):
    assert_exact(model)


@pytest.mark.slow
@settings(max_examples=15)
@given(strategies.structures(matrices=MATRICES))
def test_random_structures(model):
    assert_exact(model)


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("degrees", ["1", "2", "0,1,3", "1,2", "3:99,40:1", "1:9,3:1"])
def test_special_degrees(degrees, matrix):
    assert_exact(ConfigurationModel(degrees, matrix))


def test_the_biregular_law_is_as_a_paper_prints_it():
    inner, outer = "Abs(sqrt(a - 1) - sqrt(b - 1))", "sqrt(a - 1) + sqrt(b - 1)"
    assert list(map(str, S.bipartite(a, b).exact_bands()[1])) == [inner, outer]
    assert S.bipartite(3, 4).exact_bands()[1] == (sqrt(3) - sqrt(2), sqrt(3) + sqrt(2))


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(
    ("make", "values"),
    [
        (lambda m: S.bipartite(a, b, m), [{a: 2, b: 5}, {a: 4, b: 3}, {a: 3, b: 3}, {a: 1, b: 4}]),
        (lambda m: S.cliques({3: t}, m), [{t: 1}, {t: 2}, {t: 5}]),
        (lambda m: periodic_chain([1, w], m), [{w: 1}, {w: 3}, {w: Rational(1, 3)}]),
        (subdivided_tree, [{c: 1}, {c: 2}, {c: 5}]),
        (lambda m: ConfigurationModel(c, m), [{c: 1}, {c: 2}, {c: 7}]),
    ],
)
def test_a_formula_holds_where_bands_touch_or_shrink_too(make, values, matrix):
    model = make(matrix)
    found = model.exact_bands()
    for rule in values:
        assert_bands([[end.subs(rule) for end in band] for band in found], model.subs(rule))


@pytest.mark.parametrize(
    ("model", "rule"),
    [
        (periodic_chain([1, 1, w]), {w: -3}),
        (periodic_chain([1, 2, 3, w]), {w: -2}),
        (periodic_chain([1, 1, 1], energy=e), {e: -2}),
        (periodic_chain([1, w], "laplacian"), {w: -2}),
        (S.regular_blocks([[0, 3], [3, 0]], [a, b]), {a: -1, b: 2}),
        (ConfigurationModel({1: 1 - p, c: p}), {p: Rational(1, 3), c: 4}),
        (ConfigurationModel({1: 1 - p, c: p}, "normalized_laplacian"), {p: Rational(1, 3), c: 4}),
    ],
)
def test_weights_energies_and_leaves(model, rule):
    found = [[end.subs(rule) for end in band] for band in model.exact_bands()]
    assert_bands(found, model.subs(rule))


def test_irrational_numbers_at_which_bands_touch_give_one_band():
    nodes = [Nodes({"a": 2, "b": 1}, energy=0)]
    assert_exact(S(nodes, [Link(["a", "a"], share=2), Link(["b", "b"], sqrt(3))]))
    assert periodic_chain([sqrt(2), -sqrt(2)]).exact_bands() == [(-2 * sqrt(2), 2 * sqrt(2))]


@pytest.mark.parametrize(
    "model", [an.ChungLu({5: 90, 60 * sqrt(2): 1}), S.disordered("1,2,3", weights=pi)]
)
def test_without_an_exact_form_an_edge_is_a_number_that_evalf_works_out(model):
    assert_exact(model)
    edge = model.exact_bands()[0][1]
    assert pickle.loads(pickle.dumps(edge)) == edge != model.exact_bands()[1][0]
    assert edge < 0 and sympy.lambdify([], edge)() == pytest.approx(model.bands()[0][1])
    assert "exact_bands()[0][1]" in str(edge) and an.latex(edge)


@pytest.mark.slow
def test_verify_accepts_an_edge_whose_terms_cancel_to_zero():
    report = an.verify(periodic_chain([1, 1, w], "normalized_laplacian"), 15)
    assert report["bands"].passed and report["lowest edge"].passed


def test_many_degrees():
    assert_exact(ConfigurationModel(dict.fromkeys(range(1, 31), 1)))


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (ConfigurationModel({3: p, 5: 1 - p}), "degree 3 in z"),
        (ConfigurationModel({1: p, 5: 1 - p}, "laplacian"), "degree 4 in z"),
        (periodic_chain([1, 1, 1, 1, w]), "degree 5 in z"),
        (S.cliques({2: 1, 3: t}), "degree 3 in G"),
    ],
)
def test_symbols_without_a_formula_are_refused(model, cause):
    with pytest.raises(an.NoClosedForm, match=cause):
        model.exact_bands()


@pytest.mark.parametrize("model", [ConfigurationModel("poisson(3)"), S.blocks([[5, 1], [1, 3]])])
def test_bands_without_end_are_refused(model):
    with pytest.raises(an.InvalidInput, match="without end"):
        model.exact_bands()
