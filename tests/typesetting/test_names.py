"""Any name is set as mathematics, and whatever SymPy prints needs only amsmath."""

import inspect
import re

import pytest
import sympy
from sympy import S, Symbol

import analytic as an
from analytic.derivation import Label
from analytic.typesetting import latex
from analytic.typesetting.latex_printing import Latex, within_amsmath

a, b = sympy.symbols("a b")
PRINTER = inspect.getmodule(sympy.printing.latex.__wrapped__)
GREEK = "αβγδεζηθικλμνξοπρςστυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩϵϑϰϖϱϕϴϒϝ"
NAMES = {
    "λ_1": r"\lambda_{1}",
    "λ1": r"\lambda_{1}",
    "λ₁₂": r"\lambda_{12}",
    "k₁": "k_{1}",
    "alpha₁": r"\alpha_{1}",
    "λ_max": r"\lambda_{max}",
    "λₘₐₓ": r"\lambda_{max}",
    "x_λ": r"x_{\lambda}",
    "xᵦ": r"x_{\beta}",
    "λ_{i,j}": r"\lambda_{i,j}",
    "λ^2_i": r"\lambda_{i}^{2}",
    "λ__2": r"\lambda^{2}",
    "λ*": r"\lambda^{*}",
    "λ_+": r"\lambda_{+}",
    "σ²": r"\sigma^{2}",
    "G⁻¹": "G^{- 1}",
    "kᵢ₊₁⁽ⁿ⁾": "k_{i+1}^{(n)}",
    "Δt": r"\Delta t",
    "dΩ": r"d \Omega",
    "λ₁λ₂": r"\lambda_{1} \lambda_{2}",
    "k′": "k'",
    "θ″₁": r"\theta_{1}''",
    "c'_1": "c_1'",
    "xprime_1": "{x}_{1}'",
    "\u00b5\u2126": r"\mu \Omega",
    "λ\u0302": r"\hat{\lambda}",
    "𝜆𝐱": r"\lambda \boldsymbol{x}",
    "rate λ%": r"\text{rate } \lambda \text{\%}",
}
BEYOND_AMSMATH = [
    *(sympy.Contains(a, s) for s in (S.Reals, S.Integers, S.Naturals0, S.Rationals, S.Complexes)),
    *(S.UniversalSet, sympy.Identity(2), sympy.Xor(a, b), sympy.Poly(a + 1, modulus=5)),
    *sympy.symbols("Lscr gfrak xcal varkappa beth gimel daleth eth mho hslash OMICRON"),
    sympy.Function("im")(a),
]


@pytest.mark.parametrize("name", NAMES)
def test_a_name_is_set_as_mathematics(name):
    assert Latex().doprint(Symbol(name)) == NAMES[name]


def test_no_two_greek_letters_look_alike():
    found = {Latex().doprint(Symbol(f"{letter}₁")) for letter in GREEK}
    assert len(found) == len(GREEK) and not re.search(r"U\+|\\text", "".join(found))


def test_every_name_compiles_wherever_it_stands(pdflatex):
    names = [*NAMES, *GREEK, "₁", "′", "λ_", "λ^^", "λ_{", "\u0302", "λ_{%}", "é₁", "日₁", "ℝ", "ℊ"]
    values = [
        Symbol(n) ** 2 + sympy.Function(n)(a) ** 2 + sympy.IndexedBase(Symbol(n))[a] ** 2
        for n in names
        if "%" not in n
    ]
    values += [*map(Symbol, names), *BEYOND_AMSMATH]
    body = "\n\n".join(an.latex(value, "column") for value in values)
    log = pdflatex(latex.standalone(body + latex.user_text(GREEK), 246))
    assert not re.search("Overfull|Missing character|invalid in math", log)


def test_every_command_of_sympys_printer_is_known_to_amsmath(pdflatex):
    source = re.sub(r'r?""".*?"""', "", inspect.getsource(PRINTER), flags=re.S)
    words = {*re.findall(r"\\([A-Za-z]{2,})", source), *PRINTER.accepted_latex_functions}
    words |= PRINTER.other_symbols | PRINTER.greek_letters_set
    commands = re.findall(r"\\(\w+)", within_amsmath(" ".join(rf"\{word}" for word in words)))
    body = "\n".join(rf"\ifcsname {c}\endcsname\else\typeout{{lacks {c}}}\fi" for c in commands)
    assert len(commands) > 150 and not re.findall(r"lacks \w+", pdflatex(latex.standalone(body)))


def test_a_stand_in_spares_a_label_and_the_end_of_a_row():
    assert r"a \in \mathbf{R}" in an.latex(sympy.Contains(a, S.Reals))
    assert r"\mathbb{E}" in an.latex(Label(r"\mathbb{E}") + a)
    assert r"a\\gt" in Latex().doprint(sympy.ImmutableMatrix([a, Symbol("gt")]))
