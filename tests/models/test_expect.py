"""`expect` against known constants, exact moments, the Cauchy transform and mpmath's quadrature."""

import math

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Abs, I, Piecewise, Rational, exp, log, sqrt

import analytic as an
from analytic.symbols import x
from tests.helpers import assert_digits, number, over_kesten_mckay, weights

MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]
CUBIC, TWO = an.ConfigurationModel(3), an.ConfigurationModel("5,10")
THIRD = Rational(1, 3)
slow = pytest.mark.slow

mp = mpmath.MPContext()
mp.dps = 45


def named(value):
    """An id that is the same in every process."""
    return getattr(value, "__name__", None) or str(value)


@pytest.mark.parametrize(("c", "digits"), [(3, 30), (4, 30), pytest.param(3, 100, marks=slow)])
def test_mckays_constant(c, digits):
    constant = Rational(c - 1) ** (c - 1) / Rational(c * c - 2 * c) ** (Rational(c, 2) - 1)
    for matrix, f in [("laplacian", log(x)), ("normalized_laplacian", log(c * x))]:
        model = an.ConfigurationModel(c, matrix)
        found = sympy.Float(model.expect(f, digits), digits + 5)
        assert abs(found - log(constant).evalf(digits + 5)) < Rational(10) ** -digits
        assert_digits(model.expect(f), log(constant), 13)


@slow
def test_the_semicircle():
    model = an.ChungLu(1)
    assert_digits(model.expect(abs, 30), 8 / (3 * sympy.pi), 30)
    assert_digits(model.expect(sympy.exp, 30), sympy.besseli(1, 2), 30)
    assert_digits(model.expect(log(Abs(sympy.Symbol("x"))), 30), "-0.5", 30)
    assert_digits(model.expect(exp(I * x)), sympy.besselj(1, 2), 12)
    assert_digits(model.expect(1 / sqrt(4 - x**2), 20), 2 / sympy.pi, 20)
    strong = sympy.beta(Rational(1, 20), Rational(3, 2)) * 2 ** Rational(1, 10) / sympy.pi
    assert_digits(model.expect(Abs(x) ** Rational(-9, 10)), strong, 12)


ROUGH = {
    "kink": (Abs(x - THIRD), lambda t: abs(3 * t - 1) / 3, [THIRD]),
    "step": (x > THIRD, lambda t: 1.0 if 3 * t > 1 else 0.0, [THIRD]),
    "logarithm": (log(Abs(3 * x - 1)), lambda t: mpmath.log(abs(3 * t - 1)), [THIRD]),
    "root": (sqrt(sympy.Max(x - 2, 0)), lambda t: max(t - 2, 0) ** 0.5, [2]),
    "faint kink": (1 + Abs(x - 1) / 10**11, lambda t: 1 + abs(t - 1) / 10**11, [1]),
    "smooth kink": (Abs(x - 1) ** 5, lambda t: abs(t - 1) ** 5, [1]),
    "window": (Abs(100 * x - 77) < 1, lambda t: abs(100 * t - 77) < 1, ["0.76", "0.78"]),
    "stairs": (sympy.floor(x) ** 2, lambda t: mpmath.floor(t) ** 2, [-2, -1, 0, 1, 2]),
    "hidden kink": (Abs(exp(x) - 2), lambda t: abs(mpmath.exp(t) - 2), [log(2)]),
}


@pytest.mark.parametrize("digits", [None, pytest.param(30, marks=slow)])
@pytest.mark.parametrize("name", ROUGH)
def test_a_break_anywhere_costs_no_digits(name, digits):
    expression, function, cuts = ROUGH[name]
    with mpmath.workdps(45):
        expected = over_kesten_mckay(function, *map(number, cuts))
    assert_digits(CUBIC.expect(expression, digits), expected, digits or 12)
    assert_digits(CUBIC.expect(function, digits), expected, digits or 12)


@slow
@given(st.floats(-2.8, 2.7), st.floats(0.006, 0.05), st.floats(0, 0.05), st.booleans())
def test_no_window_of_a_thousandth_is_missed(start, width, apart, on_a_curve):
    """Two windows at any distance, as a function, alone or on a smooth background."""
    ends = np.cumsum([start, width, apart, width])

    def f(t):
        return int(ends[0] < t < ends[1]) + int(ends[2] < t < ends[3]) + on_a_curve * t * t

    expected = CUBIC.cdf(ends) @ [-1, 1, -1, 1] + 3 * on_a_curve
    assert CUBIC.expect(f) == pytest.approx(expected, abs=1e-10)


@slow
@pytest.mark.parametrize("place", [x - 1, exp(x - 1) - 1], ids=str)
def test_no_peak_of_a_formula_is_too_narrow(place):
    height = CUBIC.density(1)
    peak = 10**7 * exp(-((10**7 * place) ** 2)) / sqrt(sympy.pi)
    assert_digits(CUBIC.expect(1 + peak), 1 + height, 12)
    assert_digits(CUBIC.expect(Abs(place) < Rational(1, 10**20)), 2e-20 * height, 12)


