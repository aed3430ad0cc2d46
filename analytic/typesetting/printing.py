"""Print expressions and numbers as plain text, in the order that a person writes them."""

import builtins
import keyword
import re
from collections.abc import Callable, Sequence
from typing import TypeVar

import gmpy2
import sympy
from mpmath import libmp
from sympy import Basic, Expr, S
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from analytic.core import exact
from analytic.core.sympy_private import unevaluated
from analytic.typesetting.notation import Label
from analytic.typesetting.ordering import ordered_factors, ordered_terms

_Item = TypeVar("_Item")

#: Digits carried beyond those that are printed, so that a number is rounded only once.
_GUARD_DIGITS = 10
_STAR = "\0"  # The star of z*, while those of products become spaces
#: The names that SymPy prints well.
is_plain_name = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*").fullmatch


def decimal(value: Expr, digits: int) -> str:
    """A number rounded to so many significant digits.

    >>> decimal(sympy.sqrt(2) / 10**7, 3)
    '1.41e-7'
    """
    working = digits + _GUARD_DIGITS
    fraction = sympy.Rational(value) if value.is_Float else exact.approximate(value, working)
    raw = libmp.from_rational(fraction.p, fraction.q, 4 * working, "n")
    if not fraction:
        return "0"
    text = libmp.to_str(raw, digits, strip_zeros=False, min_fixed=-5, max_fixed=max(digits, 1))
    return str(text).replace(".e", "e").removesuffix(".")


def prints_in_brief(value: Basic) -> bool:
    """Whether it is a function such as `TopEdge`, which prints itself without all its arguments."""
    return isinstance(value, sympy.Function) and hasattr(value, "_sympystr")


class OrderedPrinter:
    """What the printers share. With `longest`, longer integers are cut short.

    A printer remembers what it has printed, since a closed form repeats its parts many times.
    """

    #: An integer that is cut short, from its first digit, the next few and its power of ten.
    scientific_form: str

    def __init__(self, longest: int = 0) -> None:
        super().__init__({"order": "none"})  # type: ignore[call-arg]
        self.longest = longest
        self._known: dict[Basic, str] = {}

    def _print(self, value: Basic, **options: object) -> str:
        if options or not isinstance(value, Expr) or value.is_Number:
            return self.print_uncached(value, **options)
        if value not in self._known:
            self._known[value] = self.print_uncached(value)
        return self._known[value]

    def print_uncached(self, value: Basic, **options: object) -> str:
        return super()._print(value, **options)  # type: ignore[misc]

    def _print_Add(self, total: Expr, order: str | None = None) -> str:
        ordered = unevaluated(sympy.Add, *ordered_terms(total))
        return super()._print_Add(ordered)  # type: ignore[misc]

    def _print_Mul(self, product: Expr) -> str:
        ordered = unevaluated(sympy.Mul, *ordered_factors(product))
        return super()._print_Mul(ordered)  # type: ignore[misc]

    def _print_Integer(self, number: sympy.Integer) -> str:
        digits = gmpy2.mpz(abs(number.p)).digits()  # Python refuses to print thousands.
        if 0 < self.longest < len(digits):
            digits = self.scientific_form % (digits[0], digits[1:8], len(digits) - 1)
        return "-" * (number.p < 0) + digits


class Source(OrderedPrinter, StrPrinter):
    """SymPy's own syntax."""

    scientific_form = "%s.%s...e%d"

    def _print_Rational(self, number: sympy.Rational) -> str:
        return f"{self._print(S(number.p))}/{self._print(S(number.q))}"


class Readable(Source):
    """Text that `sympify` reads back whole. It spells out any name that it would misread.

    >>> Readable().doprint(sympy.Symbol("Q") + Label("z^{*}") + sympy.Symbol("a"))
    "Symbol('Q') + a + Symbol('z*')"
    """

    @staticmethod
    def _is_free(name: str) -> bool:
        taken = keyword.iskeyword(name) or hasattr(sympy, name) or hasattr(builtins, name)
        return bool(is_plain_name(name)) and not taken

    def print_uncached(self, value: Basic, **options: object) -> str:
        if isinstance(value, sympy.Symbol):
            return name if self._is_free(name := str(value)) else f"Symbol({name!r})"
        if isinstance(value, sympy.Indexed):
            return f"IndexedBase({value.base.name!r})[{self.stringify(value.indices, ', ')}]"
        if isinstance(value, AppliedUndef) or prints_in_brief(value):
            name = type(value).__name__
            name = name if self._is_free(name) else f"Function({name!r})"
            return f"{name}({self.stringify(value.args, ', ')})"
        if isinstance(value, sympy.AtomicExpr) and hasattr(value, "_sympyrepr"):
            return str(sympy.srepr(value))
        return super().print_uncached(value, **options)


class Plain(Source):
    """Linear text with ^ for powers and spaces for products."""

    def _print_Abs(self, value: Expr) -> str:
        return f"|{self._print(value.args[0])}|"

    def _print_im(self, value: Expr) -> str:
        return f"Im({self._print(value.args[0])})"

    def _print_ImaginaryUnit(self, value: Expr) -> str:
        return "i"

    def _print_hyper(self, value: sympy.hyper) -> str:
        parts = (self.stringify(part, ", ") for part in (value.ap, value.bq, [value.argument]))
        return f"{len(value.ap)}F{len(value.bq)}({'; '.join(parts)})"

    def print_uncached(self, value: Basic, **options: object) -> str:
        text = super().print_uncached(value, **options)
        return text.replace("*", _STAR) if isinstance(value, Label) else text

    def doprint(self, value: Basic) -> str:
        text = super().doprint(value).replace("**", "^").replace("*", " ")
        text = text.replace(_STAR, "*").replace("prime", "'")
        return "".join(c if c.isprintable() else "?" for c in text)


def abridged(items: Sequence[_Item], most: int, gap: Callable[[int], _Item]) -> Sequence[_Item]:
    """The items or, if there are more than `most`, their ends around `gap` of the count left out.

    >>> abridged("abcdefg", 4, str)
    ['a', 'b', '4', 'g']
    """
    if len(items) <= most:
        return items
    head, tail = most // 2, most // 4
    return [*items[:head], gap(len(items) - head - tail), *items[-tail:]]


def needs_decimal(value: Basic) -> bool:
    """Whether a result is a finite number that cannot be read off at a glance."""
    short = value.is_Rational and max(abs(value.p), value.q) < (10**20 if value.q == 1 else 10**4)
    return bool(value.is_number and not short and not value.has(S.Infinity, sympy.I))
