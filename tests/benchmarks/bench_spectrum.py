"""The degree-based spectrum, beside the methods that one would otherwise use."""

import warnings
from functools import partial

import mpmath
import numpy as np
import sympy

import analytic as an
from analytic.symbols import h, z
from tests.benchmarks.harness import best_time, compare

P = {5: 1 / 2, 10: 1 / 2}
Q = {4: 1 / 3, 9: 2 / 3}
X = np.linspace(-6, 6, 1001)
EXACT_X = [sympy.Rational(12 * i, 1000) - 6 for i in range(1001)]


def plain_iteration(eps):
    """The paper's method on all points at once, until no g = z h changes by 1e-12."""
    point = X + 1j * eps
    g = 1 / point
    while True:
        new = Q[4] / (point - 4 * g) + Q[9] / (point - 9 * g)
        change, g = abs(new - g).max(), new
        if change < 1e-12:
            return -sum(p / (point - k * g) for k, p in P.items()).imag / np.pi


def rmtool_polynomial(model):
    """The polynomial in rmtool's Stieltjes transform m = -G. It is made outside the timing."""
    import rmtool

    transform = sympy.numer(sympy.together(rmtool.m * z + model.generating_function()))
    eliminated = sympy.resultant(model.polynomial().as_expr(), transform, h)
    (factor,) = (f for f, _ in sympy.factor_list(eliminated)[1] if f.has(rmtool.m))
    return sympy.expand(factor.subs(z, rmtool.z))


def by_polyroots(coefficients):
    """All roots at each point, of which the complex pair gives the density."""
    values = []
    with mpmath.workdps(50):
        for exact in EXACT_X:
            x = mpmath.mpf(exact.p) / exact.q or mpmath.mpf(10) ** -25
            roots = mpmath.polyroots(
                coefficients(x), maxsteps=500, extraprec=200 if not exact else 30
            )
            root = max(roots, key=lambda r: abs(mpmath.im(r)))
            values.append(
                abs(mpmath.im(sum(p / (1 - k * root) for k, p in P.items()) / x)) / mpmath.pi
            )
    return values


def by_discriminant(model):
    polynomial = model.polynomial().as_expr()
    sympy.core.cache.clear_cache()
    sympy.CRootOf.clear_cache()
    discriminant = sympy.Poly(sympy.discriminant(polynomial, h), z)
    return discriminant.real_roots()[-1].evalf(50)


def fresh_edge(degrees):
    sympy.core.cache.clear_cache()
    return an.ConfigurationModel(degrees).band_edge().evalf(50)


def laplacians():
    """Each over its own spectrum, at as many points."""
    for eps in (0.01, 0):
        for matrix, span in (("laplacian", (0, 17)), ("normalized_laplacian", (0.2, 1.8))):
            model, x = an.ConfigurationModel("5,10", matrix), np.linspace(*span, len(X))
            theirs, _ = best_time(partial(model.with_matrix("adjacency").density, X, eps), 200)
            ours, _ = best_time(partial(model.density, x, eps), 200)
            verdict = "met" if ours <= 3 * theirs else "MISSED"
            print(f"density of the {matrix} at eps {eps}\n    {ours:.3g} s, adjacency ", end="")
            print(f"{theirs:.3g} s: {ours / theirs:.3g} times as long (target 3: {verdict})")


def main():
    laplacians()
    model = an.ConfigurationModel("5,10")
    theirs, expected = best_time(lambda: plain_iteration(0.01))
    ours, found = best_time(lambda: model.density(X, 0.01), 200)
    compare(
        "density, degrees 5 and 10, 1001 points, eps 0.01", ours, "plain iteration", theirs, 100
    )
    print(f"    largest difference {abs(found - expected).max():.1e}")

    ours, found = best_time(lambda: model.density(X), 200)
    try:
        import rmtool
    except ImportError:
        print("the same at eps 0: skipped, since the benchmark extra is not installed")
    else:
        polynomial = rmtool_polynomial(model)
        with warnings.catch_warnings(action="ignore"):
            theirs, info = best_time(lambda: rmtool.Lmz2pdf(polynomial, X))
        compare("the same at eps 0", ours, "rmtool.Lmz2pdf", theirs, 50)
        print(f"    median difference {np.nanmedian(abs(info.best_density() - found)):.1e}")

    coefficients = sympy.lambdify(z, model.polynomial().all_coeffs(), "mpmath")
    theirs, expected = best_time(lambda: by_polyroots(coefficients), 3)
    ours, found = best_time(lambda: model.density(EXACT_X, digits=50))
    compare("the same at 50 digits", ours, "mpmath.polyroots", theirs, 10)
    print(f"    largest difference {float(max(abs(found - np.array(expected)))):.1e}")

    degrees = list(range(2, 22))
    theirs, expected = best_time(lambda: by_discriminant(an.ConfigurationModel(degrees)), 1)
    ours, found = best_time(lambda: fresh_edge(degrees))
    compare(
        "band_edge() to 50 digits, degrees 2 to 21", ours, "discriminant and real_roots", theirs, 20
    )
    print(f"    difference {float(abs(found - expected)):.1e}")
