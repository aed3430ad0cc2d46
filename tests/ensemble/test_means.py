"""Means, the cdf and whole curves of the true spectrum, against finite trees and samples."""

import re

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Piecewise, Rational, cos, exp, log, sin, sqrt

import analytic as an
from analytic.errors import InvalidInput, NotConverged
from analytic.symbols import x
from tests.helpers import path_eigenvalues

S, slow = an.StructuredModel, pytest.mark.slow
#: Paths, which go on at each step with the probability 1/5.
PATHS = "1:8,2:1"


def positive(f):
    return Piecewise((f, x > 0), (0, True))


def paths(matrix):
    """The eigenvalues of the paths, and their masses."""
    values, masses = [], []
    for n in range(2, 30):
        values += list(path_eigenvalues(n, matrix).round(14))
        masses += [4 / 9 * 0.8 * 0.2 ** (n - 2)] * n
    return np.array(values), np.array(masses)


def close(value, tolerance=1e-6):
    return pytest.approx(value, rel=tolerance, abs=tolerance)


@pytest.mark.parametrize(
    ("matrix", "f"),
    [
        ("adjacency", abs(x) - 3 * x**2 + exp(x)),
        ("adjacency", x * exp(-2 * x) + cos(x)),
        ("adjacency", 1 / (1 + x**2) + x**3 / ((x - 1) ** 2 + Rational(1, 100))),
        ("adjacency", exp(-(x**2)) + log(1 + x**2) + 1 / (1 + x**2) ** 2),
        ("laplacian", 1 / (1 + exp(3 * x - 4)) + sqrt(1 + x)),
        ("normalized_laplacian", cos(x) / (2 + x) + abs(x - 1)),
        ("laplacian", exp(-30 * x) + exp(8 * x) / 10**9),
        pytest.param("adjacency", positive(log(x) ** 2 + 1 / sqrt(x)), marks=slow),
        pytest.param("adjacency", sqrt(x), marks=slow),
        pytest.param("laplacian", positive(log(x)), marks=slow),
        pytest.param("laplacian", positive(1 / x), marks=slow),
        pytest.param("laplacian", sqrt(x) + log(1 + x), marks=slow),
        pytest.param("normalized_laplacian", abs(x - 1) + positive(x * log(x)), marks=slow),
    ],
    ids=str,
)
def test_means_over_paths(matrix, f):
    values, masses = paths(matrix)
    function = sympy.lambdify(x, f, "mpmath")
    expected = complex(masses @ [function(value) for value in values])
    assert an.Ensemble(PATHS, matrix).expect(f) == close(expected)


@slow
def test_the_eigenvalues_of_each_poisson_tree_multiply_to_its_size():
    c = Rational(1, 4)
    trees = (
        n ** (n - 2) * c ** (n - 1) * exp(-c * n) / sympy.factorial(n) * log(n)
        for n in range(2, 60)
    )
    true = an.Ensemble(an.ChungLu(c), "laplacian")
    assert true.expect(positive(log(x))) == close(float(sum(trees)))


@pytest.mark.parametrize(
    ("degrees", "matrix"),
    [
        ("poisson(2)", "adjacency"),
        ("geometric(1)", "normalized_laplacian"),
        pytest.param("poisson(2)", "laplacian", marks=slow),
    ],
)
def test_smooth_means_without_a_largest_degree(degrees, matrix):
    """Those of the truncation take closed paths, where these take open ones or the moments."""
    whole, cut = (an.Ensemble(d, matrix) for d in (degrees, an.Degrees(degrees).truncate(30)))
    for f in (1 / (1 + x**2), exp(-(x**2)), log(1 + x**2), cos(x)):
        assert whole.expect(f) == close(cut.expect(f), 2e-6)
    assert whole.expect(1 / (1 + x**2)) == close(np.pi * whole.density(0, 1))


