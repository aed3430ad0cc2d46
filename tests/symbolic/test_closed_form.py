import pickle
import re
from functools import partial

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from sympy import I, Rational, pi, sqrt

import analytic as an
from analytic.core.exact import in_mpmath
from analytic.symbols import h, x, z
from tests.helpers import assert_digits, fractions, models, mp, number

a, b, c, p = sympy.symbols("a b c p")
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


@pytest.mark.slow
@pytest.mark.parametrize("values", [(5, 10, "1/2"), (40, 3, "1/100"), (2, 3, "1/3"), (1, 4, "1/2")])
def test_the_symbolic_cubic(values):
    rule = dict(zip((a, b, p), map(Rational, values), strict=True))
    model = an.ConfigurationModel({a: p, b: 1 - p})
    form, point = model.closed_form(), Rational(3, 2) + I / 10
    assert_digits(form.density.subs(rule).subs(x, 1), model.subs(rule).density(1, digits=40), 40)
    assert_digits(form.h.subs(rule).subs(z, point), model.subs(rule).message(point, 40), 40)


@pytest.mark.parametrize("model", SOLVABLE, ids=repr)
@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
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


@given(models(3, 3000))
def test_integers_give_what_floats_give(model):
    formula = sympy.lambdify(x, model.closed_form().density, "numpy", docstring_limit=0)
    grid = np.r_[:30, 3 ** np.arange(15)]
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(
            formula(grid), formula(grid.astype(float)), rtol=1e-6, equal_nan=False
        )


MATRICES = ("adjacency", "laplacian", "normalized_laplacian")


slow = partial(pytest.param, marks=pytest.mark.slow)


def kesten_mckay(at):
    return c * sqrt(4 * (c - 1) - at**2) / (2 * pi * (c**2 - at**2))


def assert_same_density(found, expected):
    assert sympy.cancel(found**2 - expected**2) == 0
    assert found.subs({c: 5, x: Rational(3, 2)}) > 0


def test_the_laplacians_of_a_regular_graph_are_kesten_mckay_shifted_and_scaled():
    plain, normalized = (an.ConfigurationModel(c, name).closed_form() for name in MATRICES[1:])
    assert_same_density(plain.inside, kesten_mckay(c - x))
    assert_same_density(normalized.inside, c * kesten_mckay(c * (1 - x)))
    for form, at in ((plain, c - x), (normalized, c * (1 - x))):
        ratio = sympy.cancel((form.condition.gts - form.condition.lts) / (4 * (c - 1) - at**2))
        assert not ratio.has(x) and ratio.subs(c, 5) > 0


@pytest.mark.parametrize(("degrees", "mean"), [(c, c), ({a: p, b: 1 - p}, a * p + b * (1 - p))])
def test_the_normalized_chung_lu_spectrum_is_a_semicircle_of_radius_2_over_root_c(degrees, mean):
    model, square = an.ChungLu(degrees, "normalized_laplacian"), 4 / mean
    semicircle = 2 * sqrt(square - (x - 1) ** 2) / (pi * square)
    assert sympy.cancel(model.closed_form().inside ** 2 - semicircle**2) == 0
    assert sympy.cancel((model.band_edge() - 1) ** 2 - square) == 0


@pytest.mark.parametrize("matrix", MATRICES[1:])
@pytest.mark.parametrize("spelling", ["3", "0,1,4", "5,10", slow("1,2,3")])
def test_the_laplacians_under_lambdify(spelling, matrix):
    model = an.ConfigurationModel(spelling, matrix)
    form, grid = model.closed_form(), np.linspace(-0.1, 1.1, 57) * model.bands()[-1][1] * 0.997
    with np.errstate(all="ignore"):
        density, message = sympy.lambdify(x, form.density)(grid), sympy.lambdify(z, form.h)
        np.testing.assert_allclose(density, model.density(grid), rtol=1e-7)
        np.testing.assert_allclose(message(grid + 0.1j), model.message(grid + 0.1j), rtol=1e-7)


