"""What the edges have in common as SymPy functions of the poles and their weights.

An edge is a critical value of z as a function of u. So its derivative in a parameter is the partial
one at the critical point, and that point is a second function, which differentiates implicitly.
"""

import sympy
from sympy import Expr, S

from analytic.symbolic.functions.pole_functions import OfPoles

#: Stands for the critical point while a formula is differentiated.
point = sympy.Dummy("u")
#: An edge takes its algebraic form without `doit` only if every numerator and denominator is below
#: this, since the cost of eliminating grows with their digits. It changes the form, not the value.
HEIGHT_BOUND = 10**4


class Critical(OfPoles):
    """A value at a critical point."""

    remedy = "put in values near it, or use edge_bounds()"

    def _eval_is_algebraic(self) -> bool | None:
        return True if all(a.is_algebraic for a in self.args) else None


class Edge(Critical):
    """An edge of a band."""

    notation = "z^{*}"
    is_nonnegative = is_finite = True

    def _eval_is_positive(self) -> bool | None:
        return True if self.is_number else None

    @classmethod
    def _number(cls, *arguments: Expr) -> Expr:
        return cls(*arguments, evaluate=False)

    @staticmethod
    def _of_low_height(arguments: tuple[Expr, ...]) -> bool:
        return all(a.is_Rational and max(a.p, a.q) < HEIGHT_BOUND for a in arguments)


class CriticalPoint(Critical):
    """The u of an outer edge. It is NaN where the edge has no derivative."""

    notation = "u^{*}"
    is_real = True

    @classmethod
    def _without_zero_weights(cls, arguments: tuple[Expr, ...], direction: int) -> Expr | None:
        """A pole of weight 0 beyond the point is a band about to appear, so the edge jumps."""
        pairs = cls._pairs(arguments)
        if not (empty := [k for k, share in pairs if share.is_zero]):
            return None
        kept = (value for pair in pairs if not pair[1].is_zero for value in pair)
        if (rest := cls(*arguments[: cls.own], *kept)) is S.NaN:
            return rest
        clear = sympy.And(*(direction * (rest - k) > 0 for k in empty))
        return sympy.Piecewise((rest, clear), (S.NaN, True))

    def _condition(self) -> Expr:
        """The function of `point` that vanishes here."""
        raise NotImplementedError

    def _critical_point(self) -> Expr:
        return self

    def _eval_derivative(self, symbol: Expr) -> Expr:
        condition = self._condition()
        return (-condition.diff(symbol) / condition.diff(point)).xreplace({point: self})