@slow
def test_an_oscillation_over_a_heavy_tail():
    """Cauchy energies broaden the clean spectrum, which damps its Fourier transform."""
    clean = an.ConfigurationModel(3).expect(cos(x))
    true = an.Ensemble(S.disordered(3, energies="cauchy(0,1)"))
    assert true.expect(cos(x)) == close(clean / np.e)


@pytest.mark.parametrize("degrees", [2, 3, "1,3", "poisson(2)"])
def test_random_weights_keep_the_symmetry_and_the_nullity(degrees):
    true, atom = an.Ensemble(S.disordered(degrees, "normal(0,1)")), an.Ensemble(degrees).nullity()
    assert true.expect(x >= 0) == true.cdf(0) == close(float(1 + atom) / 2, 1e-12)
    assert true.expect(x > 0) == close(float(1 - atom) / 2, 1e-12)


@slow
@pytest.mark.parametrize("f", [x > 1, sympy.sign(x - 1), x <= -1], ids=str)
def test_a_bounded_function_is_never_said_to_diverge(f):
    with pytest.raises(NotConverged, match="near x") as caught:
        an.Ensemble("1,3").expect(f, 1e-8)
    assert "diverge" not in str(caught.value)


@pytest.mark.slow
def test_quantiles_and_draws_follow_the_cdf():
    true, levels = an.Ensemble("5,10"), np.array([0.1, 0.5, 0.7])
    assert true.cdf(true.ppf(levels)) == close(levels, 3e-6)
    draws = an.Ensemble(PATHS).rvs(2000, seed=1, eps=0.3, tolerance=1e-4)
    points = np.array([-5, -1, 0.2, 1.4])
    expected = an.Ensemble(PATHS).cdf(points, eps=0.3)
    assert (draws[:, None] <= points).mean(axis=0) == pytest.approx(expected, abs=0.03)
    with pytest.raises(InvalidInput, match="above 0 and below 1"):
        true.ppf(1)


def test_known_means():
    assert an.Ensemble("5,10").expect(abs(x), tolerance=1e-8) == close(2.3023900, 3e-8)
    mckay = np.log(4 / np.sqrt(3))
    assert an.Ensemble(3, "laplacian").expect(positive(log(x))) == close(mckay, 1e-12)
    assert an.Ensemble(S.bipartite(1, 4)).expect(abs(x)) == close(0.8, 1e-12)


def test_an_exponential_over_unbounded_degrees_is_its_series():
    true = an.Ensemble("poisson(2)")
    series = sum(true.moment(r) / sympy.factorial(r) for r in range(0, 40, 2))
    assert true.expect(exp(x)) == close(float(series))


@slow
def test_random_signs_change_no_mean():
    signed, plain = an.Ensemble(S.disordered("1,3", weights={1: 1, -1: 2})), an.Ensemble("1,3")
    f = abs(x) + exp(x) + positive(log(x))
    assert signed.expect(f, 1e-4) == close(plain.expect(f, 1e-4), 2e-4)


@slow
@pytest.mark.parametrize(
    ("model", "f"),
    [
        (an.ConfigurationModel("1,2,4", matrix="laplacian"), positive(log(x))),
        (an.ConfigurationModel("power_law(2.5)", matrix="laplacian"), exp(-x)),
        (S.disordered(3, energies={0: 2, 3: 1}), positive(x)),
    ],
)
def test_means_of_samples(model, f):
    samples = [an.Network.sample(model, 500, seed=seed).eigenvalues() for seed in range(8)]
    values = np.concatenate(samples).round(9)
    with np.errstate(all="ignore"):
        sampled = sympy.lambdify(x, f)(values).mean()
    assert an.Ensemble(model).expect(f, 1e-3) == close(sampled, 0.025)