@pytest.mark.parametrize("matrix", MATRICES[1:])
@pytest.mark.parametrize(
    "degrees", [{a: p, b: 1 - p}, {1: p, b: 1 - p}, {a: 1, b: 1, c: 1}], ids=str
)
@pytest.mark.slow
def test_the_symbolic_laplacians(degrees, matrix):
    model, rule = an.ConfigurationModel(degrees, matrix), {a: 3, b: 6, c: 4, p: Rational(1, 3)}
    rule = {name: sympy.S(rule[name]) for name in model.degrees.free_symbols}
    form, numeric = model.closed_form(), model.subs(rule)
    left, right = numeric.bands()[-1]
    point = Rational(round(left + 2 * right, 2) / 3).limit_denominator(300)
    for formula, at, expected in (
        (form.density, {x: point}, numeric.density(point, digits=30)),
        (form.h, {z: point + I}, numeric.message(point + I, 30)),
    ):
        known = {name: number(value) for name, value in (rule | at).items()}
        assert_digits(in_mpmath(formula, mp, known), expected, 30)


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(("spelling", "names"), [("3", "y z"), ("1,3", "z x"), slow("5,10", "t P")])
def test_the_users_own_symbols(spelling, names, matrix):
    model, (real, complex_) = an.ConfigurationModel(spelling, matrix), sympy.symbols(names)
    form, point = model.closed_form(x=real, z=complex_), Rational(2, 3) + 4 * (spelling == "5,10")
    point = Rational(2, 3) if matrix == "normalized_laplacian" else point
    assert form.density.free_symbols == {real} and form.h.free_symbols == {complex_}
    assert sympy.Tuple(*form.roots).free_symbols == {complex_}
    named = form.named_density
    assert real not in dict(named.definitions) and named.expanded().free_symbols == {real}
    assert_digits(form.h.subs(complex_, point + I), model.message(point + I, 20), 20)
    low, high = model.density([point - Rational(1, 10**9), point + Rational(1, 10**9)], digits=30)
    slope = in_mpmath(form.density.diff(real), mp, {real: number(point)})
    assert slope != 0
    assert_digits(slope, (number(high) - number(low)) * 10**9 / 2, 12)
    assert pickle.loads(pickle.dumps(form)) == form != model.closed_form()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"x": "x"}, "give a SymPy Symbol"),
        ({"z": 2 * a}, "give a SymPy Symbol"),
        ({"x": sympy.Symbol("c", real=True)}, "a parameter of the model"),
        ({"z": sympy.Symbol("y", real=True)}, "not declared real"),
        ({"x": sympy.Symbol("y", imaginary=True)}, "a real one"),
    ],
)
def test_a_variable_that_will_not_do(given, message):
    with pytest.raises(an.InvalidInput, match=message):
        an.ConfigurationModel(c).closed_form(**given)


@pytest.mark.parametrize(
    "degrees", ["3", c, "1,3", "5,10", "1:1,1000000:1", {1: p, c: 1 - p}], ids=str
)
def test_the_density_is_its_two_parts_and_holds_no_device(degrees):
    form = an.ConfigurationModel(degrees).closed_form()
    assert form.density.args == ((form.inside, form.condition), (0, True))
    assert not re.search(r"\b10000(03|33|37|39)\b", str(form.density))


@pytest.mark.parametrize("degrees", ["3", c, "1,3", {1: p, c: 1 - p}], ids=str)
def test_a_quadratic_with_small_numbers_is_written_plainly_inside_its_band(degrees):
    form = an.ConfigurationModel(degrees).closed_form()
    plain = form.named_density.expanded().args[0].expr
    assert form.inside == plain and str(form.inside) == str(plain)


