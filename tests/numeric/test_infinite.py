"""Infinite and continuous supports, against sums and integrals done another way."""

import mpmath
import numpy as np
import pytest
import sympy
from sympy import I, Rational

import analytic as an
from tests.helpers import assert_digits, mp, number

k = sympy.Symbol("k")
FAMILIES = [
    "poisson(5)",
    "poisson(0.1)",
    "geometric(3)",
    "barabasi_albert(1)",
    "barabasi_albert(3)",
    "power_law(2.1)",
    "power_law(3,2)",
]
DENSITIES = [
    (1, (k, 2, 6)),
    (sympy.exp(-k), (k, 0, sympy.oo)),
    (k ** Rational(-5, 2), (k, 1, sympy.oo)),
]
MODELS = [an.ConfigurationModel(s) for s in FAMILIES] + [an.ChungLu("power_law(2.5)")]
MODELS += [an.ChungLu(an.Degrees.continuous(*density)) for density in DENSITIES]


@pytest.mark.parametrize(("spelling", "kmax"), [("poisson(5)", 120), ("geometric(1)", 220)])
def test_a_light_tail_is_the_limit_of_its_truncations(spelling, kmax):
    model = an.ConfigurationModel(spelling)
    cut = an.ConfigurationModel(model.degrees.truncate(kmax))
    for x, eps in [(1, 0), ("2.5", "0.01"), (0, "0.1")]:
        assert_digits(model.density(x, eps, 50), cut.density(x, eps, 50), 50)


@pytest.mark.parametrize("z", [1 + I / 100, Rational(81, 2) + I / 10, 1000 + I, 30 * I])
def test_a_power_tail_is_summed_to_the_end(z):
    model = an.ConfigurationModel("barabasi_albert(3)")
    u = 1 / number(model.message(z, 50))
    # The sum over k >= 2 of 4 u/((k + 2)(k + 3)(u - k)), by partial fractions
    mu_q = (
        4
        * u
        * (
            (mp.psi(0, 2 - u) - mp.psi(0, 4)) / (u + 2)
            - (mp.psi(0, 2 - u) - mp.psi(0, 5)) / (u + 3)
        )
    )
    assert_digits(mu_q * u, number(z) ** 2, 48)


@pytest.mark.parametrize("x", ["0.5", "4.2"])
@pytest.mark.slow
def test_a_uniform_density_against_its_logarithms(x):
    model = an.ChungLu(an.Degrees.continuous(1, (k, 2, 6)))
    u = 1 / number(model.message(x, 40))
    logarithm = mp.log(u - 2) - mp.log(u - 6)
    assert_digits(u * u * (u * logarithm - 4) / 16, mp.mpf(x) ** 2, 39)
    assert_digits(model.density(x, digits=40), -(u * logarithm / 4).imag / (mp.pi * mp.mpf(x)), 38)


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.slow
def test_floats_agree_with_arbitrary_precision_on_both_axes_and_off_them(model):
    z = np.array([0.75, 3, 1.5 + 0.01j, 0.5j, 20j, 25 + 1j, 2.0**-30, 2.0**40 + 1j])
    exact = [Rational(value.real) + I * Rational(value.imag) for value in z]
    slow = model.cauchy_transform(exact, 20).astype(complex)
    assert (abs(model.cauchy_transform(z) - slow) <= 1e-12 * np.maximum(1, abs(slow))).all()
    assert (slow.imag <= 0).all()


@pytest.mark.parametrize("spelling", ["barabasi_albert(3)", "power_law(3,2)"])
def test_the_density_is_continuous_at_the_origin(spelling):
    model = an.ConfigurationModel(spelling)
    assert_digits(model.density("1e-200", digits=30), model.density(0, digits=30), 30)
    assert model.density(1e200, 1) == 0


@pytest.mark.slow
def test_a_hole_in_the_expected_degrees_opens_a_gap():
    pdf = sympy.Piecewise((1, k < 2), (0, k < 40), (Rational(1, 1000), True))
    model = an.ChungLu(an.Degrees.continuous(pdf, (k, 1, 41)))
    assert len(model.bands()) == 3
    assert model.integrated_moment(0) == pytest.approx(1, abs=1e-10)
    lower, upper = model.edge_bounds()
    assert lower < model.band_edge().evalf() < upper


@pytest.mark.parametrize(
    ("pdf", "top"),
    [
        (sympy.exp(-(sympy.log(k) ** 2) / 2) / k, sympy.oo),
        (k / (1 + sympy.exp(k - 5)), sympy.oo),
        (k * sympy.exp(-2 * (k - 50) ** 2), 100),
    ],
)
@pytest.mark.slow
def test_a_density_that_sympy_cannot_integrate(pdf, top):
    model, f = an.ChungLu(an.Degrees.continuous(pdf, (k, 0, top))), sympy.lambdify(k, pdf, "mpmath")
    cuts = [0, 1, 10, 49, 50, 51, 100, *[1000, 10**5] * (top != 100)]
    inverse, total, first = (mpmath.quad(lambda v, n=n: f(v) * v**n, cuts) for n in (-1, 0, 1))
    expected = float(inverse / total * mpmath.sqrt(first / total) / mpmath.pi)
    assert model.density([0, 1e-9]) == pytest.approx(expected, rel=1e-6)
    assert float(model.degrees.mean()) == pytest.approx(float(first / total))


@pytest.mark.parametrize(
    ("pdf", "ends", "centre", "width"),
    [
        (sympy.exp(-k) + sympy.exp(-((k - 370) ** 2)) / 100, (0, 1000), 370, 1),
        (sympy.exp(-k) + sympy.exp(-((k - 100) ** 2)) / 100, (0, sympy.oo), 100, 1),
        (1 + 1000 * sympy.exp(-(10**6) * (k - Rational(237, 100)) ** 2), (1, 5), 2.37, 0.001),
    ],
)
@pytest.mark.slow
def test_a_peak_between_the_nodes_of_a_quadrature_is_found(pdf, ends, centre, width):
    model = an.ChungLu(an.Degrees.continuous(pdf, (k, *ends)))
    # Gauss and Legendre's rule, on cells that are told where the peak is
    cuts = np.linspace(ends[0], float(min(ends[1], 1000)), 1001)
    cuts = np.union1d(cuts, centre + width * np.arange(-8, 9))
    nodes, sizes = np.polynomial.legendre.leggauss(20)
    degree = cuts[:-1, None] + np.diff(cuts)[:, None] * (nodes + 1) / 2
    p = sympy.lambdify(k, pdf)(degree) * np.diff(cuts)[:, None] * sizes
    p /= p.sum()
    mean, z, h = (degree * p).sum(), 1 + 0.5j, 0
    for _ in range(300):
        h = (degree * p / (1 - degree * h)).sum() / (mean * z**2)
    assert model.cauchy_transform(z) == pytest.approx((p / (1 - degree * h)).sum() / z, abs=1e-12)
    assert float(model.moment(2)) == pytest.approx(mean, rel=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS[-4:-1], ids=repr)
def test_an_open_sum_or_integral_evaluates_at_a_complex_message(model):
    z = 2 + I / 2
    left, right = model.equation().subs(an.symbols.z, z).args
    at = {an.symbols.h: sympy.sympify(model.message(z, 25))}
    assert complex(right.subs(at).evalf(16)) == pytest.approx(complex(left.subs(at)), rel=1e-14)
