"""What is printed means what was derived, and fits the page."""

import re
from itertools import count

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy.parsing import sympy_parser

import analytic as an
from analytic.symbols import h, x, z
from analytic.typesetting.printing import Latex, Plain
from analytic.typesetting.shorten import Shortener
from tests.derivation.reading import evaluate, work_through
from tests.helpers import assert_digits

RHO = r"\rho{\left(x \right)}"
NASTY = "my_data 100% $1 \\emph{x} [a] & #~^<é日>.txt" + "_long" * 20

atoms = st.sampled_from([h, z, x, sympy.Symbol("a"), sympy.pi]) | st.fractions(
    -9, 9, max_denominator=7
).map(sympy.S)
expressions = st.recursive(
    atoms,
    lambda inner: (
        st.builds(
            lambda f, parts: f(*parts),
            st.sampled_from([sympy.Add, sympy.Mul]),
            st.lists(inner, min_size=2, max_size=3),
        )
        | st.builds(
            lambda base, n: (base**2 + 1) ** n,
            inner,
            st.sampled_from([-2, -1, sympy.S.Half, -sympy.S.Half, 2]),
        )
    ),
    max_leaves=9,
)
POINT = {"h": 0.25, "z": 1.5, "x": 0.75, "a": 2.5}


def value_of(expression):
    return complex(expression.xreplace({s: POINT[s.name] for s in expression.free_symbols}))


@given(st.lists(expressions, min_size=5, max_size=5))
def test_both_printers_keep_the_meaning(cases):
    for expression in cases:
        expected = pytest.approx(value_of(expression), rel=1e-9, abs=1e-9)
        assert complex(evaluate(Latex().doprint(expression), POINT)) == expected
        assert (
            value_of(sympy_parser.parse_expr(Plain().doprint(expression), transformations="all"))
            == expected
        )


@given(expressions, st.integers(50, 150))
def test_shortened_names_substituted_back_give_the_original(expression, room):
    named = Shortener(room, Latex(), (sympy.Symbol(f"B_{n}") for n in count(1))).named(expression)
    assert value_of(named.expanded()) == pytest.approx(value_of(expression), rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    "name",
    ["regular", "paper", "two symbols", "swapped", "quartic", "chung-lu"]
    + ["long quadratic", "long cubic"],
)
def test_the_printed_formulas_give_the_density_and_the_message(derived, name):
    derivation = derived(name)
    rule = {
        str(s): {"a": 3, "b": 8, "c": 4, "p": 0.25}[str(s)]
        for s in derivation.model.degrees.free_symbols
    }
    model, document = derivation.model.subs(rule), derivation.latex()
    with mpmath.workdps(300):
        known = {
            "c": mpmath.mpf(model.degrees.mean().evalf(300)),
            "x": mpmath.mpf(1),
            "z": mpmath.mpc(1, 1),
        }
        known |= {key: mpmath.mpf(value) for key, value in rule.items()}
        density = work_through(document, "Density", known)[RHO]
        roots = work_through(document, "Choice of root", known)
        messages = [1 / v for key, v in roots.items() if key.startswith("u_")] or [roots["h"]]
        (physical,) = (message for message in messages if (known["z"] * message).imag < 0)
    assert_digits(density, model.density(1, digits=30), 30)
    assert_digits(physical, model.message(1 + 1j, 30), 30)


def test_terms_are_ordered_by_power(derived):
    unbroken = re.sub(r" \\\\\n&(\\quad )?", " ", derived("paper").latex())
    assert r"108 z^{2} h^{3} - 39 z^{2} h^{2} + \left(3 z^{2} + 17\right) h - 3 = 0" in unbroken


def test_the_document_compiles_with_no_overfull_box(derivation, pdflatex):
    assert "Overfull" not in pdflatex(derivation.latex(standalone=True))
    assert r"\documentclass" not in derivation.latex()


def test_user_text_stays_text(pdflatex):
    derivation = an.derive({sympy.Symbol("n_%$}"): 1}, 15, source=NASTY)
    assert "Overfull" not in pdflatex(derivation.latex(standalone=True))
    assert r"my\_data 100\% \$1 \textbackslash{}emph\{x\} {[}a{]}" in derivation.latex()
    assert not re.search(
        r"[$\\\[<_]", derivation.markdown().splitlines()[2].partition("read from")[2]
    )
    assert "".join(NASTY.split()) in "".join(str(derivation).split())


def test_markdown_has_balanced_mathematics(derivation):
    text = derivation.markdown()
    assert text.count("$$") == 2 * text.count(r"\begin{aligned}") > 0
    assert all(line.count("$") % 2 == 0 for line in text.splitlines())


@pytest.mark.parametrize("name", ["two symbols", "swapped"])
def test_a_long_mean_degree_goes_by_its_name(derived, name):
    assert re.search(r"q\[[ab] - 1\] = [ab] p/c\n", str(derived(name)))


def test_the_prose_follows_a_name_that_had_to_change():
    assert "k p_k/c'$" in an.derive(an.ChungLu(2 * sympy.Symbol("c")), 15).latex()
