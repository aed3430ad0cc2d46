"""Print expressions as a person orders them, in plain text and in LaTeX."""

import re
import unicodedata
from functools import partial
from typing import Any

import gmpy2
import sympy
from mpmath import libmp
from sympy import Basic, Expr, S
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from analytic.core import exact
from analytic.symbols import h, u, x, z
from analytic.typesetting.notation import Label

_VARIABLES = (h, u, z, x)
_SAFE_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*").fullmatch
_SPECIAL = {
    **{mark: "\\" + mark for mark in "_%$#&{}"},
    **{mark: "{" + mark + "}" for mark in "[]-`'"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
}


def escaped(character: str) -> str:
    """One character of a user's text, in a form that plain pdflatex sets."""
    base, *marks = list(unicodedata.normalize("NFD", character))
    accented = ord(character) < 0x100 and base.isascii() and marks
    if accented or (character.isascii() and character.isprintable()):
        return _SPECIAL.get(character, character)
    return f"U+{ord(character):04X}"


def decimal(value: Expr, digits: int) -> str:
    """A number rounded to so many significant digits.

    >>> decimal(sympy.sqrt(2) / 10**7, 3)
    '1.41e-7'
    """
    fraction = sympy.Rational(value) if value.is_Float else exact.approximate(value, digits + 10)
    raw = libmp.from_rational(fraction.p, fraction.q, 4 * digits + 40, "n")
    if not fraction:
        return "0"
    text = libmp.to_str(raw, digits, strip_zeros=False, min_fixed=-5, max_fixed=max(digits, 1))
    return str(text).replace(".e", "e").removesuffix(".")


def _degree(term: Expr, variable: Expr) -> Any:
    if term.is_Add or term.is_Mul:
        return (max if term.is_Add else sum)(_degree(part, variable) for part in term.args)
    if term.is_Pow and term.exp.is_Integer:
        return _degree(term.base, variable) * int(term.exp)
    return int(term == variable)


def ordered_terms(total: Expr) -> list[Expr]:
    """By falling power, unless that begins with a minus sign. Poles come by rising position."""

    def key(term: Expr, direction: int) -> tuple[Any, ...]:
        bases = [f.base for f in sympy.Mul.make_args(term) if f.is_Pow and f.exp.is_negative]
        numbers = [abs(n) for base in bases for n in base.atoms(sympy.Rational)]
        return *(direction * _degree(term, v) for v in _VARIABLES), max(numbers, default=0)

    if not total.is_Add:
        return [total]
    usual = total.as_ordered_terms() if len(total.args) < 100 else total.args
    falling, rising = (sorted(usual, key=partial(key, direction=d)) for d in (-1, 1))
    if len(usual) == 2 and not total.has(*_VARIABLES):
        rising = falling[::-1]
    negative = [terms[0].could_extract_minus_sign() for terms in (falling, rising)]
    return rising if negative == [True, False] else falling


def bracketed(value: Basic) -> tuple[Expr, Expr] | None:
    """(factor, sum) for a product with just one sum among its factors."""
    sums, rest = sympy.sift(sympy.Mul.make_args(value), lambda part: part.is_Add, binary=True)
    return (sympy.Mul(*rest), sums[0]) if rest and len(sums) == 1 else None


def _factor_rank(factor: Expr) -> tuple[Any, ...]:
    """Numbers, then parameters, then z and last h, as in the paper's z**2 h."""
    base = factor.as_base_exp()[0]
    has = (factor.has(v) for v in _VARIABLES)
    return not factor.is_Number, not factor.is_number, *has, not base.is_Atom, base.sort_key()


class _AsWritten:
    """The ordering that both printers share. With `longest`, longer integers are cut short."""

    longest = 0

    def _as_ordered_terms(self, total: Expr, order: Any = None) -> list[Expr]:
        return ordered_terms(total)

    def _print_Mul(self, product: Expr) -> str:
        factors = sorted(sympy.Mul.make_args(product), key=_factor_rank)
        return super()._print_Mul(sympy.Mul._from_args(factors))  # type: ignore[misc]

    def _cut(self, digits: str) -> str:
        raise NotImplementedError

    def _print_Integer(self, number: Any) -> str:
        digits = gmpy2.mpz(abs(number.p)).digits()  # Python refuses to print thousands.
        return "-" * (number.p < 0) + (
            self._cut(digits) if 0 < self.longest < len(digits) else digits
        )


class Source(_AsWritten, StrPrinter):
    """SymPy's own syntax."""

    def __init__(self, longest: int = 0) -> None:
        super().__init__({"order": "none"})
        self.longest = longest

    def _cut(self, digits: str) -> str:
        return f"{digits[0]}.{digits[1:8]}...e{len(digits) - 1}"

    def _print_Rational(self, number: Any) -> str:
        return f"{self._print(S(number.p))}/{self._print(S(number.q))}"


class Plain(Source):
    """Linear text with ^ for powers and spaces for products."""

    def _print_Abs(self, value: Expr) -> str:
        return f"|{self._print(value.args[0])}|"

    def _print_im(self, value: Expr) -> str:
        return f"Im({self._print(value.args[0])})"

    def _print_ImaginaryUnit(self, value: Expr) -> str:
        return "i"

    def _print_hyper(self, value: Any) -> str:
        parts = (self.stringify(part, ", ") for part in (value.ap, value.bq, [value.argument]))
        return f"{len(value.ap)}F{len(value.bq)}({'; '.join(parts)})"

    def doprint(self, value: Basic) -> str:
        text = re.sub(r"(?<!\bz)\*", " ", super().doprint(value).replace("**", "^"))
        text = re.sub(r"\bz\*(?=[\w(])", "z ", text).replace("prime", "'")
        return "".join(c if c.isprintable() else "?" for c in text)


class Latex(_AsWritten, LatexPrinter):
    def __init__(self, longest: int = 0) -> None:
        super().__init__({"order": "none"})
        self.longest = longest

    def _cut(self, digits: str) -> str:
        return rf"{digits[0]}.{digits[1:8]}\ldots \times 10^{{{len(digits) - 1}}}"

    def _print_Rational(self, number: Any) -> str:
        top, bottom = (self._print(S(abs(part))) for part in (number.p, number.q))
        return "- " * (number.p < 0) + rf"\frac{{{top}}}{{{bottom}}}"

    def _print_Mul(self, product: Expr) -> str:
        """A sum of fractions goes in brackets, not on top of another fraction."""
        parts = bracketed(product)
        if parts and sympy.denom(parts[0]) != 1 and r"\frac" in (inner := self._print(parts[1])):
            return rf"{self._print(parts[0])} \left({inner}\right)"
        return super()._print_Mul(product)

    def _print_im(self, value: Expr) -> str:
        return rf"\operatorname{{Im}} \left({self._print(value.args[0])}\right)"

    def _print_polygamma(self, value: Expr, exp: str | None = None) -> str:
        order, argument = map(self._print, value.args)
        name = r"\psi" if order == "0" else rf"\psi^{{({order})}}"
        text = rf"{name}\left({argument}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        if _SAFE_NAME(symbol.name):
            return str(super()._print_Symbol(symbol, style))
        greek = re.fullmatch(r"GREEK SMALL LETTER (\w+)", unicodedata.name(symbol.name[0], ""))
        if greek and len(symbol.name) == 1:
            return self._print(sympy.Symbol(greek[1].lower().replace("lamda", "lambda")))
        return rf"\text{{{''.join(map(escaped, symbol.name))}}}"


def abridged(items: list[Any], most: int) -> list[Any]:
    """The items, with their count in place of the middle ones if there are more than `most`."""
    if len(items) <= most:
        return items
    head, tail = most // 2, most // 4
    return [*items[:head], len(items) - head - tail, *items[-tail:]]


def cell(value: Expr, digits: int) -> str:
    """A number in a table: a short fraction as it is, and anything else as a decimal."""
    if isinstance(value, Label):
        return str(value.name)
    short = value.is_Rational and abs(value.p) * value.q < 10**16
    return str(value) if short else decimal(value, digits)


def needs_decimal(value: Basic) -> bool:
    """Whether a result is a finite number that cannot be read off at a glance."""
    short = value.is_Rational and max(abs(value.p), value.q) < (10**20 if value.q == 1 else 10**4)
    return bool(value.is_number and not short and not value.has(S.Infinity, sympy.I))
