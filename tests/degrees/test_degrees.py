from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Rational, S, oo

import analytic as an

a, b, p, k = sympy.symbols("a b p k")
NAN, INF = float("nan"), float("inf")


@pytest.mark.parametrize(
    "source",
    [
        "5:1/2,10:1/2",
        " 10 : 3 , 5 : 3 ",
        "5,10",
        [5, 10, 10, 5],
        np.array([5.0, 10.0]),
        {5: 0.5, 10: "1/2"},
        {"5": Fraction(1, 3), 10.0: Rational(1, 3), 7: 0},
        {5: Decimal("0.1"), 10: np.float32(0.1)},
    ],
)
def test_every_way_to_give_degrees_is_equal(source):
    degrees = an.Degrees(source)
    assert degrees.weights() == {5: S.Half, 10: S.Half}
    assert hash(degrees) == hash(an.Degrees("5,10"))


def test_a_float_is_the_decimal_as_written():
    assert an.Degrees({2: 0.1, 3: 0.9}).pmf(2) == Rational(1, 10)
    assert an.Degrees({2: mpmath.mpf(0.25), 3: 0.75}).pmf(2) == Rational(1, 4)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ({3: -1, 4: 2}, "negative weight"),
        ({3: NAN}, "finite"),
        ({3: INF}, "finite"),
        ({3: 0}, "positive weight"),
        ({}, "positive weight"),
        ({-1: 1}, "negative"),
        ({2.5: 1}, "fractional"),
        ({0: 1}, "mean degree is 0"),
        ({3: 1j}, "real number"),
        ({3: None}, "real number"),
        ({True: 1}, "bool"),
        ([[1, 2]], "flat sequence"),
        ({sympy.Symbol("h"): 1}, "taken"),
        ({sympy.Symbol("n", negative=True): 1}, "negative"),
        ("poisson(0)", "above 0"),
        ("power_law(2)", "above 2"),
        ("barabasi_albert(1.5)", "whole"),
    ],
)
def test_bad_degrees_name_their_cause(source, cause):
    with pytest.raises(an.InvalidInput, match=cause) as caught:
        an.ConfigurationModel(source)
    assert isinstance(caught.value, ValueError) and isinstance(caught.value, an.AnalyticError)


@pytest.mark.parametrize(
    ("degrees", "mean"),
    [
        (an.Degrees.poisson(5), 5),
        (an.Degrees.geometric(3), 3),
        (an.Degrees.barabasi_albert(3), 6),
        (an.Degrees.power_law(4, kmin=2), (sympy.zeta(3) - 1) / (sympy.zeta(4) - 1)),
    ],
)
def test_a_family_sums_to_one_and_has_its_mean(degrees, mean):
    shares = np.array([float(degrees.pmf(j)) for j in range(400)])
    assert shares.sum() == pytest.approx(1, abs=1e-4)
    assert shares @ np.arange(400) == pytest.approx(float(mean), rel=0.011)
    assert float(degrees.mean() - mean) == pytest.approx(0, abs=1e-14)


def test_truncation_keeps_ratios_exact():
    cut = an.Degrees.barabasi_albert(1).truncate(3)
    assert cut.weights() == {1: Rational(20, 27), 2: Rational(5, 27), 3: Rational(2, 27)}
    with pytest.raises(an.InvalidInput, match="no degree above 0"):
        an.Degrees.poisson(1).truncate(0)


def test_symbols_can_be_given_values():
    degrees = an.Degrees({a: p, b: 1 - p})
    assert sympy.expand(degrees.mean()) == a * p + b - b * p
    assert degrees.subs({"a": 5, b: 10, p: 0.5}) == an.Degrees("5,10")
    with pytest.raises(an.InvalidInput, match="negative weight"):
        degrees.subs({p: 2})
    with pytest.raises(an.InvalidInput, match="give values with subs"):
        an.ConfigurationModel(degrees).density(0)


def test_a_density_is_normalised():
    degrees = an.Degrees.continuous(k, (k, 0, 3))
    assert (degrees.mean(), degrees.pmf(1), degrees.pmf(4)) == (2, Rational(2, 9), 0)
    with pytest.raises(an.InvalidInput, match="Chung–Lu"):
        an.ConfigurationModel(degrees)


@pytest.mark.parametrize(
    ("pdf", "interval", "cause"),
    [
        (k - 1, (k, 0, 3), "negative"),
        (1, (k, 0, oo), "normalisable"),
        (k**-2, (k, 1, oo), "no finite mean"),
        (1, (k, 3, 1), "0 <= a < b"),
        (1, (0, 1), "Symbol"),
        ("k", (k, 0, 1), "not a finite number"),
    ],
)
def test_a_bad_density_names_its_cause(pdf, interval, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        an.Degrees.continuous(pdf, interval)
