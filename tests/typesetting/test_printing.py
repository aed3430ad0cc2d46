"""One line of text or LaTeX means what was printed."""

import re

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy.parsing import sympy_parser

from analytic.derivation import Document
from analytic.typesetting.latex_printing import Latex
from analytic.typesetting.printing import Plain, Readable
from tests.typesetting.expressions import POINT, short, value_of
from tests.typesetting.reading import evaluate

a, b, t = sympy.symbols("a b t")
A, B = sympy.symbols("A B", commutative=False)
f = sympy.Function("f")


@given(st.lists(short, min_size=5, max_size=5))
def test_the_printers_keep_the_meaning(cases):
    for expression in cases:
        expected = pytest.approx(complex(value_of(expression)), rel=1e-9, abs=1e-9)
        plain = sympy_parser.parse_expr(Plain().doprint(expression), transformations="all")
        assert complex(evaluate(Latex().doprint(expression), POINT)) == expected
        assert complex(value_of(plain)) == expected
        assert complex(value_of(sympy.sympify(Readable().doprint(expression)))) == expected


@pytest.mark.parametrize("name", ["S", "Q", "E", "I", "beta", "lambda", "max", "a b", "it's", "1"])
def test_a_name_that_sympy_would_misread_reads_back(name):
    expression = sympy.Symbol(name) + sympy.Function(name)(a) + sympy.IndexedBase("p")[a]
    assert sympy.sympify(Readable().doprint(expression)) == expression


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (B * A * b * a, "a b B A"),
        (B * (A + 1 / a) / 2, r"\frac{B \left(A + \frac{1}{a}\right)}{2}"),
        (f(t).diff(t) * f(b), r"f{\left(b \right)} \frac{d}{d t} f{\left(t \right)}"),
        (sympy.Float("1e-9") ** a, r"\left(1.0 \cdot 10^{-9}\right)^{a}"),
        (sympy.im(a) ** 2, r"\operatorname{Im}\left(a\right)^{2}"),
        (t * sympy.hyper([1], [a], b), r"t \,{}_{1}F_{1}\left(1; a; b\right)"),
        (sympy.Poly(a * t + t + t**2 - 1, t), r"t^{2} + \left(a + 1\right) t - 1"),
        (sympy.exp(t).series(t, 0, 3), r"1 + t + \frac{t^{2}}{2} + O\left(t^{3}\right)"),
        (sympy.Symbol(r"\alpha_{i}") + sympy.Symbol("c'"), r"\alpha_{i} + c'"),
        (sympy.Symbol(r"\relax%"), r"\text{\textbackslash{}relax\%}"),
    ],
)
def test_the_order_and_the_brackets_that_carry_meaning(expression, expected):
    assert Latex().doprint(expression) == expected


@pytest.mark.parametrize(("digits", "shown"), [(3, "0.453"), (6, "0.452512"), (15, "0.4525123457")])
def test_a_document_prints_no_digit_that_a_float_lacks(digits, shown):
    paper = Document("A number")
    paper.add(sympy.Eq(sympy.Symbol("w"), sympy.Float("0.45251234567", digits)))
    assert re.search(r"approx ([0-9.]+)", paper.latex())[1] == shown
