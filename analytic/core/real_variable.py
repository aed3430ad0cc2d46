"""Formulas in a variable that is real, although its symbol does not say so.

SymPy takes a plain symbol to be complex, so its own |x| has a derivative full of re and im. The
classes here keep the names of those they stand for, since SymPy's printers go by the name.
"""

from collections.abc import Mapping
from functools import cmp_to_key
from typing import Any

import sympy
from sympy import Basic, Expr, S
from sympy.printing.printer import Printer

from analytic.core.sympy_private import ComplexRootOf, unevaluated


class RealSign(sympy.Function):
    """The sign of a quantity that is real for all valid values.

    It is 1 at 0, so that the derivatives of a smooth formula are right there too.
    """

    is_real = is_nonzero = True

    @classmethod
    def eval(cls, value: Expr) -> Expr | None:
        return (sympy.sign(value) or S.One) if value.is_number else None

    def _eval_power(self, exponent: Expr) -> Expr | None:
        return S.One if exponent.is_even else None

    def _eval_derivative(self, symbol: Expr) -> Expr:
        return S.Zero

    def _eval_rewrite_as_Piecewise(self, value: Expr, **hints: object) -> Expr:
        return sympy.Piecewise((1, value >= 0), (-1, True))

    def _pythoncode(self, printer: Printer) -> str:
        return f"(2.0*({printer._print(self.args[0])} >= 0) - 1)"

    _numpycode = _mpmathcode = _pythoncode


class sign(RealSign, sympy.sign):
    """Such a sign, of which SymPy takes limits and series as of its own."""

    def doit(self, **hints: bool) -> Expr:
        """SymPy's would be x/|x|, which has no value at 0."""
        return sign(self.args[0].doit(**hints))


class Abs(sympy.Abs):
    """The size of such a quantity. SymPy's own spends seconds on its imaginary part."""

    @classmethod
    def eval(cls, value: Expr) -> Expr | None:
        """Only powers of positive symbols come out, such as the scale in a limit."""
        if value.is_number:
            return sympy.Abs(value)
        factors = sympy.Mul.make_args(value)
        scale = sympy.Mul(*(f for f in factors if f.as_base_exp()[0].is_Symbol and f.is_positive))
        return None if scale == 1 else scale * cls(value / scale)

    def _eval_power(self, exponent: Expr) -> None:
        return None

    def _eval_derivative(self, symbol: Expr) -> Expr:
        return sign(self.args[0]) * self.args[0].diff(symbol)

    def _eval_rewrite_as_Piecewise(self, value: Expr, **hints: object) -> Expr:
        return sympy.Piecewise((value, value >= 0), (-value, True))


_OF_REALS = {sympy.Abs: Abs, sympy.sign: sign}


def _like(node: Basic, parts: list[Basic]) -> Basic:
    """The same node on other parts, with nothing worked out."""
    kind = type(node)
    if kind in _OF_REALS and node.args[0].is_extended_real:
        return _OF_REALS[kind](*parts)
    if isinstance(node, (sympy.Add, sympy.Mul)):  # Equality needs SymPy's order, numbers first.
        parts = sorted(parts, key=cmp_to_key(Basic.compare))
        return unevaluated(kind, *sorted(parts, key=lambda part: not part.is_Number))
    if isinstance(node, (sympy.Piecewise, sympy.Rel, sympy.Tuple)):
        return unevaluated(kind, *parts)
    if isinstance(node, (sympy.Pow, sympy.Function)):
        return kind(*parts, evaluate=False)
    return node.func(*parts)


def with_symbols(value: Any, rule: Mapping[sympy.Symbol, sympy.Symbol]) -> Any:
    """An expression, or tuples of them, as it is written but with plain symbols for real ones.

    The variable of a `CRootOf` is hidden, so that it passes for none of them.

    >>> from analytic.symbols import real_x, x
    >>> with_symbols(abs(real_x - 1), {real_x: x}).diff(x)
    sign(x - 1)
    """
    known: dict[int, tuple[Basic, Basic]] = {}  # It holds each node, so that no id is used again.

    def visit(node: Any) -> Any:
        if type(node) is tuple:
            return tuple(map(visit, node))
        if isinstance(node, sympy.CRootOf):
            return ComplexRootOf.of(node)
        if not isinstance(node, Basic) or not node.args:
            return rule.get(node, node) if isinstance(node, sympy.Symbol) else node
        if id(node) not in known:
            parts = list(map(visit, node.args))
            same = all(new is old for new, old in zip(parts, node.args, strict=True))
            known[id(node)] = node, node if same else _like(node, parts)
        return known[id(node)][1]

    return visit(value)
