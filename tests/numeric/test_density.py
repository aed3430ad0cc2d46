import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational

import analytic as an
from analytic.numeric import floats, precise
from tests.helpers import assert_digits, fractions, kesten_mckay, models, mp, number

PAPER = an.ConfigurationModel("5,10")
EPS = st.sampled_from([0, 1e-300, 1e-14, 1e-8, 1e-3, 0.1, 10])


@pytest.mark.parametrize("digits", [15, 30, 100])
@pytest.mark.parametrize("eps", ["0", "1e-30", "0.01", "10"])
@pytest.mark.parametrize(
    "x", ["0", "1e-20", "-1.5", "3." + "9" * 25, "4", "4." + "0" * 24 + "1", "5", "1e20"]
)
def test_every_digit_is_right(x, eps, digits):
    with mp.workdps(300):
        expected = -kesten_mckay(5, mp.mpc(x, eps)).imag / mp.pi
        assert_digits(an.ConfigurationModel(5).density(x, eps, digits), expected, digits)


@given(models(), fractions(-12, 12), EPS)
def test_symmetric_and_never_negative(model, x, eps):
    assert model.density(x, eps, 20) == model.density(-x, eps, 20) >= 0
    assert model.density(x, eps) == model.density(-x, eps) >= 0


@given(models(), fractions(-12, 12), fractions("1/1000", 5))
def test_the_message_solves_the_equation_and_obeys_the_root_rule(model, x, y):
    point = Rational(x) + sympy.I * Rational(y)
    z, h = number(point), number(model.message(point, 40))
    assert (z * h).imag < 0
    assert_digits(
        sum(number(q) / (1 - number(k) * h) for k, q in model.excess().items()), z * z * h, 33
    )
    assert number(model.message(point.conjugate(), 40)) == h.conjugate()


@given(models(12, 300), EPS)
def test_floats_are_within_their_tolerance(model, eps):
    x = np.linspace(0, 1.1 * model.bands()[-1][1], 15)
    exact = model.density([Rational(value) for value in x], eps, 20).astype(float)
    assert (abs(model.density(x, eps) - exact) <= 1e-12 * np.maximum(1, exact)).all()


@pytest.mark.parametrize(
    "x",
    [
        2,
        np.int8(2),
        [[1, 2], [3, 100]],
        np.arange(6, dtype=np.uint8).reshape(1, 2, 3),
        [],
        np.array(2.0),
    ],
)
def test_any_shape_comes_back(x):
    flat = [PAPER.density(float(value)) for value in np.ravel(x)]
    for digits in (None, 20):
        found = PAPER.density(x, digits=digits)
        assert np.shape(found) == np.shape(x)
        assert [float(value) for value in np.ravel(found)] == pytest.approx(flat, abs=1e-14)


def test_both_half_planes_and_the_axis():
    z = np.array([1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j, 2j, -2j, 1, -1, 7, -7])
    expected = [
        complex(kesten_mckay(3, mp.mpc(value) + (1e-100j if not value.imag else 0))) for value in z
    ]
    model = an.ConfigurationModel(3)
    np.testing.assert_allclose(model.cauchy_transform(z), expected, atol=1e-14)
    np.testing.assert_allclose(model.cauchy_transform(z, 20).astype(complex), expected, atol=1e-15)


def test_a_wrong_proposal_is_caught_and_the_fallback_answers(monkeypatch):
    x = np.linspace(0, 7, 15)
    expected, newton = PAPER.density(x, 0.01), floats._newton
    solve, fallbacks = precise.solve, []

    def counted(*arguments):
        fallbacks.append(arguments)
        return solve(*arguments)

    def unphysical(q, s, start, steps, tolerance):
        return newton(q, s, np.full_like(start, 5 + 0j), 40, tolerance)

    monkeypatch.setattr(floats, "_newton", unphysical)
    monkeypatch.setattr(precise, "solve", counted)
    np.testing.assert_allclose(PAPER.density(x, 0.01), expected, atol=1e-13)
    assert fallbacks


def test_an_unsettled_value_is_never_returned(monkeypatch):
    monkeypatch.setattr("analytic.numeric.precise._newton", lambda *_: None)
    with pytest.raises(an.NotConverged, match="x = 1"):
        PAPER.density(1, digits=20)


def test_at_the_exact_edge():
    assert PAPER.density(PAPER.band_edge(), digits=20) == 0
    assert an.ConfigurationModel(3).density(sympy.sqrt(8), digits=20) == 0
    assert an.ConfigurationModel(2).density(2) == np.inf
