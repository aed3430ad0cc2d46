"""Series and limits of the functions that only `evalf` works out, by Taylor's formula."""

from typing import ClassVar, NoReturn

import sympy
from sympy import Expr, S

from analytic.core.sympy_private import call_hook
from analytic.errors import InvalidInput, NoClosedForm

SINGULAR = S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity, sympy.AccumBounds


class Smooth(Expr):
    """A function that is expanded where it moves smoothly with its arguments, and else refuses.

    SymPy's own rule puts the limit point in, which is wrong where the function jumps.
    """

    __slots__ = ()
    #: What a refusal tells the user to do.
    remedy: ClassVar[str] = "put in values near it with subs"

    def _refuse(self, reason: str) -> NoReturn:
        raise NoClosedForm(f"this limit or series is not known, since {reason}", self.remedy)

    def _require_smooth(self, variable: Expr) -> None:
        """Refuse if the function may jump at variable = 0, although its arguments do not."""

    def _rescaled(self, variable: Expr, cdir: int) -> tuple[Expr, "Smooth"]:
        """A power of the variable, and the function to expand, whose product this is."""
        return S.One, self

    def _taylor(self, variable: Expr, terms: int) -> Expr:
        moving = [a for a in self.args if a.has(variable)]
        total, derivative = S.Zero, self
        for j in range(terms):
            if any(a.diff(variable, j).subs(variable, 0).has(*SINGULAR) for a in moving):
                self._refuse("a parameter is infinite or not smooth there")
            derivative = derivative.diff(variable) if j else derivative
            try:
                self._require_smooth(variable)
                value = derivative.subs(variable, 0)
            except InvalidInput as error:  # SymPy would swallow it, as a ValueError.
                self._refuse(f"the parameters are not valid there ({error})")
            if value.has(*SINGULAR):
                self._refuse("the function has no finite value there")
            total += value * variable**j / sympy.factorial(j)
        return total

    def _eval_nseries(self, variable: Expr, n: int, logx: Expr | None, cdir: int = 0) -> Expr:
        factor, rest = self._rescaled(variable, cdir)
        power = sympy.powdenest(factor, force=True).leadterm(variable)[1]
        terms = max(int(sympy.ceiling(n - power)), 1)
        found = (factor * term for term in sympy.Add.make_args(rest._taylor(variable, terms)))
        return sympy.Add(*found) + sympy.Order(variable ** (terms + power), variable)

    def _eval_as_leading_term(self, variable: Expr, logx: Expr | None, cdir: int) -> Expr:
        factor, rest = self._rescaled(variable, cdir)
        if (value := rest._taylor(variable, 1)).is_zero:
            self._refuse("the function vanishes there, and may branch")
        return factor * value

    def _eval_rewrite_as_tractable(
        self, *arguments: Expr, limitvar: Expr | None = None, **hints: object
    ) -> Expr | None:
        if limitvar not in self.free_symbols:
            return None
        t = sympy.Dummy("t", positive=True)
        return _Along(sympy.Lambda(t, self.subs(limitvar, t)), limitvar)


class Explicit(Expr):
    """A long sum under a short name. Calculus works on what `doit` writes out."""

    __slots__ = ()

    def _eval_derivative(self, symbol: Expr) -> Expr:
        return self.doit().diff(symbol)

    def _eval_nseries(self, variable: Expr, n: int, logx: Expr | None, cdir: int = 0) -> Expr:
        return call_hook(self.doit(), "nseries", variable, n, logx, cdir)

    def _eval_as_leading_term(self, variable: Expr, logx: Expr | None, cdir: int) -> Expr:
        return self.doit().as_leading_term(variable, logx=logx, cdir=cdir)

    def _eval_rewrite_as_tractable(self, *arguments: Expr, **hints: object) -> Expr:
        return self.func(*arguments).doit()


class _Along(sympy.Function):
    """f(x) from f and x, since the search of `limit` lets only one argument of a function vary."""

    @classmethod
    def eval(cls, function: sympy.Lambda, at: Expr) -> Expr | None:
        return function(at) if at.is_number and at.is_finite else None

    def _eval_nseries(self, variable: Expr, n: int, logx: Expr | None, cdir: int = 0) -> Expr:
        return call_hook(self.args[0](self.args[1]), "nseries", variable, n, logx, cdir)

    def _eval_as_leading_term(self, variable: Expr, logx: Expr | None, cdir: int) -> Expr:
        return self.args[0](self.args[1]).as_leading_term(variable, logx=logx, cdir=cdir)
