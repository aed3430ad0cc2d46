"""Exact edges, and the bounds on the top one."""

import string

import numpy as np
import pytest
import sympy
from hypothesis import given
from sympy import Rational, oo, sqrt

import analytic as an
from analytic.symbolic.support.bounds import METHODS
from analytic.symbols import RESERVED, h, x, z
from tests.helpers import assert_digits, models, mp, number

a, b, c, p = sympy.symbols("a b c p")
PAPER = an.ConfigurationModel("5,10")


def test_the_edge_of_the_paper_is_exact():
    edge = PAPER.band_edge()
    assert edge.is_algebraic and not edge.atoms(sympy.Float)
    assert float(edge) == pytest.approx(5.6089156, abs=5e-8)
    assert sympy.minimal_polynomial(edge, z, polys=True) == PAPER.edge_polynomial().set_domain("QQ")


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("max_degree", (3, oo)),
        ("tangent", (5.44949, 5.60912)),
        ("moments", (5.59370, 5.63373)),
        ("best", (5.59370, 5.60912)),
    ],
)
def test_the_bounds_of_the_paper(method, expected):
    assert list(map(float, PAPER.edge_bounds(method))) == pytest.approx(
        list(map(float, expected)), abs=5e-6
    )


@pytest.mark.parametrize("method", ["tangent", "moments", "best"])
def test_the_sharp_bounds_are_exact_for_a_regular_graph(method):
    model = an.ConfigurationModel({c: 1})
    assert [*model.edge_bounds(method), model.band_edge()] == [2 * sqrt(c - 1)] * 3


@pytest.mark.parametrize("values", [(5, 10, "1/2"), (10, 5, "1/3"), (1, 7, "1/2")])
def test_symbolic_edges_and_bounds_take_values(values):
    rule = dict(zip((a, b, p), map(Rational, values), strict=True))
    model = an.ConfigurationModel({a: p, b: 1 - p})
    edge = model.subs(rule).bands(40)[-1][1]
    assert_digits(model.band_edge().subs(rule), edge, 40)
    assert (
        abs(number(model.edge_polynomial().as_expr().subs(rule).subs(z, sympy.Float(edge, 60))))
        < 1e-25
    )
    for method in (*METHODS, "best"):
        for found, expected in zip(
            model.edge_bounds(method), model.subs(rule).edge_bounds(method), strict=True
        ):
            assert float(found.subs(rule)) == pytest.approx(float(expected), rel=1e-14)


@given(models(8, 200))
def test_bounds_enclose_the_edge_and_both_backends_agree_on_it(model):
    edge = number(model.bands(40)[-1][1])
    assert_digits(model.band_edge(), edge, 40)
    for method in METHODS:
        lower, upper = (
            mp.inf if bound == oo else number(bound) for bound in model.edge_bounds(method)
        )
        assert lower - 1e-38 <= edge <= upper + 1e-38


@given(models(4))
def test_the_edge_polynomial_divides_the_discriminant_and_holds_every_edge(model):
    polynomial = model.edge_polynomial()
    discriminant = sympy.Poly(sympy.discriminant(model.polynomial().as_expr(), h), z)
    assert discriminant.rem(polynomial).is_zero
    coefficients = [int(v) for v in polynomial.all_coeffs()]
    edges = [number(end) for band in model.bands(60) for end in band]
    assert edges
    for edge in edges:
        value, slope = mp.polyval(coefficients, edge, derivative=True)
        assert abs(value) <= 1e-50 * abs(slope)


def test_a_lazy_edge_can_be_eliminated():
    edge = an.ConfigurationModel(range(2, 9)).band_edge()
    assert edge.doit().has(sympy.CRootOf) and not edge.has(sympy.CRootOf)
    assert_digits(edge, edge.doit(), 60)


def test_a_symbolic_edge_can_be_lambdified():
    model = an.ConfigurationModel({3: p, 10: 1 - p})
    expected = [model.subs({p: value}).bands()[-1][1] for value in (0, 0.25, 1)]
    assert sympy.lambdify(p, model.band_edge())(np.array([0, 0.25, 1])) == pytest.approx(expected)


@pytest.mark.parametrize("name", sorted({*string.ascii_letters} - RESERVED))
def test_no_result_depends_on_the_name_of_a_parameter(name):
    def results(symbol):
        model = an.ConfigurationModel({symbol: 1})
        found = model.edge_polynomial().as_expr(), model.band_edge(), *model.edge_bounds()
        found += model.closed_form().density, model.moment(4), model.ensemble_moment(4)
        return [complex(value.subs({symbol: 7, z: 2, x: 1})) for value in found]

    assert results(sympy.Symbol(name)) == pytest.approx(results(sympy.Symbol("other")), rel=1e-14)


@pytest.mark.parametrize("matrix", ["adjacency", "laplacian", "normalized_laplacian"])
@pytest.mark.parametrize("degrees", [{1: p, 3: 1 - p}, {1: p, c: 1 - p}, {0: p, c: 1}], ids=str)
def test_symbolic_leaves_and_isolated_nodes_count_in_both_edges(degrees, matrix):
    model = an.ConfigurationModel(degrees, matrix)
    for share in (Rational(1, 4), Rational(9, 10)):
        rule = {name: {p: share, c: 3}[name] for name in model.degrees.free_symbols}
        bands = model.subs(rule).bands(30)
        assert_digits(model.lowest_edge().subs(rule).evalf(40), bands[0][0], 30)
        assert_digits(model.band_edge().subs(rule).evalf(40), bands[-1][1], 30)


def test_an_edge_of_many_degrees_can_be_lambdified():
    model = an.ConfigurationModel({**dict.fromkeys(range(2, 40), 1), 40: p})
    found = sympy.lambdify(p, model.band_edge(), docstring_limit=0)(np.array([[1, 2]]))
    assert found.tolist() == [[pytest.approx(model.subs(p, n).bands()[-1][1]) for n in (1, 2)]]