@slow
def test_cancellation():
    assert CUBIC.expect(sympy.sin(x), 30) == CUBIC.expect(np.sin) == CUBIC.expect(x**2 - 3) == 0
    assert an.ChungLu(1).expect(log(Abs(x)) + sympy.S.Half) == 0
    assert_digits(an.ChungLu(1).expect(log(Abs(x)) + 0.5 + 1e-15), "1e-15", 12)
    assert_digits(CUBIC.expect(sympy.sin(x) + Rational(1, 10**48)), "1e-48", 12)
    series = sum(CUBIC.moment(r) / sympy.factorial(r + 2) for r in range(60))
    assert_digits(CUBIC.expect((exp(x) - 1 - x) / x**2, 20), series, 20)


def check_resolvent(model, digits=None):
    """The mean of 1/(z - x) is G(z), which needs neither bands nor atoms."""
    z = Rational(3, 2) + I
    assert_digits(model.expect(1 / (z - x), digits), model.cauchy_transform(z, 35), digits or 12)


@slow
@given(weights(), st.sampled_from(MATRICES))
def test_any_table(table, matrix):
    model = an.ConfigurationModel(table, matrix)
    check_resolvent(model)
    assert_digits(model.expect(lambda t: t**6), model.moment(6), 12)


@pytest.mark.parametrize("digits", [None, pytest.param(25, marks=slow)])
@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("spelling", ["1", "2", "0,1,5", "1:3,3:1", "1,2", "3:1,40:1e-30"])
def test_hard_tables(spelling, matrix, digits):
    check_resolvent(an.ConfigurationModel(spelling, matrix), digits)


@slow
@pytest.mark.parametrize("nudge", ["0", "1e-9", "-1e-9", "1e-25", "-1e-25"])
def test_an_atom_meets_an_edge(nudge):
    """W'(4) = 0 for the degrees 1 and 4 where q_3 is 1/9."""
    check_resolvent(an.ConfigurationModel({1: 32 + Rational(nudge), 4: 1}), 20)
    check_resolvent(an.ConfigurationModel({1: 32 + Rational(nudge), 4: 1}))


@slow
def test_a_closing_gap_and_a_spike():
    closing = Rational(1003275, 8026891)
    for p in (closing, closing - Rational(1, 10**9)):
        check_resolvent(an.ConfigurationModel({3: 1 - p, 40: p}), 15)
    check_resolvent(an.ChungLu({"1e-9": 1, 5: 1}))


def test_a_narrow_band_may_carry_the_mean():
    model = an.ConfigurationModel({3: 1, 400: "1e-40"})
    assert_digits(model.expect(x**60), model.moment(60), 12)


def test_atoms():
    isolated, pairs = an.ConfigurationModel("0,3"), an.ConfigurationModel(1)
    assert isolated.expect(log(Abs(x))) == isolated.expect(log(x**2), 20) == -math.inf
    assert isolated.expect(sympy.Eq(x, 0)) == isolated.expect(lambda t: t == 0) == 0.5
    assert (pairs.expect(x >= 1), pairs.expect(x > 1)) == (0.5, 0)
    trees = isolated.with_matrix("laplacian").expect(Piecewise((log(x), x > 0), (0, True)))
    assert_digits(trees, log(4 / sqrt(3)) / 2, 12)
    for f in (1 / x, lambda t: math.log(abs(t))):
        with pytest.raises(an.InvalidInput, match="atom"):
            isolated.expect(f)
    stars = an.ConfigurationModel("1:9,10:1")
    atom = stars.hub_eigenvalue(1)
    for f in (log(Abs(x - atom)), x >= atom):
        with pytest.raises(an.InvalidInput, match="atom"):
            stars.expect(f)
    with pytest.raises(an.InvalidInput, match="-oo"):
        pairs.expect(log(Abs(x - 1)) - log(Abs(x + 1)), 20)


@pytest.mark.slow
@pytest.mark.parametrize(
    "f", [1 / x, 1 / Abs(x - 1), x / (x**2 - 1), (8 - x**2) ** -2, lambda t: 1 / t], ids=named
)
def test_divergence(f):
    with pytest.raises(an.NotConverged, match="diverge"):
        CUBIC.expect(f)


@pytest.mark.parametrize(
    "f",
    [
        math.exp,
        np.exp,
        lambda t: t * math.exp(t),
        lambda t: math.floor(t),
        lambda t: mpmath.mpf(math.exp(mpmath.sin(t))),
        lambda t: math.exp(mpmath.sin(t)),
    ],
)
def test_floats_cannot_give_digits(f):
    with pytest.raises(an.InvalidInput, match="leave out digits"):
        CUBIC.expect(f, 25)
    assert np.isfinite(CUBIC.expect(f))


def test_noise_is_refused():
    with pytest.raises(an.NotConverged, match="noisy"):
        CUBIC.expect(lambda t: np.float32(t) ** 2)


@pytest.mark.slow
def test_global_precision_neither_counts_nor_changes():
    below = x < TWO.detectability_threshold()
    with mpmath.workdps(5):
        found = CUBIC.expect(mpmath.exp, 25), CUBIC.expect(below, 25)
        assert mpmath.mp.dps == 5
    assert_digits(found[0], over_kesten_mckay(mp.exp), 25)
    assert_digits(
        found[1], over_kesten_mckay(lambda t: t < number(below.rhs), number(below.rhs)), 25
    )