@pytest.mark.parametrize("degree", [3, c], ids=str)
def test_the_whole_density_of_a_regular_graph_is_written_plainly(degree):
    form = an.ConfigurationModel(degree).closed_form()
    plain = form.named_density.expanded()
    assert form.density == plain and str(form.density) == str(sympy.Piecewise(*plain.args))


def test_no_band_has_no_inside():
    form = an.ConfigurationModel("0,1").closed_form()
    assert (form.inside, form.condition) == (0, sympy.false)


@pytest.mark.parametrize("matrix", MATRICES[:2])
@pytest.mark.parametrize("degrees", [{c: 1}, {1: 1, c: 1}, slow({a: 1, c: 1})], ids=str)
def test_integer_parameters_do_not_overflow_in_any_part(degrees, matrix):
    size = 10**10 if len(degrees) == 1 else 10**5
    model, name = an.ConfigurationModel(degrees, matrix), sympy.Dummy()
    form, values = model.closed_form(), (np.array([size]), np.array([size + 200]))
    rule = {s: int(v[0]) for s, v in zip((c, a), values, strict=True) if s in degrees}
    left, right = model.subs(rule).bands()[-1]
    grid = np.array([int(0.3 * left + 0.7 * right), 2**40])
    for part in (form.density, form.inside, form.condition):
        formula = sympy.lambdify((name, c, a), part.subs(x, name))
        with np.errstate(all="ignore"):
            found = formula(grid, *values)
            np.testing.assert_array_equal(found, formula(1.0 * grid, *(1.0 * v for v in values)))
        assert np.isfinite(found[0])  # Two NaNs would pass for equal.
        if matrix == "adjacency" and part is not form.condition:
            assert found[0] == pytest.approx(model.subs(rule).density(grid[0]), rel=1e-5)


def test_integer_parameters_do_not_overflow_in_the_message():
    model, degrees = an.ChungLu({a: 1, b: 1}), (np.array([10**7]), np.array([3 * 10**7]))
    found = sympy.lambdify((z, a, b), model.closed_form().h, docstring_limit=0)(9000j, *degrees)
    assert found[0] == pytest.approx(model.subs({a: 10**7, b: 3 * 10**7}).message(9000j), abs=1e-17)


@pytest.mark.slow
@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("degrees", ["1", "3", "1,3", "5,10", c, {a: p, b: 1 - p}], ids=str)
def test_a_pickled_formula_equals_the_original(degrees, matrix):
    form = an.ConfigurationModel(degrees, matrix).closed_form()
    for name in ("density", "inside", "condition", "h", "roots", "named_density", "named_roots"):
        copy = pickle.loads(pickle.dumps(original := getattr(form, name)))
        assert copy == original and type(copy) is type(original), name


def test_the_root_rule_can_be_spelled_out():
    chosen = 1 / an.ConfigurationModel("5,10").closed_form().h
    cases = chosen.rewrite(sympy.Piecewise)
    assert len(cases.args) == 3 and not cases.has(type(chosen))
    for point in (1 + I, -7 + I):
        found, expected = (in_mpmath(f, mp, {z: number(point)}) for f in (cases, chosen))
        assert_digits(found, expected, 100)


@pytest.mark.slow
@pytest.mark.parametrize("matrix", ["adjacency", "laplacian", "normalized_laplacian"])
@pytest.mark.parametrize(
    "model",
    [
        *map(an.ConfigurationModel, ["1,3", "5,10", "1,2,3,40", "300,500"]),
        an.StructuredModel.bipartite(3, 4),
        an.StructuredModel.cliques({2: 1, 3: 1}),
    ],
    ids=str,
)
def test_integers_do_not_overflow_once_common_parts_are_taken_out(model, matrix):
    density = model.with_matrix(matrix).closed_form().density
    function = sympy.lambdify(x, density, "numpy", cse=True)
    points = np.r_[-60:600:7, 10**3, 10**4, 10**5, 10**6]
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(
            function(points), function(points + 0.0), atol=1e-13, equal_nan=False
        )
