"""Closed forms are as short as a paper's, and still equal the numeric density."""

from itertools import product

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from sympy import Abs, Rational, pi, sqrt
from sympy.abc import a, b, c, p, t, w, x

import analytic as an
from analytic import strategies

S, C = an.StructuredModel, an.ConfigurationModel
MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]
BIREGULAR = sympy.Mul(4, a - 1, b - 1) - (x**2 - a - b + 2) ** 2
PRINTED = [
    (C(2), 1 / (pi * sqrt(4 - x**2))),
    (S.cliques({2: 2}), 1 / (pi * sqrt(4 - x**2))),
    (C(2, "laplacian"), 1 / (pi * sqrt(x * (4 - x)))),
    (C(c, "laplacian"), c * sqrt(4 * (c - 1) - (x - c) ** 2) / (2 * pi * x * (2 * c - x))),
    (S.cliques({3: t}), t * sqrt(8 * (t - 1) - (x - 1) ** 2) / (2 * pi * (2 * t - x) * (t + x))),
    (S.bipartite(a, b), a * b * sqrt(BIREGULAR) / (pi * (a + b) * Abs(x) * (a * b - x**2))),
    (S.bipartite(3, 4), 12 * sqrt(24 - (x**2 - 5) ** 2) / (7 * pi * Abs(x) * (12 - x**2))),
    (
        S.cliques({2: 1, 3: 1}),
        Abs(2 * x - 1) * sqrt(8 - (x**2 - x - 3) ** 2) / (2 * pi * x * (x - 1) * (3 - x) * (x + 2)),
    ),
]


def in_floats(formula, points):
    with np.errstate(all="ignore"):
        return sympy.lambdify(x, formula)(points)


@pytest.mark.parametrize(("model", "printed"), PRINTED, ids=repr)
def test_a_law_comes_out_as_a_paper_prints_it(model, printed):
    found = model.closed_form().inside
    assert str(found) == str(printed)


FAMILIES = [
    lambda a, b, w, p, matrix: S.bipartite(a, b, matrix),
    lambda a, b, w, p, matrix: S.cliques({3: a}, matrix),
    lambda a, b, w, p, matrix: S.cliques({4: b}, matrix),
    lambda a, b, w, p, matrix: S.disordered(a, w, matrix=matrix),
    lambda a, b, w, p, matrix: C(a, matrix),
    lambda a, b, w, p, matrix: C({1: 1 - p, b: p}, matrix),
    lambda a, b, w, p, matrix: C({0: 1 - p, b: p}, matrix),
]


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("family", range(len(FAMILIES)))
def test_no_rewriting_changes_a_value(family, matrix):
    build = FAMILIES[family]
    general = build(a, b, w, p, matrix).closed_form().density
    weights = [Rational(1, 3), 2] + ([] if matrix == "normalized_laplacian" else [-2])

    @settings(max_examples=6)
    @given(st.integers(2, 9), st.integers(2, 9), st.sampled_from(weights), st.integers(1, 9))
    def check(first, second, weight, tenths):
        values = first, second, weight, Rational(tenths, 10)
        model = build(*values, matrix)
        points = np.linspace(*model.span(), 61) + 0.0321
        expected = pytest.approx(model.density(points), rel=1e-9, abs=1e-11)
        assert in_floats(model.closed_form().density, points) == expected
        assert in_floats(general.subs(zip((a, b, w, p), values, strict=True)), points) == expected

    check()


def quartics_and_cubics():
    for first, across, back, second in product(range(3), (1, 2), (2, 3), (2, 3)):
        yield S.regular_blocks([[first, across], [back, second]])
    yield S.correlated({(3, 3): 1, (6, 6): 1})
    yield S.disordered("2,3", matrix="laplacian")


@pytest.mark.parametrize("model", quartics_and_cubics(), ids=repr)
def test_a_formula_holds_at_and_beside_the_points_where_it_would_be_0_over_0(model):
    if model.cauchy_polynomial().degree() > 4:
        with pytest.raises(an.NoClosedForm, match="radicals"):
            model.closed_form()
        return
    form = model.closed_form()
    limits = [float(case.rhs) for case in form.inside.atoms(sympy.Eq)]
    points = np.add.outer(limits, [0, 1e-15, -1e-12, 1e-8, -1e-4]).ravel()
    points = np.append(points, np.linspace(*model.span(), 41) + 0.00123)
    assert in_floats(form.density, points) == pytest.approx(model.density(points), rel=1e-8)
    for power in form.inside.atoms(sympy.Pow):
        assert not isinstance(power.base, sympy.sign) and type(power.base).__name__ != "sign"
        if power.exp == Rational(1, 2) and (radicand := power.base.doit()).is_polynomial(x):
            content, factors = sympy.factor_list(radicand)
            assert radicand.is_number or (abs(content), {n for _, n in factors}) == (1, {1})


def test_a_limit_is_exact():
    density = S.regular_blocks([[1, 1], [2, 2]]).closed_form().density
    assert (density.subs(x, 0), density.subs(x, 1)) == (sqrt(3) / (4 * pi), sympy.oo)


def test_a_completed_square_prints_its_constant_in_factors():
    printed = an.latex(S.cliques({3: t}).closed_form().inside)
    assert r"\sqrt{8 \left(t - 1\right) - \left(x - 1\right)^{2}}" in printed


@pytest.mark.slow
@settings(max_examples=40, suppress_health_check=list(HealthCheck))
@given(strategies.structures(matrices=MATRICES))
def test_the_form_of_a_random_structure_equals_its_numeric_density(model):
    try:
        density = model.closed_form().density
    except an.AnalyticError:
        assume(False)
    points = np.linspace(*model.span(), 101) + 0.00123
    assert in_floats(density, points) == pytest.approx(model.density(points), rel=1e-7, abs=1e-10)


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("degrees", ["2,3", "1,2,3", "2,3,4", "3,5,7", "1,2,3,4", "7,9,12"])
def test_the_papers_forms_hold_at_and_beside_whole_numbers(degrees, matrix):
    """Roots of the polynomial meet there without making an edge."""
    model = C(degrees, matrix)
    density, whole = model.closed_form().density, np.arange(-1.0, 4)
    points = np.add.outer(whole, [0, 1e-12, -1e-9, 1e-7, -1e-4]).ravel()
    assert in_floats(density, points) == pytest.approx(model.density(points), rel=1e-6, abs=1e-9)
    assert float(density.subs(x, 1)) == pytest.approx(model.density(1))


@pytest.mark.slow
@pytest.mark.parametrize("values", [(2, 3, 4), (7, 9, 12)])
def test_the_symbolic_quartic_of_the_laplacian_holds_at_1(values):
    density = C({a: 1, b: 1, c: 1}, "laplacian").closed_form().density
    found = sympy.lambdify((a, b, c, x), density, "mpmath", cse=True)(*map(mpmath.mpf, values), 1)
    assert found == pytest.approx(C(list(values), "laplacian").density(1), abs=1e-7)


@pytest.mark.parametrize("sign", ["negative", "nonpositive", "positive"])
def test_a_symbol_of_either_sign_is_checked(sign):
    value = sympy.Symbol("v", **{sign: True})
    assert an.verify(S.disordered(3, energies=value), 15).ok