@pytest.mark.parametrize(
    ("f", "words"),
    [
        ("x**2", "SymPy expression"),
        (None, "SymPy expression"),
        (x * sympy.Symbol("t"), "depends on t"),
        (sympy.DiracDelta(x), "DiracDelta"),
        (sympy.Function("g")(x), "cannot evaluate"),
        (sympy.besselj, "one argument"),
        (math.log, "no finite value"),
        (Piecewise((1, x > 0)), "no finite value"),
        (lambda t: [t], "one number"),
        (lambda t: None, "one number"),
        (exp(x + 1000), "pass digits"),
    ],
    ids=named,
)
def test_refusals(f, words):
    with pytest.raises(an.InvalidInput, match=words):
        CUBIC.expect(f)


def test_refused_models_and_digits():
    with pytest.raises(an.InvalidInput, match="subs"):
        an.ChungLu(sympy.Symbol("c")).expect(x)
    with pytest.raises(an.InvalidInput, match="limit"):
        an.ChungLu("poisson(3)").expect(x, 200)


def test_polynomials_take_the_exact_moments():
    heavy = an.ConfigurationModel("barabasi_albert(2)")
    assert [heavy.expect(f) for f in (0, 2.5, x**2 + x, -(x**4))] == [0, 2.5, 4, -math.inf]
    assert TWO.expect(I * x**2) == 7.5j


@slow
@pytest.mark.parametrize(
    ("spelling", "matrix"),
    [
        ("geometric(2)", "adjacency"),
        ("poisson(1/2)", "laplacian"),
        ("power_law(2.5,2)", "laplacian"),
        ("poisson(3)", "normalized_laplacian"),
    ],
)
def test_families_against_the_transform(spelling, matrix):
    """The poles of a Lorentzian lie under the first path that is tried."""
    model = an.ConfigurationModel(spelling, matrix)
    found = model.expect(1 / ((x - Rational(3, 2)) ** 2 + Rational(1, 16)) / (4 * sympy.pi))
    assert_digits(found, model.density(1.5, 0.25, 20), 12)
    assert model.expect(x <= 1.7) == pytest.approx(model.cdf(1.7), abs=1e-10)


@slow
def test_the_contour_and_the_truncation_agree():
    model = an.ConfigurationModel("poisson(2)")
    assert_digits(model.expect(Abs(x)), model.expect(lambda t: abs(t)), 12)
    series = sum(model.moment(r) / sympy.factorial(r) for r in range(0, 50, 2))
    assert_digits(model.expect(exp(x)), series, 12)
    assert model.expect(log(Abs(x))) == -math.inf
    for matrix in MATRICES[1:]:
        other = an.ConfigurationModel("poisson(1/2)", matrix)
        cut = an.ConfigurationModel(other.degrees.truncate(15), matrix)
        assert_digits(other.expect(sympy.Eq(x, 0)), cut.expect(sympy.Eq(x, 0)), 12)


@slow
def test_a_power_tail():
    heavy = an.ConfigurationModel("barabasi_albert(2)")
    outer = heavy.expect(Piecewise((x**2, x > 1), (0, True)), 14)
    assert_digits(outer, 2 - heavy.expect(Piecewise((x**2, Abs(x - 0.5) < 0.5), (0, True))), 12)
    for f in (exp(x), exp(exp(x)), lambda t: t * t, Abs(x) ** 4.5, x**5):
        with pytest.raises(an.AnalyticError, match="truncate"):
            heavy.expect(f)
    with pytest.raises(an.InvalidInput, match="diverge"):
        an.ConfigurationModel("power_law(2.5)").expect(x**3)


@slow
def test_continuous_degrees():
    k = sympy.Symbol("k")
    uniform = an.ChungLu(an.Degrees.continuous(1, (k, 3, 8)))
    assert_digits(uniform.expect(x**4), uniform.moment(4), 12)
    endless = an.ChungLu(an.Degrees.continuous(k * exp(-k), (k, 0, sympy.oo)))
    assert_digits(endless.expect(1 / (1 + x**2)) / np.pi, endless.density(0, 1), 11)


@pytest.mark.parametrize(
    ("f", "expected"),
    [
        (10**60 * sympy.sin(x) + 1, 1),
        (10**60 * (x * abs(x) + x**2 - 3) + 1, 1),
        (10**200 * (sympy.cosh(x / 10**100) - 1), 1.5),
        (sympy.cosh(35 * x) ** 2 - sympy.sinh(35 * x) ** 2 + x**2, 4),
    ],
    ids=["odd", "kink", "hidden", "hidden beside a term"],
)
def test_terms_that_cancel_lose_no_digits(f, expected):
    assert an.ConfigurationModel(3).expect(f) == pytest.approx(expected, rel=1e-12)


def test_a_mean_that_cancels_too_far_is_refused():
    with pytest.raises(an.NotConverged, match="cancel"):
        an.ConfigurationModel(3).expect(10**900 * sympy.sin(x) + 1)
