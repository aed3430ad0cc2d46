"""`an.latex` keeps the value of any expression, and fits the width."""

import re
import warnings
from functools import reduce

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Eq, oo, sqrt

import analytic as an
from analytic.strategies.search import distinct
from analytic.symbols import x, z
from analytic.typesetting import latex, widths
from analytic.typesetting.latex_printing import Latex
from tests.typesetting.expressions import POINT, long, short, value_of
from tests.typesetting.reading import equations, work_through

a, k, y = sympy.symbols("a k y")
f = sympy.Function("f")
SUM = sympy.expand((x + a + 1) ** 7)
NEST = x
for _ in range(25):
    NEST = 1 / (2 + x * NEST)

#: Expressions whose LaTeX the tests can evaluate.
READABLE = {
    "sum": SUM,
    "product": sympy.prod(x + n for n in range(1, 30)),
    "fraction": SUM / (SUM + z),
    "over a number": -3 * sqrt(SUM) / 7 + sympy.Mul(sympy.S(5) / 9, SUM, evaluate=False),
    "roots": sqrt(SUM + sympy.cbrt(SUM + sqrt(SUM))),
    "power": SUM**3 + 2 ** (SUM / 10**5),
    "functions": sympy.sin(SUM) ** 2 * sympy.log(SUM) - abs(SUM - z),
    "continued fraction": NEST,
    "nested functions": reduce(lambda inner, _: sympy.sin(inner), range(30), x),
    "matrix of floats": sympy.Matrix(3, 5, lambda i, j: sympy.Float(f"{i + j}.{'25' * 8}", 130)),
    "integer": sympy.factorial(300),
    "negative integer": -(sympy.S(7) ** 400),
    "rational": sympy.S(7) ** 200 / 3**300 * x - sympy.S(11) ** 150,
    "float": sympy.pi.evalf(150),
    "small float": -(sympy.pi / 10**40).evalf(120) * x,
    "poly": sympy.Poly(SUM, x),
    "cases": sympy.Piecewise((SUM / (1 + x), x > 0), (0, True)),
    "matrix": sympy.Matrix([[SUM, 1], [x, SUM + 1]]),
    "wide matrix": sympy.Matrix(3, 40, lambda i, j: (i + 1) * j * x),
}
OTHERS = {
    "huge integer": sympy.S(3) ** 12000,
    "inequality": sympy.Le(SUM, sqrt(SUM + z)),
    "equations": [Eq(y, SUM), Eq(f(x), 1 / SUM), Eq(SUM, 0)],
    "under a sum": sympy.Sum(1 / SUM.subs(a, k), (k, 0, oo)) * z,
    "under an integral": sympy.Integral(SUM * sqrt(SUM), (x, 0, SUM.subs(x, z))),
    "derivative": sympy.Derivative(sqrt(SUM), x, 2),
    "limit": sympy.Limit(1 / SUM, x, 0),
    "series": sympy.exp(x).series(x, 0, 25),
    "long conditions": sympy.Piecewise((1, (SUM > 0) & (z > SUM)), (x, SUM > 5), (SUM, True)),
    "cases inside": 1 + z * sympy.Piecewise((SUM, x > 0), (0, True)),
    "cases to a power": sympy.Piecewise((1, x > 0), (2, True)) ** a,
    "many arguments": f(*sympy.symbols("w:60")) + sympy.Max(*sympy.symbols("v:40")),
    "matrix product": sympy.prod(sympy.MatrixSymbol(f"M_{n}", 2, 2) for n in range(40)),
    "hypergeometric": sympy.hyper([1, SUM], [a], x),
    "set": set(range(100)),
    "dict": {n: sqrt(n) for n in range(40)},
    "array": np.linspace(0, 1, 24).reshape(2, 12),
    "complex": 0.1 + 2j,
    "nasty names": sympy.Symbol("a%}$") + sympy.Function("f#&")(x),
}


def results():
    for spelling in ("1,3", "5,10", "2,3,4"):
        model = an.ConfigurationModel(spelling)
        form = model.closed_form()
        yield from (form.density, form.h, form.named_density, model.polynomial())
        yield from (model.band_edge(), model.edge_bounds(), model.bands(60), model.excess())
    yield an.ConfigurationModel(range(2, 30)).band_edge()
    yield an.ConfigurationModel("barabasi_albert(3)").equation()


