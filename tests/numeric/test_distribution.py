"""A spectrum that gives only its G and its range inherits `cdf`, `ppf`, `rvs` and `expect`."""

import gmpy2
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats
from sympy import Rational, cos, exp, log, sqrt

import analytic as an
from analytic.core.precision import working
from analytic.models import distribution
from analytic.numeric.distribution.lines import Cumulative
from analytic.numeric.distribution.measure import SpectralMeasure
from analytic.numeric.means import routes
from analytic.numeric.means.accuracy import Accuracy
from analytic.numeric.means.integrand import integrand_of
from analytic.symbols import x


class Mixed(SpectralMeasure):
    """A semicircle on [-2, 2] and some atoms, all of the same mass."""

    ends = bulk = (-4.0, 4.0)

    def __init__(self, atoms):
        self.atoms, self.mass, self.asked = atoms, 1 / (len(atoms) + 1), 0

    def transform(self, z, root):
        band = 2 / (z + root(z - 2) * root(z + 2))
        return (band + sum(1 / (z - atom) for atom in self.atoms)) / (len(self.atoms) + 1)

    def in_floats(self, z, wanted):
        self.asked += len(z)
        sizes = 2 / (1 + abs(z)) + sum(1 / abs(z - atom) for atom in self.atoms)
        return self.transform(z, np.sqrt), 1e-15 * sizes

    def to_bits(self, z, bits):
        with working(2 * bits):
            return [self.transform(+point, gmpy2.sqrt) for point in z]

    def cdf(self, points):
        jumps = sum(np.asarray(points) >= atom for atom in self.atoms)
        return self.mass * (stats.semicircular(scale=2).cdf(points) + jumps)


atoms = st.lists(st.integers(-30, 30).map(lambda n: n / 8), max_size=3, unique=True)
offsets = st.sampled_from([0, 1e-15, -1e-15, 1e-9, -1e-9, 1e-4, -1e-4, 0.3])


@settings(max_examples=25)
@given(atoms, offsets)
def test_the_cdf_at_and_beside_every_atom_and_edge(atoms, offset):
    measure, points = Mixed(atoms), np.array([*atoms, -2, 2, 0.1]) + offset
    found = distribution.shares(Cumulative(measure, 0, 1e-11), points)
    np.testing.assert_allclose(found, measure.cdf(points), rtol=0, atol=1e-10)


@settings(max_examples=15)
@given(atoms, st.lists(st.floats(1e-6, 1 - 1e-6), min_size=1, max_size=5))
def test_a_quantile_is_the_least_point_that_reaches_its_level(atoms, levels):
    measure, levels = Mixed(atoms), np.array(levels)
    found = distribution.quantiles(Cumulative(measure, 0, 1e-11), levels)
    assert (measure.cdf(found) >= levels - 1e-10).all()
    assert (measure.cdf(found - 1e-6) < levels).all()


def test_draws_fall_on_the_atoms():
    draws = distribution.draws(Cumulative(Mixed([0.375, 3]), 0, 1e-8), 3000, 1)
    assert [np.mean(draws == atom) for atom in (0.375, 3)] == pytest.approx([1 / 3] * 2, abs=0.03)
    assert stats.kstest(draws[~np.isin(draws, [0.375, 3])], "semicircular", (0, 2)).pvalue > 0.01


@pytest.mark.parametrize("eps", [0, 0.1])
def test_a_long_cdf_shares_its_values_of_g(eps):
    measure, points = Mixed([-3, 0.01, 1]), np.linspace(-4, 4, 100_001) + 1e-7
    found = distribution.shares(Cumulative(measure, eps, 1e-9), points)
    assert measure.asked < 4 * len(points)  # A point by itself takes about 40.
    alone = distribution.shares(Cumulative(measure, eps, 1e-11), points[::997])
    np.testing.assert_allclose(
        found[::997], alone if eps else measure.cdf(points[::997]), atol=1e-8
    )


