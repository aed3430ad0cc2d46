import pytest
import sympy
from hypothesis import given
from sympy import Rational

import analytic as an
from analytic.symbols import h, z
from tests.helpers import assert_digits, models, mp, number

a, b, c, p = sympy.symbols("a b c p")


def test_the_equation_of_the_paper():
    right = Rational(1, 3) / (1 - 4 * h) + Rational(2, 3) / (1 - 9 * h)
    assert an.ConfigurationModel("5,10").equation() == sympy.Eq(z**2 * h, right)
    right = Rational(1, 3) / (1 - 5 * h) + Rational(2, 3) / (1 - 10 * h)
    assert an.ChungLu("5,10").equation() == sympy.Eq(z**2 * h, right)


def assert_is_the_cleared_equation(model, m):
    polynomial, (left, right) = model.polynomial(), model.equation().args
    assert (polynomial.gens, polynomial.degree()) == ((h,), m + 1)
    poles = sympy.prod(1 - k * h for k in model.excess())
    assert not sympy.cancel(polynomial.as_expr() / (poles * (left - right))).has(h, z)
    content, factors = sympy.factor_list(polynomial.as_expr())
    assert abs(content) == 1 and [power for _, power in factors] == [1]


@given(models(4))
def test_the_polynomial_has_no_spurious_factor(model):
    assert_is_the_cleared_equation(model, len(set(model.excess()) - {0}))


@pytest.mark.parametrize(
    ("model", "m"),
    [
        (an.ConfigurationModel({c: 1}), 1),
        (an.ConfigurationModel({a: p, b: 1 - p}), 2),
        (an.ConfigurationModel(1), 0),
        (an.ConfigurationModel({0: a, 1: b, 4: c}), 1),
        (an.ChungLu("2.5,7"), 2),
        (an.ChungLu({a / 2: p, "1/3": 1 - p}), 2),
    ],
)
def test_symbols_leaves_and_fractional_degrees(model, m):
    assert_is_the_cleared_equation(model, m)


@pytest.mark.parametrize(
    ("spelling", "function"),
    [
        ("poisson(5)", sympy.hyper),
        ("geometric(3)", sympy.lerchphi),
        ("barabasi_albert(3)", sympy.polygamma),
        ("power_law(4,2)", sympy.polygamma),
    ],
)
@pytest.mark.parametrize("kind", [an.ConfigurationModel, an.ChungLu])
@pytest.mark.slow
def test_special_functions_equal_their_sums(kind, spelling, function):
    model, at = kind(spelling), Rational(-1, 3) + sympy.I / 2
    law, k = model.degrees.law, sympy.Symbol("k")
    shape = sympy.lambdify(k, law.shape(k), [{"factorial": mp.factorial, "mpf": mp.mpf}, "mpmath"])
    point, span = number(at), [int(law.first), mp.inf]
    with mp.workdps(30):
        over_p = mp.nsum(lambda j: shape(j) / (1 - j * point), span) / number(law.total())
        span[0] = max(1, span[0])
        over_q = mp.nsum(lambda j: j * shape(j) / (1 - (j - model.shift) * point), span)
        over_q /= number(law.total() * law.moment(1))
    for formula, expected in (
        (model.equation().rhs, over_q),
        (model.generating_function(), over_p),
    ):
        assert formula.has(function)
        assert_digits(mp.mpc(complex(formula.subs(h, at).evalf(20))), expected, 14)


@pytest.mark.parametrize("method", ["polynomial", "edge_polynomial", "bands", "closed_form"])
def test_infinite_support_points_to_truncate(method):
    model = an.ConfigurationModel("poisson(5)")
    with pytest.raises(an.AnalyticError, match="truncate"):
        getattr(model, method)()
    assert model.band_edge() == sympy.oo
