import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from sympy import I, Rational, pi, sqrt

import analytic as an
from analytic.symbols import h, x, z
from tests.helpers import assert_digits, fractions, models

a, b, c, p = sympy.symbols("a b c p")
#: A quartic takes a second to build and print.
FEWER = settings(max_examples=settings().max_examples // 2)
SOLVABLE = [
    an.ConfigurationModel(s)
    for s in ("3", "1,4", "0,1,4", "5,10", "1,2,3", "2,3,4", "3:99,40:1", "1,2,5,30")
]
SOLVABLE += [an.ChungLu(s) for s in ("4", "0.5,7", "1,2,3")]


def test_kesten_mckay_has_its_textbook_shape():
    inside, outside = an.ConfigurationModel({c: 1}).closed_form().density.args
    assert inside.expr == c * sqrt(4 * (c - 1) - x**2) / (2 * pi * (c**2 - x**2))
    assert outside.expr == 0


def test_one_expected_degree_gives_the_semicircle():
    inside = an.ChungLu({c: 1}).closed_form().density.args[0].expr
    assert inside == sqrt(4 * c - x**2) / (2 * pi * c)


@pytest.mark.parametrize("values", [(5, 10, "1/2"), (40, 3, "1/100"), (2, 3, "1/3"), (1, 4, "1/2")])
def test_the_symbolic_cubic(values):
    rule = dict(zip((a, b, p), map(Rational, values), strict=True))
    model = an.ConfigurationModel({a: p, b: 1 - p})
    form, point = model.closed_form(), Rational(3, 2) + I / 10
    assert_digits(form.density.subs(rule).subs(x, 1), model.subs(rule).density(1, digits=40), 40)
    assert_digits(form.h.subs(rule).subs(z, point), model.subs(rule).message(point, 40), 40)


@pytest.mark.parametrize("model", SOLVABLE, ids=repr)
def test_the_density_is_real_and_right_under_lambdify(model):
    formula = model.closed_form().density
    assert not formula.has(I, sympy.re, sympy.im, sympy.cos)
    grid = np.linspace(-1.2, 1.2, 241) * model.bands()[-1][1] * 0.999
    with np.errstate(all="ignore"):  # NumPy works out both branches.
        found = sympy.lambdify(x, formula, "numpy")(grid)
    assert found.dtype == float
    np.testing.assert_allclose(found, model.density(grid), rtol=1e-7)
    with mpmath.workdps(60):
        points = [mpmath.mpf(value) for value in grid[::20]]
        found = list(map(sympy.lambdify(x, formula, "mpmath"), points))
    for value, expected in zip(found, model.density(points, digits=45), strict=True):
        assert_digits(value, expected, 45)


@pytest.mark.parametrize("model", SOLVABLE, ids=repr)
def test_h_is_physical_in_the_whole_upper_half_plane(model):
    formula = model.closed_form().h
    grid = (np.linspace(-9, 9, 37) + 1j * np.array([[0.01], [0.5], [1], [7]])).ravel()
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(
            sympy.lambdify(z, formula, "numpy")(grid), model.message(grid), rtol=1e-6
        )
    for point in (I, -2 + I / 10**20):
        assert_digits(formula.subs(z, point), model.message(point, 40), 40)


@pytest.mark.parametrize("model", SOLVABLE[2:6], ids=repr)
def test_roots_are_all_the_roots(model):
    point = Rational(7, 5) + I / 3
    found = [complex(root.subs(z, point).evalf(30)) for root in model.closed_form().roots]
    expected = np.roots([complex(v.subs(z, point)) for v in model.polynomial().all_coeffs()])
    np.testing.assert_allclose(np.sort_complex(found), np.sort_complex(expected), rtol=1e-10)


@FEWER
@given(models(3), fractions(-8, 8))
def test_closed_form_equals_numeric(model, point):
    found = model.closed_form().density.subs(x, Rational(point))
    assert_digits(found, model.density(point, digits=30), 30)


def test_degree_one_alone_has_no_continuous_part():
    form = an.ConfigurationModel(1).closed_form()
    assert (form.density, form.h) == (0, z**-2) and not form.h.has(h)


def test_a_quintic_points_to_what_works():
    with pytest.raises(an.NoClosedForm, match=r"degree 5.*density\(x, digits=N\)"):
        an.ConfigurationModel("2,3,4,5").closed_form()


@pytest.mark.parametrize(
    "spelling",
    [
        "5,10",
        "5,20,50",
        "100,200,300",
        "1:1,9:1e-9",
        "1,2,3,40",
        "888:2,2162:1,2974:1",
        "10000,10001,10002",
    ],
)
def test_integers_do_not_overflow_and_large_degrees_do_not_cancel(spelling):
    model, grid = an.ConfigurationModel(spelling), np.array([*range(40), 190, 588, 10**6])
    formula = sympy.lambdify(x, model.closed_form().density)
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(formula(grid), model.density(grid), rtol=1e-5)
        assert formula(9) == pytest.approx(model.density(9), rel=1e-5)


@FEWER
@given(models(3, 3000))
def test_integers_give_what_floats_give(model):
    formula = sympy.lambdify(x, model.closed_form().density, "numpy", docstring_limit=0)
    grid = np.r_[:30, 3 ** np.arange(15)]
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(formula(grid), formula(grid.astype(float)), rtol=1e-6)
