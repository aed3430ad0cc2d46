"""Print expressions as one line of LaTeX that needs only amsmath, with a user's names escaped."""

import re
from collections.abc import Iterable

import sympy
from sympy import Basic, Expr, S

from analytic.core.sympy_private import OpenLatexPrinter, unevaluated
from analytic.typesetting.atoms import atoms
from analytic.typesetting.names import mathematics
from analytic.typesetting.notation import Label
from analytic.typesetting.ordering import ordered_terms
from analytic.typesetting.printing import OrderedPrinter, is_plain_name, prints_in_brief

#: What stands for each command that SymPy writes and amsmath lacks. A letter that it lacks is
#: spelt out, so that it is not taken for another.
_STAND_INS = {
    **{r"\mathbb": r"\mathbf", r"\mathscr": r"\mathcal", r"\mathfrak": r"\mathsf"},
    **{r"\veebar": r"\oplus", r"\gt": ">", r"\lt": "<", r"\omicron": "o", r"\hslash": r"\hbar"},
    **{rf"\{n}": rf"\mathrm{{{n}}}" for n in "varkappa beth gimel daleth eth mho re im".split()},  # noqa: SIM905
}
_COMMAND = re.compile(r"\\\\|\\[A-Za-z]+")


def within_amsmath(latex: str, *values: object) -> str:
    """With a stand-in for each command that needs more, unless a `Label` in `values` uses it."""
    if not (lacking := _STAND_INS.keys() & _COMMAND.findall(latex)):
        return latex
    labels = (label for v in values if isinstance(v, Basic) for label in v.atoms(Label))
    lacking -= {command for label in labels for command in _COMMAND.findall(label.name)}
    return _COMMAND.sub(lambda m: _STAND_INS[m[0]] if m[0] in lacking else m[0], latex)


def _bracketed(latex: str) -> str:
    return rf"\left({latex}\right)"


