"""Stop SymPy where it would work on our radicals without end, and name what to use instead."""

from typing import NoReturn

import sympy
from sympy import Expr
from sympy.concrete.expr_with_limits import AddWithLimits

from analytic.errors import NoClosedForm


class Unexpandable(sympy.Function):
    """A part of a formula in radicals that refuses series and limits of the whole."""

    def _refuse(self, *arguments: object, **options: object) -> NoReturn:
        raise NoClosedForm(
            "SymPy cannot take a series or a limit of these radicals",
            'use model.series(at, order) at 0, "edge" or oo, or at another point diff and subs',
        )

    _eval_nseries = _eval_as_leading_term = _eval_aseries = _refuse

    def _eval_rewrite_as_tractable(self, *arguments: Expr, **hints: Expr) -> None:
        """`limit` asks for this before it starts its longest search."""
        if hints.get("limitvar") in self.free_symbols:
            self._refuse()

    def doit(self, **hints: bool) -> Expr:
        return self


class Integral(sympy.Integral):
    """An integral of such a formula. It prints as any other, and refuses to be worked out."""

    def doit(self, *arguments: object, **hints: bool) -> NoReturn:
        raise NoClosedForm(
            "SymPy cannot integrate these radicals", "use model.expect(f, digits) or model.cdf(x)"
        )

    _eval_evalf = doit


def integral(formula: Expr, *limits: object, **assumptions: bool) -> sympy.Integral:
    """For `_eval_Integral`. SymPy asks only the whole integrand, so a product goes unrefused."""
    found = AddWithLimits.__new__(sympy.Integral, formula, *limits, **assumptions)
    if any(part.has(*found.variables) for part in formula.atoms(Unexpandable)):
        return AddWithLimits.__new__(Integral, formula, *limits, **assumptions)
    return found
