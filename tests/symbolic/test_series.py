"""Series, free cumulants and the polynomial in G."""

import pickle

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, Rational, oo, sqrt

import analytic as an
from analytic.symbols import G, x, z
from tests.helpers import assert_digits, mp, number, weights

a, b, c, p = sympy.symbols("a b c p")
CM = an.ConfigurationModel
MATRICES = ("adjacency", "laplacian", "normalized_laplacian")
FEWER = settings(max_examples=settings().max_examples // 2)
EVEN = st.builds(
    lambda kind, table, matrix: kind(table, matrix),
    st.sampled_from([CM, an.ChungLu]),
    weights(8),
    st.sampled_from(MATRICES[::2]),
).filter(lambda model: model.shift or model.matrix == "adjacency" or model.degrees.mean() >= 4)


def assert_series(model, series, point, digits):
    found = series.removeO().xreplace({x: point}).evalf(digits + 10)
    assert_digits(found, model.density(point, digits=digits + 10), digits)


@FEWER
@given(EVEN)
def test_at_the_centre(model):
    centre = model.measures().centre
    assert_series(model, model.series(centre, 8), centre + Rational(1, 10**15), 100)


@FEWER
@given(EVEN, st.booleans())
def test_at_an_edge(model, top):
    end = Rational(str(number(model.bands(90)[-top][-top])))
    point = end + Rational(-1 if top else 1, 10**25)
    assert_series(model, model.series("edge" if top else "lowest_edge", 3), point, 60)


@pytest.mark.parametrize("end", [0, -1])
@pytest.mark.parametrize(
    ("spelling", "order"), [("3", 3), ("5,10", 2), ("0:1,1:9,3:1", 2), ("2,3,4,5,6,9", 1)]
)
@pytest.mark.slow
def test_at_an_edge_of_the_laplacian(spelling, order, end):
    model = CM(spelling, "laplacian")
    point = Rational(str(number(model.bands(90)[end][end]))) + Rational(1 + 2 * end, 10**15)
    series = model.series("edge" if end else "lowest_edge", order)
    assert_series(model, series, point, 15 * order - 8)


def test_the_laplacian_of_a_regular_graph_mirrors_the_adjacency_matrix():
    found = CM(c, "laplacian").series("lowest_edge", 2).removeO().subs(x, c - x)
    assert_digits(*(f.subs({c: 7, x: 4}) for f in (found, CM(c).series("edge", 2).removeO())), 40)


def test_the_coefficient_at_the_edge_of_the_paper():
    model = CM("5,10")
    series = model.series("edge", 1)
    assert float(series.removeO() / sqrt(model.band_edge() - x)) == pytest.approx(
        0.0722975129970866
    )
    assert series.getO().point == (model.band_edge(),)
    assert pickle.loads(pickle.dumps(series)) == series


def test_kesten_mckay_as_sympy_expands_it():
    model, d = CM(c), sympy.Symbol("d", positive=True)
    inside = model.closed_form().inside
    assert sympy.simplify((model.series(0, 6) - inside.series(x, 0, 6)).removeO()) == 0
    ours, theirs = (
        f.subs(c, 10).subs(x, 6 - d) for f in (model.series("edge", 3).removeO(), inside)
    )
    assert sympy.expand(ours - theirs.series(d, 0, 3).removeO()) == 0


@pytest.mark.parametrize("model", [CM(2), CM("1:10,4:1"), CM("1:3,2:3,4:1")], ids=repr)
def test_atoms_on_an_edge_or_near_it(model):
    end = Rational(str(number(model.bands(90)[-1][1])))
    assert_series(model, model.series("edge", 3), end - Rational(1, 10**20), 50)


def test_an_atom_that_lies_exactly_on_the_edge_of_two_bands():
    family = CM({3: 1 - p, 40: p})
    model = family.subs(p, family.critical_values(p)[0])
    edge = model.band_edge()
    point = Rational(str(number(edge))) - Rational(1, 10**20)
    assert_series(model, model.series("edge", 2), point, 30)
    assert model.density(point, digits=5) > 1


def test_many_degrees():
    model = CM(range(2, 60))
    end = Rational(str(number(model.bands(60)[-1][1])))
    assert_series(model, model.series("edge", 2), end - Rational(1, 10**20), 35)


@pytest.mark.parametrize("at", [0, "edge"])
def test_a_symbolic_series_takes_values(at):
    model, rule = CM({a: p, b: 1 - p}), {a: 3, b: 7, p: Rational(1, 4)}
    found, expected = (m.series(at, 3).removeO().subs(x, 1) for m in (model, model.subs(rule)))
    assert_digits(found.subs(rule), expected, 40)


def test_where_there_is_no_density():
    for model in (CM("1,3"), CM("0,1"), CM(3, "normalized_laplacian")):
        assert model.series(0, 4) == sympy.O(x**4)
    assert CM(2, "normalized_laplacian").series(0, 1).has(1 / sqrt(x))


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("spelling", ["0,1,4", "poisson(2)"])
def test_at_infinity(spelling, matrix):
    model, point = CM(spelling, matrix), 10**8 * I
    series = model.series(oo, 6)
    assert series.getO() == sympy.O(z**-6, (z, oo)) and series == model.series(float("inf"), 6)
    assert_digits(series.removeO().subs(z, point), model.cauchy_transform(point, 50), 35)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: CM(3).series(2, 3), 'at is 2; give 0, "edge"'),
        (lambda: CM(3).series("top", 3), "at is 'top'"),
        (lambda: CM(3).series([0], 3), "at is"),
        (lambda: CM(3).series(0, 0), "at least 1"),
        (lambda: CM(3).series("edge", 9), "limit of 8"),
        (lambda: CM(c).series(0, 13), "limit of 12"),
        (lambda: CM(1).series("edge", 2), "no band.*exact_atoms"),
        (lambda: CM(2, "laplacian").series("edge", 2), "atom lies on this edge.*inside"),
        (lambda: CM("1:3,3:1", "laplacian").series(0, 2), "reaches 0"),
        (lambda: CM("poisson(2)").series(0, 2), "finite support"),
        (lambda: CM("power_law(2.5)").series(oo, 7), "moment 4 .* infinite"),
        (lambda: CM("power_law(2.5)").free_cumulant(6), "moment 4 .* infinite"),
        (lambda: CM(3).free_cumulant(0), "at least 1"),
        (lambda: CM("poisson(2)").cauchy_polynomial(), "finite support"),
        (lambda: CM({a: p, b: 1, c: 1}).cauchy_polynomial(), "symbols .* limit of 3"),
        (lambda: CM(range(2, 30)).cauchy_polynomial(), "limit of 20"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(an.InvalidInput, match=message):
        call()


def test_free_cumulants_of_known_laws():
    assert [an.ChungLu(c).free_cumulant(r) for r in range(1, 9)] == [0, c, *[0] * 6]
    for n in range(1, 6):  # A regular graph is the free sum of c matchings.
        assert CM(c).free_cumulant(2 * n) == c * (-1) ** (n - 1) * sympy.catalan(n - 1)
    assert [CM(c, "laplacian").free_cumulant(r) for r in range(1, 5)] == [c, c, 0, -c]
    assert CM("power_law(2.5)").free_cumulant(4) == oo


def test_a_cumulant_with_a_symbolic_exponent():
    model = CM(an.Degrees.power_law(a))
    found = model.free_cumulant(4)
    assert_digits(found.subs(a, 5), model.subs(a, 5).free_cumulant(4), 30)
    assert found.subs(a, Rational(5, 2)) == oo


@FEWER
@given(weights(4), st.sampled_from(MATRICES))
def test_the_transform_solves_its_polynomial(table, matrix):
    model, point = CM(table, matrix), Rational(3, 2) + I / 3
    polynomial = model.cauchy_polynomial()
    assert polynomial.gen == G and polynomial.degree() == model.polynomial().degree()
    coefficients = [number(value.subs(z, point).expand()) for value in polynomial.all_coeffs()]
    found = number(model.cauchy_transform(point, 60))
    value, slope = mp.polyval(coefficients, found, derivative=True)
    assert abs(value) < 1e-55 * abs(slope) and polynomial.content() == 1


@pytest.mark.parametrize("matrix", MATRICES)
def test_a_symbolic_polynomial_takes_values(matrix):
    model, rule = CM({a: p, b: 1 - p}, matrix), {a: 3, b: 7, p: Rational(1, 4)}
    ratio = model.cauchy_polynomial().as_expr().subs(rule) / model.subs(rule).cauchy_polynomial()
    assert sympy.cancel(ratio).is_Rational and ratio != 0


@pytest.mark.parametrize("parameter", [G, sympy.Symbol("G", positive=True)])
def test_a_parameter_named_g(parameter):
    found = an.ChungLu(parameter).cauchy_polynomial()
    assert found.gen.name == "Gprime" and found.all_coeffs() == [parameter, -z, 1]
