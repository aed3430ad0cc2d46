"""Derivatives of the closed forms and the edges, and SymPy's own limits, series and integrals."""

from functools import partial

import mpmath
import numpy as np
import pytest
import sympy
from sympy import I, Integral, Rational, limit, oo, pi, sqrt
from sympy.utilities.lambdify import implemented_function

import analytic as an
from analytic.symbols import x, z
from tests.helpers import assert_digits, mp, number

a, c, p = sympy.symbols("a c p")
MATRICES = ("adjacency", "laplacian", "normalized_laplacian")
slow = partial(pytest.param, marks=pytest.mark.slow)
STEP = Rational(1, 10**12)


def difference(function, at, order):
    """A central difference, good to about 22 digits if the function gives 80."""
    terms = (
        (-1) ** j * mp.binomial(order, j) * number(function(at + (order - 2 * j) * STEP))
        for j in range(order + 1)
    )
    return sum(terms) / number(2 * STEP) ** order


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(
    ("spelling", "order"), [("5,10", 1), ("1,3", 1), slow("5,10", 3), slow("0,1,2,5", 1)]
)
def test_the_message_in_z(spelling, order, matrix):
    model, point = an.ConfigurationModel(spelling, matrix), Rational(3, 2) + I / 4
    formula = model.closed_form().h.diff(z, order)
    expected = difference(lambda at: model.message(at, 80), point, order)
    assert_digits(formula.subs(z, point).evalf(25), expected, 20)
    function = sympy.lambdify(z, formula, "numpy", docstring_limit=0)
    assert function(np.array([[complex(point)]]))[0, 0] == pytest.approx(complex(expected))


def test_a_mixed_derivative_of_the_message_in_its_parameters():
    model, point = an.ChungLu({a: p, 7: 1 - p}), 1 + I
    formula = model.closed_form().h.diff(a).diff(p)

    def in_p(degree):
        return difference(lambda v: model.subs({a: degree, p: v}).message(point, 80), third, 1)

    third = Rational(1, 3)
    with mpmath.workdps(40):
        values = mpmath.mpf(2), mpmath.mpf(1) / 3, mpmath.mpc(1, 1)
        found = sympy.lambdify((a, p, z), formula, "mpmath", docstring_limit=0)(*values)
    assert_digits(found, difference(in_p, 2, 1), 20)


def test_the_density_is_smooth_where_its_radicals_are_not():
    model = an.ConfigurationModel("5,10")
    found = model.closed_form().density.diff(x, 2).subs(x, 0)
    assert_digits(found, 2 * model.series(0, 4).coeff(x, 2), 30)


def test_the_slope_of_the_edge_of_the_paper():
    edge = an.ConfigurationModel({5: p, 10: 1 - p}).band_edge()
    half = Rational(1, 2)
    assert float(edge.diff(p).subs(p, half)) == pytest.approx(-1.15292, abs=5e-6)
    taylor = sympy.series(edge, p, half, 3).removeO().subs(p, half + Rational(1, 10**4))
    assert float(taylor) == pytest.approx(float(edge.subs(p, half + Rational(1, 10**4))), abs=1e-11)


@pytest.mark.parametrize("end", [0, -1])
@pytest.mark.parametrize(
    ("model", "order"),
    [
        (an.ConfigurationModel({5: p, 10: 1 - p}), 1),
        slow(an.ConfigurationModel({5: p, 10: 1 - p}), 3),
        (an.ChungLu({p: 1, 2: 1, 3: p}), 2),
        (an.ConfigurationModel({0: 1, 1: p, 3: 1, 4: 1}, "normalized_laplacian"), 1),
        slow(an.ConfigurationModel({5: p, 10: 1 - p}, "laplacian"), 2),
        (an.ConfigurationModel({1: p, 3: 1}, "laplacian"), 1),
        (an.ConfigurationModel({1: 9, 3: p}, "laplacian"), 1),
    ],
    ids=repr,
)
def test_the_edges_in_a_parameter(model, order, end):
    edge, at = model.band_edge() if end else model.lowest_edge(), Rational(1, 3)
    expected = difference(lambda value: model.subs(p, value).bands(80)[end][end], at, order)
    assert_digits(edge.diff(p, order).subs(p, at).evalf(25), expected, 20)