@pytest.mark.parametrize(
    ("model", "f", "error", "words"),
    [
        (PATHS, log(abs(x)), InvalidInput, "atom at x = 0"),
        (S.bipartite(1, 4), log(abs(x)), InvalidInput, "atom"),
        ("5,10", positive(1 / x), InvalidInput, "pole"),
        ("5,10", 1 / (x - 1), InvalidInput, "pole"),
        ("5,10", abs(x) * abs(x - 1), InvalidInput, "one break"),
        ("5,10", abs(x**2 - 1), InvalidInput, "one break"),
        ("5,10", sympy.floor(x), InvalidInput, "one break"),
        ("5,10", (1 + x) ** 10**6, InvalidInput, "no power"),
        ("5,10", "x", InvalidInput, "SymPy expression"),
        ("5,10", np.exp, InvalidInput, "SymPy expression"),
        ("power_law(2.5)", x**4, InvalidInput, "diverges"),
        ("power_law(30)", exp(x), NotConverged, "grows too fast"),
        pytest.param(
            S.disordered(3, energies="cauchy(0,1)"), abs(x), InvalidInput, "diverge", marks=slow
        ),
        pytest.param(
            S.disordered(2, weights={1: 1, 3: 1}), log(abs(x)), NotConverged, "Dyson", marks=slow
        ),
        pytest.param(
            S.disordered("1,3", weights={1: 1, "1e-9": 1}),
            positive(log(x)),
            NotConverged,
            "near",
            marks=slow,
        ),
    ],
    ids=str,
)
def test_refusals(model, f, error, words):
    with pytest.raises(error, match=words):
        an.Ensemble(model).expect(f)


@slow
@pytest.mark.parametrize("matrix", ["adjacency", "laplacian"])
def test_cdf_of_paths(matrix):
    values, masses = paths(matrix)
    points = np.array([[-np.inf, -1e9, 1, 0.3], [-2, 1e4, 1e300, np.inf]])
    expected = 0.5 + np.arctan((points[..., None] - values) / 0.2) @ masses / np.pi
    assert an.Ensemble(PATHS, matrix).cdf(points, eps=0.2) == close(expected)


@slow
@pytest.mark.parametrize(("w", "tolerance"), [("1.2", 1e-3), ("1.4", 3e-3)])
def test_weak_disorder_does_not_hide_dysons_singularity(w, tolerance):
    """The chain looks clean until y is about the variance of log w."""
    true = an.Ensemble(S.disordered(2, weights={1: 1, w: 1}))
    with pytest.raises(NotConverged, match="Dyson"):
        true.expect(log(abs(x)), tolerance)


@slow
def test_thouless_formula_for_a_nearly_clean_chain():
    true = an.Ensemble(S.disordered(2, weights={1: 1, "1.003": 1}))
    assert true.expect(log(abs(x)), 1e-3) == close(np.log(1.003) / 2, 1e-3)


def test_a_probability_of_return():
    true = an.Ensemble("3,4", "normalized_laplacian")
    for f in ((1 - x) ** 40, sympy.expand((1.0 - x) ** 40)):
        assert true.expect(f) == pytest.approx(0.000316989, abs=1e-9)


def test_a_probability_of_return_with_unbounded_degrees():
    degrees = an.Degrees("poisson(3)")
    whole, cut = (an.Ensemble(d, "normalized_laplacian") for d in (degrees, degrees.truncate(30)))
    assert whole.expect((1 - x) ** 8) == close(cut.expect((1 - x) ** 8))


@pytest.mark.parametrize("degrees", ["poisson(3)", "power_law(3.5)"])
def test_any_power_has_a_mean_within_0_and_2(degrees):
    true = an.Ensemble(degrees, "normalized_laplacian")
    assert true.expect(x**4) == close(float(true.moment(4).evalf()))


@pytest.mark.slow
@settings(max_examples=12)
@given(
    st.integers(20, 45),
    st.sampled_from([1, sqrt(2), sympy.pi, Rational(1, 3)]),
    st.sampled_from([1, exp(-x), exp(x / 3), cos(x), sin(2 * x)]),
    st.booleans(),
)
def test_a_polynomial_whose_terms_cancel(n, c, factor, expanded):
    values, masses = paths("normalized_laplacian")
    f = c * (1 - x) ** n * factor
    expected = masses @ sympy.lambdify(x, f)(values)
    true = an.Ensemble(PATHS, "normalized_laplacian")
    assert true.expect(sympy.expand(f) if expanded else f) == close(expected)