@settings(max_examples=30)
@given(
    atoms,
    st.sampled_from([1, x, exp(x / 2), cos(3 * x), 1 / (1 + 9 * x**2), exp(-(x**2))]),
    st.sampled_from([abs, lambda t: sqrt(abs(t)), lambda t: log(1 + t**2), sympy.Heaviside]),
    st.integers(-2, 2),
)
def test_a_smooth_function_times_one_with_a_break(atoms, smooth, broken, place):
    measure, f = Mixed(atoms), 2 + smooth * broken(x - place)
    function = sympy.lambdify(x, f)
    band = integrate.quad(
        lambda t: function(2 * np.cos(t)) * np.sin(t) ** 2 * 2 / np.pi,
        0,
        np.pi,
        points=[np.arccos(place / 2)],
        epsabs=1e-12,
        limit=200,
    )[0]
    expected = measure.mass * (band + sum(map(function, atoms)))
    found = routes.mean(measure, integrand_of(f, False), Accuracy(40))
    assert float(found) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("width", [1, Rational(1, 100), Rational(1, 10**6)])
@pytest.mark.parametrize("power", [1, 2])
def test_no_path_passes_above_a_pole(width, power):
    model = an.ConfigurationModel("2,5")
    f = 1 + (width / ((x - 1) ** 2 + width**2)) ** power * width ** (power - 1)
    # The mean of the square follows from the derivative in the width.
    step = width * Rational(1, 10**20)
    a, b = (sympy.pi * model.density(1, width + s, 60) / (width + s) for s in (0, step))
    mean = width * a if power == 1 else width**2 * (a - b) / step / 2
    assert model.expect(f) == pytest.approx(1 + float(mean), rel=1e-11)


u = sympy.Symbol("u", real=True)
#: Peaks that a path far above them does not feel, with their areas.
PEAKS = [
    (1 / sympy.cosh(u) ** 2, 2),
    (u**2 / sympy.cosh(u), sympy.pi**3 / 4),
    (exp(u) / (1 + exp(u)) ** 2, 1),
    (u**2 / (1 + u**2) ** 4, sympy.pi / 16),
    (sympy.tanh(u + 1) - sympy.tanh(u - 1), 4),
]


@pytest.mark.slow
@pytest.mark.parametrize(("peak", "area"), PEAKS, ids=str)
@pytest.mark.parametrize("sharpness", [10**4, 10**7])
def test_a_narrow_peak_on_a_background_is_right_or_refused(peak, area, sharpness):
    f = 1 + sharpness * peak.subs(u, sharpness * (x - Rational(7, 10)))
    model, true = an.ConfigurationModel(3), an.Ensemble("3,4")
    assert model.expect(f) == pytest.approx(1 + float(area) * model.density(0.7), rel=1e-7)
    with pytest.raises(an.NotConverged, match="varies too fast"):
        true.expect(f)


@pytest.mark.parametrize("matrix", ["adjacency", "laplacian", "normalized_laplacian"])
@pytest.mark.parametrize("degrees", ["1:0.9,10:0.1", "0,2,3"])
def test_quantiles_are_floats_between_whole_ends(degrees, matrix):
    model, levels = an.ConfigurationModel(degrees, matrix), np.linspace(0.05, 0.95, 7)
    points = model.ppf(levels)
    assert (model.cdf(points) >= levels - 1e-10).all() and (model.cdf(points - 1e-6) < levels).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    "f",
    [
        log(1 + exp(-x)),
        sqrt(1 + exp(-3 * x)) / (1 + exp(-3 * x)),
        log(2 + sympy.tanh(x)),
        1 / (1 + exp(50 * (x - 1))),
        exp(-(10**4) * (x - 1) ** 2),
    ],
    ids=str,
)
def test_functions_of_statistical_physics_over_an_unbounded_spectrum(f):
    """Far out on a path, some of their values have parts of vastly different sizes."""
    expected = an.ConfigurationModel(an.Degrees("poisson(1/2)").truncate(16)).expect(f)
    for model in an.ConfigurationModel, an.StructuredModel.disordered:
        assert model("poisson(1/2)").expect(f) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("build", [lambda model: model, an.Ensemble])
def test_a_spectrum_that_is_one_point(build):
    spectrum = build(an.StructuredModel.disordered("2,3", weights=0))
    assert spectrum.cdf([-0.1, 0, 0.1]) == pytest.approx([0, 1, 1], abs=1e-6)
    assert spectrum.expect(1 / (2 + cos(x))) == pytest.approx(1 / 3, abs=1e-6)
