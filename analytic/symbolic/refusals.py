"""Stop SymPy where it would work on our radicals without end, and name what to use instead."""

import sys
from collections.abc import Callable
from types import FrameType
from typing import Any, NoReturn

import sympy
from sympy import Expr
from sympy.core.evalf import do_integral

from analytic.errors import NoClosedForm

_EXPAND = (
    "SymPy cannot take a series or a limit of these radicals; use model.series(at, order) at 0, "
    '"edge" or oo, or at another point diff and subs'
)
_INTEGRATE = "SymPy cannot integrate these radicals; use model.expect(f, digits) or model.cdf(x)"
#: For the code of each routine: the remedy, and how to find its variables among its local names.
_ROUTINES: dict[int, tuple[str, Callable[[dict[str, Any]], Any]]] = {
    id(do_integral.__code__): (_INTEGRATE, lambda names: names["expr"].variables),
    id(sympy.Integral.doit.__code__): (_INTEGRATE, lambda names: names["self"].variables),
    id(sympy.Limit.doit.__code__): (_EXPAND, lambda names: names["self"].args[1:2]),
    id(Expr.series.__code__): (_EXPAND, lambda names: [names["x"]] if names["x"] else []),
}


def _refuse_callers(part: Expr) -> None:
    """SymPy asks no part of an integrand whether it can be integrated, so look at who is calling.

    A quadrature reaches a part only as one substitution after another, each harmless by itself.
    """
    frame: FrameType | None = sys._getframe()
    while frame:
        if routine := _ROUTINES.get(id(frame.f_code)):
            remedy, variables = routine
            if part.has(*variables(frame.f_locals)):
                raise NoClosedForm(remedy)
        frame = frame.f_back


class Unexpandable(sympy.Function):
    """A part of a formula in radicals that refuses series, limits and integrals of the whole."""

    def _refuse(self, *arguments: Any, **options: Any) -> NoReturn:
        raise NoClosedForm(_EXPAND)

    _eval_nseries = _eval_as_leading_term = _eval_aseries = _refuse

    def _eval_subs(self, old: Expr, new: Expr) -> None:
        _refuse_callers(self)

    @property
    def free_symbols(self) -> set[sympy.Basic]:
        """Asking for them is the first thing that `integrate` does to every part."""
        _refuse_callers(self)
        return set().union(*(part.free_symbols for part in self._symbolic_parts()))

    def _symbolic_parts(self) -> tuple[Expr, ...]:
        return tuple(self.args)

    def doit(self, **hints: Any) -> Expr:
        _refuse_callers(self)
        return self