class Latex(OrderedPrinter, OpenLatexPrinter):
    r"""`times` goes between factors.

    >>> from analytic.symbols import h, z
    >>> Latex().doprint(h * z**2 / (1 - 2 * h))
    '\\frac{z^{2} h}{1 - 2 h}'
    """

    scientific_form = r"%s.%s\ldots \times 10^{%d}"

    def __init__(self, longest: int = 0, times: str = " ") -> None:
        super().__init__(longest)
        self.times = self._settings["mul_symbol_latex"] = times

    def doprint(self, value: object) -> str:
        return within_amsmath(super().doprint(value), value)

    def _applied(self, name: str, exp: object, *lists: Iterable[Expr]) -> str:
        """A function of lists of arguments, as in F(a, b; z), to the power `exp` if it has one."""
        text = name + _bracketed("; ".join(", ".join(map(self._print, part)) for part in lists))
        return text if exp is None else f"{text}^{{{exp}}}"

    def print_uncached(self, value: Basic, **options: object) -> str:
        if prints_in_brief(value):
            return self._applied(self._print(type(value)), options.get("exp"), value.args)
        return super().print_uncached(value, **options)

    def total(self, terms: Iterable[Expr]) -> str:
        """The sum of terms in the order given."""
        texts = []
        for term in terms:
            negative = not term.is_Add and term.could_extract_minus_sign()
            text = self.doprint(term := -term if negative else term)
            text = _bracketed(text) if term.is_Add or term.has(sympy.Mod) else text
            texts.append(f"{'-' if negative else '+'} {text}")
        return " ".join(texts).removeprefix("+ ")

    def _print_Rational(self, number: sympy.Rational) -> str:
        top, bottom = (self._print(S(abs(part))) for part in (number.p, number.q))
        return "- " * (number.p < 0) + rf"\frac{{{top}}}{{{bottom}}}"

    def _print_Poly(self, polynomial: sympy.Poly) -> str:
        if polynomial.domain.is_FiniteField:  # The sum alone would lose the modulus.
            return str(super()._print_Poly(polynomial))
        terms = []
        for powers, coefficient in polynomial.terms():
            power = sympy.Mul(*(g**n for g, n in zip(polynomial.gens, powers, strict=True)))
            if power == 1:
                terms += ordered_terms(coefficient)
            elif coefficient.is_Add and not power.is_number:
                factors = _bracketed(self._print(coefficient)), self._print(power)
                terms.append(Label(self.times.join(factors)))
            else:
                terms.append(coefficient * power)
        return self.total(terms)

    def _print_Mul(self, product: Expr) -> str:
        """A sum of fractions goes in brackets, not on top of another fraction."""
        sums, rest = sympy.sift(sympy.Mul.make_args(product), lambda f: f.is_Add, binary=True)
        if rest and len(sums) == 1 and product.is_commutative:
            inner, factor = self._print(sums[0]), unevaluated(sympy.Mul, *rest)
            if r"\frac" in inner and sympy.denom(factor) != 1:
                text = self._print(factor)
                if [a.head for a in atoms(text)] in ([r"\frac"], ["-", r"\frac"]):
                    return f"{text}{self.times}{_bracketed(inner)}"
        return super()._print_Mul(product)

    def needs_brackets(self, factor: Expr, first: bool, last: bool) -> bool:
        if factor.is_Symbol:
            return False
        is_operator = not last and factor.has(sympy.Derivative, sympy.Limit)
        return is_operator or super().needs_brackets(factor, first, last)

    def _print_Pow(self, power: Expr) -> str:
        base, exponent = power.args
        root = exponent.is_Rational and (exponent.p < 0 or exponent.p == 1 < exponent.q)
        # SymPy would put the exponent on a power of ten, or hand it to a method that takes none.
        own = isinstance(base, (sympy.Piecewise, sympy.CRootOf))
        own = own or (base.is_Function and hasattr(base, "_latex"))
        if (not root or not base.is_commutative) and (own or base.is_Float):
            return f"{_bracketed(self._print(base))}^{{{self._print(exponent)}}}"
        return str(super()._print_Pow(power))

    def _print_Piecewise(self, value: Expr) -> str:
        rows = (
            rf"\displaystyle {self._print(piece)} & "
            + (r"\text{otherwise}" if when is S.true else rf"\text{{if }} {self._print(when)}")
            for piece, when in value.args
        )
        return r"\begin{cases} " + r" \\[1ex] ".join(rows) + r" \end{cases}"

    def _print_ComplexRootOf(self, root: sympy.CRootOf) -> str:
        """SymPy counts the real roots first, from below."""
        if not root.is_real:
            return str(super()._print_ComplexRootOf(root))
        n = root.index + 1
        ending = "th" if n % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(n % 10, "th")
        place = f"{n}{ending} " * (n > 1) + "least "
        if n == len(root.poly.intervals()):
            place = "largest " * (n > 1)
        return self._applied(rf"\text{{{place}real root}}", None, [root.expr])

    def _print_im(self, value: Expr, exp: str | None = None) -> str:
        return self._applied(r"\operatorname{Im}", exp, value.args)

    def _print_hyper(self, value: sympy.hyper, exp: str | None = None) -> str:
        name = rf"\,{{}}_{{{len(value.ap)}}}F_{{{len(value.bq)}}}"
        return self._applied(name, exp, value.ap, value.bq, [value.argument])

    def _print_polygamma(self, value: Expr, exp: str | None = None) -> str:
        order = self._print(value.args[0])
        return self._applied(
            r"\psi" if order == "0" else rf"\psi^{{({order})}}", exp, value.args[1:]
        )

    def name(self, name: str, style: str = "plain") -> str:
        """The name of a symbol or a function. One that might be a command is set as text."""
        latex = super().name(name, style) if is_plain_name(name) else mathematics(name)
        # TeX has script capitals only, and takes a power after k_1' but not after k'_1.
        latex = re.sub(r"\\math(?:cal|scr)(?!\{[A-Z]+\})", r"\\mathsf", within_amsmath(latex))
        return re.sub(r"^([^_^]*?)('+)(_[^^]*)$", r"\1\3\2", latex)