def test_an_edge_that_jumps_has_no_slope_and_no_limit():
    edge = an.ConfigurationModel({3: 1 - p, 40: p}).band_edge()
    assert edge.diff(p).subs(p, 0) is sympy.nan and edge.diff(p).subs(p, 1) > 0
    assert np.isnan(sympy.lambdify(p, edge.diff(p))([0, 0.5] * np.ones(2))).tolist() == [
        True,
        False,
    ]
    assert limit(edge, p, 1) == 2 * sqrt(39)
    with pytest.raises(an.NoClosedForm, match="may jump"):
        limit(edge, p, 0)


def test_rounding_in_float_weights_does_not_pass_for_leaves():
    model, values = an.ConfigurationModel({5: p, 10: 1 - p}, "laplacian"), np.arange(1, 10) / 10
    expected = [model.subs(p, value).bands()[0][0] for value in values]
    assert sympy.lambdify(p, model.lowest_edge())(values) == pytest.approx(expected)


@pytest.mark.parametrize("degree", [c, sympy.Symbol("c", positive=True)])
@pytest.mark.parametrize("variable", [x, sympy.Symbol("x")])
def test_kesten_mckay_tends_to_the_semicircle(degree, variable):
    form = an.ConfigurationModel(degree).closed_form(x=variable)
    found = [
        limit(sqrt(degree) * part.subs(variable, sqrt(degree) * variable), degree, oo)
        for part in (form.inside, form.density)
    ]
    semicircle = sqrt(4 - variable**2) / (2 * pi)
    assert found == [semicircle, sympy.Piecewise((semicircle, variable**2 < 4), (0, True))]


def test_a_limit_at_an_edge_knows_its_side():
    cycle, cubic = (an.ConfigurationModel(degree).closed_form().density for degree in (2, 3))
    assert [limit(cycle, x, 2, side) for side in "-+"] == [oo, 0]
    assert limit(cubic / sqrt(sqrt(8) - x), x, sqrt(8), "-") == 3 * 2 ** Rational(1, 4) / pi
    assert limit(cubic, x, oo) == 0 and limit(cubic, x, 0) == sqrt(2) / (3 * pi)


def cubic(part):
    return getattr(an.ConfigurationModel("5,10").closed_form(), part).subs(z, x + I)


@pytest.mark.slow
@pytest.mark.parametrize("part", ["density", "inside", "h"])
def test_a_series_or_limit_that_would_never_finish_is_refused(part):
    with pytest.raises(an.NoClosedForm, match="model.series"):
        sympy.series(cubic(part), x, 0, 3)
    if part == "density":
        assert limit(x * cubic(part), x, oo) == 0
    else:
        with pytest.raises(an.NoClosedForm, match="model.series"):
            limit(x * cubic(part), x, oo)


@pytest.mark.parametrize("part", ["density", "inside"])
@pytest.mark.parametrize("task", [sympy.integrate, lambda *given: Integral(*given).evalf()])
def test_an_integral_that_would_never_finish_is_refused(task, part):
    with pytest.raises(an.NoClosedForm, match="model.expect"):
        task(cubic(part), (x, 0, 1))


@pytest.mark.slow
def test_a_formula_may_be_evaluated_inside_another_integral():
    model, density = an.ConfigurationModel("5,10"), cubic("density")
    f = implemented_function("f", lambda t: density.subs(x, t).evalf(8))
    expected = model.cdf(1) - model.cdf(0)
    assert float(Integral(f(x), (x, 0, 1)).evalf(3)) == pytest.approx(expected, abs=1e-3)


@pytest.mark.slow
def test_a_limit_in_another_symbol_is_not_stopped():
    density = an.ConfigurationModel("5,10").closed_form().inside
    assert limit(a * density, a, 0) == 0
