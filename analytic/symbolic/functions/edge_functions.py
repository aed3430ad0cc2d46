"""One SymPy function for "this value, at the u where that condition holds", and the edges on it.

A subclass writes the two once, in the `Sums` over the poles. As balls they give its digits. As
formulas they give its derivatives, by the implicit function theorem, and its algebraic form, by
eliminating u.
"""

import math
from typing import ClassVar

import sympy
from flint import arb
from sympy import Expr, S

from analytic.core.balls import zero_of
from analytic.core.sympy_private import ComplexRootOf
from analytic.symbolic.functions.pole_functions import OfPoles
from analytic.symbolic.functions.sums import Sums, Value

#: Stands for the root of the condition in a formula.
point = sympy.Dummy("u")
#: Of the real roots of a resultant, the one nearest to the value at this many digits is taken. It
#: is a wide margin, and not a proved bound on their separation.
MATCHING_DIGITS = 100
#: An edge takes its algebraic form without `doit` only if every numerator and denominator is below
#: this, since the cost of eliminating grows with their digits. It changes the form, not the value.
HEIGHT_BOUND = 10**4


class AtRoot(OfPoles):
    """`_value` where `_condition` vanishes: unless a subclass says otherwise, u where W' does."""

    #: Whether `_value` is the square of the function, so that it needs no radical.
    squared: ClassVar[bool] = False
    #: Whether the value is stationary in u at the root, so that the root's motion does not count.
    stationary: ClassVar[bool] = False
    #: With more poles, `doit` eliminates nothing. `simplify` calls it, and must not hang.
    most_eliminated: ClassVar[float] = 0

    def _value(self, w: Sums, t: Value) -> Value:
        return w.origin + t

    def _condition(self, w: Sums, t: Value) -> Value:
        return w.slope(t)

    def _located(self, bits: int) -> tuple[Sums, arb]:
        """The sums as balls, and the root, where the condition rises beyond the last pole."""
        w = Sums.in_balls(self._q)
        return w, zero_of(lambda t: self._condition(w, t), bits)

    def _enclosed(self, bits: int) -> arb:
        value = self._value(*self._located(bits))
        return value.sqrt() if self.squared else value

    def _formulas(self) -> tuple[Expr, Expr]:
        """The value and the condition in `point`."""
        w = Sums(self._pairs(self.args))
        return self._value(w, point), self._condition(w, point)

    def _root(self) -> Expr:
        """What `point` stands for."""
        return self._critical_point()

    def _eval_derivative(self, symbol: Expr) -> Expr:
        value, condition = self._formulas()
        change = value.diff(symbol)
        if not self.stationary:
            change += value.diff(point) * (-condition.diff(symbol) / condition.diff(point))
        change = change.xreplace({point: self._root()})
        return change / (2 * self) if self.squared else change

    def _eliminated(self) -> Expr:
        """A root of the resultant that takes u out of the value and the condition."""
        (value, condition), y = self._formulas(), sympy.Dummy("s")
        numerators = (sympy.numer(sympy.cancel(part)) for part in (condition, y - value))
        first, second = (sympy.Poly(part, point, y) for part in numerators)
        near = self.evalf(MATCHING_DIGITS) ** (2 if self.squared else 1)
        roots = ComplexRootOf.real_roots(first.resultant(second))
        root = min(roots, key=lambda root: abs(root.evalf(MATCHING_DIGITS) - near))
        return sympy.sqrt(root) if self.squared else root

    def doit(self, **hints: bool) -> Expr:
        """For fractions, radicals or a `CRootOf`."""
        short = len(self._pairs(self.args)) <= self.most_eliminated
        return self._eliminated() if short and all(a.is_Rational for a in self.args) else self


class Critical(OfPoles):
    """A value at a critical point."""

    remedy = "put in values near it, or use edge_bounds()"

    def _eval_is_algebraic(self) -> bool | None:
        return True if all(a.is_algebraic for a in self.args) else None


class Edge(Critical, AtRoot):
    """An edge of a band."""

    notation = "z^{*}"
    is_nonnegative = is_finite = True
    most_eliminated = math.inf  # `analytic.limits` refuses too many.

    def _eval_is_positive(self) -> bool | None:
        return True if self.is_number else None

    @classmethod
    def _number(cls, *arguments: Expr) -> Expr:
        return cls(*arguments, evaluate=False)

    @staticmethod
    def _of_low_height(arguments: tuple[Expr, ...]) -> bool:
        return all(a.is_Rational and max(a.p, a.q) < HEIGHT_BOUND for a in arguments)


class CriticalPoint(Critical, AtRoot):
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

    def _critical_point(self) -> Expr:
        return self