@pytest.mark.parametrize("size", [10**4, 10**12, 10**20])
@pytest.mark.parametrize("matrix", ["adjacency", "laplacian"])
def test_large_terms_that_cancel(size, matrix):
    true = an.Ensemble("3,4", matrix)
    for f in (exp(x / size) - 1, 1 - exp(-x / size), sin(x / size)):
        series = sympy.Poly(size * f.series(x, 0, 4).removeO(), x)
        expected = sum(c * true.moment(n) for (n,), c in series.terms())
        assert true.expect(size * f) == close(float(expected))


def test_breaks_that_cancel_are_right_or_refused():
    true, nothing = (
        an.Ensemble("5,10"),
        abs(x - 1) - Piecewise((2 * x - 2, x > 1), (0, True)) + x - 1,
    )
    assert true.expect(100 * nothing + 1) == close(1)
    with pytest.raises(NotConverged, match="cancel"):
        true.expect(10**14 * nothing + 1)


@pytest.mark.parametrize(
    ("matrix", "points"),
    [
        ("adjacency", [-2.5, -1e-9, 0, 1e-9, 0.2, 3]),
        ("laplacian", [-np.inf, -0.01, 0, 1.7, 4, np.inf]),
        ("normalized_laplacian", [-1e-9, 0, 2]),
    ],
)
def test_the_cdf_of_paths_is_not_broadened(matrix, points):
    values, masses = paths(matrix)
    expected = [masses[values <= point].sum() for point in points]
    assert an.Ensemble(PATHS, matrix).cdf(points, tolerance=1e-4) == close(expected, 1e-4)


def test_the_cdf_is_the_integral_of_the_density():
    true, (nodes, weights) = an.Ensemble("5,10"), np.polynomial.legendre.leggauss(30)
    expected = 0.5 + weights @ true.density(nodes + 1, 0)
    assert true.cdf(2) == true.cdf(2, eps=0) == close(expected)
    assert an.Ensemble(2).cdf(1) == close(2 / 3, 1e-9)


@slow
@pytest.mark.parametrize("point", [1, 1 + 1e-9])
def test_the_cdf_at_an_atom_asks_for_eps(point):
    with pytest.raises(NotConverged, match="eps=0.01"):
        an.Ensemble(PATHS).cdf(point)


def test_estimate_has_the_defaults_of_density():
    true = an.Ensemble("1,2,3")
    assert true.estimate(1) == (true.density(1), 1e-8)


def test_estimate_marks_what_it_cannot_reach():
    density, error = an.Ensemble("1,3").estimate([0, 0.5, 9], 0)
    np.testing.assert_array_equal([density, error], [[np.nan, np.nan, 0], [np.inf, np.inf, 0]])
    model = S.bipartite(3, 4)
    density, error = an.Ensemble(model).estimate(1, 0)
    assert density == model.density(1) and 0 < error < 1e-8


@slow
def test_a_curve_with_thin_tails_and_its_remedies():
    true, points = an.Ensemble("3,7"), np.linspace(-6, 6, 61)
    with pytest.raises(NotConverged) as caught:
        true.density(points, eps=0)
    remedies = dict(re.findall(r"(?:use|or) (eps|tolerance) = ([\d.e-]+)", str(caught.value)))
    assert "eps" in remedies
    for name, value in remedies.items():
        true.density(points, **{"eps": 0, name: value})
    density, error = true.estimate(points, 0)
    met = error <= 1e-8
    assert 50 < met.sum() < 61 and (np.isnan(density) == ~met).all()
    assert density[met] == close(true.density(points[met], eps=0), 2e-8)


def test_a_curve_of_the_cdf_is_refused_at_its_heaviest_unknown_atom():
    """That point goes first, so the refusal does not wait for all the others."""
    with pytest.raises(an.NotConverged, match="at x = 1, .* give eps"):
        an.Ensemble("1:3,2:1,3:1").cdf(np.arange(1, 41) / 20, tolerance=1e-4)