def assert_same_value(expression, width):
    with mpmath.workdps(700):
        point = {name: mpmath.mpf(value) for name, value in POINT.items()}
        found = work_through(an.latex(expression, width), point)[""]
        if isinstance(expression, sympy.MatrixBase):
            expected = mpmath.matrix([list(map(value_of, row)) for row in expression.tolist()])
            assert mpmath.norm(found - expected) < 1e-100
        else:
            expected = value_of(expression.as_expr())
            assert mpmath.isfinite(expected)  # Anything lies within a tolerance of infinity.
            assert abs(found - expected) <= abs(expected) * mpmath.mpf(10) ** -110 + 1e-300


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("width", [150, "column", None])
@pytest.mark.parametrize("name", READABLE)
def test_each_kind_keeps_its_value(name, width):
    assert_same_value(READABLE[name], width)


@pytest.mark.filterwarnings("error")
@given(long, st.integers(150, 400))
def test_a_random_expression_keeps_its_value(expression, width):
    assert_same_value(expression, width)


def test_no_digit_of_a_long_integer_is_lost():
    ((_, text),) = equations(an.latex(number := sympy.S(3) ** 12000))
    blocks = re.findall(r"(\d+)(?: \\times 10\^\{(\d+)\})?", text)
    assert sum(int(digits) * 10 ** int(power or 0) for digits, power in blocks) == number


def test_a_long_number_of_ours_keeps_its_digits():
    value = an.ConfigurationModel(3).density(1, digits=40)
    assert len(str(value)) >= 40 and str(value) in an.latex(value)


def test_a_name_shows_the_bound_variables_and_takes_a_free_letter():
    text = an.latex(OTHERS["under a sum"] + sympy.Symbol("B_1"), "column")
    assert r"\sum_{k=0}^{\infty} \frac{1}{D_{1}(k)}" in text and "\nD_{1}(k) &= " in text


def test_a_repeated_part_is_named_once():
    assert [left for left, _ in equations(an.latex(sqrt(SUM) + z / SUM))] == ["", "B_{1}"]


def test_different_edges_print_differently():
    first, second = (an.ConfigurationModel(range(2, n)).band_edge() for n in (12, 13))
    assert an.latex(first) != an.latex(second)


def test_what_cannot_fit_gives_a_warning():
    with pytest.warns(an.AnalyticWarning, match="shorter names"):
        assert "n" * 90 in an.latex(sympy.Symbol("n" * 90), "column")


@pytest.mark.parametrize("given", ["x + 1", ["x"], np.array(["x"]), None, an.ChungLu(3)], ids=repr)
def test_only_mathematics_is_set(given):
    with pytest.raises(an.InvalidInput, match="give a SymPy expression"):
        an.latex(given)


@pytest.mark.parametrize("width", [0, -246, 99, 10**6, "wide", "8cm", float("nan"), True, a, [246]])
def test_a_bad_width_is_refused(width):
    with pytest.raises(an.InvalidInput, match="'column' for 246"):
        an.latex(x, width)


@pytest.mark.parametrize("width", [170, 246, 345])
def test_tex_finds_no_overfull_box(pdflatex, width):
    cases = [*READABLE.values(), *OTHERS.values(), *results(), *distinct(long, 40, width)]
    with warnings.catch_warnings(action="error"):
        body = "\n\n".join(f"Case {n}\n{an.latex(case, width)}" for n, case in enumerate(cases))
    assert not re.findall("Overfull.*", pdflatex(latex.standalone(body, width)))


def test_an_estimated_width_is_close_to_that_of_tex_and_not_below_it(pdflatex):
    cases = [*distinct(short, 300, 0), *(v for v in OTHERS.values() if isinstance(v, sympy.Expr))]
    lines = [line for case in cases if widths.width(line := Latex().doprint(case)) < 9000]
    assert len(lines) > len(cases) / 2 > 100
    boxes = (rf"\setbox0\hbox{{$\displaystyle {line}$}}\typeout{{W=\the\wd0}}" for line in lines)
    log = pdflatex(latex.standalone("\n".join(boxes)))
    for line, true in zip(lines, map(float, re.findall(r"W=([\d.]+)pt", log)), strict=True):
        assert true - 0.5 <= widths.width(line) <= 1.35 * true + 8, line


@pytest.mark.parametrize("degrees", [4, "5,10", "2,3,4"])
@pytest.mark.parametrize("matrix", ["adjacency", "laplacian"])
def test_a_closed_form_is_set_as_its_density(degrees, matrix):
    form = an.ConfigurationModel(degrees, matrix).closed_form(x=sympy.Symbol("y"))
    named = form.named_density
    equations = [Eq(sympy.Function("rho")(form.x), named.expression, evaluate=False)]
    equations += [Eq(*pair, evaluate=False) for pair in named.definitions]
    assert an.latex(form) == an.latex(equations)
